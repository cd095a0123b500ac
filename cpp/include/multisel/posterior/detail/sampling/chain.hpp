// One Markov chain over the subsets.
//
// A step empties one slot, and draws it again from its conditional distribution over all the terms and "empty". A sweep
// does so for every slot. Then it tries the moves that change several terms, and moves lambda.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/sampling/exchange.hpp"
#include "multisel/posterior/detail/sampling/pair_move.hpp"

namespace multisel::detail {

/// What a chain adds up over its sweeps.
struct Tally {
    std::vector<Position> draws;
    /// By term, the sum of its conditional probabilities. That has the mean of a count of the draws, and less variance.
    Vector inclusion;
    std::map<Index, Vector> coefficients;  ///< By column, for the scaled targets.
};

/// The moves of a sweep beside its steps. They stay the same while a round lasts.
struct Moves {
    double pairs = 0;  ///< The mean number.
    std::vector<Exchange> exchanges;
};

/// The moves that were accepted.
struct MoveCounts {
    Index pairs = 0;
    Index exchanges = 0;
};

class Chain {
public:
    Chain(std::uint64_t seed, Index number) : random_(seed, {number}) {}

    Slots slots;
    MoveCounts accepted;

    /// Adds to `tally`, unless it is null.
    void sweep(const Moves& moves, Tally* tally) {
        tally_ = tally;
        if (tally != nullptr) listed_sums_.setZero(padded(length(slots.context().candidates.terms)));
        for (Index slot = 0; slot < slots.count(); ++slot) {
            poll();
            // Where the moves have lost too many digits, the step is taken again from a fresh fit.
            if (step(slot, Conditional::tolerance)) continue;
            renew({}, 0);
            step(slot, infinity);
        }
        forget_weights();
        for (auto left = static_cast<Index>(moves.pairs + random_.uniform()); left > 0; --left) {
            poll();
            accepted.pairs += pair_move_.attempt(slots, random_) ? 1 : 0;
        }
        renew(moves.exchanges, lambda_steps);
        if (tally != nullptr) record(*tally);
    }

private:
    static constexpr double work_between_polls = 1e6;
    static constexpr int lambda_steps = 2;
    static constexpr Index most_exchanges = 4;  ///< Tried in a sweep.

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
    void renew(const std::vector<Exchange>& exchanges, int steps) {
        forget_weights();
        Position position = slots.position();
        if (!slots.fitter.form(position, slots.now.fit)) return slots.start(position);
        for (Index k = 0; k < std::min(most_exchanges, length(exchanges)); ++k) {
            // An exchange that always succeeded would otherwise undo itself in every sweep.
            const Index chosen = random_.below(2 * length(exchanges));
            if (chosen < length(exchanges)) try_exchange(exchanges[chosen], position);
        }
        const double reach = slots.lambda_reach(slots.now.fit, position.lambda);
        for (int k = 0; k < steps; ++k) {
            position.lambda = slots.lambda() * std::exp(reach * (2 * random_.uniform() - 1));
            if (is_allowed_scale(position.lambda) && accepts(position, 0)) slots.set_lambda(position.lambda);
        }
        slots.fitter.complete(slots.now);
    }

    void try_exchange(const Exchange& exchange, Position& position) {
        double log_ratio = 0;
        std::optional<Position> other = exchange.propose(slots, position, random_, log_ratio);
        if (!other || !accepts(*other, log_ratio + slots.log_prior(*other) - slots.log_prior(position))) return;
        position = std::move(*other);
        // The ratio is that of two sets, so every way to fill the slots must be equally likely.
        Indices order = index_range(0, slots.count());
        random_.shuffle(order);
        slots.fill(position, order);
        ++accepted.exchanges;
    }

    /// Two Metropolis steps for the scale of a term that has just been taken out: to lambda or any other scale, and
    /// then to a near one.
    double moved_own_scale(Member member) {
        const double chance = own_scale_chance(slots.context().targets.count);
        if (chance == 0) return 0;
        const auto height = [&](const Member& each) {
            return slots.heat * slots.gain_of_taken(rest_, each.term, each.scale(slots.lambda())) +
                   std::log(each.own_scale > 0 ? chance : 1 - chance);
        };
        const auto offer = [&](double own_scale) {
            const Member other{member.term, own_scale};
            if (own_scale == member.own_scale || !is_allowed_scale(other.scale(slots.lambda()))) return;
            if (std::log(random_.uniform()) < height(other) - height(member)) member = other;
        };
        offer(random_.uniform() < 0.5 ? random_scale(random_) : 0.0);
        if (member.own_scale > 0)
            offer(member.own_scale * std::exp(slots.own_reach(member.term) * (2 * random_.uniform() - 1)));
        return member.own_scale;
    }

