// How Moments are formed and merged.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/prepare/sparse_columns.hpp"

namespace multisel::detail {

/// The statistics of the columns of [X Y]. Correlations, unlike raw cross-products, neither overflow
/// nor underflow.
struct MomentsState {
    Index features = 0;
    Index rows = 0;
    double weight = 0;
    Vector mean;
    Vector mean_low;          ///< The mean's rounding error, which merging means of 1e9 would otherwise add up.
    Vector rms;               ///< About the mean.
    Matrix correlation;       ///< Zero in the row and the column of a constant.
    bool mismatched = false;  ///< Whether they come from z-scores that their correlations do not fit.
};

inline MomentsState chunk_moments(const Features& x, const Features& y, const RowWeights& rows, Runtime& run) {
    const Index p = x.cols();
    const Index m = p + y.cols();
    const Standardized targets = standardize(y, "Y", 0, y.cols(), rows, true, run);
    MomentsState out{p, rows.count, rows.total, Vector(m), Vector(m), Vector(m), {}};
    Standardized all;
    if (stays_sparse(x)) {
        SparseColumns both = standardize_sparse(x, rows, true, all.stats, run);
        both.offset.conservativeResizeLike(Matrix::Zero(1, m));
        for (Index t = 0; t < y.cols(); ++t) {
            const double* target = &targets.values.coeffRef(0, t);
            both.columns.push_back({index_range(0, rows.count), {target, target + rows.count}});
        }
        out.correlation = both.gram(index_range(0, m), run);
    } else {
        all = standardize(x, "X", 0, p, rows, true, run);
        all.values.conservativeResize(Eigen::NoChange, m);
        all.values.rightCols(y.cols()) = targets.values;
        out.correlation = gram(all.values, run, false);
    }
    all.stats.insert(all.stats.end(), targets.stats.begin(), targets.stats.end());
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
        for (Index i = 0; i < m; ++i) {
            a.correlation(i, j) = parts(j, 0) * (parts(i, 0) * a.correlation(i, j)) +
                                  parts(j, 1) * (parts(i, 1) * b.correlation(i, j)) + parts(j, 2) * parts(i, 2);
        }
    });
    a.mismatched = a.mismatched || b.mismatched;
    a.rows += b.rows;
    a.weight = total;
}

/// The moments of the `chosen` rows, which are known to be finite, or of all. It takes a band of them at a time.
inline MomentsState moments_of(const Features& x, const MatrixView& y, const Vector& weights, const Indices* chosen,
                               Runtime& run, bool reports = false) {
    const Index n = chosen != nullptr ? length(*chosen) : x.rows();
    const Index m = x.cols() + y.cols();
    require_memory(3 * product(m, m), "the cross-products of the features and targets",
                   "pass the rows themselves to a path method");
    if (chosen == nullptr && weights.size() > 0 && weights.minCoeff() == 0) {
        require_finite(x, "X", 0, x.cols());
        require_finite(Features(y), "Y", 0, y.cols());
    }
    MomentsState sum{x.cols(), 0, 0, Vector::Zero(m), Vector::Zero(m), Vector::Zero(m), {}};
    // Every band of a sparse X walks all of its entries, so there is only one.
    const Index band = stays_sparse(x) ? n : std::max<Index>(8192, 1000000 / m);
    for (Index top = 0; top < n; top += band) {
        reports ? run.report(as_double(top), as_double(n)) : run.poll();
        Indices rows = index_range(top, std::min(n, top + band));
        for (Index& i : rows) i = chosen != nullptr ? (*chosen)[i] : i;
        if (weights.size() > 0 && take(weights, rows).isZero(0)) continue;
        MomentsState chunk = chunk_moments(x, Features(y), RowWeights(weights, rows), run);
        sum.rows == 0 ? void(sum = std::move(chunk)) : merge_moments(sum, chunk, run);
    }
    if (sum.rows == 0) sum.correlation.setZero(m, m);
    return sum;
}

}  // namespace multisel::detail
