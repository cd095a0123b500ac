// The inverse Wishart prior of the noise's covariance.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/criteria.hpp"
#include "multisel/core/detail/linalg/symmetric_eigen.hpp"
#include "multisel/posterior/detail/model/scale_prior.hpp"
#include "multisel/posterior/detail/model/space.hpp"

namespace multisel::detail {

/// Sigma is inverse Wishart, with the scale matrix diag(scales) and `strength` + q - 1 degrees of freedom. So the prior
/// of each variance is worth `strength` samples, and the more of them, the closer Sigma is held to a diagonal.
struct NoisePrior {
    double strength = 1;
    Vector scales;  ///< For each target, in the units of the prepared problem.
};

/// The targets that the likelihood counts. It has no place for one that is constant, or a combination of the others:
/// that would have no noise of its own. With as many targets as samples some are combinations whatever their noise, and
/// all count; unless their rank is under half of that, which a few repeated rows do not explain.
inline Indices informative_targets(const SubsetSpace& space, Runtime& run) {
    const double room = std::min(space.samples, as_double(space.problem.rows.count - 1));
    const bool crowded = as_double(space.problem.live_targets()) >= room;
    constexpr double least_share = 1e-6;  // Rounding in a Moments leaves 2e-7 of an exact combination.
    Indices all = nonzero_rows(space.problem.y.norm);
    // Mostly they are clearly independent, which their cross-products show many times faster.
    const Index enough = crowded ? std::min(length(all), static_cast<Index>(std::ceil(room / 2))) : length(all);
    if (Triangle().factor(gram(Columns(space.y(), all).slice(0, enough), run), least_share, run)) return all;
    Basis basis(space.y().rows());
    const auto all_count = [&] { return crowded && 2 * as_double(basis.size()) >= room; };
    Indices independent;
    for (const Index t : all) {
        run.poll();
        if (!all_count() && basis.append(space.y().col(t), least_share * space.problem.y.norm[t], run))
            independent.push_back(t);
    }
    return all_count() ? all : independent;
}

inline constexpr Index most_targets_for_prior = 256;

/// The prior of greatest marginal likelihood, given the residuals of some draws. Its scales are a multiple of their
/// sums of squares. Each matrix has a `padded` height, and rows for the ridge's penalty.
inline NoisePrior fitted_noise_prior(const std::vector<Matrix>& residuals, const Indices& all, double samples,
                                     double most_strength, Runtime& run) {
    // Of a target's sum of squares. Under it, the rounding of the cross-products would pass for noise.
    constexpr double least_noise = 1e-10;
    // Some targets have an inverse Wishart prior of the same strength and scales as all. So a few hundred determine it.
    const Index q = std::min(length(all), most_targets_for_prior);
    Indices targets(q);
    for (Index k = 0; k < q; ++k) targets[k] = all[k * length(all) / q];
    Vector squares = Vector::Zero(residuals[0].cols());
    for (const Matrix& each : residuals) squares += column_squares(each) / as_double(residuals.size());
    squares = squares.cwiseMax(least_noise);
    std::vector<Vector> spectra(residuals.size());
    run.parallel_for(length(residuals), product(residuals[0].size(), q), [&](Index k) {
        Matrix scaled = scale_cols(take_cols(residuals[k], targets), take(squares, targets).cwiseSqrt().cwiseInverse());
        if (q > scaled.rows()) {
            Matrix turned = Matrix::Zero(padded(q), scaled.rows());
            turned.topRows(q) = scaled.transpose();
            scaled = std::move(turned);
        }
        spectra[k] = symmetric_eigenvalues(gram(scaled, run), run).cwiseMax(0.0);
    });
    // The strength doubles, and for each the share steps by a fifth over five decades.
    constexpr double finer = 1.2;
    constexpr int steps = 64;
    double best = -infinity;
    NoisePrior out;
    double best_share = 1;
    for (int doublings = 0; std::ldexp(1.0, doublings) <= most_strength; ++doublings) {
        const double strength = std::ldexp(1.0, doublings);
        const double nu = strength + as_double(q - 1);
        double gammas = 0;
        for (Index t = 0; t < q; ++t)
            gammas += log_gamma((strength + samples + as_double(t)) / 2) - log_gamma((strength + as_double(t)) / 2);
        double share = 1e-4 * nu / samples;
        for (int step = 0; step < steps; ++step, share *= finer) {
            double logs = 0;
            for (const Vector& spectrum : spectra) {
                for (const double value : spectrum) logs += std::log1p(value / share) / as_double(spectra.size());
            }
            const double score = gammas - as_double(q) * samples / 2 * std::log(share) - (nu + samples) / 2 * logs;
            if (score <= best) continue;
            best = score;
            best_share = share;
            out.strength = strength;
        }
    }
    out.scales = mapped(squares, [&](double own) { return std::max(best_share * own, least_noise / 100); });
    return out;
}

/// The least scales of the prior, for the targets that linearly dependent columns fit exactly; otherwise zeros.
///
/// All that such a fit leaves is the ridge's penalty. Every further column of a noise-free mixture lowers that, by
/// spreading the coefficients, so the subsets would grow without end. Beside this floor the penalty does not count.
inline Vector floors_for_exact_fit(const SubsetSpace& space, const Indices& columns, const Matrix& w,
                                   const Matrix& residual, Runtime& run) {
    const Vector penalties = least_scale * column_squares(w);
    Vector out = vector_of(penalties.size(), [&](Index t) {
        return residual.col(t).squaredNorm() < penalties[t] ? space.samples * penalties[t] : 0.0;
    });
    Basis basis(space.height());
    for (Index k = 0; k < length(columns) && !out.isZero(0); ++k) {
        if (!basis.append(space.problem.x.column(columns[k]), std::sqrt(least_scale) / 10, run)) return out;
    }
    return Vector::Zero(out.size());
}

}  // namespace multisel::detail
