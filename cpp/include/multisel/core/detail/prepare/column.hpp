// The centring and scaling of one column, in three passes.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "multisel/core/detail/linalg/entrywise.hpp"
#include "multisel/core/detail/linalg/simd.hpp"

namespace multisel::detail {

/// A column is dependent when what the others leave of it is under this share of its length. Exact
/// dependence leaves 1e-16 times the size of the combination; NIST's Filip, of full rank, leaves 1e-9.
inline constexpr double dependence_tolerance = 1e-11;

struct ColumnStats {
    double mean = 0;
    double mean_low = 0;  ///< What the mean loses by being rounded to a double.
    double rms = 0;       ///< After any centring. Zero marks a constant column, NaN a non-finite one.
};

/// A spread of a few units in the last place of the mean is rounding (0.1 + 0.2 against 0.3), not signal.
inline bool is_constant(double mean, double rms) { return rms <= 2 * epsilon * std::abs(mean); }

/// Of d = x * shrink - origin: the plain sum of |d|, and the weighted means of d and of its square.
struct Deviations {
    double size = 0;
    double mean = 0;
    double mean_square = 0;
};

/// Independent sums, to hide the time that an addition takes.
inline constexpr Index sum_chains = 4;

/// Inlined, so that a sum that is not used is not formed.
template <bool Weighted>
EIGEN_ALWAYS_INLINE Deviations deviations(const double* x, const double* share, Index n, double shrink, double origin) {
    std::array<Pack, sum_chains> size{splat(0), splat(0), splat(0), splat(0)};
    std::array<Pack, sum_chains> sum = size;
    std::array<Pack, sum_chains> squares = size;
    Index i = 0;
    for (; i + sum_chains * lanes <= n; i += sum_chains * lanes) {
        MULTISEL_DETAIL_UNROLL
        for (Index k = 0; k < sum_chains; ++k) {
            const Pack d = fused(load(x + i + k * lanes), splat(shrink), splat(-origin));
            const Pack weighted = Weighted ? d * load(share + i + k * lanes) : d;
            size[k] = size[k] + magnitude(d);
            sum[k] = sum[k] + weighted;
            squares[k] = fused(weighted, d, squares[k]);
        }
    }
    const auto total = [](const std::array<Pack, sum_chains>& a) { return lane_sum((a[0] + a[1]) + (a[2] + a[3])); };
    Deviations out{total(size), total(sum), total(squares)};
    for (; i < n; ++i) {
        const double d = x[i] * shrink - origin;
        const double weighted = Weighted ? d * share[i] : d;
        out = {out.size + std::abs(d), out.mean + weighted, out.mean_square + weighted * d};
    }
    const double count = Weighted ? 1.0 : static_cast<double>(n);
    return {out.size, out.mean / count, out.mean_square / count};
}

template <bool Weighted>
ColumnStats standardize_column(Eigen::Ref<Vector> column, const Vector& share, bool centre) {
    double* x = column.data();
    const double* weights = share.data();
    const Index n = column.size();
    Deviations raw = deviations<Weighted>(x, weights, n, 1, 0);
    if (!std::isfinite(raw.size)) {
        if (!all_finite(column)) return {0, 0, not_a_number};
        raw = {std::numeric_limits<double>::max(), 0, 0};
    }
    // A power of two rescales exactly, and keeps the squares of 1e160 and 1e-160 in range.
    const double unit = raw.size > 0 ? std::ldexp(1.0, std::clamp(std::ilogb(raw.size), -1000, 1000)) : 1.0;
    const double shrink = 1 / unit;
    double first = centre ? raw.mean * shrink : 0.0;
    double second = 0;
    double variance = 0;
    // The variance cancels only if the first mean was off by a good part of the spread. It is then formed again.
    for (int pass = 0; pass == 0 || (pass < 3 && 16 * square(second) > variance); ++pass) {
        first += second;
        const Deviations about = deviations<Weighted>(x, weights, n, shrink, first);
        second = centre ? about.mean : 0.0;
        variance = std::max(about.mean_square - square(second), 0.0);
    }
    const double mean = first + second;
    double rms = std::sqrt(variance);
    if (is_constant(mean, rms)) {
        rms = 0;
        column.setZero();
    } else {
        const double factor = 1 / (Weighted ? rms : rms * std::sqrt(static_cast<double>(n)));
        Index i = 0;
        for (; i + lanes <= n; i += lanes) {
            const Pack d = (fused(load(x + i), splat(shrink), splat(-first)) - splat(second)) * splat(factor);
            store(x + i, Weighted ? d * root(load(weights + i)) : d);
        }
        for (; i < n; ++i) x[i] = (x[i] * shrink - first - second) * factor * (Weighted ? std::sqrt(weights[i]) : 1.0);
    }
    return {mean * unit, ((first - mean) + second) * unit, rms * unit};
}

/// Centres one column in place, weights its rows and brings it to unit length. `share` is empty or sums to one.
inline ColumnStats standardize_column(const Eigen::Ref<Vector>& column, const Vector& share, bool centre) {
    return share.size() > 0 ? standardize_column<true>(column, share, centre)
                            : standardize_column<false>(column, share, centre);
}

}  // namespace multisel::detail
