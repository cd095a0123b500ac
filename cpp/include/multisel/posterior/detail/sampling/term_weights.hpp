// A distribution over the listed terms, from their weights or from the logarithms of those.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "multisel/posterior/detail/model/gains.hpp"
#include "multisel/posterior/detail/model/scale_prior.hpp"

namespace multisel::detail {

inline double log_sum(double a, double b) { return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b))); }

class TermWeights {
public:
    Vector logs;  ///< Of the listed single features, padded.
    Vector group_logs;

    /// Must follow any change of those. `top` is the largest of `logs`.
    void normalize(const Candidates& listed, double top) {
        listed_ = &listed;
        has_logs_ = true;
        top_ = top;
        for (const double each : group_logs) top_ = std::max(top_, each);
        sum_ = exponentiate(logs, top_, weights_);
        for (const double each : group_logs) sum_ += std::exp(each - top_);
        log_total_ = top_ + std::log(sum_);
    }

    /// In place of `normalize`, where no group is listed: `write` sets the weights themselves, and returns their sum.
    /// Returns false if that is out of range.
    template <class Write>
    bool set_weights(const Candidates& listed, const Write& write) {
        listed_ = &listed;
        has_logs_ = false;
        group_logs.resize(0);
        top_ = 0;
        sum_ = write(weights_);
        log_total_ = std::log(sum_);
        constexpr double range = 1e280;
        return sum_ > 1 / range && sum_ < range;
    }

    /// Whether the weights came from `logs`.
    bool has_logs() const { return has_logs_; }

    /// Gives a listed term no weight.
    void bar(const Candidates& listed, Index term) {
        const Index at = listed.place_of(term);
        (at < listed.singles ? logs[at] : group_logs[at - listed.singles]) = log_of_zero;
    }

    /// Of the sum of the weights.
    double log_total() const { return log_total_; }

    /// Of the k-th listed term.
    double log_weight_at(Index k) const {
        if (!has_logs_) return std::max(std::log(weights_[k]), log_of_zero);
        return k < listed_->singles ? logs[k] : group_logs[k - listed_->singles];
    }

    double log_weight(Index term) const { return log_weight_at(listed_->place_of(term)); }

    /// The term at which the running sum of the weights passes this share of them all.
    Index term_at(double share) const {
        if (top_ < log_of_zero / 2) return Member::nothing;
        double level = share * sum_;
        for (Index k = 0; k < group_logs.size(); ++k) {
            level -= std::exp(group_logs[k] - top_);
            if (level < 0) return listed_->terms[listed_->singles + k];
        }
        Index j = 0;
        skip_runs<64>(j, level);
        skip_runs<8>(j, level);
        for (; j < listed_->singles; ++j) {
            level -= weights_[j];
            if (level < 0) return listed_->terms[j];
        }
        // Only rounding in the sums leads here.
        return Member::nothing;
    }

    /// After `normalize`.
    Index likeliest() const {
        for (Index k = 0; k < length(listed_->terms) && top_ > log_of_zero / 2; ++k) {
            if (log_weight_at(k) == top_) return listed_->terms[k];
        }
        return Member::nothing;
    }

    /// Spreads a probability over the listed terms by their weights. `sums` has a `padded` entry for each.
    void spread(double probability, Vector& sums) const {
        add_scaled(sums.data(), probability / sum_, weights_.data(), weights_.size());
        for (Index k = 0; k < group_logs.size(); ++k)
            sums[listed_->singles + k] += probability / sum_ * std::exp(group_logs[k] - top_);
    }

private:
    /// Moves j over whole runs of weights, while `level` lasts.
    template <int Run>
    void skip_runs(Index& j, double& level) const {
        for (; j + Run <= weights_.size(); j += Run) {
            const double sum = weights_.segment<Run>(j).sum();
            if (level < sum) break;
            level -= sum;
        }
    }

    const Candidates* listed_ = nullptr;
    bool has_logs_ = true;
    Vector weights_;  ///< Of the single features, divided by exp(top_).
    double top_ = 0;
    double sum_ = 0;
    double log_total_ = 0;
};

}  // namespace multisel::detail
