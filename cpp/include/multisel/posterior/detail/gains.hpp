// What every listed feature would add to a subset's log likelihood. These loops are most of the sampler's time.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "multisel/posterior/detail/candidates.hpp"
#include "multisel/posterior/detail/elementary.hpp"
#include "multisel/posterior/detail/ridge_fit.hpp"

namespace multisel::detail {

/// Two numbers for each feature, given a subset. With them, adding the feature changes the log likelihood by
/// -(q / 2) log(left / lambda) - ((n + nu) / 2) log(1 - explained / left).
///
/// The correlations themselves, p by q, are never held: a move's effect on `explained` needs them along one direction
/// only, and that is a combination of columns that no chain changes. So a move costs O(p (k + q)), and writes 2p
/// numbers.
struct Gains {
    Vector left;       ///< The squared length outside the subset, the ridge's row included.
    Vector explained;  ///< c' E^-1 c, for the feature's correlations c with the residuals.

    /// Forms both afresh. `columns` are the features' cross-products with the subset's columns and then with the
    /// targets, and `whitening` is from RidgeFit::invert.
    void form(const Candidates& candidates, const std::vector<const double*>& columns, Index size,
              const Matrix& whitening, double lambda) {
        const Index count = candidates.squares.size();
        left = candidates.squares.array() + lambda;
        explained.setZero(count);
        for (Index top = 0; top < count; top += 2 * lanes) {
            // A last single register is done twice, into a sum that is dropped.
            const Index second = top + lanes < count ? top + lanes : top;
            const std::array<Pack, 2> inside = squared_products(columns, whitening, 0, size, top, second);
            const std::array<Pack, 2> along = squared_products(columns, whitening, size, length(columns), top, second);
            store(&left[top], load(&left[top]) - inside[0]);
            store(&explained[top], along[0]);
            if (second == top) break;
            store(&left[second], load(&left[second]) - inside[1]);
            store(&explained[second], along[1]);
        }
    }

    /// Becomes `before` after a move. `columns` are as in `form`, for the larger of the two subsets.
    void follow(const Gains& before, const std::vector<const double*>& columns, const RankOneMove& move) {
        const Index count = before.left.size();
        left.resize(count);
        explained.resize(count);
        Index top = 0;
        for (; top + tall * lanes <= count; top += tall * lanes) follow_rows<tall>(before, columns, move, top);
        for (; top < count; top += lanes) follow_rows<1>(before, columns, move, top);
    }

    /// Writes each feature's `log_prior` plus `heat` times its gain, and returns the largest.
    double log_weights(const ScaledTargets& targets, double lambda, double heat, const Vector& log_prior,
                       Vector& out) const {
        // Rounding, and the features that are in the subset already, must not reach the logarithms as zero or less.
        constexpr double least_share = 1e-15;
        out.resize(left.size());
        const Pack by_length = splat(heat * (targets.power - targets.count) / 2);
        const Pack by_fit = splat(-heat * targets.power / 2);
        const Pack unit = splat(1 / lambda);
        Pack largest = splat(log_of_zero);
        // Through pointers, since a store to `out` might otherwise change the vectors' own.
        const double* lengths = left.data();
        const double* fits = explained.data();
        const double* priors = log_prior.data();
        double* to = out.data();
        for (Index j = 0, count = out.size(); j < count; j += lanes) {
            const Pack length = larger(load(lengths + j) * unit, splat(1));
            const Pack unexplained = larger(length - load(fits + j) * unit, splat(least_share) * length);
            const Pack value =
                fused(by_length, logarithm(length), fused(by_fit, logarithm(unexplained), load(priors + j)));
            store(to + j, value);
            largest = larger(largest, value);
        }
        return lane_max(largest);
    }

private:
    /// Registers of features at a time. Each has two sums.
    static constexpr int tall = 4;
    /// Columns of the whitening at a time.
    static constexpr int wide = 4;

    /// For two registers of features: the sum of squares of their products with the columns `begin` to `end` of an
    /// upper triangle.
    static std::array<Pack, 2> squared_products(const std::vector<const double*>& columns, const Matrix& triangle,
                                                Index begin, Index end, Index top, Index second) {
        std::array<Pack, 2> out{splat(0), splat(0)};
        for (Index first = begin; first < end; first += wide) {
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
    EIGEN_ALWAYS_INLINE void follow_rows(const Gains& before, const std::vector<const double*>& columns,
                                         const RankOneMove& move, Index top) {
        std::array<Pack, Height> u;
        std::array<Pack, Height> t;
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) u[i] = t[i] = splat(0);
        const Index size = move.direction.size();
        for (Index k = 0; k < size; ++k) {
            const Pack direction = splat(move.direction[k]);
            const Pack fitted = splat(move.fitted[k]);
            MULTISEL_DETAIL_UNROLL
            for (int i = 0; i < Height; ++i) {
                const Pack g = load(columns[k] + top + i * lanes);
                u[i] = fused(g, direction, u[i]);
                t[i] = fused(g, fitted, t[i]);
            }
        }
        for (Index k = 0; k < move.targets.size(); ++k) {
            MULTISEL_DETAIL_UNROLL
            for (int i = 0; i < Height; ++i)
                t[i] = fused(load(columns[size + k] + top + i * lanes), splat(move.targets[k]), t[i]);
        }
        // The correlations become c + sign u w, and E becomes E + sign w w'. With a = w' E^-1 w, their form changes by
        // (a u^2 + 2 sign u t - sign t^2) / (1 + sign a).
        const Pack sign = splat(move.sign);
        const Pack scale = splat(1 / (1 + move.sign * move.share));
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) {
            const Index j = top + i * lanes;
            const Pack change = fused(splat(move.share) * u[i], u[i], sign * t[i] * (u[i] + u[i] - t[i]));
            store(&left[j], fused(sign * u[i], u[i], load(&before.left.coeffRef(j))));
            store(&explained[j], fused(change, scale, load(&before.explained.coeffRef(j))));
        }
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
