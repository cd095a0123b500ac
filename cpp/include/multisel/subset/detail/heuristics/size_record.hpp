// What the local search knows of one size for one target set.
#pragma once

#include <algorithm>

#include "multisel/subset/detail/heuristics/iterated_descent.hpp"

namespace multisel::detail {

/// Its optima hold the instance's terms, sorted and without the forced ones.
struct SizeRecord {
    Index target_set = 0;
    Index size = 0;  ///< Of the terms that are not forced.
    LocalOptimum best;
    double score = infinity;         ///< The criterion of `best`, where sizes compete.
    std::vector<LocalOptimum> ends;  ///< Of the independent starts.
    double work = 0;
    Indices shortlist;
    bool stale = true;  ///< The shortlist was drawn up for another subset.
    bool proven = false;

    /// The starts that ended at a subset, or at one of the same value.
    Index hits(const LocalOptimum& subset) const {
        return std::count_if(ends.begin(), ends.end(), [&](const LocalOptimum& end) {
            const bool tied = !clearly_under(subset.value, end.value) && !clearly_under(end.value, subset.value);
            return end.value < infinity && (tied || end.chosen == subset.chosen);
        });
    }

    /// Whether more starts are unlikely to find a better subset. `effort` scales what it takes.
    bool agreed(double effort) const {
        // A lead of six over all the misses leaves a subset that one start in ten reaches a small chance of hiding.
        // Starts that take microseconds are held to more, and noise, on which they never agree, is given up.
        constexpr double lead = 6;
        constexpr double cheap_lead = 32;
        constexpr double cheap_work = 5e7;
        constexpr double most_starts = 200;
        const auto starts = static_cast<double>(ends.size());
        const double ahead = 2 * static_cast<double>(hits(best)) - starts;
        return ahead >= effort * (work < effort * cheap_work ? cheap_lead : lead) || starts >= effort * most_starts;
    }
};

}  // namespace multisel::detail
