// How a search spends its time: on proofs that are in reach, the cheap ones first, and otherwise on swaps.
#pragma once

#include <algorithm>
#include <string>
#include <utility>

#include "multisel/core/model.hpp"
#include "multisel/subset/detail/setup.hpp"

namespace multisel::detail {

class Schedule {
public:
    Schedule(SubsetSetup& setup, const SubsetOptions& options, Runtime& run)
        : setup_(setup),
          search_(*setup.search),
          instance_(search_.instance()),
          tasks_(setup.tasks),
          options_(options),
          run_(run),
          limit_(options.time_limit),
          rate_(cost_per_second * run.threads()) {}

    /// Runs the search on this machine. Returns the status for whatever is left open.
    std::string run() {
        try {
            if (instance_.seeks_proof()) run_.follow_clock(limit_);
            observe(tasks_);
            if (instance_.method == SearchMethod::swap) {
                spend_the_effort();
            } else if (instance_.method == SearchMethod::quick) {
                prove_the_quick();
            } else if (instance_.method == SearchMethod::automatic && limit_ < infinity) {
                share_the_time();
            } else {
                prove(every_size, limit_);
            }
        } catch (const Cancelled&) {
            return "cancelled";
        }
        return status();
    }

    /// The status if some of the search is still open.
    std::string status() const {
        return instance_.method == SearchMethod::swap || (instance_.method == SearchMethod::quick && left() > 0)
                   ? "heuristic"
                   : "time_limit";
    }

    /// What is done here before shards take over. Returns whether they have anything to do.
    bool lead_in() {
        if (!instance_.seeks_proof()) run();
        if (instance_.method != SearchMethod::automatic || limit_ == infinity) return instance_.seeks_proof();
        if (const Index most = cheap_sizes(); most >= 0) prove(most, reserve());
        search_locally(SwapSearch::standard_work, 1, reserve());
        return true;
    }

    /// Under a time limit the work is the time.
    Progress progress(const std::vector<Task>& open) const {
        Progress out = search_.gaps().progress(open);
        if (!instance_.seeks_proof()) out = {swapped_, 1};
        if (limit_ < infinity && limit_ > 0 && instance_.seeks_proof())
            out = {open.empty() ? limit_ : std::min(run_.seconds(), limit_), limit_, out.gap};
        Vector rss = Vector::Constant(instance_.y.cols(), not_a_number);
        for (Index board = 0; board < instance_.boards(); ++board) {
            const std::optional<Finalist> best = search_.ledger().best(board, instance_.sizes.back());
            if (best) rss.segment(board * best->rss.size(), best->rss.size()) = best->plain_rss(instance_.ridge);
        }
        out.rss = caller_rss(setup_.problem, rss).sum();
        return out;
    }

private:
    // As shares of the time limit. They trade the chance of a proof against the answer when there is none.
    /// The time between two decisions.
    static constexpr double slice = 1.0 / 16;
    /// Sizes that can be enumerated in this are proven before any other.
    static constexpr double cheap = 0.05;
    /// A tree is tried if its estimate, which may be this far too high, fits in the time.
    static constexpr double optimism = 10;

    /// What "quick" allows a proof, by the estimate for one thread.
    static constexpr double quick_seconds = 1;

    /// The time that proofs leave for swaps: a third of a short limit, and a tenth of a long one.
    double reserve() const { return std::max(limit_ / 10, std::min(limit_ / 3, 1.0)); }
    double left() const { return limit_ - run_.seconds(); }

    void share_the_time() {
        if (in_reach(every_size, left())) prove(every_size, run_.seconds() + limit_ * slice / 2);
        while (!tasks_.empty() && left() > 0) {
            // An enumeration's end is known. If it comes in time, nothing is held back.
            const bool sure = !has_tree() && in_reach(every_size, 0.9 * left());
            const double time = sure ? left() : left() - reserve();
            const Index most = next_sizes(time);
            if (most < 0 || time <= 0) break;
            prove(most, run_.seconds() + std::min(time, limit_ * slice));
        }
        search_locally(infinity, 1, limit_);
        if (has_relaxation() || can_plant()) prove(every_size, limit_);
        while (!tasks_.empty() && left() > 0 && next_sizes(left()) >= 0)
            prove(next_sizes(left()), run_.seconds() + limit_ * slice);
        search_locally(infinity, infinity, limit_);
    }

    void spend_the_effort() {
        search_locally(options_.effort * SwapSearch::standard_work * product(instance_.boards()), options_.effort,
                       limit_);
    }

    /// Proves the sizes that the cost model alone expects to be quick, so that neither the clock nor the threads
    /// decide.
    void prove_the_quick() {
        rate_ = cost_per_second;
        Index most = -1;
        for (const Index size : instance_.sizes) {
            if (size > length(instance_.forced) + 1 && !in_reach(size, quick_seconds * options_.effort, 1 / optimism))
                break;
            most = size;
        }
        prove(most, limit_);
        spend_the_effort();
    }

    bool has_tree() const {
        return std::any_of(tasks_.begin(), tasks_.end(),
                           [&](const Task& task) { return !enumerates(instance_, task); });
    }

