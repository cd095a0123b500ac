// How many threads a call gets, and whose they are: OpenMP's, or standard ones.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstdlib>

#include "multisel/core/detail/runtime/team.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace multisel::detail {

inline bool in_parallel() {
#ifdef _OPENMP
    if (omp_in_parallel() != 0) return true;
#endif
    return Team::at_work();
}

/// The threads for a call: the request, or else what OMP_NUM_THREADS, the affinity mask and the quota allow.
inline int thread_count(int requested) {
    require(requested >= 0, "n_threads must not be negative; found ", requested);
    if (in_parallel()) return 1;
#ifdef _OPENMP
    const int cores = omp_get_num_procs();
    const int limit = omp_get_max_threads();
#else
    const int cores = usable_cores();
    static const int limit = threads_in_environment();
#endif
    // Far more threads than cores gain nothing.
    if (requested > 0) return std::min(requested, 4 * cores);
    static const double quota = std::max(1.0, std::ceil(cpu_quota()));
    return static_cast<int>(std::min<double>(std::min(limit, cores), quota));
}

/// The threads of one call.
class Threads {
public:
    explicit Threads(int count) : count_(count) {}

    /// Runs `job`, which must not throw, on this thread and on the others at once.
    void run(const FunctionRef<void()>& job) {
        if (!chosen_) choose();
#ifdef _OPENMP
        // libgomp keeps a pool for each calling thread, and cuts it down to the last team. A larger team starts
        // threads, so standard ones are started first, to see whether the system allows them.
        static thread_local int pooled = 1;
        openmp_ = openmp_ && (count_ <= pooled || Team().grow(count_));
        if (openmp_) {
#pragma omp parallel num_threads(count_)
            {
                if (omp_get_thread_num() == 0) pooled = omp_get_num_threads();
                job();
            }
            return;
        }
#endif
        team_.run(count_, job);
    }

private:
    /// The address space to leave for each thread: its stack, and the allocator's arena.
    static constexpr double bytes_per_thread = 128e6;

    /// libgomp hangs in a forked child, and ends the process if it cannot start a thread. Standard threads do neither.
    void choose() {
        chosen_ = true;
        if (address_space_is_limited()) {
            count_ = static_cast<int>(std::min<double>(count_, 1 + available_memory() / bytes_per_thread));
            return;
        }
        openmp_ = !in_forked_child() && !threads_are_scarce();
    }

    int count_;
    bool chosen_ = false;
    [[maybe_unused]] bool openmp_ = false;
    Team team_;
};

/// Keeps Eigen's own products on this thread while it lives. OpenMP holds the limit per thread, so
/// nobody else sees it change.
class SerialEigen {
#if defined(_OPENMP) && !defined(EIGEN_DONT_PARALLELIZE)
public:
    SerialEigen() { omp_set_num_threads(1); }
    ~SerialEigen() { omp_set_num_threads(saved_); }
    SerialEigen(const SerialEigen&) = delete;
    SerialEigen& operator=(const SerialEigen&) = delete;

private:
    int saved_ = omp_get_max_threads();
#endif
};

}  // namespace multisel::detail
