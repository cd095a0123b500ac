// Simultaneous variable selection.
#include "svs.hpp"

#include "multisel/svs/svs.hpp"

namespace multisel::bindings {

namespace {

py::dict bound_svs(const py::object& source, const Arguments& given) {
    const auto options = options_from<SvsOptions>(given);
    const auto radius = given["radius"].cast<double>();
    SvsModel result = with_data(source, [&](const detail::Data& data) { return detail::svs(data, radius, options); });
    py::dict out = to_dict(result);
    out["gap"] = result.gap;
    out["n_iter"] = result.n_iter;
    out["status"] = result.status;
    out["spreads"] = to_dict(std::move(result.detail_spreads));
    return out;
}

py::dict bound_svs_path(const py::object& source, const Arguments& given) {
    const auto options = options_from<SvsPathOptions>(given);
    const auto radii = optional_from<Vector>(given, "radii");
    SvsPath result =
        with_data(source, [&](const detail::Data& data) { return detail::svs_path(data, pointer_to(radii), options); });
    return to_dict(result);
}

}  // namespace

py::dict to_dict(SvsPath& path) {
    py::dict out = to_dict(static_cast<Path&>(path));
    out["gaps"] = to_array(std::move(path.gaps));
    return out;
}

void bind_svs(py::module_& module) {
    define(module, "svs", bound_svs);
    define(module, "svs_path", bound_svs_path);
}

}  // namespace multisel::bindings
