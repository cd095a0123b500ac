// A thin singular value decomposition: QR, then one-sided Jacobi (Hestenes 1958; Drmač and Veselić 2008).
//
// Eigen's BDCSVD would double the library's build time and cannot be cancelled. This one runs on all
// threads, polls, and keeps the small singular values of badly scaled columns.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <optional>
#include <utility>

#include "multisel/core/detail/linalg/symmetric_eigen.hpp"
#include "multisel/core/detail/prepare/compress.hpp"

namespace multisel::detail {

/// A = U diag(values) V', with falling values, and U and V of a `padded` height.
struct ThinSvd {
    Matrix u;
    Vector values;
    Matrix v;
};

/// Rotates columns i and j to be orthogonal, the longer one first. Returns false if they already are.
inline bool rotate_apart(Matrix& a, Vector& squares, Index i, Index j) {
    double* x = &a(0, i);
    double* y = &a(0, j);
    const double along = dot(x, y, a.rows());
    if (std::abs(along) <= 1e-14 * std::sqrt(squares[i]) * std::sqrt(squares[j]) + 1e-290) return false;
    const double cotangent = (squares[j] - squares[i]) / (2 * along);
    const double t = std::copysign(1.0, cotangent) / (std::abs(cotangent) + std::hypot(1.0, cotangent));
    const Pack c = splat(1 / std::sqrt(1 + t * t));
    const Pack s = c * splat(t);
    const bool swap = squares[i] < squares[j];
    Pack first = splat(0);
    Pack second = splat(0);
    for (Index k = 0; k < a.rows(); k += lanes) {
        const Pack u = c * load(x + k) - s * load(y + k);
        const Pack v = fused(s, load(x + k), c * load(y + k));
        store((swap ? y : x) + k, u);
        store((swap ? x : y) + k, v);
        first = fused(u, u, first);
        second = fused(v, v, second);
    }
    squares[swap ? j : i] = lane_sum(first);
    squares[swap ? i : j] = lane_sum(second);
    return true;
}

/// Rotates the columns until all are orthogonal. Blocks of columns meet in rounds in which no block
/// plays twice, so threads change nothing.
inline void orthogonalize_columns(Matrix& a, Runtime& run) {
    constexpr Index block = 16;
    const Index blocks = ceil_div(a.cols(), block);
    Vector squares = column_squares(a);
    std::atomic<bool> rotated{true};
    for (int sweep = 0; sweep < 100 && rotated.exchange(false); ++sweep) {
        for (Index round = 0; round < 2 * blocks - 1; ++round) {
            const Index first = std::max<Index>(0, round - blocks + 1);
            const Index games = round / 2 - first + 1;
            run.parallel_for(games, product(games, block, block, a.rows()), [&](Index game) {
                const Index left = (first + game) * block;
                const Index right = (round - first - game) * block;
                bool any = false;
                for (Index i = left; i < std::min(a.cols(), left + block); ++i) {
                    for (Index j = std::max(right, i + 1); j < std::min(a.cols(), right + block); ++j)
                        any = rotate_apart(a, squares, i, j) || any;
                }
                if (any) rotated = true;
            });
        }
    }
}

/// From the eigenvectors of A'A, several times faster than by rotations. That squares the condition number, so it
/// declines unless all the `rank` values that A can have are within a hundredth of the largest: twelve digits then
/// stay.
inline std::optional<ThinSvd> svd_by_cross_products(const Matrix& a, Index rank, Runtime& run) {
    constexpr double least_share = 1e-4;
    Vector squares;
    const Matrix vectors = symmetric_eigen(gram(a, run), squares, run);
    Indices order = index_range(0, a.cols());
    std::stable_sort(order.begin(), order.end(), [&](Index i, Index j) { return squares[i] > squares[j]; });
    order.resize(rank);
    if (rank == 0 || !(squares[order.back()] > least_share * squares[order[0]])) return std::nullopt;
    ThinSvd out{{}, take(squares, order).cwiseSqrt(), take_cols(vectors, order)};
    out.u = scale_cols(combine(a, out.v, run), out.values.cwiseInverse());
    return out;
}

/// For a matrix with no more columns than rows. Leaves out values under 64 roundings of the largest.
inline ThinSvd tall_svd(const Matrix& a, Index rank, Runtime& run) {
    constexpr Index few_columns = 48;  // On fewer, rotations take no longer.
    const Index m = a.cols();
    if (std::optional<ThinSvd> quick = m > few_columns ? svd_by_cross_products(a, rank, run) : std::nullopt)
        return std::move(*quick);
    Vector unused(0);
    Matrix w = Matrix::Zero(padded(m), m);
    w.topRows(m) = stacked_triangle(a, Matrix(a.rows(), 0), unused, run).topRows(m).transpose();
    orthogonalize_columns(w, run);
    const Vector lengths = column_squares(w).cwiseSqrt();
    Indices order = index_range(0, m);
    std::stable_sort(order.begin(), order.end(), [&](Index i, Index j) { return lengths[i] > lengths[j]; });
    while (!order.empty() && !(lengths[order.back()] > 64 * epsilon * lengths[order[0]])) order.pop_back();
    ThinSvd out{{}, take(lengths, order), Matrix(w.rows(), length(order))};
    for (Index k = 0; k < length(order); ++k) out.v.col(k) = w.col(order[k]) / out.values[k];
    // In A V, rounding leaks the large directions into the small ones. Gram-Schmidt, as a Cholesky
    // factor of the cross-products, takes them out again.
    out.u = combine(a, out.v, run);
    for (Index k = 0; k < length(order); ++k) out.u.col(k) /= out.values[k];
    Triangle factor;
    if (factor.factor(gram(out.u, run), 0, run)) out.u = combine(out.u, factor.inverse(run), run);
    return out;
}

/// `rank` is the most that A's can be.
inline ThinSvd thin_svd(const Matrix& a, Index rank, Runtime& run) {
    const Index rows = a.rows();
    require_memory(3 * as_double(a.size()) + 5 * square(static_cast<double>(std::min(rows, a.cols()))),
                   "the singular value decomposition", "use fewer features, or Moments");
    if (a.cols() <= rows) return tall_svd(a, rank, run);
    Matrix turned = Matrix::Zero(padded(a.cols()), rows);
    for (Index j = 0; j < a.cols(); ++j) {
        if (j % 1024 == 1023) run.poll();
        turned.row(j) = a.col(j);
    }
    ThinSvd out = tall_svd(turned, rank, run);
    out.u.swap(out.v);
    return out;
}

}  // namespace multisel::detail
