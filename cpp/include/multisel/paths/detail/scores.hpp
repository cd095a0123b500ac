// What the step loop knows of every candidate feature, and how an event changes it.
#pragma once

#include <algorithm>

#include "multisel/core/detail/constraints/constraints.hpp"
#include "multisel/core/detail/prepare/problem.hpp"

namespace multisel::detail {

enum class Action : char {
    end,  ///< No feature changes; the path is finished after this step.
    add,
    drop,
    bar,      ///< A feature that was to be added depends on the active ones.
    refresh,  ///< A running length has lost its digits, and must be recomputed first.
};

/// The next thing to happen on a path.
struct Step {
    Action action = Action::end;
    Index feature = -1;
    double s = infinity;  ///< The move before the action covers s / (1 + s) of the way to least squares.
    double level = 0;     ///< The common correlation, or the score that a rival has to beat.
    bool open = true;     ///< Whether any feature may still take this step's place.
    bool tied = false;    ///< Another feature is due at the same point.
    bool seek_ties = false;

    double stay() const { return 1 / (1 + s); }
    double go() const { return s == infinity ? 1 : s / (1 + s); }
    bool same_as(const Step& other) const {
        return action == other.action && feature == other.feature && tied == other.tied;
    }
};

/// A step that has been taken. With z the direction that joined or left the span, the least-squares
/// residual changed by z * change'.
struct Event {
    Step step;
    Vector change;
    const Constraints* constraints = nullptr;  ///< If set, an add rules out the features that may not join
    Indices active{};                          ///< these, of which it is the last.

    bool has_direction() const { return change.size() > 0; }
};

enum class Standing : char { open, active, barred, never };

/// Rows are features, padded. With P the residual of least squares on the active set:
struct Scores {
    /// Rows are handled this many at a time, which keeps them in the first-level cache.
    static constexpr Index tile = 64;

    Indices feature;  ///< Sorted.
    std::vector<Standing> standing;
    Matrix c;      ///< X'(current residual); empty for rules that always go the whole way.
    Matrix e;      ///< X'P
    Vector left;   ///< The squared length of each feature outside the span; empty if unused.
    Vector stale;  ///< The value under which `left` needs recomputing.

    Index size() const { return length(feature); }

    /// The given rows alone.
    Scores subset(const Indices& rows) const {
        Scores out;
        for (const Index i : rows) {
            out.feature.push_back(feature[i]);
            out.standing.push_back(standing[i]);
        }
        const auto gather = [&](const auto& from, auto& to) {
            if (from.size() == 0) return;
            to.setZero(padded(length(rows)), from.cols());
            for (Index t = 0; t < from.cols(); ++t) {
                for (Index i = 0; i < length(rows); ++i) to(i, t) = from(rows[i], t);
            }
        };
        gather(c, out.c);
        gather(e, out.e);
        gather(left, out.left);
        gather(stale, out.stale);
        return out;
    }

    /// Applies an event to rows [begin, end). `v` is X'z for those rows, padded.
    void apply(const Event& event, const double* v, Index begin, Index end) {
        const Step& step = event.step;
        if (step.action == Action::drop) {
            // A smaller span may no longer hold the columns that depended on it.
            std::replace(standing.begin() + begin, standing.begin() + end, Standing::barred, Standing::open);
        }
        for (Index i = begin; i < end && event.constraints != nullptr; ++i) {
            if (standing[i] == Standing::open &&
                !event.constraints->may_join(event.active, feature[i], length(event.active) - 1))
                standing[i] = Standing::never;
        }
        const auto at = std::lower_bound(feature.begin() + begin, feature.begin() + end, step.feature);
        if (at != feature.begin() + end && *at == step.feature) {
            standing[at - feature.begin()] = step.action == Action::add    ? Standing::active
                                             : step.action == Action::drop ? Standing::open
                                                                           : Standing::barred;
        }
        if (!event.has_direction()) return;
        const Index count = padded(end - begin);
        const Pack stay = splat(step.stay());
        const Pack go = splat(step.go());
        for (Index t = 0; t < e.cols(); ++t) {
            double* least = &e(begin, t);
            double* now = c.size() > 0 ? &c(begin, t) : nullptr;
            const Pack change = splat(event.change[t]);
            for (Index j = 0; j < count; j += lanes) {
                const Pack before = load(least + j);
                if (now != nullptr) store(now + j, fused(stay, load(now + j), go * before));
                store(least + j, fused(load(v + j), change, before));
            }
        }
        if (left.size() > 0) left.segment(begin, count) -= Eigen::Map<const Vector>(v, count).cwiseAbs2();
    }
};

/// The scores of the empty model.
inline Scores initial_scores(const Problem& problem, Runtime& run) {
    require_memory(5 * product(problem.p(), problem.q()), "the correlations of features with targets",
                   "fit fewer targets at a time");
    Scores out;
    out.feature = index_range(0, problem.p());
    for (const double norm : problem.x.norm) out.standing.push_back(norm > 0 ? Standing::open : Standing::never);
    out.e = Matrix::Zero(padded(problem.p()), problem.q());
    problem.x.cross_into(problem.y.values, out.e.data(), out.e.rows(), run);
    return out;
}

}  // namespace multisel::detail
