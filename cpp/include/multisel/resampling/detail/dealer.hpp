// Deals the rows into folds. A row of weight zero is in none, just as if it had been dropped.
#pragma once

#include <algorithm>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "multisel/core/detail/ranking.hpp"
#include "multisel/resampling/cross_validation_types.hpp"

namespace multisel::detail {

class Dealer {
public:
    Dealer(const Method& method, const Data& data, const ResamplingOptions& options)
        : options_(options),
          weights_(method.stage.sample_weight),
          strata_(method.strata),
          random_(options.random_state, {}),
          counts_(options.row_groups.empty() && is_table_of_counts(data.x, weights_)) {
        const Index n = data.x.rows();
        require(options.row_groups.empty() || length(options.row_groups) == n,
                "row_groups must have a label for each of the ", n, " rows; found ", options.row_groups.size());
        std::map<Index, Index> place;
        for (Index i = 0; i < n; ++i) {
            if (weights_.size() == n && !(weights_[i] > 0)) continue;
            const Index at = grouped() ? place.emplace(options.row_groups[i], units()).first->second : units();
            if (at == units()) sizes_.push_back(0);
            ++sizes_[at];
            rows_.emplace_back(i, at);
        }
    }

    /// The number of things that are dealt: groups, repeats or rows.
    Index size() const { return counts_ ? static_cast<Index>(std::min(weights_.sum(), 1e15)) : units(); }
    const char* noun() const { return grouped() ? " row_groups" : " rows"; }

    /// Shuffles, and holds out each of `count` parts in turn.
    std::vector<Holdout> deal(Index count) {
        if (counts_) return deal_repeats(count);
        Indices order = shuffled(units());
        if (!strata_.empty()) sort_by_stratum(order);
        Indices part(units());
        Indices filled(count);
        for (Index k = 0, at = 0; k < units(); ++k) {
            // Strata are dealt in turn, and rows cut into runs. A group goes to the part that is smallest so far.
            if (!strata_.empty()) {
                at = k % count;
            } else if (grouped()) {
                at = std::min_element(filled.begin(), filled.end()) - filled.begin();
            } else if (filled[at] == units() / count + (at < units() % count ? 1 : 0)) {
                ++at;
            }
            part[order[k]] = at;
            filled[at] += sizes_[order[k]];
        }
        return splits(part, count);
    }

    /// Pairs of disjoint halves, each the other's test rows.
    std::vector<Holdout> halves(Index pairs) {
        require(size() >= 4, "X must have at least 4", noun(), " to be halved; found ", size());
        require_memory(2 * product(pairs, rows_.size()), "the rows of the halves", "draw fewer");
        std::vector<Holdout> out;
        for (Index pair = 0; pair < pairs; ++pair) {
            for (Holdout& split : deal(2)) out.push_back(std::move(split));
        }
        return out;
    }

    std::vector<Holdout> one_at_a_time() const {
        std::vector<Holdout> out = splits(index_range(0, units()), units());
        // All the repeats of a row give the same fit, so one fold stands for them.
        for (Index k = 0; counts_ && k < units(); ++k) {
            const Index row = rows_[k].first;
            out[k] = holding_out(weights_, Vector::Unit(weights_.size(), row));
            out[k].test_weights[row] = weights_[row];
        }
        return out;
    }

private:
    bool grouped() const { return !options_.row_groups.empty(); }
    Index units() const { return length(sizes_); }

    Indices shuffled(Index count) {
        Indices order = index_range(0, count);
        options_.shuffle ? options_.shuffle(order) : random_.shuffle(order);
        return order;
    }

    /// A group goes with the stratum of most of its rows.
    void sort_by_stratum(Indices& order) const {
        std::vector<std::map<Index, Index>> votes(units());
        for (const auto& [row, unit] : rows_) ++votes[unit][strata_[row]];
        Indices own;
        const auto fewer = [](const auto& a, const auto& b) { return a.second < b.second; };
        for (const auto& each : votes) own.push_back(std::max_element(each.begin(), each.end(), fewer)->first);
        rank_by(order, [&](Index k) { return -own[k]; });
    }

