// What can be settled of a task before any engine sees it.
#pragma once

#include <utility>

#include "multisel/subset/detail/policy/route.hpp"
#include "multisel/subset/detail/worker_state.hpp"

namespace multisel::detail {

/// Applies the constraints, cuts off the sizes that the task's own bounds settle, and offers the fixed terms
/// themselves. Returns whether any of the task is left.
inline bool presolve(WorkerState& state, Task& task) {
    const Instance& instance = state.instance();
    if (!task.restrict(task.least, task.most)) return false;
    if (instance.constraints.any()) {
        Task allowed = task;
        if (!apply_constraints(instance, allowed)) return false;
        task.restrict(allowed.least, allowed.most);
        // Enumeration steps over the refused terms. With all of them kept, it can read the root's Gram matrix.
        if (route(state.data(), task).engine != Engine::enumeration) task = std::move(allowed);
    }
    state.start(task);
    const auto settled = [&](Index size) {
        for (Index b = 0; b < state.target_sets(); ++b) {
            if (!state.settled(b, size, task.bound(size), [&] { return task.free; })) return false;
        }
        return true;
    };
    Index least = task.least;
    Index most = task.most;
    if (least == length(task.fixed)) {
        for (Index b = 0; b < state.target_sets(); ++b) state.offer(b, {}, task.bound(least));
        ++least;
    }
    while (most >= least && settled(most)) --most;
    while (least < most && settled(least)) ++least;
    return task.restrict(least, most);
}

}  // namespace multisel::detail
