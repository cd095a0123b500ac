// A split of the rows, or of their repeats.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <utility>
#include <vector>

#include "multisel/core/detail/prepare/data.hpp"
#include "multisel/core/detail/random.hpp"
#include "multisel/resampling/folds.hpp"

namespace multisel::detail {

/// Where weights count repeats, a row may have some on each side. Both lists then have it.
struct Holdout : Split {
    Vector train_weights{};  ///< For all the rows. Empty where each goes whole, with its sample_weight.
    Vector test_weights{};

    bool shares_rows() const { return train_weights.size() > 0; }
    const Vector& weights_to_test(const Options& options) const {
        return shares_rows() ? test_weights : options.sample_weight;
    }
};

/// Holds out `held` of each row's repeats.
inline Holdout holding_out(const Vector& weights, Vector held) {
    Vector rest = weights - held;
    return {{nonzero_rows(rest), nonzero_rows(held)}, std::move(rest), std::move(held)};
}

/// A number for each row that is the same for equal rows.
inline std::vector<std::uint64_t> row_hashes(const Features& x) {
    std::vector<std::uint64_t> out(x.rows());
    Indices rows = index_range(0, x.rows());
    std::vector<double> values(x.rows());
    for (Index j = 0; j < x.cols(); ++j) {
        x.is_sparse() ? x.read_entries(j, rows, values) : x.read({}, j, 1, values.data(), x.rows());
        for (Index k = 0; k < length(rows); ++k) {
            if (values[k] != 0) out[rows[k]] += Random::mix(std::hash<double>()(values[k]) + Random::mix(j));
        }
    }
    return out;
}

/// Whether the rows are a table of counts: whole weights, on rows that mostly share their features with another.
///
/// To hold out such a row whole would take away all of one outcome for those features, and leave the fit with the
/// others. So its repeats are dealt one by one, as if each had a row.
inline bool is_table_of_counts(const Features& x, const Vector& weights) {
    if (weights.size() != x.rows() || any_over(x.rows(), [&](Index i) { return weights[i] != std::round(weights[i]); }))
        return false;
    const Indices rows = nonzero_rows(weights);
    if (weights.sum() < 2 * as_double(rows.size())) return false;
    const std::vector<std::uint64_t> hashes = row_hashes(x);
    std::map<std::uint64_t, Index> copies;
    for (const Index i : rows) ++copies[hashes[i]];
    double shared = 0;
    for (const Index i : rows) shared += copies[hashes[i]] > 1 ? weights[i] : 0.0;
    return 2 * shared >= weights.sum();
}

}  // namespace multisel::detail
