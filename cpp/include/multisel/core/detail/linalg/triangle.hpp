// Upper triangular factors: solves, the inverse, and a Cholesky factor that follows a changing set.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "multisel/core/detail/linalg/products.hpp"

namespace multisel::detail {

/// An upper triangular matrix R that grows and shrinks by columns.
class Triangle {
public:
    Index size() const { return size_; }
    double operator()(Index i, Index j) const { return r_(i, j); }
    const double* column(Index j) const { return &r_.coeffRef(0, j); }
    auto matrix() const { return r_.topLeftCorner(size_, size_); }

    /// Keeps the leading `size` columns.
    void truncate(Index size) { size_ = size; }

    /// Copies another, and keeps the room that this one has.
    void assign(const Triangle& other) {
        if (r_.rows() != other.r_.rows()) r_.setZero(other.r_.rows(), other.r_.cols());
        size_ = other.size_;
        std::copy_n(other.r_.data(), size_ * r_.rows(), r_.data());
    }

    /// Adds a column: `above` the diagonal, and `pivot` on it.
    void append(const double* above, double pivot) {
        if (size_ == r_.cols()) {
            const Index room = padded(size_ + size_ / 2 + 16);
            require_memory(product(room, room), "a triangular factor", "limit the number of features");
            Matrix larger = Matrix::Zero(room, room);
            larger.topLeftCorner(size_, size_) = r_;
            r_ = std::move(larger);
        }
        std::copy_n(above, size_, &r_(0, size_));
        r_(size_, size_) = pivot;
        ++size_;
    }

    /// Extends R'R = G by a variable whose cross-products with the others are in `column`, which is
    /// overwritten. Refuses, returning false, unless the squared pivot exceeds `floor`.
    bool border(double* column, double diagonal, double floor) {
        solve_transposed(column);
        const double pivot = diagonal - dot(column, column, size_);
        if (!(pivot > floor)) return false;
        append(column, std::sqrt(pivot));
        return true;
    }

    /// Removes column `at`. Each rotation that restores the triangle goes to `rotated(i, rotation)`,
    /// for the caller to apply on the right of columns i and i + 1 of whatever follows R's rows.
    template <class Rotated>
    void remove(Index at, const Rotated& rotated) {
        turns_.resize(r_.cols());
        --size_;
        for (Index j = at; j < size_; ++j) {
            double* column = &r_(0, j);
            std::copy_n(&r_(0, j + 1), j + 2, column);
            for (Index i = at; i < j; ++i) {
                const double upper = column[i];
                column[i] = turns_[i].c() * upper - turns_[i].s() * column[i + 1];
                column[i + 1] = turns_[i].s() * upper + turns_[i].c() * column[i + 1];
            }
            turns_[j] = rotation_onto(column[j], column[j + 1]);
            column[j + 1] = 0;
            rotated(j, turns_[j]);
        }
    }

    void remove(Index at) {
        remove(at, [](Index, const Eigen::JacobiRotation<double>&) {});
    }

    /// R'R += sign * v v' (Gill, Golub, Murray and Saunders 1974). Refuses, returning false, unless the
    /// determinant keeps more than the share `floor` of itself.
    bool update(Vector v, double sign, double floor) {
        solve_transposed(v.data());
        Vector running(size_ + 1);  // 1 + sign * (the first i squares of v), summed so that it cannot cancel.
        running[0] = 1;
        running[size_] = 1 + sign * v.squaredNorm();
        if (!(running[size_] > floor)) return false;
        for (Index i = 1; i < size_; ++i) {
            const Index k = sign > 0 ? i : size_ - i;
            running[k] = sign > 0 ? running[k - 1] + square(v[k - 1]) : running[k + 1] + square(v[k]);
        }
        Vector keep(size_);
        Vector mix(size_);
        for (Index i = 0; i < size_; ++i) {
            keep[i] = std::sqrt(running[i + 1] / running[i]);
            mix[i] = sign * v[i] / (keep[i] * running[i]);
        }
        for (Index j = 0; j < size_; ++j) {
            double below = 0;
            for (Index i = j; i >= 0; --i) {
                const double entry = r_(i, j);
                r_(i, j) = keep[i] * entry + mix[i] * below;
                below += v[i] * entry;
            }
        }
        return true;
    }

    /// x <- R^-1 x, on the leading `count` columns.
    void solve(double* x, Index count) const {
        for (Index j = count - 1; j >= 0; --j) {
            x[j] *= 1 / r_(j, j);  // The division then runs ahead, off the chain of dependent steps.
            add_scaled(x, -x[j], r_.data() + j * r_.rows(), j);
        }
    }

    void solve(double* x) const { solve(x, size_); }

