// Row weights, and the reading and standardizing of whole tables.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "multisel/core/detail/linalg/dense.hpp"
#include "multisel/core/detail/linalg/products.hpp"
#include "multisel/core/detail/prepare/column.hpp"
#include "multisel/core/detail/prepare/support.hpp"
#include "multisel/core/detail/runtime/runtime.hpp"
#include "multisel/core/features.hpp"

namespace multisel::detail {

/// The rows that count, and how much.
struct RowWeights {
    Index count = 0;   ///< Rows of positive weight.
    double total = 0;  ///< The sum of the weights: the n of every formula.
    Indices kept;      ///< Those rows' positions; empty when they are all the rows, unweighted.
    Vector share;      ///< Their weights over the total; empty when there are no weights.

    bool checked = false;  ///< Whether the rows left out are known to be finite.

    RowWeights() = default;

    RowWeights(const Vector& weights, Index n) : count(n), total(static_cast<double>(n)) {
        if (weights.size() == 0) return;
        require(weights.size() == n, "sample_weight must have one entry for each of the ", n, " rows; found ",
                weights.size());
        for (Index i = 0; i < n; ++i) {
            require(weights[i] >= 0 && weights[i] < infinity, "sample_weight must be finite and not negative; found ",
                    weights[i], " at row ", i);
            if (weights[i] > 0) kept.push_back(i);
        }
        count = length(kept);
        total = weights.sum();
        require(count > 0, "sample_weight must have a positive entry; all are zero");
        require(total < infinity, "sample_weight must have a finite sum; it overflows");
        share = take(weights, kept) / total;
    }

    /// Some rows of data that were checked as a whole before. A row may repeat.
    RowWeights(const Vector& weights, const Indices& chosen)
        : RowWeights(weights.size() > 0 ? take(weights, chosen) : weights, length(chosen)) {
        if (kept.empty()) kept = index_range(0, count);
        for (Index& i : kept) i = chosen[i];
        checked = true;
    }

    Index source_row(Index i) const { return kept.empty() ? i : kept[i]; }

    /// How many samples each row stands for.
    Vector counts() const { return share.size() == 0 ? Vector::Ones(count) : Vector(share * total); }

