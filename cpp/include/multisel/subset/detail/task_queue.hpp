// The open tasks of a search, shared among its threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <map>
#include <mutex>
#include <optional>
#include <utility>

#include "multisel/subset/detail/incumbents/incumbents.hpp"

namespace multisel::detail {

/// A task is in the queue, or running, until it is finished. So whenever the search stops, the queue
/// holds all that is left to prove.
class TaskQueue {
public:
    TaskQueue(const Incumbents& incumbents, Index workers) : incumbents_(incumbents), running_(workers) {}

    /// The weakest bound goes first, which closes the gap fastest. Among equals, and once the queue is
    /// large, the latest does, which keeps the queue small.
    void add(Task task) {
        double urgency = 0;
        if (task.target_set != Task::every_target_set && task.least == task.most && incumbents_.by_size()) {
            urgency = task.bounds[0] / std::max(incumbents_.best_score(task.target_set, task.least), 1e-300);
        } else if (task.target_set != Task::every_target_set && task.least <= task.most) {
            urgency = task.bounds.back();
        }
        const std::lock_guard lock(mutex_);
        waiting_.emplace(std::pair{waiting_.size() < most_ranked ? urgency : -1.0, --sequence_}, std::move(task));
        ready_.notify_one();
    }

    /// Finishes the worker's task.
    void finish(Index worker) {
        const std::lock_guard lock(mutex_);
        running_[worker].reset();
        if (exhausted()) ready_.notify_all();
    }

    /// The next task for a worker. Waits up to five milliseconds for another worker to share one.
    std::optional<Task> take(Index worker) {
        std::unique_lock lock(mutex_);
        ++idle_;
        ready_.wait_for(lock, std::chrono::milliseconds(5), [&] { return !waiting_.empty() || exhausted(); });
        --idle_;
        if (waiting_.empty()) return std::nullopt;
        running_[worker] = std::move(waiting_.begin()->second);
        waiting_.erase(waiting_.begin());
        return running_[worker];
    }

    bool done() const {
        const std::lock_guard lock(mutex_);
        return exhausted();
    }

    bool has_idle_worker() const { return idle_.load(std::memory_order_relaxed) > 0; }

    /// The waiting and the running tasks.
    std::vector<Task> open() const {
        const std::lock_guard lock(mutex_);
        std::vector<Task> out;
        for (const auto& task : running_) {
            if (task) out.push_back(*task);
        }
        for (const auto& entry : waiting_) out.push_back(entry.second);
        return out;
    }

private:
    /// Past this many waiting tasks, memory counts for more than the gap.
    static constexpr std::size_t most_ranked = 4096;

    bool exhausted() const {
        return waiting_.empty() && none_of(running_, [](const auto& task) { return task.has_value(); });
    }

    const Incumbents& incumbents_;
    mutable std::mutex mutex_;
    std::condition_variable ready_;
    std::map<std::pair<double, Index>, Task> waiting_;
    std::vector<std::optional<Task>> running_;
    Index sequence_ = 0;
    std::atomic<int> idle_{0};
};

}  // namespace multisel::detail
