// Least angle regression, the lasso and infinitesimal stagewise (Efron et al. 2004).
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <optional>
#include <string>

#include "multisel/core/detail/prepare/unpenalised.hpp"
#include "multisel/paths/detail/angle_rule.hpp"

namespace multisel {

struct LarsOptions : ScaledOptions {
    std::string method = "lasso";  ///< "lar", "lasso" or "stagewise".
    bool positive = false;         ///< Only features with a positive correlation enter.
    std::optional<Index> max_steps;
    Indices exclude{};
    std::optional<Index> max_features{};  ///< The path ends before it would select more.
    Indices include{};                    ///< Always in the model, and not penalised.
    Matrix covariates{};  ///< n by c: adjusted for, but not part of the model, which predicts at their means.
};

namespace detail {

inline Path lars_path(const Data& data, const LarsOptions& options) {
    Runtime run(options);
    const auto dropping =
        choose<Dropping>("method", options.method,
                         {{"lar", Dropping::never}, {"lasso", Dropping::at_zero}, {"stagewise", Dropping::on_turn}});
    const Stage stage = stage_of<supports::lars_path>(options);
    Problem problem = prepare(data, stage, run);
    require(problem.q() == 1, "y must be a single target; found ", problem.q(), " columns. mrsr_path takes several");
    take_out_unpenalised(problem, stage, run);
    // Real paths take a few steps for each feature; contrived ones take exponentially many.
    const Index limit = checked_limit("max_steps", options.max_steps, 1000 + 200 * problem.rank_limit());
    const Index most = room_beside_unpenalised(problem, options.max_features);
    compress_if_worthwhile(problem, static_cast<double>(options.max_features ? std::min(limit, most) : limit), run);
    return AngleRule(problem, RowNorm(1, 1), dropping, options.positive, limit, "max_steps", most).solve(run);
}

}  // namespace detail

/// Every knot of the path for one target. `params` is alpha in ||y - Xw||^2 / 2n + alpha ||w||_1.
inline Path lars_path(const MatrixView& X, const MatrixView& y, const LarsOptions& options = {}) {
    return detail::lars_path(detail::Data(X, y), options);
}

inline Path lars_path(const Features& X, const MatrixView& y, const LarsOptions& options = {}) {
    return detail::lars_path(detail::Data(X, y), options);
}

inline Path lars_path(const Moments& moments, const LarsOptions& options = {}) {
    return detail::lars_path(detail::Data(moments), options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
