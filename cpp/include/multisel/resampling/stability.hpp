// Stability selection on complementary pairs of halves (Shah and Samworth 2013).
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>

#include "multisel/resampling/detail/halving.hpp"
#include "multisel/resampling/selector.hpp"

namespace multisel {

namespace detail {

/// The bounds on the expected number of false selections, when each fit selects s of p.
class StabilityBound {
public:
    StabilityBound(double s, double p, Index pairs, bool unimodal)
        : s_(s), share_(p > 0 ? std::min(1.0, s / p) : 0.0), fits_(2 * as_double(pairs)), unimodal_(unimodal) {}

    /// Whether the theorem for a unimodal distribution covers the threshold of this number of votes.
    bool unimodal(Index votes) const {
        const double over_half = as_double(votes) / fits_ - 0.5;
        return unimodal_ && 3 * square(share_) <= 1 && as_double(votes) >= fits_ / 2 + 2 &&
               over_half > std::min(square(share_), 1 / fits_ + 0.75 * square(share_));
    }

    double operator()(Index votes) const {
        const double tau = as_double(votes) / fits_;
        const double factor = !unimodal(votes) ? 1 / (2 * tau - 1)
                              : tau <= 0.75    ? 1 / (2 * (2 * tau - 1 - 1 / fits_))
                                               : 4 * (1 - tau + 1 / fits_) / (1 + 2 / fits_);
        return factor * s_ * share_;
    }

private:
    double s_;
    double share_;
    double fits_;
    bool unimodal_;
};

inline Stability stability_selection(const Method& method, const Data& data, Index size,
                                     const StabilityOptions& options) {
    Runtime run(method.stage);
    require(options.n_pairs >= 1 && options.n_pairs <= 100000000, "n_pairs must be from 1 to 1e8; found ",
            options.n_pairs);
    require_positive("false_positives", options.false_positives);
    const double given = options.threshold.value_or(1);
    require(given > 0.5 && given <= 1, "threshold must be above 0.5 and at most 1; found ", given);
    const bool unimodal = choose<bool>("assumption", options.assumption, {{"unimodal", true}, {"none", false}});
    Halving halving(method, data, size, options, run);
    const Index fits = 2 * options.n_pairs;
    halving.select(halving.draw(fits));

    const StabilityBound bound(halving.free_size(), as_double(halving.candidates()), options.n_pairs, unimodal);
    Index votes = options.n_pairs + 1;
    const auto too_few = [&] {
        return options.threshold ? as_double(votes) / as_double(fits) < given - 1e-12
                                 : bound(votes) > options.false_positives;
    };
    while (votes < fits && too_few()) ++votes;
    const double threshold = as_double(votes) / as_double(fits);
    Stability out{halving.report([&](Index, double frequency) { return frequency >= threshold; }),
                  options.threshold ? std::min(given, threshold) : threshold, bound(votes),
                  bound.unimodal(votes) ? "unimodal" : "none"};
    if (!options.threshold && out.bound > options.false_positives) {
        out.notes.push_back(note("bound_not_met", text("no threshold brings the bound to false_positives=",
                                                       options.false_positives, ": at 1 it is ", rounded(out.bound),
                                                       ", because each fit selects so large a share. Lower size")));
    }
    return out;
}

}  // namespace detail

/// Keeps the features that the selector, held to `size`, finds on most halves of the rows. Weights, threads and the
/// callback are those of the selector's options.
inline Stability stability_selection(const Selector& selector, const MatrixView& X, const MatrixView& Y, Index size,
                                     const StabilityOptions& options = {}) {
    return detail::stability_selection(selector.detail_state, detail::Data(X, Y), size, options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
