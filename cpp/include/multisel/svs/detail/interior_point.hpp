// Mehrotra's predictor-corrector for SVS on a working set of rows (Turlach, Venables and Wright 2005).
//
//   minimise <W, KW> / 2 - <B, W>   subject to   z_j - W_jt >= 0,  z_j + W_jt >= 0,  radius - sum z >= 0
//
// The iterates are primal feasible. Slacks and multipliers are eliminated, then each block of W, which
// leaves a system in z alone.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/svs/detail/certificate.hpp"

namespace multisel::detail {

class InteriorPoint {
public:
    /// The variables, or a step in them.
    struct Iterate {
        Matrix w;
        Vector z;
        Matrix upper, lower;              ///< The slacks z - W and z + W,
        Matrix upper_price, lower_price;  ///< and their multipliers.
        double budget = 0;
        double budget_price = 0;
    };

    InteriorPoint(const Loss& loss, const Indices& rows, double radius)
        : loss_(loss),
          run_(loss.run()),
          m_(length(rows)),
          q_(loss.problem().q()),
          radius_(radius),
          inverses_(loss.blocks()) {
        const auto side = product(m_, loss.block_width());
        require_memory(side * side * as_double(2 * loss.blocks() + 3 * run_.threads()), "the Newton system of SVS",
                       "use a smaller radius or fewer targets");
        for (Index block = 0; block < (loss.has_missing() ? loss.blocks() : 1); ++block)
            hessians_.push_back(loss.hessian(rows, block));
        b_ = cross(Columns(loss.problem().x.values, rows), loss.weigh(loss.problem().y.values), run_);
        // Equal levels around W = 0, and multipliers that make the point dual feasible too.
        x_.budget = radius / static_cast<double>(m_ + 1);
        x_.w = Matrix::Zero(m_, q_);
        x_.z = Vector::Constant(m_, x_.budget);
        x_.upper = x_.lower = Matrix::Constant(m_, q_, x_.budget);
        const Vector pull = row_magnitudes(b_);
        x_.budget_price = 2 * pull.maxCoeff();
        const auto spare = [&](Index i) { return (x_.budget_price - pull[i % m_]) / product(2, q_); };
        x_.upper_price = by_cell([&](Index i) { return std::max(b_(i), 0.0) + spare(i); });
        x_.lower_price = by_cell([&](Index i) { return std::max(-b_(i), 0.0) + spare(i); });
    }

    const Iterate& iterate() const { return x_; }

    /// Iterates until the gap on these rows is under `goal`, or rounding stops it. Returns the steps taken.
    Index solve(double goal) {
        for (Index steps = 0;; ++steps) {
            run_.poll();
            c_ = b_;
            for (Index block = 0; block < loss_.blocks(); ++block) {
                const Matrix& k = hessian(block);
                for (Index i = 0; i < k.cols(); ++i)
                    cells(c_, block)[i] -= dot(&k.coeffRef(0, i), cells(x_.w, block), k.rows());
            }
            const double gap = radius_ * row_magnitudes(c_).maxCoeff() - inner(c_, x_.w);
            const double products = complementarity(x_);
            if (gap <= goal || products <= 1e-4 * goal || products <= 1e-17 * loss_.at_zero() || steps == 100 ||
                !factor())
                return steps;

            const Iterate affine = direction(by_cell([&](Index i) { return -x_.upper(i) * x_.upper_price(i); }),
                                             by_cell([&](Index i) { return -x_.lower(i) * x_.lower_price(i); }),
                                             -x_.budget * x_.budget_price);
            const double sigma =
                std::pow(complementarity(moved(affine, std::min(1.0, longest_step(affine)))) / products, 3);
            const double aim = sigma * products / (2 * product(m_, q_) + 1);
            const Matrix upper = by_cell([&](Index i) {
                return aim - x_.upper(i) * x_.upper_price(i) - affine.upper(i) * affine.upper_price(i);
            });
            const Matrix lower = by_cell([&](Index i) {
                return aim - x_.lower(i) * x_.lower_price(i) - affine.lower(i) * affine.lower_price(i);
            });
            const Iterate step =
                direction(upper, lower, aim - x_.budget * x_.budget_price - affine.budget * affine.budget_price);
            if (!all_finite(step.w)) return steps;
            x_ = moved(step, std::min(1.0, 0.99 * longest_step(step)));
        }
    }

private:
    const Matrix& hessian(Index block) const { return hessians_[std::min(block, length(hessians_) - 1)]; }

    template <class Cells>
    auto cells(Cells& array, Index block) const -> decltype(array.data()) {
        return array.data() + block * m_ * loss_.block_width();
    }

    /// A matrix like W, from a function of the cell's number.
    template <class Entry>
    Matrix by_cell(const Entry& entry) const {
        return matrix_of(m_, q_, [&](Index i, Index t) { return entry(i + t * m_); });
    }

    static double complementarity(const Iterate& x) {
        return inner(x.upper, x.upper_price) + inner(x.lower, x.lower_price) + x.budget * x.budget_price;
    }

    Iterate moved(const Iterate& d, double t) const {
        return {x_.w + t * d.w,
                x_.z + t * d.z,
                x_.upper + t * d.upper,
                x_.lower + t * d.lower,
                x_.upper_price + t * d.upper_price,
                x_.lower_price + t * d.lower_price,
                x_.budget + t * d.budget,
                x_.budget_price + t * d.budget_price};
    }

