// The posterior over subsets (Brown, Vannucci and Fearn 1998): which features, how sure, and what could stand in for
// them.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/data/cleaner.hpp"
#include "multisel/posterior/detail/data/targets.hpp"
#include "multisel/posterior/detail/summary/background.hpp"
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
    /// It is zero for cases and controls, and where it cannot be told.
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
    /// For each target, the share of its noise's variance that follows the kinship or the groups. Empty without those.
    Vector kinship_share{};
    std::vector<std::pair<Index, Index>> outliers{};  ///< The row and the target of each wild value that was set aside.
};

namespace detail {

/// What the bindings keep of a run beside its result.
struct SamplerReport {
    std::vector<CredibleSet> sets;  ///< At the default level.
    bool tempered = false;
    MoveCounts accepted;
};

/// One run of the sampler. `y` replaces the caller's targets, unless the data are Moments.
inline Posterior sampled(const Relations& relations, const MatrixView* y, const Stage& stage,
                         const PosteriorOptions& options, const SamplerTuning& tuning, SamplerReport& report,
                         Runtime& run) {
    std::optional<FilledTargets> filled;
    std::optional<MatrixView> view;
    if (y != nullptr && filled.emplace(relations, *y, stage).y.size() > 0) view.emplace(filled->y);
    const bool redraws = view && filled->any_missing();
    const IndependentRows rows(relations, stage, run, y, view ? &*view : nullptr);
    const SubsetSpace space(rows.data(), options, redraws ? 0 : tuning.most_listed, run);
    std::optional<MissingCells> missing;
    if (redraws) missing.emplace(space, relations, rows.whitening(), filled->missing, run);
    Sampler sampler(space, options, tuning, missing ? &*missing : nullptr, run);
    sampler.run();
    const Summary summary(space, sampler, run);
    Posterior out{summary.inclusion(),    summary.size_probabilities(), summary.mean(),
                  sampler.disagreement(), summary.kurtosis(),           summary.record()};
    out.kinship_share = rows.shares;
    if (redraws) out.detail_state.observed_shares = filled->observed_shares;
    if (rows.whitening() != nullptr) out.detail_state.level = rows.whitening()->level();
    if (relations.features_scale > 0)
        add_background(out.mean, out.detail_state, relations, *y, rows.shares, stage, run);
    if (sampler.cut_short()) out.notes.push_back(size_cut_short(out.size_probabilities.size() - 1));
    report = {{}, sampler.tempered(), {}};
    for (const Replicas& each : sampler.ensemble().chains()) {
        report.accepted.pairs += each.cold().accepted.pairs;
        report.accepted.exchanges += each.cold().accepted.exchanges;
    }
    return out;
}

/// Clean data take one run. Otherwise a few brief ones settle what is set aside, before the run that counts.
inline Posterior sampled_robustly(const Relations& relations, const Stage& stage, const PosteriorOptions& options,
                                  const SamplerTuning& tuning, SamplerReport& report, Runtime& run) {
    constexpr int most_brief_runs = 4;
    constexpr double brief_effort = 0.1;
    Posterior out = sampled(relations, relations.data().y, stage, options, tuning, report, run);
    if (relations.data().moments != nullptr) return out;
    Cleaner cleaner(relations, stage, run);
    const auto on_clean_targets = [&](double effort) {
        PosteriorOptions own = options;
        own.effort = effort;
        const MatrixView y = cleaner.y;
        out = sampled(relations, &y, stage, own, tuning, report, run);
    };
    for (int count = 0; cleaner.update(out.detail_state, options.robust) && count < most_brief_runs; ++count)
        on_clean_targets(std::min(options.effort, brief_effort));
    if (cleaner.y.size() > 0) on_clean_targets(options.effort);
    cleaner.complete(out.detail_state);
    out.outliers = cleaner.outliers();
    append(out.notes, cleaner.notes());
    // No transformation helps cases and controls.
    const RowWeights rows = relations.data().weighted_rows(stage);
    for (Index t = 0; t < out.kurtosis.size(); ++t) {
        if (out.kurtosis[t] > 3 && is_mostly_one_value(*relations.data().y, rows, t)) out.kurtosis[t] = 0;
    }
    return out;
}

inline Posterior posterior(const Data& data, const PosteriorOptions& options, const SamplerTuning& tuning = {},
                           SamplerReport* report = nullptr) {
    Runtime run(options);
    require_positive("effort", options.effort);
    const Stage stage = stage_of<supports::posterior>(options);
    const Relations relations(data, stage, run);
    SamplerReport own;
    Posterior out = sampled_robustly(relations, stage, options, tuning, own, run);
    own.sets = SetFinder(out.detail_state, default_level, default_min_correlation, run).sets();
    for (const CredibleSet& set : own.sets) out.disagreement = std::max(out.disagreement, set.disagreement);
    append(out.notes, relations.notes);
    append(out.notes, missed_features(out.detail_state, run));
    append(out.notes,
           remarks({out.disagreement, options.effort, out.kurtosis, out.size_probabilities, !own.sets.empty()},
                   out.detail_state));
    if (report != nullptr) *report = std::move(own);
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
