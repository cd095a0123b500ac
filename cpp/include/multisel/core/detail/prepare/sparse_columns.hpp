// Standardizes a sparse X without filling it in.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/linalg/sparse.hpp"
#include "multisel/core/detail/prepare/standardize.hpp"

namespace multisel::detail {

/// Whether X is stored sparse, and is so large and so empty that the sparse products are the quicker ones.
inline bool stays_sparse(const Features& x) {
    constexpr double least_cells = 1e4;
    constexpr double most_density = 0.15;
    const double cells = product(x.rows(), x.cols());
    return x.is_sparse() && cells >= least_cells && as_double(x.stored_entries()) <= most_density * cells;
}

/// Reads the entries of a sparse X that lie in some rows, which may be in any order and may repeat.
class SparseRows {
public:
    SparseRows(const Features& x, const Indices& kept) : x_(x), all_(kept.empty()) {
        if (all_) return;
        sorted_ = std::is_sorted(kept.begin(), kept.end());
        first_.assign(x.rows(), -1);
        next_.resize(kept.size());
        for (Index i = length(kept) - 1; i >= 0; --i) next_[i] = std::exchange(first_[kept[i]], i);
    }

    /// Its rows are places among the kept ones, and rise.
    SparseColumns::Column column(Index j) const {
        SparseColumns::Column whole;
        x_.read_entries(j, whole.rows, whole.values);
        if (all_) return whole;
        std::vector<std::pair<Index, double>> entries;
        for (Index k = 0; k < length(whole.rows); ++k) {
            for (Index i = first_[whole.rows[k]]; i >= 0; i = next_[i]) entries.emplace_back(i, whole.values[k]);
        }
        if (!sorted_)
            std::sort(entries.begin(), entries.end(), [](const auto& a, const auto& b) { return a.first < b.first; });
        SparseColumns::Column out{Indices(entries.size()), std::vector<double>(entries.size())};
        for (Index k = 0; k < length(entries); ++k) std::tie(out.rows[k], out.values[k]) = entries[k];
        return out;
    }

private:
    const Features& x_;
    bool all_;
    bool sorted_ = true;
    Indices first_;  ///< For each row of X, its first place among the kept ones, or -1;
    Indices next_;   ///< and for each place, the next one of the same row.
};

/// Standardizes a column, all but for its centring: that is left in `offset`.
///
/// Subtracting the offset later cancels nothing as long as most of the weight is on zeros. A fuller column is therefore
/// filled in, and centred here.
inline ColumnStats standardize_entries(SparseColumns::Column& column, const RowWeights& rows, bool centre, bool impute,
                                       double& offset) {
    constexpr double most_weight = 0.5;
    const auto share = [&](Index k) { return rows.share.size() > 0 ? rows.share[column.rows[k]] : 1 / rows.total; };
    const Index count = length(column.rows);
    KahanSum weight;
    double largest = 0;
    bool finite = true;
    for (Index k = 0; k < count; ++k) {
        weight.add(share(k));
        largest = std::max(largest, std::abs(column.values[k]));
        finite = finite && std::isfinite(column.values[k]);
    }
    offset = 0;
    if (weight.value > most_weight) {
        Vector full = Vector::Zero(rows.count);
        for (Index k = 0; k < count; ++k) full[column.rows[k]] = column.values[k];
        if (impute) fill_missing(full.data(), rows);
        const ColumnStats stats = standardize_column(full, rows.share, centre);
        column = {index_range(0, rows.count), {full.data(), full.data() + rows.count}};
        return stats;
    }
    if (largest == infinity || !(finite || impute)) return {0, 0, not_a_number};
    // A power of two rescales exactly, and keeps the squares in range.
    const double unit = largest > 0 ? std::ldexp(1.0, std::clamp(std::ilogb(largest), -1000, 1000)) : 1.0;
    KahanSum sum;
    double lacking = 0;
    for (Index k = 0; k < count; ++k) {
        column.values[k] /= unit;
        std::isnan(column.values[k]) ? void(lacking += share(k)) : sum.add(share(k) * column.values[k]);
    }
    const double fill = sum.value / (1 - lacking);
    const double mean = centre ? fill : 0.0;
    KahanSum variance{(1 - weight.value) * square(mean)};
    for (Index k = 0; k < count; ++k) {
        if (std::isnan(column.values[k])) column.values[k] = fill;
        variance.add(share(k) * square(column.values[k] - mean));
    }
    const double rms = std::sqrt(variance.value);
    for (Index k = 0; k < count; ++k) column.values[k] *= rms > 0 ? std::sqrt(share(k)) / rms : 0.0;
    offset = rms > 0 ? mean / rms : 0.0;
    return {mean * unit, 0, rms * unit};
}

/// Like `standardize`, with the statistics left in `stats`.
inline SparseColumns standardize_sparse(const Features& x, const RowWeights& rows, bool centre,
                                        std::vector<ColumnStats>& stats, Runtime& run) {
    constexpr Index piece = 16;
    const Index p = x.cols();
    const SparseRows source(x, rows.kept);
    SparseColumns out{std::vector<SparseColumns::Column>(p), Matrix(1, p), rows.unit_column()};
    stats.resize(p);
    run.parallel_for(ceil_div(p, piece), 16 * as_double(x.stored_entries()), [&](Index part) {
        for (Index j = part * piece; j < std::min(p, (part + 1) * piece); ++j) {
            out.columns[j] = source.column(j);
            stats[j] = standardize_entries(out.columns[j], rows, centre, x.imputes(), out.offset(0, j));
        }
    });
    if (!centre) out.common.setZero();
    require_finite(x, "X", 0, rows, stats);
    return out;
}

/// The statistics of all the columns, however they are stored.
inline std::vector<ColumnStats> column_stats(const Features& x, const RowWeights& rows, bool centre, Runtime& run) {
    if (!stays_sparse(x)) return scan_columns(x, rows, centre, run);
    std::vector<ColumnStats> stats;
    standardize_sparse(x, rows, centre, stats, run);
    return stats;
}

/// X[:, columns] w on all the rows, as the numbers are stored, with no copy of those columns.
inline Vector combine_stored(const Features& x, const Indices& columns, const Vector& w) {
    Vector out = Vector::Zero(x.rows());
    Vector dense(x.is_sparse() ? 0 : x.rows());
    SparseColumns::Column own;
    for (Index k = 0; k < length(columns); ++k) {
        if (x.is_sparse()) {
            x.read_entries(columns[k], own.rows, own.values);
            for (Index i = 0; i < length(own.rows); ++i) out[own.rows[i]] += w[k] * own.values[i];
        } else {
            x.read({}, columns[k], 1, dense.data(), dense.size());
            add_scaled(out.data(), w[k], dense.data(), dense.size());
        }
    }
    return out;
}

}  // namespace multisel::detail
