// Least squares on all the terms. It gives Cp its noise estimate, and every size its first bound.
#pragma once

#include <utility>

#include "multisel/subset/detail/problem/residualized.hpp"

namespace multisel::detail {

/// Each target's RSS, and the rank.
inline std::pair<Vector, Index> full_fit(const Instance& instance, const Residualized& root, Runtime& run) {
    constexpr double least_share = 1e-4;  // Of a column or a target, left by the others. Under it, QR is needed.
    Triangle factor;
    if (!instance.grouped && root.g.size() > 0 && factor.factor(root.g, least_share, run)) {
        Vector rss = root.rss;
        for (Index t = 0; t < rss.size(); ++t) {
            Vector along = root.c.col(t).head(root.size());
            factor.solve_transposed(along.data());
            rss[t] -= along.squaredNorm();
        }
        if (all_over(rss.size(), [&](Index t) { return rss[t] >= least_share * root.rss[t]; }))
            return {rss, root.size() + length(instance.forced)};
    }
    SubsetFit fit(instance, 0, run, instance.x.cols());
    for (Index u = 0; u < length(instance.terms); ++u) {
        run.poll();
        fit.add(u);
    }
    Matrix rest = Matrix::Zero(fit.residual().rows(), instance.y.cols());
    rest.topRows(instance.y.rows()) = instance.y;
    fit.basis().project_out(rest, run);
    return {column_squares(rest) + instance.leftover, fit.basis().size()};
}

}  // namespace multisel::detail
