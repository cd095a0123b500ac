// A task's free columns and targets, with its fixed terms projected out on the data.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "multisel/subset/detail/incumbents/subset_fit.hpp"

namespace multisel::detail {

/// Under a pivot of this many shifts every bound would be blurred, so such a prefix is residualized afresh.
inline constexpr double pivot_over_shift = 100;

/// M = CC' for `count` columns, whose products with q targets are the rows of C. Its diagonal is inflated by enough to
/// cover all rounding; enumeration/product_screen.hpp has the argument. `rss` is that of the fixed terms.
inline Matrix target_products(const double* c, Index stride, Index count, Index q, double rss, double shift,
                              Runtime& run) {
    Matrix turned = Matrix::Zero(padded(q), count);
    for (Index t = 0; t < q; ++t) {
        for (Index j = 0; j < count; ++j) turned(t, j) = c[j + t * stride];
    }
    Matrix out = gram(turned, run);
    if (out.rows() != stride) out.conservativeResizeLike(Matrix::Zero(stride, count));
    // The shift is over epsilon times the square of the subset's size, and eight times that size.
    const double inflation = std::max(rss, 0.0) * shift * (16 + std::sqrt(as_double(q)) / 4);
    for (Index j = 0; j < count; ++j) out(j, j) += inflation;
    return out;
}

struct Residualized {
    /// Orthonormal within each term. A group's dependent column is zero, and a feature that depends on
    /// the fixed terms is left out.
    Matrix x;
    Matrix y;
    Matrix own;         ///< Each column's entries in the ridge rows of its term, which no other term has.
    Indices term;       ///< Of each column.
    Vector rss;         ///< Of the fixed terms alone, for each target.
    double growth = 1;  ///< How much the projection has magnified the columns' rounding.
    double weight = 0;  ///< The largest norm of the fixed terms' coefficients,
    double left = 0;    ///< and of a residual, over its target's length.

    /// Computed cross-products are exact for a matrix within `shift` of the true one, in the 2-norm and
    /// on any subset: that covers the sums and the eliminations. So with `shift` taken off the diagonal,
    /// elimination gives a true lower bound on every RSS, and the margin grows with the size of the
    /// coefficients, as the error does.
    double shift = 0;
    Matrix g;  ///< X'X - shift * I; empty until form_products.
    Matrix c;  ///< X'Y, padded.
    Matrix m;  ///< See target_products; empty unless it was asked for.

    Index size() const { return length(term); }

    /// The error in a residual's length, over the target's, from rounding the columns. It scales with the
    /// coefficients: those of the fixed terms, and up to `gain` times the residual for the others.
    double slack(double gain) const { return 8 * epsilon * (1 + weight + (growth + gain) * left); }

    /// `pairs` also forms G, which subsets of one more term do not need.
    void form_products(bool pairs, Runtime& run) {
        require_memory(product(size(), y.cols()), "the correlations of features with targets",
                       "fit fewer targets at a time");
        c = Matrix::Zero(padded(size()), y.cols());
        cross_into(x, y, c.data(), c.rows(), run);
        if (!pairs) return;
        g = gram(x, run);
        for (Index j = 0; j < size(); ++j) {
            g(j, j) = 1 - shift;
            for (Index i = j - 1; own.size() > 0 && i >= 0 && term[i] == term[j]; --i) g(i, j) = g(j, i) = 0;
        }
    }

    void form_target_products(Runtime& run) {
        m = target_products(c.data(), c.rows(), size(), c.cols(), rss.sum(), shift, run);
    }

