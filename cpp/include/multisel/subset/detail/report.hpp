// From a search, finished or not, to its result in the caller's units.
#pragma once

#include <algorithm>
#include <map>
#include <string>
#include <utility>

#include "multisel/subset/detail/setup.hpp"
#include "multisel/subset/subsets.hpp"

namespace multisel::detail {

/// The models of one size, best first. With a board for each target, the k-th joins every target's k-th.
inline SizeResult ranked_models(const SubsetSetup& setup, Index size) {
    const Instance& instance = setup.search->instance();
    const Index q = instance.board_width();
    std::vector<std::set<Finalist>::const_iterator> next;
    Index count = instance.top;
    for (Index board = 0; board < instance.boards(); ++board) {
        next.push_back(setup.search->ledger().finalists(board, size).begin());
        count = std::min(count, length(setup.search->ledger().finalists(board, size)));
    }
    SizeResult out{size,   0,  Vector(instance.boards()), Vector(instance.boards()), {},
                   {0, 0}, {}, Matrix::Zero(count, 3)};
    for (Index rank = 0; rank < count; ++rank) {
        Indices rows;
        for (const auto& finalist : next) rows.insert(rows.end(), finalist->columns.begin(), finalist->columns.end());
        rows = checked_columns("columns", std::move(rows), instance.x.cols());
        Matrix w = Matrix::Zero(length(rows), instance.y.cols());
        Vector rss(instance.y.cols());
        out.objectives.push_back(0);
        for (Index board = 0; board < instance.boards(); ++board) {
            const Finalist& finalist = *next[board]++;
            for (Index i = 0; i < finalist.w.rows(); ++i) {
                const Index row = std::lower_bound(rows.begin(), rows.end(), finalist.columns[i]) - rows.begin();
                for (Index t = 0; t < q; ++t) w(row, board * q + t) = finalist.w(i, t);
            }
            rss.segment(board * q, q) = finalist.plain_rss(instance.ridge);
            out.objectives.back() += setup.objective(board, finalist.rss.sum());
            out.sums(rank, 0) += finalist.rss.sum();
            out.sums(rank, 1) += rss.segment(board * q, q).sum();
            out.sums(rank, 2) += product(finalist.w.rows(), instance.fits[board].targets);
            if (rank > 0) continue;
            // Of targets with their own subsets, the one with the least agreement speaks for all.
            const auto hits = setup.search->swaps().hits(board, finalist);
            if (hits.second > 0 &&
                (out.hits.second == 0 || hits.first * out.hits.second < out.hits.first * hits.second))
                out.hits = hits;
            out.scaled_rss[board] = finalist.rss.sum();
            out.coefs[board] = product(finalist.w.rows(), instance.fits[board].targets);
        }
        out.models.push_back(caller_model(setup.problem, std::move(rows), w, rss));
    }
    return out;
}

/// `stopped` is the status if tasks are still open.
inline Subsets report_subsets(const SubsetSetup& setup, const std::string& stopped) {
    const Search& search = *setup.search;
    const auto floors = search.gaps().floors(setup.tasks);
    Subsets out;
    out.optimal = floors.empty() && search.instance().method != SearchMethod::swap;
    out.unreachable = setup.unreachable;
    out.detail_state.crowded = setup.crowded;
    out.detail_state.features = search.instance().x.cols();
    out.detail_state.fit = setup.fit;
    out.detail_state.boards = search.instance().fits;
    for (const Index size : search.instance().sizes) {
        SizeResult result = ranked_models(setup, size);
        if (result.models.empty()) {
            if (out.optimal) out.unreachable.push_back(size);
            out.detail_state.crowded = out.detail_state.crowded || search.instance().spacing.applies();
            continue;
        }
        for (Index board = 0; board < search.instance().boards(); ++board) {
            const auto floor = floors.find({board, size});
            if (floor != floors.end()) result.gap = std::max(result.gap, search.gaps().gap(board, size, floor->second));
        }
        if (size > 0 || !setup.every_size) out.sizes.push_back(size);
        out.detail_state.results.push_back(std::move(result));
    }
    std::sort(out.unreachable.begin(), out.unreachable.end());
    // Asking for every size means every size there is.
    const char* cause = out.detail_state.crowded ? "distance_limited" : "rank_limited";
    out.status = !out.optimal ? stopped : out.unreachable.empty() || setup.every_size ? "optimal" : cause;
    return out;
}

inline BestModel report_best_model(const SubsetSetup& setup, const std::string& stopped) {
    const Search& search = *setup.search;
    const Instance& instance = search.instance();
    const auto floors = search.gaps().floors(setup.tasks);
    const SizeResult result = ranked_models(setup, 0);
    require(!result.models.empty(), "sizes must allow a subset of independent features",
            instance.spacing.applies() ? " that keep min_distance" : "", "; none was found");
    require_memory(product(result.models.size(), instance.x.cols(), instance.y.cols()), "the runners-up", "lower top");
    BestModel out{result.models[0].dense(instance.x.cols()),
                  0,
                  0,
                  floors.empty() && search.instance().method != SearchMethod::swap ? "optimal" : stopped,
                  {},
                  result.hits};
    for (Index rank = 1; rank < length(result.models); ++rank)
        out.runners_up.push_back(result.models[rank].dense(instance.x.cols()));
    for (Index board = 0; board < instance.boards(); ++board) {
        const Finalist& best = *search.ledger().finalists(board, 0).begin();
        out.score += search.ledger().score(board, best.rss.sum(), length(best.columns));
        const auto floor = floors.find({board, 0});
        if (floor != floors.end()) out.gap += std::max(0.0, best.score - floor->second);
    }
    if (out.gap > 0) out.gap /= std::abs(out.score);
    out.score = Criterion(instance.criterion, instance.fits[0]).reported(out.score);
    return out;
}

}  // namespace multisel::detail
