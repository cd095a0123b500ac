// Runs the chains: a warm-up that settles the priors, and then rounds of sampling until they agree.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <functional>
#include <utility>

#include "multisel/posterior/detail/replicas.hpp"

namespace multisel::detail {

/// Work is counted in multiplications, and never timed, so that an answer is reproducible.
struct SamplerTuning {
    /// Up to this many columns, every step weighs them all. Their cross-products take 32 MB.
    Index most_listed = 2048;
    /// Of more, it weighs so many. That is more than the markers in linkage with several signals.
    Index listed_of_many = 1024;
    Index chains = 4;

    /// The largest size starts here, and grows by half while the mean size is over `crowded` of it and sweeps stay
    /// cheap, or over `pinned` of it at any cost. With no evidence the mean is a half.
    Index first_slots = 10;
    Index most_slots = 512;
    double crowded = 0.8;
    double pinned = 0.95;
    double cheap_sweep = 1.5e7;  ///< Of all the chains, so that the budget allows a thousand.

    /// The warm-up ends once the largest size stays, and the scales of the noise move by less than this factor.
    double settled = 1.5;
    Index least_warm_rounds = 3;
    Index most_warm_rounds = 24;
    double warm_sweeps = 12;

    /// At an effort of 1: about a second and a half on two cores.
    double budget = 1.5e10;
    /// The first round has so many sweeps, and up to ten times more while they take only a hundredth of a second.
    double first_sweeps = 150;
    double first_work = 1.5e8;
    double least_sweeps = 25;  ///< In a round, whatever they cost.
    /// Sampling ends when no inclusion probability differs by more between two chains. Their mean is then good to
    /// 0.015.
    double agreed = 0.08;
    /// A first round that ends further apart counts as warm-up. If it was long, the chains are in different modes, and
    /// get tempered copies and `tempered_budget` times the work.
    double apart = 0.35;
    double long_round = 100;
    Index replicas = 3;
    double tempered_budget = 1.5;
    double spacing = 2;  ///< Between their log heats, over the root of the coefficients. Half the exchanges succeed.
    /// Within a mode the log posterior varies by less than the number of slots. A chain this much lower still is lost.
    double hopeless = 20;
};

class Sampler {
public:
    Sampler(const SubsetSpace& space, const PosteriorOptions& options, const SamplerTuning& tuning, Runtime& run)
        : space_(space),
          tuning_(tuning),
          run_(run),
          effort_(options.effort),
          budget_(tuning.budget * options.effort),
          targets_(informative_targets(space, run)),
          candidates_(space, index_range(0, length(space.terms))),
          wide_(length(candidates_.columns) > tuning.most_listed),
          context_{space, scaled_, candidates_, run} {
        const Index forced = length(space.forced_terms);
        const Index most = checked_limit("max_features", options.max_features, forced + tuning.most_slots);
        require(most >= forced, "max_features must be at least the ", forced, " that include forces in; found ", most);
        most_slots_ = targets_.empty() ? 0 : std::min(most - forced, length(space.terms));
        slots_ = options.max_features ? most_slots_ : std::min(most_slots_, tuning.first_slots);
        for (Index c = 0; c < tuning.chains; ++c) chains_.emplace_back(options.random_state, c);
    }

    void run() {
        if (!wide_) candidates_.products = gram(Columns(space_.x(), candidates_.columns), run_);
        warm_up();
        double sweeps =
            effort_ * std::clamp(tuning_.first_work / sweep_work_, tuning_.first_sweeps, 10 * tuning_.first_sweeps);
        const Index first = affordable(budget_ / 5, sweeps);
        sample(first);
        sweeps /= 2;
        if (disagreement() > tuning_.apart) {
            rescue();
            if (as_double(first) >= tuning_.long_round) temper(first / 2);
            tallies_.clear();
        }
        while (tallies_.empty() ||
               (disagreement() > tuning_.agreed && work_ + tuning_.least_sweeps * sweep_work_ < budget_)) {
            sample(affordable(budget_ - work_, sweeps));
            sweeps *= 1.4;
        }
    }

