// A subset search that can be advanced in slices, on this machine or on several.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <string>
#include <utility>

#include "multisel/subset/detail/gaps.hpp"
#include "multisel/subset/detail/heuristics/forward.hpp"
#include "multisel/subset/detail/heuristics/local_search.hpp"
#include "multisel/subset/detail/pool.hpp"
#include "multisel/subset/detail/worker.hpp"

namespace multisel::detail {

class Search {
public:
    Search(Instance instance, Reduced root)
        : instance_(std::move(instance)), root_(std::move(root)), ledger_(instance_) {}

    const Instance& instance() const { return instance_; }
    const Reduced& root() const { return root_; }
    const Ledger& ledger() const { return ledger_; }
    Gaps gaps() const { return {instance_, ledger_}; }

    /// Finds an answer for every size until `last_call`, and then better ones until `deadline`, both on the
    /// runtime's clock.
    void seed(double deadline, double last_call, Runtime& run) {
        const Index boards = instance_.boards();
        const double work = product(instance_.x.size(), instance_.sizes.back(), boards);
        run.parallel_for(boards, work, [&](Index board) { select_forward(instance_, board, ledger_, last_call, run); });
        const double allowance =
            std::min(enumeration_cost(instance_, whole_task(instance_)) * seeding_share, most_seeding) /
            product(boards);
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
        const Index workers = worth_threads(instance_, tasks) ? run.threads() : 1;
        Pool pool(ledger_, workers);
        for (auto task = tasks.rbegin(); task != tasks.rend(); ++task) pool.add(*task);
        try {
            run.until(strict ? deadline + overrun : infinity, [&] {
                run.parallel_for(workers, infinity, [&](Index id) { serve(pool, id, deadline, strict, run, observe); });
            });
        } catch (const Cancelled&) {
            tasks = pool.open();
            throw;
        }
        tasks = pool.open();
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
        while (!by_cost.empty() && length(by_cost) < count && by_cost.begin()->first > least_shard_cost) {
            Task largest = std::move(by_cost.begin()->second);
            by_cost.erase(by_cost.begin());
            keep(largest.branch(length(largest.free) - 1));
            keep(std::move(largest));
        }
        tasks.clear();
        for (auto& entry : by_cost) tasks.push_back(std::move(entry.second));
    }

private:
    // These trade time alone, and were set on the cases of bench/subsets.py. Times are in seconds.
    /// First subsets may take this share of what enumeration would, and this cost at most. Better ones prune more.
    static constexpr double seeding_share = 0.05;
    static constexpr double most_seeding = 3e9;
    /// Work in hand is abandoned this long after the deadline. Until then a tree can hand back its bounds.
    static constexpr double overrun = 0.1;
    /// A smaller task would take longer to send than to do.
    static constexpr double least_shard_cost = 1e7;
    /// How often the open tasks are shown to the observer, and the most of the time that this may take.
    static constexpr double look_interval = 0.05;
    static constexpr double looking_share = 0.02;
    /// A tree runs for a slice, and then returns its open nodes to the pool. Short slices feed idle workers and keep
    /// the gaps fresh; long ones save set-ups.
    static constexpr double hungry_slice = 0.001;
    static constexpr double first_slice = 0.25;
    static constexpr double slice_growth = 8;
    static constexpr double fewest_slices = 64;
    static constexpr double setups_per_slice = 4;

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
            next_look = now + std::max(look_interval, (run.seconds() - now) / looking_share);
        };
        const auto should_yield = [&] {
            look();
            const double now = run.seconds();
            if (settled_in < began) settled_in = now;
            if (now >= deadline) return true;
            // Every deferred node is set up anew, so a slice has to be worth a few set-ups. Slices also
            // end with no worker idle, to bring the bounds in the pool up to date.
            const double slice = pool.has_idle_worker()
                                     ? hungry_slice
                                     : std::min(first_slice + now / slice_growth, deadline / fewest_slices);
            return now - settled_in > std::max(slice, setups_per_slice * (settled_in - began));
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
};

}  // namespace multisel::detail
