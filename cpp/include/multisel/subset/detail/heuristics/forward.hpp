// A first subset of every size, by forward selection on the data.
#pragma once

#include <algorithm>
#include <functional>

#include "multisel/subset/detail/ledger.hpp"

namespace multisel::detail {

/// The fall in RSS from adding a unit, given the squares of X'(residual) and the columns' squared lengths outside
/// the span. Exact for a single feature, and a guide for a group.
inline double unit_gain(const Indices& unit, const Vector& pull, const Vector& left) {
    double gain = 0;
    for (const Index j : unit) gain += left[j] > 1e-13 ? pull[j] / left[j] : 0.0;
    return gain;
}

/// Keeps the `count` open units of the largest gains, in their order. Returns their columns.
inline Indices keep_strongest(const Instance& instance, Indices& open, std::vector<double>& gain, Index count) {
    std::vector<double> sorted = gain;
    std::nth_element(sorted.begin(), sorted.begin() + count, sorted.end(), std::greater<>());
    Indices columns;
    Index kept = 0;
    for (Index k = 0; k < length(open); ++k) {
        if (gain[k] < sorted[count]) continue;
        columns.insert(columns.end(), instance.units[open[k]].begin(), instance.units[open[k]].end());
        open[kept] = open[k];
        gain[kept++] = gain[k];
    }
    open.resize(kept);
    gain.resize(kept);
    return columns;
}

/// Enters forward selection's subset of each size, so that every size has an answer.
/// After `deadline` it goes no further than the smallest size. After the first pass over X, it looks only at the
/// `field` strongest units. Returns the free units in their order.
inline Indices select_forward(const Instance& instance, Index board, Ledger& ledger, Index field, double deadline,
                              Runtime& run) {
    SubsetFit fit(instance, board, run);
    Indices chosen = instance.forced;
    for (const Index u : chosen) fit.add(u);
    ledger.enter(board, chosen, fit);
    Indices open = instance.free_units();
    std::sort(open.begin(), open.end());
    Indices redundant;
    Vector left = Vector::Constant(instance.x.cols(), 1 + instance.ridge);
    Vector pull(left.size());
    Indices columns = index_range(0, left.size());
    for (Index known = 0; length(chosen) < instance.sizes.back() && !(open.empty() && redundant.empty());) {
        run.poll();
        if (length(chosen) >= std::max<Index>(1, instance.sizes.front()) && run.seconds() > deadline) break;
        // One pass over X serves the residuals and the new directions.
        const Index q = instance.board_width();
        Matrix probes(fit.residual().rows(), q + fit.basis().size() - known);
        probes.leftCols(q) = fit.residual();
        for (Index k = q; k < probes.cols(); ++k) probes.col(k) = fit.basis().direction(known++);
        const bool formed = chosen.empty() && instance.x.with_targets().cols() == q;
        const Matrix met = formed ? instance.x.with_targets() : instance.x.cross(columns, fit.on_rows(probes), run);
        const Vector taken = row_squares(met.rightCols(met.cols() - q));
        const Vector squares = row_squares(met.leftCols(q));
        for (Index k = 0; k < length(columns); ++k) {
            left[columns[k]] -= taken[k];
            pull[columns[k]] = squares[k];
        }
        std::vector<double> gain;
        gain.reserve(open.size());
        const bool exact = ledger.exact(board, fit.rss().sum());
        for (const Index u : open) gain.push_back(exact ? 0.0 : unit_gain(instance.units[u], pull, left));
        if (length(open) / 2 > field) columns = keep_strongest(instance, open, gain, field);
        for (bool added = false; !added && !open.empty();) {
            run.poll();
            const Index best = std::max_element(gain.begin(), gain.end()) - gain.begin();
            added = fit.add(open[best]);
            (added ? chosen : redundant).push_back(open[best]);
            open.erase(open.begin() + best);
            gain.erase(gain.begin() + best);
        }
        if (fit.basis().size() == known) {
            if (!ledger.admits_redundancy()) break;
            chosen.push_back(redundant.back());
            redundant.pop_back();
        }
        for (Indices* units : {&open, &redundant}) {
            const auto too_close = [&](Index u) { return instance.clash(u, chosen.back()); };
            units->erase(std::remove_if(units->begin(), units->end(), too_close), units->end());
        }
        // Where groups overlap, which columns drop out depends on the order; the ledger's is by index.
        if (length(fit.columns()) == instance.width(chosen)) {
            ledger.enter(board, chosen, fit);
        } else {
            ledger.offer(board, chosen, 0, run);
        }
    }
    return {chosen.begin() + length(instance.forced), chosen.end()};
}

}  // namespace multisel::detail
