// Conversions between Python objects and the library's types.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <utility>

#include "gil.hpp"
#include "multisel/core/path.hpp"

namespace multisel::bindings {

namespace py = pybind11;
using namespace pybind11::literals;

void bind_results(py::module_& module);
void bind_moments(py::module_& module);
void bind_paths(py::module_& module);
void bind_svs(py::module_& module);
void bind_subset(py::module_& module);
void bind_mdl(py::module_& module);
void bind_inference(py::module_& module);
void bind_kinship(py::module_& module);
void bind_resampling(py::module_& module);
void bind_classes(py::module_& module);
void bind_posterior(py::module_& module);

/// A view of a two-dimensional float64 array. The facade has made its strides positive and aligned.
inline MatrixView view(const py::handle& object) {
    const auto array = py::reinterpret_borrow<py::array>(object);
    using Stride = Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>;
    const auto step = [&](int axis) { return array.shape(axis) > 1 ? array.strides(axis) / Index{sizeof(double)} : 1; };
    return Eigen::Map<const Matrix, 0, Stride>(static_cast<const double*>(array.data()), array.shape(0), array.shape(1),
                                               Stride(step(1), step(0)));
}

/// NumPy lets go of the GIL while it converts a large array.
template <class Scalar>
auto contiguous(const py::handle& from) {
    const auto given = py::reinterpret_borrow<py::object>(from);
    return surviving_exit([&] { return py::array_t<Scalar, py::array::f_style | py::array::forcecast>(given); });
}

// Each read leaves the default in place where Python has None.

inline void read(const py::handle& from, Matrix& to) {
    if (from.is_none()) return;
    const auto array = contiguous<double>(from);
    to = Eigen::Map<const Matrix>(array.data(), array.shape(0), array.shape(1));
}

inline void read(const py::handle& from, Vector& to) {
    if (from.is_none()) return;
    const auto array = contiguous<double>(from);
    to = Eigen::Map<const Vector>(array.data(), array.size());
}

template <class Scalar>
void read(const py::handle& from, std::vector<Scalar>& to) {
    if (from.is_none()) return;
    const auto array = contiguous<Scalar>(from);
    to.assign(array.data(), array.data() + array.size());
}

template <class Value>
void read(const py::handle& from, Value& to) {
    if (!from.is_none()) to = from.cast<Value>();
}

template <class Value>
void read(const py::handle& from, std::optional<Value>& to) {
    if (!from.is_none()) read(from, to.emplace());
}

/// A string literal as a Python string, which is made and hashed once. The GIL guards the table, which is never freed.
inline py::handle key_for(const char* literal) {
    static auto& known = *new std::unordered_map<const char*, PyObject*>;
    PyObject*& key = known[literal];
    if (key == nullptr) key = PyUnicode_InternFromString(literal);
    if (key == nullptr) throw py::error_already_set();
    return key;
}

/// A dictionary from Python, which remembers the keys that were asked for. Keys are literals.
class Arguments {
public:
    Arguments(const py::handle& given) : given_(given.cast<py::dict>()) { asked_.reserve(given_.size()); }

    /// Borrowed, and None if there is no such key.
    py::handle operator[](const char* key) const {
        PyObject* const value = PyDict_GetItem(given_.ptr(), key_for(key).ptr());
        if (value == nullptr) return Py_None;
        if (std::find(asked_.begin(), asked_.end(), key_for(key).ptr()) == asked_.end())
            asked_.push_back(key_for(key).ptr());
        return value;
    }

