// The options and results of the subset searches, for their own bindings and for those of resampling.
#pragma once

#include "convert.hpp"
#include "multisel/subset/subset_options.hpp"
#include "multisel/subset/subsets.hpp"

namespace multisel::bindings {

inline void read_options(const Arguments& given, SubsetOptions& options) {
    read_staged(given, options);
    read(given, "scale_y", options.scale_y);
    read(given, "shared", options.shared);
    read(given, "top", options.top);
    read(given, "method", options.method);
    read(given, "time_limit", options.time_limit);
    read(given, "effort", options.effort);
    read(given, "ridge", options.ridge);
    read(given, "random_state", options.random_state);
    read(given, "min_distance", options.min_distance);
    read(given, "coordinates", options.coordinates);
    read(given, "noise", options.noise);
    read(given, "costs", options.costs);
    read(given, "budget", options.budget);
    options.warn = [warn = given["warn"]](const std::string& message) {
        Released::hold([&] { call_python(warn, message); });
    };
}

py::dict to_dict(Subsets& subsets);
py::dict to_dict(BestModel& best);

}  // namespace multisel::bindings
