// Least squares on chosen features, with the classical inference.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>

#include "multisel/core/detail/prepare/spans.hpp"
#include "multisel/core/detail/rows/independent_rows.hpp"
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

/// Fixes the covariates, which are the columns from `p` on, at zero. Their term in the variance is then a constant
/// vector, of which one part shifts the features' centre and the other adds to the level.
inline void fix_covariates(FitSpread& spread, Index p, Runtime& run) {
    Indices features;
    Vector fixed = Vector::Zero(padded(spread.root.cols()));
    Basis basis(fixed.size());
    for (Index k = 0; k < length(spread.columns); ++k) {
        Vector row = Vector::Zero(fixed.size());
        row.head(spread.root.cols()) = spread.root.row(k);
        if (spread.columns[k] >= p) {
            fixed -= spread.centre[k] * row;
        } else if (basis.append(row, 0, run)) {
            features.push_back(k);
        }
    }
    Vector shift = Vector::Zero(basis.size());
    spread.level += square(basis.orthogonalize(fixed, shift.data(), run));
    basis.triangle().solve(shift.data());
    spread.centre = take(spread.centre, features) - shift;
    spread.root = take_rows(spread.root, features);
    for (Index& k : features) k = spread.columns[k];
    spread.columns = std::move(features);
}

/// Leaves the covariates, which are the columns from `p` on, out of the report.
inline void drop_covariates(LeastSquares& fit, Index p, Runtime& run) {
    for (Matrix* table : {&fit.coef, &fit.standard_errors, &fit.tvalues, &fit.pvalues})
        table->conservativeResize(p, Eigen::NoChange);
    fit.dependent.erase(std::lower_bound(fit.dependent.begin(), fit.dependent.end(), p), fit.dependent.end());
    for (FitSpread& spread : fit.detail_spreads) fix_covariates(spread, p, run);
}

/// The covariates about their means, so that the intercept is that of a row which has those.
inline Matrix centred_covariates(const Stage& stage, const RowWeights& rows, Runtime& run) {
    Matrix out = stage.covariates;
    const auto stats = standardize(Features(out), "covariates", 0, out.cols(), rows, stage.fit_intercept, run).stats;
    for (Index k = 0; k < out.cols(); ++k) {
        out.col(k).array() -= stats[k].mean;
        if (stats[k].rms == 0) out.col(k).setZero();
    }
    return out;
}

/// One target under a random effect, whose ratio is estimated given all the columns of `x`. The sums of squares and the
/// jackknifed residuals are those of the whitened rows.
inline LeastSquares generalized_fit(const Matrix& x, const Matrix& y, Index covariates, const Relations& relations,
                                    const Indices& support, Index p, const Stage& stage, Runtime& run) {
    const RowWeights& rows = relations.rows;
    const Standardized features = standardize(Features(x), "X", 0, x.cols(), rows, stage.fit_intercept, run);
    const Standardized target = standardize(Features(y), "Y", 0, 1, rows, stage.fit_intercept, run);
    const Matrix intercept = Matrix(rows.unit_column()).leftCols(stage.fit_intercept ? 1 : 0);
    Matrix fixed(intercept.rows(), intercept.cols() + x.cols());
    fixed << intercept, features.values;
    const double ratio = MixedModel(relations.effect, fixed, target.values, {0}, {}, rows.total, run).own_ratio(0, run);
    const Whitening whitening(relations.effect, ratio, intercept, stage.fit_intercept, true, run);
    const Matrix new_x = whitened_copy(features, whitening, rows, x.rows(), run);
    const Matrix new_y = whitened_copy(target, whitening, rows, x.rows(), run);
    const MatrixView view = new_y;
    Data data = relations.data();
    data.x = Features(new_x);
    data.y = &view;
    LeastSquares out = LeastSquaresSolver(data, new_x, covariates, stage, run).result(support, p);
    out.kinship_share.setConstant(1, share_of(ratio));
    out.fitted.setConstant(out.intercept[0]);
    for (Index k = 0; k < length(support); ++k) out.fitted += out.coef(support[k], 0) * x.col(k);
    out.residuals = y - out.fitted;
    if (!stage.fit_intercept) return out;
    const double more = (whitening.level() - 1) / rows.total;
    out.detail_spreads[0].level += more;
    double& error = out.intercept_standard_errors[0];
    error = std::sqrt(square(error) + more * square(out.sigma[0]));
    if (out.exact.empty()) out.intercept_pvalues[0] = two_sided_p(out.intercept[0] / error, out.df);
    return out;
}

