// The result of testing every feature against every target.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include "multisel/core/moments.hpp"

namespace multisel {

struct Discoveries {
    Mask mask;  ///< p by q.
    /// The table of discoveries, by target and then by feature. A method's evidence has the same order.
    Indices features;
    Indices targets;
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
