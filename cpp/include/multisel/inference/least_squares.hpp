// Least squares on chosen features, with the classical inference.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>

#include "multisel/core/detail/prepare/spans.hpp"
#include "multisel/inference/detail/least_squares_solver.hpp"

namespace multisel {

namespace detail {

/// Writes the fit of some targets into that of all `q`.
inline void put_targets(LeastSquares& all, const LeastSquares& part, const Indices& targets, Index q) {
    const auto put_columns = [&](Matrix& to, const Matrix& from) {
        to.resize(from.rows(), q);
        for (Index k = 0; k < length(targets); ++k) to.col(targets[k]) = from.col(k);
    };
    put_columns(all.coef, part.coef);
    for (const auto field : {&LeastSquares::standard_errors, &LeastSquares::tvalues, &LeastSquares::pvalues,
                             &LeastSquares::fitted, &LeastSquares::residuals, &LeastSquares::jackknife_residuals})
        put_columns(all.*field, part.*field);
    const auto put_entries = [&](Vector& to, const Vector& from) {
        to.resize(q);
        for (Index k = 0; k < length(targets); ++k) to[targets[k]] = from[k];
    };
    put_entries(all.intercept, part.intercept);
    put_entries(all.rss, part.rss);
    for (const auto field : {&LeastSquares::intercept_standard_errors, &LeastSquares::intercept_pvalues,
                             &LeastSquares::r2, &LeastSquares::target_df, &LeastSquares::sigma, &LeastSquares::adj_r2,
                             &LeastSquares::fvalue, &LeastSquares::f_pvalue})
        put_entries(all.*field, part.*field);
    for (const Index t : part.exact) all.exact.push_back(targets[t]);
    all.detail_spreads.push_back(part.detail_spreads[0]);
    all.detail_spreads.back().targets = targets;
    all.dependent.insert(all.dependent.end(), part.dependent.begin(), part.dependent.end());
}

inline LeastSquares least_squares(const Data& data, const Indices* given, const LeastSquaresOptions& options) {
    Runtime run(options);
    const Index p = data.features();
    const bool missing_y = ignores_missing(options.missing, data);
    const Indices support = given != nullptr ? checked_columns("support", *given, p) : index_range(0, p);
    if (data.moments != nullptr) {
        const Moments chosen = p > 0 ? chosen_moments(*data.moments, support) : Moments();
        return LeastSquaresSolver(Data(chosen), Matrix(), options, run).result(support, p);
    }
    require_shapes(data.x, *data.y);
    const RowWeights rows = data.weighted_rows(options);
    if (data.rows == nullptr) {
        require_finite(data.x, "X", 0, p);
        require_finite(Features(*data.y), "Y", 0, data.y->cols(), missing_y);
    }
    const Matrix x = support.empty() ? Matrix::Zero(data.x.rows(), 1) : read_columns(data.x, support, rows);
    LeastSquares out;
    for (const auto& [seen, targets] : rows_by_pattern(data, rows, missing_y)) {
        const Matrix y = take_cols(*data.y, targets);
        const MatrixView view = y;
        Data part{Features(x), view};
        part.rows = &seen;
        put_targets(out, LeastSquaresSolver(part, x, options, run).result(support, p), targets, data.y->cols());
    }
    out.support = nonzero_rows(out.coef);
    out.dependent = checked_columns("dependent", out.dependent, p);
    std::sort(out.exact.begin(), out.exact.end());
    out.df = out.target_df.maxCoeff();
    return out;
}

}  // namespace detail

/// Least squares of every target on the columns in `support`.
inline LeastSquares least_squares(const MatrixView& X, const MatrixView& Y, const Indices& support,
                                  const Options& options = {}) {
    return detail::least_squares(detail::Data(X, Y), &support, {options});
}

/// On all the columns.
inline LeastSquares least_squares(const MatrixView& X, const MatrixView& Y, const Options& options = {}) {
    return detail::least_squares(detail::Data(X, Y), nullptr, {options});
}

// The same with LeastSquaresOptions. These are templates, so that a braced list still means Options.

template <class = void>
LeastSquares least_squares(const MatrixView& X, const MatrixView& Y, const Indices& support,
                           const LeastSquaresOptions& options) {
    return detail::least_squares(detail::Data(X, Y), &support, options);
}

inline LeastSquares least_squares(const Features& X, const MatrixView& Y, const Indices& support,
                                  const LeastSquaresOptions& options = {}) {
    return detail::least_squares(detail::Data(X, Y), &support, options);
}

template <class = void>
LeastSquares least_squares(const MatrixView& X, const MatrixView& Y, const LeastSquaresOptions& options) {
    return detail::least_squares(detail::Data(X, Y), nullptr, options);
}

inline LeastSquares least_squares(const Features& X, const MatrixView& Y, const LeastSquaresOptions& options = {}) {
    return detail::least_squares(detail::Data(X, Y), nullptr, options);
}

inline LeastSquares least_squares(const Moments& moments, const Indices& support, const Options& options = {}) {
    return detail::least_squares(detail::Data(moments), &support, {options});
}

inline LeastSquares least_squares(const Moments& moments, const Options& options = {}) {
    return detail::least_squares(detail::Data(moments), nullptr, {options});
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
