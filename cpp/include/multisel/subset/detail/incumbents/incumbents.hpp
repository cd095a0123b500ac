// The best subsets so far, ranked by QR on the data.
//
// The engines work on cross-products, and offer every subset whose RSS may be good enough within their rounding. The
// order here is total, so the outcome does not depend on who offers what first.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>
#include <optional>
#include <set>
#include <tuple>
#include <utility>

#include "multisel/subset/detail/incumbents/subset_fit.hpp"

namespace multisel::detail {

struct Incumbent {
    double score = 0;  ///< The rounded RSS, or the criterion at that RSS.
    Indices terms;     ///< Sorted.
    Indices columns;
    Matrix w;
    Vector rss;

    /// Without the ridge's penalty.
    Vector plain_rss(const Instance& instance) const {
        if (!instance.penalised()) return rss;
        const Vector penalties = column_squares(scale_rows(w, square_roots(take(instance.ridges, columns))));
        return vector_of(rss.size(), [&](Index t) { return std::max(rss[t] - penalties[t], 0.0); });
    }

    bool operator<(const Incumbent& other) const {
        const Index size = length(terms);
        const Index other_size = length(other.terms);
        return std::tie(score, size, terms) < std::tie(other.score, other_size, other.terms);
    }
};

/// What a subset must reach, by slot: its size or, under a criterion, its number of columns.
struct Cutoffs {
    std::vector<double> beat;  ///< An RSS above this cannot enter the list.
    std::vector<double> tie;   ///< An RSS from this up enters only by having lower indices.
};

class Incumbents {
public:
    explicit Incumbents(const Instance& instance)
        : instance_(instance),
          lists_(instance.target_sets(), std::vector<List>(by_size() ? instance.sizes.back() + 1 : 1)) {
        for (Index target_set = 0; target_set < instance.target_sets(); ++target_set) {
            exact_.push_back(
                instance.y_floor.segment(target_set * instance.targets_per_set(), instance.targets_per_set())
                    .squaredNorm());
            if (!by_size()) criteria_.emplace_back(instance.criterion, instance.fits[target_set]);
        }
    }

    bool by_size() const { return instance_.criterion.empty(); }
    bool wanted(Index size) const { return std::binary_search(instance_.sizes.begin(), instance_.sizes.end(), size); }

    /// Changes whenever the cutoffs may have.
    Index version() const { return version_.load(std::memory_order_relaxed); }

    /// Best first. Only for use while no search is running.
    const std::set<Incumbent>& ranked(Index target_set, Index size) const { return list(target_set, size).ranked; }

    /// Every incumbent's target set and terms.
    std::vector<std::pair<Index, Indices>> everything() const {
        std::vector<std::pair<Index, Indices>> out;
        for (Index target_set = 0; target_set < instance_.target_sets(); ++target_set) {
            for (const List& each : lists_[target_set]) {
                for (const Incumbent& incumbent : each.ranked) out.emplace_back(target_set, incumbent.terms);
            }
        }
        return out;
    }

    /// The criterion of a subset of `columns` columns, or its RSS where sizes do not compete.
    double score(Index target_set, double rss, Index columns) const {
        return by_size() ? rss : criteria_[target_set](rss, coefs(target_set, columns));
    }

    double best_score(Index target_set, Index size) const {
        const std::lock_guard lock(mutex_);
        const List& held = list(target_set, size);
        if (held.ranked.empty()) return infinity;
        return by_size() ? held.ranked.begin()->rss.sum() : held.ranked.begin()->score;
    }

    std::optional<Incumbent> best(Index target_set, Index size) const {
        const std::lock_guard lock(mutex_);
        const List& held = list(target_set, size);
        return held.ranked.empty() ? std::nullopt : std::optional(*held.ranked.begin());
    }

    /// Whether a sorted subset is an incumbent.
    bool holds(Index target_set, const Indices& terms) const {
        const std::lock_guard lock(mutex_);
        return list(target_set, length(terms)).members.count(terms) > 0;
    }

    /// Whether this RSS is an exact fit, as far as the data's own rounding can tell.
    bool exact(Index target_set, double rss) const { return rss <= exact_[target_set]; }

    Cutoffs cutoffs(Index target_set) const {
        const std::lock_guard lock(mutex_);
        const Index slots =
            1 + (by_size() || !instance_.grouped ? instance_.sizes.back()
                                                 : std::max(instance_.x.cols(), instance_.sizes.back()));
        Cutoffs out{std::vector<double>(slots, -1.0), std::vector<double>(slots, infinity)};
        for (Index slot = slots - 1; slot >= 0; --slot) {
            const List& held = list(target_set, slot);
            if (by_size()) {
                out.beat[slot] = held.beat;
                out.tie[slot] = held.tie;
                continue;
            }
            const double reach = criteria_[target_set].rss_for(held.worst, coefs(target_set, slot));
            if (reach >= 0) out.beat[slot] = reach < infinity ? rounded(target_set, reach, 1.5) : infinity;
            // With groups a slot is only the least number of columns.
            if (instance_.grouped && slot + 1 < slots) out.beat[slot] = std::max(out.beat[slot], out.beat[slot + 1]);
        }
        return out;
    }

