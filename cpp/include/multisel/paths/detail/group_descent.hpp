// Block coordinate descent for the group lasso, with Anderson extrapolation (Bertrand and Massias 2021).
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/linalg/triangle.hpp"
#include "multisel/paths/detail/group_objective.hpp"

namespace multisel::detail {

class GroupDescent {
public:
    GroupDescent(const GroupObjective& objective, Runtime& run)
        : objective_(objective), run_(run), near_(Matrix::Zero(batch, objective.x.count)) {
        for (Index first = 0; !batched() && first < objective.x.count; first = objective.group_end(first))
            curvatures_.push_back(row_magnitudes(objective.block(first, objective.group_end(first), run)).maxCoeff());
        for (Index first = 0; batched() && first < objective.x.count; first += batch) {
            const Columns part = objective.x.slice(first, batch);
            add_cross(part, part, &near_(0, first), batch, true);
        }
    }

    /// Improves `w` for up to `sweeps` sweeps. Returns whether the gap came under `goal`.
    bool solve(Matrix& w, Matrix& residual, double goal, double sweeps) {
        std::vector<Matrix> points(memory);
        std::vector<Matrix> residuals(memory);
        Matrix moves = Matrix::Zero(padded(w.size()), memory);
        for (Index done = 0; static_cast<double>(done) < sweeps; done += memory) {
            for (Index k = 0; k < memory; ++k) {
                run_.poll();
                std::copy_n(w.data(), w.size(), &moves(0, k));
                // A sweep takes the missing values for their current fit, which bounds the loss from above.
                batched()                      ? sweep(w, residual)
                : objective_.sparse != nullptr ? sweep_sparse(w, residual)
                                               : sweep_groups(w, residual);
                objective_.hide_missing(residual);
                add_scaled(&moves(0, k), -1, w.data(), w.size());
                points[k] = w;
                residuals[k] = residual;
            }
            extrapolate(moves, points, residuals, w, residual);
            if (objective_.gap(w, residual, run_) <= goal) return true;
        }
        return false;
    }

private:
    static constexpr Index batch = 12;
    static constexpr Index memory = 5;

    bool batched() const { return objective_.group.empty() && objective_.sparse == nullptr; }

    /// Exact cyclic descent, a batch of rows at a time: one product gives the batch's correlations, its
    /// own cross-products keep them current, and a second product updates the residual.
    void sweep(Matrix& w, Matrix& residual) const {
        const Index q = w.cols();
        Matrix c(batch, q);
        Matrix change(batch, q);
        Matrix rows(q, batch);
        for (Index first = 0; first < w.rows(); first += batch) {
            const Columns part = objective_.x.slice(first, batch);
            c.setZero();
            add_cross(part, residual, c.data(), batch);
            rows = c.transpose();
            bool moved = false;
            for (Index i = 0; i < part.count; ++i) {
                const Index j = first + i;
                auto v = rows.col(i);
                v += near_(i, j) * w.row(j).transpose();
                const double size = v.norm();
                const double shrink =
                    size > objective_.l1[j] ? (1 - objective_.l1[j] / size) / (near_(i, j) + objective_.l2[j]) : 0.0;
                for (Index t = 0; t < q; ++t) {
                    const double next = shrink * v[t];
                    change(i, t) = v[t] = next - w(j, t);
                    w(j, t) = next;
                }
                if (shrink == 0 && v.isZero(0)) continue;
                moved = true;
                for (Index later = i + 1; later < part.count; ++later)
                    add_scaled(&rows(0, later), -near_(i, first + later), v.data(), q);
            }
            if (moved) add_product(part, change.data(), batch, q, -1, residual.data(), residual.rows());
        }
    }

