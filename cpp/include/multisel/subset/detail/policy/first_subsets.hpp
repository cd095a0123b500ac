// The first incumbents: an answer for every size, and good enough ones for the bounds to prune against.
#pragma once

#include <algorithm>

#include "multisel/subset/detail/heuristics/forward.hpp"
#include "multisel/subset/detail/heuristics/swap_search.hpp"
#include "multisel/subset/detail/heuristics/sweep.hpp"
#include "multisel/subset/detail/search.hpp"

namespace multisel::detail {

/// Forward selection may leave no room for the larger sizes that a constraint allows. Packing the terms leaves the
/// most.
inline void offer_packed(Search& search, SwapSearch& swaps, Index target_set, Index reached, Runtime& run) {
    const Instance& instance = search.data().instance;
    const Index most = instance.sizes.back() - length(instance.forced);
    Indices packed = instance.constraints.pack(instance.forced, instance.free_terms(), most);
    swaps.suggest(target_set, packed);
    for (; length(packed) > reached; packed.pop_back())
        search.incumbents().offer(target_set, instance.with_forced(packed), 0, run);
}

/// Exact fits tie, and the lowest indices win. Where any subset of a size fits exactly, as with one feature for each
/// sample, a local search would otherwise stop at whichever its rounding leads to.
inline void offer_lowest_indices(const Instance& instance, Incumbents& incumbents, Index target_set, Runtime& run) {
    const Index most = instance.sizes.back();
    if (!incumbents.by_size() || !incumbents.exact(target_set, incumbents.best_score(target_set, most))) return;
    SubsetFit fit(instance, target_set, run);
    Indices chosen = instance.forced;
    for (const Index u : chosen) fit.add(u);
    Indices open = instance.free_terms();
    std::sort(open.begin(), open.end());
    for (Index k = 0; k < length(open) && length(chosen) < most; ++k) {
        run.poll();
        if (!instance.constraints.may_join(chosen, open[k])) continue;
        if (!fit.add(open[k]) && !incumbents.admits_redundancy()) continue;
        chosen.push_back(open[k]);
        if (incumbents.exact(target_set, fit.rss().sum())) incumbents.offer(target_set, chosen, 0, run);
    }
}

/// Finds an answer for every size until `last_call` on the runtime's clock, and then better ones until the time limit.
/// That may settle some of `tasks`.
inline void find_first_subsets(Search& search, SwapSearch& swaps, std::vector<Task>& tasks, double last_call,
                               Runtime& run) {
    const Instance& instance = search.data().instance;
    const Residualized& root = search.data().root;
    const Plan& plan = search.data().plan;
    const Tuning& tuning = plan.tuning;
    const Index sets = instance.target_sets();
    const bool constrained = instance.constraints.any();
    const bool relaxes = route(plan, plan.shape.whole).engine == Engine::relaxation;
    const double work = product(instance.x.size(), instance.sizes.back(), sets);
    constexpr double brief_effort = 0.25;

    // A proof that will run to its end needs only a start, and with a ridge any terms will make one.
    const bool any_will_do =
        relaxes && plan.seeks_proof() && plan.time_limit == infinity && instance.least_ridge > 0 && !constrained;
    const Index candidates = any_will_do ? tuning.strongest_terms + 16 * instance.sizes.back() : every_size;
    run.parallel_for(sets, work, [&](Index set) {
        const Indices order = select_forward(instance, set, search.incumbents(), candidates, last_call, 0, run);
        swaps.suggest(set, order);
        if (run.seconds() <= last_call) offer_lowest_indices(instance, search.incumbents(), set, run);
        if (constrained) offer_packed(search, swaps, set, length(order), run);
        // A budget is soon spent on the best terms. The larger sizes need more, and cheaper ones.
        for (const double thrift : {0.5, 1.0, 3.0}) {
            if (instance.constraint_options.budget.size() > 0 && length(order) < plan.shape.whole.most_added)
                select_forward(instance, set, search.incumbents(), candidates, last_call, thrift, run);
        }
    });

    if (relaxes) {
        // The local search needs a copy of X. Where there is none yet, the first bound comes first and may save it.
        if (instance.x.in_place()) search.advance_first(tasks, run);
        if (forecast(plan, instance, tasks).relaxes)
            swaps.run(tuning.brief_swap_work * product(sets), brief_effort, plan.time_limit, run);
        return;
    }
    if (plan.goal == Goal::search_locally || (!plan.seeks_proof() && root.size() > tuning.most_swept_columns)) return;
    const double allowance =
        std::min(enumeration_cost(plan.shape, plan.shape.whole) * tuning.seeding_share, tuning.most_seeding_cost) /
        product(sets);
    if (root.g.size() == 0 || allowance < product(root.g.size(), plan.shape.whole.most_added)) return;
    // The sweep knows no constraints.
    if (constrained) return swaps.run(allowance * product(sets) / 8, brief_effort, plan.time_limit, run);
    run.until(plan.time_limit, [&] {
        run.parallel_for(sets, work,
                         [&](Index set) { Sweep(instance, root, set, allowance, search.incumbents(), run).improve(); });
    });
}

}  // namespace multisel::detail
