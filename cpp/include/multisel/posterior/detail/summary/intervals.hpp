// Prediction intervals that allow for the noise, the coefficients and the selection.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/inference/detail/student.hpp"
#include "multisel/posterior/detail/summary/draw_fit.hpp"

namespace multisel::detail {

/// Half the width of each target's interval at each row. `x` has the record's `fitted_columns`, in the caller's units.
///
/// Given a draw, a new value has Student's distribution. Their mixture is taken for one of the same kind, whose squared
/// scale is the mean of theirs plus the variance of their centres.
inline Matrix half_widths(const PosteriorRecord& record, const MatrixView& x, double level, Runtime& run) {
    Vector factors = record.observed_shares;
    const double complete = interval_t(level, record.noise_strength + record.samples);
    for (double& each : factors)
        each = each == 1 ? complete : interval_t(level, record.noise_strength + each * record.samples);
    const std::vector<DrawFit> fits = fit_draws(record, run);
    Indices places = record.fitted_columns();
    for (Index& j : places) j = record.place(j);
    const Index q = record.y.cols();
    Matrix out(x.rows(), q);
    constexpr Index band = 128;
    run.parallel_for(ceil_div(x.rows(), band), product(x.rows(), record.members.size()), [&](Index piece) {
        const Index rows = std::min(band, x.rows() - piece * band);
        Matrix prepared = Matrix::Zero(padded(rows), length(record.columns));
        for (Index k = 0; k < length(places); ++k) {
            for (Index i = 0; i < rows; ++i)
                prepared(i, places[k]) =
                    (x(piece * band + i, k) - record.x_mean[places[k]]) / record.x_scale[places[k]];
        }
        // Welford's running mean and sum of squares of the centres.
        Matrix mean = Matrix::Zero(prepared.rows(), q);
        Matrix sum = mean;
        for (Index d = 0; d < length(fits); ++d) {
            run.poll();
            const Columns own(prepared, fits[d].places);
            const Vector leverage = row_squares(combine(own, fits[d].root, run));
            const Matrix step = combine(own, fits[d].w, run) - mean;
            mean += step / as_double(d + 1);
            // A prepared row is a sample over the root of n.
            const double of_mean = record.intercept ? record.level : 0;
            for (Index t = 0; t < q; ++t) {
                for (Index i = 0; i < rows; ++i)
                    sum(i, t) += square(step(i, t)) * as_double(d) / as_double(d + 1) +
                                 fits[d].variance[t] * (record.n * record.noise_shares[t] +
                                                        (of_mean + leverage[i]) / record.observed_shares[t]);
            }
        }
        for (Index t = 0; t < q; ++t) {
            for (Index i = 0; i < rows; ++i)
                out(piece * band + i, t) =
                    factors[t] * record.y_scale[t] * std::sqrt(sum(i, t) / as_double(fits.size()));
        }
    });
    return out;
}

}  // namespace multisel::detail
