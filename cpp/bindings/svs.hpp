// The options and results of SVS, for its own bindings and for those of resampling.
#pragma once

#include "convert.hpp"
#include "multisel/svs/svs_path.hpp"

namespace multisel::bindings {

inline void read_options(const Arguments& given, SvsOptions& options) {
    read_staged(given, options);
    read(given, "tol", options.tol);
    read(given, "target_covariance", options.target_covariance);
}

inline void read_options(const Arguments& given, SvsPathOptions& options) {
    read_options(given, static_cast<SvsOptions&>(options));
    read(given, "max_features", options.max_features);
}

py::dict to_dict(SvsPath& path);

}  // namespace multisel::bindings
