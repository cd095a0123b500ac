// Which features and groups a search chooses among, and how many of them can be in at once.
#pragma once

#include <algorithm>
#include <utility>

#include "multisel/core/detail/prepare/groups.hpp"
#include "multisel/core/detail/prepare/twins.hpp"
#include "multisel/core/detail/random.hpp"
#include "multisel/subset/detail/subset_fit.hpp"
#include "multisel/subset/subset_options.hpp"

namespace multisel::detail {

/// Removes the units that lie too close to a forced one, and estimates how crowded the others are.
inline void make_room(Instance& instance) {
    for (const Index u : instance.forced)
        require(!instance.clash(u, instance.forced), "include must keep min_distance; column ", instance.units[u][0],
                " is too close to another of them");
    std::vector<Indices> units;
    Indices forced;
    for (Index u = 0; u < length(instance.units); ++u) {
        if (std::binary_search(instance.forced.begin(), instance.forced.end(), u)) forced.push_back(length(units));
        if (!instance.clash(u, instance.forced)) units.push_back(instance.units[u]);
    }
    instance.units = std::move(units);
    instance.forced = std::move(forced);
    constexpr int draws = 1000;
    Random random(0, {});
    for (int draw = 0; draw < draws && !instance.units.empty(); ++draw) {
        const Index u = random.below(length(instance.units));
        if (instance.clash(u, random.below(length(instance.units)))) instance.crowding += 0.999 / draws;
    }
}

/// Sets the units and the forced ones. Constant and excluded columns are in no unit, nor are those too close to a
/// forced one: returns whether there are any of the last.
inline bool form_units(Instance& instance, const Problem& problem, const SubsetOptions& options, Runtime& run) {
    const Index p = problem.p();
    const std::vector<Role> roles = column_roles(options.include, options.exclude, p);
    std::vector<Indices> groups = columns_by_group(options.groups, p);
    // Of duplicate features only the first can be in the best subset, since ties go to the lowest index. A ridge
    // may want both.
    const Indices twin = options.top == 1 && length(groups) == p && !instance.spacing.applies() && instance.ridge == 0
                             ? first_twins(problem.x, run)
                             : index_range(0, p);
    std::vector<bool> represented(p);
    for (Indices& group : groups) {
        const Role role = group_role(group, roles);
        if (role == Role::excluded) continue;
        const bool included = role == Role::included;
        const Index leader = group[0];
        group.erase(std::remove_if(group.begin(), group.end(), [&](Index j) { return problem.x.norm[j] == 0; }),
                    group.end());
        require(!included || !group.empty(), "include must not name a constant feature; found column ", leader);
        if (group.empty() || (represented[twin[leader]] && !included)) continue;
        represented[twin[leader]] = true;
        if (included) instance.forced.push_back(length(instance.units));
        instance.units.push_back(std::move(group));
    }
    const Index usable = length(instance.units);
    if (instance.spacing.applies()) make_room(instance);
    for (const Indices& unit : instance.units) {
        instance.widths.push_back(length(unit));
        if (unit.size() == 1 || instance.ridge > 0) continue;
        Basis basis(problem.height());
        for (const Index j : unit) basis.append(problem.x.values.col(j), problem.x.floor[j], run);
        instance.widths.back() = std::max<Index>(1, basis.size());
    }
    return length(instance.units) < usable;
}

/// Least squares on the forced units, which must be independent.
inline SubsetFit forced_fit(const Instance& instance, Runtime& run) {
    SubsetFit fit(instance, 0, run);
    for (const Index u : instance.forced) {
        run.poll();
        require(fit.add(u), "include must name independent features; column ", instance.units[u][0],
                " depends on the included columns before it");
    }
    require(instance.grouped() || fit.independent(),
            "include must name independent features; together they are dependent");
    return fit;
}

/// The largest size, up to those asked for, at which every unit can have a direction of its own. `fit` holds the forced
/// units.
inline Index reachable_size(const Instance& instance, SubsetFit& fit, Runtime& run) {
    const Index spare = length(instance.forced) - fit.basis().size();
    for (const Index u : instance.free_units()) {
        if (spare + fit.basis().size() >= instance.sizes.back()) break;
        run.poll();
        fit.add(u);
    }
    return std::min(length(instance.units), spare + fit.basis().size());
}

}  // namespace multisel::detail
