// A factor of a correlation matrix that may be singular.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/linalg/products.hpp"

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
        for (Index i = 0; i < m; ++i) left[i] -= square(factor(i, k));
        left[j] = 0;
        pivots.push_back(j);
    }
    Matrix rows = Matrix::Zero(padded(std::max<Index>(1, length(pivots) + spare_rows)), m);
    rows.topRows(length(pivots)) = factor.topLeftCorner(m, length(pivots)).transpose();
    return rows;
}

}  // namespace multisel::detail
