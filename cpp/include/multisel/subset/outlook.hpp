// Whether a search plainly cannot finish.
#pragma once

#include <cmath>
#include <iomanip>
#include <string>

#include "multisel/subset/worker.hpp"

namespace multisel::detail {

/// A warning if the open tasks need more than about an hour, and otherwise nothing.
///
/// The cost of enumeration is known at once. A tree's is not, so it is judged only `with_trees`, after the
/// easy parts have had time to settle. Even on nearly orthogonal columns a tree visits about the fourth
/// root of its subsets, and on collinear ones nearly the square root.
inline std::string hopeless(const Instance& instance, const Reduced& root, const std::vector<Task>& tasks,
                            bool with_trees) {
    double closest = 0;
    for (Index j = 1; j < root.g.cols(); ++j) closest = std::max(closest, root.g.col(j).head(j).cwiseAbs().maxCoeff());
    double subsets = 0;
    double tree_subsets = 0;
    double seconds = 0;
    for (const Task& task : tasks) {
        subsets += task.count();
        if (enumerates(instance, task)) {
            seconds += enumeration_cost(instance, task) / 4e9;
        } else {
            tree_subsets += task.count();
        }
    }
    if (with_trees || tree_subsets > 1e100)
        seconds += 1e-6 * std::pow(tree_subsets, 0.25 + 0.25 * std::pow(closest, 4));
    if (seconds < 3600) return "";
    return text("this search has ", subsets >= 1e280 ? "over " : "about ", std::setprecision(2), subsets,
                " subsets left to settle, and cannot be expected to finish. ",
                "Set time_limit to get the best so far with its gap, ask for smaller sizes, or screen the features "
                "first with a path method");
}

}  // namespace multisel::detail
