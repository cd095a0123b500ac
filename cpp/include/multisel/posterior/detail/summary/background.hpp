// The small effects of all the features, under the kinship of the features: their best linear unbiased predictions.
#pragma once

#include <cmath>

#include "multisel/core/detail/rows/relations.hpp"
#include "multisel/core/model.hpp"
#include "multisel/posterior/detail/summary/record.hpp"

namespace multisel::detail {

/// Adds tau X'P (Y - XB) to the average's coefficients, with each target's own ratio tau. The intervals then allow only
/// for the noise that the other rows do not predict.
inline void add_background(Model& mean, PosteriorRecord& record, const Relations& relations, const MatrixView& y,
                           const Vector& shares, const Stage& stage, Runtime& run) {
    const RowWeights& rows = relations.rows;
    const Features x = relations.data().x.blanked(checked_columns("exclude", stage.exclude, mean.coef.rows()));
    Standardized features = standardize(x, "X", 0, x.cols(), rows, stage.fit_intercept, run);
    Matrix observed;
    Standardized targets = standardize_with_missing(y, rows, stage.fit_intercept, observed);
    Vector x_scales(x.cols());
    Vector y_scales(y.cols());
    for (Index j = 0; j < x.cols(); ++j) x_scales[j] = features.stats[j].rms;
    for (Index t = 0; t < y.cols(); ++t) y_scales[t] = targets.stats[t].rms > 0 ? targets.stats[t].rms : 1.0;
    add_product(features.values, scale_cols(scale_rows(mean.coef, x_scales), y_scales.cwiseInverse()), -1,
                targets.values, run);
    Matrix left(targets.values.rows(), y.cols());
    const Vector ratios = mapped(shares, [](double share) { return share / (1 - share); });
    const std::vector<MixedModel> models =
        mixed_models(relations.effect, rows, fixed_effects(rows, stage, run), targets.values, observed, run);
    each_target(models, run, [&](const MixedModel& model, Index k, Index t) {
        const MixedModel::Weights own = model.weights(k, ratios[t], run);
        const Index c = own.columns.cols() - 1;
        left.col(t) = own.columns.col(c);
        // A row's error, given all the others, has the variance 1 / P_ii.
        const double trace = sum_over(rows.count, [&](Index i) { return own.inverse_variances[i]; }) -
                             sum_over(c, [&](Index k) { return own.columns.col(k).squaredNorm(); });
        if (relations.replicates.empty() && trace > 0)
            record.noise_shares[t] = std::min(1.0, as_double(rows.count - c) / trace / (1 + ratios[t]));
    });
    relations.effect.unrotate(left, run);
    mean.rss =
        vector_of(y.cols(), [&](Index t) { return rows.total * left.col(t).squaredNorm() * square(y_scales[t]); });
    const Matrix effects =
        scale_cols(cross(features.values, left, run), relations.features_scale * entry_products(ratios, y_scales));
    for (const Index j : nonzero_rows(x_scales)) {
        for (Index t = 0; t < y.cols(); ++t) {
            mean.coef(j, t) += effects(j, t) / x_scales[j];
            mean.intercept[t] -= effects(j, t) * (features.stats[j].mean / x_scales[j]);
        }
    }
    mean.support = nonzero_rows(mean.coef);

    // The projection is to reproduce all of that average, so the record gets the rows as they are, and not whitened.
    const Matrix fixed = fixed_effects(rows, stage, run);
    Basis basis(fixed.rows());
    for (Index k = 0; k < fixed.cols(); ++k) basis.append(fixed.col(k), 1e-7, run);
    basis.project_out(features.values, run);
    record.x = take_cols(features.values, record.columns);
    record.fitted = combine(features.values, scale_cols(scale_rows(mean.coef, x_scales), y_scales.cwiseInverse()), run);
    record.y = record.fitted + left;
    for (Index t = 0; t < y.cols(); ++t) record.noise_scales[t] *= square(record.y_scale[t] / y_scales[t]);
    record.y_scale = y_scales;
    record.y_mean = mean.intercept;
    for (Index t = 0; t < y.cols(); ++t)
        record.y_mean[t] += sum_over(x.cols(), [&](Index j) { return features.stats[j].mean * mean.coef(j, t); });
    record.x_scale = take(x_scales, record.columns);
    for (Index k = 0; k < length(record.columns); ++k) record.x_mean[k] = features.stats[record.columns[k]].mean;
}

}  // namespace multisel::detail
