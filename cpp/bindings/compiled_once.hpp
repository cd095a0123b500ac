// The large functions that both halves of a module call. subset.cpp compiles them.
#pragma once

#include "multisel/subset/best_subset.hpp"

namespace multisel::detail {

extern template Problem prepare<>(const Data&, const Stage&, Runtime&);
extern template Subsets best_subset<>(const Data&, const Sizes&, const SubsetOptions&, const Tuning&);

}  // namespace multisel::detail
