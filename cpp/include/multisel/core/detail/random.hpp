// Random numbers that are the same on every platform, which the standard distributions are not.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <utility>

#include "multisel/core/types.hpp"

namespace multisel::detail {

/// SplitMix64 (Steele, Lea and Flood 2014).
class Random {
public:
    /// Each list of `stream` numbers gives a sequence of its own, so parallel pieces need not share one.
    Random(std::uint64_t seed, std::initializer_list<Index> stream) : state_(mix(seed + increment)) {
        for (const Index part : stream) state_ = mix(state_ + increment + static_cast<std::uint64_t>(part));
    }

    static std::uint64_t mix(std::uint64_t z) {
        z = (z ^ (z >> 30U)) * 0xbf58476d1ce4e5b9U;
        z = (z ^ (z >> 27U)) * 0x94d049bb133111ebU;
        return z ^ (z >> 31U);
    }

    /// From 0 to count - 1.
    Index below(Index count) {
        return static_cast<Index>(mix(state_ += increment) % static_cast<std::uint64_t>(count));
    }

    /// Between 0 and 1, and neither of them.
    double uniform() { return (static_cast<double>(mix(state_ += increment) >> 12U) + 0.5) * 0x1p-52; }

    /// Standard normal (Box and Muller 1958).
    double normal() {
        constexpr double full_turn = 6.283185307179586;
        const double radius = std::sqrt(-2 * std::log(uniform()));
        return radius * std::cos(full_turn * uniform());
    }

    /// Chi-square, of any positive degrees of freedom (Marsaglia and Tsang 2000).
    double chi_square(double df) {
        const double shape = df / 2 + (df < 2 ? 1 : 0) - 1.0 / 3;
        const double shrunk = df < 2 ? std::pow(uniform(), 2 / df) : 1.0;
        for (;;) {
            const double z = normal();
            const double cube = std::pow(1 + z / std::sqrt(9 * shape), 3);
            if (cube > 0 && std::log(uniform()) < z * z / 2 + shape * (1 - cube + std::log(cube)))
                return 2 * shape * cube * shrunk;
        }
    }

    /// The successes among a whole number of trials. For very many, it is the normal approximation.
    double binomial(double trials, double chance) {
        constexpr double most_counted = 1000;
        if (trials > most_counted)
            return std::clamp(std::round(trials * chance + std::sqrt(trials * chance * (1 - chance)) * normal()), 0.0,
                              trials);
        double successes = 0;
        for (Index k = 0; k < static_cast<Index>(trials); ++k) successes += uniform() < chance ? 1 : 0;
        return successes;
    }

    void shuffle(Indices& items) {
        for (Index i = length(items); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
    }

private:
    static constexpr std::uint64_t increment = 0x9e3779b97f4a7c15U;
    std::uint64_t state_;
};

}  // namespace multisel::detail
