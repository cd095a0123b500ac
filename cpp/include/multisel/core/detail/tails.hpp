// How far the normal tail of a test is from the truth, when both a feature and the noise are skewed or have outliers.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "multisel/core/detail/prepare/standardize.hpp"

namespace multisel::detail {

/// Whether half of a target's values are the same, as those of cases and controls are. No transformation makes it
/// normal.
inline bool is_mostly_one_value(const MatrixView& y, const RowWeights& rows, Index t) {
    std::vector<double> seen;
    for (Index i = 0; i < rows.count; ++i) {
        if (const double value = y(rows.source_row(i), t); !std::isnan(value)) seen.push_back(value);
    }
    if (seen.empty()) return true;
    std::nth_element(seen.begin(), seen.begin() + length(seen) / 2, seen.end());
    return 2 * std::count(seen.begin(), seen.end(), seen[length(seen) / 2]) >= length(seen);
}

/// Of a distribution.
struct Tails {
    double skewness = 0;
    double kurtosis = 3;

    /// `values` are centred, and each is times its entry of `roots`, whose squares sum to 1.
    static Tails of(const Eigen::Ref<const Vector>& values, const Vector& roots) {
        const double squares = sum_over(values.size(), [&](Index i) { return square(values[i]); });
        if (!(squares > 0)) return {};
        double cubes = 0;
        double fourths = 0;
        for (Index i = 0; i < values.size(); ++i) {
            if (roots[i] == 0) continue;
            cubes += square(values[i]) * values[i] / roots[i];
            fourths += square(square(values[i]) / roots[i]);
        }
        return {cubes / squares / std::sqrt(squares), fourths / square(squares)};
    }

    /// By Jarque and Bera's statistic, at a level that normal samples all but never reach.
    bool is_normal(double n) const {
        return n * (square(skewness) / 6 + square(std::max(kurtosis - 3, 0.0)) / 24) < 30;
    }
};

/// The squared normal deviate whose tail is as probable as the score z, of a feature against n values of noise.
///
/// The score is taken for a sum of jumps of one size, up or down, that has its skewness and kurtosis. That is exact for
/// the count of rare cases among rare carriers. Its tail is then the saddlepoint's.
inline double equivalent_square(double z, const Tails& feature, const Tails& noise, double n) {
    const double skewness = std::copysign(1.0, z) * feature.skewness * noise.skewness / std::sqrt(n);
    const double jump =
        std::max(std::abs(skewness), std::sqrt(feature.kurtosis * std::max(noise.kurtosis - 3, 0.0) / n));
    z = std::abs(z);
    if (jump * z < 1e-3) return z * z;
    const double up = (1 + skewness / jump) / 2;
    // The tilt s solves up (e^s - 1) - down (e^-s - 1) = jump * z.
    const double linear = jump * z + 2 * up - 1;
    if (up < 1e-9) return z * z;
    const double grown = (linear + std::sqrt(square(linear) + 4 * up * (1 - up))) / (2 * up);
    const double s = std::log(grown);
    const double cumulant = up * (grown - 1 - s) + (1 - up) * (1 / grown - 1 + s);
    return std::min(z * z, 2 * (s * jump * z - cumulant) / square(jump));
}

}  // namespace multisel::detail