    /// Adds the listed terms' probabilities to the tally, for all the steps that shared these weights.
    void forget_weights() {
        if (pending_weight_ > 0) conditional_.spread(std::exchange(pending_weight_, 0.0), listed_sums_);
        weighed_ = false;
    }

    /// Returns false, and leaves the slot as it was, if the gain of the term that was drawn is off by over `slack`.
    bool step(Index slot, double slack) {
        const Candidates& listed = slots.context().candidates;
        const Member held = slots.take(slot);
        if (!held.empty()) slots.fitter.without(slots.now, slots.columns_of(held.term), rest_);
        const Subset& rest = held.empty() ? slots.now : rest_;
        Member drawn{Member::nothing, held.empty() ? slots.draw_own_scale(random_) : moved_own_scale(held)};
        const double scale = drawn.scale(slots.lambda());
        // Empty slots in a row have the same weights.
        if (!weighed_ || !held.empty() || drawn.own_scale > 0) {
            forget_weights();
            conditional_.weigh(slots, rest, scale);
        }
        Index other = Member::nothing;
        double other_log = log_of_zero;
        if (!listed.lists_all()) {
            other = !held.empty() && !slots.lists(held.term) ? held.term : listed.propose(random_);
            if (!slots.holds(other)) other_log = Conditional::weigh_one(slots, rest, other, scale);
        }
        // The three ways to fill the slot: with nothing, with a listed term, and with the other one.
        const std::array<double, 3> logs{-slots.entry_odds(), conditional_.log_total(),
                                         listed.lists_all() ? log_of_zero : other_log - std::log(listed.chance(other))};
        const double top = std::max({logs[0], logs[1], logs[2]});
        double for_listed = std::exp(logs[1] - top);
        double for_other = listed.lists_all() ? 0.0 : std::exp(logs[2] - top);
        const double total = std::exp(logs[0] - top) + for_listed + for_other;
        for_listed /= total;
        for_other /= total;
        const double draw = random_.uniform();
        if (draw < for_listed + for_other)
            drawn.term = draw < for_listed ? conditional_.term_at(draw / for_listed) : other;
        if (drawn.empty()) {
            if (!held.empty()) std::swap(slots.now, rest_);
        } else if (drawn.term != held.term || drawn.own_scale != held.own_scale) {
            const double log = drawn.term == other ? other_log : conditional_.log_weight(drawn.term);
            const double gain = (log - slots.context().space.log_weights[drawn.term]) / slots.heat;
            if (!slots.fitter.with(rest, slots.columns_of(drawn.term), scale, next_, gain, slack)) {
                slots.put(slot, held);
                forget_weights();
                return false;
            }
            std::swap(slots.now, next_);
        }
        if (tally_ != nullptr) pending_weight_ += for_listed;
        if (tally_ != nullptr && for_other > 0) tally_->inclusion[other] += for_other;
        slots.put(slot, drawn);
        weighed_ = drawn.empty() && drawn.own_scale == 0;
        return true;
    }

    void record(Tally& tally) {
        const Indices& terms = slots.context().candidates.terms;
        for (Index k = 0; k < length(terms); ++k) tally.inclusion[terms[k]] += listed_sums_[k];
        tally.draws.push_back(slots.position());
        const Matrix coefficients = slots.fitter.coefficients(slots.now.fit);
        for (Index i = 0; i < coefficients.rows(); ++i) {
            const auto [at, fresh] = tally.coefficients.try_emplace(slots.now.fit.columns()[i]);
            if (fresh) at->second.setZero(coefficients.cols());
            at->second += coefficients.row(i);
        }
    }

    Random random_;
    PairMove pair_move_;
    Subset rest_;  ///< Without the term of the slot that is drawn.
    Subset next_;
    RidgeFit trial_;
    Conditional conditional_;
    bool weighed_ = false;  ///< Whether it is that of an empty slot with lambda, given the present subset.

    Tally* tally_ = nullptr;
    Vector listed_sums_;
    double pending_weight_ = 0;
    double next_poll_ = 0;
};

}  // namespace multisel::detail
