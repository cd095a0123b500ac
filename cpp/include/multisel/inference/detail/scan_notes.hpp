// When the p-values of a scan are not to be trusted.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "multisel/core/detail/tails.hpp"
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
    const double cubes = sum_over(length(seen), [&](Index i) { return square(seen[i]) * seen[i]; });
    const double fourths = sum_over(length(seen), [&](Index i) { return square(square(seen[i])); });
    return std::abs(cubes) * std::sqrt(n) > most_skewness || fourths * n > most_kurtosis;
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

/// Whether the discoveries of one target have p-values that its residuals cannot support. Adds their features.
inline void add_doubtful_features(const AssociationBlocks& blocks, Index t, const std::vector<const Rejected*>& found,
                                  double alpha, Indices& out, Runtime& run) {
    // A p-value is doubted if it is too small by this factor and the discovery rests on that, or if its logarithm is
    // twice as large as it should be.
    constexpr double factor = 4;
    const Span& span = blocks.span(t);
    Vector roots = blocks.problem().rows.unit_column();
    for (const Index i : span.missing()) roots[i] = 0;
    roots.normalize();
    const Vector y = blocks.y().values.col(t);
    if (Tails::of(y, roots).is_normal(span.n())) return;
    for (const Rejected* each : found) {
        run.poll();
        const Index j = each->pair.cell % blocks.p();
        const Standardized own =
            standardize(blocks.relations.data().x, "X", j, 1, blocks.problem().rows, blocks.stage.fit_intercept, run);
        const Vector x = unit_vector(span.outside(own.values));
        // A large effect of the feature itself is no heavy tail.
        const Tails noise = Tails::of(y - x.dot(y) * x, roots);
        if (noise.is_normal(span.n())) continue;
        const double z = std::copysign(std::sqrt(span.df() / (1 + blocks.df(t) / square(each->pair.t))), each->pair.t);
        const double truth = equivalent_square(z, Tails::of(x, roots), noise, span.n());
        const double log_ratio = (z * z - truth) / 2;
        const bool rests_on_it = std::log(each->adjusted / alpha) + log_ratio > 0;
        if (log_ratio > std::log(factor) && (rests_on_it || 2 * truth < z * z)) out.push_back(j);
    }
}

/// A feature with few carriers, against rare cases or skewed noise, has a far heavier tail than Student's.
inline Notes notes_on_tails(const AssociationBlocks& blocks, const std::vector<std::vector<Rejected>>& families,
                            double alpha, Runtime& run) {
    if (blocks.relations.data().moments != nullptr) return {};
    std::vector<std::vector<const Rejected*>> found(blocks.q());
    for (const auto& family : families) {
        for (const Rejected& each : family) found[each.pair.cell / blocks.p()].push_back(&each);
    }
    std::vector<Indices> doubtful(blocks.q());
    run.parallel_for(blocks.q(), 10 * as_double(blocks.y().values.size()), [&](Index t) {
        if (!found[t].empty()) add_doubtful_features(blocks, t, found[t], alpha, doubtful[t], run);
    });
    Notes out;
    const bool permutable = blocks.stage.row_groups.empty() && blocks.stage.kinship.empty();
    for (const bool cases : {true, false}) {
        Indices features;
        Indices targets;
        for (Index t = 0; t < blocks.q(); ++t) {
            if (doubtful[t].empty() ||
                is_mostly_one_value(*blocks.relations.data().y, blocks.problem().rows, t) != cases)
                continue;
            features.insert(features.end(), doubtful[t].begin(), doubtful[t].end());
            targets.push_back(t);
        }
        if (targets.empty()) continue;
        const std::string remedy =
            cases ? text("Use ", permutable ? "correction='permutation', or " : "",
                         "an exact test such as Fisher's; or leave out the features with few carriers")
                  : "Replace the target by the normal scores of its ranks, or by its logarithm";
        out.push_back(
            note(cases ? "rare_cases" : "heavy_tails",
                 text("the p-values of feature {features} for {targets} are too small: they rest on a few rows, and ",
                      cases ? "the cases are rare. " : "the noise is skewed or has outliers. ", remedy),
                 Note::Kind::warning, checked_columns("features", features, blocks.p()), targets));
    }
    return out;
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
                  "small: pass them as kinship or row_groups"),
             Note::Kind::remark, {}, {worst})};
}

}  // namespace multisel::detail
