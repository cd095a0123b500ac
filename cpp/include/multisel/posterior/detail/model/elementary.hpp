// A logarithm and an exponential for the sampler's weights. They need no special cases and only ten digits, and so
// take a third of the time of Eigen's.
#pragma once

#include "multisel/core/detail/linalg/simd.hpp"

namespace multisel::detail {

/// Of a positive number, to within 2e-12. With the fraction f and s = (f - c) / (f + c), log(f / c) = 2 atanh(s).
EIGEN_ALWAYS_INLINE Pack logarithm(Pack x) {
    constexpr double centre = 0.70710678118654752;
    constexpr double log_of_two = 0.69314718055994531;
    Pack power = splat(0);
    const Pack f = fraction(x, power);
    const Pack s = (f - splat(centre)) / (f + splat(centre));
    const Pack w = s * s;
    // Chebyshev's fit to 2 atanh(s) / s, which takes a term less than Taylor's series.
    const Pack high = fused(fused(w, splat(0.236177376888504), splat(0.28534973301708)), w, splat(0.400003860394529));
    const Pack series = fused(high, w * w, fused(w, splat(0.666666652398093), splat(2.00000000000843)));
    return fused(s, series, fused(power, splat(log_of_two), splat(-log_of_two / 2)));
}

/// Of a number from -36 to 0: the 64th power of Taylor's series at a 64th of it. It has ten digits down to -5, and four
/// at the end, where a weight no longer counts.
EIGEN_ALWAYS_INLINE Pack exponential(Pack x) {
    const Pack y = x * splat(1.0 / 64);
    const Pack y2 = y * y;
    const Pack high =
        fused(fused(y, splat(1.0 / 5040), splat(1.0 / 720)), y2, fused(y, splat(1.0 / 120), splat(1.0 / 24)));
    Pack out = fused(fused(high, y2, fused(y, splat(1.0 / 6), splat(0.5))), y2, y + splat(1));
    MULTISEL_DETAIL_UNROLL
    for (int k = 0; k < 6; ++k) out = out * out;
    return out;
}

}  // namespace multisel::detail
