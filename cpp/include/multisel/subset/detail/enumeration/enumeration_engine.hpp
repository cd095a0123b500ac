// The engine that tries every subset of a task. It cuts the task into pieces, and finds each its cross-products.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "multisel/subset/detail/enumeration/enumerator.hpp"
#include "multisel/subset/detail/enumeration/pair_cover.hpp"
#include "multisel/subset/detail/presolve.hpp"

namespace multisel::detail {

class EnumerationEngine {
public:
    explicit EnumerationEngine(WorkerState& state)
        : state_(state),
          instance_(state.instance()),
          plan_(state.plan()),
          root_(state.data().root),
          enumerator_(state) {}

    /// Enumerates a piece of the task, and hands the rest back.
    void work(Task task) {
        task.tried = std::max(task.tried, Tried::relaxation);
        double piece_cost = plan_.tuning.piece_cost;
        if (!lies_as_root(task)) {
            if (task.to_add() == 1) return add_one_in_batches(std::move(task));
            if (task.to_add() == 2 && length(task.free) > std::max(plan_.tuning.small_gram, fewest_covered)) {
                for (Task& piece : cover_pairs(std::move(task))) state_.hand_back(std::move(piece));
                return;
            }
            piece_cost += plan_.tuning.grams_per_piece * gram_cost(plan_.shape, instance_.columns(task.free));
        }
        const Index first = keep_one_piece(task, piece_cost);
        if (first == length(task.free)) return;
        state_.start(task);
        if (!walk_on_root(task, first)) walk_on_own_products(task, first);
    }

    /// Tries every subset of a node whose cross-products are at hand.
    void finish(const LeafNode& node) {
        const Index before = state_.work.enumeration;
        enumerator_.start(node.term, node.stride, node.least, node.most, node.shift);
        // To form M costs as much as to screen the pairs without it, so it needs a third level to repay it.
        const Index q = instance_.targets_per_set();
        const bool screens =
            plan_.screens_on_products() && node.most - state_.size() > 2 && node.columns >= fewest_screened;
        const Matrix m =
            screens ? target_products(node.c, node.stride, node.columns, q, state_.total(), node.shift, state_.run())
                    : Matrix();
        enumerator_.walk({node.g, node.c, node.rss, screens ? m.data() : nullptr, *node.rss}, 0, node.columns);
        state_.charge(as_double(state_.work.enumeration - before) * (screens ? targets_with_products : as_double(q)));
    }

private:
    /// The terms whose columns are copied at once when each is tried alone: a few megabytes.
    static constexpr Index batch = 2048;
    /// On fewer columns than this, a tree's leaf has too few subsets to repay M.
    static constexpr Index fewest_screened = 12;

    double cost_of(const Task& task) const { return enumeration_cost(plan_.shape, shape_of(instance_, task)); }

    void add_one_in_batches(Task task) {
        const Indices all = std::move(task.free);
        for (Index first = 0; first < length(all); first += batch) {
            task.free.assign(all.begin() + first, all.begin() + std::min(first + batch, length(all)));
            state_.start(task);
            walk_on_own_products(task, 0);
        }
    }

    /// Hands back all but a piece of the task, of about this cost. The piece is the subsets of `task` whose last free
    /// term is at the returned place or later.
    Index keep_one_piece(Task& task, double cost) {
        for (;;) {
            const double whole = cost_of(task);
            if (whole <= cost || task.to_add() <= 1) return 0;
            Task rest = task;
            for (Index step = 1;; step *= 2) {
                rest.free.resize(std::max<Index>(0, length(rest.free) - step));
                const double piece = whole - cost_of(rest);
                if (step == 1 && task.to_add() > 3 && !(piece > 0 && piece < 2 * cost)) break;
                if (piece < cost / 2 && !rest.free.empty()) continue;
                const Index first = length(rest.free);
                state_.hand_back(std::move(rest));
                return first;
            }
            // The subsets with the last term are too many for one piece, so that term is fixed and they are cut again.
            Task with = task.branch(length(task.free) - 1);
            state_.hand_back(std::exchange(task, std::move(with)));
            if (!presolve(state_, task)) return length(task.free);
        }
    }

