// A subset search that can be advanced a slice at a time, on this machine or on several.
#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <optional>
#include <utility>

#include "multisel/subset/detail/incumbents/gaps.hpp"
#include "multisel/subset/detail/task_queue.hpp"
#include "multisel/subset/detail/worker.hpp"

namespace multisel::detail {

class Search {
public:
    /// Sees the open tasks now and then, on the calling thread.
    using Observer = std::function<void(const std::vector<Task>&)>;

    explicit Search(const SearchData& data) : data_(data), incumbents_(data.instance) {}

    const SearchData& data() const { return data_; }
    Incumbents& incumbents() { return incumbents_; }
    const Incumbents& incumbents() const { return incumbents_; }
    Gaps gaps() const { return {data_.instance, incumbents_}; }

    /// What the exact engines have done so far. Only for use while they are not running.
    SearchWork work;

    /// Works on `tasks` until `pause`, and leaves in it what is still open, even if it throws. Some work always gets
    /// done, unless `deadline` passes: soon after that, work in hand is abandoned. Both are on the runtime's clock.
    void advance(std::vector<Task>& tasks, double pause, double deadline, Runtime& run, const Observer& observe = {}) {
        const Index workers = worth_threads(data_, tasks) ? run.threads() : 1;
        std::deque<TaskQueue> queues;
        fill(queues.emplace_back(incumbents_, workers), tasks, Task::every_target_set);
        drain(queues, workers, tasks, deadline, run,
              [&](Index id) { serve_by_clock(queues[0], id, pause, deadline, run, observe); });
    }

    /// Like `advance`, until each target set has spent `budget`. Each has one worker, which counts its work and reads
    /// no clock. So what gets proven depends neither on the threads nor on the machine's load.
    void advance_on_budget(std::vector<Task>& tasks, double budget, double deadline, Runtime& run) {
        std::deque<TaskQueue> queues;
        for (Index set = 0; set < data_.instance.target_sets(); ++set)
            fill(queues.emplace_back(incumbents_, 1), tasks, set);
        drain(queues, length(queues), tasks, deadline, run,
              [&](Index set) { serve_on_budget(queues[set], budget, run); });
    }

    /// Works on the first task alone, so that its passes over X have all the threads.
    void advance_first(std::vector<Task>& tasks, Runtime& run) {
        std::deque<TaskQueue> queues;
        fill(queues.emplace_back(incumbents_, 1), tasks, Task::every_target_set);
        drain(queues, 1, tasks, infinity, run, [&](Index) { serve_by_clock(queues[0], 0, 0, infinity, run, {}); });
    }

    /// Branches the largest tasks that are routed to enumeration, until there are `count` tasks. A tree chooses its
    /// own branches, and comes apart by running briefly.
    void spread(std::vector<Task>& tasks, Index count) const {
        std::multimap<double, Task, std::greater<>> by_cost;
        const auto keep = [&](Task task) {
            if (!task.restrict(task.least, task.most)) return;
            const Route way = route(data_, task);
            const bool divisible = way.engine == Engine::enumeration && task.to_add() > 1;
            by_cost.emplace(divisible ? way.cost - way.setup : 0.0, std::move(task));
        };
        for (Task& task : tasks) keep(std::move(task));
        while (!by_cost.empty() && length(by_cost) < count &&
               by_cost.begin()->first > data_.plan.tuning.least_shard_cost) {
            Task largest = std::move(by_cost.begin()->second);
            by_cost.erase(by_cost.begin());
            keep(largest.branch(length(largest.free) - 1));
            keep(std::move(largest));
        }
        tasks.clear();
        for (auto& entry : by_cost) tasks.push_back(std::move(entry.second));
    }

private:
    // These are in seconds, and say only how often a worker stops.
    /// Work in hand is abandoned this long after the deadline. Until then a tree can hand back its bounds.
    static constexpr double overrun = 0.1;
    /// How often the open tasks are shown to the observer, and the most of the time that this may take.
    static constexpr double look_interval = 0.05;
    static constexpr double looking_share = 0.02;
    /// A tree runs for a slice, and then hands its open nodes back. Short slices feed idle workers and keep the gaps
    /// fresh; long ones save set-ups.
    static constexpr double slice_while_others_idle = 0.001;
    static constexpr double first_slice = 0.25;
    static constexpr double slice_growth = 8;
    static constexpr double fewest_slices = 64;
    static constexpr double setups_per_slice = 4;

