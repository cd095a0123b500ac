// A feasible point of SVS, and the proof of how near it is to the optimum.
#pragma once

#include <algorithm>

#include "multisel/svs/detail/loss.hpp"

namespace multisel::detail {

struct SvsPoint {
    Indices rows;  ///< Features, in any order.
    Matrix w;

    /// A bound on the length of the fit, summed over the targets. Rounding errors scale with it.
    double weight(const Vector& x_norm) const { return scale_rows(w, take(x_norm, rows)).lpNorm<1>(); }

    /// The left side of the constraint.
    double radius() const { return w.size() > 0 ? row_maxima(w).sum() : 0.0; }
};

struct Certificate {
    Matrix c;        ///< Minus the gradient, for every feature.
    Vector pull;     ///< The 1-norms of its rows. At the optimum the largest is the budget's multiplier.
    double gap = 0;  ///< As a share of the objective at zero.

    /// Any matrix in the place of the residual gives a valid bound. Where W is large, as on spectra near
    /// least squares, its own rounding disturbs the gradient; a `dual` residual free of that proves more.
    Certificate(const Loss& loss, const SvsPoint& point, double radius, const Matrix* dual = nullptr) {
        const Matrix residual = loss.problem().residual(point.rows, point.w, loss.run());
        c = cross(loss.problem().x.values, loss.weigh(dual != nullptr ? *dual : residual), loss.run());
        pull = row_magnitudes(c);
        if (loss.at_zero() <= 0) return;
        // The loss lies above each of its tangents, and above zero.
        double tangent = radius * pull.maxCoeff() - inner(take_rows(c, point.rows), point.w);
        if (dual != nullptr) tangent += loss.value(residual - *dual);
        gap = std::max(0.0, std::min(loss.value(residual), tangent)) / loss.at_zero();
    }
};

}  // namespace multisel::detail
