// A task of many free columns: what the wide relaxation settles of it, and how the rest is cut.
#pragma once

#include <algorithm>
#include <functional>
#include <optional>
#include <utility>

#include "multisel/subset/detail/cursor.hpp"
#include "multisel/subset/detail/wide/relaxation.hpp"
#include "multisel/subset/detail/wide/spending.hpp"

namespace multisel::detail {

class Screener {
public:
    using Sink = std::function<void(Task)>;

    /// `share` hands a task to the pool, and `finish` enumerates one.
    Screener(Cursor& cursor, const Ledger& ledger, const Reduced& root, const Matrix& products, Spending& spending,
             Sink share, Sink finish)
        : instance_(cursor.instance()),
          cursor_(cursor),
          ledger_(ledger),
          root_(root),
          spending_(spending),
          share_(std::move(share)),
          finish_(std::move(finish)),
          relaxation_(instance_, products, cursor.run()) {}

    /// For a task of one board.
    void work(Task task) {
        if (task.least < task.most) {
            for (Index size = task.most; size >= task.least; --size) {
                if (Task one = task; ledger_.wanted(size) && one.restrict(size, size)) share_(std::move(one));
            }
            return;
        }
        const Index free = length(task.free);
        Index branch = 0;
        if (settle(task, branch)) return;
        const auto m = static_cast<double>(instance_.columns(task.free));
        const bool trunk = length(task.fixed) == length(instance_.forced);
        if (!relaxes(instance_, task)) return share_(std::move(task));
        if (trunk && weak(task) && length(task.free) == free && root_.g.size() > 0 &&
            instance_.ridge > instance_.convexity)
            return give_up(std::move(task));
        if (tree_applies(instance_, task) && (instance_.ridge <= instance_.convexity || m <= most_tree_columns)) {
            // A tree has the stronger bounds, and a costly root. Some of that cost is first spent here.
            const double end = relaxation_.work() +
                               probing_share * std::min(planting_cost(instance_, m), enumeration_cost(instance_, task));
            if (!probe(task, branch, end, 0)) give_up(std::move(task));
            return;
        }
        if ((trunk || weak(task)) && overtaken(task, m)) return;
        share_(task.branch(branch));
        share_(std::move(task));
    }

private:
    // These trade time alone.
    /// Where the bound is under this share of the limit, enumeration is the quicker proof, if there is any.
    static constexpr double hopeless = 0.4;
    static constexpr double probing_share = 0.25;
    static constexpr int deepest_probe = 32;
    /// A task is enumerated at once if that costs less than this.
    static constexpr double small_cost = 2e7;

    bool weak(const Task& task) { return task.bounds[0] < hopeless * cursor_.limit(0, task.most); }

    void give_up(Task task) {
        task.relaxed = true;
        share_(std::move(task));
    }

    /// Enumerates a task of `m` columns once its size has cost about as much as that, if there is time and room. Pairs
    /// go to all the threads, in pieces, and so are given less. Larger subsets need the cross-products in one matrix.
    bool overtaken(const Task& task, double m) {
        const bool pairs = task.to_add() == 2;
        const double cost = cost_from_rows(instance_, task);
        const Runtime& run = cursor_.run();
        if ((pairs ? probing_share : 1) * cost > spending_.so_far(task) ||
            cost > cost_per_second * (pairs ? run.threads() : 1) * run.seconds_left())
            return false;
        if (!pairs && !memory_) memory_ = available_memory();
        if (!pairs && 32 * product(m, m, run.threads()) > *memory_) return false;
        spending_.add(task, cost);
        finish_(task);
        return true;
    }

    /// Fixes one strong unit after another, by settling the subsets without it. Returns whether that settles the task.
    bool probe(Task& task, Index branch, double end, int depth) {
        while (relaxation_.work() < end && depth < deepest_probe) {
            Task without = task;
            Task with = without.branch(branch);
            if (!settle(without, branch) && !probe(without, branch, end, depth + 1)) return false;
            task = std::move(with);
            if (settle(task, branch)) return true;
        }
        return false;
    }

    /// Bounds the task, and takes out what cannot matter. Unless that settles it, `branch` is its strongest free unit.
    bool settle(Task& task, Index& branch) {
        const auto free = [&] { return task.free; };
        for (bool screened = false;; screened = true) {
            if (!task.restrict(task.least, task.most) || !keep_distance(instance_, task)) return true;
            cursor_.start(task);
            if (task.to_add() == 0 || task.to_add() == length(task.free)) {
                cursor_.offer(0, task.to_add() == 0 ? Indices() : task.free, task.bounds[0]);
                return true;
            }
            if (enumerated(task, screened)) return true;
            const std::optional<Finalist> best = ledger_.best(task.board, task.most);
            const double spent = relaxation_.work();
            const Verdict proof =
                relaxation_.certify(task, cursor_.limit(0, task.most), best ? best->units : Indices());
            spending_.add(task, relaxation_.work() - spent);
            task.bounds[0] = std::max(task.bounds[0], proof.bound);
            if (cursor_.settled(0, task.most, task.bounds[0], free)) return true;
            offer_rounded(task, proof);

            const double limit = cursor_.limit(0, task.most);
            const Index before = length(task.free);
            const Index fixed = length(task.fixed);
            Indices left;
            double strongest = -1;
            for (Index k = 0; k < before; ++k) {
                if (proof.fixes(k, limit)) {
                    task.fixed.push_back(task.free[k]);
                } else if (!proof.rules_out(k, limit)) {
                    if (proof.weights[k] > strongest) branch = length(left);
                    strongest = std::max(strongest, proof.weights[k]);
                    left.push_back(task.free[k]);
                }
            }
            task.free = std::move(left);
            if (task.to_add() > 1 && length(task.fixed) == fixed && 2 * length(task.free) > before) return false;
        }
    }

    /// Enumerates a task that costs less than its relaxation would. One unit to add is a pass, in pieces to save
    /// memory. That pass writes every column, so a relaxation that holds anything first screens them.
    bool enumerated(const Task& task, bool screened) {
        constexpr Index piece = 2048;
        constexpr double cost_per_cell = 12;
        const bool last = task.to_add() == 1;
        const double cost = last ? cost_per_cell * product(instance_.x.rows(), instance_.columns(task.free))
                                 : cost_from_rows(instance_, task);
        const bool cheap = cost <= small_cost / (instance_.method == SearchMethod::bound ? 100 : 1);
        if (!cheap && !(last && (screened || weak(task)))) return false;
        spending_.add(task, cost);
        Task part = task;
        const Index step = last ? piece : length(task.free);
        for (Index first = 0; first < length(task.free); first += step) {
            part.free.assign(task.free.begin() + first, task.free.begin() + std::min(first + step, length(task.free)));
            finish_(part);
        }
        return true;
    }

    /// Nominates the units that the relaxation leans on most.
    void offer_rounded(const Task& task, const Verdict& proof) {
        Indices order = index_range(0, length(task.free));
        std::partial_sort(order.begin(), order.begin() + task.to_add(), order.end(),
                          [&](Index a, Index b) { return proof.weights[a] > proof.weights[b]; });
        order.resize(task.to_add());
        for (Index& k : order) k = task.free[k];
        cursor_.offer(0, order, task.bounds[0]);
    }

    const Instance& instance_;
    Cursor& cursor_;
    const Ledger& ledger_;
    const Reduced& root_;
    Spending& spending_;
    Sink share_;
    Sink finish_;
    Relaxation relaxation_;
    std::optional<double> memory_;  ///< What was available when this worker first asked.
};

}  // namespace multisel::detail