    /// One for each chain, with the same number of draws.
    const std::vector<Tally>& tallies() const { return tallies_; }

    /// The largest difference between two chains in a term's inclusion probability.
    double disagreement() const {
        Vector least = Vector::Ones(length(space_.terms));
        Vector most = Vector::Zero(least.size());
        for (const Tally& tally : tallies_) {
            const Vector own = (tally.inclusion / as_double(tally.draws.size())).cwiseMin(1.0);
            least = least.cwiseMin(own);
            most = most.cwiseMax(own);
        }
        return least.size() > 0 ? (most - least).maxCoeff() : 0.0;
    }

    const NoisePrior& prior() const { return prior_; }
    const ScaledTargets& scaled() const { return scaled_; }
    Index slots() const { return slots_; }
    bool tempered() const { return tempered_; }
    double work() const { return work_; }

private:
    /// So many sweeps, or as many as the work pays for.
    Index affordable(double work, double sweeps) const {
        const double least = std::max(2.0, std::min(sweeps, tuning_.least_sweeps * effort_));
        return static_cast<Index>(std::max(least, std::min({sweeps, work / sweep_work_, 1e7})));
    }

    void warm_up() {
        fit_prior({space_.y()});
        for (Index round = 1; round <= tuning_.most_warm_rounds; ++round) {
            enter_context();
            const double sweeps = std::clamp(budget_ / 50 / sweep_work_, 3.0, tuning_.warm_sweeps);
            const double share = advance(static_cast<Index>(sweeps), false) / as_double(std::max<Index>(slots_, 1));
            const bool grows = slots_ < most_slots_ &&
                               (share > (sweep_work_ < tuning_.cheap_sweep ? tuning_.crowded : tuning_.pinned));
            if (grows) slots_ = std::min(most_slots_, slots_ + slots_ / 2);
            const Vector before = prior_.scales / prior_.strength;
            fit_prior(residuals());
            const double moved = (prior_.scales.cwiseQuotient(before) / prior_.strength).array().log().abs().maxCoeff();
            if (!grows && round >= tuning_.least_warm_rounds && moved < std::log(tuning_.settled)) break;
        }
        enter_context();
        advance(affordable(budget_ / 20, tuning_.warm_sweeps), false);
    }

    /// Of each chain's present fit, with the ridge's rows below.
    std::vector<Matrix> residuals() {
        std::vector<Matrix> out;
        const Index height = space_.y().rows();
        for (const Replicas& each : chains_) {
            const RidgeFit& fit = each.cold().fit();
            const Matrix w = times(fit.coefficients(), scaled_.to_targets);
            Matrix& own = out.emplace_back(Matrix::Zero(height + padded(w.rows()), w.cols()));
            own.topRows(height) = space_.problem.residual(fit.columns(), w, run_);
            own.middleRows(height, w.rows()) = std::sqrt(fit.lambda()) * w;
        }
        return out;
    }

    /// While the samples far outnumber the targets, they determine the covariance, and its prior stays weak.
    void fit_prior(const std::vector<Matrix>& residuals) {
        constexpr double samples_per_target = 8;
        const double q = as_double(targets_.size());
        const double most_strength = samples_per_target * q > space_.samples ? q * q : 1.0;
        prior_ = targets_.empty() ? NoisePrior{1, Vector::Ones(space_.y().cols())}
                                  : fitted_noise_prior(residuals, targets_, space_.samples, most_strength, run_);
    }

