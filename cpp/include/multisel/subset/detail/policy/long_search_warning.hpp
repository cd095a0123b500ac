// The warning that a search plainly cannot finish.
#pragma once

#include <algorithm>
#include <functional>
#include <iomanip>
#include <string>
#include <utility>

#include "multisel/subset/detail/policy/route.hpp"

namespace multisel::detail {

/// Warns, once, if a proof without a time limit needs more than about an hour.
class LongSearchWarning {
public:
    LongSearchWarning(const Plan& plan, const Instance& instance, std::function<void(const std::string&)> warn)
        : plan_(plan), instance_(instance) {
        // With constant targets there is nothing to search.
        if (warn && plan.seeks_proof() && plan.time_limit == infinity && !instance.y.isZero(0)) warn_ = std::move(warn);
    }

    /// The cost of enumeration is known at once.
    void at_start(const std::vector<Task>& tasks) {
        if (!warn_) return;
        if (const Forecast ahead = forecast(plan_, instance_, tasks); !ahead.bounded) judge(ahead);
    }

    /// The cost with bounds is not, so it is judged once the easy parts have had time to settle.
    void under_way(const std::vector<Task>& tasks, double now) {
        began_ = std::min(began_, now);
        if (!warn_ || now - began_ < (plan_.shape.sizes_compete ? criterion_settling_time : settling_time)) return;
        const Forecast ahead = forecast(plan_, instance_, tasks);
        if (ahead.relaxes && now - began_ < relaxing_time) return;
        judge(ahead);
        warn_ = nullptr;
    }

private:
    // In seconds. A criterion settles most sizes outright, and the relaxation most features, so they get longer.
    static constexpr double patience = 3600;
    static constexpr double settling_time = 0.5;
    static constexpr double criterion_settling_time = 10;
    static constexpr double relaxing_time = 20;

    void judge(const Forecast& ahead) {
        if (std::min(ahead.enumeration, ahead.tree) < patience * cost_per_second) return;
        std::exchange(warn_, nullptr)(
            text("this search has ", ahead.subsets >= 1e280 ? "over " : "about ", std::setprecision(2), ahead.subsets,
                 " subsets to settle, and cannot be expected to finish. Use method='swap' for a good subset without a "
                 "proof, set time_limit to get what can be proven in that time, or ask for smaller sizes"));
    }

    const Plan& plan_;
    const Instance& instance_;
    std::function<void(const std::string&)> warn_;
    double began_ = infinity;
};

}  // namespace multisel::detail