/// The covariates are columns of the fit here, and not projected out: the residuals are refined on the caller's own
/// numbers, and a row's leverage counts them.
inline LeastSquares fit_rows(const Data& data, Indices support, const Stage& stage, bool related, Runtime& run) {
    const Index p = data.features();
    const Index c = stage.covariates.cols();
    const RowWeights rows = data.weighted_rows(stage);
    if (data.rows == nullptr) {
        require_finite(data.x, "X", 0, p);
        require_finite(Features(*data.y), "Y", 0, data.y->cols(), stage.missing_y);
    }
    Matrix x = support.empty() && c == 0 ? Matrix::Zero(data.x.rows(), 1) : read_columns(data.x, support, rows);
    if (c > 0) {
        const Matrix features = std::exchange(x, centred_covariates(stage, rows, run));
        x.conservativeResize(Eigen::NoChange, c + features.cols());
        x.rightCols(features.cols()) = features;
        for (Index k = c - 1; k >= 0; --k) support.insert(support.begin(), p + k);
    }
    LeastSquares out;
    for (const auto& [seen, targets] : rows_by_pattern(data, rows, stage.missing_y)) {
        const Matrix y = take_cols(*data.y, targets);
        const MatrixView view = y;
        Data part{Features(x), view};
        part.rows = &seen;
        part.weights = data.weights;
        if (!related) {
            put_targets(out, LeastSquaresSolver(part, x, c, stage, run).result(support, p + c), targets,
                        data.y->cols());
            continue;
        }
        // The kinship of the features is that of all of X.
        Data own = data;
        own.rows = &seen;
        const Relations relations(own, stage, run, Relations::Groups::intercepts);
        for (Index k = 0; k < length(targets); ++k) {
            const LeastSquares one = generalized_fit(x, y.col(k), c, relations, support, p + c, stage, run);
            put_targets(out, one, {targets[k]}, data.y->cols());
            out.kinship_share.resize(data.y->cols());
            out.kinship_share[targets[k]] = one.kinship_share[0];
        }
    }
    out.dependent = checked_columns("dependent", out.dependent, p + c);
    if (c > 0) drop_covariates(out, p, run);
    out.support = nonzero_rows(out.coef);
    sort(out.exact);
    out.df = out.target_df.maxCoeff();
    if (out.df <= 0 && stage.sample_weight.size() > 0 && rows.count > length(support) - length(out.dependent) + 1) {
        out.notes.push_back(note("no_degrees_of_freedom", text("sample_weight counts repeats, and its sum, ",
                                                               rows.total, ", leaves no degrees of freedom")));
    }
    return out;
}

inline LeastSquares least_squares(const Data& data, const Indices* given, const LeastSquaresOptions& options) {
    Runtime run(options);
    const Stage stage = stage_of<supports::least_squares>(options);
    // Each pattern of missing values has a random effect of its own.
    const Relations relations(data, stage, run, Relations::Groups::undecided, false);
    Stage own = stage;
    if (!relations.replicates.empty()) own.row_groups.clear();
    const bool related = !own.row_groups.empty() || !own.kinship.empty();
    const Index p = data.features();
    const Indices support = given != nullptr ? checked_columns("support", *given, p) : index_range(0, p);
    LeastSquares out =
        data.moments == nullptr
            ? fit_rows(relations.data(), support, own, related, run)
            : LeastSquaresSolver(ChosenFeatures(data, support).data(), Matrix(), 0, options, run).result(support, p);
    if (!related) out.kinship_share = relations.plain_shares();
    append(out.notes, relations.notes);
    if (!out.dependent.empty()) {
        out.notes.push_back(note("dependent", "Left out as constant or dependent on earlier columns: {features}",
                                 Note::Kind::warning, out.dependent));
    }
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
