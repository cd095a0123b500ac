// The options of the subset searches.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "multisel/core/options.hpp"

namespace multisel {

struct SubsetOptions : Options {
    bool scale_y = true;
    bool shared = true;  ///< One subset for all the targets, or each target's own.
    Index top = 1;       ///< How many subsets to keep, of each size for best_subset.
    Indices include;
    Indices exclude;
    Indices groups;                ///< A label for each column; equal labels enter together. Empty for none.
    std::string method = "auto";   ///< "auto", "enumerate", "bound", "swap" (no proof) or "quick" (some).
    double time_limit = infinity;  ///< In seconds, from the start of the call.
    /// Told, once, if a search without a time limit plainly cannot finish.
    std::function<void(const std::string&)> warn;
    double effort = 1;                     ///< Scales the work of "swap".
    std::uint64_t random_state = 0;        ///< Seeds the local search.
    std::optional<double> min_distance{};  ///< No two selected features lie closer.
    Matrix coordinates{};                  ///< A row for each feature. Empty means their positions.
    double ridge = 0;                      ///< Adds ridge * ||W||^2 to the RSS, for columns of X of unit length.
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
