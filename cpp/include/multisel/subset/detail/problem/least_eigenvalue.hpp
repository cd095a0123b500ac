// How collinear the features are. The least eigenvalue of X'X is the part that the relaxation may treat as a ridge.
#pragma once

#include <algorithm>

#include "multisel/subset/detail/problem/residualized.hpp"

namespace multisel::detail {

/// The largest correlation between two columns, from the upper half of their cross-products.
inline double largest_correlation(const Matrix& g) {
    double largest = 0;
    for (Index j = 1; j < g.cols(); ++j)
        largest = std::max(largest, max_over(j, [&](Index i) { return std::abs(g(i, j)); }));
    return largest;
}

/// X'X, with no term projected out. A column that is in no term gets a row of the identity.
inline Matrix all_products(const Instance& instance, const Residualized& root, Runtime& run) {
    const Index p = instance.x.cols();
    const bool plain = root.size() == p && !instance.grouped && instance.least_ridge == instance.largest_ridge;
    Matrix out = plain ? Matrix((1 + instance.least_ridge) * root.g) : gram(instance.x.whole(run), run);
    std::vector<char> used(p);
    for (const Indices& term : instance.terms) {
        for (const Index j : term) used[j] = 1;
    }
    for (Index j = 0; j < p; ++j) {
        if (used[j] == 0) {
            out.col(j).setZero();
            out.row(j).setZero();
        }
        out(j, j) = 1;
    }
    return out;
}

/// A proven lower bound on the eigenvalues of `g`, or zero if they are too small to be of use.
inline double proven_least_eigenvalue(Matrix g, Index height, Runtime& run) {
    constexpr double least_useful = 1e-3;
    const Index p = g.cols();
    Triangle factor;
    if (p == 0 || !factor.factor(g, least_useful, run)) return 0;
    // Inverse iteration comes at the least eigenvalue from above. A Cholesky factor then proves a share of it.
    Vector probe = irregular_vector(p);
    for (int pass = 0; pass < 10; ++pass) {
        probe.normalize();
        factor.solve_normal(probe.data());
    }
    for (const double share : {0.85, 0.5}) {
        const double guess = share / probe.norm();
        if (guess < least_useful) break;
        for (Index j = 0; j < p; ++j) g(j, j) = 1 - guess;
        if (factor.factor(g, 1e-9, run)) return std::max(0.0, guess - 4 * epsilon * product(p, p + height));
    }
    return 0;
}

}  // namespace multisel::detail
