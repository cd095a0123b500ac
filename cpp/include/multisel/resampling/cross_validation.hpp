// Chooses a point of a path, or a subset size, by its error on held-out rows.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <utility>

#include "multisel/resampling/detail/cross_validator.hpp"
#include "multisel/resampling/selector.hpp"

namespace multisel {

namespace detail {

/// On data that were condensed, if they can be.
inline CrossValidation cross_validate_as_given(const Method& method, const Data& data,
                                               const CrossValidationOptions& options) {
    require(options.ridges.empty() || method.kind == Method::Kind::sizes, "ridges is for subsets; found a path");
    // Every ridge gets the same folds.
    FoldMoments folds;
    CrossValidation best;
    Vector errors(options.ridges.size());
    for (Index k = 0; k < std::max<Index>(1, errors.size()); ++k) {
        SubsetOptions own = method.subset_options;
        if (k < errors.size()) own.ridge = options.ridges[k];
        CrossValidation found =
            CrossValidator(k < errors.size() ? with_options(method, own) : method, data, options, folds).run();
        found.ridge = own.ridge;
        if (k < errors.size()) errors[k] = found.mean.minCoeff();
        if (k == 0 || errors[k] < best.mean.minCoeff()) best = std::move(found);
    }
    best.ridge_errors = errors;
    return best;
}

inline CrossValidation cross_validate(const Method& given, Data data, const CrossValidationOptions& options) {
    require(data.moments == nullptr, "cross_validate needs the rows of X and Y; a Moments does not hold them");
    const Method method = with_coded_factors(given, data);
    Runtime run(method.stage);
    const std::optional<Condensed> condensed = condensed_for(method, data, run);
    data.condensed = condensed ? &*condensed : nullptr;
    CrossValidation out = cross_validate_as_given(method, data, options);
    append(out.notes, notes_on_factors(method, data, out, run));
    if (options.row_groups.empty() && options.splits.empty())
        append(out.notes, undeclared_replicates(data, method.stage));
    return out;
}

}  // namespace detail

/// The parameters compared are those of the fit on all rows. Each fold is centred, scaled and fitted on its training
/// rows alone. Weights, threads and the callback are those of the selector's options.
inline CrossValidation cross_validate(const Selector& selector, const MatrixView& X, const MatrixView& Y,
                                      const CrossValidationOptions& options = {}) {
    return detail::cross_validate(selector.detail_state, detail::Data(X, Y), options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
