// A subset search that can be advanced in slices, on this machine or on several.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <string>
#include <utility>

#include "multisel/subset/forward.hpp"
#include "multisel/subset/local_search.hpp"
#include "multisel/subset/pool.hpp"
#include "multisel/subset/worker.hpp"

namespace multisel::detail {

/// The task of all subsets.
inline Task whole_task(const Instance& instance) {
    const Index least = instance.sizes.front();
    const Index most = instance.sizes.back();
    return {instance.forced,
            instance.free_units(),
            least,
            most,
            instance.boards() > 1 ? Task::every_board : 0,
            std::vector<double>(most - least + 1, 0.0)};
}

/// The whole search reduced once, for every enumeration to start from.
inline Reduced reduce_root(const Instance& instance, Runtime& run) {
    const Task whole = whole_task(instance);
    const auto m = static_cast<double>(instance.columns(whole.free));
    if (whole.to_add() > 1)
        require_memory(m * m, "the cross-products of the features", "screen the features first, or use a path method");
    std::optional<Reduced> reduced = reduce(instance, whole, true, run);
    Reduced root = reduced ? std::move(*reduced) : Reduced();
    root.form_products(whole.to_add() > 1, run);
    root.x.resize(0, 0);
    return root;
}

class Search {
public:
    Search(Instance instance, Reduced root)
        : instance_(std::move(instance)), root_(std::move(root)), ledger_(instance_) {}

    const Instance& instance() const { return instance_; }
    const Reduced& root() const { return root_; }
    const Ledger& ledger() const { return ledger_; }

    /// Finds an answer for every size until `last_call`, and then better ones until `deadline`, both on the
    /// runtime's clock.
    void seed(double deadline, double last_call, Runtime& run) {
        const Index boards = instance_.boards();
        const double work = product(instance_.x.size(), instance_.sizes.back(), boards);
        run.parallel_for(boards, work, [&](Index board) { select_forward(instance_, board, ledger_, last_call, run); });
        // Swaps may take a twentieth of what enumeration would, and about a second at most.
        const double allowance =
            std::min(enumeration_cost(instance_, whole_task(instance_)) / 20, 3e9) / product(boards);
        if (root_.g.size() == 0 || allowance < product(root_.g.size(), whole_task(instance_).to_add())) return;
        run.until(deadline, [&] {
            run.parallel_for(boards, work, [&](Index board) {
                LocalSearch(instance_, root_, board, allowance, ledger_, run).improve();
            });
        });
    }

    /// Ranks subsets that were found elsewhere, each given with its board.
    void offer(const std::vector<std::pair<Index, Indices>>& finalists, Runtime& run) {
        for (const auto& [board, units] : finalists) ledger_.offer(board, units, 0, run);
    }

    /// Works on `tasks` until `deadline`, and leaves in it what is still open, even if it throws.
    /// With `strict`, work in hand is abandoned soon after the deadline; otherwise some always gets done.
    /// `observe` sees the open tasks now and then, on the calling thread.
    void advance(std::vector<Task>& tasks, double deadline, bool strict, Runtime& run,
                 const std::function<void(const std::vector<Task>&)>& observe = {}) {
        double cost = 0;
        // A tree over a few million subsets takes about a millisecond, as does enumerating this much.
        for (const Task& task : tasks)
            cost += enumerates(instance_, task) ? enumeration_cost(instance_, task) : task.count() / 32;
        const Index workers = cost < 1e6 ? 1 : run.threads();
        Pool pool(ledger_, workers);
        for (auto task = tasks.rbegin(); task != tasks.rend(); ++task) pool.add(*task);
        try {
            run.until(strict ? deadline + 0.1 : infinity, [&] {
                run.parallel_for(workers, infinity, [&](Index id) { serve(pool, id, deadline, strict, run, observe); });
            });
        } catch (const Cancelled&) {
            tasks = pool.open();
            throw;
        }
        tasks = pool.open();
    }

