// How Moments are formed and merged.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/prepare/standardize.hpp"

namespace multisel::detail {

/// The statistics of the columns of [X Y]. Correlations, unlike raw cross-products, neither overflow
/// nor underflow.
struct MomentsState {
    Index features = 0;
    Index rows = 0;
    double weight = 0;
    Vector mean;
    Vector mean_low;     ///< The mean's rounding error, which merging means of 1e9 would otherwise add up.
    Vector rms;          ///< About the mean.
    Matrix correlation;  ///< Zero in the row and the column of a constant.
};

inline MomentsState chunk_moments(const Features& x, const Features& y, const RowWeights& rows, Runtime& run) {
    const Index p = x.cols();
    const Index m = p + y.cols();
    const Standardized targets = standardize(y, "Y", 0, y.cols(), rows, true, run);
    Standardized all = standardize(x, "X", 0, p, rows, true, run);
    all.values.conservativeResize(Eigen::NoChange, m);
    all.values.rightCols(y.cols()) = targets.values;
    all.stats.insert(all.stats.end(), targets.stats.begin(), targets.stats.end());
    MomentsState out{p, rows.count, rows.total, Vector(m), Vector(m), Vector(m), gram(all.values, run, false)};
    for (Index j = 0; j < m; ++j) {
        out.mean[j] = all.stats[j].mean;
        out.mean_low[j] = all.stats[j].mean_low;
        out.rms[j] = all.stats[j].rms;
    }
    return out;
}

/// a += b, by the pairwise update of Chan, Golub and LeVeque (1979). Both must hold rows.
inline void merge_moments(MomentsState& a, const MomentsState& b, Runtime& run) {
    const Index m = a.mean.size();
    const double total = a.weight + b.weight;
    const double share_a = a.weight / total;
    const double share_b = b.weight / total;
    // Each column's new spread has three parts: a's own, b's own, and the distance between the means.
    Matrix parts = Matrix::Zero(m, 3);
    for (Index j = 0; j < m; ++j) {
        const double shift = (b.mean[j] - a.mean[j]) + (b.mean_low[j] - a.mean_low[j]);
        parts.row(j) << std::sqrt(share_a) * a.rms[j], std::sqrt(share_b) * b.rms[j],
            std::sqrt(share_a * share_b) * shift;
        a.rms[j] = std::hypot(std::hypot(parts(j, 0), parts(j, 1)), parts(j, 2));
        if (a.rms[j] > 0) parts.row(j) /= a.rms[j];
        const double step = share_b * shift + a.mean_low[j];
        const double mean = a.mean[j] + step;
        const double taken = mean - a.mean[j];
        a.mean_low[j] = (a.mean[j] - (mean - taken)) + (step - taken);
        a.mean[j] = mean;
    }
    run.parallel_for(m, product(m, m), [&](Index j) {
        a.correlation.col(j) = parts(j, 0) * parts.col(0).cwiseProduct(a.correlation.col(j)) +
                               parts(j, 1) * parts.col(1).cwiseProduct(b.correlation.col(j)) +
                               parts(j, 2) * parts.col(2);
    });
    a.rows += b.rows;
    a.weight = total;
}

}  // namespace multisel::detail
