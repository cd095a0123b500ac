// One Markov chain over the subsets.
//
// The subset is held in slots, each empty or with one term. A step empties one slot, and draws it again from its
// conditional distribution over all the terms and "empty". A sweep does so for every slot, and then moves lambda.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "multisel/posterior/detail/subset_state.hpp"

namespace multisel::detail {

/// The prior of log(lambda) is uniform between these. The upper end is an effect as large as its standard error; under
/// the lower one, cross-products of collinear features keep too few digits.
inline constexpr double least_lambda = 1e-8;
inline constexpr double most_lambda = 1;

struct Draw {
    Indices terms;  ///< Sorted, and without the forced ones.
    double lambda = 0;
};

/// What a chain adds up over its sweeps.
struct Tally {
    std::vector<Draw> draws;
    /// By term, the sum of its conditional probabilities. That has the mean of a count of the draws, and less variance.
    Vector inclusion;
    std::map<Index, Vector> coefficients;  ///< By column, for the scaled targets.
};

class Chain {
public:
    Chain(std::uint64_t seed, Index number) : random_(seed, {number}) {}

    /// A copy of `other`, with random numbers of its own.
    Chain(Chain other, std::uint64_t seed, Index number) : Chain(std::move(other)) { random_ = Random(seed, {number}); }

    double heat = 1;  ///< The power to which the likelihood is raised. Under 1, the chain crosses valleys more easily.

    const RidgeFit& fit() const { return state_.fit(); }
    Index size() const { return size_; }
    double work() const { return work_ + state_.work(); }

    /// Up to a constant. `size_sums` are as below.
    double log_posterior(const Vector& size_sums) const {
        double out = fit().log_likelihood() - size_sums[size_];
        for (const Index term : slots_) out += term != empty ? context_->space.log_weights[term] : 0.0;
        return out;
    }

    /// Goes on from the same subset in a new context. `size_sums` are from SubsetSpace::log_sums_by_size, and have one
    /// entry more than there are to be slots.
    void enter(const Context& context, const Vector& size_sums) {
        context_ = &context;
        const Index count = size_sums.size() - 1;
        slots_.resize(count, empty);
        // A set of k terms fills the slots in L! / (L - k)! ways.
        entry_odds_.resize(count);
        for (Index k = 0; k < count; ++k)
            entry_odds_[k] = size_sums[k] - size_sums[k + 1] - std::log(as_double(count - k));
        restart();
    }

    /// Adds to `tally`, unless it is null.
    void sweep(Tally* tally) {
        tally_ = tally;
        if (tally != nullptr) listed_sums_.setZero(context_->candidates.squares.size());
        for (Index slot = 0; slot < length(slots_); ++slot) {
            if (work() > next_poll_) {
                context_->run.poll();
                next_poll_ = work() + work_between_polls;
            }
            // Where the moves have lost too many digits, the step is taken again from a fresh fit.
            if (step(slot, tolerance)) continue;
            renew(false);
            step(slot, infinity);
        }
        renew(true);
        if (tally != nullptr) record(*tally);
    }

    /// Raises each term's score to its log probability in any one slot, without moving.
    void survey(Vector& scores) {
        const Candidates& listed = context_->candidates;
        for (Index slot = 0; slot < length(slots_); ++slot) {
            if (slots_[slot] == empty && weighed_) continue;
            context_->run.poll();
            open(slot);
            const double odds = entry_odds_[size_];
            const double total = log_sum(0, odds + top_ + std::log(sum_));
            for (Index k = 0; k < length(listed.terms); ++k) {
                double& score = scores[listed.terms[k]];
                score =
                    std::max(score, odds - total + (k < listed.singles ? logs_[k] : group_logs_[k - listed.singles]));
            }
            close(slot, slots_[slot]);
        }
    }

private:
    static constexpr Index empty = -1;
    /// In the log likelihood. A weight is then right to about 1%, and mostly to many digits.
    static constexpr double tolerance = 0.01;
    static constexpr double work_between_polls = 1e6;
    /// The multiplications that take as long as weighing one feature: two logarithms and an exponential.
    static constexpr double work_of_a_weight = 30;

    static double log_sum(double a, double b) { return std::max(a, b) + std::log1p(std::exp(-std::abs(a - b))); }

