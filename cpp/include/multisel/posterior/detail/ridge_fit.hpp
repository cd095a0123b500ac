// One subset's marginal likelihood, from matrices no larger than the subset, as columns enter and leave.
#pragma once

#include <cmath>
#include <utility>

#include "multisel/posterior/detail/noise_prior.hpp"

namespace multisel::detail {

/// How a column's entry or exit changes what is left of every other feature.
///
/// With G the features' cross-products with the subset's columns and C those with the targets, a feature's part along
/// the direction that comes or goes is u = G `direction`. Its correlations with the residuals, along the change in
/// those and in the metric of the noise, are t = C `targets` + G `fitted`.
struct RankOneMove {
    Vector direction;
    Vector fitted;
    Vector targets;
    double share = 0;   ///< The squared length of that change in the residuals, in the same metric.
    double sign = 0;    ///< 1 for an exit, and -1 for an entry.
    double length = 0;  ///< The squared length of the column itself, outside the others.
};

/// The ridge fit behind log p(Y | S) = -(q / 2) log det(I + G / lambda) - ((n + nu) / 2) log det E, where
/// E = I + Y'Y - Y'X (G + lambda I)^-1 X'Y.
class RidgeFit {
public:
    const Indices& columns() const { return columns_; }
    Index size() const { return length(columns_); }
    double lambda() const { return lambda_; }
    double log_likelihood() const { return log_likelihood_; }

    /// Fits afresh, from G and Y'X. Returns false if rounding has made that impossible. Before columns enter or leave,
    /// `invert` must follow.
    bool form(const ScaledTargets& targets, const Indices& columns, const Matrix& products, const Matrix& with_targets,
              double lambda) {
        targets_ = &targets;
        columns_ = columns;
        lambda_ = lambda;
        log_likelihood_ = 0;
        const Index r = targets.y.cols();
        reserve(size());
        factor_.truncate(0);
        precision_ = targets.total;
        for (Index i = 0; i < size(); ++i) {
            std::copy_n(&products.coeffRef(0, i), i, column_.data());
            if (!extend(products(i, i), &with_targets.coeffRef(0, i))) return false;
            log_likelihood_ -= targets.count / 2 * std::log(square(factor_(i, i)) / lambda);
            for (Index t = 0; t < r; ++t) add_scaled(&precision_(0, t), -along_(t, i), &along_(0, i), t + 1);
        }
        noise_.truncate(0);
        for (Index t = 0; t < r; ++t) {
            if (!noise_.border(&precision_(0, t), precision_(t, t), least_noise)) return false;
            log_likelihood_ -= targets.power * std::log(noise_(t, t));
        }
        return true;
    }

    /// Forms E^-1. Also returns [A, -B L; 0, L] in `whitening`, where A A' is the inverse of G + lambda I, L L' is that
    /// of E, and B has the coefficients.
    void invert(Matrix& whitening) {
        const Index k = size();
        const Index r = precision_.cols();
        whitening.setIdentity(k + r, k + r);
        for (Index i = 0; i < k; ++i) factor_.solve(&whitening(0, i), i + 1);
        precision_.setZero();
        for (Index t = 0; t < r; ++t) {
            double* root = &whitening(k, k + t);
            noise_.solve(root, t + 1);
            for (Index s = 0; s <= t; ++s) add_scaled(&precision_(0, s), root[s], root, t + 1);
            minus_coefficients(root, &whitening(0, k + t));
        }
    }

    /// Takes all but the factor of E, which only `invert` reads.
    void copy(const RidgeFit& other) {
        targets_ = other.targets_;
        columns_ = other.columns_;
        lambda_ = other.lambda_;
        log_likelihood_ = other.log_likelihood_;
        reserve(size());
        factor_.assign(other.factor_);
        std::copy_n(other.along_.data(), other.along_.rows() * size(), along_.data());
        precision_ = other.precision_;
    }

    /// Where `add` expects the new column's cross-products with the others.
    double* products() {
        reserve(size() + 1);
        return column_.data();
    }

    /// Returns false, and leaves the fit unusable, if rounding has made it impossible.
    bool add(Index column, double squares, const double* with_targets, RankOneMove& move, bool describe) {
        const Index k = size();
        if (!extend(squares, with_targets)) return false;
        columns_.push_back(column);
        move.length = square(factor_(k, k));
        if (!shift(&along_(0, k), -1, move)) return false;
        if (!describe) return true;
        move.direction.setZero(k + 1);
        move.direction[k] = 1;
        factor_.solve(move.direction.data());
        move.fitted.setZero(k + 1);
        minus_coefficients(move.targets.data(), move.fitted.data(), k);
        return true;
    }

