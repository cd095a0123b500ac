// From stored numbers of any type to doubles.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <type_traits>

#include "multisel/core/detail/linalg/simd.hpp"

namespace multisel::detail {

/// Runs of a fixed length are what a compiler vectorises at -O2.
inline constexpr Index widened_run = 32;

template <class Number>
void widen(const Number* EIGEN_RESTRICT from, Index size, double* EIGEN_RESTRICT to) {
    const Index whole = size / widened_run * widened_run;
    for (Index i = 0; i < whole; i += widened_run) {
        if constexpr (sizeof(Number) == 1 && lanes > 2) {
            MULTISEL_DETAIL_UNROLL
            for (Index k = 0; k < widened_run; k += lanes) store(to + i + k, widened(from + i + k));
        } else {
            for (Index k = 0; k < widened_run; ++k) to[i + k] = static_cast<double>(from[i + k]);
        }
    }
    for (Index i = whole; i < size; ++i) to[i] = static_cast<double>(from[i]);
}

/// Writes NaN where a mask is true. Few are, so eight are looked at together.
inline void mark_missing(const bool* masked, Index size, double* to) {
    Index i = 0;
    for (std::uint64_t eight = 0; i + 8 <= size; i += 8) {
        std::copy_n(reinterpret_cast<const unsigned char*>(masked + i), 8, reinterpret_cast<unsigned char*>(&eight));
        for (Index k = i; eight != 0 && k < i + 8; ++k) to[k] = masked[k] ? not_a_number : to[k];
    }
    for (; i < size; ++i) to[i] = masked[i] ? not_a_number : to[i];
}

template <class Number>
inline constexpr Index per_cache_line = 64 / sizeof(Number);

/// Some rows and columns of X. One that is `turned` is written with a column for each of its rows.
struct Band {
    Index top;
    Index rows;
    Index first;
    Index count;
    bool turned;
};

/// A dense matrix as it is stored. The steps count numbers, and `masked` has the same ones.
template <class Number>
struct Strided {
    const Number* data;
    const bool* masked;
    Index height;
    Index row_step;
    Index col_step;

    /// Into columns that lie `stride` apart.
    void read(const Band& band, double* to, Index stride) const {
        const Index outer_step = band.turned ? row_step : col_step;
        const Index inner_step = band.turned ? col_step : row_step;
        const Index outer = band.turned ? band.rows : band.count;
        const Index inner = band.turned ? band.count : band.rows;
        Index at = band.top * row_step + band.first * col_step;
        for (Index k = 0; k < outer; ++k, at += outer_step, to += stride) {
            if (inner_step == 1) {
                // The processor does not foresee where the next band of these columns, or of these rows, lies.
                const Index next = band.turned ? band.rows * row_step : inner;
                for (Index i = 0; i < inner && band.top + 2 * band.rows <= height; i += per_cache_line<Number>)
                    MULTISEL_DETAIL_PREFETCH(data + at + next + i);
                widen(data + at, inner, to);
                if (masked != nullptr) mark_missing(masked + at, inner, to);
                continue;
            }
            for (Index i = 0; i < inner; ++i) to[i] = static_cast<double>(data[at + i * inner_step]);
            for (Index i = 0; masked != nullptr && i < inner; ++i)
                to[i] = masked[at + i * inner_step] ? not_a_number : to[i];
        }
    }

    /// For bytes that are stored by rows or by columns: adds some columns' exact sums, and those of their squares.
    void add_sums(Index first, Index count, double* sums, double* squares) const {
        const auto add_rest = [&](Index j, Index top) {
            for (Index i = top; i < height; ++i) {
                const double value = data[i * row_step + (first + j) * col_step];
                sums[j] += value;
                squares[j] += value * value;
            }
        };
        // Each row lies on a page of its own, so a strip of rows is finished before the next.
        constexpr Index strip = 32;
        const Index whole = row_step != 1 ? count / widened_run * widened_run : 0;
        for (Index top = 0; top < height && whole > 0; top += strip) {
            for (Index j = 0; j < whole; j += widened_run) {
                add_along_rows(data + top * row_step + first + j, std::min(strip, height - top),
                               top + 2 * strip <= height ? strip * row_step : 0, sums + j, squares + j);
            }
        }
        for (Index j = whole; j < count; ++j) {
            const Index reach = std::max<Index>(0, (count - 1 - j) * col_step) + height - 1;
            add_rest(j, row_step == 1 ? add_down_column(data + (first + j) * col_step, reach, sums[j], squares[j]) : 0);
        }
    }

    /// For bytes that are stored by rows or by columns: adds each column's product with the weights of a band's rows.
    void add_products(const Band& band, const double* weights, double* out) const {
        const Number* corner = data + band.top * row_step + band.first * col_step;
        if (row_step == 1) {
            for (Index j = 0; j < band.count; ++j) out[j] += dot(corner + j * col_step, band.rows, weights);
            return;
        }
        constexpr Index together = 8;
        for (Index top = 0; top < band.rows; top += together) {
            const Index rows = std::min(together, band.rows - top);
            add_rows(corner + top * row_step, rows, band.count,
                     top + 2 * together <= band.rows ? together * row_step : 0, weights + top, out);
        }
    }

