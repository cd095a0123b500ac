// The posterior over subsets (Brown, Vannucci and Fearn 1998): which features, how sure, and what could stand in for
// them.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/intervals.hpp"
#include "multisel/posterior/detail/projection.hpp"
#include "multisel/posterior/detail/set_finder.hpp"
#include "multisel/posterior/detail/summary.hpp"

namespace multisel {

struct Posterior {
    Vector inclusion;           ///< The probability that each feature is in the model.
    Vector size_probabilities;  ///< From size 0 to the largest that the prior allows.
    Model mean;                 ///< The average of the models, weighted by their probabilities.
    /// The largest difference between two independent chains in an inclusion probability, or in that of a credible set
    /// at the default level. Over 0.2 the probabilities are not to be trusted; raise `effort`.
    double disagreement = 0;
    /// Of each target's residuals. Far above 3, the noise is not normal, and a feature can look sure for its outliers.
    Vector kurtosis;

    /// Disjoint sets that each hold a true feature with at least this probability, the surest first.
    std::vector<CredibleSet> credible_sets(double level = 0.95, double min_correlation = 0.5) const {
        detail::Runtime run({});
        return detail::SetFinder(detail_state, level, min_correlation, run).sets();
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
};

namespace detail {

/// What the bindings keep of a run beside its result.
struct SamplerNotes {
    std::vector<CredibleSet> sets;  ///< At the default level.
    bool tempered = false;
};

inline Posterior posterior(const Data& data, const PosteriorOptions& options, const SamplerTuning& tuning = {},
                           SamplerNotes* notes = nullptr) {
    Runtime run(options);
    require_positive("effort", options.effort);
    const SubsetSpace space(data, options, tuning.most_listed, run);
    Sampler sampler(space, options, tuning, run);
    sampler.run();
    const Summary summary(space, sampler, run);
    Posterior out{summary.inclusion(),    summary.size_probabilities(), summary.mean(),
                  sampler.disagreement(), summary.kurtosis(),           {}};
    out.detail_state = summary.record(out.inclusion);
    std::vector<CredibleSet> sets = SetFinder(out.detail_state, 0.95, 0.5, run).sets();
    for (const CredibleSet& set : sets) out.disagreement = std::max(out.disagreement, set.disagreement);
    if (notes != nullptr) *notes = {std::move(sets), sampler.tempered()};
    return out;
}

}  // namespace detail

/// Averages over the subsets of the features, each by its posterior probability.
inline Posterior posterior(const MatrixView& X, const MatrixView& Y, const PosteriorOptions& options = {}) {
    return detail::posterior(detail::Data(X, Y), options);
}

inline Posterior posterior(const Features& X, const MatrixView& Y, const PosteriorOptions& options = {}) {
    return detail::posterior(detail::Data(X, Y), options);
}

inline Posterior posterior(const Moments& moments, const PosteriorOptions& options = {}) {
    return detail::posterior(detail::Data(moments), options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
