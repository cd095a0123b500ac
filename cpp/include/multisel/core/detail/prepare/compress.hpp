// Tall problems, reduced to p rows with the same X'X and X'Y.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/linalg/triangle.hpp"
#include "multisel/core/detail/prepare/problem.hpp"

namespace multisel::detail {

/// Folds the rows of `band` into the upper trapezoid `top` by Householder reflections, each of which
/// touches one row of `top`. What remains of `band` right of the first `p` columns is outside X's span.
inline void absorb_band(Matrix& top, Matrix& band, Index p, Runtime& run) {
    const Index height = band.rows();
    const Index width = band.cols();
    Vector along(width);
    for (Index j = 0; j < p; ++j) {
        if (j % 16 == 15) run.poll();
        const double tail = band.col(j).squaredNorm();
        if (tail < 1e-280) continue;
        const double head = top(j, j);
        const double pivot = std::copysign(std::sqrt(head * head + tail), -head);
        const double tau = (pivot - head) / pivot;
        band.col(j) *= 1 / (head - pivot);
        top(j, j) = pivot;
        const Columns rest = Columns(band).slice(j + 1, width);
        run.parallel_for(ceil_div(rest.count, 3 * tile_rows), product(height, rest.count), [&](Index piece) {
            const Index first = j + 1 + piece * 3 * tile_rows;
            const Columns part = Columns(band).slice(first, 3 * tile_rows);
            for (Index k = first; k < first + part.count; ++k) along[k] = top(j, k);
            add_cross(part, Columns(band).slice(j, 1), &along[first], width);
            for (Index c = first; c < first + part.count; ++c) {
                top(j, c) -= tau * along[c];
                add_scaled(&band(0, c), -tau * along[c], &band(0, j), height);
            }
        });
    }
}

/// [R, Q'Y] of X = QR, with a `padded` height. Adds what is left of each target to `outside`.
inline Matrix stacked_triangle(const Matrix& x, const Matrix& y, Vector& outside, Runtime& run) {
    const Index p = x.cols();
    const Index q = y.cols();
    const Index height = x.rows();
    const Index shares = p <= 512 && height >= 64 * p && height >= 4096 ? 8 : 1;
    const Index share_rows = padded(ceil_div(height, shares));
    const Index rows_at_once = 256;
    require_memory(product(shares + 1, p, p + q), "the triangle of X", "screen the features first");
    std::vector<Matrix> tops(shares, Matrix::Zero(padded(p), p + q));
    std::vector<Vector> left(shares, Vector::Zero(q));
    const auto absorb = [&](Index share, Matrix band) {
        absorb_band(tops[share], band, p, run);
        for (Index t = 0; t < q; ++t) left[share][t] += dot(&band(0, p + t), &band(0, p + t), band.rows());
    };
    run.parallel_for(shares, product(height, p, p + q), [&](Index share) {
        const Index end = std::min(height, (share + 1) * share_rows);
        for (Index row = share * share_rows; row < end; row += rows_at_once) {
            run.poll();
            Matrix band(std::min(rows_at_once, end - row), p + q);
            for (Index j = 0; j < p + q; ++j)
                std::copy_n(j < p ? &x.coeffRef(row, j) : &y.coeffRef(row, j - p), band.rows(), &band(0, j));
            absorb(share, std::move(band));
        }
    });
    for (Index share = 1; share < shares; ++share) absorb(0, tops[share]);
    for (const Vector& part : left) outside += part;
    return std::move(tops[0]);
}

/// Replaces the rows by the triangle of a QR factorisation, which loses no accuracy.
inline void compress_by_qr(Problem& problem, Runtime& run) {
    if (problem.height() <= padded(problem.p())) return;
    const Matrix both = stacked_triangle(problem.x.values, problem.y.values, problem.leftover, run);
    problem.y.values = both.rightCols(problem.q());
    problem.x.values = both.leftCols(problem.p());
    problem.taken_out.resize(0, 0);
}

/// Replaces the rows by the Cholesky factor of X'X, several times faster than QR. Cross-products
/// square the condition number, so this declines when a column, or a target, is within 1e-2 of the
/// span of the others: every result then keeps twelve digits.
inline bool compress_by_cholesky(Problem& problem, Runtime& run) {
    constexpr double least_share = 1e-4;
    const Index p = problem.p();
    Matrix g = gram(problem.x.values, run);
    for (Index j = 0; j < p; ++j) {
        if (problem.x.norm[j] == 0) g(j, j) = 1;
    }
    Triangle factor;
    if (!factor.factor(g, least_share, run)) return false;
    // Pivots compare a column with the earlier ones only; a solve finds what they miss.
    Vector probe = irregular_vector(p);
    for (int pass = 0; pass < 2; ++pass) {
        probe = probe.normalized().cwiseProduct(problem.x.norm);
        factor.solve_normal(probe.data());
        probe = probe.cwiseProduct(problem.x.norm);
    }
    if (!(probe.norm() * least_share < 1)) return false;
    Matrix y = Matrix::Zero(padded(p), problem.q());
    cross_into(problem.x.values, problem.y.values, y.data(), y.rows(), run);
    run.parallel_for(y.cols(), product(p, p, y.cols()), [&](Index t) { factor.solve_transposed(&y(0, t)); });
    const Vector total = column_squares(problem.y.values);
    const Vector outside = total - column_squares(y);
    if (any_over(total.size(), [&](Index t) { return outside[t] < least_share * total[t]; })) return false;
    g.topRows(p) = scale_cols(factor.matrix(), positive_ones(problem.x.norm));
    problem.x.values = std::move(g);
    problem.y.values = std::move(y);
    problem.leftover += outside;
    problem.taken_out.resize(0, 0);
    return true;
}

/// Compresses a tall problem when that costs less than the `passes` over X that lie ahead. Missing values need the
/// rows.
inline void compress_if_worthwhile(Problem& problem, double passes, Runtime& run) {
    const Index p = problem.p();
    // A product runs some twenty times faster, for each number it multiplies, than a pass over X.
    if (!problem.x.is_dense() || problem.has_missing() || problem.height() < 2 * padded(p) ||
        static_cast<double>(p) > 20 * passes)
        return;
    if (!compress_by_cholesky(problem, run)) compress_by_qr(problem, run);
}

}  // namespace multisel::detail
