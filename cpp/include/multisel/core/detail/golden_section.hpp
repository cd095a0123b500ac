// The maximum of a smooth function of one number.
#pragma once

#include <algorithm>
#include <utility>

#include "multisel/core/detail/function_ref.hpp"
#include "multisel/core/types.hpp"

namespace multisel::detail {

/// Returns the best point from `low` to `high`, to within `precision`, and its value. It tries the middles of some
/// equal `cells`, and then golden sections around the best of those. A point must be better by over `tie` to be
/// preferred.
inline std::pair<double, double> highest_point(const FunctionRef<double(double)>& function, double low, double high,
                                               int cells, double precision, double tie = 0) {
    constexpr double golden = 0.381966;
    const double cell = (high - low) / cells;
    double best = low;
    double highest = -infinity;
    const auto improves = [&](double at) {
        const double value = function(at);
        if (!(value > highest + tie)) return false;
        best = at;
        highest = value;
        return true;
    };
    for (int k = 0; k < cells; ++k) improves(low + (k + 0.5) * cell);
    low = std::max(low, best - cell);
    high = std::min(high, best + cell);
    while (high - low > precision) {
        const double before = best;
        const bool upwards = high - best > best - low;
        const double at = best + golden * ((upwards ? high : low) - best);
        if (improves(at)) {
            (upwards ? low : high) = before;
        } else {
            (upwards ? high : low) = at;
        }
    }
    return {best, highest};
}

}  // namespace multisel::detail
