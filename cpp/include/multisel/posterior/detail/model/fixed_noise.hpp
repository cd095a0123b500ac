// The noise's covariance in the model where each feature has its own targets. There it has no closed form, so the
// warm-up fixes it.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/linalg/shrinkage.hpp"
#include "multisel/core/detail/linalg/triangle.hpp"

namespace multisel::detail {

struct FixedNoise {
    Matrix covariance;  ///< Sigma, for one sample. Both have a `padded` height.
    Matrix precision;   ///< Omega, its inverse.
    Triangle root;      ///< R, with R'R = Sigma.

    FixedNoise() = default;

    /// From the mean cross-products of this many residuals, whose correlations are shrunk. No variance is under its
    /// entry of `floors`.
    FixedNoise(Matrix products, double samples, const Vector& floors, Runtime& run) : covariance(std::move(products)) {
        // Targets that others determine keep this share of their variance as their own.
        constexpr double least_shrinkage = 1e-6;
        const Vector variances = diagonal_of(covariance).cwiseMax(floors);
        covariance.diagonal() = variances;
        for (double shrinkage = std::max(correlation_shrinkage(covariance, samples), least_shrinkage);;
             shrinkage = std::min(1.0, 10 * shrinkage)) {
            covariance *= 1 - shrinkage;
            covariance.diagonal() = variances;
            if (root.factor(covariance, least_shrinkage / 2, run)) break;
            require(shrinkage < 1, "Y must be finite in its products; rescale it");
        }
        Matrix inverse = Matrix::Identity(covariance.rows(), size());
        root.solve_rows(inverse, run);
        precision = normal_inverse(inverse, run);
    }

    Index size() const { return covariance.cols(); }

    /// The largest factor by which a target's variance differs from another estimate's, alone or given the others.
    double distance(const FixedNoise& other) const {
        const auto apart = [](const Matrix& a, const Matrix& b) {
            const Vector ratios = diagonal_of(a).cwiseQuotient(diagonal_of(b));
            return std::max(ratios.maxCoeff(), 1 / ratios.minCoeff());
        };
        return std::max(apart(covariance, other.covariance), apart(precision, other.precision));
    }
};

}  // namespace multisel::detail
