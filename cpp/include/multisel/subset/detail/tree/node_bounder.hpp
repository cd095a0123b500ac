// Which perspective bound a node gets, for how many steps, and when its split is renewed.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/subset/detail/tree/block_perspective.hpp"
#include "multisel/subset/detail/tree/block_splitter.hpp"
#include "multisel/subset/detail/tree/perspective.hpp"
#include "multisel/subset/detail/tree/split.hpp"

namespace multisel::detail {

class NodeBounder {
public:
    /// Terms, each with whether it must be in.
    using Decisions = std::vector<std::pair<Index, bool>>;

    /// Splits the root of a tree. Returns whether its nodes are worth relaxing.
    bool start(Node& root, Runtime& run) {
        if (!splitter_.start(root, run)) return false;
        const double strength = Splitter::strength(root);
        const double nodes = strength > strong_split ? nodes_before_needless_blocks : nodes_before_blocks;
        wait_ = root.grouped() ? infinity : nodes * as_double(root.m) / as_double(4 + 3 * root.q);
        const double for_many = promise_for_many_sizes + promise_for_one_target / std::pow(as_double(root.q), 0.7);
        return as_double(root.terms) * std::cbrt(strength) > (root.least < root.most ? for_many : promise_for_one_size);
    }

    /// A bound on one of a root's many sizes.
    double root_bound(Node& root, Index r, double cutoff) { return diagonal_.bound(root, r, cutoff, root_steps); }

    /// Bounds the subsets that add r terms, and keeps the node's best bound in `proven`. Returns the last one.
    double bound(Node& node, Index r, double cutoff, Runtime& run) {
        const int diagonal_steps = node.q > 1 ? warm_steps_for_targets : warm_steps;
        const auto relax = [&](int rounds) {
            const double bound = node.blocks.active()
                                     ? blocks_.bound(node, r, cutoff, rounds * block_steps)
                                     : diagonal_.bound(node, r, cutoff, node.price > 0 ? diagonal_steps : cold_steps);
            node.proven = std::max(node.proven, bound);
            return bound;
        };
        const double first = relax(1);
        if (first > cutoff || node.m < fewest_to_resplit) return first;
        if (node.blocks.active()) {
            if (node.split_age < stale_blocks || node.m < fewest_to_regroup) return first;
            node.split_age = 0;
            return block_splitter_.split(node, blocks_.shares(node), run) ? relax(1) : first;
        }
        if (--wait_ <= 0) {
            if (block_splitter_.split(node, diagonal_.shares(), run)) {
                node.split_age = 0;
                node.blocks.price = square(1 / node.price);
                return relax(2);
            }
            wait_ = nodes_after_failure;
        }
        if (node.split_age < stale_split) return first;
        splitter_.improve(node, diagonal_.weights(node), run);
        return node.curvature == 0 ? -infinity : relax(1);
    }

    /// The terms for which the other choice would add more than `room` to the last bound.
    const Decisions& decide(const Node& node, Index r, double room) {
        decided_.clear();
        const double* preference = node.blocks.active() ? blocks_.preferences(node) : nullptr;
        for (Index j = 0; j < node.m; j += node.width(j)) {
            const double to_drop =
                preference != nullptr ? preference[j] : diagonal_.scores()[j] - diagonal_.sorted()[r];
            const double to_fix =
                preference != nullptr ? -preference[j] : diagonal_.sorted()[r - 1] - diagonal_.scores()[j];
            if (std::max(to_drop, to_fix) > room) decided_.emplace_back(node.term[j], to_drop > room);
        }
        return decided_;
    }

    /// The first column of the term to branch on, after a bound.
    Index branch(const Node& node, Index costliest) {
        if (node.blocks.active()) return blocks_.loosest(node);
        return node.q > 1 && node.curvature > 0 ? diagonal_.loosest(node) : costliest;
    }

private:
    // These change the time, and so what a budget proves, but no proven answer. They were fitted to measured crossovers
    // on the cases of bench/subsets.py.
    /// A relaxed node costs ten plain ones, and needs a tree for each size. It pays once the tree is deep enough
    /// for the stronger bound to tell: when the terms, times the cube root of the split's strength, exceed this.
    static constexpr double promise_for_one_size = 20;
    static constexpr double promise_for_many_sizes = 19;
    static constexpr double promise_for_one_target = 15;  ///< More, and less so with each further target.
    /// Proximal steps of the relaxation: from the parent's point, from zero, and for each size at the root.
    static constexpr int warm_steps = 10;
    static constexpr int cold_steps = 40;
    static constexpr int root_steps = 30;
    /// Several targets make each step dearer, and the point steadier.
    static constexpr int warm_steps_for_targets = 5;
    static constexpr int block_steps = 6;
    /// A split is renewed, at the cost of several nodes, once this many columns are gone and this many are left.
    static constexpr Index stale_split = 9;
    static constexpr Index fewest_to_resplit = 12;
    static constexpr Index stale_blocks = 8;
    static constexpr Index fewest_to_regroup = 16;
    /// A tree that ends within this many nodes for each column, over a step's cost, would not repay blocks.
    static constexpr double nodes_before_blocks = 4;
    /// Nearly uncorrelated columns have a strong diagonal split, to which blocks add little.
    static constexpr double strong_split = 0.62;
    static constexpr double nodes_before_needless_blocks = 200;
    static constexpr double nodes_after_failure = 100;

    Splitter splitter_;
    Perspective diagonal_;
    BlockSplitter block_splitter_;
    BlockPerspective blocks_;
    double wait_ = 0;  ///< Nodes until blocks are tried.
    Decisions decided_;
};

}  // namespace multisel::detail
