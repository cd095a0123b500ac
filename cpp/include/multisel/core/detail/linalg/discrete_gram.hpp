// A'A for columns in which one value is common, as in genotypes, counts and indicators.
//
// Such a column is a constant plus a few *departures*, even after centring and scaling. So its product with any other
// column needs only those rows of the other, and the other's sum. Of each pair, the column with fewer departures is
// taken apart.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "multisel/core/detail/linalg/products.hpp"
#include "multisel/core/detail/ranking.hpp"

namespace multisel::detail {

class DiscreteGram {
public:
    /// Whether it is faster than `gram`, by a sample of the entries.
    static bool pays(const Columns& a) {
        // As shares of the time of `gram`, measured: arranging the operands and the result, and then the sums.
        const double arranging = 50 / as_double(std::min(a.rows, most_rows)) + 80 / as_double(a.count);
        constexpr double by_share_of_departures = 2.2;
        if (!(arranging < 1)) return false;
        std::array<Index, sample> repeats{};
        for (Index k = 0; k < sample; ++k) repeats[k] = commonest(a[k * a.count / sample], a.rows).repeats;
        Index departures = 0;
        for (const Index one : repeats) {
            for (const Index other : repeats) departures += sample - std::max(one, other);
        }
        return arranging + by_share_of_departures * as_double(departures) / product(sample, sample, sample) < 0.9;
    }

    static Matrix of(const Columns& a, Runtime& run, bool pad) {
        Matrix out = room_for_gram(a.count, pad);
        DiscreteGram sums(a.count);
        const Index height = padded(ceil_div(a.rows, ceil_div(a.rows, most_rows)));
        for (Index top = 0; top < a.rows; top += height) sums.add(a.band(top, height), run);
        run.parallel_for(length(sums.panels_), infinity, [&](Index panel) { sums.write(panel, out); });
        return out;
    }

private:
    /// The entries of a column that are searched for its commonest value, and the columns that `pays` looks at.
    static constexpr Index sample = 32;
    /// A panel of this many columns and rows stays in the second-level cache.
    static constexpr Index registers = 8;
    static constexpr Index width = registers * lanes;
    static constexpr Index most_rows = 1024;

    struct Common {
        double value = 0;
        Index repeats = 0;
    };

    /// A rare value may be far larger than the others, and subtracting it would lose digits. Zero stands in for it.
    static Common commonest(const double* column, Index rows) {
        std::array<double, sample> some{};
        for (Index k = 0; k < sample; ++k) some[k] = column[k * rows / sample];
        Common out;
        for (Index k = 0; k < sample / 2 && 2 * out.repeats < sample; ++k) {
            const Index repeats = std::count(some.begin(), some.end(), some[k]);
            if (repeats > out.repeats && 4 * repeats >= sample) out = {some[k], repeats};
        }
        return out;
    }

    /// It fills whole lines of the cache, whose speed limits the sums.
    struct alignas(64) Row {
        std::array<double, width> entries;
    };

    /// Those of `width` columns, one after another. Each ends in its common value, as if in a row below the others.
    struct Departures {
        std::array<Index, width + 1> starts{};
        std::vector<std::uint16_t> rows;
        Vector values;

        void find(const Columns& some) {
            const Index height = some.rows;
            std::array<double, width> commons{};
            rows.resize(some.count * (height + 1));
            std::uint16_t* next = rows.data();
            for (Index j = 0; j < some.count; ++j) {
                const double* column = some[j];
                const double common = commons[j] = commonest(column, height).value;
                for (Index i = 0; i < height; ++i) {
                    *next = static_cast<std::uint16_t>(i);
                    next += column[i] != common ? 1 : 0;
                }
                *next++ = static_cast<std::uint16_t>(height);
                starts[j + 1] = next - rows.data();
            }
            values.resize(starts[some.count]);
            for (Index j = 0; j < some.count; ++j) {
                const double* column = some[j];
                for (Index k = starts[j]; k + 1 < starts[j + 1]; ++k) values[k] = column[rows[k]] - commons[j];
                values[starts[j + 1] - 1] = commons[j];
            }
        }

