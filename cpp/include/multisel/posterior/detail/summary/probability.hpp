// The probability that at least one of some features is in the model.
#pragma once

#include <algorithm>
#include <map>

#include "multisel/posterior/detail/summary/record.hpp"

namespace multisel::detail {

inline double probability_of_any(const PosteriorRecord& record, Indices columns) {
    // For each feature of the draws, the chance that it stands for one of the columns.
    Vector asked = Vector::Zero(record.features);
    columns = checked_columns("columns", std::move(columns), record.features);
    for (const Index j : columns) {
        const auto [original, share] = record.original(j);
        asked[original] = std::min(1.0, asked[original] + share);
    }
    double sum = 0;
    for (Index d = 0; d < record.draws(); ++d) {
        double none = 1;
        for (Index i = record.starts[d]; i < record.starts[d + 1]; ++i) none *= 1 - asked[record.members[i]];
        sum += 1 - none;
    }
    // The inclusion probabilities are more precise than a count of the draws, and bound the answer.
    double least = 0;
    double most = 0;
    for (Index j = 0; j < record.features; ++j) {
        if (asked[j] == 0) continue;
        const Index at = record.place(j);
        least = std::max(least, at >= 0 ? asked[j] * record.inclusion[at] : 0.0);
        most += at >= 0 ? asked[j] * record.inclusion[at] : 1.0;
    }
    return std::clamp(sum / as_double(record.draws()), least, most);
}

}  // namespace multisel::detail