    void remove(Index at, RankOneMove& move) {
        const Index k = size();
        move.direction.setZero(k);
        move.direction[at] = 1;
        factor_.solve_transposed(move.direction.data(), at);
        move.length = 1 / move.direction.squaredNorm();
        move.direction *= std::sqrt(move.length);
        change_.setZero(along_.rows());
        for (Index i = at; i < k; ++i) add_scaled(change_.data(), move.direction[i], &along_(0, i), along_.rows());
        factor_.solve(move.direction.data());
        shift(change_.data(), 1, move);
        move.fitted.resize(k);
        minus_coefficients(move.targets.data(), move.fitted.data());
        factor_.remove(at, [&](Index i, const Eigen::JacobiRotation<double>& turn) {
            for (Index t = 0; t < along_.rows(); ++t) {
                const double first = along_(t, i);
                along_(t, i) = turn.c() * first - turn.s() * along_(t, i + 1);
                along_(t, i + 1) = turn.s() * first + turn.c() * along_(t, i + 1);
            }
        });
        columns_.erase(columns_.begin() + at);
    }

    /// The posterior mean of the coefficients, with a column for each target.
    Matrix coefficients() const {
        Matrix out = along_.leftCols(size()).transpose();
        for (Index t = 0; t < out.cols() && size() > 0; ++t) factor_.solve(&out(0, t));
        return out;
    }

private:
    /// E is at least the identity, and a pivot of G + lambda I at least lambda. Half of that shows a loss of all
    /// digits.
    static constexpr double least_noise = 0.5;
    static constexpr double least_pivot = 0.5;

    void reserve(Index count) {
        const Index r = targets_->y.cols();
        if (along_.rows() == r && count <= along_.cols() && along_.cols() > 0) return;
        along_.conservativeResize(r, 2 * count + 8);
        column_.conservativeResize(along_.cols());
    }

    /// Borders the factor by the cross-products in `column_`.
    bool extend(double squares, const double* with_targets) {
        const Index k = factor_.size();
        if (!factor_.border(column_.data(), squares + lambda_, least_pivot * lambda_)) return false;
        std::copy_n(with_targets, along_.rows(), &along_(0, k));
        for (Index i = 0; i < k; ++i) add_scaled(&along_(0, k), -column_[i], &along_(0, i), along_.rows());
        along_.col(k) *= 1 / factor_(k, k);
        return true;
    }

    /// E += sign * change * change', by Sherman and Morrison's formula.
    bool shift(const double* change, double sign, RankOneMove& move) {
        const Index r = precision_.cols();
        move.sign = sign;
        move.targets.resize(r);
        for (Index t = 0; t < r; ++t) move.targets[t] = dot(&precision_(0, t), change, r);
        move.share = dot(move.targets.data(), change, r);
        if (!(1 + sign * move.share > 0)) return false;
        const double factor = -sign / (1 + sign * move.share);
        for (Index t = 0; t < r; ++t) add_scaled(&precision_(0, t), factor * move.targets[t], move.targets.data(), r);
        log_likelihood_ += sign * targets_->count / 2 * std::log(move.length / lambda_) -
                           targets_->power / 2 * std::log1p(sign * move.share);
        return true;
    }

    /// out = -B v, for the fit on the first `count` columns.
    void minus_coefficients(const double* v, double* out, Index count) const {
        for (Index i = 0; i < count; ++i) out[i] = -dot(&along_.coeffRef(0, i), v, along_.rows());
        factor_.solve(out, count);
    }

    void minus_coefficients(const double* v, double* out) const { minus_coefficients(v, out, size()); }

    const ScaledTargets* targets_ = nullptr;
    Indices columns_;
    double lambda_ = 1;
    double log_likelihood_ = 0;
    Triangle factor_;   ///< R, with R'R = G + lambda I.
    Matrix along_;      ///< (R^-T X'Y)': a column for each of the subset's.
    Triangle noise_;    ///< The factor of E, as it was at `form`.
    Matrix precision_;  ///< E^-1
    Vector column_;
    Vector change_;
};

}  // namespace multisel::detail
