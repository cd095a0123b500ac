// The penalty on the coefficients: the ridge, and what noise in the readings adds to it.
#pragma once

#include <algorithm>

#include "multisel/subset/detail/problem/instance.hpp"
#include "multisel/subset/subset_options.hpp"

namespace multisel::detail {

/// Beyond this ridge a feature changes the objective by less than the digits that rank subsets.
inline constexpr double most_ridge = 1e6;

/// Errors of standard deviation s in a feature add n s^2 |W_j|^2 to the expected RSS. For a column of unit length that
/// is a ridge of (s / its spread)^2. A feature that is drowned in noise is held at `most_ridge`, where it adds nothing.
inline void set_ridges(Instance& instance, const Side& x, const SubsetOptions& options) {
    if (options.ridge == 0 && options.noise.isZero(0)) return;
    instance.ridges = Vector::Constant(x.spread.size(), options.ridge);
    for (Index j = 0; j < x.spread.size() && options.noise.size() > 0; ++j) {
        if (x.spread[j] > 0)
            instance.ridges[j] += std::min(square(noise_of(options.noise, j) / x.spread[j]), most_ridge);
    }
}

/// Sets the least and the largest ridge among the columns that can be selected.
inline void bound_ridges(Instance& instance) {
    if (instance.ridges.size() == 0 || instance.terms.empty()) return;
    instance.least_ridge = infinity;
    for (const Indices& term : instance.terms) {
        for (const Index j : term) {
            instance.least_ridge = std::min(instance.least_ridge, instance.ridges[j]);
            instance.largest_ridge = std::max(instance.largest_ridge, instance.ridges[j]);
        }
    }
}

}  // namespace multisel::detail
