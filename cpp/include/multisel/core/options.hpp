// The options that the methods share.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <functional>

#include "multisel/core/types.hpp"

namespace multisel {

/// How far a run has come.
struct Progress {
    double done = 0;                    ///< Work done, in the units of `total`.
    double total = 0;                   ///< The most work there can be; 0 while that is unknown.
    double gap = detail::not_a_number;  ///< Proven relative distance to the optimum, if there is one.
    double rss = detail::not_a_number;  ///< In a subset search, the best so far at the largest size, over all targets.
};

/// Called on the calling thread, at most every 20 ms. Return false to cancel.
using Callback = std::function<bool(const Progress&)>;

struct Options {
    bool fit_intercept = true;
    Vector sample_weight;  ///< Frequency weights: 2 counts a row twice. Empty means all ones.
    int n_threads = 0;     ///< 0 takes every core that the process may use.
    Callback callback;
};

/// For the methods whose answer depends on the units of the columns.
struct ScaledOptions : Options {
    bool scale_x = true;
    bool scale_y = true;
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
