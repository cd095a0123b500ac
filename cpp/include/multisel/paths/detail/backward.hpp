// The order in which backward elimination drops features.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/paths/detail/walk.hpp"

namespace multisel::detail {

/// The active features of `full` after its first `kept`, from the last to be dropped to the first.
///
/// With V = R^-T and T = Z'Y, feature i has the coefficients V_i'T, and dropping it costs
/// ||V_i'T||^2 / ||V_i||^2. A reflection that turns V_i into the last coordinate, which is then cut off,
/// gives V and T of the smaller model. Nothing is squared, so spectra keep their digits.
inline Indices elimination_order(const Walk& full, Index kept) {
    Runtime& run = full.run();
    Index m = full.size() - kept;
    const Index q = full.problem().q();
    Indices features(full.state.active.begin() + kept, full.state.active.end());
    Matrix v = transposed(full.basis().triangle().inverse(run).block(kept, kept, m, m));
    Matrix t = matrix_of(m, q, [&](Index k, Index s) { return full.ahead()(s, kept + k); });
    Matrix coef(q, m);
    Vector length2(m);
    const auto recompute = [&](Index i) {
        for (Index u = 0; u < q; ++u) coef(u, i) = dot(&v(0, i), &t(0, u), m);
        length2[i] = dot(&v(0, i), &v(0, i), m);
    };
    for (; m > 1; --m) {
        run.report(static_cast<double>(length(features) - m), static_cast<double>(length(features)));
        run.parallel_for(m, product(m, m, q + 1), recompute);
        const Vector cost = vector_of(m, [&](Index k) { return coef.col(k).squaredNorm() / length2[k]; });
        // Among equal costs the highest index goes, so that the lowest stays in.
        const double bar = cost.minCoeff() * (1 + 1e-10) + square(full.problem().y.floor.norm());
        Index out = -1;
        for (Index i = 0; i < m; ++i) {
            if (cost[i] <= bar && (out < 0 || features[i] > features[out])) out = i;
        }
        Vector mirror = v.col(out).head(m);
        mirror[m - 1] += std::copysign(std::sqrt(length2[out]), mirror[m - 1]);
        mirror.normalize();
        v.col(out).swap(v.col(m - 1));
        std::swap(features[out], features[m - 1]);
        run.parallel_for(m - 1 + q, 2 * product(m, m + q), [&](Index i) {
            double* column = i < q ? &t(0, i) : &v(0, i - q);
            add_scaled(column, -2 * dot(column, mirror.data(), m), mirror.data(), m);
        });
    }
    return features;
}

}  // namespace multisel::detail
