// The branch-and-bound engine: it forms the root of a task's tree, or branches until the task can have one.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "multisel/subset/detail/tree/tree.hpp"

namespace multisel::detail {

class TreeEngine {
public:
    TreeEngine(WorkerState& state, Tree::LeafSolver finish) : state_(state), tree_(state, std::move(finish)) {}

    /// For a task of one target set.
    void work(Task task) {
        Runtime& run = state_.run();
        state_.start(task);
        state_.charge(tree_setup_cost(state_.plan().shape, state_.instance().columns(task.free)));
        ++state_.work.tree;
        std::optional<Residualized> own = residualize(state_.instance(), task, state_.instance().grouped, run);
        if (!own || own->size() == 0) return;
        own->append_ridge_rows();
        Basis basis(own->x.rows());
        Index weakest = -1;
        double least_pivot = 1;
        for (Index j = 0; j < own->size(); ++j) {
            run.poll();
            if (own->x.col(j).isZero(0)) continue;
            const bool added = basis.append(own->x.col(j), 1e-14, run);
            const double pivot = added ? basis.triangle()(basis.size() - 1, basis.size() - 1) : 0.0;
            if (pivot <= least_pivot) weakest = own->term[j];
            least_pivot = std::min(least_pivot, pivot);
        }
        if (least_pivot <= least_tree_pivot) return branch_on_dependent(task, *own, basis, weakest);
        own->form_products(true, run);
        tree_.search(*own, basis);
    }

private:
    /// A tree's errors grow with the inverse of its least pivot. At this one, half the digits are left.
    static constexpr double least_tree_pivot = 1e-8;

    /// The bounds need independent columns. Branching on the members of a dependency, one after another, leaves tasks
    /// that are free of it.
    void branch_on_dependent(Task& task, Residualized& own, const Basis& basis, Index weakest) {
        const Instance& instance = state_.instance();
        const Plan& plan = state_.plan();
        if (enumeration_cost(plan.shape, shape_of(instance, task)) < plan.tuning.piece_cost) {
            task.tried = Tried::all_bounds;
            return state_.hand_back(std::move(task));
        }
        basis.project_out(own.y, state_.run());
        state_.set_slack(own.slack(own.growth / least_tree_pivot));
        const Index q = own.y.cols();
        const double full =
            state_.proven(0, own.y.squaredNorm() + instance.leftover.segment(task.target_set * q, q).sum());
        for (double& bound : task.bounds) bound = std::max(bound, full);
        task.free = terms_of(own.term.data(), own.size());
        state_.hand_back(task.branch(position_in(task.free, weakest)));
        state_.hand_back(std::move(task));
    }

    WorkerState& state_;
    Tree tree_;
};

}  // namespace multisel::detail
