// Linear classifiers on a few features: the discriminant, and logistic regression.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/classification/detail/logistic.hpp"
#include "multisel/core/detail/linalg/symmetric_eigen.hpp"
#include "multisel/core/detail/prepare/prepare.hpp"

namespace multisel::detail {

/// Class scores, whose softmax gives the probabilities: the evidence, and the logarithms of the priors.
struct ClassRule {
    Vector mean;  ///< The slopes are for features that are standardized by these two.
    Vector scale;
    Matrix slopes;
    Vector offsets;
    Vector log_priors;  ///< Minus infinity for a class that the fit never saw.

    Matrix evidence(Matrix x) const {
        x = matrix_of(x.rows(), x.cols(), [&](Index i, Index j) { return (x(i, j) - mean[j]) / scale[j]; });
        Matrix out = times(x, slopes);
        for (Index k = 0; k < out.cols(); ++k) out.col(k).array() += offsets[k];
        return out;
    }
};

/// Weighted rows of some features, whitened so that no rule depends on their units.
class ClassSample {
public:
    /// `codes` has a class for each row of X. The `noise` of each feature, and the `ridge`, widen every class.
    ClassSample(const Features& x, const Indices& features, const RowWeights& rows, const Indices& codes, Index classes,
                const Vector& noise, double ridge, Runtime& run)
        : rows_(rows),
          run_(run),
          x_(standardize(x.detail_columns(features), "X", 0, length(features), rows, true, run), true),
          roots_(rows.unit_column()),
          priors_(Vector::Zero(classes)) {
        whiten(noise, ridge);
        Matrix members = Matrix::Zero(roots_.size(), classes);
        for (Index i = 0; i < rows.count; ++i) {
            codes_.push_back(codes[rows.source_row(i)]);
            members(i, codes_[i]) = roots_[i];
            priors_[codes_[i]] += square(roots_[i]);
        }
        centres_ = scale_cols(cross(white_, members, run), inverses_or_zeros(priors_));
    }

    /// Pillai's trace, if there is no noise or ridge.
    double pillai() const { return priors_.dot(column_squares(centres_)); }

    ClassRule discriminant() const {
        // The least share of a direction's variance that counts as within the classes. A feature that is constant
        // within each class then gets a large coefficient, and not an infinite one.
        constexpr double least_within = 1e-6;
        const Index m = centres_.rows();
        if (m == 0) return rule(centres_, Vector::Zero(priors_.size()));
        Matrix between = Matrix::Zero(padded(m), m);
        between.topRows(m) = times(scale_cols(centres_, priors_), centres_.transpose());
        Vector shares;
        const Matrix axes = symmetric_eigen(std::move(between), shares, run_).topRows(m);
        const Vector precisions = mapped(shares, [&](double share) { return 1 / std::max(1 - share, least_within); });
        const Matrix slopes = times(scale_cols(axes, precisions), times(axes.transpose(), centres_));
        return rule(slopes, vector_of(slopes.cols(), [&](Index k) { return -centres_.col(k).dot(slopes.col(k)) / 2; }));
    }

    /// Its ridge is light: that of one sample, on whitened features.
    ClassRule logistic() const {
        const Indices seen = nonzero_rows(priors_);
        Indices own = codes_;
        for (Index& k : own) k = std::lower_bound(seen.begin(), seen.end(), k) - seen.begin();
        const Vector weights = rows_.total * roots_.cwiseAbs2();
        const Matrix x = scale_rows(white_, inverses_or_zeros(roots_));
        const Matrix b = Logistic(x, own, weights, length(seen), 1, run_).solve();
        Matrix slopes = Matrix::Zero(x.cols(), priors_.size());
        Vector offsets = Vector::Zero(priors_.size());
        for (Index k = 0; k < b.cols(); ++k) {
            slopes.col(seen[k]) = b.col(k).head(x.cols());
            offsets[seen[k]] = b(x.cols(), k) - std::log(priors_[seen[k]]);
        }
        return rule(slopes, offsets);
    }

private:
    /// Each feature's added variance is a row of its own, as in a ridge.
    void whiten(const Vector& noise, double ridge) {
        constexpr double drowned = 1e50;  // Noise of this many times a feature's spread leaves nothing of it.
        const Index height = roots_.size();
        Basis basis(height + padded(x_.count()));
        for (const Index j : nonzero_rows(x_.norm)) {
            Vector column = Vector::Zero(height + padded(x_.count()));
            column.head(height) = x_.values.col(j);
            column[height + j] = std::hypot(std::min(noise[j] / x_.scale[j], drowned), std::sqrt(ridge));
            if (basis.append(column, x_.floor[j], run_)) independent_.push_back(j);
        }
        white_.resize(height, basis.size());
        for (Index k = 0; k < basis.size(); ++k) white_.col(k) = basis.direction(k).head(height);
        triangle_ = basis.triangle();
    }

    ClassRule rule(const Matrix& slopes, Vector offsets) const {
        ClassRule out{x_.mean, x_.scale, Matrix::Zero(x_.count(), priors_.size()), std::move(offsets), priors_};
        if (slopes.rows() > 0) put_rows(out.slopes, independent_, triangle_.solved(slopes, run_));
        for (double& prior : out.log_priors) prior = prior > 0 ? std::log(prior) : -infinity;
        return out;
    }

    RowWeights rows_;
    Runtime& run_;
    Side x_;
    Vector roots_;  ///< Of each row's share of the weight.
    Vector priors_;
    Indices codes_;
    Indices independent_;
    Triangle triangle_;
    Matrix white_;    ///< The whitened features, times `roots_`.
    Matrix centres_;  ///< A column for each class: its mean in those.
};

}  // namespace multisel::detail
