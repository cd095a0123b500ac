// One thread's way through a task: which kernel takes it, and how it is cut up.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "multisel/subset/detail/costs.hpp"
#include "multisel/subset/detail/enumeration/pair_cover.hpp"
#include "multisel/subset/detail/tree/tree.hpp"
#include "multisel/subset/detail/wide/screener.hpp"

namespace multisel::detail {

class Worker {
public:
    /// `root` is the whole search, reduced and with its products; `products` is X'X, or empty. `share` hands a task to
    /// the other workers.
    Worker(const Instance& instance, const Reduced& root, const Matrix& products, Ledger& ledger, Spending& spending,
           Runtime& run, std::function<void(Task)> share, std::function<bool()> should_yield)
        : instance_(instance),
          root_(root),
          ledger_(ledger),
          run_(run),
          share_(std::move(share)),
          cursor_(instance, ledger, run),
          enumerator_(cursor_),
          tree_(cursor_, enumerator_, std::move(should_yield)),
          screener_(cursor_, ledger, root, products, spending, share_, [this](Task piece) { enumerate(piece, true); }) {
    }

    /// Settles the task, or some of it and shares the rest.
    void work(Task task) {
        if (trim(task)) {
            if (enumerates(instance_, task)) {
                enumerate(task);
            } else if (task.board == Task::every_board) {
                for (task.board = instance_.boards() - 1; task.board >= 0; --task.board) share_(task);
            } else if (relaxes(instance_, task)) {
                screener_.work(std::move(task));
            } else {
                bound(task);
            }
        }
        for (Task& later : std::exchange(cursor_.deferred, {})) share_(std::move(later));
    }

private:
    /// A few milliseconds of enumeration: long beside a trip to the pool, short beside a time limit.
    static constexpr double piece_cost = 4e6;
    static constexpr double products_per_piece = 4;
    /// A tree's errors grow with the inverse of its least pivot. At this one, half the digits are left.
    static constexpr double least_tree_pivot = 1e-8;

    /// Cuts off the sizes that the task's bounds settle, and offers the fixed units themselves.
    bool trim(Task& task) {
        if (!task.restrict(task.least, task.most)) return false;
        if (instance_.spacing.applies()) {
            // The enumerator keeps its free units, which lie as the root has them, and steps over those that clash.
            Task clear = task;
            if (!keep_distance(instance_, clear)) return false;
            task.restrict(clear.least, clear.most);
            if (!enumerates(instance_, task)) task = std::move(clear);
        }
        cursor_.start(task);
        const auto settled = [&](Index size) {
            for (Index b = 0; b < cursor_.boards(); ++b) {
                if (!cursor_.settled(b, size, task.bound(size), [&] { return task.free; })) return false;
            }
            return true;
        };
        Index least = task.least;
        Index most = task.most;
        if (least == length(task.fixed)) {
            for (Index b = 0; b < cursor_.boards(); ++b) cursor_.offer(b, {}, task.bound(least));
            ++least;
        }
        while (most >= least && settled(most)) --most;
        while (least < most && settled(least)) ++least;
        return task.restrict(least, most);
    }

    /// Shares all but a piece of the task, of about this cost. Returns how many of the free units, from the first, may
    /// not be the last unit of a subset in that piece.
    Index carve(Task& task, double cost) {
        for (;;) {
            const double whole = enumeration_cost(instance_, task);
            if (whole <= cost || task.to_add() <= 1) return 0;
            Task rest = task;
            for (Index step = 1;; step *= 2) {
                rest.free.resize(std::max<Index>(0, length(rest.free) - step));
                const double piece = whole - enumeration_cost(instance_, rest);
                if (step == 1 && task.to_add() > 3 && !(piece > 0 && piece < 2 * cost)) break;
                if (piece < cost / 2 && !rest.free.empty()) continue;
                const Index first = length(rest.free);
                share_(std::move(rest));
                return first;
            }
            Task with = task.branch(length(task.free) - 1);
            share_(std::exchange(task, std::move(with)));
            if (!trim(task)) return length(task.free);
        }
    }

    void enumerate(Task& task, bool whole = false) {
        task.relaxed = true;
        double cost = piece_cost;
        if (task.to_add() > 1 && !lies_as_root(task)) {
            // Each piece then forms cross-products of its own, and has to be worth them.
            if (task.to_add() == 2 && length(task.free) > most_crossed) {
                for (Task& piece : cover_pairs(std::move(task))) share_(std::move(piece));
                return;
            }
            cost += products_per_piece * products_cost(instance_, product(instance_.columns(task.free)));
        }
        const Index first = whole ? 0 : carve(task, cost);
        if (first == length(task.free)) return;
        cursor_.start(task);
        if (enumerate_from_root(task, first)) return;
        std::optional<Reduced> reduced = reduce(instance_, task, ledger_.admits_redundancy(), run_);
        if (!reduced) return;
        reduced->form_products(task.to_add() > 1, run_);
        // The reduction may have left units out, so the piece starts at the first of its own that is still there.
        Index from = 0;
        for (Index k = 0; k < first; ++k) {
            while (from < reduced->size() && reduced->unit[from] == task.free[k]) ++from;
        }
        walk(*reduced, start(*reduced, 0), from, reduced->size());
    }

