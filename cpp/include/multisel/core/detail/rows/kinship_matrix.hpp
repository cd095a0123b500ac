// Forms, checks and decomposes a kinship matrix.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "multisel/core/detail/linalg/eigensystem.hpp"
#include "multisel/core/detail/prepare/standardize.hpp"
#include "multisel/core/notes.hpp"

namespace multisel::detail {

inline void require_room_for_kinship(Index n) {
    require_memory(5 * product(n, n), "a kinship of so many rows",
                   "use fewer rows, or row_groups, which needs no matrix");
}

/// XX' for the standardized features on the prepared rows, with a mean diagonal of 1 for each sample. `scale` gets its
/// ratio to that of columns of unit length.
inline Matrix kinship_of_features(const Features& x, const RowWeights& rows, bool centre, Runtime& run, double& scale) {
    constexpr Index block = 2048;
    require_room_for_kinship(rows.count);
    Matrix out = Matrix::Zero(padded(rows.count), rows.count);
    for (Index first = 0; first < x.cols(); first += block) {
        const Index count = std::min(block, x.cols() - first);
        Matrix turned = Matrix::Zero(padded(count), rows.count);
        turned.topRows(count) =
            standardize(x, "X", first, count, rows, centre, run).values.topRows(rows.count).transpose();
        out += gram(turned, run);
    }
    const double trace = sum_over(rows.count, [&](Index i) { return out(i, i); });
    require(trace > 0, "a kinship needs a feature that varies; all the columns of X are constant");
    scale = rows.total / trace;
    out *= scale;
    return out;
}

/// How far an entry may be from its true value: a unit in its last decimal, if it was written with few.
inline double rounding_of(const MatrixView& matrix) {
    const double least =
        1e-4 * sum_over(matrix.cols(), [&](Index i) { return std::abs(matrix(i, i)); }) / as_double(matrix.cols());
    for (const double unit : {1e-2, 1e-3, 1e-4}) {
        const auto is_multiple = [&](double entry) { return std::abs(std::remainder(entry, unit)) < 1e-3 * unit; };
        const auto first_column = matrix.col(0);
        if (all_of(first_column, is_multiple) && unit < 1000 * least) return std::max(unit, least);
    }
    return least;
}

/// Scales it to a mean diagonal of 1.
inline std::shared_ptr<const Eigensystem> checked_kinship(const MatrixView& matrix, const Decomposer& decomposer,
                                                          Runtime& run) {
    const Index n = matrix.rows();
    require(n > 0 && matrix.cols() == n, "kinship must be a square matrix; found ", n, " by ", matrix.cols());
    require_room_for_kinship(n);
    require_finite(Features(matrix), "kinship", 0, n);
    const double diagonal = sum_over(matrix.cols(), [&](Index i) { return matrix(i, i); }) / as_double(matrix.cols());
    require(diagonal > 0,
            "kinship must have a positive diagonal, as a covariance has and a distance has not; its mean is ",
            diagonal);
    const double rounding = rounding_of(matrix);
    Matrix own = Matrix::Zero(padded(n), n);
    for (Index j = 0; j < n; ++j) {
        for (Index i = 0; i <= j; ++i) {
            require(std::abs(matrix(i, j) - matrix(j, i)) <= 1.001 * rounding, "kinship must be symmetric; found ",
                    matrix(i, j), " at row ", i, ", column ", j, ", and ", matrix(j, i), " opposite");
            own(i, j) = own(j, i) = (matrix(i, j) + matrix(j, i)) / 2 / diagonal;
        }
    }
    double least = 0;
    auto out = decomposed(std::move(own), decomposer, run, &least);
    // Independent errors in the entries move an eigenvalue by up to about the root of n times their size.
    require(least * diagonal >= -std::sqrt(as_double(n)) * rounding,
            "kinship must be positive semidefinite, up to its rounding; it has an eigenvalue of ",
            rounded(least * diagonal), ". Form it from markers whose missing calls are imputed");
    return out;
}

}  // namespace multisel::detail
