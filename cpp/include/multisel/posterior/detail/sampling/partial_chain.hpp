// One Markov chain, where each feature has its own targets. A sweep takes a step of every slot, draws every target of
// every slot, proposes new sets and exchanges, and draws the scales.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "multisel/posterior/detail/sampling/partial_exchange.hpp"
#include "multisel/posterior/detail/sampling/partial_step.hpp"
#include "multisel/posterior/detail/sampling/tally.hpp"

namespace multisel::detail {

/// What stays the same while a round lasts.
struct PartialMoves {
    Vector trials;  ///< The chance that an empty slot tries each simple set.
    std::vector<PartialExchange> exchanges;
};

class PartialChain {
public:
    Effects state;
    MoveCounts accepted;

    /// `targets` are those of the problem that vary.
    PartialChain(std::uint64_t seed, Index number, const Indices& targets)
        : random_(seed, {number}), targets_(targets) {}

    /// Adds to `tally`, unless it is null. Returns the work.
    double sweep(const PartialMoves& moves, Tally* tally) {
        const double before = next_poll_ = state.rows.work;
        const Index count = length(state.slots());
        for (Index slot = state.first_free(); slot < count; ++slot) {
            poll();
            step_.take(state, slot, moves.trials, random_, tally);
        }
        for (Index t = 0; t < length(targets_) && !state.rows.in_use().empty(); ++t) {
            poll();
            moves_.draw_target(state, t, random_);
        }
        for (Index slot = 0; slot < count; ++slot) {
            if (state.slots()[slot].empty()) continue;
            poll();
            moves_.jump(state, slot, random_);
            TargetMoves::draw_level(state, slot, random_);
        }
        const Index exchanges = length(moves.exchanges);
        for (Index k = 0; k < std::min(most_exchanges, 3 * exchanges); ++k) {
            // An exchange that always succeeded would otherwise undo itself in every sweep.
            const Index chosen = random_.below(2 * exchanges);
            if (chosen < exchanges && moves.exchanges[chosen].attempt(state, block_, random_)) ++accepted.exchanges;
        }
        if (tally != nullptr) record(*tally);
        return state.rows.work - before + 1000;
    }

    void impose(const PartialExchange& exchange) { exchange.impose(state, block_, random_); }

    /// About the log posterior probability of its terms and their sets, up to a constant.
    double height() const {
        Effects rest = state;
        double out = state.rows.log_density();
        for (Index slot = state.first_free(); slot < length(state.slots()); ++slot) {
            const Effect own = rest.take(slot);
            if (own.empty()) continue;
            out += rest.log_odds_of(own);
            for (const Index row : own.rows)
                out += as_double(own.targets->size()) / 2 *
                       (1 - std::log1p(state.rows.product_of(row, row) / state.rows.scale(row)));
        }
        return out;
    }

private:
    static constexpr double work_between_polls = 1e6;
    static constexpr Index most_exchanges = 8;  ///< Tried in a sweep.

    void poll() {
        if (state.rows.work < next_poll_) return;
        state.context().run.poll();
        next_poll_ = state.rows.work + work_between_polls;
    }

    void record(Tally& tally) {
        const SubsetSpace& space = state.context().space;
        for (const Effect& each : state.slots()) {
            if (each.empty()) continue;
            Indices targets = each.targets->members();
            for (Index& t : targets) t = targets_[t];
            tally.draws.add((each.forced ? space.forced_terms : space.terms)[each.term], scale_at(each.level), targets);
            for (const Index row : each.rows) {
                auto sums = tally.coefficients.of(state.rows.column(row), space.y().cols());
                for (const Index t : each.targets->members()) sums[targets_[t]] += state.rows.effects(row)[t];
            }
        }
        tally.draws.finish(state.size());
    }

    Random random_;
    const Indices& targets_;
    PartialStep step_;
    TargetMoves moves_;
    EffectBlock block_;
    double next_poll_ = 0;
};

}  // namespace multisel::detail
