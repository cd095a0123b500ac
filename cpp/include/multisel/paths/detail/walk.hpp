// The state of a path between steps: the factor of the active set, and the points so far.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "multisel/core/detail/path_builder.hpp"
#include "multisel/core/detail/prepare/reduce_targets.hpp"
#include "multisel/paths/detail/active_basis.hpp"
#include "multisel/paths/detail/scores.hpp"

namespace multisel::detail {

class Walk {
public:
    /// All that a step changes, apart from the basis and the points. The current residual is P + Z T'.
    struct State {
        Indices active;
        Matrix least;          ///< P: the residual of least squares on the active set.
        Vector least_squares;  ///< Of P's columns.
        Matrix ahead;          ///< T: a column for each direction, with the way still to go along it.
        Vector covered;        ///< For paths that never drop: the share of each direction covered so far.
        Vector w;              ///< For those that do: every feature's coefficient,
        Vector sign;           ///< and the sign of its correlation when it last entered.
        Vector way;            ///< Least squares on the active set, less the active coefficients.
        double level = 0;
        bool tied = true;
        Index idle = 0;      ///< Steps since the last one of positive length.
        std::string status;  ///< Empty until the path ends.
    };

    Walk(const Problem& problem, Runtime& run) : points(problem), problem_(problem), run_(run), basis_(problem.x, run) {
        state.least = problem.y.values;
        state.least_squares = column_squares(state.least);
        state.ahead.resize(problem.q(), 0);
        loadings_.resize(problem.q(), 0);
    }

    const Problem& problem() const { return problem_; }
    Runtime& run() const { return run_; }
    const ActiveBasis& basis() const { return basis_; }
    Index size() const { return basis_.size(); }
    bool finished() const { return !state.status.empty(); }
    auto ahead() const { return state.ahead.leftCols(size()); }

    /// Each target's RSS at least squares on the active set.
    Vector least_rss() const { return state.least_squares + problem_.leftover; }

    /// Whether the active set leaves nothing that another feature could explain.
    bool saturated() const {
        if (size() >= problem_.rank_limit()) return true;
        for (Index t = 0; t < problem_.q(); ++t) {
            if (state.least_squares[t] > square(problem_.y.floor[t])) return false;
        }
        return true;
    }

    /// Extends the basis by feature j, or returns false if it depends on the active set. The way ahead
    /// along the new direction is zero until finish_add, so that a move can come between the two.
    bool begin_add(Index j) {
        if (!basis_.append(j)) return false;
        if (state.ahead.cols() < size()) state.ahead.conservativeResize(Eigen::NoChange, 2 * size());
        if (loadings_.cols() < size()) loadings_.conservativeResize(Eigen::NoChange, 2 * size());
        state.ahead.col(size() - 1).setZero();
        state.active.push_back(j);
        direction_ = size() - 1;
        return true;
    }

    void undo_add() {
        state.active.pop_back();
        basis_.truncate(size() - 1);
    }

    /// Returns the event's `change`.
    Vector finish_add() {
        Vector along(problem_.q());
        run_.parallel_for(ceil_div(problem_.q(), 32), as_double(state.least.size()), [&](Index piece) {
            for (Index t = 32 * piece; t < std::min(problem_.q(), 32 * piece + 32); ++t) {
                along[t] = dot(direction(), &state.least(0, t), problem_.height());
                shift_least(t, -along[t]);
            }
        });
        state.ahead.col(direction_) = loadings_.col(direction_) = along;
        return -along;
    }

    /// Takes feature j out of the active set, and returns the event's `change`.
    Vector drop(Index j) {
        if (mark_ && !marked_basis_) marked_basis_ = basis_;
        const auto at = std::find(state.active.begin(), state.active.end(), j);
        basis_.remove(at - state.active.begin(), state.ahead);
        state.active.erase(at);
        direction_ = size();
        const Vector change = state.ahead.col(direction_);
        for (Index t = 0; t < problem_.q(); ++t) shift_least(t, change[t]);
        return change;
    }

    /// The direction that last joined or left the span.
    const double* direction() const { return basis_.latest(); }

    /// Remembers this point, for rewind.
    void mark() {
        mark_ = {state, points.size()};
        marked_basis_.reset();
    }

    void rewind() {
        if (!mark_) return;
        state = std::move(mark_->first);
        points.truncate(mark_->second);
        if (marked_basis_) basis_ = std::move(*marked_basis_);
        basis_.truncate(length(state.active));
        mark_.reset();
    }

    /// The path of a walk that never dropped: W = R^-1 diag(d) Z'Y, with each point's d in its `w`.
    Path nested_path(const PathBuilder& chosen) const {
        Matrix weights = Matrix::Zero(size(), chosen.size());
        Vector features(chosen.size());
        for (Index k = 0; k < chosen.size(); ++k) {
            weights.col(k).head(chosen[k].w.size()) = chosen[k].w.col(0);
            features[k] = as_double(count_nonzero(weights.col(k)));
        }
        Matrix inverse = basis_.triangle().inverse(run_);
        if (!problem_.unreduced)
            return chosen.factored(state.status, state.active, std::move(inverse), std::move(weights),
                                   transposed(loadings_.leftCols(size())), features, run_);
        // The shares d are the same for all targets, so they also give the points of the caller's.
        const Problem& whole = *problem_.unreduced;
        const Matrix loadings = basis_.coordinates(whole.y.values);
        Matrix outside = whole.y.values;
        basis_.project_out(outside);
        const Vector least = whole.rss(outside);
        const Matrix energy = transposed(loadings.cwiseAbs2());
        PathBuilder all(whole);
        for (Index k = 0; k < chosen.size(); ++k) {
            run_.poll();
            const Vector ahead = vector_of(weights.rows(), [&](Index i) { return 1 - weights(i, k); });
            const Vector moved = vector_of(
                weights.rows(), [&](Index i) { return square(weights(i, k) - weights(i, std::max<Index>(k - 1, 0))); });
            all.add(
                {chosen[k].param, least + Vector(times(energy, mapped(ahead, square))), times(energy, moved), {}, {}});
        }
        return all.factored(state.status, state.active, std::move(inverse), std::move(weights), loadings, features,
                            run_);
    }

    State state;
    PathBuilder points;

private:
    void shift_least(Index t, double along) {
        double* column = &state.least(0, t);
        add_scaled(column, along, direction(), problem_.height());
        state.least_squares[t] = dot(column, column, problem_.height());
    }

    const Problem& problem_;
    Runtime& run_;
    ActiveBasis basis_;
    Matrix loadings_;  ///< (Z'Y)', valid while nothing has been dropped.
    Index direction_ = 0;
    std::optional<std::pair<State, Index>> mark_;
    std::optional<ActiveBasis> marked_basis_;  ///< Copied only when a drop is about to rotate it.
};

}  // namespace multisel::detail