    /// Whether the task's free terms are the first of the root's.
    bool lies_as_root(const Task& task) const {
        const Index end = instance_.columns(task.free);
        return end <= root_.size() && terms_of(root_.term.data(), end) == task.free;
    }

    /// Enumerates on the root's cross-products, if the task's terms lie there as the enumerator leaves them: the free
    /// ones first, and the fixed ones after them in falling order. Returns whether they do.
    bool walk_on_root(const Task& task, Index first) {
        if (!lies_as_root(task)) return false;
        const Index end = instance_.columns(task.free);
        Schur schur = start(root_, state_.first_set());
        Index before = root_.size();
        for (Index k = length(instance_.forced); k < length(task.fixed); ++k) {
            const Index at =
                std::find(root_.term.begin(), root_.term.begin() + before, task.fixed[k]) - root_.term.begin();
            if (at == before || at < end) return false;
            before = at;
            if (!enumerator_.descend(schur, at, at + length(instance_.terms[task.fixed[k]]))) return false;
        }
        walk(root_, schur, instance_.columns({task.free.begin(), task.free.begin() + first}), end);
        return true;
    }

    void walk_on_own_products(const Task& task, Index first) {
        std::optional<Residualized> own = residualize(instance_, task, instance_.grouped, state_.run());
        if (!own) return;
        own->form_products(task.to_add() > 1, state_.run());
        if (task.to_add() > 1 && plan_.screens_on_products()) own->form_target_products(state_.run());
        state_.charge(task.to_add() > 1 ? gram_cost(plan_.shape, own->size()) : 4 * as_double(own->x.size()));
        // Dependent terms may have been left out, so the piece starts at the first of its own that is still there.
        Index from = 0;
        for (Index k = 0; k < first; ++k) {
            while (from < own->size() && own->term[from] == task.free[k]) ++from;
        }
        walk(*own, start(*own, 0), from, own->size());
    }

    Schur start(const Residualized& products, Index first_set) {
        const Index q = instance_.targets_per_set();
        rss_.clear();
        for (Index b = 0; b < state_.target_sets(); ++b)
            rss_.push_back(products.rss.segment((first_set + b) * q, q).sum() * (1 - products.shift));
        state_.set_slack(products.slack(0));
        enumerator_.start(products.term.data(), products.c.rows(), state_.task().least, state_.task().most,
                          products.shift);
        return {products.g.data(), products.c.data() + first_set * q * products.c.rows(), rss_.data(),
                products.m.size() > 0 && plan_.screens_on_products() ? products.m.data() : nullptr, rss_[0]};
    }

    void walk(const Residualized& products, const Schur& schur, Index from, Index end) {
        const Index before = state_.work.enumeration;
        products.g.size() > 0 ? enumerator_.walk(schur, from, end) : add_one(products, schur, from, end);
        const TaskShape shape = shape_of(instance_, state_.task());
        state_.charge(as_double(state_.work.enumeration - before) * enumeration_cost(plan_.shape, shape) /
                      std::max(shape.count(), 1.0));
    }

    /// Each term is orthonormal, so its gain is the sum of its squared correlations, and no Gram matrix is needed.
    void add_one(const Residualized& products, const Schur& schur, Index from, Index end) {
        const Index q = instance_.targets_per_set();
        for (Index start = 0; end > from; end = start) {
            start = term_start(products.term.data(), end);
            ++state_.work.enumeration;
            for (Index b = 0; b < state_.target_sets(); ++b) {
                double bound = schur.rss[b];
                for (Index t = b * q; t < (b + 1) * q; ++t) {
                    const double* c = schur.c + t * products.c.rows() + start;
                    bound -= dot(c, c, end - start) / (1 - products.shift);
                }
                if (std::max(bound, 0.0) <= state_.cutoff(b, state_.size() + 1))
                    state_.offer(b, {products.term[start]}, bound);
            }
        }
    }

    WorkerState& state_;
    const Instance& instance_;
    const Plan& plan_;
    const Residualized& root_;
    Enumerator enumerator_;
    std::vector<double> rss_;
};

}  // namespace multisel::detail
