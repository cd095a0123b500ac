// Sums over a dense X of narrow numbers, such as int8, where it lies. A band of it is widened at a time, in the order
// in which it is stored, and stays in the cache while it is used.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "multisel/core/detail/prepare/standardize.hpp"

namespace multisel::detail {

/// Whether X is narrow, and so large that a copy in doubles costs more than reading it anew for each product.
inline bool is_large_and_narrow(const Features& x) {
    constexpr double least_cells = 4e6;
    return x.detail_is_narrow() && product(x.rows(), x.cols()) >= least_cells;
}

/// A tall X is better replaced by its triangle, unless the copy for that would be vast.
inline bool stays_narrow(const Features& x) {
    constexpr double vast = 2.5e8;
    return is_large_and_narrow(x) && (2 * x.cols() > x.rows() || product(x.rows(), x.cols()) >= vast);
}

/// All the caller's rows are read. One that does not count has the weight zero.
class NarrowReader {
public:
    NarrowReader(Features x, RowWeights rows, bool centre)
        : x_(std::move(x)), rows_(std::move(rows)), centre_(centre), roots_(rows_.unit_column()) {
        shares_ = on_callers_rows(roots_);
        rows_.checked = rows_.checked || x_.surely_finite();
    }

    const Features& x() const { return x_; }
    const RowWeights& rows() const { return rows_; }
    const Vector& roots() const { return roots_; }

    /// The columns that are best read together. Stored by rows, they are a few cache lines of each.
    Index width() const { return x_.detail_by_rows() ? 256 : 48; }

    /// B on the prepared rows, as what multiplies the stored numbers. It has a `padded` height.
    Matrix on_callers_rows(const Columns& b) const {
        Matrix out = Matrix::Zero(padded(x_.rows()), b.count);
        for (Index t = 0; t < b.count; ++t) {
            for (Index i = 0; i < rows_.count; ++i) out(rows_.source_row(i), t) += roots_[i] * b[t][i];
        }
        return out;
    }

    /// Writes the statistics of some columns and, if X is imputed, what fills each one's missing values.
    void describe(Index first, Index count, ColumnStats* stats, double* fills) const {
        // With a smaller share of the mean square, the variance has lost digits.
        constexpr double least_share = 1e-3;
        Matrix sums = Matrix::Zero(padded(count), 3);
        if (rows_.kept.empty() && x_.detail_sum_whole_numbers(first, count, &sums(0, 1), &sums(0, 2))) {
            sums /= rows_.total;
            sums.col(0).setOnes();
        } else {
            add_weighted_sums(first, count, sums);
        }
        Vector column;
        for (Index j = 0; j < count; ++j) {
            const double fill = sums(j, 0) > 0 ? sums(j, 1) / sums(j, 0) : 0.0;
            const double variance = sums(j, 2) + (centre_ ? -sums(j, 0) : 1 - sums(j, 0)) * square(fill);
            fills[j] = fill;
            stats[j] = {centre_ ? fill : 0.0, 0, std::sqrt(std::max(variance, 0.0))};
            if (variance >= least_share * sums(j, 2) && sums(j, 2) < infinity) continue;
            column.resize(padded(rows_.count));
            standardize_into(x_, first + j, 1, rows_, centre_, column.data(), stats + j);
        }
    }

    /// Whether a product with so few columns is formed from the stored numbers. With more, widening them once pays.
    bool multiplies_in_place(Index others) const { return x_.detail_multiplies() && others <= 2; }

    /// For a product with this many others.
    Index width(Index others) const { return x_.detail_by_rows() && multiplies_in_place(others) ? 2048 : width(); }

