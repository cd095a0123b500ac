// The first incumbents: an answer for every size, and good enough ones for the bounds to prune against. The plan
// says how much work they get.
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
    sort(open);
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
    const SearchData& data = search.data();
    const Plan& plan = data.plan;
    const Index sets = instance.target_sets();
    const double work = product(instance.x.size(), instance.sizes.back(), sets);
    constexpr double brief_effort = 0.25;

    const Index candidates = plan.forward_candidates;
    run.parallel_for(sets, work, [&](Index set) {
        const Indices order = select_forward(instance, set, search.incumbents(), candidates, last_call, 0, run);
        swaps.suggest(set, order);
        if (run.seconds() <= last_call) offer_lowest_indices(instance, search.incumbents(), set, run);
        if (plan.shape.constrained) offer_packed(search, swaps, set, length(order), run);
        // A budget is soon spent on the best terms. The larger sizes need more, and cheaper ones.
        for (const double thrift : {0.5, 1.0, 3.0}) {
            if (instance.constraint_options.budget.size() > 0 && length(order) < plan.shape.whole.most_added)
                select_forward(instance, set, search.incumbents(), candidates, last_call, thrift, run);
        }
    });

    if (route(data, plan.shape.whole).engine == Engine::relaxation) {
        // The local search needs a copy of X. Where there is none yet, the first bound comes first and may save it.
        if (instance.x.in_place()) search.advance_first(tasks, run);
        if (forecast(data, tasks).relaxes)
            swaps.run(plan.tuning.brief_swap_work * as_double(sets), brief_effort, plan.time_limit, run);
    } else if (data.measured.gram && plan.polish == Polish::swaps) {
        swaps.run(plan.polish_cost * as_double(sets) / 8, brief_effort, plan.time_limit, run);
    } else if (data.measured.gram && plan.polish == Polish::sweep) {
        run.until(plan.time_limit, [&] {
            run.parallel_for(sets, work, [&](Index set) {
                Sweep(instance, data.root, set, plan.polish_cost, search.incumbents(), run).improve();
            });
        });
    }
}

}  // namespace multisel::detail
