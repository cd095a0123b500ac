// The group lasso's penalties, and its grid of alphas.
#pragma once

#include <algorithm>
#include <atomic>
#include <map>
#include <optional>

#include "multisel/core/detail/path_builder.hpp"
#include "multisel/core/detail/prepare/groups.hpp"
#include "multisel/core/detail/prepare/twins.hpp"
#include "multisel/paths/detail/group_solver.hpp"

namespace multisel::detail {

inline Vector checked_penalty_factor(const Vector& given, Index p) {
    if (given.size() == 0) return Vector::Ones(p);
    require(given.size() == p, "penalty_factor must have one entry for each of the ", p, " features; found ",
            given.size());
    require_grid("penalty_factor", given, true);
    return given;
}

/// Where the default grid counts its depth from. One small penalty factor, or a small l1_ratio, raises the alpha that
/// selects nothing but not the alphas that are of use, so they may lift this only a little.
inline double useful_top(const Vector& pull, const Vector& l1, double l1_ratio) {
    constexpr double most_lift = 4;
    Vector sorted = l1;
    sort(sorted);
    const double middle = sorted[sorted.size() / 2];
    const double typical = max_over(pull.size(), [&](Index j) { return pull[j] / std::max(l1[j], middle); }) * l1_ratio;
    return std::min(pull.cwiseQuotient(l1).maxCoeff(), most_lift * typical);
}

/// Solves the grid in runs of neighbouring alphas, each warm-started within itself. The runs depend on
/// the grid alone, and the hardest goes first. With fewer than all columns allowed, one run ends before
/// it has `most`.
inline std::vector<GroupSolution> solve_grid(const GroupObjective& unit, const Vector& alphas, double goal, Index most,
                                             const std::optional<GroupSolution>& start, Runtime& run) {
    const Index count = alphas.size();
    const Index runs = product(unit.x.rows, unit.x.count, unit.y.cols()) < 1e6 || most < unit.x.count || start
                           ? 1
                           : std::clamp<Index>(count / 16, 1, 8);
    std::vector<GroupSolution> out(count);
    std::atomic<Index> done{0};
    run.report(0, static_cast<double>(count));
    run.parallel_for(runs, infinity, [&](Index piece) {
        GroupSolver solver(unit, goal, run);
        if (start) solver.resume(*start);
        for (Index k = (runs - 1 - piece) * count / runs; k < (runs - piece) * count / runs; ++k) {
            out[k] = solver.solve(alphas[k]);
            if (length(out[k].rows) > most) return out.resize(k);
            ++done;
            if (run.on_calling_thread()) run.report(static_cast<double>(done), static_cast<double>(count));
        }
    });
    return out;
}

/// Gives all the columns of a group the root mean square of their factors.
inline Vector pooled_factors(Vector factor, const std::vector<Indices>& groups) {
    for (const Indices& group : groups) {
        const double pooled =
            group.size() > 1 ? stable_norm(take(factor, group)) / std::sqrt(as_double(group.size())) : factor[group[0]];
        for (const Index j : group) factor[j] = pooled;
    }
    return factor;
}

/// The objective at alpha = 1, on the `columns` that it fills in. A group's penalty grows with the root of its width
/// (Yuan and Lin 2006).
inline GroupObjective unit_objective(const Problem& problem, const Matrix& y, const std::vector<Indices>& groups,
                                     const Vector& factor, double l1_ratio, Indices& columns, Runtime& run) {
    Indices labels;
    if (length(groups) == problem.p()) {
        // A ridge term shares a coefficient among twins; without one the lowest index takes it all.
        columns = l1_ratio == 1 ? cheapest_twins(problem.x, factor, run) : nonzero_rows(problem.x.norm);
    } else {
        for (Index g = 0; g < length(groups); ++g) {
            for (const Index i : nonzero_rows(take(problem.x.norm, groups[g]))) columns.push_back(groups[g][i]);
            labels.resize(columns.size(), g);
        }
    }
    GroupObjective out{
        Columns(problem.x.values, columns), y,
        mapped(take(factor, columns), [&](double own) { return own * l1_ratio / problem.x.unit / problem.y.unit; }),
        mapped(take(factor, columns),
               [&](double own) { return own * (1 - l1_ratio) / problem.x.unit / problem.x.unit; }),
        std::move(labels)};
    out.sparse = problem.x.sparse.get();
    out.l1 = entry_products(out.l1, square_roots(out.pooled(Vector::Ones(out.l1.size()))));
    return out;
}

/// A model in the caller's units, as a solution on `columns`.
inline GroupSolution solution_of(const CompactModel& model, double alpha, const Problem& problem,
                                 const Indices& columns) {
    std::map<Index, Index> row_of;
    for (Index i = 0; i < length(model.rows); ++i) row_of[model.rows[i]] = i;
    GroupSolution out{alpha, {}, {}};
    Indices kept;
    for (Index k = 0; k < length(columns); ++k) {
        if (row_of.count(columns[k]) == 0) continue;
        kept.push_back(row_of[columns[k]]);
        out.rows.push_back(k);
    }
    out.w = take_rows(prepared_coefs(problem.reported(), model), kept);
    if (problem.unreduced) out.w = times(out.w, problem.rotation.transpose());
    return out;
}

}  // namespace multisel::detail
