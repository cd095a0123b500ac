// The prepared problem that a search solves.
#pragma once

#include <algorithm>
#include <string>

#include "multisel/core/detail/constraints/constraints.hpp"
#include "multisel/core/detail/prepare/design.hpp"
#include "multisel/subset/detail/problem/task.hpp"

namespace multisel::detail {

/// A *term* is what enters a subset whole: one feature, or one group. A size counts terms. A *target set* is the
/// targets that share a subset: all of them, or each one alone when `shared` is off.
struct Instance {
    Design x;
    Matrix y;
    Vector x_floor;              ///< A column that is no longer than this outside a span lies in that span.
    Vector y_floor;              ///< Likewise for each target.
    Vector leftover;             ///< Each target's sum of squares that is not in the rows of `y`.
    std::vector<Indices> terms;  ///< Each term's columns. Terms are numbered by their first column.
    bool grouped = false;        ///< Whether some term has several columns.
    Indices widths;              ///< Each term's number of independent columns.
    Index overlap = 0;           ///< The most by which the rank of some terms falls short of their summed widths.
    Indices forced;              ///< Sorted.
    Indices sizes;               ///< Sorted.
    Index rank_limit = 0;        ///< The most columns that a fit can hold.
    Index top = 1;
    bool shared = true;
    std::string criterion;         ///< Empty ranks each size by RSS; otherwise all sizes compete.
    std::vector<FitSummary> fits;  ///< One for each target set.
    ConstraintOptions constraint_options;
    Constraints constraints;    ///< Those options, over `terms`.
    double conflict_share = 0;  ///< About what share of the pairs of terms the constraints refuse.
    /// Each column's ridge, which includes its noise; empty if there is none. A column then has a row of its own that
    /// holds sqrt(ridge), and "RSS" means the objective. Those rows are not in `x`: a fit adds the few that it needs.
    Vector ridges;
    double least_ridge = 0;  ///< Among the columns of the terms.
    double largest_ridge = 0;
    Index most_columns = 0;       ///< The most that a subset can have.
    Index rank = 0;               ///< The most columns that can be independent without the ridge.
    double least_eigenvalue = 0;  ///< A proven lower bound on the eigenvalues of X'X.

    bool penalised() const { return largest_ridge > 0; }
    double ridge(Index column) const { return penalised() ? ridges[column] : 0.0; }

    /// The least ridge among a term's columns.
    double term_ridge(Index term) const {
        double least = infinity;
        for (const Index j : terms[term]) least = std::min(least, ridge(j));
        return least;
    }

    Index target_sets() const { return shared ? 1 : y.cols(); }
    Index targets_per_set() const { return shared ? y.cols() : 1; }

    Index columns(const Indices& chosen) const {
        if (!grouped) return length(chosen);
        Index count = 0;
        for (const Index u : chosen) count += length(terms[u]);
        return count;
    }

    /// The columns of the given terms that are independent within their own term.
    Index width(const Indices& chosen) const {
        if (!grouped) return length(chosen);
        Index count = 0;
        for (const Index u : chosen) count += widths[u];
        return count;
    }

    /// Under a criterion, a subset with fewer independent columns than this repeats a smaller one.
    Index fewest_columns(Index size) const { return size - length(forced); }

    /// Some terms with the forced ones, sorted.
    Indices with_forced(Indices chosen) const {
        chosen.insert(chosen.end(), forced.begin(), forced.end());
        sort(chosen);
        return chosen;
    }

    /// The terms that are not forced, single features first: the order that the engines rely on.
    Indices free_terms() const {
        Indices out;
        out.reserve(terms.size());
        for (const bool single : {true, false}) {
            for (Index u = 0; u < length(terms) && (single || grouped); ++u) {
                if ((terms[u].size() == 1) == single && !std::binary_search(forced.begin(), forced.end(), u))
                    out.push_back(u);
            }
        }
        return out;
    }
};

/// The task of all subsets.
inline Task whole_task(const Instance& instance) {
    const Index least = instance.sizes.front();
    const Index most = instance.sizes.back();
    return {instance.forced,
            instance.free_terms(),
            least,
            most,
            instance.target_sets() > 1 ? Task::every_target_set : 0,
            std::vector<double>(most - least + 1, 0.0)};
}

/// The constraint that leaves the least room. There must be one.
inline ConstraintWording tightest_constraint(const Instance& instance) {
    return instance.constraints.tightest(instance.forced, instance.free_terms());
}

/// Takes from a task the terms that may not join its fixed ones, and the sizes that the constraints leave no room for.
/// Returns whether any subset is left.
inline bool apply_constraints(const Instance& instance, Task& task) {
    const Constraints& constraints = instance.constraints;
    if (!constraints.any()) return true;
    if (!constraints.allow(task.fixed)) return false;
    constraints.keep_joinable(task.fixed, task.free);
    return task.restrict(task.least,
                         length(task.fixed) + constraints.most_that_fit(task.fixed, task.free, task.to_add()));
}

}  // namespace multisel::detail
