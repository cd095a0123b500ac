// The default fit: a method's model, with its size chosen from the data. Python's estimators call this.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <optional>
#include <string>
#include <utility>

#include "multisel/resampling/detail/chooser.hpp"

namespace multisel {

struct Choice : Model {
    double param = 0;  ///< The size, penalty or radius. Where each target has its own subset, the largest size.
    std::optional<CrossValidation> validation{};  ///< Empty if a criterion alone chose.
    bool at_cap = false;  ///< A criterion took the largest model on offer, so a better one may lie beyond.
    double gap = 0;       ///< For subsets: as Subsets::gap, or as BestModel::gap under a criterion.
    double ridge = 0;     ///< For subsets: the one that was taken.
    std::string status;   ///< Of the path or the search that gave the model.
    CompactModel compact;
};

namespace detail {

inline Choice choose_model(const Method& method, const Data& data, const ChoiceOptions& options) {
    Chosen found = Chooser(method, data, options).run();
    CompactModel model = found.model();
    if (options.refit) {
        Runtime run(method.stage);
        model = Refitter(data, method.stage, model.rows, run).refit(model);
    }
    return {noted_model(model, data.features(), found.spreads(), found.notes, options.dense),
            found.param,
            std::move(found.validation),
            found.reached_cap.has_value(),
            found.gap,
            found.ridge,
            found.status,
            model};
}

}  // namespace detail

/// Fits the selector, and chooses a point of its path or a subset size. For subsets, the method "auto" here proves only
/// what is cheap, as "quick" does, so that the fit ends on any data.
inline Choice choose_model(const Selector& selector, const MatrixView& X, const MatrixView& Y,
                           const ChoiceOptions& options = {}) {
    return detail::choose_model(selector.detail_state, detail::Data(X, Y), options);
}

inline Choice choose_model(const Selector& selector, const Features& X, const MatrixView& Y,
                           const ChoiceOptions& options = {}) {
    return detail::choose_model(selector.detail_state, detail::Data(X, Y), options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
