// Multiresponse sparse regression (Similä and Tikka 2006).
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <optional>

#include "multisel/core/detail/prepare/unpenalised.hpp"
#include "multisel/paths/detail/angle_rule.hpp"

namespace multisel {

struct MrsrOptions : ScaledOptions {
    double norm = 2;                    ///< Any norm >= 1 of a feature's correlations with the targets; `infinity` too.
    std::optional<Index> max_features;  ///< Counts the included features.
    Indices exclude{};
    Indices include{};    ///< Always in the model, and not penalised.
    Matrix covariates{};  ///< n by c: adjusted for, but not part of the model, which predicts at their means.
};

namespace detail {

inline Path mrsr_path(const Data& data, const MrsrOptions& options) {
    Runtime run(options);
    const Stage stage = stage_of<supports::mrsr_path>(options);
    Problem problem = prepare(data, stage, run);
    take_out_unpenalised(problem, stage, run);
    const Index limit = room_beside_unpenalised(problem, options.max_features);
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
