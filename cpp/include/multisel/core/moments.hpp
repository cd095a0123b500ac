// Sufficient statistics that stand in for the rows.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/published/z_scores.hpp"

namespace multisel {

/// Counts, means and centred cross-products of X and Y. Build one for each chunk of rows and add them.
class Moments {
public:
    /// No data: the neutral element of +.
    Moments() = default;

    /// Reads `sample_weight`, `n_threads` and `callback` from the options. Needs memory for the result
    /// and one band of rows, however many rows there are.
    static Moments from_data(const MatrixView& X, const MatrixView& Y, const Options& options = {}) {
        return from_data(Features(X), Y, options);
    }

    static Moments from_data(const Features& X, const MatrixView& Y, const Options& options = {}) {
        using namespace detail;
        require(!X.imputes(), "Moments cannot impute, since a chunk does not know the means of the whole");
        require_shapes(X, Y);
        Runtime run(options);
        const Index n = X.rows();
        // A chunk may weigh nothing, as long as the merged whole does not.
        if (options.sample_weight.size() != n || !options.sample_weight.isZero(0)) RowWeights(options.sample_weight, n);
        Moments out;
        out.detail_state = moments_of(X, Y, options.sample_weight, nullptr, run, true);
        return out;
    }

    /// From published summary statistics: the sample covariance of [X Y] over n rows, with the divisor n - 1. Its last
    /// `n_targets` columns are the targets. Without `means`, they are zero. A matrix that its own rounding has
    /// made indefinite is shrunk towards its diagonal, by about that rounding.
    static Moments from_covariance(Index n, const Matrix& cov, Index n_targets, const Vector& means = {}) {
        return Moments(detail::from_covariance(n, cov, n_targets, means));
    }

    /// From the z-scores of p features, with a column for each target, and the features' correlations, which may come
    /// from a reference panel. It allows for their rounding and their `mismatch`, and mends the `suspects`. Without
    /// `target_correlation`, that is estimated from the z-scores. `decomposer` is as for Kinship.
    static Moments from_z_scores(Index n, const MatrixView& ld, const MatrixView& z,
                                 const Matrix& target_correlation = {}, const detail::Decomposer& decomposer = {},
                                 const Options& options = {}) {
        detail::Runtime run(options);
        return Moments(detail::from_z_scores(n, ld, z, target_correlation, decomposer, run));
    }

    Moments& operator+=(const Moments& other) {
        if (other.n_features() == 0) return *this;
        if (n_features() == 0) return *this = other;
        detail::require(other.n_features() == n_features() && other.n_targets() == n_targets(),
                        "Moments must have the same shape to merge; found ", n_features(), " features and ",
                        n_targets(), " targets against ", other.n_features(), " and ", other.n_targets());
        if (n_rows() == 0) return *this = other;
        detail::Runtime run({true, {}, 1, {}});
        if (other.n_rows() > 0) detail::merge_moments(detail_state, other.detail_state, run);
        return *this;
    }

    friend Moments operator+(Moments a, const Moments& b) { return a += b; }

    Index n_features() const { return detail_state.features; }
    Index n_targets() const { return detail_state.mean.size() - n_features(); }
    Index n_rows() const { return detail_state.rows; }     ///< Rows of positive weight.
    double weight() const { return detail_state.weight; }  ///< The sum of the weights.
    Vector x_mean() const { return detail_state.mean.head(n_features()); }
    Vector y_mean() const { return detail_state.mean.tail(n_targets()); }

    /// The centred cross-products of [X Y].
    Matrix cross_products() const {
        return detail::scale_cols(detail::scale_rows(detail_state.correlation, detail_state.rms),
                                  weight() * detail_state.rms);
    }

    detail::MomentsState detail_state;  ///< Not part of the interface.
    Notes notes{};                      ///< On published figures.
    double mismatch = 0;  ///< From z-scores: the share of their noise that the correlations do not describe,
    Indices suspects{};   ///< and the features whose z-scores contradict their neighbours'.

private:
    explicit Moments(detail::Published found)
        : detail_state(std::move(found.state)),
          notes(std::move(found.notes)),
          mismatch(found.mismatch),
          suspects(std::move(found.suspects)) {}
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
