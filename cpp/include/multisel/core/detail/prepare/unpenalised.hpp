// The option `include` in the methods that shrink: those features are fitted by least squares. They are projected out
// like covariates, but the other columns keep their scales, so that the penalty means what it does without them.
#pragma once

#include <algorithm>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "multisel/core/detail/prepare/prepare.hpp"

namespace multisel::detail {

/// Refuses an included feature, or group, of which no column is among the sorted `independent` ones.
inline void require_included(const Problem& problem, const Indices& labels, const Indices& independent) {
    const auto label = [&](Index j) { return labels.empty() ? j : labels[j]; };
    std::set<Index> present;
    for (const Index j : independent) present.insert(label(j));
    for (const Index j : problem.included()) require_independent(present.count(label(j)) > 0, j);
}

/// What max_features leaves for a kernel to select.
inline Index room_beside_unpenalised(const Problem& problem, std::optional<Index> max_features) {
    const Index limit = checked_limit("max_features", max_features, problem.p());
    const Index included = std::min(problem.unpenalised.size(), length(problem.included()));
    require(included <= limit, "max_features must be at least the ", included, " features in include; found ", limit);
    return limit - problem.unpenalised.size();
}

inline void project_out_unpenalised(Problem& problem, const Indices& columns, Runtime& run) {
    Basis basis(problem.height());
    Indices independent;
    for (const Index j : columns) {
        run.poll();
        if (basis.size() < problem.rank_limit() && basis.append(problem.x.column(j), problem.x.floor[j], run))
            independent.push_back(j);
    }
    if (independent.empty()) return;
    Matrix directions;
    append_directions(directions, basis, problem.height());
    append_directions(problem.taken_out, basis, problem.height());
    const Projected x = project_out(problem.x, directions, run);
    const Projected y = project_out(problem.y.values, directions, run);
    for (const Index j : nonzero_rows(problem.x.norm)) problem.x.shorten(j, x.shares[j], false);
    for (Index t = 0; t < problem.q(); ++t) {
        if (problem.y.values.col(t).norm() <= problem.y.floor[t]) problem.y.values.col(t).setZero();
    }
    problem.unpenalised = {std::move(independent), basis.triangle().solved(x.along, run),
                           basis.triangle().solved(y.along, run), y.along.squaredNorm()};
}

/// Takes out the included features, and `more`. One of those that depends on the others is passed over.
///
/// If Y has missing values, no one projection serves all the targets. Then this returns the spans, which the kernel
/// must take out of every residual; see `complete_on_spans`.
inline std::vector<Span> take_out_unpenalised(Problem& problem, const Stage& stage, Runtime& run, Indices more = {}) {
    const Indices included = problem.included();
    more.insert(more.end(), included.begin(), included.end());
    const Indices columns = checked_columns("include", std::move(more), problem.p());
    std::vector<Span> spans;
    if (problem.has_missing()) {
        spans = form_spans(problem, run);
        problem.unpenalised.columns = add_to_all(spans, problem.x, columns);
    } else {
        project_out_unpenalised(problem, columns, run);
    }
    for (const Index j : columns) problem.x.blank(j);
    require_included(problem, stage.groups, problem.unpenalised.columns);
    return spans;
}

/// Puts the unpenalised features in the spans before a kernel's own, and returns what the missing values add to the
/// intercepts.
inline Vector complete_on_spans(const Problem& problem, const std::vector<Span>& spans, Indices& rows, Matrix& w,
                                Runtime& run) {
    const Indices& columns = problem.unpenalised.columns;
    const Matrix rest = problem.residual(rows, w, run);
    Matrix all = Matrix::Zero(length(columns) + w.rows(), rest.cols());
    all.bottomRows(w.rows()) = w;
    Vector levels(rest.cols());
    for (const Span& span : spans) span.put_coefficients(take_cols(rest, span.targets), columns, all, levels);
    rows.insert(rows.begin(), columns.begin(), columns.end());
    w = std::move(all);
    return levels;
}

}  // namespace multisel::detail
