// Pairs of columns that are nearly the same, found without comparing all the pairs.
#pragma once

#include <algorithm>
#include <cstdint>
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

/// Each column's signs along 64 fixed random directions. Two columns differ in a share of them that is their angle over
/// pi.
inline std::vector<std::uint64_t> sign_patterns(const SubsetSpace& space, const Indices& columns, Runtime& run) {
    constexpr Index bits = 64;
    // Directions at a time: all of them, unless their products would take much memory.
    const Index some = length(columns) > 200000 ? 16 : bits;
    Random random(0, {});
    Matrix directions(space.height(), bits);
    for (double& entry : directions.reshaped()) entry = random.uniform() - 0.5;
    std::vector<std::uint64_t> out(columns.size());
    for (Index first = 0; first < bits; first += some) {
        const Matrix along = space.products_with(columns, Columns(directions).slice(first, some), run);
        for (Index b = 0; b < some; ++b) {
            for (Index j = 0; j < length(out); ++j) out[j] = 2 * out[j] + (along(j, b) > 0 ? 1 : 0);
        }
    }
    return out;
}

inline std::size_t count_of_ones(std::uint64_t bits) {
    bits -= (bits >> 1U) & 0x5555555555555555U;
    bits = (bits & 0x3333333333333333U) + ((bits >> 2U) & 0x3333333333333333U);
    return (((bits + (bits >> 4U)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U) >> 56U;
}

/// Every column with the next, and with the closest of those that follow it in some order of their signs. That finds
/// nearly all the pairs with a correlation over 0.97, wherever they are, unless other columns are as close.
inline std::vector<ClosePair> close_pairs(const SubsetSpace& space, const Indices& columns,
                                          const std::vector<std::uint64_t>& patterns, Runtime& run) {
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
        std::sort(keys.begin(), keys.end());
        for (Index k = 0; k < count; ++k) {
            std::size_t fewest = most_different + 1;
            Index closest = -1;
            for (Index other = k + 1; other < std::min(count, k + 1 + window); ++other) {
                const std::size_t different = count_of_ones(keys[k].first ^ keys[other].first);
                closest = different < fewest ? keys[other].second : closest;
                fewest = std::min(fewest, different);
            }
            if (closest >= 0) found[order].emplace_back(std::minmax(keys[k].second, closest));
        }
    });
    std::vector<std::pair<Index, Index>> all;
    for (Index j = 1; j < count; ++j) all.emplace_back(j - 1, j);
    for (const auto& some : found) all.insert(all.end(), some.begin(), some.end());
    std::sort(all.begin(), all.end());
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
    return out;
}

}  // namespace multisel::detail
