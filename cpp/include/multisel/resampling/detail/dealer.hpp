// Deals the rows into folds. A row of weight zero is in none, just as if it had been dropped.
#pragma once

#include <algorithm>
#include <map>

#include "multisel/core/detail/random.hpp"
#include "multisel/core/detail/runtime/system.hpp"
#include "multisel/resampling/cross_validation_types.hpp"

namespace multisel::detail {

class Dealer {
public:
    Dealer(Index n, const Vector& weights, const ResamplingOptions& options)
        : options_(options), random_(options.random_state, {}) {
        require(options.row_groups.empty() || length(options.row_groups) == n,
                "row_groups must have a label for each of the ", n, " rows; found ", options.row_groups.size());
        std::map<Index, Index> place;
        for (Index i = 0; i < n; ++i) {
            if (weights.size() == n && !(weights[i] > 0)) continue;
            const Index at = grouped() ? place.emplace(options.row_groups[i], size()).first->second : size();
            if (at == size()) sizes_.push_back(0);
            ++sizes_[at];
            rows_.emplace_back(i, at);
        }
    }

    /// The number of groups, or else of rows.
    Index size() const { return length(sizes_); }
    const char* noun() const { return grouped() ? " row_groups" : " rows"; }

    /// Shuffles, and holds out each of `count` parts in turn.
    std::vector<Split> deal(Index count) {
        Indices order = index_range(0, size());
        options_.shuffle ? options_.shuffle(order) : random_.shuffle(order);
        Indices part(size());
        Indices filled(count);
        for (Index k = 0, at = 0; k < size(); ++k) {
            // Rows are cut into runs. A group goes to the part that is smallest so far.
            if (grouped()) at = std::min_element(filled.begin(), filled.end()) - filled.begin();
            if (!grouped() && filled[at] == size() / count + (at < size() % count ? 1 : 0)) ++at;
            part[order[k]] = at;
            filled[at] += sizes_[order[k]];
        }
        return splits(part, count);
    }

    /// Pairs of disjoint halves, each the other's test rows.
    std::vector<Split> halves(Index pairs) {
        require(size() >= 4, "X must have at least 4", noun(), " to be halved; found ", size());
        require_memory(2 * product(pairs, rows_.size()), "the rows of the halves", "draw fewer");
        std::vector<Split> out;
        for (Index pair = 0; pair < pairs; ++pair) {
            for (Split& split : deal(2)) out.push_back(std::move(split));
        }
        return out;
    }

    std::vector<Split> one_at_a_time() const { return splits(index_range(0, size()), size()); }

private:
    bool grouped() const { return !options_.row_groups.empty(); }

    std::vector<Split> splits(const Indices& part, Index count) const {
        require_memory(product(count, rows_.size()), "the rows of the folds", "use fewer folds");
        std::vector<Split> out(count);
        for (Index k = 0; k < count; ++k) {
            for (const auto& [row, group] : rows_) (part[group] == k ? out[k].test : out[k].train).push_back(row);
        }
        return out;
    }

    const ResamplingOptions& options_;
    Random random_;
    Indices sizes_;
    std::vector<std::pair<Index, Index>> rows_;  ///< Each row, with its group.
};

/// The caller's splits, checked, or else as many as the options ask for.
inline std::vector<Split> make_splits(Index n, const Vector& weights, const CrossValidationOptions& options) {
    std::vector<Split> out;
    Dealer dealer(n, weights, options);
    require(options.repeats >= 1, "repeats must be at least 1; found ", options.repeats);
    require(options.repeats == 1 || (options.splits.empty() && options.cv != 0),
            "repeats needs cv to be a number of folds");
    for (Index k = 0; k < length(options.splits); ++k) {
        Split split = options.splits[k];
        for (Indices* rows : {&split.train, &split.test}) {
            for (const Index i : *rows) require(i >= 0 && i < n, "cv must give rows from 0 to ", n - 1, "; found ", i);
            rows->erase(std::remove_if(rows->begin(), rows->end(),
                                       [&](Index i) { return weights.size() > 0 && weights[i] == 0; }),
                        rows->end());
        }
        require(!split.train.empty(), "cv must leave rows to train on; split ", k, " has none");
        if (!split.test.empty()) out.push_back(std::move(split));
    }
    require(options.splits.empty() || !out.empty(), "cv must give at least one split with rows to hold out");
    if (!out.empty()) return out;
    const Index count = options.cv == 0 ? dealer.size() : options.cv;
    require(count >= 2 && count <= dealer.size(), "cv must be from 2 to the ", dealer.size(), dealer.noun(), "; found ",
            count);
    require_memory(product(options.repeats, count, n), "the rows of the folds", "use fewer folds or repeats");
    for (Index repeat = 0; repeat < options.repeats; ++repeat) {
        for (Split& split : options.cv == 0 ? dealer.one_at_a_time() : dealer.deal(count))
            out.push_back(std::move(split));
    }
    return out;
}

}  // namespace multisel::detail