    /// Whether the task's free units are the first of the root's.
    bool lies_as_root(const Task& task) const {
        const Index end = instance_.columns(task.free);
        return end <= root_.size() && units_of(root_.unit.data(), end) == task.free;
    }

    /// Enumerates on the root's cross-products, if the task's units lie as the enumerator leaves them:
    /// the free ones first, and the fixed ones after them in falling order.
    bool enumerate_from_root(const Task& task, Index first) {
        if (!lies_as_root(task)) return false;
        const Index end = instance_.columns(task.free);
        Schur schur = start(root_, cursor_.first_board());
        Index before = root_.size();
        for (Index k = length(instance_.forced); k < length(task.fixed); ++k) {
            const Index at =
                std::find(root_.unit.begin(), root_.unit.begin() + before, task.fixed[k]) - root_.unit.begin();
            if (at == before || at < end) return false;
            before = at;
            if (!enumerator_.descend(schur, at, at + length(instance_.units[task.fixed[k]]))) return false;
        }
        walk(root_, schur, instance_.columns({task.free.begin(), task.free.begin() + first}), end);
        return true;
    }

    Schur start(const Reduced& reduced, Index first_board) {
        const Index q = instance_.board_width();
        rss_.clear();
        for (Index b = 0; b < cursor_.boards(); ++b)
            rss_.push_back(reduced.rss.segment((first_board + b) * q, q).sum() * (1 - reduced.shift));
        cursor_.set_slack(reduced.slack(0));
        enumerator_.start(reduced.unit.data(), reduced.c.rows(), cursor_.task().least, cursor_.task().most,
                          reduced.shift);
        return {reduced.g.data(), reduced.c.data() + first_board * q * reduced.c.rows(), rss_.data()};
    }

    void walk(const Reduced& reduced, const Schur& schur, Index from, Index end) {
        if (reduced.g.size() > 0) return enumerator_.walk(schur, from, end);
        // One unit to add, and each is orthonormal: its gain is the sum of its squared correlations.
        const Index q = instance_.board_width();
        for (Index start = 0; end > from; end = start) {
            start = unit_start(reduced.unit.data(), end);
            for (Index b = 0; b < cursor_.boards(); ++b) {
                double bound = schur.rss[b];
                for (Index t = b * q; t < (b + 1) * q; ++t) {
                    const double* c = schur.c + t * reduced.c.rows() + start;
                    bound -= dot(c, c, end - start) / (1 - reduced.shift);
                }
                if (std::max(bound, 0.0) <= cursor_.limit(b, cursor_.size() + 1))
                    cursor_.offer(b, {reduced.unit[start]}, bound);
            }
        }
    }

    void bound(Task& task) {
        std::optional<Reduced> reduced = reduce(instance_, task, ledger_.admits_redundancy(), run_);
        if (!reduced || reduced->size() == 0) return;
        reduced->spell_out();
        Basis basis(reduced->x.rows());
        Index weakest = -1;
        double least_pivot = 1;
        for (Index j = 0; j < reduced->size(); ++j) {
            run_.poll();
            if (reduced->x.col(j).isZero(0)) continue;
            const bool added = basis.append(reduced->x.col(j), 1e-14, run_);
            const double pivot = added ? basis.triangle()(basis.size() - 1, basis.size() - 1) : 0.0;
            if (pivot <= least_pivot) weakest = reduced->unit[j];
            least_pivot = std::min(least_pivot, pivot);
        }
        if (least_pivot > least_tree_pivot) {
            reduced->form_products(true, run_);
            return tree_.search(*reduced, basis);
        }
        // The bounds need independent columns. Branching on the members of a dependency, one after
        // another, leaves tasks that are free of it.
        if (enumeration_cost(instance_, task) < piece_cost) return enumerate(task, true);
        basis.project_out(reduced->y, run_);
        cursor_.set_slack(reduced->slack(reduced->growth / least_tree_pivot));
        const double full =
            cursor_.proven(0, reduced->y.squaredNorm() +
                                  instance_.leftover.segment(task.board * reduced->y.cols(), reduced->y.cols()).sum());
        for (double& bound : task.bounds) bound = std::max(bound, full);
        task.free = units_of(reduced->unit.data(), reduced->size());
        share_(task.branch(std::find(task.free.begin(), task.free.end(), weakest) - task.free.begin()));
        share_(std::move(task));
    }

    const Instance& instance_;
    const Reduced& root_;
    Ledger& ledger_;
    Runtime& run_;
    std::function<void(Task)> share_;
    Cursor cursor_;
    Enumerator enumerator_;
    Tree tree_;
    Screener screener_;
    std::vector<double> rss_;
};

}  // namespace multisel::detail
