// Follows the group lasso down a grid of penalties, on working sets, certified over all features.
#pragma once

#include <algorithm>
#include <deque>
#include <utility>

#include "multisel/core/detail/ranking.hpp"
#include "multisel/paths/detail/group_descent.hpp"
#include "multisel/paths/detail/group_newton.hpp"

namespace multisel::detail {

struct GroupSolution {
    double alpha = 0;
    Indices rows;  ///< Sorted positions among the objective's columns.
    Matrix w;
    double gap = infinity;
};

class GroupSolver {
public:
    /// `unit` is the objective at alpha = 1, on an indexed list of columns.
    GroupSolver(const GroupObjective& unit, double goal, Runtime& run) : unit_(unit), goal_(goal), run_(run) {}

    void resume(GroupSolution start) {
        drop_zero_rows(start);
        history_.push_front(std::move(start));
    }

    /// Solves at `alpha`, starting from the solutions so far.
    GroupSolution solve(double alpha) {
        const GroupObjective all{unit_.x,     unit_.y,         alpha * unit_.l1, alpha * unit_.l2,
                                 unit_.group, unit_.missing_y, unit_.sparse};
        GroupSolution now = predict(alpha);
        Indices columns;
        for (int round = 0, stuck = 0;; ++round) {
            const GroupObjective current = restrict(alpha, now.rows, columns);
            Matrix residual = current.residual(now.w, run_);
            const Matrix c = all.correlations(residual, run_);
            const Vector pull = all.lengths(c);
            const double before = std::exchange(
                now.gap,
                all.gap(pull, current.penalty(now.w), inner(take_rows(c, now.rows), now.w), residual.squaredNorm()));
            // Rounding W alone leaves a gap of this order, so no solver can be sure to close it.
            const double attainable = epsilon * square(square_roots(row_squares(now.w)).dot(lengths(columns)));
            if (now.gap <= std::max(goal_, attainable)) break;
            floor_ = attainable;
            const Index violators = widen(now, pull.cwiseQuotient(all.l1));
            // With no row to add and no gain, rounding has the last word.
            if (violators == 0 && now.gap > 0.5 * before) ++stuck;
            if (stuck < 3 && round < 1000) improve(restrict(alpha, now.rows, columns), now.w, residual, violators);
            drop_zero_rows(now);
            if (stuck == 3 || round == 1000) break;
        }
        history_.push_front(now);
        if (history_.size() > 3) history_.pop_back();
        return now;
    }

private:
    GroupObjective restrict(double alpha, const Indices& rows, Indices& columns) const {
        columns.clear();
        for (const Index i : rows) columns.push_back(unit_.x.index[i]);
        Indices group;
        for (Index k = 0; !unit_.group.empty() && k < length(rows); ++k) group.push_back(unit_.group[rows[k]]);
        Columns x = unit_.x;
        x.index = columns.data();
        x.count = length(columns);
        return {x,
                unit_.y,
                alpha * take(unit_.l1, rows),
                alpha * take(unit_.l2, rows),
                std::move(group),
                unit_.missing_y,
                unit_.sparse};
    }

    Vector lengths(const Indices& columns) const {
        Vector out(length(columns));
        for (Index i = 0; i < out.size(); ++i) {
            if (unit_.sparse != nullptr) {
                out[i] = std::sqrt(unit_.sparse->gram({columns[i]}, run_)(0, 0));
                continue;
            }
            const double* column = unit_.x.data + unit_.x.stride * columns[i];
            out[i] = std::sqrt(dot(column, column, unit_.x.rows));
        }
        return out;
    }

    /// The best of the last solution and its extrapolations along a line and a parabola.
    GroupSolution predict(double alpha) const {
        if (history_.empty()) return {alpha, {}, Matrix(0, unit_.y.cols())};
        const GroupSolution& last = history_[0];
        Indices columns;
        const GroupObjective objective = restrict(alpha, last.rows, columns);
        GroupSolution best{alpha, last.rows, last.w};
        double lowest = objective.value(last.w, objective.residual(last.w, run_));
        for (Index order = 1; order < length(history_) && history_[order].alpha != history_[order - 1].alpha; ++order) {
            Matrix w = Matrix::Zero(last.w.rows(), last.w.cols());
            for (Index k = 0; k <= order; ++k) {
                double weight = 1;
                for (Index other = 0; other <= order; ++other) {
                    if (other != k)
                        weight *= (alpha - history_[other].alpha) / (history_[k].alpha - history_[other].alpha);
                }
                w += weight * on_rows(history_[k], last.rows);
            }
            // A row that the extrapolation carries through zero has left the model.
            const Vector kept = positive_ones(objective.pooled(row_sums(w.cwiseProduct(last.w))));
            w = scale_rows(std::move(w), kept);
            const double value = objective.value(w, objective.residual(w, run_));
            if (value < lowest) best.w = std::move(w);
            lowest = std::min(lowest, value);
        }
        drop_zero_rows(best);
        return best;
    }

