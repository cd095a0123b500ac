// Simultaneous variable selection along the radius.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <functional>
#include <optional>
#include <string>
#include <utility>

#include "multisel/core/detail/path_builder.hpp"
#include "multisel/svs/detail/follower.hpp"

namespace multisel {

struct SvsPathOptions : SvsOptions {
    std::optional<Index> max_features;  ///< The path ends before it would select more.
    Indices exclude{};  ///< Hides the one of SvsOptions, so that an initializer list has it here. Both apply.
};

struct SvsPath : Path {
    Vector gaps;  ///< The duality gap at each point, as a share of the objective at zero.
};

namespace detail {

class SvsPathBuilder {
public:
    SvsPathBuilder(SvsSetup& setup, Index max_features)
        : setup_(setup), points_(setup.problem), max_features_(max_features) {}

    /// Returns false, and adds nothing, if the point has too many features.
    bool add(double caller_radius, const SvsPoint& point, double gap) {
        SvsSetup::Fit fit = setup_.fit(point);
        if (length(nonzero_rows(fit.w.bottomRows(length(point.rows)))) > max_features_) return false;
        if (points_.size() == 0) previous_ = fit.residual;
        points_.add({caller_radius, setup_.problem.rss(fit.residual), column_squares(fit.residual - previous_),
                     std::move(fit.rows), std::move(fit.w), std::move(fit.level)});
        previous_ = std::move(fit.residual);
        gaps_.push_back(gap);
        return true;
    }

    Index size() const { return points_.size(); }

    SvsPath finish(std::string status, double tol) const {
        const Vector gaps = Eigen::Map<const Vector>(gaps_.data(), length(gaps_));
        SvsPath out{points_.listed(gaps.maxCoeff() > tol ? "not_converged" : std::move(status), setup_.run), gaps};
        if (out.status == "not_converged") out.notes = {convergence_note(setup_.stage.method, gaps.maxCoeff(), tol)};
        if (out.status == "stalled") {
            out.notes = {note("stalled",
                              "svs_path stopped at a knot that rounding makes degenerate; the path up to it is right",
                              Note::Kind::convergence)};
        }
        return out;
    }

private:
    SvsSetup& setup_;
    PathBuilder points_;
    Index max_features_;
    Matrix previous_;
    std::vector<double> gaps_;
};

/// Records every knot, and returns the status.
inline std::string follow_knots(SvsSetup& setup, PathFollower& follower, SvsPathBuilder& points) {
    points.add(0, follower.point(), 0);
    while (!follower.complete()) {
        setup.run.report(static_cast<double>(points.size()), 0);
        const bool moved = follower.next_knot();
        if (follower.stalled()) return "stalled";
        if (!moved) continue;
        const double gap = follower.certify();
        if (!points.add(follower.radius() / setup.radius_unit(), follower.point(), gap)) return "max_features";
    }
    return "complete";
}

inline std::string follow_radii(SvsSetup& setup, PathFollower& follower, const Vector& radii, SvsPathBuilder& points) {
    for (const double radius : radii) {
        setup.run.report(static_cast<double>(points.size()), static_cast<double>(radii.size()));
        const SvsSolution solution = follower.solve(radius * setup.radius_unit());
        if (points.add(radius, solution.point, solution.gap)) continue;
        require(points.size() > 0, "max_features must allow the model at the smallest of the radii, ", radius,
                "; it has more features");
        return "max_features";
    }
    return "complete";
}

inline Stage svs_path_stage(const SvsPathOptions& options) {
    Stage out = stage_of<supports::svs_path>(options);
    const Indices& more = options.SvsOptions::exclude;
    out.exclude.insert(out.exclude.end(), more.begin(), more.end());
    return out;
}

/// A model in the caller's units as a point of the prepared problem, which does not have the included features.
inline SvsPoint point_for(const CompactModel& model, const Problem& problem) {
    Indices kept = nonzero_rows(take(problem.x.norm, model.rows));
    const Matrix w = take_rows(prepared_coefs(problem, model), kept);
    for (Index& k : kept) k = model.rows[k];
    return {kept, w};
}

/// `start` is the solution at the first of the radii, if that is known.
inline SvsPath svs_path(const Data& data, const Vector* radii, const SvsPathOptions& options,
                        const CompactModel* start = nullptr) {
    if (radii != nullptr) require_grid("radii", *radii, true);
    SvsSetup setup(data, svs_path_stage(options), options, 100);
    const Index limit = room_beside_unpenalised(setup.problem, options.max_features);
    PathFollower follower(setup, options.tol);
    if (const SvsPoint first = start != nullptr ? point_for(*start, setup.problem) : SvsPoint(); !first.rows.empty())
        follower.resume(first);
    SvsPathBuilder points(setup, limit);
    std::string status = radii != nullptr ? follow_radii(setup, follower, sorted_grid(*radii, std::less<>()), points)
                                          : follow_knots(setup, follower, points);
    SvsPath out = points.finish(std::move(status), options.tol);
    if (follower.complete() && out.status != "max_features") out.detail_state.highest = infinity;
    return out;
}

}  // namespace detail

/// The solutions at the given radii, from the smallest to the largest.
inline SvsPath svs_path(const MatrixView& X, const MatrixView& Y, const Vector& radii,
                        const SvsPathOptions& options = {}) {
    return detail::svs_path(detail::Data(X, Y), &radii, options);
}

inline SvsPath svs_path(const Features& X, const MatrixView& Y, const Vector& radii,
                        const SvsPathOptions& options = {}) {
    return detail::svs_path(detail::Data(X, Y), &radii, options);
}

/// Every knot of the piecewise-linear path, from radius zero to least squares.
inline SvsPath svs_path(const MatrixView& X, const MatrixView& Y, const SvsPathOptions& options = {}) {
    return detail::svs_path(detail::Data(X, Y), nullptr, options);
}

inline SvsPath svs_path(const Features& X, const MatrixView& Y, const SvsPathOptions& options = {}) {
    return detail::svs_path(detail::Data(X, Y), nullptr, options);
}

inline SvsPath svs_path(const Moments& moments, const Vector& radii, const SvsPathOptions& options = {}) {
    return detail::svs_path(detail::Data(moments), &radii, options);
}

inline SvsPath svs_path(const Moments& moments, const SvsPathOptions& options = {}) {
    return detail::svs_path(detail::Data(moments), nullptr, options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
