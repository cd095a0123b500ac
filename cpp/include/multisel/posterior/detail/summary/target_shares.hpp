// Which targets each feature affects, from the draws.
#pragma once

#include <algorithm>

#include "multisel/posterior/detail/summary/record.hpp"

namespace multisel::detail {

/// The probability that each feature affects each target. The draws give the targets' shares of a feature's inclusion
/// probability, which is known more precisely. A feature that no draw has gets the shares of all the others.
inline Matrix target_inclusion(const PosteriorRecord& record, const Vector& inclusion) {
    const Index q = record.y_scale.size();
    require_memory(product(record.features, q), "the probabilities of all the features and targets",
                   "use the credible sets' targets");
    Matrix out = Matrix::Zero(record.features, q);
    Vector counts = Vector::Zero(record.features);
    for (Index i = 0; i < length(record.members); ++i) {
        ++counts[record.members[i]];
        record.each_target(i, [&](Index t) { ++out(record.members[i], t); });
    }
    const Vector usual = column_sums(out) / std::max(counts.sum(), 1.0);
    for (Index k = 0; k < length(record.copies); ++k) {
        out.row(record.copies[k]) = out.row(record.originals[k]);
        counts[record.copies[k]] = counts[record.originals[k]];
    }
    return matrix_of(out.rows(), q, [&](Index j, Index t) {
        return inclusion[j] * (counts[j] > 0 ? out(j, t) / counts[j] : usual[t]);
    });
}

}  // namespace multisel::detail
