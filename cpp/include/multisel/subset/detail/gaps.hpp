// What is proven while tasks are still open.
#pragma once

#include <algorithm>
#include <map>
#include <utility>

#include "multisel/subset/detail/ledger.hpp"

namespace multisel::detail {

class Gaps {
public:
    Gaps(const Instance& instance, const Ledger& ledger) : instance_(instance), ledger_(ledger) {}

    /// The least score that the open tasks leave possible, by board and, unless sizes compete, by size.
    std::map<std::pair<Index, Index>, double> floors(const std::vector<Task>& tasks) const {
        std::map<std::pair<Index, Index>, double> out;
        for (const Task& task : tasks) {
            const Index first = std::max<Index>(task.board, 0);
            const Index end = task.board == Task::every_board ? instance_.boards() : first + 1;
            const Index most = std::min(task.most, length(task.fixed) + length(task.free));
            for (Index size = std::max(task.least, length(task.fixed)); size <= most; ++size) {
                for (Index board = first; board < end && ledger_.wanted(size); ++board) {
                    double& floor = out.emplace(std::pair{board, ledger_.by_size() ? size : 0}, infinity).first->second;
                    floor = std::min(floor, least_score(board, size, task.bound(size)));
                }
            }
        }
        return out;
    }

    /// The relative distance from a board's best to `floor`.
    double gap(Index board, Index size, double floor) const {
        const double best = ledger_.best_score(board, size);
        if (best <= floor || (ledger_.by_size() && ledger_.exact(board, best))) return 0;
        return std::isfinite(best) ? (best - floor) / std::abs(best) : infinity;
    }

    /// The share of all subsets that is settled, and the largest gap.
    Progress progress(const std::vector<Task>& tasks) const {
        const auto boards = static_cast<double>(instance_.boards());
        double open = 0;
        for (const Task& task : tasks) open += task.count() / (task.board == Task::every_board ? 1 : boards);
        double largest = 0;
        for (const auto& [where, floor] : floors(tasks))
            largest = std::max(largest, gap(where.first, where.second, floor));
        return {std::clamp(1 - open / whole_task(instance_).count(), 0.0, 1.0), 1, largest};
    }

private:
    double least_score(Index board, Index size, double rss) const {
        double out = ledger_.score(board, rss, size);
        if (!grouped_ || ledger_.by_size()) return out;
        for (Index columns = instance_.fewest_columns(size); columns <= instance_.rank_limit; ++columns) {
            out = std::min(out, ledger_.score(board, rss, columns));
        }
        return out;
    }

    const Instance& instance_;
    const Ledger& ledger_;
    bool grouped_ = instance_.grouped();
};

}  // namespace multisel::detail
