// The distribution of an empty slot over the listed terms, given all the other slots.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/posterior/detail/model/whole_powers.hpp"
#include "multisel/posterior/detail/sampling/slots.hpp"
#include "multisel/posterior/detail/sampling/term_weights.hpp"

namespace multisel::detail {

/// A term's weight is its prior weight times its likelihood, relative to that of the other slots alone.
class Conditional : public TermWeights {
public:
    /// In the log likelihood, a weight may be off by this. It is then right to about 1%, and mostly to many digits.
    static constexpr double tolerance = 0.01;

    /// Whether `weigh` can do without logarithms. Only then does a `known` weight save time.
    static bool takes_powers(const Slots& slots) {
        return slots.context().candidates.group_widths.empty() &&
               WholePowers::apply_to(slots.context().targets, slots.heat);
    }

    /// `rest` has the terms that are in the slots. Gains count up to `cap`. If some listed term's log weight is
    /// `known`, time is saved on those that are negligible beside it.
    void weigh(Slots& slots, const Subset& rest, double scale, double cap = infinity, double known = log_of_zero) {
        const Context& context = slots.context();
        const auto by_powers = [&](Vector& out) {
            const double floor = known + negligible - context.candidates.top_log_weight;
            return WholePowers(context.targets, scale, cap, floor).weigh(rest.remainders, slots.prior(), out);
        };
        if (takes_powers(slots) && set_weights(context.candidates, by_powers)) return charge(slots);
        weigh_in_logs(slots, rest, scale, cap);
    }

    /// The same, for any subset. It is slower, but it leaves the logarithms of all the weights, and `likeliest` needs
    /// them.
    void weigh_in_logs(Slots& slots, const Subset& rest, double scale, double cap = infinity) {
        const Context& context = slots.context();
        const Candidates& listed = context.candidates;
        const double top = rest.log_weights(context.targets, scale, slots.heat, cap, slots.log_prior(), logs);
        slots.fitter.charge(rest.blocks.gains(context, scale, group_logs));
        for (Index k = 0; k < group_logs.size(); ++k) {
            const Index group = listed.terms[listed.singles + k];
            group_logs[k] = context.space.log_weights[group] + std::min(cap, slots.heat * group_logs[k]);
        }
        for (Index slot = 0; slot < slots.count() && group_logs.size() > 0; ++slot) {
            const Index term = slots[slot].term;
            if (term >= context.space.singles && slots.lists(term)) bar(listed, term);
        }
        normalize(listed, top);
        charge(slots);
    }

    /// The log weight of any term, from its own cross-products.
    static double weigh_one(Slots& slots, const Subset& rest, Index term, double scale) {
        return slots.context().space.log_weights[term] +
               slots.heat * slots.fitter.gain(rest.fit, slots.columns_of(term), scale);
    }

private:
    /// The same for either way to weigh, so that the length of a run does not depend on the way.
    static void charge(Slots& slots) {
        // The multiplications that take as long as two logarithms and an exponential.
        constexpr double work_of_a_weight = 30;
        slots.fitter.charge(work_of_a_weight * as_double(slots.prior().size() + 32));
    }
};

}  // namespace multisel::detail