    /// Adds X[:, first : first + count]' B, for B on the caller's rows, to columns of a `padded` height.
    void add_products(Index first, Index count, const double* fills, const Matrix& b, Matrix& out, Runtime& run) const {
        if (multiplies_in_place(b.cols())) {
            constexpr Index cached_rows = 8192;
            for (Index top = 0; top < x_.rows(); top += cached_rows) {
                run.poll();
                const Band band{top, std::min(cached_rows, x_.rows() - top), first, count, false};
                for (Index t = 0; t < b.cols(); ++t) x_.detail_add_products(band, &b.coeffRef(top, t), &out(0, t));
            }
            return;
        }
        each_band(first, count, x_.detail_by_rows(), fills, [&](Index top, Index left, const Columns& band) {
            if (top % 8192 < band_rows && left == 0) run.poll();
            if (!x_.detail_by_rows())
                return add_cross(band, Columns(b).band(top, band.rows), &out(left, 0), out.rows());
            add_product(band, &b.coeffRef(top, 0), b.rows(), b.cols(), 1, out.data(), out.rows());
        });
    }

    /// Calls `visit(first row, first column, band)` for bands of some columns, which are padded with zeros. A band that
    /// is `turned` has a column for each row, and all the columns. Any other fits the first-level cache. Missing values
    /// get their `fills`, unless those are null.
    template <class Visit>
    void each_band(Index first, Index count, bool turned, const double* fills, const Visit& visit) const {
        const Index step = turned ? 24 : band_rows;
        const Index width = turned ? count : tile_rows;
        Matrix band = Matrix::Zero(turned ? padded(count) : step, turned ? step : width);
        for (Index top = 0; top < x_.rows(); top += step) {
            const Index rows = std::min(step, x_.rows() - top);
            if (!turned && rows < step) band.setZero();
            for (Index left = 0; left < count; left += width) {
                const Index cols = std::min(width, count - left);
                x_.detail_read_band({top, rows, first + left, cols, turned}, band.data(), band.rows());
                for (Index k = 0; fills != nullptr && x_.imputes() && k < (turned ? rows : cols); ++k)
                    fill_gaps(&band(0, k), turned ? cols : rows, turned ? fills : fills + left + k, turned);
                visit(top, left,
                      turned ? Columns(band).slice(0, rows) : Columns(band).slice(0, cols).band(0, padded(rows)));
            }
        }
    }

private:
    /// With `each`, there is a fill for each value.
    static void fill_gaps(double* values, Index count, const double* fills, bool each) {
        Index i = 0;
        for (; i + lanes <= count; i += lanes) {
            const Pack own = load(values + i);
            const Pack fill = each ? load(fills + i) : splat(*fills);
            store(values + i, where_number(own, own) + (fill - where_number(own, fill)));
        }
        for (; i < count; ++i) values[i] = std::isnan(values[i]) ? fills[each ? i : 0] : values[i];
    }

    /// For each column: the weight of its values, their weighted sum, and that of their squares.
    void add_weighted_sums(Index first, Index count, Matrix& sums) const {
        const bool gaps = x_.imputes();
        const auto add = [gaps](Pack value, Pack weight, std::array<Pack, 3>& to) {
            if (gaps) {
                weight = where_number(value, weight);
                value = where_number(value, value);
            }
            to = {to[0] + weight, fused(weight, value, to[1]), fused(weight * value, value, to[2])};
        };
        each_band(first, count, x_.detail_by_rows(), nullptr, [&](Index top, Index left, const Columns& band) {
            const double* weights = shares_.data() + top;
            for (Index j = 0; j < (x_.detail_by_rows() ? count : band.count); j += x_.detail_by_rows() ? lanes : 1) {
                std::array<Pack, 3> own{splat(0), splat(0), splat(0)};
                if (x_.detail_by_rows()) {
                    for (Index i = 0; i < band.count; ++i) add(load(band[i] + j), splat(weights[i]), own);
                    for (Index k = 0; k < 3; ++k) store(&sums(j, k), load(&sums(j, k)) + own[k]);
                } else {
                    for (Index i = 0; i < band.rows; i += lanes) add(load(band[j] + i), load(weights + i), own);
                    for (Index k = 0; k < 3; ++k) sums(left + j, k) += lane_sum(own[k]);
                }
            }
        });
    }

    Features x_;
    RowWeights rows_;
    bool centre_;
    Vector roots_;   ///< Of the prepared rows' shares of the weight.
    Vector shares_;  ///< Of the caller's rows.
};

}  // namespace multisel::detail
