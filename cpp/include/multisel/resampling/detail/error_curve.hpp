// The held-out error of each candidate model, pooled over the folds.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/linalg/dense.hpp"

namespace multisel::detail {

struct CurvePoint {
    double param = 0;
    double size = 0;  ///< Its features, as a mean over the folds.
    double mean = 0;
    double error_of_mean = 0;
    Vector by_target;
    Vector errors_by_target;  ///< The standard errors of those.
};

/// `squares` has a column for each fold, in units of each target's spread, and `cells` has their weights. `scale`
/// weighs the targets. With `repeats`, each row was held out that many times.
inline CurvePoint pooled(const Matrix& squares, const Matrix& cells, const Vector& scale, Index repeats) {
    CurvePoint out;
    const Vector counts = row_sums(cells).cwiseMax(1e-300);
    out.by_target = row_sums(squares).cwiseQuotient(counts);
    const double total = std::max(cells.sum(), 1e-300);
    const Vector errors = times(transposed(squares), scale);
    out.mean = errors.sum() / total;
    double variance = 0;
    Vector variances = Vector::Zero(squares.rows());
    double folds = 0;
    for (Index f = 0; f < errors.size(); ++f) {
        const double weight = cells.col(f).sum();
        if (weight == 0) continue;
        variance += weight / total * square(errors[f] / weight - out.mean);
        for (Index t = 0; t < variances.size(); ++t) {
            if (cells(t, f) > 0) variances[t] += cells(t, f) * square(squares(t, f) / cells(t, f) - out.by_target[t]);
        }
        folds += 1 / static_cast<double>(repeats);
    }
    out.error_of_mean = std::sqrt(variance / std::max(folds - 1, 1.0));
    out.errors_by_target = vector_of(
        counts.size(), [&](Index t) { return std::sqrt(variances[t] / counts[t] / std::max(folds - 1, 1.0)); });
    if (std::isnan(out.mean)) out.mean = infinity;
    return out;
}

/// Candidates in the order of the path.
struct ErrorCurve {
    std::vector<CurvePoint> points;
    bool simplest_first = true;

    Index simplest_under(double level) const {
        const Index count = length(points);
        for (Index k = 0; k < count; ++k) {
            const Index at = simplest_first ? k : count - 1 - k;
            // The slack lets the smallest of several exact fits win.
            if (points[at].mean <= level + 1e-18) return at;
        }
        return 0;
    }

    Index best() const {
        double least = infinity;
        for (const CurvePoint& point : points) least = std::min(least, point.mean);
        return simplest_under(least);
    }

    /// Whether the error has turned for good. On spectra it can stay flat over decades of the penalty while a few
    /// neighbours take turns, and then fall by far. So what counts is that the model has grown, to no gain.
    /// The error of a method that shrinks is `smooth`, and a small rise already tells.
    bool turned(bool smooth) const {
        constexpr double more_features = 8;
        constexpr double growth = 1.5;
        constexpr double clearly = 2;  // Standard errors.
        constexpr double small_rise = 0.02;
        const CurvePoint& least = points[best()];
        const CurvePoint& last = points.back();
        const double rise = std::min(clearly * least.error_of_mean, smooth ? small_rise * least.mean : infinity);
        return least.mean <= 1e-18 ||
               last.size >= (last.mean > least.mean + rise ? 1 : growth) * least.size + more_features;
    }
};

}  // namespace multisel::detail
