// How much of X'X the wide relaxation may treat as a ridge, where there are more samples than features.
#pragma once

#include <algorithm>

#include "multisel/subset/detail/costs.hpp"
#include "multisel/subset/detail/reduced.hpp"

namespace multisel::detail {

/// X'X, if it is small, may be definite, and would serve the relaxation. Otherwise empty. A column in no unit stands
/// apart.
inline Matrix complete_products(const Instance& instance, const Reduced& root, Runtime& run) {
    constexpr Index most_columns = 6000;
    constexpr double ample_ridge = 0.1;  // Beside this, the little that X'X adds is not worth a factorisation.
    const Task whole = whole_task(instance);
    const Index p = instance.x.cols();
    const Index width = instance.columns(whole.fixed) + instance.columns(whole.free);
    if (root.g.size() == 0 || p > most_columns || width > instance.rank || instance.ridge >= ample_ridge ||
        whole.to_add() <= 2 || !worth_relaxing(instance, whole) || 24 * product(p, p) > available_memory())
        return {};
    const bool plain = root.size() == p && !instance.grouped();
    Matrix out = plain ? Matrix((1 + instance.ridge) * root.g) : gram(instance.x.whole(run), run);
    std::vector<char> used(p);
    for (const Indices& unit : instance.units) {
        for (const Index j : unit) used[j] = 1;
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
inline double proven_convexity(Matrix g, Index height, Runtime& run) {
    constexpr double least_useful = 1e-3;
    const Index p = g.cols();
    Triangle factor;
    if (p == 0 || !factor.factor(g, least_useful, run)) return 0;
    // Inverse iteration comes at the least eigenvalue from above. A Cholesky factor then proves a share of it.
    Vector probe = Vector::LinSpaced(p, 1, product(p)).array().square().sin();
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