    std::vector<Holdout> splits(const Indices& part, Index count) const {
        require_memory(product(count, rows_.size()), "the rows of the folds", "use fewer folds");
        std::vector<Holdout> out(count);
        for (Index k = 0; k < count; ++k) {
            for (const auto& [row, group] : rows_) (part[group] == k ? out[k].test : out[k].train).push_back(row);
        }
        return out;
    }

    /// Each repeat falls into a part by chance. Even shares would make the parts copies of each other, on which every
    /// feature would seem to predict.
    std::vector<Holdout> deal_repeats(Index count) {
        require_memory(4 * product(count, weights_.size()), "the rows of the folds", "use fewer folds");
        constexpr Index seed_length = 20;
        std::uint64_t seed = 0;
        for (const Index k : shuffled(seed_length)) seed = Random::mix(seed + k + 1);
        Random random(seed, {});
        std::vector<Holdout> out;
        Vector left = weights_;
        for (Index parts = count; parts > 0; --parts) {
            Vector held = left;
            for (double& repeats : held) repeats = parts > 1 ? random.binomial(repeats, 1 / as_double(parts)) : repeats;
            left -= held;
            out.push_back(holding_out(weights_, std::move(held)));
        }
        return out;
    }

    const ResamplingOptions& options_;
    const Vector& weights_;
    const Indices& strata_;
    Random random_;
    bool counts_;  ///< Whether the rows are a table of counts.
    Indices sizes_;
    std::vector<std::pair<Index, Index>> rows_;  ///< Each row, with its group.
};

/// The caller's splits, checked, without the rows of weight zero.
inline std::vector<Holdout> given_splits(Index n, const Vector& weights, const std::vector<Split>& splits) {
    std::vector<Holdout> out;
    for (Index k = 0; k < length(splits); ++k) {
        Split split = splits[k];
        for (Indices* rows : {&split.train, &split.test}) {
            for (const Index i : *rows) require(i >= 0 && i < n, "cv must give rows from 0 to ", n - 1, "; found ", i);
            rows->erase(std::remove_if(rows->begin(), rows->end(),
                                       [&](Index i) { return weights.size() > 0 && weights[i] == 0; }),
                        rows->end());
        }
        require(!split.train.empty(), "cv must leave rows to train on; split ", k, " has none");
        if (!split.test.empty()) out.push_back({std::move(split)});
    }
    require(!out.empty(), "cv must give at least one split with rows to hold out");
    return out;
}

/// The caller's splits, or else as many as the options ask for.
inline std::vector<Holdout> make_splits(const Method& method, const Data& data, const CrossValidationOptions& options) {
    Dealer dealer(method, data, options);
    require(options.repeats >= 1, "repeats must be at least 1; found ", options.repeats);
    require(options.repeats == 1 || (options.splits.empty() && options.cv != 0),
            "repeats needs cv to be a number of folds");
    if (!options.splits.empty()) return given_splits(data.x.rows(), method.stage.sample_weight, options.splits);
    const Index count = options.cv == 0 ? dealer.size() : options.cv;
    require(count >= 2 && count <= dealer.size(), "cv must be from 2 to the ", dealer.size(), dealer.noun(), "; found ",
            count);
    if (options.cv == 0) return dealer.one_at_a_time();
    require_memory(product(options.repeats, count, data.x.rows()), "the rows of the folds",
                   "use fewer folds or repeats");
    std::vector<Holdout> out;
    for (Index repeat = 0; repeat < options.repeats; ++repeat) {
        for (Holdout& split : dealer.deal(count)) {
            if (!split.test.empty() && !split.train.empty()) out.push_back(std::move(split));
        }
    }
    require(!out.empty(), "sample_weight must count enough repeats to fill ", count, " folds");
    return out;
}

}  // namespace multisel::detail
