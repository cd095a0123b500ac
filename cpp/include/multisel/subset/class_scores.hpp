// Classes as targets for the subset searches.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "multisel/core/detail/prepare/standardize.hpp"

namespace multisel {

/// The targets whose best subset is the best for discriminant analysis: K - 1 contrasts of the K classes, uncorrelated,
/// with mean 0 and variance 1. A subset's Pillai's trace is K - 1 less its RSS on them over n.
///
/// Equal labels are one class. Give the search the same `sample_weight`. A class without weight has no contrast.
inline Matrix class_scores(const Indices& labels, const Vector& sample_weight = {}) {
    const detail::RowWeights rows(sample_weight, detail::length(labels));
    // Classes are numbered as they first occur, so that their names change nothing.
    std::map<Index, Index> number;
    std::vector<double> shares;
    for (Index i = 0; i < rows.count; ++i) {
        const auto [at, is_new] = number.emplace(labels[rows.source_row(i)], detail::length(shares));
        if (is_new) shares.push_back(0);
        shares[at->second] += rows.share.size() > 0 ? rows.share[i] : 1 / rows.total;
    }
    const Index classes = detail::length(shares);
    detail::require(classes >= 2, "labels must have at least two classes; found ", classes);
    detail::require_memory(detail::product(labels.size(), classes), "the class scores", "merge the rare classes");
    // Helmert's contrasts: class k against all those before it.
    Matrix out = Matrix::Zero(detail::length(labels), classes - 1);
    double before = shares[0];
    for (Index k = 1; k < classes; before += shares[k++]) {
        const double own = std::sqrt(before / (shares[k] * (before + shares[k])));
        for (Index i = 0; i < rows.count; ++i) {
            const Index row = rows.source_row(i);
            const Index of_row = number[labels[row]];
            if (of_row <= k) out(row, k - 1) = of_row == k ? own : -own * shares[k] / before;
        }
    }
    return out;
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
