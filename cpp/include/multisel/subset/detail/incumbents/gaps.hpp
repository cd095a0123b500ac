// What is proven while tasks are still open.
#pragma once

#include <algorithm>
#include <map>
#include <utility>

#include "multisel/subset/detail/incumbents/incumbents.hpp"

namespace multisel::detail {

class Gaps {
public:
    Gaps(const Instance& instance, const Incumbents& incumbents) : instance_(instance), incumbents_(incumbents) {}

    /// The least score that the open tasks leave possible, by target set and, unless sizes compete, by size.
    std::map<std::pair<Index, Index>, double> lower_bounds(const std::vector<Task>& tasks) const {
        std::map<std::pair<Index, Index>, double> out;
        for (const Task& task : tasks) {
            const Index first = std::max<Index>(task.target_set, 0);
            const Index end = task.target_set == Task::every_target_set ? instance_.target_sets() : first + 1;
            const Index most = std::min(task.most, length(task.fixed) + length(task.free));
            for (Index size = std::max(task.least, length(task.fixed)); size <= most; ++size) {
                for (Index target_set = first; target_set < end && incumbents_.wanted(size); ++target_set) {
                    double& lower =
                        out.emplace(std::pair{target_set, incumbents_.by_size() ? size : 0}, infinity).first->second;
                    lower = std::min(lower, least_score(target_set, size, task.bound(size)));
                }
            }
        }
        return out;
    }

    /// The relative distance from a target set's best to `lower`.
    double gap(Index target_set, Index size, double lower) const {
        const double best = incumbents_.best_score(target_set, size);
        if (best <= lower || (incumbents_.by_size() && incumbents_.exact(target_set, best))) return 0;
        return std::isfinite(best) ? (best - lower) / std::abs(best) : infinity;
    }

    /// The largest gap of the sizes up to `most`.
    double largest(const std::vector<Task>& tasks, Index most) const {
        double out = 0;
        for (const auto& [where, lower] : lower_bounds(tasks)) {
            if (where.second <= most) out = std::max(out, gap(where.first, where.second, lower));
        }
        return out;
    }

    /// The share of all subsets that is settled, and the largest gap.
    Progress progress(const std::vector<Task>& tasks) const {
        const auto target_sets = static_cast<double>(instance_.target_sets());
        double open = 0;
        for (const Task& task : tasks)
            open += task.count() / (task.target_set == Task::every_target_set ? 1 : target_sets);
        return {std::clamp(1 - open / whole_task(instance_).count(), 0.0, 1.0), 1,
                largest(tasks, instance_.sizes.back())};
    }

private:
    double least_score(Index target_set, Index size, double rss) const {
        double out = incumbents_.score(target_set, rss, size);
        if (!instance_.grouped || incumbents_.by_size()) return out;
        for (Index columns = instance_.fewest_columns(size); columns <= instance_.rank_limit; ++columns) {
            out = std::min(out, incumbents_.score(target_set, rss, columns));
        }
        return out;
    }

    const Instance& instance_;
    const Incumbents& incumbents_;
};

}  // namespace multisel::detail
