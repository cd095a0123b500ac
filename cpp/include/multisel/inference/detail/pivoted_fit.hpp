// Least squares by QR with column pivoting.
#pragma once

#include <algorithm>
#include <utility>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/detail/prepare/compress.hpp"

namespace multisel::detail {

/// X[:, columns] = Z R and the coefficients, for a prepared problem.
struct PivotedFit {
    Indices columns;    ///< In the order of the pivots.
    Indices dependent;  ///< Constant columns, and those in the span of the ones before them.
    Matrix inverse;     ///< R^-1
    Matrix w;

    PivotedFit(const Problem& problem, Runtime& run) {
        if (by_cholesky(problem, run)) return;
        // Tall data is first folded into its triangle, on which the pivoting is cheap.
        Vector outside = Vector::Zero(problem.q());
        const bool tall = problem.height() > problem.p();
        const Matrix folded = tall ? stacked_triangle(problem.x.values, problem.y.values, outside, run) : Matrix();
        const Matrix x = tall ? Matrix(folded.leftCols(problem.p())) : problem.x.values;
        const Matrix y = tall ? Matrix(folded.rightCols(problem.q())) : problem.y.values;

        // Pivoting would blame whichever of two twins rounding picks; taken in order, the later one goes.
        Basis in_order(x.rows());
        for (Index j = 0; j < problem.p(); ++j) {
            run.poll();
            const bool independent =
                in_order.size() < problem.rank_limit() && in_order.append(x.col(j), problem.x.floor[j], run);
            (independent ? columns : dependent).push_back(j);
        }
        const Basis basis = pivot(x, run);
        inverse = basis.triangle().inverse(run);
        w = basis.triangle().solved(cross(basis.directions(), y, run), run);
    }

private:
    /// Cross-products are several times faster, but square the condition number. So they serve only where no column is
    /// within 1e-2 of the span of the others, which leaves twelve digits before any refinement.
    bool by_cholesky(const Problem& problem, Runtime& run) {
        constexpr double least_share = 1e-4;
        constexpr Index few_columns = 32;  // On fewer, QR takes no longer.
        Triangle factor;
        if (problem.p() <= few_columns || problem.p() > problem.rank_limit() ||
            !factor.factor(gram(problem.x.values, run), least_share, run))
            return false;
        inverse = factor.inverse(run);
        if (row_squares(inverse).maxCoeff() * std::max(least_share, problem.x.floor.cwiseAbs2().maxCoeff()) >= 1)
            return false;
        columns = index_range(0, problem.p());
        w = cross(problem.x.values, problem.y.values, run);
        run.parallel_for(w.cols(), product(inverse.size(), w.cols()), [&](Index t) { factor.solve_normal(&w(0, t)); });
        return true;
    }

    /// Takes the column that is longest outside the span so far, each time.
    Basis pivot(const Matrix& x, Runtime& run) {
        Basis basis(x.rows());
        Vector left = Vector::Ones(length(columns));
        for (Index k = 0; k < length(columns); ++k) {
            run.poll();
            const Index longest = std::max_element(left.data() + k, left.data() + left.size()) - left.data();
            std::swap(columns[k], columns[longest]);
            std::swap(left[k], left[longest]);
            basis.append(x.col(columns[k]), 0, run);
            left -= cross(Columns(x, columns), basis.directions().slice(k, 1), run).cwiseAbs2();
        }
        return basis;
    }
};

}  // namespace multisel::detail
