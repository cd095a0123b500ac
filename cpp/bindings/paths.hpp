// The options and results of the paths, for their own bindings and for those of resampling.
#pragma once

#include "convert.hpp"
#include "multisel/paths/group_lasso.hpp"
#include "multisel/paths/lars.hpp"
#include "multisel/paths/mrsr.hpp"
#include "multisel/paths/ridge.hpp"
#include "multisel/paths/stagewise.hpp"
#include "multisel/paths/stepwise.hpp"

namespace multisel::bindings {

inline void read_options(const Arguments& given, RidgeOptions& options) { read_staged(given, options); }

inline void read_options(const Arguments& given, MrsrOptions& options) {
    read_staged(given, options);
    read(given, "norm", options.norm);
    read(given, "max_features", options.max_features);
}

inline void read_options(const Arguments& given, LarsOptions& options) {
    read_staged(given, options);
    read(given, "method", options.method);
    read(given, "positive", options.positive);
    read(given, "max_features", options.max_features);
    read(given, "max_steps", options.max_steps);
}

inline void read_options(const Arguments& given, StagewiseOptions& options) {
    read_staged(given, options);
    read(given, "step", options.step);
    read(given, "max_steps", options.max_steps);
}

inline void read_options(const Arguments& given, StepwiseOptions& options) {
    read_staged(given, options);
    read(given, "direction", options.direction);
    read(given, "rule", options.rule);
    read(given, "norm", options.norm);
    read(given, "max_features", options.max_features);
    read(given, "min_distance", options.min_distance);
    read(given, "coordinates", options.coordinates);
    read(given, "costs", options.costs);
    read(given, "budget", options.budget);
}

inline void read_options(const Arguments& given, GroupLassoOptions& options) {
    read_staged(given, options);
    read(given, "l1_ratio", options.l1_ratio);
    read(given, "penalty_factor", options.penalty_factor);
    read(given, "tol", options.tol);
    read(given, "eps", options.eps);
    read(given, "max_features", options.max_features);
}

py::dict to_dict(RidgePath& path);
py::dict to_dict(GroupLassoPath& path);

}  // namespace multisel::bindings
