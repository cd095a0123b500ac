// The rule of forward selection: add the best feature, and go the whole way to least squares.
#pragma once

#include <array>
#include <optional>
#include <utility>

#include "multisel/core/detail/linalg/row_norm.hpp"
#include "multisel/paths/detail/step_loop.hpp"

namespace multisel::detail {

class GreedyRule {
public:
    /// Features are scored by `norm` of their correlations or, without one, by the fall in RSS.
    GreedyRule(const Problem& problem, std::optional<RowNorm> norm, Index max_features, const Constraints& constraints)
        : problem_(problem),
          by_rss_(!norm),
          norm_(norm.value_or(RowNorm(2, problem.q()))),
          max_features_(max_features),
          constraints_(constraints) {}

    /// Adds feature j without a contest, unless it depends on the active set.
    static bool force(Walk& walk, Index j) {
        if (!walk.begin_add(j)) return false;
        record(walk, walk.finish_add());
        return true;
    }

    static void record(Walk& walk, const Vector& change) {
        walk.points.add(
            {static_cast<double>(walk.size()), walk.least_rss(), change.cwiseAbs2(), {}, Vector::Ones(walk.size())});
    }

    /// Continues a walk that holds the included features.
    void solve(Walk& walk, const std::vector<Role>& roles) const {
        Scores scores = initial_scores(problem_, walk.run());
        scores.left = Vector::Ones(scores.e.rows());
        scores.left.head(problem_.p()) = problem_.x.norm.cwiseAbs2();
        // With features already in, everything starts stale, and the first refresh projects them out.
        scores.stale = scores.left * (walk.size() > 0 ? 2 : kept_share);
        for (Index j = 0; j < problem_.p(); ++j) {
            if (roles[j] != Role::free || !constraints_.may_join(walk.state.active, j))
                scores.standing[j] = Standing::never;
        }
        StepLoop<GreedyRule>(*this, walk, std::move(scores), std::min(max_features_, problem_.rank_limit()) + 1).run();
    }

    Step opening(const Walk& walk) const {
        Step step;
        step.level = -1;
        step.open = !walk.saturated();
        return step;
    }

    void challenge(const Scores& scores, Index begin, Index end, Step& step) const {
        if (!step.open) return;
        std::array<double, Scores::tile> bound;
        bound_scores(scores, begin, padded(end - begin), bound.data());
        for (Index i = begin; i < end; ++i) {
            if (scores.standing[i] != Standing::open) continue;
            if (scores.left[i] < scores.stale[i]) {
                step.action = Action::refresh;
                step.open = false;
                return;
            }
            if (bound[i - begin] < step.level * (1 - tie)) continue;
            const double score = by_rss_ ? bound[i - begin] : norm_(scores.e.row(i));
            const bool lower = scores.feature[i] < step.feature;
            if (score > step.level * (lower ? 1 - tie : 1 + tie)) {
                step.action = Action::add;
                step.feature = scores.feature[i];
                step.level = score;
            }
        }
    }

    Vector urgency(const Scores& scores, double) const {
        Vector out(scores.e.rows());
        bound_scores(scores, 0, out.size(), out.data());
        return out;
    }

    /// Recomputes the stale lengths from the columns themselves, and bars the dependent ones.
    void refresh(const Walk& walk, Scores& scores) const {
        Indices stale;
        for (Index j = 0; j < scores.size(); ++j) {
            // Those that are nearly due come along, so that one refresh serves many steps.
            if (scores.standing[j] == Standing::open && scores.left[j] < 100 * scores.stale[j]) stale.push_back(j);
        }
        for (Index first = 0; first < length(stale); first += 64) {
            const Indices part(stale.begin() + first, stale.begin() + std::min(first + 64, length(stale)));
            Matrix rest = problem_.x.columns(part);
            walk.basis().project_out(rest);
            put_rows(scores.e, part, cross(rest, walk.state.least, walk.run()));
            for (Index i = 0; i < length(part); ++i) {
                const Index j = part[i];
                scores.left[j] = rest.col(i).squaredNorm();
                scores.stale[j] = kept_share * scores.left[j];
                if (scores.left[j] <= square(problem_.x.floor[j])) scores.standing[j] = Standing::barred;
            }
        }
    }

    Event advance(Walk& walk, const Step& step) const {
        Event event{step, {}};
        if (step.action == Action::end) {
            walk.state.status = constraints_.any() && !walk.saturated()
                                    ? constraints_.limiting(walk.state.active, problem_.p())
                                    : "complete";
        } else if (walk.size() >= max_features_) {
            walk.state.status = "max_features";
        } else if (walk.begin_add(step.feature)) {
            event.change = walk.finish_add();
            record(walk, event.change);
            if (constraints_.any()) {
                event.constraints = &constraints_;
                event.active = walk.state.active;
            }
        } else {
            event.step.action = Action::bar;
        }
        return event;
    }

private:
    /// Scores this close are equal. It covers the digits that `left` loses between refreshes.
    static constexpr double tie = 1e-10;
    /// A squared length is kept by subtraction, and recomputed once it has lost five digits.
    static constexpr double kept_share = 1e-5;

    /// The square root of the fall in RSS, or a bound on the norm of the correlations.
    void bound_scores(const Scores& scores, Index begin, Index count, double* out) const {
        const double* e = &scores.e(begin, 0);
        norm_.bound_rows(e, e, scores.e.rows(), count, scores.e.cols(), 0, 1, out);
        if (!by_rss_) return;
        for (Index i = 0; i < count; i += lanes) {
            store(out + i, load(out + i) / root(larger(load(&scores.left[begin + i]), splat(1e-300))));
        }
    }

    const Problem& problem_;
    bool by_rss_;
    RowNorm norm_;
    Index max_features_;
    const Constraints& constraints_;
};

}  // namespace multisel::detail
