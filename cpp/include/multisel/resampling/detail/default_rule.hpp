// Which of the cross-validated candidates the default fit takes.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/resampling/cross_validation_types.hpp"

namespace multisel::detail {

/// The candidates of one target set: all the targets, or one that has its own subsets.
struct HeldOutErrors {
    Vector errors;
    Vector standard_errors;
    Indices sizes;
    Index least = 0;  ///< The place of the least error.
    FitSummary fit;   ///< These give a criterion's scores.
    Vector rss;
    Vector coefs;

    HeldOutErrors(const CrossValidation& found, const Path& path)
        : errors(found.mean),
          standard_errors(found.standard_errors),
          sizes(found.n_features),
          least(found.best_index),
          fit(path.detail_state.fit),
          rss(take(path.detail_state.scaled_rss, found.points)),
          coefs(take(path.detail_state.coefs, found.points)) {}

    HeldOutErrors(const CrossValidation& found, const Subsets& subsets, Index target_set)
        : errors(found.mean),
          standard_errors(found.standard_errors),
          sizes(found.n_features),
          least(found.best_index),
          fit(subsets.detail_state.target_sets[target_set]),
          rss(errors.size()),
          coefs(errors.size()) {
        const bool own = subsets.detail_state.target_sets.size() > 1;
        for (Index k = 0; k < errors.size(); ++k) {
            const SizeResult& result = subsets.detail_state.results[found.points[k]];
            rss[k] = result.scaled_rss[target_set];
            coefs[k] = result.coefs[target_set];
            if (!own) continue;
            errors[k] = found.target_errors(k, target_set);
            standard_errors[k] = found.target_standard_errors(k, target_set);
            sizes[k] = result.size;
        }
        if (!own) return;
        // Of several exact fits, the smallest wins.
        const double bar = errors.minCoeff() + 1e-18 * errors[0];
        for (least = 0; least + 1 < errors.size() && !(errors[least] <= bar);) ++least;
    }

    /// The place of the least geometric mean of an error and its two neighbours.
    Index least_smoothed() const {
        const Index last = errors.size() - 1;
        const auto log_error = [&](Index k) {
            return std::log(std::max(errors[std::clamp<Index>(k, 0, last)], 1e-300));
        };
        const auto smoothed = [&](Index k) { return log_error(k - 1) + log_error(k) + log_error(k + 1); };
        Index best = 0;
        for (Index k = 1; k <= last; ++k) best = smoothed(k) < smoothed(best) ? k : best;
        return best;
    }

    /// EBIC's choice among those of at most this size.
    Index by_ebic(Index most) const {
        const Criterion ebic("ebic", fit);
        Index best = -1;
        for (Index k = 0; k < errors.size(); ++k) {
            if (sizes[k] <= most && (best < 0 || ebic(rss[k], coefs[k]) < ebic(rss[best], coefs[best]))) best = k;
        }
        return best;
    }
};

/// The candidate of least error, or EBIC's if that is no larger and within one standard error.
///
/// The least held-out error often takes in some noise, which a criterion is good at leaving out. But on a path that
/// shrinks, the criterion is too strict unless the rows far outnumber the features. Best subsets change much from size
/// to size, so their errors are smoothed; but not under a budget, where one more feature can mean a truly worse subset.
inline Index default_candidate(const HeldOutErrors& all, const Method& method, Index rows, Index features) {
    const bool smoothed = method.kind == Method::Kind::sizes && method.subset_options.budget.size() == 0;
    const Index best = smoothed && all.errors.size() > 2 ? all.least_smoothed() : all.least;
    // Weights that add up to few samples would make the criterion choose nothing.
    if (all.fit.n < as_double(rows) / 2 || !std::isfinite(all.errors[best])) return best;
    const Index own = all.by_ebic(std::max(all.sizes[best], all.sizes[all.least]));
    const bool trusted = method.counted || rows >= 2 * features || all.sizes[own] == 0;
    return trusted && all.errors[own] <= all.errors[all.least] + all.standard_errors[all.least] ? own : best;
}

}  // namespace multisel::detail
