// From stored numbers of any type to doubles.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "multisel/core/types.hpp"

namespace multisel::detail {

/// Runs of a fixed length, through a buffer, are what a compiler vectorises at -O2.
inline constexpr Index widened_run = 32;

template <class Number>
void widen(const Number* from, Index size, double* to) {
    std::array<Number, widened_run> run;
    Index i = 0;
    for (; i + widened_run <= size; i += widened_run) {
        std::copy_n(from + i, run.size(), run.begin());
        for (Index k = 0; k < widened_run; ++k) to[i + k] = static_cast<double>(run[k]);
    }
    for (; i < size; ++i) to[i] = static_cast<double>(from[i]);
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
    void add_sums(Index rows, Index first, Index count, double* sums, double* squares) const {
        constexpr Index most_terms = 30000;  // So many squares of a byte fit in 31 bits.
        const Index across = row_step == 1 ? 1 : widened_run;
        const Index down = row_step == 1 ? widened_run : 1;
        for (Index j = 0; j < count; j += across) {
            const Index whole = j + across <= count ? rows / down * down : 0;
            for (Index top = 0; top < whole; top += most_terms * down) {
                std::array<std::int32_t, widened_run> own{};
                std::array<std::int32_t, widened_run> own_squares{};
                std::array<Number, widened_run> run;
                for (Index i = top; i < std::min(whole, top + most_terms * down); i += down) {
                    std::copy_n(data + i * row_step + (first + j) * col_step, run.size(), run.begin());
                    for (Index k = 0; k < widened_run; ++k) {
                        own[k] += run[k];
                        own_squares[k] += run[k] * run[k];
                    }
                }
                for (Index k = 0; k < widened_run; ++k) {
                    sums[j + k % across] += own[k];
                    squares[j + k % across] += own_squares[k];
                }
            }
            for (Index k = j; k < std::min(count, j + across); ++k) {
                for (Index i = whole; i < rows; ++i) {
                    sums[k] += data[i * row_step + (first + k) * col_step];
                    squares[k] += square(data[i * row_step + (first + k) * col_step]);
                }
            }
        }
    }
};

}  // namespace multisel::detail