    /// The least score that the open tasks leave possible, by board and, unless sizes compete, by size.
    std::map<std::pair<Index, Index>, double> floors(const std::vector<Task>& tasks) const {
        std::map<std::pair<Index, Index>, double> out;
        for (const Task& task : tasks) {
            const Index first = std::max<Index>(task.board, 0);
            const Index end = task.board == Task::every_board ? instance_.boards() : first + 1;
            const Index most = std::min(task.most, length(task.fixed) + length(task.free));
            for (Index size = std::max(task.least, length(task.fixed)); size <= most; ++size) {
                for (Index board = first; board < end && ledger_.wanted(size); ++board) {
                    double& floor = out.emplace(std::pair{board, ledger_.by_size() ? size : 0}, infinity).first->second;
                    floor = std::min(floor, least_score(board, size, task.bound(size)));
                }
            }
        }
        return out;
    }

    /// The relative distance from a board's best to `floor`.
    double gap(Index board, Index size, double floor) const {
        const double best = ledger_.best_score(board, size);
        if (best <= floor || (ledger_.by_size() && ledger_.exact(board, best))) return 0;
        return std::isfinite(best) ? (best - floor) / std::abs(best) : infinity;
    }

    /// The share of all subsets that is settled, and the largest gap.
    Progress progress(const std::vector<Task>& tasks) const {
        const auto boards = static_cast<double>(instance_.boards());
        double open = 0;
        for (const Task& task : tasks) open += task.count() / (task.board == Task::every_board ? 1 : boards);
        double largest = 0;
        for (const auto& [where, floor] : floors(tasks))
            largest = std::max(largest, gap(where.first, where.second, floor));
        return {std::clamp(1 - open / whole_task(instance_).count(), 0.0, 1.0), 1, largest};
    }

    /// Branches the largest tasks that are bound for the enumerator, until there are `count` tasks. A
    /// tree chooses its own branches, and comes apart by running briefly.
    void spread(std::vector<Task>& tasks, Index count) const {
        std::multimap<double, Task, std::greater<>> by_cost;
        const auto keep = [&](Task task) {
            if (!task.restrict(task.least, task.most)) return;
            by_cost.emplace(enumerates(instance_, task) && task.to_add() > 1 ? enumeration_cost(instance_, task) : 0.0,
                            std::move(task));
        };
        for (Task& task : tasks) keep(std::move(task));
        while (!by_cost.empty() && length(by_cost) < count && by_cost.begin()->first > 1e7) {
            Task largest = std::move(by_cost.begin()->second);
            by_cost.erase(by_cost.begin());
            keep(largest.branch(length(largest.free) - 1));
            keep(std::move(largest));
        }
        tasks.clear();
        for (auto& entry : by_cost) tasks.push_back(std::move(entry.second));
    }

private:
    double least_score(Index board, Index size, double rss) const {
        double out = ledger_.score(board, rss, size);
        if (!grouped_ || ledger_.by_size()) return out;
        for (Index columns = instance_.fewest_columns(size); columns <= instance_.rank_limit; ++columns) {
            out = std::min(out, ledger_.score(board, rss, columns));
        }
        return out;
    }

    void serve(Pool& pool, Index id, double deadline, bool strict, Runtime& run,
               const std::function<void(const std::vector<Task>&)>& observe) {
        double began = 0;
        double settled_in = 0;  // When the current task's set-up was over.
        double next_look = 0;
        const auto look = [&] {
            run.poll();
            const double now = run.seconds();
            if (!observe || !run.on_calling_thread() || now < next_look) return;
            observe(pool.open());
            next_look = now + std::max(0.05, 50 * (run.seconds() - now));
        };
        const auto should_yield = [&] {
            look();
            const double now = run.seconds();
            if (settled_in < began) settled_in = now;
            if (now >= deadline) return true;
            // Every deferred node is set up anew, so a slice has to be worth a few set-ups. Slices also
            // end with no worker idle, to bring the bounds in the pool up to date.
            const double slice = pool.has_idle_worker() ? 0.001 : std::min(0.25 + now / 8, deadline / 64);
            return now - settled_in > std::max(slice, 4 * (settled_in - began));
        };
        Worker worker(instance_, root_, ledger_, run, [&](Task task) { pool.add(std::move(task)); }, should_yield);
        for (bool first = !strict; !pool.done() && (first || run.seconds() < deadline); first = false) {
            look();
            std::optional<Task> task = pool.take(id);
            if (!task) continue;
            began = run.seconds();
            worker.work(std::move(*task));
            pool.finish(id);
        }
    }

    Instance instance_;
    Reduced root_;
    Ledger ledger_;
    bool grouped_ = instance_.grouped();
};

}  // namespace multisel::detail
