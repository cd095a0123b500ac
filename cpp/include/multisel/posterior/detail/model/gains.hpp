// What every listed feature would add to a subset's log likelihood. These loops are most of the sampler's time.
#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "multisel/posterior/detail/model/elementary.hpp"
#include "multisel/posterior/detail/model/group_blocks.hpp"

namespace multisel::detail {

/// A subset's entries with all the listed features. Those in H are those in G, less a combination of the *corrections*.
struct ListedProducts {
    std::vector<const double*> columns;  ///< First the corrections, and then each of the subset's in G.
    Index corrections = 0;
};

/// What a subset leaves of each listed feature's diagonal entry, in G and in H. ScaledTargets::gain turns the two into
/// the feature's gain, at any scale. A move costs O(pk), however many targets there are.
struct Remainders {
    ForBoth<Vector> left;

    /// `root` ends in an upper triangle A, with A A' the inverse of the subset's own matrix. For H, the corrections'
    /// factors are above that. A single column may hold any combination.
    void form(int which, const Vector& diagonal, const ListedProducts& products, const Matrix& root) {
        Vector& own = left[which];
        own.resize(diagonal.size());
        const double* const* columns = products.columns.data() + (which == 0 ? products.corrections : 0);
        Index top = 0;
        const Index count = own.size();
        for (; top + tall * lanes <= count; top += tall * lanes)
            form_rows<tall>(columns, root, top, diagonal.data(), own.data());
        for (; top < count; top += lanes) form_rows<1>(columns, root, top, diagonal.data(), own.data());
    }

    /// Becomes `before` after a move. `products` are those of the larger of the two subsets, and `factors` are the
    /// corrections'.
    void follow(const Remainders& before, const ListedProducts& products, const RankOneMove& move,
                const Vector& factors) {
        const Index count = before.left[0].size();
        for (Vector& each : left) each.resize(count);
        Index top = 0;
        for (; top + tall * lanes <= count; top += tall * lanes)
            follow_rows<tall>(before, products, move, factors, top);
        for (; top < count; top += lanes) follow_rows<1>(before, products, move, factors, top);
    }

private:
    /// Registers of features at a time. Each has two sums.
    static constexpr int tall = 4;
    /// Columns of the root at a time.
    static constexpr int wide = 2;

    /// Takes from some features' diagonal entries the squares of their products with the columns of a root.
    template <int Height>
    EIGEN_ALWAYS_INLINE static void form_rows(const double* const* columns, const Matrix& root, Index top,
                                              const double* diagonal, double* out) {
        std::array<Pack, Height> squares;
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) squares[i] = splat(0);
        for (Index first = 0, end = root.cols(); first < end; first += wide) {
            with_width<wide>(end - first, [&](auto width) {
                std::array<Pack, Height* decltype(width)::value> sums;
                MULTISEL_DETAIL_UNROLL
                for (std::size_t j = 0; j < sums.size(); ++j) sums[j] = splat(0);
                const double* factors = &root.coeffRef(0, first);
                for (Index k = 0, stride = root.rows(), rows = stride - end + first + width; k < rows; ++k) {
                    MULTISEL_DETAIL_UNROLL
                    for (int i = 0; i < Height; ++i) {
                        const Pack entry = load(columns[k] + top + i * lanes);
                        MULTISEL_DETAIL_UNROLL
                        for (int j = 0; j < decltype(width)::value; ++j)
                            sums[i + j * Height] = fused(entry, splat(factors[k + j * stride]), sums[i + j * Height]);
                    }
                }
                MULTISEL_DETAIL_UNROLL
                for (std::size_t j = 0; j < sums.size(); ++j)
                    squares[j % Height] = fused(sums[j], sums[j], squares[j % Height]);
            });
        }
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) store(out + top + i * lanes, load(diagonal + top + i * lanes) - squares[i]);
    }

    template <int Height>
    EIGEN_ALWAYS_INLINE void follow_rows(const Remainders& before, const ListedProducts& products,
                                         const RankOneMove& move, const Vector& factors, Index top) {
        std::array<Pack, Height> in_g;
        std::array<Pack, Height> in_h;
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) in_g[i] = in_h[i] = splat(0);
        for (Index k = 0; k < products.corrections; ++k) {
            MULTISEL_DETAIL_UNROLL
            for (int i = 0; i < Height; ++i)
                in_h[i] = fused(load(products.columns[k] + top + i * lanes), splat(factors[k]), in_h[i]);
        }
        for (Index k = 0; k < length(move.direction[0]); ++k) {
            const double* column = products.columns[products.corrections + k] + top;
            MULTISEL_DETAIL_UNROLL
            for (int i = 0; i < Height; ++i) {
                const Pack entry = load(column + i * lanes);
                in_g[i] = fused(entry, splat(move.direction[0][k]), in_g[i]);
                in_h[i] = fused(entry, splat(move.direction[1][k]), in_h[i]);
            }
        }
        const Pack sign = splat(move.sign);
        const ForBoth<const double*> from{before.left[0].data() + top, before.left[1].data() + top};
        const ForBoth<double*> to{&left[0][top], &left[1][top]};
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) {
            store(to[0] + i * lanes, fused(sign * in_g[i], in_g[i], load(from[0] + i * lanes)));
            store(to[1] + i * lanes, fused(sign * in_h[i], in_h[i], load(from[1] + i * lanes)));
        }
    }
};

/// A subset's fit, and what every listed feature would add to it.
struct Subset {
    RidgeFit fit;
    Remainders remainders;
    GroupBlocks blocks;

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
        const double* lengths = remainders.left[0].data();
        const double* fits = remainders.left[1].data();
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

/// Weights under e^-36 of the largest are lost in the sum.
inline constexpr double negligible = -36;

/// Turns log weights into weights relative to `top`, and returns their sum.
inline double exponentiate(const Vector& logs, double top, Vector& out) {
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
