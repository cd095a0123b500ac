// Which subsets of each block the relaxation leans on.
//
// A block's `mix` gives each of its subsets s a share, and W is the sum of share_s * inverse(D_ss). With E = step *
// inverse(D), a proximal step from v minimises v' inverse(E + W) v over the mixes that hold r columns in all.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "multisel/subset/detail/tree/block_split.hpp"

namespace multisel::detail {

/// An entry in the lower half of a subset's inverse.
struct BlockTerm {
    int subset;
    int i;
    int j;
};

inline constexpr int block_term_count = 56;

constexpr std::array<BlockTerm, block_term_count> list_block_terms() {
    std::array<BlockTerm, block_term_count> out{};
    int count = 0;
    for (int s = 0; s < block_subsets; ++s) {
        for (int i = 0; i < block_width; ++i) {
            for (int j = 0; j <= i; ++j) {
                if (holds(s, i) && holds(s, j)) out[count++] = {s, i, j};
            }
        }
    }
    return out;
}

inline constexpr std::array<BlockTerm, block_term_count> block_terms = list_block_terms();

using BySubset = std::array<Pack, block_subsets>;
using BySize = std::array<Pack, block_width + 1>;

/// The inverses of D on all the subsets of a tile's blocks.
class SubsetInverses {
public:
    void set(const BlockSplit::Tile& tile) {
        for (int k = 0; k < block_term_count;) {
            const int s = block_terms[k].subset;
            MULTISEL_DETAIL_UNROLL
            for (int cell = 0; cell < block_width * block_width; ++cell) {
                const int i = cell / block_width;
                const int j = cell % block_width;
                whole_[i][j] = i == j || (holds(s, i) && holds(s, j)) ? load(tile.d[i][j].data()) : splat(0);
            }
            whole_ = inverted(whole_, splat(1));
            for (; k < block_term_count && block_terms[k].subset == s; ++k)
                entries_[k] = whole_[block_terms[k].i][block_terms[k].j];
        }
    }

    /// E: the inverse on the whole block, times `step`.
    EIGEN_ALWAYS_INLINE Square<Pack> metric(double step) const {
        Square<Pack> out;
        MULTISEL_DETAIL_UNROLL
        for (int cell = 0; cell < block_width * block_width; ++cell)
            out[cell / block_width][cell % block_width] = splat(step) * whole_[cell / block_width][cell % block_width];
        return out;
    }

    /// tr g_s' inverse(D_ss) g_s for each subset, from the lower half of gg'.
    EIGEN_ALWAYS_INLINE BySubset scores(const Square<Pack>& outer) const {
        BySubset out{};
        MULTISEL_DETAIL_UNROLL
        for (int k = 0; k < block_term_count; ++k) {
            const auto [s, i, j] = block_terms[k];
            out[s] = fused(entries_[k], i == j ? outer[i][j] : outer[i][j] + outer[i][j], out[s]);
        }
        return out;
    }

    /// `sum` plus the W of a mix.
    EIGEN_ALWAYS_INLINE Square<Pack> blend(const BySubset& mix, Square<Pack> sum) const {
        MULTISEL_DETAIL_UNROLL
        for (int k = 0; k < block_term_count; ++k) {
            const auto [s, i, j] = block_terms[k];
            sum[i][j] = sum[j][i] = fused(mix[s], entries_[k], sum[i][j]);
        }
        return sum;
    }

private:
    std::array<Pack, block_term_count> entries_;
    Square<Pack> whole_;
};

/// Takes one step towards that mix: an exponentiated gradient step, tilted to hold r columns, and cut back to the
/// length at which a quadratic model is least. It needs no margins, since it affects only the bound's strength.
class BlockMixer {
public:
    /// `outer` is vv', for each tile.
    void remix(BlockSplit& split, const std::vector<SubsetInverses>& inverses, const std::vector<Square<Pack>>& outer,
               double r, double step) {
        moves_.resize(split.tiles.size());
        for (Index k = 0; k < length(moves_); ++k)
            propose(moves_[k], split.tiles[k], inverses[k], outer[k], split.price, step);
        const double tilt = find_tilt(r);
        const double surcharge = -std::log(tilt) / rate * split.price;
        split.price = std::max(1e-200, split.price + price_share * surcharge);

        Pack gain = splat(0);
        Pack bend = splat(1e-300);
        for (Index k = 0; k < length(moves_); ++k) {
            Move& move = moves_[k];
            const BySize factors = tilted(move.by_size, tilt);
            MULTISEL_DETAIL_UNROLL
            for (int s = 0; s < block_subsets; ++s) {
                move.next[s] = move.next[s] * factors[members(s)] - move.mix[s];
                gain = fused(move.next[s], move.worth[s] - splat(surcharge * members(s)), gain);
            }
            move.change = inverses[k].blend(move.next, {});
            const Square<Pack> left = times(move.change, move.response);
            const Square<Pack> right = times(move.change, move.pull);
            MULTISEL_DETAIL_UNROLL
            for (int cell = 0; cell < block_width * block_width; ++cell)
                bend = fused(left[cell / block_width][cell % block_width],
                             right[cell % block_width][cell / block_width], bend);
        }
        length_ = std::min(1.0, std::max(shortest, lane_sum(gain) / (2 * lane_sum(bend))));
        for (Index k = 0; k < length(moves_); ++k) {
            for (int s = 0; s < block_subsets; ++s)
                store(split.tiles[k].mix[s].data(), fused(moves_[k].next[s], splat(length_), moves_[k].mix[s]));
        }
    }

