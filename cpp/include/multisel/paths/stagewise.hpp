// Incremental forward stagewise regression.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "multisel/core/detail/path_builder.hpp"
#include "multisel/core/detail/prepare/compress.hpp"
#include "multisel/core/detail/prepare/unpenalised.hpp"

namespace multisel {

struct StagewiseOptions : ScaledOptions {
    double step = 0.01;              ///< In the coefficients of the scaled problem.
    std::optional<Index> max_steps;  ///< 100,000 unless given.
    Indices exclude{};
    Indices include{};    ///< Always in the model, and not penalised.
    Matrix covariates{};  ///< n by c: adjusted for, but not part of the model, which predicts at their means.
};

namespace detail {

inline Path stagewise_path(const Data& data, const StagewiseOptions& options) {
    Runtime run(options);
    require_positive("step", options.step);
    const Index limit = checked_limit("max_steps", options.max_steps, 100000);
    const Stage stage = stage_of<supports::stagewise_path>(options);
    Problem problem = prepare(data, stage, run);
    require(problem.q() == 1, "y must be a single target; found ", problem.q(), " columns. mrsr_path takes several");
    take_out_unpenalised(problem, stage, run);
    compress_if_worthwhile(problem, static_cast<double>(limit), run);
    const Matrix& x = problem.x.values;
    const double step = options.step * problem.x.unit / problem.y.unit;
    // A step lowers the RSS only if the correlation exceeds this, so the walk ends and never oscillates.
    const Vector worthwhile = 0.5 * step * (1 + 1e-9) * problem.x.norm.cwiseAbs2();

    Vector residual = problem.y.values;
    Vector correlation = cross(x, residual, run);
    std::vector<Vector> products(problem.p());  // X'x_j, kept from the first step on feature j.
    Indices moved;
    Vector counts;  // Whole numbers of steps, so that a coefficient can return to exactly zero.
    PathBuilder points(problem);
    points.add({0, problem.rss(residual), Vector::Zero(1), {}, Matrix(0, 1)});
    for (Index taken = 1;; ++taken) {
        run.report(static_cast<double>(taken - 1), static_cast<double>(limit));
        const Vector usable = vector_of(correlation.size(), [&](Index j) {
            return std::abs(correlation[j]) > worthwhile[j] ? std::abs(correlation[j]) : 0.0;
        });
        const double largest = usable.maxCoeff();
        if (largest == 0 || taken > limit) return points.listed(largest == 0 ? "complete" : "max_steps", run);
        Index j = 0;
        while (usable[j] < largest * (1 - 1e-10)) ++j;
        if (products[j].size() == 0) {
            products[j] = cross(x, Columns(x).slice(j, 1), run);
            moved.push_back(j);
            counts.conservativeResizeLike(Vector::Zero(length(moved)));
        }
        const double sign = std::copysign(1.0, correlation[j]);
        counts[position_in(moved, j)] += sign;
        correlation -= sign * step * products[j];
        residual -= sign * step * x.col(j);
        points.add({static_cast<double>(taken) * options.step, problem.rss(residual),
                    Vector::Constant(1, square(step * problem.x.norm[j])), moved, step * counts});
    }
}

}  // namespace detail

/// Moves the most correlated feature's coefficient by `step`, while that lowers the RSS. `params` is
/// the distance travelled.
inline Path stagewise_path(const MatrixView& X, const MatrixView& y, const StagewiseOptions& options = {}) {
    return detail::stagewise_path(detail::Data(X, y), options);
}

inline Path stagewise_path(const Features& X, const MatrixView& y, const StagewiseOptions& options = {}) {
    return detail::stagewise_path(detail::Data(X, y), options);
}

inline Path stagewise_path(const Moments& moments, const StagewiseOptions& options = {}) {
    return detail::stagewise_path(detail::Data(moments), options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
