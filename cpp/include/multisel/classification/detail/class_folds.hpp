// The classes, their weights, and folds that each hold their share of every class.
#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <vector>

#include "multisel/classification/classifier_types.hpp"
#include "multisel/resampling/detail/dealer.hpp"

namespace multisel::detail {

struct Classes {
    Indices labels;  ///< Sorted. A class without weight is not one of them.
    Indices codes;   ///< Each row's place among those; zero for a row without weight.
    Vector weights;  ///< The rows' weights times their classes', scaled to the same sum. Empty if all are 1.

    Classes(const Indices& given, const ClassifierOptions& options)
        : codes(given.size()), weights(options.sample_weight) {
        const RowWeights rows(weights, length(given));
        require_samples("the classifier", rows.total);
        std::map<Index, double> totals;
        for (Index i = 0; i < rows.count; ++i)
            totals[given[rows.source_row(i)]] += weights.size() > 0 ? weights[rows.source_row(i)] : 1.0;
        for (const auto& each : totals) labels.push_back(each.first);
        require(labels.size() >= 2, "labels must have at least two classes; found ", labels.size());
        for (Index i = 0; i < rows.count; ++i) {
            const Index row = rows.source_row(i);
            codes[row] = std::lower_bound(labels.begin(), labels.end(), given[row]) - labels.begin();
        }
        if (options.balanced || !options.class_weight.empty()) weigh(totals, options);
    }

    Index count() const { return length(labels); }

    /// The classes numbered as they first occur, so that their names do not change the folds.
    Indices strata() const {
        std::map<Index, Index> number;
        Indices out(codes.size());
        for (Index i = 0; i < length(codes); ++i) {
            if (weights.size() == 0 || weights[i] > 0) out[i] = number.emplace(codes[i], length(number)).first->second;
        }
        return out;
    }

    /// The `rows` whose class is among those of the `known` rows. None, if those have only one class.
    Indices of_known_classes(Indices rows, const Indices& known) const {
        std::set<Index> seen;
        for (const Index i : known) seen.insert(codes[i]);
        const auto unknown = [&](Index i) { return seen.size() < 2 || seen.count(codes[i]) == 0; };
        rows.erase(std::remove_if(rows.begin(), rows.end(), unknown), rows.end());
        return rows;
    }

private:
    void weigh(const std::map<Index, double>& totals, const ClassifierOptions& options) {
        require(!options.balanced || options.class_weight.empty(), "class_weight must be empty when balanced is set");
        Vector factors = Vector::Ones(count());
        for (Index k = 0; k < count() && options.balanced; ++k) factors[k] = 1 / totals.at(labels[k]);
        for (const auto& [label, factor] : options.class_weight) {
            require(totals.count(label) > 0, "class_weight must name classes that have rows; found ", label);
            require_positive("class_weight", factor);
            factors[std::lower_bound(labels.begin(), labels.end(), label) - labels.begin()] = factor;
        }
        const Vector before = weights.size() > 0 ? weights : Vector::Ones(length(codes));
        weights = before.cwiseProduct(take(factors, codes));
        weights *= before.sum() / weights.sum();
    }
};

/// The caller's splits, or stratified ones. There are none on a few rows. They are dealt by the caller's own weights,
/// which say whether the rows are a table of counts.
inline std::vector<Holdout> class_splits(const Classes& classes, const Data& data, const ClassifierOptions& options) {
    constexpr Index fewest_rows = 10;
    // Under this many rows the best subsets change so much from fold to fold that one shuffle is too few.
    constexpr Index few_rows = 1000;
    constexpr Index shuffles = 3;
    require(options.repeats.value_or(1) >= 1, "repeats must be at least 1; found ", options.repeats.value_or(1));
    CrossValidationOptions folds;
    static_cast<ResamplingOptions&>(folds) = {options.row_groups, options.random_state, options.shuffle};
    folds.splits = options.splits;
    Method dealing;
    dealing.stage.sample_weight = options.sample_weight;
    dealing.strata = classes.strata();
    if (folds.splits.empty()) {
        const Index units = Dealer(dealing, data, folds).size();
        const Index rows = options.row_groups.empty() ? units : data.weighted_rows(options).count;
        require(units >= 2 || options.row_groups.empty(),
                "groups must have at least two labels, so that one can be held out; found one");
        if (rows < fewest_rows) return {};
        folds.cv = options.cv < units ? options.cv : 0;
        folds.repeats = folds.cv == 0 ? 1 : options.repeats.value_or(rows < few_rows ? shuffles : 1);
    }
    std::vector<Holdout> out = make_splits(dealing, data, folds);
    for (Holdout& split : out) {
        for (Index i = 0; split.shares_rows() && i < data.x.rows(); ++i) {
            const double factor = classes.weights[i] > 0 ? classes.weights[i] / options.sample_weight[i] : 0.0;
            split.train_weights[i] *= factor;
            split.test_weights[i] *= factor;
        }
    }
    return out;
}

}  // namespace multisel::detail
