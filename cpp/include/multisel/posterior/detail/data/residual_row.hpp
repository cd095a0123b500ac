// One row's residuals under a normal distribution, and what each of them should be, given the others.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/linalg/simd.hpp"

namespace multisel::detail {

/// The sweep operator, on a symmetric matrix. Sweeping all of a covariance gives minus its inverse. Sweeping some
/// of that inverse gives minus their covariance given the rest, minus their regression on the rest, and the inverse of
/// the rest's own covariance.
inline void sweep_out(Matrix& matrix, Index t) {
    const Index q = matrix.cols();
    const double inverse = 1 / matrix(t, t);
    for (Index s = 0; s < q; ++s) {
        if (s != t) add_scaled(&matrix(0, s), -matrix(s, t) * inverse, &matrix(0, t), q);
    }
    for (Index s = 0; s < q; ++s) matrix(t, s) = matrix(s, t) *= inverse;
    matrix(t, t) = -inverse;
}

/// Of a small covariance.
inline Matrix inverse_of(Matrix covariance) {
    for (Index t = 0; t < covariance.cols(); ++t) sweep_out(covariance, t);
    covariance *= -1;
    return covariance;
}

/// The share of a target's noise that no other is let explain. It is one row's worth, so that a few complete rows are
/// not fitted exactly; and a little more, so that targets with a fixed sum do not make their rounding wild.
inline double own_variance(double rows) { return 1 / (rows + 1) + 0.005; }

/// Those that are missing or set aside are *unknown*.
class ResidualRow {
public:
    explicit ResidualRow(const Matrix& precision) : precision_(precision) {}

    /// NaN is unknown.
    void read(const Matrix& scores, Index i, const Indices& targets) {
        unknown_.clear();
        values_.resize(length(targets));
        pulls_.resize(length(targets));
        for (Index t = 0; t < values_.size(); ++t) {
            values_[t] = scores(i, targets[t]);
            if (std::isnan(values_[t])) forget(t);
        }
        renew();
    }

    const Indices& unknown() const { return unknown_; }
    bool knows(Index t) const { return matrix()(t, t) > 0; }

    /// The residual, or else what the known ones lead one to expect.
    double filled(Index t) const { return knows(t) ? values_[t] : -pulls_[t]; }
    double covariance_of_unknown(Index s, Index t) const { return -matrix()(s, t); }

    /// How far a known residual is from what the others lead one to expect, in its standard deviations given them.
    double surprise(Index t) const { return pulls_[t] / std::sqrt(matrix()(t, t)); }

    /// Mahalanobis', of the known residuals.
    double squared_distance() const { return dot(values_.data(), pulls_.data(), values_.size()); }

    /// Sets aside the most surprising residuals, until none is beyond its limit. Returns them.
    Indices set_aside(const Vector& limits) {
        // Of two residuals whose squared surprises differ by less, either could be the wrong one: the odds are 20 to 1.
        constexpr double undecided = 6;
        Indices out;
        for (Index worst = most_surprising(limits); worst >= 0; worst = most_surprising(limits)) {
            const double least = square(surprise(worst)) - undecided;
            const Index first = length(out);
            for (Index t = 0; t < values_.size(); ++t) {
                if (knows(t) && square(surprise(t)) >= std::max(least, square(limits[t]) - undecided)) out.push_back(t);
            }
            for (Index k = first; k < length(out); ++k) forget(out[k]);
            renew();
        }
        return out;
    }

    /// By this factor, the row's residuals but for the most surprising are wider than usual. It is the scale of a
    /// conditional distribution of Student's, so that a row which is noisy throughout is not held to the common limit.
    double width() const {
        constexpr double df = 4;
        const double sum = squared_distance();
        double largest = 0;
        for (Index t = 0; t < values_.size(); ++t) {
            if (knows(t)) largest = std::max(largest, square(surprise(t)));
        }
        return std::sqrt(std::max(1.0, (df + sum - largest) / (df + as_double(values_.size() - length(unknown_) - 1))));
    }

private:
    const Matrix& matrix() const { return unknown_.empty() ? precision_ : swept_; }

    void forget(Index t) {
        if (unknown_.empty()) swept_ = precision_;
        unknown_.push_back(t);
        sweep_out(swept_, t);
        values_[t] = 0;
    }

    void renew() {
        for (Index t = 0; t < values_.size(); ++t)
            pulls_[t] = dot(&matrix().coeffRef(0, t), values_.data(), values_.size());
    }

    Index most_surprising(const Vector& limits) const {
        Index out = -1;
        double largest = 0;
        for (Index t = 0; t < values_.size(); ++t) {
            if (!knows(t) || !(square(pulls_[t]) > std::max(largest, square(limits[t])) * matrix()(t, t))) continue;
            out = t;
            largest = square(surprise(t));
        }
        return out;
    }

    const Matrix& precision_;
    Matrix swept_;
    Vector values_;  ///< Zero where they are unknown.
    Vector pulls_;
    Indices unknown_;
};

}  // namespace multisel::detail
