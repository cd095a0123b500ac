// The matrix types and constants that every other header shares.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <limits>
#include <vector>

// The program's own Eigen comes first, since two in one program are unsafe. An installed multisel
// carries a copy for programs that have none.
#if __has_include(<Eigen/Core>)
#include <Eigen/Core>
#include <Eigen/Jacobi>
#else
#include "multisel/third_party/eigen/Eigen/Core"
#include "multisel/third_party/eigen/Eigen/Jacobi"
#endif

static_assert(EIGEN_VERSION_AT_LEAST(3, 4, 0), "multisel needs Eigen 3.4 or later");

namespace multisel {

using Index = Eigen::Index;
using Indices = std::vector<Index>;
using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Mask = Eigen::Array<bool, Eigen::Dynamic, Eigen::Dynamic>;

/// A read-only view of any dense matrix or column vector of doubles.
using MatrixView = Eigen::Ref<const Matrix, 0, Eigen::Stride<Eigen::Dynamic, Eigen::Dynamic>>;

inline constexpr double infinity = std::numeric_limits<double>::infinity();

namespace detail {

inline constexpr double epsilon = std::numeric_limits<double>::epsilon();
inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

template <class Container>
Index length(const Container& items) {
    return static_cast<Index>(items.size());
}

template <class Count>
double as_double(Count count) {
    return static_cast<double>(count);
}

/// A product of counts as a double, which cannot overflow.
template <class First, class Second, class... Others>
double product(First first, Second second, Others... others) {
    return ((as_double(first) * as_double(second)) * ... * as_double(others));
}

inline double square(double x) { return x * x; }

inline Index ceil_div(Index a, Index b) { return (a + b - 1) / b; }

/// begin, begin + 1, ..., end - 1.
EIGEN_DONT_INLINE inline Indices index_range(Index begin, Index end) {
    Indices out(end > begin ? end - begin : 0);
    for (Index& each : out) each = begin++;
    return out;
}

}  // namespace detail
}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
