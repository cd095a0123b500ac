// On many rows, each fold is fitted and scored from moments, which take one pass over the data for all the folds.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "multisel/resampling/detail/method.hpp"
#include "multisel/resampling/folds.hpp"

namespace multisel::detail {

/// The data's rows condensed, if the method would get the same from those, and sooner. Means that fill missing values
/// differ from fold to fold, and a ridge's leave-one-out error needs the rows.
inline std::optional<Condensed> condensed_for(const Method& method, const Data& data, Runtime& run) {
    require_data(data, method.stage);
    if (data.x.imputes() || method.kind == Method::Kind::ridge) return std::nullopt;
    return condense(data, method.stage, run);
}

struct Fold {
    std::optional<Condensed> train;  ///< Empty where the rows are needed.
    Vector train_means;
    Standardized test;       ///< Pseudo-rows about the means, if `train` is set,
    double test_weight = 0;  ///< and the weight that they stand for.
};

class FoldMoments {
public:
    std::vector<Holdout> splits;
    std::vector<Fold> folds;  ///< One for each split.

    /// `data.condensed` must hold all the rows. That they are well enough conditioned was checked on the rows
    /// themselves.
    void form(const Method& method, const Data& data, Runtime& run) {
        const Index count = length(splits);
        const Index m = data.features() + method.stage.covariates.cols() + data.targets();
        folds.resize(count);
        // Very many folds would take more room as moments than as rows.
        if (data.condensed == nullptr || 4 * count * m > data.x.rows() || splits[0].shares_rows()) return;
        const BesideFeatures beside(data, method.stage);
        const auto moments = [&](const Indices& rows) {
            return moments_of(data.x, beside.view(), method.stage.sample_weight, &rows, run);
        };
        std::vector<MomentsState> tests(count);
        run.parallel_for(count, data.x.is_sparse() ? infinity : 0.0,
                         [&](Index k) { tests[k] = moments(splits[k].test); });
        const std::vector<Indices> others = complements(data.x.rows());
        run.parallel_for(count, infinity, [&](Index k) {
            MomentsState train = others[k].empty() ? moments(splits[k].train) : tests[others[k][0]];
            for (Index i = 1; i < length(others[k]); ++i) merge_moments(train, tests[others[k][i]], run);
            Condensed own(train, beside.covariates(), method.stage.fit_intercept, run);
            if (!Collinearity(own, run).mild()) return;
            folds[k] = {std::move(own), train.mean, pseudo_rows(tests[k], true, run), tests[k].weight};
        });
    }

private:
    /// For each split, the others whose held-out rows make up its training rows, as those of k-fold do; or none.
    std::vector<Indices> complements(Index n) const {
        std::vector<Indices> out(splits.size());
        for (Index first = 0, end = 0; first < length(splits); first = end) {
            // The run of splits from `first` on that hold out no row twice.
            Indices owner(n, -1);
            Index held = 0;
            const auto fresh = [&](Index i) { return std::exchange(owner[i], end) < 0; };
            for (const Index rows = length(splits[first].train) + length(splits[first].test);
                 end < length(splits) && held < rows && all_of(splits[end].test, fresh); ++end)
                held += length(splits[end].test);
            end = std::max(end, first + 1);
            for (Index k = first; k < end; ++k) {
                const Indices& train = splits[k].train;
                const auto elsewhere = [&](Index i) { return owner[i] >= 0 && owner[i] < end && owner[i] != k; };
                if (length(train) + length(splits[k].test) != held || !all_of(train, elsewhere) ||
                    std::adjacent_find(train.begin(), train.end(), std::greater_equal<>()) != train.end())
                    continue;
                out[k] = index_range(first, end);
                out[k].erase(out[k].begin() + (k - first));
            }
        }
        return out;
    }
};

}  // namespace multisel::detail
