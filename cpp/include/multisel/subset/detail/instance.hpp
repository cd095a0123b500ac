// A subset search as plain data: what to search, and the open parts of the search.
#pragma once

#include <algorithm>
#include <string>

#include "multisel/core/detail/criteria.hpp"
#include "multisel/core/detail/prepare/design.hpp"
#include "multisel/core/detail/spacing.hpp"

namespace multisel::detail {

enum class SearchMethod : char { automatic, enumerate, bound, swap, quick };

/// All that a search needs, on any machine. README.md in this folder defines the words.
struct Instance {
    Design x;
    Matrix y;
    Vector x_floor;
    Vector y_floor;
    Vector leftover;
    std::vector<Indices> units;  ///< Each unit's columns. Units are numbered by their first column.
    Indices widths;              ///< Each unit's independent columns.
    Index overlap = 0;           ///< The most by which units together fall short of their widths.
    Indices forced;
    Indices sizes;  ///< Sorted.
    Index rank_limit = 0;
    Index top = 1;
    bool shared = true;
    SearchMethod method = SearchMethod::automatic;
    std::string criterion;         ///< Empty ranks each size by RSS; otherwise all sizes compete.
    std::vector<FitSummary> fits;  ///< One for each board.
    Spacing spacing;
    double crowding = 0;  ///< About what share of the pairs of units lie too close.

    /// With a ridge, each column has a row of its own that holds sqrt(ridge), and "RSS" means the objective. Those rows
    /// are not in `x`: a fit adds the few that it needs.
    double ridge = 0;
    Index slots = 0;       ///< The most columns that a subset can have.
    Index rank = 0;        ///< The most that can be independent without the ridge.
    double convexity = 0;  ///< A proven lower bound on the eigenvalues of X'X.

    /// Whether the search goes on until all is proven, or the time is up.
    bool seeks_proof() const { return method != SearchMethod::swap && method != SearchMethod::quick; }

    Index boards() const { return shared ? 1 : y.cols(); }
    Index board_width() const { return shared ? y.cols() : 1; }

    Index columns(const Indices& chosen) const {
        Index count = 0;
        for (const Index u : chosen) count += length(units[u]);
        return count;
    }

    /// The columns of the given units that are independent within their own unit.
    Index width(const Indices& chosen) const {
        Index count = 0;
        for (const Index u : chosen) count += widths[u];
        return count;
    }

    /// Under a criterion, a subset with fewer independent columns than this repeats a smaller one.
    Index fewest_columns(Index size) const { return size - length(forced); }

    bool grouped() const {
        return std::any_of(units.begin(), units.end(), [](const Indices& unit) { return unit.size() > 1; });
    }

    /// Whether two units lie too close to be in one subset. The columns of one group may lie as they like.
    bool clash(Index u, Index v) const { return spacing.applies() && u != v && spacing.any_close(units[u], units[v]); }

    bool clash(Index u, const Indices& others) const {
        return spacing.applies() && std::any_of(others.begin(), others.end(), [&](Index v) { return clash(u, v); });
    }

    bool clash(const Indices& chosen) const {
        return spacing.applies() &&
               std::any_of(chosen.begin(), chosen.end(), [&](Index u) { return clash(u, chosen); });
    }

    /// Some units with the forced ones, sorted.
    Indices with_forced(Indices chosen) const {
        chosen.insert(chosen.end(), forced.begin(), forced.end());
        std::sort(chosen.begin(), chosen.end());
        return chosen;
    }

    /// The units that are not forced, single features first: the order that the kernels rely on.
    Indices free_units() const {
        Indices out;
        out.reserve(units.size());
        for (Index u = 0; u < length(units); ++u) {
            if (!std::binary_search(forced.begin(), forced.end(), u)) out.push_back(u);
        }
        std::stable_partition(out.begin(), out.end(), [&](Index u) { return units[u].size() == 1; });
        return out;
    }
};

/// The subsets that hold every fixed unit, some of the free ones, and from `least` to `most` in all.
struct Task {
    static constexpr Index every_board = -1;

    Indices fixed;
    Indices free;
    Index least = 0;
    Index most = 0;
    Index board = every_board;
    std::vector<double> bounds;  ///< For each size from `least` on: no such subset has a lower RSS.
    bool relaxed = false;        ///< The wide relaxation has done what it can here.

    Index to_add() const { return most - length(fixed); }
    double bound(Index size) const { return bounds[size - least]; }

    /// Keeps the sizes in [low, high] that the units allow. Returns whether any is left.
    bool restrict(Index low, Index high) {
        low = std::max({low, least, length(fixed)});
        high = std::min({high, most, length(fixed) + length(free)});
        if (low > high) return false;
        bounds = {bounds.begin() + (low - least), bounds.begin() + (high - least + 1)};
        least = low;
        most = high;
        return true;
    }

    /// Branches on a free unit: this task loses it, and the returned one fixes it.
    Task branch(Index position) {
        const Index unit = free[position];
        free.erase(free.begin() + position);
        Task with = *this;
        with.fixed.push_back(unit);
        return with;
    }

    /// The sum over sizes of (number of subsets) * weight(units to add). It saturates at 1e300.
    template <class Weight>
    double weighted_count(const Weight& weight) const {
        const auto m = static_cast<double>(free.size());
        double sum = 0;
        const Index first = std::max<Index>(0, least - length(fixed));
        double ways =
            first <= length(free) ? std::exp(std::min(log_choose(m, static_cast<double>(first)), 670.0)) : 0.0;
        for (Index r = first; r <= std::min(to_add(), length(free)) && sum < 1e300; ++r) {
            const auto k = static_cast<double>(r);
            sum += ways * weight(k);
            ways *= (m - k) / (k + 1);
        }
        return std::min(sum, 1e300);
    }

    double count() const {
        return weighted_count([](double) { return 1.0; });
    }
};

/// The task of all subsets.
inline Task whole_task(const Instance& instance) {
    const Index least = instance.sizes.front();
    const Index most = instance.sizes.back();
    return {instance.forced,
            instance.free_units(),
            least,
            most,
            instance.boards() > 1 ? Task::every_board : 0,
            std::vector<double>(most - least + 1, 0.0)};
}

}  // namespace multisel::detail
