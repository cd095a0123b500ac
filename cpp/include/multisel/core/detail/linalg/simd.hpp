// One vector register of doubles, for the loops that a compiler will not vectorise without
// -ffast-math. This is the only header that names Eigen's packet layer.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "multisel/core/types.hpp"

namespace multisel::detail {

struct Pack {
    using Register = Eigen::internal::packet_traits<double>::type;
    Register value;
};

inline constexpr Index lanes = sizeof(Pack) / sizeof(double);

/// Padded arrays hold a whole number of the widest registers, whatever the instruction set.
inline constexpr Index padded(Index n) { return (n + 7) / 8 * 8; }

EIGEN_ALWAYS_INLINE Pack load(const double* from) { return {Eigen::internal::ploadu<Pack::Register>(from)}; }
EIGEN_ALWAYS_INLINE void store(double* to, Pack a) { Eigen::internal::pstoreu(to, a.value); }
EIGEN_ALWAYS_INLINE Pack splat(double x) { return {Eigen::internal::pset1<Pack::Register>(x)}; }
EIGEN_ALWAYS_INLINE Pack operator+(Pack a, Pack b) { return {Eigen::internal::padd(a.value, b.value)}; }
EIGEN_ALWAYS_INLINE Pack operator-(Pack a, Pack b) { return {Eigen::internal::psub(a.value, b.value)}; }
EIGEN_ALWAYS_INLINE Pack operator*(Pack a, Pack b) { return {Eigen::internal::pmul(a.value, b.value)}; }
EIGEN_ALWAYS_INLINE Pack operator/(Pack a, Pack b) { return {Eigen::internal::pdiv(a.value, b.value)}; }
EIGEN_ALWAYS_INLINE Pack larger(Pack a, Pack b) { return {Eigen::internal::pmax(a.value, b.value)}; }
EIGEN_ALWAYS_INLINE Pack smaller(Pack a, Pack b) { return {Eigen::internal::pmin(a.value, b.value)}; }
EIGEN_ALWAYS_INLINE Pack magnitude(Pack a) { return {Eigen::internal::pabs(a.value)}; }
EIGEN_ALWAYS_INLINE Pack root(Pack a) { return {Eigen::internal::psqrt(a.value)}; }
EIGEN_ALWAYS_INLINE double lane_sum(Pack a) { return Eigen::internal::predux(a.value); }
EIGEN_ALWAYS_INLINE double lane_max(Pack a) { return Eigen::internal::predux_max(a.value); }

/// The sums of the lanes of four registers. Summing them together takes a third of
/// the shuffles, and each sum is formed in the same order wherever it stands.
EIGEN_ALWAYS_INLINE std::array<double, 4> lane_sums(Pack a, Pack b, Pack c, Pack d) {
#if defined(EIGEN_VECTORIZE_AVX512)
    const auto pairs = [](Pack x, Pack y) {
        return _mm512_add_pd(_mm512_unpacklo_pd(x.value, y.value), _mm512_unpackhi_pd(x.value, y.value));
    };
    const __m512d ab = pairs(a, b);
    const __m512d cd = pairs(c, d);
    const __m512d halves = _mm512_add_pd(_mm512_shuffle_f64x2(ab, cd, 0x88), _mm512_shuffle_f64x2(ab, cd, 0xdd));
    const __m512d whole =
        _mm512_add_pd(_mm512_shuffle_f64x2(halves, halves, 0x88), _mm512_shuffle_f64x2(halves, halves, 0xdd));
    std::array<double, 4> out;
    _mm256_storeu_pd(out.data(), _mm512_castpd512_pd256(whole));
    return out;
#elif defined(EIGEN_VECTORIZE_AVX)
    const __m256d ab = _mm256_hadd_pd(a.value, b.value);
    const __m256d cd = _mm256_hadd_pd(c.value, d.value);
    std::array<double, 4> out;
    _mm256_storeu_pd(out.data(),
                     _mm256_add_pd(_mm256_permute2f128_pd(ab, cd, 0x20), _mm256_permute2f128_pd(ab, cd, 0x31)));
    return out;
#else
    return {lane_sum(a), lane_sum(b), lane_sum(c), lane_sum(d)};
#endif
}

/// As std::frexp, for a positive number that is not subnormal: its fraction, from a half to under 1, and in `power` the
/// exponent of two. Eigen's own takes any number, and three times as long.
EIGEN_ALWAYS_INLINE Pack fraction(Pack a, Pack& power) {
#if defined(EIGEN_VECTORIZE_AVX512)
    power.value = _mm512_add_pd(_mm512_maskz_getexp_pd(0xff, a.value), _mm512_set1_pd(1));
    return {_mm512_maskz_getmant_pd(0xff, a.value, _MM_MANT_NORM_p5_1, _MM_MANT_SIGN_src)};
#elif defined(EIGEN_VECTORIZE_AVX2)
    // The exponent's bits, moved to the low end of the fraction of 2^52, add to that number.
    const __m256d shifted = _mm256_castsi256_pd(_mm256_srli_epi64(_mm256_castpd_si256(a.value), 52));
    power.value = _mm256_sub_pd(_mm256_or_pd(shifted, _mm256_set1_pd(0x1p52)), _mm256_set1_pd(0x1p52 + 1022));
    return {_mm256_or_pd(_mm256_andnot_pd(_mm256_set1_pd(-infinity), a.value), _mm256_set1_pd(0.5))};
#else
    return {Eigen::internal::pfrexp(a.value, power.value)};
#endif
}

/// A register's worth of stored numbers, as doubles. Compilers widen bytes in many more steps than these.
template <class Number>
EIGEN_ALWAYS_INLINE Pack widened(const Number* from) {
#if defined(EIGEN_VECTORIZE_AVX2)
    if constexpr (sizeof(Number) == 1) {
        constexpr bool has_sign = std::is_signed_v<Number>;
        std::conditional_t<lanes == 8, std::int64_t, std::int32_t> bits = 0;
        std::memcpy(&bits, from, lanes);
        const __m128i bytes = lanes == 8 ? _mm_set_epi64x(0, bits) : _mm_cvtsi32_si128(static_cast<int>(bits));
#if defined(EIGEN_VECTORIZE_AVX512)
        return {_mm512_maskz_cvtepi32_pd(0xff, has_sign ? _mm256_cvtepi8_epi32(bytes) : _mm256_cvtepu8_epi32(bytes))};
#else
        return {_mm256_cvtepi32_pd(has_sign ? _mm_cvtepi8_epi32(bytes) : _mm_cvtepu8_epi32(bytes))};
#endif
    }
#endif
    std::array<double, lanes> out{};
    for (Index k = 0; k < lanes; ++k) out[k] = static_cast<double>(from[k]);
    return load(out.data());
}

/// Fetches into the second-level cache. A macro, since GCC removes a call that does nothing else.
#if defined(__GNUC__)
#define MULTISEL_DETAIL_PREFETCH(address) __builtin_prefetch(address, 0, 2)
#else
#define MULTISEL_DETAIL_PREFETCH(address) Eigen::internal::prefetch(address)
#endif

#if defined(__GNUC__)
#define MULTISEL_DETAIL_UNROLL _Pragma("GCC unroll 64")
#else
#define MULTISEL_DETAIL_UNROLL
#endif

/// a * b + c
EIGEN_ALWAYS_INLINE Pack fused(Pack a, Pack b, Pack c) { return {Eigen::internal::pmadd(a.value, b.value, c.value)}; }

template <class Register>
EIGEN_ALWAYS_INLINE Register kept_where_less(Register a, Register b, Register then) {
    return Eigen::internal::pand(Eigen::internal::pcmp_lt(a, b), then);
}

/// Without vectors Eigen's comparison need not give a mask: version 5 gives 1.0.
EIGEN_ALWAYS_INLINE double kept_where_less(double a, double b, double then) { return a < b ? then : 0.0; }

/// `then` in the lanes where a < b, and zero in the others.
EIGEN_ALWAYS_INLINE Pack where_less(Pack a, Pack b, Pack then) {
    return {kept_where_less(a.value, b.value, then.value)};
}

template <class Register>
EIGEN_ALWAYS_INLINE Register kept_where_number(Register a, Register then) {
    return Eigen::internal::pand(Eigen::internal::pcmp_eq(a, a), then);
}

EIGEN_ALWAYS_INLINE double kept_where_number(double a, double then) { return std::isnan(a) ? 0.0 : then; }

/// `then` in the lanes where `a` is not NaN, and zero in the others.
EIGEN_ALWAYS_INLINE Pack where_number(Pack a, Pack then) { return {kept_where_number(a.value, then.value)}; }

/// `a` in the first `count` lanes (at least one), and zero in the others.
EIGEN_ALWAYS_INLINE Pack first_lanes(Pack a, Index count) {
    return where_less({Eigen::internal::plset<Pack::Register>(0.0)}, splat(static_cast<double>(count)), a);
}

/// The dot product of two arrays of any length.
inline double dot(const double* a, const double* b, Index n) {
    Pack even = splat(0);
    Pack odd = splat(0);
    Index i = 0;
    for (; i + 2 * lanes <= n; i += 2 * lanes) {
        even = fused(load(a + i), load(b + i), even);
        odd = fused(load(a + i + lanes), load(b + i + lanes), odd);
    }
    if (i + lanes <= n) {
        even = fused(load(a + i), load(b + i), even);
        i += lanes;
    }
    double sum = lane_sum(even + odd);
    for (; i < n; ++i) sum += a[i] * b[i];
    return sum;
}

/// y += factor * x, for arrays of any length.
inline void add_scaled(double* y, double factor, const double* x, Index n) {
    const Pack f = splat(factor);
    Index i = 0;
    for (; i + lanes <= n; i += lanes) store(y + i, fused(f, load(x + i), load(y + i)));
    for (; i < n; ++i) y[i] += factor * x[i];
}

}  // namespace multisel::detail
