// The rule of the least-angle family: move towards least squares on the active set until another
// feature's correlation catches up (Efron et al. 2004; Similä and Tikka 2006).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "multisel/core/detail/linalg/row_norm.hpp"
#include "multisel/core/detail/prepare/compress.hpp"
#include "multisel/paths/detail/step_loop.hpp"

namespace multisel::detail {

/// When a feature leaves the active set. Only `never` takes more than one target.
enum class Dropping : char {
    never,    ///< MRSR and LAR.
    at_zero,  ///< The lasso: when its coefficient reaches zero.
    on_turn,  ///< Infinitesimal stagewise: when its coefficient would move against its correlation.
};

class AngleRule {
public:
    AngleRule(const Problem& problem, RowNorm norm, Dropping dropping, bool positive, Index max_steps,
              const char* limit, Index max_features = std::numeric_limits<Index>::max())
        : problem_(problem),
          norm_(norm),
          dropping_(dropping),
          positive_(positive),
          max_steps_(max_steps),
          limit_(limit),
          max_features_(max_features),
          noise_(1e-14 * norm(problem.y.norm)) {}

    Path solve(Runtime& run) const {
        Scores scores = initial_scores(problem_, run);
        scores.c = scores.e;
        Walk walk(problem_, run);
        for (Index j = 0; j < problem_.p(); ++j) {
            if (pull(scores.e.row(j)) > noise_ * problem_.x.norm[j])
                walk.state.level = std::max(walk.state.level, pull(scores.c.row(j)));
        }
        if (dropping_ != Dropping::never) walk.state.w = walk.state.sign = Vector::Zero(problem_.p());
        const Index expected = std::min({max_steps_, max_features_, problem_.rank_limit()}) + 1;
        StepLoop<AngleRule>(*this, walk, std::move(scores), expected).run();
        Path path =
            dropping_ == Dropping::never ? walk.nested_path(walk.points) : walk.points.listed(walk.state.status, run);
        path.detail_state.highest = infinity;
        return path;
    }

    Step opening(const Walk& walk) const {
        Step step;
        step.level = walk.state.level;
        step.open = step.level > 0 && !walk.saturated();
        step.seek_ties = walk.state.tied && dropping_ == Dropping::never;
        if (dropping_ == Dropping::never) return step;
        const Vector& way = walk.state.way;
        for (Index i = 0; i < walk.size(); ++i) {
            const Index j = walk.state.active[i];
            const double now = dropping_ == Dropping::at_zero ? walk.state.sign[j] * walk.state.w[j] : 0.0;
            const double then = now + walk.state.sign[j] * way[i];
            if (then < -cancelled * now) propose(step, Action::drop, j, -now / then);
        }
        return step;
    }

    void challenge(const Scores& scores, Index begin, Index end, Step& step) const {
        const auto first = scores.standing.begin();
        if (!step.open || std::find(first + begin, first + end, Standing::open) == first + end) return;
        if (problem_.q() == 1 && !step.seek_ties) return challenge_one(scores, begin, end, step);
        std::array<double, Scores::tile> reach;
        // The norm is convex along the move, so a feature that is under the level at both ends stays under it.
        for (int pass = step.seek_ties ? 0 : 1; pass < 2; ++pass) {
            const auto stay = [&] { return pass == 0 ? 1.0 : step.stay(); };
            const auto go = [&] { return pass == 0 ? 0.0 : step.go(); };
            norm_.bound_rows(&scores.c(begin, 0), &scores.e(begin, 0), scores.e.rows(), padded(end - begin),
                             scores.e.cols(), stay(), go(), reach.data());
            const double bar = stay() * step.level * (1 - tie);
            for (Index i = begin; i < end; ++i) {
                if (reach[i - begin] < bar || scores.standing[i] != Standing::open) continue;
                const Index j = scores.feature[i];
                const auto c = scores.c.row(i);
                const auto e = scores.e.row(i);
                if (j == step.feature && step.action == Action::add) continue;
                if (norm_.of_sum(stay(), c, go(), e) < stay() * step.level * (1 - tie)) continue;
                // A dependent column is orthogonal to the least-squares residual, and so never catches up.
                if (pull(e) > noise_ * problem_.x.norm[j]) propose(step, Action::add, j, entry(c, e, step.level));
            }
        }
    }

    Vector urgency(const Scores& scores, double horizon) const {
        if (positive_) return horizon * scores.c + (1 - horizon) * scores.e;
        Vector out(scores.e.rows());
        norm_.bound_rows(scores.c.data(), scores.e.data(), out.size(), out.size(), scores.e.cols(), horizon,
                         1 - horizon, out.data());
        return out;
    }

    void refresh(const Walk&, Scores&) const {}

    Event advance(Walk& walk, const Step& step) const {
        Walk::State& state = walk.state;
        const bool last = step.action == Action::end || walk.points.size() >= max_steps_;
        Event event{step, {}};
        if (step.action == Action::add && !walk.begin_add(step.feature)) {
            event.step.action = Action::bar;
            event.step.s = 0;
            return event;
        }
        // A path that can drop settles a tie by several events at one point, and records it once.
        const bool point = dropping_ == Dropping::never || step.s > 0 || walk.points.size() == 0;
        if (point) move(walk, step);
        state.idle = step.s > 0 ? 0 : state.idle + 1;
        state.tied = step.tied;
        if (point && last) {
            state.status = step.action == Action::end ? "complete" : limit_;
            if (step.action == Action::add) walk.undo_add();
        } else if (step.action == Action::add && selected(walk) > max_features_) {
            state.status = "max_features";
            walk.undo_add();
        } else if (state.idle > 1000 + 50 * problem_.p()) {
            state.status = "stalled";
        } else if (step.action == Action::drop) {
            event.change = walk.drop(step.feature);
        } else {
            event.change = walk.finish_add();
            if (dropping_ == Dropping::never) state.covered.conservativeResizeLike(Vector::Zero(walk.size()));
            // The pivot is positive, so the way ahead along the new direction has the correlation's sign.
            if (dropping_ != Dropping::never) state.sign[step.feature] = event.change[0] < 0 ? 1 : -1;
        }
        if (dropping_ != Dropping::never) {
            state.way = vector_of(walk.ahead().cols(), [&](Index k) { return walk.ahead()(0, k); });
            walk.basis().triangle().solve(state.way.data());
        }
        return event;
    }

private:
    /// Correlations and step lengths this close are equal: a few thousand roundings.
    static constexpr double tie = 1e-12;
    /// A coefficient that a move shrinks to this share of itself has reached zero.
    static constexpr double cancelled = 1e-11;

