// Branch and bound: drop a term or fix it, and cut what cannot reach the cutoffs.
//
// Three bounds work together. Dropping d terms costs at least the d-th smallest single cost (Gatu and
// Kontoghiorghes 2006), and at least the d smallest D_j b_j^2 together; both serve a range of sizes at
// once. The perspective bound is far stronger, but needs a tree for each size. The last levels are
// enumerated.
#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <optional>
#include <utility>

#include "multisel/subset/detail/tree/node_bounder.hpp"
#include "multisel/subset/detail/tree/root_node.hpp"
#include "multisel/subset/detail/worker_state.hpp"

namespace multisel::detail {

class Tree {
public:
    /// Settles a node of the last levels.
    using LeafSolver = std::function<void(const LeafNode&)>;

    /// When the state says to yield, the open nodes are handed back as tasks.
    Tree(WorkerState& state, LeafSolver finish) : state_(state), finish_(std::move(finish)) {}

    /// Searches the state's task. `basis` spans `residualized.x`, whose columns must be independent.
    void search(const Residualized& residualized, const Basis& basis) {
        yielding_ = false;
        shift_ = residualized.shift;
        if (nodes_.empty()) nodes_.emplace_back();
        Node& root = nodes_[0];
        const double leftover =
            state_.instance().leftover.segment(state_.first_set() * residualized.y.cols(), residualized.y.cols()).sum();
        state_.set_slack(form_root(root, residualized, basis, leftover, state_.run()));
        root.least = state_.task().least;
        root.most = state_.task().most;
        least_rss_ = least_rss_share * root.forward.corner;
        sorted_.resize(2 * root.stride);
        values_.setZero(root.stride);
        // Deep trees on many columns would outgrow the memory; their lower parts wait as tasks instead.
        max_depth_ = std::max<Index>(4, stack_numbers / (root.stride * root.m));
        if (!trim(root)) return;
        relaxing_ = bounder_.start(root, state_.run());
        if (!trim(root)) return;
        if (relaxing_ && root.least < root.most) return separate_sizes(root);
        patience_ = std::min(setups_per_deferral * tree_setup_cost(state_.plan().shape, root.m), most_patience);
        explore(0);
    }

private:
    /// A node has lost its precision once its RSS is this share of the root's: what is left is mostly its margin.
    static constexpr double least_rss_share = 1e-9;
    /// The numbers that one form of all the nodes on the way down may hold: 160 MB.
    static constexpr Index stack_numbers = 20000000;
    /// In multiply-adds: what a node costs beside its matrices, and how often the clock and the incumbents are read.
    static constexpr Index node_overhead = 256;
    static constexpr Index work_between_looks = 100000;

    // The rest change the time, and so what a budget proves, but no proven answer. They were fitted to measured
    // crossovers on the cases of bench/subsets.py.
    /// A node that is handed back must be set up anew. So a tree that yields hands back only the nodes that have
    /// already cost this many set-ups, or this much, and finishes the others.
    static constexpr double setups_per_deferral = 2;
    static constexpr double most_patience = 1e7;
    /// Three levels are enumerated on this few columns, or where dropping one column in six would not settle the node.
    static constexpr Index few_columns = 16;
    static constexpr double columns_per_drop = 6;
    /// More levels are enumerated only with this many columns for each, and at this cost, because enumeration cannot
    /// pause.
    static constexpr Index columns_per_level = 5;
    static constexpr double longest_walk = 2e7;
    /// What `spent_` counts, in the units of costs.hpp.
    static constexpr double cost_per_work = 6;

    /// Hands each size that the relaxation does not settle here to a tree of its own.
    void separate_sizes(Node& root) {
        const auto free = [&] { return terms_of(root.term.data(), root.m); };
        if (root.most == state_.size() + root.terms) offer_all(root);
        for (Index size = root.least; size <= root.most; ++size) {
            state_.run().poll();
            double bound = cheap_bound(root, size);
            if (size > state_.size() && bound <= state_.cutoff(0, size)) {
                bound = std::max(bound, bounder_.root_bound(root, size - state_.size(), state_.cutoff(0, size)));
            }
            if (!state_.settled(0, size, bound, free)) state_.defer(free(), size, size, [&](Index) { return bound; });
        }
    }

