// The context that goes with one chain's filling of the missing cells, in the shared model.
#pragma once

#include "multisel/posterior/detail/data/filling.hpp"
#include "multisel/posterior/detail/sampling/chain.hpp"

namespace multisel::detail {

class OwnTargets {
public:
    OwnTargets(const Context& shared, const MissingCells& missing, const Indices& targets, const NoisePrior& prior,
               Random random)
        : missing_(missing),
          targets_(targets),
          prior_(prior),
          filling_(shared.space, random),
          context_{shared.space, scaled_, shared.candidates, products_, shared.known, shared.run} {}

    OwnTargets(const OwnTargets&) = delete;
    OwnTargets& operator=(const OwnTargets&) = delete;

    const Matrix& y() const { return filling_.y; }

    /// For the present filling, prior and listed terms.
    const Context& renewed() {
        scaled_ = ScaledTargets(context_.space, y(), targets_, prior_, context_.run);
        products_ = TargetProducts(context_.space, context_.candidates, scaled_, context_.run);
        return context_;
    }

    /// Redraws the cells if that is due. Returns the work.
    double after_sweep(Slots& slots, const Vector& size_sums, double sweep_work, Tally* tally) {
        constexpr double most_gap = 4;
        const double work =
            missing_.work() + product(y().size(), length(context_.candidates.columns) + 8 * y().cols()) / 2;
        if (!filling_.is_due(work, sweep_work, most_gap, tally)) return 0;
        if (tally != nullptr) tally->settle(scaled_);
        const double before = slots.fitter.work();
        const RidgeFit& fit = slots.now.fit;
        missing_.redraw(filling_.y, filling_.levels, fit, times(slots.fitter.coefficients(fit), scaled_.to_targets),
                        prior_, scaled_.power, filling_.random);
        slots.enter(renewed(), size_sums);
        slots.refresh();
        return work + slots.fitter.work() - before;
    }

private:
    const MissingCells& missing_;
    const Indices& targets_;
    const NoisePrior& prior_;
    Filling filling_;
    ScaledTargets scaled_;
    TargetProducts products_;
    Context context_;
};

}  // namespace multisel::detail
