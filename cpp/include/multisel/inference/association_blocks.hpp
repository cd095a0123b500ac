// The options of the association tests.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <cstdint>
#include <string>

#include "multisel/core/discoveries.hpp"
#include "multisel/core/kinship.hpp"

namespace multisel {

struct AssociationOptions : Options {
    std::string correction = "bh";  ///< "bonferroni", "holm", "hochberg", "bh", "by" or "permutation".
    double alpha = 0.05;
    std::string scope = "target";   ///< A family of tests for each target, or one for the whole "matrix".
    Matrix covariates;              ///< n by c, in every regression. Empty for none.
    std::string missing = "raise";  ///< Or "ignore": each target is tested on the rows where it is not NaN.
    Index n_permutations = 1000;
    std::uint64_t random_state = 0;
    Indices row_groups{};  ///< These two are as in PosteriorOptions.
    Kinship kinship{};
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
