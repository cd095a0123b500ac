// The few features that best tell some classes apart, and a linear classifier on them.
//
// The search runs on class scores, where the least RSS is the greatest Pillai's trace. The chooser picks the size as it
// does for a regression, but by the classifier's held-out log loss.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <cmath>
#include <utility>
#include <vector>

#include "multisel/classification/detail/class_judge.hpp"
#include "multisel/resampling/detail/chooser.hpp"
#include "multisel/subset/class_scores.hpp"

namespace multisel {

namespace detail {

/// The subset search on the class scores.
inline Method class_search(const Classes& classes, const ClassifierOptions& options) {
    require(options.shared && options.top == 1 && options.scale_y && options.fit_intercept &&
                options.covariates.size() == 0,
            "shared, top, scale_y, fit_intercept and covariates are for best_subset; the classifier has none of them");
    SubsetOptions search = options;  // NOLINT(cppcoreguidelines-slicing): the rest is for the folds.
    search.sample_weight = classes.weights;
    // The scores have unit variance. To scale them on a fold's rows would inflate the contrast of a rare class.
    search.scale_y = false;
    return Selector(search).detail_state;
}

inline ChoiceOptions class_choice(const Data& data, const ClassifierOptions& options, bool validates) {
    ChoiceOptions out;
    out.dense = false;
    out.size = options.size;
    out.max_features = options.max_features;
    out.ridges = options.ridges;
    out.row_groups = options.row_groups;
    // Among thousands of genes some subset parts the classes by chance, and a ridge prefers features that each do.
    if (out.ridges.empty() && options.ridge == 0 && !options.size && validates &&
        as_double(data.features()) > data.weighted_rows(options).total)
        out.ridges = {0, 1};
    return out;
}

/// The rule as a model of the scores. Only their differences matter, so they are centred, or for two classes the first
/// is subtracted.
inline CompactModel scores_model(const ClassRule& rule, double sharpness, const Indices& features, const Data& data,
                                 const Classes& classes) {
    const RowWeights rows(classes.weights, data.x.rows());
    Matrix misses = sharpness * rule.evidence(read_columns(data.x, features, rows, rows.kept));
    for (Index k = 0; k < misses.cols(); ++k) misses.col(k).array() += rule.log_priors[k];
    softmax_rows(misses);
    for (Index i = 0; i < rows.count; ++i) misses(i, classes.codes[rows.source_row(i)]) -= 1;
    const Vector rss = rows.total * column_squares(scale_rows(std::move(misses), rows.unit_column().head(rows.count)));

    const Index count = classes.count();
    Matrix contrasts =
        matrix_of(count, count, [&](Index i, Index j) { return (i == j ? 1 : 0) - 1 / as_double(count); });
    if (count == 2) contrasts = vector_of(2, [](Index k) { return k == 0 ? -1.0 : 1.0; });
    const Matrix slopes = times(sharpness * rule.slopes, contrasts);
    const Vector levels = vector_of(count, [&](Index k) { return sharpness * rule.offsets[k] + rule.log_priors[k]; });
    CompactModel out{features, scale_rows(slopes, rule.scale.cwiseInverse()), times(contrasts.transpose(), levels),
                     rss.tail(contrasts.cols())};
    out.intercept -= times(slopes.transpose(), rule.mean.cwiseQuotient(rule.scale));
    require(out.values.allFinite(), "the coefficients overflow: X is too far from unit size; rescale it");
    return out;
}

/// Chooses the size and the ridge, and returns the search on all rows.
inline Chosen choose_subset(Method method, const Data& data, const ClassifierOptions& options, ClassJudge& judge) {
    const bool asks_folds = options.criterion == "auto" || options.criterion == "cv";
    const bool validates = asks_folds && !judge.splits.empty();
    ChoiceOptions choice = class_choice(data, options, validates);
    Notes notes;
    if (judge.splits.empty() && choice.ridges.size() > 1) choice.ridges.resize(1);
    if (!options.size && !validates) {
        Runtime run(method.stage);
        method = method.without(unpaid_factors(with_coded_factors(method, data), data, run));
        choice.criterion = asks_folds ? "ebic" : options.criterion;
        const Chosen sized = Chooser(method, data, choice).run();
        choice.size = std::lround(sized.param);
        choice.max_features.reset();
        notes = sized.notes;
    }
    choice.criterion = judge.splits.empty() ? "ebic" : "cv";
    if (!judge.splits.empty()) {
        method.splits = judge.splits;
        method.loss = [&judge](const Method& own, Index size, const std::vector<Indices>& supports, Runtime& run) {
            return judge.point(own.subset_options.ridge, size, supports, run);
        };
    }
    Chosen out = Chooser(method, data, choice).run();
    append(out.notes, notes);
    return out;
}

/// `factors` are as in Method.
inline SubsetClassifier best_subset_classifier(const Features& x, const Indices& labels,
                                               const ClassifierOptions& options,
                                               const std::vector<Indices>& factors = {}) {
    // What the logistic fit must add to the held-out log likelihood. On few rows it is the less stable of the two, and
    // a narrow lead is mostly luck.
    constexpr double least_lead = 4;
    require(length(labels) == x.rows(), "labels must have an entry for each of the ", x.rows(), " rows; found ",
            labels.size());
    if (options.criterion != "auto" && options.criterion != "cv") Criterion::checked_name(options.criterion);
    require_noise(options.noise, x.cols());
    const Classes classes(labels, options);
    const Matrix scores = class_scores(classes.codes, classes.weights);
    const MatrixView y = scores;
    const Data data(x, y);
    std::vector<Holdout> dealt = class_splits(classes, data, options);
    const bool has_splits = !dealt.empty();
    ClassJudge judge(x, classes, options.noise, std::move(dealt));
    Method method = class_search(classes, options);
    method.factors = factors;
    Chosen found = choose_subset(std::move(method), data, options, judge);

    Runtime run(options);
    Calibration calibration;
    bool logistic = false;
    if (const auto trial = judge.trials.find({found.ridge, found.points[0]}); trial != judge.trials.end()) {
        calibration = trial->second.discriminant;
        // Only the discriminant allows for noise and for a ridge.
        if (found.ridge == 0 && options.noise.isZero(0)) {
            const Calibration other = judge.calibrated(trial->second.supports, 0, true, run);
            logistic = (calibration.log_loss - other.log_loss) * judge.samples() > least_lead;
            if (logistic) calibration = other;
        }
    }
    const Indices features = checked_columns("support", found.model().rows, x.cols());
    const RowWeights rows(classes.weights, x.rows());
    const ClassSample sample = judge.sample(features, rows, found.ridge, run);
    const ClassRule rule = logistic ? sample.logistic() : sample.discriminant();
    SubsetClassifier out{
        scores_model(rule, calibration.sharpness, features, data, classes).dense(x.cols()),
        classes.labels,
        logistic ? "logistic" : "discriminant",
        ClassSample(x, features, rows, classes.codes, classes.count(), Vector::Zero(length(features)), 0, run).pillai(),
        found.gap,
        found.ridge,
        {},
        std::get<Subsets>(std::move(found.validation ? found.validation->result : found.result))};
    for (const auto& [key, trial] : judge.trials) {
        const Calibration& own = trial.discriminant;
        out.candidates.push_back({key.second, key.first, own.log_loss, own.standard_error, own.accuracy});
    }
    out.notes = std::move(found.notes);
    if (has_splits && judge.splits.empty()) {
        out.notes.push_back(note("not_calibrated",
                                 "no fold holds out a class that its training rows have, as when each of the groups is "
                                 "one class. So the folds choose nothing, and the probabilities are not calibrated"));
    }
    return out;
}

}  // namespace detail

/// Equal labels are one class. The subset of each size is the one of greatest Pillai's trace. Stratified folds, each
/// with its own search, choose the size, choose between linear discriminant analysis and logistic regression, and
/// calibrate the probabilities. The method "auto" proves only what is cheap.
inline SubsetClassifier best_subset_classifier(const Features& X, const Indices& labels,
                                               const ClassifierOptions& options = {}) {
    return detail::best_subset_classifier(X, labels, options);
}

inline SubsetClassifier best_subset_classifier(const MatrixView& X, const Indices& labels,
                                               const ClassifierOptions& options = {}) {
    return detail::best_subset_classifier(Features(X), labels, options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
