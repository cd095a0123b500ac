// The matrix products of the hot paths: A'B, A'A and Y += AW.
//
// Unlike a general product they read any list of columns in place, pack nothing, can be cancelled,
// and sum every entry in one fixed order. Equal columns therefore get bit-equal results.
#pragma once

#include <algorithm>
#include <array>

#include "multisel/core/detail/linalg/dense.hpp"
#include "multisel/core/detail/linalg/simd.hpp"
#include "multisel/core/detail/runtime/runtime.hpp"

namespace multisel::detail {

/// Some columns of a matrix whose row count is `padded`.
struct Columns {
    const double* data;
    Index rows;
    Index stride;
    Index count;
    const Index* index = nullptr;

    Columns(const Matrix& m) : Columns(m.data(), m.rows(), m.cols()) {}
    Columns(const Vector& v) : Columns(v.data(), v.size(), 1) {}
    Columns(const Matrix& m, const Indices& chosen) : Columns(m.data(), m.rows(), length(chosen)) {
        index = chosen.data();
    }
    Columns(const double* first, Index height, Index width) : data(first), rows(height), stride(height), count(width) {}

    const double* operator[](Index j) const { return data + stride * (index != nullptr ? index[j] : j); }

    /// Up to `most` columns from `begin` on.
    Columns slice(Index begin, Index most) const {
        Columns out = *this;
        out.count = std::min(most, count - begin);
        if (index != nullptr) {
            out.index += begin;
        } else {
            out.data += stride * begin;
        }
        return out;
    }

    /// Up to `most` rows from `begin` on.
    Columns band(Index begin, Index most) const {
        Columns out = *this;
        out.data += begin;
        out.rows = std::min(most, rows - begin);
        return out;
    }
};

// A tile's sums, with the operands of one step, fill the register file: 32 with AVX-512, else 16.
inline constexpr int tile_rows = 4;
inline constexpr int tile_cols = lanes == 8 ? 5 : 3;
// Rows summed at a time: a tile's columns of A then stay in the first-level cache.
inline constexpr Index band_rows = 384;
// Columns of B in a band that stay in the second-level cache.
inline constexpr Index panel_cols = 120;

/// Calls `body` with std::integral_constant<int, width>, for a width from 1 to Most.
template <int Most, class Body>
EIGEN_ALWAYS_INLINE void with_width(Index width, const Body& body) {
    if constexpr (Most > 1) {
        if (width < Most) return with_width<Most - 1>(width, body);
    }
    body(std::integral_constant<int, Most>{});
}

/// out += A'B for one tile of A's columns and `Width` of B's, while fetching `ahead` into the cache.
template <int Width>
EIGEN_ALWAYS_INLINE void add_cross_tile(std::array<const double*, tile_rows> left, Index count, const Columns& b,
                                        Index first, const double* ahead, double* out, Index stride) {
    std::array<const double*, Width> right;
    std::array<std::array<Pack, tile_rows>, Width> sums;
    MULTISEL_DETAIL_UNROLL
    for (int j = 0; j < Width; ++j) {
        right[j] = b[first + j];
        sums[j] = {splat(0), splat(0), splat(0), splat(0)};
    }
    for (Index k = 0, rows = b.rows; k < rows; k += lanes) {
        if constexpr (Width > 1) MULTISEL_DETAIL_PREFETCH(ahead + k);
        std::array<Pack, Width> y;
        MULTISEL_DETAIL_UNROLL
        for (int j = 0; j < Width; ++j) y[j] = load(right[j] + k);
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < tile_rows; ++i) {
            const Pack x = load(left[i] + k);
            MULTISEL_DETAIL_UNROLL
            for (int j = 0; j < Width; ++j) sums[j][i] = fused(x, y[j], sums[j][i]);
        }
    }
    MULTISEL_DETAIL_UNROLL
    for (int j = 0; j < Width; ++j) {
        const std::array<double, tile_rows> total = lane_sums(sums[j][0], sums[j][1], sums[j][2], sums[j][3]);
        double* to = out + (first + j) * stride;
        if (count == tile_rows) {
            Eigen::Map<Eigen::Array4d>(to) += Eigen::Map<const Eigen::Array4d>(total.data());
        } else {
            for (Index i = 0; i < count; ++i) to[i] += total[i];
        }
    }
}