    /// Whether a sorted subset with an RSS of at least `bound` is sure not to change the list.
    bool excludes(Index target_set, const Indices& terms, double bound) const {
        if (!wanted(length(terms))) return true;
        const std::lock_guard lock(mutex_);
        const List& held = list(target_set, length(terms));
        if (length(held.ranked) < instance_.top) return false;
        const Index columns = instance_.width(terms) - instance_.overlap;
        const Incumbent& worst = *held.ranked.rbegin();
        Incumbent hope{infinity, terms, {}, {}, {}};
        // A criterion need not rise with the number of columns, so every possible number is tried.
        for (Index k = std::max(columns, instance_.fewest_columns(length(terms))); k <= columns + instance_.overlap;
             ++k) {
            hope.score = std::min(hope.score, score(target_set, rounded(target_set, std::max(bound, 0.0), 0), k));
            if (by_size()) break;
        }
        return !(hope < worst);
    }

    /// Fits a subset whose RSS is at least `bound`, and ranks it.
    void offer(Index target_set, Indices terms, double bound, Runtime& run) {
        sort(terms);
        if (!wanted(length(terms)) || holds(target_set, terms) || excludes(target_set, terms, bound) ||
            !instance_.constraints.allow(terms))
            return;
        run.poll();
        SubsetFit fit(instance_, target_set, run, instance_.columns(terms));
        for (const Index u : terms) {
            if (!fit.add(u) && !admits_redundancy()) return;
        }
        enter(target_set, std::move(terms), fit);
    }

    /// A group may lie in the span of the others. Single features may not.
    bool admits_redundancy() const { return instance_.grouped; }

    /// Ranks a subset that is already fitted.
    void enter(Index target_set, Indices terms, SubsetFit& fit) {
        if (!wanted(length(terms))) return;
        sort(terms);
        Incumbent entry{0, std::move(terms), fit.columns(), {}, fit.rss()};
        entry.score = score(target_set, rounded(target_set, entry.rss.sum(), 0), length(entry.columns));
        if (excludes(target_set, entry.terms, entry.rss.sum())) return;
        if (instance_.grouped ? !by_size() && length(entry.columns) < instance_.fewest_columns(length(entry.terms))
                              : !fit.independent())
            return;
        entry.w = fit.coefficients();
        const std::lock_guard lock(mutex_);
        List& held = lists_[target_set][by_size() ? length(entry.terms) : 0];
        if (!held.members.insert(entry.terms).second) return;
        held.ranked.insert(std::move(entry));
        if (length(held.ranked) > instance_.top) {
            held.members.erase(held.ranked.rbegin()->terms);
            held.ranked.erase(std::prev(held.ranked.end()));
        }
        if (length(held.ranked) < instance_.top) return;
        held.worst = held.ranked.rbegin()->score;
        if (by_size()) {
            held.beat = rounded(target_set, held.worst, 0.5);
            held.tie = held.worst > 0 ? rounded(target_set, held.worst, -0.5) : 0.0;
        }
        ++version_;
    }

private:
    struct List {
        std::set<Incumbent> ranked;
        std::set<Indices> members;
        double worst = infinity;  ///< The last score, once the list is full,
        double beat = infinity;   ///< and its Cutoffs where sizes do not compete.
        double tie = infinity;
    };

    const List& list(Index target_set, Index size) const { return lists_[target_set][by_size() ? size : 0]; }

    double coefs(Index target_set, Index columns) const {
        return product(columns, std::max(1.0, instance_.fits[target_set].targets));
    }

    /// The RSS on a grid, moved by `steps` grid points. Subsets that tie in exact arithmetic differ in
    /// their last digits; on the grid they tie, and the lower indices win. The spacing of the residual's
    /// length is 2e-11 of itself plus 2e-13 of the target's length.
    double rounded(Index target_set, double rss, double steps) const {
        const double total = instance_.fits[target_set].total;
        if (total == 0 || (exact(target_set, rss) && steps == 0)) return 0;
        const double position =
            std::round(std::log1p(100 * std::sqrt(std::max(rss, exact_[target_set]) / total)) / 2e-11);
        return total * square(std::expm1((position + steps) * 2e-11) / 100);
    }

    const Instance& instance_;
    std::vector<std::vector<List>> lists_;
    std::vector<Criterion> criteria_;
    std::vector<double> exact_;
    mutable std::mutex mutex_;
    std::atomic<Index> version_{0};
};

}  // namespace multisel::detail
