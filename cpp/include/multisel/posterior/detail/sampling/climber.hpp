// Finds the peak of the mode that a subset lies in.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/golden_section.hpp"
#include "multisel/posterior/detail/sampling/conditional.hpp"

namespace multisel::detail {

/// Heights that differ by less are the same, as those of mirrored classes are. Rounding must not choose between them.
inline constexpr double tie = 1e-6;

struct Peak {
    Position position;
    double height = log_of_zero;  ///< About the log posterior probability of its terms, up to a constant.
};

/// The scale at which a smooth function is highest, to within the factor e^`precision`.
inline double best_scale(const FunctionRef<double(double)>& function, double precision) {
    const auto at_logarithm = [&](double at) { return function(least_scale * std::exp(at)); };
    return least_scale * std::exp(highest_point(at_logarithm, 0, log_range_of_scales, 6, precision, tie).first);
}

class Climber {
public:
    Climber(const Context& context, const Vector& size_sums) { slots_.enter(context, size_sums); }

    double work() const { return slots_.fitter.work(); }

    /// The same terms with their best scales. The last few go into whichever class is better.
    Peak scaled(Position position, Index last_few) {
        Peak out;
        for (int c = 0; c < slots_.classes(); ++c) {
            std::for_each(position.members.end() - last_few, position.members.end(),
                          [&](Member& each) { each.scale_class = c; });
            keep_higher(out, with_best_scales(position));
        }
        return out;
    }

    /// Gives each slot in turn its likeliest term, until none changes.
    Peak climbed(const Position& from) {
        constexpr int most_passes = 5;
        Peak out = with_best_scales(from);
        if (from.count_in(1) > 0) {
            Position in_one_class = from;
            for (Member& each : in_one_class.members) each.scale_class = 0;
            keep_higher(out, with_best_scales(in_one_class));
        }
        for (int pass = 0; pass < most_passes; ++pass) {
            slots_.start(out.position);
            bool changed = false;
            for (Index slot = 0; slot < slots_.count(); ++slot) {
                slots_.context().run.poll();
                const Member held = slots_[slot];
                if (!improve(slot)) return out;
                changed = changed || slots_[slot].term != held.term || slots_[slot].scale_class != held.scale_class;
                if (held.empty() && slots_[slot].empty()) break;
            }
            if (!changed || !keep_higher(out, with_best_scales(slots_.position()))) break;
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
                conditional_.weigh_in_logs(slots_, held.empty() ? slots_.now : rest_, scale);
                const double total = log_sum(-slots_.entry_odds(), conditional_.log_total());
                for (Index k = 0; k < out.size(); ++k) out[k] = std::max(out[k], conditional_.log_weight_at(k) - total);
            };
            raise(slots_.scale(held));
            if (held.empty() && slots_.classes() > 1) {
                raise(slots_.scales[1]);
                raise(weak_scale);
            }
            slots_.put(slot, held);
        }
        return out;
    }

private:
    /// That of a term which barely enters. A class without terms could take it at any time.
    static constexpr double weak_scale = 0.2;

    static bool keep_higher(Peak& best, Peak other) {
        const bool higher = other.height > best.height + tie || best.height == log_of_zero;
        if (higher) best = std::move(other);
        return higher;
    }

    /// A scale is integrated out as if the likelihood were flat within its reach.
    static double log_share_of_scales(double coefficients) {
        return std::log(std::min(1.0, scale_reach(coefficients) / log_range_of_scales));
    }

    Peak with_best_scales(Position position) {
        const auto log_likelihood = [&] {
            slots_.context().run.poll();
            return slots_.fitter.form(position, fit_) ? fit_.log_likelihood() : log_of_zero;
        };
        double height = slots_.log_prior(position);
        for (int c = 0; c < slots_.classes(); ++c) {
            const double coefficients = slots_.coefficients_in(position, c);
            const auto with = [&](double scale) { return position.scales[c] = scale, log_likelihood(); };
            position.scales[c] = coefficients > 0 ? best_scale(with, scale_reach(coefficients) / 2) : weak_scale;
            height += log_share_of_scales(coefficients);
        }
        // The prior of the classes.
        const auto log_factorial = [](Index count) { return log_gamma(as_double(count + 1)); };
        if (slots_.classes() > 1)
            height += log_factorial(position.count_in(0)) + log_factorial(position.count_in(1)) -
                      log_factorial(length(position.members) + 1);
        height += log_likelihood();
        return {std::move(position), std::round(height / (100 * tie)) * (100 * tie)};
    }

    /// Returns false if rounding has spoilt the fit.
    bool improve(Index slot) {
        const Member held = slots_.take(slot);
        if (!held.empty()) {
            slots_.fitter.without(slots_.now, slots_.columns_of(held.term), rest_);
            std::swap(slots_.now, rest_);
        }
        Member best;
        double highest = -slots_.entry_odds();
        const Position others = slots_.position();
        for (int c = 0; c < slots_.classes(); ++c) {
            double log_prior = std::log(slots_.chance_of(c));
            if (slots_.coefficients_in(others, c) == 0)
                log_prior += log_share_of_scales(slots_.context().targets.count);
            conditional_.weigh_in_logs(slots_, slots_.now, slots_.scales[c]);
            const auto offer = [&](Index term, double log_weight) {
                if (!(log_prior + log_weight > highest + tie)) return;
                best = {term, c};
                highest = log_prior + log_weight;
            };
            if (!held.empty() && !slots_.lists(held.term))
                offer(held.term, Conditional::weigh_one(slots_, slots_.now, held.term, slots_.scales[c]));
            const Index likeliest = conditional_.likeliest();
            if (likeliest != Member::nothing) offer(likeliest, conditional_.log_weight(likeliest));
        }
        if (best.empty()) return true;
        if (!slots_.fitter.with(slots_.now, slots_.columns_of(best.term), slots_.scale(best), rest_)) return false;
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
