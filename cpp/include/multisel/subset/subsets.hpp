// The results of the subset searches.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <functional>
#include <string>
#include <utility>

#include "multisel/core/model.hpp"
#include "multisel/subset/search_work.hpp"

namespace multisel {

struct Subsets;

namespace detail {

struct SizeResult {
    Index size = 0;
    double gap = 0;
    Vector scaled_rss;                 ///< Of the best, in the prepared problem: one sum, or each target's own.
    Vector coefs;                      ///< Likewise.
    std::vector<CompactModel> models;  ///< Best first.
    std::pair<Index, Index> hits;
    std::vector<double> objectives;  ///< Of each model.
    /// For each model, in the prepared problem: its objective, its plain RSS and its number of coefficients.
    Matrix sums{};
};

struct SubsetsState {
    Index features = 0;
    std::vector<SizeResult> results;  ///< Also the empty model, when every size was asked for.
    FitSummary fit;
    std::vector<FitSummary> target_sets;  ///< One for each entry of `scaled_rss`.
    std::string limited_by;  ///< The option that makes some sizes unreachable; empty if only the rank does.
    Spreads spreads;
    bool grouped = false;  ///< Whether some group of several columns counts as one feature.
};

/// Takes a place among some sizes, given their RSS and their numbers of coefficients.
using SizeRule = std::function<Selected(const FitSummary&, const Vector&, const Vector&)>;

/// The size that the rule takes for each target set. The notes are those of the first that has any.
inline Indices chosen_sizes(const SubsetsState& state, const SizeRule& choose, Notes* notes = nullptr) {
    require(!state.results.empty(), "there is no size to select from");
    Indices out;
    for (Index t = 0; t < length(state.target_sets); ++t) {
        Vector rss(state.results.size());
        Vector coefs(state.results.size());
        for (Index k = 0; k < rss.size(); ++k) {
            rss[k] = state.results[k].scaled_rss[t];
            coefs[k] = state.results[k].coefs[t];
        }
        const Selected own = choose(state.target_sets[t], rss, coefs);
        out.push_back(state.results[own.place].size);
        if (notes != nullptr && notes->empty()) *notes = own.notes;
    }
    return out;
}

/// The model of one size, or the one in which each target has the best subset of its own size.
inline CompactModel joined_model(const Subsets& subsets, const Indices& sizes);

}  // namespace detail

struct Subsets {
    Indices sizes;         ///< Those that have a model. A time limit may end a large search before all do.
    Indices unreachable;   ///< Those asked for that exceed the rank, or cannot keep min_distance or the budget.
    bool optimal = false;  ///< Whether the search ran to its end, which proves every model.
    /// "optimal", "rank_limited", "distance_limited", "budget_limited", "heuristic", "time_limit" or "cancelled".
    std::string status;

    /// The best subset of a size, or a runner-up.
    Model model(Index size, Index rank = 0) const {
        return detail::noted_model(compact(size, rank), detail_state.features, detail_state.spreads);
    }

    /// The same, without the rows of the features that are not selected.
    const CompactModel& compact(Index size, Index rank = 0) const { return result(size).models[checked(size, rank)]; }

    /// What was minimised: the sum of the scaled targets' RSS, and the penalties of the ridge and the noise.
    double objective(Index size, Index rank = 0) const { return result(size).objectives[checked(size, rank)]; }

    /// How many subsets of a size were kept: `top`, unless there are fewer.
    Index count(Index size) const { return detail::length(result(size).models); }

    /// No subset of this size has an objective under (1 - gap) times that of the best one found.
    double gap(Index size) const { return result(size).gap; }

    /// The independent starts of the local search that ended at this size's best subset, and all its starts.
    std::pair<Index, Index> hits(Index size) const { return result(size).hits; }

    /// The best of the sizes by "aic", "aicc", "bic", "ebic", "ric", "cp" or "adjr2". Where each target has its
    /// own subsets, it chooses its own size.
    Model select(const std::string& criterion = "bic") const {
        return joined([&](const detail::FitSummary& fit, const Vector& rss, const Vector& coefs) {
            return detail::select_by(criterion, fit, rss, coefs, detail_state.grouped);
        });
    }

    /// The smallest size whose R^2 is within `within` of the best one's; likewise for each target.
    Model select_within(double within) const {
        return joined([&](const detail::FitSummary& fit, const Vector& rss, const Vector& coefs) {
            return detail::select_within(within, fit, rss, coefs);
        });
    }

    detail::SubsetsState detail_state;  ///< Not part of the interface.
    SearchWork work{};
    Notes notes{};

private:
    Index checked(Index size, Index rank) const {
        detail::require(rank >= 0 && rank < count(size), "rank must be from 0 to ", count(size) - 1, " at size ", size,
                        "; found ", rank);
        return rank;
    }

    /// The model in which each target set has the size that `choose` takes for it.
    Model joined(const detail::SizeRule& choose) const {
        Notes found;
        const CompactModel model = detail::joined_model(*this, detail::chosen_sizes(detail_state, choose, &found));
        return detail::noted_model(model, detail_state.features, detail_state.spreads, found);
    }

    const detail::SizeResult& result(Index size) const {
        const auto& results = detail_state.results;
        const auto found =
            std::find_if(results.begin(), results.end(), [&](const auto& each) { return each.size == size; });
        detail::require(
            found != results.end(), "size must be one of sizes; found ", size,
            detail::contains(unreachable, size) ? ", which exceeds the rank, or cannot be placed or afforded" : "");
        return *found;
    }
};

inline CompactModel detail::joined_model(const Subsets& subsets, const Indices& sizes) {
    CompactModel out = subsets.compact(sizes[0]);
    if (sizes.size() == 1) return out;
    for (const Index size : checked_columns("sizes", sizes, std::numeric_limits<Index>::max())) {
        const Indices& rows = subsets.compact(size).rows;
        out.rows.insert(out.rows.end(), rows.begin(), rows.end());
    }
    out.rows = checked_columns("rows", std::move(out.rows), subsets.detail_state.features);
    out.values.setZero(length(out.rows), length(sizes));
    for (Index t = 0; t < length(sizes); ++t) {
        const CompactModel& own = subsets.compact(sizes[t]);
        for (Index i = 0; i < length(own.rows); ++i)
            out.values(std::lower_bound(out.rows.begin(), out.rows.end(), own.rows[i]) - out.rows.begin(), t) =
                own.values(i, t);
        out.intercept[t] = own.intercept[t];
        out.rss[t] = own.rss[t];
    }
    return out;
}

struct BestModel : Model {
    double score = 0;    ///< The criterion; summed over the targets when each has its own subset.
    double gap = 0;      ///< No subset's score is better by more than gap * |score|.
    std::string status;  ///< "optimal", "heuristic", "time_limit" or "cancelled".
    std::vector<Model> runners_up;
    std::pair<Index, Index> hits{};  ///< As in Subsets.
    SearchWork work{};
    std::vector<CompactModel> compact{};  ///< This model, and then the runners-up.
    detail::Spreads detail_spreads{};     ///< Not part of the interface.
    Vector kinship_share{};               ///< As in Posterior.
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