    void offer_all(Node& node) {
        if (node.full_rss() <= state_.cutoff(0, node.most))
            state_.offer(0, terms_of(node.term.data(), node.m), node.full_rss());
        --node.most;
    }

    /// Sets the cost of dropping each term, and the sorted sums that cheap_bound reads.
    void price_drops(Node& node) {
        const Index m = node.m;
        for (Index i = 0; i < m; i += lanes) {
            Pack squares = splat(0);
            for (Index t = 0; t < node.q; ++t) {
                const Pack b = load(&node.backward.border[t * node.stride + i]);
                squares = fused(b, b, squares);
            }
            store(&node.cost[i], first_lanes(squares / larger(load(&node.h_diagonal[i]), splat(1e-200)), m - i));
            store(&values_[i], squares * load(&node.split[i]));
        }
        for (Index j = 0, width = 0; node.grouped() && j < m; j += width) {
            width = node.width(j);
            const double cost = block_quadratic(node.backward.matrix.data(), node.backward.border.data(), node.stride,
                                                node.q, j, width, scratch_);
            std::fill_n(&node.cost[j], width, 0.0);
            node.cost[j] = cost < infinity ? cost : 0.0;
        }
        sort_falling(node.cost.data(), m, sorted_.data());
        if (node.curvature == 0) return;
        node.fold(values_.data());
        double* sums = sorted_.data() + node.stride;
        sort_falling(values_.data(), m, sums);
        double sum = 0;
        for (Index j = m - 1; j >= 0; --j) sorted_[j] = std::max(sorted_[j], sum += sums[j]);
    }

    /// A subset that adds r terms drops all but r, which are at best the r costliest.
    double cheap_bound(const Node& node, Index size) const {
        const Index r = size - state_.size();
        return std::max(node.proven, node.full_rss() + (r < node.terms ? sorted_[r] : 0.0));
    }

    /// Cuts settled sizes off both ends of the node's range. Returns whether any is left.
    bool trim(Node& node) {
        const auto free = [&] { return terms_of(node.term.data(), node.m); };
        node.least = std::max(node.least, state_.size());
        node.most = std::min(node.most, state_.size() + node.terms);
        while (node.most >= node.least && node.full_rss() > state_.cutoff(0, node.most)) --node.most;
        if (node.most == state_.size() + node.terms && node.most >= node.least) offer_all(node);
        if (node.most < node.least) return false;
        price_drops(node);
        while (node.most >= node.least && state_.settled(0, node.most, cheap_bound(node, node.most), free)) --node.most;
        while (node.most > node.least && state_.settled(0, node.least, cheap_bound(node, node.least), free))
            ++node.least;
        return node.most >= node.least;
    }

    void explore(Index depth) {
        const Index fixed = state_.size();
        Node& node = nodes_[depth];
        for (const double began = spent_; step(node, depth, spent_ - began);) {
        }
        state_.pop_to(fixed);
    }

