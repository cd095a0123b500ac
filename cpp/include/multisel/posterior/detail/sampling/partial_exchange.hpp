// A jump between two modes that the audit has found, where each feature has its own targets.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/sampling/target_moves.hpp"

namespace multisel::detail {

/// Where a subset has all the terms of one side, with one set of targets, and none of the other's, it gets the other's
/// instead. If a side has no terms, that set must be `targets`.
struct PartialExchange {
    struct Entry {
        Index term;
        Index level;  ///< About that which it needs.
    };

    Indices targets;
    std::array<std::vector<Entry>, 2> sides;

    /// Returns whether the subset has changed.
    bool attempt(Effects& state, EffectBlock& block, Random& random) const {
        const int side = applies(state, 0) ? 0 : 1;
        if ((side == 1 && !applies(state, 1)) || length(sides[1 - side]) > state.room() + length(sides[side]))
            return false;
        const SharedTargetSet set =
            sides[side].empty() ? state.context().set_of(targets) : set_of(state, sides[side][0]);
        Indices slots;
        std::array<std::vector<Effect>, 2> both;
        for (const Entry& each : sides[side]) {
            slots.push_back(state.slot_of(each.term));
            both[0].push_back(state.take(slots.back()));
            for (const Index row : both[0].back().rows) state.rows.clear(row);
        }
        for (const Entry& each : sides[1 - side])
            both[1].push_back(state.made(each.term, near_level(each.level).draw(random), set));
        // The rows that adapt must not depend on the order of the slots, which an exchange changes.
        Indices rows = covering_rows(state, *set, 0);
        if (length(rows) >= most_slots_in_a_block) rows.clear();
        block.open(state.rows, *set, rows);
        const double before = log_weight(state, block, both[0], sides[side]);
        const bool accepted = std::log(random.uniform()) < log_weight(state, block, both[1], sides[1 - side]) - before;
        for (const Effect& each : both[accepted ? 0 : 1]) state.discard(each);
        for (Index k = 0; k < length(both[accepted ? 1 : 0]); ++k) {
            Effect& each = both[accepted ? 1 : 0][k];
            block.push(each.rows);
            accepted ? state.put_anywhere(std::move(each)) : state.put(slots[k], std::move(each));
        }
        block.close(random);
        // The ratio is that of two subsets, so every way to fill the slots must be equally likely.
        if (accepted) state.shuffle(random);
        return accepted;
    }

    /// Takes a chain to the second side, whatever that is worth, as far as it has room.
    void impose(Effects& state, EffectBlock& block, Random& random) const {
        for (const Entry& each : sides[0]) {
            if (const Index slot = state.slot_of(each.term); slot >= 0) state.discard(state.take(slot));
        }
        const SharedTargetSet set = state.context().set_of(targets);
        for (const Entry& each : sides[1]) {
            if (state.room() > 0 && state.slot_of(each.term) < 0)
                state.put_anywhere(state.made(each.term, each.level, set));
        }
        block.open(state.rows, *set, covering_rows(state, *set, 0));
        block.close(random);
    }

private:
    static Urn near_level(Index level) {
        return Urn(vector_of(count_of_levels, [&](Index k) { return std::exp(-std::abs(as_double(k - level))); }));
    }

    static const SharedTargetSet& set_of(const Effects& state, const Entry& entry) {
        return state.slots()[state.slot_of(entry.term)].targets;
    }

    bool applies(const Effects& state, int side) const {
        const auto held = [&](const Entry& each) { return state.slot_of(each.term) >= 0; };
        const std::vector<Entry>& own = sides[side];
        if (!all_of(own, held) || any_of(sides[1 - side], held)) return false;
        return all_of(own, [&](const Entry& each) {
            return set_of(state, each)->members() ==
                   (sides[1 - side].empty() ? targets : set_of(state, own[0])->members());
        });
    }

    /// The log posterior with these effects, which are in no slot, less the log chance of proposing their levels.
    static double log_weight(Effects& state, EffectBlock& block, const std::vector<Effect>& effects,
                             const std::vector<Entry>& entries) {
        const Index before = block.size();
        double out = 0;
        for (Index k = 0; k < length(effects); ++k) {
            out += state.log_odds_of(effects[k]) + block.push(effects[k].rows) -
                   std::log(near_level(entries[k].level).chance(effects[k].level));
            state.put_anywhere(effects[k]);
        }
        for (const Effect& each : effects) state.take(state.slot_of(each.term));
        block.truncate(before);
        return out;
    }
};

}  // namespace multisel::detail
