// The node at the root of a task's tree, formed from the data.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/subset/detail/tree/node.hpp"

namespace multisel::detail {

/// `basis` spans `residualized.x`, and `leftover` is the targets' sum of squares outside the rows. Returns the
/// slack that the node's bounds need.
inline double form_root(Node& root, const Residualized& residualized, const Basis& basis, double leftover,
                        Runtime& run) {
    const Index m = residualized.size();
    root.reserve(m, residualized.y.cols());
    root.m = m;
    root.terms = length(terms_of(residualized.term.data(), m));
    std::copy_n(residualized.term.begin(), m, root.term.begin());
    root.proven = root.curvature = root.price = 0;
    root.split_age = 0;
    root.lost_precision = false;
    root.split.setZero();
    root.blocks.tiles.clear();
    root.relaxed.setZero();
    std::copy_n(residualized.g.data(), residualized.g.size(), root.forward.matrix.data());
    std::copy_n(residualized.c.data(), residualized.c.size(), root.forward.border.data());
    root.forward.corner = residualized.rss.sum() * (1 - residualized.shift);

    // The backward form comes from the QR factor, so its errors grow with the condition number and
    // not with its square. A group's zero columns stand apart, with H = 1 and b = 0.
    const Matrix h = normal_inverse(basis.triangle().inverse(run), run);
    const Matrix b = basis.triangle().solved(cross(basis.directions(), residualized.y, run), run);
    Matrix rest = residualized.y;
    basis.project_out(rest, run);
    root.backward.corner = -(rest.squaredNorm() + leftover);
    root.backward.matrix.setZero();
    root.backward.border.setZero();
    Indices live;
    for (Index j = 0; j < m; ++j) {
        root.backward.matrix[j * (root.stride + 1)] = 1;
        if (!residualized.x.col(j).isZero(0)) live.push_back(j);
    }
    for (Index j = 0; j < length(live); ++j) {
        for (Index i = 0; i < length(live); ++i) root.backward.matrix[live[i] + live[j] * root.stride] = h(i, j);
        for (Index t = 0; t < root.q; ++t) root.backward.border[live[j] + t * root.stride] = b(j, t);
    }
    // A larger diagonal makes every computed cost a lower bound, as Residualized::shift does going forward.
    const double inflation = 1 + epsilon * product(m + 2, 8 + m / 4);
    for (Index j = 0; j < m; ++j) root.h_diagonal[j] = root.backward.matrix[j * (root.stride + 1)] *= inflation;
    return residualized.slack(std::sqrt(root.h_diagonal.head(m).sum() * residualized.growth));
}

}  // namespace multisel::detail
