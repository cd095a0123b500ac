// One thread's engines. It gives each task to the one that the router names.
#pragma once

#include <utility>

#include "multisel/subset/detail/enumeration/enumeration_engine.hpp"
#include "multisel/subset/detail/tree/tree_engine.hpp"
#include "multisel/subset/detail/wide/relaxation_engine.hpp"

namespace multisel::detail {

class Worker {
public:
    Worker(WorkerState& state, RelaxationCosts& relaxation_costs)
        : state_(state),
          enumeration_(state),
          tree_(state, [this](const LeafNode& node) { enumeration_.finish(node); }),
          relaxation_(state, relaxation_costs) {}

    /// Settles the task, or some of it and hands the rest back.
    void work(Task task) {
        if (!presolve(state_, task)) return;
        const Engine engine = route(state_.data(), task).engine;
        if (engine == Engine::enumeration) return enumeration_.work(std::move(task));
        if (task.target_set == Task::every_target_set) {
            // Only enumeration can share its work among the target sets.
            for (task.target_set = state_.instance().target_sets() - 1; task.target_set >= 0; --task.target_set)
                state_.hand_back(task);
            return;
        }
        engine == Engine::tree ? tree_.work(std::move(task)) : relaxation_.work(std::move(task));
    }

private:
    WorkerState& state_;
    EnumerationEngine enumeration_;
    TreeEngine tree_;
    RelaxationEngine relaxation_;
};

}  // namespace multisel::detail
