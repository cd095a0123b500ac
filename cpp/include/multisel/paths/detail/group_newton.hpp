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
        require_memory(6 * product(objective.x.count, objective.x.count), "Newton's method on the working set",
                       "use larger alphas");
        g_ = gram(objective.x, run);
        g_.diagonal() += objective.l2;
        b_ = cross(objective.x, objective.y, run);
    }

    /// Multiply-adds in a typical solve on m rows.
    static double cost(Index m, Index height) {
        return product(m, m) * (static_cast<double>(height) + 12 * static_cast<double>(m));
    }

    /// Improves `w` until the gap is under `goal`, or rounding stops it.
    void solve(Matrix& w, Matrix& residual, double goal) {
        Point now = evaluate(row_squares(w).cwiseSqrt());
        for (int iteration = 0; iteration < 100 && now.value < infinity; ++iteration) {
            w = now.w;
            residual = objective_.residual(w, run_);
            if (objective_.gap(w, residual, run_) <= goal) return;
            // V_j = W_j / h_j where h_j > 0, and its limit elsewhere.
            const Matrix v = scale_rows(cross(objective_.x, residual, run_) - scale_rows(w, objective_.l2),
                                        objective_.l1.cwiseInverse());
            const Vector gradient = 0.5 * objective_.l1.array() * (1 - row_squares(v).array());
            const Vector way = nonnegative_quadratic(hessian(now, v), gradient, now.h, run_) - now.h;
            const double slope = gradient.dot(way);
            if (way.lpNorm<1>() <= 1e-14 * now.h.sum()) return;
            for (double step = 1;; step /= 4) {
                if (step < 1e-9) return;
                Point next = evaluate((now.h + step * way).cwiseMax(0));
                if (next.value > now.value + 1e-4 * step * slope + now.rounding) continue;
                now = std::move(next);
                break;
            }
        }
    }

private:
    struct Point {
        Vector h;
        Indices rows;     ///< Where h > 0.
        Vector t;         ///< sqrt(h / l1) on those rows.
        Triangle factor;  ///< Of I + TGT, whose eigenvalues are at least 1 whatever G is.
        Matrix w;
        double value = infinity;
        double rounding = 0;
    };

    Point evaluate(Vector h) const {
        Point out;
        for (Index j = 0; j < h.size(); ++j) {
            if (h[j] > 0) out.rows.push_back(j);
        }
        out.t = take(h.cwiseQuotient(objective_.l1), out.rows).cwiseSqrt();
        Matrix k = scale_cols(scale_rows(take(g_, out.rows, out.rows), out.t), out.t);
        k.diagonal().array() += 1;
        if (!out.factor.factor(k, 0, run_)) return out;
        Matrix w = scale_rows(take_rows(b_, out.rows), out.t);
        run_.parallel_for(w.cols(), product(k.size(), w.cols()),
                          [&](Index t) { out.factor.solve_normal(w.col(t).data()); });
        out.w = Matrix::Zero(h.size(), w.cols());
        put_rows(out.w, out.rows, scale_rows(std::move(w), out.t));
        out.value = 0.5 * (objective_.l1.dot(h) - inner(b_, out.w));
        out.rounding = 8 * epsilon * (b_.cwiseProduct(out.w).cwiseAbs().sum() + g_.diagonal().dot(h.cwiseAbs2()));
        out.h = std::move(h);
        return out;
    }

    /// (G - GT (I + TGT)^-1 TG) times VV', entry by entry. A trace of damping keeps it definite when
    /// there are more rows than samples.
    Matrix hessian(const Point& at, const Matrix& v) const {
        const Index m = v.rows();
        const Index a = length(at.rows);
        Matrix half = Matrix::Zero(padded(a), m);
        half.topRows(a) = scale_rows(take_rows(g_, at.rows), at.t);
        run_.parallel_for(m, product(a, a, m), [&](Index j) { at.factor.solve_transposed(half.col(j).data()); });
        Matrix directions = Matrix::Zero(padded(v.cols()), m);
        directions.topRows(v.cols()) = v.transpose();
        Matrix out = (g_ - gram(half, run_)).cwiseProduct(gram(directions, run_));
        out.diagonal() += 1e-13 * g_.diagonal();
        return out;
    }

    const GroupObjective& objective_;
    Runtime& run_;
    Matrix g_;  ///< X'X + diag(l2)
    Matrix b_;  ///< X'Y
};

}  // namespace multisel::detail
