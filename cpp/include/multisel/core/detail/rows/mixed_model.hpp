// The linear mixed model (Kang and others 2010). The noise's rows have the covariance I + tau K, and the *ratio* tau
// has the greatest restricted likelihood.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "multisel/core/detail/golden_section.hpp"
#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/detail/rows/row_rotation.hpp"

namespace multisel::detail {

/// The ratio at which a log likelihood is highest: zero, or from 3e-4 to 3e6.
inline double best_ratio(const FunctionRef<double(double)>& log_likelihood) {
    const auto [best, top] =
        highest_point([&](double power) { return log_likelihood(std::pow(10.0, power)); }, -3.5, 6.5, 10, 2e-4);
    // Where the data cannot tell the effect from the noise, or from the fixed effects, there is none.
    return top > log_likelihood(0) + 1e-6 ? std::pow(10.0, best) : 0.0;
}

inline double share_of(double ratio) { return ratio / (1 + ratio); }

/// Some targets that have the same rows, and the same fixed effects.
class MixedModel {
public:
    Indices targets;
    RowRotation rotation;
    Indices zeroed;  ///< Rows that a feature must have set to zero before it is rotated.

    /// `fixed` and `y` are on the prepared rows, which stand for `samples` without the `missing` ones. Under a kinship,
    /// each missing row gets a fixed effect of its own, so that all the targets share one decomposition.
    MixedModel(const RowRotation& whole, Matrix fixed, const Matrix& y, Indices own_targets, const Indices& missing,
               double samples, Runtime& run)
        : targets(std::move(own_targets)),
          rotation(whole.by_groups() && !missing.empty() ? whole.without(missing) : whole),
          zeroed(whole.by_groups() ? missing : Indices()),
          y_(take_cols(y, targets)) {
        const Vector lengths = column_squares(fixed).cwiseSqrt();
        for (const Index i : missing) {
            fixed.row(i).setZero();
            y_.row(i).setZero();
        }
        Basis basis(fixed.rows());
        for (Index k = 0; k < fixed.cols(); ++k) basis.append(fixed.col(k), 1e-7 * lengths[k], run);
        df_ = samples - as_double(basis.size());
        const Index dummies = whole.by_groups() ? 0 : length(missing);
        fixed_.setZero(fixed.rows(), dummies + basis.size());
        for (Index k = 0; k < dummies; ++k) fixed_(missing[k], k) = 1;
        for (Index k = 0; k < basis.size(); ++k) fixed_.col(dummies + k) = basis.direction(k);
        squares_ = column_squares(y_);
        basis.project_out(y_, run);
        const Vector left = column_squares(y_);
        squares_ = vector_of(left.size(), [&](Index t) { return left[t] > 1e-20 * squares_[t] ? left[t] : 0.0; });
        rotation.rotate(fixed_, run);
        rotation.rotate(y_, run);
        varying_ = nonzero_rows(rotation.values);
    }

    /// Summed over the `count` targets from the `first` on, and up to a constant.
    double log_likelihood(double ratio, Index first, Index count, Runtime& run) const {
        // The inverse of the covariance is I less a matrix that acts only where the effect varies.
        const Index c = fixed_.cols();
        Matrix taken = Matrix::Zero(padded(length(varying_)), c + count);
        Vector roots(length(varying_));
        double logs = 0;
        for (Index k = 0; k < roots.size(); ++k) {
            roots[k] = std::sqrt(share_of(ratio * rotation.values[varying_[k]]));
            logs += std::log1p(ratio * rotation.values[varying_[k]]);
        }
        for (Index j = 0; j < taken.cols(); ++j) {
            const double* from = j < c ? &fixed_.coeffRef(0, j) : &y_.coeffRef(0, first + j - c);
            for (Index k = 0; k < roots.size(); ++k) taken(k, j) = roots[k] * from[varying_[k]];
        }
        const Columns of_fixed = Columns(taken).slice(0, c);
        Triangle factor;
        if (c > 0 && !factor.factor(plus_identity(-gram(of_fixed, run)), 0, run)) return -infinity;
        for (Index j = 0; j < c; ++j) logs += 2 * std::log(factor(j, j));
        Matrix along = cross(of_fixed, Columns(taken).slice(c, count), run);
        double out = 0;
        for (Index k = 0; k < count; ++k) {
            if (squares_[first + k] == 0 || !(df_ > 0)) continue;
            if (c > 0) factor.solve_transposed(&along(0, k));
            const double left = 1 - (taken.col(c + k).squaredNorm() + along.col(k).squaredNorm()) / squares_[first + k];
            out -= (logs + df_ * std::log(std::max(left, 1e-13))) / 2;
        }
        return out;
    }

