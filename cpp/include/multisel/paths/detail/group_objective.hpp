// The group-lasso objective on a working set, and its duality gap.
#pragma once

#include <algorithm>

#include "multisel/core/detail/linalg/products.hpp"

namespace multisel::detail {

/// ||Y - XW||^2 / 2 + sum over rows j of l1_j ||W_j|| + l2_j ||W_j||^2 / 2, on some columns of X.
struct GroupObjective {
    Columns x;
    const Matrix& y;
    Vector l1;
    Vector l2;

    Matrix residual(const Matrix& w, Runtime& run) const {
        Matrix out = y;
        add_product(x, w, -1, out, run);
        return out;
    }

    double penalty(const Matrix& w) const {
        const Vector squares = row_squares(w);
        return l1.dot(squares.cwiseSqrt()) + 0.5 * l2.dot(squares);
    }

    double value(const Matrix& w, const Matrix& residual) const { return 0.5 * residual.squaredNorm() + penalty(w); }

    /// The gap against the dual point s * residual, given the norms of the rows of C = X'(residual), the
    /// penalty of W and <C, W>. Each row's share is non-negative, so nothing large cancels.
    double gap(const Vector& pull, double penalty_of_w, double alignment, double rss) const {
        const double s = 1 / std::max(1.0, pull.size() > 0 ? pull.cwiseQuotient(l1).maxCoeff() : 0.0);
        double best = 0.5 * square(1 - s) * rss + penalty_of_w - s * alignment;
        // With a ridge term every dual point is feasible, the residual itself included.
        if ((l2.array() > 0).all()) {
            const double excess = ((pull - l1).cwiseMax(0).array().square() / l2.array()).sum();
            best = std::min(best, penalty_of_w - alignment + 0.5 * excess);
        }
        return std::max(best, 0.0);
    }

    double gap(const Matrix& w, const Matrix& residual, Runtime& run) const {
        const Matrix c = cross(x, residual, run);
        return gap(row_squares(c).cwiseSqrt(), penalty(w), inner(c, w), residual.squaredNorm());
    }
};

}  // namespace multisel::detail