    /// Copies some columns of a matrix that is stored by rows, so that they lie one after another.
    void gather(const Indices& columns, Number* to) const {
        // A strip's rows stay in the cache for all the columns, while the next strip's are fetched.
        constexpr Index strip = 16;
        const Index step = row_step;
        const Index lead = length(columns) < 4 ? 3 * strip : strip;
        for (Index top = 0; top < height; top += strip) {
            const Index ahead = top + lead + strip <= height ? lead * step : 0;
            for (Index k = 0, count = length(columns); k < count; ++k) {
                const Number* EIGEN_RESTRICT from = data + top * step + columns[k];
                Number* EIGEN_RESTRICT own = to + k * height + top;
                if (top + strip > height) {
                    for (Index i = 0; i < height - top; ++i) own[i] = from[i * step];
                    continue;
                }
                if (k % 64 == 0 || k + 1 == count || columns[k] != columns[k - 1] + 1) {
                    for (Index i = 0; i < strip; ++i) MULTISEL_DETAIL_PREFETCH(from + ahead + i * step);
                }
                MULTISEL_DETAIL_UNROLL
                for (Index i = 0; i < strip; ++i, from += step) own[i] = *from;
            }
        }
    }

private:
    /// Adds the multiples of a few rows, while it fetches the numbers that lie `ahead` of them.
    void add_rows(const Number* corner, Index rows, Index count, Index ahead, const double* weights,
                  double* out) const {
        Index j = 0;
        for (; j + widened_run <= count; j += widened_run) {
            std::array<Pack, widened_run / lanes> sums;
            MULTISEL_DETAIL_UNROLL
            for (Index k = 0; k < widened_run / lanes; ++k) sums[k] = load(out + j + k * lanes);
            for (Index i = 0; i < rows; ++i) {
                const Number* own = corner + i * row_step + j;
                MULTISEL_DETAIL_PREFETCH(own + ahead);
                MULTISEL_DETAIL_UNROLL
                for (Index k = 0; k < widened_run / lanes; ++k)
                    sums[k] = fused(widened(own + k * lanes), splat(weights[i]), sums[k]);
            }
            MULTISEL_DETAIL_UNROLL
            for (Index k = 0; k < widened_run / lanes; ++k) store(out + j + k * lanes, sums[k]);
        }
        // Rounded alike, so that equal columns get equal sums.
        for (; j < count; ++j) {
            Pack sum = splat(out[j]);
            for (Index i = 0; i < rows; ++i) sum = fused(splat(corner[i * row_step + j]), splat(weights[i]), sum);
            out[j] = lane_max(sum);
        }
    }

    static double dot(const Number* own, Index rows, const double* weights) {
        std::array<Pack, widened_run / lanes> sums;
        sums.fill(splat(0));
        Index i = 0;
        for (; i + widened_run <= rows; i += widened_run) {
            MULTISEL_DETAIL_UNROLL
            for (Index k = 0; k < widened_run / lanes; ++k)
                sums[k] = fused(widened(own + i + k * lanes), load(weights + i + k * lanes), sums[k]);
        }
        MULTISEL_DETAIL_UNROLL
        for (Index k = 1; k < widened_run / lanes; ++k) sums[0] = sums[0] + sums[k];
        double out = lane_sum(sums[0]);
        for (; i < rows; ++i) out += static_cast<double>(own[i]) * weights[i];
        return out;
    }

    /// Returns the rows that it has added, which are nearly all. Numbers up to `reach` from its top are fetched ahead.
    Index add_down_column(const Number* column, Index reach, double& sum, double& squares) const {
        Index top = 0;
        const auto add_runs = [&](auto length) {
            for (; top + length <= height; top += length) {
                for (Index i = 0; i < length; i += per_cache_line<Number>)
                    MULTISEL_DETAIL_PREFETCH(column + std::min(top + i + 2048, reach));
                std::int32_t own = 0;
                std::int32_t own_squares = 0;
                for (Index i = 0; i < length; ++i) {
                    const std::int16_t value = column[top + i];  // NOLINT(bugprone-signed-char-misuse): a number.
                    own += value * static_cast<std::int16_t>(value + 1);  // A product takes fewer steps than a sum.
                    own_squares += value * value;
                }
                sum += own - own_squares;
                squares += own_squares;
            }
        };
        add_runs(std::integral_constant<Index, 16 * widened_run>());
        add_runs(std::integral_constant<Index, widened_run>());
        return top;
    }

    /// For a few rows of one run of columns, while it fetches the numbers that lie `ahead` of them.
    void add_along_rows(const Number* EIGEN_RESTRICT run, Index rows, Index ahead, double* EIGEN_RESTRICT sums,
                        double* EIGEN_RESTRICT squares) const {
        std::array<std::int16_t, widened_run> own{};
        std::array<std::int32_t, widened_run> own_squares{};
        for (Index i = 0; i < rows; ++i) {
            MULTISEL_DETAIL_PREFETCH(run + i * row_step + ahead);
            for (Index k = 0; k < widened_run; ++k) {
                const std::int16_t value = run[i * row_step + k];  // NOLINT(bugprone-signed-char-misuse): a number.
                own[k] = static_cast<std::int16_t>(own[k] + value);
                own_squares[k] += static_cast<std::uint16_t>(value * value);
            }
        }
        for (Index k = 0; k < widened_run; ++k) {
            sums[k] += own[k];
            squares[k] += own_squares[k];
        }
    }
};

}  // namespace multisel::detail
