// The sampler's tuned constants.
#pragma once

#include "multisel/core/types.hpp"

namespace multisel::detail {

/// Work is counted in multiplications, and never timed, so that an answer is reproducible.
struct SamplerTuning {
    /// Up to this many columns, every step weighs them all. Their cross-products take 32 MB.
    Index most_listed = 2048;
    /// Of more, it weighs this many. That is more than the markers in linkage with several signals.
    Index listed_of_many = 1024;
    /// With more numbers in X, listing them anew in every round of the warm-up would take as long as the sampling.
    double vast = 5e7;
    Index chains = 4;

    /// At an effort of 1: about a second and a half on two cores.
    double budget = 1.5e10;

    /// The largest size starts here. It grows by half while the mean size is over `crowded` of it and the budget pays
    /// for `many_sweeps`, or over `pinned` of it and the budget pays for `few_sweeps`. With no evidence the mean is a
    /// half.
    Index first_slots = 10;
    Index first_given_slots = 64;  ///< A given limit is reached from here: at once, unless the subsets fill the slots.
    Index most_slots = 512;
    double crowded = 0.8;
    double pinned = 0.95;
    double many_sweeps = 1000;
    double few_sweeps = 30;

    /// The warm-up ends once the largest size stays, and the scales of the noise move by less than this factor.
    double settled = 1.5;
    double drifted = 2;          ///< If the first round of sampling moves them by more, it counts as warm-up.
    double hardly_moved = 1.15;  ///< Under one step of the grid on which the prior is fitted.
    Index least_warm_rounds = 3;
    Index most_warm_rounds = 24;
    double warm_sweeps = 12;

    /// The warm-up goes on after an audit that has raised the best peak by `surprise`, in the log posterior.
    Index most_audits = 4;
    double audit_share = 0.1;  ///< Of the budget, at most, for one audit.
    double surprise = 10;
    /// Stand-ins can make a lower peak's mode the more probable one. So a chain is lost only if its peak is lower by
    /// `lost`, and `lost_by_term` more for each term in which it differs.
    double lost = 8;
    double lost_by_term = 3;
    /// A peak that is this close to the best gets a chain, so that the chains disagree unless they can pass between
    /// them.
    double rival = 3;
    Index most_peaks = 6;

    /// In a sweep, for each term of the subsets. More help among linked markers, and only cost time on spectra.
    double pair_moves = 0.15;

    /// The first round has this many sweeps, and up to ten times more while they take only a hundredth of a second.
    double first_sweeps = 150;
    double first_work = 1.5e8;
    double least_sweeps = 25;  ///< A later round is not started for fewer.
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
};

}  // namespace multisel::detail
