// Collects the points of a path from a kernel, and turns them into a Path in the caller's units.
#pragma once

#include <algorithm>
#include <string>
#include <utility>

#include "multisel/core/path.hpp"

namespace multisel::detail {

/// One point, in the units of the prepared problem (but `param`, which is the caller's).
struct PathPoint {
    double param = 0;
    Vector rss;
    Vector bend;   ///< ||X (W - the previous point's W)||^2 by target.
    Indices rows;  ///< For a listed path: the rows of W, and their values.
    Matrix w;
    Vector level{};  ///< What missing values add to the intercepts, if there are any.
};

class PathBuilder {
public:
    explicit PathBuilder(const Problem& problem) : problem_(&problem) {}

    Index size() const { return length(points_); }
    const PathPoint& operator[](Index k) const { return points_[k]; }
    void truncate(Index size) { points_.resize(size); }

    void add(PathPoint point) {
        unchecked_ += static_cast<double>(point.w.size() + length(point.rows) + 2 * point.rss.size() + 32);
        if (unchecked_ > checked_) {
            // Room to double once more, and then for the copy in the caller's units.
            checked_ += std::exchange(unchecked_, 0.0);
            require_memory(3 * checked_, "the points of the path", "stop it earlier, or ask for fewer points");
        }
        points_.push_back(std::move(point));
    }

    /// The path whose points list their own coefficients.
    Path listed(std::string status, Runtime& run) const {
        Path out = frame(std::move(status));
        PathState& state = out.detail_state;
        std::vector<int> seen(problem_->p());
        state.starts.push_back(0);
        Index cells = 0;
        for (const PathPoint& point : points_) cells += point.w.size() + problem_->unpenalised.y_slopes.size();
        state.values.reserve(cells);
        state.rows.reserve(cells / problem_->q());
        std::vector<std::pair<float, Index>> entering;
        PathPoint scratch;
        for (Index k = 0; k < size(); ++k) {
            if (k % 64 == 63) run.poll();
            const PathPoint& point = completed(k, scratch);
            out.intercepts.row(k) = problem_->y.mean;
            if (point.level.size() > 0) out.intercepts.row(k) += point.level.cwiseProduct(problem_->y.scale);
            Index coefs = 0;
            for (Index i = 0; i < point.w.rows(); ++i) {
                const Index j = point.rows[i];
                const Index before = coefs;
                for (Index t = 0; t < point.w.cols(); ++t) coefs += point.w(i, t) != 0 ? 1 : 0;
                if (coefs == before) continue;
                state.rows.push_back(j);
                for (Index t = 0; t < point.w.cols(); ++t) {
                    state.values.push_back(caller_coef(*problem_, j, t, point.w(i, t)));
                    out.intercepts(k, t) -= problem_->x.mean[j] * state.values.back();
                }
                // Of features that enter between two points, the larger has most likely entered first.
                if (std::exchange(seen[j], 1) != 0) continue;
                const bool included = j < length(problem_->roles) && problem_->roles[j] == Role::included;
                entering.emplace_back(-static_cast<float>(included ? infinity : point.w.row(i).norm()), j);
            }
            sort(entering);
            for (const auto& entry : entering) out.order.push_back(entry.second);
            entering.clear();
            state.starts.push_back(length(state.rows));
            state.coefs[k] = static_cast<double>(coefs);
        }
        estimate_noise(state);
        return out;
    }