        Index count(Index j) const { return starts[j + 1] - starts[j]; }
    };

    explicit DiscreteGram(Index p) : departures_(ceil_div(p, width)), panels_(departures_.size()) {}

    void add(const Columns& band, Runtime& run) {
        run.parallel_for(length(departures_), product(band.rows, band.count),
                         [&](Index k) { departures_[k].find(band.slice(k * width, width)); });
        const auto count = [&](Index j) { return as_double(departures_[j / width].count(j % width)); };
        if (order_.empty()) order_ = ranking(vector_of(band.count, count));
        run.parallel_for(length(panels_), infinity, [&](Index panel) { add_to_panel(panel, band); });
    }

    void add_to_panel(Index panel, const Columns& band) {
        const Index first = panel * width;
        std::array<const double*, width> columns{};
        for (Index k = 0; k < width; ++k) columns[k] = band[order_[std::min(first + k, band.count - 1)]];
        // The panel's rows, and then their sum.
        std::vector<Row> rows(band.rows + 1);
        for (Index i = 0; i < band.rows; ++i) {
            MULTISEL_DETAIL_UNROLL
            for (Index k = 0; k < width; ++k) rows[i].entries[k] = columns[k][i];
        }
        for (Index i = 0; i < band.rows; ++i) add_scaled(rows.back().entries.data(), 1, rows[i].entries.data(), width);
        Matrix& own = panels_[panel];
        const bool fresh = own.size() == 0;
        own.resize(width, band.count - first);
        for (Index k = 0; k < own.cols(); ++k) combine(rows.data(), order_[first + k], fresh, &own(0, k));
    }

    /// Adds a panel's products with column j to `out`, which is not read if it is `fresh`.
    void combine(const Row* rows, Index j, bool fresh, double* out) const {
        const Departures& factors = departures_[j / width];
        std::array<Pack, registers> sums;
        MULTISEL_DETAIL_UNROLL
        for (int r = 0; r < registers; ++r) sums[r] = splat(0);
        for (Index k = factors.starts[j % width], end = factors.starts[j % width + 1]; k < end; ++k) {
            const double* row = rows[factors.rows[k]].entries.data();
            const Pack factor = splat(factors.values[k]);
            MULTISEL_DETAIL_UNROLL
            for (int r = 0; r < registers; ++r) sums[r] = fused(load(row + r * lanes), factor, sums[r]);
        }
        MULTISEL_DETAIL_UNROLL
        for (int r = 0; r < registers; ++r) store(out + r * lanes, fresh ? sums[r] : sums[r] + load(out + r * lanes));
    }

    /// Writes a panel's columns of the whole matrix.
    void write(Index panel, Matrix& out) const {
        const Index p = out.cols();
        const Index first = panel * width;
        const Index* order = order_.data();
        for (Index k = first; k < std::min(p, first + width); ++k) {
            double* to = &out(0, order[k]);
            std::fill_n(to, out.rows(), 0.0);
            for (Index top = 0; top <= first; top += width) {
                const double* from = &panels_[top / width].coeffRef(0, k - top);
                for (Index i = top; i < std::min(k, top + width); ++i) to[order[i]] = from[i - top];
            }
            const double* from = &panels_[panel].coeffRef(k - first, 0);
            for (Index i = k; i < p; ++i) to[order[i]] = from[(i - first) * width];
        }
    }

    std::vector<Departures> departures_;  ///< In the present band of rows.
    Indices order_;                       ///< Of the columns, from the most departures in the first band to the fewest.
    /// In that order: the products of `width` columns with themselves, and with all the later ones.
    std::vector<Matrix> panels_;
};

/// As `gram`, by whichever way is faster. Two equal columns need not get bit-equal results, and the rounding is that of
/// a plain loop: up to about 2e-14 for columns of unit length.
inline Matrix gram_of_features(const Columns& a, Runtime& run, bool pad = true) {
    return DiscreteGram::pays(a) ? DiscreteGram::of(a, run, pad) : gram(a, run, pad);
}

}  // namespace multisel::detail
