// What one thread's engines share: the terms fixed so far, what their extensions have to beat, and the way back to the
// queue. It is all that an engine sees of the search.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "multisel/subset/detail/problem/search_data.hpp"
#include "multisel/subset/detail/task_queue.hpp"
#include "multisel/subset/search_work.hpp"

namespace multisel::detail {

/// A node so near the leaves that its subsets are best tried one by one, with its columns' cross-products.
struct LeafNode {
    const Index* term;  ///< Of each column.
    Index columns;
    Index stride;  ///< Of g and c.
    Index least;
    Index most;
    double shift;  ///< See Residualized::shift.
    const double* g;
    const double* c;
    const double* rss;
};

class WorkerState {
public:
    /// `budget` is the cost that it may spend, and `time_is_up` says when a long task should be handed back.
    WorkerState(const SearchData& data, Incumbents& incumbents, TaskQueue& queue, Runtime& run, double budget,
                std::function<bool()> time_is_up)
        : data_(data),
          instance_(data.instance),
          incumbents_(incumbents),
          queue_(queue),
          run_(run),
          budget_left_(budget),
          time_is_up_(std::move(time_is_up)),
          wanted_(instance_.sizes.back() + 1),
          by_columns_(!incumbents.by_size() && instance_.grouped) {
        for (const Index size : instance_.sizes) wanted_[size] = 1;
        if (!instance_.widths.empty()) narrowest_ = *std::min_element(instance_.widths.begin(), instance_.widths.end());
    }

    SearchWork work;

    void charge(double cost) { budget_left_ -= cost; }
    double budget_left() const { return budget_left_; }

    /// What can still be spent, within the budget and the time limit.
    double cost_left() const {
        return std::min(budget_left_, cost_per_second * run_.threads() * (plan().time_limit - run_.seconds()));
    }

    /// Whether an engine should hand back what is left of its task.
    bool should_yield() const { return time_is_up_() || budget_left_ <= 0; }

    void hand_back(Task task) { queue_.add(std::move(task)); }

    void start(const Task& task) {
        task_ = &task;
        first_set_ = std::max<Index>(task.target_set, 0);
        cutoffs_.resize(task.target_set == Task::every_target_set ? instance_.target_sets() : 1);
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

    const SearchData& data() const { return data_; }
    const Plan& plan() const { return data_.plan; }
    Incumbents& incumbents() const { return incumbents_; }
    const Instance& instance() const { return instance_; }
    const Task& task() const { return *task_; }
    Runtime& run() const { return run_; }
    Index target_sets() const { return length(cutoffs_); }
    Index first_set() const { return first_set_; }
    double total() const { return instance_.fits[first_set_].total; }
    Index size() const { return length(fixed_); }

    // What the constraints say of the fixed terms, and of one or two more beside them.
    bool allowed() const { return instance_.constraints.allow(fixed_); }
    bool may_join(Index term) const { return instance_.constraints.may_join(fixed_, term); }
    bool may_join(Index first, Index second) {
        if (!instance_.constraints.any()) return true;
        fixed_.push_back(first);
        const bool out = may_join(second);
        fixed_.pop_back();
        return out;
    }

    void push(Index term) {
        fixed_.push_back(term);
        width_ += instance_.widths[term];
    }

    void pop_to(Index size) {
        for (; length(fixed_) > size; fixed_.pop_back()) width_ -= instance_.widths[fixed_.back()];
    }

    /// Catches up with the incumbents.
    void refresh() {
        if (version_ == incumbents_.version()) return;
        version_ = incumbents_.version();
        for (Index b = 0; b < target_sets(); ++b) {
            cutoffs_[b] = incumbents_.cutoffs(first_set_ + b);
            for (double& rss : cutoffs_[b].beat) rss = rss < 0 ? rss : square(std::sqrt(rss) + margin(b));
            for (double& rss : cutoffs_[b].tie) rss = rss == 0 ? rss : square(std::sqrt(rss) + margin(b));
        }
    }

    /// The RSS that an extension to `size` terms must reach on the task's b-th target set; negative if none will do.
    double cutoff(Index b, Index size) const { return wanted_[size] != 0 ? cutoffs_[b].beat[slot(size)] : -1; }

    /// Whether every extension to `size` terms from `free`, none with an RSS under `bound`, can be skipped.
    template <class FreeTerms>
    bool settled(Index b, Index size, double bound, const FreeTerms& free) {
        if (std::max(bound, 0.0) > cutoff(b, size)) return true;
        if (std::max(bound, 0.0) < cutoffs_[b].tie[slot(size)]) return false;
        // Nothing here can do better than tie, as after an exact fit. The lowest indices decide.
        Indices lowest = free();
        sort(lowest);
        if (instance_.constraints.any()) {
            instance_.constraints.keep_joinable(fixed_, lowest);
            if (length(lowest) < size - length(fixed_)) return true;
            Indices first = instance_.constraints.greedy_fill(fixed_, lowest, size - length(fixed_));
            if (length(first) == size - length(fixed_)) lowest = std::move(first);
        }
        lowest.resize(size - length(fixed_));
        lowest.insert(lowest.end(), fixed_.begin(), fixed_.end());
        sort(lowest);
        incumbents_.offer(first_set_ + b, lowest, proven(b, bound), run_);
        return incumbents_.excludes(first_set_ + b, lowest, proven(b, bound));
    }

    /// Offers the fixed terms with `added`, whose computed RSS is `bound`.
    void offer(Index b, const Indices& added, double bound) {
        Indices terms = fixed_;
        terms.insert(terms.end(), added.begin(), added.end());
        incumbents_.offer(first_set_ + b, std::move(terms), proven(b, bound), run_);
        refresh();
    }

    /// Leaves the extensions from `free` for later. `bound(size)` is what is known of them.
    template <class Bound>
    void defer(Indices free, Index least, Index most, const Bound& bound) {
        Task later{fixed_, std::move(free), task_->least, task_->most, task_->target_set, task_->bounds, task_->tried};
        if (!later.restrict(least, most)) return;
        for (Index size = later.least; size <= later.most; ++size) {
            later.bounds[size - later.least] = std::max(later.bound(size), proven(0, bound(size)));
        }
        hand_back(std::move(later));
    }

    /// A computed bound, less the slack.
    double proven(Index b, double bound) const {
        return square(std::max(0.0, std::sqrt(std::max(bound, 0.0)) - margin(b)));
    }

private:
    double margin(Index b) const { return slack_ * std::sqrt(instance_.fits[first_set_ + b].total); }

    /// Where Cutoffs holds the cutoff for a size.
    Index slot(Index size) const {
        return by_columns_ ? std::max(instance_.fewest_columns(size),
                                      width_ + (size - length(fixed_)) * narrowest_ - instance_.overlap)
                           : size;
    }

    const SearchData& data_;
    const Instance& instance_;
    Incumbents& incumbents_;
    TaskQueue& queue_;
    Runtime& run_;
    double budget_left_;
    std::function<bool()> time_is_up_;
    std::vector<char> wanted_;
    bool by_columns_;
    Index narrowest_ = 1;
    const Task* task_ = nullptr;
    Index first_set_ = 0;
    Indices fixed_;
    Index width_ = 0;
    double slack_ = 0;
    Index version_ = -1;
    std::vector<Cutoffs> cutoffs_;
};

}  // namespace multisel::detail
