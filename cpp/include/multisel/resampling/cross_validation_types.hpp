// The options and the result of cross-validation.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <optional>
#include <string>
#include <variant>

#include "multisel/resampling/detail/method.hpp"
#include "multisel/resampling/folds.hpp"

namespace multisel {

struct CrossValidationOptions : ResamplingOptions {
    Index cv = 5;                 ///< The number of folds. Zero holds out one row, or one group, at a time.
    Index repeats = 1;            ///< How many times the rows are shuffled into folds.
    std::vector<Split> splits{};  ///< If there are any, these are the folds.
    bool refit = false;           ///< Score, and return, least squares on each model's support.
    /// End a path that has no grid from the caller once the error has turned, and not at the method's own end.
    bool stop_early = false;
    std::vector<double> ridges{};  ///< For subsets: if there are any, the best of these replaces the selector's ridge.
    bool dense = true;  ///< False leaves each `coef` of the result empty; its compact models have the coefficients.
};

/// `stop_early` is always on. `refit` is also applied to the chosen model.
struct ChoiceOptions : CrossValidationOptions {
    /// "auto" cross-validates where the rows allow it, and prefers EBIC's model where that is smaller and as good. "cv"
    /// takes the least error, as "auto" does once any option of the folds is set. Or the name of a criterion.
    std::string criterion = "auto";
    std::optional<Index> max_features{};  ///< In place of the selector's.
    std::optional<Index> size{};          ///< For subsets: the size, if only the ridge is to be chosen.
};

struct CrossValidation {
    Vector params;
    Vector mean;             ///< The mean squared error over held-out rows and targets,
    Vector standard_errors;  ///< and its standard error over the folds.
    Matrix target_errors;    ///< Parameters by targets, in the caller's units.
    Indices n_features;
    Index best_index = 0;
    Index one_se_index = 0;
    Model best;    ///< The model of least error, fitted on all rows,
    Model one_se;  ///< and the simplest within one standard error of it.
    /// The least error lies at an end of the caller's grid or cap, so a better model may lie beyond.
    bool at_edge = false;
    std::variant<Path, RidgePath, GroupLassoPath, SvsPath, Subsets> result;  ///< The method's, on all rows.
    /// "time_limit", "not_converged" or "stalled" if the fit of some fold ended so, and else empty.
    std::string fold_status;
    Indices points;                   ///< Which of the result's points, or sizes, each parameter is.
    Matrix target_standard_errors{};  ///< Of `target_errors`.
    double ridge = 0;                 ///< For subsets: the ridge that all of the above is for,
    Vector ridge_errors{};            ///< and the least error with each of the options' `ridges`.
    CompactModel compact_best{};
    CompactModel compact_one_se{};
    Notes notes{};  ///< Those of `result` too.
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
