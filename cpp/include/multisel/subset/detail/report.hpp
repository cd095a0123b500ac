// From a search, finished or not, to its result in the caller's units.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "multisel/subset/detail/policy/schedule.hpp"
#include "multisel/subset/subsets.hpp"

namespace multisel::detail {

/// An incumbent that was ranked on reduced targets, fitted to the caller's.
inline CompactModel fit_all_targets(const SubsetSetup& setup, const Incumbent& incumbent) {
    const Problem& problem = setup.problem.reported();
    Runtime run(setup.threads);
    SubsetFit fit(setup.data.instance, 0, run);
    for (const Index u : incumbent.terms) fit.add(u);
    Matrix residual = Matrix::Zero(fit.residual().rows(), problem.q());
    residual.topRows(problem.y.values.rows()) = problem.y.values;
    const Matrix along = cross(fit.basis().directions(), residual, run);
    fit.basis().project_out(residual, run);
    const Matrix w = fit.basis().triangle().solved(along, run);
    return caller_model(problem, fit.columns(), w, problem.rss(residual.topRows(problem.y.values.rows())));
}

/// The models of one size, best first. Where each target has its own subsets, the k-th joins every target's k-th.
inline SizeResult ranked_models(const SubsetSetup& setup, const Schedule& schedule, Index size) {
    const Instance& instance = setup.data.instance;
    const Index q = instance.targets_per_set();
    std::vector<std::set<Incumbent>::const_iterator> next;
    Index count = instance.top;
    for (Index target_set = 0; target_set < instance.target_sets(); ++target_set) {
        next.push_back(schedule.search.incumbents().ranked(target_set, size).begin());
        count = std::min(count, length(schedule.search.incumbents().ranked(target_set, size)));
    }
    SizeResult out{size,   0,  Vector(instance.target_sets()), Vector(instance.target_sets()), {},
                   {0, 0}, {}, Matrix::Zero(count, 3)};
    for (Index rank = 0; rank < count; ++rank) {
        Indices rows;
        for (const auto& incumbent : next)
            rows.insert(rows.end(), incumbent->columns.begin(), incumbent->columns.end());
        rows = checked_columns("columns", std::move(rows), instance.x.cols());
        Matrix w = Matrix::Zero(length(rows), instance.y.cols());
        Vector rss(instance.y.cols());
        out.objectives.push_back(0);
        for (Index target_set = 0; target_set < instance.target_sets(); ++target_set) {
            const Incumbent& incumbent = *next[target_set]++;
            for (Index i = 0; i < incumbent.w.rows(); ++i) {
                const Index row = std::lower_bound(rows.begin(), rows.end(), incumbent.columns[i]) - rows.begin();
                for (Index t = 0; t < q; ++t) w(row, target_set * q + t) = incumbent.w(i, t);
            }
            rss.segment(target_set * q, q) = incumbent.plain_rss(instance);
            out.objectives.back() += setup.objective(target_set, incumbent.rss.sum());
            out.sums(rank, 0) += incumbent.rss.sum();
            out.sums(rank, 1) += rss.segment(target_set * q, q).sum();
            out.sums(rank, 2) += product(incumbent.w.rows(), instance.fits[target_set].targets);
            if (rank > 0) continue;
            // Of targets with their own subsets, the one with the least agreement speaks for all.
            const auto hits = schedule.swaps.hits(target_set, incumbent);
            if (hits.second > 0 &&
                (out.hits.second == 0 || hits.first * out.hits.second < out.hits.first * hits.second))
                out.hits = hits;
            out.scaled_rss[target_set] = incumbent.rss.sum();
            out.coefs[target_set] = product(incumbent.w.rows(), instance.fits[target_set].targets);
        }
        out.models.push_back(setup.problem.unreduced ? fit_all_targets(setup, *std::prev(next[0]))
                                                     : caller_model(setup.problem, std::move(rows), w, rss));
    }
    return out;
}

/// The least size whose groups have so many columns that they fit any data exactly, or zero.
inline Index saturated_size(const SubsetsState& state) {
    for (const SizeResult& result : state.results) {
        for (Index set = 0; set < length(state.target_sets); ++set) {
            const FitSummary& fit = state.target_sets[set];
            const double coefs = result.coefs[set];
            if (coefs > as_double(result.size) * fit.targets && fit.residual_df(coefs) <= 0) return result.size;
        }
    }
    return 0;
}

/// Notes the sizes that were asked for by number, and are missing or meaningless.
inline Notes notes_on_sizes(const Subsets& found, const Instance& instance) {
    const std::string& limit = found.detail_state.limited_by;
    Notes out;
    if (!found.unreachable.empty()) {
        const char* cause = limit.empty()       ? "exceed the rank of X"
                            : limit == "budget" ? "cannot be afforded within the budget"
                                                : "cannot be placed min_distance apart";
        out.push_back(
            note("unreachable", text("sizes from ", found.unreachable[0], " up ", cause, ", and have no model")));
    }
    Indices unplaced;
    std::copy_if(instance.sizes.begin(), instance.sizes.end(), std::back_inserter(unplaced), [&](Index size) {
        return !std::binary_search(found.sizes.begin(), found.sizes.end(), size) &&
               !std::binary_search(found.unreachable.begin(), found.unreachable.end(), size);
    });
    if (!limit.empty() && !unplaced.empty()) {
        out.push_back(note("unplaced", text("no subset that keeps ", limit == "budget" ? "within budget" : limit,
                                            " was found for sizes ", listing(unplaced), ", though one may exist")));
    }
    if (const Index size = saturated_size(found.detail_state); size > 0 && instance.least_ridge == 0) {
        out.push_back(note("interpolates",
                           text("at size ", size,
                                " the groups have as many columns as there are samples, so the model interpolates")));
    }
    return out;
}

/// `stopped` is the status if tasks are still open.
inline Subsets report_subsets(const SubsetSetup& setup, const Schedule& schedule, const std::string& stopped) {
    const Instance& instance = setup.data.instance;
    const Gaps gaps = schedule.search.gaps();
    const auto lower_bounds = gaps.lower_bounds(schedule.tasks);
    std::optional<ConstraintWording> limited_by = setup.limited_by;
    Subsets out;
    out.optimal = lower_bounds.empty() && setup.data.plan.goal != Goal::search_locally;
    out.unreachable = setup.unreachable;
    out.work = schedule.work();
    out.detail_state.features = instance.x.cols();
    out.detail_state.fit = setup.fit;
    out.detail_state.spreads = setup.spreads();
    out.detail_state.target_sets = instance.fits;
    out.detail_state.grouped = instance.grouped;
    for (const Index size : instance.sizes) {
        SizeResult result = ranked_models(setup, schedule, size);
        if (result.models.empty()) {
            if (out.optimal) out.unreachable.push_back(size);
            if (!limited_by && instance.constraints.any()) limited_by = tightest_constraint(instance);
            continue;
        }
        for (Index target_set = 0; target_set < instance.target_sets(); ++target_set) {
            const auto lower = lower_bounds.find({target_set, size});
            if (lower != lower_bounds.end())
                result.gap = std::max(result.gap, gaps.gap(target_set, size, lower->second));
        }
        if (size > 0 || !setup.every_size) out.sizes.push_back(size);
        out.detail_state.results.push_back(std::move(result));
    }
    sort(out.unreachable);
    if (limited_by) out.detail_state.limited_by = limited_by->option;
    // Asking for every size means every size there is.
    const char* cause = limited_by ? limited_by->status : "rank_limited";
    out.status = !out.optimal ? stopped : out.unreachable.empty() || setup.every_size ? "optimal" : cause;
    out.notes = setup.notes;
    if (!setup.every_size) append(out.notes, notes_on_sizes(out, instance));
    return out;
}

inline BestModel report_best_model(const SubsetSetup& setup, const Schedule& schedule, const std::string& stopped,
                                   bool dense) {
    const Search& search = schedule.search;
    const Instance& instance = setup.data.instance;
    const auto lower_bounds = search.gaps().lower_bounds(schedule.tasks);
    const SizeResult result = ranked_models(setup, schedule, 0);
    if (result.models.empty())
        refuse("sizes must allow a subset of independent features",
               instance.constraints.any() ? text(" that ", tightest_constraint(instance).demand) : "",
               "; none was found");
    if (dense)
        require_memory(product(result.models.size(), instance.x.cols(), setup.problem.reported().q()),
                       "the coefficients", "lower top, or set dense to false");
    Notes notes =
        notes_on_size("'" + instance.criterion + "'", result.models[0].values, instance.x.cols(), setup.fit.evidence());
    append(notes, setup.notes);
    BestModel out{noted_model(result.models[0], instance.x.cols(), setup.spreads(), notes, dense),
                  0,
                  0,
                  lower_bounds.empty() && setup.data.plan.goal != Goal::search_locally ? "optimal" : stopped,
                  {},
                  result.hits,
                  schedule.work(),
                  result.models,
                  setup.spreads()};
    for (Index rank = 1; rank < length(result.models); ++rank)
        out.runners_up.push_back(result.models[rank].dense(instance.x.cols(), dense));
    for (Index target_set = 0; target_set < instance.target_sets(); ++target_set) {
        const Incumbent& best = *search.incumbents().ranked(target_set, 0).begin();
        out.score += search.incumbents().score(target_set, best.rss.sum(), length(best.columns));
        const auto lower = lower_bounds.find({target_set, 0});
        if (lower != lower_bounds.end()) out.gap += std::max(0.0, best.score - lower->second);
    }
    if (out.gap > 0) out.gap /= std::abs(out.score);
    out.score = Criterion(instance.criterion, instance.fits[0]).reported(out.score);
    return out;
}

}  // namespace multisel::detail
