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
        const double arranging = 110 / as_double(std::min(a.rows, most_rows)) + 130 / as_double(a.count);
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

    /// As `gram`, and as accurate. But two equal columns need not get bit-equal results.
    static Matrix of(const Columns& a, Runtime& run, bool pad = true) {
        const Index p = a.count;
        Matrix out = room_for_gram(p, pad);
        const Index height = padded(ceil_div(a.rows, ceil_div(a.rows, most_rows)));
        for (Index top = 0; top < a.rows; top += height) {
            const DiscreteGram band(a.band(top, height), run);
            run.parallel_for(ceil_div(p, width), infinity, [&](Index panel) { band.add_panel(panel, top == 0, out); });
        }
        run.parallel_for(ceil_div(p, width), product(p, p), [&](Index panel) {
            const Index first = panel * width;
            for (Index i = first; i < p; ++i) {
                for (Index j = first; j < std::min(i, first + width); ++j) out(j, i) = out(i, j) += out(j, i);
            }
        });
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

    /// The last entry is the common value, in a row below the others.
    struct Departures {
        std::vector<std::uint16_t> rows;
        std::vector<double> values;
    };

    DiscreteGram(const Columns& a, Runtime& run) : a_(a), departures_(a.count), ranks_(a.count) {
        std::vector<double> counts(a.count);
        run.parallel_for(ceil_div(a.count, width), product(a.rows, a.count), [&](Index panel) {
            std::array<std::uint16_t, most_rows + 1> rows{};
            for (Index j = panel * width; j < std::min(a.count, (panel + 1) * width); ++j) {
                const double* column = a[j];
                const double common = commonest(column, a.rows).value;
                Index count = 0;
                for (Index i = 0, end = a.rows; i < end; ++i) {
                    rows[count] = static_cast<std::uint16_t>(i);
                    count += column[i] != common ? 1 : 0;
                }
                rows[count] = static_cast<std::uint16_t>(a.rows);
                Departures& own = departures_[j];
                own.rows.assign(rows.begin(), rows.begin() + count + 1);
                own.values.assign(count + 1, common);
                for (Index k = 0; k < count; ++k) own.values[k] = column[rows[k]] - common;
                counts[j] = as_double(count);
            }
        });
        order_ = ranking(counts);
        for (Index k = 0; k < a.count; ++k) ranks_[order_[k]] = k;
    }

    /// To some columns of `out`, adds their products with themselves and with all that have fewer departures.
    void add_panel(Index panel, bool clears, Matrix& out) const {
        const Index first = panel * width;
        const Index count = std::min(width, a_.count - first);
        std::array<const double*, width> from{};
        std::array<double*, width> to{};
        for (Index k = 0; k < width; ++k) {
            const Index j = order_[first + std::min(k, count - 1)];
            from[k] = a_[j];
            to[k] = &out(0, j);
            if (clears) std::fill_n(to[k], out.rows(), 0.0);
        }
        // By rows, with the sums in a last one.
        std::vector<Row> rows(a_.rows + 1);
        for (Index i = 0; i < a_.rows; ++i) {
            for (Index k = 0; k < width; ++k) rows[i].entries[k] = from[k][i];
            add_scaled(rows.back().entries.data(), 1, rows[i].entries.data(), width);
        }
        for (Index j = 0; j < a_.count; ++j) {
            if (ranks_[j] < first) continue;
            const Row products = combined(rows.data(), departures_[j]);
            for (Index k = 0, end = std::min(count, ranks_[j] - first + 1); k < end; ++k)
                to[k][j] += products.entries[k];
        }
    }

    struct alignas(64) Row {
        std::array<double, width> entries;
    };

    static Row combined(const Row* rows, const Departures& factors) {
        std::array<Pack, registers> sums;
        MULTISEL_DETAIL_UNROLL
        for (int r = 0; r < registers; ++r) sums[r] = splat(0);
        for (Index k = 0, count = length(factors.rows); k < count; ++k) {
            const double* row = rows[factors.rows[k]].entries.data();
            const Pack factor = splat(factors.values[k]);
            MULTISEL_DETAIL_UNROLL
            for (int r = 0; r < registers; ++r) sums[r] = fused(load(row + r * lanes), factor, sums[r]);
        }
        Row out;
        MULTISEL_DETAIL_UNROLL
        for (int r = 0; r < registers; ++r) store(&out.entries[r * lanes], sums[r]);
        return out;
    }

    Columns a_;
    std::vector<Departures> departures_;
    Indices order_;  ///< Of the columns, from the most departures to the fewest,
    Indices ranks_;  ///< and each one's place in it.
};

}  // namespace multisel::detail
