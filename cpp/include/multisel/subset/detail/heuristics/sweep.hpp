// Better first subsets for an exact search, from single adds, drops and swaps. Its steps cost p^2 at any size, so it
// serves sizes near p, where those of neighbourhood.hpp would cost p^3.
#pragma once

#include <algorithm>
#include <map>
#include <utility>

#include "multisel/subset/detail/incumbents/incumbents.hpp"
#include "multisel/subset/detail/problem/residualized.hpp"

namespace multisel::detail {

/// Walks up and down through the sizes, each starting from its neighbour's best, until none gains. It runs
/// on the sweep operator (Goodnight 1979), which prices every move at once. Its rounding does no harm, since
/// whatever it offers is fitted afresh.
class Sweep {
public:
    /// `work` is the most multiply-adds to spend.
    Sweep(const Instance& instance, const Residualized& root, Index target_set, double work, Incumbents& incumbents,
          Runtime& run)
        : instance_(instance),
          root_(root),
          target_set_(target_set),
          work_(work),
          incumbents_(incumbents),
          run_(run),
          a_(root.g),
          c_(root.c.middleCols(target_set * instance.targets_per_set(), instance.targets_per_set())),
          column_(a_.rows()),
          rss_(root.rss.segment(target_set * c_.cols(), c_.cols()).sum()) {
        for (Index j = 0; j < root.size(); ++j) {
            if (j == 0 || root.term[j] != root.term[j - 1]) starts_.push_back(j);
        }
        now_.resize(starts_.size());
        starts_.push_back(root.size());
        most_ = std::min(length(now_), instance.sizes.back() - length(instance.forced) + 1);
        best_.resize(most_ + 1);
    }

    void improve() {
        for (int pass = 0; pass < 8 && (gained_ || pass < 2); ++pass) {
            gained_ = false;
            const bool up = pass % 2 == 0;
            const Index least = std::max<Index>(1, instance_.sizes.front() - length(instance_.forced) - 1);
            while (work_ > 0 && (up ? size_ < most_ : size_ > least) && step(up)) settle(size_ >= least);
            for (Best& best : best_) offer(best);
        }
    }

private:
    using Choice = std::vector<char>;  ///< For each free term, whether it is in.

    struct Best {
        double rss = infinity;
        Choice choice;
        bool offered = true;
    };

    /// Columns closer than this to the others' span would ruin the sweeps.
    static constexpr double least_pivot = 1e-11;

    bool single(Index u) const { return starts_[u + 1] == starts_[u] + 1; }

    void toggle(Index u) {
        const Index m = root_.size();
        for (Index j = starts_[u]; j < starts_[u + 1]; ++j) {
            if (m > 200) run_.poll();
            const double pivot = a_(j, j);
            const double sign = now_[u] != 0 ? -1 : 1;
            // With this vector the rank-one update also scales row and column j.
            column_ = a_.col(j);
            column_[j] = pivot - sign;
            for (Index t = 0; t < c_.cols(); ++t) {
                rss_ -= square(c_(j, t)) / pivot;
                add_scaled(&c_(0, t), -c_(j, t) / pivot, column_.data(), a_.rows());
            }
            for (Index k = 0; k < m; ++k) add_scaled(&a_(0, k), -column_[k] / pivot, column_.data(), a_.rows());
            a_(j, j) = -1 / pivot;
            work_ -= product(m, m);
        }
        size_ += now_[u] != 0 ? -1 : 1;
        now_[u] = static_cast<char>(now_[u] == 0);
    }

    /// The change in RSS from toggling a term; infinite if it cannot be added.
    double change(Index u) {
        const Index j = starts_[u];
        const Index width = starts_[u + 1] - j;
        if (now_[u] == 0 && !(a_(j, j) > least_pivot)) return infinity;
        if (width == 1) return -c_.row(j).squaredNorm() / a_(j, j);
        // The block of a term that is in is negative definite.
        const double sign = now_[u] != 0 ? -1 : 1;
        Matrix block = matrix_of(width, width + c_.cols(), [&](Index i, Index k) {
            return k < width ? sign * a_(j + i, j + k) : c_(j + i, k - width);
        });
        block.diagonal().array() -= now_[u] != 0 ? 0 : least_pivot;
        const double size = block_quadratic(block.data(), &block(0, width), width, c_.cols(), 0, width, scratch_);
        return size < infinity ? -sign * size : infinity;
    }

