// The solution paths.
#include "paths.hpp"

namespace multisel::bindings {

namespace {

py::dict bound_mrsr_path(const py::object& source, const Arguments& given) {
    const auto options = options_from<MrsrOptions>(given);
    Path result = with_data(source, [&](const detail::Data& data) { return detail::mrsr_path(data, options); });
    return to_dict(result);
}

py::dict bound_lars_path(const py::object& source, const Arguments& given) {
    const auto options = options_from<LarsOptions>(given);
    Path result = with_data(source, [&](const detail::Data& data) { return detail::lars_path(data, options); });
    return to_dict(result);
}

py::dict bound_stagewise_path(const py::object& source, const Arguments& given) {
    const auto options = options_from<StagewiseOptions>(given);
    Path result = with_data(source, [&](const detail::Data& data) { return detail::stagewise_path(data, options); });
    return to_dict(result);
}

py::dict bound_stepwise_path(const py::object& source, const Arguments& given) {
    const auto options = options_from<StepwiseOptions>(given);
    Path result = with_data(source, [&](const detail::Data& data) { return detail::stepwise_path(data, options); });
    return to_dict(result);
}

py::dict bound_ridge_path(const py::object& source, const Arguments& given) {
    auto options = options_from<RidgeOptions>(given);
    options.decomposer = decompose_by_numpy;
    const auto alphas = optional_from<Vector>(given, "alphas");
    RidgePath result = with_data(
        source, [&](const detail::Data& data) { return detail::ridge_path(data, pointer_to(alphas), options); });
    return to_dict(result);
}

py::dict bound_group_lasso_path(const py::object& source, const Arguments& given) {
    const auto options = options_from<GroupLassoOptions>(given);
    const auto alphas = optional_from<Vector>(given, "alphas");
    GroupLassoPath result = with_data(
        source, [&](const detail::Data& data) { return detail::group_lasso_path(data, pointer_to(alphas), options); });
    return to_dict(result);
}

}  // namespace

py::dict to_dict(RidgePath& path) {
    py::dict out = to_dict(static_cast<Path&>(path));
    out["df"] = to_array(std::move(path.df));
    out["loo_error"] = to_array(std::move(path.loo_error));
    return out;
}

py::dict to_dict(GroupLassoPath& path) {
    py::dict out = to_dict(static_cast<Path&>(path));
    out["gaps"] = to_array(std::move(path.gaps));
    return out;
}

void bind_paths(py::module_& module) {
    define(module, "mrsr_path", bound_mrsr_path);
    define(module, "lars_path", bound_lars_path);
    define(module, "stagewise_path", bound_stagewise_path);
    define(module, "stepwise_path", bound_stepwise_path);
    define(module, "ridge_path", bound_ridge_path);
    define(module, "group_lasso_path", bound_group_lasso_path);
}

}  // namespace multisel::bindings
