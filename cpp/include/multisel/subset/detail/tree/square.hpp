// The small dense matrices of a block of columns. `T` is a double, or a Pack with one block in each lane.
#pragma once

#include <array>

#include "multisel/core/detail/linalg/products.hpp"

namespace multisel::detail {

/// Columns in a block. Two close half as much of the gap, and eight have sixteen times the subsets.
inline constexpr int block_width = 4;

template <class T>
using Square = std::array<std::array<T, block_width>, block_width>;

template <class T>
EIGEN_ALWAYS_INLINE Square<T> times(const Square<T>& a, const Square<T>& b) {
    Square<T> out;
    MULTISEL_DETAIL_UNROLL
    for (int cell = 0; cell < block_width * block_width; ++cell) {
        const int i = cell / block_width;
        const int j = cell % block_width;
        out[i][j] = a[i][0] * b[0][j];
        MULTISEL_DETAIL_UNROLL
        for (int k = 1; k < block_width; ++k) out[i][j] = out[i][j] + a[i][k] * b[k][j];
    }
    return out;
}

/// The inverse of a positive definite matrix, by sweeping every pivot.
template <class T>
EIGEN_ALWAYS_INLINE Square<T> inverted(Square<T> a, T one) {
    const T zero{};
    MULTISEL_DETAIL_UNROLL
    for (int k = 0; k < block_width; ++k) {
        const std::array<T, block_width> row = a[k];
        const T inverse = one / row[k];
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < block_width; ++i) {
            a[i][k] = a[k][i] = i == k ? zero - inverse : row[i] * inverse;
            MULTISEL_DETAIL_UNROLL
            for (int j = 0; j <= i; ++j) {
                if (i != k && j != k) a[i][j] = a[j][i] = a[i][j] - a[i][k] * row[j];
            }
        }
    }
    MULTISEL_DETAIL_UNROLL
    for (int cell = 0; cell < block_width * block_width; ++cell)
        a[cell / block_width][cell % block_width] = zero - a[cell / block_width][cell % block_width];
    return a;
}

}  // namespace multisel::detail