    static Matrix on_rows(const GroupSolution& from, const Indices& rows) {
        Matrix out = Matrix::Zero(length(rows), from.w.cols());
        for (Index i = 0, k = 0; i < length(rows); ++i) {
            while (k < length(from.rows) && from.rows[k] < rows[i]) ++k;
            if (k < length(from.rows) && from.rows[k] == rows[i]) out.row(i) = from.w.row(k);
        }
        return out;
    }

    void drop_zero_rows(GroupSolution& solution) const {
        Indices rows;
        for (Index i = 0; i < solution.w.rows(); ++i) {
            if (!solution.w.row(i).isZero(0)) rows.push_back(solution.rows[i]);
        }
        move_to(solution, std::move(rows));
    }

    /// Puts a solution on some rows, and on the others of their groups.
    void move_to(GroupSolution& solution, Indices rows) const {
        for (Index k = 0, count = unit_.group.empty() ? 0 : length(rows); k < count; ++k) {
            Index first = rows[k];
            while (first > 0 && unit_.group[first - 1] == unit_.group[first]) --first;
            if (k > 0 && unit_.group[rows[k - 1]] == unit_.group[first]) continue;
            for (Index j = first, end = unit_.group_end(first); j < end; ++j) rows.push_back(j);
        }
        rows = checked_columns("rows", std::move(rows), unit_.x.count);
        solution.w = on_rows(solution, rows);
        solution.rows = std::move(rows);
    }

    /// Adds the rows that most exceed their penalty, and those about to. Returns how many exceed it.
    Index widen(GroupSolution& solution, Vector ratio) const {
        for (const Index i : solution.rows) ratio[i] = 0;
        Indices rows;
        for (Index j = 0; j < ratio.size(); ++j) {
            if (ratio[j] > 0.99) rows.push_back(j);
        }
        const Index most = std::min(length(rows), 16 + length(solution.rows) / 2);
        rows = take(rows, ranking(take(ratio, rows), most));
        rows.insert(rows.end(), solution.rows.begin(), solution.rows.end());
        move_to(solution, std::move(rows));
        return std::count_if(ratio.data(), ratio.data() + ratio.size(), [](double each) { return each > 1; });
    }

    /// Descent gets as much work as Newton's method would need, which then takes over.
    void improve(const GroupObjective& objective, Matrix& w, Matrix& residual, Index violators) const {
        const Index m = objective.x.count;
        // A working set that is sure to change does not need solving to the end.
        const double goal =
            std::max({violators > 16 + m / 3 ? 0.1 * objective.gap(w, residual, run_) : 0.0, 0.5 * goal_, floor_});
        // A sweep over sparse columns costs their entries, and a few passes over the residual.
        const double rows =
            objective.sparse == nullptr
                ? as_double(objective.x.rows)
                : (4 * objective.sparse->entries(objective.columns(0, m)) + 4 * as_double(objective.x.rows)) /
                      as_double(m + 1);
        const double sweeps =
            GroupNewton::cost(m, objective.missing_y != nullptr ? objective.x.rows : std::lround(rows)) *
            (objective.missing_y != nullptr ? as_double(objective.missing_y->size()) : 1.0) /
            (2 * (rows + 32) * product(m, w.cols()));
        if (GroupDescent(objective, run_).solve(w, residual, goal, sweeps)) return;
        GroupNewton(objective, run_).solve(w, residual, goal);
    }

    const GroupObjective& unit_;
    double goal_;
    double floor_ = 0;
    Runtime& run_;
    std::deque<GroupSolution> history_;  ///< The latest first.
};

}  // namespace multisel::detail