    /// Settles the node, or one branch of it. `spent` is what it has cost so far. Returns whether some of it is left.
    bool step(Node& node, Index depth, double spent) {
        node.least = std::max(node.least, state_.size());
        node.most = std::min(node.most, state_.size() + node.terms);
        if (node.least > node.most) return false;
        work_ += node.m * node.m + node_overhead;
        const double own = product(node.m * node.m + node_overhead, relaxing_ ? 4 + 3 * node.q : 1);
        spent_ += own;
        ++state_.work.tree;
        state_.charge(cost_per_work * own);
        if (work_ > work_between_looks) {
            work_ = 0;
            state_.refresh();
            yielding_ = yielding_ || state_.should_yield();
        }
        if (node.lost_precision || depth == max_depth_ || (yielding_ && spent > patience_)) {
            price_drops(node);
            state_.defer(terms_of(node.term.data(), node.m), node.least, node.most,
                         [&](Index size) { return cheap_bound(node, size); });
            return false;
        }
        if (state_.instance().constraints.any()) {
            if (!state_.allowed()) return false;
            if (drop_refused(node)) return trim(node);
        }
        if (node.least == state_.size()) {
            if (std::max(node.forward.corner, 0.0) <= state_.cutoff(0, node.least))
                state_.offer(0, {}, node.forward.corner);
            if (++node.least > node.most) return false;
        }
        const Index r = node.most - state_.size();
        Index column = std::max_element(node.cost.data(), node.cost.data() + node.m) - node.cost.data();
        if (r <= enumerated_levels(node, node.cost[column]) || cheaper_to_walk(node, r, spent + cost_per_work * own)) {
            finish_({node.term.data(), node.m, node.stride, node.least, node.most, shift_, node.forward.matrix.data(),
                     node.forward.border.data(), &node.forward.corner});
            return false;
        }
        if (r == node.terms) {
            offer_all(node);
            return true;
        }
        if (relaxing_ && node.curvature > 0 && node.terms - r > 3) {
            const Index before = node.m;
            if (!relax(node, r)) return false;
            if (node.m < before) return node.lost_precision || trim(node);
            column = bounder_.branch(node, column);
        }
        branch(node, depth, column);
        return true;
    }

    /// Drops the terms that may not join the fixed ones. Returns whether there were any.
    bool drop_refused(Node& node) {
        const Index before = node.m;
        for (Index j = 0; j < node.m;) {
            if (!state_.may_join(node.term[j])) {
                node.move_last(j);
                drop_last(node, node);
            } else {
                j += node.width(j);
            }
        }
        return node.m < before;
    }

    /// How many last levels cost less to enumerate than to branch on. A branch at the third level costs
    /// several times its enumeration, so it pays only where a few drops will settle the node.
    Index enumerated_levels(const Node& node, double largest_cost) const {
        if (node.grouped()) return 1;
        const double hope = node.full_rss() + largest_cost * (2 + static_cast<double>(node.m) / columns_per_drop);
        return node.m <= few_columns || (!relaxing_ && hope < state_.cutoff(0, node.most)) ? 3 : 2;
    }

    /// Where the relaxation is weak, a sparse node has soon cost more than to enumerate what is left of it.
    bool cheaper_to_walk(const Node& node, Index r, double spent) {
        if (!relaxing_ || node.grouped() || columns_per_level * r > node.m) return false;
        const double allowed = std::min(spent, longest_walk);
        double cost = 0;
        double ways = 1;
        for (Index k = 1; k <= r && cost < allowed; ++k) {
            ways *= as_double(node.m - k + 1) / as_double(k);
            cost += ways * subset_cost(as_double(node.q), as_double(k), as_double(node.m));
        }
        if (cost < allowed) spent_ += cost / cost_per_work;
        return cost < allowed;
    }

    /// Applies the perspective bound. Returns false if that settles the node. Otherwise fixes or drops
    /// each term whose score lies so far from the cut that the other choice would settle it.
    bool relax(Node& node, Index r) {
        const auto free = [&] { return terms_of(node.term.data(), node.m); };
        const double cutoff = state_.cutoff(0, node.most);
        const double bound = bounder_.bound(node, r, cutoff, state_.run());
        if (state_.settled(0, node.most, node.proven, free)) return false;
        if (bound > cutoff) return true;
        for (const auto& [term, in] : bounder_.decide(node, r, cutoff - bound)) {
            if (node.lost_precision) break;
            node.move_last(position_in(node.term, term));
            if (in) {
                fix_last(node);
            } else {
                drop_last(node, node);
            }
        }
        return true;
    }

    void branch(Node& node, Index depth, Index column) {
        node.move_last(column);
        if (node.full_rss() + node.cost[term_start(node.term.data(), node.m)] <= widest_cutoff(node)) {
            if (length(nodes_) == depth + 1) nodes_.emplace_back();
            if (drop_last(node, nodes_[depth + 1])) explore(depth + 1);
        }
        fix_last(node);
    }

