// In what order a search works: on the proofs that its goal puts in reach, the cheap ones first, and then locally.
#pragma once

#include <algorithm>
#include <string>
#include <utility>

#include "multisel/core/model.hpp"
#include "multisel/subset/detail/policy/first_subsets.hpp"
#include "multisel/subset/detail/policy/long_search_warning.hpp"
#include "multisel/subset/detail/problem/setup.hpp"

namespace multisel::detail {

class Schedule {
public:
    /// Finds the first subsets, so that there is a result from here on.
    Schedule(const SubsetSetup& setup, const SubsetOptions& options, Runtime& run)
        : search(setup.data),
          swaps(setup.data, search.incumbents(), options.random_state),
          tasks{setup.first_task},
          setup_(setup),
          instance_(setup.data.instance),
          plan_(setup.data.plan),
          tuning_(plan_.tuning),
          run_(run),
          warning_(setup.data, options.warn, run.threads()),
          reports_(static_cast<bool>(options.callback)),
          limit_(plan_.time_limit),
          rate_(cost_per_second * run.threads()) {
        warning_.at_start(tasks);
        find_first_subsets(search, swaps, tasks, setup.deadline, run);
    }

    Search search;
    SwapSearch swaps;
    std::vector<Task> tasks;  ///< What is still to be proven.

    /// Runs the search on this machine. Returns the status for whatever is left open.
    std::string run() {
        try {
            if (plan_.seeks_proof()) run_.follow_clock(limit_);
            observe(tasks);
            switch (plan_.goal) {
                case Goal::prove_all: prove(every_size, limit_); break;
                case Goal::prove_in_time: share_the_time(); break;
                case Goal::prove_on_budget: spend_the_budget(); break;
                case Goal::search_locally: spend_the_effort(); break;
            }
        } catch (const Cancelled&) {
            return "cancelled";
        }
        return status();
    }

    /// The status if some of the search is still open.
    std::string status() const {
        const bool as_planned =
            plan_.goal == Goal::search_locally || (plan_.goal == Goal::prove_on_budget && left() > 0);
        return as_planned ? "heuristic" : "time_limit";
    }

    /// Does what has to be done on this machine before others take over. Returns whether they have anything to do.
    bool run_before_shards() {
        if (!plan_.seeks_proof()) run();
        if (plan_.goal != Goal::prove_in_time) return plan_.seeks_proof();
        if (const Index most = cheap_sizes(); most >= 0) prove(most, time_for_swaps());
        search_locally(tuning_.swap_work, 1, time_for_swaps());
        return true;
    }

    /// Under a time limit the work is the time.
    Progress progress(const std::vector<Task>& open) const {
        Progress out = search.gaps().progress(open);
        if (!plan_.seeks_proof()) out = {swapped_, 1};
        if (limit_ < infinity && limit_ > 0 && plan_.seeks_proof())
            out = {open.empty() ? limit_ : std::min(run_.seconds(), limit_), limit_, out.gap};
        Vector rss = Vector::Constant(instance_.y.cols(), not_a_number);
        for (Index set = 0; set < instance_.target_sets(); ++set) {
            const std::optional<Incumbent> best = search.incumbents().best(set, instance_.sizes.back());
            if (best) rss.segment(set * best->rss.size(), best->rss.size()) = best->plain_rss(instance_);
        }
        // Reduced targets mix the caller's, so their RSS has the caller's units only if those share one scale.
        const Problem& problem = setup_.problem;
        const Vector& scales = problem.reported().y.scale;
        out.rss = !problem.unreduced                       ? caller_rss(problem, rss).sum()
                  : scales.minCoeff() == scales.maxCoeff() ? problem.n() * square(scales[0]) * rss.sum()
                                                           : not_a_number;
        return out;
    }

    SearchWork work() const {
        SearchWork out = search.work;
        out.swap += swaps.passes();
        return out;
    }

    /// Warns if the open tasks plainly cannot be finished.
    void watch(const std::vector<Task>& open) { warning_.under_way(open, run_.seconds()); }

private:
    Forecast ahead(Index most = every_size) const { return forecast(setup_.data, tasks, most); }

