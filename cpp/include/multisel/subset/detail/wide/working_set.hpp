// The perspective relaxation on a few of a task's terms, by accelerated proximal steps. It needs no margins: how well
// it does affects only the strength of the bound in relaxation.hpp.
#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "multisel/subset/detail/wide/product_cache.hpp"

namespace multisel::detail {

/// Minimises |Y - XB|^2 - e |B|^2 + sum_u D_u |B_u|^2 / z_u over 0 <= z <= 1, with e and D as in relaxation.hpp. The
/// fixed terms have z = 1, and the z of the others add up to the number of terms to add.
class WorkingSet {
public:
    WorkingSet(const Instance& instance, const Matrix& products, Runtime& run)
        : instance_(instance), run_(run), cache_(instance, products, run) {}

    const Indices& columns() const { return columns_; }
    const Matrix& coef() const { return b_; }
    Index place(Index column) const { return places_[column]; }
    double work() const { return work_ + cache_.work(); }

    /// Keeps the last task's coefficients where this one has their terms.
    void start(const Task& task, const Indices& hint) {
        if (places_.empty()) places_.assign(instance_.x.cols(), -1);
        const bool warm = task.target_set == target_set_;
        target_set_ = task.target_set;
        to_add_ = task.to_add();
        fixed_ = length(task.fixed);
        const Vector squares = row_squares(b_);
        Indices terms = task.fixed;
        for (const Index u : task.free) {
            const Index at = places_[instance_.terms[u][0]];
            if ((warm && at >= 0 && squares[at] > 0) || std::binary_search(hint.begin(), hint.end(), u))
                terms.push_back(u);
        }
        if (!warm) b_.setZero();
        take(std::move(terms));
    }

    /// Returns false if the set is full.
    bool add(const Indices& more) {
        if (length(columns_) + instance_.columns(more) > most_columns) return false;
        Indices terms = terms_;
        terms.insert(terms.end(), more.begin(), more.end());
        take(std::move(terms));
        return true;
    }

    /// Steps until the set's own bound is clear of `cutoff`, has no more to gain, or has cost `allowance`. Returns it.
    double solve(double cutoff, double allowance) {
        const double end = work() + allowance;
        const Index m = length(columns_);
        const Index q = instance_.targets_per_set();
        const Matrix y = instance_.y.middleCols(target_set_ * q, q);
        const double total = inner(y, y) + instance_.leftover.segment(target_set_ * q, q).sum();
        if (m == 0) return total;
        Matrix g = cache_.among(columns_);
        for (Index j = 0; j < m; ++j) g(j, j) -= instance_.least_eigenvalue;
        Matrix c = Matrix::Zero(g.rows(), q);
        cross_into(instance_.x.some(columns_), y, c.data(), c.rows(), run_);
        const double curvature = largest_eigenvalue(g);
        const Vector steps = d_ / curvature;

        // Each point is kept with its gradient, which is linear in it.
        const auto gradient = [&](const Matrix& b) {
            Matrix out = c;
            add_product(g, b.topRows(m), -1, out, run_);
            work_ += product(m, m, 2 + q) / 3 + product(m, 40 + 8 * q);
            return out;
        };
        Matrix slope = gradient(b_);
        Matrix ahead = b_ + slope / curvature;
        Matrix best = b_;
        double highest = -infinity;
        double last = infinity;
        for (int step = 0, since = 0; step < most_steps; ++step, ++since) {
            run_.poll();
            const Matrix before = b_ + slope / curvature;
            const double penalty = shrink(ahead, steps);
            slope = gradient(b_);
            const double base = total - inner(b_, c) + inner(b_, slope);
            const double dual = base - counted(slope);
            const double primal = base - 2 * inner(b_, slope) + penalty;
            if (dual > highest) {
                highest = dual;
                best = b_;
            }
            const double gap = primal - highest;
            if (gap < 1e-6 * primal || gap < (highest > cutoff ? 1.0 : 0.1) * std::abs(cutoff - highest)) break;
            if (work() > end) break;
            if (primal > last) since = 0;
            last = primal;
            const double push = since / (since + 3.0);
            ahead = matrix_of(b_.rows(), b_.cols(), [&](Index j, Index t) {
                return (1 + push) * (b_(j, t) + slope(j, t) / curvature) - push * before(j, t);
            });
        }
        b_ = std::move(best);
        return highest;
    }

private:
    /// A relaxation that spreads over more columns than this is too weak to be worth its steps.
    static constexpr Index most_columns = 1536;
    static constexpr int most_steps = 400;

