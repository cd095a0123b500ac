// The next best subsets of a local search. Most are one swap from a better one.
#pragma once

#include <set>
#include <utility>

#include "multisel/subset/detail/heuristics/climb.hpp"

namespace multisel::detail {

class RunnersUp {
public:
    RunnersUp(const Instance& instance, Ledger& ledger) : instance_(instance), ledger_(ledger) {}

    /// Nominates the best swaps of a subset, and in turn of each that becomes a finalist.
    void nominate(Index board, const Indices& first, const Field& field, Climb& climb, Runtime& run) {
        std::set<std::pair<double, Indices>> waiting{{0.0, first}};
        while (!waiting.empty() && !climb.spent()) {
            const Indices units = waiting.extract(waiting.begin()).value().second;
            const Indices chosen = field.places(units);
            if (units != first && !ledger_.holds(board, instance_.with_forced(units))) continue;
            if (!expanded_.emplace(board, units).second || chosen.size() != units.size()) continue;
            if (climb.here().move_to(chosen) == infinity) continue;
            for (const Move& move : climb.here().best_moves(false, infinity, instance_.top)) {
                Indices other = chosen;
                other[move.out] = move.in;
                other = field.units(std::move(other));
                ledger_.offer(board, instance_.with_forced(other), 0, run);
                if (!ledger_.holds(board, instance_.with_forced(other))) break;
                waiting.emplace(move.value, std::move(other));
            }
        }
    }

private:
    const Instance& instance_;
    Ledger& ledger_;
    std::set<std::pair<Index, Indices>> expanded_;
};

}  // namespace multisel::detail
