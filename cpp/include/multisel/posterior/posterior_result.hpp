// The posterior over subsets, and the questions that it answers.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <optional>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/summary/intervals.hpp"
#include "multisel/posterior/detail/summary/probability.hpp"
#include "multisel/posterior/detail/summary/projection.hpp"
#include "multisel/posterior/detail/summary/set_finder.hpp"
#include "multisel/posterior/detail/summary/target_shares.hpp"

namespace multisel {

struct Posterior {
    Vector inclusion;           ///< The probability that each feature is in the model.
    Vector size_probabilities;  ///< From size 0 to the largest that the prior allows.
    Model mean;                 ///< The average of the models, weighted by their probabilities.
    /// The largest difference between two independent chains in an inclusion probability, or in that of a credible set
    /// at the default level. Over 0.2 the probabilities are not to be trusted; raise `effort`.
    double disagreement = 0;
    /// Of each target's residuals. Far above 3, the noise is not normal, and a feature can look sure for its outliers.
    /// It is zero for cases and controls, and where it cannot be told.
    Vector kurtosis;

    /// Disjoint sets that each hold a true feature with at least this probability, the surest first.
    std::vector<CredibleSet> credible_sets(double level = 0.95, double min_correlation = 0.5) const {
        detail::Runtime run({});
        return detail::SetFinder(detail_state, level, min_correlation, run).sets();
    }

    /// That at least one of these features is in the model.
    double probability(const Indices& columns) const { return detail::probability_of_any(detail_state, columns); }

    /// p by q: the probability that each feature affects each target. Empty where the targets share the subset.
    Matrix target_inclusion() const {
        return detail_state.shared() ? Matrix() : detail::target_inclusion(detail_state, inclusion);
    }

    Matrix predict(const MatrixView& X) const { return mean.predict(X); }

    /// The lower and the upper ends of an interval for each target's new value at each row.
    std::pair<Matrix, Matrix> predict_interval(const MatrixView& X, double level = 0.95) const {
        const Matrix centres = predict(X);
        detail::Runtime run({});
        const Matrix x = detail::read_columns(Features(X), detail_state.fitted_columns(), {});
        const Matrix half = detail::half_widths(detail_state, x, level, run);
        return {centres - half, centres + half};
    }

    /// The model of this size that best reproduces the average. Without a size, the smallest that loses next to
    /// nothing.
    Model project(std::optional<Index> size = {}, const ProjectionOptions& options = {}) const {
        return detail::Projection(detail_state, size, options).model();
    }

    detail::PosteriorRecord detail_state;  ///< Not part of the interface.
    /// One of the kind `convergence` means that the probabilities are not to be trusted.
    Notes notes{};
    /// For each target, the share of its noise's variance that follows the kinship or the groups. Empty without those.
    Vector kinship_share{};
    std::vector<std::pair<Index, Index>> outliers{};  ///< The row and the target of each wild value that was set aside.
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