    const Indices& columns_of(Index term) const { return context_->space.terms[term]; }
    bool listed(Index term) const { return context_->candidates.place[columns_of(term)[0]] >= 0; }
    bool holds(Index term) const { return std::count(slots_.begin(), slots_.end(), term) > 0; }

    /// Keeps a single feature that is in the subset from being drawn again.
    void bar(Index term, bool barred) {
        if (term == empty || term >= context_->space.singles || !listed(term)) return;
        const Index at = context_->candidates.place[columns_of(term)[0]];
        log_prior_[at] = barred ? log_of_zero : context_->candidates.log_weights[at];
    }

    /// A subset that rounding rules out gives way to a larger lambda, and in the end to the forced terms alone.
    void restart() {
        for (;;) {
            Indices columns;
            for (const Indices& term : context_->space.forced_terms)
                columns.insert(columns.end(), term.begin(), term.end());
            for (const Index term : slots_) {
                if (term != empty) columns.insert(columns.end(), columns_of(term).begin(), columns_of(term).end());
            }
            if (state_.start(*context_, columns, lambda_)) break;
            require(lambda_ < most_lambda || size_ > 0, "X and Y must be finite in their products; rescale them");
            if (lambda_ == most_lambda) std::fill(slots_.begin(), slots_.end(), empty);
            size_ = length(slots_) - std::count(slots_.begin(), slots_.end(), empty);
            lambda_ = std::min(10 * lambda_, most_lambda);
        }
        log_prior_ = context_->candidates.log_weights;
        for (const Index term : slots_) bar(term, true);
        weighed_ = false;
    }

    /// Fits afresh and, if asked, takes Metropolis steps in log(lambda).
    void renew(bool move_lambda) {
        forget_weights();
        if (!state_.refit()) return restart();
        // Given m coefficients, log(lambda) has a standard deviation of about sqrt(2 / m). Steps reach three of them.
        constexpr int steps = 2;
        const double coefficients = product(fit().size(), context_->targets.count);
        const double reach =
            coefficients > 0 ? 3 * std::sqrt(2 / coefficients) + 0.1 : std::log(most_lambda / least_lambda);
        for (int k = 0; move_lambda && k < steps; ++k) {
            const double lambda = fit().lambda() * std::exp(reach * (2 * random_.uniform() - 1));
            const double least = fit().log_likelihood() + std::log(random_.uniform()) / heat;
            if (lambda >= least_lambda && lambda <= most_lambda) state_.try_lambda(lambda, least);
        }
        lambda_ = fit().lambda();
        state_.refresh();
    }

    /// Empties a slot, and weighs the listed terms for it. Empty slots in a row have the same weights.
    void open(Index slot) {
        const Index term = slots_[slot];
        if (term == empty && weighed_) return;
        forget_weights();
        if (term != empty) {
            state_.set_aside(columns_of(term));
            bar(term, false);
            --size_;
        }
        const Candidates& listed = context_->candidates;
        top_ = state_.gains().log_weights(context_->targets, lambda_, heat, log_prior_, logs_);
        group_logs_.resize(length(listed.terms) - listed.singles);
        for (Index k = 0; k < group_logs_.size(); ++k) {
            const Index group = listed.terms[listed.singles + k];
            group_logs_[k] = group != term && holds(group) ? log_of_zero : log_weight(group);
            top_ = std::max(top_, group_logs_[k]);
        }
        sum_ = exponentiate(logs_, top_, weights_);
        for (const double each : group_logs_) sum_ += std::exp(each - top_);
        weighed_ = true;
        work_ += work_of_a_weight * as_double(logs_.size() + 32);
    }

    double log_weight(Index term) { return context_->space.log_weights[term] + heat * state_.gain(columns_of(term)); }

    /// Puts a term, which the state already has, into the open slot.
    void close(Index slot, Index term) {
        if (term != empty || slots_[slot] != empty) weighed_ = weighed_ && term == empty;
        if (term == slots_[slot]) state_.put_back();
        slots_[slot] = term;
        bar(term, true);
        size_ += term != empty ? 1 : 0;
    }

    /// Adds the listed single features' probabilities to the tally, for all the steps that shared these weights.
    void forget_weights() {
        if (pending_weight_ > 0)
            add_scaled(listed_sums_.data(), std::exchange(pending_weight_, 0.0), weights_.data(), weights_.size());
        weighed_ = false;
    }

