// P-values for selected features, from many splits of the rows (Meinshausen, Meier and Buehlmann 2009).
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "multisel/inference/detail/joint_test.hpp"
#include "multisel/resampling/detail/rivals.hpp"
#include "multisel/resampling/selector.hpp"

namespace multisel {

namespace detail {

/// The rows that a split tests on. Rows of one group are not independent, so their means stand for them.
struct TestRows {
    Matrix x;
    Matrix y;
    Stage stage;

    /// `groups` has a label for each of the caller's rows, or is empty.
    TestRows(const Method& method, const Data& data, const Holdout& split, const Indices& features,
             const Indices& groups) {
        const Indices& rows = split.test;
        const Vector& weights = split.weights_to_test(method.stage);
        const Matrix all = read_columns(data.x, features, RowWeights(weights, rows));
        std::map<Index, Indices> members;
        for (const Index i : rows) members[groups.empty() ? i : groups[i]].push_back(i);
        const auto means = [&](const auto& columns) {
            Matrix out = Matrix::Zero(length(members), columns.cols());
            Index at = 0;
            for (const auto& member : members) {
                double total = 0;
                for (const Index i : member.second) {
                    const double weight = weights.size() > 0 ? weights[i] : 1.0;
                    total += weight;
                    for (Index j = 0; j < out.cols(); ++j) out(at, j) += weight / total * (columns(i, j) - out(at, j));
                }
                ++at;
            }
            return out;
        };
        x = means(all);
        y = means(*data.y);
        stage.covariates = means(method.stage.covariates);
        // A target of which these rows hold no value counts as a constant.
        for (Index t = 0; t < y.cols(); ++t) {
            if (std::all_of(&y(0, t), &y(0, t) + y.rows(), [](double value) { return std::isnan(value); }))
                y.col(t).setZero();
        }
        stage.fit_intercept = method.stage.fit_intercept;
        stage.missing_y = method.stage.missing_y;
        if (groups.empty() && weights.size() > 0) stage.sample_weight = take(weights, rows);
    }
};

/// The least over gamma in (0.05, 1) of the gamma-quantile of p / gamma, times the price of that search. `pvalues`
/// omits the splits that gave 1.
inline double joined_pvalue(std::vector<double> pvalues, Index splits) {
    constexpr double least_gamma = 0.05;
    sort(pvalues);
    double least = 1;
    for (Index k = 1; k <= length(pvalues); ++k) {
        if (20 * k > splits) least = std::min(least, pvalues[k - 1] * as_double(splits) / as_double(k));
    }
    return std::min(1.0, (1 - std::log(least_gamma)) * least);
}

/// The fewest samples, or groups, that a split has to test on.
inline double fewest_to_test(const std::vector<Holdout>& splits, const Options& options, const Indices& groups) {
    double fewest = infinity;
    for (const Holdout& split : splits) {
        const Vector& weights = split.weights_to_test(options);
        Indices labels = split.test;
        for (Index& i : labels) i = groups.empty() ? i : groups[i];
        sort(labels);
        const auto count = as_double(std::unique(labels.begin(), labels.end()) - labels.begin());
        fewest = std::min(fewest, groups.empty() && weights.size() > 0 ? take(weights, split.test).sum() : count);
    }
    return fewest;
}

/// The guarantee assumes that each selection holds all the true features, which few can if they do not agree.
inline Notes notes_on_coverage(double coverage, Index rivals, const std::string& noun) {
    if (coverage >= 0.5 || rivals > 0) return {};
    return {note("low_coverage",
                 text("only ", std::lround(100 * coverage),
                      "% of the fits selected all that are kept. So read each p-value as: this ", noun,
                      " predicts what the rest of a selection does not. Setting rivals=2 guards against that; "
                      "multisel.posterior says which features can stand in for each other"),
                 Note::Kind::remark)};
}

inline SplitTest split_test(const Method& method, const Data& data, Index size, const SplitTestOptions& options) {
    constexpr double least_df = 3;  // Of the groups' means. On fewer, no test could reach any usual alpha.
    Runtime run(method.stage);
    require(options.n_splits >= 1 && options.n_splits <= 100000000, "n_splits must be from 1 to 1e8; found ",
            options.n_splits);
    require(options.alpha > 0 && options.alpha < 1, "alpha must be between 0 and 1; found ", options.alpha);
    require(options.rivals >= 0, "rivals must not be negative; found ", options.rivals);
    Halving halving(method, data, size, options, run);
    const std::vector<Holdout> splits = halving.draw(options.n_splits);
    const auto fitted = std::min(as_double(size) * (1 + as_double(options.rivals)),
                                 std::max(as_double(size), as_double(data.features()))) +
                        as_double(method.stage.covariates.cols() + (method.stage.fit_intercept ? 1 : 0));
    const double samples = fewest_to_test(splits, method.stage, {});
    require(samples > fitted, "size must leave degrees of freedom on the half that is tested, which has ", samples,
            " samples; found ", size, options.rivals > 0 ? text(", each with ", options.rivals, " rivals") : "");
    const bool too_few =
        !options.row_groups.empty() && fewest_to_test(splits, {}, options.row_groups) < fitted + least_df;
    const Indices groups = too_few ? Indices() : options.row_groups;

    const Rivals rivals(method, data, halving, options.rivals, run);
    std::vector<std::vector<std::pair<Index, double>>> tested(splits.size());
    halving.select(splits, [&](Index k, const Indices& selected, Runtime& own) {
        const Indices features = rivals.with(selected, own);
        std::map<Index, Indices> places;
        for (Index at = 0; at < length(features); ++at) {
            // A rival is tested only as a member of a band that was selected.
            const Index band = halving.band(features[at]);
            if (at < length(selected) ? halving.reported(band) : places.count(band) > 0) places[band].push_back(at);
        }
        if (places.empty()) return;
        std::vector<Indices> sets;
        sets.reserve(places.size());
        for (const auto& each : places) sets.push_back(each.second);
        const TestRows rows(method, data, splits[k], features, groups);
        const MatrixView y = rows.y;
        const Vector pvalues = joint_pvalues(Data(Features(rows.x), y), rows.stage, sets, own);
        for (const auto& each : places)
            tested[k].emplace_back(each.first, pvalues[length(tested[k])] * as_double(sets.size()));
    });

    std::vector<std::vector<double>> by_band(halving.bands());
    for (const auto& split : tested) {
        for (const auto& [band, pvalue] : split) by_band[band].push_back(pvalue);
    }
    Vector joined(halving.bands());
    for (Index b = 0; b < joined.size(); ++b) joined[b] = joined_pvalue(std::move(by_band[b]), options.n_splits);
    SplitTest out{halving.report([&](Index b, double) { return joined[b] <= options.alpha; }), Vector(data.features()),
                  too_few};
    for (Index j = 0; j < data.features(); ++j) out.pvalues[j] = joined[halving.band(j)];
    out.coverage = halving.share_holding(out.representatives);
    out.notes = notes_on_coverage(out.coverage, options.rivals, options.bands.empty() ? "feature" : "band");
    if (too_few) {
        out.notes.push_back(
            note("few_row_groups", text("there are too few row_groups to test ", size,
                                        " features on their means, so the p-values take the rows of a group to be "
                                        "independent. If they are replicates, those are too small; lower size")));
    }
    return out;
}

}  // namespace detail

/// Selects `size` features on one half of the rows and tests them on the other, many times over. The family-wise error
/// rate holds if the selections contain the true features, and the noise is normal and independent among rows or
/// groups.
inline SplitTest split_test(const Selector& selector, const MatrixView& X, const MatrixView& Y, Index size,
                            const SplitTestOptions& options = {}) {
    return detail::split_test(selector.detail_state, detail::Data(X, Y), size, options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
