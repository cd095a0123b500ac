// Cuts the pairs of many terms into tasks of few, so that no matrix of all their cross-products is needed.
#pragma once

#include <vector>

#include "multisel/subset/detail/problem/instance.hpp"

namespace multisel::detail {

/// With no more terms than this, the lines of the cover would hold too few to be worth their set-up.
inline constexpr Index fewest_covered = 338;

/// For a task with two terms to add: tasks that together hold every pair, each with a thirteenth of the free terms in
/// their order.
///
/// The terms are dealt onto the points of a 13 by 13 affine plane, and each line is a task. Two points lie on exactly
/// one line, so only the pairs that share a point are met again, which adds a thirteenth to the work.
inline std::vector<Task> cover_pairs(Task task) {
    constexpr Index order = 13;  // Any prime.
    Indices free;
    free.swap(task.free);
    std::vector<Task> lines(order * (order + 1), task);
    for (Index k = 0; k < length(free); ++k) {
        const Index across = k % order;
        const Index up = k / order % order;
        for (Index slope = 0; slope < order; ++slope)
            lines[slope * order + (up + slope * across) % order].free.push_back(free[k]);
        lines[order * order + across].free.push_back(free[k]);
    }
    return lines;
}

}  // namespace multisel::detail
