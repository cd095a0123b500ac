// The plan of a search: what work is allowed, which products are formed, and how the first subsets are found.
// make_plan.hpp draws it up once, and it never changes.
#pragma once

#include "multisel/subset/detail/policy/costs.hpp"

namespace multisel::detail {

enum class Goal : char {
    prove_all,        ///< Work on the proof until it is done, or the time is up.
    prove_in_time,    ///< Share a time limit between the proofs that are in reach and the local search.
    prove_on_budget,  ///< Prove what a counted amount of work allows, and search the other sizes locally.
    search_locally,
};

/// What improves on forward selection before enumeration or the tree starts.
enum class Polish : char { nothing, sweep, swaps };

struct Plan {
    Shape shape;
    Tuning tuning;
    double memory = infinity;  ///< In bytes.

    Goal goal = Goal::prove_all;
    bool bounds = true;           ///< Whether the tree and the relaxation may run,
    bool prefers_bounds = false;  ///< even where enumeration would be quicker.
    double time_limit = infinity;
    double effort = 1;

    bool gram = false;             ///< The cross-products of all the free columns are formed once, for every task.
    bool target_products = false;  ///< M = X'YY'X is formed beside that matrix, so that no cost grows with the targets.
    bool least_eigenvalue = false;  ///< That of X'X is sought, so that the relaxation can run without a ridge.

    Index forward_candidates = every_size;  ///< Forward selection looks at this many of the strongest terms.
    Polish polish = Polish::nothing;
    double polish_cost = 0;  ///< For each target set.

    /// Whether the search goes on until all is proven, or the time is up.
    bool seeks_proof() const { return goal == Goal::prove_all || goal == Goal::prove_in_time; }

    /// Whether enumeration screens on M wherever it has the cross-products of some columns.
    bool screens_on_products() const {
        return shape.target_sets == 1 && shape.whole.targets >= tuning.fewest_for_products;
    }

    double proof_budget() const { return tuning.quick_budget * effort; }
};

}  // namespace multisel::detail
