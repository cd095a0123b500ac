// The screen for the last two levels when the targets are many. Its cost does not depend on their number.
//
// With C = X'Y and M = CC', a subset S explains tr(G_SS^-1 M_SS). Adding column f to the prefix, with the scaled pivot
// column p = G_f / sqrt(G_ff) and w = M_f / sqrt(G_ff) - p M_ff / (2 G_ff), turns G into G - pp' and M into M - pw' -
// wp'.
//
// The margin. Let T be the RSS of the empty prefix. The columns have unit length, so no entry of M exceeds T. As long
// as the prefix explains no more than T, neither does a term p_i w_j by much; and once it does, every pair is passed
// on. So each step's rounding is a few epsilon T. It lands on entries that later steps only add to, and thus acts as an
// error in the first M. On any subset those errors together have a 2-norm under the `inflation` that is added to M's
// diagonal, so the computed M is no less than the true one there, and explains no less. Where G's own shift has made a
// pair's determinant negative, an inflation of over twice that shift times T keeps the test below positive too.
//
// What the screen passes on is worked out again from C, so its margin costs time alone.
#pragma once

#include <algorithm>
#include <array>

#include "multisel/subset/detail/enumeration/pair_screen.hpp"

namespace multisel::detail {

/// M given a prefix: m_ij - pivot_i w_j - w_i pivot_j, with the stride and the pivot of the PairColumns beside it.
struct PairProducts {
    const double* m;
    const double* w;
    const double* diagonal;  ///< Already updated.
};

class ProductScreen {
public:
    /// `gain` is how far the RSS must still fall.
    void prepare(const PairColumns& columns, const PairProducts& products, double gain) {
        columns_ = columns;
        products_ = products;
        half_gain_ = gain / 2;
        if (surplus_.size() < padded(columns.count)) surplus_ = Vector::Zero(padded(columns.count));
        for (Index i = 0; i < columns.count; i += lanes)
            store(&surplus_[i],
                  splat(0.5) * (load(products.diagonal + i) - splat(half_gain_) * load(columns.diagonal + i)));
    }

    /// Whether some pair i < j may qualify, for j in [first, first + screen_width). With A = M - G gain / 2, it does if
    /// A_ii G_jj + A_jj G_ii - 2 G_ij A_ij is not negative.
    EIGEN_ALWAYS_INLINE bool fires(Index first) const {
        if (!(half_gain_ > 0)) return true;
        const double* pivot = columns_.pivot;
        const double* diagonal = columns_.diagonal;
        const double* w = products_.w;
        const double* surplus = surplus_.data();
        std::array<Index, screen_width> column{};
        std::array<const double*, screen_width> g{};
        std::array<const double*, screen_width> m{};
        std::array<std::array<Pack, 4>, screen_width> own;
        MULTISEL_DETAIL_UNROLL
        for (Index k = 0; k < screen_width; ++k) {
            const Index j = column[k] = std::min(first + k, columns_.count - 1);
            if (!(diagonal[j] > 0)) return true;
            g[k] = columns_.g + j * columns_.stride;
            m[k] = products_.m + j * columns_.stride;
            own[k] = {splat(pivot[j]), splat(w[j]), splat(diagonal[j]), splat(surplus[j])};
        }
        const Pack half_gain = splat(half_gain_);
        return any_pair(column, [&](Index k, Index i) {
            const Pack off = load(g[k] + i) - own[k][0] * load(pivot + i);
            const Pack lack =
                fused(own[k][0], load(w + i), fused(own[k][1], load(pivot + i), half_gain * off - load(m[k] + i)));
            return fused(off, lack, fused(own[k][2], load(surplus + i), own[k][3] * load(diagonal + i)));
        });
    }

private:
    PairColumns columns_{};
    PairProducts products_{};
    double half_gain_ = 0;
    Vector surplus_;  ///< Half the diagonal of A.
};

}  // namespace multisel::detail
