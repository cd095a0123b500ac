// The step of one slot, where each feature has its own targets: its term is drawn again, given its set and its scale.
//
// An empty slot draws a simple set and a scale to try (a pseudo-prior; Carlin and Chib 1995). So a slot with a simple
// set can fill or empty. With a single target, that target can also join another slot's set or part from it, which
// tells one feature of two targets from two linked features of one each.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/sampling/tally.hpp"
#include "multisel/posterior/detail/sampling/target_moves.hpp"
#include "multisel/posterior/detail/sampling/term_weights.hpp"

namespace multisel::detail {

/// An index at random, by these probabilities.
inline Index draw_index(const Vector& chances, double uniform) {
    Index at = 0;
    for (; at + 1 < chances.size() && uniform >= chances[at]; ++at) uniform -= chances[at];
    return at;
}

class PartialStep {
public:
    /// `trials` has the chance that an empty slot tries each simple set. The slot's conditional probabilities are added
    /// to `tally`, unless it is null.
    void take(Effects& state, Index slot, const Vector& trials, Random& random, Tally* tally) {
        const PartialContext& context = state.context();
        const Candidates& listed = context.candidates;
        Effect own = state.take(slot);
        const Index held = own.term;
        state.discard(own);
        if (own.empty()) {
            own.targets = context.simple_sets[draw_index(trials, random.uniform())];
            own.level = state.prior.levels.draw(random);
            if (own.targets->size() == 1) part_from_a_set(state, own.targets->members()[0], random);
        }
        block_.open(state.rows, *own.targets, covering_rows(state, *own.targets, slot));
        weigh_listed(state, own);
        Index other = Member::nothing;
        if (!listed.lists_all())
            other = held != Member::nothing && !listed.lists(context.space.terms[held]) ? held : listed.propose(random);

        // The ways to go on: a listed term, the other one, nothing, and joining each of the slots.
        constexpr Index first_join = 3;
        const double entry = state.entry_odds() + state.prior.log_chance(own.targets->size());
        logs_.setConstant(first_join + (own.targets->size() == 1 ? length(state.slots()) : 0), log_of_zero);
        logs_[0] = entry + weights_.log_total();
        if (other != Member::nothing && state.slot_of(other) < 0)
            logs_[1] = entry + log_weight(state, other, own) - std::log(listed.chance(other));
        if (own.targets->is_all()) logs_[2] = std::log(trials[trials.size() - 1]);
        if (own.targets->size() == 1) {
            const Index t = own.targets->members()[0];
            const auto sources = as_double(sources_of(state, t).size());
            logs_[2] = std::log(trials[t] / (1 + sources));
            for (Index k = state.first_free(); k < length(state.slots()); ++k) {
                if (!state.slots()[k].empty() && !state.slots()[k].targets->has(t))
                    logs_[first_join + k] =
                        std::log(trials[t] / (2 + sources)) + moves_.odds_of_target(state, k, t, block_);
            }
        }
        const double top = logs_.maxCoeff();
        for (double& each : logs_) each = each > top - 40 ? std::exp(each - top) : 0.0;
        logs_ /= logs_.sum();
        if (tally != nullptr && logs_[0] > 0) weights_.spread(logs_[0], tally->sums_of(listed.terms));
        if (tally != nullptr && logs_[1] > 0) tally->inclusion[other] += logs_[1];

        const Index way = draw_index(logs_, random.uniform());
        Index term = way == 0 ? weights_.term_at(random.uniform()) : way == 1 ? other : Member::nothing;
        if (way == 0 && term == Member::nothing) term = held;
        if (term != Member::nothing) {
            state.put(slot, state.made(term, own.level, own.targets));
            block_.push(state.slots()[slot].rows);
        } else if (way >= first_join && logs_[way] > 0) {
            flip_target(state, way - first_join, own.targets->members()[0]);
            block_.push(state.slots()[way - first_join].rows);
        }
        block_.close(random);
        state.rows.work += 3000;
    }

private:
    /// The slots from which a target could part.
    static Indices sources_of(const Effects& state, Index t) {
        Indices out;
        for (Index k = state.first_free(); k < length(state.slots()); ++k) {
            const Effect& each = state.slots()[k];
            if (!each.empty() && each.targets->size() > 1 && each.targets->has(t)) out.push_back(k);
        }
        return out;
    }

    /// The target parts from one of those, or from none, all with the same chance. The step may then put it back.
    static void part_from_a_set(Effects& state, Index t, Random& random) {
        const Indices sources = sources_of(state, t);
        const Index at = random.below(length(sources) + 1);
        if (at == length(sources)) return;
        for (const Index row : state.slots()[sources[at]].rows) state.rows.set(row, {t}, nullptr);
        flip_target(state, sources[at], t);
    }

    double log_weight(Effects& state, Index term, const Effect& like) {
        const Effect trial = state.made(term, like.level, like.targets);
        const double gain = block_.gain_of(trial.rows);
        state.discard(trial);
        return state.context().space.log_weights[term] + gain;
    }

    void weigh_listed(Effects& state, const Effect& like) {
        const Candidates& listed = state.context().candidates;
        block_.weigh_listed(scale_at(like.level), weights_.logs);
        weights_.group_logs.resize(length(listed.terms) - listed.singles);
        for (Index k = 0; k < weights_.group_logs.size(); ++k)
            weights_.group_logs[k] = log_weight(state, listed.terms[listed.singles + k], like);
        for (const Effect& each : state.slots()) {
            if (!each.empty() && !each.forced && listed.lists(state.context().space.terms[each.term]))
                weights_.bar(listed, each.term);
        }
        weights_.normalize(listed, weights_.logs.size() > 0 ? weights_.logs.maxCoeff() : log_of_zero);
    }

    EffectBlock block_;
    TargetMoves moves_;
    TermWeights weights_;
    Vector logs_;
};

}  // namespace multisel::detail
