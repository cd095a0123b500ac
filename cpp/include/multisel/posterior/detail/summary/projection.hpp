// The few features that best reproduce the model average (Piironen, Paasiniemi and Vehtari 2020).
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "multisel/posterior/detail/summary/chance_targets.hpp"
#include "multisel/posterior/detail/summary/set_finder.hpp"
#include "multisel/posterior/posterior_options.hpp"
#include "multisel/subset/best_subset.hpp"

namespace multisel::detail {

/// Runs the subset search with the average's fitted values as the targets. They hold little noise, so a larger subset
/// does not overfit them, and the size needs no folds.
class Projection {
public:
    Projection(const PosteriorRecord& record, std::optional<Index> size, const ProjectionOptions& options)
        : record_(record), options_(options), size_(size) {
        most_ = size ? checked_limit("size", size, 0) : checked_limit("max_features", options.max_features, 0);
        require_noise(options.noise, record.features);
        checked_budget(options.costs, options.budget, record.features);
        choose_candidates();
        // A trace of the residuals gives a coefficient to a feature that was asked for, but that the average lacks.
        targets_ = record.fitted + 1e-9 * (record.y - record.fitted);
        require(most_ >= forced_, size ? "size" : "max_features", " must be at least the ", forced_,
                " that include forces in; found ", most_);
        require(!size || most_ <= terms_, "size must be at most the ", terms_, " features that can be selected; found ",
                most_);
        most_ = std::min(most_, terms_);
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
        const std::vector<double> losses = restricted_ ? losses_on_new_rows(all) : objectives(all);
        const double least = *std::min_element(losses.begin(), losses.end());
        // A restriction can leave a loss that no subset avoids. Only what comes on top of that has to be negligible.
        const double enough = least <= negligible ? negligible : least + (restricted_ ? negligible : 0);
        Index k = 0;
        while (k + 1 < length(all) && (losses[k] > enough || all[k].size < fewest_)) ++k;
        return in_callers_units(all[k].models[0]);
    }

    /// The search is among so many of the most probable terms, or four times the size. With more, some subset matches
    /// the fitted values by chance, and then follows the average less well on new rows.
    static constexpr Index probable_terms = 100;
    static constexpr Index first_sizes = 8;
    /// A signal can be spread over so many features that none is among those. It is in nearly every draw, so the
    /// members of a few draws are candidates too, unless one that is so closely correlated is there already.
    static constexpr Index sample_draws = 8;
    static constexpr double stand_in = 0.5;
    /// A term with a lower inclusion probability is of no use to the average.
    static constexpr double unused = 0.01;
    /// A term with so many times the median number of columns lowers any RSS more than the others, by chance alone.
    static constexpr Index wide_term = 3;
    /// Of the local search. Any of the many near-best subsets will do.
    static constexpr double effort = 0.2;
    /// Of the search on pure noise, of which only the rough fit matters.
    static constexpr double chance_effort = 0.02;

    Notes notes_on_the_cap(const Model& model) const {
        // The multiple of the average's RSS that draws a warning, unless a lower cap than the default is meant.
        constexpr double far_worse = 2;
        const Index cap = options_.max_features;
        if (sure_ > cap) {
            return {note("cap_binds", text("the model stops at max_features=", cap, ", but the posterior is sure of ",
                                           sure_, " features, so it leaves some out. Raise max_features"))};
        }
        const double size = as_double(record_.members.size()) / as_double(record_.draws());
        const double own = model.rss.cwiseQuotient(record_.y_scale).cwiseQuotient(record_.y_scale).sum() / record_.n;
        if (noisy() || cap < ProjectionOptions{}.max_features || length(model.support) < cap ||
            size <= as_double(model.support.size()) || own <= far_worse * (record_.y - record_.fitted).squaredNorm())
            return {};
        return {note("cap_binds", text("the model stops at max_features=", cap,
                                       ", and fits far worse than the average of the subsets, which have about ",
                                       std::lround(size), " features. Raise max_features"))};
    }

    bool noisy() const { return !options_.noise.isZero(0); }

    /// What a subset may miss of the average: 1% of the noise. With many samples that could be a clear effect, so it
    /// is also at most twice the variance that fitting the average's coefficients has.
    double negligible_loss() const {
        constexpr double share = 0.01;
        Runtime run(search_options());
        const std::vector<DrawFit> fits = fit_draws(record_, run, 8);
        double out = 0;
        for (const DrawFit& fit : fits)
            out += fit.variance.sum() * std::min(share * record_.samples, 2 * as_double(fit.places.size() + 1));
        return out / as_double(fits.size());
    }

