// The features that a local search should look at, where there are too many for all their cross-products.
#pragma once

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "multisel/core/detail/random.hpp"
#include "multisel/subset/detail/problem/residualized.hpp"

namespace multisel::detail {

/// On wide data, how many candidate columns come from shortlists, and how many at random. Their cross-products then fit
/// in the second-level cache, and take no longer to form than a pass over X.
inline constexpr Index listed_columns = 384;
inline constexpr Index random_columns = 256;

/// The free terms that would do most for a subset: by turns the best to swap in, and the best to add. This is
/// the formula of neighbourhood.hpp on the rows, in one pass over X, and column by column even in groups.
inline Indices shortlist(const Instance& instance, Index target_set, const Indices& chosen, Runtime& run) {
    constexpr Index rows_at_once = 256;
    SubsetFit fit(instance, target_set, run);
    for (const Index u : instance.forced) fit.add(u);
    const Index forced = fit.basis().size();
    for (const Index u : chosen) fit.add(u);
    const Index k = fit.basis().size();
    const Index q = instance.targets_per_set();
    Matrix directions = fit.basis().triangle().inverse(run).middleRows(forced, k - forced).transpose();
    const Vector inverse_lengths = column_squares(directions).cwiseSqrt().cwiseInverse();
    directions = scale_cols(std::move(directions), inverse_lengths);
    const Matrix returned = scale_rows(fit.coefficients().bottomRows(k - forced), inverse_lengths);
    const Vector costs = row_squares(returned);
    const Matrix turned = returned.transpose();

    std::vector<Vector> gains{Vector(instance.x.cols()), Vector(instance.x.cols())};
    const Columns x = instance.x.whole(run);
    run.parallel_for(ceil_div(x.count, rows_at_once), product_work(x, k + q), [&](Index piece) {
        const Columns part = x.slice(piece * rows_at_once, rows_at_once);
        Matrix inside = Matrix::Zero(padded(part.count), k);
        Matrix correlations = Matrix::Zero(inside.rows(), q);
        add_cross(part, fit.on_rows(fit.basis().directions()), inside.data(), inside.rows());
        add_cross(part, fit.on_rows(fit.residual()), correlations.data(), inside.rows());
        const Matrix lost = combine(inside, directions, run);
        const Matrix mixed = combine(correlations, turned, run);
        const Vector taken = row_squares(inside);
        const Vector pull = row_squares(correlations);
        for (Index r = 0; r < part.count; ++r) {
            const double left = std::max(1 + instance.ridge(piece * rows_at_once + r) - taken[r], 0.0) + 1e-13;
            double best = -infinity;
            for (Index i = 0; i < costs.size(); ++i) {
                const double w = lost(r, i);
                best = std::max(best, (pull[r] + w * (2 * mixed(r, i) + w * costs[i])) / (left + w * w) - costs[i]);
            }
            gains[0][piece * rows_at_once + r] = costs.size() > 0 ? best : pull[r] / left;
            gains[1][piece * rows_at_once + r] = pull[r] / left;
        }
    });

    const Indices free = instance.free_terms();
    const Index count = std::min(listed_columns, length(free));
    // Under a budget, a term has to gain about as much for what it costs as those of the subset do.
    double used = 0;
    for (const Index u : chosen) used += instance.constraints.usage(u);
    const double price = used > 0 ? 0.5 * costs.sum() / used : 0.0;
    Indices out(count);
    for (Index kind = 0; kind < 2; ++kind) {
        std::vector<std::pair<double, Index>> ranked;
        for (const Index u : free) {
            double best = -infinity;
            for (const Index j : instance.terms[u]) best = std::max(best, gains[kind][j]);
            ranked.emplace_back(price * instance.constraints.usage(u) - best, u);
        }
        std::partial_sort(ranked.begin(), ranked.begin() + count, ranked.end());
        for (Index i = kind; i < count; i += 2) out[i] = ranked[i / 2].second;
    }
    return out;
}

/// The cross-products of the terms that are `held`, of the first of each of the `lists`, and of some at random.
inline Residualized shortlisted(const Instance& instance, const std::vector<const Indices*>& held,
                                const std::vector<const Indices*>& lists, Random random, Runtime& run) {
    std::set<Index> terms;
    Index columns = 0;
    const auto take = [&](Index u) { columns += terms.insert(u).second ? length(instance.terms[u]) : 0; };
    for (const Indices* some : held) std::for_each(some->begin(), some->end(), take);
    for (Index rank = 0, enough = columns + listed_columns; rank < listed_columns && columns < enough; ++rank) {
        for (const Indices* list : lists) {
            if (rank < length(*list)) take((*list)[rank]);
        }
    }
    Task task = whole_task(instance);
    for (Index tried = 0, enough = columns + random_columns; tried < random_columns && columns < enough; ++tried)
        take(task.free[random.below(length(task.free))]);
    const auto passed_over = [&](Index u) { return terms.count(u) == 0; };
    task.free.erase(std::remove_if(task.free.begin(), task.free.end(), passed_over), task.free.end());
    Residualized out = residualize(instance, task, true, run).value_or(Residualized());
    out.form_products(true, run);
    return out;
}

}  // namespace multisel::detail