/// out += A'B on this thread. With `upper`, A is B and tiles under the diagonal are skipped.
inline void add_cross(const Columns& a, const Columns& b, double* out, Index stride, bool upper = false) {
    if (b.count == 1 && a.rows <= band_rows) {
        // Short columns against one: the loops below would cost more than the sums.
        const Index last = a.count - 1;
        for (Index i = 0; i <= last; i += tile_rows) {
            add_cross_tile<1>({a[i], a[std::min(i + 1, last)], a[std::min(i + 2, last)], a[std::min(i + 3, last)]},
                              std::min<Index>(tile_rows, a.count - i), b, 0, nullptr, out + i, stride);
        }
        return;
    }
    for (Index panel = 0; panel < b.count; panel += panel_cols) {
        const Index end = std::min(b.count, panel + panel_cols);
        for (Index i = 0; i < (upper ? end : a.count); i += tile_rows) {
            for (Index k = 0; k < a.rows; k += band_rows) {
                // A ragged tile repeats its last column.
                const auto column = [&](Index j, Index row) { return a[std::min(j, a.count - 1)] + row; };
                const std::array<const double*, tile_rows> left{column(i, k), column(i + 1, k), column(i + 2, k),
                                                                column(i + 3, k)};
                const Columns right = b.band(k, band_rows);
                // The first tiles along B each fetch a column of the next tile of A from memory.
                const bool last_band = k + band_rows >= a.rows;
                for (Index j = upper ? std::max(panel, i) : panel, turn = 0; j < end; j += tile_cols, ++turn) {
                    const double* ahead = last_band ? column(i + tile_rows + turn % tile_rows, 0)
                                                    : column(i + turn % tile_rows, k + band_rows);
                    with_width<tile_cols>(end - j, [&](auto width) {
                        add_cross_tile<decltype(width)::value>(left, std::min<Index>(tile_rows, a.count - i), right, j,
                                                               ahead, out + i, stride);
                    });
                }
            }
        }
    }
}

/// The `work` of a product with A. Each number loaded serves several columns of the other factor.
inline double product_work(const Columns& a, Index width) {
    return product(a.rows, a.count) * (0.75 + 0.25 * static_cast<double>(width));
}

/// out = A'B, into columns that lie `stride` apart.
inline void cross_into(const Columns& a, const Columns& b, double* out, Index stride, Runtime& run) {
    if (product_work(a, b.count) < Runtime::least_shared_work) {
        for (Index t = 0; t < b.count; ++t) std::fill_n(out + t * stride, a.count, 0.0);
        return add_cross(a, b, out, stride);
    }
    const Index pieces = ceil_div(a.count, panel_cols / 2);
    const Index panels = ceil_div(b.count, panel_cols);
    run.parallel_for(pieces * panels, product_work(a, b.count), [&](Index piece) {
        const Index i = piece % pieces * (panel_cols / 2);
        const Index j = piece / pieces * panel_cols;
        const Columns left = a.slice(i, panel_cols / 2);
        const Columns right = b.slice(j, panel_cols);
        double* corner = out + i + j * stride;
        for (Index t = 0; t < right.count; ++t) std::fill_n(corner + t * stride, left.count, 0.0);
        const Index height = 2 * band_rows;
        for (Index k = 0; k < a.rows; k += height) {
            if (k > 0) run.poll();
            add_cross(left.band(k, height), right.band(k, height), corner, stride);
        }
    });
}

inline Matrix cross(const Columns& a, const Columns& b, Runtime& run) {
    Matrix out(a.count, b.count);
    cross_into(a, b, out.data(), out.rows(), run);
    return out;
}

/// Its entries are not set.
inline Matrix room_for_gram(Index p, bool pad) {
    const Index height = pad ? padded(p) : p;
    require_memory(product(height, p), "the cross-products of the features",
                   "screen the features first, or use a path method");
    Matrix out(height, p);
    prefer_huge_pages(out);
    return out;
}

/// A'A, with zero rows added up to a `padded` height unless `pad` is off.
inline Matrix gram(const Columns& a, Runtime& run, bool pad = true) {
    const Index p = a.count;
    // Tall data is split by rows, so that it is read once; anything else by panels of the result.
    const Index shares = p <= 1024 && a.rows >= 16 * band_rows ? 8 : 1;
    const Index share_rows = padded(ceil_div(a.rows, shares));
    const Index panels = ceil_div(p, panel_cols);
    std::vector<Matrix> sums(shares);
    for (Matrix& sum : sums) sum = room_for_gram(p, pad);
    const Index height = sums[0].rows();
    const auto add_panels = [&](Index share, Index first, Index last) {
        const Columns rows = a.band(share * share_rows, share_rows);
        sums[share].middleCols(first, last - first).setZero();
        for (Index k = 0; k < rows.rows; k += band_rows) {
            const Columns band = rows.band(k, band_rows);
            for (Index j = first; j < last; j += panel_cols) {
                run.poll();
                const Columns panel = band.slice(j, panel_cols);
                add_cross(band.slice(0, j), panel, &sums[share](0, j), height);
                add_cross(panel, panel, &sums[share](j, j), height, true);
            }
        }
    };
    run.parallel_for(shares > 1 ? shares : panels, product(a.rows, p, p) / 16, [&](Index piece) {
        if (shares > 1) return add_panels(piece, 0, p);
        const Index first = (panels - 1 - piece) * panel_cols;
        add_panels(0, first, std::min(p, first + panel_cols));
    });
    Matrix& out = sums[0];
    for (Index share = 1; share < shares; ++share) out += sums[share];
    run.parallel_for(panels, product(p, p), [&](Index panel) {
        const Index first = panel * panel_cols;
        for (Index i = first; i < p; ++i) {
            for (Index j = first; j < std::min(i, first + panel_cols); ++j) out(i, j) = out(j, i);
        }
    });
    return std::move(out);
}

