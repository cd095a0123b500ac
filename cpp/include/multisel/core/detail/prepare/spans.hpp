// Least squares where each target has its own rows. X is held once: a missing value is a row that is zeroed in whatever
// meets that target. The intercept and the covariates, which were taken out on all the rows, are then columns again.
#pragma once

#include <algorithm>
#include <map>
#include <utility>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/detail/prepare/problem.hpp"

namespace multisel::detail {

/// The columns that some targets are fitted on, over the rows that those targets have.
class Span {
public:
    Indices targets;
    Indices features;  ///< Those that were added, and were independent.

    /// `missing` are the prepared rows that the targets lack.
    Span(const Problem& problem, Indices own_targets, Indices missing, Runtime& run)
        : targets(std::move(own_targets)),
          missing_(std::move(missing)),
          basis_(problem.height()),
          run_(&run),
          n_(problem.n()) {
        if (!missing_.empty()) {
            const Vector ones = problem.rows.unit_column();
            n_ = 0;
            for (Index i = 0; i < problem.rows.count; ++i) {
                if (!std::binary_search(missing_.begin(), missing_.end(), i))
                    n_ += problem.rows.share.size() > 0 ? problem.rows.share[i] * problem.n() : 1.0;
            }
            room_ = problem.rows.count - length(missing_);
            has_level_ = problem.intercept && add_column(ones, 0);
        } else {
            room_ = std::min(problem.rows.count - (problem.intercept ? 1 : 0), problem.height());
        }
        centred_ = problem.intercept && !has_level_;
        for (Index k = 0; k < problem.taken_out.cols(); ++k)
            add_column(problem.taken_out.col(k), problem.taken_out_floor);
        if (problem.taken_out.cols() > 0) return;
        // On compressed rows the covariates have no columns, and nothing lies along them.
        implied_ = problem.covariates;
        room_ = std::min(room_, problem.rows.count - (centred_ ? 1 : 0) - implied_);
    }

    bool has_missing() const { return !missing_.empty(); }
    const Indices& missing() const { return missing_; }
    const Basis& basis() const { return basis_; }
    Index nuisance() const { return basis_.size() - length(features); }
    bool full() const { return basis_.size() >= room_; }

    /// The samples, and what the columns so far leave of them.
    double n() const { return n_; }
    double df() const { return n_ - as_double(basis_.size() + implied_ + (centred_ ? 1 : 0)); }
    /// The samples less the covariates: those that a likelihood counts.
    double evidence() const { return n_ - as_double(nuisance() + implied_ - (has_level_ ? 1 : 0)); }

    bool add(const Side& x, Index j) {
        const bool added = add_column(x.column(j), x.floor[j]);
        if (added) features.push_back(j);
        return added;
    }

    /// Removes the feature at this place in `features`.
    void remove(Index at) {
        Matrix unused(0, basis_.size());
        basis_.remove(nuisance() + at, unused);
        features.erase(features.begin() + at);
    }

    void forget_features() {
        basis_.truncate(nuisance());
        features.clear();
    }

    /// Leaves of each column what lies on these rows and outside the span.
    Matrix outside(Matrix columns) const {
        for (Index j = 0; j < columns.cols(); ++j) {
            for (const Index i : missing_) columns(i, j) = 0;
        }
        basis_.project_out(columns, *run_);
        return columns;
    }

    /// The squared length of what `outside` leaves of each feature, or zero for rounding. It takes one product.
    Vector left(const Side& x) const {
        constexpr double cancelled = 1e-4;  // Under this share, the subtractions have lost digits.
        Vector out = entry_products(x.norm, x.norm) - row_squares(x.cross(basis_.directions(), *run_));
        if (has_missing()) out -= x.squares_on(missing_, *run_);
        for (Index j = 0; j < out.size(); ++j) {
            if (x.norm[j] > 0 && out[j] < cancelled * square(x.norm[j])) out[j] = outside(x.columns({j})).squaredNorm();
            if (out[j] <= square(x.floor[j]) || full()) out[j] = 0;
        }
        return out;
    }

