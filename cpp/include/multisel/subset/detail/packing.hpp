// How many units can keep their distance. Both bounds are exact for single features on a line.
#pragma once

#include <algorithm>

#include "multisel/subset/detail/instance.hpp"

namespace multisel::detail {

inline double first_coordinate(const Instance& instance, Index unit) {
    return instance.spacing.points(0, instance.units[unit][0]);
}

inline Indices along_first_coordinate(const Instance& instance, Indices units) {
    std::sort(units.begin(), units.end(), [&](Index u, Index v) {
        return std::pair{first_coordinate(instance, u), u} < std::pair{first_coordinate(instance, v), v};
    });
    return units;
}

/// Up to `count` of the units, each the first that is clear of those before it.
inline Indices first_clear(const Instance& instance, const Indices& units, Index count) {
    Indices out;
    for (const Index u : units) {
        if (length(out) < count && !instance.clash(u, out)) out.push_back(u);
    }
    return out;
}

/// No more of the units than this, or than `enough`, can be in one subset. They are sorted into sets whose members
/// all clash, and a subset holds one of each at most.
inline Index packing_bound(const Instance& instance, const Indices& units, Index enough) {
    std::vector<Indices> sets;
    Index first_open = 0;
    const bool on_a_line = instance.spacing.points.rows() == 1 && instance.columns(units) == length(units);
    for (const Index u : along_first_coordinate(instance, units)) {
        while (first_open < length(sets) &&
               first_coordinate(instance, u) - first_coordinate(instance, sets[first_open][0]) > 1)
            ++first_open;
        const auto home = std::find_if(sets.begin() + first_open, sets.end(), [&](const Indices& set) {
            return std::all_of(set.begin(), set.end(), [&](Index v) { return instance.clash(u, v); });
        });
        if (home == sets.end()) {
            sets.push_back({u});
        } else if (!on_a_line) {
            home->push_back(u);
        }
        if (length(sets) >= enough) return enough;
    }
    return length(sets);
}

/// Takes from a task the units that clash with its fixed ones, and the sizes that cannot be placed. Returns whether
/// any subset is left.
inline bool keep_distance(const Instance& instance, Task& task) {
    if (!instance.spacing.applies()) return true;
    if (instance.clash(task.fixed)) return false;
    const auto too_close = [&](Index u) { return instance.clash(u, task.fixed); };
    task.free.erase(std::remove_if(task.free.begin(), task.free.end(), too_close), task.free.end());
    return task.restrict(task.least, length(task.fixed) + packing_bound(instance, task.free, task.to_add()));
}

}  // namespace multisel::detail
