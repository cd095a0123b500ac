// Good subsets before the search starts: forward selection, then single adds, drops and swaps.
#pragma once

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "multisel/subset/ledger.hpp"

namespace multisel::detail {

/// The fall in RSS from adding a unit, given E = X'(residual) and the columns' squared lengths outside
/// the span. Exact for a single feature, and a guide for a group.
inline double unit_gain(const Indices& unit, const Matrix& e, const Vector& left) {
    double gain = 0;
    for (const Index j : unit) gain += left[j] > 1e-13 ? e.row(j).squaredNorm() / left[j] : 0.0;
    return gain;
}

/// Enters forward selection's subset of each size, so that every size has an answer, and returns the order.
/// After `deadline` it goes no further than the smallest size.
inline Indices select_forward(const Instance& instance, Index board, Ledger& ledger, double deadline, Runtime& run) {
    SubsetFit fit(instance, board, run);
    Indices chosen = instance.forced;
    for (const Index u : chosen) fit.add(u);
    ledger.enter(board, chosen, fit);
    Indices open = instance.free_units();
    std::sort(open.begin(), open.end());
    Indices redundant;
    Vector left = Vector::Ones(instance.x.cols());
    for (Index known = 0; length(chosen) < instance.sizes.back() && !(open.empty() && redundant.empty());) {
        run.poll();
        if (length(chosen) >= std::max<Index>(1, instance.sizes.front()) && run.seconds() > deadline) break;
        const Columns fresh = fit.basis().directions().slice(known, fit.basis().size());
        left -= row_squares(cross(instance.x, fresh, run));
        known = fit.basis().size();
        const Matrix e = cross(instance.x, fit.residual(), run);
        std::vector<double> gain;
        gain.reserve(open.size());
        const bool exact = ledger.exact(board, fit.rss().sum());
        for (const Index u : open) gain.push_back(exact ? 0.0 : unit_gain(instance.units[u], e, left));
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
        // Where groups overlap, which columns drop out depends on the order; the ledger's is by index.
        if (length(fit.columns()) == instance.width(chosen)) {
            ledger.enter(board, chosen, fit);
        } else {
            ledger.offer(board, chosen, 0, run);
        }
    }
    return chosen;
}

/// Improves the subsets of neighbouring sizes from one another until none gains, or the work runs out.
class LocalSearch {
public:
    LocalSearch(const Instance& instance, Index board, Ledger& ledger, Runtime& run)
        : instance_(instance),
          board_(board),
          ledger_(ledger),
          run_(run),
          grouped_(instance.grouped()),
          free_(instance.free_units()) {}

    void improve(const Indices& forward_order, double work) {
        const Index least = std::max(length(instance_.forced), instance_.sizes.front() - 1);
        for (Index size = least; size <= length(forward_order); ++size) {
            waiting_.emplace(size, Indices(forward_order.begin(), forward_order.begin() + size));
        }
        while (!waiting_.empty() && work > 0) {
            Indices units = std::move(waiting_.begin()->second);
            waiting_.erase(waiting_.begin());
            std::sort(units.begin(), units.end());
            if (length(units) < least || !seen_.insert(units).second) continue;
            work -= product(instance_.x.size(), instance_.columns(units) + 4, 3);
            visit(units);
        }
    }

private:
    void propose(Indices units, double rss) {
        const auto known = best_.find(length(units));
        // For groups the predicted RSS is only a guide, so the proposal is always tried.
        if (grouped_ || known == best_.end() || rss < known->second * (1 - 1e-9))
            waiting_.emplace(length(units), std::move(units));
    }

    void visit(const Indices& units) {
        run_.poll();
        SubsetFit fit(instance_, board_, run_);
        for (const Index u : units) {
            if (!fit.add(u)) return;
        }
        const double rss = fit.rss().sum();
        double& best = best_.emplace(length(units), infinity).first->second;
        if (!(rss < best)) return;
        best = rss;
        ledger_.enter(board_, units, fit);
        if (ledger_.exact(board_, rss) && length(units) == length(instance_.forced)) return;

        const Matrix e = cross(instance_.x, fit.residual(), run_);
        const Matrix along = cross(fit.basis().directions(), instance_.x, run_);
        const Vector left = 1 - column_squares(along).array();
        const Matrix w = fit.coefficients();
        const Vector h = row_squares(fit.basis().triangle().inverse(run_));
        std::map<Index, double> cost;  // By column, then summed by unit.
        for (Index i = 0; i < w.rows(); ++i) cost[fit.columns()[i]] = w.row(i).squaredNorm() / h[i];
        std::pair<double, Index> add{0, -1};
        std::pair<double, Index> drop{infinity, -1};
        Indices outside;
        for (const Index u : free_) {
            if (std::binary_search(units.begin(), units.end(), u)) {
                double sum = 0;
                for (const Index j : instance_.units[u]) sum += cost[j];
                drop = std::min(drop, {sum, u});
            } else {
                outside.push_back(u);
                add = std::max(add, {unit_gain(instance_.units[u], e, left), u});
            }
        }
        if (add.first > 0 && length(units) <= instance_.sizes.back())
            propose(exchanged(units, -1, add.second), rss - add.first);
        if (drop.second >= 0) propose(exchanged(units, drop.second, -1), rss + drop.first);
        if (!grouped_) swap(units, outside, fit.basis().triangle().solved(along, run_), e, left, w, h, rss);
    }

    /// Every single swap at once. With B the regression of the other columns on the subset, dropping i
    /// adds B_ij w_i / h_i to column j's correlation, and B_ij^2 / h_i to its squared length.
    void swap(const Indices& units, const Indices& outside, const Matrix& b, const Matrix& e, const Vector& left,
              const Matrix& w, const Vector& h, double rss) {
        std::multimap<double, std::pair<Index, Index>> best;
        for (Index i = 0; i < length(units); ++i) {
            if (std::binary_search(instance_.forced.begin(), instance_.forced.end(), units[i])) continue;
            const double without = rss + w.row(i).squaredNorm() / h[i];
            for (const Index u : outside) {
                const Index j = instance_.units[u][0];
                const double slope = b(i, j) / h[i];
                const double length2 = left[j] + slope * b(i, j);
                double pull = 0;
                for (Index t = 0; t < e.cols(); ++t) pull += square(e(j, t) + slope * w(i, t));
                const double after = without - pull / length2;
                const bool full = length(best) == std::min<Index>(instance_.top, 256);
                if (length2 < 1e-13 || (full && after >= best.rbegin()->first)) continue;
                if (full) best.erase(std::prev(best.end()));
                best.emplace(after, std::pair{units[i], u});
            }
        }
        if (best.empty()) return;
        const auto [after, move] = *best.begin();
        if (after < rss * (1 - 1e-9)) return propose(exchanged(units, move.first, move.second), after);
        // The neighbours of a local optimum fill the list of runners-up.
        for (const auto& [bound, other] : best) {
            if (instance_.top > 1) ledger_.offer(board_, exchanged(units, other.first, other.second), bound, run_);
        }
    }

    static Indices exchanged(Indices units, Index out, Index in) {
        if (out >= 0) units.erase(std::find(units.begin(), units.end(), out));
        if (in >= 0) units.push_back(in);
        return units;
    }

    const Instance& instance_;
    Index board_;
    Ledger& ledger_;
    Runtime& run_;
    bool grouped_;
    Indices free_;
    std::map<Index, double> best_;  ///< The least RSS visited, by size.
    std::multimap<Index, Indices> waiting_;
    std::set<Indices> seen_;
};

}  // namespace multisel::detail
