// Tails of Student's t and of Fisher's F distribution.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/criteria.hpp"

namespace multisel::detail {

/// log Gamma(a + b) - log Gamma(a). For a large `a` the two are nearly equal, so their series are subtracted by hand.
inline double log_rising(double a, double b) {
    if (a < 100) return log_factorial(a + b - 1) - log_factorial(a - 1);
    const auto series = [](double x) { return (1.0 / 12 - (1.0 / 360 - 1 / (1260 * x * x)) / (x * x)) / x; };
    return (a - 0.5) * std::log1p(b / a) + b * std::log(a + b) - b + series(a + b) - series(a);
}

/// The regularized incomplete beta function at x = 1 / (1 + odds), by its continued fraction (Abramowitz and Stegun
/// 26.5.8). Given the odds, neither x nor 1 - x is rounded, so a tail keeps its digits down to underflow. Eigen has
/// this function only among its unsupported modules, which not every copy of it carries.
inline double beta_tail(double a, double b, double odds) {
    if (std::isnan(odds) || !(a > 0 && b > 0)) return not_a_number;
    if (odds <= 0 || odds == infinity) return odds <= 0 ? 1 : 0;
    const double front = std::exp(log_rising(std::max(a, b), std::min(a, b)) - log_factorial(std::min(a, b) - 1) -
                                  a * std::log1p(odds) - b * std::log1p(1 / odds));
    // The fraction converges on the side of the mean that x is on.
    const bool mirrored = odds * (a + 1) < b + 1;
    if (mirrored) std::swap(a, b);
    const double x = 1 / (1 + (mirrored ? 1 / odds : odds));
    const auto clear_of_zero = [](double value) { return std::abs(value) < 1e-300 ? 1e-300 : value; };
    double above = 1;
    double below = 1 / clear_of_zero(1 - (a + b) * x / (a + 1));
    double fraction = below;
    for (int step = 1; step < 100000; ++step) {
        const auto m = static_cast<double>(step);
        for (const double term : {m * (b - m) * x / ((a + 2 * m - 1) * (a + 2 * m)),
                                  -(a + m) * (a + b + m) * x / ((a + 2 * m) * (a + 2 * m + 1))}) {
            below = 1 / clear_of_zero(1 + term * below);
            above = clear_of_zero(1 + term / above);
            fraction *= above * below;
        }
        if (std::abs(above * below - 1) < 4 * epsilon) break;
    }
    return mirrored ? 1 - front * fraction / a : front * fraction / a;
}

inline double f_tail(double f, double between, double within) {
    return beta_tail(within / 2, between / 2, f * between / within);
}

inline double two_sided_p(double t, double df) { return f_tail(t * t, 1, df); }

/// The |t| whose p-value is `p`, from below, to a share of 2^-halvings.
inline double critical_t(double p, double df, int halvings = 56) {
    if (!(df > 0)) return not_a_number;
    double low = 0;
    double high = 1;
    while (high < 1e150 && two_sided_p(high, df) > p) high *= 2;
    for (int halving = 0; halving < halvings; ++halving)
        (two_sided_p((low + high) / 2, df) > p ? low : high) = (low + high) / 2;
    return low;
}

/// A value a little under that.
inline double t_below(double p, double df) { return df > 0 ? critical_t(p, df, 30) * (1 - 1e-9) : 0.0; }

/// The half-width of an interval, in standard errors.
inline double interval_t(double level, double df) {
    require(level > 0 && level < 1, "level must be between 0 and 1; found ", level);
    return critical_t(1 - level, df);
}

}  // namespace multisel::detail
