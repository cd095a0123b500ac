// Columns that enter together.
#pragma once

#include <algorithm>
#include <functional>
#include <map>

#include "multisel/core/errors.hpp"

namespace multisel::detail {

/// The columns of each group, by their first. Without labels, each column is alone.
inline std::vector<Indices> columns_by_group(const Indices& labels, Index p) {
    require(labels.empty() || length(labels) == p, "groups must have a label for each of the ", p, " features; found ",
            labels.size());
    std::map<Index, Index> position;
    std::vector<Indices> groups;
    const bool alone = std::adjacent_find(labels.begin(), labels.end(), std::greater_equal<>()) == labels.end();
    groups.reserve(alone ? p : 0);
    for (Index j = 0; j < p; ++j) {
        const Index at = alone ? j : position.emplace(labels[j], length(groups)).first->second;
        if (at == length(groups)) groups.emplace_back();
        groups[at].push_back(j);
    }
    return groups;
}

inline Index count_groups(const Indices& labels, Index p) {
    return labels.empty() ? p : length(columns_by_group(labels, p));
}

/// What `include` and `exclude` say of a group: naming one member names them all.
inline Role group_role(const Indices& group, const std::vector<Role>& roles) {
    const auto first_with = [&](Role role) {
        return std::find_if(group.begin(), group.end(), [&](Index j) { return roles[j] == role; });
    };
    const auto included = first_with(Role::included);
    const auto excluded = first_with(Role::excluded);
    if (included == group.end()) return excluded == group.end() ? Role::free : Role::excluded;
    if (excluded != group.end())
        require(false, "include and exclude must not split one of the groups; column ", *included,
                " is included and column ", *excluded, " of its group is excluded");
    return Role::included;
}

/// Refuses an included column unless it `adds` something to the fit.
inline void require_independent(bool adds, Index column) {
    require(adds, "include must name independent features; column ", column,
            " is constant or depends on the covariates or the included columns before it");
}

}  // namespace multisel::detail
