// Targets of pure noise. What a search explains of them is its degrees of freedom, as a share of the samples (Ye 1998).
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/detail/random.hpp"

namespace multisel::detail {

/// The noise is drawn along an orthonormal basis of the columns, and not row by row. So it depends only on the
/// cross-products: the order of the rows does not matter, and Moments give the same.
struct ChanceTargets {
    Matrix y;             ///< The part of the noise that lies in the span of the columns.
    double leftover = 0;  ///< The expected sum of squares of the rest.

    /// The columns of `x` have unit length, and stand for this many independent `samples`.
    ChanceTargets(const Matrix& x, double samples, Runtime& run) : y(Matrix::Zero(x.rows(), count)) {
        Basis basis(padded(x.rows()));
        Vector column = Vector::Zero(padded(x.rows()));
        Random random(0, {});
        for (Index j = 0; j < x.cols() && as_double(basis.size()) < std::min(samples, as_double(x.rows())); ++j) {
            run.poll();
            column.head(x.rows()) = x.col(j);
            if (!basis.append(column, least_new, run)) continue;
            for (Index t = 0; t < count; ++t)
                add_scaled(y.col(t).data(), random.normal(), basis.direction(basis.size() - 1).data(), x.rows());
        }
        leftover = as_double(count) * std::max(0.0, samples - as_double(basis.size()));
    }

    /// The share of the noise that is left, given the sum of a search's objectives on `y`.
    double unexplained(double objective) const { return (objective + leftover) / (y.squaredNorm() + leftover); }

private:
    /// Each costs one brief search. One already gives nearly the same sizes; three guard against an odd draw.
    static constexpr Index count = 3;
    /// A column adds a direction if this much of its length is new, which cross-products can still resolve.
    static constexpr double least_new = 1e-6;
};

}  // namespace multisel::detail
