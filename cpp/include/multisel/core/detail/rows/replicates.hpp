// Rows that are scans of one sample: whether declared groups are such, and whether such rows were left undeclared.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>
#include <utility>

#include "multisel/core/detail/prepare/data.hpp"
#include "multisel/core/notes.hpp"

namespace multisel::detail {

/// Numbers the groups of the rows that count from zero, in the order in which they appear.
inline Indices numbered_groups(const Indices& labels, const RowWeights& rows) {
    std::unordered_map<Index, Index> numbers;
    Indices out(rows.count);
    for (Index i = 0; i < rows.count; ++i)
        out[i] = numbers.try_emplace(labels[rows.source_row(i)], length(numbers)).first->second;
    require(numbers.size() > 1, "row_groups must have at least two groups; all the rows are in one");
    return out;
}

/// Whether, in some target, the rows of a group nearly always have the same value, and far more often than by chance.
/// A few slips do not make replicates into relatives.
inline bool are_replicates(const MatrixView& y, const RowWeights& rows, const Indices& groups) {
    constexpr double most_differences = 0.1;
    for (Index t = 0; t < y.cols(); ++t) {
        Vector firsts = Vector::Constant(rows.count, not_a_number);
        std::vector<double> values;
        double pairs = 0;
        double differing = 0;
        for (Index i = 0; i < rows.count; ++i) {
            const double value = y(rows.source_row(i), t);
            if (std::isnan(value)) continue;
            values.push_back(value);
            if (std::isnan(firsts[groups[i]])) {
                firsts[groups[i]] = value;
            } else {
                ++pairs;
                differing += value != firsts[groups[i]] ? 1 : 0;
            }
        }
        if (differing >= most_differences * pairs) continue;
        sort(values);
        double by_chance = 1;
        for (auto at = values.begin(); at != values.end();) {
            const auto end = std::upper_bound(at, values.end(), *at);
            by_chance -= square(as_double(end - at) / as_double(values.size()));
            at = end;
        }
        if (differing < most_differences * pairs * by_chance) return true;
    }
    return false;
}

/// Weights under which each group is one sample. That is the fit to the groups' means, with a penalty for their
/// scatter.
inline Vector replicate_weights(const RowWeights& rows, const Indices& groups, Index n) {
    const Vector counts = rows.counts();
    Vector totals = Vector::Zero(rows.count);
    for (Index i = 0; i < rows.count; ++i) totals[groups[i]] += counts[i];
    Vector out = Vector::Zero(n);
    for (Index i = 0; i < rows.count; ++i) out[rows.source_row(i)] = counts[i] / std::max(1.0, totals[groups[i]]);
    return out;
}

/// Many rows repeat an earlier one's targets, and nearly its features. Exact repeats are left alone: they are counts.
inline Notes undeclared_replicates(const Data& data, const Options& options) {
    // This many of the first rows are looked at, and this many of the pairs and of the columns.
    constexpr Index most_rows = 2048;
    constexpr Index most_pairs = 64;
    constexpr Index most_columns = 32;
    // With fewer features or samples, rows come that close by chance.
    constexpr Index least_features = 5;
    constexpr Index least_samples = 8;
    // The squared distance of such rows over that of any two: if all the samples have as many rows, and otherwise.
    constexpr double close_if_regular = 0.5;
    constexpr double close = 0.1;
    if (data.moments != nullptr || data.features() < least_features || data.sample_weight(options).size() > 0)
        return {};
    const MatrixView& y = *data.y;
    const Index n = std::min(y.rows(), most_rows);
    std::vector<std::pair<double, Index>> keys(n);
    for (Index i = 0; i < n; ++i) {
        keys[i] = {0, i};
        for (Index t = 0; t < std::min(y.cols(), most_columns); ++t)
            keys[i].first += std::isnan(y(i, t)) ? 0.0 : y(i, t) / std::sqrt(as_double(t) + 1.3);
        if (!std::isfinite(keys[i].first)) return {};
    }
    sort(keys);
    Indices repeats;
    std::map<Index, Index> by_size;
    for (Index i = 0, end = 0; i < n; i = end) {
        for (end = i + 1; end < n && keys[end].first == keys[i].first;) repeats.push_back(end++);
        by_size[end - i] += end - i;
    }
    if (4 * length(repeats) < n || n - length(repeats) < least_samples) return {};
    const bool regular = any_of(by_size, [&](const auto& each) { return 10 * each.second > 7 * n; });
    const Index pairs = std::min(most_pairs, length(repeats));
    Indices wanted;
    for (Index k = 0; k < pairs; ++k) {
        const Index at = repeats[k * length(repeats) / pairs];
        wanted.insert(wanted.end(), {keys[at - 1].second, keys[at].second});
    }
    Indices columns = index_range(0, std::min(most_columns, data.features()));
    for (Index& j : columns) j = j * data.features() / length(columns);
    const Matrix x = read_columns(data.x, columns, RowWeights({}, y.rows()), wanted);
    Vector distances = Vector::Zero(pairs);
    double varying = 0;
    for (Index j = 0; j < x.cols(); ++j) {
        const double mean = x.col(j).mean();
        const double squares = sum_over(x.rows(), [&](Index i) { return square(x(i, j) - mean); });
        if (!(squares > 1e-20 * x.col(j).squaredNorm())) continue;
        ++varying;
        for (Index k = 0; k < pairs; ++k) distances[k] += square(x(2 * k, j) - x(2 * k + 1, j)) / squares;
    }
    const Index inexact = count_nonzero(positive_ones(distances));
    if (varying < least_features || 2 * inexact < pairs ||
        distances.sum() * as_double(pairs) > as_double(inexact) * varying * (regular ? close_if_regular : close))
        return {};
    return {
        note("undeclared_replicates",
             "many rows repeat another's targets and nearly its features, as replicate scans do. Taken for separate "
             "samples, they make noise look like signal. Pass each row's sample as row_groups, or as groups to an "
             "estimator's fit")};
}

}  // namespace multisel::detail
