// The diagonal D with G - D positive semidefinite, on which the stronger bounds rest.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "multisel/subset/detail/tree/node.hpp"

namespace multisel::detail {

/// Maximises sum_j weight_j log D_j + barrier * log det(G - D), one coordinate at a time. With
/// A = (G - D)^-1 at hand a coordinate has a closed form, and A follows by a rank-one update. A sweep
/// costs about as much as a node, so D can be improved all the way down the tree, where fewer and less
/// collinear columns leave room for a larger one.
class Splitter {
public:
    /// A first split at the root of a task. Returns false if the columns are too collinear to have one.
    bool start(Node& node, Runtime& run) {
        std::fill_n(node.split.data(), node.stride, 0.0);
        node.curvature = 0;
        if (node.h_diagonal.head(node.m).maxCoeff() > most_inflation || !invert(node, run)) return false;
        weight_.setOnes(node.stride);
        for (const double barrier : first_barriers) sweep(node, barrier, run);
        finish(node);
        // The barrier keeps D off the boundary. For orthogonal columns Gershgorin's discs reach it.
        for (Index j = 0; j < node.m; ++j) {
            const Eigen::Map<const Vector> column(&node.forward.matrix[j * node.stride], node.m);
            column_[j] = (2 * column[j] - column.lpNorm<1>()) * (1 - 4 * epsilon);
        }
        if (column_.head(node.m).minCoeff() > nearly_orthogonal) node.split.head(node.m) = column_.head(node.m);
        return true;
    }

    /// Improves the split for the node's remaining columns. `weight` says which of them matter.
    void improve(Node& node, const double* weight, Runtime& run) {
        node.split_age = 0;
        // Backing off from the boundary first lets the weights shift the split among the columns.
        node.split.head(node.m) *= back_off;
        if (!invert(node, run)) return;
        weight_.head(node.m) = Eigen::Map<const Vector>(weight, node.m);
        for (const double barrier : later_barriers) sweep(node, barrier, run);
        finish(node);
    }

    /// The mean share of a column's own variance, given all the others, that the split captures.
    static double strength(const Node& node) {
        return dot(node.split.data(), node.h_diagonal.data(), node.m) / static_cast<double>(node.m);
    }

private:
    /// Above this variance inflation, A keeps too few digits to prove that G - D stays definite.
    static constexpr double most_inflation = 1e6;
    // These trade the bound's strength against sweeps, and were set on the cases of bench/subsets.py.
    static constexpr std::array<double, 6> first_barriers{16.0, 6.4, 2.6, 1.0, 0.4, 0.2};
    static constexpr std::array<double, 2> later_barriers{0.35, 0.175};
    static constexpr double back_off = 0.85;
    static constexpr double nearly_orthogonal = 0.9;

    /// A += factor * v v' for v = `column_`.
    void add_outer(Index m, double factor) {
        const Index stride = padded(m);
        const double* v = column_.data();
        for (Index i = 0; i < m; i += lanes) {
            const Pack scaled = load(v + i) * splat(factor);
            double* a = a_.data() + i;
            for (Index k = 0; k < m; ++k) store(a + k * stride, fused(scaled, splat(v[k]), load(a + k * stride)));
        }
    }

    /// Sets `a_` to minus the inverse of G - D by sweeping every pivot, which also proves it definite.
    bool invert(const Node& node, Runtime& run) {
        const Index m = node.m;
        const Index stride = padded(m);
        if (a_.size() < stride * m) a_.resize(stride * m);
        if (column_.size() < stride) column_.resize(stride);
        copy_columns(node.forward.matrix.data(), node.stride, a_.data(), stride, m, m);
        for (Index j = 0; j < m; ++j) {
            std::fill(&a_[j * stride] + m, &a_[j * stride] + stride, 0.0);
            a_[j * (stride + 1)] -= node.split[j];
        }
        for (Index j = 0; j < m; ++j) {
            if (m > 256) run.poll();
            const double pivot = a_[j * (stride + 1)];
            if (!(pivot > 1e-10)) return false;
            // With this vector the rank-one update also scales row and column j.
            std::copy_n(&a_[j * stride], stride, column_.data());
            column_[j] = pivot - 1;
            add_outer(m, -1 / pivot);
            a_[j * (stride + 1)] = -1 / pivot;
        }
        return true;
    }

    void sweep(Node& node, double barrier, Runtime& run) {
        const Index stride = padded(node.m);
        for (Index j = 0; j < node.m; ++j) {
            if (node.m > 256) run.poll();
            const double room = -1 / a_[j * (stride + 1)];
            if (!(room > 1e-9)) continue;
            const double step = (weight_[j] * room - barrier * node.split[j]) / (weight_[j] + barrier);
            std::copy_n(&a_[j * stride], stride, column_.data());
            add_outer(node.m, -step * room / (room - step));
            node.split[j] += step;
        }
    }

    /// Backs off from the rounding of A, and estimates the curvature by the power method.
    void finish(Node& node) {
        const Index m = node.m;
        Vector v(m);
        for (Index j = 0; j < m; ++j) {
            node.split[j] = std::max(0.0, node.split[j] * (1 - 1e-5));
            v[j] = 1 + 0.5 * static_cast<double>(j % 3);
        }
        node.curvature = 0;
        if (!(node.split.head(m).minCoeff() > 0)) return;
        double largest = 0;
        for (int pass = 0; pass < 4; ++pass) {
            std::fill_n(column_.data(), m, 0.0);
            for (Index j = 0; j < m; ++j) add_scaled(column_.data(), v[j], &node.forward.matrix[j * node.stride], m);
            const double along = dot(column_.data(), v.data(), m);
            double length = 0;
            for (Index j = 0; j < m; ++j) {
                v[j] = column_[j] / node.split[j];
                length += v[j] * column_[j];
            }
            largest = length / along;
        }
        node.curvature = std::max(largest - 1, 0.05);
    }

    Vector a_;
    Vector column_;
    Vector weight_;
};

}  // namespace multisel::detail
