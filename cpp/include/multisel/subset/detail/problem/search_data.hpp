// All that the engines read, and never change.
#pragma once

#include "multisel/subset/detail/policy/plan.hpp"
#include "multisel/subset/detail/problem/residualized.hpp"

namespace multisel::detail {

struct SearchData {
    Instance instance;
    Plan plan;
    Residualized root;  ///< The cross-products of the whole task, if the plan forms them.
    Matrix products;    ///< X'X itself, if it was formed for its least eigenvalue.
};

}  // namespace multisel::detail