    /// An option that nothing has read would otherwise be ignored in silence.
    void require_all_read(const char* reader) const {
        if (asked_.size() == given_.size()) return;
        std::string names;
        for (const auto& entry : given_) {
            const auto same = [&](PyObject* key) { return entry.first.equal(py::handle(key)); };
            if (std::none_of(asked_.begin(), asked_.end(), same))
                names += " " + py::repr(entry.first).cast<std::string>();
        }
        throw py::type_error(std::string(reader) + " was given options that it does not read:" + names);
    }

private:
    py::dict given_;
    mutable std::vector<PyObject*> asked_;
};

template <class Value>
void read(const Arguments& from, const char* key, Value& to) {
    read(from[key], to);
}

template <class Value>
std::optional<Value> optional_from(const Arguments& given, const char* key) {
    std::optional<Value> out;
    read(given, key, out);
    return out;
}

/// Each family's header has its `read_options`.
template <class MethodOptions>
MethodOptions options_from(const Arguments& given) {
    MethodOptions options;
    read_options(given, options);
    return options;
}

inline void store(const py::dict& to, const py::arg_v& field) {
    if (!field.value) throw py::cast_error(std::string("cannot convert the field ") + field.name);
    to[key_for(field.name)] = field.value;
}

/// The dictionary of some `"name"_a = value`. py::dict's own constructor looks for each name by a call into Python,
/// which is a tenth of a small search's time.
template <class... Fields>
py::dict record(const Fields&... fields) {
    py::dict out;
    (store(out, fields), ...);
    return out;
}

/// An array that takes over the memory of a matrix, vector or std::vector. A small one is quicker to copy.
template <class Dense>
py::array take_over(Dense dense, std::vector<py::ssize_t> shape) {
    using Scalar = std::remove_pointer_t<decltype(dense.data())>;
    using Array = py::array_t<Scalar, py::array::f_style>;
    constexpr Index most_copied = 256;
    if (detail::length(dense) <= most_copied) {
        Array out(std::move(shape));
        std::copy_n(dense.data(), dense.size(), out.mutable_data());
        return out;
    }
    auto owner = std::make_unique<Dense>(std::move(dense));
    const Scalar* data = owner->data();
    const py::capsule base(owner.get(), [](void* held) { std::default_delete<Dense>()(static_cast<Dense*>(held)); });
    static_cast<void>(owner.release());
    return Array(std::move(shape), data, base);
}

template <class Dense>
py::array to_array(Dense dense) {
    if constexpr (std::is_same_v<Dense, Matrix> || std::is_same_v<Dense, Mask>) {
        std::vector<py::ssize_t> shape{dense.rows(), dense.cols()};
        return take_over(std::move(dense), std::move(shape));
    } else {
        std::vector<py::ssize_t> shape{detail::length(dense)};
        return take_over(std::move(dense), std::move(shape));
    }
}

/// Stores a number as it is, and anything else as an array.
template <class Value>
void move_into(const py::dict& to, const char* key, Value& value) {
    if constexpr (std::is_arithmetic_v<Value>) {
        to[key_for(key)] = value;
    } else {
        to[key_for(key)] = to_array(std::move(value));
    }
}

/// A Decomposer, for a kernel that runs without the GIL.
Matrix decompose_by_numpy(const Matrix& symmetric, Vector& values);
py::list to_list(const Notes& notes);
py::dict to_dict(const detail::FitSummary& fit);
py::dict to_dict(detail::Spreads spreads);
py::dict to_dict(Model& model);
py::dict to_dict(CompactModel& model);
py::dict to_dict(Path& path);
/// X as the facade passes it: see python/multisel/_input/stored.py.
Features read_features(const py::handle& given);
detail::FitSummary read_fit(const Arguments& given);
Moments read_moments(const Arguments& given);
/// None, "features", or the eigenvalues and eigenvectors with the row for each of the data's.
Kinship read_kinship(const py::handle& given);
void read_shared(const Arguments& given, Options& options);
void read_shared(const Arguments& given, ScaledOptions& options);

/// The 0/1 columns of each factor.
inline std::vector<Indices> read_factors(const Arguments& given) {
    std::vector<Indices> out;
    for (const py::handle columns : given["factors"]) read(columns, out.emplace_back());
    return out;
}

/// Reads the options of the preparation stage, where a method has them.
template <class MethodOptions>
void read_staged(const Arguments& given, MethodOptions& options) {
    read_shared(given, options);
    if constexpr (detail::has_covariates<MethodOptions>) read(given, "covariates", options.covariates);
    if constexpr (detail::has_include<MethodOptions>) read(given, "include", options.include);
    if constexpr (detail::has_exclude<MethodOptions>) read(given, "exclude", options.exclude);
    if constexpr (detail::has_groups<MethodOptions>) read(given, "groups", options.groups);
    if constexpr (detail::has_missing<MethodOptions>) read(given, "missing", options.missing);
    if constexpr (detail::has_related_rows<MethodOptions>) {
        read(given, "row_groups", options.row_groups);
        options.kinship = read_kinship(given["kinship"]);
    }
}

/// Calls `method(data)` without the GIL. `source` is the pair (X, Y), or the state of a Moments.
template <class Method>
auto with_data(const py::object& source, const Method& method) {
    if (py::isinstance<py::dict>(source)) {
        const Moments moments = read_moments(source);
        const Released released;
        return method(detail::Data(moments));
    }
    const py::tuple pair = source;
    const Features x = read_features(pair[0]);
    const MatrixView y = view(pair[1]);
    const Released released;
    return method(detail::Data(x, y));
}

/// An optional argument, as the kernels take it.
template <class Value>
const Value* pointer_to(const std::optional<Value>& value) {
    return value ? &*value : nullptr;
}

/// Every method takes the data and a dictionary of options, and returns a dictionary.
inline void define(py::module_& module, const char* name, py::dict (*method)(const py::object&, const Arguments&)) {
    module.def(name, [name, method](const py::object& source, const py::dict& options) {
        const Arguments given(options);
        py::dict out = method(source, given);
        given.require_all_read(name);
        return out;
    });
}

}  // namespace multisel::bindings
