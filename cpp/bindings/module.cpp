// The extension module. The same sources are built once for each instruction set.
#include "convert.hpp"
#include "multisel/version.hpp"

namespace multisel::bindings {

namespace {

py::dict build_info() {
#ifdef _OPENMP
    const bool openmp = true;
#else
    const bool openmp = false;
#endif
    return record("version"_a = MULTISEL_VERSION, "isa"_a = MULTISEL_ISA, "openmp"_a = openmp,
                  "threads"_a = detail::thread_count(0),
                  "eigen"_a = detail::text(EIGEN_WORLD_VERSION, ".", EIGEN_MAJOR_VERSION, ".", EIGEN_MINOR_VERSION));
}

void translate(std::exception_ptr thrown) {  // NOLINT(performance-unnecessary-value-param): as required.
    try {
        if (thrown) std::rethrow_exception(thrown);
    } catch (const detail::MissingValue& error) {
        const py::object type = imported("multisel._input.missing", "MissingValueError");
        py::set_error(type, call_python(type, error.fault(), error.argument()));
    } catch (const OutOfMemory& error) {
        py::set_error(PyExc_MemoryError, error.what());
    } catch (const std::bad_alloc&) {
        py::set_error(PyExc_MemoryError,
                      "multisel ran out of memory: the system refused an allocation. Use fewer features, targets or "
                      "threads, or limit the size of the model");
    }
}

}  // namespace

PYBIND11_MODULE(MULTISEL_MODULE, module) {
    py::register_local_exception_translator(translate);
    module.def("build_info", build_info);
    module.def("require_memory", detail::require_memory);
    bind_results(module);
    bind_moments(module);
    bind_paths(module);
    bind_svs(module);
    bind_subset(module);
    bind_mdl(module);
    bind_inference(module);
    bind_kinship(module);
    bind_resampling(module);
    bind_classes(module);
    bind_posterior(module);
}

}  // namespace multisel::bindings