    /// Returns false, and leaves the slot as it was, if the gain of the term that was drawn is off by over `slack`.
    bool step(Index slot, double slack) {
        const Candidates& listed = context_->candidates;
        const Index held = slots_[slot];
        open(slot);
        Index other = empty;
        double other_log = log_of_zero;
        if (!listed.lists_all()) {
            other = held != empty && !this->listed(held) ? held : listed.propose(random_);
            if (other == held || !holds(other)) other_log = log_weight(other);
        }
        // The three ways to fill the slot: with nothing, with a listed term, and with the other one.
        const std::array<double, 3> logs{-entry_odds_[size_], top_ + std::log(sum_),
                                         other == empty ? log_of_zero : other_log - std::log(listed.chance(other))};
        const double total = log_sum(log_sum(logs[0], logs[1]), logs[2]);
        const double for_listed = std::exp(logs[1] - total);
        const double for_other = std::exp(logs[2] - total);
        const double draw = random_.uniform();
        auto [term, log] = draw < for_listed ? listed_term(draw / for_listed * sum_)
                                             : std::pair{draw < for_listed + for_other ? other : empty, other_log};
        if (term == empty) state_.drop_aside();
        if (term != empty && term != held &&
            !state_.add(columns_of(term), (log - context_->space.log_weights[term]) / heat, slack)) {
            close(slot, held);
            return false;
        }
        if (tally_ != nullptr && for_listed > 0) {
            pending_weight_ += for_listed / sum_;
            for (Index k = 0; k < group_logs_.size(); ++k)
                tally_->inclusion[listed.terms[listed.singles + k]] +=
                    for_listed / sum_ * std::exp(group_logs_[k] - top_);
        }
        if (tally_ != nullptr && other != empty) tally_->inclusion[other] += for_other;
        close(slot, term);
        return true;
    }

    /// The listed term at which the running sum of the weights passes `level`, and its log weight.
    std::pair<Index, double> listed_term(double level) const {
        const Candidates& listed = context_->candidates;
        for (Index k = 0; k < group_logs_.size(); ++k) {
            level -= std::exp(group_logs_[k] - top_);
            if (level < 0) return {listed.terms[listed.singles + k], group_logs_[k]};
        }
        constexpr Index run = 8;
        Index j = 0;
        for (; j < weights_.size(); j += run) {
            const double sum = weights_.segment<run>(j).sum();
            if (level < sum) break;
            level -= sum;
        }
        for (; j < weights_.size(); ++j) {
            level -= weights_[j];
            if (level < 0) return {listed.terms[j], logs_[j]};
        }
        // Only rounding in the sums leads here.
        return {empty, 0};
    }

    void record(Tally& tally) {
        const Candidates& listed = context_->candidates;
        for (Index k = 0; k < listed.singles; ++k) tally.inclusion[listed.terms[k]] += listed_sums_[k];
        Draw& draw = tally.draws.emplace_back();
        std::copy_if(slots_.begin(), slots_.end(), std::back_inserter(draw.terms),
                     [](Index term) { return term != empty; });
        std::sort(draw.terms.begin(), draw.terms.end());
        draw.lambda = lambda_;
        const Matrix coefficients = fit().coefficients();
        for (Index i = 0; i < coefficients.rows(); ++i) {
            const auto [at, fresh] = tally.coefficients.try_emplace(fit().columns()[i]);
            if (fresh) at->second.setZero(coefficients.cols());
            at->second += coefficients.row(i);
        }
    }

    Random random_;
    const Context* context_ = nullptr;
    SubsetState state_;
    Indices slots_;
    Index size_ = 0;  ///< The slots that hold a term.
    double lambda_ = 0.01;
    Vector entry_odds_;  ///< By the number of other terms: the log prior odds of a term of weight 1 against "empty".
    Vector log_prior_;   ///< Of the listed single features.

    // The conditional distribution of the open slot.
    bool weighed_ = false;
    Vector logs_;     ///< Of the listed single features,
    Vector weights_;  ///< and those relative to the largest of all.
    Vector group_logs_;
    double top_ = 0;
    double sum_ = 0;

    Tally* tally_ = nullptr;
    Vector listed_sums_;
    double pending_weight_ = 0;
    double work_ = 0;
    double next_poll_ = 0;
};

}  // namespace multisel::detail
