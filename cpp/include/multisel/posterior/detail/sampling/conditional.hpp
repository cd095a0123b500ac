// The distribution of an empty slot over the listed terms, given all the other slots.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/posterior/detail/sampling/slots.hpp"

namespace multisel::detail {

inline double log_sum(double a, double b) { return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b))); }

/// A term's weight is its prior weight times its likelihood, relative to that of the other slots alone.
class Conditional {
public:
    /// In the log likelihood, a weight may be off by this. It is then right to about 1%, and mostly to many digits.
    static constexpr double tolerance = 0.01;

    /// `rest` has the terms that are in the slots. Gains count up to `cap`.
    void weigh(Slots& slots, const Subset& rest, double scale, double cap = infinity) {
        // The multiplications that take as long as weighing one feature: two logarithms and an exponential.
        constexpr double work_of_a_weight = 30;
        const Context& context = slots.context();
        listed_ = &context.candidates;
        top_ = rest.log_weights(context.targets, scale, slots.heat, cap, slots.log_prior(), logs_);
        slots.fitter.charge(rest.blocks.gains(context, scale, group_logs_));
        for (Index k = 0; k < group_logs_.size(); ++k) {
            const Index group = listed_->terms[listed_->singles + k];
            group_logs_[k] = context.space.log_weights[group] + std::min(cap, slots.heat * group_logs_[k]);
        }
        for (Index slot = 0; slot < slots.count() && group_logs_.size() > 0; ++slot) {
            const Index term = slots[slot].term;
            if (term >= context.space.singles && slots.lists(term))
                group_logs_[place_of(term) - listed_->singles] = log_of_zero;
        }
        for (const double each : group_logs_) top_ = std::max(top_, each);
        sum_ = exponentiate(logs_, top_, weights_);
        for (const double each : group_logs_) sum_ += std::exp(each - top_);
        slots.fitter.charge(work_of_a_weight * as_double(logs_.size() + 32));
    }

    /// The log weight of any term, from its own cross-products.
    static double weigh_one(Slots& slots, const Subset& rest, Index term, double scale) {
        return slots.context().space.log_weights[term] +
               slots.heat * slots.fitter.gain(rest.fit, slots.columns_of(term), scale);
    }

    /// Of the sum of the weights.
    double log_total() const { return top_ + std::log(sum_); }

    /// Of the k-th listed term.
    double log_weight_at(Index k) const { return k < listed_->singles ? logs_[k] : group_logs_[k - listed_->singles]; }

    double log_weight(Index term) const { return log_weight_at(place_of(term)); }

    /// The term at which the running sum of the weights passes this share of them all.
    Index term_at(double share) const {
        if (top_ < log_of_zero / 2) return Member::nothing;
        double level = share * sum_;
        for (Index k = 0; k < group_logs_.size(); ++k) {
            level -= std::exp(group_logs_[k] - top_);
            if (level < 0) return listed_->terms[listed_->singles + k];
        }
        constexpr Index run = 8;
        Index j = 0;
        for (; j < weights_.size(); j += run) {
            const double sum = weights_.segment<run>(j).sum();
            if (level < sum) break;
            level -= sum;
        }
        for (; j < listed_->singles; ++j) {
            level -= weights_[j];
            if (level < 0) return listed_->terms[j];
        }
        // Only rounding in the sums leads here.
        return Member::nothing;
    }

    Index likeliest() const {
        for (Index k = 0; k < length(listed_->terms) && top_ > log_of_zero / 2; ++k) {
            if (log_weight_at(k) == top_) return listed_->terms[k];
        }
        return Member::nothing;
    }

    /// Spreads a probability over the listed terms by their weights. `sums` has a `padded` entry for each.
    void spread(double probability, Vector& sums) const {
        add_scaled(sums.data(), probability / sum_, weights_.data(), weights_.size());
        for (Index k = 0; k < group_logs_.size(); ++k)
            sums[listed_->singles + k] += probability / sum_ * std::exp(group_logs_[k] - top_);
    }

private:
    Index place_of(Index term) const {
        return std::lower_bound(listed_->terms.begin(), listed_->terms.end(), term) - listed_->terms.begin();
    }

    const Candidates* listed_ = nullptr;
    Vector logs_;     ///< Of the listed single features,
    Vector weights_;  ///< and those relative to the largest of all.
    Vector group_logs_;
    double top_ = 0;
    double sum_ = 0;
};

}  // namespace multisel::detail
