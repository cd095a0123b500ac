// Logistic regression for 0/1 targets, each on the features that a selection gave it (Tomasik 2009, section 2.4).
#pragma once

#include <cmath>

#include "multisel/classification/detail/logistic.hpp"
#include "multisel/core/detail/prepare/prepare.hpp"
#include "multisel/core/model.hpp"

namespace multisel::detail {

/// Returns the model of the log odds. `inverse_ridge` is for the standardized features.
inline CompactModel logistic_refit(const Data& data, const CompactModel& selection, double inverse_ridge,
                                   const Options& options) {
    require(inverse_ridge > 0, "C must be positive; found ", inverse_ridge);
    Runtime run(options);
    const RowWeights rows = data.weighted_rows(options);
    const Side x(standardize(data.x.detail_columns(selection.rows), "X", 0, length(selection.rows), rows, true, run),
                 true);
    const Vector roots = rows.unit_column();
    const Matrix values = scale_rows(x.values, inverses_or_zeros(roots));
    const Vector weights = rows.total * roots.cwiseAbs2();
    CompactModel out{selection.rows, Matrix::Zero(values.cols(), data.targets()), Vector(data.targets()), {}};
    run.parallel_for(data.targets(), 100 * product(values.size(), data.targets()), [&](Index t) {
        Indices codes(rows.count);
        double ones = 0;
        for (Index i = 0; i < rows.count; ++i) {
            codes[i] = (*data.y)(rows.source_row(i), t) != 0 ? 1 : 0;
            ones += weights[i] * as_double(codes[i]);
        }
        // A target without features gets its base rate, kept off 0 and 1 by half a sample.
        out.intercept[t] = std::log((ones + 0.5) / (rows.total - ones + 0.5));
        const Indices own = nonzero_rows(selection.values.col(t));
        if (own.empty()) return;
        const Matrix b = Logistic(take_cols(values, own), codes, weights, 2, 1 / inverse_ridge, run).solve();
        const Vector odds = vector_of(b.rows(), [&](Index i) { return b(i, 1) - b(i, 0); });
        out.intercept[t] = odds[length(own)];
        for (Index k = 0; k < length(own); ++k) {
            out.values(own[k], t) = odds[k] / x.scale[own[k]];
            out.intercept[t] -= x.mean[own[k]] * out.values(own[k], t);
        }
    });
    return out;
}

}  // namespace multisel::detail
