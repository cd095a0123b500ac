// The results of the subset searches.
#pragma once

#include <algorithm>
#include <string>
#include <utility>

#include "multisel/core/detail/criteria.hpp"
#include "multisel/core/model.hpp"

namespace multisel {

namespace detail {

struct SizeResult {
    Index size = 0;
    double gap = 0;
    Vector scaled_rss;                ///< Of the best, in the prepared problem: one sum, or each target's own.
    Vector coefs;                     ///< Likewise.
    std::vector<SparseModel> models;  ///< Best first.
    std::pair<Index, Index> hits;
};

struct SubsetsState {
    Index features = 0;
    std::vector<SizeResult> results;  ///< Also the empty model, when every size was asked for.
    FitSummary fit;
    std::vector<FitSummary> boards;  ///< One for each entry of `scaled_rss`.
    bool crowded = false;            ///< Whether sizes are unreachable for min_distance.
};

}  // namespace detail

struct Subsets {
    Indices sizes;         ///< Those that have a model. A time limit may end a large search before all do.
    Indices unreachable;   ///< Those asked for that exceed the rank, or cannot keep min_distance.
    bool optimal = false;  ///< Whether the search ran to its end, which proves every model.
    std::string status;    ///< "optimal", "rank_limited", "distance_limited", "heuristic", "time_limit" or "cancelled".

    /// The best subset of a size, or a runner-up.
    Model model(Index size, Index rank = 0) const {
        detail::require(rank >= 0 && rank < count(size), "rank must be from 0 to ", count(size) - 1, " at size ", size,
                        "; found ", rank);
        return result(size).models[rank].dense(detail_state.features);
    }

    /// How many subsets of a size were kept: `top`, unless there are fewer.
    Index count(Index size) const { return detail::length(result(size).models); }

    /// No subset of this size has an RSS under (1 - gap) times that of the best one found.
    double gap(Index size) const { return result(size).gap; }

    /// The independent starts of the local search that ended at this size's best subset, and all its starts.
    std::pair<Index, Index> hits(Index size) const { return result(size).hits; }

    /// The best of the sizes by "aic", "aicc", "bic", "ebic", "ric", "cp" or "adjr2". Where each target has its
    /// own subsets, it chooses its own size.
    Model select(const std::string& criterion = "bic") const {
        Model out = model(best_size(criterion, 0));
        for (Index t = 1; t < detail::length(detail_state.boards); ++t) {
            const Model own = model(best_size(criterion, t));
            out.coef.col(t) = own.coef.col(t);
            out.intercept[t] = own.intercept[t];
            out.rss[t] = own.rss[t];
        }
        out.support = detail::nonzero_rows(out.coef);
        return out;
    }

    detail::SubsetsState detail_state;  ///< Not part of the interface.

private:
    Index best_size(const std::string& criterion, Index board) const {
        const auto& results = detail_state.results;
        detail::require(!results.empty(), "there is no size to select from");
        Vector rss(results.size());
        Vector coefs(results.size());
        for (Index k = 0; k < rss.size(); ++k) {
            rss[k] = results[k].scaled_rss[board];
            coefs[k] = results[k].coefs[board];
        }
        return results[detail::Criterion(criterion, detail_state.boards[board]).best(rss, coefs)].size;
    }

    const detail::SizeResult& result(Index size) const {
        const auto& results = detail_state.results;
        const auto found =
            std::find_if(results.begin(), results.end(), [&](const auto& each) { return each.size == size; });
        detail::require(found != results.end(), "size must be one of sizes; found ", size,
                        std::count(unreachable.begin(), unreachable.end(), size) > 0
                            ? ", which exceeds the rank or cannot be placed"
                            : "");
        return *found;
    }
};

struct BestModel : Model {
    double score = 0;    ///< The criterion; summed over the targets when each has its own subset.
    double gap = 0;      ///< No subset's score is better by more than gap * |score|.
    std::string status;  ///< "optimal", "heuristic", "time_limit" or "cancelled".
    std::vector<Model> runners_up;
    std::pair<Index, Index> hits{};  ///< As in Subsets.
};

}  // namespace multisel
