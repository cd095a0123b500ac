// How far values spread, whatever a few of them are, and from where on one is wild.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "multisel/core/types.hpp"

namespace multisel::detail {

/// In robust standard deviations. Normal noise passes it in two values of a billion.
inline constexpr double limit_of_tame = 6;
/// From here on, a value is kept out of the fit by which it is judged.
inline constexpr double limit_of_doubt = limit_of_tame / 2;
/// With fewer degrees of freedom the spread is too uncertain, and with more wild values the model is what is wrong.
inline constexpr double least_df_to_judge = 15;
inline constexpr double most_wild_share = 0.1;

/// That limit, for a spread that has been estimated.
inline double limit_of_tame_at(double df) { return limit_of_tame * (1 + 5 / df); }

inline double quantile(std::vector<double>& values, double share) {
    const auto at = values.begin() + static_cast<Index>(share * as_double(values.size()));
    std::nth_element(values.begin(), at, values.end());
    return *at;
}

/// A quantile of the distances from the median, which goes to `centre`.
inline double distance_from_median(std::vector<double> values, double share, double* centre = nullptr) {
    const double median = quantile(values, 0.5);
    if (centre != nullptr) *centre = median;
    for (double& each : values) each = std::abs(each - median);
    return quantile(values, share);
}

/// The upper quartile, unlike the median, stays clear of the many equal values that counts have.
inline double robust_spread(const std::vector<double>& values, double* centre = nullptr) {
    return distance_from_median(values, 0.75, centre) / 1.1503;
}

}  // namespace multisel::detail
