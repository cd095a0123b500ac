// Integrates out some rows' effects on one set of targets, given all the other effects.
//
// Over such a block the precision is a Kronecker product, of G + L among the rows and of Omega_AA. So it costs what a
// ridge regression does. A move that has the block open is judged after the rows in it have adapted, which is what
// lets a feature give way to one that is nearly its copy.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/posterior/detail/model/effects.hpp"
#include "multisel/posterior/detail/model/gains.hpp"

namespace multisel::detail {

class EffectBlock {
public:
    Index size() const { return length(rows_); }

    /// Sets the rows' effects on the targets to zero, until `close` draws them.
    void open(EffectRows& state, const TargetSet& targets, const Indices& rows) {
        state_ = &state;
        targets_ = &targets;
        truncate(0);
        for (const Index row : rows) state.set(row, targets.members(), nullptr);
        for (const Index row : rows) append(row);
    }

    /// Adds rows that have no effect on the targets now. Returns what they add to the log likelihood, if those targets
    /// are all that they have.
    double push(const Indices& rows) {
        double gain = 0;
        for (const Index row : rows) {
            append(row);
            const Index last = size() - 1;
            gain += targets_->quadratic(&scores_(0, last)) / 2 -
                    as_double(targets_->size()) / 2 * std::log(square(factor_(last, last)) / state_->scale(row));
            state_->work += targets_->work() + 100;
        }
        return gain;
    }

    void truncate(Index size) {
        rows_.resize(size);
        factor_.truncate(size);
    }

    /// What `push` would return.
    double gain_of(const Indices& rows) {
        const double gain = push(rows);
        truncate(size() - length(rows));
        return gain;
    }

    void remove(const Indices& rows) {
        for (const Index row : rows) {
            const auto at = std::find(rows_.begin(), rows_.end(), row);
            factor_.remove(at - rows_.begin(), [&](Index i, const Eigen::JacobiRotation<double>& turn) {
                scores_.applyOnTheRight(i, i + 1, turn);
            });
            rows_.erase(at);
            state_->work += 4 * square(as_double(size() + 6));
        }
    }

    /// Draws the effects of the rows that are in the block.
    void close(Random& random) {
        const Index m = targets_->size();
        noise_.resize(m);
        for (Index i = 0; i < size(); ++i) {
            targets_->solve(&scores_(0, i));
            targets_->draw(random, noise_.data());
            scores_.col(i).head(m) += noise_;
        }
        back_substitute(scores_);
        for (Index i = 0; i < size(); ++i) state_->set(rows_[i], targets_->members(), &scores_(0, i));
        state_->work += as_double(size()) * (2 * targets_->work() + as_double(m * (size() + 200)));
    }

    /// Writes what each listed single feature would add at this scale, plus its log prior weight.
    void weigh_listed(double scale, Vector& out) {
        const Candidates& listed = state_->context().candidates;
        const Index height = listed.log_weights.size();
        out.resize(height);
        if (height == 0) return;
        left_ = listed.squares;
        if (size() > 0) {
            const Columns own = state_->with_listed(rows_);
            along_.resize(height, size());
            for (Index i = 0; i < size(); ++i) std::copy_n(own[i], height, &along_(0, i));
            factor_.solve_rows(along_, state_->context().run);
            for (Index i = 0; i < size(); ++i) left_ -= along_.col(i).cwiseAbs2();
        }
        means_.resize(targets_->size(), size());
        if (size() > 0) means_ = scores_.topLeftCorner(targets_->size(), size());
        back_substitute(means_);
        squares_.setZero(height);
        targets_->is_wide() ? square_wide_scores(height) : square_scores(height);
        const Pack by_length = splat(-as_double(targets_->size()) / 2);
        const Pack unit = splat(1 / scale);
        const Pack half_unit = splat(0.5 / scale);
        const double* left = left_.data();
        const double* squares = squares_.data();
        const double* priors = listed.log_weights.data();
        double* to = out.data();
        for (Index j = 0; j < height; j += lanes) {
            const Pack length = larger(fused(load(left + j), unit, splat(1)), splat(1));
            store(to + j,
                  fused(by_length, logarithm(length), load(squares + j) * half_unit / length) + load(priors + j));
        }
        state_->work += product(height, 30 + size() * (size() + 6) / 2);
    }

private:
    void append(Index row) {
        const Index k = size();
        const Index m = targets_->size();
        if (scores_.rows() < m || scores_.cols() <= k)
            scores_.conservativeResizeLike(Matrix::Zero(std::max(m, scores_.rows()), std::max(k + 8, scores_.cols())));
        if (above_.size() < k) above_.resize(k + 8);
        for (Index i = 0; i < k; ++i) above_[i] = state_->product_of(rows_[i], row);
        factor_.solve_transposed(above_.data());
        // Rounding must not take a pivot under the scale.
        const double pivot = std::sqrt(
            std::max(state_->product_of(row, row) - dot(above_.data(), above_.data(), k), 0.0) + state_->scale(row));
        factor_.append(above_.data(), pivot);
        double* own = &scores_(0, k);
        state_->scores(row, targets_->members(), own);
        for (Index i = 0; i < k; ++i) add_scaled(own, -above_[i], &scores_(0, i), m);
        for (Index t = 0; t < m; ++t) own[t] /= pivot;
        rows_.push_back(row);
        state_->work += 2 * product(k + 4, k + m + 20);
    }

