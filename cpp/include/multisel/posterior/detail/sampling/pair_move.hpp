// A move that changes two slots at once.
//
// A step of one slot cannot leave two features that work only together, such as two wavelengths whose difference
// matters. This move proposes a new term for the first slot, and draws the second slot exactly, given that term. So the
// proposal is judged with its best partners, and not with the old one (a collapsed Metropolis and Hastings step).
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/sampling/conditional.hpp"

namespace multisel::detail {

class PairMove {
public:
    /// Returns whether the subset has changed.
    bool attempt(Slots& slots, Random& random) {
        if (slots.size() == 0 || slots.count() < 2) return false;
        first_slot_ = -1;
        for (Index left = random.below(slots.size()); left >= 0;) left -= slots[++first_slot_].empty() ? 0 : 1;
        weigh_second_slots(slots, slots.now.fit);
        double level = random.uniform();
        for (second_slot_ = 0; level >= 0 && second_slot_ < slots.count(); ++second_slot_)
            level -= chances_[second_slot_];
        --second_slot_;
        const Member first = slots[first_slot_];
        const Member second = slots[second_slot_];
        if (level >= 0 || !slots.lists(first.term) || (!second.empty() && !slots.lists(second.term))) return false;
        if (replace(slots, random)) return true;
        slots.take(first_slot_);
        slots.take(second_slot_);
        slots.put(first_slot_, first);
        slots.put(second_slot_, second);
        return false;
    }

private:
    /// The second slot is any other one with this probability, and otherwise one whose term the first leans on.
    static constexpr double any_slot = 0.25;
    /// The first term moves to one of its `reach` neighbours on either side with this probability. Otherwise any term
    /// is proposed by its weight, but all those that would clearly enter by themselves equally often.
    static constexpr double shifts = 0.5;
    static constexpr Index reach = 3;

    /// A term leans on another by the squared coefficient of that one, in its regression on all the others.
    void weigh_second_slots(const Slots& slots, const RidgeFit& fit) {
        fit.inverse_column(0, fit.position(slots.columns_of(slots[first_slot_].term)[0]), coefficients_);
        chances_.setZero(slots.count());
        for (Index slot = 0; slot < slots.count(); ++slot) {
            if (slot == first_slot_ || slots[slot].empty()) continue;
            for (const Index j : slots.columns_of(slots[slot].term))
                chances_[slot] += square(coefficients_[fit.position(j)]);
        }
        const double sum = chances_.sum();
        if (sum > 0) chances_ *= (1 - any_slot) / sum;
        chances_.array() += (sum > 0 ? any_slot : 1.0) / as_double(slots.count() - 1);
        chances_[first_slot_] = 0;
    }

    /// Of picking these two slots.
    double log_chance(const Slots& slots) const { return std::log(chances_[second_slot_] / as_double(slots.size())); }

    /// The log posterior, summed over all that the second slot could hold. The first slot has `term`.
    double log_total(Slots& slots, const Subset& subset, Index term, double scale) {
        conditional_.weigh(slots, subset, scale);
        filled_ = log_sum(0, slots.entry_odds() + conditional_.log_total());
        return slots.context().space.log_weights[term] + slots.heat * subset.fit.log_likelihood() + filled_;
    }

    /// Returns the first slot's new term, or nothing. Adds the log ratio of the proposals back and forth.
    Index propose(Slots& slots, const Member& first, Random& random, double& log_ratio) {
        const Context& context = slots.context();
        if (random.uniform() < shifts) {
            const Index step = random.below(2 * reach) - reach;
            const Index term = first.term + step + (step >= 0 ? 1 : 0);
            const bool free =
                term >= 0 && term < length(context.space.terms) && slots.lists(term) && !slots.holds(term);
            return free ? term : Member::nothing;
        }
        conditional_.weigh(slots, neither_, slots.scale(first), std::log(as_double(context.space.terms.size())));
        const Index term = conditional_.term_at(random.uniform());
        if (term != Member::nothing) log_ratio += conditional_.log_weight(first.term) - conditional_.log_weight(term);
        return term;
    }

    /// If it returns false, the two slots are the caller's to restore.
    bool replace(Slots& slots, Random& random) {
        Fitter& fitter = slots.fitter;
        double log_ratio = -log_chance(slots);
        const Member second = slots.take(second_slot_);
        Member partner{Member::nothing, second.empty() ? slots.draw_class(random) : second.scale_class};
        const double scale = slots.scale(partner);
        if (!second.empty()) fitter.without(slots.now, slots.columns_of(second.term), one_);
        const Subset& old_one = second.empty() ? slots.now : one_;
        const Member first = slots.take(first_slot_);
        fitter.without(old_one, slots.columns_of(first.term), neither_);
        const Member leader{propose(slots, first, random, log_ratio), first.scale_class};
        if (leader.empty() || leader.term == first.term) return false;
        slots.put(first_slot_, first);
        log_ratio -= log_total(slots, old_one, first.term, scale);
        slots.take(first_slot_);

        if (!fitter.with(neither_, slots.columns_of(leader.term), slots.scale(leader), one_)) return false;
        slots.put(first_slot_, leader);
        log_ratio += log_total(slots, one_, leader.term, scale);
        // The chance of picking the slots again is at most 1, so most proposals fail before the partner is drawn.
        const double needed = std::log(random.uniform());
        if (log_ratio - std::log(as_double(slots.size())) < needed) return false;
        if (random.uniform() > std::exp(-filled_)) partner.term = conditional_.term_at(random.uniform());
        if (!partner.empty()) {
            const double gain =
                (conditional_.log_weight(partner.term) - slots.context().space.log_weights[partner.term]) / slots.heat;
            if (!fitter.with(one_, slots.columns_of(partner.term), scale, neither_, gain, Conditional::tolerance))
                return false;
            std::swap(one_, neither_);
        }
        slots.put(second_slot_, partner);
        weigh_second_slots(slots, one_.fit);
        if (log_ratio + log_chance(slots) < needed) return false;
        std::swap(slots.now, one_);
        return true;
    }

    Index first_slot_ = 0;
    Index second_slot_ = 0;
    Vector chances_;  ///< Of each slot, to be the second.
    std::vector<double> coefficients_;
    Subset one_;      ///< With the first slot filled,
    Subset neither_;  ///< and with both empty.
    Conditional conditional_;
    double filled_ = 0;  ///< Minus the log probability that the second slot stays empty.
};

}  // namespace multisel::detail
