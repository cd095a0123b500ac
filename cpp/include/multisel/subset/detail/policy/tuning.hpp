// Every threshold that chooses how the data are held, which engine takes a task, or how the time is shared.
//
// None of them changes a proven answer. They do change which sizes are proven within a budget or a time limit, and what
// the local search finds for the others. Unless a line says otherwise, each was set at a crossover that
// `python -m bench.subsets grid` measures. Tests change them to send a small problem down any route.
#pragma once

#include "multisel/core/types.hpp"

namespace multisel::detail {

/// A cost is a time, as a multiple of what one subset takes in the enumerator's innermost loop.
inline constexpr double cost_per_second = 4e9;

struct Tuning {
    // How the data are held.

    /// Up to this many columns the Gram matrix is always formed. It then takes 32 MB.
    Index small_gram = 2048;
    /// Where the relaxation runs, a larger Gram matrix only lets enumeration take over. It is formed up to this many
    /// columns, and only if that enumeration would cost at most this.
    Index largest_spare_gram = 8192;
    double costliest_spare_enumeration = 2e11;
    /// From this ridge on the relaxation is usually strong. It is then the better use of a limited time, and the least
    /// eigenvalue of X'X would add too little to repay its factorisation.
    double strong_ridge = 0.1;
    /// The least eigenvalue takes three Cholesky factors, and is sought up to this many columns.
    Index most_columns_for_eigenvalue = 6000;
    /// With more rows than this for each column, the triangle of a QR factorisation stands in for the rows.
    Index rows_per_column = 3;
    /// From this many targets on, enumeration screens on M = X'YY'X. The local search does from this many, or twice
    /// the subset's size if that is more.
    Index fewest_for_products = 4;
    Index fewest_for_swap_products = 32;

    // Which engine takes a task.

    /// The relaxation is tried on more than this many free columns, if enumeration would cost more than this.
    Index least_relaxed_columns = 128;
    double least_relaxed_cost = 2e7;
    /// Without a ridge, the relaxation is too weak unless there are this many columns for each term to add.
    Index columns_per_added_term = 10;
    /// On more columns than samples, the tree's bounds need this much ridge, and at most this many columns.
    double least_tree_ridge = 1e-4;
    Index most_tree_columns = 320;

    // When the relaxation gives up a task.

    /// A bound under this share of the cutoff is weak: branching on it is unlikely to end.
    double weak_bound = 0.4;
    /// The relaxation may spend this share of what the next engine would cost.
    double probing_share = 0.25;

    // How work is cut into pieces.

    /// An enumeration is cut into pieces of about a millisecond: long beside a trip to the queue, and short beside a
    /// time limit. A piece that forms its own Gram matrix is longer by this many times the cost of that.
    double piece_cost = 4e6;
    double grams_per_piece = 4;
    /// Less work than this does not repay starting threads, or sending it to another machine.
    double least_threaded_cost = 1e6;
    double least_shard_cost = 1e7;

    // The first subsets. Better ones let the bounds prune more.

    /// They may take this share of what enumeration would, and at most this cost.
    double seeding_share = 0.05;
    double most_seeding_cost = 3e9;
    /// The relaxation finds good subsets itself. So it gets only this much local search, and forward selection among
    /// only this many of the strongest terms.
    double brief_swap_work = 3e7;
    Index strongest_terms = 1024;
    /// Where the local search follows anyway, the sweep runs only up to this many columns.
    Index most_swept_columns = 200;

    // The methods "swap" and "quick", at effort 1 and for one target set.

    /// The local search's multiply-adds: under a second on two cores.
    double swap_work = 9e9;
    /// What "quick" may spend on proofs.
    double quick_budget = cost_per_second;
    /// A size that is not expected to fit in that budget gets a trial, with this share of it. If its gap is then under
    /// `promising_gap`, it gets the second share. A failure thus adds a small part to the local search's time.
    double trial_share = 1.0 / 32;
    double promising_gap = 0.25;
    double second_share = 0.25;

    // Under a time limit. These trade the chance of a proof against the answer when there is none.

    /// The time between two decisions, as a share of the limit.
    double slice = 1.0 / 16;
    /// Sizes that can be enumerated in this share of the limit are proven before any other.
    double cheap_share = 0.05;
    /// The tree's estimated cost is taken to be off by up to this factor.
    double tree_uncertainty = 10;
};

}  // namespace multisel::detail
