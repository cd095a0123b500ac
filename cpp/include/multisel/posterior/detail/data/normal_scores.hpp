// Makes residuals normal by their ranks.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "multisel/core/detail/linalg/dense.hpp"
#include "multisel/core/detail/ranking.hpp"

namespace multisel::detail {

/// The standard normal quantile, by Newton's method on the logarithm of the tail.
inline double normal_quantile(double probability) {
    constexpr double root_of_half = 0.70710678118654752;
    constexpr double peak = 0.39894228040143268;
    const double wanted = std::min(probability, 1 - probability);
    double z = std::sqrt(-2 * std::log(2 * wanted));
    for (int step = 0; step < 5; ++step) {
        const double tail = std::erfc(z * root_of_half) / 2;
        z += std::log(tail / wanted) * tail / (peak * std::exp(-z * z / 2));
    }
    return probability < 0.5 ? -z : z;
}

/// The normal scores of weighted values, scaled so that a small shift of one value moves its score by as much, on
/// average. So a small effect keeps its size. `spread` is about the values' standard deviation. Before the
/// scaling, no score is further from zero than `largest`.
inline Vector normal_scores(const Vector& values, const Vector& weights, double spread, double largest) {
    const Indices order = ranking(Vector(-values));
    const Vector sorted = take(values, order);
    const double total = weights.sum();
    Vector scores(values.size());
    double below = 0;
    for (Index first = 0, last = 0; first < sorted.size(); first = last) {
        double tied = 0;
        for (; last < sorted.size() && sorted[last] == sorted[first]; ++last) tied += weights[order[last]];
        scores.segment(first, last - first)
            .setConstant(std::clamp(normal_quantile((below + tied / 2) / total), -largest, largest));
        below += tied;
    }
    const auto score_of = [&](double value) {
        return scores[std::min<Index>(std::lower_bound(sorted.begin(), sorted.end(), value) - sorted.begin(),
                                      sorted.size() - 1)];
    };
    const double shift = spread / 2;
    double slope = 0;
    for (Index i = 0; i < values.size(); ++i)
        slope += weights[i] / total * (score_of(values[i] + shift) - score_of(values[i] - shift)) / (2 * shift);
    Vector out(values.size());
    for (Index k = 0; k < out.size(); ++k) out[order[k]] = scores[k] / std::max(slope, 0.25 / spread);
    return out;
}

}  // namespace multisel::detail
