// A first subset of every size, by forward selection on the data.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>

#include "multisel/subset/detail/incumbents/incumbents.hpp"

namespace multisel::detail {

/// The fall in RSS from adding a term, given the squares of X'(residual) and the columns' squared lengths outside
/// the span. Exact for a single feature, and a guide for a group.
inline double term_gain(const Indices& term, const Vector& pull, const Vector& left) {
    double gain = 0;
    for (const Index j : term) gain += left[j] > 1e-13 ? pull[j] / left[j] : 0.0;
    return gain;
}

/// Keeps the `count` open terms of the largest gains, in their order. Returns their columns.
inline Indices keep_strongest(const Instance& instance, Indices& open, std::vector<double>& gain, Index count) {
    std::vector<double> sorted = gain;
    std::nth_element(sorted.begin(), sorted.begin() + count, sorted.end(), std::greater<>());
    Indices columns;
    Index kept = 0;
    for (Index k = 0; k < length(open); ++k) {
        if (gain[k] < sorted[count]) continue;
        columns.insert(columns.end(), instance.terms[open[k]].begin(), instance.terms[open[k]].end());
        open[kept] = open[k];
        gain[kept++] = gain[k];
    }
    open.resize(kept);
    gain.resize(kept);
    return columns;
}

/// Enters forward selection's subset of each size, so that every size has an answer.
/// After `deadline` it goes no further than the smallest size. After the first pass over X, it looks only at the
/// strongest terms, as many as `candidates`. A gain is divided by the term's usage of a budget, to the power `thrift`.
/// Returns the free terms in their order.
inline Indices select_forward(const Instance& instance, Index target_set, Incumbents& incumbents, Index candidates,
                              double deadline, double thrift, Runtime& run) {
    SubsetFit fit(instance, target_set, run);
    Indices chosen = instance.forced;
    for (const Index u : chosen) fit.add(u);
    incumbents.enter(target_set, chosen, fit);
    Indices open = instance.free_terms();
    sort(open);
    constexpr Index most_multiplied = 8;
    Matrix correlations;
    double formed_at = 0;  // The RSS at which they were last formed afresh.
    Indices redundant;
    Vector left = Vector::Ones(instance.x.cols());
    if (instance.penalised()) left += instance.ridges;
    Vector pull(left.size());
    Indices columns = index_range(0, left.size());
    for (Index known = 0; length(chosen) < instance.sizes.back() && !(open.empty() && redundant.empty());) {
        run.poll();
        if (length(chosen) >= std::max<Index>(1, instance.sizes.front()) && run.seconds() > deadline) break;
        // One pass over X serves the residuals and the new directions. With many targets the pass is for the directions
        // alone, and X'(residual) is updated, until that has lost half its digits.
        const double rss = fit.rss().sum();
        const bool updates = instance.targets_per_set() > most_multiplied && correlations.rows() == length(columns) &&
                             rss > 1e-16 * formed_at;
        const Index q = updates ? 0 : instance.targets_per_set();
        Matrix probes(fit.residual().rows(), q + fit.basis().size() - known);
        probes.leftCols(q) = fit.residual().leftCols(q);
        const Index first_new = known;
        for (Index k = q; k < probes.cols(); ++k) probes.col(k) = fit.basis().direction(known++);
        const bool formed = chosen.empty() && instance.x.with_targets().cols() == q;
        const Matrix met = formed ? instance.x.with_targets() : instance.x.cross(columns, fit.on_rows(probes), run);
        if (updates) {
            for (Index k = 0; k < met.cols(); ++k) {
                for (Index t = 0; t < correlations.cols(); ++t)
                    add_scaled(&correlations(0, t), -fit.along(first_new + k, t), &met.coeffRef(0, k), met.rows());
            }
        } else {
            correlations = met.leftCols(q);
            formed_at = rss;
        }
        const Vector taken = row_squares(met.rightCols(met.cols() - q));
        const Vector squares = row_squares(correlations);
        for (Index k = 0; k < length(columns); ++k) {
            left[columns[k]] -= taken[k];
            pull[columns[k]] = squares[k];
        }
        std::vector<double> gain;
        gain.reserve(open.size());
        const bool exact = incumbents.exact(target_set, rss);
        for (const Index u : open) gain.push_back(exact ? 0.0 : term_gain(instance.terms[u], pull, left));
        constexpr double least_usage = 1e-3;  // Terms that cost nothing are still ranked by their gains.
        for (Index k = 0; thrift > 0 && k < length(open); ++k)
            gain[k] /= std::pow(least_usage + instance.constraints.usage(open[k]), thrift);
        if (length(open) / 2 > candidates) columns = keep_strongest(instance, open, gain, candidates);
        for (bool added = false; !added && !open.empty();) {
            run.poll();
            const Index best = std::max_element(gain.begin(), gain.end()) - gain.begin();
            added = fit.add(open[best]);
            (added ? chosen : redundant).push_back(open[best]);
            open.erase(open.begin() + best);
            gain.erase(gain.begin() + best);
        }
        if (fit.basis().size() == known) {
            if (!incumbents.admits_redundancy()) break;
            chosen.push_back(redundant.back());
            redundant.pop_back();
        }
        for (Indices* terms : {&open, &redundant})
            instance.constraints.keep_joinable(chosen, *terms, length(chosen) - 1);
        // Where groups overlap, which columns drop out depends on their order. An incumbent is fitted in order of
        // index.
        if (length(fit.columns()) == instance.width(chosen)) {
            incumbents.enter(target_set, chosen, fit);
        } else {
            incumbents.offer(target_set, chosen, 0, run);
        }
    }
    return {chosen.begin() + length(instance.forced), chosen.end()};
}

}  // namespace multisel::detail