    double widest_cutoff(const Node& node) const {
        double out = -1;
        for (Index size = node.least; size <= node.most; ++size) out = std::max(out, state_.cutoff(0, size));
        return out;
    }

    void fix_last(Node& node) {
        const Index start = term_start(node.term.data(), node.m);
        state_.push(node.term[start]);
        node.blocks.remove(node.slot[start], true);
        for (Index j = node.m - 1; j >= start && !node.lost_precision; --j) {
            node.lost_precision = !(node.forward.matrix[j * (node.stride + 1)] > pivot_over_shift * shift_);
            if (node.lost_precision) break;
            eliminate_border(node.forward, node.stride, node.forward, node.stride, j, node.q);
            eliminate_matrix(node.forward.matrix.data(), node.stride, node.forward.matrix.data(), node.stride, j);
        }
        node.lost_precision = node.lost_precision || node.forward.corner < least_rss_;
        node.split_age += node.m - start;
        node.m = start;
        --node.terms;
    }

    /// Makes `child`, which may be the node itself, the node without its last term. A separate child
    /// is trimmed, if possible before its matrices are formed; returns whether any of it is left.
    bool drop_last(const Node& node, Node& child) {
        const Index last = node.m - 1;
        const Index start = term_start(node.term.data(), node.m);
        const bool in_place = &child == &node;
        const bool lazy = !in_place && !node.grouped();
        if (!in_place) {
            child.reserve(last, node.q);
            std::copy_n(node.term.begin(), start, child.term.begin());
            copy_columns(node.split.data(), 0, child.split.data(), 0, start, 1);
            child.least = node.least;
            child.most = node.most;
            child.proven = node.proven;
            child.curvature = node.curvature;
            child.price = node.price;
            child.lost_precision = false;
        }
        if (in_place) child.blocks.remove(node.slot[last], false);
        child.split_age = node.split_age + node.m - start;
        child.terms = node.terms - 1;
        child.m = start;
        if (lazy) {
            eliminate_border(node.backward, node.stride, child.backward, child.stride, last, node.q);
            const double* column = &node.backward.matrix[last * node.stride];
            for (Index i = 0; i < last; i += lanes) {
                store(&child.h_diagonal[i],
                      load(&node.h_diagonal[i]) - load(column + i) * splat(1 / column[last]) * load(column + i));
            }
            if (!trim(child)) return false;
            eliminate_matrix(node.backward.matrix.data(), node.stride, child.backward.matrix.data(), child.stride,
                             last);
        } else {
            for (Index j = last; j >= start; --j) {
                const Node& from = j == last ? node : child;
                eliminate_border(from.backward, from.stride, child.backward, child.stride, j, node.q);
                eliminate_matrix(from.backward.matrix.data(), from.stride, child.backward.matrix.data(), child.stride,
                                 j);
            }
            for (Index j = 0; j < start; ++j) child.h_diagonal[j] = child.backward.matrix[j * (child.stride + 1)];
            if (in_place || !trim(child)) return false;
        }
        child.blocks = node.blocks;
        child.blocks.remove(node.slot[last], false);
        if (node.blocks.active()) std::copy_n(node.slot.begin(), start, child.slot.begin());
        child.forward.corner = node.forward.corner;
        copy_columns(node.forward.matrix.data(), node.stride, child.forward.matrix.data(), child.stride, start, start);
        copy_columns(node.forward.border.data(), node.stride, child.forward.border.data(), child.stride, start, node.q);
        copy_columns(node.relaxed.data(), node.stride, child.relaxed.data(), child.stride, start, node.q);
        return true;
    }

    WorkerState& state_;
    LeafSolver finish_;
    NodeBounder bounder_;
    std::deque<Node> nodes_;  ///< One for each drop on the way down.
    Index max_depth_ = 0;
    double shift_ = 0;
    double least_rss_ = 0;  ///< Under this the forward RSS is mostly its margin.
    bool relaxing_ = false;
    bool yielding_ = false;
    double spent_ = 0;
    double patience_ = 0;
    Index work_ = 0;
    std::vector<double> sorted_;
    Vector values_;
    std::vector<double> scratch_;
};

}  // namespace multisel::detail
