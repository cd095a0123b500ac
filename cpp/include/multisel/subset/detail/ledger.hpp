// The best subsets so far, ranked by QR on the data.
//
// The kernels work on cross-products and only nominate: they offer every subset whose RSS may, within
// their rounding, be good enough. The order here is total, so the outcome does not depend on who
// offers what first.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>
#include <optional>
#include <set>
#include <tuple>
#include <utility>

#include "multisel/subset/detail/subset_fit.hpp"

namespace multisel::detail {

struct Finalist {
    double score = 0;  ///< The rounded RSS, or the criterion at that RSS.
    Indices units;     ///< Sorted.
    Indices columns;
    Matrix w;
    Vector rss;

    /// Without the ridge's penalty.
    Vector plain_rss(double ridge) const { return ridge > 0 ? (rss - ridge * column_squares(w)).cwiseMax(0.0) : rss; }

    bool operator<(const Finalist& other) const {
        const Index size = length(units);
        const Index other_size = length(other.units);
        return std::tie(score, size, units) < std::tie(other.score, other_size, other.units);
    }
};

/// What a subset must reach, by slot: its size or, under a criterion, its number of columns.
struct Limits {
    std::vector<double> beat;  ///< An RSS above this cannot enter the list.
    std::vector<double> tie;   ///< An RSS from this up enters only by having lower indices.
};

class Ledger {
public:
    explicit Ledger(const Instance& instance)
        : instance_(instance),
          grouped_(instance.grouped()),
          lists_(instance.boards(), std::vector<List>(by_size() ? instance.sizes.back() + 1 : 1)) {
        for (Index board = 0; board < instance.boards(); ++board) {
            exact_.push_back(
                instance.y_floor.segment(board * instance.board_width(), instance.board_width()).squaredNorm());
            if (!by_size()) criteria_.emplace_back(instance.criterion, instance.fits[board]);
        }
    }

    bool by_size() const { return instance_.criterion.empty(); }
    bool wanted(Index size) const { return std::binary_search(instance_.sizes.begin(), instance_.sizes.end(), size); }

    /// Changes whenever the limits may have.
    Index version() const { return version_.load(std::memory_order_relaxed); }

    /// Best first. Only for use while no search is running.
    const std::set<Finalist>& finalists(Index board, Index size) const { return list(board, size).ranked; }

    /// Every finalist's board and units.
    std::vector<std::pair<Index, Indices>> everything() const {
        std::vector<std::pair<Index, Indices>> out;
        for (Index board = 0; board < instance_.boards(); ++board) {
            for (const List& each : lists_[board]) {
                for (const Finalist& finalist : each.ranked) out.emplace_back(board, finalist.units);
            }
        }
        return out;
    }

    /// The criterion of a subset of `columns` columns, or its RSS where sizes do not compete.
    double score(Index board, double rss, Index columns) const {
        return by_size() ? rss : criteria_[board](rss, coefs(board, columns));
    }

    double best_score(Index board, Index size) const {
        const std::lock_guard lock(mutex_);
        const List& held = list(board, size);
        if (held.ranked.empty()) return infinity;
        return by_size() ? held.ranked.begin()->rss.sum() : held.ranked.begin()->score;
    }

    std::optional<Finalist> best(Index board, Index size) const {
        const std::lock_guard lock(mutex_);
        const List& held = list(board, size);
        return held.ranked.empty() ? std::nullopt : std::optional(*held.ranked.begin());
    }

    /// Whether a sorted subset is a finalist.
    bool holds(Index board, const Indices& units) const {
        const std::lock_guard lock(mutex_);
        return list(board, length(units)).members.count(units) > 0;
    }

    /// Whether this RSS is an exact fit, as far as the data's own rounding can tell.
    bool exact(Index board, double rss) const { return rss <= exact_[board]; }

    Limits limits(Index board) const {
        const std::lock_guard lock(mutex_);
        const Index slots = 1 + (by_size() || !grouped_ ? instance_.sizes.back()
                                                        : std::max(instance_.x.cols(), instance_.sizes.back()));
        Limits out{std::vector<double>(slots, -1.0), std::vector<double>(slots, infinity)};
        for (Index slot = slots - 1; slot >= 0; --slot) {
            const List& held = list(board, slot);
            if (by_size()) {
                out.beat[slot] = held.beat;
                out.tie[slot] = held.tie;
                continue;
            }
            const double reach = criteria_[board].rss_for(held.worst, coefs(board, slot));
            if (reach >= 0) out.beat[slot] = reach < infinity ? rounded(board, reach, 1.5) : infinity;
            // With groups a slot is only the least number of columns.
            if (grouped_ && slot + 1 < slots) out.beat[slot] = std::max(out.beat[slot], out.beat[slot + 1]);
        }
        return out;
    }

