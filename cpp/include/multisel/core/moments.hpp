// Sufficient statistics that stand in for the rows.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/prepare/published.hpp"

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
        const Index m = X.cols() + Y.cols();
        const bool weighted = options.sample_weight.size() > 0;
        // A chunk may weigh nothing, as long as the merged whole does not.
        if (options.sample_weight.size() != n || !options.sample_weight.isZero(0)) RowWeights(options.sample_weight, n);
        require_memory(3 * product(m, m), "the cross-products of the features and targets",
                       "pass the rows themselves to a path method");
        if (weighted && options.sample_weight.minCoeff() == 0) {
            require_finite(X, "X", 0, X.cols());
            require_finite(Features(Y), "Y", 0, Y.cols());
        }
        Moments out;
        MomentsState& sum = out.detail_state;
        const Index band = std::max<Index>(8192, 1000000 / m);
        for (Index top = 0; top < n; top += band) {
            run.report(static_cast<double>(top), static_cast<double>(n));
            const Index size = std::min(band, n - top);
            if (weighted && options.sample_weight.segment(top, size).isZero(0)) continue;
            MomentsState chunk =
                chunk_moments(X, Features(Y), RowWeights(options.sample_weight, index_range(top, top + size)), run);
            if (sum.rows == 0) {
                sum = std::move(chunk);
            } else {
                merge_moments(sum, chunk, run);
            }
        }
        if (sum.rows == 0)
            sum = {X.cols(), 0, 0, Vector::Zero(m), Vector::Zero(m), Vector::Zero(m), Matrix::Zero(m, m)};
        return out;
    }

    /// From published summary statistics: the sample covariance of [X Y] over n rows, with the divisor n - 1. Its last
    /// `n_targets` columns are the targets. Without `means`, they are zero. A matrix that its own rounding has
    /// made indefinite is shrunk towards its diagonal, by about that rounding.
    static Moments from_covariance(Index n, const Matrix& cov, Index n_targets, const Vector& means = {}) {
        Moments out;
        out.detail_state = detail::covariance_state(n, cov, n_targets, means);
        return out;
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
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
