// The few features that best reproduce the model average (Piironen, Paasiniemi and Vehtari 2020).
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "multisel/posterior/detail/summary/chance_targets.hpp"
#include "multisel/posterior/detail/summary/draw_fit.hpp"
#include "multisel/posterior/detail/summary/projection_candidates.hpp"
#include "multisel/posterior/posterior_options.hpp"
#include "multisel/subset/best_subset.hpp"

namespace multisel::detail {

/// Runs the subset search with the average's fitted values as the targets. They hold little noise, so a larger subset
/// does not overfit them, and the size needs no folds.
class Projection {
public:
    Projection(const PosteriorRecord& record, std::optional<Index> size, const ProjectionOptions& options)
        : record_(record),
          options_(options),
          size_(size),
          most_(checked_most(record, size, options)),
          candidates_(record, size, most_, options) {
        // A trace of the residuals gives a coefficient to a feature that was asked for, but that the average lacks.
        targets_ = record.y - record.fitted;
        targets_ = record.fitted + 1e-9 * targets_;
        require(most_ >= candidates_.forced_count, size ? "size" : "max_features", " must be at least the ",
                candidates_.forced_count, " that include forces in; found ", most_);
        require(!size || most_ <= candidates_.count, "size must be at most the ", candidates_.count,
                " features that can be selected; found ", most_);
        most_ = std::min(most_, candidates_.count);
    }

    Model model() const {
        Model out = most_ == 0 ? in_callers_units({}) : best_model();
        if (!size_) append(out.notes, notes_on_the_cap(out));
        return out;
    }

private:
    Model best_model() const {
        if (size_) {
            const Subsets found = search(most_, most_, targets_, search_options());
            require(!found.sizes.empty(), "size must allow a subset that keeps to ", found.detail_state.limited_by,
                    "; none of ", most_, " was found");
            return in_callers_units(found.detail_state.results[0].models[0]);
        }
        const double negligible = negligible_loss();
        const std::vector<SizeResult> all = sizes_until(negligible);
        const std::vector<double> losses = candidates_.restricted ? losses_on_new_rows(all) : objectives(all);
        const double least = *std::min_element(losses.begin(), losses.end());
        // A restriction can leave a loss that no subset avoids. Only what comes on top of that has to be negligible.
        const double enough = least <= negligible ? negligible : least + (candidates_.restricted ? negligible : 0);
        Index k = 0;
        while (k + 1 < length(all) && (losses[k] > enough || all[k].size < fewest())) ++k;
        return in_callers_units(all[k].models[0]);
    }

    static constexpr Index first_sizes = 8;
    /// Of the local search. Any of the many near-best subsets will do.
    static constexpr double effort = 0.2;
    /// Of the search on pure noise, of which only the rough fit matters.
    static constexpr double chance_effort = 0.02;

    Notes notes_on_the_cap(const Model& model) const {
        // The multiple of the average's RSS that draws a warning, unless a lower cap than the default is meant.
        constexpr double far_worse = 2;
        const Index cap = options_.max_features;
        if (candidates_.sure > cap) {
            return {note("cap_binds", text("the model stops at max_features=", cap, ", but the posterior is sure of ",
                                           candidates_.sure, " features, so it leaves some out. Raise max_features"))};
        }
        const double size = as_double(record_.members.size()) / as_double(record_.draws());
        const auto scaled_rss = [&](Index t) { return model.rss[t] / record_.y_scale[t] / record_.y_scale[t]; };
        const double own = sum_over(model.rss.size(), scaled_rss) / record_.n;
        if (noisy() || cap < ProjectionOptions{}.max_features || length(model.support) < cap ||
            size <= as_double(model.support.size()) ||
            own <= far_worse * Matrix(record_.y - record_.fitted).squaredNorm())
            return {};
        return {note("cap_binds", text("the model stops at max_features=", cap,
                                       ", and fits far worse than the average of the subsets, which have about ",
                                       std::lround(size), " features. Raise max_features"))};
    }

    static Index checked_most(const PosteriorRecord& record, std::optional<Index> size,
                              const ProjectionOptions& options) {
        require_noise(options.noise, record.features);
        checked_budget(options.costs, options.budget, record.features);
        return size ? checked_limit("size", size, 0) : checked_limit("max_features", options.max_features, 0);
    }

    /// The loss is summed over the targets, so it can miss a sure term that matters to few of them.
    Index fewest() const { return candidates_.restricted ? 0 : candidates_.sure; }

    bool noisy() const { return !options_.noise.isZero(0); }

    /// What a subset may miss of the average: 1% of the noise. With many samples that could be a clear effect, so it
    /// is also at most twice the variance that fitting the average's coefficients has.
    double negligible_loss() const {
        constexpr double share = 0.01;
        Runtime run(search_options());
        const std::vector<DrawFit> fits = fit_draws(record_, run, 8);
        double out = 0;
        for (const DrawFit& fit : fits) {
            for (Index t = 0; t < fit.variance.size(); ++t)
                out += fit.variance[t] * std::min(2 * (fit.counts[t] + 1), share * record_.samples);
        }
        return out / as_double(fits.size());
    }

