// The eigenvectors of a symmetric matrix: Householder's reduction, then implicit QL (Golub and Van Loan 2013, chapter
// 8).
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/linalg/products.hpp"

namespace multisel::detail {

/// Reduces `a`, of a `padded` height, to a tridiagonal matrix. Returns Q, with A = Q T Q'.
inline Matrix tridiagonalize(Matrix a, Vector& diagonal, Vector& off, Runtime& run) {
    const Index m = a.cols();
    diagonal = off = Vector::Zero(m);
    Vector w(a.rows());
    // From the last column back, so that what is left is always a leading block. Column k keeps its reflector.
    for (Index k = m - 1; k > 0; --k) {
        run.poll();
        double* v = &a(0, k);
        diagonal[k] = v[k];
        std::fill(v + k, v + a.rows(), 0.0);
        const double size = std::sqrt(dot(v, v, k));
        if (size < 1e-150) {
            std::fill_n(v, k, 0.0);
            continue;
        }
        off[k - 1] = std::copysign(size, -v[k - 1]);
        v[k - 1] -= off[k - 1];
        a.col(k) *= std::sqrt(2 / dot(v, v, k));
        cross_into(Columns(a).slice(0, k).band(0, padded(k)), Columns(v, padded(k), 1), w.data(), k, run);
        add_scaled(w.data(), -dot(w.data(), v, k) / 2, v, k);
        run.parallel_for(ceil_div(k, 32), 2 * product(k, k), [&](Index piece) {
            for (Index j = 32 * piece; j < std::min(k, 32 * piece + 32); ++j) {
                add_scaled(&a(0, j), -w[j], v, k);
                add_scaled(&a(0, j), -v[j], w.data(), k);
            }
        });
    }
    diagonal[0] = a(0, 0);
    Matrix q = Matrix::Identity(a.rows(), m);
    run.parallel_for(ceil_div(m, 16), product(m, m, m), [&](Index piece) {
        for (Index k = 16 * piece + 1; k < m; ++k) {
            for (Index j = 16 * piece; j < std::min(k, 16 * piece + 16); ++j)
                add_scaled(&q(0, j), -dot(&q(0, j), &a(0, k), k), &a(0, k), k);
        }
    });
    return q;
}

/// A rotation of columns `at` and `at + 1`.
struct Turn {
    Index at;
    double c;
    double s;
};

/// Applies the rotations to a strip of rows at a time, which then stays in the cache for all of them.
inline void apply_turns(Matrix& q, const std::vector<Turn>& turns, Runtime& run) {
    constexpr Index strip = 32;
    run.parallel_for(ceil_div(q.rows(), strip), product(q.rows(), turns.size()), [&](Index piece) {
        Matrix part = q.middleRows(piece * strip, std::min(strip, q.rows() - piece * strip));
        const Index rows = part.rows();
        for (const Turn& turn : turns) {
            double* x = &part(0, turn.at);
            for (Index i = 0; i < rows; i += lanes) {
                const Pack left = load(x + i);
                const Pack right = load(x + rows + i);
                store(x + i, splat(turn.c) * left - splat(turn.s) * right);
                store(x + rows + i, fused(splat(turn.s), left, splat(turn.c) * right));
            }
        }
        q.middleRows(piece * strip, rows) = part;
    });
}

/// Returns the eigenvectors, and leaves the eigenvalues in `values`, in no order. Each is good to a rounding of the
/// largest.
inline Matrix symmetric_eigen(Matrix a, Vector& values, Runtime& run) {
    Vector off;
    Matrix q = tridiagonalize(std::move(a), values, off, run);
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
            turns.push_back(turn);
        }
        values[first] -= moved;
        off[first] = g;
        off[last] = 0;
        if (length(turns) > 100000) apply_turns(q, std::exchange(turns, {}), run);
    }
    apply_turns(q, turns, run);
    return q;
}

}  // namespace multisel::detail
