// The posterior over subsets (Brown, Vannucci and Fearn 1998): which features, how sure, and what could stand in for
// them.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/summary/intervals.hpp"
#include "multisel/posterior/detail/summary/judgements.hpp"
#include "multisel/posterior/detail/summary/probability.hpp"
#include "multisel/posterior/detail/summary/projection.hpp"
#include "multisel/posterior/detail/summary/set_finder.hpp"
#include "multisel/posterior/detail/summary/summary.hpp"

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

    /// That at least one of these features is in the model.
    double probability(const Indices& columns) const { return detail::probability_of_any(detail_state, columns); }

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
};

namespace detail {

/// What the bindings keep of a run beside its result.
struct SamplerReport {
    std::vector<CredibleSet> sets;  ///< At the default level.
    bool tempered = false;
    MoveCounts accepted;
};

inline Posterior posterior(const Data& data, const PosteriorOptions& options, const SamplerTuning& tuning = {},
                           SamplerReport* report = nullptr) {
    Runtime run(options);
    require_positive("effort", options.effort);
    const SubsetSpace space(data, options, tuning.most_listed, run);
    Sampler sampler(space, options, tuning, run);
    sampler.run();
    const Summary summary(space, sampler, run);
    Posterior out{summary.inclusion(),    summary.size_probabilities(), summary.mean(),
                  sampler.disagreement(), summary.kurtosis(),           {}};
    out.detail_state = summary.record();
    std::vector<CredibleSet> sets = SetFinder(out.detail_state, default_level, default_min_correlation, run).sets();
    for (const CredibleSet& set : sets) out.disagreement = std::max(out.disagreement, set.disagreement);
    out.notes = remarks({out.disagreement, options.effort, out.kurtosis, out.size_probabilities, !sets.empty()},
                        out.detail_state);
    if (sampler.cut_short()) out.notes.push_back(size_cut_short(out.size_probabilities.size() - 1));
    append(out.notes, missed_features(out.detail_state, run));
    if (report == nullptr) return out;
    *report = {std::move(sets), sampler.tempered(), {}};
    for (const Replicas& each : sampler.ensemble().chains()) {
        report->accepted.pairs += each.cold().accepted.pairs;
        report->accepted.exchanges += each.cold().accepted.exchanges;
    }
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
