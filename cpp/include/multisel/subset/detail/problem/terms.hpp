// Which features and groups a search chooses among, and how many of them can be in at once.
#pragma once

#include <algorithm>
#include <utility>

#include "multisel/core/detail/prepare/groups.hpp"
#include "multisel/core/detail/prepare/twins.hpp"
#include "multisel/core/detail/random.hpp"
#include "multisel/subset/detail/incumbents/subset_fit.hpp"
#include "multisel/subset/detail/problem/penalty.hpp"

namespace multisel::detail {

/// Removes the terms that may not join the forced ones.
inline void remove_refused(Instance& instance) {
    const Constraints constraints(instance.constraint_options, instance.terms);
    Indices included;
    for (const Index u : instance.forced) {
        constraints.require_may_join(included, u, instance.terms[u][0]);
        included.push_back(u);
    }
    std::vector<Indices> terms;
    instance.forced.clear();
    for (Index u = 0; u < length(instance.terms); ++u) {
        const bool forced = std::binary_search(included.begin(), included.end(), u);
        if (forced) instance.forced.push_back(length(terms));
        if (forced || constraints.may_join(included, u)) terms.push_back(instance.terms[u]);
    }
    instance.terms = std::move(terms);
}

/// Sets what follows from the terms: whether any is a group, the range of their ridges, the constraints on them, and
/// how many pairs those refuse.
inline void describe_terms(Instance& instance) {
    const auto is_group = [](const Indices& term) { return term.size() > 1; };
    instance.grouped = any_of(instance.terms, is_group);
    bound_ridges(instance);
    instance.constraints = Constraints(instance.constraint_options, instance.terms);
    constexpr int draws = 1000;
    Random random(0, {});
    for (int draw = 0; draw < draws && instance.constraints.any() && !instance.terms.empty(); ++draw) {
        const Index u = random.below(length(instance.terms));
        const Index v = random.below(length(instance.terms));
        if (u != v && !instance.constraints.may_join({u}, v)) instance.conflict_share += 0.999 / draws;
    }
}

/// Sets the terms and the forced ones. Constant and excluded columns are in no term, nor are those that may not join
/// the forced ones: returns whether there are any of the last.
inline bool form_terms(Instance& instance, const Problem& problem, const SubsetOptions& options, Runtime& run) {
    const Index p = problem.p();
    std::vector<Indices> groups = columns_by_group(options.groups, p);
    // Of duplicate features only the first can be in the best subset, since ties go to the lowest index. A ridge
    // may want both.
    const Indices twin =
        options.top == 1 && length(groups) == p && !instance.constraint_options.any() && instance.ridges.size() == 0
            ? first_twins(problem.x, run)
            : index_range(0, p);
    std::vector<bool> represented(p);
    for (Indices& group : groups) {
        const Role role = problem.roles[group[0]];
        if (role == Role::excluded) continue;
        const bool included = role == Role::included;
        const Index leader = group[0];
        group.erase(std::remove_if(group.begin(), group.end(), [&](Index j) { return problem.x.norm[j] == 0; }),
                    group.end());
        require(!included || !group.empty(),
                "include must not name a constant feature, or one that the covariates determine; found column ",
                leader);
        if (group.empty() || (represented[twin[leader]] && !included)) continue;
        represented[twin[leader]] = true;
        if (included) instance.forced.push_back(length(instance.terms));
        instance.terms.push_back(std::move(group));
    }
    const Index usable = length(instance.terms);
    if (instance.constraint_options.any()) remove_refused(instance);
    describe_terms(instance);
    for (const Indices& term : instance.terms) {
        instance.widths.push_back(length(term));
        if (term.size() == 1 || instance.least_ridge > 0) continue;
        // A column with a ridge is independent of all others.
        Index width = 0;
        Basis basis(problem.height());
        for (const Index j : term)
            width += instance.ridge(j) > 0 || basis.append(problem.x.values.col(j), problem.x.floor[j], run) ? 1 : 0;
        instance.widths.back() = std::max<Index>(1, width);
    }
    return length(instance.terms) < usable;
}

/// Least squares on the forced terms, which must be independent.
inline SubsetFit forced_fit(const Instance& instance, Runtime& run) {
    SubsetFit fit(instance, 0, run);
    for (const Index u : instance.forced) {
        run.poll();
        require(fit.add(u), "include must name independent features; column ", instance.terms[u][0],
                " depends on the included columns before it");
    }
    require(instance.grouped || fit.independent(),
            "include must name independent features; together they are dependent");
    return fit;
}

/// The largest size, up to those asked for, at which every term can have a direction of its own. `fit` holds the forced
/// terms.
inline Index reachable_size(const Instance& instance, SubsetFit& fit, Runtime& run) {
    const Index spare = length(instance.forced) - fit.basis().size();
    for (const Index u : instance.free_terms()) {
        if (spare + fit.basis().size() >= instance.sizes.back()) break;
        run.poll();
        fit.add(u);
    }
    return std::min(length(instance.terms), spare + fit.basis().size());
}

}  // namespace multisel::detail