    /// Of its k-th target alone.
    double own_ratio(Index k, Runtime& run) const {
        return best_ratio([&](double ratio) { return log_likelihood(ratio, k, 1, run); });
    }

    /// What tests of further features need of one target, in the rotated coordinates.
    struct Weights {
        Vector inverse_variances;
        /// The last column is P y, and the others are Q, where P = V^-1 - QQ' is the precision outside the fixed
        /// effects.
        Matrix columns;
        double squares = 0;  ///< y'P y
    };

    Weights weights(Index k, double ratio, Runtime& run) const {
        Weights out{mapped(rotation.values, [&](double value) { return 1 / (1 + ratio * value); }),
                    Matrix(y_.rows(), 0)};
        const Vector roots = out.inverse_variances.cwiseSqrt();
        Basis basis(y_.rows());
        for (Index j = 0; j < fixed_.cols(); ++j) basis.append(fixed_.col(j).cwiseProduct(roots), 0, run);
        Matrix residual = entry_products(y_.col(k), roots);
        basis.project_out(residual, run);
        out.squares = squares_[k] > 0 ? residual.squaredNorm() : 0.0;
        out.columns.resize(y_.rows(), basis.size() + 1);
        for (Index j = 0; j < basis.size(); ++j) out.columns.col(j) = entry_products(basis.direction(j), roots);
        out.columns.col(basis.size()) = entry_products(residual, roots);
        return out;
    }

private:
    Matrix fixed_;  ///< Orthonormal, and rotated.
    Matrix y_;      ///< What they leave, rotated.
    Vector squares_;
    Indices varying_;
    double df_ = 0;
};

/// A model for each pattern of missing values. `observed` is empty if there are none.
inline std::vector<MixedModel> mixed_models(const RowRotation& rotation, const RowWeights& rows, const Matrix& fixed,
                                            const Matrix& y, const Matrix& observed, Runtime& run) {
    std::map<Indices, Indices> patterns;
    double columns = 0;
    for (Index t = 0; t < y.cols(); ++t) {
        Indices missing;
        for (Index i = 0; observed.size() > 0 && i < rows.count; ++i) {
            if (observed(i, t) == 0) missing.push_back(i);
        }
        columns += as_double(fixed.cols() + 4 + (rotation.by_groups() ? 0 : length(missing)));
        patterns[missing].push_back(t);
    }
    require_memory(2 * columns * as_double(y.rows()), "the mixed models of the targets", "fit fewer targets at a time");
    const Vector counts = rows.counts();
    std::vector<MixedModel> out;
    out.reserve(patterns.size());
    for (const auto& [missing, targets] : patterns) {
        run.poll();
        out.emplace_back(rotation, fixed, y, targets, missing, rows.total - take(counts, missing).sum(), run);
    }
    return out;
}

/// Calls `visit(model, k, target)` for every target, in parallel.
inline void each_target(const std::vector<MixedModel>& models, Runtime& run,
                        const FunctionRef<void(const MixedModel&, Index, Index)>& visit) {
    std::vector<std::pair<const MixedModel*, Index>> all;
    for (const MixedModel& model : models) {
        for (Index k = 0; k < length(model.targets); ++k) all.emplace_back(&model, k);
    }
    run.parallel_for(length(all), product(all.size(), models[0].rotation.values.size(), 100), [&](Index at) {
        const auto [model, k] = all[at];
        visit(*model, k, model->targets[k]);
    });
}

/// The one ratio that suits all the targets best.
inline double common_ratio(const std::vector<MixedModel>& models, Runtime& run) {
    Vector each(length(models));
    return best_ratio([&](double ratio) {
        run.parallel_for(each.size(), product(each.size(), models[0].rotation.values.size(), 30), [&](Index m) {
            each[m] = models[m].log_likelihood(ratio, 0, length(models[m].targets), run);
        });
        return each.sum();
    });
}

}  // namespace multisel::detail
