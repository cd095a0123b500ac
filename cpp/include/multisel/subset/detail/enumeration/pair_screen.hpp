// The last two levels of an enumeration: which pairs of columns can bring the RSS under a cutoff?
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "multisel/core/detail/linalg/products.hpp"

namespace multisel::detail {

/// Columns given a prefix of a subset. Their cross-products are g_ij - pivot_i * pivot_j for i < j, so
/// the last elimination is done on the fly and never stored.
struct PairColumns {
    const double* g;
    const double* pivot;
    const double* diagonal;
    const double* c;
    Index stride;  ///< Of g and c.
    Index count;

    double product(Index i, Index j) const { return g[i + j * stride] - pivot[i] * pivot[j]; }
};

/// Columns j that are screened together, so that they share each load along i.
inline constexpr Index screen_width = lanes == 8 ? 4 : lanes == 1 ? 1 : 2;

/// Zero in the first `count` lanes, and a vast negative number in the others.
EIGEN_ALWAYS_INLINE Pack mute_from(Index count) {
    static constexpr std::array<double, 16> table{0,      0,      0,      0,      0,      0,      0,      0,
                                                  -1e300, -1e300, -1e300, -1e300, -1e300, -1e300, -1e300, -1e300};
    return load(table.data() + 8 - count);
}

/// Whether `excess(k, i)` is not negative for some i under the k-th of the columns from `first` on.
template <class Excess>
EIGEN_ALWAYS_INLINE bool any_pair(const std::array<Index, screen_width>& column, const Excess& excess) {
    const Index whole = column[0] / lanes * lanes;
    std::array<Pack, screen_width> top;
    MULTISEL_DETAIL_UNROLL
    for (Index k = 0; k < screen_width; ++k) top[k] = excess(k, whole) + mute_from(column[k] - whole);
    for (Index i = 0; i < whole; i += lanes) {
        MULTISEL_DETAIL_UNROLL
        for (Index k = 0; k < screen_width; ++k) top[k] = larger(top[k], excess(k, i));
    }
    MULTISEL_DETAIL_UNROLL
    for (Index k = 1; k < screen_width; ++k) top[0] = larger(top[0], top[k]);
    return lane_max(top[0]) >= 0;
}

/// Screens the pairs for one target set, without a division. `gain` is how far the RSS must still fall.
class PairScreen {
public:
    /// `c` points at the target set's first target.
    void prepare(const PairColumns& columns, Index q, double gain) {
        columns_ = columns;
        q_ = q;
        gain_ = gain;
        everything_ = !(gain > 0);
        if (everything_ || q > 1) return;
        const Index height = padded(columns.count);
        if (scaled_.size() < height) scaled_ = left_ = Vector::Zero(height);
        const Pack scale = splat(1 / std::sqrt(gain));
        Pack worst = splat(-1);
        for (Index i = 0; i < columns.count; i += lanes) {
            const Pack scaled = scale * load(columns.c + i);
            const Pack left = load(columns.diagonal + i) - scaled * scaled;
            store(&scaled_[i], scaled);
            store(&left_[i], left);
            worst = larger(worst, mute_from(std::min(lanes, columns.count - i)) - left);
        }
        everything_ = lane_max(worst) >= 0;
    }

    /// Whether some pair i < j may qualify, for j in [first, first + screen_width).
    EIGEN_ALWAYS_INLINE bool fires(Index first) const {
        if (everything_) return true;
        std::array<Index, screen_width> column{};
        for (Index k = 0; k < screen_width; ++k) column[k] = std::min(first + k, columns_.count - 1);
        return q_ == 1 ? fires_for_one(column) : fires_for_many(column);
    }

private:
    /// A pair gains enough exactly when G - cc' / gain is not positive definite on it. So the target is
    /// eliminated like one more pivot, and the test is on a 2 by 2 determinant: five operations a subset.
    EIGEN_ALWAYS_INLINE bool fires_for_one(const std::array<Index, screen_width>& column) const {
        const double* pivot = columns_.pivot;
        const double* scaled = scaled_.data();
        const double* left = left_.data();
        std::array<const double*, screen_width> g{};
        std::array<std::array<Pack, 3>, screen_width> own;
        MULTISEL_DETAIL_UNROLL
        for (Index k = 0; k < screen_width; ++k) {
            g[k] = columns_.g + column[k] * columns_.stride;
            own[k] = {splat(pivot[column[k]]), splat(scaled[column[k]]), splat(left[column[k]])};
        }
        return any_pair(column, [&](Index k, Index i) {
            const Pack off = load(g[k] + i) - own[k][0] * load(pivot + i) - own[k][1] * load(scaled + i);
            return off * off - own[k][2] * load(left + i);
        });
    }

    /// After j, column i has the squared length e and the correlations r: it qualifies if ||r||^2 >= need * e.
    bool fires_for_many(const std::array<Index, screen_width>& column) const {
        const PairColumns& all = columns_;
        std::array<double, screen_width> inverse{};
        std::array<double, screen_width> need{};
        for (Index k = 0; k < screen_width; ++k) {
            if (!(all.diagonal[column[k]] > 0)) return true;
            inverse[k] = 1 / all.diagonal[column[k]];
            need[k] = gain_;
            for (Index t = 0; t < q_; ++t) need[k] -= square(all.c[column[k] + t * all.stride]) * inverse[k];
            if (need[k] <= 0) return true;
        }
        return any_pair(column, [&](Index k, Index i) {
            const Index j = column[k];
            const Pack off = load(all.g + j * all.stride + i) - splat(all.pivot[j]) * load(all.pivot + i);
            const Pack slope = off * splat(inverse[k]);
            Pack sum = splat(need[k]) * (slope * off - load(all.diagonal + i));
            for (Index t = 0; t < q_; ++t) {
                const Pack r = load(all.c + t * all.stride + i) - slope * splat(all.c[j + t * all.stride]);
                sum = fused(r, r, sum);
            }
            return sum;
        });
    }

    PairColumns columns_{};
    Index q_ = 1;
    double gain_ = 0;
    bool everything_ = false;
    Vector scaled_;
    Vector left_;
};

}  // namespace multisel::detail
