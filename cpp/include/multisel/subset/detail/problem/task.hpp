// An open part of the search.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/criteria.hpp"

namespace multisel::detail {

/// The sum, over r from `least` to `most`, of weight(r) times the number of ways to take r of `count` things. It
/// saturates at 1e300.
template <class Weight>
double weighted_choices(Index count, Index least, Index most, const Weight& weight) {
    const double m = as_double(count);
    least = std::max<Index>(0, least);
    double ways = least <= count ? std::exp(std::min(log_choose(m, as_double(least)), 670.0)) : 0.0;
    double sum = 0;
    for (Index r = least; r <= std::min(most, count) && sum < 1e300; ++r) {
        sum += ways * weight(as_double(r));
        ways *= (m - as_double(r)) / as_double(r + 1);
    }
    return std::min(sum, 1e300);
}

inline double count_choices(Index count, Index least, Index most) {
    return weighted_choices(count, least, most, [](double) { return 1.0; });
}

/// Which bounds have done what they can for a task, and should not be tried on it again.
enum class Tried : char { nothing, relaxation, all_bounds };

/// The subsets that hold every fixed term and some of the free ones, with from `least` to `most` terms in all.
struct Task {
    static constexpr Index every_target_set = -1;

    Indices fixed;
    Indices free;
    Index least = 0;
    Index most = 0;
    Index target_set = every_target_set;
    std::vector<double> bounds;  ///< For each size from `least` on: no such subset has a lower RSS.
    Tried tried = Tried::nothing;

    Index to_add() const { return most - length(fixed); }
    double bound(Index size) const { return bounds[size - least]; }
    double count() const { return count_choices(length(free), least - length(fixed), to_add()); }

    /// Keeps the sizes in [low, high] that the terms allow. Returns whether any is left.
    bool restrict(Index low, Index high) {
        low = std::max({low, least, length(fixed)});
        high = std::min({high, most, length(fixed) + length(free)});
        if (low > high) return false;
        bounds = {bounds.begin() + (low - least), bounds.begin() + (high - least + 1)};
        least = low;
        most = high;
        return true;
    }

    /// Branches on a free term: this task loses it, and the returned one fixes it.
    Task branch(Index position) {
        const Index term = free[position];
        free.erase(free.begin() + position);
        Task with = *this;
        with.fixed.push_back(term);
        return with;
    }
};

}  // namespace multisel::detail
