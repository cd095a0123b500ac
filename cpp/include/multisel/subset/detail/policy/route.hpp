// The router: which engine takes a task, and what that will cost. Whatever needs either asks here.
#pragma once

#include <algorithm>

#include "multisel/subset/detail/problem/search_data.hpp"

namespace multisel::detail {

enum class Engine : char { enumeration, tree, relaxation };

struct Route {
    Engine engine;
    /// Close for enumeration, and a rough guess for the tree. The relaxation's time cannot be predicted, so it has the
    /// least that it ever takes.
    double cost;
    double setup;  ///< The part of the cost that is spent before anything is settled.
};

/// Whether the tree's bounds hold anything. With more columns than samples and no ridge, everything fits exactly.
inline bool tree_applies(const Plan& plan, const TaskShape& task) {
    return task.fixed_width + task.free_width <= plan.shape.rank ||
           (plan.shape.ridge >= plan.tuning.least_tree_ridge && task.free_width <= plan.tuning.most_tree_columns);
}

/// Whether a task is small enough to form its own Gram matrix, or has only pairs, which can be enumerated in pieces.
inline bool needs_no_full_gram(const Plan& plan, const TaskShape& task) {
    return task.most_added <= 2 || task.free_columns <= plan.tuning.small_gram;
}

/// Whether the relaxation would be worth a try, given a ridge or a positive least eigenvalue for it to rest on.
inline bool worth_relaxing(const Plan& plan, const TaskShape& task) {
    const Tuning& tuning = plan.tuning;
    if (!plan.bounds || task.tried != Tried::nothing || task.most_added < 1) return false;
    if (task.free_columns <= tuning.least_relaxed_columns) return false;
    if (plan.shape.ridge == 0 && task.free_columns < tuning.columns_per_added_term * task.most_added) return false;
    if (plan.prefers_bounds || task.free_columns > tuning.small_gram) return true;
    // The Gram matrix of all the free terms is at hand. A part of them would have to form its own.
    const bool at_hand = task.all_free || task.most_added == 1;
    return (at_hand ? enumeration_cost : enumeration_cost_from_rows)(plan.shape, task) > tuning.least_relaxed_cost;
}

inline Route route(const Plan& plan, const Measured& measured, const TaskShape& task) {
    const Shape& shape = plan.shape;
    if (shape.ridge + measured.least_eigenvalue > 0 && worth_relaxing(plan, task))
        return {Engine::relaxation, plan.tuning.least_relaxed_cost, 0};
    const double enumeration = enumeration_cost(shape, task);
    if (plan.bounds && task.tried != Tried::all_bounds && task.most_added > 2 && tree_applies(plan, task)) {
        const double setup = tree_setup_cost(shape, task.free_columns);
        if (plan.prefers_bounds || enumeration >= setup)
            return {Engine::tree, tree_cost(shape, measured, task.count()), setup};
    }
    const double setup = measured.gram || task.most_added <= 1 ? 0.0 : gram_cost(shape, task.free_columns);
    return {Engine::enumeration, enumeration + setup, setup};
}

inline Route route(const SearchData& data, const TaskShape& task) { return route(data.plan, data.measured, task); }

inline Route route(const SearchData& data, const Task& task) { return route(data, shape_of(data.instance, task)); }

/// What the routes of many tasks come to.
struct Forecast {
    double enumeration = 0;  ///< The cost if every task were enumerated. No engine is expected to take longer.
    double tree = infinity;  ///< A guess at the cost with bounds, if some task is routed to any.
    double subsets = 0;
    bool relaxes = false;     ///< Whether some task goes to the relaxation,
    bool bounded = false;     ///< or to either engine with bounds.
    bool lacks_gram = false;  ///< Whether some task needs a Gram matrix that the plan found too costly.

    /// The most that the tasks should cost; infinite if they should not be started.
    double surely() const { return lacks_gram ? infinity : enumeration; }
};

/// For the tasks' sizes up to `most`.
inline Forecast forecast(const SearchData& data, const std::vector<Task>& tasks, Index most = every_size) {
    Forecast out;
    for (const Task& task : tasks) {
        if (task.least > most) continue;
        TaskShape own = shape_of(data.instance, task, most);
        const Engine engine = route(data, own).engine;
        out.subsets += own.count();
        out.relaxes = out.relaxes || engine == Engine::relaxation;
        out.bounded = out.bounded || engine != Engine::enumeration;
        out.lacks_gram = out.lacks_gram || !(data.measured.gram || needs_no_full_gram(data.plan, own));
        own.tried = Tried::all_bounds;
        out.enumeration += route(data, own).cost;
    }
    // A tree's cost grows far more slowly than its number of subsets, so the tasks are estimated together.
    if (out.bounded) out.tree = tree_cost(data.plan.shape, data.measured, out.subsets);
    return out;
}

/// Whether the tasks will take over about a millisecond, and so repay more threads.
inline bool worth_threads(const SearchData& data, const std::vector<Task>& tasks) {
    constexpr double subsets_per_cost = 32;  // What a small tree settles. The router's guess is made for large ones.
    double cost = 0;
    for (const Task& task : tasks) {
        const Route way = route(data, task);
        cost += way.engine == Engine::tree ? task.count() / subsets_per_cost : way.cost;
        if (cost >= data.plan.tuning.least_threaded_cost) return true;
    }
    return false;
}

}  // namespace multisel::detail