    /// Makes the best add, or the cheapest drop. Returns whether there was one.
    bool step(bool add) {
        std::pair<double, Index> best{infinity, -1};
        for (Index u = 0; u < length(now_); ++u) {
            if ((now_[u] == 0) == add) best = std::min(best, {change(u), u});
        }
        if (best.second >= 0) toggle(best.second);
        return best.second >= 0;
    }

    /// Keeps the subset if it is the best of its size, after swaps; otherwise moves to the one that is.
    void settle(bool with_swaps) {
        Best& best = best_[size_];
        if (now_ == best.choice) return;
        while (with_swaps && work_ > 0 && swap()) {
        }
        if (now_ != best.choice && rss_ < best.rss * (1 - 1e-9)) {
            best = {rss_, now_, false};
            gained_ = true;
        }
        for (const int state : {1, 0}) {
            for (Index u = 0; u < length(best.choice); ++u) {
                if (now_[u] == state && best.choice[u] != state) toggle(u);
            }
        }
    }

    /// Makes the best swap of two single features, if it gains. Dropping i gives column j the correlation
    /// c_j - a_ji c_i / a_ii and the squared length a_jj - a_ji^2 / a_ii. At a local optimum, the best
    /// swaps go to the incumbents as runners-up.
    bool swap() {
        std::multimap<double, std::pair<Index, Index>> ranked;
        double bar = instance_.top > 1 ? infinity : rss_;
        Indices outside;
        outside.reserve(now_.size());
        for (Index v = 0; v < length(now_) && single(v); ++v) {
            if (now_[v] == 0) outside.push_back(v);
        }
        // Single features come first, so their terms and their columns have the same numbers.
        for (Index i = 0; i < length(now_) && single(i); ++i) {
            if (now_[i] == 0) continue;
            const double without = rss_ + change(i);
            const double inverse = 1 / a_(i, i);
            for (const Index j : outside) {
                const double slope = a_(j, i) * inverse;
                const double length2 = a_(j, j) - slope * a_(j, i);
                double pull = 0;
                for (Index t = 0; t < c_.cols(); ++t) pull += square(c_(j, t) - slope * c_(i, t));
                if (!(pull > (without - bar) * length2 && length2 > least_pivot)) continue;
                ranked.emplace(without - pull / length2, std::pair{i, j});
                if (length(ranked) > std::min<Index>(instance_.top, 256)) ranked.erase(std::prev(ranked.end()));
                if (length(ranked) == std::min<Index>(instance_.top, 256)) bar = ranked.rbegin()->first;
            }
            work_ -= 8 * product(length(outside), c_.cols());
        }
        if (!ranked.empty() && ranked.begin()->first < rss_ * (1 - 1e-9) - 1e-13 * root_.rss.sum()) {
            toggle(ranked.begin()->second.first);
            toggle(ranked.begin()->second.second);
            return true;
        }
        for (const auto& [rss, move] : ranked) {
            Best other{rss, now_, instance_.top == 1};
            std::swap(other.choice[move.first], other.choice[move.second]);
            offer(other);
        }
        return false;
    }

    void offer(Best& best) {
        if (std::exchange(best.offered, true)) return;
        Indices terms = instance_.forced;
        for (Index u = 0; u < length(best.choice); ++u) {
            if (best.choice[u] != 0) terms.push_back(root_.term[starts_[u]]);
        }
        incumbents_.offer(target_set_, std::move(terms), best.rss, run_);
    }

    const Instance& instance_;
    const Residualized& root_;
    Index target_set_;
    double work_;
    Incumbents& incumbents_;
    Runtime& run_;
    Matrix a_;  ///< G, swept on the columns that are in.
    Matrix c_;
    Vector column_;
    double rss_;
    Indices starts_;  ///< Each free term's first column, and the end.
    Choice now_;
    Index size_ = 0;
    Index most_ = 0;
    std::vector<Best> best_;  ///< By the number of free terms.
    bool gained_ = false;
    std::vector<double> scratch_;
};

}  // namespace multisel::detail
