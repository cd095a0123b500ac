// What a task will cost, and so which kernel takes it. The constants affect time alone, never the answer; they were
// fitted to the timings of `python -m bench.subsets grid`.
#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

#include "multisel/subset/detail/instance.hpp"

namespace multisel::detail {

inline constexpr double cost_per_second = 4e9;
inline constexpr Index every_size = std::numeric_limits<Index>::max();

/// The time to enumerate one subset of r out of m columns.
inline double subset_cost(double q, double r, double m) {
    constexpr double short_loop_cost = 600;  // A subset that takes most of the columns has short innermost loops.
    return q + short_loop_cost * square(r / m);
}

/// The time to enumerate a task, or its sizes up to `most`.
inline double enumeration_cost(const Instance& instance, const Task& task, Index most = every_size) {
    constexpr double group_cost = 200;  // Groups miss the vectorised last levels.
    const auto m = static_cast<double>(std::max<std::size_t>(task.free.size(), 1));
    const auto q = static_cast<double>(task.board == Task::every_board ? instance.y.cols() : instance.board_width());
    const double each = instance.columns(task.free) > length(task.free) ? group_cost : 1;
    return task.weighted_count([&](double r) {
        if (r > static_cast<double>(most - length(task.fixed))) return 0.0;
        // A prefix with two units too close is not extended.
        const double apart =
            instance.crowding > 0 && r > 3 ? std::pow(1 - instance.crowding, (r - 2) * (r - 3) / 2) : 1.0;
        return apart * subset_cost(q * each, r, m);
    });
}

/// The time to form the root of a tree on `m` columns: a QR factor, its inverse and a split.
inline double planting_cost(const Instance& instance, double m) {
    constexpr double per_cube = 8;
    constexpr double overhead = 1e5;
    return per_cube * m * m * (m + static_cast<double>(instance.x.rows()) / 4) + overhead;
}

/// Beyond this many free columns, the wide relaxation comes before any work on all their cross-products.
inline constexpr Index many_columns = 128;
/// On more columns than samples, a tree needs this much ridge for its bounds to hold anything, and this few columns.
inline constexpr double least_tree_ridge = 1e-4;
inline constexpr Index most_tree_columns = 320;

/// Whether a tree's bounds hold anything. With more columns than samples and no ridge, everything fits exactly.
inline bool tree_applies(const Instance& instance, const Task& task) {
    const Index free = instance.width(task.free);
    return instance.width(task.fixed) + free <= instance.rank ||
           (instance.ridge >= least_tree_ridge && free <= most_tree_columns);
}

/// Up to this many columns, all their cross-products are formed without a thought, in 32 MB.
inline constexpr Index most_crossed = 2048;

/// Whether a task is so small, from the start or after screening, that it can form all its cross-products.
inline bool crosses_whole(const Instance& instance, const Task& task) {
    return instance.columns(task.free) <= most_crossed;
}

/// Whether a proof that adds this many units to a task can do without the root. Pairs can be enumerated in pieces.
inline bool self_reliant(const Instance& instance, const Task& task, Index to_add) {
    return instance.seeks_proof() && (to_add == 2 || crosses_whole(instance, task));
}

/// The time to form the cross-products of `m` columns.
inline double products_cost(const Instance& instance, double m) { return product(m, m, instance.x.rows() + 64) / 4; }

/// The time to enumerate a task, or its sizes up to `most`, with no cross-products at hand.
inline double cost_from_rows(const Instance& instance, const Task& task, Index most = every_size) {
    return enumeration_cost(instance, task, most) + products_cost(instance, product(instance.columns(task.free)));
}

/// Whether the wide relaxation is worth a try, if there is any convexity for it to use.
inline bool worth_relaxing(const Instance& instance, const Task& task) {
    constexpr double least_cost = 2e7;     // Of enumeration; a relaxation takes about as long.
    constexpr Index columns_per_add = 10;  // Without a ridge, a denser subset leaves it too weak.
    if (task.relaxed || !instance.seeks_proof() || instance.method == SearchMethod::enumerate) return false;
    const Index m = instance.columns(task.free);
    if (m <= many_columns || task.to_add() < 1 || (instance.ridge == 0 && m < columns_per_add * task.to_add()))
        return false;
    if (instance.method == SearchMethod::bound || !crosses_whole(instance, task)) return true;
    // The cross-products of all the free units are at hand. A part of them would have to form its own.
    const bool all = task.free.size() + instance.forced.size() == instance.units.size();
    return (all || task.to_add() == 1 ? enumeration_cost(instance, task) : cost_from_rows(instance, task)) > least_cost;
}

inline bool relaxes(const Instance& instance, const Task& task) {
    return instance.ridge + instance.convexity > 0 && worth_relaxing(instance, task);
}

/// Whether a task goes to the enumerator as a whole.
inline bool enumerates(const Instance& instance, const Task& task) {
    if (relaxes(instance, task)) return false;
    if (instance.method == SearchMethod::enumerate || task.to_add() <= 2 || !tree_applies(instance, task)) return true;
    return instance.method != SearchMethod::bound &&
           enumeration_cost(instance, task) < planting_cost(instance, static_cast<double>(instance.columns(task.free)));
}

/// The largest correlation between two columns, from the upper half of their cross-products.
inline double closest_pair(const Matrix& g) {
    double closest = 0;
    for (Index j = 1; j < g.cols(); ++j) closest = std::max(closest, g.col(j).head(j).cwiseAbs().maxCoeff());
    return closest;
}

/// A tree's time in seconds, to within a factor of a hundred. The measured times follow a power of the number of
/// subsets: the sixth root on nearly orthogonal columns, and up to the third on collinear ones, or
/// where the features are nearly as many as the samples. More targets raise the power.
inline double tree_seconds(double subsets, double closest, const Instance& instance) {
    const double collinearity = std::max(std::pow(closest, 4), product(instance.units.size()) / instance.fits[0].n);
    const double power =
        (1.0 / 6 + 0.13 * std::min(collinearity, 1.0)) * std::pow(product(instance.board_width()), 0.25);
    return 5e-5 * std::pow(subsets, std::min(power, 0.7)) * product(instance.boards());
}

/// Whether the tasks will take over about a millisecond, and so repay more threads.
inline bool worth_threads(const Instance& instance, const std::vector<Task>& tasks) {
    constexpr double least_cost = 1e6;
    constexpr double subsets_per_cost = 32;  // That a small tree settles.
    double cost = 0;
    for (const Task& task : tasks)
        cost += relaxes(instance, task)      ? least_cost
                : enumerates(instance, task) ? enumeration_cost(instance, task)
                                             : task.count() / subsets_per_cost;
    return cost >= least_cost;
}

}  // namespace multisel::detail
