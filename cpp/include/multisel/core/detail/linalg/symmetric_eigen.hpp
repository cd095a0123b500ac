// The eigenvectors of a symmetric matrix: Householder's reduction, then implicit QL (Golub and Van Loan 2013, chapter
// 8).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "multisel/core/detail/linalg/products.hpp"

namespace multisel::detail {

/// Takes vw' + wv' off the upper half of the leading k columns of `a`, and sets `image` to the result times `next`. It
/// is one pass over that half. All the vectors are padded, and `next` is zero from k on.
inline void update_and_multiply(Matrix& a, Index k, const double* v, const double* w, const double* next,
                                double* image) {
    std::fill_n(image, padded(k), 0.0);
    for (Index j = 0; j < k; ++j) {
        double* column = &a(0, j);
        const Pack v_j = splat(-v[j]);
        const Pack w_j = splat(-w[j]);
        const Pack next_j = splat(next[j]);
        std::array<Pack, 2> sums{splat(0), splat(0)};
        Index i = 0;
        for (; i + 2 * lanes <= j; i += 2 * lanes) {
            MULTISEL_DETAIL_UNROLL
            for (Index half = 0; half < 2; ++half) {
                const Index at = i + half * lanes;
                const Pack entry = fused(v_j, load(w + at), fused(w_j, load(v + at), load(column + at)));
                store(column + at, entry);
                store(image + at, fused(entry, next_j, load(image + at)));
                sums[half] = fused(entry, load(next + at), sums[half]);
            }
        }
        double sum = lane_sum(sums[0] + sums[1]);
        for (; i <= j; ++i) {
            column[i] -= v[j] * w[i] + w[j] * v[i];
            sum += column[i] * next[i];
            if (i < j) image[i] += column[i] * next[j];
        }
        image[j] = sum;
    }
}

/// Applies I - vv' to eight columns, whose first `rows` rows are all that v meets.
inline void reflect_eight(double* columns, Index stride, const double* v, Index rows) {
    std::array<Pack, 8> along;
    along.fill(splat(0));
    for (Index i = 0; i < rows; i += lanes) {
        MULTISEL_DETAIL_UNROLL
        for (Index j = 0; j < 8; ++j) along[j] = fused(load(v + i), load(columns + j * stride + i), along[j]);
    }
    MULTISEL_DETAIL_UNROLL
    for (Index j = 0; j < 8; ++j) along[j] = splat(-lane_sum(along[j]));
    for (Index i = 0; i < rows; i += lanes) {
        const Pack own = load(v + i);
        MULTISEL_DETAIL_UNROLL
        for (Index j = 0; j < 8; ++j)
            store(columns + j * stride + i, fused(along[j], own, load(columns + j * stride + i)));
    }
}

/// Reduces `a`, of a `padded` height, to a tridiagonal matrix. Its columns keep the reflectors.
inline void tridiagonalize(Matrix& a, Vector& diagonal, Vector& off, Runtime& run) {
    const Index m = a.cols();
    diagonal = off = Vector::Zero(m);
    // The last step's update, vw' + wv', is applied in the pass that this step makes anyway.
    Vector last = Vector::Zero(a.rows());
    Vector w = last;
    Vector image = last;
    // From the last column back, so that what is left is always a leading block. Column k keeps its reflector.
    for (Index k = m - 1; k >= 0; --k) {
        run.poll();
        double* v = &a(0, k);
        add_scaled(v, -last[k], w.data(), k + 1);
        add_scaled(v, -w[k], last.data(), k + 1);
        diagonal[k] = v[k];
        std::fill(v + k, v + a.rows(), 0.0);
        const double size = std::sqrt(dot(v, v, k));
        if (size < 1e-150) {
            std::fill_n(v, k, 0.0);
        } else {
            off[k - 1] = std::copysign(size, -v[k - 1]);
            v[k - 1] -= off[k - 1];
            a.col(k) *= std::sqrt(2 / dot(v, v, k));
        }
        update_and_multiply(a, k, last.data(), w.data(), v, image.data());
        add_scaled(image.data(), -dot(image.data(), v, k) / 2, v, k);
        w.swap(image);
        last = a.col(k);
    }
}

/// Q, with A = Q T Q', from the reflectors that `tridiagonalize` has left.
inline Matrix reflected_identity(const Matrix& a, Runtime& run) {
    const Index m = a.cols();
    Matrix q = Matrix::Identity(a.rows(), a.rows());
    run.parallel_for(a.rows() / 8, product(m, m, m), [&](Index piece) {
        for (Index k = 8 * piece + 1; k < m; ++k) reflect_eight(&q(0, 8 * piece), q.rows(), &a.coeffRef(0, k), k);
    });
    q.conservativeResize(Eigen::NoChange, m);
    return q;
}

/// A rotation of columns `at` and `at + 1`.
struct Turn {
    Index at;
    double c;
    double s;
};

inline constexpr Index strip_packs = 8;

/// Applies the rotations to a strip of rows at a time, which then stays in the cache for all of them. Each rotation of
/// a sweep shares a column with the next, and that stays in registers.
inline void apply_turns(Matrix& q, const std::vector<Turn>& turns, Runtime& run) {
    constexpr Index strip = strip_packs * lanes;
    run.parallel_for(ceil_div(q.rows(), strip), product(q.rows(), turns.size()), [&](Index piece) {
        const Index rows = std::min(strip, q.rows() - piece * strip);
        Matrix part = Matrix::Zero(strip, q.cols());
        part.topRows(rows) = q.middleRows(piece * strip, rows);
        std::array<Pack, strip_packs> held;
        for (Index k = 0; k < length(turns);) {
            double* x = &part(0, turns[k].at + 1);
            MULTISEL_DETAIL_UNROLL
            for (Index i = 0; i < strip_packs; ++i) held[i] = load(x + i * lanes);
            for (Index at = turns[k].at; k < length(turns) && turns[k].at == at; ++k, --at, x -= strip) {
                const Pack c = splat(turns[k].c);
                const Pack s = splat(turns[k].s);
                MULTISEL_DETAIL_UNROLL
                for (Index i = 0; i < strip_packs; ++i) {
                    const Pack left = load(x - strip + i * lanes);
                    store(x + i * lanes, fused(s, left, c * held[i]));
                    held[i] = c * left - s * held[i];
                }
            }
            MULTISEL_DETAIL_UNROLL
            for (Index i = 0; i < strip_packs; ++i) store(x + i * lanes, held[i]);
        }
        q.middleRows(piece * strip, rows) = part.topRows(rows);
    });
}

/// Turns the diagonal of a tridiagonal matrix into its eigenvalues, and rotates the columns of `q`, if it has any.
inline void diagonalize(Vector& values, Vector& off, Matrix& q, Runtime& run) {
    const Index m = values.size();
    const double negligible = epsilon * (values.lpNorm<Eigen::Infinity>() + off.lpNorm<Eigen::Infinity>());
    std::vector<Turn> turns;
    for (Index first = 0; first < m;) {
        Index last = first;
        while (last + 1 < m && std::abs(off[last]) > negligible) ++last;
        if (last == first) {
            ++first;
            continue;
        }
        // Wilkinson's shift, and a bulge chased from the bottom of the block to its top.
        const double half = (values[first + 1] - values[first]) / (2 * off[first]);
        double g = values[last] - values[first] + off[first] / (half + std::copysign(std::hypot(half, 1.0), half));
        Turn turn{0, 1, 1};
        double moved = 0;
        for (Index i = last - 1; i >= first; --i) {
            const double f = turn.s * off[i];
            const double b = turn.c * off[i];
            off[i + 1] = std::sqrt(f * f + g * g);
            turn = off[i + 1] > 0 ? Turn{i, g / off[i + 1], f / off[i + 1]} : Turn{i, 1, 0};
            g = values[i + 1] - moved;
            const double r = (values[i] - g) * turn.s + 2 * turn.c * b;
            moved = turn.s * r;
            values[i + 1] = g + moved;
            g = turn.c * r - b;
            if (q.size() > 0) turns.push_back(turn);
        }
        values[first] -= moved;
        off[first] = g;
        off[last] = 0;
        if (length(turns) > 100000) apply_turns(q, std::exchange(turns, {}), run);
    }
    apply_turns(q, turns, run);
}

/// Returns the eigenvectors, and leaves the eigenvalues in `values`, in no order. Each is good to a rounding of the
/// largest.
inline Matrix symmetric_eigen(Matrix a, Vector& values, Runtime& run) {
    Vector off;
    tridiagonalize(a, values, off, run);
    Matrix q = reflected_identity(a, run);
    a.resize(0, 0);
    diagonalize(values, off, q, run);
    return q;
}

inline Vector symmetric_eigenvalues(Matrix a, Runtime& run) {
    Vector values;
    Vector off;
    Matrix none;
    tridiagonalize(a, values, off, run);
    diagonalize(values, off, none, run);
    return values;
}

}  // namespace multisel::detail
