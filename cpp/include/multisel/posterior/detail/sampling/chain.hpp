// One Markov chain over the subsets.
//
// A step empties one slot, and draws it again from its conditional distribution over all the terms and "empty". A sweep
// does so for every slot. Then it tries the moves that change several terms, and moves the scales.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/sampling/exchange.hpp"
#include "multisel/posterior/detail/sampling/pair_move.hpp"
#include "multisel/posterior/detail/sampling/tally.hpp"

namespace multisel::detail {

/// The moves of a sweep beside its steps. They stay the same while a round lasts.
struct Moves {
    double pairs = 0;  ///< The mean number.
    std::vector<Exchange> exchanges;
};

class Chain {
public:
    Chain(std::uint64_t seed, Index number) : random_(seed, {number}) {}

    Slots slots;
    MoveCounts accepted;

    /// Adds to `tally`, unless it is null.
    void sweep(const Moves& moves, Tally* tally) {
        tally_ = tally;
        for (Index slot = 0; slot < slots.count(); ++slot) {
            poll();
            // Where the moves have lost too many digits, the step is taken again from a fresh fit.
            if (step(slot, Conditional::tolerance)) continue;
            slots.refresh();
            forget_weights();
            step(slot, infinity);
        }
        forget_weights();
        for (auto left = static_cast<Index>(moves.pairs + random_.uniform()); left > 0; --left) {
            poll();
            accepted.pairs += pair_move_.attempt(slots, random_) ? 1 : 0;
        }
        renew(moves.exchanges);
        if (tally != nullptr) record(*tally);
    }

private:
    static constexpr double work_between_polls = 1e6;
    static constexpr Index most_exchanges = 6;  ///< Tried in a sweep.

    /// Empty slots have the same weights, for as long as the subset stays.
    struct Weights {
        Conditional conditional;
        bool current = false;  ///< Whether they are those of an empty slot, given the present subset.
        double pending = 0;    ///< The probability that the tally is still to get from them.
    };

    void poll() {
        if (slots.fitter.work() < next_poll_) return;
        slots.context().run.poll();
        next_poll_ = slots.fitter.work() + work_between_polls;
    }

    /// Metropolis and Hastings' rule. If it accepts, the fit becomes that of `position`.
    bool accepts(const Position& position, double log_ratio) {
        if (!slots.fitter.form(position, trial_)) return false;
        log_ratio += slots.heat * (trial_.log_likelihood() - slots.now.fit.log_likelihood());
        if (!(std::log(random_.uniform()) < log_ratio)) return false;
        std::swap(trial_, slots.now.fit);
        return true;
    }

    /// Fits afresh, which sheds the rounding of the steps. In between come the moves that need a fresh fit anyway.
    void renew(const std::vector<Exchange>& exchanges) {
        Position position = slots.position();
        if (!slots.fitter.form(position, slots.now.fit)) return slots.start(position);
        for (Index k = 0; k < std::min(most_exchanges, 3 * length(exchanges)); ++k) {
            // An exchange that always succeeded would otherwise undo itself in every sweep.
            const Index chosen = random_.below(2 * length(exchanges));
            if (chosen < length(exchanges)) try_exchange(exchanges[chosen], position);
        }
        move_scales(position);
        slots.fitter.complete(slots.now);
    }

    /// Metropolis steps in the logarithm of each class's scale, and then of all together.
    void move_scales(Position& position) {
        const auto offer = [&](int first, int last, double coefficients) {
            const double factor = std::exp(scale_reach(coefficients) * (2 * random_.uniform() - 1));
            for (int c = first; c <= last; ++c) position.scales[c] *= factor;
            if (is_allowed_scale(position.scales[first]) && is_allowed_scale(position.scales[last]) &&
                accepts(position, 0))
                slots.scales = position.scales;
            position.scales = slots.scales;
        };
        const Scales counts{slots.coefficients_in(position, 0), slots.coefficients_in(position, 1)};
        for (int c = 0; c < slots.classes(); ++c) {
            if (counts[c] == 0) slots.scales[c] = position.scales[c] = random_scale(random_);
            if (counts[c] > 0) offer(c, c, counts[c]);
        }
        if (counts[0] + counts[1] > 0) offer(counts[0] > 0 ? 0 : 1, counts[1] > 0 ? 1 : 0, counts[0] + counts[1]);
    }

    void try_exchange(const Exchange& exchange, Position& position) {
        std::optional<Position> other = exchange.propose(slots, position, random_);
        if (!other || !accepts(*other, slots.log_prior(*other) - slots.log_prior(position))) return;
        position = std::move(*other);
        // The ratio is that of two sets, so every way to fill the slots must be equally likely.
        Indices order = index_range(0, slots.count());
        random_.shuffle(order);
        slots.fill(position, order);
        ++accepted.exchanges;
    }

    /// Draws the class of the term that has just been taken out.
    int drawn_class(Index term) {
        if (slots.classes() == 1) return 0;
        const double gain =
            slots.gain_of_taken(rest_, term, slots.scales[0]) - slots.gain_of_taken(rest_, term, slots.scales[1]);
        const double odds = slots.chance_of(0) / slots.chance_of(1) * std::exp(std::min(slots.heat * gain, 100.0));
        return random_.uniform() * (1 + odds) < 1 ? 1 : 0;
    }

