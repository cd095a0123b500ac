// What may make a cross-validation mislead.
#pragma once

#include <algorithm>
#include <set>
#include <string>

#include "multisel/resampling/cross_validation_types.hpp"
#include "multisel/resampling/detail/factors.hpp"

namespace multisel::detail {

/// The options that have ended the candidates.
inline std::string limits_of(const Method& method, const std::string& status) {
    std::string out;
    const auto add = [&](const char* option) { out += text(out.empty() ? "" : " or ", option); };
    if (method.grid)
        add(method.kind == Method::Kind::sizes ? "sizes" : method.kind == Method::Kind::radii ? "radii" : "alphas");
    if (method.cap) add("max_features");
    if (status == "max_steps" || out.empty()) add("max_steps");
    return out;
}

/// These start with the notes of the fit on all rows, which ended with this `status`.
inline Notes notes_on_validation(const Method& method, CrossValidation& found, const std::string& status) {
    Notes out = notes_in(found.result);
    if (found.fold_status == "time_limit") {
        out.push_back(note("folds_cut_short",
                           "time_limit cut short the search in some folds, so the errors may not repeat; method='swap' "
                           "needs no limit"));
    } else if (!found.fold_status.empty() && found.fold_status != status) {
        out.push_back(note("folds_not_converged",
                           text(method.stage.method, " ended as '", found.fold_status, "' in some folds"),
                           Note::Kind::convergence));
    }
    if (found.at_edge) {
        out.push_back(note("at_edge", text("the least held-out error is at ", method.parameter, " ",
                                           rounded(found.params[found.best_index], 4), ", the edge of what ",
                                           limits_of(method, status), " allows, so a better model may lie beyond")));
    }
    return out;
}

/// Notes if a wide factor of noise is in the best model, or stands in the way of a larger one.
inline Notes notes_on_factors(const Method& method, const Data& data, const CrossValidation& found, Runtime& run) {
    if (!method.counted || method.factors.empty()) return {};
    const Path path = as_path(found.result, data.targets());
    std::set<Index> entered;
    for (Index k = 0; k < found.params.size(); ++k) {
        const double beyond = found.params[k] - found.params[found.best_index];
        if (beyond != 0 && beyond != 1) continue;
        for (const Index j : support_at(path, method, found.points[k])) entered.insert(j);
    }
    Indices suspects;
    for (const Indices& factor : method.factors) {
        if (length(factor) >= wide_factor && entered.lower_bound(factor.front()) != entered.upper_bound(factor.back()))
            suspects.insert(suspects.end(), factor.begin(), factor.end());
    }
    if (suspects.empty()) return {};
    Indices unpaid = unpaid_factors(method, data, run);
    const auto elsewhere = [&](Index j) { return !contains(suspects, j); };
    unpaid.erase(std::remove_if(unpaid.begin(), unpaid.end(), elsewhere), unpaid.end());
    if (unpaid.empty()) return {};
    return {note("unpaid_factor",
                 "{columns}: a factor counts as one feature here, so one of many levels enters early though it fits no "
                 "more than noise would, and can keep better features out. Exclude it, or use an estimator, which "
                 "leaves such a factor out",
                 Note::Kind::warning, unpaid)};
}

}  // namespace multisel::detail
