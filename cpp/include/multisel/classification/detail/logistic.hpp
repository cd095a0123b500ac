// Multinomial logistic regression with a ridge, by Newton's method with conjugate gradients.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/linalg/dense.hpp"
#include "multisel/core/detail/linalg/products.hpp"

namespace multisel::detail {

/// Turns each row of scores into probabilities, and returns the logarithm of what it was divided by.
inline Vector softmax_rows(Matrix& scores) {
    Vector top = Vector::Constant(scores.rows(), -infinity);
    for (Index k = 0; k < scores.cols(); ++k) top = top.cwiseMax(scores.col(k));
    for (Index k = 0; k < scores.cols(); ++k) {
        for (Index i = 0; i < scores.rows(); ++i) scores(i, k) = std::exp(scores(i, k) - top[i]);
    }
    const Vector sums = row_sums(scores);
    scores = scale_rows(std::move(scores), sums.cwiseInverse());
    for (Index i = 0; i < top.size(); ++i) top[i] += std::log(sums[i]);
    return top;
}

/// Minimises the weighted log loss plus ridge / 2 times the squared slopes. For two classes those are the slopes of the
/// log odds.
class Logistic {
public:
    /// `x` and `weights` have a `padded` height. Each of the classes must have some weight.
    Logistic(const Matrix& x, const Indices& codes, const Vector& weights, Index classes, double ridge, Runtime& run)
        : x_(x), codes_(codes), weights_(weights), classes_(classes), run_(run) {
        x_.conservativeResizeLike(Matrix::Ones(x.rows(), x.cols() + 1));
        ridges_.setConstant(x_.cols(), classes == 2 ? 2 * ridge : ridge);
        ridges_[x.cols()] = 0;
    }

    /// A column for each class, with its intercept last.
    Matrix solve() {
        constexpr int most_steps = 100;
        constexpr double tolerance = 1e-12;  // Of the gradient, for each sample.
        Matrix b = Matrix::Zero(x_.cols(), classes_);
        double value = evaluate(b);
        for (int step = 0; step < most_steps; ++step) {
            Matrix misses = probabilities_;
            for (Index i = 0; i < length(codes_); ++i) misses(i, codes_[i]) -= 1;
            const Matrix gradient = cross(x_, scale_rows(std::move(misses), weights_), run_) + scale_rows(b, ridges_);
            const double size = gradient.norm() / weights_.sum();
            if (size <= tolerance || !descend(b, value, gradient, newton_step(gradient, std::sqrt(size)))) break;
        }
        return b;
    }

private:
    /// Also leaves the probabilities at `b`.
    double evaluate(const Matrix& b) {
        run_.poll();
        probabilities_ = combine(x_, b, run_);
        double sum = inner(b, scale_rows(b, ridges_)) / 2;
        Vector own(length(codes_));
        for (Index i = 0; i < own.size(); ++i) own[i] = probabilities_(i, codes_[i]);
        const Vector totals = softmax_rows(probabilities_);
        for (Index i = 0; i < own.size(); ++i) sum += weights_[i] * (totals[i] - own[i]);
        return sum;
    }

    Matrix hessian_times(const Matrix& v) const {
        run_.poll();
        Matrix moved = combine(x_, v, run_).cwiseProduct(probabilities_);
        moved -= scale_rows(probabilities_, row_sums(moved));
        return cross(x_, scale_rows(std::move(moved), weights_), run_) + scale_rows(v, ridges_);
    }

    /// Solves for the step until this `share` of the gradient is left.
    Matrix newton_step(const Matrix& gradient, double share) const {
        Matrix step = Matrix::Zero(gradient.rows(), gradient.cols());
        Matrix left = -gradient;
        Matrix direction = left;
        double squares = inner(left, left);
        const double goal = square(std::clamp(share, 1e-4, 0.1)) * squares;
        for (Index k = 0; k < 4 * gradient.size() && squares > goal; ++k) {
            const Matrix image = hessian_times(direction);
            const double curvature = inner(direction, image);
            if (!(curvature > 0)) break;
            step += squares / curvature * direction;
            left -= squares / curvature * image;
            const double before = std::exchange(squares, inner(left, left));
            direction = left + squares / before * direction;
        }
        return step;
    }

    /// Halves the step until it lowers the loss, up to rounding. Returns false if none does.
    bool descend(Matrix& b, double& value, const Matrix& gradient, Matrix step) {
        constexpr int most_halvings = 30;
        for (int k = 0; k < most_halvings && inner(gradient, step) < 0; ++k, step /= 2) {
            const double next = evaluate(b + step);
            if (!(next <= value + 1e-4 * inner(gradient, step) + 1e-13 * value)) continue;
            b += step;
            value = next;
            return true;
        }
        return false;
    }

    Matrix x_;  ///< With a column of ones.
    const Indices& codes_;
    const Vector& weights_;
    Index classes_;
    Runtime& run_;
    Vector ridges_;
    Matrix probabilities_;
};

}  // namespace multisel::detail