    double longest_step(const Iterate& d) const {
        double fastest = -std::min(d.budget / x_.budget, d.budget_price / x_.budget_price);
        for (Index i = 0; i < d.w.size(); ++i) {
            fastest = std::max({fastest, -d.upper(i) / x_.upper(i), -d.lower(i) / x_.lower(i),
                                -d.upper_price(i) / x_.upper_price(i), -d.lower_price(i) / x_.lower_price(i)});
        }
        return fastest > 0 ? 1 / fastest : infinity;
    }

    /// With U and L the multiplier-to-slack ratios, D = U + L and M = L - U, a block adds
    /// D - M (K + D)^-1 M to the Schur complement. Near the optimum U or L is huge and the diagonal of
    /// that cancels, so it is formed as 4UL / D + (M^2 / D) [(K + D)^-1 K] instead.
    bool factor() {
        const Matrix u = x_.upper_price.cwiseQuotient(x_.upper);
        const Matrix l = x_.lower_price.cwiseQuotient(x_.lower);
        const Matrix d = u + l;
        coupling_ = l - u;
        Matrix diagonal = by_cell([&](Index i) { return 4 * u(i) * l(i) / d(i); });
        const Index side = m_ * loss_.block_width();
        run_.parallel_for(loss_.blocks(), product(loss_.blocks(), side, side, side), [&](Index block) {
            Matrix shifted = hessian(block);
            // A trace of the diagonal keeps the block definite when there are more rows than samples.
            for (Index i = 0; i < side; ++i) shifted(i, i) = (1 + 1e-14) * shifted(i, i) + cells(d, block)[i];
            Triangle triangle;
            inverses_[block] =
                triangle.factor(shifted, 0, run_) ? normal_inverse(triangle.inverse(run_), run_) : Matrix();
            for (Index i = 0; i < inverses_[block].cols(); ++i) {
                cells(diagonal, block)[i] += square(cells(coupling_, block)[i]) / cells(d, block)[i] *
                                             dot(&inverses_[block](0, i), &hessian(block).coeffRef(0, i), side);
            }
        });
        Matrix schur = Matrix::Zero(m_, m_);
        for (Index block = 0; block < loss_.blocks(); ++block) {
            Matrix& inverse = inverses_[block];
            if (inverse.size() == 0) return false;
            const double* coupling = cells(coupling_, block);
            for (Index i = 0; i < side; ++i) {
                const double own = std::exchange(inverse(i, i), 0.0);
                for (Index first = 0; first < side; first += m_) {
                    schur.col(i % m_) -= coupling[i] * inverse.col(i).segment(first, m_).cwiseProduct(
                                                           Eigen::Map<const Vector>(coupling + first, m_));
                }
                inverse(i, i) = own;
            }
        }
        schur.diagonal() += row_sums(diagonal);
        if (!schur_.factor(schur, 0, run_)) return false;
        per_price_ = Vector::Ones(m_);
        schur_.solve_normal(per_price_.data());
        return true;
    }

    Matrix solve_blocks(const Matrix& right) const {
        Matrix out(m_, q_);
        for (Index block = 0; block < loss_.blocks(); ++block) {
            const Matrix& inverse = inverses_[block];
            for (Index i = 0; i < inverse.cols(); ++i)
                cells(out, block)[i] = dot(&inverse.coeffRef(0, i), cells(right, block), inverse.cols());
        }
        return out;
    }

    /// The Newton step that changes the products of slacks and multipliers by the given amounts.
    Iterate direction(const Matrix& upper_change, const Matrix& lower_change, double budget_change) const {
        const Matrix upper = by_cell([&](Index i) { return x_.upper_price(i) + upper_change(i) / x_.upper(i); });
        const Matrix lower = by_cell([&](Index i) { return x_.lower_price(i) + lower_change(i) / x_.lower(i); });
        const Matrix right = by_cell([&](Index i) { return c_(i) - upper(i) + lower(i); });
        const Matrix solved = solve_blocks(right);
        Vector z = row_sums(by_cell([&](Index i) { return upper(i) + lower(i) - coupling_(i) * solved(i); })).array() -
                   x_.budget_price;
        schur_.solve_normal(z.data());
        // The budget's rank-one term grows without bound, so it borders the system instead of entering it.
        Iterate d;
        d.budget_price = (budget_change + x_.budget_price * z.sum()) / (x_.budget + x_.budget_price * per_price_.sum());
        d.z = z - d.budget_price * per_price_;
        d.budget = -d.z.sum();
        const Matrix levels = matrix_of(m_, q_, [&](Index i, Index) { return d.z[i]; });
        d.w = solve_blocks(by_cell([&](Index i) { return right(i) - coupling_(i) * levels(i); }));
        d.upper = levels - d.w;
        d.lower = levels + d.w;
        d.upper_price =
            by_cell([&](Index i) { return (upper_change(i) - x_.upper_price(i) * d.upper(i)) / x_.upper(i); });
        d.lower_price =
            by_cell([&](Index i) { return (lower_change(i) - x_.lower_price(i) * d.lower(i)) / x_.lower(i); });
        return d;
    }

    const Loss& loss_;
    Runtime& run_;
    Index m_;
    Index q_;
    double radius_;
    std::vector<Matrix> hessians_;  ///< One for each block, or one that they share.
    std::vector<Matrix> inverses_;
    Matrix b_;
    Matrix c_;  ///< B - KW
    Matrix coupling_;
    Triangle schur_;
    Vector per_price_;  ///< How z answers to the budget's multiplier.
    Iterate x_;
};

}  // namespace multisel::detail
