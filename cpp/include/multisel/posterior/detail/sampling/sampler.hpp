// Runs the chains: a warm-up that settles the priors, an audit, and then rounds of sampling until they agree.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/sampling/ensemble.hpp"
#include "multisel/posterior/detail/sampling/outcome.hpp"

namespace multisel::detail {

class Sampler {
public:
    Sampler(const SubsetSpace& space, const PosteriorOptions& options, const SamplerTuning& tuning, Ensemble& ensemble)
        : space_(space),
          tuning_(tuning),
          effort_(options.effort),
          budget_(tuning.budget * options.effort),
          ensemble_(ensemble) {
        const Index forced = length(space.forced_terms);
        const Index most = checked_limit("max_features", options.max_features, forced + tuning.most_slots);
        require(most >= forced, "max_features must be at least the ", forced, " that include forces in; found ", most);
        most_slots_ = ensemble_.has_targets() ? std::min(most - forced, length(space.terms)) : 0;
        limit_given_ = options.max_features.has_value();
        slots_ = std::min(most_slots_, limit_given_ ? tuning.first_given_slots : tuning.first_slots);
    }

    Outcome run() && {
        ensemble_.enter(slots_);
        if (ensemble_.redraws()) {
            // A first, poor subset would spoil the starting values of the missing cells.
            warm_up(tuning_.least_warm_rounds);
            ensemble_.begin_redrawing();
        }
        warm_up(tuning_.least_warm_rounds);
        // The warm-up of very many targets must not take the sampling's share.
        budget_ = std::max(budget_, ensemble_.work() + budget_ / 2);
        double sweeps = effort_ * std::clamp(tuning_.first_work / ensemble_.sweep_work(), tuning_.first_sweeps,
                                             10 * tuning_.first_sweeps);
        const Index first = affordable(std::max(budget_ / 5, tuning_.least_sweeps * ensemble_.sweep_work()), sweeps);
        sample(first);
        if (pays_for(2 * as_double(first)) && has_drifted()) sample(first);
        sweeps /= 2;
        Outcome out;
        if (disagreement() > tuning_.apart && pays_for(2 * tuning_.least_sweeps)) {
            tallies_.clear();
            ensemble_.audit(budget_ * tuning_.audit_share);
            out.tempered = as_double(first) >= tuning_.long_round && ensemble_.temper();
            if (out.tempered) budget_ *= tuning_.tempered_budget;
            advance(out.tempered ? first / 2 : affordable(budget_ / 20, tuning_.warm_sweeps));
        }
        while (tallies_.empty() || (disagreement() > tuning_.agreed && pays_for(tuning_.least_sweeps))) {
            sample(affordable(budget_, sweeps));
            sweeps *= 1.4;
        }
        out.slots = slots_;
        out.cut_short = costly_ && slots_ < most_slots_ && (limit_given_ || filled() > tuning_.pinned);
        out.disagreement = disagreement();
        out.prior = ensemble_.prior();
        out.left_out_pairs = ensemble_.left_out_pairs();
        out.accepted = ensemble_.accepted();
        out.products = ensemble_.take_products();
        out.tallies = std::move(tallies_);
        return out;
    }

private:
    double disagreement() const {
        Vector least = Vector::Ones(length(space_.terms));
        Vector most = Vector::Zero(least.size());
        for (const Tally& tally : tallies_) {
            for (Index u = 0; u < least.size(); ++u) {
                const double own = std::min(tally.inclusion[u] / as_double(tally.draws.count()), 1.0);
                least[u] = std::min(least[u], own);
                most[u] = std::max(most[u], own);
            }
        }
        return least.size() > 0 ? (most - least).maxCoeff() : 0.0;
    }

    double filled() const { return ensemble_.mean_size() / as_double(std::max<Index>(slots_, 1)); }
    bool pays_for(double sweeps) const { return ensemble_.work() + sweeps * ensemble_.sweep_work() < budget_; }

    /// This many sweeps, or as many as this work and the rest of the budget pay for; but two whatever they cost.
    Index affordable(double work, double sweeps) const {
        const double paid = std::min(work, budget_ - ensemble_.work()) / ensemble_.sweep_work();
        return static_cast<Index>(std::max(2.0, std::min({sweeps, paid, 1e7})));
    }

    void warm_up(Index least_rounds) {
        settle(least_rounds);
        for (Index audits = 1; ensemble_.audit(budget_ * tuning_.audit_share) > tuning_.surprise; ++audits) {
            settle(1);
            if (audits == tuning_.most_audits || ensemble_.work() > budget_ / 2) break;
        }
        advance(affordable(budget_ / 20, tuning_.warm_sweeps));
    }

    /// Chains can find a better fit long after the warm-up. If that calls for other priors, they warm up again.
    bool has_drifted() {
        const bool grew = grow();
        if (ensemble_.refit_noise(grew ? 0 : tuning_.drifted) <= tuning_.drifted && !grew) return false;
        tallies_.clear();
        ensemble_.enter(slots_);
        warm_up(1);
        return true;
    }

    /// Raises the largest size, if the subsets come close to it.
    bool grow() {
        // Half as many terms again make a sweep take over twice as long. A low effort does not limit the size.
        const double sweeps = std::max(budget_, tuning_.budget) / ensemble_.sweep_work();
        costly_ = sweeps < 2 * tuning_.few_sweeps;
        const bool full = filled() > (sweeps > tuning_.many_sweeps || limit_given_ ? tuning_.crowded : tuning_.pinned);
        if (slots_ == most_slots_ || (full ? costly_ : !limit_given_)) return false;
        slots_ = full ? std::min(most_slots_, slots_ + slots_ / 2) : most_slots_;
        return true;
    }

    /// Sweeps, and fits the largest size and the prior of the noise to the draws, until both stay.
    void settle(Index least_rounds) {
        for (Index round = 1; round <= tuning_.most_warm_rounds; ++round) {
            // What a sweep costs is not known before the first.
            if (ensemble_.sweep_work() == 1) advance(1);
            advance(affordable(budget_ / 50, tuning_.warm_sweeps));
            const bool grows = grow();
            const bool stays = ensemble_.refit_noise(0) < tuning_.settled && round >= least_rounds;
            ensemble_.enter(slots_);
            if (!grows && (stays || ensemble_.work() > std::max(budget_, tuning_.budget) / 2)) break;
        }
    }

    void sample(Index sweeps) {
        tallies_.resize(tuning_.chains);
        for (Tally& each : tallies_) each.inclusion.conservativeResizeLike(Vector::Zero(length(space_.terms)));
        require_memory(product(sweeps, tuning_.chains, 3 * slots_ + 8), "the draws", "lower effort");
        advance(sweeps);
    }

    void advance(Index sweeps) { ensemble_.advance(sweeps, tallies_, budget_); }

    const SubsetSpace& space_;
    const SamplerTuning& tuning_;
    double effort_;
    double budget_;
    Ensemble& ensemble_;
    std::vector<Tally> tallies_;
    Index slots_ = 0;
    Index most_slots_ = 0;
    bool limit_given_ = false;
    bool costly_ = false;  ///< Whether the budget rules out more slots.
};

}  // namespace multisel::detail
