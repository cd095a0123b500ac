// Many rows, condensed into a few with the same cross-products, where that keeps enough digits.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/detail/prepare/pseudo_rows.hpp"

namespace multisel::detail {

/// Whether data of this shape are so tall that their moments are the cheaper thing to fit.
inline bool worth_condensing(Index rows, Index columns) {
    constexpr Index fewest_rows = 4096;
    constexpr Index rows_per_column = 16;
    constexpr Index most_columns = 2000;
    return rows >= std::max(fewest_rows, rows_per_column * columns) && columns <= most_columns;
}

/// The standardized columns of X, the covariates and Y on pseudo-rows, and what they stand for.
struct Condensed {
    Standardized all;
    Index features = 0;
    Index covariates = 0;
    Index count = 0;  ///< The rows, and the sum of their weights.
    double total = 0;

    /// The first `leading` of the moments' targets are the covariates.
    Condensed(const MomentsState& moments, Index leading, bool centre, Runtime& run)
        : all(pseudo_rows(moments, centre, run)),
          features(moments.features),
          covariates(leading),
          count(moments.rows),
          total(moments.weight) {}

    Index regressors() const { return features + covariates; }
    Index targets() const { return all.values.cols() - regressors(); }

    /// The same for some of the features, and some of the targets.
    Condensed part(Indices columns, const Indices& some_targets) const {
        Condensed out = *this;
        out.features = length(columns);
        for (Index k = features; k < regressors(); ++k) columns.push_back(k);
        for (const Index t : some_targets) columns.push_back(regressors() + t);
        out.all = {take_cols(all.values, columns), {}};
        for (const Index j : columns) out.all.stats.push_back(all.stats[j]);
        return out;
    }
};

/// How collinear some condensed columns are, by a QR factorisation with pivoting.
///
/// Cross-products lose as many digits as the least share of a column that the others leave. So they serve if each
/// column keeps a millionth, which leaves about ten digits, or else keeps nothing, as one level of a factor does.
class Collinearity {
public:
    Collinearity(const Condensed& data, Runtime& run)
        : data_(data), basis_(data.all.values.rows()), left_(column_squares(data.all.values)) {
        // The targets come last. Otherwise one of them could stand in for the small difference between two features.
        mild_ = pivot(0, data.regressors(), run) && residuals_are_precise(run) &&
                pivot(data.regressors(), data.targets(), run);
    }

    bool mild() const { return mild_; }

    /// Whether the columns that keep nothing are dependent on the rows too. Their cross-products cannot tell that from
    /// keeping a length of 1e-8. `y` has the covariates and the targets.
    bool holds_on(const Features& x, const MatrixView& y, const RowWeights& rows, Runtime& run) const {
        constexpr double negligible = 1e-12;
        Matrix along = cross(basis_.directions(), Columns(data_.all.values, dependent_), run);
        for (Index k = 0; k < along.cols(); ++k) {
            for (Index i = 0; i < along.rows() && dependent_[k] < data_.regressors(); ++i)
                along(i, k) *= independent_[i] < data_.regressors() ? 1 : 0;
        }
        const Matrix weights = basis_.triangle().solved(along, run);
        const Vector unit = rows.unit_column();
        for (Index k = 0; k < weights.cols(); ++k) {
            run.poll();
            Vector w = Vector::Zero(data_.all.values.cols());
            w[dependent_[k]] = -1;
            for (Index i = 0; i < weights.rows(); ++i)
                w[independent_[i]] = std::abs(weights(i, k)) > negligible ? weights(i, k) : 0.0;
            double level = 0;
            Indices used;
            for (const Index j : nonzero_rows(w)) {
                w[j] /= data_.all.stats[j].rms;
                level += w[j] * data_.all.stats[j].mean;
                if (j < data_.features) used.push_back(j);
            }
            Vector sum = combine_stored(x, used, take(w, used));
            for (Index t = 0; t < y.cols(); ++t) {
                for (Index i = 0; i < y.rows(); ++i) sum[i] += w[data_.features + t] * y(i, t);
            }
            double squares = 0;
            for (Index i = 0; i < rows.count; ++i) squares += square(unit[i] * (sum[rows.source_row(i)] - level));
            if (!(squares <= square(dependence_tolerance))) return false;
        }
        return true;
    }

private:
    /// Takes in the independent ones of some columns. Returns false if another keeps more than rounding.
    bool pivot(Index first, Index count, Runtime& run) {
        constexpr double least_share = 1e-6;
        constexpr double rounding = 1e-12;
        const Matrix& columns = data_.all.values;
        auto left = left_.segment(first, count);
        for (Index j = 0; left.maxCoeff(&j) >= least_share && basis_.append(columns.col(first + j), 0, run);) {
            run.poll();
            const Vector direction = basis_.direction(basis_.size() - 1);
            left_ -= row_squares(cross(columns, direction, run));
            left[j] = -1;
            independent_.push_back(first + j);
        }
        for (Index j = 0; j < count; ++j) {
            if (left[j] > -0.5 && data_.all.stats[first + j].rms > 0) dependent_.push_back(first + j);
        }
        return left.maxCoeff() < rounding;
    }

    /// From cross-products, an RSS is rounded at the size of the target and of the coefficients that cancel to give it.
    /// A target that is fitted exactly, or nearly, needs the rows.
    bool residuals_are_precise(Runtime& run) const {
        constexpr double most_cancelling = 1e7;  // It leaves nine digits.
        const Columns targets = Columns(data_.all.values).slice(data_.regressors(), data_.targets());
        const Vector squares = column_squares(basis_.triangle().solved(cross(basis_.directions(), targets, run), run));
        for (Index t = 0, j = data_.regressors(); t < targets.count; ++t, ++j) {
            if (data_.all.stats[j].rms > 0 && !(1 + squares[t] <= most_cancelling * left_[j])) return false;
        }
        return true;
    }

    const Condensed& data_;
    Basis basis_;
    Vector left_;  ///< The share of each column that lies outside the basis, or -1 for one that is in it.
    Indices independent_;
    Indices dependent_;
    bool mild_ = false;
};

}  // namespace multisel::detail
