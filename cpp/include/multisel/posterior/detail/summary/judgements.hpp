// What a posterior has to say of itself.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/core/notes.hpp"
#include "multisel/posterior/detail/summary/record.hpp"

namespace multisel::detail {

/// What the notes of a finished run follow from.
struct Diagnostics {
    double disagreement = 0;
    double effort = 1;
    Vector kurtosis;
    Vector size_probabilities;
    bool has_sets = false;
};

/// The notes that are printed with the result. One of the kind `convergence` means that its probabilities are not to be
/// trusted.
inline Notes remarks(const Diagnostics& found, const PosteriorRecord& record) {
    // Chains that differ by more than this in a probability have not mixed. With fewer draws, they could agree by
    // chance.
    constexpr double large_disagreement = 0.2;
    const double few_draws = std::clamp(20 * found.effort, 3.0, 20.0);
    // The kurtosis of residuals, 3 if they are normal, from which rare markers were seen to give false sets.
    constexpr double heavy_tails = 9;
    constexpr double crowded = 0.5;
    Notes out;
    const std::string remedy = text("not to be trusted. Try effort=", 4 * std::max(found.effort, 0.25));
    if (record.mismatched) {
        out.push_back(note("mismatch",
                           "The correlations do not fit the z-scores, so these probabilities are not to be trusted, "
                           "and no credible set is given",
                           Note::Kind::convergence));
    } else if (found.disagreement > large_disagreement) {
        out.push_back(note("chains_disagree",
                           text("Independent chains of the sampler disagree by ", rounded(found.disagreement),
                                " in a probability, so these are ", remedy),
                           Note::Kind::convergence));
    } else if (as_double(record.draws()) < few_draws * as_double(record.chains)) {
        out.push_back(note("few_draws",
                           text("The limit on work allowed each chain only ", record.draws() / record.chains,
                                " draws, so the probabilities are ", remedy),
                           Note::Kind::convergence));
    }
    Indices heavy;
    for (Index t = 0; t < found.kurtosis.size() && found.has_sets; ++t) {
        if (found.kurtosis[t] > heavy_tails) heavy.push_back(t);
    }
    if (!heavy.empty()) {
        out.push_back(
            note("heavy_tails",
                 "The noise of {targets} is skewed or has outliers. A feature that is extreme in the same rows "
                 "can then look sure; try ranks or a logarithm",
                 Note::Kind::remark, {}, heavy));
    }
    if (!record.scored.empty()) {
        out.push_back(
            note("normal_scores",
                 "The noise of {targets} has heavy tails, so the residuals were replaced by their normal scores",
                 Note::Kind::remark, {}, record.scored));
    }
    if (record.left_out_pairs) {
        out.push_back(note("pairs_left_out",
                           "Among so many features, two that matter only together can have been missed, unless they "
                           "are adjacent or nearly equal. A higher effort looks at more pairs",
                           Note::Kind::remark));
    }
    const Index largest = found.size_probabilities.size() - 1;
    Index terms = 0;
    for (Index k = 0; k < length(record.columns); ++k)
        terms += record.columns[k] == record.labels[k] && record.original(record.labels[k]).first == record.labels[k]
                     ? 1
                     : 0;
    if (largest > 0 && largest < terms && found.size_probabilities[largest] > crowded)
        out.push_back(note("at_size_limit", "The size is at its limit; max_features raises it", Note::Kind::remark));
    return out;
}

inline Note size_cut_short(Index size) {
    return note("size_cut_short",
                text("the subsets would have more than ", size,
                     " features, but the limit on work stopped them there, so "
                     "some true features are left out. Raise effort, or use ridge_path if most features matter"));
}

}  // namespace multisel::detail
