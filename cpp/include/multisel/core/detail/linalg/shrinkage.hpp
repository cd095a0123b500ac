// How far sample correlations should be shrunk towards zero (Schäfer and Strimmer 2005).
#pragma once

#include <algorithm>

#include "multisel/core/types.hpp"

namespace multisel::detail {

/// The correlations' summed sampling variances over their summed squares. The variances are those of normal data, so
/// that the covariance of this many samples is all that is needed.
inline double correlation_shrinkage(const Matrix& covariance, double samples) {
    double variances = 0;
    double squares = 0;
    for (Index j = 0; j < covariance.cols(); ++j) {
        for (Index i = 0; i < j; ++i) {
            const double own = square(covariance(i, j)) / (covariance(i, i) * covariance(j, j));
            variances += square(1 - own) / samples;
            squares += own;
        }
    }
    return variances < squares ? variances / squares : 1.0;
}

}  // namespace multisel::detail
