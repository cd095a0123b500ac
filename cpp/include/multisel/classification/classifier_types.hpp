// The options and the result of the classifier.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "multisel/classification/detail/logistic.hpp"
#include "multisel/resampling/folds.hpp"
#include "multisel/subset/subset_options.hpp"
#include "multisel/subset/subsets.hpp"

namespace multisel {

/// `shared`, `top`, `scale_y`, `fit_intercept` and `covariates` must keep their defaults.
struct ClassifierOptions : SubsetOptions {
    std::optional<Index> size{};  ///< By default it is chosen.
    std::optional<Index> max_features{};
    /// "auto" and "cv" choose the size by the held-out log loss. A named criterion does by the fit to the class scores.
    std::string criterion = "auto";
    /// The folds choose among these, in place of `ridge`. If neither is set, they try 0 and 1 where they choose the
    /// size among more features than samples.
    std::vector<double> ridges{};
    std::map<Index, double> class_weight{};  ///< By label. It multiplies the weights of that class's rows.
    bool balanced = false;                   ///< In place of that, give each class the same weight in all.
    Index cv = 5;                            ///< The number of stratified folds. Zero holds out one row at a time.
    std::optional<Index> repeats{};          ///< Shuffles. By default three under 1,000 rows, and else one.
    std::vector<Split> splits{};             ///< If there are any, these are the folds.
    Indices row_groups{};                    ///< These two are as in ResamplingOptions.
    std::function<void(Indices&)> shuffle{};
};

/// How the discriminant did on held-out rows, at one size and ridge.
struct ClassifierCandidate {
    Index size = 0;
    double ridge = 0;
    double log_loss = 0;
    double standard_error = 0;
    double accuracy = 0;
};

/// As a Model, it predicts a score for each class or, for two, the log odds of the second. Its `rss` is that of the
/// classes' 0/1 columns about their probabilities.
struct SubsetClassifier : Model {
    Indices classes;         ///< The sorted labels.
    std::string classifier;  ///< "discriminant" or "logistic".
    double pillai = 0;       ///< The subset's Pillai's trace.
    double gap = 0;          ///< As Subsets::gap.
    double ridge = 0;
    /// Empty where the rows are too few for folds. The probabilities are then not calibrated.
    std::vector<ClassifierCandidate> candidates;
    Subsets subsets;  ///< The search on the class scores.

    /// A column for each of the `classes`.
    Matrix predict_proba(const MatrixView& X) const {
        Matrix scores = Matrix::Zero(X.rows(), detail::length(classes));
        scores.rightCols(coef.cols()) = predict(X);
        detail::softmax_rows(scores);
        return scores;
    }

    /// The most probable label of each row.
    Indices classify(const MatrixView& X) const {
        const Matrix probabilities = predict_proba(X);
        Indices out(X.rows());
        for (Index i = 0, winner = 0; i < X.rows(); ++i) {
            probabilities.row(i).maxCoeff(&winner);
            out[i] = classes[winner];
        }
        return out;
    }
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
