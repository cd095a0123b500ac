// Many targets, reduced to their rank.
//
// A sum of squares over the targets does not change when they are rotated. So a method that depends on nothing else can
// select on YV, where V is an orthonormal basis of the rows of Y. That has no more columns than Y has rows.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/detail/prepare/problem.hpp"

namespace multisel::detail {

/// An orthonormal basis of the columns of `a`, by block Gram-Schmidt in two passes (Barlow and Smoktunowicz 2013). It
/// leaves out only rounding. Has no columns if it would need more than `most`.
inline Matrix orthonormal_span(const Matrix& a, Index most, Runtime& run) {
    constexpr Index block = 16;
    Matrix out(a.rows(), std::min(most, a.cols()));
    Index rank = 0;
    for (Index first = 0; first < a.cols(); first += block) {
        run.poll();
        Matrix part = a.middleCols(first, std::min(block, a.cols() - first));
        Vector floor = 64 * epsilon * square_roots(column_squares(part));
        for (int pass = 0; pass < 2 && part.cols() > 0; ++pass) {
            const Columns known = Columns(out).slice(0, rank);
            add_product(known, cross(known, part, run), -1, part, run);
            Basis own(a.rows());
            for (Index j = 0; j < part.cols(); ++j) own.append(part.col(j), floor[j], run);
            part.resize(a.rows(), own.size());
            for (Index j = 0; j < part.cols(); ++j) part.col(j) = own.direction(j);
            // A direction that the second pass cancels was rounding along the known ones.
            floor.setConstant(0.5);
        }
        if (rank + part.cols() > out.cols()) return {};
        out.middleCols(rank, part.cols()) = part;
        rank += part.cols();
    }
    out.conservativeResize(Eigen::NoChange, rank);
    return out;
}

/// Replaces the targets by fewer, if their rank is well under their number. The problem then keeps the caller's in
/// `unreduced`.
inline void reduce_targets(Problem& problem, Runtime& run) {
    constexpr Index fewest_targets = 16;
    const Index q = problem.q();
    // On many rows, which a method did not find worth compressing, to find the rank would cost more than it saves.
    if (q < fewest_targets || problem.has_missing() || problem.height() > 4 * q) return;
    require_memory(3 * as_double(problem.y.values.size()), "a rotation of the targets", "fit fewer targets at a time");
    Matrix turned = Matrix::Zero(padded(q), problem.height());
    turned.topRows(q) = problem.y.values.transpose();
    Matrix rotation = orthonormal_span(turned, 3 * q / 4, run);
    const Index rank = rotation.cols();
    if (rank == 0) return;

    // All that describes the features stays, but their values are not needed twice.
    Matrix x = std::exchange(problem.x.values, Matrix(0, problem.p()));
    problem.unreduced = std::make_shared<const Problem>(problem);
    problem.x.values = std::move(x);
    Side& y = problem.y;
    y.values = cross(turned, rotation, run);
    y.mean = Vector::Zero(rank);
    y.scale = y.spread = Vector::Ones(rank);
    y.norm = column_squares(y.values).cwiseSqrt();
    y.floor = Vector::Constant(rank, y.floor.norm() / std::sqrt(as_double(rank)));
    problem.leftover = Vector::Constant(rank, problem.leftover.sum() / as_double(rank));
    problem.rotation = rotation.topRows(q).transpose();
}

/// Coefficients or residuals of the reduced targets, as those of the caller's.
inline Matrix for_all_targets(const Problem& problem, const Matrix& reduced, Runtime& run) {
    if (!problem.unreduced) return reduced;
    Matrix tall = Matrix::Zero(padded(reduced.rows()), reduced.cols());
    tall.topRows(reduced.rows()) = reduced;
    return combine(tall, problem.rotation, run).topRows(reduced.rows());
}

}  // namespace multisel::detail
