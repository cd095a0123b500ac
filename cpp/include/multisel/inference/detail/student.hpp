// Two-sided p-values of Student's t distribution.
#pragma once

#include <cmath>

#include "multisel/core/types.hpp"

#ifdef MULTISEL_DETAIL_OWN_EIGEN
#include "multisel/third_party/eigen/unsupported/Eigen/SpecialFunctions"
#else
#include <unsupported/Eigen/SpecialFunctions>
#endif

namespace multisel::detail {

/// The tail itself is an incomplete beta function, so it keeps its digits down to underflow. Near
/// t = 0, where that function's argument would round to 1, the complement is taken instead.
inline double two_sided_p(double t, double df) {
    if (std::isnan(t) || !(df > 0)) return not_a_number;
    const double squared = t * t;
    if (squared == infinity) return 0;
    if (squared < 1) return 1 - Eigen::numext::betainc(0.5, df / 2, squared / (df + squared));
    return Eigen::numext::betainc(df / 2, 0.5, df / (df + squared));
}

/// A value a little under the |t| whose p-value is `p`.
inline double t_below(double p, double df) {
    double low = 0;
    double high = 1;
    while (high < 1e150 && two_sided_p(high, df) > p) high *= 2;
    for (int halving = 0; halving < 30; ++halving)
        (two_sided_p((low + high) / 2, df) > p ? low : high) = (low + high) / 2;
    return low * (1 - 1e-9);
}

}  // namespace multisel::detail
