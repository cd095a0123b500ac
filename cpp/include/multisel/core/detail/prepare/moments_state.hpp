// How Moments are formed, merged and checked.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/linalg/correlation_root.hpp"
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

inline MomentsState covariance_state(Index n, const Matrix& cov, Index targets, const Vector& means) {
    const Index m = cov.cols();
    require(n >= 2, "n must be at least 2; found ", n);
    require(cov.rows() == m, "cov must be square; found shape (", cov.rows(), ", ", m, ")");
    require(targets >= 1 && targets < m, "n_targets must be from 1 to ", m - 1, ", to leave a feature; found ",
            targets);
    require(means.size() == 0 || means.size() == m, "means must have an entry for each of the ", m,
            " columns of cov; found ", means.size());
    require(cov.allFinite() && means.allFinite(), "cov and means must be finite");
    require(cov.diagonal().minCoeff() >= 0, "cov must be a covariance; its diagonal has ", cov.diagonal().minCoeff());
    const Vector sd = cov.diagonal().cwiseSqrt();
    const Vector inverse = (sd.array() > 0).select(sd.cwiseInverse(), 0.0);
    Matrix correlation = scale_cols(scale_rows(cov, inverse), inverse);
    for (Index j = 0; j < m; ++j)
        require(sd[j] > 0 || (cov.col(j).isZero(0) && cov.row(j).isZero(0)), "cov must be a covariance; column ", j,
                " has no variance, and yet covaries");
    require((correlation - correlation.transpose()).isZero(1e-8), "cov must be symmetric");
    correlation = (correlation + Matrix(correlation.transpose())) / 2;
    // What a factor leaves over is rounding only if the matrix is positive semidefinite.
    Runtime run({});
    const Matrix root = correlation_root(correlation, 0, run);
    require((gram(root, run, false) - correlation).isZero(1e-7),
            "cov must be a covariance; it is not positive semidefinite, as can happen when its entries were rounded or "
            "come from different rows");
    const Index rank = length(nonzero_rows((root.array().abs() > 1e-4).cast<double>()));
    require(rank < n, "cov must be the covariance of n rows; its rank is ", rank, ", which ", n, " rows cannot give");
    return {m - targets,
            n,
            static_cast<double>(n),
            means.size() > 0 ? means : Vector::Zero(m),
            Vector::Zero(m),
            sd * std::sqrt(1 - 1 / product(n)),
            correlation};
}

}  // namespace multisel::detail
