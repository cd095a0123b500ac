// Newton's method for the group lasso, for the collinear problems on which descent stalls.
//
// Since ||w|| = min over h >= 0 of (||w||^2 / h + h) / 2, the problem is a ridge regression inside a
// smooth convex one in the row lengths h >= 0. Each Newton step minimises that one's quadratic model
// over h >= 0 exactly, so rows leave and enter within a step, and its cost does not grow with q.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/linalg/triangle.hpp"
#include "multisel/paths/detail/group_objective.hpp"

namespace multisel::detail {

/// Minimises g'(x - start) + (x - start)'H(x - start) / 2 over x >= 0, by active sets (Lawson and Hanson 1974).
inline Vector nonnegative_quadratic(const Matrix& h, Vector gradient, Vector x, Runtime& run) {
    const Index m = x.size();
    Triangle factor;
    Indices loose;
    std::vector<bool> tried(m);
    const auto release = [&](Index j) {
        Vector column = take(h, loose, {j});
        tried[j] = true;
        if (factor.border(column.data(), h(j, j), 0)) loose.push_back(j);
    };
    for (Index j = 0; j < m; ++j) {
        if (j % 32 == 31) run.poll();
        if (x[j] > 0) release(j);
    }
    for (Index iteration = 0; iteration < 10 * m + 10; ++iteration) {
        run.poll();
        Vector way = -take(gradient, loose);
        factor.solve_normal(way.data());
        double step = 1;
        Index blocking = -1;
        for (Index i = 0; i < way.size(); ++i) {
            if (x[loose[i]] + step * way[i] >= 0) continue;
            step = -x[loose[i]] / way[i];
            blocking = i;
        }
        for (Index i = 0; i < way.size(); ++i) {
            x[loose[i]] = i == blocking ? 0.0 : std::max(0.0, x[loose[i]] + step * way[i]);
            add_scaled(gradient.data(), step * way[i], &h.coeffRef(0, loose[i]), m);
        }
        if (blocking >= 0) {
            tried[loose[blocking]] = step == 0;
            factor.remove(blocking);
            loose.erase(loose.begin() + blocking);
            continue;
        }
        Index steepest = -1;
        for (Index j = 0; j < m; ++j) {
            if (!tried[j] && gradient[j] < (steepest < 0 ? 0.0 : gradient[steepest])) steepest = j;
        }
        if (steepest < 0) break;
        release(steepest);
    }
    return x;
}

class GroupNewton {
public:
    GroupNewton(const GroupObjective& objective, Runtime& run) : objective_(objective), run_(run) {
        const Index count = objective.missing_y != nullptr ? length(*objective.missing_y) : 1;
        require_memory(product(3 + 3 * count, objective.x.count, objective.x.count),
                       "Newton's method on the working set", "use larger alphas");
        for (Index k = 0; k < count; ++k) {
            g_.push_back(products_for(k));
            g_.back().diagonal() += objective.l2;
            targets_.push_back(objective.missing_y != nullptr ? (*objective.missing_y)[k].targets
                                                              : index_range(0, objective.y.cols()));
        }
        b_ = objective.correlations(objective.y, run);
        for (Index first = 0; first < objective.x.count; first = objective.group_end(first)) firsts_.push_back(first);
        for (Index k = 0; k < length(firsts_); ++k) group_.resize(objective.group_end(firsts_[k]), k);
    }

    /// Multiply-adds in a typical solve on m rows.
    static double cost(Index m, Index height) {
        return product(m, m) * (static_cast<double>(height) + 12 * static_cast<double>(m));
    }

    /// Improves `w` until the gap is under `goal`, or rounding stops it.
    void solve(Matrix& w, Matrix& residual, double goal) {
        Point now = evaluate(objective_.lengths(w));
        for (int iteration = 0; iteration < 100 && now.value < infinity; ++iteration) {
            w = now.w;
            residual = objective_.residual(w, run_);
            if (objective_.gap(w, residual, run_) <= goal) return;
            // V_j = W_j / h_j where h_j > 0, and its limit elsewhere.
            const Matrix v = scale_rows(objective_.correlations(residual, run_) - scale_rows(w, objective_.l2),
                                        objective_.l1.cwiseInverse());
            const Vector squares = objective_.pooled(row_squares(v));
            const Vector gradient =
                vector_of(squares.size(), [&](Index j) { return 0.5 * objective_.l1[j] * (1 - squares[j]); });
            const Vector way =
                take(nonnegative_quadratic(hessian(now, v), take(gradient, firsts_), take(now.h, firsts_), run_),
                     group_) -
                now.h;
            const double slope = objective_.total(gradient.cwiseProduct(way));
            if (way.lpNorm<1>() <= 1e-14 * now.h.sum()) return;
            for (double step = 1;; step /= 4) {
                if (step < 1e-9) return;
                Point next =
                    evaluate(vector_of(way.size(), [&](Index j) { return std::max(now.h[j] + step * way[j], 0.0); }));
                if (next.value > now.value + 1e-4 * step * slope + now.rounding) continue;
                now = std::move(next);
                break;
            }
        }
    }

private:
    struct Point {
        Vector h;
        Indices rows;                   ///< Where h > 0.
        Vector t;                       ///< sqrt(h / l1) on those rows.
        std::vector<Triangle> factors;  ///< Of each I + TGT, whose eigenvalues are at least 1 whatever G is.
        Matrix w;
        double value = infinity;
        double rounding = 0;
    };