    /// Whether a sorted subset with an RSS of at least `bound` is sure not to change the list.
    bool excludes(Index board, const Indices& units, double bound) const {
        if (!wanted(length(units))) return true;
        const std::lock_guard lock(mutex_);
        const List& held = list(board, length(units));
        if (length(held.ranked) < instance_.top) return false;
        const Index columns = instance_.width(units) - instance_.overlap;
        const Finalist& worst = *held.ranked.rbegin();
        Finalist hope{infinity, units, {}, {}, {}};
        // A criterion need not rise with the number of columns, so every possible number is tried.
        for (Index k = std::max(columns, instance_.fewest_columns(length(units))); k <= columns + instance_.overlap;
             ++k) {
            hope.score = std::min(hope.score, score(board, rounded(board, std::max(bound, 0.0), 0), k));
            if (by_size()) break;
        }
        return !(hope < worst);
    }

    /// Fits a subset whose RSS is at least `bound`, and ranks it.
    void offer(Index board, Indices units, double bound, Runtime& run) {
        std::sort(units.begin(), units.end());
        if (!wanted(length(units)) || holds(board, units) || excludes(board, units, bound) || instance_.clash(units))
            return;
        run.poll();
        SubsetFit fit(instance_, board, run, instance_.columns(units));
        for (const Index u : units) {
            if (!fit.add(u) && !admits_redundancy()) return;
        }
        enter(board, std::move(units), fit);
    }

    /// A group may lie in the span of the others. Single features may not.
    bool admits_redundancy() const { return grouped_; }

    /// Ranks a subset that is already fitted.
    void enter(Index board, Indices units, SubsetFit& fit) {
        if (!wanted(length(units))) return;
        std::sort(units.begin(), units.end());
        Finalist entry{0, std::move(units), fit.columns(), {}, fit.rss()};
        entry.score = score(board, rounded(board, entry.rss.sum(), 0), length(entry.columns));
        if (excludes(board, entry.units, entry.rss.sum())) return;
        if (grouped_ ? !by_size() && length(entry.columns) < instance_.fewest_columns(length(entry.units))
                     : !fit.independent())
            return;
        entry.w = fit.coefficients();
        const std::lock_guard lock(mutex_);
        List& held = lists_[board][by_size() ? length(entry.units) : 0];
        if (!held.members.insert(entry.units).second) return;
        held.ranked.insert(std::move(entry));
        if (length(held.ranked) > instance_.top) {
            held.members.erase(held.ranked.rbegin()->units);
            held.ranked.erase(std::prev(held.ranked.end()));
        }
        if (length(held.ranked) < instance_.top) return;
        held.worst = held.ranked.rbegin()->score;
        if (by_size()) {
            held.beat = rounded(board, held.worst, 0.5);
            held.tie = held.worst > 0 ? rounded(board, held.worst, -0.5) : 0.0;
        }
        ++version_;
    }

private:
    struct List {
        std::set<Finalist> ranked;
        std::set<Indices> members;
        double worst = infinity;  ///< The last score, once the list is full,
        double beat = infinity;   ///< and its Limits where sizes do not compete.
        double tie = infinity;
    };

    const List& list(Index board, Index size) const { return lists_[board][by_size() ? size : 0]; }

    double coefs(Index board, Index columns) const {
        return product(columns, std::max(1.0, instance_.fits[board].targets));
    }

    /// The RSS on a grid, moved by `steps` grid points. Subsets that tie in exact arithmetic differ in
    /// their last digits; on the grid they tie, and the lower indices win. The spacing of the residual's
    /// length is 2e-11 of itself plus 2e-13 of the target's length.
    double rounded(Index board, double rss, double steps) const {
        const double total = instance_.fits[board].total;
        if (total == 0 || (exact(board, rss) && steps == 0)) return 0;
        const double position = std::round(std::log1p(100 * std::sqrt(std::max(rss, exact_[board]) / total)) / 2e-11);
        return total * square(std::expm1((position + steps) * 2e-11) / 100);
    }

    const Instance& instance_;
    bool grouped_;
    std::vector<std::vector<List>> lists_;
    std::vector<Criterion> criteria_;
    std::vector<double> exact_;
    mutable std::mutex mutex_;
    std::atomic<Index> version_{0};
};

}  // namespace multisel::detail
