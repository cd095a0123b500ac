// Picking, scaling and summing rows and columns. Eigen has expressions for these, but each use of one is
// compiled anew.
#pragma once

#include <algorithm>

#include "multisel/core/detail/linalg/entrywise.hpp"
#include "multisel/core/detail/runtime/system.hpp"
#include "multisel/core/types.hpp"

namespace multisel::detail {

EIGEN_DONT_INLINE inline Vector take(const Vector& from, const Indices& entries) {
    Vector out(length(entries));
    for (Index i = 0; i < out.size(); ++i) out[i] = from[entries[i]];
    return out;
}

EIGEN_DONT_INLINE inline Indices take(const Indices& from, Indices entries) {
    for (Index& each : entries) each = from[each];
    return entries;
}

EIGEN_DONT_INLINE inline Matrix take(const Matrix& from, const Indices& rows, const Indices& cols) {
    Matrix out(length(rows), length(cols));
    for (Index j = 0; j < out.cols(); ++j) {
        for (Index i = 0; i < out.rows(); ++i) out(i, j) = from(rows[i], cols[j]);
    }
    return out;
}

EIGEN_DONT_INLINE inline Matrix take_rows(const Matrix& from, const Indices& rows) {
    return take(from, rows, index_range(0, from.cols()));
}

EIGEN_DONT_INLINE inline Matrix take_cols(const Matrix& from, const Indices& cols) {
    Matrix out(from.rows(), length(cols));
    prefer_huge_pages(out);
    for (Index j = 0; j < out.cols(); ++j) std::copy_n(from.col(cols[j]).data(), out.rows(), out.col(j).data());
    return out;
}

/// Writes row i of `values` to row `rows[i]` of `to`.
EIGEN_DONT_INLINE inline void put_rows(Matrix& to, const Indices& rows, const Matrix& values) {
    for (Index j = 0; j < values.cols(); ++j) {
        for (Index i = 0; i < values.rows(); ++i) to(rows[i], j) = values(i, j);
    }
}

/// One matrix above another.
EIGEN_DONT_INLINE inline Matrix stacked(const Matrix& top, const Matrix& bottom) {
    Matrix out(top.rows() + bottom.rows(), top.cols());
    out.topRows(top.rows()) = top;
    if (bottom.rows() > 0) out.bottomRows(bottom.rows()) = bottom;
    return out;
}

inline Indices nonzero_rows(const Matrix& coef) {
    Indices out;
    for (Index j = 0; j < coef.rows(); ++j) {
        if (!coef.row(j).isZero(0)) out.push_back(j);
    }
    return out;
}

/// Multiplies row i by `factors[i]`.
EIGEN_DONT_INLINE inline Matrix scale_rows(Matrix m, const Vector& factors) {
    for (Index j = 0; j < m.cols(); ++j) {
        for (Index i = 0; i < factors.size(); ++i) m(i, j) *= factors[i];
    }
    return m;
}

/// Multiplies column j by `factors[j]`.
EIGEN_DONT_INLINE inline Matrix scale_cols(Matrix m, const Vector& factors) {
    for (Index j = 0; j < m.cols(); ++j) m.col(j) *= factors[j];
    return m;
}

EIGEN_DONT_INLINE inline Vector column_squares(const Matrix& m) {
    return vector_of(m.cols(), [&](Index j) { return m.col(j).squaredNorm(); });
}

EIGEN_DONT_INLINE inline Vector row_squares(const Matrix& m) {
    Vector out = Vector::Zero(m.rows());
    for (Index j = 0; j < m.cols(); ++j) out += m.col(j).cwiseAbs2();
    return out;
}

EIGEN_DONT_INLINE inline Vector column_sums(const Matrix& m) {
    return vector_of(m.cols(), [&](Index j) { return m.col(j).sum(); });
}

EIGEN_DONT_INLINE inline Vector row_sums(const Matrix& m) {
    Vector out = Vector::Zero(m.rows());
    for (Index j = 0; j < m.cols(); ++j) out += m.col(j);
    return out;
}

/// The 1-norm of each row.
EIGEN_DONT_INLINE inline Vector row_magnitudes(const Matrix& m) {
    Vector out = Vector::Zero(m.rows());
    for (Index j = 0; j < m.cols(); ++j) out += m.col(j).cwiseAbs();
    return out;
}

/// The largest magnitude in each row.
EIGEN_DONT_INLINE inline Vector row_maxima(const Matrix& m) {
    Vector out = Vector::Zero(m.rows());
    for (Index j = 0; j < m.cols(); ++j) {
        for (Index i = 0; i < m.rows(); ++i) out[i] = std::max(out[i], std::abs(m(i, j)));
    }
    return out;
}

EIGEN_DONT_INLINE inline Matrix transposed(const Matrix& m) { return m.transpose(); }

/// Adds a number to the diagonal.
EIGEN_DONT_INLINE inline Matrix plus_identity(Matrix m, double factor = 1) {
    for (Index j = 0; j < m.cols(); ++j) m(j, j) += factor;
    return m;
}

EIGEN_DONT_INLINE inline Vector diagonal_of(const Matrix& m) {
    return vector_of(m.cols(), [&](Index j) { return m(j, j); });
}

/// The sum of the products of corresponding entries.
EIGEN_DONT_INLINE inline double inner(const Matrix& a, const Matrix& b) { return a.cwiseProduct(b).sum(); }

/// A B, for small products away from the hot paths.
EIGEN_DONT_INLINE inline Matrix times(const Matrix& a, const Matrix& b) {
    Matrix out = Matrix::Zero(a.rows(), b.cols());
    for (Index j = 0; j < b.cols(); ++j) {
        for (Index k = 0; k < a.cols(); ++k) {
            if (b(k, j) != 0) out.col(j) += b(k, j) * a.col(k);
        }
    }
    return out;
}

}  // namespace multisel::detail