    /// X'X, with a `padded` height, outside the k-th span if there are any.
    Matrix products_for(Index k) const {
        const Columns& x = objective_.x;
        if (objective_.missing_y == nullptr && objective_.sparse == nullptr) return gram(x, run_);
        if (objective_.missing_y == nullptr) {
            Matrix out = objective_.block(0, x.count, run_);
            out.conservativeResizeLike(Matrix::Zero(padded(x.count), x.count));
            return out;
        }
        Matrix copy = objective_.sparse != nullptr ? objective_.sparse->dense(objective_.columns(0, x.count))
                                                   : Matrix(x.rows, x.count);
        for (Index j = 0; objective_.sparse == nullptr && j < x.count; ++j) std::copy_n(x[j], x.rows, &copy(0, j));
        return gram((*objective_.missing_y)[k].outside(std::move(copy)), run_);
    }

    Point evaluate(Vector h) const {
        Point out;
        for (Index j = 0; j < h.size(); ++j) {
            if (h[j] > 0) out.rows.push_back(j);
        }
        out.t = take(h.cwiseQuotient(objective_.l1), out.rows).cwiseSqrt();
        Matrix w = scale_rows(take_rows(b_, out.rows), out.t);
        for (Index part = 0; part < length(g_); ++part) {
            Matrix k = scale_cols(scale_rows(take(g_[part], out.rows, out.rows), out.t), out.t);
            k.diagonal().array() += 1;
            Triangle& factor = out.factors.emplace_back();
            if (!factor.factor(k, 0, run_)) return out;
            const Indices& targets = targets_[part];
            run_.parallel_for(length(targets), product(k.size(), targets.size()),
                              [&](Index t) { factor.solve_normal(w.col(targets[t]).data()); });
        }
        out.w = Matrix::Zero(h.size(), w.cols());
        put_rows(out.w, out.rows, scale_rows(std::move(w), out.t));
        out.value = 0.5 * (objective_.total(objective_.l1.cwiseProduct(h)) - inner(b_, out.w));
        const double of_fit = sum_over(b_.size(), [&](Index cell) { return std::abs(b_(cell) * out.w(cell)); });
        out.rounding = 8 * epsilon * (of_fit + sum_over(h.size(), [&](Index j) { return g_[0](j, j) * square(h[j]); }));
        out.h = std::move(h);
        return out;
    }

    /// (G - GT (I + TGT)^-1 TG) times VV', entry by entry, summed over patterns and within groups. A trace of damping
    /// keeps it definite when there are more rows than samples.
    Matrix hessian(const Point& at, const Matrix& v) const {
        const Index m = v.rows();
        const Index a = length(at.rows);
        Matrix out = Matrix::Zero(length(firsts_), length(firsts_));
        for (Index part = 0; part < length(g_); ++part) {
            Matrix half = Matrix::Zero(padded(a), m);
            half.topRows(a) = scale_rows(take_rows(g_[part], at.rows), at.t);
            run_.parallel_for(m, product(a, a, m),
                              [&](Index j) { at.factors[part].solve_transposed(half.col(j).data()); });
            Matrix directions = Matrix::Zero(padded(length(targets_[part])), m);
            directions.topRows(length(targets_[part])) = take_cols(v, targets_[part]).transpose();
            const Matrix own = (g_[part] - gram(half, run_)).cwiseProduct(gram(directions, run_));
            for (Index j = 0; j < m; ++j) {
                for (Index i = 0; i < m; ++i) out(group_[i], group_[j]) += own(i, j);
                out(group_[j], group_[j]) += 1e-13 * g_[part](j, j);
            }
        }
        return out;
    }

    const GroupObjective& objective_;
    Runtime& run_;
    std::vector<Matrix> g_;         ///< X'X + diag(l2), for each pattern of missing values,
    std::vector<Indices> targets_;  ///< and its targets.
    Indices firsts_;                ///< Each group's first column,
    Indices group_;                 ///< and each column's group.
    Matrix b_;                      ///< X'Y
};

}  // namespace multisel::detail