    Index smallest_open() const {
        Index least = every_size;
        for (const Task& task : tasks) least = std::min(least, task.least);
        const auto wanted = std::lower_bound(instance_.sizes.begin(), instance_.sizes.end(), least);
        return wanted == instance_.sizes.end() ? least : *wanted;
    }

    /// The largest size such that `holds` for every open size up to it, or -1.
    Index largest_size(const FunctionRef<bool(Index)>& holds) const {
        Index most = -1;
        for (auto size = std::lower_bound(instance_.sizes.begin(), instance_.sizes.end(), smallest_open());
             size != instance_.sizes.end() && holds(*size); ++size)
            most = *size;
        return most;
    }

    // Goal::prove_on_budget. Nothing here reads the clock or the number of threads.

    void spend_the_budget() {
        const double budget = plan_.proof_budget();
        const auto sure = [&](Index size) {
            return size <= length(instance_.forced) + 1 || ahead(size).surely() <= budget;
        };
        const auto likely = [&](Index size) {
            return sure(size) || (setup_.data.measured.gram && ahead(size).tree * tuning_.tree_uncertainty <= budget);
        };
        // One tree for many sizes is cheaper than two, so the sizes that are sure to fit are first tried with the
        // others.
        const Index most_sure = largest_size(sure);
        const Index most_likely = largest_size(likely);
        const bool kept = most_likely == most_sure || prove_on_budget(most_likely, budget);
        prove(most_sure, limit_);
        if (kept) try_further_sizes(budget);
        spend_the_effort();
    }

    /// The bounds often do far better than they promise, as on a clear signal. So the open sizes are tried in turn,
    /// until one fails or their shares add up to the budget.
    void try_further_sizes(double budget) {
        for (double given = 0; !tasks.empty() && given < 1 && left() > 0;) {
            const Index most = plan_.shape.sizes_compete ? every_size : smallest_open();
            if (!ahead(most).bounded) return;
            given += tuning_.trial_share;
            if (prove_on_budget(most, tuning_.trial_share * budget)) continue;
            if (search.gaps().largest(tasks, most) > tuning_.promising_gap) return;
            given += tuning_.second_share;
            if (!prove_on_budget(most, tuning_.second_share * budget)) return;
        }
    }

    /// Returns whether the sizes up to `most` are proven.
    bool prove_on_budget(Index most, double budget) {
        with_sizes_up_to(most, [&](std::vector<Task>& now, const std::vector<Task>&) {
            search.advance_on_budget(now, budget, limit_, run_);
        });
        return none_of(tasks, [&](const Task& task) { return task.least <= most; });
    }

    void spend_the_effort() {
        search_locally(plan_.effort * tuning_.swap_work * as_double(instance_.target_sets()), plan_.effort, limit_);
    }

    // Goal::prove_in_time.

    double left() const { return limit_ - run_.seconds(); }

    /// The time that proofs leave for the local search: a third of a short limit, and a tenth of a long one.
    double time_for_swaps() const { return std::max(limit_ / 10, std::min(limit_ / 3, 1.0)); }

    void share_the_time() {
        const double slice = limit_ * tuning_.slice;
        if (in_reach(every_size, left())) prove(every_size, run_.seconds() + slice / 2);
        while (!tasks.empty() && left() > 0) {
            // An enumeration's end is known. If it comes in time, nothing is held back.
            const bool sure = !ahead().bounded && in_reach(every_size, 0.9 * left());
            const double time = sure ? left() : left() - time_for_swaps();
            const Index most = next_sizes(time);
            if (most < 0 || time <= 0) break;
            prove(most, run_.seconds() + std::min(time, slice));
        }
        search_locally(infinity, 1, limit_);
        if (const Forecast rest = ahead(); rest.relaxes || (rest.bounded && !rest.lacks_gram))
            prove(every_size, limit_);
        while (!tasks.empty() && left() > 0 && next_sizes(left()) >= 0)
            prove(next_sizes(left()), run_.seconds() + slice);
        search_locally(infinity, infinity, limit_);
    }

