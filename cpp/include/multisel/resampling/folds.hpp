// How rows are held out.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <cstdint>
#include <functional>

#include "multisel/core/types.hpp"

namespace multisel {

struct Split {
    Indices train;
    Indices test;
};

/// Which rows stay together, and how they are shuffled.
struct ResamplingOptions {
    Indices row_groups{};  ///< A label for each row; equal labels are held out together. Empty for none.
    std::uint64_t random_state = 0;
    /// If set, this shuffles in place of the generator that `random_state` seeds.
    std::function<void(Indices&)> shuffle{};
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
