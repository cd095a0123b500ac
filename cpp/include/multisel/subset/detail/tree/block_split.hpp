// A block-diagonal D with G - D positive semidefinite, as a node hands it down the tree.
#pragma once

#include <array>
#include <utility>
#include <vector>

#include "multisel/subset/detail/tree/square.hpp"

namespace multisel::detail {

/// A subset of a block is a bit mask over its places.
inline constexpr int block_subsets = 16;

constexpr int only(int place) { return static_cast<int>(1U << static_cast<unsigned>(place)); }
constexpr bool holds(int subset, int place) {
    return (static_cast<unsigned>(subset) & static_cast<unsigned>(only(place))) != 0;
}
constexpr int members(int subset) { return subset % 2 + subset / 2 % 2 + subset / 4 % 2 + subset / 8; }

/// Blocks lie side by side in the lanes of a register, and those of one register make a tile. A column's slot is its
/// row in a vector that holds, tile after tile, a register for each place in a block.
struct BlockSplit {
    using Lanes = std::array<double, lanes>;
    static constexpr Index tile_slots = block_width * lanes;

    struct Tile {
        Square<Lanes> d;                       ///< An empty place has a row of the identity.
        std::array<Lanes, block_subsets> mix;  ///< The relaxation's last shares of the subsets: its warm start.
    };

    std::vector<Tile> tiles;  ///< Empty if the node has no such split.
    double curvature = 0;     ///< The largest eigenvalue of G - D, in the metric of D.
    double price = 0;         ///< What the relaxation last charged for a column.

    bool active() const { return !tiles.empty(); }

    static Index slot(Index block, Index place) { return block / lanes * tile_slots + place * lanes + block % lanes; }
    static int place(Index slot) { return static_cast<int>(slot % tile_slots / lanes); }

    /// The share of the subsets that hold a column.
    double share(Index slot) const {
        double sum = 0;
        for (int s = 0; s < block_subsets; ++s)
            sum += holds(s, place(slot)) ? tiles[slot / tile_slots].mix[s][slot % lanes] : 0.0;
        return sum;
    }

    /// Takes a column out. If it is `fixed` then G becomes its Schur complement, which is no less than D's.
    void remove(Index slot, bool fixed) {
        if (!active()) return;
        Tile& tile = tiles[slot / tile_slots];
        const int k = place(slot);
        const auto d = [&](int i, int j) -> double& { return tile.d[i][j][slot % lanes]; };
        for (int i = 0; i < block_width && fixed; ++i) {
            for (int j = 0; j < block_width; ++j) {
                if (i != k && j != k) d(i, j) -= d(i, k) * d(j, k) / d(k, k);
            }
        }
        for (int i = 0; i < block_width; ++i) d(i, k) = d(k, i) = i == k ? 1 : 0;
        for (int s = 0; s < block_subsets; ++s) {
            if (holds(s, k)) tile.mix[s - only(k)][slot % lanes] += std::exchange(tile.mix[s][slot % lanes], 0.0);
        }
    }
};

}  // namespace multisel::detail
