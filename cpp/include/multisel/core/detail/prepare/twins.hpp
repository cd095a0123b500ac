// Columns that repeat an earlier one.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <random>
#include <utility>
#include <vector>

#include "multisel/core/detail/prepare/problem.hpp"

namespace multisel::detail {

/// For each column, the lowest column of which it is a multiple: itself, unless it is a duplicate.
/// Columns are sorted by their angle to a fixed direction, so only neighbours need comparing.
inline Indices first_twins(const Side& x, Runtime& run) {
    const Index p = x.count();
    std::minstd_rand bits;  // Unseeded, so that the direction never varies.
    Vector direction(x.values.rows());
    for (double& entry : direction) entry = static_cast<double>(bits()) / std::minstd_rand::max() - 0.5;
    direction.normalize();
    const Matrix along = x.cross(direction, run);
    const Vector angle = vector_of(x.norm.size(), [&](Index j) { return std::abs(along(j, 0)) / x.norm[j]; });
    const auto slack = [&](Index j) { return x.floor[j] / x.norm[j]; };
    Indices first = index_range(0, p);
    // Only a column that has a neighbour so close can be a twin, or have one.
    std::vector<std::pair<double, Index>> sorted;
    double most_slack = 0;
    for (const Index j : nonzero_rows(x.norm)) {
        sorted.emplace_back(angle[j], j);
        most_slack = std::max(most_slack, slack(j));
    }
    sort(sorted);
    std::vector<char> has_neighbour(p);
    for (Index k = 1; k < length(sorted); ++k) {
        if (sorted[k].first - sorted[k - 1].first <= most_slack)
            has_neighbour[sorted[k].second] = has_neighbour[sorted[k - 1].second] = 1;
    }
    std::multimap<double, Index> distinct;
    for (Index j = 0; j < p; ++j) {
        if (j % 256 == 255) run.poll();
        if (has_neighbour[j] == 0) continue;
        const auto end = distinct.upper_bound(angle[j] + slack(j));
        for (auto close = distinct.lower_bound(angle[j] - slack(j)); close != end && first[j] == j; ++close) {
            const Vector other = x.column(close->second);
            Vector own = x.column(j);
            add_scaled(own.data(), -other.dot(own) / other.squaredNorm(), other.data(), own.size());
            if (own.norm() <= x.floor[j]) first[j] = close->second;
        }
        if (first[j] == j) distinct.emplace(angle[j], j);
    }
    return first;
}

/// The columns that a penalised fit needs: no constants, and of each family of twins the one that
/// buys most fit for its `price`. Ties go to the lowest index.
inline Indices cheapest_twins(const Side& x, const Vector& price, Runtime& run) {
    const Indices first = first_twins(x, run);
    Indices best = first;
    for (Index j = 0; j < length(first); ++j) {
        Index& holder = best[first[j]];
        if (x.norm[j] * price[holder] > x.norm[holder] * price[j] * (1 + 1e-9)) holder = j;
    }
    Indices out;
    for (Index j = 0; j < length(first); ++j) {
        if (x.norm[j] > 0 && best[first[j]] == j) out.push_back(j);
    }
    return out;
}

}  // namespace multisel::detail
