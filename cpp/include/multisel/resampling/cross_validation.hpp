// Chooses a point of a path, or a subset size, by its error on held-out rows.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include "multisel/resampling/detail/cross_validator.hpp"
#include "multisel/resampling/selector.hpp"

namespace multisel {

/// The parameters compared are those of the fit on all rows. Each fold is centred, scaled and fitted on its training
/// rows alone. Weights, threads and the callback are those of the selector's options.
inline CrossValidation cross_validate(const Selector& selector, const MatrixView& X, const MatrixView& Y,
                                      const CrossValidationOptions& options = {}) {
    return detail::CrossValidator(selector.detail_state, detail::Data(X, Y), options).run();
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
