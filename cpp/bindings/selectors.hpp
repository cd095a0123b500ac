// The options and results of the methods that can be resampled, for their own bindings and for those of resampling.
#pragma once

#include "convert.hpp"
#include "multisel/resampling/selector.hpp"

namespace multisel::bindings {

inline void read_options(const py::dict& given, RidgeOptions& options) {
    read_shared(given, options);
    read(given, "exclude", options.exclude);
}

inline void read_options(const py::dict& given, MrsrOptions& options) {
    read_shared(given, options);
    read(given, "norm", options.norm);
    read(given, "max_features", options.max_features);
    read(given, "exclude", options.exclude);
}

inline void read_options(const py::dict& given, LarsOptions& options) {
    read_shared(given, options);
    read(given, "method", options.method);
    read(given, "positive", options.positive);
    read(given, "max_features", options.max_features);
    read(given, "max_steps", options.max_steps);
    read(given, "exclude", options.exclude);
}

inline void read_options(const py::dict& given, StagewiseOptions& options) {
    read_shared(given, options);
    read(given, "step", options.step);
    read(given, "max_steps", options.max_steps);
    read(given, "exclude", options.exclude);
}

inline void read_options(const py::dict& given, StepwiseOptions& options) {
    read_shared(given, options);
    read(given, "direction", options.direction);
    read(given, "rule", options.rule);
    read(given, "norm", options.norm);
    read(given, "max_features", options.max_features);
    read(given, "include", options.include);
    read(given, "exclude", options.exclude);
    read(given, "min_distance", options.min_distance);
    read(given, "coordinates", options.coordinates);
    read(given, "groups", options.groups);
    read(given, "missing", options.missing);
}

inline void read_options(const py::dict& given, GroupLassoOptions& options) {
    read_shared(given, options);
    read(given, "l1_ratio", options.l1_ratio);
    read(given, "penalty_factor", options.penalty_factor);
    read(given, "tol", options.tol);
    read(given, "eps", options.eps);
    read(given, "max_features", options.max_features);
    read(given, "exclude", options.exclude);
    read(given, "groups", options.groups);
    read(given, "missing", options.missing);
}

inline void read_options(const py::dict& given, SvsOptions& options) {
    read_shared(given, options);
    read(given, "tol", options.tol);
    read(given, "missing", options.missing);
    read(given, "target_covariance", options.target_covariance);
    read(given, "exclude", options.exclude);
}

inline void read_options(const py::dict& given, SvsPathOptions& options) {
    read_options(given, static_cast<SvsOptions&>(options));
    read(given, "max_features", options.max_features);
    read(given, "exclude", options.exclude);
}

inline void read_options(const py::dict& given, SubsetOptions& options) {
    read_shared(given, options);
    read(given, "scale_y", options.scale_y);
    read(given, "shared", options.shared);
    read(given, "top", options.top);
    read(given, "include", options.include);
    read(given, "exclude", options.exclude);
    read(given, "groups", options.groups);
    read(given, "method", options.method);
    read(given, "time_limit", options.time_limit);
    read(given, "effort", options.effort);
    read(given, "ridge", options.ridge);
    read(given, "random_state", options.random_state);
    read(given, "min_distance", options.min_distance);
    read(given, "coordinates", options.coordinates);
    options.warn = [warn = py::handle(py::object(given["warn"]))](const std::string& message) {
        Released::hold([&] { warn(message); });
    };
}

template <class MethodOptions>
MethodOptions options_from(const py::dict& given) {
    MethodOptions options;
    read_options(given, options);
    return options;
}

py::dict to_dict(RidgePath& path);
py::dict to_dict(GroupLassoPath& path);
py::dict to_dict(SvsPath& path);
py::dict to_dict(Subsets& subsets);

}  // namespace multisel::bindings