    template <class Row>
    double pull(const Row& row) const {
        return positive_ ? row[0] : norm_(row);
    }

    /// How many features the model has once all of the active set have moved. Under the stagewise
    /// rule, one that has left that set keeps its coefficient.
    Index selected(const Walk& walk) const {
        if (dropping_ != Dropping::on_turn || max_features_ >= problem_.p()) return walk.size();
        const Vector& w = walk.state.w;
        const Indices& active = walk.state.active;
        return count_nonzero(w) + std::count_if(active.begin(), active.end(), [&](Index j) { return w[j] == 0; });
    }

    /// `challenge` for one target, where a norm is a magnitude. Every path that can drop comes here.
    void challenge_one(const Scores& scores, Index begin, Index end, Step& step) const {
        const double* c = scores.c.data();
        const double* e = scores.e.data();
        double stay = step.stay();
        double go = step.go();
        for (Index first = begin; first < end; first += lanes) {
            const Pack reach = magnitude(fused(splat(stay), load(c + first), splat(go) * load(e + first)));
            if (lane_max(reach) < stay * step.level * (1 - tie)) continue;
            for (Index i = first; i < std::min(end, first + lanes); ++i) {
                if (scores.standing[i] != Standing::open ||
                    std::abs(stay * c[i] + go * e[i]) < stay * step.level * (1 - tie))
                    continue;
                const Index j = scores.feature[i];
                if (j == step.feature && step.action == Action::add) continue;
                if ((positive_ ? e[i] : std::abs(e[i])) <= noise_ * problem_.x.norm[j]) continue;
                propose(step, Action::add, j, signed_entry(c[i], e[i], step.level));
                stay = step.stay();
                go = step.go();
            }
        }
    }

    /// Only the bound that e points to can be crossed. That keeps out a feature which has just left on the
    /// other side, until it returns with the other sign.
    static double signed_entry(double c, double e, double level) {
        const double room = level - (e > 0 ? c : -c);
        return room <= tie * level ? 0.0 : room / std::abs(e);
    }

    /// The s at which a feature's correlation reaches the level.
    double entry(const RowView& c, const RowView& e, double level) const {
        if (positive_) return signed_entry(c[0], e[0], level);
        return norm_(c) >= level * (1 - tie) ? 0.0 : norm_.crossing(c, e, level);
    }

    /// The earlier event wins, and a tie goes to the lower index. Among adds and drops of length zero
    /// that is Murty's (1974) pivoting rule, which cannot cycle.
    static void propose(Step& step, Action action, Index feature, double s) {
        if (s < 0.1 * tie) s = 0;
        const bool tied = std::abs(s - step.s) <= tie * (1 + s);
        if (!tied && s > step.s) return;
        step.tied = tied;
        step.s = std::min(s, step.s);
        if (tied && feature > step.feature) return;
        step.action = action;
        step.feature = feature;
    }

    void move(Walk& walk, const Step& step) const {
        Walk::State& state = walk.state;
        Vector distance = Vector::Zero(problem_.q());
        if (problem_.q() == 1) distance[0] = dot(state.ahead.data(), state.ahead.data(), walk.size());
        for (Index i = 0; i < walk.size() && problem_.q() > 1; ++i) distance += state.ahead.col(i).cwiseAbs2();
        Eigen::Map<Vector>(state.ahead.data(), problem_.q() * walk.size()) *= step.stay();
        state.level *= step.stay();
        PathPoint point{state.level * problem_.x.unit * problem_.y.unit,
                        walk.least_rss() + square(step.stay()) * distance,
                        square(step.go()) * distance,
                        {},
                        {}};
        if (dropping_ == Dropping::never) {
            state.covered =
                mapped(std::move(state.covered), [&](double share) { return share + step.go() * (1 - share); });
            point.w = state.covered;
        } else {
            move_coefficients(state, step);
            point.rows = dropping_ == Dropping::at_zero ? state.active : nonzero_rows(state.w);
            point.w = take(state.w, point.rows);
        }
        walk.points.add(std::move(point));
    }

    void move_coefficients(Walk::State& state, const Step& step) const {
        for (Index i = 0; i < state.way.size(); ++i) {
            const Index j = state.active[i];
            const double rounding = cancelled * std::abs(state.w[j]) + 0.1 * noise_ / problem_.x.norm[j];
            state.w[j] += step.go() * state.way[i];
            const double size = dropping_ == Dropping::at_zero ? state.sign[j] * state.w[j] : std::abs(state.w[j]);
            if (size <= rounding) state.w[j] = 0;
        }
    }

    const Problem& problem_;
    RowNorm norm_;
    Dropping dropping_;
    bool positive_;
    Index max_steps_;
    const char* limit_;  ///< The status when `max_steps_` ends the path.
    Index max_features_;
    double noise_;  ///< The rounding in a row of X'P, for a feature of unit length.
};

}  // namespace multisel::detail
