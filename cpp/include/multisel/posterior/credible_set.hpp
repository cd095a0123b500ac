// A set of features that holds a true one with a stated probability.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include "multisel/core/types.hpp"

namespace multisel {

struct CredibleSet {
    Indices support;          ///< Sorted. Its features can stand in for each other.
    double probability = 0;   ///< That at least one of them is in the model.
    double purity = 1;        ///< The least absolute correlation between two of them.
    double disagreement = 0;  ///< The largest difference between two chains in that probability.
    /// The probability that its feature affects each target. Empty where the targets share the subset.
    Vector targets{};
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
