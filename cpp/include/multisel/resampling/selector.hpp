// A method with its options, as resampling takes it.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "multisel/paths/lars.hpp"
#include "multisel/paths/mrsr.hpp"
#include "multisel/paths/stagewise.hpp"
#include "multisel/paths/stepwise.hpp"
#include "multisel/resampling/detail/subset_method.hpp"

namespace multisel {

/// The type of the options names the method, and converts by itself: `cross_validate(MrsrOptions{}, X, Y)`.
class Selector {
    using Data = detail::Data;
    using Kind = detail::Method::Kind;
    using Request = detail::Request;

public:
    Selector(const MrsrOptions& options)
        : Selector(Kind::knots, detail::stage_of<detail::supports::mrsr_path>(options), "correlation") {
        detail_state.nested = true;
        detail_state.cap = options.max_features;
        detail_state.fit = [options](const Data& data, const Request& request) {
            return detail::mrsr_path(data, capped(options, request));
        };
    }

    Selector(const LarsOptions& options)
        : Selector(Kind::knots, detail::stage_of<detail::supports::lars_path>(options), "alpha") {
        detail_state.nested = options.method == "lar";
        detail_state.cap = options.max_features;
        detail_state.capped = false;
        detail_state.fit = [options](const Data& data, const Request& request) {
            return detail::lars_path(data, shortened(options, request));
        };
    }

    Selector(const StagewiseOptions& options)
        : Selector(Kind::knots, detail::stage_of<detail::supports::stagewise_path>(options), "distance") {
        detail_state.dense = true;
        detail_state.capped = false;
        detail_state.fit = [options](const Data& data, const Request& request) {
            return detail::stagewise_path(data, shortened(options, request));
        };
    }

    Selector(const StepwiseOptions& options)
        : Selector(Kind::knots, detail::stage_of<detail::supports::stepwise_path>(options), "size") {
        detail_state.counted = true;
        detail_state.simplest_first = options.direction != "backward";
        detail_state.cap = options.max_features;
        detail_state.fit = [options](const Data& data, const Request& request) {
            return detail::stepwise_path(data, capped(options, request));
        };
    }

    Selector(const GroupLassoOptions& options, std::optional<Vector> alphas = {})
        : Selector(Kind::penalties, detail::stage_of<detail::supports::group_lasso_path>(options), "alpha") {
        detail_state.grid = std::move(alphas);
        detail_state.cap = options.max_features;
        detail_state.fit = [options](const Data& data, const Request& request) {
            constexpr double deep_eps = 1e-5;  // Spectra need it.
            GroupLassoOptions own = capped(options, request);
            if (request.deep) own.eps = std::min(own.eps, deep_eps);
            return detail::group_lasso_path(data, request.grid, own, request.start);
        };
        detail_state.default_grid = [options](const Data& data, const Request& request) {
            Vector out;
            detail::group_lasso_path(data, nullptr, request.applied(options), nullptr, &out);
            return out;
        };
    }

    Selector(const SvsPathOptions& options, std::optional<Vector> radii = {})
        : Selector(Kind::radii, detail::svs_path_stage(options), "radius") {
        detail_state.dense = !radii;
        detail_state.grid = std::move(radii);
        detail_state.cap = options.max_features;
        detail_state.fit = [options](const Data& data, const Request& request) {
            return detail::svs_path(data, request.grid, capped(options, request), request.start);
        };
    }

    Selector(SubsetOptions options, const Sizes& sizes = {})
        : Selector(Kind::sizes, detail::subset_stage(options), "size") {
        detail_state.counted = true;
        detail_state.shared = options.shared;
        if (const Indices* list = sizes.list()) detail_state.grid = Vector(list->size());
        for (Index k = 0; detail_state.grid && k < detail_state.grid->size(); ++k)
            (*detail_state.grid)[k] = static_cast<double>((*sizes.list())[k]);
        detail_state = detail::with_options(std::move(detail_state), std::move(options));
    }

    static Selector ridge(const RidgeOptions& options = {}, std::optional<Vector> alphas = {}) {
        Selector out(Kind::ridge, detail::stage_of<detail::supports::ridge_path>(options), "alpha");
        out.detail_state.grid = std::move(alphas);
        out.detail_state.capped = false;
        out.detail_state.fit = [options](const Data& data, const Request& request) {
            return detail::ridge_path(data, request.grid, request.applied(options));
        };
        return out;
    }

    detail::Method detail_state;  ///< Not part of the interface.

private:
    Selector(Kind kind, detail::Stage stage, const char* parameter) {
        detail_state.kind = kind;
        detail_state.stage = std::move(stage);
        detail_state.parameter = parameter;
    }

    template <class MethodOptions>
    static MethodOptions capped(const MethodOptions& options, const Request& request) {
        MethodOptions out = request.applied(options);
        out.max_features = request.cap;
        return out;
    }

    template <class MethodOptions>
    static MethodOptions shortened(const MethodOptions& options, const Request& request) {
        MethodOptions out = request.applied(options);
        if (request.steps) out.max_steps = std::min(*request.steps, options.max_steps.value_or(*request.steps));
        return out;
    }
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