    /// Whether there are trees, and none needs cross-products that the set-up found too costly.
    bool can_plant() const {
        const auto affordable = [&](const Task& task) {
            return enumerates(instance_, task) || self_reliant(instance_, task, task.to_add());
        };
        return has_tree() && (search_.root().g.size() > 0 || std::all_of(tasks_.begin(), tasks_.end(), affordable));
    }

    bool has_relaxation() const {
        return std::any_of(tasks_.begin(), tasks_.end(), [&](const Task& task) { return relaxes(instance_, task); });
    }

    Index smallest_open() const {
        Index least = every_size;
        for (const Task& task : tasks_) least = std::min(least, task.least);
        const auto wanted = std::lower_bound(instance_.sizes.begin(), instance_.sizes.end(), least);
        return wanted == instance_.sizes.end() ? least : *wanted;
    }

    double cost(Index most) const {
        double sum = 0;
        for (const Task& task : tasks_) {
            const Index to_add = task.least <= most ? std::min(most, task.most) - length(task.fixed) : 0;
            if (to_add <= 1 || search_.root().g.size() > 0) {
                sum += enumeration_cost(instance_, task, most);
            } else {
                sum += self_reliant(instance_, task, to_add) ? cost_from_rows(instance_, task, most) : infinity;
            }
        }
        return sum;
    }

    /// Whether the open sizes up to `most` can be expected to be proven in `time`.
    bool in_reach(Index most, double time, double hope = optimism) {
        if (cost(most) <= rate_ * time) return true;
        // The wide relaxation has no estimate, nor has a tree on its survivors. Where it is of no use, it soon says so.
        if (hope > 1 && has_relaxation()) return true;
        if (!can_plant()) return false;
        if (search_.root().g.size() == 0) return hope > 1;
        if (closest_ < 0) closest_ = closest_pair(search_.root().g);
        double subsets = 0;
        for (const Task& task : tasks_)
            subsets += task.weighted_count(
                [&](double r) { return r <= static_cast<double>(most - length(task.fixed)) ? 1.0 : 0.0; });
        return tree_seconds(subsets, closest_, instance_) <= hope * time;
    }

    /// The largest size up to which all is cheap, or -1.
    Index cheap_sizes() const {
        Index most = -1;
        for (auto size = std::lower_bound(instance_.sizes.begin(), instance_.sizes.end(), smallest_open());
             size != instance_.sizes.end() && cost(*size) <= rate_ * cheap * limit_; ++size)
            most = *size;
        return most;
    }

    /// The largest size of those to prove next, or -1 if none is in reach.
    Index next_sizes(double time) {
        if (const Index most = cheap_sizes(); most >= 0) return most;
        if (in_reach(every_size, time)) return every_size;
        return in_reach(smallest_open(), time) ? smallest_open() : -1;
    }

    /// Works on the open sizes up to `most`, until `pause`.
    void prove(Index most, double pause) {
        const double before = has_tree() || limit_ == infinity ? 0.0 : cost(most);
        const double began = run_.seconds();
        std::vector<Task> later;
        std::vector<Task> now;
        for (Task& task : std::exchange(tasks_, {})) {
            if (Task rest = task; most < task.most && rest.restrict(most + 1, rest.most))
                later.push_back(std::move(rest));
            if (task.restrict(task.least, most)) now.push_back(std::move(task));
        }
        const auto with_later = [&](std::vector<Task> open) {
            open.insert(open.end(), later.begin(), later.end());
            return open;
        };
        try {
            search_.advance(now, std::min(pause, limit_), limit_, run_,
                            [&](const std::vector<Task>& open) { observe(with_later(open)); });
        } catch (const Cancelled&) {
            tasks_ = with_later(std::move(now));
            throw;
        }
        tasks_ = with_later(std::move(now));
        const double took = run_.seconds() - began;
        if (before > 0 && before < 1e15 && took > 0.01) rate_ = std::max(before - cost(most), 1.0) / took;
    }

    void search_locally(double work, double effort, double deadline) {
        if (tasks_.empty()) return;
        const auto floors = search_.gaps().floors(tasks_);
        search_.swaps().keep_only(
            [&](Index board, Index size) { return floors.count({board, search_.ledger().by_size() ? size : 0}) > 0; });
        // A round heeds its deadline between steps. Only a pass over a vast X is abandoned.
        run_.until(deadline + 0.1, [&] {
            search_.swaps().run(work, effort, deadline, run_, [&](double done) {
                swapped_ = done;
                observe(tasks_);
            });
        });
        swapped_ = 1;
    }

    void observe(const std::vector<Task>& open) {
        setup_.outlook.under_way(instance_, search_.root(), open, run_.seconds());
        if (options_.callback) run_.report(progress(open));
    }

    SubsetSetup& setup_;
    Search& search_;
    const Instance& instance_;
    std::vector<Task>& tasks_;
    const SubsetOptions& options_;
    Runtime& run_;
    double limit_;
    double rate_;  ///< Of enumeration, in cost a second: a guess, until it is measured.
    double closest_ = -1;
    double swapped_ = 0;
};

}  // namespace multisel::detail