    /// inverse(E + W) of a tile, at the new mix.
    EIGEN_ALWAYS_INLINE Square<Pack> response(Index tile) const {
        Square<Pack> sum = moves_[tile].sum;
        MULTISEL_DETAIL_UNROLL
        for (int cell = 0; cell < block_width * block_width; ++cell) {
            Pack& entry = sum[cell / block_width][cell % block_width];
            entry = fused(moves_[tile].change[cell / block_width][cell % block_width], splat(length_), entry);
        }
        return inverted(sum, splat(1));
    }

private:
    // These change the time, and so what a budget proves, but no proven answer. They were set on the cases of
    // bench/subsets.py.
    /// A subset's share grows by e to this power for each price that it gains.
    static constexpr double rate = 3;
    /// The share with which a subset that has died out comes back, once it is the best.
    static constexpr double revival = 0.02;
    /// How much of a step's surcharge stays in the price, and the least share of a step that is taken.
    static constexpr double price_share = 0.3;
    static constexpr double shortest = 0.05;

    struct Move {
        BySubset mix;
        BySubset worth;         ///< The score at the mix, less the price.
        BySubset next;          ///< The new shares, and then their changes.
        BySize by_size;         ///< The sums of the new shares.
        Square<Pack> sum;       ///< E + W,
        Square<Pack> response;  ///< its inverse P,
        Square<Pack> pull;      ///< Pvv'P,
        Square<Pack> change;    ///< and the change in W of a whole step.
    };

    static void propose(Move& move, const BlockSplit::Tile& tile, const SubsetInverses& inverses,
                        const Square<Pack>& outer, double price, double step) {
        for (int s = 0; s < block_subsets; ++s) move.mix[s] = load(tile.mix[s].data());
        move.sum = inverses.blend(move.mix, inverses.metric(step));
        move.response = inverted(move.sum, splat(1));
        move.pull = times(times(move.response, outer), move.response);
        move.worth = inverses.scores(move.pull);
        Pack best = splat(0);
        MULTISEL_DETAIL_UNROLL
        for (int s = 0; s < block_subsets; ++s) {
            move.worth[s] = move.worth[s] - splat(price * members(s));
            best = larger(best, move.worth[s]);
        }
        move.by_size = {};
        MULTISEL_DETAIL_UNROLL
        for (int s = 0; s < block_subsets; ++s) {
            // (1 + x / 8)^8 stands in for the exponential.
            Pack factor = larger(fused(move.worth[s] - best, splat(rate / 8 / price), splat(1)), splat(1e-2));
            MULTISEL_DETAIL_UNROLL
            for (int k = 0; k < 3; ++k) factor = factor * factor;
            move.next[s] = larger(move.mix[s], splat(revival) * factor * factor) * factor;
            move.by_size[members(s)] = move.by_size[members(s)] + move.next[s];
        }
    }

    /// Factors in proportion to tilt^size that bring the shares to a sum of one.
    EIGEN_ALWAYS_INLINE static BySize tilted(const BySize& by_size, double tilt) {
        BySize out;
        Pack total = splat(0);
        MULTISEL_DETAIL_UNROLL
        for (int k = 0; k <= block_width; ++k) {
            out[k] = k == 0 ? splat(1) : out[k - 1] * splat(tilt);
            total = fused(out[k], by_size[k], total);
        }
        const Pack inverse = splat(1) / total;
        MULTISEL_DETAIL_UNROLL
        for (int k = 0; k <= block_width; ++k) out[k] = out[k] * inverse;
        return out;
    }

    /// Up to two steps of Newton's method.
    double find_tilt(double r) const {
        double tilt = 1;
        for (int pass = 0; pass < 2; ++pass) {
            Pack count = splat(0);
            Pack variance = splat(0);
            for (const Move& move : moves_) {
                const BySize factors = tilted(move.by_size, tilt);
                Pack mean = splat(0);
                MULTISEL_DETAIL_UNROLL
                for (int k = 1; k <= block_width; ++k) {
                    mean = fused(factors[k] * move.by_size[k], splat(k), mean);
                    variance = fused(factors[k] * move.by_size[k], splat(k * k), variance);
                }
                count = count + mean;
                variance = variance - mean * mean;
            }
            const double turn = std::clamp((r - lane_sum(count)) / (lane_sum(variance) + 0.05), -1.0, 1.0);
            tilt *= (2 + turn) / (2 - turn);
            if (std::abs(turn) < 0.2) break;
        }
        return tilt;
    }

    std::vector<Move> moves_;
    double length_ = 0;
};

}  // namespace multisel::detail
