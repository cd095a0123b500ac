// Multiresponse sparse regression (Similä and Tikka 2006).
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <optional>

#include "multisel/paths/detail/angle_rule.hpp"

namespace multisel {

struct MrsrOptions : ScaledOptions {
    double norm = 2;  ///< Any norm >= 1 of a feature's correlations with the targets; `infinity` too.
    std::optional<Index> max_features;
    Indices exclude{};
};

namespace detail {

inline Path mrsr_path(const Data& data, const MrsrOptions& options) {
    Runtime run(options);
    const Index limit = checked_limit("max_features", options.max_features, data.features());
    Problem problem = prepare_as_stored(data, options, options.scale_x, options.scale_y, run, nullptr, true);
    rule_out(problem, options.exclude);
    const RowNorm norm(options.norm, problem.q());
    compress_if_worthwhile(problem, static_cast<double>(limit), run);
    if (options.norm == 2) reduce_targets(problem, run);
    return AngleRule(problem, norm, Dropping::never, false, limit, "max_features").solve(run);
}

}  // namespace detail

/// The MRSR path: one feature enters at each point, and `params` is the common correlation over n.
inline Path mrsr_path(const MatrixView& X, const MatrixView& Y, const MrsrOptions& options = {}) {
    return detail::mrsr_path(detail::Data(X, Y), options);
}

inline Path mrsr_path(const Features& X, const MatrixView& Y, const MrsrOptions& options = {}) {
    return detail::mrsr_path(detail::Data(X, Y), options);
}

inline Path mrsr_path(const Moments& moments, const MrsrOptions& options = {}) {
    return detail::mrsr_path(detail::Data(moments), options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
