// The description-length methods.
#include "convert.hpp"
#include "multisel/mdl/mic.hpp"
#include "multisel/mdl/mic_test.hpp"

namespace multisel::bindings {

namespace {

template <class MethodOptions>
void read_description(const Arguments& given, MethodOptions& options) {
    read_staged(given, options);
    read(given, "coding", options.coding);
    read(given, "bits_per_coef", options.bits_per_coef);
    read(given, "likelihood", options.likelihood);
    options.auto_shrinkage = py::isinstance<py::str>(given["shrinkage"]);
    if (!options.auto_shrinkage) read(given, "shrinkage", options.shrinkage);
}

py::dict bound_mic(const py::object& source, const Arguments& given) {
    MicOptions options;
    read_description(given, options);
    read(given, "max_features", options.max_features);
    MicModel result = with_data(source, [&](const detail::Data& data) { return detail::mic(data, options); });
    py::dict out = to_dict(result);
    out["kinship_share"] = to_array(std::move(result.kinship_share));
    out["order"] = to_array(std::move(result.order));
    out["bits_saved"] = to_array(std::move(result.bits_saved));
    out["status"] = result.status;
    out["spreads"] = to_dict(std::move(result.detail_spreads));
    out["shrinkage"] = result.shrinkage;
    return out;
}

py::dict bound_mic_test(const py::object& source, const Arguments& given) {
    MicTestOptions options;
    read_description(given, options);
    read(given, "correction", options.correction);
    MicDiscoveries result =
        with_data(source, [&](const detail::Data& data) { return detail::mic_test(data, options); });
    py::dict out;
    out["kinship_share"] = to_array(std::move(result.kinship_share));
    out["notes"] = to_list(result.notes);
    out["mask"] = to_array(std::move(result.mask));
    out["features"] = to_array(std::move(result.features));
    out["shrinkage"] = result.shrinkage;
    out["targets"] = to_array(std::move(result.targets));
    out["bits_saved"] = to_array(std::move(result.bits_saved));
    return out;
}

}  // namespace

void bind_mdl(py::module_& module) {
    define(module, "mic", bound_mic);
    define(module, "mic_test", bound_mic_test);
}

}  // namespace multisel::bindings
