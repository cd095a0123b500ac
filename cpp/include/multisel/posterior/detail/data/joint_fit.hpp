// Several targets against a fixed subset, in the sampler's own model, with any of their cells unknown.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "multisel/core/detail/linalg/triangle.hpp"
#include "multisel/posterior/detail/data/residual_row.hpp"

namespace multisel::detail {

/// Targets that are fitted one by one, each on its own rows, have errors of their own, which blur the relations
/// between their noises. Here each row informs all the targets' coefficients. Their posterior is exact given the
/// noise's covariance, and that is found by expectation and maximization. A step inverts a matrix of all the
/// coefficients.
class JointFit {
public:
    /// `x` has the samples' rows of a whitened design, and `y` has NaN in the unknown cells.
    JointFit(Matrix x, Index fixed_effects, Matrix y, Runtime& run)
        : x_(std::move(x)),
          y_(std::move(y)),
          fixed_effects_(fixed_effects),
          run_(run),
          pairs_(Matrix::Zero(padded(x_.cols() * x_.cols()), x_.rows() + 1)),
          noise_(Matrix::Zero(y_.cols(), y_.cols())) {
        const Index k = x_.cols();
        for (Index at = 0; at < k * k; ++at) {
            double ridge = at % k == at / k ? 1 : 0;
            for (Index i = 0; i < x_.rows(); ++i) ridge -= pairs_(at, i) = x_(i, at % k) * x_(i, at / k);
            pairs_(at, x_.rows()) = ridge;
        }
        for (Index t = 0; t < y_.cols(); ++t) {
            noise_(t, t) = sum_over(y_.rows(), [&](Index i) { return knows(i, t) ? square(y_(i, t)) : 0.0; }) /
                           as_double(y_.rows());
        }
    }

    /// Fits all the samples but these. Returns false if rounding prevents it.
    bool fit_without(Indices rows) {
        constexpr int most_steps = 40;
        constexpr double settled = 0.02;
        left_out_ = std::move(rows);
        for (int step = 1; expect(); ++step) {
            Matrix next = maximized();
            const Vector ratios = diagonal_of(inverse_of(next)).cwiseQuotient(diagonal_of(inverse_of(noise_)));
            if (step == most_steps || std::max(ratios.maxCoeff(), 1 / ratios.minCoeff()) < 1 + settled) return true;
            noise_ = std::move(next);
        }
        return false;
    }

    const Matrix& noise() const { return noise_; }

    Indices known_in(Index i) const {
        Indices out;
        for (Index t = 0; t < y_.cols(); ++t) {
            if (knows(i, t)) out.push_back(t);
        }
        return out;
    }

    const Matrix& fitted() const { return fitted_; }
    const Matrix& residuals() const { return residuals_; }  ///< NaN in the unknown cells.

    /// Of a sample's residuals. If it is in the fit, that holds for its known cells only.
    Matrix covariance_of(Index i) const { return noise_ + (contains(left_out_, i) ? 1.0 : -1.0) * error_of(i); }

private:
    bool knows(Index i, Index t) const { return !std::isnan(y_(i, t)); }

    /// The covariance of a sample's fitted values.
    Matrix error_of(Index i) const {
        Matrix out(y_.cols(), y_.cols());
        for (Index at = 0; at < out.size(); ++at) out(at) = errors_(i, at);
        return out;
    }

    /// The inverse of the covariance of a sample's known cells, and zero elsewhere. The ridge counts as one more
    /// sample, which is complete.
    Matrix precision_of(Index i) const {
        Indices known;
        for (Index t = 0; t < y_.cols() && !contains(left_out_, i); ++t) {
            if (i == y_.rows() || knows(i, t)) known.push_back(t);
        }
        const Matrix inverse = inverse_of(take(noise_, known, known));
        Matrix out = Matrix::Zero(y_.cols(), y_.cols());
        for (Index at = 0; at < inverse.size(); ++at)
            out(known[at % length(known)], known[at / length(known)]) = inverse(at);
        return out;
    }

    /// The coefficients' mean and covariance, given the noise's.
    bool expect() {
        const Index k = x_.cols();
        const Index q = y_.cols();
        precisions_.resize(x_.rows() + 1);
        Matrix by_sample(x_.rows() + 1, q * q);
        Matrix pulls = Matrix::Zero(q, x_.rows());
        for (Index i = 0; i <= x_.rows(); ++i) {
            precisions_[i] = precision_of(i);
            for (Index at = 0; at < q * q; ++at) by_sample(i, at) = precisions_[i](at);
            for (Index t = 0; t < q && i < x_.rows(); ++t) {
                if (knows(i, t)) add_scaled(&pulls(0, i), y_(i, t), &precisions_[i](0, t), q);
            }
        }
        // The same numbers stand by pairs of columns and pairs of targets, or by pairs of coefficients.
        Matrix by_pairs = combine(pairs_, by_sample, run_);
        const auto entry = [&](Index u, Index v) -> double& {
            return by_pairs(u / q + k * (v / q), u % q + q * (v % q));
        };
        Matrix all(k * q, k * q);
        for (Index at = 0; at < all.size(); ++at) all(at) = entry(at % (k * q), at / (k * q));
        Triangle factor;
        if (!factor.factor(all, 1e-12, run_)) return false;
        coefficients_ = times(pulls, x_);
        factor.solve_normal(coefficients_.data());
        Matrix root = factor.inverse(run_);
        root.topRows(k * q).transposeInPlace();
        all = gram(root, run_, false);
        for (Index at = 0; at < all.size(); ++at) entry(at % (k * q), at / (k * q)) = all(at);
        errors_ = cross(pairs_, by_pairs, run_);
        fitted_ = times(x_, coefficients_.transpose());
        residuals_ = y_ - fitted_;
        return true;
    }

    /// The noise's covariance, from the expected squares of the residuals and of the ridge's penalty.
    Matrix maximized() const {
        const Index k = x_.cols();
        const Index q = y_.cols();
        const Matrix ridge = Eigen::Map<const Matrix>(&pairs_.coeffRef(0, x_.rows()), k, k);
        Matrix excess = Matrix::Zero(q, q);
        double rows = 0;
        for (Index i = 0; i < x_.rows(); ++i) {
            if (precisions_[i].isZero(0)) continue;
            const Matrix own = vector_of(q, [&](Index t) { return knows(i, t) ? residuals_(i, t) : 0.0; });
            const Matrix squares = times(own, own.transpose()) + error_of(i);
            excess += times(precisions_[i], times(squares, precisions_[i])) - precisions_[i];
            ++rows;
        }
        const Matrix penalty = times(coefficients_, times(ridge, coefficients_.transpose())) + error_of(x_.rows());
        Matrix out = times(noise_, times(excess, noise_)) + penalty + (rows - as_double(k)) * noise_;
        out /= rows - as_double(fixed_effects_);
        out.diagonal() *= 1 + own_variance(rows);
        return out;
    }

    Matrix x_;  ///< With the ridge's rows, its columns would be orthonormal.
    Matrix y_;
    Index fixed_effects_;
    Runtime& run_;
    Matrix pairs_;  ///< A column for each sample, with the products of its entries of `x_`; and one for the ridge.
    Matrix noise_;
    Indices left_out_;
    std::vector<Matrix> precisions_;
    Matrix coefficients_;  ///< Targets by columns.
    Matrix errors_;        ///< A row for each column of `pairs_`.
    Matrix fitted_;
    Matrix residuals_;
};

}  // namespace multisel::detail
