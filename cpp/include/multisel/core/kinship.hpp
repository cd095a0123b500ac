// How the rows are related, for a mixed model.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <memory>
#include <utility>

#include "multisel/core/detail/rows/kinship_matrix.hpp"

namespace multisel {

/// The covariance of a random effect on the rows, up to a factor. It is decomposed once, and its copies share that.
class Kinship {
public:
    /// Takes a symmetric matrix, writes its eigenvalues and returns its eigenvectors. One that calls LAPACK is much
    /// faster than the library's own. A fit uses it too, where it needs the kinship of some of the rows.
    using Decomposer = detail::Decomposer;

    /// None: the rows are not related.
    Kinship() = default;

    explicit Kinship(const MatrixView& matrix, Decomposer decomposer = {}, const Options& options = {})
        : detail_decomposer(std::move(decomposer)) {
        detail::Runtime run(options);
        detail_system = detail::checked_kinship(matrix, detail_decomposer, run);
    }

    /// XX' / p for the p standardized features that vary.
    static Kinship from_features(const Features& X, Decomposer decomposer = {}, const Options& options = {}) {
        detail::Runtime run(options);
        double scale = 0;
        Kinship out;
        out.detail_decomposer = std::move(decomposer);
        out.detail_system = detail::decomposed(detail::kinship_of_features(X, {{}, X.rows()}, true, run, scale),
                                               out.detail_decomposer, run);
        return out;
    }

    /// Stands for the kinship of the X that is fitted. In `posterior`, every feature then has a small effect too.
    static Kinship features(Decomposer decomposer = {}) {
        Kinship out;
        out.detail_decomposer = std::move(decomposer);
        out.detail_of_features = true;
        return out;
    }

    bool empty() const { return !detail_system && !detail_of_features; }

    // Not part of the interface.
    std::shared_ptr<const detail::Eigensystem> detail_system;
    Decomposer detail_decomposer;
    bool detail_of_features = false;
    Indices detail_rows;  ///< Its row for each row of the data, unless they are the same.
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
