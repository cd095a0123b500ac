// A long path costs far more than a short one, and most choices lie early on it. So it is fitted up to a cap, and again
// with a larger cap only if the choice may lie beyond.
#pragma once

#include <algorithm>
#include <limits>

#include "multisel/core/detail/function_ref.hpp"
#include "multisel/core/types.hpp"

namespace multisel::detail {

struct GrowingCap {
    Index first;
    Index growth;
    Index limit = std::numeric_limits<Index>::max();

    /// Calls `enough(cap)` on ever larger caps, until it returns true or has had the limit. Returns the last cap.
    Index until(const FunctionRef<bool(Index)>& enough) const {
        Index cap = std::min(first, limit);
        while (!enough(cap) && cap < limit) cap = cap > limit / growth ? limit : cap * growth;
        return cap;
    }
};

}  // namespace multisel::detail
