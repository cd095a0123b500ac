// The options and the result of least squares.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <string>

#include "multisel/core/kinship.hpp"
#include "multisel/core/model.hpp"
#include "multisel/inference/detail/student.hpp"

namespace multisel {

struct LeastSquaresOptions : Options {
    std::string missing = "raise";  ///< Or "ignore": each target is fitted to the rows where it is not NaN.
    /// n by c: fitted too, but not part of the model, which predicts at their means. `fitted` and `residuals` allow for
    /// them, and R^2 and F are those of the features, given them.
    Matrix covariates{};
    Indices row_groups{};  ///< These two are as in PosteriorOptions.
    Kinship kinship{};
};

struct Intervals {
    Matrix lower;
    Matrix upper;
};

namespace detail {

/// How uncertain the fit of some targets is at a row x: the variance of its mean, over the noise's, is
/// level + |(x[columns] - centre) root|^2.
struct FitSpread {
    Indices targets;
    Indices columns;
    Vector centre;
    Matrix root;
    double level = 0;
};

}  // namespace detail

/// Features that are not in the fit have NaN in `standard_errors`, `tvalues` and `pvalues`. After
/// selection on the same rows, the p-values are optimistic.
struct LeastSquares : Model {
    Matrix standard_errors;  ///< p by q. (C reserves the name stderr.)
    Matrix tvalues;
    Matrix pvalues;
    Vector intercept_standard_errors;
    Vector intercept_pvalues;
    Vector r2;
    double df = 0;      ///< The residuals' degrees of freedom; with missing values, the largest.
    Indices dependent;  ///< Columns left out as constant, or as combinations of the ones before them.
    /// Each n by q, and empty for Moments. A jackknifed residual is over its standard error in the fit
    /// without that row; it is NaN for a row of weight zero or of leverage one.
    Matrix fitted;
    Matrix residuals;
    Matrix jackknife_residuals;
    Vector target_df{};  ///< Each target's own degrees of freedom.
    Vector sigma{};      ///< The noise's standard deviation.
    Vector adj_r2{};
    Vector fvalue{};    ///< The test of all the features against none,
    Vector f_pvalue{};  ///< and its p-value.
    Indices exact{};    ///< The targets whose residuals are rounding. Their tests mean nothing.

    /// For the coefficients, each p by q.
    Intervals conf_int(double level = 0.95) const { return around(coef, standard_errors, level); }

    /// For the intercepts, each 1 by q.
    Intervals intercept_conf_int(double level = 0.95) const {
        return around(intercept.transpose(), intercept_standard_errors.transpose(), level);
    }

    /// For a new value of each target at each row of X, or with "confidence" for its mean.
    Intervals predict_interval(const MatrixView& X, double level = 0.95, const std::string& kind = "prediction") const {
        const auto noise = detail::choose<double>("kind", kind, {{"prediction", 1}, {"confidence", 0}});
        const Matrix centres = predict(X);
        Matrix errors(X.rows(), centres.cols());
        for (const detail::FitSpread& spread : detail_spreads) {
            Matrix x(X.rows(), spread.root.rows());
            for (Index k = 0; k < x.cols(); ++k) {
                detail::require_finite(Features(X), "X", spread.columns[k], spread.columns[k] + 1);
                for (Index i = 0; i < x.rows(); ++i) x(i, k) = X(i, spread.columns[k]) - spread.centre[k];
            }
            const Vector squares = detail::row_squares(detail::times(x, spread.root));
            for (const Index t : spread.targets) {
                for (Index i = 0; i < x.rows(); ++i)
                    errors(i, t) = sigma[t] * std::sqrt(noise + spread.level + squares[i]);
            }
        }
        return around(centres, errors, level);
    }

    std::vector<detail::FitSpread> detail_spreads{};  ///< Not part of the interface.
    Vector kinship_share{};                           ///< As in Posterior.

private:
    Intervals around(const Matrix& centres, Matrix errors, double level) const {
        for (Index t = 0; t < errors.cols(); ++t) errors.col(t) *= detail::interval_t(level, target_df[t]);
        return {centres - errors, centres + errors};
    }
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
