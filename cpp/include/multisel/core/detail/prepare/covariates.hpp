// Adjusts for covariates, by projecting them out of X and of Y (Frisch and Waugh 1933). A model of what is left has the
// coefficients of one that also fits the covariates, and predicts at their means.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/prepare/spans.hpp"

namespace multisel::detail {

/// What a projection took from some columns, and what it left.
struct Projected {
    Matrix along;   ///< A column of coordinates for each.
    Vector shares;  ///< Of their lengths.
};

/// Takes orthonormal directions out of dense columns, a few columns at a time so that they stay in the cache.
inline Projected project_out(Matrix& columns, const Columns& directions, Runtime& run) {
    const Index width = columns_at_once(columns.rows());
    Projected out{Matrix::Zero(directions.count, columns.cols()), Vector::Ones(columns.cols())};
    run.parallel_for(ceil_div(columns.cols(), width), 2 * product(columns.size(), directions.count), [&](Index piece) {
        const Index first = piece * width;
        const Columns block = Columns(columns).slice(first, width);
        const auto squares = [&](Index j) { return dot(block[j], block[j], block.rows); };
        Vector before(block.count);
        for (Index j = 0; j < block.count; ++j) before[j] = squares(j);
        // A second pass mends what the first has lost to cancelling.
        for (int pass = 0; pass == 0 || (pass == 1 && out.shares.segment(first, block.count).minCoeff() < 0.7);
             ++pass) {
            const Matrix along = cross(directions, block, run);
            add_product(directions, along, -1, columns.middleCols(first, block.count), run);
            out.along.middleCols(first, block.count) += along;
            for (Index j = 0; j < block.count; ++j)
                out.shares[first + j] = before[j] > 0 ? std::sqrt(squares(j) / before[j]) : 1.0;
        }
    });
    return out;
}

/// A sparse or a narrow column stays as it is, with more to subtract. That would cancel if little is left, and so such
/// a column is filled in.
template <class Stored>
Projected project_out_of_stored(Side& side, Stored& stored, const Matrix& directions, Runtime& run) {
    constexpr double least_square_share = 0.01;
    Projected out{side.cross(directions, run).transpose(), Vector::Ones(side.count())};
    for (const Index j : nonzero_rows(side.norm)) {
        const double left = 1 - out.along.col(j).squaredNorm() / square(side.norm[j]);
        out.shares[j] = std::sqrt(std::max(left, 0.0));
    }
    stored.subtract_too(directions, out.along);
    for (Index j = 0; j < side.count(); ++j) {
        if (square(out.shares[j]) >= least_square_share) continue;
        run.poll();
        Matrix full = side.columns({j});
        project_out(full, stored.common, run);
        out.shares[j] = full.norm() / side.norm[j];
        full.norm() > side.floor[j] ? stored.fill_in(j, full) : stored.clear(j);
    }
    return out;
}

/// For any kind of columns. The directions must be orthogonal to all that was taken out before.
inline Projected project_out(Side& side, const Matrix& directions, Runtime& run) {
    if (side.is_dense()) return project_out(side.values, directions, run);
    return side.sparse ? project_out_of_stored(side, *side.sparse, directions, run)
                       : project_out_of_stored(side, *side.narrow, directions, run);
}

/// Appends a basis's directions to the columns of `to`.
inline void append_directions(Matrix& to, const Basis& basis, Index height) {
    const Index first = to.cols();
    to.conservativeResize(height, first + basis.size());
    for (Index k = 0; k < basis.size(); ++k) to.col(first + k) = basis.direction(k);
}

/// Each target with missing values is adjusted on its own rows, where the covariates have other means.
inline void adjust_incomplete_targets(Problem& problem, bool rescale, Runtime& run) {
    problem.evidence.resize(problem.q());
    for (const Span& span : form_spans(problem, run)) {
        for (const Index t : span.targets) problem.evidence[t] = span.evidence();
        if (problem.covariates == 0) continue;
        const Matrix before = take_cols(problem.y.values, span.targets);
        const Matrix rest = span.outside(before);
        Vector level;
        span.coefficients(before, level);
        for (Index k = 0; k < rest.cols(); ++k) {
            const Index t = span.targets[k];
            if (problem.y.norm[t] == 0) continue;
            problem.y.mean[t] += level[k] * problem.y.scale[t];
            problem.y.values.col(t) = rest.col(k);
            problem.y.shorten(t, rest.col(k).norm() / before.col(k).norm(), rescale);
        }
    }
}

/// A covariate that is constant, or depends on those before it, is passed over. Returns the features that the
/// covariates determine, which become constants.
inline Indices take_out_covariates(Problem& problem, const Side& covariates, bool rescale, Runtime& run) {
    Basis basis(problem.height());
    for (Index k = 0; k < covariates.count() && basis.size() < problem.rows.count - (problem.intercept ? 1 : 0); ++k) {
        run.poll();
        if (!basis.append(covariates.values.col(k), covariates.floor[k], run)) continue;
        const double pivot = basis.triangle()(basis.size() - 1, basis.size() - 1);
        problem.taken_out_floor = std::max(problem.taken_out_floor, std::min(covariates.floor[k] / pivot, 1e-4));
    }
    problem.covariates = basis.size();
    append_directions(problem.taken_out, basis, problem.height());
    if (problem.has_missing()) adjust_incomplete_targets(problem, rescale, run);
    Indices determined;
    for (Side* side : {&problem.x, &problem.y}) {
        if (basis.size() == 0 || (side == &problem.y && problem.has_missing())) break;
        const Vector shares = project_out(*side, problem.taken_out, run).shares;
        for (const Index j : nonzero_rows(side->norm)) {
            if (!side->shorten(j, shares[j], rescale) && side == &problem.x) determined.push_back(j);
        }
    }
    return determined;
}

}  // namespace multisel::detail
