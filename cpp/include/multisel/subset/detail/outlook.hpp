// The warning that a search plainly cannot finish.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <iomanip>
#include <string>
#include <utility>

#include "multisel/subset/detail/costs.hpp"
#include "multisel/subset/detail/reduced.hpp"
#include "multisel/subset/subset_options.hpp"

namespace multisel::detail {

/// Warns, once, if a search without a time limit needs more than about an hour.
class Outlook {
public:
    explicit Outlook(const SubsetOptions& options) {
        if (options.time_limit == infinity && options.method != "swap" && options.method != "quick")
            warn_ = options.warn;
    }

    /// The cost of enumeration is known at once. With constant targets there is nothing to enumerate.
    void at_start(const Instance& instance, const Task& whole) {
        if (warn_ && whole.to_add() > 1 && enumerates(instance, whole) && !instance.y.isZero(0))
            judge(cost_from_rows(instance, whole) / cost_per_second, whole.count());
    }

    /// A tree's is not, so it is judged when its easy parts have had time to settle; a criterion gets longer,
    /// since it settles most sizes outright.
    void under_way(const Instance& instance, const Reduced& root, const std::vector<Task>& tasks, double now) {
        began_ = std::min(began_, now);
        if (!warn_ || now - began_ < (instance.criterion.empty() ? settling_time : criterion_settling_time)) return;
        const auto wide = [&](const Task& task) { return relaxes(instance, task); };
        if (now - began_ < relaxing_time && std::any_of(tasks.begin(), tasks.end(), wide)) return;
        double subsets = 0;
        for (const Task& task : tasks) subsets += task.count();
        judge(tree_seconds(subsets, closest_pair(root.g), instance), subsets);
        warn_ = nullptr;
    }

private:
    // In seconds.
    static constexpr double patience = 3600;
    static constexpr double settling_time = 0.5;
    static constexpr double criterion_settling_time = 10;
    static constexpr double relaxing_time = 20;

    void judge(double seconds, double subsets) {
        if (seconds < patience) return;
        std::exchange(warn_, nullptr)(
            text("this search has ", subsets >= 1e280 ? "over " : "about ", std::setprecision(2), subsets,
                 " subsets to settle, and cannot be expected to finish. Use method='swap' for a good subset without a "
                 "proof, "
                 "set time_limit to get what can be proven in that time, or ask for smaller sizes"));
    }

    std::function<void(const std::string&)> warn_;
    double began_ = infinity;
};

}  // namespace multisel::detail
