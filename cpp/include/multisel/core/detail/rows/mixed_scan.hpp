// Every feature against every target under a mixed model, with a ratio for each target.
#pragma once

#include <cmath>
#include <vector>

#include "multisel/core/detail/prepare/problem.hpp"
#include "multisel/core/detail/rows/relations.hpp"

namespace multisel::detail {

/// The ratios are those of the models without a feature (Kang and others 2010). A block of X is rotated once.
class MixedScan {
public:
    Vector shares;

    MixedScan(const Relations& relations, const Problem& targets, const Stage& stage, Runtime& run)
        : shares(targets.q()),
          models_(mixed_models(relations.effect, relations.rows, fixed_effects(relations.rows, stage, run),
                               targets.y.values, targets.observed, run)),
          weights_(targets.q()) {
        each_target(models_, run, [&](const MixedModel& model, Index k, Index t) {
            const double ratio = model.own_ratio(k, run);
            shares[t] = share_of(ratio);
            weights_[t] = model.weights(k, ratio, run);
        });
    }

    /// Writes the partial correlations, and each feature's length over the target's, in the metric of that target's
    /// noise.
    void correlate(const Matrix& x, Matrix& r, Matrix& lengths, Runtime& run) const {
        // Of a feature's squared length. With less left, it is a combination of the fixed effects.
        constexpr double resolved = 1e-11;
        r.setZero(x.cols(), length(weights_));
        lengths = r;
        Matrix rotated;
        Matrix squares;
        for (const MixedModel& model : models_) {
            if (rotated.size() == 0 || model.rotation.by_groups()) {
                rotated = x;
                for (const Index i : model.zeroed) rotated.row(i).setZero();
                model.rotation.rotate(rotated, run);
                squares = rotated.cwiseAbs2();
            }
            for (const Index t : model.targets) {
                const MixedModel::Weights& own = weights_[t];
                const Index c = own.columns.cols() - 1;
                const Matrix along = cross(rotated, own.columns, run);
                const Vector whole = cross(squares, own.inverse_variances, run);
                const Vector left = whole - row_squares(along.leftCols(c));
                for (Index i = 0; i < x.cols() && own.squares > 0; ++i) {
                    if (!(left[i] > resolved * whole[i])) continue;
                    r(i, t) = std::clamp(along(i, c) / std::sqrt(left[i] * own.squares), -1.0, 1.0);
                    lengths(i, t) = std::sqrt(left[i] / own.squares);
                }
            }
        }
    }

private:
    std::vector<MixedModel> models_;
    std::vector<MixedModel::Weights> weights_;
};

}  // namespace multisel::detail
