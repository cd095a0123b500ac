// Orders by a score, the highest first. Ties keep their order. Each sort with a comparison of its own would be compiled
// anew, so all share these.
#pragma once

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "multisel/core/types.hpp"

namespace multisel::detail {

EIGEN_DONT_INLINE inline Indices ranking(const double* scores, Index size, Index most) {
    Indices out = index_range(0, size);
    if (most >= size) {
        std::stable_sort(out.begin(), out.end(), [scores](Index a, Index b) { return scores[a] > scores[b]; });
        return out;
    }
    std::partial_sort(out.begin(), out.begin() + most, out.end(),
                      [scores](Index a, Index b) { return std::pair(scores[a], b) > std::pair(scores[b], a); });
    out.resize(most);
    return out;
}

/// The positions of the `most` highest scores, or of all.
template <class Scores>
Indices ranking(const Scores& scores, Index most = std::numeric_limits<Index>::max()) {
    return ranking(scores.data(), length(scores), most);
}

template <class Item, class Score>
void rank_by(std::vector<Item>& items, const Score& score) {
    std::vector<double> scores(items.size());
    for (Index k = 0; k < length(items); ++k) scores[k] = as_double(score(items[k]));
    std::vector<Item> out(items.size());
    Index next = 0;
    for (const Index k : ranking(scores)) out[next++] = std::move(items[k]);
    items = std::move(out);
}

}  // namespace multisel::detail
