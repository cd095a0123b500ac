// The perspective bound with a block-diagonal D.
//
// With Q = G - D positive semidefinite, any b, g = c - Qb and any price, no subset that adds r columns has an RSS under
//   (RSS of the fixed terms) - b'Qb - r * price - sum over blocks of max_s (tr g_s' inverse(D_ss) g_s - |s| * price),
// where s runs over a block's subsets. So what correlated neighbours share is counted once, and not once for each. The
// gain grows with the targets, because the diagonal bound's slack does.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "multisel/subset/detail/tree/block_mixer.hpp"
#include "multisel/subset/detail/tree/node.hpp"

namespace multisel::detail {

class BlockPerspective {
public:
    /// Returns the bound, and leaves the scores behind it. Stops as soon as it exceeds `cutoff`.
    double bound(Node& node, Index r, double cutoff, int steps) {
        start(node);
        for (int step = 0;; ++step) {
            const double base = gradient(node);
            price_ = node.blocks.price;
            if (step == steps) return finish(node, base - least_priced_sum(r));
            if (const double now = base - priced_sum(price_, r); now > cutoff) return now;
            descend(node, r, step + 1 == steps ? 0.0 : std::min(0.9, step / (step + 2.0)));
        }
    }

    /// What it adds to the last bound to drop each column, if positive, or to fix it, if negative.
    const double* preferences(const Node& node) {
        for (Index k = 0; k < length(scores_); ++k) {
            for (int i = 0; i < block_width; ++i) {
                std::array<Pack, 2> best{splat(-1e300), splat(-1e300)};
                for (int s = 0; s < block_subsets; ++s)
                    best[holds(s, i) ? 1 : 0] =
                        larger(best[holds(s, i) ? 1 : 0], scores_[k][s] - splat(price_ * members(s)));
                store(&g_[k * BlockSplit::tile_slots + i * lanes], best[1] - best[0]);
            }
        }
        for (Index j = 0; j < node.m; ++j) values_[j] = g_[node.slot[j]];
        return values_.data();
    }

    const double* shares(const Node& node) {
        for (Index j = 0; j < node.m; ++j) values_[j] = node.blocks.share(node.slot[j]);
        return values_.data();
    }

    /// The column that draws most from Q while it is partly out.
    Index loosest(const Node& node) {
        shares(node);
        for (Index j = 0; j < node.m; ++j)
            values_[j] = node.relaxed_squares(j) * q_[node.slot[j] + j * rows_] * (2 - values_[j]);
        return std::max_element(values_.data(), values_.data() + node.m) - values_.data();
    }

private:
    /// Covers the rounding of a score, which can reach epsilon times the square of a block's condition number.
    static constexpr double inflation = 1 + 1e-5;
    /// In units of the safe step. The curvature is that of the worst direction, which the steps hardly meet.
    static constexpr double stride_of_steps = 1.3;

    using Places = std::array<Pack, block_width>;

    /// Lays Q, c and b out by slot. Q keeps the node's order of columns.
    void start(const Node& node) {
        const Index tiles = length(node.blocks.tiles);
        rows_ = tiles * BlockSplit::tile_slots;
        cells_ = rows_ * node.q;
        if (q_.size() < rows_ * node.m) q_.resize(rows_ * node.m);
        if (c_.size() < cells_) c_ = b_ = g_ = last_ = values_ = Vector::Zero(cells_);
        q_.head(rows_ * node.m).setZero();
        c_.head(cells_).setZero();
        b_.head(cells_).setZero();
        const Index* slot = node.slot.data();
        for (Index j = 0; j < node.m; ++j) {
            double* to = &q_[j * rows_];
            const double* from = &node.forward.matrix[j * node.stride];
            for (Index i = 0; i < node.m; ++i) to[slot[i]] = from[i];
            const int own = BlockSplit::place(slot[j]);
            const auto& d = node.blocks.tiles[slot[j] / BlockSplit::tile_slots].d[own];
            for (int i = 0; i < block_width; ++i) to[slot[j] + (i - own) * lanes] -= d[i][slot[j] % lanes];
            for (Index t = 0; t < node.q; ++t) {
                c_[slot[j] + t * rows_] = node.forward.border[j + t * node.stride];
                b_[slot[j] + t * rows_] = node.relaxed[j + t * node.stride];
            }
        }
        last_.head(cells_) = b_.head(cells_);
        inverses_.resize(tiles);
        outer_.resize(tiles);
        scores_.resize(tiles);
        best_.resize(tiles);
        for (Index k = 0; k < tiles; ++k) inverses_[k].set(node.blocks.tiles[k]);
    }

    /// Keeps b as the next warm start, unless the steps have run away.
    double finish(Node& node, double bound) const {
        for (Index t = 0; t < node.q; ++t) {
            for (Index j = 0; j < node.m; ++j)
                node.relaxed[j + t * node.stride] = bound > -node.forward.corner ? b_[node.slot[j] + t * rows_] : 0.0;
        }
        return bound;
    }

    EIGEN_ALWAYS_INLINE static Places read(const double* from) {
        return {load(from), load(from + lanes), load(from + 2 * lanes), load(from + 3 * lanes)};
    }

    /// Stores v, and adds vv' to `outer`.
    EIGEN_ALWAYS_INLINE static void keep(const Places& v, double* to, Square<Pack>& outer) {
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < block_width; ++i) {
            store(to + i * lanes, v[i]);
            MULTISEL_DETAIL_UNROLL
            for (int j = 0; j <= i; ++j) outer[i][j] = outer[j][i] = fused(v[i], v[j], outer[i][j]);
        }
    }