    /// Queues the tasks of one target set, or of all, so that the first of them is taken first.
    static void fill(TaskQueue& queue, const std::vector<Task>& tasks, Index set) {
        for (auto each = tasks.rbegin(); each != tasks.rend(); ++each) {
            Task task = *each;
            if (task.target_set == Task::every_target_set) task.target_set = set;
            if (set == Task::every_target_set || task.target_set == set) queue.add(std::move(task));
        }
    }

    /// Runs `serve` for each worker, and then sets `tasks` to what the queues still hold.
    static void drain(const std::deque<TaskQueue>& queues, Index workers, std::vector<Task>& tasks, double deadline,
                      Runtime& run, const FunctionRef<void(Index)>& serve) {
        const auto collect = [&] {
            tasks.clear();
            for (const TaskQueue& queue : queues) {
                for (Task& task : queue.open()) tasks.push_back(std::move(task));
            }
        };
        try {
            run.until(deadline + overrun, [&] { run.parallel_for(workers, infinity, serve); });
        } catch (const Cancelled&) {
            collect();
            throw;
        }
        collect();
    }

    /// Runs a worker's `loop`, and adds up what it did however that ends.
    void with_worker(WorkerState& state, const FunctionRef<void(Worker&)>& loop) {
        const auto count = [&] {
            const std::lock_guard lock(mutex_);
            work += state.work;
        };
        try {
            Worker worker(state, relaxation_costs_);
            loop(worker);
        } catch (...) {
            count();
            throw;
        }
        count();
    }

    void serve_on_budget(TaskQueue& queue, double budget, Runtime& run) {
        WorkerState state(data_, incumbents_, queue, run, budget, [&] { return run.poll(), false; });
        with_worker(state, [&](Worker& worker) {
            while (!queue.done() && state.budget_left() > 0) {
                run.poll();
                std::optional<Task> task = queue.take(0);
                if (!task || route(data_, *task).setup > state.budget_left()) return;
                worker.work(std::move(*task));
                queue.finish(0);
            }
        });
    }

    void serve_by_clock(TaskQueue& queue, Index id, double pause, double deadline, Runtime& run,
                        const Observer& observe) {
        double began = 0;
        double set_up_at = 0;  // When the current task's set-up was over.
        double next_look = look_interval;
        const auto look = [&] {
            run.poll();
            const double now = run.seconds();
            if (!observe || !run.on_calling_thread() || now < next_look) return;
            observe(queue.open());
            next_look = now + std::max(look_interval, (run.seconds() - now) / looking_share);
        };
        WorkerState state(data_, incumbents_, queue, run, infinity, [&] {
            look();
            const double now = run.seconds();
            if (set_up_at < began) set_up_at = now;
            if (now >= pause) return true;
            // Every node that is handed back is set up anew, so a slice has to be worth a few set-ups. Slices also end
            // with no worker idle, to bring the bounds in the queue up to date.
            const double slice = queue.has_idle_worker()
                                     ? slice_while_others_idle
                                     : std::min(first_slice + now / slice_growth, deadline / fewest_slices);
            return now - set_up_at > std::max(slice, setups_per_slice * (set_up_at - began));
        });
        with_worker(state, [&](Worker& worker) {
            for (bool first = true; !queue.done() && run.seconds() < (first ? deadline : pause); first = false) {
                look();
                std::optional<Task> task = queue.take(id);
                if (!task) continue;
                began = run.seconds();
                worker.work(std::move(*task));
                queue.finish(id);
            }
        });
    }

    const SearchData& data_;
    Incumbents incumbents_;
    RelaxationCosts relaxation_costs_;
    std::mutex mutex_;
};

}  // namespace multisel::detail
