// When the p-values of a scan are not to be trusted.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "multisel/core/notes.hpp"
#include "multisel/inference/detail/scan.hpp"

namespace multisel::detail {

/// Whether a target's observed values are skewed, or have outliers.
inline bool is_uneven(const Data& data, const RowWeights& rows, Index t) {
    constexpr double most_skewness = 1.5;
    constexpr double most_kurtosis = 6;
    std::vector<double> seen;
    for (Index i = 0; i < rows.count; ++i) {
        if (const double value = (*data.y)(rows.source_row(i), t); !std::isnan(value)) seen.push_back(value);
    }
    Eigen::Map<Vector> values(seen.data(), length(seen));
    standardize_column(values, {}, true);
    const double n = as_double(seen.size());
    return std::abs(values.array().cube().sum()) * std::sqrt(n) > most_skewness ||
           values.array().square().square().sum() * n > most_kurtosis;
}

/// The residuals of covariates blur an outlying row, so their permutations give maxima that are too small.
inline Notes notes_on_permutations(const Data& data, const AssociationBlocks& blocks) {
    // The shares of the rows at which the error rate passed 0.08, at a level of 0.05, with rare markers.
    constexpr double share_if_uneven = 0.04;
    constexpr double share_if_normal = 0.15;
    double largest = 0;
    bool inexact = false;
    for (Index t = 0; t < blocks.q(); ++t) {
        const Span& span = blocks.span(t);
        const double share = (span.n() - span.evidence()) / span.n();
        largest = std::max(largest, share);
        inexact = inexact || share >= share_if_normal ||
                  (share >= share_if_uneven && is_uneven(data, blocks.problem().rows, t));
    }
    if (!inexact) return {};
    return {note("inexact_permutations",
                 text("the covariates use ", std::lround(100 * largest),
                      "% of the degrees of freedom, so permutation p-values are too small if a target is skewed or has "
                      "outliers: the error rate can reach four times alpha. Replace such a target by its ranks or its "
                      "logarithm, or use fewer covariates"))};
}

/// `inflation` is each target's, from this many tests. Those may be a `sample` of all.
inline Notes notes_on_inflation(const Vector& inflation, double tests, bool sample) {
    // The median of m independent tests has a standard error of 2.33 / sqrt(m) of itself. This allows five.
    const double limit = 1 + std::max(0.1, 12 / std::sqrt(tests));
    Index count = 0;
    Index worst = 0;
    for (Index t = 0; t < inflation.size(); ++t) {
        if (inflation[t] > limit && (count++ == 0 || inflation[t] > inflation[worst])) worst = t;
    }
    if (count == 0) return {};
    return {
        note("inflated",
             text("the inflation is ", sample ? "about " : "", rounded(inflation[worst], 3),
                  inflation.size() > 1 ? " for {targets}" : "",
                  count > 1 ? text(", and large for ", count - 1, count > 2 ? " other targets" : " other target") : "",
                  ", where 1 is expected. Unless most features matter, relatives or batches make the p-values too "
                  "small: pass them, or principal components of X, as covariates"),
             Note::Kind::remark, {}, {worst})};
}

}  // namespace multisel::detail
