// One linear model, and the step back from the prepared problem to the caller's units.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/judgements.hpp"

namespace multisel {

/// A linear model in the caller's units.
struct Model {
    Matrix coef;       ///< p by q. An unselected feature has exact zeros.
    Vector intercept;  ///< q
    Indices support;   ///< The sorted rows of `coef` that are not zero.
    Vector rss;        ///< Each target's weighted residual sum of squares on the training rows.
    Notes notes{};

    Matrix predict(const MatrixView& X) const {
        detail::require(X.cols() == coef.rows(), "X must have the model's ", coef.rows(), " columns; found ", X.cols());
        Matrix out = intercept.transpose().replicate(X.rows(), 1);
        for (const Index j : support) {
            detail::require_finite(Features(X), "X", j, j + 1);
            for (Index t = 0; t < out.cols(); ++t) out.col(t) += coef(j, t) * X.col(j);
        }
        return out;
    }

    /// The selected columns of X.
    Matrix transform(const MatrixView& X) const {
        detail::require(X.cols() == coef.rows(), "X must have the model's ", coef.rows(), " columns; found ", X.cols());
        Matrix out(X.rows(), detail::length(support));
        for (Index k = 0; k < out.cols(); ++k) out.col(k) = X.col(support[k]);
        return out;
    }

    /// The same model over its selected columns alone, which predicts from `transform(X)`.
    Model restrict() const {
        detail::require(coef.rows() > 0 || support.empty(), "restrict needs coef; this model was fitted without dense");
        return {detail::take_rows(coef, support), intercept, detail::index_range(0, detail::length(support)), rss};
    }
};

/// A linear model that holds only some rows of its coefficients. With thousands of features and of targets, all of
/// them would not fit in memory.
struct CompactModel {
    Indices rows;   ///< The features that may have a coefficient.
    Matrix values;  ///< A row for each of them, and a column for each target.
    Vector intercept;
    Vector rss;

    /// The sorted features whose coefficients are not zero.
    Indices support() const {
        Indices out = detail::nonzero_rows(values);
        for (Index& k : out) k = rows[k];
        detail::sort(out);
        return out;
    }

    /// X has all the features.
    Matrix predict(const MatrixView& X) const {
        Matrix out = intercept.transpose().replicate(X.rows(), 1);
        for (const Index k : detail::nonzero_rows(values)) {
            detail::require(rows[k] < X.cols(), "X must have the model's column ", rows[k], "; found ", X.cols(),
                            " columns");
            detail::require_finite(Features(X), "X", rows[k], rows[k] + 1);
            for (Index t = 0; t < out.cols(); ++t) out.col(t) += values(k, t) * X.col(rows[k]);
        }
        return out;
    }

    /// With a row of `coef` for each of the p features. Without `fill`, `coef` is left empty.
    Model dense(Index p, bool fill = true) const {
        if (!fill) return {{}, intercept, support(), rss};
        detail::require_memory(detail::product(p, values.cols()), "the coefficients", "take the compact model");
        Model out{Matrix::Zero(p, values.cols()), intercept, support(), rss};
        detail::put_rows(out.coef, rows, values);
        return out;
    }
};

namespace detail {

/// As CompactModel::dense, with these notes and any on its fragility.
inline Model noted_model(const CompactModel& model, Index p, const Spreads& spreads, Notes notes = {},
                         bool fill = true) {
    Model out = model.dense(p, fill);
    out.notes = std::move(notes);
    append(out.notes, notes_on_fragility(model.rows, model.values, model.rss, spreads));
    return out;
}

/// Prepared sums of squares in the caller's units.
inline Vector caller_rss(const Problem& problem, const Vector& rss) {
    return vector_of(rss.size(),
                     [&](Index t) { return rss[t] * problem.n() * problem.y.scale[t] * problem.y.scale[t]; });
}

/// The coefficient of feature j for target t, in the caller's units.
inline double caller_coef(const Problem& problem, Index j, Index t, double w) {
    const double value = w == 0 ? 0.0 : w * problem.y.scale[t] / problem.x.scale[j];
    require(std::isfinite(value),
            "the coefficients overflow: X and Y differ in scale by more than 1e300; rescale one of them");
    return value;
}

/// The prepared coefficients of a model in the caller's units.
inline Matrix prepared_coefs(const Problem& problem, const CompactModel& model) {
    return scale_cols(scale_rows(model.values, take(problem.x.scale, model.rows)), problem.y.scale.cwiseInverse());
}

/// The model whose prepared coefficients are `w` on `rows`.
inline CompactModel caller_model(const Problem& problem, Indices rows, Matrix w, const Vector& rss) {
    problem.unpenalised.put_back(rows, w);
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
