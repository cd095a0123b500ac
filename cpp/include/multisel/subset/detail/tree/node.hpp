// A node of the branch-and-bound tree, seen from both ends.
//
// Forward: G and c are the free columns' cross-products given the fixed ones, which tell what adding a
// few gains. Backward: H = G^-1 and b = Hc, which tell what dropping some costs. Fixing a column is a
// rank-one update of the first pair and deletes it from the second; dropping is the reverse.
#pragma once

#include <algorithm>
#include <utility>

#include "multisel/subset/detail/problem/residualized.hpp"
#include "multisel/subset/detail/tree/block_split.hpp"

namespace multisel::detail {

/// A symmetric matrix with q more columns beside it, and the corner that completes the square.
/// Rows past the live ones hold stale finite numbers.
struct Bordered {
    Vector matrix;
    Vector border;
    double corner = 0;
};

struct Node {
    Index m = 0;      ///< Free columns,
    Index terms = 0;  ///< and free terms.
    Index stride = 0;
    Index q = 0;
    Indices term;
    Bordered forward;   ///< G, c and the RSS of the fixed terms.
    Bordered backward;  ///< H, b and minus the RSS of the fixed and the free together.
    Vector h_diagonal;
    Vector split;       ///< A diagonal D >= 0 with G - D positive semidefinite, which stays valid below.
    Vector relaxed;     ///< The last point of the perspective relaxation: the warm start of the next.
    Vector cost;        ///< Of dropping each term, at its first column; zero at its others.
    BlockSplit blocks;  ///< A stronger split, which the relaxation prefers.
    Indices slot;       ///< Of each column in `blocks`.
    Index least = 0;
    Index most = 0;
    double proven = 0;            ///< A bound on every subset below, from the relaxation.
    double curvature = 0;         ///< The largest eigenvalue of G - D, in the metric of D. Zero without a split.
    double price = 0;             ///< The relaxation's last multiplier.
    Index split_age = 0;          ///< Columns gone since a split was renewed.
    bool lost_precision = false;  ///< The forward form has lost too many digits to go on.

    double full_rss() const { return -backward.corner; }
    bool grouped() const { return terms < m; }

    void reserve(Index columns, Index targets) {
        q = targets;
        stride = padded(columns);
        const auto grow = [](Vector& buffer, Index size) {
            if (buffer.size() < size) buffer.setZero(size);
        };
        for (Vector* buffer : {&forward.matrix, &backward.matrix}) grow(*buffer, stride * columns);
        for (Vector* buffer : {&forward.border, &backward.border, &relaxed}) grow(*buffer, stride * q);
        for (Vector* buffer : {&h_diagonal, &split, &cost}) grow(*buffer, stride);
        if (length(term) < columns) term.resize(columns);
        slot.resize(term.size());
    }

    double relaxed_squares(Index j) const {
        double sum = 0;
        for (Index t = 0; t < q; ++t) sum += square(relaxed[t * stride + j]);
        return sum;
    }

    Index width(Index start) const {
        Index end = start + 1;
        while (end < m && term[end] == term[start]) ++end;
        return end - start;
    }

    /// Sums each group's values into its first column, and zeroes its others and the padding.
    void fold(double* values) const {
        for (Index j = m - 1; j > 0 && grouped(); --j) {
            if (term[j] == term[j - 1]) values[j - 1] += std::exchange(values[j], 0.0);
        }
        if (m % lanes != 0) store(values + m / lanes * lanes, first_lanes(load(values + m / lanes * lanes), m % lanes));
    }

    /// Moves the term that starts at column `start` to the end. Groups keep their order, and so stay whole.
    void move_last(Index start) {
        if (!grouped())
            return permute([&](auto* row) { std::swap(row[start], row[m - 1]); },
                           [&](double* matrix) { swap_columns(matrix, start); });
        const Index end = start + width(start);
        permute(
            [&](auto* row) { std::rotate(row + start, row + end, row + m); },
            [&](double* matrix) { std::rotate(matrix + start * stride, matrix + end * stride, matrix + m * stride); });
    }

private:
    void swap_columns(double* matrix, Index j) const {
        for (Index i = 0; i < m; i += lanes) {
            const Pack held = load(matrix + j * stride + i);
            store(matrix + j * stride + i, load(matrix + (m - 1) * stride + i));
            store(matrix + (m - 1) * stride + i, held);
        }
    }