template <int Width, int Height>
EIGEN_ALWAYS_INLINE void add_product_tile(const Columns& a, Index row, const double* w, Index w_stride, double sign,
                                          double* y, Index y_stride) {
    std::array<std::array<Pack, Height>, Width> sums;
    for (auto& column : sums) column.fill(splat(0));
    for (Index k = 0; k < a.count; ++k) {
        const double* column = a[k] + row;
        std::array<Pack, Height> x;
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) x[i] = load(column + i * lanes);
        MULTISEL_DETAIL_UNROLL
        for (int j = 0; j < Width; ++j) {
            const Pack factor = splat(w[k + j * w_stride]);
            MULTISEL_DETAIL_UNROLL
            for (int i = 0; i < Height; ++i) sums[j][i] = fused(x[i], factor, sums[j][i]);
        }
    }
    MULTISEL_DETAIL_UNROLL
    for (int j = 0; j < Width; ++j) {
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) {
            double* to = y + row + i * lanes + j * y_stride;
            store(to, fused(splat(sign), sums[j][i], load(to)));
        }
    }
}

/// Registers down a tile. MSVC would not take a local constant as a template's argument inside a lambda.
inline constexpr int tile_height = lanes == 8 ? 4 : 2;

/// Y += sign * A W on this thread, for `q` columns of W and Y.
inline void add_product(const Columns& a, const double* w, Index w_stride, Index q, double sign, double* y,
                        Index y_stride) {
    // Few enough columns at a time for the prefetcher to follow each of them.
    const Index depth = q == 1 ? 8 : 24;
    for (Index k = 0; k < a.count; k += depth) {
        const Columns part = a.slice(k, depth);
        for (Index t = 0; t < q; t += 5) {
            with_width<5>(q - t, [&](auto width) {
                constexpr int wide = decltype(width)::value;
                const double* factors = w + k + t * w_stride;
                Index row = 0;
                for (; row + tile_height * lanes <= a.rows; row += tile_height * lanes) {
                    add_product_tile<wide, tile_height>(part, row, factors, w_stride, sign, y + t * y_stride, y_stride);
                }
                for (; row < a.rows; row += lanes) {
                    add_product_tile<wide, 1>(part, row, factors, w_stride, sign, y + t * y_stride, y_stride);
                }
            });
        }
    }
}

/// Y += sign * A W, split by rows among the threads. Each row's sum is the same however it is split.
inline void add_product(const Columns& a, const Eigen::Ref<const Matrix>& w, double sign, Eigen::Ref<Matrix> y,
                        Runtime& run) {
    if (product_work(a, w.cols()) < Runtime::least_shared_work) {
        return add_product(a, w.data(), w.outerStride(), w.cols(), sign, y.data(), y.outerStride());
    }
    const Index height = std::clamp<Index>(padded(ceil_div(a.rows, run.threads())), 64, 1024);
    run.parallel_for(ceil_div(a.rows, height), product_work(a, w.cols()), [&](Index piece) {
        const Columns band = a.band(piece * height, height);
        for (Index t = 0; t < w.cols(); t += 40) {
            if (t > 0) run.poll();
            add_product(band, w.data() + t * w.outerStride(), w.outerStride(), std::min<Index>(40, w.cols() - t), sign,
                        y.data() + piece * height + t * y.outerStride(), y.outerStride());
        }
    });
}

/// A W
inline Matrix combine(const Columns& a, const Eigen::Ref<const Matrix>& w, Runtime& run) {
    Matrix out = Matrix::Zero(a.rows, w.cols());
    add_product(a, w, 1, out, run);
    return out;
}

}  // namespace multisel::detail
