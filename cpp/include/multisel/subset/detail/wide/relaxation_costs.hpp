// What the wide relaxation has cost so far, which tells when to enumerate instead.
#pragma once

#include <map>
#include <mutex>
#include <utility>

#include "multisel/subset/detail/problem/instance.hpp"

namespace multisel::detail {

/// A sum for each target set and size, over all threads and all slices of time.
class RelaxationCosts {
public:
    void add(const Task& task, double cost) {
        const std::lock_guard lock(mutex_);
        sums_[{task.target_set, task.most}] += cost;
    }

    double so_far(const Task& task) {
        const std::lock_guard lock(mutex_);
        return sums_[{task.target_set, task.most}];
    }

private:
    std::mutex mutex_;
    std::map<std::pair<Index, Index>, double> sums_;
};

}  // namespace multisel::detail
