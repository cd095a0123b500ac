// The uncorrelation coefficient of Wang et al.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/detail/prepare/compress.hpp"
#include "multisel/core/detail/prepare/prepare.hpp"

namespace multisel {

namespace detail {

/// `factors` are the 0/1 columns of each factor. The correlations among one's levels do not count.
inline double uncorrelation(const Data& data, bool conditional, const Options& options,
                            const std::vector<Indices>& factors = {}) {
    Runtime run(options);
    Problem problem = prepare(data, Stage(options), run);
    require(!conditional || problem.q() == 1, "y must be a single target; found ", problem.q(), " columns");
    if (!conditional && problem.p() > problem.rank_limit()) return 0;
    compress_by_qr(problem, run);
    // The determinant of the correlations is the product of the squared pivots of a QR factorisation.
    Basis basis(problem.height());
    double volume = 1;
    for (Index j = 0; j < problem.p() && basis.size() < problem.rank_limit(); ++j) {
        run.poll();
        const bool independent = basis.append(problem.x.values.col(j), problem.x.floor[j], run);
        volume *= independent ? basis.triangle()(basis.size() - 1, basis.size() - 1) : 0.0;
    }
    // Each factor's own determinant is divided out, since it depends on which level has no feature.
    for (Index k = 0; k < length(factors) && problem.intercept; ++k) {
        const Vector shares = take(problem.x.mean, factors[k]);
        volume /= std::sqrt((1 - shares.sum()) / mapped(shares, [](double share) { return 1 - share; }).prod());
    }
    if (!conditional) return std::min(volume, 1.0);
    basis.project_out(problem.y.values, run);
    const double left = std::sqrt(problem.rss(problem.y.values)[0]);
    return left > problem.y.floor[0] ? std::min(left, 1.0) : 0.0;
}

}  // namespace detail

/// The square root of the determinant of X's correlation matrix: 1 for orthogonal columns, and 0 for
/// dependent or constant ones.
inline double uncorrelation(const MatrixView& X, const Options& options = {}) {
    const MatrixView unused = X.leftCols(std::min<Index>(1, X.cols()));
    return detail::uncorrelation(detail::Data(X, unused), false, options);
}

/// The conditional uncorrelation of y given X, which is sqrt(1 - R^2).
inline double uncorrelation(const MatrixView& X, const MatrixView& y, const Options& options = {}) {
    return detail::uncorrelation(detail::Data(X, y), true, options);
}

inline double uncorrelation(const Features& X, const MatrixView& y, const Options& options = {}) {
    return detail::uncorrelation(detail::Data(X, y), true, options);
}

/// The conditional uncorrelation of the Moments' one target.
inline double uncorrelation(const Moments& moments, const Options& options = {}) {
    return detail::uncorrelation(detail::Data(moments), true, options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
