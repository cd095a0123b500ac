// The targets as the sampler gets them: where they are missing, and what fills those cells at first.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "multisel/core/detail/rows/relations.hpp"

namespace multisel::detail {

struct FilledTargets {
    Matrix y;  ///< Empty if nothing is missing.
    /// For each target, the prepared rows that lack it. A sample of replicates is its first row.
    std::vector<Indices> missing;
    Vector observed_shares;

    /// A scan gets the value of its sample's other scans, if any has one. Other cells get their target's mean.
    FilledTargets(const Relations& relations, const MatrixView* given, const Stage& stage)
        : observed_shares(Vector::Ones(relations.data().targets())) {
        if (!stage.missing_y || given == nullptr) return;
        const auto has_gap = [&](Index t) {
            return any_over(given->rows(), [&](Index i) { return std::isnan((*given)(i, t)); });
        };
        if (!any_over(given->cols(), has_gap)) return;
        const RowWeights rows = relations.data().weighted_rows(stage);
        const Vector& weights = stage.sample_weight;
        require(all_zero_or_one(weights),
                "posterior cannot ignore missing targets in weighted rows; repeat the rows instead of weighting them");
        const Indices samples =
            relations.replicates.empty() ? index_range(0, rows.count) : relations.replicates.groups();
        const Indices& firsts = relations.replicates.empty() ? samples : relations.replicates.firsts();
        y = *given;
        missing.resize(y.cols());
        for (Index t = 0; t < y.cols(); ++t) {
            Vector known = Vector::Constant(length(firsts), not_a_number);
            for (Index i = 0; i < rows.count; ++i) {
                if (!std::isnan(y(rows.source_row(i), t))) known[samples[i]] = y(rows.source_row(i), t);
            }
            for (Index g = 0; g < known.size(); ++g) {
                if (std::isnan(known[g])) missing[t].push_back(firsts[g]);
            }
            const double count = as_double(known.size() - length(missing[t]));
            require(count > 0, "Y must have an observed value in every column; column ", t, " has none");
            observed_shares[t] = count / as_double(known.size());
            const double first =
                *std::find_if(known.begin(), known.end(), [](double each) { return !std::isnan(each); });
            const double mean = first + sum_over(known.size(), [&](Index i) {
                                            return std::isnan(known[i]) ? 0.0 : known[i] - first;
                                        }) / count;
            for (Index i = 0; i < rows.count; ++i) {
                double& cell = y(rows.source_row(i), t);
                if (std::isnan(cell)) cell = std::isnan(known[samples[i]]) ? mean : known[samples[i]];
            }
            std::replace_if(&y(0, t), &y(0, t) + y.rows(), [](double each) { return std::isnan(each); }, mean);
        }
    }

    /// Gives a target's missing cells these values. The scans of a sample all get that of the first.
    void start_from(Index t, const Vector& values, const RowWeights& rows, const RowRotation& replicates) {
        for (Index i = 0; i < rows.count; ++i) {
            const Index first = replicates.empty() ? i : replicates.firsts()[replicates.groups()[i]];
            if (std::binary_search(missing[t].begin(), missing[t].end(), first))
                y(rows.source_row(i), t) = values[rows.source_row(first)];
        }
    }

    bool any_missing() const { return observed_shares.minCoeff() < 1; }
};

}  // namespace multisel::detail
