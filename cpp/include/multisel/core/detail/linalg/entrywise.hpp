// Formulas that apply to each entry, written as plain loops. A chain of Eigen's expressions takes about a tenth of a
// second to compile, since each link is a new class. So only the hot loops, which it vectorises, are worth one.
#pragma once

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "multisel/core/types.hpp"

namespace multisel::detail {

template <class Entry>
Vector vector_of(Index size, const Entry& entry) {
    Vector out(size);
    for (Index i = 0; i < size; ++i) out[i] = entry(i);
    return out;
}

template <class Entry>
Matrix matrix_of(Index rows, Index cols, const Entry& entry) {
    Matrix out(rows, cols);
    for (Index j = 0; j < cols; ++j) {
        for (Index i = 0; i < rows; ++i) out(i, j) = entry(i, j);
    }
    return out;
}

/// A function of each entry of a Vector or a Matrix.
template <class Dense, class Function>
Dense mapped(Dense values, const Function& function) {
    static_assert(std::is_same_v<Dense, typename Dense::PlainObject>, "a view would be changed in place");
    for (Index i = 0; i < values.size(); ++i) values.data()[i] = function(values.data()[i]);
    return values;
}

/// term(0) + ... + term(count - 1).
template <class Term>
double sum_over(Index count, const Term& term) {
    double out = 0;
    for (Index i = 0; i < count; ++i) out += term(i);
    return out;
}

/// Minus infinity if there is no term.
template <class Term>
double max_over(Index count, const Term& term) {
    double out = -infinity;
    for (Index i = 0; i < count; ++i) out = std::max(out, term(i));
    return out;
}

template <class Test>
bool any_over(Index count, const Test& test) {
    for (Index i = 0; i < count; ++i) {
        if (test(i)) return true;
    }
    return false;
}

template <class Test>
bool all_over(Index count, const Test& test) {
    return !any_over(count, [&](Index i) { return !test(i); });
}

/// Of a vector, or of a row or column.
template <class Values>
Index count_nonzero(const Values& values) {
    Index out = 0;
    for (Index i = 0; i < values.size(); ++i) out += values[i] != 0 ? 1 : 0;
    return out;
}

template <class Values>
bool all_finite(const Values& values) {
    return all_over(values.cols(), [&](Index j) {
        return all_over(values.rows(), [&](Index i) { return std::isfinite(values(i, j)); });
    });
}

template <class Values>
bool all_zero_or_one(const Values& values) {
    return all_over(values.size(), [&](Index i) { return values[i] == 0 || values[i] == 1; });
}

/// -1, 0 or 1.
inline double sign_of(double x) { return x > 0 ? 1.0 : x < 0 ? -1.0 : 0.0; }

/// 1 where an entry is positive, and otherwise 0.
EIGEN_DONT_INLINE inline Vector positive_ones(const Vector& values) {
    return mapped(values, [](double x) { return x > 0 ? 1.0 : 0.0; });
}

/// The inverse of each positive entry, and 0 for the others.
EIGEN_DONT_INLINE inline Vector inverses_or_zeros(const Vector& values) {
    return mapped(values, [](double x) { return x > 0 ? 1 / x : 0.0; });
}

EIGEN_DONT_INLINE inline Vector square_roots(const Vector& values) { return values.cwiseSqrt(); }

EIGEN_DONT_INLINE inline Vector inverse_roots(const Vector& values) {
    return mapped(values, [](double x) { return 1 / std::sqrt(x); });
}

EIGEN_DONT_INLINE inline Vector exponentials(const Vector& values) { return values.array().exp(); }

/// The products of corresponding entries.
EIGEN_DONT_INLINE inline Vector entry_products(const Vector& a, const Vector& b) { return a.cwiseProduct(b); }

/// Scaled to the length 1, unless it is zero.
EIGEN_DONT_INLINE inline Vector unit_vector(Vector values) {
    if (const double size = values.norm(); size > 0) values /= size;
    return values;
}

/// The length of a vector whose squares might overflow or underflow.
EIGEN_DONT_INLINE inline double stable_norm(const Vector& values) {
    const double top = max_over(values.size(), [&](Index i) { return std::abs(values[i]); });
    if (!(top > 0) || std::isinf(top)) return values.norm();
    return top * std::sqrt(sum_over(values.size(), [&](Index i) { return square(values[i] / top); }));
}

/// A start for inverse iteration that no structure of the data is likely to be orthogonal to.
inline Vector irregular_vector(Index size) {
    return vector_of(size, [](Index i) { return std::sin(square(as_double(i + 1))); });
}

}  // namespace multisel::detail