    /// A proximal step on each group, at a curvature that bounds its own.
    void sweep_groups(Matrix& w, Matrix& residual) const {
        for (Index first = 0, k = 0; first < w.rows(); first = objective_.group_end(first), ++k) {
            const Columns part = objective_.x.slice(first, objective_.group_end(first) - first);
            const Matrix before = w.middleRows(first, part.count);
            const Matrix v = cross(part, residual, run_) + curvatures_[k] * before;
            const double size = v.norm();
            const double shrink = size > objective_.l1[first]
                                      ? (1 - objective_.l1[first] / size) / (curvatures_[k] + objective_.l2[first])
                                      : 0.0;
            if (shrink == 0 && before.isZero(0)) continue;
            w.middleRows(first, part.count) = shrink * v;
            add_product(part, Matrix(shrink * v - before), -1, residual, run_);
        }
    }

    /// The same on sparse columns. Only their entries are taken off the residual as it goes, and their offsets, which
    /// they are all orthogonal to, once at the end.
    void sweep_sparse(Matrix& w, Matrix& residual) const {
        const SparseColumns& x = *objective_.sparse;
        const Index q = w.cols();
        Matrix pending = Matrix::Zero(x.common.cols(), q);
        std::vector<double> v;
        for (Index first = 0, end = 0, k = 0; first < w.rows(); first = end, ++k) {
            end = objective_.group_end(first);
            v.clear();
            for (Index i = first; i < end; ++i) {
                const Index j = objective_.x.index[i];
                for (Index t = 0; t < q; ++t)
                    v.push_back(x.dot_entries(j, &residual(0, t)) + x.dot_offset(j, &pending(0, t)) +
                                curvatures_[k] * w(i, t));
            }
            const double size = std::sqrt(dot(v.data(), v.data(), length(v)));
            const double l1 = objective_.l1[first];
            const double shrink = size > l1 ? (1 - l1 / size) / (curvatures_[k] + objective_.l2[first]) : 0.0;
            for (Index i = first; i < end; ++i) {
                for (Index t = 0; t < q; ++t) {
                    const double next = shrink * v[(i - first) * q + t];
                    const double change = next - std::exchange(w(i, t), next);
                    if (change != 0) x.add_entries(objective_.x.index[i], -change, &residual(0, t));
                    x.add_offset(objective_.x.index[i], change, &pending(0, t));
                }
            }
        }
        for (Index t = 0; t < q; ++t) x.add_common(&pending(0, t), &residual(0, t));
    }

    /// Moves to the affine mix of the last points whose mixed move is shortest, if that is better.
    void extrapolate(const Matrix& moves, const std::vector<Matrix>& points, const std::vector<Matrix>& residuals,
                     Matrix& w, Matrix& residual) const {
        Triangle factor;
        if (!factor.factor(cross(moves, moves, run_), 1e-14, run_)) return;
        Vector mix = Vector::Ones(memory);
        factor.solve_normal(mix.data());
        mix /= mix.sum();
        Matrix trial = Matrix::Zero(w.rows(), w.cols());
        Matrix trial_residual = Matrix::Zero(residual.rows(), residual.cols());
        for (Index k = 0; k < memory; ++k) {
            trial += mix[k] * points[k];
            trial_residual += mix[k] * residuals[k];
        }
        // Rows that the last sweep set to zero stay exactly zero.
        for (Index j = 0; j < w.rows(); ++j) {
            if (!w.row(j).isZero(0) || trial.row(j).isZero(0)) continue;
            if (objective_.sparse == nullptr) objective_.add_fit(j, trial.row(j), 1, trial_residual, run_);
            trial.row(j).setZero();
        }
        if (objective_.sparse != nullptr) trial_residual = objective_.residual(trial, run_);
        objective_.hide_missing(trial_residual);
        if (!(objective_.value(trial, trial_residual) < objective_.value(w, residual))) return;
        w.swap(trial);
        residual.swap(trial_residual);
    }

    const GroupObjective& objective_;
    Runtime& run_;
    Matrix near_;                     ///< Each batch's own cross-products, side by side.
    std::vector<double> curvatures_;  ///< Each group's, by Gershgorin's bound.
};

}  // namespace multisel::detail
