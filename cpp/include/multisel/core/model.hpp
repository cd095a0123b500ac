// One linear model, and the step back from the prepared problem to the caller's units.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <cmath>
#include <utility>

#include "multisel/core/detail/prepare/problem.hpp"

namespace multisel {

/// A linear model in the caller's units.
struct Model {
    Matrix coef;       ///< p by q. An unselected feature has exact zeros.
    Vector intercept;  ///< q
    Indices support;   ///< The sorted rows of `coef` that are not zero.
    Vector rss;        ///< Each target's weighted residual sum of squares on the training rows.

    Matrix predict(const MatrixView& X) const {
        detail::require(X.cols() == coef.rows(), "X must have the model's ", coef.rows(), " columns; found ", X.cols());
        Matrix out = intercept.transpose().replicate(X.rows(), 1);
        for (const Index j : support) {
            detail::require_finite(Features(X), "X", j, j + 1);
            for (Index t = 0; t < out.cols(); ++t) out.col(t) += coef(j, t) * X.col(j);
        }
        return out;
    }
};

namespace detail {

/// A model in the caller's units that holds only the listed rows of its coefficients.
struct SparseModel {
    Indices rows;
    Matrix values;
    Vector intercept;
    Vector rss;

    Model dense(Index p) const {
        require_memory(product(p, values.cols()), "the coefficients", "use fewer features or targets");
        Model out{Matrix::Zero(p, values.cols()), intercept, {}, rss};
        put_rows(out.coef, rows, values);
        out.support = nonzero_rows(out.coef);
        return out;
    }
};

/// Prepared sums of squares in the caller's units.
inline Vector caller_rss(const Problem& problem, const Vector& rss) {
    return (rss * problem.n()).cwiseProduct(problem.y.scale).cwiseProduct(problem.y.scale);
}

/// The coefficient of feature j for target t, in the caller's units.
inline double caller_coef(const Problem& problem, Index j, Index t, double w) {
    const double value = w == 0 ? 0.0 : w * problem.y.scale[t] / problem.x.scale[j];
    require(std::isfinite(value),
            "the coefficients overflow: X and Y differ in scale by more than 1e300; rescale one of them");
    return value;
}

/// The prepared coefficients of a model in the caller's units.
inline Matrix prepared_coefs(const Problem& problem, const SparseModel& model) {
    return scale_cols(scale_rows(model.values, take(problem.x.scale, model.rows)), problem.y.scale.cwiseInverse());
}

/// The model whose prepared coefficients are `w` on `rows`.
inline SparseModel caller_model(const Problem& problem, Indices rows, const Matrix& w, const Vector& rss) {
    Matrix values(w.rows(), w.cols());
    Vector intercept = problem.y.mean;
    for (Index t = 0; t < w.cols(); ++t) {
        for (Index i = 0; i < w.rows(); ++i) {
            values(i, t) = caller_coef(problem, rows[i], t, w(i, t));
            intercept[t] -= problem.x.mean[rows[i]] * values(i, t);
        }
    }
    return {std::move(rows), std::move(values), std::move(intercept), caller_rss(problem, rss)};
}

}  // namespace detail
}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
