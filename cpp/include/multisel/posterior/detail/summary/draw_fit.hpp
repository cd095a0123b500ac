// The posterior given one draw's subset and scales.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "multisel/core/detail/linalg/triangle.hpp"
#include "multisel/core/detail/random.hpp"
#include "multisel/posterior/detail/summary/record.hpp"

namespace multisel::detail {

struct DrawFit {
    Indices places;  ///< Its columns among those that are kept.
    /// The coefficients are `w` on average, and vary by `root` times the noise. Where each feature has its own targets,
    /// `w` is one draw of them instead, and `root` has no columns.
    Matrix w;
    Matrix root;
    Vector variance;  ///< The scale of each target's noise: its sum of squares over the degrees of freedom.
    Vector counts;    ///< Of each target's coefficients.

    DrawFit() = default;

    DrawFit(const PosteriorRecord& record, Index draw, Runtime& run) {
        const Index first = record.starts[draw];
        for (Index i = first; i < record.starts[draw + 1]; ++i) places.push_back(record.place(record.members[i]));
        const Index k = length(places);
        const Columns x(record.x, places);
        const Vector scales = record.scales.segment(first, k);
        const Matrix products = cross(x, x, run);
        const Matrix with_targets = cross(x, record.y, run);
        std::vector<Indices> rows_of(with_targets.cols(), record.shared() ? index_range(0, k) : Indices());
        for (Index i = 0; i < k && !record.shared(); ++i)
            record.each_target(first + i, [&](Index t) { rows_of[t].push_back(i); });
        std::map<Indices, Triangle> factors;
        Random random(0, {draw});
        Matrix errors = w = Matrix::Zero(k, with_targets.cols());
        counts.resize(w.cols());
        for (Index t = 0; t < w.cols(); ++t) {
            const Indices& rows = rows_of[t];
            const auto [at, fresh] = factors.try_emplace(rows);
            if (fresh) at->second = ridge_factor(take(products, rows, rows), take(scales, rows));
            Vector own = take(with_targets.col(t), rows);
            at->second.solve_normal(own.data());
            for (Index i = 0; i < own.size(); ++i) w(rows[i], t) = own[i];
            counts[t] = as_double(rows.size());
            if (record.shared()) continue;
            for (double& each : own) each = random.normal();
            at->second.solve(own.data());
            for (Index i = 0; i < own.size(); ++i) errors(rows[i], t) = own[i];
        }
        Matrix residual = record.y;
        add_product(x, w, -1, residual, run);
        variance = record.noise_scales + column_squares(residual);
        variance += column_squares(scale_rows(w, square_roots(scales)));
        variance /= record.noise_strength + record.samples;
        root = record.shared() ? Matrix(factors.begin()->second.inverse(run).topRows(k)) : Matrix(k, 0);
        w += scale_cols(errors, square_roots(variance.cwiseQuotient(record.observed_shares)));
    }

private:
    static Triangle ridge_factor(Matrix products, const Vector& scales) {
        Triangle out;
        for (Index i = 0; i < products.cols(); ++i) {
            out.solve_transposed(&products(0, i));
            const double left = products(i, i) - dot(&products(0, i), &products(0, i), i);
            out.append(&products(0, i), std::sqrt(std::max(left, 0.0) + scales[i]));
        }
        return out;
    }
};

/// Of the `fitted_draws`, or of one in every `step` of them.
inline std::vector<DrawFit> fit_draws(const PosteriorRecord& record, Runtime& run, Index step = 1) {
    const Indices all = record.fitted_draws();
    Indices draws;
    for (Index k = 0; k < length(all); k += step) draws.push_back(all[k]);
    const double size = as_double(record.members.size()) / as_double(record.draws()) + 1;
    require_memory(product(draws.size(), size, size + as_double(record.y.cols())), "the fits of the draws",
                   "use fewer targets");
    std::vector<DrawFit> out(draws.size());
    run.parallel_for(length(draws), product(draws.size(), size, record.y.size()),
                     [&](Index k) { out[k] = DrawFit(record, draws[k], run); });
    return out;
}

}  // namespace multisel::detail
