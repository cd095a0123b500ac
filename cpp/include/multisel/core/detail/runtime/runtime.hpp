// Threads, progress and cancellation for one call of a method.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <thread>

#include "multisel/core/detail/runtime/threads.hpp"
#include "multisel/core/options.hpp"

namespace multisel::detail {

class Runtime {
public:
    /// In numbers loaded: about 30 microseconds, under which a loop stays serial.
    static constexpr double least_shared_work = 1e5;

    explicit Runtime(const Options& options)
        : threads_(thread_count(options.n_threads)), crew_(threads_), callback_(options.callback) {}

    int threads() const { return threads_; }

    double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

    /// Before the job of `until` is abandoned.
    double seconds_left() const { return deadline_ - seconds(); }

    bool on_calling_thread() const { return std::this_thread::get_id() == caller_; }

    /// A point at which the run may end by an exception. Any thread may call it; only the calling
    /// thread reaches the callback.
    void poll() {
        if (callback_ && on_calling_thread() && seconds() >= next_call_) {
            if (clocked_) progress_.done = std::min(seconds(), progress_.total);
            if (!callback_(progress_)) throw Cancelled();
            next_call_ = seconds() + 0.02;
        }
        if (stopped_.load(std::memory_order_relaxed)) throw Cancelled();
        if (deadline_ < infinity && seconds() > deadline_) throw Expired();
    }

    /// Sets what the callback will be told, and polls. For the calling thread.
    void report(const Progress& now) {
        if (progress_.total == 0 && now.total > 0) next_call_ = 0;
        progress_ = now;
        poll();
    }

    void report(double done, double total, double gap = not_a_number) { report({done, total, gap}); }

    /// Between reports, the work done is the time, up to `limit`.
    void follow_clock(double limit) { clocked_ = limit > 0 && limit < infinity; }

    /// Runs `body(i)` for i in [0, count). Small loops and nested ones stay serial. Callers cut their pieces
    /// by the data's shape alone, so sums are formed in the same order on any number of threads.
    void parallel_for(Index count, double work, const FunctionRef<void(Index)>& body) {
        if (work < least_shared_work) {
            for (Index i = 0; i < count; ++i) body(i);
        } else {
            run_pieces(count, body);
        }
    }

    /// Runs `job`, and abandons it at the first poll after `deadline` on this runtime's clock.
    template <class Job>
    void until(double deadline, const Job& job) {
        deadline_ = deadline;
        try {
            job();
        } catch (const Expired&) {
            stopped_ = false;
        }
        deadline_ = infinity;
    }

private:
    using Clock = std::chrono::steady_clock;

    struct Expired : std::exception {};

    void run_pieces(Index count, const FunctionRef<void(Index)>& body) {
        if (threads_ > 1 && count > 1 && !in_parallel()) {
            std::atomic<Index> next{0};
            std::atomic<Index> finished{0};
            std::exception_ptr failure;
            std::atomic<bool> failed{false};
            crew_.run([&] {
                try {
                    for (Index i = next++; i < count; i = next++) {
                        poll();
                        body(i);
                        ++finished;
                    }
                    // Only the calling thread hears a cancellation, so it must not sit at the barrier.
                    for (int spin = 0; on_calling_thread() && finished < count; ++spin) {
                        poll();
                        if (spin > 2000) std::this_thread::yield();
                    }
                } catch (...) {
                    if (!failed.exchange(true)) failure = std::current_exception();
                    stopped_ = true;
                }
            });
            if (failure) std::rethrow_exception(failure);
            return;
        }
        for (Index i = 0; i < count; ++i) {
            poll();
            body(i);
        }
    }

    int threads_;
    Threads crew_;
    Callback callback_;
    [[maybe_unused]] SerialEigen serial_eigen_;
    Clock::time_point start_ = Clock::now();
    std::thread::id caller_ = std::this_thread::get_id();
    std::atomic<bool> stopped_{false};
    double deadline_ = infinity;
    double next_call_ = 0;
    Progress progress_;
    bool clocked_ = false;
};

}  // namespace multisel::detail