    /// x <- R^-T x, where x is zero before `first`.
    void solve_transposed(double* x, Index first = 0) const {
        for (Index j = first; j < size_; ++j)
            x[j] = (x[j] - dot(r_.data() + j * r_.rows() + first, x + first, j - first)) * (1 / r_(j, j));
    }

    /// x <- (R'R)^-1 x
    void solve_normal(double* x) const {
        solve_transposed(x);
        solve(x);
    }

    /// R^-1 B
    Matrix solved(Matrix b, Runtime& run) const {
        run.parallel_for(b.cols(), product(size_, size_, b.cols()), [&](Index t) { solve(b.col(t).data()); });
        return b;
    }

    /// A <- A R^-1, for a matrix of a `padded` height.
    void solve_rows(Matrix& a, Runtime& run) const {
        constexpr Index block = 40;
        for (Index first = 0; first < size_; first += block) {
            const Index count = std::min(block, size_ - first);
            add_product(Columns(a).slice(0, first), r_.block(0, first, first, count), -1, a.middleCols(first, count),
                        run);
            for (Index j = first; j < first + count; ++j) {
                add_product(Columns(a).slice(first, j - first), &r_.coeffRef(first, j), r_.rows(), 1, -1, &a(0, j),
                            a.rows());
                a.col(j) *= 1 / r_(j, j);
            }
        }
    }

    /// R^-1, with zero rows added up to a `padded` height.
    Matrix inverse(Runtime& run) const {
        Matrix out = Matrix::Identity(padded(size_), size_);
        run.parallel_for(size_, product(size_, size_, size_) / 6, [&](Index j) { solve(&out(0, j), j + 1); });
        return out;
    }

    /// Makes this the Cholesky factor of the leading square of `g`, of which the upper half is read.
    /// Returns false unless every squared pivot exceeds `floor` times its diagonal entry.
    bool factor(const Eigen::Ref<const Matrix>& g, double floor, Runtime& run) {
        const Index m = g.cols();
        if (r_.cols() < m) {
            require_memory(product(m, m), "a triangular factor", "limit the number of features");
            r_.resize(padded(m), padded(m));
        }
        r_.setZero();
        size_ = 0;
        // By bands of eight rows: one product subtracts all the bands above.
        Matrix above(8, m);
        for (Index top = 0; top < m; top += 8) {
            if (top % 64 == 56) run.poll();
            const Columns done = Columns(r_).band(0, top).slice(top, m - top);
            const Index rows = std::min<Index>(8, m - top);
            run.parallel_for(ceil_div(done.count, panel_cols), product(top, done.count), [&](Index panel) {
                const Columns part = done.slice(panel * panel_cols, panel_cols);
                above.middleCols(panel * panel_cols, part.count).setZero();
                for (Index i = 0; i < rows; i += 4)
                    add_cross(done.slice(i, std::min<Index>(4, rows - i)), part, &above(i, panel * panel_cols), 8);
            });
            if (!finish_band(g, above, top, rows, floor)) return false;
        }
        size_ = m;
        return true;
    }

private:
    /// Givens' rotation that takes `lower` to zero. `upper` becomes the length of the two.
    static Eigen::JacobiRotation<double> rotation_onto(double& upper, double lower) {
        Eigen::JacobiRotation<double> out;
        const double first = upper;
        upper = std::sqrt(square(first) + square(lower));
        // Eigen's way takes twice as long, but keeps the squares in range.
        if (upper > 1e-100 && upper < 1e100) return {first / upper, -lower / upper};
        out.makeGivens(first, lower, &upper);
        return out;
    }

    bool finish_band(const Eigen::Ref<const Matrix>& g, const Matrix& above, Index top, Index rows, double floor) {
        const Index width = g.cols() - top;
        Matrix band(width, rows);  // The band's rows as columns, so that the loops run along them.
        for (Index i = 0; i < rows; ++i) {
            double* row = &band(i, i);
            for (Index j = i; j < width; ++j) band(j, i) = g(top + i, top + j) - above(i, j);
            for (Index k = 0; k < i; ++k) add_scaled(row, -band(i, k), &band(i, k), width - i);
            if (!(row[0] > floor * g(top + i, top + i)) || !(row[0] > 0)) return false;
            const double scale = 1 / std::sqrt(row[0]);
            for (Index j = i; j < width; ++j) r_(top + i, top + j) = band(j, i) *= scale;
        }
        return true;
    }

    Matrix r_;
    Index size_ = 0;
    std::vector<Eigen::JacobiRotation<double>> turns_;  ///< Room for `remove`.
};

/// (R'R)^-1 from R^-1, both with a `padded` height.
inline Matrix normal_inverse(const Matrix& inverse, Runtime& run) {
    const Index m = inverse.cols();
    Matrix rows = Matrix::Zero(padded(m), m);
    rows.topRows(m) = inverse.topRows(m).transpose();
    return gram(rows, run);
}

}  // namespace multisel::detail
