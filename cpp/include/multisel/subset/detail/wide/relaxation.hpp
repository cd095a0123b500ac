// The perspective bound on thousands of columns, with no matrix of all their cross-products.
//
// Let e be a lower bound on the eigenvalues of X'X, and D_j = ridge_j + e, where a group takes its least ridge. For any
// B, with R = Y - XB and g = X'R + eB, no subset S has an objective under
//   2 <R, Y> - |R|^2 + e |B|^2 - (the sum over S of the scores |g_j|^2 / D_j).
// A good B is found on a working set, and one pass over the columns then gives the bound and the set's next members
// (Hazimeh, Mazumder and Saab 2022; Liu, Rosen, Zhong and Rudin 2023). Only that pass has to be right.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "multisel/subset/detail/wide/working_set.hpp"

namespace multisel::detail {

/// What the relaxation proves of one size of a task.
struct DualBound {
    double bound = 0;
    Vector scores;         ///< Of the free terms.
    Vector weights;        ///< What each free term's coefficients add to the penalty.
    double last_in = 0;    ///< The least score of those that the bound counts,
    double first_out = 0;  ///< and the largest of the others.

    // A free term is decided if the other choice would lift the bound past the cutoff.
    bool fixes(Index k, double cutoff) const { return scores[k] - first_out > std::max(0.0, cutoff - bound); }
    bool rules_out(Index k, double cutoff) const { return last_in - scores[k] > std::max(0.0, cutoff - bound); }
};

class Relaxation {
public:
    Relaxation(const Instance& instance, const Matrix& products, Runtime& run)
        : instance_(instance), run_(run), set_(instance, products, run) {}

    /// The cost of all the calls so far.
    double work() const { return work_ + set_.work(); }

    /// For a task of one size and target set, which leaves some free term out. `hint` has the terms of a good subset.
    /// Adds its passes over the columns to `passes`. Once it has cost `allowance` it settles for the bound that it has.
    DualBound certify(const Task& task, double cutoff, const Indices& hint, double allowance, Index& passes) {
        const double end = work() + allowance;
        set_.start(task, hint);
        DualBound best;
        for (int round = 0; round < most_rounds; ++round) {
            const double hope = set_.solve(cutoff, end - work());
            DualBound now = evaluate(task);
            ++passes;
            const Indices more = entrants(task, now);
            if (round == 0 || now.bound > best.bound) best = std::move(now);
            // More columns can only lower what the working set promises.
            if (best.bound > cutoff || more.empty() || (hope < cutoff && hope - best.bound < 0.2 * (cutoff - hope)))
                break;
            if (work() > end || rules_out_most(best, cutoff) || !set_.add(more)) break;
        }
        return best;
    }

private:
    static constexpr int most_rounds = 12;
    /// A round adds this many terms at least, and at most doubles the working set.
    static constexpr Index fewest_entrants = 48;

    /// A round costs a pass over the free terms. If nearly all can go now, the next is better made without them.
    static bool rules_out_most(const DualBound& proof, double cutoff) {
        constexpr Index fewest = 1024;
        constexpr Index share = 16;
        const Index count = proof.scores.size();
        if (count <= fewest) return false;
        Index kept = 0;
        for (Index k = 0; k < count; ++k) kept += proof.rules_out(k, cutoff) ? 0 : 1;
        return share * kept < count;
    }

    DualBound evaluate(const Task& task) {
        const Index q = instance_.targets_per_set();
        const Matrix y = instance_.y.middleCols(task.target_set * q, q);
        const Indices used = nonzero_rows(set_.coef());
        Indices columns;
        for (const Index k : used) columns.push_back(set_.columns()[k]);
        const Matrix b = take_rows(set_.coef(), used);
        Matrix residual = y;
        add_product(instance_.x.some(columns), b, -1, residual, run_);

        Indices all;
        for (const Indices* terms : {&task.fixed, &task.free}) {
            for (const Index u : *terms) all.insert(all.end(), instance_.terms[u].begin(), instance_.terms[u].end());
        }
        Matrix g = instance_.x.cross(all, residual, run_);
        work_ += product(residual.rows(), all.size(), 4 + q) / 2;

        // No entry of g, and no length of R, is off by more than `error`.
        const double size =
            std::sqrt(inner(y, y)) + std::sqrt(inner(residual, residual)) + row_squares(b).cwiseSqrt().sum();
        const double error = epsilon * as_double(residual.rows() + length(used) + 16) * size;
        DualBound out{0, Vector(task.free.size()), Vector(task.free.size())};
        double counted = 0;
        for (Index k = -length(task.fixed), row = 0; k < length(task.free); ++k) {
            const Index u = k < 0 ? task.fixed[k + length(task.fixed)] : task.free[k];
            const Indices& term = instance_.terms[u];
            const double d = instance_.term_ridge(u) + instance_.least_eigenvalue;
            double squares = 0;
            double weight = 0;
            for (const Index j : term) {
                const Index at = set_.place(j);
                for (Index t = 0; t < q; ++t) {
                    const double own = at < 0 ? 0.0 : set_.coef()(at, t);
                    squares += square(g(row, t) + instance_.least_eigenvalue * own);
                    weight += d * own * own;
                }
                ++row;
            }
            const double score = square(std::sqrt(squares) + error * std::sqrt(as_double(term.size()))) / d;
            if (k < 0) {
                counted += score;
            } else {
                out.scores[k] = score;
                out.weights[k] = weight;
            }
        }
        const Index r = task.to_add();
        std::vector<double> sorted(out.scores.data(), out.scores.data() + out.scores.size());
        std::partial_sort(sorted.begin(), sorted.begin() + r + 1, sorted.end(), std::greater<>());
        for (Index k = 0; k < r; ++k) counted += sorted[k];
        out.last_in = sorted[r - 1];
        out.first_out = sorted[r];
        out.bound = instance_.leftover.segment(task.target_set * q, q).sum() + 2 * inner(residual, y) -
                    inner(residual, residual) + instance_.least_eigenvalue * inner(b, b) - counted - 4 * error * size -
                    1e-12 * (counted + size * size);
        return out;
    }

    /// The terms outside the working set whose scores would count, best first.
    Indices entrants(const Task& task, const DualBound& now) const {
        std::vector<double> inside;
        std::vector<std::pair<double, Index>> outside;
        for (Index k = 0; k < length(task.free); ++k) {
            if (set_.place(instance_.terms[task.free[k]][0]) >= 0) {
                inside.push_back(now.scores[k]);
            } else {
                outside.emplace_back(-now.scores[k], task.free[k]);
            }
        }
        std::sort(inside.begin(), inside.end(), std::greater<>());
        const double cut = length(inside) >= task.to_add() ? inside[task.to_add() - 1] : 0.0;
        const Index most = std::min(length(outside), std::max({fewest_entrants, 2 * task.to_add(), length(inside)}));
        std::partial_sort(outside.begin(), outside.begin() + most, outside.end());
        Indices out;
        for (Index k = 0; k < most && -outside[k].first > cut; ++k) out.push_back(outside[k].second);
        return out;
    }

    const Instance& instance_;
    Runtime& run_;
    WorkingSet set_;
    double work_ = 0;
};

}  // namespace multisel::detail
