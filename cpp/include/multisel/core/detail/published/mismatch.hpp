// How far z-scores are from what a matrix of correlations allows, and which of them contradict their neighbours.
//
// A target's scores are R b plus noise, where b has a few effects. The noise has the covariance
// inflation * ((1 - s) R + s I). The *mismatch* s covers rounding, and what a reference panel lacks (Zou, Carbonetto,
// Wang and Stephens 2022). The *inflation* covers the panel's sampling error in R b, which grows with the effects, and
// has the shape of R itself. In the eigenvectors of R that covariance is diagonal.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/detail/linalg/eigensystem.hpp"

namespace multisel::detail {

class MismatchFit {
public:
    double mismatch = 0;
    Vector inflation;      ///< For each target. It can be under 1.
    Vector variances;      ///< Of the noise along each eigenvector, without the inflation.
    Matrix rotated;        ///< The scores along them, with the suspects' mended,
    Matrix residuals;      ///< and what a few effects leave of those.
    Indices suspects;      ///< In the order in which they were found.
    bool overrun = false;  ///< Whether there are too many suspects for them to be slips.

    /// `scores` has a `padded` height, and a column for each target.
    MismatchFit(const Eigensystem& system, Matrix scores, Runtime& run)
        : system_(system), run_(run), scores_(std::move(scores)), effects_(scores_.cols()) {
        const Index p = system.size();
        const Index most_effects = std::min<Index>(p / 4 + 1, 40);
        squares_ = system.vectors.cwiseAbs2();
        rotated = residuals = Matrix::Zero(padded(p), scores_.cols());
        rotated.topRows(p) = residuals.topRows(p) = cross(system.vectors, scores_, run);
        for (bool changed = true; changed;) {
            for (int pass = 0; pass < 2; ++pass) {
                fit_noise();
                fit_effects();
            }
            const Matrix pulls = scale_rows(residuals.topRows(p), variances.cwiseInverse());
            // What each feature would explain as an effect, and as an error in its own score.
            const Matrix as_effect = gains(combine(system.vectors, scale_rows(pulls, system.values), run),
                                           entry_products(system.values, system.values).cwiseQuotient(variances));
            const Matrix errors = combine(system.vectors, pulls, run);
            changed = mend_a_suspect(errors, as_effect);
            for (Index t = 0, best = 0; t < scores_.cols() && !mended_; ++t) {
                if (as_effect.col(t).maxCoeff(&best) < clear() || length(effects_[t]) == most_effects) continue;
                effects_[t].push_back(best);
                changed = true;
            }
        }
    }

    /// The log likelihood, less the price of the effects and of the suspects.
    double merit() const {
        Index count = length(changed_);
        for (const Indices& each : effects_) count += length(each);
        return log_likelihood_ - as_double(count) * clear() / 2;
    }

    /// For each target, the inflation along the leading eigenvectors alone, on which the detection of a signal rests.
    /// It is mostly less than that along all of them, since a panel understates its small eigenvalues.
    Vector leading_inflation() const {
        const Vector weights = leading_shares().cwiseAbs2();
        const Matrix squares = mapped<Matrix>(residuals.topRows(system_.size()), square);
        return times(transposed(squares), weights.cwiseQuotient(variances)) / weights.sum();
    }

    /// Multiplies the `variances` along those eigenvectors.
    void scale_leading_variances(double factor) {
        variances =
            entry_products(variances, mapped(leading_shares(), [&](double share) { return 1 - (1 - factor) * share; }));
        fit_effects();
    }

private:
    Vector leading_shares() const {
        return mapped(system_.values, [](double value) { return value / (value + 0.3); });
    }

    /// A squared score that noise gives one of the features in about one study of fifty.
    double clear() const { return 2 * std::log(as_double(system_.size())) + 4; }

    Vector noise_factors() const { return inflation.cwiseMax(1.0); }

    /// `weights` give each feature's squared length, from the squares of its entries in the eigenvectors.
    Matrix gains(const Matrix& products, const Vector& weights) const {
        const Vector lengths =
            mapped<Vector>(combine(squares_, weights, run_), [](double each) { return std::max(each, 1e-12); });
        return as_evidence(scale_rows(products.cwiseAbs2(), lengths.cwiseInverse()));
    }

    /// From falls in each target's weighted sum of squares to twice the log likelihood ratios. The inflation is fitted
    /// anew for each: among few features, one strong effect would otherwise pass for it.
    Matrix as_evidence(Matrix falls) const {
        const double p = as_double(system_.size());
        const auto deviance = [p](double mean) { return p * (mean > 1 ? 1 + std::log(mean) : mean); };
        for (Index t = 0; t < falls.cols(); ++t) {
            const double before = deviance(inflation[t]);
            for (double& each : falls.col(t)) each = before - deviance(inflation[t] - each / p);
        }
        return falls;
    }

