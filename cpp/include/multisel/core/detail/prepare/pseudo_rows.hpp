// A few rows with the cross-products of a Moments, so that every kernel can work on rows alone.
#pragma once

#include "multisel/core/moments.hpp"

namespace multisel::detail {

/// Rows F, padded, with F'F = `correlation`: a Cholesky factor with diagonal pivoting, left in the
/// columns' own order. It stops at the rounding level of the correlations, so that dependent columns
/// come out dependent.
inline Matrix correlation_root(const Matrix& correlation, Index spare_rows, Runtime& run) {
    const Index m = correlation.cols();
    const double noise = 16 * epsilon * std::sqrt(static_cast<double>(m) + 16);
    Matrix factor = Matrix::Zero(padded(m), m);  // Its columns are the rows of F.
    Vector left = correlation.diagonal();
    Indices pivots;
    for (Index k = 0; k < m; ++k) {
        run.poll();
        Index j = 0;
        if (left.maxCoeff(&j) <= noise) break;
        factor.col(k).head(m) = correlation.col(j);
        const Vector earlier = factor.row(j).head(k);
        add_product(Columns(factor).slice(0, k), earlier, -1, factor.col(k), run);
        factor.col(k) /= std::sqrt(left[j]);
        for (const Index i : pivots) factor(i, k) = 0;
        left -= factor.col(k).head(m).cwiseAbs2();
        left[j] = 0;
        pivots.push_back(j);
    }
    Matrix rows = Matrix::Zero(padded(std::max<Index>(1, length(pivots) + spare_rows)), m);
    rows.topRows(length(pivots)) = factor.topLeftCorner(m, length(pivots)).transpose();
    return rows;
}

/// The standardized columns of [X Y], on pseudo-rows.
inline Standardized pseudo_rows(const MomentsState& moments, bool centre, Runtime& run) {
    const Index m = moments.mean.size();
    require_memory(2 * product(m, m), "a factor of the Moments", "use fewer features");
    Standardized out{correlation_root(moments.correlation, 1, run), std::vector<ColumnStats>(m)};
    for (Index j = 0; j < m; ++j) {
        const double mean = moments.mean[j];
        const double spread = is_constant(mean, moments.rms[j]) ? 0.0 : moments.rms[j];
        // Without an intercept the means are part of the signal, and take the spare last row.
        const double rms = centre ? spread : std::hypot(spread, mean);
        out.stats[j] = {centre ? mean : 0.0, 0, rms};
        out.values.col(j) *= rms > 0 ? spread / rms : 0.0;
        if (!centre && rms > 0) out.values(out.values.rows() - 1, j) = mean / rms;
    }
    return out;
}

}  // namespace multisel::detail
