// Pairs of columns that are nearly the same, found without comparing all the pairs.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

#include "multisel/core/detail/random.hpp"
#include "multisel/posterior/detail/model/space.hpp"

namespace multisel::detail {

struct ClosePair {
    Index first;
    Index second;
    double product;  ///< Of the two columns.
};

/// What one pass over many columns keeps of them.
struct Sketch {
    /// Each column's signs along 64 fixed random directions. Two columns differ in a share of them that is their angle
    /// over pi.
    std::vector<std::uint64_t> patterns;
    std::vector<ClosePair> neighbours;  ///< Every column with the next.

    /// A long column is first folded: its entries get random signs, and are summed into a few hundred. That keeps the
    /// angles, and takes one multiplication for each entry in place of 64.
    Sketch(const SubsetSpace& space, const Indices& columns, Runtime& run)
        : patterns(columns.size()), neighbours(std::max<Index>(length(columns) - 1, 0)) {
        constexpr Index bits = 64;
        const Index height = space.height();
        // With the next column, a narrow X reads them in one run. From rows, a longer run takes fewer jumps.
        const bool by_rows = space.problem.x.narrow && space.problem.x.narrow->by_rows();
        const Index piece = by_rows && height < 20000 ? 127 : 15;
        Random random(0, {});
        Matrix directions(std::min(height, band_rows), bits);
        for (double& entry : directions.reshaped()) entry = random.uniform() - 0.5;
        Vector signs(height);
        for (double& entry : signs) entry = random.uniform() < 0.5 ? -1 : 1;
        run.parallel_for(ceil_div(length(columns), piece), product(columns.size(), height), [&](Index at) {
            const Index first = at * piece;
            const Indices own(columns.begin() + first, columns.begin() + std::min(length(columns), first + piece + 1));
            const ChosenColumns x = space.x(own);
            Matrix folded = Matrix::Zero(directions.rows(), std::min(piece, length(own)));
            for (Index k = 0; k < folded.cols(); ++k) {
                if (k + 1 < length(own))
                    neighbours[first + k] = {first + k, first + k + 1, dot(x[k], x[k + 1], height)};
                fold(x[k], signs, &folded(0, k));
            }
            const Matrix along = cross(directions, folded, run);
            for (Index k = 0; k < along.cols(); ++k) {
                for (Index b = 0; b < bits; ++b)
                    patterns[first + k] = 2 * patterns[first + k] + (along(b, k) > 0 ? 1 : 0);
            }
        });
    }

private:
    static void fold(const double* column, const Vector& signs, double* out) {
        const double* factors = signs.data();
        for (Index top = 0, height = signs.size(); top < height; top += band_rows) {
            for (Index i = 0, rows = std::min(band_rows, height - top); i < rows; i += lanes)
                store(out + i, fused(load(column + top + i), load(factors + top + i), load(out + i)));
        }
    }
};

inline std::size_t count_of_ones(std::uint64_t bits) {
    bits -= (bits >> 1U) & 0x5555555555555555U;
    bits = (bits & 0x3333333333333333U) + ((bits >> 2U) & 0x3333333333333333U);
    return (((bits + (bits >> 4U)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U) >> 56U;
}

/// The keys' first bit is zero, and the next are about uniform. So dealing them by those leaves little to compare.
inline void sort_by_keys(std::vector<std::pair<std::uint64_t, Index>>& keys) {
    constexpr unsigned bits = 14;
    Indices ends((1U << bits) + 1);
    for (const auto& each : keys) ++ends[(each.first >> (63 - bits)) + 1];
    std::partial_sum(ends.begin(), ends.end(), ends.begin());
    std::vector<std::pair<std::uint64_t, Index>> dealt(keys.size());
    for (const auto& each : keys) dealt[ends[each.first >> (63 - bits)]++] = each;
    for (Index k = 0, begin = 0; k < length(ends); begin = ends[k++])
        std::sort(dealt.begin() + begin, dealt.begin() + ends[k]);
    keys = std::move(dealt);
}

/// Every column with the next, and with the closest of those that follow it in some order of their signs. That finds
/// nearly all the pairs with a correlation over 0.97, wherever they are, unless other columns are as close.
inline std::vector<ClosePair> close_pairs(const SubsetSpace& space, const Indices& columns, const Sketch& sketch,
                                          Runtime& run) {
    const std::vector<std::uint64_t>& patterns = sketch.patterns;
    const Index count = length(columns);
    constexpr unsigned orders = 16;
    constexpr Index window = 24;
    /// Of the 64 signs: a correlation of about 0.85.
    constexpr std::size_t most_different = 11;
    std::vector<std::vector<std::pair<Index, Index>>> found(orders);
    run.parallel_for(orders, product(orders, count, 200), [&](Index order) {
        const auto turn = static_cast<unsigned>(order) * 64 / orders;
        std::vector<std::pair<std::uint64_t, Index>> keys(count);
        for (Index j = 0; j < count; ++j) {
            const std::uint64_t key = turn == 0 ? patterns[j] : (patterns[j] << turn) | (patterns[j] >> (64 - turn));
            // A column and its negative get the same key.
            keys[j] = {std::min(key, ~key), j};
        }
        sort_by_keys(keys);
        for (Index k = 0; k < count; ++k) {
            std::size_t fewest = most_different + 1;
            Index closest = -1;
            for (Index other = k + 1; other < std::min(count, k + 1 + window); ++other) {
                const std::size_t different = count_of_ones(keys[k].first ^ keys[other].first);
                closest = different < fewest ? keys[other].second : closest;
                fewest = std::min(fewest, different);
            }
            if (closest >= 0 && std::abs(closest - keys[k].second) > 1)
                found[order].emplace_back(std::minmax(keys[k].second, closest));
        }
    });
    std::vector<std::pair<Index, Index>> all;
    for (const auto& some : found) all.insert(all.end(), some.begin(), some.end());
    sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    std::vector<ClosePair> out(all.size());
    constexpr Index piece = 64;
    run.parallel_for(ceil_div(length(all), piece), product(all.size(), space.height()), [&](Index at) {
        const Index end = std::min(length(all), (at + 1) * piece);
        Indices used;
        for (Index k = at * piece; k < end; ++k)
            used.insert(used.end(), {columns[all[k].first], columns[all[k].second]});
        used = checked_columns("columns", std::move(used), space.problem.p());
        const ChosenColumns x = space.x(used);
        const auto column = [&](Index place) {
            return x[std::lower_bound(used.begin(), used.end(), columns[place]) - used.begin()];
        };
        for (Index k = at * piece; k < end; ++k)
            out[k] = {all[k].first, all[k].second, dot(column(all[k].first), column(all[k].second), space.height())};
    });
    out.insert(out.end(), sketch.neighbours.begin(), sketch.neighbours.end());
    return out;
}

}  // namespace multisel::detail
