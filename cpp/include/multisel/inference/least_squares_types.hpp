// The options and the result of least squares.
#pragma once

#include <string>

#include "multisel/core/model.hpp"

namespace multisel {

struct LeastSquaresOptions : Options {
    std::string missing = "raise";  ///< Or "ignore": each target is fitted to the rows where it is not NaN.
};

/// Features that are not in the fit have NaN in `standard_errors`, `tvalues` and `pvalues`. After
/// selection on the same rows, the p-values are optimistic.
struct LeastSquares : Model {
    Matrix standard_errors;  ///< p by q. (C reserves the name stderr.)
    Matrix tvalues;
    Matrix pvalues;
    Vector intercept_standard_errors;
    Vector intercept_pvalues;
    Vector r2;
    double df = 0;      ///< The residuals' degrees of freedom; with holes, the largest.
    Indices dependent;  ///< Columns left out as constant, or as combinations of the ones before them.
    /// Each n by q, and empty for Moments. A jackknifed residual is over its standard error in the fit
    /// without that row; it is NaN for a row of weight zero or of leverage one.
    Matrix fitted;
    Matrix residuals;
    Matrix jackknife_residuals;
    Vector target_df{};  ///< Each target's own degrees of freedom.
};

}  // namespace multisel
