// The ridge path, from one singular value decomposition.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "multisel/core/detail/path_builder.hpp"
#include "multisel/core/detail/prepare/unpenalised.hpp"
#include "multisel/paths/detail/thin_svd.hpp"

namespace multisel {

struct RidgeOptions : ScaledOptions {
    Indices exclude{};
    Indices include{};    ///< Always in the model, and not penalised.
    Matrix covariates{};  ///< n by c: adjusted for, but not part of the model, which predicts at their means.
    Kinship::Decomposer decomposer{};  ///< One that calls LAPACK is faster from a few hundred rows and features on.
};

struct RidgePath : Path {
    Vector df;         ///< Effective degrees of freedom of one target, without the intercept or the covariates.
    Vector loo_error;  ///< Mean squared leave-one-out error of the scaled targets; empty for Moments.
};

namespace detail {

/// The SVD of the prepared X, without the directions that are rounding. The path has this many columns of coefficients.
inline ThinSvd ridge_directions(const Problem& problem, Index columns, const Decomposer& decomposer, Runtime& run) {
    const Index most = std::min<Index>(problem.rank_limit(), (problem.x.norm.array() > 0).count());
    // No implied direction is under a hundredth of the largest, so none is then rounding.
    const bool may_imply = 2 * columns < most && problem.x.floor.maxCoeff() < 1e-3 * problem.x.norm.maxCoeff();
    ThinSvd out = thin_svd(problem.x.values, most, may_imply, decomposer, run);
    // The floor of a direction is that of the columns which make it up.
    const auto floor_of = [&](Index k) {
        return entry_products(out.v.col(k - out.implied).head(problem.p()), problem.x.floor).norm();
    };
    Index rank = out.implied;
    while (rank < std::min(problem.rank_limit(), out.values.size()) && out.values[rank] > floor_of(rank)) ++rank;
    out.u.conservativeResize(Eigen::NoChange, rank);
    out.v.conservativeResize(Eigen::NoChange, rank - out.implied);
    out.values.conservativeResize(rank);
    return out;
}

/// Point k has the coefficients basis * diag(weights.col(k)) * loadings.
struct RidgeFactors {
    Matrix basis;
    Matrix weights;
    Matrix loadings;
};

/// Where V is implied, the basis has the coefficients themselves, which are fewer columns.
inline RidgeFactors ridge_factors(const Problem& problem, const ThinSvd& svd, const Indices& live, Matrix weights,
                                  const Matrix& loadings, Runtime& run) {
    if (svd.implied == 0) return {take_rows(svd.v, live), std::move(weights), loadings};
    const Index q = loadings.cols();
    const Index count = q * weights.cols();
    RidgeFactors out{{}, Matrix::Zero(count, weights.cols()), Matrix::Zero(count, q)};
    Matrix along(loadings.rows(), count);
    for (Index k = 0; k < count; ++k) {
        along.col(k) = weights.col(k / q).cwiseProduct(loadings.col(k % q));
        out.weights(k, k / q) = out.loadings(k, k % q) = 1;
    }
    const Matrix leading = scale_rows(along.topRows(svd.implied), inverses_or_zeros(svd.values.head(svd.implied)));
    Matrix all = combine(svd.v, along.bottomRows(svd.v.cols()), run);
    all.topRows(problem.p()) += problem.x.cross(combine(Columns(svd.u).slice(0, svd.implied), leading, run), run);
    out.basis = take_rows(all, live);
    return out;
}

/// The error of leaving out a whole row, whatever its weight, at each column of `lost`, the share of each direction
/// that the penalty takes away. Residuals and 1 - leverage are both built up from their least-squares values, so
/// neither cancels when the fit interpolates.
inline Vector leave_one_out(const Problem& problem, const ThinSvd& svd, const Matrix& loadings, Matrix outside,
                            const Matrix& lost, Runtime& run) {
    const Index n = problem.rows.count;
    const Vector share = mapped<Vector>(problem.rows.unit_column().head(n), square);
    const Matrix squares = svd.u.cwiseAbs2();
    const Vector leverage = row_sums(squares);
    Vector slack = vector_of(n, [&](Index i) { return 1 - leverage[i] - (problem.intercept ? share[i] : 0.0); });
    slack -= row_squares(problem.taken_out).head(n);
    for (Index i = 0; i < n; ++i) {
        if (slack[i] > 1e-12) continue;
        slack[i] = 0;
        outside.row(i).setZero();
    }
    // With no penalty, a row that is fitted exactly gives 0 / 0. Both fall in step with alpha, so the ratio of their
    // slopes is the limit.
    Matrix taken = lost;
    for (Index k = 0; k < lost.cols(); ++k) {
        if (lost.col(k).isZero(0)) taken.col(k) = mapped(svd.values, [](double value) { return 1 / square(value); });
    }
    const Matrix extra = combine(squares, taken, run);
    Vector out = Vector::Zero(lost.cols());
    run.report(0, as_double(lost.cols()));
    // These products stay in the cache, and take a fraction of the time that other work of their size does.
    run.parallel_for(lost.cols(), product(svd.u.size(), loadings.cols(), lost.cols()) / 4, [&](Index k) {
        if (run.on_calling_thread()) run.report(as_double(k), as_double(lost.cols()));
        const double of_slack = lost.col(k).isZero(0) ? 0.0 : 1.0;
        const Vector part = mapped(slack, [&](double own) { return own > 0 ? of_slack : 1.0; });
        const Vector errors =
            row_squares(outside + scale_rows(combine(svd.u, scale_rows(loadings, taken.col(k)), run), part));
        for (Index i = 0; i < n; ++i) out[k] += errors[i] / square(slack[i] + part[i] * extra(i, k));
    });
    return out * (square(problem.y.unit) / static_cast<double>(problem.q()));
}

inline RidgePath ridge_path(const Data& data, const Vector* grid, const RidgeOptions& options) {
    Runtime run(options);
    if (grid != nullptr) require_grid("alphas", *grid, true);
    const Stage stage = stage_of<supports::ridge_path>(options);
    Problem problem = prepare(data, stage, run);
    take_out_unpenalised(problem, stage, run);
    const Index points_wanted = grid != nullptr ? grid->size() : 100;
    const ThinSvd svd = ridge_directions(problem, points_wanted * problem.q(), options.decomposer, run);
    const Index rank = svd.values.size();
    const double unit = problem.n() * square(problem.x.unit);
    const Vector squares = svd.values.cwiseAbs2();
    // By default from next to no fit to next to least squares.
    const Vector alphas = grid != nullptr ? sorted_grid(*grid, std::greater<>())
                          : rank == 0
                              ? Vector::Constant(1, unit)
                              : log_grid(1e3 * unit * squares[0], 1e-3 * unit * squares[rank - 1], points_wanted);
    require(all_finite(alphas) && unit > 0, "X is too far from unit size for alpha to be a double; leave scale_x on");
    const Matrix loadings = cross(svd.u, problem.y.values, run);
    Matrix outside = problem.y.values;
    add_product(svd.u, loadings, -1, outside, run);
    const Vector least = problem.rss(outside);
    const Matrix energy = loadings.cwiseAbs2().transpose();

    Matrix weights(rank, alphas.size());
    Matrix lost(rank, alphas.size());
    Vector df(alphas.size());
    PathBuilder points(problem);
    for (Index k = 0; k < alphas.size(); ++k) {
        run.poll();
        const Vector total = squares.array() + alphas[k] / unit;
        weights.col(k) = svd.values.cwiseQuotient(total);
        lost.col(k) = mapped(total, [&](double own) { return alphas[k] / unit / own; });
        df[k] = squares.cwiseQuotient(total).sum();
        const Vector moved = lost.col(k) - lost.col(std::max<Index>(k - 1, 0));
        points.add({alphas[k],
                    least + times(energy, mapped<Vector>(lost.col(k), square)),
                    times(energy, moved.cwiseAbs2()),
                    {},
                    {}});
    }
    const Indices live = nonzero_rows(problem.x.norm);
    RidgeFactors factors = ridge_factors(problem, svd, live, std::move(weights), loadings, run);
    RidgePath out{points.factored("complete", live, std::move(factors.basis), std::move(factors.weights),
                                  std::move(factors.loadings), df, run),
                  df.array() + as_double(problem.unpenalised.size()),
                  {}};
    if (data.moments == nullptr) out.loo_error = leave_one_out(problem, svd, loadings, std::move(outside), lost, run);
    return out;
}

}  // namespace detail

/// Minimisers of ||Y - XW||^2 + alpha ||W||^2, from the largest alpha to the smallest.
inline RidgePath ridge_path(const MatrixView& X, const MatrixView& Y, const Vector& alphas,
                            const ScaledOptions& options = {}) {
    return detail::ridge_path(detail::Data(X, Y), &alphas, {options});
}

/// On 100 alphas that span the singular values.
inline RidgePath ridge_path(const MatrixView& X, const MatrixView& Y, const ScaledOptions& options = {}) {
    return detail::ridge_path(detail::Data(X, Y), nullptr, {options});
}

inline RidgePath ridge_path(const Moments& moments, const Vector& alphas, const ScaledOptions& options = {}) {
    return detail::ridge_path(detail::Data(moments), &alphas, {options});
}

inline RidgePath ridge_path(const Moments& moments, const ScaledOptions& options = {}) {
    return detail::ridge_path(detail::Data(moments), nullptr, {options});
}

// The same with RidgeOptions. These are templates, so that a braced list still means ScaledOptions.

template <class = void>
RidgePath ridge_path(const MatrixView& X, const MatrixView& Y, const Vector& alphas, const RidgeOptions& options) {
    return detail::ridge_path(detail::Data(X, Y), &alphas, options);
}

inline RidgePath ridge_path(const Features& X, const MatrixView& Y, const Vector& alphas,
                            const RidgeOptions& options = {}) {
    return detail::ridge_path(detail::Data(X, Y), &alphas, options);
}

template <class = void>
RidgePath ridge_path(const MatrixView& X, const MatrixView& Y, const RidgeOptions& options) {
    return detail::ridge_path(detail::Data(X, Y), nullptr, options);
}

inline RidgePath ridge_path(const Features& X, const MatrixView& Y, const RidgeOptions& options = {}) {
    return detail::ridge_path(detail::Data(X, Y), nullptr, options);
}

template <class = void>
RidgePath ridge_path(const Moments& moments, const Vector& alphas, const RidgeOptions& options) {
    return detail::ridge_path(detail::Data(moments), &alphas, options);
}

template <class = void>
RidgePath ridge_path(const Moments& moments, const RidgeOptions& options) {
    return detail::ridge_path(detail::Data(moments), nullptr, options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
