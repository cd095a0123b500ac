// A linear map of the prepared rows that makes their noise independent.
#pragma once

#include <cmath>
#include <vector>

#include "multisel/core/detail/rows/mixed_model.hpp"

namespace multisel::detail {

/// It rotates the rows, and scales them so that each has the noise of one new sample. The intercept and the covariates
/// have then moved, so reflections bring their span back to where it was. Any method that adjusts the new X and Y for
/// the *same* intercept and covariates so does generalized least squares.
class Whitening {
public:
    /// `fixed` has the intercept first, if there is one. Without `keeps_rows`, a new row is no longer mostly one
    /// sample.
    Whitening(const RowRotation& rotation, double ratio, const Matrix& fixed, bool intercept, bool keeps_rows,
              Runtime& run)
        : rotation_(rotation),
          ratio_(ratio),
          keeps_rows_(keeps_rows || rotation.by_groups()),
          factors_(
              mapped(rotation.values, [&](double value) { return std::sqrt((1 + ratio) / (1 + ratio * value)); })) {
        Basis before(fixed.rows());
        for (Index k = 0; k < fixed.cols(); ++k) before.append(fixed.col(k), 1e-9, run);
        Matrix moved(fixed.rows(), before.size());
        for (Index k = 0; k < moved.cols(); ++k) moved.col(k) = before.direction(k);
        apply(moved, run);
        for (Index k = 0; k < moved.cols(); ++k) {
            Vector own = moved.col(k);
            for (int pass = 0; pass < 2; ++pass) {
                for (Index j = 0; j < k; ++j) own -= before.direction(j).dot(own) * before.direction(j);
            }
            const double signed_length = std::copysign(own.norm(), -own.dot(before.direction(k)));
            if (k == 0 && intercept) {
                unit_ = before.direction(0);
                unit_length_ = signed_length;
            }
            add_scaled(own.data(), -signed_length, before.direction(k).data(), own.size());
            reflectors_.push_back(unit_vector(own));
            reflect(moved, reflectors_.back(), run);
        }
    }

    double ratio() const { return ratio_; }

    /// The variance of the estimated mean, over that for independent rows.
    double level() const { return 1 / square(unit_length_); }

    /// A column's weighted mean becomes its mean by generalized least squares.
    void apply(Matrix& columns, Runtime& run) const {
        rotation_.rotate(columns, run);
        apply_to_rotated(columns, run);
    }

    void apply_to_rotated(Matrix& columns, Runtime& run) const {
        columns = scale_rows(std::move(columns), factors_);
        if (keeps_rows_) rotation_.unrotate(columns, run);
        for (const Vector& each : reflectors_) reflect(columns, each, run);
        if (unit_.size() > 0) add_product(unit_, cross(unit_, columns, run), 1 / unit_length_ - 1, columns, run);
    }

    /// For groups. Takes whitened noise, and draws the part of the original noise that is each row's own.
    /// `standard(i)` is a fresh row with the covariance of the whitened ones.
    template <class Standard>
    void draw_own_noise(Matrix& noise, const Standard& standard, Runtime& run) const {
        for (auto at = reflectors_.rbegin(); at != reflectors_.rend(); ++at) reflect(noise, *at, run);
        rotation_.rotate(noise, run);
        noise = scale_rows(std::move(noise), factors_.cwiseInverse());
        for (const Index i : rotation_.firsts()) {
            const double of_group = share_of(ratio_ * rotation_.values[i]);
            const double spread = std::sqrt(of_group / (1 + ratio_));
            const Vector drawn = standard();
            for (Index t = 0; t < noise.cols(); ++t) noise(i, t) = (1 - of_group) * noise(i, t) + spread * drawn[t];
        }
        rotation_.unrotate(noise, run);
    }

private:
    static void reflect(Matrix& columns, const Vector& reflector, Runtime& run) {
        add_product(reflector, cross(reflector, columns, run), -2, columns, run);
    }

    const RowRotation& rotation_;
    double ratio_;
    bool keeps_rows_;
    Vector factors_;
    std::vector<Vector> reflectors_;
    Vector unit_;
    double unit_length_ = 1;
};

}  // namespace multisel::detail