    /// Takes the chains to the present prior and number of slots. On wide data they first look over all the terms, for
    /// those to list.
    void enter_context() {
        scaled_ = ScaledTargets(space_, targets_, prior_, run_);
        const Vector sums = space_.log_sums_by_size(slots_);
        const auto enter = [&](const std::function<void(Index)>& then) {
            candidates_.with_targets = candidates_.products_with(space_, scaled_.y, run_);
            run_.parallel_for(length(chains_), product(candidates_.columns.size(), slots_, slots_ + scaled_.y.cols()),
                              [&](Index c) {
                                  chains_[c].cold().enter(context_, sums);
                                  if (then) then(c);
                              });
        };
        if (wide_) {
            require_memory(product(tuning_.chains, space_.problem.p(), 2 * slots_ + 16),
                           "the products of a subset with all the features", "lower max_features");
            candidates_ = Candidates(space_, index_range(0, length(space_.terms)));
            std::vector<Vector> scores(chains_.size(), Vector::Constant(length(space_.terms), log_of_zero));
            enter([&](Index c) { chains_[c].cold().survey(scores[c]); });
            for (const Vector& own : scores) scores[0] = scores[0].cwiseMax(own);
            candidates_ = Candidates::best(space_, scores[0], tuning_.listed_of_many);
            candidates_.products = gram(Columns(space_.x(), candidates_.columns), run_);
        }
        enter({});
    }

    /// Restarts from the best chain any that is caught in a mode which has no probability to speak of.
    void rescue() {
        const Vector sums = space_.log_sums_by_size(slots_);
        Vector heights(length(chains_));
        for (Index c = 0; c < heights.size(); ++c) heights[c] = chains_[c].cold().log_posterior(sums);
        Index best = 0;
        const double least = heights.maxCoeff(&best) - tuning_.hopeless - as_double(slots_);
        for (Index c = 0; c < heights.size(); ++c) {
            if (heights[c] < least) chains_[c].restart_from(chains_[best]);
        }
    }

    void temper(Index warm_sweeps) {
        double coefficients = 0;
        for (const Replicas& each : chains_)
            coefficients += product(each.cold().fit().size(), scaled_.count) / as_double(chains_.size());
        for (Replicas& each : chains_)
            each.temper(tuning_.replicas, std::exp(-tuning_.spacing / std::sqrt(coefficients + 16)));
        budget_ *= tuning_.tempered_budget;
        tempered_ = true;
        advance(warm_sweeps, false);
    }

    void sample(Index sweeps) {
        tallies_.resize(chains_.size(), {{}, Vector::Zero(length(space_.terms)), {}});
        require_memory(product(sweeps, chains_.size(), slots_ + 8), "the draws", "lower effort");
        advance(sweeps, true);
    }

    /// Returns the mean size of the subsets.
    double advance(Index sweeps, bool recorded) {
        Vector sizes = Vector::Zero(length(chains_));
        Vector work = sizes;
        std::atomic<Index> done{0};
        run_.parallel_for(length(chains_), as_double(sweeps) * std::max(sweep_work_, 1e4), [&](Index c) {
            double own_sizes = 0;
            double own_work = 0;
            for (Index k = 0; k < sweeps; ++k) {
                own_work += chains_[c].sweep(recorded ? &tallies_[c] : nullptr);
                own_sizes += as_double(chains_[c].cold().size());
                if (k % 16 < 15) continue;
                const double all = as_double(done += 16) / as_double(chains_.size());
                if (run_.on_calling_thread()) run_.report(std::min(work_ + all * sweep_work_, budget_), budget_);
            }
            sizes[c] = own_sizes;
            work[c] = own_work;
        });
        work_ += work.sum();
        sweep_work_ = std::max(1.0, work.sum() / as_double(sweeps));
        run_.report(std::min(work_, budget_), budget_);
        return sizes.mean() / as_double(sweeps);
    }

    const SubsetSpace& space_;
    SamplerTuning tuning_;
    Runtime& run_;
    double effort_;
    double budget_;
    Indices targets_;
    NoisePrior prior_;
    ScaledTargets scaled_;
    Candidates candidates_;
    bool wide_;
    Context context_;
    std::vector<Replicas> chains_;
    std::vector<Tally> tallies_;
    Index slots_ = 0;
    Index most_slots_ = 0;
    bool tempered_ = false;
    double work_ = 0;
    double sweep_work_ = 1;  ///< Of all the chains, in the last round.
};

}  // namespace multisel::detail
