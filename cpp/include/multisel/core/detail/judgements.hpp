// What there is to say of one fitted model, whichever method chose it.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <string>

#include "multisel/core/detail/criteria.hpp"
#include "multisel/core/detail/linalg/entrywise.hpp"
#include "multisel/core/notes.hpp"

namespace multisel::detail {

/// From this many columns on, a factor of noise can keep a clear effect out of a model.
inline constexpr Index wide_factor = 5;

/// Whether a model is so large, on data so wide, that its fit is no evidence.
inline bool interpolates(double features, double samples, double coefs, double cells) {
    constexpr double crowded = 0.75;  // Of the degrees of freedom.
    return features >= samples - 1 && coefs > crowded * cells;
}

inline Note interpolation_note(const std::string& chooser) {
    return note("interpolates",
                chooser +
                    " chose a model that nearly interpolates, as criteria do when there are as many features as "
                    "samples. Limit the model's size, or use cross_validate");
}

/// Notes if some target has nearly as many coefficients in `values` as there are samples.
inline Notes notes_on_size(const std::string& chooser, const Matrix& values, Index features, double samples) {
    Index most = 0;
    for (Index t = 0; t < values.cols(); ++t) most = std::max(most, count_nonzero(values.col(t)));
    if (!interpolates(as_double(features), samples, as_double(most), samples)) return {};
    return {interpolation_note(chooser)};
}

/// Whether some model beyond the `best` improves on the one before it, but only after a wide factor has entered.
inline bool is_blocked(const Criterion& criterion, const FitSummary& fit, const Vector& rss, const Vector& coefs,
                       Index best) {
    std::multimap<double, double> larger;
    for (Index k = 0; k < rss.size(); ++k) {
        if (coefs[k] >= coefs[best]) larger.emplace(coefs[k], criterion(rss[k], coefs[k]));
    }
    bool past_a_factor = false;
    for (auto before = larger.begin(), next = std::next(before); next != larger.end(); before = next++) {
        past_a_factor = past_a_factor || next->first - before->first >= wide_factor * std::max(fit.targets, 1.0);
        if (past_a_factor && next->second < before->second) return true;
    }
    return false;
}

/// One of a sequence of models, and what there is to say of that choice.
struct Selected {
    Index place = 0;
    Notes notes{};
};

inline Selected judged(Index place, const std::string& chooser, const FitSummary& fit, const Vector& coefs) {
    if (!interpolates(fit.features, fit.evidence(), coefs[place], fit.cells)) return {place};
    return {place, {interpolation_note(chooser)}};
}

/// With `grouped`, the models were ranked with each group counted as one feature.
inline Selected select_by(const std::string& name, const FitSummary& fit, const Vector& rss, const Vector& coefs,
                          bool grouped) {
    const Criterion criterion(name, fit);
    Selected out = judged(criterion.best(rss, coefs), "'" + name + "'", fit, coefs);
    if (grouped && is_blocked(criterion, fit, rss, coefs, out.place)) {
        out.notes.push_back(
            note("blocked_by_factor",
                 "'" + name +
                     "' rejects a factor of many levels. A useful feature enters only after that factor, which keeps "
                     "it out of the model. Use best_model or an estimator, which charge a factor for its columns"));
    }
    return out;
}

inline Selected select_within(double within, const FitSummary& fit, const Vector& rss, const Vector& coefs) {
    return judged(smallest_within(within, fit, rss, coefs), text("within=", within), fit, coefs);
}

/// The root mean square of each feature and target, which say how far errors in the readings would move a prediction.
struct Spreads {
    Vector x;
    Vector y;
    double n = 0;
    bool declared = false;  ///< Whether the fit has allowed for such errors.
};

inline Spreads spreads_of(const Problem& problem) {
    return {problem.x.spread, problem.reported().y.spread, problem.n()};
}

/// Notes if small errors in the readings would ruin the model that has these `values` on these `rows`.
inline Notes notes_on_fragility(const Indices& rows, const Matrix& values, const Vector& rss, const Spreads& spreads) {
    // A model is fragile if errors of this share of each feature's spread would double the error of some prediction,
    constexpr double small_error = 0.05;
    // and its standardized coefficients have this norm. So large a norm takes cancelling; an exact fit is no fault.
    constexpr double large_norm = 10;
    if (spreads.declared || spreads.x.size() == 0 || rows.empty()) return {};
    const Vector own = take(spreads.x, rows);
    double least = small_error;
    for (Index t = 0; t < values.cols(); ++t) {
        const double norm =
            std::sqrt(sum_over(own.size(), [&](Index j) { return square(values(j, t) / spreads.y[t] * own[j]); }));
        // Independent errors add their variance to the error's, so three times as much doubles its root.
        if (norm > large_norm) least = std::min(least, std::sqrt(3 * rss[t] / spreads.n) / spreads.y[t] / norm);
    }
    if (!(least < small_error)) return {};
    Vector used = take(own, nonzero_rows(values));
    sort(used);
    const double median = (used[(used.size() - 1) / 2] + used[used.size() / 2]) / 2;
    return {note("fragile",
                 "sensitive to noise: large coefficients cancel, so errors of about " + rounded(least * median, 1) +
                     " in new readings would double the prediction error. Declare the instrument's error with noise=, "
                     "in BestSubset or best_subset",
                 Note::Kind::remark)};
}

inline Note convergence_note(const char* method, double gap, double tol) {
    return note("not_converged", text(method, " reached a duality gap of ", rounded(gap), ", not tol=", tol),
                Note::Kind::convergence);
}

}  // namespace multisel::detail
