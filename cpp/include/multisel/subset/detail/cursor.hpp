// A worker's place in the search: the units fixed so far, and what their extensions have to beat.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/subset/detail/ledger.hpp"
#include "multisel/subset/detail/packing.hpp"

namespace multisel::detail {

class Cursor {
public:
    Cursor(const Instance& instance, Ledger& ledger, Runtime& run)
        : instance_(instance),
          ledger_(ledger),
          run_(run),
          wanted_(instance.sizes.back() + 1),
          by_columns_(!ledger.by_size() && instance.grouped()) {
        for (const Index size : instance.sizes) wanted_[size] = 1;
        if (!instance.widths.empty()) narrowest_ = *std::min_element(instance.widths.begin(), instance.widths.end());
    }

    void start(const Task& task) {
        task_ = &task;
        first_board_ = std::max<Index>(task.board, 0);
        limits_.resize(task.board == Task::every_board ? instance_.boards() : 1);
        pop_to(0);
        for (const Index u : task.fixed) push(u);
        set_slack(0);
    }

    /// Allows for an error of `slack` times the target's length in every residual's length.
    void set_slack(double slack) {
        slack_ = slack;
        version_ = -1;
        refresh();
    }

    const Instance& instance() const { return instance_; }
    const Task& task() const { return *task_; }
    Runtime& run() const { return run_; }
    Index boards() const { return length(limits_); }
    Index first_board() const { return first_board_; }
    Index size() const { return length(fixed_); }

    bool clashes(Index unit) const { return instance_.clash(unit, fixed_); }
    bool crowded() const { return instance_.clash(fixed_); }

    void push(Index unit) {
        fixed_.push_back(unit);
        width_ += instance_.widths[unit];
    }

    void pop_to(Index size) {
        for (; length(fixed_) > size; fixed_.pop_back()) width_ -= instance_.widths[fixed_.back()];
    }

    /// Catches up with the ledger.
    void refresh() {
        if (version_ == ledger_.version()) return;
        version_ = ledger_.version();
        for (Index b = 0; b < boards(); ++b) {
            limits_[b] = ledger_.limits(first_board_ + b);
            for (double& rss : limits_[b].beat) rss = rss < 0 ? rss : square(std::sqrt(rss) + margin(b));
            for (double& rss : limits_[b].tie) rss = rss == 0 ? rss : square(std::sqrt(rss) + margin(b));
        }
    }

    /// The RSS that an extension to `size` units must reach on the task's b-th board; negative if none will do.
    double limit(Index b, Index size) const { return wanted_[size] != 0 ? limits_[b].beat[slot(size)] : -1; }

    /// Whether every extension to `size` units from `free`, none with an RSS under `bound`, can be skipped.
    template <class FreeUnits>
    bool settled(Index b, Index size, double bound, const FreeUnits& free) {
        if (std::max(bound, 0.0) > limit(b, size)) return true;
        if (std::max(bound, 0.0) < limits_[b].tie[slot(size)]) return false;
        // Nothing here can do better than tie, as after an exact fit. The lowest indices decide.
        Indices lowest = free();
        std::sort(lowest.begin(), lowest.end());
        if (instance_.spacing.applies()) {
            lowest.erase(std::remove_if(lowest.begin(), lowest.end(), [&](Index u) { return clashes(u); }),
                         lowest.end());
            if (length(lowest) < size - length(fixed_)) return true;
            Indices clear = first_clear(instance_, lowest, size - length(fixed_));
            if (length(clear) == size - length(fixed_)) lowest = std::move(clear);
        }
        lowest.resize(size - length(fixed_));
        lowest.insert(lowest.end(), fixed_.begin(), fixed_.end());
        std::sort(lowest.begin(), lowest.end());
        ledger_.offer(first_board_ + b, lowest, proven(b, bound), run_);
        return ledger_.excludes(first_board_ + b, lowest, proven(b, bound));
    }

    /// Nominates the fixed units with `added`, whose computed RSS is `bound`.
    void offer(Index b, const Indices& added, double bound) {
        Indices units = fixed_;
        units.insert(units.end(), added.begin(), added.end());
        ledger_.offer(first_board_ + b, std::move(units), proven(b, bound), run_);
        refresh();
    }

    /// Leaves the extensions from `free` for later. `bound(size)` is what is known of them.
    template <class Bound>
    void defer(Indices free, Index least, Index most, const Bound& bound) {
        Task later{fixed_, std::move(free), task_->least, task_->most, task_->board, task_->bounds, task_->relaxed};
        if (!later.restrict(least, most)) return;
        for (Index size = later.least; size <= later.most; ++size) {
            later.bounds[size - later.least] = std::max(later.bound(size), proven(0, bound(size)));
        }
        deferred.push_back(std::move(later));
    }

    /// A computed bound, less the slack.
    double proven(Index b, double bound) const {
        return square(std::max(0.0, std::sqrt(std::max(bound, 0.0)) - margin(b)));
    }

    std::vector<Task> deferred;

private:
    double margin(Index b) const { return slack_ * std::sqrt(instance_.fits[first_board_ + b].total); }

    Index slot(Index size) const {
        return by_columns_ ? std::max(instance_.fewest_columns(size),
                                      width_ + (size - length(fixed_)) * narrowest_ - instance_.overlap)
                           : size;
    }

    const Instance& instance_;
    Ledger& ledger_;
    Runtime& run_;
    std::vector<char> wanted_;
    bool by_columns_;
    Index narrowest_ = 1;
    const Task* task_ = nullptr;
    Index first_board_ = 0;
    Indices fixed_;
    Index width_ = 0;
    double slack_ = 0;
    Index version_ = -1;
    std::vector<Limits> limits_;
};

}  // namespace multisel::detail
