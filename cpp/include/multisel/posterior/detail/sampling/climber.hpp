// Finds the peak of the mode that a subset lies in.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "multisel/posterior/detail/sampling/conditional.hpp"

namespace multisel::detail {

struct Peak {
    Position position;
    double height = log_of_zero;  ///< About the log posterior probability of its terms, up to a constant.
};

/// The scale at which a smooth function is highest, to within the factor e^`precision`: a grid, then golden sections.
inline double best_scale(const std::function<double(double)>& function, double precision) {
    constexpr int cells = 6;
    constexpr double cell = log_range_of_scales / cells;
    constexpr double golden = 0.381966;
    double best = 0;
    double highest = -infinity;
    const auto improves = [&](double at) {
        const double value = function(least_scale * std::exp(at));
        if (!(value > highest)) return false;
        best = at;
        highest = value;
        return true;
    };
    for (int k = 0; k < cells; ++k) improves((k + 0.5) * cell);
    double low = std::max(0.0, best - cell);
    double high = std::min(log_range_of_scales, best + cell);
    while (high - low > precision) {
        const double before = best;
        const bool upwards = high - best > best - low;
        const double at = best + golden * ((upwards ? high : low) - best);
        if (improves(at)) {
            (upwards ? low : high) = before;
        } else {
            (upwards ? high : low) = at;
        }
    }
    return least_scale * std::exp(best);
}

class Climber {
public:
    Climber(const Context& context, const Vector& size_sums) { slots_.enter(context, size_sums); }

    double work() const { return slots_.fitter.work(); }

    /// The same terms with their best lambda or, if that is better, with a scale of their own for the last few.
    Peak scaled(Position position, Index last_few = 0) {
        Peak out = with_best_lambda(position);
        if (last_few == 0 || own_scale_chance(slots_.context().targets.count) == 0) return out;
        const auto with_own = [&](double scale) {
            std::for_each(position.members.end() - last_few, position.members.end(),
                          [&](Member& each) { each.own_scale = scale; });
            return height(position);
        };
        const double own = with_own(best_scale(with_own, slots_.own_reach(position.members.back().term) / 2));
        return own > out.height ? Peak{position, own} : out;
    }

    /// Gives each slot in turn its likeliest term, until none changes.
    Peak climbed(const Position& from) {
        constexpr int most_passes = 5;
        Peak out = with_best_lambda(from);
        for (int pass = 0; pass < most_passes; ++pass) {
            slots_.start(out.position);
            bool changed = false;
            for (Index slot = 0; slot < slots_.count(); ++slot) {
                slots_.context().run.poll();
                const Member held = slots_[slot];
                if (!improve(slot)) return out;
                changed =
                    changed || slots_[slot].term != held.term || (slots_[slot].own_scale > 0) != (held.own_scale > 0);
                if (held.empty() && slots_[slot].empty()) break;
            }
            if (!changed && slots_.context().targets.count < 2) break;
            Peak next = with_best_lambda(slots_.position());
            if (next.height > out.height) out = std::move(next);
            if (!changed) break;
        }
        return out;
    }

    /// Each listed term's highest log probability in any one slot, given the others.
    Vector surveyed(const Position& position) {
        slots_.start(position);
        Vector out = Vector::Constant(length(slots_.context().candidates.terms), log_of_zero);
        for (Index slot = 0; slot < std::min(slots_.size() + 1, slots_.count()); ++slot) {
            slots_.context().run.poll();
            const Member held = slots_.take(slot);
            if (!held.empty()) slots_.fitter.without(slots_.now, slots_.columns_of(held.term), rest_);
            const auto raise = [&](double scale) {
                conditional_.weigh(slots_, held.empty() ? slots_.now : rest_, scale);
                const double total = log_sum(-slots_.entry_odds(), conditional_.log_total());
                for (Index k = 0; k < out.size(); ++k) out[k] = std::max(out[k], conditional_.log_weight_at(k) - total);
            };
            raise(held.scale(slots_.lambda()));
            // A weak term could enter with a scale of its own.
            if (held.empty() && own_scale_chance(slots_.context().targets.count) > 0) raise(most_scale / 5);
            slots_.put(slot, held);
        }
        return out;
    }

private:
    /// Each scale is integrated out as if the likelihood were flat within its reach.
    double height(const Position& position) {
        slots_.context().run.poll();
        if (!slots_.fitter.form(position, fit_)) return log_of_zero;
        double out = fit_.log_likelihood() + slots_.log_prior(position) +
                     std::log(std::min(1.0, slots_.lambda_reach(fit_, position.lambda) / log_range_of_scales));
        for (const Member& each : position.members) out += slots_.log_scale_prior(each);
        return out;
    }

    Peak with_best_lambda(Position position) {
        const auto with = [&](double lambda) {
            position.lambda = lambda;
            return height(position);
        };
        const double coefficients = product(position.members.size() + 1, slots_.context().targets.count);
        const double top = with(best_scale(with, scale_reach(coefficients) / 2));
        return {position, top};
    }

    /// Returns false if rounding has spoilt the fit.
    bool improve(Index slot) {
        const SubsetSpace& space = slots_.context().space;
        const Member held = slots_.take(slot);
        if (!held.empty()) {
            slots_.fitter.without(slots_.now, slots_.columns_of(held.term), rest_);
            std::swap(slots_.now, rest_);
        }
        Member best;
        double highest = -slots_.entry_odds();
        const auto offer = [&](const Member& member, double log_weight) {
            const double value = log_weight + slots_.log_scale_prior(member);
            if (!(value > highest)) return;
            best = member;
            highest = value;
        };
        if (!held.empty()) {
            const auto weight = [&](double scale) {
                return space.log_weights[held.term] + slots_.gain_of_taken(slots_.now, held.term, scale);
            };
            offer({held.term, 0}, weight(slots_.lambda()));
            if (own_scale_chance(slots_.context().targets.count) > 0) {
                const double own = best_scale(weight, slots_.own_reach(held.term) / 2);
                offer({held.term, own}, weight(own));
            }
        }
        conditional_.weigh(slots_, slots_.now, best.scale(slots_.lambda()));
        const Index likeliest = conditional_.likeliest();
        if (likeliest != Member::nothing) offer({likeliest, best.own_scale}, conditional_.log_weight(likeliest));
        if (best.empty()) return true;
        if (!slots_.fitter.with(slots_.now, slots_.columns_of(best.term), best.scale(slots_.lambda()), rest_))
            return false;
        std::swap(slots_.now, rest_);
        slots_.put(slot, best);
        return true;
    }

    Slots slots_;
    Subset rest_;
    RidgeFit fit_;
    Conditional conditional_;
};

}  // namespace multisel::detail
