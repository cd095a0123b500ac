// Simultaneous variable selection.
#include "multisel/svs/svs.hpp"

#include "convert.hpp"
#include "multisel/svs/svs_path.hpp"

namespace multisel::bindings {

namespace {

void read_svs(const py::dict& given, SvsOptions& options) {
    read_shared(given, options);
    read(given, "tol", options.tol);
    read(given, "missing", options.missing);
    read(given, "target_covariance", options.target_covariance);
}

py::dict bound_svs(const py::object& source, const py::dict& given) {
    SvsOptions options;
    read_svs(given, options);
    const auto radius = given["radius"].cast<double>();
    SvsModel result = with_data(source, [&](const detail::Data& data) { return detail::svs(data, radius, options); });
    py::dict out = to_dict(result);
    out["gap"] = result.gap;
    out["n_iter"] = result.n_iter;
    out["status"] = result.status;
    return out;
}

py::dict bound_svs_path(const py::object& source, const py::dict& given) {
    SvsPathOptions options;
    read_svs(given, options);
    read(given, "max_features", options.max_features);
    std::optional<Vector> radii;
    read(given, "radii", radii);
    SvsPath result =
        with_data(source, [&](const detail::Data& data) { return detail::svs_path(data, pointer_to(radii), options); });
    py::dict out = to_dict(result);
    out["gaps"] = to_array(std::move(result.gaps));
    return out;
}

}  // namespace

void bind_svs(py::module_& module) {
    define(module, "svs", bound_svs);
    define(module, "svs_path", bound_svs_path);
}

}  // namespace multisel::bindings
