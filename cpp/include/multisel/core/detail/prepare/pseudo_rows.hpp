// A few rows with the cross-products of a Moments, so that every kernel can work on rows alone.
#pragma once

#include "multisel/core/moments.hpp"

namespace multisel::detail {

/// The standardized columns of [X Y], on pseudo-rows.
inline Standardized pseudo_rows(const MomentsState& moments, bool centre, Runtime& run) {
    const Index m = moments.mean.size();
    require_memory(2 * product(m, m), "a factor of the Moments", "use fewer features");
    Standardized out{correlation_root(moments.correlation, 1, run), std::vector<ColumnStats>(m)};
    for (Index j = 0; j < m; ++j) {
        const double mean = moments.mean[j];
        const double spread = is_constant(mean, moments.rms[j]) ? 0.0 : moments.rms[j];
        // Without an intercept the means are part of the signal, and take the spare last row.
        const double rms = centre ? spread : std::hypot(spread, mean);
        out.stats[j] = {centre ? mean : 0.0, 0, rms};
        out.values.col(j) *= rms > 0 ? spread / rms : 0.0;
        if (!centre && rms > 0) out.values(out.values.rows() - 1, j) = mean / rms;
    }
    return out;
}

}  // namespace multisel::detail
