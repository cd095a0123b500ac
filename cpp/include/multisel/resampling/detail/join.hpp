// Joins the stretches of a grid, each solved by itself, into one result.
#pragma once

#include <algorithm>
#include <utility>

#include "multisel/resampling/detail/method.hpp"

namespace multisel::detail {

template <class Dense>
void append_rows(Dense& to, const Dense& more, Index skip) {
    to = stacked(to, Matrix(more).bottomRows(more.rows() - skip));
}

/// `next` starts with the last point of `path`. Both list their coefficients.
inline void join(Path& path, Vector& gaps, const Path& next, const Vector& next_gaps) {
    PathState& state = path.detail_state;
    const PathState& more = next.detail_state;
    const Index skipped = more.starts[1];
    for (Index k = 2; k < length(more.starts); ++k)
        state.starts.push_back(length(state.rows) + more.starts[k] - skipped);
    state.rows.insert(state.rows.end(), more.rows.begin() + skipped, more.rows.end());
    state.values.insert(state.values.end(), more.values.begin() + skipped * next.rss.cols(), more.values.end());
    for (const Index j : next.order) {
        if (!contains(path.order, j)) path.order.push_back(j);
    }
    append_rows(path.params, next.params, 1);
    append_rows(gaps, next_gaps, 1);
    append_rows(state.scaled_rss, more.scaled_rss, 1);
    append_rows(state.coefs, more.coefs, 1);
    append_rows(path.intercepts, next.intercepts, 1);
    append_rows(path.rss, next.rss, 1);
    append_rows(state.bend, more.bend, 0);
    state.lowest = std::min(state.lowest, more.lowest);
    state.highest = std::max(state.highest, more.highest);
    PathBuilder::estimate_noise(state);
    if (path.status != "complete") return;
    path.status = next.status;
    path.notes = next.notes;
}

/// `next` starts with the last size of `subsets`.
inline void join(Subsets& subsets, const Subsets& next) {
    for (const SizeResult& result : next.detail_state.results) {
        if (result.size <= subsets.detail_state.results.back().size) continue;
        subsets.sizes.push_back(result.size);
        subsets.detail_state.results.push_back(result);
    }
    subsets.unreachable = next.unreachable;
    subsets.detail_state.limited_by = next.detail_state.limited_by;
    subsets.work += next.work;
    if (!next.optimal && subsets.status != "time_limit") subsets.status = next.status;
    subsets.optimal = subsets.optimal && next.optimal;
}

/// Takes each size of another search of the same problem, unless `subsets` has a better subset.
inline void adopt(Subsets& subsets, const Subsets& other) {
    for (const SizeResult& result : other.detail_state.results) {
        for (SizeResult& own : subsets.detail_state.results) {
            if (own.size == result.size && result.objectives[0] <= own.objectives[0] * (1 + 1e-9)) own = result;
        }
    }
    subsets.work += other.work;
}

inline void join(Fit& fit, const Fit& next) {
    if (auto* subsets = std::get_if<Subsets>(&fit)) return join(*subsets, std::get<Subsets>(next));
    if (auto* path = std::get_if<SvsPath>(&fit))
        return join(*path, path->gaps, std::get<SvsPath>(next), std::get<SvsPath>(next).gaps);
    auto& path = std::get<GroupLassoPath>(fit);
    join(path, path.gaps, std::get<GroupLassoPath>(next), std::get<GroupLassoPath>(next).gaps);
}

}  // namespace multisel::detail