    /// Whether the open sizes up to `most` can be expected to be proven in `time`.
    bool in_reach(Index most, double time) const {
        const Forecast rest = ahead(most);
        // We cannot predict the relaxation's time, so we always try it. It stops early if its bound is weak.
        if (rest.surely() <= rate_ * time || rest.relaxes) return true;
        if (!rest.bounded || rest.lacks_gram) return false;
        // Without the Gram matrix, this is a tree on what the relaxation left, and the guess says nothing of it.
        return !setup_.data.measured.gram || rest.tree <= tuning_.tree_uncertainty * cost_per_second * time;
    }

    /// The largest size up to which all is cheap, or -1.
    Index cheap_sizes() const {
        return largest_size([&](Index size) { return ahead(size).surely() <= rate_ * tuning_.cheap_share * limit_; });
    }

    /// The largest size of those to prove next, or -1 if none is in reach.
    Index next_sizes(double time) const {
        if (const Index most = cheap_sizes(); most >= 0) return most;
        if (in_reach(every_size, time)) return every_size;
        return in_reach(smallest_open(), time) ? smallest_open() : -1;
    }

    // The two kinds of work.

    /// Calls `work(now, later)` on the open tasks, cut at the size `most`, and keeps what it leaves of `now`.
    void with_sizes_up_to(Index most, const FunctionRef<void(std::vector<Task>&, const std::vector<Task>&)>& work) {
        std::vector<Task> later;
        for (Task& task : std::exchange(tasks, {})) {
            if (Task rest = task; most < task.most && rest.restrict(most + 1, rest.most))
                later.push_back(std::move(rest));
            if (task.restrict(task.least, most)) tasks.push_back(std::move(task));
        }
        const auto rejoin = [&] { tasks.insert(tasks.end(), later.begin(), later.end()); };
        try {
            if (!tasks.empty()) work(tasks, later);
        } catch (const Cancelled&) {
            rejoin();
            throw;
        }
        rejoin();
    }

    /// Works on the open sizes up to `most` with all the threads, until `pause`.
    void prove(Index most, double pause) {
        const double before = plan_.goal != Goal::prove_in_time || ahead().bounded ? 0.0 : ahead(most).surely();
        const double began = run_.seconds();
        with_sizes_up_to(most, [&](std::vector<Task>& now, const std::vector<Task>& later) {
            search.advance(now, std::min(pause, limit_), limit_, run_, [&](std::vector<Task> open) {
                open.insert(open.end(), later.begin(), later.end());
                observe(open);
            });
        });
        const double took = run_.seconds() - began;
        if (before > 0 && before < 1e15 && took > 0.01) rate_ = std::max(before - ahead(most).surely(), 1.0) / took;
    }

    void search_locally(double work, double effort, double deadline) {
        if (tasks.empty()) return;
        const auto open = search.gaps().lower_bounds(tasks);
        swaps.keep_only(
            [&](Index set, Index size) { return open.count({set, plan_.shape.sizes_compete ? 0 : size}) > 0; });
        // A round heeds its deadline between steps. Only a pass over a vast X is abandoned.
        run_.until(deadline + 0.1, [&] {
            swaps.run(work, effort, deadline, run_, [&](double done) {
                swapped_ = done;
                observe(tasks);
            });
        });
        swapped_ = 1;
    }

    void observe(const std::vector<Task>& open) {
        watch(open);
        if (reports_) run_.report(progress(open));
    }

    const SubsetSetup& setup_;
    const Instance& instance_;
    const Plan& plan_;
    const Tuning& tuning_;
    Runtime& run_;
    LongSearchWarning warning_;
    bool reports_;
    double limit_;
    double rate_;         ///< Of enumeration, in cost a second: a guess, until it is measured.
    double swapped_ = 0;  ///< The share of the local search's work that is done.
};

}  // namespace multisel::detail
