// Among very many columns: all the pairs that add much to a base, without forming all their products.
//
// Two columns with the scores a and b and the correlation r have together a squared score of at most
// (a^2 + b^2 + 2 |r a b|) / (1 - r^2). So the weaker they are alone, the closer they must be to matter as a pair. Their
// sign patterns rule that out for nearly all the pairs, at the cost of one comparison each.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "multisel/posterior/detail/sampling/close_pairs.hpp"
#include "multisel/posterior/detail/sampling/pair_scan.hpp"

namespace multisel::detail {

class SignScreen {
public:
    std::vector<PairScan::Pair> pairs;  ///< The best of each column that has one.
    double work = 0;
    bool complete = true;  ///< Whether the work sufficed. The strongest columns come first.

    /// A pair counts if it explains the share `needed` of what the base leaves.
    SignScreen(const PairScan& scan, const SubsetSpace& space, const Indices& columns,
               const std::vector<std::uint64_t>& patterns, double needed, double allowance, Runtime& run)
        : scan_(scan), space_(space), columns_(columns), needed_(needed) {
        complete = work_of_comparing * square(as_double(columns.size())) / 2 < allowance;
        if (!complete) return;
        order_ = scan.ranked(length(columns));
        for (const Index j : order_) patterns_.push_back(patterns[j]);
        for (Index first = 0; first < length(columns_); first += round) {
            complete = work < allowance;
            if (!complete) return;
            std::vector<PairScan::Pair> found(std::min(round, length(columns_) - first));
            Vector spent(length(found));
            run.parallel_for(length(found), product(round, length(columns_) - first),
                             [&](Index k) { spent[k] = find_partner(first + k, found[k], run); });
            work += spent.sum();
            std::copy_if(found.begin(), found.end(), std::back_inserter(pairs),
                         [&](const PairScan::Pair& each) { return each.share > needed; });
        }
    }

private:
    static constexpr Index round = 32;   ///< Columns between two looks at the work.
    static constexpr Index block = 256;  ///< Partners that are held to the same limit.
    static constexpr double work_of_comparing = 3;

    /// In how many of the 64 signs the columns at two ranks may differ, if they are to matter. Negative if they would
    /// have to be so close that close_pairs has them.
    Index most_differences(Index first, Index second) const {
        constexpr double surely_close = 0.995;
        constexpr double half_turn = 3.141592653589793;
        // In standard deviations of the count. A pair that only just matters is missed once in 160 times.
        constexpr double margin = 2.6;
        const double a = scan_.share_of(order_[first]) / needed_;
        const double b = scan_.share_of(order_[second]) / needed_;
        const double least = a >= 1 ? 0.0 : std::sqrt((1 - a) * (1 - b)) - std::sqrt(a * b);
        if (least > surely_close) return -1;
        const double chance = std::acos(std::max(least, 0.0)) / half_turn;
        return std::min<Index>(32, std::lround(64 * chance + margin * std::sqrt(64 * chance * (1 - chance))));
    }

    /// Among the weaker columns. Returns the work.
    double find_partner(Index first, PairScan::Pair& best, Runtime& run) const {
        const std::uint64_t own = patterns_[first];
        const std::uint64_t* others = patterns_.data();
        double spent = 0;
        Indices partners;
        for (Index begin = first + 1; begin < length(columns_); begin += block) {
            const Index most = most_differences(first, begin);
            if (most < 0) break;
            // A column and its negative are equally close, so only the counts in between rule a pair out.
            const auto between = static_cast<std::size_t>(std::max<Index>(63 - 2 * most, 0));
            const auto above = static_cast<std::size_t>(most + 1);
            for (Index k = begin, end = std::min(length(columns_), begin + block); k < end; ++k) {
                if (count_of_ones(own ^ others[k]) - above >= between) partners.push_back(order_[k]);
            }
            spent += work_of_comparing * block;
        }
        const Vector products = space_.products_with_one(take(columns_, partners), columns_[order_[first]], run);
        for (Index k = 0; k < length(partners); ++k) {
            const PairScan::Pair pair = scan_.pair(order_[first], partners[k], products[k]);
            if (pair.share > best.share) best = pair;
        }
        return spent + as_double(partners.size()) * (as_double(2 * space_.height()) + scan_.work_of_a_pair());
    }

    const PairScan& scan_;
    const SubsetSpace& space_;
    const Indices& columns_;
    double needed_;
    Indices order_;
    std::vector<std::uint64_t> patterns_;  ///< In that order.
};

}  // namespace multisel::detail
