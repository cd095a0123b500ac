// The posterior over subsets (Brown, Vannucci and Fearn 1998): which features, how sure, and what could stand in for
// them.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include "multisel/posterior/detail/run.hpp"

namespace multisel {

/// Averages over the subsets of the features, each by its posterior probability.
inline Posterior posterior(const MatrixView& X, const MatrixView& Y, const PosteriorOptions& options = {}) {
    return detail::posterior(detail::Data(X, Y), options);
}

inline Posterior posterior(const Features& X, const MatrixView& Y, const PosteriorOptions& options = {}) {
    return detail::posterior(detail::Data(X, Y), options);
}

inline Posterior posterior(const Moments& moments, const PosteriorOptions& options = {}) {
    return detail::posterior(detail::Data(moments), options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
