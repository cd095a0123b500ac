// The next best subsets of a local search. Most are one swap from a better one.
#pragma once

#include <set>
#include <utility>

#include "multisel/subset/detail/heuristics/iterated_descent.hpp"

namespace multisel::detail {

class RunnersUp {
public:
    RunnersUp(const Instance& instance, Incumbents& incumbents) : instance_(instance), incumbents_(incumbents) {}

    /// Offers the best swaps of a subset, and in turn of each that becomes an incumbent.
    void offer(Index target_set, const Indices& first, const CandidateSet& candidates, IteratedDescent& descent,
               Runtime& run) {
        std::set<std::pair<double, Indices>> waiting{{0.0, first}};
        while (!waiting.empty() && !descent.spent()) {
            const Indices terms = waiting.extract(waiting.begin()).value().second;
            const Indices chosen = candidates.places(terms);
            if (terms != first && !incumbents_.holds(target_set, instance_.with_forced(terms))) continue;
            if (!expanded_.emplace(target_set, terms).second || chosen.size() != terms.size()) continue;
            if (descent.here().move_to(chosen) == infinity) continue;
            for (const Move& move : descent.here().best_moves(false, infinity, instance_.top)) {
                Indices other = chosen;
                other[move.out] = move.in;
                other = candidates.terms(std::move(other));
                incumbents_.offer(target_set, instance_.with_forced(other), 0, run);
                if (!incumbents_.holds(target_set, instance_.with_forced(other))) break;
                waiting.emplace(move.value, std::move(other));
            }
        }
    }

private:
    const Instance& instance_;
    Incumbents& incumbents_;
    std::set<std::pair<Index, Indices>> expanded_;
};

}  // namespace multisel::detail
