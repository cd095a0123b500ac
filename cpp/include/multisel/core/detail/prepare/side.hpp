// The prepared columns of X or of Y, with what it takes to return to the caller's units.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "multisel/core/detail/prepare/narrow_columns.hpp"
#include "multisel/core/detail/prepare/sparse_columns.hpp"

namespace multisel::detail {

/// The features or the targets, prepared: values = sqrt(weight / n) * (column - mean) / scale.
/// Cross-products are thus already divided by n, and a scaled column has unit length.
struct Side {
    Matrix values;
    Vector mean;
    Vector scale;
    Vector spread;  ///< Each column's root mean square, whether or not that is its scale.
    Vector norm;    ///< The length of each column of `values`; zero for a constant.
    Vector floor;   ///< The length under which what is left of a column is rounding.
    /// One unit of `values` in the units of the scaled problem. Unscaled columns share a power of two
    /// that keeps their squares in range; for scaled ones it is 1.
    double unit = 1;
    bool scaled = true;
    /// If either is set, those are the columns, and `values` has only their height. See read_rows.
    std::shared_ptr<SparseColumns> sparse;
    std::shared_ptr<NarrowColumns> narrow;

    Side() = default;

    bool is_dense() const { return !sparse && !narrow; }
    Index count() const { return sparse ? sparse->cols() : narrow ? narrow->cols() : values.cols(); }

    Matrix columns(const Indices& some, Runtime* run = nullptr) const {
        return sparse ? sparse->dense(some) : narrow ? narrow->dense(some, run) : take_cols(values, some);
    }

    Vector column(Index j) const { return is_dense() ? Vector(values.col(j)) : Vector(columns({j})); }

    /// out = X'B, into columns that lie `stride` apart.
    void cross_into(const Columns& b, double* out, Index stride, Runtime& run) const {
        if (narrow) return narrow->cross_into(nullptr, b, out, stride, run);
        sparse ? sparse->cross_into(nullptr, count(), b, out, stride, run)
               : detail::cross_into(values, b, out, stride, run);
    }

    Matrix cross(const Columns& b, Runtime& run) const {
        Matrix out(count(), b.count);
        cross_into(b, out.data(), out.rows(), run);
        return out;
    }

    /// Y -= X[:, some] W
    void subtract(const Indices& some, const Matrix& w, Matrix& y, Runtime& run) const {
        if (narrow) return add_product(narrow->dense(some), w, -1, y, run);
        sparse ? sparse->add_product(some, w, -1, y) : add_product(Columns(values, some), w, -1, y, run);
    }

    /// Makes column j a constant, which no method selects.
    void blank(Index j) {
        sparse ? sparse->clear(j) : narrow ? narrow->clear(j) : void(values.col(j).setZero());
        norm[j] = floor[j] = 0;
    }

    void multiply(Index j, double factor) {
        sparse ? sparse->scale(j, factor) : narrow ? narrow->scale(j, factor) : void(values.col(j) *= factor);
    }

    /// Each column's sum of squares on some sorted rows.
    Vector squares_on(const Indices& rows, Runtime& run) const {
        if (!is_dense()) return sparse ? sparse->squares_on(rows) : narrow->squares_on(rows, run);
        Vector out = Vector::Zero(count());
        for (Index j = 0; j < count(); ++j) {
            for (const Index i : rows) out[j] += square(values(i, j));
        }
        return out;
    }

    /// Records that a projection has left this share of column j's length. With `rescale`, what is left is taken for
    /// the column itself. Returns false if it is only rounding.
    bool shorten(Index j, double share, bool rescale) {
        if (!(norm[j] * share > floor[j])) {
            blank(j);
            if (rescale) spread[j] = 0;
            return false;
        }
        if (rescale) spread[j] *= share;
        if (rescale && scaled) {
            multiply(j, 1 / share);
            scale[j] *= share;
            floor[j] /= share;
        } else {
            norm[j] *= share;
        }
        return true;
    }

    Side(Standardized columns, bool to_unit_length) : values(std::move(columns.values)), scaled(to_unit_length) {
        const Index count = values.cols();
        mean.resize(count);
        scale.resize(count);
        spread.resize(count);
        floor.resize(count);
        double largest = 0;
        for (const ColumnStats& column : columns.stats) largest = std::max(largest, column.rms);
        if (!scaled && largest > 0) unit = std::ldexp(1.0, std::ilogb(largest));
        norm = Vector::Zero(count);
        for (Index j = 0; j < count; ++j) {
            const ColumnStats& column = columns.stats[j];
            mean[j] = column.mean;
            spread[j] = column.rms;
            scale[j] = scaled && column.rms > 0 ? column.rms : unit;
            // An unscaled column 1e100 times smaller than another cannot compete, and would underflow.
            if (column.rms / scale[j] > 1e-100) norm[j] = column.rms / scale[j];
            if (norm[j] != 1) values.col(j) *= norm[j];
            // Values far from zero were rounded at their own size, before the centring.
            const double rounding =
                norm[j] > 0 ? std::min(0.25, 4 * epsilon * std::abs(column.mean) / column.rms) : 0.0;
            floor[j] = norm[j] * std::max(dependence_tolerance, rounding);
        }
    }
};

}  // namespace multisel::detail
