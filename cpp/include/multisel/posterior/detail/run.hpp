// From the data to a posterior: the stages for related rows and untidy targets, around the sampler.
#pragma once

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/data/cleaner.hpp"
#include "multisel/posterior/detail/data/targets.hpp"
#include "multisel/posterior/detail/sampling/partial_ensemble.hpp"
#include "multisel/posterior/detail/sampling/sampler.hpp"
#include "multisel/posterior/detail/sampling/shared_ensemble.hpp"
#include "multisel/posterior/detail/summary/background.hpp"
#include "multisel/posterior/detail/summary/judgements.hpp"
#include "multisel/posterior/detail/summary/missed_features.hpp"
#include "multisel/posterior/posterior_result.hpp"

namespace multisel::detail {

/// What the bindings keep of a run beside its result.
struct SamplerReport {
    std::vector<CredibleSet> sets;  ///< At the default level.
    bool tempered = false;
    MoveCounts accepted;
    RandomEffect effect;
    FormedProducts products;  ///< Until the sets have been found.
};

inline Outcome shared_outcome(const SubsetSpace& space, const PosteriorOptions& options, const SamplerTuning& tuning,
                              const MissingCells* missing, Runtime& run) {
    SharedEnsemble ensemble(space, options.random_state, tuning, missing, run);
    return Sampler(space, options, tuning, ensemble).run();
}

/// Filled cells confirm the subset that filled them. From the targets' means, precise data would take thousands of
/// sweeps to leave a poor fit. So, where it is cheap, each target starts from a brief posterior of its own rows.
inline void start_from_own_fits(FilledTargets& filled, const Relations& relations, const MatrixView& y,
                                PosteriorOptions options, const SamplerTuning& tuning, Runtime& run) {
    constexpr double most_work = 5e9;
    constexpr double least_observed = 10;
    const Data& data = relations.data();
    if (!relations.effect.empty() || y.cols() < 2 ||
        product(y.size(), data.features(), data.features() + 500) > most_work)
        return;
    options.effort = std::min(options.effort, 1.0) / 4 / as_double(y.cols());
    const RowWeights rows = data.weighted_rows(options);
    options.include.clear();
    for (Index t = 0; t < y.cols(); ++t) {
        if (filled.missing[t].empty() ||
            filled.observed_shares[t] * rows.total < least_observed + as_double(options.covariates.cols()))
            continue;
        const Vector& given = data.sample_weight(options);
        const Vector weights = vector_of(y.rows(), [&](Index i) {
            return std::isnan(y(i, t)) ? 0.0 : given.size() > 0 ? given[i] : 1.0;
        });
        const Matrix column = filled.y.col(t);
        const MatrixView view = column;
        Data own(data.x, view);
        own.weights = &weights;
        const SubsetSpace space(own, options, tuning.most_listed, false, run);
        const Model mean = Summary(space, shared_outcome(space, options, tuning, nullptr, run), run).mean();
        Vector fitted = Vector::Constant(y.rows(), mean.intercept[0]);
        if (!mean.support.empty())
            fitted += times(read_columns(data.x, mean.support, rows), take_rows(mean.coef, mean.support));
        filled.start_from(t, fitted, rows, relations.replicates);
    }
}

/// Each target's sum of squares from which the partial model's noise starts. While that noise is fixed, no subset can
/// gain more than half a unit for each sample. So with few samples, features that fit well only together would never
/// enter, and the noise would stay as large as the targets. A brief shared posterior, which has no fixed noise, sees
/// them.
inline Vector first_noise_squares(const SubsetSpace& space, const Vector& observed_shares, PosteriorOptions options,
                                  const SamplerTuning& tuning, Runtime& run) {
    constexpr double few_samples = 200;
    if (space.samples * observed_shares.minCoeff() >= few_samples) return column_squares(space.y());
    options.effort = std::min(options.effort, 1.0) / 10;
    return column_squares(Summary(space, shared_outcome(space, options, tuning, nullptr, run), run).residuals());
}

inline Outcome partial_outcome(const SubsetSpace& space, const PosteriorOptions& options, const SamplerTuning& tuning,
                               const MissingCells* missing, const Vector& observed_shares, Runtime& run) {
    const Vector squares = first_noise_squares(space, observed_shares, options, tuning, run);
    PartialEnsemble ensemble(space, options.random_state, tuning, missing, observed_shares, squares, run);
    return Sampler(space, options, tuning, ensemble).run();
}

/// One run of the sampler. `y` replaces the caller's targets, unless the data are Moments. A random effect is estimated
/// unless it is `known`.
inline Posterior sampled(const Relations& relations, const MatrixView* y, const Stage& stage,
                         const PosteriorOptions& options, const SamplerTuning& tuning, SamplerReport& report,
                         Runtime& run, const RandomEffect* known = nullptr) {
    FilledTargets filled(relations, y, stage);
    const bool redraws = filled.any_missing();
    if (redraws) start_from_own_fits(filled, relations, *y, options, tuning, run);
    const MatrixView view = filled.y;
    const IndependentRows rows(relations, stage, run, y, filled.y.size() > 0 ? &view : nullptr, known);
    SubsetSpace space(rows.data(), options, tuning.most_listed, redraws, run);
    std::optional<MissingCells> missing;
    // With one target, the two models are the same.
    const bool partial = !options.shared && space.problem.live_targets() > 1 && !space.terms.empty();
    if (redraws) {
        missing.emplace(space, relations, rows.whitening(), filled.missing,
                        partial ? nonzero_rows(space.problem.y.norm) : informative_targets(space, run), run);
    }
    const MissingCells* cells = missing ? &*missing : nullptr;
    Outcome drawn = partial ? partial_outcome(space, options, tuning, cells, filled.observed_shares, run)
                            : shared_outcome(space, options, tuning, cells, run);
    // Beside a background, the result keeps other rows than the sampler had.
    FormedProducts products = relations.features_scale > 0 ? FormedProducts() : std::move(drawn.products);
    const Summary summary(space, std::move(drawn), run);
    const Outcome& outcome = summary.outcome();
    Posterior out{summary.inclusion(),  summary.size_probabilities(), summary.mean(),
                  outcome.disagreement, summary.kurtosis(),           summary.record(options.shared)};
    out.kinship_share = rows.effect.shares;
    // A subset that is as large as it may be misses features for another reason.
    const bool has_room = out.size_probabilities[out.size_probabilities.size() - 1] < 0.9;
    const bool can_miss =
        options.shared && space.problem.live_targets() > 1 && !space.terms.empty() && space.samples >= 3;
    const Notes missed = can_miss && has_room
                             ? MissedFeatures(space, summary, filled.observed_shares, run).notes(out.detail_state)
                             : Notes();
    keep_features(out.detail_state, std::move(space.problem.x), run);
    if (redraws) out.detail_state.observed_shares = filled.observed_shares;
    if (rows.whitening() != nullptr) out.detail_state.level = rows.whitening()->level();
    if (relations.features_scale > 0)
        add_background(out.mean, out.detail_state, relations, *y, rows.effect.shares, stage, run);
    if (outcome.cut_short) out.notes.push_back(size_cut_short(out.size_probabilities.size() - 1));
    report = {{}, outcome.tempered, outcome.accepted, rows.effect, std::move(products)};
    append(out.notes, missed);
    return out;
}

/// Clean data take one run. Otherwise a few brief ones settle what is set aside, before the run that counts.
inline Posterior sampled_robustly(const Relations& relations, const Stage& stage, const PosteriorOptions& options,
                                  const SamplerTuning& tuning, SamplerReport& report, Runtime& run) {
    constexpr int most_brief_runs = 8;
    constexpr double brief_effort = 0.1;
    Posterior out = sampled(relations, relations.data().y, stage, options, tuning, report, run);
    if (const Moments* moments = relations.data().moments; moments != nullptr) {
        out.detail_state.mismatched = moments->detail_state.mismatched;
        return out;
    }
    Cleaner cleaner(relations, stage, run);
    const auto on_clean_targets = [&](double effort, const RandomEffect* known) {
        PosteriorOptions own = options;
        own.effort = effort;
        const MatrixView y = cleaner.y;
        out = sampled(relations, &y, stage, own, tuning, report, run, known);
    };
    for (int left = most_brief_runs; cleaner.update(out.detail_state, options.robust, left == 0) && left > 0; --left) {
        // Estimating a random effect would be most of a brief run, and after the first cleaning the estimate hardly
        // moves.
        const RandomEffect before = report.effect;
        on_clean_targets(std::min(options.effort, brief_effort), left < most_brief_runs ? &before : nullptr);
    }
    if (cleaner.y.size() > 0) on_clean_targets(options.effort, nullptr);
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
    own.sets = SetFinder(out.detail_state, default_level, default_min_correlation, run, std::move(own.products)).sets();
    for (const CredibleSet& set : own.sets) out.disagreement = std::max(out.disagreement, set.disagreement);
    append(out.notes, relations.notes);
    append(out.notes,
           remarks({out.disagreement, options.effort, out.kurtosis, out.size_probabilities, !own.sets.empty()},
                   out.detail_state));
    if (report != nullptr) *report = std::move(own);
    return out;
}

}  // namespace multisel::detail
