// Standard threads, for where OpenMP is off or unsafe.
#pragma once

#include <atomic>
#include <cfenv>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "multisel/core/detail/function_ref.hpp"
#include "multisel/core/detail/runtime/system.hpp"

namespace multisel::detail {

/// The helpers of one call. They start when first needed, and end with it.
class Team {
public:
    Team() = default;
    Team(const Team&) = delete;
    Team& operator=(const Team&) = delete;

    ~Team() {
        if (!shared_) return;
        // A forked child has the handles but not the threads, and must not wait for them.
        if (process_id() != shared_->process) {
            [[maybe_unused]] const Shared* abandoned = shared_.release();
            return;
        }
        shared_->announce(nullptr, true);
        for (std::thread& helper : shared_->helpers) helper.join();
    }

    /// Whether this thread is running some team's job.
    static bool& at_work() {
        static thread_local bool working = false;
        return working;
    }

    /// Starts helpers until there are `threads` with the caller. Returns false if the system refuses one.
    bool grow(int threads) {
        if (!shared_) shared_ = std::make_unique<Shared>();
        try {
            while (!refused_ && length(shared_->helpers) + 1 < threads) {
                // On Windows a new thread would round otherwise than the caller does.
                std::fenv_t rounding{};
                std::fegetenv(&rounding);
                shared_->helpers.emplace_back([shared = shared_.get(), rounding] {
                    std::fesetenv(&rounding);
                    shared->serve();
                });
            }
        } catch (const std::system_error&) {
            refused_ = true;
        }
        return !refused_;
    }

    /// Runs `job`, which must not throw, on this thread and on each helper that wakes before this thread is done.
    void run(int threads, const FunctionRef<void()>& job) {
        grow(threads);
        shared_->announce(&job, false);
        at_work() = true;
        job();
        at_work() = false;
        {
            const std::scoped_lock lock(shared_->mutex);
            shared_->job = nullptr;
        }
        while (shared_->busy > 0) std::this_thread::yield();
    }

private:
    /// A helper stays awake for this many turns, since loops often follow each other within microseconds.
    static constexpr int turns_awake = 500;

    struct Shared {
        Index process = process_id();
        std::vector<std::thread> helpers;
        std::mutex mutex;
        std::condition_variable wake;
        const FunctionRef<void()>* job = nullptr;
        bool closing = false;
        std::atomic<Index> round{0};
        std::atomic<int> busy{0};

        void announce(const FunctionRef<void()>* next, bool last) {
            {
                const std::scoped_lock lock(mutex);
                job = next;
                closing = last;
                ++round;
            }
            wake.notify_all();
        }

        void serve() {
            at_work() = true;
            for (Index seen = 0;;) {
                for (int turn = 0; turn < turns_awake && round == seen; ++turn) std::this_thread::yield();
                std::unique_lock<std::mutex> lock(mutex);
                wake.wait(lock, [&] { return round != seen; });
                seen = round;
                if (closing) return;
                if (job == nullptr) continue;
                const FunctionRef<void()>& own = *job;
                ++busy;
                lock.unlock();
                own();
                --busy;
            }
        }
    };

    std::unique_ptr<Shared> shared_;
    bool refused_ = false;
};

}  // namespace multisel::detail
