// One chain's filling of the missing cells, and the context that goes with it.
#pragma once

#include <algorithm>

#include "multisel/posterior/detail/data/missing_cells.hpp"
#include "multisel/posterior/detail/sampling/chain.hpp"

namespace multisel::detail {

class OwnTargets {
public:
    OwnTargets(const Context& shared, const MissingCells& missing, const Indices& targets, const NoisePrior& prior,
               Random random)
        : missing_(missing),
          targets_(targets),
          prior_(prior),
          random_(random),
          y_(shared.space.y()),
          levels_(Vector::Zero(y_.cols())),
          context_{shared.space, scaled_, shared.candidates, products_, shared.run} {}

    OwnTargets(const OwnTargets&) = delete;
    OwnTargets& operator=(const OwnTargets&) = delete;

    const Matrix& y() const { return y_; }

    /// For the present filling, prior and listed terms.
    const Context& renewed() {
        scaled_ = ScaledTargets(context_.space, y_, targets_, prior_, context_.run);
        products_ = TargetProducts(context_.space, context_.candidates, scaled_, context_.run);
        return context_;
    }

    /// Redraws the cells, after every sweep or, if that costs far more than a sweep, after every few. Returns the work.
    double after_sweep(Slots& slots, const Vector& size_sums, double sweep_work, Tally* tally) {
        constexpr double most_gap = 4;
        const double work =
            missing_.work() + product(y_.size(), length(context_.candidates.columns) + 8 * y_.cols()) / 2;
        // The gap must not depend on the draws that count, so it is set in the warm-up.
        if (tally == nullptr) gap_ = static_cast<Index>(std::clamp(work / sweep_work / 4, 1.0, most_gap));
        if (tally != nullptr && (tally->fillings == 0 || sweeps_ % gap_ == 0)) tally->add_filling(y_, levels_);
        if (++sweeps_ % gap_ != 0) return 0;
        if (tally != nullptr) tally->settle(scaled_);
        const double before = slots.fitter.work();
        const RidgeFit& fit = slots.now.fit;
        missing_.redraw(y_, levels_, fit, times(slots.fitter.coefficients(fit), scaled_.to_targets), prior_,
                        scaled_.power, random_);
        slots.enter(renewed(), size_sums);
        slots.refresh();
        return work + slots.fitter.work() - before;
    }

private:
    const MissingCells& missing_;
    const Indices& targets_;
    const NoisePrior& prior_;
    Random random_;
    Matrix y_;
    Vector levels_;  ///< How far the filling has moved the means of the targets.
    ScaledTargets scaled_;
    TargetProducts products_;
    Context context_;
    Index gap_ = 1;
    Index sweeps_ = 0;
};

}  // namespace multisel::detail
