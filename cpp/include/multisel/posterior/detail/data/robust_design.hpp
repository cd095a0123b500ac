// The regression against which the targets' values are judged.
#pragma once

#include <algorithm>

#include "multisel/core/detail/linalg/triangle.hpp"

namespace multisel::detail {

/// The `values`, with zeros in the rows whose `roots` are zero.
inline Vector on_rows(const Vector& values, const Vector& roots) {
    return vector_of(values.size(), [&](Index i) { return values[i] * (roots[i] != 0 ? 1.0 : 0.0); });
}

/// A ridge regression on the prepared rows.
struct RobustDesign {
    Matrix columns;
    Vector ridges;
    /// The root of each sample's share of the weight. It is zero for a row that holds the scatter of replicates.
    Vector roots;
    Index fixed_effects = 0;  ///< The first columns: the intercept and the covariates.

    /// Whether hardly any other row has this feature.
    bool is_own(Index row, Index column) const { return square(columns(row, column)) > 0.98; }
};

/// The rows' weights, and what follows from them alone.
struct WeightedDesign {
    Triangle factor;  ///< R, with R'R = D'WD plus the ridges.
    Matrix whitened;  ///< D R^-1
    Vector leverages;

    WeightedDesign(const RobustDesign& design, const Vector& weights, Runtime& run) {
        Matrix products = gram(scale_rows(design.columns, weights.cwiseSqrt()), run);
        products.diagonal() += design.ridges;
        while (!factor.factor(products, 0, run)) products.diagonal().array() += 1e-8;
        whitened = design.columns;
        factor.solve_rows(whitened, run);
        leverages = row_squares(whitened);
    }

    /// One of some columns that serves mostly to fit one of these rows, alone or with other columns; or else -1.
    Index column_for_one_of(const RobustDesign& design, const Indices& rows, const Indices& columns,
                            Runtime& run) const {
        constexpr double most_leverage = 0.6;  // Two rows that share a feature have a half each.
        for (const Index i : rows) {
            for (const Index k : columns) {
                if (design.is_own(i, k)) return k;
            }
            if (leverages[i] <= most_leverage) continue;
            const Vector variances = row_squares(factor.inverse(run));
            Vector influence = whitened.row(i);
            factor.solve(influence.data());
            Index out = -1;
            double largest = most_leverage;
            for (const Index k : columns) {
                // What the row's leverage would lose with the column.
                const double lost = square(influence[k]) / variances[k];
                out = lost > largest ? k : out;
                largest = std::max(largest, lost);
            }
            if (out >= 0) return out;
        }
        return -1;
    }
};

}  // namespace multisel::detail
