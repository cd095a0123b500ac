// The engine for thousands of columns: it bounds a task by the perspective relaxation, screens out or fixes the terms
// that the bound decides, and branches on the others until the router prefers another engine.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "multisel/subset/detail/policy/handover.hpp"
#include "multisel/subset/detail/wide/relaxation.hpp"
#include "multisel/subset/detail/wide/relaxation_costs.hpp"
#include "multisel/subset/detail/worker_state.hpp"

namespace multisel::detail {

class RelaxationEngine {
public:
    RelaxationEngine(WorkerState& state, RelaxationCosts& costs)
        : instance_(state.instance()),
          plan_(state.plan()),
          state_(state),
          costs_(costs),
          relaxation_(instance_, state.data().products, state.run()) {}

    /// For a task of one target set.
    void work(Task task) {
        if (task.least < task.most) return separate_sizes(task);
        left_.clear();
        bound_and_branch(std::move(task));
        for (Task& later : left_) state_.hand_back(std::move(later));
    }

private:
    /// Probing is a recursion, and this limits its stack.
    static constexpr int deepest_probe = 32;

    void separate_sizes(const Task& task) {
        for (Index size = task.most; size >= task.least; --size) {
            if (Task one = task; state_.incumbents().wanted(size) && one.restrict(size, size))
                state_.hand_back(std::move(one));
        }
    }

    void bound_and_branch(Task task) {
        const Index free = length(task.free);
        Index branch = 0;
        if (screen(task, branch)) return;
        const TaskShape shape = shape_of(instance_, task);
        if (route(state_.data(), shape).engine != Engine::relaxation) return leave(std::move(task), Tried::nothing);
        const bool at_root = length(task.fixed) == length(instance_.forced);
        if (at_root && weak(task) && length(task.free) == free && gives_up_when_weak(state_.data()))
            return leave(std::move(task), Tried::relaxation);
        if (const std::optional<double> allowance = allowance_before_tree(state_.data(), shape)) {
            const double end = relaxation_.work() + std::min(*allowance, state_.budget_left());
            if (!probe(task, branch, end, 0)) leave(std::move(task), Tried::relaxation);
            return;
        }
        if ((at_root || weak(task)) &&
            has_outspent_enumeration(plan_, shape, costs_.so_far(task), state_.cost_left(), state_.run().threads()))
            return give_up(std::move(task));
        leave(task.branch(branch), Tried::nothing);
        leave(std::move(task), Tried::nothing);
    }

    bool weak(const Task& task) const { return task.bounds[0] < plan_.tuning.weak_bound * state_.cutoff(0, task.most); }

    void leave(Task task, Tried tried) {
        task.tried = tried;
        left_.push_back(std::move(task));
    }

    /// Leaves a task as one on which no bound is worth its cost. That cost counts as spent on its size.
    void give_up(Task task) {
        const TaskShape shape = shape_of(instance_, task);
        if (shape.most_added > 1) costs_.add(task, enumeration_cost_from_rows(plan_.shape, shape));
        leave(std::move(task), Tried::all_bounds);
    }

    /// Fixes one strong term after another, by settling the subsets without it. Returns whether that settles the task.
    bool probe(Task& task, Index branch, double end, int depth) {
        while (relaxation_.work() < end && depth < deepest_probe) {
            const std::size_t before = left_.size();
            Task without = task;
            Task with = without.branch(branch);
            if (!screen(without, branch) && !probe(without, branch, end, depth + 1)) {
                left_.resize(before);  // The task stays whole, and so still holds those parts.
                return false;
            }
            task = std::move(with);
            if (screen(task, branch)) return true;
        }
        return false;
    }

    /// Bounds the task, and takes out the terms that the bound decides. Returns whether this engine is done with it.
    /// If not, `branch` is the place of its strongest free term.
    bool screen(Task& task, Index& branch) {
        for (bool screened = false;; screened = true) {
            if (!task.restrict(task.least, task.most) || !apply_constraints(instance_, task)) return true;
            state_.start(task);
            if (task.to_add() == 0 || task.to_add() == length(task.free)) {
                state_.offer(0, task.to_add() == 0 ? Indices() : task.free, task.bounds[0]);
                return true;
            }
            // To try each last term copies its columns, so a bound that holds anything screens them first.
            if (too_small_to_relax(plan_, shape_of(instance_, task)) ||
                (task.to_add() == 1 && (screened || weak(task)))) {
                give_up(task);
                return true;
            }
            const DualBound proof = relax(task);
            task.bounds[0] = std::max(task.bounds[0], proof.bound);
            if (state_.settled(0, task.most, task.bounds[0], [&] { return task.free; })) return true;
            offer_rounded(task, proof);
            const Index free = length(task.free);
            const Index fixed = length(task.fixed);
            branch = decide_terms(task, proof);
            if (task.to_add() > 1 && length(task.fixed) == fixed && 2 * length(task.free) > free) return false;
        }
    }

    DualBound relax(const Task& task) {
        const std::optional<Incumbent> best = state_.incumbents().best(task.target_set, task.most);
        const double before = relaxation_.work();
        DualBound proof = relaxation_.certify(task, state_.cutoff(0, task.most), best ? best->terms : Indices(),
                                              state_.budget_left(), state_.work.relaxation);
        costs_.add(task, relaxation_.work() - before);
        state_.charge(relaxation_.work() - before);
        return proof;
    }

    /// Fixes or removes each free term whose other choice the bound rules out. Returns the place of the strongest left.
    Index decide_terms(Task& task, const DualBound& proof) const {
        const double cutoff = state_.cutoff(0, task.most);
        Indices left;
        Index strongest = 0;
        double largest = -1;
        for (Index k = 0; k < length(task.free); ++k) {
            if (proof.fixes(k, cutoff)) {
                task.fixed.push_back(task.free[k]);
            } else if (!proof.rules_out(k, cutoff)) {
                if (proof.weights[k] > largest) strongest = length(left);
                largest = std::max(largest, proof.weights[k]);
                left.push_back(task.free[k]);
            }
        }
        task.free = std::move(left);
        return strongest;
    }

    /// Offers the terms on which the relaxation leans most.
    void offer_rounded(const Task& task, const DualBound& proof) {
        Indices order = ranking(proof.weights.data(), length(task.free), task.to_add());
        for (Index& k : order) k = task.free[k];
        state_.offer(0, order, task.bounds[0]);
    }

    const Instance& instance_;
    const Plan& plan_;
    WorkerState& state_;
    RelaxationCosts& costs_;
    Relaxation relaxation_;
    std::vector<Task> left_;  ///< What is left of the task in hand.
};

}  // namespace multisel::detail