    /// The features' coefficients for some columns, and in `level` what the missing values add to their intercepts.
    Matrix coefficients(const Matrix& y, Vector& level) const {
        const Matrix all = basis_.triangle().solved(cross(basis_.directions(), y, *run_), *run_);
        level = has_level_ ? Vector(all.row(0)) : Vector::Zero(y.cols());
        return all.bottomRows(length(features));
    }

    /// The same for the columns of a Side, which may be sparse.
    Matrix coefficients(const Side& side) const {
        const Matrix along = side.cross(basis_.directions(), *run_).transpose();
        return basis_.triangle().solved(along, *run_).bottomRows(length(features));
    }

    /// Fits `y`, which has the span's own targets, and writes them into a model of all the targets on the sorted
    /// `rows`.
    void put_coefficients(const Matrix& y, const Indices& rows, Matrix& w, Vector& levels) const {
        Vector level;
        const Matrix own = coefficients(y, level);
        for (Index k = 0; k < own.cols(); ++k) {
            levels[targets[k]] = level[k];
            for (Index i = 0; i < own.rows(); ++i)
                w(std::lower_bound(rows.begin(), rows.end(), features[i]) - rows.begin(), targets[k]) = own(i, k);
        }
    }

private:
    bool add_column(Vector column, double floor) {
        for (const Index i : missing_) column[i] = 0;
        return !full() && basis_.append(column, floor, *run_);
    }

    Indices missing_;
    Basis basis_;
    Runtime* run_;
    double n_;
    Index room_ = 0;          ///< The most columns that can be independent.
    Index implied_ = 0;       ///< The covariates that have no column here.
    bool has_level_ = false;  ///< Whether the first column is the intercept's,
    bool centred_ = false;    ///< or centring has taken care of that.
};

/// A span for each pattern of missing values.
inline std::vector<Span> form_spans(const Problem& problem, Runtime& run) {
    std::map<Indices, Indices> by_missing;
    for (Index t = 0; t < problem.q(); ++t) {
        Indices missing;
        for (Index i = 0; problem.has_missing() && i < problem.rows.count; ++i) {
            if (problem.observed(i, t) == 0) missing.push_back(i);
        }
        by_missing[missing].push_back(t);
    }
    std::vector<Span> out;
    for (const auto& [missing, targets] : by_missing) {
        run.poll();
        out.emplace_back(problem, targets, missing, run);
    }
    return out;
}

/// Leaves of each target what lies on its rows and outside its span.
inline void keep_outside(const std::vector<Span>& spans, Matrix& y) {
    for (const Span& span : spans) {
        const Matrix rest = span.outside(take_cols(y, span.targets));
        for (Index k = 0; k < rest.cols(); ++k) y.col(span.targets[k]) = rest.col(k);
    }
}

/// Adds some features to every span. Returns those that were independent in any.
inline Indices add_to_all(std::vector<Span>& spans, const Side& x, const Indices& columns) {
    Indices out;
    for (const Index j : columns) {
        bool added = false;
        for (Span& span : spans) added = span.add(x, j) || added;
        if (added) out.push_back(j);
    }
    return out;
}

/// The caller's rows of each pattern of missing values, with its targets. Without `missing_y` there is one.
inline std::map<Indices, Indices> rows_by_pattern(const Data& data, const RowWeights& rows, bool missing_y) {
    std::map<Indices, Indices> out;
    for (Index t = 0; t < data.y->cols(); ++t) {
        Indices seen;
        for (Index i = 0; i < rows.count; ++i) {
            if (!missing_y || !std::isnan((*data.y)(rows.source_row(i), t))) seen.push_back(rows.source_row(i));
        }
        require(!seen.empty(), "Y must have an observed value in every column; column ", t, " has none");
        out[seen].push_back(t);
    }
    return out;
}

}  // namespace multisel::detail