    void take(Indices terms) {
        terms_ = std::move(terms);
        Indices columns;
        starts_ = {0};
        d_.resize(length(terms_));
        for (const Index u : terms_) {
            d_[length(starts_) - 1] = instance_.term_ridge(u) + instance_.least_eigenvalue;
            columns.insert(columns.end(), instance_.terms[u].begin(), instance_.terms[u].end());
            starts_.push_back(length(columns));
        }
        Matrix b = Matrix::Zero(padded(length(columns)), instance_.targets_per_set());
        for (Index k = 0; k < length(columns); ++k) {
            if (places_[columns[k]] >= 0) b.row(k) = b_.row(places_[columns[k]]);
        }
        for (const Index j : columns_) places_[j] = -1;
        for (Index k = 0; k < length(columns); ++k) places_[columns[k]] = k;
        columns_ = std::move(columns);
        b_ = std::move(b);
    }

    double largest_eigenvalue(const Matrix& g) const {
        Vector v = unit_vector(vector_of(g.cols(), [&](Index j) { return 1 + as_double(j) / as_double(g.cols()); }));
        double out = 0;
        for (int pass = 0; pass < 8; ++pass) {
            v = combine(g, v, run_).topRows(g.cols());
            out = v.norm() + 1e-300;
            v /= out;
        }
        return std::max(1.15 * out, 1.0);
    }

    /// Each term's sum of squares.
    Vector by_term(const Matrix& values) const {
        const Vector rows = row_squares(values);
        Vector out = Vector::Zero(length(terms_));
        for (Index u = 0; u < out.size(); ++u) {
            for (Index j = starts_[u]; j < starts_[u + 1]; ++j) out[u] += rows[j];
        }
        return out;
    }

    /// The scores of the fixed terms, and of the largest that fit beside them.
    double counted(const Matrix& slope) const {
        Vector squares = by_term(slope).cwiseQuotient(d_);
        const Index count = std::min(squares.size(), fixed_ + to_add_);
        std::nth_element(squares.data() + fixed_, squares.data() + count, squares.data() + squares.size(),
                         std::greater<>());
        return squares.head(count).sum();
    }

    /// The proximal map: B_u = v_u z_u / (z_u + step_u), with z_u = clip(price sqrt(D_u) |v_u| - step_u). Returns
    /// sum D_u |B_u|^2 / z_u.
    double shrink(const Matrix& v, const Vector& steps) {
        const Vector lengths = square_roots(entry_products(by_term(v), d_));
        find_price(lengths, steps);
        Vector keep = Vector::Zero(v.rows());
        double sum = 0;
        for (Index u = 0; u < lengths.size(); ++u) {
            const double step = steps[u];
            const double z = u < fixed_ ? 1.0 : std::clamp(price_ * lengths[u] - step, 0.0, 1.0);
            for (Index j = starts_[u]; j < starts_[u + 1]; ++j) keep[j] = z / (z + step);
            sum += z * square(lengths[u] / (z + step));
        }
        b_ = scale_rows(v, keep);
        return sum;
    }

    /// Newton's method, within a bracket, for the price at which the free terms' shares add up.
    void find_price(const Vector& lengths, const Vector& steps) {
        double low = 0;
        double high = infinity;
        for (int iteration = 0; iteration < 60; ++iteration) {
            double missing = as_double(to_add_);
            double slope = 0;
            bool more = false;
            for (Index u = fixed_; u < lengths.size(); ++u) {
                const double raw = price_ * lengths[u] - steps[u];
                missing -= std::clamp(raw, 0.0, 1.0);
                slope += raw > 0 && raw < 1 ? lengths[u] : 0.0;
                more = more || (raw < 1 && lengths[u] > 0);
            }
            if (std::abs(missing) < 1e-7 || (missing > 0 && !more)) return;
            (missing > 0 ? low : high) = price_;
            price_ += missing / (slope + 1e-150);
            if (!(price_ > low && price_ < std::min(high, low > 0 ? 4 * low : infinity)))
                price_ = high < infinity ? (low + high) / 2 : std::min(4 * low, 1e100);
        }
    }

    const Instance& instance_;
    Runtime& run_;
    ProductCache cache_;
    Indices terms_;   ///< The fixed ones first.
    Vector d_;        ///< Of each term.
    Indices starts_;  ///< Each term's first row in `b_`, and the end.
    Indices columns_;
    Indices places_;  ///< Each column's row in `b_`, or -1.
    Matrix b_;        ///< With a `padded` height.
    Index target_set_ = -1;
    Index fixed_ = 0;
    Index to_add_ = 0;
    double price_ = 1;
    double work_ = 0;
};

}  // namespace multisel::detail
