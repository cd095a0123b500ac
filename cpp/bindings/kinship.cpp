// Kinships, which NumPy's LAPACK decomposes.
#include "multisel/core/kinship.hpp"

#include "convert.hpp"

namespace multisel::bindings {

Matrix decompose_by_numpy(const Matrix& symmetric, Vector& values) {
    Matrix vectors;
    Released::hold([&] {
        const py::tuple found = call_python(imported("numpy.linalg", "eigh"), to_array(Matrix(symmetric)));
        read(found[0], values);
        read(found[1], vectors);
    });
    return vectors;
}

namespace {

/// `source` is the pair (X, Y), with the features as X, or else the matrix as Y.
py::dict bound_kinship(const py::object& source, const Arguments& given) {
    Options options;
    read_shared(given, options);
    const auto of_features = given["of_features"].cast<bool>();
    const Kinship found = with_data(source, [&](const detail::Data& data) {
        return of_features ? Kinship::from_features(data.x, decompose_by_numpy, options)
                           : Kinship(*data.y, decompose_by_numpy, options);
    });
    const detail::Eigensystem& system = *found.detail_system;
    return record("values"_a = to_array(system.values),
                  "vectors"_a = to_array(Matrix(system.vectors.topRows(system.size()))));
}

}  // namespace

Kinship read_kinship(const py::handle& given) {
    if (given.is_none()) return {};
    if (py::isinstance<py::str>(given)) return Kinship::features(decompose_by_numpy);
    const Arguments fields(given);
    auto system = std::make_shared<detail::Eigensystem>();
    read(fields, "values", system->values);
    system->vectors.setZero(detail::padded(system->size()), system->size());
    system->vectors.topRows(system->size()) = view(fields["vectors"]);
    Kinship out;
    out.detail_system = std::move(system);
    out.detail_decomposer = decompose_by_numpy;
    read(fields, "rows", out.detail_rows);
    return out;
}

void bind_kinship(py::module_& module) { define(module, "kinship", bound_kinship); }

}  // namespace multisel::bindings
