// Columns that are sparse but for their centring, and the products that the kernels need of them.
#pragma once

#include <algorithm>
#include <vector>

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

/// Column j is its entries, less `offset[j]` times `unit`. If any offset is not zero, all columns are orthogonal to
/// `unit`, which has length 1.
struct SparseColumns {
    struct Column {
        Indices rows;
        std::vector<double> values;
    };

    std::vector<Column> columns;
    Vector offset;
    Vector unit;  ///< Of a `padded` height.

    Index rows() const { return unit.size(); }
    Index cols() const { return length(columns); }

    double entries(const Indices& some) const {
        double sum = 0;
        for (const Index j : some) sum += product(columns[j].rows.size());
        return sum;
    }

    void scale(Index j, double factor) {
        for (double& value : columns[j].values) value *= factor;
        offset[j] *= factor;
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
        Matrix out(rows(), length(some));
        for (Index k = 0; k < out.cols(); ++k) {
            out.col(k) = -offset[some[k]] * unit;
            add_entries(some[k], 1, &out(0, k));
        }
        return out;
    }

    /// out = X[:, some]' B, into columns that lie `stride` apart. A null `some` is the first `count` columns.
    void cross_into(const Index* some, Index count, const Columns& b, double* out, Index stride, Runtime& run) const {
        constexpr Index piece = 512;
        const Matrix along = cross(unit, b, run);
        run.parallel_for(ceil_div(count, piece), 64 * product(count, b.count), [&](Index part) {
            for (Index t = 0; t < b.count; ++t) {
                for (Index k = part * piece; k < std::min(count, (part + 1) * piece); ++k) {
                    const Index j = some != nullptr ? some[k] : k;
                    out[k + t * stride] = dot_entries(j, b[t]) - offset[j] * along(0, t);
                }
            }
        });
    }

    /// Y += sign * X[:, some] W
    void add_product(const Indices& some, const Matrix& w, double sign, Matrix& y) const {
        for (Index t = 0; t < w.cols(); ++t) {
            double shift = 0;
            for (Index k = 0; k < length(some); ++k) {
                add_entries(some[k], sign * w(k, t), &y(0, t));
                shift -= sign * w(k, t) * offset[some[k]];
            }
            add_scaled(&y(0, t), shift, unit.data(), rows());
        }
    }

    /// Each column's sum of squares on some sorted rows.
    Vector squares_on(const Indices& some) const {
        Vector out = offset.cwiseAbs2() * take(unit, some).squaredNorm();
        for (Index j = 0; j < cols() && !some.empty(); ++j) {
            for (Index k = 0; k < length(columns[j].rows); ++k) {
                const Index i = columns[j].rows[k];
                const double value = columns[j].values[k];
                if (std::binary_search(some.begin(), some.end(), i))
                    out[j] += value * (value - 2 * offset[j] * unit[i]);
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
                1, 1, dot(own.values.data(), own.values.data(), length(own.values)) - square(offset[some[0]]));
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
                out(i, j) = out(j, i) = sums[i + m * j].value - offset[some[i]] * offset[some[j]];
        }
        return out;
    }
};

}  // namespace multisel::detail
