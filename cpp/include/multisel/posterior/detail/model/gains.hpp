// What every listed feature would add to a subset's log likelihood. These loops are most of the sampler's time.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "multisel/posterior/detail/model/candidates.hpp"
#include "multisel/posterior/detail/model/elementary.hpp"
#include "multisel/posterior/detail/model/ridge_fit.hpp"

namespace multisel::detail {

/// For each column of a subset, its entries with all the listed features.
using ListedProducts = std::vector<const double*>;

/// What a subset leaves of each listed feature's diagonal entry, in G or in H. ScaledTargets::gain turns the two into
/// the feature's gain, at any scale. A move costs O(pk), however many targets there are.
struct Remainders {
    Vector left;

    /// `root` is an upper triangle A, with A A' the inverse of the subset's own matrix.
    void form(const Vector& diagonal, const ListedProducts& columns, const Matrix& root) {
        left = diagonal;
        const Index count = left.size();
        for (Index top = 0; top < count; top += 2 * lanes) {
            // A last single register is done twice, into a sum that is dropped.
            const Index second = top + lanes < count ? top + lanes : top;
            const std::array<Pack, 2> inside = squared_products(columns, root, top, second);
            store(&left[top], load(&left[top]) - inside[0]);
            if (second != top) store(&left[second], load(&left[second]) - inside[1]);
        }
    }

    /// Becomes `before` after a move. `columns` are those of the larger of the two subsets.
    void follow(const Remainders& before, const ListedProducts& columns, const Vector& direction, double sign) {
        const Index count = before.left.size();
        left.resize(count);
        const double* from = before.left.data();
        Index top = 0;
        for (; top + tall * lanes <= count; top += tall * lanes) follow_rows<tall>(from, columns, direction, sign, top);
        for (; top < count; top += lanes) follow_rows<1>(from, columns, direction, sign, top);
    }

private:
    /// Registers of features at a time.
    static constexpr int tall = 8;
    /// Columns of the root at a time.
    static constexpr int wide = 4;

    /// For two registers of features: the sum of squares of their products with the columns of an upper triangle.
    static std::array<Pack, 2> squared_products(const ListedProducts& columns, const Matrix& triangle, Index top,
                                                Index second) {
        std::array<Pack, 2> out{splat(0), splat(0)};
        for (Index first = 0, end = length(columns); first < end; first += wide) {
            with_width<wide>(end - first, [&](auto width) {
                constexpr std::size_t count = decltype(width)::value;
                std::array<Pack, 2 * count> sums;
                sums.fill(splat(0));
                const double* factors = &triangle.coeffRef(0, first);
                for (Index i = 0, rows = first + width, stride = triangle.rows(); i < rows; ++i) {
                    const Pack upper = load(columns[i] + top);
                    const Pack lower = load(columns[i] + second);
                    MULTISEL_DETAIL_UNROLL
                    for (int j = 0; j < decltype(width)::value; ++j) {
                        sums[2 * j] = fused(upper, splat(factors[i + j * stride]), sums[2 * j]);
                        sums[2 * j + 1] = fused(lower, splat(factors[i + j * stride]), sums[2 * j + 1]);
                    }
                }
                MULTISEL_DETAIL_UNROLL
                for (std::size_t j = 0; j < sums.size(); ++j) out[j % 2] = fused(sums[j], sums[j], out[j % 2]);
            });
        }
        return out;
    }

    template <int Height>
    EIGEN_ALWAYS_INLINE void follow_rows(const double* before, const ListedProducts& columns, const Vector& direction,
                                         double sign, Index top) {
        std::array<Pack, Height> along;
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) along[i] = splat(0);
        for (Index k = 0; k < direction.size(); ++k) {
            const Pack factor = splat(direction[k]);
            const double* column = columns[k] + top;
            MULTISEL_DETAIL_UNROLL
            for (int i = 0; i < Height; ++i) along[i] = fused(load(column + i * lanes), factor, along[i]);
        }
        double* to = &left[top];
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i)
            store(to + i * lanes, fused(splat(sign) * along[i], along[i], load(before + top + i * lanes)));
    }
};

/// A subset's fit, and what every listed feature would add to it.
struct Subset {
    RidgeFit fit;
    ForBoth<Remainders> remainders;

    /// Writes each feature's `log_prior` plus `heat` times its gain, which counts up to `cap`. Returns the largest.
    double log_weights(const ScaledTargets& targets, double scale, double heat, double cap, const Vector& log_prior,
                       Vector& out) const {
        out.resize(log_prior.size());
        const Pack by_length = splat(heat * (targets.power - targets.count) / 2);
        const Pack by_fit = splat(-heat * targets.power / 2);
        const Pack unit = splat(1 / scale);
        const Pack one = splat(1);
        Pack largest = splat(log_of_zero);
        // Through pointers, since a store to `out` might otherwise change the vectors' own.
        const double* lengths = remainders[0].left.data();
        const double* fits = remainders[1].left.data();
        const double* priors = log_prior.data();
        double* to = out.data();
        for (Index j = 0, count = out.size(); j < count; j += lanes) {
            // Rounding must not take either under its least value.
            const Pack length = logarithm(larger(fused(load(lengths + j), unit, one), one));
            const Pack unexplained = logarithm(larger(fused(load(fits + j), unit, one), one));
            const Pack value = smaller(fused(by_length, length, by_fit * unexplained), splat(cap)) + load(priors + j);
            store(to + j, value);
            largest = larger(largest, value);
        }
        return lane_max(largest);
    }
};

/// Turns log weights into weights relative to `top`, and returns their sum.
inline double exponentiate(const Vector& logs, double top, Vector& out) {
    // Smaller weights than e^-36 of the largest are lost in the sum.
    constexpr double negligible = -36;
    out.resize(logs.size());
    Pack sum = splat(0);
    const double* from = logs.data();
    double* to = out.data();
    for (Index j = 0, count = out.size(); j < count; j += lanes) {
        const Pack relative = load(from + j) - splat(top);
        const Pack weight = where_less(splat(negligible), relative, exponential(larger(relative, splat(negligible))));
        store(to + j, weight);
        sum = sum + weight;
    }
    return lane_sum(sum);
}

}  // namespace multisel::detail
