// The moves that change a feature's targets and its scale.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/posterior/detail/model/effect_block.hpp"

namespace multisel::detail {

/// A block has the rows of at most this many slots. More would adapt better, at a cost that grows with their square.
inline constexpr Index most_slots_in_a_block = 32;

/// The rows that affect all of these targets, from the slots after `start` on.
inline Indices covering_rows(const Effects& state, const TargetSet& targets, Index start) {
    Indices out;
    const Index count = length(state.slots());
    for (Index k = 0, found = 0; k < count && found < most_slots_in_a_block; ++k) {
        const Effect& each = state.slots()[(start + k) % count];
        if (each.empty() || !each.targets->covers(targets)) continue;
        out.insert(out.end(), each.rows.begin(), each.rows.end());
        ++found;
    }
    return out;
}

/// Adds a target to a slot's set, or takes it away. The effects are the caller's to match.
inline void flip_target(Effects& state, Index slot, Index t) {
    Effect own = state.take(slot);
    own.targets = state.context().set_of(own.targets->flipped(t));
    state.rows.work += own.targets->work_to_make();
    state.put(slot, std::move(own));
}

class TargetMoves {
public:
    /// The log posterior odds that a slot has target t. `block` is open on that target, without the slot's rows.
    double odds_of_target(Effects& state, Index slot, Index t, EffectBlock& block) {
        const Effect& own = state.slots()[slot];
        const Index size = own.targets->size();
        const Index without = size - (own.targets->has(t) ? 1 : 0);
        state.prior.add(size, own.level, -1);
        const double prior = state.prior.log_chance(without + 1) - state.prior.log_chance(without);
        state.prior.add(size, own.level, 1);
        const double pivot = own.targets->pivot_of(t, room_) / state.context().noise.precision(t, t);
        state.rows.work += 2 * square(as_double(own.targets->factored().size())) + 300;
        return prior + as_double(own.rows.size()) / 2 * std::log(pivot) + block.gain_of(own.rows);
    }

    /// Draws for each slot whether it has target t, with the effects on that target integrated out.
    void draw_target(Effects& state, Index t, Random& random) {
        for (Index first = 0; first < length(state.slots());) {
            Indices rows;
            Index end = first;
            for (Index found = 0; end < length(state.slots()) && found < most_slots_in_a_block; ++end) {
                const Effect& each = state.slots()[end];
                found += each.empty() ? 0 : 1;
                if (!each.empty() && each.targets->has(t)) rows.insert(rows.end(), each.rows.begin(), each.rows.end());
            }
            block_.open(state.rows, *state.context().simple_sets[t], rows);
            for (; first < end; ++first) {
                const Effect& own = state.slots()[first];
                if (own.empty() || own.forced) continue;
                const bool had = own.targets->has(t);
                if (had && own.targets->size() == 1) continue;
                if (had) block_.remove(own.rows);
                const bool has = random.uniform() * (1 + std::exp(-odds_of_target(state, first, t, block_))) < 1;
                if (has != had) flip_target(state, first, t);
                if (has) block_.push(own.rows);
            }
            block_.close(random);
        }
    }

    /// Proposes a whole new set with a nearby scale, and judges it with the slot's own effects integrated out.
    void jump(Effects& state, Index slot, Random& random) {
        constexpr Index level_reach = 3;
        Effect own = state.take(slot);
        for (const Index row : own.rows) state.rows.clear(row);
        const auto log_posterior = [&](const SharedTargetSet& targets, Index level) {
            state.set_level(own, level);
            block_.open(state.rows, *targets, {});
            return state.prior.log_chance(targets->size(), level) + block_.push(own.rows);
        };
        const Index before = own.level;
        const Index level = before + (random.below(2) == 0 ? 0 : random.below(2 * level_reach + 1) - level_reach);
        double log_ratio = 0;
        Indices members = proposal(state, own, random, log_ratio);
        bool accepted = false;
        if (!own.forced && !members.empty() && level >= 0 && level < count_of_levels &&
            members != own.targets->members()) {
            SharedTargetSet other = state.context().set_of(std::move(members));
            state.rows.work += other->work_to_make();
            log_ratio -= log_posterior(own.targets, before);
            accepted = std::log(random.uniform()) < log_ratio + log_posterior(other, level);
            if (accepted) own.targets = std::move(other);
        }
        if (!accepted) log_posterior(own.targets, before);
        block_.close(random);
        state.put(slot, std::move(own));
    }

    /// Draws a slot's scale, given its effects.
    static void draw_level(Effects& state, Index slot, Random& random) {
        // These are never freed, since a thread may be here while the process exits.
        static const auto& beforehand = *new Vector(prior_of_levels());
        static const auto& scales = *new Vector(vector_of(count_of_levels, scale_at));
        Effect own = state.take(slot);
        double squares = 0;
        for (const Index row : own.rows) squares += state.rows.effects(row).dot(state.rows.pulls(row));
        const double slope = product(own.rows.size(), own.targets->size()) / 2 * std::log(scales[1] / scales[0]);
        Vector logs =
            vector_of(count_of_levels, [&](Index k) { return slope * as_double(k) - squares / 2 * scales[k]; });
        const double top = logs.maxCoeff();
        logs = exponentials(mapped(std::move(logs), [&](double each) { return std::max(each - top, -700.0); }));
        for (Index k = 0; k < logs.size(); ++k) logs[k] *= own.forced ? beforehand[k] : state.prior.levels.chance(k);
        state.set_level(own, Urn(logs).draw(random));
        state.put(slot, std::move(own));
        state.rows.work += 2000;
    }

private:
    /// One target flips; or the set is all of them; or each is in it by its own z-score. Adds the log ratio of the
    /// chances back and forth. The slot's effects are zero.
    Indices proposal(Effects& state, const Effect& own, Random& random, double& log_ratio) {
        constexpr double flips = 0.3;
        constexpr double all = 0.25;
        const FixedNoise& noise = state.context().noise;
        const TargetSet& every = *state.context().simple_sets.back();
        const Index q = noise.size();
        if (own.forced) return {};
        if (random.uniform() < flips) return own.targets->flipped(random.below(q));
        Vector odds = Vector::Constant(q, -std::log(as_double(q)) * (random.below(2) == 0 ? 1 : 0.4));
        Vector estimate(q);
        for (const Index row : own.rows) {
            state.rows.scores(row, every.members(), estimate.data());
            every.solve(estimate.data());
            const double squares = state.rows.product_of(row, row);
            for (Index t = 0; t < q; ++t) odds[t] += square(estimate[t]) / (noise.covariance(t, t) * 2 * squares) - 1;
            state.rows.work += every.work() + as_double(100 * q);
        }
        // No set is out of the proposal's reach.
        const Vector against = exponentials(mapped(odds, [](double each) { return -std::min(each, 5.0); }));
        const Vector chances = mapped(against, [](double each) { return 1 / (1 + each); });
        const double log_of_none = (1 - chances.array()).log().sum() + std::log(1 - all);
        const auto log_chance = [&](const Indices& members) {
            double each = 0;
            for (const Index t : members) each += std::min(odds[t], 5.0);
            each += log_of_none;
            return length(members) == q ? std::log(all + std::exp(each)) : each;
        };
        Indices out;
        const bool whole = random.uniform() < all;
        for (Index t = 0; t < q; ++t) {
            if (whole || random.uniform() < chances[t]) out.push_back(t);
        }
        log_ratio += log_chance(own.targets->members()) - log_chance(out);
        return out;
    }

    EffectBlock block_;
    Vector room_;
};

}  // namespace multisel::detail
