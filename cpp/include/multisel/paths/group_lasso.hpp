// The group lasso over the rows of the coefficients: the multi-task lasso and elastic net.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "multisel/core/detail/prepare/compress.hpp"
#include "multisel/core/detail/prepare/reduce_targets.hpp"
#include "multisel/core/detail/prepare/unpenalised.hpp"
#include "multisel/paths/detail/group_grid.hpp"

namespace multisel {

struct GroupLassoOptions : ScaledOptions {
    double l1_ratio = 1;                  ///< In (0, 1]; the rest of the penalty is a ridge.
    Vector penalty_factor;                ///< One for each feature; zero leaves it unpenalised. Empty means all ones.
    double tol = 1e-6;                    ///< The duality gap to reach, as a share of the objective at zero.
    double eps = 0.01;                    ///< The default grid ends at this share of the alpha that selects nothing.
    std::optional<Index> max_features{};  ///< The path ends before it would select more.
    Indices exclude{};
    Indices groups{};               ///< A label for each column; equal labels enter together.
    std::string missing = "raise";  ///< Or "ignore": a NaN in Y leaves that cell out of the loss.
    Indices include{};              ///< Always in the model, and not penalised.
    Matrix covariates{};            ///< n by c: adjusted for, but not part of the model, which predicts at their means.
};

struct GroupLassoPath : Path {
    Vector gaps;  ///< The duality gap at each point, as a share of the objective at zero.
};

namespace detail {

/// `start` is the solution at the first of the alphas, if that is known. With `only_grid`, the alphas are left there
/// and nothing is solved.
inline GroupLassoPath group_lasso_path(const Data& data, const Vector* grid, const GroupLassoOptions& options,
                                       const CompactModel* start = nullptr, Vector* only_grid = nullptr) {
    Runtime run(options);
    if (grid != nullptr) require_grid("alphas", *grid, false);
    require(options.l1_ratio > 0 && options.l1_ratio <= 1, "l1_ratio must be in (0, 1]; found ", options.l1_ratio,
            ". For 0, use ridge_path");
    require_positive("tol", options.tol);
    require(options.eps > 0 && options.eps < 1, "eps must be between 0 and 1; found ", options.eps);
    const Stage stage = stage_of<supports::group_lasso_path>(options);
    Problem problem = prepare(data, stage, run);
    const std::vector<Indices> groups = columns_by_group(options.groups, problem.p());
    const Vector factor = pooled_factors(checked_penalty_factor(options.penalty_factor, problem.p()), groups);
    Indices free_of_charge;
    for (Index j = 0; j < problem.p(); ++j) {
        if (factor[j] == 0) free_of_charge.push_back(j);
    }
    const std::vector<Span> spans = take_out_unpenalised(problem, stage, run, std::move(free_of_charge));
    const Index limit = room_beside_unpenalised(problem, options.max_features);
    // The working set leaves a few passes over all of X for each alpha.
    if (only_grid == nullptr)
        compress_if_worthwhile(problem, 10 + 4 * as_double(grid != nullptr ? grid->size() : 100), run);
    reduce_targets(problem, run);
    require_memory(4 * product(problem.p(), problem.q()), "the correlations of features with targets",
                   "fit fewer targets at a time");
    Matrix y = problem.y.values;
    keep_outside(spans, y);

    Indices columns;
    GroupObjective unit = unit_objective(problem, y, groups, factor, options.l1_ratio, columns, run);
    unit.missing_y = spans.empty() ? nullptr : &spans;
    const Vector pull = unit.lengths(unit.correlations(unit.y, run));
    const double noise = 1e-14 * problem.y.norm.norm();
    const bool flat = !any_over(pull.size(), [&](Index k) { return pull[k] > noise * problem.x.norm[columns[k]]; });
    const double top = flat ? 0.0 : pull.cwiseQuotient(unit.l1).maxCoeff();
    Vector alphas = grid != nullptr ? sorted_grid(*grid, std::greater<>())
                    : flat          ? Vector::Ones(1)
                                    : log_grid(top, options.eps * useful_top(pull, unit.l1, options.l1_ratio), 100);
    if (only_grid != nullptr) {
        *only_grid = alphas;
        return {};
    }
    const double at_zero = 0.5 * problem.total();
    std::optional<GroupSolution> first;
    if (start != nullptr) first = solution_of(*start, alphas[0], problem, columns);
    const std::vector<GroupSolution> solutions = solve_grid(unit, alphas, options.tol * at_zero, limit, first, run);
    require(!solutions.empty(), "max_features must allow the model at the largest of the alphas, ", alphas[0],
            "; it has more features");
    const char* status = length(solutions) < alphas.size() ? "max_features" : "complete";
    alphas.conservativeResize(length(solutions));

    const Problem& whole = problem.reported();
    PathBuilder points(whole);
    Vector gaps(alphas.size());
    Matrix previous = for_all_targets(problem, unit.y, run);
    for (Index k = 0; k < alphas.size(); ++k) {
        PathPoint point{alphas[k], {}, {}, {}, solutions[k].w};
        for (const Index i : solutions[k].rows) point.rows.push_back(columns[i]);
        Matrix residual = unit.y;
        problem.x.subtract(point.rows, point.w, residual, run);
        unit.hide_missing(residual);
        if (problem.unreduced) residual = for_all_targets(problem, residual, run);
        point.rss = whole.rss(residual);
        point.bend = column_squares(residual - previous);
        previous.swap(residual);
        if (!spans.empty()) point.level = complete_on_spans(problem, spans, point.rows, point.w, run);
        if (problem.unreduced) point.w = for_all_targets(problem, point.w, run);
        points.add(std::move(point));
        gaps[k] = at_zero > 0 ? solutions[k].gap / at_zero : 0.0;
    }
    GroupLassoPath out{points.listed(gaps.maxCoeff() <= options.tol ? status : "not_converged", run), gaps};
    if (out.status == "not_converged") out.notes = {convergence_note(stage.method, gaps.maxCoeff(), options.tol)};
    if (alphas[0] >= top) out.detail_state.highest = infinity;
    return out;
}

}  // namespace detail

/// Minimisers of ||Y - XW||^2 / 2n + alpha * sum_j f_j (l1_ratio ||W_j|| + (1 - l1_ratio) ||W_j||^2 / 2),
/// from the largest alpha to the smallest.
inline GroupLassoPath group_lasso_path(const MatrixView& X, const MatrixView& Y, const Vector& alphas,
                                       const GroupLassoOptions& options = {}) {
    return detail::group_lasso_path(detail::Data(X, Y), &alphas, options);
}

inline GroupLassoPath group_lasso_path(const Features& X, const MatrixView& Y, const Vector& alphas,
                                       const GroupLassoOptions& options = {}) {
    return detail::group_lasso_path(detail::Data(X, Y), &alphas, options);
}

/// On 100 alphas, from the least that selects nothing down to `eps` of it.
inline GroupLassoPath group_lasso_path(const MatrixView& X, const MatrixView& Y,
                                       const GroupLassoOptions& options = {}) {
    return detail::group_lasso_path(detail::Data(X, Y), nullptr, options);
}

inline GroupLassoPath group_lasso_path(const Features& X, const MatrixView& Y, const GroupLassoOptions& options = {}) {
    return detail::group_lasso_path(detail::Data(X, Y), nullptr, options);
}

inline GroupLassoPath group_lasso_path(const Moments& moments, const Vector& alphas,
                                       const GroupLassoOptions& options = {}) {
    return detail::group_lasso_path(detail::Data(moments), &alphas, options);
}

inline GroupLassoPath group_lasso_path(const Moments& moments, const GroupLassoOptions& options = {}) {
    return detail::group_lasso_path(detail::Data(moments), nullptr, options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
