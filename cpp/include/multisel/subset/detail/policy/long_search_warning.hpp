// The warning that a search will take long.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <iomanip>
#include <string>
#include <utility>

#include "multisel/subset/detail/policy/route.hpp"

namespace multisel::detail {

/// Warns, once, if a search without a time limit will take minutes, or cannot finish at all.
class LongSearchWarning {
public:
    LongSearchWarning(const SearchData& data, std::function<void(const std::string&)> warn, int threads)
        : data_(data), plan_(data.plan), instance_(data.instance), rate_(cost_per_second * threads) {
        // With constant targets there is nothing to search.
        if (warn && plan_.time_limit == infinity && !instance_.y.isZero(0)) warn_ = std::move(warn);
    }

    /// The cost of enumeration is known at once.
    void at_start(const std::vector<Task>& tasks) {
        if (!warn_) return;
        if (!plan_.seeks_proof()) {
            // Each target that has its own subsets gets the whole effort, though most end sooner.
            const double seconds = plan_.effort * plan_.tuning.swap_work * as_double(instance_.target_sets()) / rate_;
            const auto warn = std::exchange(warn_, nullptr);
            if (instance_.target_sets() > 1 && seconds > 10 * long_time)
                warn(text("this search gives each of ", instance_.target_sets(),
                          " targets its own subsets, and may take up to ", std::llround(seconds / 60),
                          " minutes. Lower effort, set time_limit, or use shared=True"));
            return;
        }
        const Forecast ahead = forecast(data_, tasks);
        if (ahead.bounded) return;
        judge(ahead);
        if (warn_ && ahead.enumeration > long_time * rate_)
            std::exchange(warn_, nullptr)(
                text("this search will try ", std::setprecision(2), ahead.subsets, " subsets for ",
                     std::llround(instance_.fits[0].targets * as_double(instance_.target_sets())),
                     " target(s), which takes roughly ", std::llround(ahead.enumeration / rate_ / 60),
                     " minute(s). Use method='swap' for a good subset without a proof, or set time_limit"));
    }

    /// The cost with bounds is not, so it is judged once the easy parts have had time to settle.
    void under_way(const std::vector<Task>& tasks, double now) {
        began_ = std::min(began_, now);
        if (!warn_ || now - began_ < (plan_.shape.sizes_compete ? criterion_settling_time : settling_time)) return;
        const Forecast ahead = forecast(data_, tasks);
        if (ahead.relaxes && now - began_ < relaxing_time) return;
        judge(ahead);
        warn_ = nullptr;
    }

private:
    // In seconds. A criterion settles most sizes outright, and the relaxation most features, so they get longer.
    static constexpr double patience = 3600;
    static constexpr double long_time = 60;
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

    const SearchData& data_;
    const Plan& plan_;
    const Instance& instance_;
    double rate_;  ///< In cost a second.
    std::function<void(const std::string&)> warn_;
    double began_ = infinity;
};

}  // namespace multisel::detail
