// The node at the root of a task's tree, formed from the data.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/subset/detail/tree/node.hpp"

namespace multisel::detail {

/// `basis` spans `reduced.x`, and `leftover` is the targets' sum of squares outside the rows. Returns the
/// slack that the node's bounds need.
inline double plant(Node& root, const Reduced& reduced, const Basis& basis, double leftover, Runtime& run) {
    const Index m = reduced.size();
    root.reserve(m, reduced.y.cols());
    root.m = m;
    root.units = length(units_of(reduced.unit.data(), m));
    std::copy_n(reduced.unit.begin(), m, root.unit.begin());
    root.proven = root.curvature = root.price = 0;
    root.split_age = 0;
    root.worn = false;
    root.split.setZero();
    root.blocks.tiles.clear();
    root.relaxed.setZero();
    std::copy_n(reduced.g.data(), reduced.g.size(), root.forward.matrix.data());
    std::copy_n(reduced.c.data(), reduced.c.size(), root.forward.border.data());
    root.forward.corner = reduced.rss.sum() * (1 - reduced.shift);

    // The backward form comes from the QR factor, so its errors grow with the condition number and
    // not with its square. A group's zero columns stand apart, with H = 1 and b = 0.
    const Matrix h = normal_inverse(basis.triangle().inverse(run), run);
    const Matrix b = basis.triangle().solved(cross(basis.directions(), reduced.y, run), run);
    Matrix rest = reduced.y;
    basis.project_out(rest, run);
    root.backward.corner = -(rest.squaredNorm() + leftover);
    root.backward.matrix.setZero();
    root.backward.border.setZero();
    Indices live;
    for (Index j = 0; j < m; ++j) {
        root.backward.matrix[j * (root.stride + 1)] = 1;
        if (!reduced.x.col(j).isZero(0)) live.push_back(j);
    }
    for (Index j = 0; j < length(live); ++j) {
        for (Index i = 0; i < length(live); ++i) root.backward.matrix[live[i] + live[j] * root.stride] = h(i, j);
        for (Index t = 0; t < root.q; ++t) root.backward.border[live[j] + t * root.stride] = b(j, t);
    }
    // A larger diagonal makes every computed cost a lower bound, as Reduced::shift does going forward.
    const double inflation = 1 + epsilon * product(m + 2, 8 + m / 4);
    for (Index j = 0; j < m; ++j) root.h_diagonal[j] = root.backward.matrix[j * (root.stride + 1)] *= inflation;
    return reduced.slack(std::sqrt(root.h_diagonal.head(m).sum() * reduced.growth));
}

}  // namespace multisel::detail
