// Sufficient statistics that stand in for the rows.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/linalg/products.hpp"
#include "multisel/core/detail/prepare/standardize.hpp"

namespace multisel {

namespace detail {

/// The statistics of the columns of [X Y]. Correlations, unlike raw cross-products, neither overflow
/// nor underflow.
struct MomentsState {
    Index features = 0;
    Index rows = 0;
    double weight = 0;
    Vector mean;
    Vector mean_low;     ///< The mean's rounding error, which merging means of 1e9 would otherwise add up.
    Vector rms;          ///< About the mean.
    Matrix correlation;  ///< Zero in the row and the column of a constant.
};

inline MomentsState chunk_moments(const MatrixView& x, const MatrixView& y, const Vector& weights, Runtime& run) {
    const RowWeights rows(weights, x.rows());
    const Index p = x.cols();
    const Index m = p + y.cols();
    const Standardized targets = standardize(y, "Y", 0, y.cols(), rows, true, run);
    Standardized all = standardize(x, "X", 0, p, rows, true, run);
    all.values.conservativeResize(Eigen::NoChange, m);
    all.values.rightCols(y.cols()) = targets.values;
    all.stats.insert(all.stats.end(), targets.stats.begin(), targets.stats.end());
    MomentsState out{p, rows.count, rows.total, Vector(m), Vector(m), Vector(m), gram(all.values, run, false)};
    for (Index j = 0; j < m; ++j) {
        out.mean[j] = all.stats[j].mean;
        out.mean_low[j] = all.stats[j].mean_low;
        out.rms[j] = all.stats[j].rms;
    }
    return out;
}

/// a += b, by the pairwise update of Chan, Golub and LeVeque (1979). Both must hold rows.
inline void merge_moments(MomentsState& a, const MomentsState& b, Runtime& run) {
    const Index m = a.mean.size();
    const double total = a.weight + b.weight;
    const double share_a = a.weight / total;
    const double share_b = b.weight / total;
    // Each column's new spread has three parts: a's own, b's own, and the distance between the means.
    Matrix parts = Matrix::Zero(m, 3);
    for (Index j = 0; j < m; ++j) {
        const double shift = (b.mean[j] - a.mean[j]) + (b.mean_low[j] - a.mean_low[j]);
        parts.row(j) << std::sqrt(share_a) * a.rms[j], std::sqrt(share_b) * b.rms[j],
            std::sqrt(share_a * share_b) * shift;
        a.rms[j] = std::hypot(std::hypot(parts(j, 0), parts(j, 1)), parts(j, 2));
        if (a.rms[j] > 0) parts.row(j) /= a.rms[j];
        const double step = share_b * shift + a.mean_low[j];
        const double mean = a.mean[j] + step;
        const double taken = mean - a.mean[j];
        a.mean_low[j] = (a.mean[j] - (mean - taken)) + (step - taken);
        a.mean[j] = mean;
    }
    run.parallel_for(m, product(m, m), [&](Index j) {
        a.correlation.col(j) = parts(j, 0) * parts.col(0).cwiseProduct(a.correlation.col(j)) +
                               parts(j, 1) * parts.col(1).cwiseProduct(b.correlation.col(j)) +
                               parts(j, 2) * parts.col(2);
    });
    a.rows += b.rows;
    a.weight = total;
}

}  // namespace detail

/// Counts, means and centred cross-products of X and Y. Build one for each chunk of rows and add them.
class Moments {
public:
    /// No data: the neutral element of +.
    Moments() = default;

    /// Reads `sample_weight`, `n_threads` and `callback` from the options. Needs memory for the result
    /// and one band of rows, however many rows there are.
    static Moments from_data(const MatrixView& X, const MatrixView& Y, const Options& options = {}) {
        using namespace detail;
        require_shapes(X, Y);
        Runtime run(options);
        const Index n = X.rows();
        const Index m = X.cols() + Y.cols();
        const bool weighted = options.sample_weight.size() > 0;
        // A chunk may weigh nothing, as long as the merged whole does not.
        if (options.sample_weight.size() != n || !options.sample_weight.isZero(0)) RowWeights(options.sample_weight, n);
        require_memory(3 * product(m, m), "the cross-products of the features and targets",
                       "pass the rows themselves to a path method");
        Moments out;
        MomentsState& sum = out.detail_state;
        const Index band = std::max<Index>(8192, 1000000 / m);
        for (Index top = 0; top < n; top += band) {
            run.report(static_cast<double>(top), static_cast<double>(n));
            const Index size = std::min(band, n - top);
            const Vector weights = weighted ? Vector(options.sample_weight.segment(top, size)) : Vector();
            const MatrixView x = X.middleRows(top, size);
            const MatrixView y = Y.middleRows(top, size);
            if (weighted && weights.isZero(0) && x.allFinite() && y.allFinite()) continue;
            try {
                MomentsState chunk = chunk_moments(x, y, weights, run);
                if (sum.rows == 0) {
                    sum = std::move(chunk);
                } else {
                    merge_moments(sum, chunk, run);
                }
            } catch (const std::invalid_argument&) {
                // Name the row by its place in the whole, not in the band.
                require_finite(X, "X", 0, X.cols());
                require_finite(Y, "Y", 0, Y.cols());
                throw;
            }
        }
        if (sum.rows == 0)
            sum = {X.cols(), 0, 0, Vector::Zero(m), Vector::Zero(m), Vector::Zero(m), Matrix::Zero(m, m)};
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
