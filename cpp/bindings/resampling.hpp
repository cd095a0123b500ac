// How rows are held out, for the bindings of resampling and of the classifier.
#pragma once

#include "convert.hpp"
#include "multisel/resampling/cross_validation_types.hpp"

namespace multisel::bindings {

/// The rows are shuffled by Python's generator, so that a seed gives the folds that NumPy would.
inline void read_resampling(const Arguments& given, ResamplingOptions& options) {
    read(given, "row_groups", options.row_groups);
    options.shuffle = [permutation = given["permutation"]](Indices& order) {
        Released::hold([&] { read(call_python(permutation, order.size()), order); });
    };
}

inline void read_splits(const Arguments& given, CrossValidationOptions& options) {
    read_resampling(given, options);
    read(given, "cv", options.cv);
    for (const py::handle each : given["splits"]) {
        const auto pair = each.cast<py::tuple>();
        read(py::object(pair[0]), options.splits.emplace_back().train);
        read(py::object(pair[1]), options.splits.back().test);
    }
}

}  // namespace multisel::bindings
