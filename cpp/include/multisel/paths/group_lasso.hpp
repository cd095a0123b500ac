// The group lasso over the rows of the coefficients: the multi-task lasso and elastic net.
#pragma once

#include <algorithm>
#include <atomic>
#include <functional>
#include <optional>
#include <utility>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/detail/path_builder.hpp"
#include "multisel/core/detail/prepare/compress.hpp"
#include "multisel/core/detail/prepare/twins.hpp"
#include "multisel/paths/detail/group_solver.hpp"

namespace multisel {

struct GroupLassoOptions : ScaledOptions {
    double l1_ratio = 1;                  ///< In (0, 1]; the rest of the penalty is a ridge.
    Vector penalty_factor;                ///< One for each feature; zero leaves it unpenalised. Empty means all ones.
    double tol = 1e-6;                    ///< The duality gap to reach, as a share of the objective at zero.
    double eps = 0.01;                    ///< The default grid ends at this share of the alpha that selects nothing.
    std::optional<Index> max_features{};  ///< The path ends before it would select more.
};

struct GroupLassoPath : Path {
    Vector gaps;  ///< The duality gap at each point, as a share of the objective at zero.
};

namespace detail {

/// Takes the unpenalised features out of a problem by projection, and puts their coefficients back.
class Unpenalised {
public:
    /// Projects `problem.x` in place; `y()` is the projected Y.
    Unpenalised(Problem& problem, const Vector& factor, Runtime& run) : basis_(problem.height()), y_(problem.y.values) {
        for (Index j = 0; j < problem.p(); ++j) {
            if (factor[j] == 0 && basis_.append(problem.x.values.col(j), problem.x.floor[j], run)) rows_.push_back(j);
        }
        if (rows_.empty()) return;
        x_along_ = cross(basis_.directions(), problem.x.values, run);
        y_along_ = cross(basis_.directions(), y_, run);
        basis_.project_out(problem.x.values, run);
        basis_.project_out(y_, run);
        problem.x.norm = column_squares(problem.x.values).cwiseSqrt();
        problem.x.norm = (problem.x.norm.array() > problem.x.floor.array()).select(problem.x.norm, 0.0);
    }

    Index size() const { return length(rows_); }
    const Matrix& y() const { return y_; }

    void complete(PathPoint& point, Runtime& run) const {
        if (rows_.empty()) return;
        Matrix rest = y_along_ - times(take_cols(x_along_, point.rows), point.w);
        point.rows.insert(point.rows.end(), rows_.begin(), rows_.end());
        point.w.conservativeResize(length(point.rows), Eigen::NoChange);
        point.w.bottomRows(length(rows_)) = basis_.triangle().solved(std::move(rest), run);
    }

private:
    Basis basis_;
    Matrix y_;
    Indices rows_;
    Matrix x_along_;
    Matrix y_along_;
};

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
    std::sort(sorted.begin(), sorted.end());
    const double typical = pull.cwiseQuotient(l1.cwiseMax(sorted[sorted.size() / 2])).maxCoeff() * l1_ratio;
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

/// `start` is the solution at the first of the alphas, if that is known. With `only_grid`, the alphas are left there
/// and nothing is solved.
inline GroupLassoPath group_lasso_path(const Data& data, const Vector* grid, const GroupLassoOptions& options,
                                       const SparseModel* start = nullptr, Vector* only_grid = nullptr) {
    Runtime run(options);
    if (grid != nullptr) require_grid("alphas", *grid, false);
    require(options.l1_ratio > 0 && options.l1_ratio <= 1, "l1_ratio must be in (0, 1]; found ", options.l1_ratio,
            ". For 0, use ridge_path");
    require_positive("tol", options.tol);
    require(options.eps > 0 && options.eps < 1, "eps must be between 0 and 1; found ", options.eps);
    const Index limit = checked_limit("max_features", options.max_features, data.features());
    Problem problem = prepare(data, options, run);
    require_memory(4 * product(problem.p(), problem.q()), "the correlations of features with targets",
                   "fit fewer targets at a time");
    const Vector factor = checked_penalty_factor(options.penalty_factor, problem.p());
    // The working set leaves a few passes over all of X for each alpha.
    if (only_grid == nullptr)
        compress_if_worthwhile(problem, 10 + 4 * static_cast<double>(grid != nullptr ? grid->size() : 100), run);
    const Unpenalised unpenalised(problem, factor, run);

    // A ridge term shares a coefficient among twins; without one the lowest index takes it all.
    const Indices columns =
        options.l1_ratio == 1 ? cheapest_twins(problem.x, factor, run) : nonzero_rows(problem.x.norm);
    const GroupObjective unit{Columns(problem.x.values, columns), unpenalised.y(),
                              take(factor, columns) * options.l1_ratio / problem.x.unit / problem.y.unit,
                              take(factor, columns) * (1 - options.l1_ratio) / problem.x.unit / problem.x.unit};
    const Vector pull = row_squares(cross(unit.x, unit.y, run)).cwiseSqrt();
    const bool flat = !(pull.array() > 1e-14 * problem.y.norm.norm() * take(problem.x.norm, columns).array()).any();
    const double top = flat ? 0.0 : pull.cwiseQuotient(unit.l1).maxCoeff();
    Vector alphas = grid != nullptr ? sorted_grid(*grid, std::greater<>())
                    : flat          ? Vector::Ones(1)
                                    : log_grid(top, options.eps * useful_top(pull, unit.l1, options.l1_ratio), 100);
    if (only_grid != nullptr) {
        *only_grid = alphas;
        return {};
    }
    const double at_zero = 0.5 * problem.rss(problem.y.values).sum();
    std::optional<GroupSolution> first;
    if (start != nullptr) {
        first = GroupSolution{alphas[0], {}, {}};
        Indices kept;
        for (Index i = 0; i < length(start->rows); ++i) {
            const auto at = std::lower_bound(columns.begin(), columns.end(), start->rows[i]);
            if (at == columns.end() || *at != start->rows[i]) continue;
            kept.push_back(i);
            first->rows.push_back(at - columns.begin());
        }
        first->w = take_rows(prepared_coefs(problem, *start), kept);
    }
    const std::vector<GroupSolution> solutions =
        solve_grid(unit, alphas, options.tol * at_zero, limit - unpenalised.size(), first, run);
    require(!solutions.empty(), "max_features must allow the model at the largest of the alphas, ", alphas[0],
            "; it has more features");
    const char* status = length(solutions) < alphas.size() ? "max_features" : "complete";
    alphas.conservativeResize(length(solutions));

    PathBuilder points(problem);
    Vector gaps(alphas.size());
    Matrix previous = unit.y;
    for (Index k = 0; k < alphas.size(); ++k) {
        PathPoint point{alphas[k], {}, {}, {}, solutions[k].w};
        for (const Index i : solutions[k].rows) point.rows.push_back(columns[i]);
        Matrix residual = unit.y;
        add_product(Columns(problem.x.values, point.rows), point.w, -1, residual, run);
        point.rss = problem.rss(residual);
        point.bend = column_squares(residual - previous);
        previous.swap(residual);
        unpenalised.complete(point, run);
        points.add(std::move(point));
        gaps[k] = at_zero > 0 ? solutions[k].gap / at_zero : 0.0;
    }
    GroupLassoPath out{points.listed(gaps.maxCoeff() <= options.tol ? status : "not_converged", run), gaps};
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

/// On 100 alphas, from the least that selects nothing down to `eps` of it.
inline GroupLassoPath group_lasso_path(const MatrixView& X, const MatrixView& Y,
                                       const GroupLassoOptions& options = {}) {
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
