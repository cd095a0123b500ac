// Tells the end of a long tail from wild values.
#pragma once

#include <algorithm>
#include <vector>

#include "multisel/core/detail/ranges.hpp"
#include "multisel/posterior/detail/data/robust_spread.hpp"

namespace multisel::detail {

/// How far the residuals reach on one `side`, 1 or -1, with no gap between them. All are in robust standard deviations.
inline double end_of_tail(const std::vector<double>& tame, const std::vector<double>& extreme, double side) {
    constexpr double gap = 3;  // A ratio of two neighbouring residuals.
    double reached = 0;
    for (const double each : tame) reached = std::max(reached, side * each);
    std::vector<double> beyond;
    for (const double each : extreme) {
        if (side * each > 0) beyond.push_back(side * each);
    }
    sort(beyond);
    if (reached < limit_of_tame / 2 || beyond.empty() || beyond[beyond.size() / 2] > gap * reached) return 0;
    for (const double each : beyond) {
        if (each <= gap * reached) reached = std::max(reached, each);
    }
    return reached;
}

/// The positions of the `extreme` residuals that only continue the others: several, with no gap before them, and
/// nearly all on one side unless `both_sides` may have a tail.
inline Indices long_tail(const std::vector<double>& tame, const std::vector<double>& extreme, bool both_sides) {
    constexpr Index several = 3;
    constexpr Index for_each_opposite = 5;
    const Index above = std::count_if(extreme.begin(), extreme.end(), [](double each) { return each > 0; });
    const Index below = length(extreme) - above;
    const double high = both_sides || above >= for_each_opposite * below ? end_of_tail(tame, extreme, 1) : 0.0;
    const double low = both_sides || below >= for_each_opposite * above ? -end_of_tail(tame, extreme, -1) : 0.0;
    Indices out;
    for (Index k = 0; k < length(extreme); ++k) {
        if (extreme[k] >= low && extreme[k] <= high) out.push_back(k);
    }
    return length(out) >= several ? out : Indices();
}

}  // namespace multisel::detail