    /// The intercept's column in the prepared rows: padded, and of unit length.
    Vector unit_column() const {
        Vector out = Vector::Zero(padded(count));
        out.head(count) = share.size() == 0 ? Vector::Constant(count, 1 / std::sqrt(total)) : Vector(share.cwiseSqrt());
        return out;
    }
};

/// Throws for the first NaN or infinity in columns [begin, end). A NaN that will be imputed is no fault.
inline void require_finite(const Features& data, const char* name, Index begin, Index end, bool allow_nan = false) {
    const auto check = [&](double x, Index row, Index column) {
        if (std::isfinite(x) || ((allow_nan || data.imputes()) && std::isnan(x))) return;
        const std::string fault = text(name, " must be finite; found ", std::isnan(x) ? "NaN" : "an infinity",
                                       " at row ", row, ", column ", column);
        if (std::isnan(x)) throw MissingValue(fault, name);
        refuse(fault);
    };
    if (data.is_sparse()) {
        Indices rows;
        std::vector<double> values;
        for (Index j = begin; j < end && !data.surely_finite(); ++j) {
            data.read_entries(j, rows, values);
            for (Index k = 0; k < length(rows); ++k) check(values[k], rows[k], j);
        }
        return;
    }
    const Index width = std::clamp<Index>(1000000 / (data.rows() + 1), 1, 32);
    Matrix block(data.surely_finite() ? 0 : data.rows(), std::min(width, end - begin));
    for (Index first = begin; first < end && block.size() > 0; first += width) {
        const Index cells = block.rows() * std::min(width, end - first);
        data.read({}, first, cells / block.rows(), block.data(), block.rows());
        if (std::isfinite(Eigen::Map<Vector>(block.data(), cells).sum())) continue;
        for (Index cell = 0; cell < cells; ++cell) check(block(cell), cell % block.rows(), first + cell / block.rows());
    }
}

/// Fills each NaN among a column's kept rows with the mean of the others, which it returns.
inline double fill_missing(double* column, const RowWeights& rows) {
    double mean = 0;
    double seen = 0;
    for (Index i = 0; i < rows.count; ++i) {
        if (std::isnan(column[i])) continue;
        const double weight = rows.share.size() > 0 ? rows.share[i] : 1.0;
        seen += weight;
        mean += weight / seen * (column[i] - mean);
    }
    std::replace_if(column, column + rows.count, [](double x) { return std::isnan(x); }, mean);
    return mean;
}

/// Copies the kept rows of `count` columns from `first` on, into padded columns at `out`.
inline void gather_rows(const Features& data, const RowWeights& rows, Index first, Index count, double* out) {
    const Index height = padded(rows.count);
    data.read(rows.kept, first, count, out, height);
    for (Index j = 0; j < count; ++j) {
        if (data.imputes()) fill_missing(out + j * height, rows);
        std::fill(out + j * height + rows.count, out + (j + 1) * height, 0.0);
    }
}

/// Some columns as they are, but for missing values, which get their means over `rows`. An empty `wanted` is all the
/// rows.
inline Matrix read_columns(const Features& data, const Indices& columns, const RowWeights& rows,
                           const Indices& wanted = {}) {
    const Index height = wanted.empty() ? data.rows() : length(wanted);
    require_memory(product(height, columns.size()), "a copy of the chosen features", "choose fewer");
    Matrix out(height, length(columns));
    for (Index k = 0, count = 1; k < out.cols(); k += count) {
        for (count = 1; count < 32 && k + count < out.cols() && columns[k + count] == columns[k] + count;) ++count;
        data.read(wanted, columns[k], count, &out(0, k), out.rows());
    }
    for (Index k = 0; data.imputes() && k < out.cols(); ++k) {
        Vector own(rows.count);
        data.read(rows.kept, columns[k], 1, own.data(), own.size());
        const double mean = fill_missing(own.data(), rows);
        std::replace_if(&out(0, k), &out(0, k) + out.rows(), [](double x) { return std::isnan(x); }, mean);
    }
    return out;
}

/// Standardized columns, padded with zero rows.
struct Standardized {
    Matrix values;
    std::vector<ColumnStats> stats;
};

/// The columns that are read at a time: few enough to stay in the cache while they are standardized.
inline Index columns_at_once(Index rows) { return rows > 500000 ? 1 : rows > 4096 ? 8 : 32; }

/// Standardizes `count` columns from `first` on, into padded columns at `out`, and their statistics at `stats`.
inline void standardize_into(const Features& data, Index first, Index count, const RowWeights& rows, bool centre,
                             double* out, ColumnStats* stats = nullptr) {
    gather_rows(data, rows, first, count, out);
    for (Index j = 0; j < count; ++j) {
        const ColumnStats own =
            standardize_column(Eigen::Map<Vector>(out + j * padded(rows.count), rows.count), rows.share, centre);
        if (stats != nullptr) stats[j] = own;
    }
}

inline void require_copy(const Features& data, Index height, Index count) {
    // The remedies are never freed, since a thread may be here while the process exits.
    if (data.is_sparse()) {
        static const auto& remedy =
            *new std::string(methods_with(Support::sparse) +
                             " keep it sparse, unless they go backward, and can screen the features first");
        return require_memory(product(height, count), "this method needs a dense copy of the sparse X, which",
                              remedy.c_str());
    }
    static const auto& narrow_remedy = *new std::string(
        methods_with(Support::narrow) +
        " need none, unless the rows are related; or screen the features first, as with association_test");
    require_memory(product(height, count), "a standardized copy of the data",
                   count < height            ? "accumulate Moments in chunks instead"
                   : data.detail_is_narrow() ? narrow_remedy.c_str()
                                             : "screen the features first, as with association_test");
}

/// Checks the columns from `first` on, once they are standardized. A fault in a kept row shows in their statistics.
inline void require_finite(const Features& data, const char* name, Index first, const RowWeights& rows,
                           const std::vector<ColumnStats>& stats) {
    if (rows.count < data.rows() && !rows.checked) require_finite(data, name, first, first + length(stats));
    for (Index j = 0; j < length(stats); ++j) {
        if (std::isnan(stats[j].rms)) require_finite(data, name, first + j, first + j + 1);
    }
}

/// Standardizes `count` columns of `data` from `first` on.
inline Standardized standardize(const Features& data, const char* name, Index first, Index count,
                                const RowWeights& rows, bool centre, Runtime& run) {
    require_copy(data, padded(rows.count), count);
    Standardized out{Matrix(padded(rows.count), count), std::vector<ColumnStats>(count)};
    prefer_huge_pages(out.values);
    const Index width = columns_at_once(rows.count);
    run.parallel_for(ceil_div(count, width), 2 * product(rows.count, count), [&](Index piece) {
        const Index begin = piece * width;
        standardize_into(data, first + begin, std::min(width, count - begin), rows, centre, &out.values(0, begin),
                         &out.stats[begin]);
    });
    require_finite(data, name, first, rows, out.stats);
    return out;
}

/// Standardizes X a block at a time and keeps no copy. Calls `visit(first column, block)` in parallel, and returns the
/// columns' statistics.
inline std::vector<ColumnStats> scan_columns(const Features& x, const RowWeights& rows, bool centre, Runtime& run,
                                             const FunctionRef<void(Index, const Columns&)>& visit = {}) {
    constexpr Index blocks_per_piece = 16;  // They share one allocation.
    const Index p = x.cols();
    std::vector<ColumnStats> stats(p);
    const Index width = std::min(p, columns_at_once(rows.count));
    run.parallel_for(ceil_div(p, blocks_per_piece * width), 2 * product(rows.count, p), [&](Index piece) {
        Matrix block(padded(rows.count), width);
        const Index end = std::min(p, (piece + 1) * blocks_per_piece * width);
        for (Index first = piece * blocks_per_piece * width; first < end; first += width) {
            run.poll();
            const Index count = std::min(width, end - first);
            standardize_into(x, first, count, rows, centre, block.data(), &stats[first]);
            if (visit) visit(first, Columns(block).slice(0, count));
        }
    });
    require_finite(x, "X", 0, rows, stats);
    return stats;
}

/// Like standardize, for targets in which NaN marks a cell that was not observed. Each column's
/// statistics come from its observed rows; a missing value becomes 0 in the values and in `observed`.
inline Standardized standardize_with_missing(const MatrixView& y, const RowWeights& rows, bool centre,
                                             Matrix& observed) {
    if (!rows.checked) require_finite(Features(y), "Y", 0, y.cols(), true);
    Standardized out{Matrix(padded(rows.count), y.cols()), std::vector<ColumnStats>(y.cols())};
    gather_rows(Features(y), rows, 0, y.cols(), out.values.data());
    observed = mapped(out.values, [](double value) { return std::isnan(value) ? 0.0 : 1.0; });
    observed.bottomRows(observed.rows() - rows.count).setZero();
    out.values = matrix_of(observed.rows(), y.cols(),
                           [&](Index i, Index t) { return observed(i, t) > 0 ? out.values(i, t) : 0.0; });
    const Vector all = rows.unit_column().cwiseAbs2();
    for (Index t = 0; t < y.cols(); ++t) {
        const Vector share = vector_of(rows.count, [&](Index i) { return all[i] * observed(i, t); });
        const double seen = share.sum();
        require(seen > 0, "Y must have an observed value in every column; column ", t, " has none");
        out.stats[t] = standardize_column(out.values.col(t).head(rows.count), share / seen, centre);
        out.values.col(t) *= std::sqrt(seen);
    }
    return out;
}

inline void require_shapes(const Features& x, const MatrixView& y) {
    require(x.rows() > 0 && x.cols() > 0, "X must not be empty; found shape (", x.rows(), ", ", x.cols(), ")");
    require(y.rows() == x.rows(), "X and Y must have the same number of rows; found ", x.rows(), " and ", y.rows());
    require(y.cols() > 0, "Y must not be empty; found shape (", y.rows(), ", 0)");
}

}  // namespace multisel::detail
