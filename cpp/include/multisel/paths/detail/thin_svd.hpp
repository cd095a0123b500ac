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

#include "multisel/core/detail/linalg/eigensystem.hpp"
#include "multisel/core/detail/prepare/compress.hpp"
#include "multisel/core/detail/ranking.hpp"

namespace multisel::detail {

/// A = U diag(values) V', with falling values, and U and V of a `padded` height.
struct ThinSvd {
    Matrix u;
    Vector values;
    Matrix v;
    /// Of a wide A, V may lack this many leading columns. They are A'U over their values, and costly to form.
    Index implied = 0;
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

/// A matrix with no more columns than rows. It is the `given` one, or its transpose.
struct TallMatrix {
    const Matrix& given;
    Matrix turned;           ///< Empty unless it is the transpose of `given`.
    bool may_imply = false;  ///< Whether the leading columns of U may be left out.

    const Matrix& tall() const { return turned.size() > 0 ? turned : given; }

    /// A V. A product that sums along columns is the faster one.
    Matrix times(const Matrix& v, Runtime& run) const {
        if (turned.size() == 0) return combine(given, v, run);
        Matrix out(turned.rows(), v.cols());
        out.bottomRows(out.rows() - given.cols()).setZero();
        cross_into(given, v, out.data(), out.rows(), run);
        return out;
    }
};

inline ThinSvd tall_svd(const TallMatrix& matrix, Index rank, const Decomposer& decomposer, Runtime& run);

/// From the eigenvectors of A'A, several times faster than by rotations. That squares the condition number, so only the
/// values within a hundredth of the largest are taken from there: twelve digits then stay. A few smaller ones, as real
/// genotypes have, come from a decomposition of what those leave. With many, it declines.
inline std::optional<ThinSvd> svd_by_cross_products(const TallMatrix& matrix, Index rank, const Decomposer& decomposer,
                                                    Runtime& run) {
    constexpr double least_share = 1e-4;
    constexpr Index least_for_decomposer = 200;  // Under this, the call costs more than it saves.
    const Index m = matrix.tall().cols();
    const auto system =
        decomposed(gram(matrix.tall(), run), m >= least_for_decomposer ? decomposer : Decomposer(), run);
    const Vector& squares = system->values;
    const Indices order = ranking(squares);
    const Index large = std::min<Index>(rank, (squares.array() > least_share * squares[order[0]]).count());
    if (large == 0 || 2 * large < rank) return std::nullopt;
    const Matrix vectors = take_cols(system->vectors, order);
    ThinSvd out{
        {}, square_roots(take(squares, order).head(large)), vectors.leftCols(large), matrix.may_imply ? large : 0};
    out.u = matrix.may_imply ? Matrix(matrix.tall().rows(), 0)
                             : matrix.times(scale_cols(out.v, out.values.cwiseInverse()), run);
    if (large == rank) return out;
    // Rounding leaks the large directions into the others.
    Matrix rest = matrix.times(vectors.rightCols(m - large), run);
    Matrix back = Matrix::Zero(vectors.rows(), rest.cols());
    cross_into(matrix.tall(), rest, back.data(), back.rows(), run);
    const Matrix leaked =
        scale_rows(cross(out.v, back, run), mapped(out.values, [](double value) { return 1 / square(value); }));
    rest -= matrix.times(combine(out.v, leaked, run), run);
    const ThinSvd lower = tall_svd({rest, {}}, rank - large, decomposer, run);
    const Index count = std::min<Index>(rank - large, (lower.values.array() > 64 * epsilon * out.values[0]).count());
    out.values.conservativeResize(large + count);
    for (Matrix* each : {&out.u, &out.v}) each->conservativeResize(Eigen::NoChange, each->cols() + count);
    out.values.tail(count) = lower.values.head(count);
    out.u.rightCols(count) = lower.u.leftCols(count);
    out.v.rightCols(count) =
        combine(Columns(vectors).slice(large, m - large), lower.v.topLeftCorner(m - large, count), run);
    return out;
}

/// Leaves out values under 64 roundings of the largest.
inline ThinSvd tall_svd(const TallMatrix& matrix, Index rank, const Decomposer& decomposer, Runtime& run) {
    constexpr Index few_columns = 48;  // On fewer, rotations take no longer.
    const Matrix& a = matrix.tall();
    const Index m = a.cols();
    if (std::optional<ThinSvd> quick =
            m > few_columns ? svd_by_cross_products(matrix, rank, decomposer, run) : std::nullopt)
        return std::move(*quick);
    Vector unused(0);
    Matrix w = Matrix::Zero(padded(m), m);
    w.topRows(m) = stacked_triangle(a, Matrix(a.rows(), 0), unused, run).topRows(m).transpose();
    orthogonalize_columns(w, run);
    const Vector lengths = column_squares(w).cwiseSqrt();
    Indices order = ranking(lengths);
    while (!order.empty() && !(lengths[order.back()] > 64 * epsilon * lengths[order[0]])) order.pop_back();
    ThinSvd out{{}, take(lengths, order), Matrix(w.rows(), length(order))};
    for (Index k = 0; k < length(order); ++k) {
        for (Index i = 0; i < w.rows(); ++i) out.v(i, k) = w(i, order[k]) / out.values[k];
    }
    // In A V, rounding leaks the large directions into the small ones. Gram-Schmidt, as a Cholesky
    // factor of the cross-products, takes them out again.
    out.u = combine(a, out.v, run);
    for (Index k = 0; k < length(order); ++k) out.u.col(k) /= out.values[k];
    Triangle factor;
    if (factor.factor(gram(out.u, run), 0, run)) out.u = combine(out.u, factor.inverse(run), run);
    return out;
}

/// `rank` is the most that A's can be.
inline ThinSvd thin_svd(const Matrix& a, Index rank, bool may_imply, const Decomposer& decomposer, Runtime& run) {
    const Index rows = a.rows();
    require_memory(3 * as_double(a.size()) + 5 * square(static_cast<double>(std::min(rows, a.cols()))),
                   "the singular value decomposition", "use fewer features, or Moments");
    if (a.cols() <= rows) return tall_svd({a, {}}, rank, decomposer, run);
    TallMatrix matrix{a, Matrix(padded(a.cols()), rows), may_imply};
    prefer_huge_pages(matrix.turned);
    run.parallel_for(rows / 8, as_double(a.size()), [&](Index piece) {
        matrix.turned.block(a.cols(), 8 * piece, matrix.turned.rows() - a.cols(), 8).setZero();
        for (Index j = 0; j < a.cols(); ++j) {
            for (Index i = 8 * piece; i < 8 * piece + 8; ++i) matrix.turned(j, i) = a(i, j);
        }
    });
    ThinSvd out = tall_svd(matrix, rank, decomposer, run);
    out.u.swap(out.v);
    return out;
}

}  // namespace multisel::detail
