// A subset search that can be advanced in slices, on this machine or on several.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <string>
#include <utility>

#include "multisel/subset/detail/gaps.hpp"
#include "multisel/subset/detail/heuristics/forward.hpp"
#include "multisel/subset/detail/heuristics/swap_search.hpp"
#include "multisel/subset/detail/heuristics/sweep.hpp"
#include "multisel/subset/detail/pool.hpp"
#include "multisel/subset/detail/worker.hpp"

namespace multisel::detail {

class Search {
public:
    /// `products` is X'X, or empty.
    Search(Instance instance, Reduced root, Matrix products = {}, std::uint64_t random_state = 0)
        : instance_(std::move(instance)),
          root_(std::move(root)),
          products_(std::move(products)),
          ledger_(instance_),
          swaps_(instance_, root_, ledger_, random_state) {}

    SwapSearch& swaps() { return swaps_; }
    const SwapSearch& swaps() const { return swaps_; }
    const Instance& instance() const { return instance_; }
    const Reduced& root() const { return root_; }
    const Ledger& ledger() const { return ledger_; }
    Gaps gaps() const { return {instance_, ledger_}; }

    /// Finds an answer for every size until `last_call`, and then better ones until `deadline`, both on the
    /// runtime's clock. That may settle some of `tasks`.
    void seed(std::vector<Task>& tasks, double deadline, double last_call, Runtime& run) {
        const Index boards = instance_.boards();
        const double work = product(instance_.x.size(), instance_.sizes.back(), boards);
        // A proof that will run to its end needs only a start, and with a ridge any units will make one.
        const bool sketch = deadline == infinity && instance_.ridge > 0 && !instance_.spacing.applies() &&
                            relaxes(instance_, whole_task(instance_));
        const Index field = sketch ? sketched_units + 16 * instance_.sizes.back() : every_size;
        run.parallel_for(boards, work, [&](Index board) {
            const Indices order = select_forward(instance_, board, ledger_, field, last_call, run);
            swaps_.suggest(board, order);
            if (instance_.spacing.applies()) pack(board, length(order), run);
        });
        if (!instance_.seeks_proof() && (instance_.method == SearchMethod::swap || root_.size() > most_swept)) return;
        if (relaxes(instance_, whole_task(instance_))) {
            // The descent needs a copy of X. Where there is none yet, the first bound comes first and may save it.
            if (instance_.x.in_place()) take_one(tasks, run);
            if (std::any_of(tasks.begin(), tasks.end(), [&](const Task& task) { return relaxes(instance_, task); }))
                swaps_.run(descent_work * product(boards), 0.25, deadline, run);
            return;
        }
        const double allowance =
            std::min(enumeration_cost(instance_, whole_task(instance_)) * seeding_share, most_seeding) /
            product(boards);
        if (root_.g.size() == 0 || allowance < product(root_.g.size(), whole_task(instance_).to_add())) return;
        if (instance_.spacing.applies()) return swaps_.run(allowance * product(boards) / 8, 0.25, deadline, run);
        run.until(deadline, [&] {
            run.parallel_for(boards, work,
                             [&](Index board) { Sweep(instance_, root_, board, allowance, ledger_, run).improve(); });
        });
    }

    /// Ranks subsets that were found elsewhere, each given with its board.
    void offer(const std::vector<std::pair<Index, Indices>>& finalists, Runtime& run) {
        for (const auto& [board, units] : finalists) ledger_.offer(board, units, 0, run);
    }

    /// Works on `tasks` until `pause`, and leaves in it what is still open, even if it throws. Some work always gets
    /// done, unless `deadline` passes: soon after that, work in hand is abandoned.
    /// `observe` sees the open tasks now and then, on the calling thread.
    void advance(std::vector<Task>& tasks, double pause, double deadline, Runtime& run,
                 const std::function<void(const std::vector<Task>&)>& observe = {}) {
        const Index workers = worth_threads(instance_, tasks) ? run.threads() : 1;
        Pool pool(ledger_, workers);
        for (auto task = tasks.rbegin(); task != tasks.rend(); ++task) pool.add(*task);
        try {
            run.until(deadline + overrun, [&] {
                run.parallel_for(workers, infinity, [&](Index id) { serve(pool, id, pause, deadline, run, observe); });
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
    /// The wide relaxation finds good subsets itself, so a descent or two will do.
    static constexpr double descent_work = 3e7;
    static constexpr Index sketched_units = 1024;
    /// Where a local search will follow anyway, the sweep is for the few columns on which proofs are quick.
    static constexpr Index most_swept = 200;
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

    /// Works on the first task with one worker, so that its passes over X have all the threads.
    void take_one(std::vector<Task>& tasks, Runtime& run) {
        Pool pool(ledger_, 1);
        for (Task& task : tasks) pool.add(std::move(task));
        serve(pool, 0, 0, infinity, run, {});
        tasks = pool.open();
    }

    /// Forward selection may leave no room for the larger sizes. Packing the units from one end leaves the most.
    void pack(Index board, Index reached, Runtime& run) {
        const Index most = whole_task(instance_).to_add();
        Indices packed = first_clear(instance_, along_first_coordinate(instance_, instance_.free_units()), most);
        swaps_.suggest(board, packed);
        for (; length(packed) > reached; packed.pop_back()) ledger_.offer(board, instance_.with_forced(packed), 0, run);
    }

    void serve(Pool& pool, Index id, double pause, double deadline, Runtime& run,
               const std::function<void(const std::vector<Task>&)>& observe) {
        double began = 0;
        double settled_in = 0;  // When the current task's set-up was over.
        double next_look = look_interval;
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
            if (now >= pause) return true;
            // Every deferred node is set up anew, so a slice has to be worth a few set-ups. Slices also
            // end with no worker idle, to bring the bounds in the pool up to date.
            const double slice = pool.has_idle_worker()
                                     ? hungry_slice
                                     : std::min(first_slice + now / slice_growth, deadline / fewest_slices);
            return now - settled_in > std::max(slice, setups_per_slice * (settled_in - began));
        };
        Worker worker(
            instance_, root_, products_, ledger_, spending_, run, [&](Task task) { pool.add(std::move(task)); },
            should_yield);
        for (bool first = true; !pool.done() && run.seconds() < (first ? deadline : pause); first = false) {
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
    Matrix products_;
    Ledger ledger_;
    Spending spending_;
    SwapSearch swaps_;
};

}  // namespace multisel::detail
