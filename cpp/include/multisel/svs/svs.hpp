// Simultaneous variable selection at one radius (Turlach, Venables and Wright 2005).
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <optional>
#include <string>
#include <utility>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/svs/detail/follower.hpp"

namespace multisel {

struct SvsModel : Model {
    double gap = 0;                    ///< The duality gap over all features, as a share of the objective at zero.
    Index n_iter = 0;                  ///< Interior-point iterations, over all working sets.
    std::string status;                ///< "optimal" or "not_converged".
    detail::Spreads detail_spreads{};  ///< Not part of the interface.
};

namespace detail {

/// Least squares, if it is within the radius. There the budget's multiplier is zero, and a gap that is
/// the radius times a rounding error would prove nothing.
inline std::optional<SvsSolution> slack_solution(SvsSetup& setup, double radius, double tol) {
    const Problem& problem = setup.problem;
    if (setup.loss.has_missing()) {
        PathFollower follower(setup, tol);
        while (!follower.complete() && !follower.stalled() && follower.radius() <= radius) follower.next_knot();
        if (!follower.complete() || follower.radius() > radius) return std::nullopt;
        return SvsSolution{follower.point(), 0, follower.iterations(), {}};
    }
    Basis basis(problem.height());
    SvsSolution out;
    for (const Index j : setup.candidates) {
        setup.run.poll();
        if (basis.size() < problem.rank_limit() &&
            basis.append(problem.x.values.col(j), problem.x.floor[j], setup.run)) {
            out.point.rows.push_back(j);
        }
    }
    out.point.w = basis.triangle().solved(cross(basis.directions(), problem.y.values, setup.run), setup.run);
    return out.point.radius() <= radius ? std::optional(std::move(out)) : std::nullopt;
}

inline SvsModel svs(const Data& data, double caller_radius, const SvsOptions& options) {
    require(caller_radius >= 0, "radius must not be negative or NaN; found ", caller_radius);
    SvsSetup setup(data, stage_of<supports::svs>(options), options, 10);
    const Problem& problem = setup.problem;
    const double radius = caller_radius * setup.radius_unit();
    // Least squares is tried first only where it is likely; elsewhere, once the budget turns out slack.
    const bool likely = radius * problem.x.norm.maxCoeff() > 100 * problem.y.norm.maxCoeff();
    std::optional<SvsSolution> found = likely ? slack_solution(setup, radius, options.tol) : std::nullopt;
    if (!found) {
        found = SvsSolver(setup.loss, setup.candidates, options.tol).solve(std::min(radius, 1e100), {});
        if (!likely && found->point.radius() < radius * (1 - 1e-9)) {
            if (auto slack = slack_solution(setup, radius, options.tol))
                found = {slack->point, 0, found->iterations, {}};
        }
    }
    const SvsSetup::Fit fit = setup.fit(found->point);
    CompactModel model = caller_model(problem, fit.rows, fit.w, problem.rss(fit.residual));
    model.intercept += fit.level.cwiseProduct(problem.y.scale);
    const bool converged = found->gap <= options.tol;
    const Notes notes = converged ? Notes() : Notes{convergence_note(setup.stage.method, found->gap, options.tol)};
    return {noted_model(model, problem.p(), spreads_of(problem), notes), found->gap, found->iterations,
            converged ? "optimal" : "not_converged", spreads_of(problem)};
}

}  // namespace detail

/// Minimises ||Y - XW||^2 / 2 subject to sum_j max_t |W_jt| <= radius, on the scaled problem.
inline SvsModel svs(const MatrixView& X, const MatrixView& Y, double radius, const SvsOptions& options = {}) {
    return detail::svs(detail::Data(X, Y), radius, options);
}

inline SvsModel svs(const Features& X, const MatrixView& Y, double radius, const SvsOptions& options = {}) {
    return detail::svs(detail::Data(X, Y), radius, options);
}

inline SvsModel svs(const Moments& moments, double radius, const SvsOptions& options = {}) {
    return detail::svs(detail::Data(moments), radius, options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