    template <class Rows, class Cols>
    void permute(const Rows& rows, const Cols& cols) {
        for (Bordered* form : {&forward, &backward}) {
            cols(form->matrix.data());
            for (Index j = 0; j < m; ++j) rows(form->matrix.data() + j * stride);
            for (Index t = 0; t < q; ++t) rows(form->border.data() + t * stride);
        }
        for (Index t = 0; t < q; ++t) rows(relaxed.data() + t * stride);
        for (Vector* values : {&h_diagonal, &split, &cost}) rows(values->data());
        rows(term.data());
        if (blocks.active()) rows(slot.data());
    }
};

/// Eliminates column j, the last, from the border and the corner. `to` may be `from`.
inline void eliminate_border(const Bordered& from, Index from_stride, Bordered& to, Index to_stride, Index j, Index q) {
    const double* column = from.matrix.data() + j * from_stride;
    const double inverse = 1 / column[j];
    to.corner = from.corner;
    for (Index t = 0; t < q; ++t) {
        const double* border = from.border.data() + t * from_stride;
        double* out = to.border.data() + t * to_stride;
        const double slope = border[j] * inverse;
        to.corner -= slope * border[j];
        for (Index i = 0; i < j; i += lanes)
            store(out + i, load(border + i) - splat(slope) * first_lanes(load(column + i), j - i));
    }
}

/// Eliminates column j, the last, from the matrix. `to` may be `from`.
inline void eliminate_matrix(const double* from, Index from_stride, double* to, Index to_stride, Index j) {
    const double* column = from + j * from_stride;
    const Pack inverse = splat(1 / column[j]);
    for (Index i = 0; i < j; i += lanes) {
        const Pack slope = first_lanes(load(column + i), j - i) * inverse;
        for (Index k = 0; k < j; ++k)
            store(to + k * to_stride + i, load(from + k * from_stride + i) - slope * splat(column[k]));
    }
}

/// Copies the first `rows` rows of `count` columns.
inline void copy_columns(const double* from, Index from_stride, double* to, Index to_stride, Index rows, Index count) {
    for (Index i = 0; i < rows; i += lanes) {
        for (Index k = 0; k < count; ++k) store(to + k * to_stride + i, load(from + k * from_stride + i));
    }
}

/// Puts `count` values that are not negative, with zeros after them up to a whole register, in falling
/// order. Counting the larger ones needs no branch, and beats a sort at these lengths.
inline void sort_falling(const double* values, Index count, double* sorted) {
    if (count > 128) {
        std::copy_n(values, count, sorted);
        return std::sort(sorted, sorted + count, std::greater<>());
    }
    std::fill_n(sorted, count, -1.0);
    for (Index i = 0; i < count; i += lanes) {
        const Pack own = load(values + i);
        Pack even = splat(0);
        Pack odd = splat(0);
        for (Index j = 0; j + 1 < count; j += 2) {
            even = even + where_less(own, splat(values[j]), splat(1));
            odd = odd + where_less(own, splat(values[j + 1]), splat(1));
        }
        if (count % 2 == 1) even = even + where_less(own, splat(values[count - 1]), splat(1));
        std::array<double, lanes> rank;
        store(rank.data(), even + odd);
        for (Index k = 0; k < std::min(lanes, count - i); ++k) sorted[static_cast<Index>(rank[k])] = values[i + k];
    }
    // Equal values share a place, and leave empty places after it.
    for (Index j = 1; j < count; ++j) {
        if (sorted[j] < 0) sorted[j] = sorted[j - 1];
    }
}

}  // namespace multisel::detail
