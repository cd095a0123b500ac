// How long each engine takes on a task. The coefficients were fitted to the timings of `python -m bench.subsets grid`.
// They change no proven answer. They do decide which sizes "quick" and a time limit prove, and so can change the rest.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/subset/detail/policy/shape.hpp"
#include "multisel/subset/detail/policy/tuning.hpp"

namespace multisel::detail {

/// A subset of single features never costs more than this many targets would, once M screens it.
inline constexpr double targets_with_products = 3;

/// The cost of enumerating one subset of r out of m columns, for q targets.
inline double subset_cost(double q, double r, double m) {
    constexpr double short_loop_cost = 600;  // A subset that takes most of the columns has short innermost loops.
    return q + short_loop_cost * square(r / m);
}

/// The cost of enumerating a task whose Gram matrix is at hand.
inline double enumeration_cost(const Shape& shape, const TaskShape& task) {
    constexpr double group_cost = 200;  // Groups miss the vectorised last levels.
    const double m = as_double(std::max<Index>(task.free_terms, 1));
    const bool screened = shape.target_sets == 1 && task.most_added > 1;
    const double q = task.free_columns > task.free_terms ? as_double(task.targets) * group_cost
                     : screened                          ? std::min(as_double(task.targets), targets_with_products)
                                                         : as_double(task.targets);
    return weighted_choices(task.free_terms, task.least_added, task.most_added, [&](double r) {
        // A prefix that the constraints refuse is not extended.
        const double allowed =
            shape.conflict_share > 0 && r > 3 ? std::pow(1 - shape.conflict_share, (r - 2) * (r - 3) / 2) : 1.0;
        return allowed * subset_cost(q, r, m);
    });
}

/// The cost of the Gram matrix of some columns, and of M beside it.
inline double gram_cost(const Shape& shape, Index columns) {
    return product(columns, columns, shape.rows + 64 + (shape.target_sets == 1 ? shape.whole.targets : 0)) / 4;
}

/// The cost of enumerating a task that must first form its own Gram matrix.
inline double enumeration_cost_from_rows(const Shape& shape, const TaskShape& task) {
    return enumeration_cost(shape, task) + gram_cost(shape, task.free_columns);
}

/// The cost of the root of a tree on some columns: a QR factor, its inverse, and the diagonal for its bounds.
inline double tree_setup_cost(const Shape& shape, Index columns) {
    constexpr double per_cube = 8;
    constexpr double overhead = 1e5;
    return per_cube * product(columns, columns) * (as_double(columns) + as_double(shape.rows) / 4) + overhead;
}

/// The cost of a tree over a number of subsets, to within a factor of a hundred. The measured times follow a power of
/// that number: the sixth root on nearly orthogonal columns, and up to the third on collinear ones, or where the
/// features are nearly as many as the samples. More targets raise the power.
inline double tree_cost(const Shape& shape, const Measured& measured, double subsets) {
    constexpr double smallest_tree = 2e5;
    const double collinearity =
        std::min(1.0, std::max(std::pow(measured.largest_correlation, 4), shape.terms_per_sample));
    const double targets = as_double(shape.whole.targets) / as_double(shape.target_sets);
    const double power = (1.0 / 6 + 0.13 * collinearity) * std::pow(targets, 0.25);
    return smallest_tree * std::pow(subsets, std::min(power, 0.7)) * as_double(shape.target_sets);
}

}  // namespace multisel::detail
