// Least squares on a changing list of groups, for the targets of one Span, and what each other group would gain.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/prepare/spans.hpp"

namespace multisel::detail {

class BlockFit {
public:
    BlockFit(const Problem& problem, Span span, const std::vector<Indices>& groups, Runtime& run)
        : problem_(problem),
          groups_(groups),
          run_(run),
          span_(std::move(span)),
          y_(take_cols(problem.y.values, span_.targets)),
          residual_(span_.outside(y_)) {}

    const Span& span() const { return span_; }
    const Matrix& y() const { return y_; }
    const Matrix& residual() const { return residual_; }

    /// Adds a group's independent columns, and returns whether it had any.
    bool add(Index group) {
        const Index before = length(span_.features);
        add_columns(group);
        if (length(span_.features) > before) residual_ = span_.outside(std::move(residual_));
        return length(span_.features) > before;
    }

    void refit(const Indices& chosen) {
        span_.forget_features();
        passed_over_.clear();
        for (const Index group : chosen) {
            run_.poll();
            add_columns(group);
        }
        residual_ = span_.outside(y_);
        known_ = 0;
    }

    /// X'(residual)
    Matrix correlations() const { return problem_.x.cross(residual_, run_); }

    /// The fall in RSS from adding each of the `open` groups; negative for one that has no new direction.
    Vector gains(const Indices& open) {
        const Matrix e = correlations();
        update_blocks();
        Vector out(length(open));
        run_.parallel_for(ceil_div(out.size(), 64), 100 * as_double(e.size()), [&](Index piece) {
            for (Index k = 64 * piece; k < std::min(out.size(), 64 * piece + 64); ++k)
                out[k] = span_.full() ? -1 : gain(open[k], e);
        });
        return out;
    }

    /// The rise in RSS from dropping each of the `chosen` groups, which are those of the fit.
    Vector costs(const Indices& chosen) const {
        const Basis& basis = span_.basis();
        const Matrix inverse = basis.triangle().inverse(run_);
        const Matrix along = cross(basis.directions(), y_, run_);
        // A column that was passed over steps in when one that it depends on leaves. The coordinates that it has along
        // the lost directions say how much it restores.
        const Matrix spare = cross(basis.directions(), problem_.x.columns(passed_over_), run_);
        Vector out(length(chosen));
        run_.parallel_for(out.size(), product(inverse.size(), 4), [&](Index k) {
            const Indices& own = groups_[chosen[k]];
            const auto inside = [&](Index j) { return std::binary_search(own.begin(), own.end(), j); };
            Basis lost(inverse.rows());
            for (Index i = 0; i < length(span_.features); ++i) {
                Vector row = Vector::Zero(inverse.rows());
                row.head(inverse.cols()) = inverse.row(span_.nuisance() + i);
                if (inside(span_.features[i])) lost.append(row, 0, run_);
            }
            Matrix turned(lost.size(), inverse.cols());
            for (Index i = 0; i < lost.size(); ++i) turned.row(i) = lost.direction(i).head(inverse.cols());
            Matrix back = Matrix::Zero(padded(lost.size()), y_.cols());
            back.topRows(lost.size()) = times(turned, along);
            Basis restored(back.rows());
            for (Index i = 0; i < spare.cols() && restored.size() < lost.size(); ++i) {
                Vector column = Vector::Zero(back.rows());
                column.head(lost.size()) = times(turned, spare.col(i));
                if (!inside(passed_over_[i])) restored.append(column, problem_.x.floor[passed_over_[i]], run_);
            }
            restored.project_out(back, run_);
            out[k] = back.squaredNorm();
        });
        return out;
    }

private:
    /// A block is kept by subtraction, and formed afresh once a diagonal entry has fallen to this share of itself.
    static constexpr double kept_share = 1e-5;

    void add_columns(Index group) {
        for (const Index j : groups_[group]) {
            if (!span_.add(problem_.x, j)) passed_over_.push_back(j);
        }
    }

    void form_block(Index group) {
        Matrix rest = span_.outside(problem_.x.columns(groups_[group]));
        for (Index k = 0; k < rest.cols(); ++k) {
            if (rest.col(k).norm() <= problem_.x.floor[groups_[group][k]]) rest.col(k).setZero();
        }
        blocks_[group] = cross(rest, rest, run_);
        fresh_[group] = blocks_[group].diagonal();
    }

    /// Brings each group's cross-products outside the span up to date.
    void update_blocks() {
        const Index size = span_.basis().size();
        blocks_.resize(groups_.size());
        fresh_.resize(groups_.size());
        if (known_ == 0 && problem_.x.sparse && !span_.has_missing()) {
            // Sparse columns start from their own cross-products, and have all of the span subtracted below.
            for (Index group = 0; group < length(groups_); ++group) {
                blocks_[group] = problem_.x.sparse->gram(groups_[group], run_);
                fresh_[group] = blocks_[group].diagonal();
            }
            known_ = 1;
        }
        if (known_ == 0) {
            run_.parallel_for(length(groups_), product(problem_.height(), problem_.p(), size + 1),
                              [&](Index group) { form_block(group); });
        } else if (size >= known_) {
            const Matrix v = problem_.x.cross(span_.basis().directions().slice(known_ - 1, size), run_);
            for (Index group = 0; group < length(groups_); ++group) {
                const Indices& own = groups_[group];
                for (Index l = 0; l < v.cols(); ++l) {
                    for (Index b = 0; b < length(own); ++b) {
                        for (Index a = 0; a < length(own); ++a) blocks_[group](a, b) -= v(own[a], l) * v(own[b], l);
                    }
                }
            }
        }
        known_ = size + 1;
    }

    double gain(Index group, const Matrix& e) {
        const Vector& fresh = fresh_[group];
        if (any_over(fresh.size(),
                     [&](Index i) { return blocks_[group](i, i) < kept_share * fresh[i] && fresh[i] > 0; }))
            form_block(group);
        const Indices& own = groups_[group];
        if (own.size() == 1) return fresh_[group][0] > 0 ? e.row(own[0]).squaredNorm() / blocks_[group](0, 0) : -1;
        Matrix a = blocks_[group];
        Matrix c = take_rows(e, own);
        double sum = -1;
        for (Index k = 0; k < a.rows(); ++k) {
            if (fresh_[group][k] == 0 || !(a(k, k) > 1e-12 * fresh_[group][k])) continue;
            sum = std::max(sum, 0.0) + c.row(k).squaredNorm() / a(k, k);
            for (Index j = k + 1; j < a.rows(); ++j) {
                c.row(j) -= a(j, k) / a(k, k) * c.row(k);
                add_scaled(&a(j, j), -a(j, k) / a(k, k), &a(j, k), a.rows() - j);
            }
        }
        return sum;
    }

    const Problem& problem_;
    const std::vector<Indices>& groups_;
    Runtime& run_;
    Span span_;
    Matrix y_;
    Matrix residual_;
    Indices passed_over_;  ///< The chosen columns that depend on those before them.
    std::vector<Matrix> blocks_;
    std::vector<Vector> fresh_;  ///< Each block's diagonal when it was last formed.
    Index known_ = 0;  ///< One more than the directions that the blocks know of; zero if they are to be formed.
};

}  // namespace multisel::detail