    /// The best subset of each size, up to the first whose loss is negligible.
    std::vector<SizeResult> sizes_until(double negligible) const {
        std::vector<SizeResult> all;
        // Few features often do, and are quickly found.
        for (Index first = candidates_.forced_count, last = std::min(most_, candidates_.forced_count + first_sizes);;
             first = last, last = most_) {
            const Subsets found = search(first, last, targets_, search_options());
            for (const SizeResult& result : found.detail_state.results) {
                all.push_back(result);
                if (result.objectives[0] <= negligible && result.size >= fewest()) return all;
            }
            if (last == most_ || length(found.detail_state.results) <= last - first) return all;
        }
    }

    static std::vector<double> objectives(const std::vector<SizeResult>& all) {
        std::vector<double> out;
        out.reserve(all.size());
        for (const SizeResult& result : all) out.push_back(result.objectives[0]);
        return out;
    }

    /// A signal that the restrictions put out of reach acts as noise, and further features would fit it by chance. So
    /// each RSS is inflated as in generalised cross-validation, by what the same search explains of pure noise.
    std::vector<double> losses_on_new_rows(const std::vector<SizeResult>& all) const {
        std::vector<double> out = objectives(all);
        if (all.back().size == candidates_.forced_count) return out;
        SubsetOptions options = search_options();
        options.shared = false;
        options.effort = chance_effort;
        Runtime run(options);
        const ChanceTargets chance(take_cols(record_.x, candidates_.places), record_.samples, run);
        const Subsets found = search(candidates_.forced_count, all.back().size, chance.y, options);
        for (Index k = 0; k < length(all); ++k) {
            double left = 1;
            for (const SizeResult& result : found.detail_state.results) {
                if (result.size <= all[k].size) left = std::min(left, chance.unexplained(result.objectives[0]));
            }
            out[k] += all[k].models[0].rss.sum() * (1 / std::max(left * left, epsilon * epsilon) - 1);
        }
        return out;
    }

    SubsetOptions search_options() const {
        SubsetOptions out;
        out.fit_intercept = out.scale_y = false;
        out.n_threads = options_.n_threads;
        out.callback = options_.callback;
        out.method = "swap";
        out.effort = effort;
        out.include = candidates_.include;
        out.min_distance = options_.min_distance;
        const Matrix& given = options_.coordinates;
        require(given.size() == 0 || given.rows() == record_.features, "coordinates must have a row for each of the ",
                record_.features, " features; found ", given.rows());
        out.coordinates.resize(length(candidates_.places), std::max<Index>(1, given.cols()));
        out.noise.resize(noisy() ? length(candidates_.places) : 0);
        out.costs.resize(length(candidates_.places), options_.costs.cols());
        out.budget = options_.budget;
        for (Index k = 0; k < length(candidates_.places); ++k) {
            const Index j = record_.columns[candidates_.places[k]];
            // The search takes each of the record's rows for one sample.
            if (noisy())
                out.noise[k] =
                    noise_of(options_.noise, j) / record_.x_scale[candidates_.places[k]] / std::sqrt(record_.x.rows());
            for (Index a = 0; a < out.costs.cols(); ++a) out.costs(k, a) = options_.costs(j, a);
            out.groups.push_back(record_.labels[candidates_.places[k]]);
            for (Index d = 0; d < out.coordinates.cols(); ++d)
                out.coordinates(k, d) = given.size() > 0 ? given(j, d) : as_double(j);
        }
        if (candidates_.count == length(candidates_.places)) out.groups.clear();
        return out;
    }

    Subsets search(Index first, Index last, const Matrix& y, const SubsetOptions& options) const {
        const Matrix x = take_cols(record_.x, candidates_.places);
        const MatrixView features = x;
        const MatrixView targets = y;
        Subsets out = best_subset(Data(features, targets), Sizes(index_range(first, last + 1)), options);
        if (out.status == "cancelled") throw Cancelled();
        return out;
    }

    Model in_callers_units(CompactModel model) const {
        Matrix residual = record_.y;
        model.values.conservativeResize(length(model.rows), residual.cols());
        model.intercept = record_.y_mean;
        for (Index i = 0; i < length(model.rows); ++i) {
            const Index at = candidates_.places[model.rows[i]];
            model.rows[i] = record_.columns[at];
            for (Index t = 0; t < residual.cols(); ++t) {
                residual.col(t) -= model.values(i, t) * record_.x.col(at);
                model.values(i, t) *= record_.y_scale[t] / record_.x_scale[at];
                model.intercept[t] -= record_.x_mean[at] * model.values(i, t);
            }
        }
        model.rss =
            entry_products(entry_products(record_.n * column_squares(residual), record_.y_scale), record_.y_scale);
        const SubsetOptions options = search_options();
        Model out = model.dense(record_.features);
        if (!candidates_.places.empty())
            out.notes = ConstraintOptions(options, length(candidates_.places)).notes(options.groups);
        return out;
    }

    const PosteriorRecord& record_;
    const ProjectionOptions& options_;
    std::optional<Index> size_;
    Index most_;
    ProjectionCandidates candidates_;
    Matrix targets_;
};

}  // namespace multisel::detail
