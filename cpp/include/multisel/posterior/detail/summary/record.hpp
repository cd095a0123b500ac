// What a Posterior keeps of the draws and the data, and the fit of one draw.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/linalg/triangle.hpp"
#include "multisel/core/errors.hpp"

namespace multisel::detail {

struct PosteriorRecord {
    // The draws, evenly thinned, one chain after another.
    Index chains = 0;
    Indices starts;   ///< Draw d has the entries of `members` from starts[d] to starts[d + 1].
    Indices members;  ///< Columns of X, the forced ones included.
    Vector scales;    ///< One for each of those.

    // The features that have copies. Only the originals are in the draws, each with the inclusion of all its copies.
    Indices copies;     ///< Sorted columns of X, the originals included.
    Indices originals;  ///< One for each.
    Vector copy_shares;

    // The features whose data are kept: all that can be selected or, of a large X, the probable ones.
    Index features = 0;
    Indices columns;  ///< Sorted.
    Indices labels;   ///< Equal for the columns of one term.
    Indices forced;   ///< Columns of X.
    Vector inclusion;
    Vector x_mean;
    Vector x_scale;

    // In the units of the prepared problem, on its rows or on fewer with the same cross-products.
    Matrix x;
    Matrix y;
    Matrix fitted;  ///< By the model average.
    Vector y_mean;
    Vector y_scale;
    double n = 0;
    double samples = 0;  ///< Less the intercept and the covariates.
    bool intercept = true;
    double noise_strength = 1;
    Vector noise_scales;     ///< With the noise that missing values or normal scores have lost.
    double level = 1;        ///< The variance of the intercept, over that for independent rows.
    Vector observed_shares;  ///< Of each target's samples.
    Vector noise_shares;     ///< Of each target's noise: what a background of small effects leaves unpredicted.
    Indices scored;          ///< The targets whose residuals were replaced by their normal scores.

    Index draws() const { return length(starts) - 1; }

    /// The feature that stands for a column in the draws, and the column's share of its probability.
    std::pair<Index, double> original(Index column) const {
        const Index at = std::lower_bound(copies.begin(), copies.end(), column) - copies.begin();
        if (at == length(copies) || copies[at] != column) return {column, 1};
        return {originals[at], copy_shares[at]};
    }

    /// A column's position among those that are kept, or -1.
    Index place(Index column) const {
        const auto at = std::lower_bound(columns.begin(), columns.end(), column);
        return at != columns.end() && *at == column ? at - columns.begin() : -1;
    }

    /// The draws that are fitted again for an interval. This many give its width to about 2%.
    Indices fitted_draws() const {
        constexpr Index most = 256;
        Indices out = index_range(0, std::min(most, draws()));
        for (Index& d : out) d = d * draws() / length(out);
        return out;
    }

    /// The sorted columns of X that those draws have.
    Indices fitted_columns() const {
        Indices out;
        for (const Index d : fitted_draws())
            out.insert(out.end(), members.begin() + starts[d], members.begin() + starts[d + 1]);
        return checked_columns("columns", std::move(out), features);
    }
};

/// The posterior given one draw's subset and scales.
struct DrawFit {
    Indices places;   ///< Its columns among those that are kept.
    Matrix root;      ///< A, with A A' the inverse of G plus the scales.
    Matrix w;         ///< The mean of the coefficients.
    Vector variance;  ///< The scale of each target's noise: its sum of squares over the degrees of freedom.

    DrawFit() = default;

    DrawFit(const PosteriorRecord& record, Index draw, Runtime& run) {
        for (Index i = record.starts[draw]; i < record.starts[draw + 1]; ++i)
            places.push_back(record.place(record.members[i]));
        const Columns x(record.x, places);
        const Vector scales = record.scales.segment(record.starts[draw], length(places));
        Matrix products = cross(x, x, run);
        Triangle factor;
        for (Index i = 0; i < products.cols(); ++i) {
            factor.solve_transposed(&products(0, i));
            const double left = products(i, i) - dot(&products(0, i), &products(0, i), i);
            factor.append(&products(0, i), std::sqrt(std::max(left, 0.0) + scales[i]));
        }
        root = factor.inverse(run).topRows(factor.size());
        w = cross(x, record.y, run);
        for (Index t = 0; t < w.cols() && w.rows() > 0; ++t) factor.solve_normal(&w(0, t));
        Matrix residual = record.y;
        add_product(x, w, -1, residual, run);
        variance =
            (record.noise_scales + column_squares(residual) + column_squares(scale_rows(w, scales.cwiseSqrt()))) /
            (record.noise_strength + record.samples);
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
