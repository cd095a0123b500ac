// The targets in the units that make the likelihood simple.
#pragma once

#include <cmath>
#include <utility>

#include "multisel/posterior/detail/model/noise_prior.hpp"

namespace multisel::detail {

/// The targets are divided by the roots of the prior's scales, so that its matrix is the identity, and then whitened by
/// I + Y'Y. So the likelihood of a subset needs no matrix of targets by targets; see RidgeFit.
///
/// More targets than rows are rotated onto as many columns as there are rows. That changes no determinant.
struct ScaledTargets {
    Matrix y;
    Matrix to_targets;  ///< The prepared targets are `y` times this.
    double count = 0;   ///< The q of the likelihood.
    double power = 0;   ///< n + nu

    ScaledTargets() = default;

    /// `all` has the prepared targets, with any missing values filled.
    ScaledTargets(const SubsetSpace& space, const Matrix& all, const Indices& targets, const NoisePrior& prior,
                  Runtime& run)
        : y(scale_cols(take_cols(all, targets), take(prior.scales, targets).cwiseSqrt().cwiseInverse())),
          count(as_double(targets.size())),
          power(space.samples + prior.strength + count - 1) {
        const bool rotated = y.cols() > y.rows();
        Matrix back = rotated ? rotate(run) : Matrix();
        const Matrix factor = whiten(run);
        back = rotated ? combine(factor, back, run) : factor;
        to_targets = Matrix::Zero(y.cols(), space.y().cols());
        for (Index k = 0; k < length(targets); ++k)
            add_scaled(to_targets.col(targets[k]).data(), std::sqrt(prior.scales[targets[k]]), back.col(k).data(),
                       y.cols());
        if (length(targets) < space.problem.live_targets()) {
            Basis basis(y.rows());
            for (Index k = 0; k < y.cols(); ++k) basis.append(y.col(k), 0, run);
            to_targets = basis.triangle().solved(cross(basis.directions(), all, run), run);
        }
    }

    /// For targets whose noise is about white, and of unit variance. They have no `to_targets`.
    ScaledTargets(const Matrix& white, double samples, Runtime& run)
        : y(white / std::sqrt(samples)), count(as_double(y.cols())), power(2 * samples + count - 1) {
        if (y.cols() > y.rows()) rotate(run);
        whiten(run);
    }

    /// What a column adds to the log likelihood, from what is left of its diagonal entries in G and in H.
    double gain(double left, double unexplained, double scale) const {
        return (power - count) / 2 * std::log(1 + std::max(left, 0.0) / scale) -
               power / 2 * std::log(1 + std::max(unexplained, 0.0) / scale);
    }

private:
    /// Makes the columns of [y; I] orthonormal, and returns the factor that undoes it, with a `padded` height. A pass
    /// of Cholesky's method that loses many digits is repeated.
    Matrix whiten(Runtime& run) {
        constexpr double sound_pivot = 1e-4;
        const Index r = y.cols();
        Matrix below;
        Matrix out;
        for (int pass = 0; pass < 3; ++pass) {
            Matrix total = gram(y, run);
            pass == 0 ? void(total.diagonal().array() += 1) : void(total += gram(below, run));
            Triangle factor;
            for (double shift = 1e-14; !factor.factor(total, 0, run); shift *= 100) {
                require(shift < 1, "Y must be finite in its products; rescale it");
                total.diagonal() *= 1 + shift;
            }
            factor.solve_rows(y, run);
            Matrix own = Matrix::Zero(padded(r), r);
            own.topRows(r) = factor.matrix();
            out = pass == 0 ? std::move(own) : combine(own, out.topRows(r), run);
            bool sound = true;
            for (Index t = 0; t < r; ++t) sound = sound && square(factor(t, t)) > sound_pivot * total(t, t);
            if (sound) break;
            if (pass == 0) below = Matrix::Identity(padded(r), r);
            factor.solve_rows(below, run);
        }
        return out;
    }

    /// Turns `y` into its coordinates in a basis of its rows, and returns that basis, by rows.
    Matrix rotate(Runtime& run) {
        Matrix rows = Matrix::Zero(padded(y.cols()), y.rows());
        rows.topRows(y.cols()) = y.transpose();
        Basis basis(rows.rows());
        const double floor = dependence_tolerance * rows.norm();
        for (Index i = 0; i < rows.cols(); ++i) {
            run.poll();
            basis.append(rows.col(i), floor, run);
        }
        Matrix out(basis.size(), y.cols());
        for (Index i = 0; i < basis.size(); ++i) out.row(i) = basis.direction(i).head(y.cols());
        y = cross(rows, basis.directions(), run);
        return out;
    }
};

}  // namespace multisel::detail
