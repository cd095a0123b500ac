// The few numbers of a problem, and of a task, that the plan and the router read.
#pragma once

#include <algorithm>

#include "multisel/subset/detail/problem/instance.hpp"

namespace multisel::detail {

inline constexpr Index every_size = std::numeric_limits<Index>::max();

struct TaskShape {
    Index free_terms = 0;
    Index free_columns = 0;
    Index free_width = 0;  ///< See Instance::width.
    Index fixed_width = 0;
    Index least_added = 0;  ///< The fewest free terms that a subset takes,
    Index most_added = 0;   ///< and the most.
    Index targets = 0;
    bool all_free = true;  ///< Whether every term that is not forced is still free.
    Tried tried = Tried::nothing;

    double count() const { return count_choices(free_terms, least_added, most_added); }
};

/// The shape of a task, or of its sizes up to `most`.
inline TaskShape shape_of(const Instance& instance, const Task& task, Index most = every_size) {
    return {length(task.free),
            instance.columns(task.free),
            instance.width(task.free),
            instance.width(task.fixed),
            task.least - length(task.fixed),
            std::min(most, task.most) - length(task.fixed),
            task.target_set == Task::every_target_set ? instance.y.cols() : instance.targets_per_set(),
            task.free.size() + instance.forced.size() == instance.terms.size(),
            task.tried};
}

struct Shape {
    Index rows = 0;
    Index features = 0;
    Index rank = 0;  ///< At most.
    Index target_sets = 1;
    double ridge = 0;  ///< The least of any column, with its noise.
    bool constrained = false;
    double conflict_share = 0;
    bool sizes_compete = false;  ///< Under a criterion.
    TaskShape whole;
    Index first_paired =
        0;  ///< What the smallest size that adds two terms or more adds; zero if there is no such size.
    double terms_per_sample = 0;
};

/// What the cross-products turn out to show, where the plan asks for them and the deadline leaves time.
struct Measured {
    bool gram = false;  ///< Whether they were formed.
    double least_eigenvalue = 0;
    double largest_correlation = 0;
};

inline Shape shape_of(const Instance& instance, double samples) {
    Shape out;
    out.rows = instance.x.rows();
    out.features = instance.x.cols();
    out.rank = instance.rank;
    out.target_sets = instance.target_sets();
    out.ridge = instance.least_ridge;
    out.constrained = instance.constraints.any();
    out.conflict_share = instance.conflict_share;
    out.sizes_compete = !instance.criterion.empty();
    out.whole = shape_of(instance, whole_task(instance));
    const auto paired = std::lower_bound(instance.sizes.begin(), instance.sizes.end(), length(instance.forced) + 2);
    out.first_paired = paired == instance.sizes.end() ? 0 : *paired - length(instance.forced);
    out.terms_per_sample = as_double(instance.terms.size()) / samples;
    return out;
}

}  // namespace multisel::detail