    /// The best subset of each size, up to the first whose loss is negligible.
    std::vector<SizeResult> sizes_until(double negligible) const {
        std::vector<SizeResult> all;
        // Few features often do, and are quickly found.
        for (Index first = forced_, last = std::min(most_, forced_ + first_sizes);; first = last, last = most_) {
            const Subsets found = search(first, last, targets_, search_options());
            for (const SizeResult& result : found.detail_state.results) {
                all.push_back(result);
                if (result.objectives[0] <= negligible && result.size >= fewest_) return all;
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
        if (all.back().size == forced_) return out;
        SubsetOptions options = search_options();
        options.shared = false;
        options.effort = chance_effort;
        Runtime run(options);
        const ChanceTargets chance(take_cols(record_.x, places_), record_.samples, run);
        const Subsets found = search(forced_, all.back().size, chance.y, options);
        for (Index k = 0; k < length(all); ++k) {
            double left = 1;
            for (const SizeResult& result : found.detail_state.results) {
                if (result.size <= all[k].size) left = std::min(left, chance.unexplained(result.objectives[0]));
            }
            out[k] += all[k].models[0].rss.sum() * (1 / std::max(left * left, epsilon * epsilon) - 1);
        }
        return out;
    }

    /// Such as a factor of noise with many levels, which counts as one feature and would enter before useful ones.
    void drop_unused_wide_terms(std::vector<Indices>& terms, const std::vector<Role>& roles) const {
        Indices widths;
        for (const Indices& term : terms) widths.push_back(length(term));
        std::sort(widths.begin(), widths.end());
        const auto useless = [&](const Indices& term) {
            return length(term) >= wide_term * widths[(widths.size() - 1) / 2] && record_.inclusion[term[0]] < unused &&
                   std::none_of(
                       term.begin(), term.end(),
                       [&](Index at) { return roles[record_.columns[at]] == Role::included; });
        };
        terms.erase(std::remove_if(terms.begin(), terms.end(), useless), terms.end());
    }

    /// Counts the credible sets that are not excluded, and returns the place of each one's likeliest feature.
    Indices leaders_of_sets(const std::vector<Role>& roles) {
        Options options;
        options.callback = options_.callback;
        Runtime run(options);
        Indices out;
        for (const CredibleSet& set : SetFinder(record_, default_level, default_min_correlation, run).sets()) {
            Index best = -1;
            bool included = false;
            for (const Index j : set.support) {
                const Index at = record_.place(j);
                included = included || roles[j] == Role::included;
                if (at >= 0 && roles[j] != Role::excluded &&
                    (best < 0 || record_.inclusion[at] > record_.inclusion[best]))
                    best = at;
            }
            if (best >= 0 && !included) out.push_back(best);
        }
        return out;
    }

    bool has_stand_in(Index at) const {
        const auto product = [&](Index a, Index b) { return record_.x.col(a).dot(record_.x.col(b)); };
        return std::any_of(places_.begin(), places_.end(), [&](Index other) {
            return square(product(at, other)) > square(stand_in) * product(at, at) * product(other, other);
        });
    }

    void choose_candidates() {
        std::vector<Role> roles = column_roles(options_.include, options_.exclude, record_.features);
        for (const Index j : options_.include) {
            require(record_.place(j) >= 0, "include names column ", j,
                    ", whose data the posterior has not kept: it is excluded, "
                    "constant or one of very many improbable ones. Pass include to posterior");
        }
        std::vector<Indices> terms = columns_by_group(record_.labels, length(record_.labels));
        std::stable_sort(terms.begin(), terms.end(), [&](const Indices& a, const Indices& b) {
            return record_.inclusion[a[0]] > record_.inclusion[b[0]];
        });
        // The most probable features may lie too close together, cost too much, or be too noisy.
        restricted_ = options_.min_distance.value_or(0) > 0 || options_.costs.size() > 0 || noisy();
        const Index wanted = restricted_ ? length(terms) : std::max(probable_terms, 4 * std::min(most_, length(terms)));
        restricted_ = restricted_ || !options_.exclude.empty();
        if (!size_) drop_unused_wide_terms(terms, roles);
        const Indices leaders = leaders_of_sets(roles);
        Indices sampled;
        for (Index k = 0; k < sample_draws; ++k) {
            const Index d = k * record_.draws() / sample_draws;
            sampled.insert(sampled.end(), record_.members.begin() + record_.starts[d],
                           record_.members.begin() + record_.starts[d + 1]);
        }
        const auto has = [](const Indices& list, Index j) { return std::count(list.begin(), list.end(), j) > 0; };
        Indices included;
        for (const Indices& term : terms) {
            Indices columns = term;
            for (Index& j : columns) j = record_.columns[j];
            const Role role = group_role(columns, roles);
            const bool forced = role == Role::included || has(record_.forced, columns[0]);
            if (role == Role::excluded) continue;
            // A copy is of use only where its original may be ruled out, or where the size calls for it.
            const bool spare = !restricted_ && record_.original(columns[0]).first != columns[0];
            const bool ranks = terms_ < (spare ? size_.value_or(0) : wanted);
            if (!forced && !ranks && !has(leaders, term[0]) && (!has(sampled, columns[0]) || has_stand_in(term[0])))
                continue;
            places_.insert(places_.end(), term.begin(), term.end());
            ++terms_;
            if (forced) included.push_back(term[0]);
        }
        forced_ = length(included);
        sure_ = forced_ + length(leaders);
        fewest_ = restricted_ ? 0 : sure_;
        std::sort(places_.begin(), places_.end());
        for (const Index at : included)
            include_.push_back(std::lower_bound(places_.begin(), places_.end(), at) - places_.begin());
    }

    SubsetOptions search_options() const {
        SubsetOptions out;
        out.fit_intercept = out.scale_y = false;
        out.n_threads = options_.n_threads;
        out.callback = options_.callback;
        out.method = "swap";
        out.effort = effort;
        out.include = include_;
        out.min_distance = options_.min_distance;
        const Matrix& given = options_.coordinates;
        require(given.size() == 0 || given.rows() == record_.features, "coordinates must have a row for each of the ",
                record_.features, " features; found ", given.rows());
        out.coordinates.resize(length(places_), std::max<Index>(1, given.cols()));
        out.noise.resize(noisy() ? length(places_) : 0);
        out.costs.resize(length(places_), options_.costs.cols());
        out.budget = options_.budget;
        for (Index k = 0; k < length(places_); ++k) {
            const Index j = record_.columns[places_[k]];
            // The search takes each of the record's rows for one sample.
            if (noisy())
                out.noise[k] = noise_of(options_.noise, j) / record_.x_scale[places_[k]] / std::sqrt(record_.x.rows());
            for (Index a = 0; a < out.costs.cols(); ++a) out.costs(k, a) = options_.costs(j, a);
            out.groups.push_back(record_.labels[places_[k]]);
            for (Index d = 0; d < out.coordinates.cols(); ++d)
                out.coordinates(k, d) = given.size() > 0 ? given(j, d) : as_double(j);
        }
        if (terms_ == length(places_)) out.groups.clear();
        return out;
    }

    Subsets search(Index first, Index last, const Matrix& y, const SubsetOptions& options) const {
        const Matrix x = take_cols(record_.x, places_);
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
            const Index at = places_[model.rows[i]];
            model.rows[i] = record_.columns[at];
            for (Index t = 0; t < residual.cols(); ++t) {
                residual.col(t) -= model.values(i, t) * record_.x.col(at);
                model.values(i, t) *= record_.y_scale[t] / record_.x_scale[at];
                model.intercept[t] -= record_.x_mean[at] * model.values(i, t);
            }
        }
        model.rss = (record_.n * column_squares(residual)).cwiseProduct(record_.y_scale).cwiseProduct(record_.y_scale);
        const SubsetOptions options = search_options();
        Model out = model.dense(record_.features);
        if (!places_.empty()) out.notes = ConstraintOptions(options, length(places_)).notes(options.groups);
        return out;
    }

    const PosteriorRecord& record_;
    const ProjectionOptions& options_;
    std::optional<Index> size_;
    Matrix targets_;
    Index most_ = 0;
    Indices places_;   ///< The candidates, among the columns that are kept.
    Indices include_;  ///< Among the candidates.
    Index terms_ = 0;
    Index forced_ = 0;
    Index sure_ = 0;  ///< The forced terms and the credible sets.
    /// The loss is summed over the targets, so it can miss a sure term that matters to few of them.
    Index fewest_ = 0;
    bool restricted_ = false;  ///< Whether the options may keep the subset from features that the average uses.
};

}  // namespace multisel::detail