    /// The mismatch of greatest likelihood, or the least that is about as likely: without linkage, any would do.
    void fit_noise() {
        constexpr Index steps = 49;  // From 1e-6 to 1.
        constexpr double about_as_likely = 1;
        const Index p = system_.size();
        const Matrix squares = residuals.cwiseAbs2();
        const auto take_step = [&](Index step) {
            mismatch = std::pow(10.0, as_double(step + 1 - steps) / 8);
            variances = mapped(system_.values, [&](double value) { return (1 - mismatch) * value + mismatch; });
            Vector inverse = Vector::Zero(padded(p));
            inverse.head(p) = variances.cwiseInverse();
            inflation = cross(squares, inverse, run_) / as_double(p);
            const Vector used = noise_factors();
            const double of_variances = sum_over(p, [&](Index k) { return std::log(variances[k]); });
            const double of_noise =
                sum_over(used.size(), [&](Index t) { return std::log(used[t]) + inflation[t] / used[t]; });
            return -(as_double(used.size()) * of_variances + as_double(p) * of_noise) / 2;
        };
        Vector likelihoods(steps);
        for (Index step = 0; step < steps; ++step) likelihoods[step] = take_step(step);
        Index step = 0;
        while (likelihoods[step] < likelihoods.maxCoeff() - about_as_likely) ++step;
        log_likelihood_ = take_step(step);
    }

    /// By generalized least squares.
    void fit_effects() {
        const Index p = system_.size();
        const Vector roots = variances.cwiseSqrt();
        for (Index t = 0; t < rotated.cols(); ++t) {
            Basis basis(padded(p));
            Matrix column = Matrix::Zero(padded(p), 1);
            for (const Index j : effects_[t]) {
                for (Index k = 0; k < p; ++k) column(k, 0) = system_.vectors(j, k) * system_.values[k] / roots[k];
                basis.append(column, 1e-6, run_);
            }
            for (Index k = 0; k < p; ++k) column(k, 0) = rotated(k, t) / roots[k];
            basis.project_out(column, run_);
            for (Index k = 0; k < p; ++k) residuals(k, t) = column(k, 0) * roots[k];
        }
    }

    /// If an error in one score explains more than any effect does, that score gets the opposite sign where that fits,
    /// and otherwise what the others predict.
    bool mend_a_suspect(const Matrix& errors, const Matrix& as_effect) {
        // As z-scores. A smaller contradiction cannot mislead, however sure it is.
        constexpr double least_flip = 2;
        constexpr double least_error = 4;
        const Index p = system_.size();
        const double q = as_double(scores_.cols());
        const Vector precisions = mapped<Vector>(combine(squares_, variances.cwiseInverse(), run_),
                                                 [](double each) { return std::max(each, 1e-12); });
        const Matrix steps = scale_rows(errors, precisions.cwiseInverse());
        const Vector sizes = row_squares(steps);
        const Vector if_flipped = row_squares(steps - 2 * scores_);
        const Vector own_effects = row_sums(as_effect);
        Vector gain = row_sums(as_evidence(scale_rows(steps.cwiseAbs2(), precisions)));
        const auto flips = [&](Index j) { return 9 * if_flipped[j] < sizes[j]; };
        for (Index j = 0; j < gain.size(); ++j) {
            const bool counts = j < p && gain[j] > own_effects[j] + 2 * q + clear() &&
                                sizes[j] > square(flips(j) ? least_flip : least_error) && !contains(changed_, j);
            if (!counts) gain[j] = 0;
        }
        Index best = 0;
        mended_ = !overrun && gain.maxCoeff(&best) > as_effect.maxCoeff();
        if (!mended_) return false;
        // Of two features that differ from each other alone, either may be the wrong one.
        for (Index j = 0; j < p; ++j) {
            if (gain[j] > 0.9 * gain[best] && !contains(suspects, j)) suspects.push_back(j);
        }
        const bool flipped = flips(best);
        const Matrix change = matrix_of(
            1, scores_.cols(), [&](Index, Index t) { return flipped ? -2 * scores_(best, t) : -steps(best, t); });
        const Matrix along = times(system_.vectors.row(best).transpose(), change);
        scores_.row(best) += change;
        rotated.topRows(p) += along;
        residuals.topRows(p) += along;
        changed_.push_back(best);
        overrun = length(changed_) >= 10 + p / 20;
        return true;
    }

    const Eigensystem& system_;
    Runtime& run_;
    Matrix scores_;
    Matrix squares_;                ///< Of the eigenvectors' entries.
    std::vector<Indices> effects_;  ///< For each target.
    Indices changed_;
    bool mended_ = false;
    double log_likelihood_ = 0;
};

}  // namespace multisel::detail
