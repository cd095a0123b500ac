// When the relaxation should give a task back. Its time cannot be predicted, so it is always tried first, and these
// rules end it once another engine looks the better choice.
#pragma once

#include <algorithm>
#include <optional>

#include "multisel/subset/detail/policy/route.hpp"

namespace multisel::detail {

/// Whether to try all of a task's subsets would cost less than one more relaxation.
inline bool too_small_to_relax(const Plan& plan, const TaskShape& task) {
    constexpr double cost_per_cell = 12;  // With one term to add, enumeration copies each column once.
    const double cost = task.most_added == 1 ? cost_per_cell * product(plan.shape.rows, task.free_columns)
                                             : enumeration_cost_from_rows(plan.shape, task);
    return cost <= plan.tuning.least_relaxed_cost / (plan.prefers_bounds ? 100 : 1);
}

/// Whether the relaxation rests on the ridge more than on the least eigenvalue.
inline bool mostly_ridge(const SearchData& data) { return data.plan.shape.ridge > data.measured.least_eigenvalue; }

/// Whether to give up at once when the first bound is weak and has screened nothing out. That needs the Gram matrix.
inline bool gives_up_when_weak(const SearchData& data) { return data.measured.gram && mostly_ridge(data); }

/// Where a tree can take the task, its bounds are the stronger ones, but its root is costly. This is what the
/// relaxation may spend first on making the task smaller. Empty if there is no such tree, and the relaxation has to
/// branch.
inline std::optional<double> allowance_before_tree(const SearchData& data, const TaskShape& task) {
    const Plan& plan = data.plan;
    if (!tree_applies(plan, task) || (mostly_ridge(data) && task.free_columns > plan.tuning.most_tree_columns))
        return std::nullopt;
    return plan.tuning.probing_share *
           std::min(tree_setup_cost(plan.shape, task.free_columns), enumeration_cost(plan.shape, task));
}

/// Whether the relaxation has `spent` about as much on a size as trying all of this task's subsets would cost, and
/// there is time and room for that. Pairs are split evenly among the threads and need little memory, so they go sooner.
inline bool has_outspent_enumeration(const Plan& plan, const TaskShape& task, double spent, double cost_left,
                                     int threads) {
    const double cost = enumeration_cost_from_rows(plan.shape, task);
    if (cost > cost_left) return false;
    if (task.most_added == 2) return plan.tuning.probing_share * cost <= spent;
    return cost <= spent && 32 * product(task.free_columns, task.free_columns, threads) <= plan.memory;
}

}  // namespace multisel::detail