    /// The path whose point k is basis * diag(weights.col(k)) * loadings on `rows`, and has `features[k]`
    /// degrees of freedom for each target.
    Path factored(std::string status, Indices rows, Matrix basis, Matrix weights, Matrix loadings, Vector features,
                  Runtime& run) const {
        if (const Unpenalised& included = problem_->unpenalised; included.projected()) {
            // Each is one more direction, which has its whole weight at every point.
            const Index k = included.size();
            Matrix wider = Matrix::Zero(k + length(rows), k + basis.cols());
            wider.topLeftCorner(k, k).setIdentity();
            wider.bottomRightCorner(length(rows), basis.cols()) = basis.topRows(length(rows));
            wider.topRightCorner(k, basis.cols()) =
                -times(take_cols(included.x_slopes, rows), basis.topRows(length(rows)));
            basis = std::move(wider);
            rows.insert(rows.begin(), included.columns.begin(), included.columns.end());
            weights = stacked(Matrix::Ones(k, weights.cols()), weights);
            loadings = stacked(included.y_slopes, loadings);
            features.array() += as_double(k);
        }
        Path out = frame(std::move(status));
        PathState& state = out.detail_state;
        out.order = state.rows = rows;
        state.basis = scale_rows(basis.topRows(length(rows)), take(problem_->x.scale, rows).cwiseInverse());
        state.loadings = scale_cols(loadings, problem_->y.scale);
        state.weights = std::move(weights);
        state.coefs = features * state.fit.targets;
        require(std::isfinite(state.basis.lpNorm<Eigen::Infinity>() * state.loadings.lpNorm<Eigen::Infinity>()),
                "the coefficients overflow: X and Y differ in scale by more than 1e300; rescale one of them");
        const Vector offsets = times(take(problem_->x.mean, rows).transpose(), state.basis).transpose();
        run.parallel_for(size(), product(size(), loadings.size()), [&](Index k) {
            const Vector weighted = entry_products(state.weights.col(k), offsets);
            for (Index t = 0; t < problem_->q(); ++t) {
                out.intercepts(k, t) =
                    problem_->y.mean[t] - dot(weighted.data(), state.loadings.col(t).data(), weighted.size());
            }
        });
        estimate_noise(state);
        return out;
    }

    /// Cp's noise comes from the closest fit on the path, which is least squares on a complete one.
    static void estimate_noise(PathState& state) {
        Index closest = 0;
        state.scaled_rss.minCoeff(&closest);
        state.fit.estimate_noise(state.scaled_rss[closest], state.coefs[closest]);
    }

private:
    /// Point k with the unpenalised features, for which `scratch` is used if there are any.
    const PathPoint& completed(Index k, PathPoint& scratch) const {
        const PathPoint& point = points_[k];
        if (!problem_->unpenalised.projected()) return point;
        scratch = point;
        problem_->unpenalised.put_back(scratch.rows, scratch.w);
        return scratch;
    }

    Path frame(std::string status) const {
        const Index q = problem_->q();
        Path out{Vector(size()), {}, Matrix(size(), q), Matrix(size(), q), std::move(status), {}};
        PathState& state = out.detail_state;
        state.features = problem_->p();
        state.x_spread = problem_->x.spread;
        state.y_spread = problem_->y.spread;
        state.x_mean = problem_->x.mean;
        state.y_mean = problem_->y.mean;
        state.fit = FitSummary(*problem_);
        state.bend.resize(size() - 1, q);
        state.scaled_rss.resize(size());
        state.coefs.resize(size());
        for (Index k = 0; k < size(); ++k) {
            out.params[k] = points_[k].param;
            out.rss.row(k) = caller_rss(*problem_, points_[k].rss);
            state.scaled_rss[k] = points_[k].rss.sum();
            if (k > 0) state.bend.row(k - 1) = caller_rss(*problem_, points_[k].bend);
        }
        state.lowest = out.params.minCoeff();
        state.highest = out.params.maxCoeff();
        return out;
    }

    const Problem* problem_;
    std::vector<PathPoint> points_;
    double checked_ = 0;
    double unchecked_ = 0;
};

/// Checks a grid of penalties or radii.
inline void require_grid(const char* option, const Vector& grid, bool allow_zero) {
    require(grid.size() > 0, option, " must not be empty");
    for (const double value : grid) {
        require((value > 0 || (allow_zero && value == 0)) && value < infinity, option, " must be finite and ",
                allow_zero ? "not negative" : "positive", "; found ", value);
    }
}

/// A path runs from the simplest model to the closest fit, whatever the order of the caller's grid.
template <class Before>
Vector sorted_grid(Vector grid, Before before) {
    std::sort(grid.begin(), grid.end(), before);
    return grid;
}

/// `count` values from `first` to `last`, evenly spaced in the logarithm.
inline Vector log_grid(double first, double last, Index count) {
    const double step = std::log(last / first) / as_double(std::max<Index>(count - 1, 1));
    return vector_of(count, [&](Index k) { return first * std::exp(as_double(count == 1 ? 1 : k) * step); });
}

}  // namespace multisel::detail