    /// Z <- Z R^-T, for a column of Z for each row.
    void back_substitute(Matrix& z) const {
        const Index m = targets_->size();
        for (Index i = size() - 1; i >= 0; --i) {
            z.col(i).head(m) /= factor_(i, i);
            for (Index k = 0; k < i; ++k) add_scaled(&z(0, k), -factor_(k, i), &z(0, i), m);
        }
    }

    Index place_in_use(Index row) const { return position_in(state_->in_use(), row); }

    /// Takes G times `factors` off some listed columns.
    void take_off(const Matrix& factors, Matrix& from) {
        add_product(state_->with_listed(state_->in_use()).band(0, from.rows()), factors.data(), factors.rows(),
                    factors.cols(), -1, from.data(), from.rows());
        state_->work += product(from.size(), factors.rows() + 8) / 2;
    }

    /// The listed features' scores on the set, with the block at its mean, as W (Omega_AA)^-1 W'.
    void square_scores(Index height) {
        const Indices& members = targets_->members();
        const Indices& all = state_->in_use();
        Matrix factors(length(all), length(members));
        along_.resize(height, length(members));
        for (Index k = 0; k < length(members); ++k) {
            along_.col(k) = state_->targets().weighted.col(members[k]).head(height);
            for (Index i = 0; i < length(all); ++i) factors(i, k) = state_->pulls(all[i])[members[k]];
        }
        for (Index i = 0; i < size(); ++i) factors.row(place_in_use(rows_[i])) += means_.col(i).transpose();
        take_off(factors, along_);
        add_whitened_squares(1, along_);
    }

    /// The same as W Sigma W', less the part of the other targets. W Sigma has the products with the plain residuals.
    void square_wide_scores(Index height) {
        const FixedNoise& noise = state_->context().noise;
        const Indices& all = state_->in_use();
        Matrix effects(length(all), noise.size());
        Matrix pulls = effects;
        for (Index i = 0; i < length(all); ++i) {
            effects.row(i) = state_->effects(all[i]);
            pulls.row(i) = state_->pulls(all[i]);
        }
        for (Index i = 0; i < size(); ++i) {
            const Index at = place_in_use(rows_[i]);
            targets_->solve(&means_(0, i));
            for (Index k = 0; k < targets_->size(); ++k) effects(at, targets_->members()[k]) += means_(k, i);
            const Columns precision(noise.precision, targets_->members());
            pulls.row(at) += combine(precision, means_.col(i), state_->context().run).topRows(noise.size()).transpose();
            state_->work += 2 * targets_->work();
        }
        // A few targets at a time stay in the cache.
        constexpr Index some = 5;
        for (Index first = 0; first < noise.size(); first += some) {
            const Index count = std::min(some, noise.size() - first);
            along_ = state_->targets().weighted.block(0, first, height, count);
            plain_ = state_->targets().plain.block(0, first, height, count);
            take_off(pulls.middleCols(first, count), along_);
            take_off(effects.middleCols(first, count), plain_);
            for (Index k = 0; k < count; ++k) squares_ += along_.col(k).cwiseProduct(plain_.col(k));
        }
        const Indices& others = targets_->factored();
        if (others.empty()) return;
        along_ = take_cols(state_->targets().plain, others).topRows(height);
        take_off(take_cols(effects, others), along_);
        add_whitened_squares(-1, along_);
    }

    void add_whitened_squares(double sign, Matrix& scores) {
        targets_->factor().solve_rows(scores, state_->context().run);
        for (Index k = 0; k < scores.cols(); ++k) squares_ += sign * scores.col(k).cwiseAbs2();
        state_->work += product(scores.size(), scores.cols() + 6) / 2;
    }

    EffectRows* state_ = nullptr;
    const TargetSet* targets_ = nullptr;
    Indices rows_;
    Triangle factor_;  ///< R, with R'R = G + L among the rows.
    Matrix scores_;    ///< The rows' scores times R^-1, with a column for each row.
    // Room for the calls.
    Matrix means_;
    Matrix along_;
    Matrix plain_;
    Vector above_;
    Vector noise_;
    Vector left_;
    Vector squares_;
};

}  // namespace multisel::detail
