// Row weights, and the centring and scaling of columns.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/linalg/dense.hpp"
#include "multisel/core/detail/linalg/simd.hpp"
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

    /// The intercept's column in the prepared rows: padded, and of unit length.
    Vector unit_column() const {
        Vector out = Vector::Zero(padded(count));
        out.head(count) = share.size() == 0 ? Vector::Constant(count, 1 / std::sqrt(total)) : Vector(share.cwiseSqrt());
        return out;
    }
};

struct ColumnStats {
    double mean = 0;
    double mean_low = 0;  ///< What the mean loses by being rounded to a double.
    double rms = 0;       ///< After any centring. Zero marks a constant column, NaN a non-finite one.
};

/// A spread of a few units in the last place of the mean is rounding (0.1 + 0.2 against 0.3), not signal.
inline bool is_constant(double mean, double rms) { return rms <= 2 * epsilon * std::abs(mean); }

/// Centres one column in place, weights its rows and brings it to unit length. `share` is empty or
/// sums to one.
inline ColumnStats standardize_column(Eigen::Ref<Vector> column, const Vector& share, bool centre) {
    auto x = column.array();
    const auto n = static_cast<double>(x.size());
    const auto average = [&](const auto& values) {
        return share.size() > 0 ? (values * share.array()).sum() : values.sum() / n;
    };
    double size = x.abs().sum();
    if (!std::isfinite(size)) {
        if (!x.allFinite()) return {0, 0, not_a_number};
        size = std::numeric_limits<double>::max();
    }
    // A power of two rescales exactly, and keeps the squares of 1e160 and 1e-160 in range.
    const double unit = size > 0 ? std::ldexp(1.0, std::clamp(std::ilogb(size), -1000, 1000)) : 1.0;
    const double shrink = 1 / unit;
    const double first = centre ? average(x * shrink) : 0.0;
    x = x * shrink - first;
    const double second = centre ? average(x) : 0.0;
    const double mean = first + second;
    double rms = std::sqrt(average((x - second).square()));
    if (is_constant(mean, rms)) {
        rms = 0;
        x.setZero();
    } else if (share.size() > 0) {
        x = (x - second) * share.array().sqrt() * (1 / rms);
    } else {
        x = (x - second) * (1 / (rms * std::sqrt(n)));
    }
    return {mean * unit, ((first - mean) + second) * unit, rms * unit};
}

/// Throws for the first NaN or infinity in columns [begin, end). A NaN that will be imputed is no fault.
inline void require_finite(const Features& data, const char* name, Index begin, Index end, bool allow_nan = false) {
    const Index width = std::clamp<Index>(1000000 / (data.rows() + 1), 1, 32);
    Matrix block(data.surely_finite() ? 0 : data.rows(), std::min(width, end - begin));
    for (Index first = begin; first < end && block.size() > 0; first += width) {
        const Index cells = block.rows() * std::min(width, end - first);
        data.read({}, first, cells / block.rows(), block.data(), block.rows());
        if (std::isfinite(Eigen::Map<Vector>(block.data(), cells).sum())) continue;
        for (Index cell = 0; cell < cells; ++cell) {
            const double x = block(cell);
            if (std::isfinite(x) || ((allow_nan || data.imputes()) && std::isnan(x))) continue;
            require(false, name, " must be finite; found ", std::isnan(x) ? "NaN" : "an infinity", " at row ",
                    cell % block.rows(), ", column ", first + cell / block.rows(),
                    std::isnan(x) ? ". Drop or impute such values" : "");
        }
    }
}

/// Fills each NaN among a column's kept rows with the mean of the others, which it returns.
inline double fill_holes(double* column, const RowWeights& rows) {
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
        if (data.imputes()) fill_holes(out + j * height, rows);
        std::fill(out + j * height + rows.count, out + (j + 1) * height, 0.0);
    }
}

/// Some columns on all the rows, as they are but for holes, which get their means over `rows`.
inline Matrix read_columns(const Features& data, const Indices& columns, const RowWeights& rows) {
    require_memory(product(data.rows(), columns.size()), "a copy of the chosen features", "choose fewer");
    Matrix out(data.rows(), length(columns));
    for (Index k = 0, count = 1; k < out.cols(); k += count) {
        for (count = 1; count < 32 && k + count < out.cols() && columns[k + count] == columns[k] + count;) ++count;
        data.read({}, columns[k], count, &out(0, k), out.rows());
    }
    for (Index k = 0; data.imputes() && k < out.cols(); ++k) {
        Vector own = rows.kept.empty() ? Vector(out.col(k)) : take(out.col(k), rows.kept);
        const double mean = fill_holes(own.data(), rows);
        std::replace_if(&out(0, k), &out(0, k) + out.rows(), [](double x) { return std::isnan(x); }, mean);
    }
    return out;
}

/// Standardized columns, padded with zero rows.
struct Standardized {
    Matrix values;
    std::vector<ColumnStats> stats;
};

/// Standardizes `count` columns of `data` from `first` on.
inline Standardized standardize(const Features& data, const char* name, Index first, Index count,
                                const RowWeights& rows, bool centre, Runtime& run) {
    require_memory(product(padded(rows.count), count), "a standardized copy of the data",
                   "accumulate Moments in chunks instead");
    if (rows.count < data.rows() && !rows.checked) require_finite(data, name, first, first + count);
    Standardized out{Matrix(padded(rows.count), count), std::vector<ColumnStats>(count)};
    prefer_huge_pages(out.values);
    const Index width = rows.count > 500000 ? 1 : rows.count > 4096 ? 8 : 32;
    run.parallel_for(ceil_div(count, width), 2 * product(rows.count, count), [&](Index piece) {
        const Index begin = piece * width;
        const Index end = std::min(count, begin + width);
        gather_rows(data, rows, first + begin, end - begin, &out.values(0, begin));
        for (Index j = begin; j < end; ++j) {
            out.stats[j] = standardize_column(out.values.col(j).head(rows.count), rows.share, centre);
        }
    });
    for (Index j = 0; j < count; ++j) {
        if (std::isnan(out.stats[j].rms)) require_finite(data, name, first + j, first + j + 1);
    }
    return out;
}

/// Like standardize, for targets in which NaN marks a cell that was not observed. Each column's
/// statistics come from its observed rows; a hole becomes 0 in the values and in `observed`.
inline Standardized standardize_with_holes(const MatrixView& y, const RowWeights& rows, bool centre, Matrix& observed) {
    if (!rows.checked) require_finite(Features(y), "Y", 0, y.cols(), true);
    Standardized out{Matrix(padded(rows.count), y.cols()), std::vector<ColumnStats>(y.cols())};
    gather_rows(Features(y), rows, 0, y.cols(), out.values.data());
    observed = (out.values.array() == out.values.array()).cast<double>();
    observed.bottomRows(observed.rows() - rows.count).setZero();
    out.values = (observed.array() > 0).select(out.values, 0.0);
    const Vector all = rows.unit_column().cwiseAbs2();
    for (Index t = 0; t < y.cols(); ++t) {
        const Vector share = all.cwiseProduct(observed.col(t)).head(rows.count);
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