    /// Adds the listed terms' probabilities to the tally, for all the steps that shared these weights.
    void forget_weights() {
        for (Weights& each : weights_) forget(each);
        forget(of_filled_);
    }

    void forget(Weights& weights) {
        const double pending = std::exchange(weights.pending, 0.0);
        if (pending > 0) weights.conditional.spread(pending, tally_->sums_of(slots.context().candidates.terms));
        weights.current = false;
    }

    /// Returns false, and leaves the slot as it was, if the gain of the term that was drawn is off by over `slack`.
    bool step(Index slot, double slack) {
        const Candidates& listed = slots.context().candidates;
        const Member held = slots.take(slot);
        // Only a group's class, and the terms that are not listed, are weighed from the fit.
        const bool deferred = !held.empty() && listed.lists_all() && slots.columns_of(held.term).size() == 1;
        if (deferred) slots.fitter.begin_without(slots.now, slots.columns_of(held.term)[0], rest_);
        if (!held.empty() && !deferred) slots.fitter.without(slots.now, slots.columns_of(held.term), rest_);
        const Subset& rest = held.empty() ? slots.now : rest_;
        Member drawn{Member::nothing, held.empty() ? slots.draw_class(random_) : drawn_class(held.term)};
        const double scale = slots.scale(drawn);
        Weights& weights = held.empty() ? weights_[drawn.scale_class] : of_filled_;
        const double known =
            deferred && Conditional::takes_powers(slots)
                ? slots.context().space.log_weights[held.term] + slots.gain_of_taken(rest, held.term, scale)
                : log_of_zero;
        if (!weights.current) weights.conditional.weigh(slots, rest, scale, infinity, known);
        weights.current = true;
        Index other = Member::nothing;
        double other_log = log_of_zero;
        if (!listed.lists_all()) {
            other = !held.empty() && !slots.lists(held.term) ? held.term : listed.propose(random_);
            if (!slots.holds(other)) other_log = Conditional::weigh_one(slots, rest, other, scale);
        }
        // The three ways to fill the slot: with nothing, with a listed term, and with the other one.
        const std::array<double, 3> logs{-slots.entry_odds(), weights.conditional.log_total(),
                                         listed.lists_all() ? log_of_zero : other_log - std::log(listed.chance(other))};
        const double top = std::max({logs[0], logs[1], logs[2]});
        double for_listed = std::exp(logs[1] - top);
        double for_other = listed.lists_all() ? 0.0 : std::exp(logs[2] - top);
        const double total = std::exp(logs[0] - top) + for_listed + for_other;
        for_listed /= total;
        for_other /= total;
        const double draw = random_.uniform();
        if (draw < for_listed + for_other)
            drawn.term = draw < for_listed ? weights.conditional.term_at(draw / for_listed) : other;
        const bool changes = drawn.term != held.term || drawn.scale_class != held.scale_class;
        if (deferred && changes) slots.fitter.finish_without(slots.now, slots.columns_of(held.term)[0], rest_);
        if (drawn.empty()) {
            if (!held.empty()) std::swap(slots.now, rest_);
        } else if (changes) {
            const double log = drawn.term == other ? other_log : weights.conditional.log_weight(drawn.term);
            const double gain = (log - slots.context().space.log_weights[drawn.term]) / slots.heat;
            if (!slots.fitter.with(rest, slots.columns_of(drawn.term), scale, next_, gain, slack)) {
                slots.put(slot, held);
                forget_weights();
                return false;
            }
            std::swap(slots.now, next_);
        }
        if (tally_ != nullptr) weights.pending += for_listed;
        if (tally_ != nullptr && for_other > 0) tally_->inclusion[other] += for_other;
        slots.put(slot, drawn);
        forget(of_filled_);
        if (drawn.empty() ? !held.empty() : changes) forget_weights();
        if (drawn.empty() && !held.empty()) {
            // The weights of a slot that has emptied are those of the other empty ones.
            std::swap(of_filled_, weights_[drawn.scale_class]);
            weights_[drawn.scale_class].current = true;
        }
        return true;
    }

    void record(Tally& tally) {
        for (const Indices& term : slots.context().space.forced_terms) tally.draws.add(term, slots.scales[0]);
        for (const Member& each : slots.position().members)
            tally.draws.add(slots.columns_of(each.term), slots.scale(each));
        tally.draws.finish(slots.size());
        const Matrix coefficients = slots.fitter.coefficients(slots.now.fit);
        for (Index i = 0; i < coefficients.rows(); ++i)
            tally.pending.of(slots.now.fit.columns()[i], coefficients.cols()) += coefficients.row(i).transpose();
    }

    Random random_;
    PairMove pair_move_;
    Subset rest_;  ///< Without the term of the slot that is drawn.
    Subset next_;
    RidgeFit trial_;
    std::array<Weights, 2> weights_;  ///< Of an empty slot, by class.
    Weights of_filled_;

    Tally* tally_ = nullptr;
    double next_poll_ = 0;
};

}  // namespace multisel::detail
