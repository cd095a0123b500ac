// The grids that cross-validation climbs by itself, a stretch at a time, from the simplest model on.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/resampling/detail/error_curve.hpp"
#include "multisel/resampling/detail/method.hpp"

namespace multisel::detail {

class Ladder {
public:
    /// `y_spread` is that of the targets. With `whole_grid` the first stretch is the method's default grid.
    Ladder(const Method& method, const Data& data, const Request& request, bool whole_grid, double y_spread,
           Runtime& run)
        : kind_(method.kind),
          n_(RowWeights(method.stage.sample_weight, data.x.rows()).total),
          p_(as_double(data.features())) {
        if (kind_ == Method::Kind::sizes) {
            const Index units = method.terms(index_range(0, data.features()));
            const Index forced = method.terms(checked_columns("include", method.stage.include, data.features()));
            const Index most = std::max(forced, std::min({units, data.x.rows(), method.cap.value_or(units)}));
            for (Index size = forced; size <= most; ++size) rungs_.push_back(static_cast<double>(size));
            first_ = first_sizes;
        } else if (kind_ == Method::Kind::penalties) {
            const Vector grid = method.default_grid(data, request);
            rungs_.assign(grid.begin(), grid.begin() + (whole_grid ? grid.size() : 1));
            first_ = whole_grid ? grid.size() : alphas_per_decade + 1;
            while (grid.size() > 1 && rungs_.back() > least_alpha * grid[grid.size() - 1])
                rungs_.push_back(rungs_.back() * std::pow(0.1, 1.0 / alphas_per_decade));
        } else {
            least_radius_ = least_radius * (method.stage.scale_y ? 1 : y_spread) /
                            (method.stage.scale_x ? 1 : largest_spread(method, data, run));
        }
    }

    /// The next stretch. It is empty at the end, or once the curve has come to rest.
    Vector next(const ErrorCurve& curve) const {
        const Index done = length(curve.points);
        if (kind_ != Method::Kind::sizes && at_rest(curve)) return {};
        if (kind_ == Method::Kind::radii) return next_radii(curve);
        const Index step = kind_ == Method::Kind::sizes ? std::max(later_sizes, done / 2) : alphas_per_decade / 4;
        const Index end = std::min(length(rungs_), done == 0 ? first_ : done + step);
        return Eigen::Map<const Vector>(rungs_.data() + done, end - done);
    }

private:
    // A finer grid costs time in proportion. A shorter stretch overshoots less, and prepares the data more often.
    static constexpr Index alphas_per_decade = 16;
    static constexpr Index first_sizes = 13;
    static constexpr Index later_sizes = 8;
    static constexpr double widest_step = 1.3;
    static constexpr double finest_step = 1.01;
    /// The ends: spectra need alphas of 1e-5 of the largest, and radii of some thousands. Beyond, rounding decides.
    static constexpr double least_alpha = 1e-5;  ///< Of the default grid's smallest.
    static constexpr double least_radius = 0.01;
    static constexpr double radius_span = 1e8;

    /// Whether the last doubling of the radius, or halving of alpha, has changed nothing that matters. That takes a
    /// model with nearly all the features; or one with more than there are samples, which is no longer a selection.
    bool at_rest(const ErrorCurve& curve) const {
        constexpr double full = 0.9;
        constexpr double flat = 1e-3;
        constexpr double flat_in_errors = 0.5;
        if (curve.points.empty()) return false;
        const CurvePoint& last = curve.points.back();
        // Nearer to an exact fit than this, the solvers' tolerance would choose the features.
        constexpr double exact = 1e-8;
        if (last.mean <= exact * curve.points[0].mean) return true;
        const auto before = std::find_if(curve.points.rbegin(), curve.points.rend(), [&](const CurvePoint& point) {
            return point.param > 0 && std::max(point.param / last.param, last.param / point.param) >= 2;
        });
        if (before == curve.points.rend()) return false;
        const double gain = std::abs(before->mean - last.mean);
        if (last.size >= n_ && gain <= flat_in_errors * last.error_of_mean) return true;
        return gain <= (last.size >= full * p_ ? flat : 1e-12) * last.mean;
    }

    /// What is left of the error shrinks with the square of the radius that is still missing. So where little is left,
    /// the steps must be short not to pass the turn.
    Vector next_radii(const ErrorCurve& curve) const {
        if (curve.points.empty()) {
            Vector first = Vector::Zero(12);
            first.tail(11) = log_grid(least_radius_, least_radius_ * std::pow(widest_step, 10), 11);
            return first;
        }
        const CurvePoint& last = curve.points.back();
        if (last.param > radius_span * least_radius_) return {};
        const bool falling = curve.best() + 1 == length(curve.points);
        const double left = falling ? std::sqrt(last.mean / curve.points[0].mean) : 0.5;
        const double step = std::clamp(1 + 0.2 * left, finest_step, widest_step);
        const Index count = step < 1.08 ? 6 : last.size >= n_ ? 2 : 4;
        return log_grid(last.param, last.param * std::pow(step, count), count + 1).tail(count);
    }

    static double largest_spread(const Method& method, const Data& data, Runtime& run) {
        const double largest = feature_spreads(method, data, run).maxCoeff();
        return largest > 0 ? largest : 1;
    }

    Method::Kind kind_;
    double n_;
    double p_;
    double least_radius_ = 0;
    std::vector<double> rungs_;
    Index first_ = 0;
};

}  // namespace multisel::detail