    /// sum + av
    EIGEN_ALWAYS_INLINE static Places apply(const Square<Pack>& a, const Places& v, Places sum) {
        MULTISEL_DETAIL_UNROLL
        for (int cell = 0; cell < block_width * block_width; ++cell) {
            const int i = cell % block_width;
            sum[i] = fused(a[i][cell / block_width], v[cell / block_width], sum[i]);
        }
        return sum;
    }

    /// Sets a tile of `g_` to Qb, for `Width` targets from `first` on.
    template <int Width>
    void multiply(const Node& node, Index row, Index first) {
        std::array<Pack, std::size_t{Width} * block_width> sums{};
        for (Index j = 0; j < node.m; ++j) {
            const double* b = &b_[node.slot[j] + first * rows_];
            const Places column = read(&q_[j * rows_ + row]);
            MULTISEL_DETAIL_UNROLL
            for (int k = 0; k < Width * block_width; ++k)
                sums[k] = fused(column[k % block_width], splat(b[k / block_width * rows_]), sums[k]);
        }
        MULTISEL_DETAIL_UNROLL
        for (int k = 0; k < Width * block_width; ++k)
            store(&g_[(first + k / block_width) * rows_ + row + k % block_width * lanes], sums[k]);
    }

    /// Sets g and the scores at b. Returns RSS - b'Qb, less a margin for this step's rounding.
    double gradient(const Node& node) {
        Pack quadratic = splat(0);
        Pack size = splat(0);
        for (Index k = 0; k < length(scores_); ++k) {
            const Index row = k * BlockSplit::tile_slots;
            for (Index t = 0; t < node.q; t += tile_cols)
                with_width<tile_cols>(node.q - t, [&](auto width) { multiply<decltype(width)::value>(node, row, t); });
            Square<Pack> outer{};
            for (Index at = row; at < cells_; at += rows_) {
                const Places b = read(&b_[at]);
                Places g = read(&g_[at]);
                MULTISEL_DETAIL_UNROLL
                for (int i = 0; i < block_width; ++i) {
                    quadratic = fused(b[i], g[i], quadratic);
                    size = fused(b[i], b[i], size);
                    g[i] = load(&c_[at + i * lanes]) - g[i];
                }
                keep(g, &g_[at], outer);
            }
            scores_[k] = inverses_[k].scores(outer);
            best_[k] = {};
            MULTISEL_DETAIL_UNROLL
            for (int s = 0; s < block_subsets; ++s) {
                scores_[k][s] = scores_[k][s] * splat(inflation);
                best_[k][members(s)] = larger(best_[k][members(s)], scores_[k][s]);
            }
        }
        return node.forward.corner * (1 - 1e-12) - lane_sum(quadratic) -
               4 * epsilon * product(node.m, node.m) * lane_sum(size);
    }

    double priced_sum(double price, Index r) const {
        Pack sum = splat(0);
        for (const BySize& best : best_) {
            Pack most = splat(0);
            for (int size = 1; size <= block_width; ++size) most = larger(most, best[size] - splat(price * size));
            sum = sum + most;
        }
        return price * as_double(r) + lane_sum(sum);
    }

    /// Tries prices near `price_`, and keeps the best.
    double least_priced_sum(Index r) {
        double least = priced_sum(price_, r);
        for (const double share : {0.1, 0.05, 0.025, 0.0125}) {
            for (const double other : {price_ * (1 - share), price_ * (1 + share)}) {
                const double sum = priced_sum(other, r);
                if (sum < least) price_ = other;
                least = std::min(least, sum);
            }
        }
        return least;
    }

    /// One proximal step from b in the metric of D, with momentum: v = b + Eg, and then b = v - E inverse(E + W) v.
    void descend(Node& node, Index r, double momentum) {
        const double step = stride_of_steps / node.blocks.curvature;
        for (Index k = 0; k < length(outer_); ++k) {
            const Square<Pack> e = inverses_[k].metric(step);
            Square<Pack> outer{};
            for (Index at = k * BlockSplit::tile_slots; at < cells_; at += rows_)
                keep(apply(e, read(&g_[at]), read(&b_[at])), &g_[at], outer);
            outer_[k] = outer;
        }
        mixer_.remix(node.blocks, inverses_, outer_, as_double(r), step);
        for (Index k = 0; k < length(outer_); ++k) {
            const Square<Pack> shrink = times(inverses_[k].metric(-step), mixer_.response(k));
            for (Index at = k * BlockSplit::tile_slots; at < cells_; at += rows_) {
                const Places v = read(&g_[at]);
                const Places next = apply(shrink, v, v);
                MULTISEL_DETAIL_UNROLL
                for (int i = 0; i < block_width; ++i) {
                    store(&b_[at + i * lanes], fused(splat(momentum), next[i] - load(&last_[at + i * lanes]), next[i]));
                    store(&last_[at + i * lanes], next[i]);
                }
            }
        }
    }

    Index rows_ = 0;
    Index cells_ = 0;
    double price_ = 0;
    BlockMixer mixer_;
    std::vector<SubsetInverses> inverses_;
    std::vector<Square<Pack>> outer_;
    std::vector<BySubset> scores_;
    std::vector<BySize> best_;  ///< The best score of each size.
    Vector q_;
    Vector c_;
    Vector b_;
    Vector g_;     ///< g, and then v.
    Vector last_;  ///< The last proximal point.
    Vector values_;
};

}  // namespace multisel::detail
