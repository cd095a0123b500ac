// What a Posterior keeps of the draws and the data.
#pragma once

#include <algorithm>
#include <utility>

#include "multisel/core/detail/linalg/products.hpp"
#include "multisel/core/errors.hpp"

namespace multisel::detail {

struct PosteriorRecord {
    // The draws, evenly thinned, one chain after another.
    Index chains = 0;
    Indices starts;   ///< Draw d has the entries of `members` from starts[d] to starts[d + 1].
    Indices members;  ///< Columns of X, the forced ones included.
    Vector scales;    ///< One for each of those.

    // Where each feature has its own targets. Otherwise all three are empty.
    Indices sets;        ///< For each of the `members`, the number of its set of targets.
    Indices set_starts;  ///< Set s has the entries of `set_targets` from set_starts[s] to set_starts[s + 1].
    Indices set_targets;

    // The features that have copies. Only the originals are in the draws, each with the inclusion of all its copies.
    Indices copies;     ///< Sorted columns of X, the originals included.
    Indices originals;  ///< One for each.
    Vector copy_shares;

    // The features whose data are kept: all that can be selected or, of a large X, the probable ones.
    Index features = 0;
    Indices columns;  ///< Sorted.
    Indices labels;   ///< Equal for the columns of one term.
    Indices forced;   ///< Columns of X.
    Vector inclusion;
    Vector x_mean;
    Vector x_scale;

    // In the units of the prepared problem, on its rows or on fewer with the same cross-products.
    Matrix x;
    Matrix y;
    Matrix fitted;  ///< By the model average.
    Vector y_mean;
    Vector y_scale;
    double n = 0;
    double samples = 0;  ///< Less the intercept and the covariates.
    bool intercept = true;
    double noise_strength = 1;
    Vector noise_scales;     ///< With the noise that missing values or normal scores have lost.
    double level = 1;        ///< The variance of the intercept, over that for independent rows.
    Vector observed_shares;  ///< Of each target's samples: those that are neither missing nor wild.
    /// A new value's noise over that of `y`. A background predicts some of it, and what replaces a wild value has none.
    Vector noise_shares;
    bool mismatched = false;      ///< As in MomentsState. There are then no credible sets.
    bool left_out_pairs = false;  ///< Whether there were too many features for the audit to look at all the pairs.
    Indices scored;               ///< The targets whose residuals were replaced by their normal scores.

    Index draws() const { return length(starts) - 1; }

    bool shared() const { return set_starts.empty(); }

    /// Calls `visit` with each target of the i-th of the `members`, unless they are shared.
    template <class Visit>
    void each_target(Index i, const Visit& visit) const {
        for (Index k = set_starts[sets[i]]; k < set_starts[sets[i] + 1]; ++k) visit(set_targets[k]);
    }

    /// The feature that stands for a column in the draws, and the column's share of its probability.
    std::pair<Index, double> original(Index column) const {
        const Index at = std::lower_bound(copies.begin(), copies.end(), column) - copies.begin();
        if (at == length(copies) || copies[at] != column) return {column, 1};
        return {originals[at], copy_shares[at]};
    }

    /// A column's position among those that are kept, or -1.
    Index place(Index column) const {
        const auto at = std::lower_bound(columns.begin(), columns.end(), column);
        return at != columns.end() && *at == column ? at - columns.begin() : -1;
    }

    /// The draws that are fitted again for an interval. This many give its width to about 2%.
    Indices fitted_draws() const {
        constexpr Index most = 256;
        Indices out = index_range(0, std::min(most, draws()));
        for (Index& d : out) d = d * draws() / length(out);
        return out;
    }

    /// The columns of the most probable features that make up a draw of the median size. `all` is their inclusion.
    Indices typical_columns(const Vector& all) const {
        Indices sizes;
        for (Index d = 0; d < draws(); ++d) sizes.push_back(starts[d + 1] - starts[d]);
        Indices out;
        if (sizes.empty()) return out;
        Indices sorted = sizes;
        sort(sorted);
        double best = -1;
        for (Index d = 0; d < draws(); ++d) {
            if (sizes[d] != sorted[sorted.size() / 2]) continue;
            double sum = 0;
            for (Index i = starts[d]; i < starts[d + 1]; ++i) sum += all[members[i]];
            if (sum > best) out.assign(members.begin() + starts[d], members.begin() + starts[d + 1]);
            best = std::max(best, sum);
        }
        sort(out);
        return out;
    }

    /// The sorted columns of X that the `fitted_draws` have.
    Indices fitted_columns() const {
        Indices out;
        for (const Index d : fitted_draws())
            out.insert(out.end(), members.begin() + starts[d], members.begin() + starts[d + 1]);
        return checked_columns("columns", std::move(out), features);
    }
};

}  // namespace multisel::detail
