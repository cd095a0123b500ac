// All that the summaries need of a run of the sampler, so that the chains' memory can be freed first.
#pragma once

#include <vector>

#include "multisel/posterior/detail/sampling/tally.hpp"

namespace multisel::detail {

/// The cross-products of some columns of the prepared X, which the sampler has formed anyway.
struct FormedProducts {
    Indices columns;
    Matrix values;
};

struct Outcome {
    std::vector<Tally> tallies;  ///< One for each chain, with the same number of draws.
    Index slots = 0;
    bool cut_short = false;   ///< Whether the subsets would have grown, had the budget allowed it.
    double disagreement = 0;  ///< The largest difference between two chains in a term's inclusion probability.
    NoisePrior prior;
    bool left_out_pairs = false;
    bool tempered = false;
    MoveCounts accepted;
    FormedProducts products;
};

}  // namespace multisel::detail
