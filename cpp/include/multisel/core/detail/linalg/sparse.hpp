// Columns that are sparse but for their centring and their covariates, and the products that the kernels need of them.
#pragma once

#include <algorithm>
#include <vector>

#include "multisel/core/detail/linalg/dense.hpp"
#include "multisel/core/detail/linalg/products.hpp"

namespace multisel::detail {

/// A sum whose error does not grow with its length (Kahan 1965). The counts of a factor's levels are long sums of equal
/// terms, on which plain rounding errors pile up.
struct KahanSum {
    double value = 0;
    double lost = 0;

    void add(double term) {
        const double corrected = term - lost;
        const double next = value + corrected;
        lost = (next - value) - corrected;
        value = next;
    }
};

/// Column j is its entries, less `common` times its column of `offset`. That takes a projection out of it: the columns
/// of `common` are orthonormal or zero, and all the columns here are orthogonal to them.
struct SparseColumns {
    struct Column {
        Indices rows;
        std::vector<double> values;
    };

    std::vector<Column> columns;
    Matrix offset;
    Matrix common;  ///< Of a `padded` height.

    Index rows() const { return common.rows(); }
    Index cols() const { return length(columns); }

    double entries(const Indices& some) const {
        double sum = 0;
        for (const Index j : some) sum += as_double(columns[j].rows.size());
        return sum;
    }

    void scale(Index j, double factor) {
        for (double& value : columns[j].values) value *= factor;
        offset.col(j) *= factor;
    }

    void clear(Index j) {
        columns[j] = {};
        offset.col(j).setZero();
    }

    /// Replaces column j by a dense one.
    void fill_in(Index j, const Matrix& full) {
        clear(j);
        columns[j].rows = nonzero_rows(full);
        for (const Index i : columns[j].rows) columns[j].values.push_back(full(i));
    }

    /// Takes more directions out of the columns, which have the coordinates `along` them.
    void subtract_too(const Matrix& directions, const Matrix& along) {
        common.conservativeResize(Eigen::NoChange, common.cols() + directions.cols());
        common.rightCols(directions.cols()) = directions;
        offset.conservativeResize(common.cols(), Eigen::NoChange);
        offset.bottomRows(along.rows()) = along;
    }

    /// The offsets of column j times the coordinates of some vector along `common`.
    double dot_offset(Index j, const double* along) const {
        double sum = 0;
        for (Index k = 0; k < offset.rows(); ++k) sum += offset(k, j) * along[k];
        return sum;
    }

    void add_offset(Index j, double factor, double* to) const {
        for (Index k = 0; k < offset.rows(); ++k) to[k] += factor * offset(k, j);
    }

    /// Adds a combination of the columns of `common`.
    void add_common(const double* weights, double* to) const {
        for (Index k = 0; k < common.cols(); ++k) add_scaled(to, weights[k], &common.coeffRef(0, k), rows());
    }

    /// The entries of column j times a dense column, without the offset.
    double dot_entries(Index j, const double* b) const {
        const Column& own = columns[j];
        double sum = 0;
        for (Index k = 0; k < length(own.rows); ++k) sum += own.values[k] * b[own.rows[k]];
        return sum;
    }

    void add_entries(Index j, double factor, double* to) const {
        const Column& own = columns[j];
        for (Index k = 0; k < length(own.rows); ++k) to[own.rows[k]] += factor * own.values[k];
    }

    Matrix dense(const Indices& some) const {
        require_memory(product(rows(), some.size()), "a dense copy of the chosen features", "choose fewer");
        Matrix out = times(common, -take_cols(offset, some));
        for (Index k = 0; k < out.cols(); ++k) add_entries(some[k], 1, &out(0, k));
        return out;
    }

    /// out = X[:, some]' B, into columns that lie `stride` apart. A null `some` is the first `count` columns.
    void cross_into(const Index* some, Index count, const Columns& b, double* out, Index stride, Runtime& run) const {
        constexpr Index piece = 512;
        const Matrix along = cross(common, b, run);
        run.parallel_for(ceil_div(count, piece), 64 * product(count, b.count), [&](Index part) {
            for (Index t = 0; t < b.count; ++t) {
                for (Index k = part * piece; k < std::min(count, (part + 1) * piece); ++k) {
                    const Index j = some != nullptr ? some[k] : k;
                    out[k + t * stride] = dot_entries(j, b[t]) - dot_offset(j, &along.coeffRef(0, t));
                }
            }
        });
    }

    /// Y += sign * X[:, some] W
    void add_product(const Indices& some, const Matrix& w, double sign, Matrix& y) const {
        for (Index t = 0; t < w.cols(); ++t) {
            Vector shift = Vector::Zero(common.cols());
            for (Index k = 0; k < length(some); ++k) {
                add_entries(some[k], sign * w(k, t), &y(0, t));
                add_offset(some[k], -sign * w(k, t), shift.data());
            }
            add_common(shift.data(), &y(0, t));
        }
    }

    /// Each column's sum of squares on some sorted rows.
    Vector squares_on(const Indices& some) const {
        const Matrix on_rows = take_rows(common, some).transpose();
        const Matrix moved = times(times(on_rows, on_rows.transpose()), offset);
        Vector out(cols());
        for (Index j = 0; j < cols(); ++j) {
            out[j] = dot_offset(j, &moved.coeffRef(0, j));
            for (Index k = 0; k < length(columns[j].rows) && !some.empty(); ++k) {
                const auto at = std::lower_bound(some.begin(), some.end(), columns[j].rows[k]);
                const double value = columns[j].values[k];
                if (at != some.end() && *at == columns[j].rows[k])
                    out[j] += value * (value - 2 * dot_offset(j, &on_rows.coeffRef(0, at - some.begin())));
            }
        }
        return out;
    }

    /// The cross-products of some columns. The work is the sum over the rows of the square of their entries.
    Matrix gram(const Indices& some, Runtime& run) const {
        const Index m = length(some);
        if (m == 1) {
            const Column& own = columns[some[0]];
            return Matrix::Constant(
                1, 1,
                dot(own.values.data(), own.values.data(), length(own.values)) - offset.col(some[0]).squaredNorm());
        }
        require_memory(3 * product(m, m), "the cross-products of the features", "screen the features first");
        constexpr Index band = 4096;  // The rows whose entries are brought together at a time.
        std::vector<KahanSum> sums(m * m);
        std::vector<std::vector<std::pair<Index, double>>> by_row(std::min(band, rows()));
        Indices next(m);
        for (Index top = 0; top < rows(); top += band) {
            run.poll();
            for (Index k = 0; k < m; ++k) {
                const Column& own = columns[some[k]];
                for (Index& at = next[k]; at < length(own.rows) && own.rows[at] < top + band; ++at)
                    by_row[own.rows[at] - top].emplace_back(k, own.values[at]);
            }
            for (auto& row : by_row) {
                for (Index b = 0; b < length(row); ++b) {
                    for (Index a = 0; a <= b; ++a)
                        sums[row[a].first + m * row[b].first].add(row[a].second * row[b].second);
                }
                row.clear();
            }
        }
        Matrix out(m, m);
        for (Index j = 0; j < m; ++j) {
            for (Index i = 0; i <= j; ++i)
                out(i, j) = out(j, i) = sums[i + m * j].value - dot_offset(some[i], &offset.coeffRef(0, some[j]));
        }
        return out;
    }
};

}  // namespace multisel::detail
