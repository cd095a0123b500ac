// The solution paths.
#include "convert.hpp"
#include "multisel/paths/group_lasso.hpp"
#include "multisel/paths/lars.hpp"
#include "multisel/paths/mrsr.hpp"
#include "multisel/paths/ridge.hpp"
#include "multisel/paths/stagewise.hpp"
#include "multisel/paths/stepwise.hpp"

namespace multisel::bindings {

namespace {

py::dict bound_mrsr_path(const py::object& source, const py::dict& given) {
    MrsrOptions options;
    read_shared(given, options);
    read(given, "norm", options.norm);
    read(given, "max_features", options.max_features);
    Path result = with_data(source, [&](const detail::Data& data) { return detail::mrsr_path(data, options); });
    return to_dict(result);
}

py::dict bound_lars_path(const py::object& source, const py::dict& given) {
    LarsOptions options;
    read_shared(given, options);
    read(given, "method", options.method);
    read(given, "positive", options.positive);
    read(given, "max_steps", options.max_steps);
    Path result = with_data(source, [&](const detail::Data& data) { return detail::lars_path(data, options); });
    return to_dict(result);
}

py::dict bound_stagewise_path(const py::object& source, const py::dict& given) {
    StagewiseOptions options;
    read_shared(given, options);
    read(given, "step", options.step);
    read(given, "max_steps", options.max_steps);
    Path result = with_data(source, [&](const detail::Data& data) { return detail::stagewise_path(data, options); });
    return to_dict(result);
}

py::dict bound_stepwise_path(const py::object& source, const py::dict& given) {
    StepwiseOptions options;
    read_shared(given, options);
    read(given, "direction", options.direction);
    read(given, "rule", options.rule);
    read(given, "norm", options.norm);
    read(given, "max_features", options.max_features);
    read(given, "include", options.include);
    read(given, "exclude", options.exclude);
    read(given, "min_distance", options.min_distance);
    read(given, "coordinates", options.coordinates);
    Path result = with_data(source, [&](const detail::Data& data) { return detail::stepwise_path(data, options); });
    return to_dict(result);
}

py::dict bound_ridge_path(const py::object& source, const py::dict& given) {
    ScaledOptions options;
    read_shared(given, options);
    std::optional<Vector> alphas;
    read(given, "alphas", alphas);
    RidgePath result = with_data(
        source, [&](const detail::Data& data) { return detail::ridge_path(data, pointer_to(alphas), options); });
    py::dict out = to_dict(result);
    out["df"] = to_array(std::move(result.df));
    out["loo_error"] = to_array(std::move(result.loo_error));
    return out;
}

py::dict bound_group_lasso_path(const py::object& source, const py::dict& given) {
    GroupLassoOptions options;
    read_shared(given, options);
    read(given, "l1_ratio", options.l1_ratio);
    read(given, "penalty_factor", options.penalty_factor);
    read(given, "tol", options.tol);
    std::optional<Vector> alphas;
    read(given, "alphas", alphas);
    GroupLassoPath result = with_data(
        source, [&](const detail::Data& data) { return detail::group_lasso_path(data, pointer_to(alphas), options); });
    py::dict out = to_dict(result);
    out["gaps"] = to_array(std::move(result.gaps));
    return out;
}

}  // namespace

void bind_paths(py::module_& module) {
    define(module, "mrsr_path", bound_mrsr_path);
    define(module, "lars_path", bound_lars_path);
    define(module, "stagewise_path", bound_stagewise_path);
    define(module, "stepwise_path", bound_stepwise_path);
    define(module, "ridge_path", bound_ridge_path);
    define(module, "group_lasso_path", bound_group_lasso_path);
}

}  // namespace multisel::bindings
