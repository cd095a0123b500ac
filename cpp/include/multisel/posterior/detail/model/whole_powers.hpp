// The features' likelihoods without a logarithm or an exponential, where their exponents are whole numbers or halves.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "multisel/posterior/detail/model/gains.hpp"

namespace multisel::detail {

/// Let L and U be the scale plus a feature's remainder in G and in H. The feature multiplies the likelihood by the root
/// of (L / U)^(n + nu - q) (scale / U)^q. Repeated squaring gives that in half the time of `Subset::log_weights` and
/// `exponentiate`, and keeps more digits.
class WholePowers {
public:
    /// Fractional weights of the rows, and tempering, give exponents that are not whole. With more than `most_targets`,
    /// the result could underflow. `weigh_rows` needs an exponent of at least 2.
    static bool apply_to(const ScaledTargets& targets, double heat) {
        constexpr double most_targets = 32;
        constexpr double most_power = 1e9;
        return heat == 1 && targets.count <= most_targets && targets.power <= most_power &&
               targets.power == std::floor(targets.power) && targets.power >= targets.count + 2;
    }

    /// Gains count up to `cap`. A feature whose gain is under `floor` may get no weight.
    WholePowers(const ScaledTargets& targets, double scale, double cap, double floor)
        : of_ratio_(static_cast<std::uint64_t>(targets.power - targets.count)),
          of_share_(static_cast<std::uint64_t>(targets.count)),
          scale_(scale),
          most_(cap < infinity ? std::exp(cap) : cap),
          least_ratio_(floor > 0 ? std::exp(2 * floor / as_double(of_ratio_)) : 0.0) {
        while (2 * top_bit_ <= (of_ratio_ | of_share_)) top_bit_ *= 2;
    }

    /// Writes each feature's `prior` times its likelihood, and returns their sum. It overflows if a gain is over
    /// about 700.
    double weigh(const Remainders& remainders, const Vector& prior, Vector& out) const {
        out.resize(prior.size());
        const Arrays arrays{remainders.left[0].data(), remainders.left[1].data(), prior.data(), out.data()};
        Pack sum = splat(0);
        Index top = 0;
        const Index count = out.size();
        for (; top + tall * lanes <= count; top += tall * lanes) {
            if (least_ratio_ == 0 || !clears(arrays, top)) sum = sum + weigh_rows<tall>(arrays, top);
        }
        for (; top < count; top += lanes) sum = sum + weigh_rows<1>(arrays, top);
        return lane_sum(sum);
    }

private:
    /// Registers of features at a time.
    static constexpr int tall = 4;

    /// Through pointers, for the same reason as in `Subset::log_weights`.
    struct Arrays {
        const double* lengths;
        const double* fits;
        const double* priors;
        double* out;
    };

    /// Gives some features no weight, if all are under the floor.
    EIGEN_ALWAYS_INLINE bool clears(const Arrays& arrays, Index top) const {
        Pack excess = splat(-infinity);
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < tall; ++i) {
            const Index j = top + i * lanes;
            excess = larger(excess, load(arrays.lengths + j) - splat(least_ratio_) * load(arrays.fits + j));
        }
        if (!(lane_max(excess) < (least_ratio_ - 1) * scale_)) return false;
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < tall; ++i) store(arrays.out + top + i * lanes, splat(0));
        return true;
    }

    template <int Height>
    EIGEN_ALWAYS_INLINE Pack weigh_rows(const Arrays& arrays, Index top) const {
        const Pack scale = splat(scale_);
        std::array<Pack, Height> ratios;
        std::array<Pack, Height> shares;
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) {
            // Rounding must not take either under its least value.
            const Pack inverse = splat(1) / larger(load(arrays.fits + top + i * lanes) + scale, scale);
            ratios[i] = larger(load(arrays.lengths + top + i * lanes) + scale, scale) * inverse;
            shares[i] = scale * inverse;
        }
        const auto multiply = [&](std::array<Pack, Height>& products, std::uint64_t bit) {
            if ((of_ratio_ & bit) != 0) {
                MULTISEL_DETAIL_UNROLL
                for (int i = 0; i < Height; ++i) products[i] = products[i] * ratios[i];
            }
            if ((of_share_ & bit) != 0) {
                MULTISEL_DETAIL_UNROLL
                for (int i = 0; i < Height; ++i) products[i] = products[i] * shares[i];
            }
        };
        // Only the exponents' lowest bits need the root.
        std::array<Pack, Height> halves;
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) halves[i] = splat(1);
        std::array<Pack, Height> powers = halves;
        multiply(halves, 1);
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) halves[i] = root(halves[i]);
        multiply(powers, top_bit_);
        for (std::uint64_t bit = top_bit_ / 2; bit > 1; bit /= 2) {
            MULTISEL_DETAIL_UNROLL
            for (int i = 0; i < Height; ++i) powers[i] = powers[i] * powers[i];
            multiply(powers, bit);
        }
        Pack sum = splat(0);
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) {
            const Pack weight = smaller(powers[i] * halves[i], splat(most_)) * load(arrays.priors + top + i * lanes);
            store(arrays.out + top + i * lanes, weight);
            sum = sum + weight;
        }
        return sum;
    }

    std::uint64_t of_ratio_;     ///< The exponent of L / U under the root,
    std::uint64_t of_share_;     ///< and that of scale / U.
    std::uint64_t top_bit_ = 1;  ///< The highest bit that either has.
    double scale_;
    double most_;
    double least_ratio_;  ///< The L / U under which a gain is under the floor, or zero.
};

}  // namespace multisel::detail