    /// Writes the ridge rows out under `x`, for a factorisation.
    void append_ridge_rows() {
        if (own.size() == 0) return;
        const Index height = x.rows();
        require_memory(product(height + size(), size()), "a working copy of X", "screen the features first");
        x.conservativeResizeLike(Matrix::Zero(height + padded(size()), size()));
        y.conservativeResizeLike(Matrix::Zero(x.rows(), y.cols()));
        for (Index j = 0, start = 0; j < size(); ++j) {
            if (term[j] != term[start]) start = j;
            x.col(j).segment(height + start, j - start + 1) = own.col(j).head(j - start + 1);
        }
        own.resize(0, 0);
    }
};

/// The most columns that `count` of the given terms have.
inline Index widest(const Instance& instance, const Indices& terms, Index count) {
    Index width = 1;
    for (const Index u : terms) width = std::max(width, length(instance.terms[u]));
    return std::min(count * width, instance.columns(terms));
}

/// Empty if the fixed terms are dependent, unless it `admits_redundancy`. That also keeps the free terms that add
/// nothing.
inline std::optional<Residualized> residualize(const Instance& instance, const Task& task, bool admits_redundancy,
                                               Runtime& run) {
    SubsetFit fit(instance, 0, run, instance.columns(task.fixed));
    for (const Index u : task.fixed) {
        run.poll();
        if (!fit.add(u) && !admits_redundancy) return std::nullopt;
    }
    Residualized out;
    const Index height = fit.residual().rows();
    const Index first = std::max<Index>(task.target_set, 0) * instance.targets_per_set();
    const Index q = task.target_set == Task::every_target_set ? instance.y.cols() : instance.targets_per_set();
    out.y.setZero(height, q);
    out.y.topRows(instance.y.rows()) = instance.y.middleCols(first, q);
    const Vector leftover = instance.leftover.segment(first, q);
    const Vector total = column_squares(out.y) + leftover;
    const Vector weights =
        column_squares(fit.basis().triangle().solved(cross(fit.basis().directions(), out.y, run), run));
    fit.basis().project_out(out.y, run);
    out.rss = column_squares(out.y) + leftover;
    for (Index t = 0; t < q; ++t) {
        if (total[t] == 0) continue;
        out.weight = std::max(out.weight, std::sqrt(weights[t] / total[t]));
        out.left = std::max(out.left, std::sqrt(out.rss[t] / total[t]));
    }
    double shortest = 1;
    for (Index i = 0; i < fit.basis().size(); ++i) shortest = std::min(shortest, fit.basis().triangle()(i, i));

    require_memory(product(height, instance.columns(task.free)), "a working copy of X", "screen the features first");
    out.x.resize(height, instance.columns(task.free));
    Index from = 0;
    for (const Index u : task.free) {
        for (const Index j : instance.terms[u]) out.x.col(from++).head(instance.x.rows()) = instance.x.col(j);
    }
    out.x.bottomRows(height - instance.x.rows()).setZero();
    out.own.setZero(instance.penalised() ? widest(instance, task.free, 1) : 0, from);
    fit.basis().project_out(out.x, run);
    from = 0;
    for (const Index u : task.free) {
        if (from % 1024 == 1023) run.poll();
        const Index start = out.size();
        bool adds = false;
        for (const Index j : instance.terms[u]) {
            auto column = out.x.col(out.size());
            if (from++ != out.size()) column = out.x.col(from - 1);
            auto own = out.own.col(out.size());
            own.setZero();
            if (instance.penalised()) own[out.size() - start] = std::sqrt(instance.ridge(j));
            for (int pass = 0; pass < 2; ++pass) {
                for (Index k = start; k < out.size(); ++k) {
                    const double along = dot(column.data(), &out.x(0, k), height) + own.dot(out.own.col(k));
                    add_scaled(column.data(), -along, &out.x(0, k), height);
                    add_scaled(own.data(), -along, out.own.col(k).data(), own.size());
                }
            }
            const double left = std::sqrt(dot(column.data(), column.data(), height) + own.squaredNorm());
            const bool independent = left > instance.x_floor[j];
            column *= independent ? 1 / left : 0.0;
            own *= independent ? 1 / left : 0.0;
            if (independent) shortest = std::min(shortest, left);
            adds = adds || independent;
            out.term.push_back(u);
        }
        if (!adds && !admits_redundancy) out.term.resize(start);
    }
    out.x.conservativeResize(Eigen::NoChange, out.size());
    out.growth = std::sqrt(1 + instance.largest_ridge) / shortest;
    const auto k = static_cast<double>(widest(instance, task.free, task.to_add()));
    out.shift = epsilon * (k + 2) * (8 + k / 2 + std::sqrt(static_cast<double>(height)) / 4);
    return out;
}

/// The whole search residualized once, for every enumeration to start from.
inline Residualized residualize_root(const Instance& instance, Runtime& run, bool with_target_products) {
    const Task whole = whole_task(instance);
    const auto m = static_cast<double>(instance.columns(whole.free));
    if (whole.to_add() > 1)
        require_memory(m * m, "the cross-products of the features", "screen the features first, or use a path method");
    std::optional<Residualized> residualized = residualize(instance, whole, true, run);
    Residualized root = residualized ? std::move(*residualized) : Residualized();
    root.form_products(whole.to_add() > 1, run);
    if (with_target_products && root.g.size() > 0) root.form_target_products(run);
    root.x.resize(0, 0);
    return root;
}

/// The distinct terms of a list of columns, in which each term's columns are adjacent.
inline Indices terms_of(const Index* term, Index columns) {
    Indices out(term, term + columns);
    out.erase(std::unique(out.begin(), out.end()), out.end());
    return out;
}

/// The first column of the term that ends at column `end`.
inline Index term_start(const Index* term, Index end) {
    Index start = end - 1;
    while (start > 0 && term[start - 1] == term[start]) --start;
    return start;
}

/// sum over targets of v' A^-1 v, for the small diagonal block [start, start + width) of a symmetric
/// matrix and the same rows of `v`. Infinite if the block is not positive definite.
inline double block_quadratic(const double* a, const double* v, Index stride, Index q, Index start, Index width,
                              std::vector<double>& scratch) {
    scratch.resize(width * (width + q));
    const auto at = [&](Index i, Index j) -> double& { return scratch[i + j * width]; };
    for (Index j = 0; j < width + q; ++j) {
        const double* column = (j < width ? a + (start + j) * stride : v + (j - width) * stride) + start;
        std::copy_n(column, std::min(j + 1, width), &at(0, j));
    }
    double sum = 0;
    for (Index k = 0; k < width; ++k) {
        if (!(at(k, k) > 0)) return infinity;
        for (Index j = k + 1; j < width + q; ++j) {
            const double factor = at(k, j) / at(k, k);
            for (Index i = k + 1; i < std::min(j + 1, width); ++i) at(i, j) -= factor * at(k, i);
            if (j >= width) sum += factor * at(k, j);
        }
    }
    return sum;
}

}  // namespace multisel::detail
