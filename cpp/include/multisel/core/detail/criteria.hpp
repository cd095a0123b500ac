// Information criteria: one rule for paths, subsets and the pruning of best_model.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>

#include "multisel/core/detail/prepare/problem.hpp"

namespace multisel::detail {

/// log(k!) for a real k >= 0, by Stirling's series. std::lgamma writes a global, so threads cannot share it.
inline double log_factorial(double k) {
    double x = k + 1;
    double shift = 1;
    while (x < 16) shift *= x++;
    const double w = 1 / (x * x);
    const double series = (1.0 / 12 - w * (1.0 / 360 - w * (1.0 / 1260 - w * (1.0 / 1680 - w / 1188)))) / x;
    return (x - 0.5) * std::log(x) - x + 0.91893853320467274 + series - std::log(shift);
}

/// For a positive x.
inline double log_gamma(double x) { return log_factorial(x) - std::log(x); }

inline double log_choose(double n, double k) { return log_factorial(n) - log_factorial(k) - log_factorial(n - k); }

/// What a criterion needs to know of the data. Sums of squares are those of the prepared problem.
struct FitSummary {
    double n = 0;
    double features = 0;
    double targets = 0;           ///< Those that are not constant.
    double cells = 0;             ///< Observed values of those targets, less one for each covariate and target.
    double intercepts = 0;        ///< One for each of those targets, or none.
    double total = 0;             ///< The summed RSS of the empty model.
    double noise = not_a_number;  ///< The variance estimate behind Cp.
    double unit = 1;              ///< See Side::unit.
    double supports = 1;          ///< How many sets of features were chosen: one for all the targets, or one for each.
    double covariates = 0;

    FitSummary() = default;

    explicit FitSummary(const Problem& problem)
        : n(problem.n()),
          features(static_cast<double>(problem.candidates())),
          targets(static_cast<double>(problem.live_targets())),
          cells(problem.cells()),
          intercepts(problem.intercept ? targets : 0),
          total(problem.total()),
          unit(problem.y.unit),
          covariates(as_double(problem.covariates)) {}

    /// The samples that a likelihood counts. Adjusting for a covariate uses one up, as in REML.
    double evidence() const { return n - covariates; }

    /// Makes this the summary of one target, whose empty model has the RSS `own_total`.
    void restrict_to_one(double own_total) {
        targets = own_total > 0 ? 1 : 0;
        cells = evidence() * targets;
        intercepts = std::min(intercepts, targets);
        total = own_total;
        supports = 1;
    }

    /// An exact fit's RSS is rounding. Under this floor all fits are equal, so the smallest wins.
    double floor() const { return 1e-18 * total; }

    double residual_df(double coefs) const { return cells - intercepts - coefs; }

    /// Estimates the noise from the largest fit at hand.
    void estimate_noise(double rss, double coefs) {
        if (residual_df(coefs) > 1e-6 * cells) noise = std::max(rss, floor()) / residual_df(coefs);
    }
};

/// A criterion as a function of the summed RSS and the number of coefficients. Lower is better.
class Criterion {
public:
    Criterion(const std::string& name, const FitSummary& fit)
        : kind_(choose<Kind>("criterion", lower_case(name),
                             {{"aic", Kind::aic},
                              {"aicc", Kind::aicc},
                              {"bic", Kind::bic},
                              {"ebic", Kind::ebic},
                              {"ric", Kind::ric},
                              {"cp", Kind::cp},
                              {"adjr2", Kind::adjr2}})),
          fit_(fit) {
        if (fit.total == 0) return;
        require_samples("criterion", fit.evidence());
        require(kind_ != Kind::cp || !std::isnan(fit.noise),
                "criterion 'cp' needs a noise estimate from the largest fit, which has no residual degrees of freedom "
                "or has too many features to compute; use 'ebic', 'ric' or cross-validation");
    }

    /// Refuses an unknown name, before any work is done.
    static std::string checked_name(const std::string& name) {
        static_cast<void>(Criterion(name, FitSummary()));
        return lower_case(name);
    }

    double operator()(double rss, double coefs) const {
        if (fit_.total == 0) return coefs;
        if (coefs > 0 && !(fit_.residual_df(coefs) > 0)) return infinity;
        const double s = std::max(rss, fit_.floor());
        if (kind_ == Kind::cp) return s / fit_.noise + penalty(coefs);
        if (kind_ == Kind::adjr2) return s / fit_.residual_df(coefs) * fit_.residual_df(0) / fit_.total - 1;
        return fit_.cells * (std::log(s) + log_units()) + penalty(coefs);
    }

    /// The largest RSS at which a model of `coefs` coefficients reaches `score`; negative if none does.
    double rss_for(double score, double coefs) const {
        if (score == infinity) return infinity;
        if ((*this)(0, coefs) > score) return -1;
        if (fit_.total == 0) return 0;
        if (kind_ == Kind::cp) return (score - penalty(coefs)) * fit_.noise;
        if (kind_ == Kind::adjr2) return (score + 1) * fit_.total * fit_.residual_df(coefs) / fit_.residual_df(0);
        return std::exp((score - penalty(coefs)) / fit_.cells - log_units());
    }

    /// The criterion in its usual sign: adjusted R-squared is the one to maximise.
    double reported(double score) const { return kind_ == Kind::adjr2 ? -score : score; }

    /// The position of the best model. Ties go to the fewest coefficients.
    Index best(const Vector& rss, const Vector& coefs) const {
        Index winner = 0;
        const auto rank = [&](Index k) { return std::pair{(*this)(rss[k], coefs[k]), coefs[k]}; };
        for (Index k = 1; k < rss.size(); ++k) {
            if (rank(k) < rank(winner)) winner = k;
        }
        return winner;
    }

private:
    enum class Kind : char { aic, aicc, bic, ebic, ric, cp, adjr2 };

    static std::string lower_case(std::string name) {
        for (char& letter : name)
            letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
        return name;
    }

    /// Turns log(prepared RSS) into log(S / cells).
    double log_units() const { return std::log(fit_.n / fit_.cells) + 2 * std::log(fit_.unit); }

    double penalty(double k) const {
        switch (kind_) {
            case Kind::aicc:
                if (k == 0) return 0;
                return fit_.cells - k - 1 > 0 ? 2 * k * fit_.cells / (fit_.cells - k - 1) : infinity;
            case Kind::bic: return k * std::log(fit_.evidence());
            case Kind::ebic:
                return k * std::log(fit_.evidence()) +
                       2 * fit_.supports * log_choose(fit_.features, std::min(k / fit_.targets, fit_.features));
            case Kind::ric: return 2 * k * std::log(fit_.features);
            case Kind::cp: return 2 * (k + fit_.intercepts) - fit_.cells;
            default: return 2 * k;
        }
    }

    Kind kind_;
    FitSummary fit_;
};

/// The position of the smallest model whose R^2 is within `within` of the best one's.
inline Index smallest_within(double within, const FitSummary& fit, const Vector& rss, const Vector& coefs) {
    require(within >= 0, "within must not be negative or NaN; found ", within);
    Index best = 0;
    const double bar = std::max(rss.minCoeff(&best), fit.floor()) + std::min(within, 1.0) * fit.total;
    for (Index k = 0; k < rss.size(); ++k) {
        if (rss[k] <= bar && std::pair{coefs[k], rss[k]} < std::pair{coefs[best], rss[best]}) best = k;
    }
    return best;
}

}  // namespace multisel::detail
