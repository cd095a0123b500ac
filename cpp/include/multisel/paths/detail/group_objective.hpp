// The group-lasso objective on a working set, and its duality gap.
#pragma once

#include <algorithm>

#include "multisel/core/detail/prepare/spans.hpp"

namespace multisel::detail {

/// ||Y - XW||^2 / 2 + sum over rows j of l1_j ||W_j|| + l2_j ||W_j||^2 / 2, on some columns of X.
/// With groups, W_j is the block of all a group's rows, and each of them has the group's l1 and l2.
struct GroupObjective {
    Columns x;
    const Matrix& y;
    Vector l1;
    Vector l2;
    Indices group{};  ///< Of each column, with those of one group side by side. Empty if each is alone.
    /// If Y has missing values, the spans that are taken out of every residual. They hold the intercepts.
    const std::vector<Span>* missing_y = nullptr;
    /// If set, these are the columns, and `x` only lists them.
    const SparseColumns* sparse = nullptr;

    Indices columns(Index first, Index end) const { return {x.index + first, x.index + end}; }

    /// X'B
    Matrix correlations(const Matrix& b, Runtime& run) const {
        if (sparse == nullptr) return cross(x, b, run);
        Matrix out(x.count, b.cols());
        sparse->cross_into(x.index, x.count, b, out.data(), out.rows(), run);
        return out;
    }

    /// Y += sign * X[:, first:] W
    void add_fit(Index first, const Matrix& w, double sign, Matrix& to, Runtime& run) const {
        sparse != nullptr ? sparse->add_product(columns(first, first + w.rows()), w, sign, to)
                          : add_product(x.slice(first, w.rows()), w, sign, to, run);
    }

    /// The cross-products of some columns.
    Matrix block(Index first, Index end, Runtime& run) const {
        const Columns part = x.slice(first, end - first);
        return sparse != nullptr ? sparse->gram(columns(first, end), run) : cross(part, part, run);
    }

    /// The end of the group that starts at column `first`.
    Index group_end(Index first) const {
        Index end = first + 1;
        while (end < length(group) && group[end] == group[first]) ++end;
        return end;
    }

    /// Gives each column the sum over its group.
    Vector pooled(Vector values) const {
        for (Index first = 0, end = 0; first < length(group); first = end) {
            end = group_end(first);
            values.segment(first, end - first).setConstant(values.segment(first, end - first).sum());
        }
        return values;
    }

    /// For each row, the norm of its group's rows.
    Vector lengths(const Matrix& m) const { return pooled(row_squares(m)).cwiseSqrt(); }

    /// The sum over groups of a value that all their columns repeat.
    double total(const Vector& values) const {
        return group.empty() ? values.sum() : values.cwiseQuotient(pooled(Vector::Ones(values.size()))).sum();
    }

    void hide_missing(Matrix& residual) const {
        if (missing_y != nullptr) keep_outside(*missing_y, residual);
    }

    Matrix residual(const Matrix& w, Runtime& run) const {
        Matrix out = y;
        add_fit(0, w, -1, out, run);
        hide_missing(out);
        return out;
    }

    double penalty(const Matrix& w) const {
        const Vector squares = row_squares(w);
        return total(entry_products(l1, square_roots(pooled(squares)))) + 0.5 * l2.dot(squares);
    }

    double value(const Matrix& w, const Matrix& residual) const { return 0.5 * residual.squaredNorm() + penalty(w); }

    /// The gap against the dual point s * residual, given the norms of the rows of C = X'(residual), the
    /// penalty of W and <C, W>. Each row's share is non-negative, so nothing large cancels.
    double gap(const Vector& pull, double penalty_of_w, double alignment, double rss) const {
        const double s = 1 / std::max(1.0, pull.size() > 0 ? pull.cwiseQuotient(l1).maxCoeff() : 0.0);
        double best = 0.5 * square(1 - s) * rss + penalty_of_w - s * alignment;
        // With a ridge term every dual point is feasible, the residual itself included.
        if (all_over(l2.size(), [&](Index j) { return l2[j] > 0; })) {
            const double excess =
                total(vector_of(l2.size(), [&](Index j) { return square(std::max(pull[j] - l1[j], 0.0)) / l2[j]; }));
            best = std::min(best, penalty_of_w - alignment + 0.5 * excess);
        }
        return std::max(best, 0.0);
    }

    double gap(const Matrix& w, const Matrix& residual, Runtime& run) const {
        const Matrix c = correlations(residual, run);
        return gap(lengths(c), penalty(w), inner(c, w), residual.squaredNorm());
    }
};

}  // namespace multisel::detail
