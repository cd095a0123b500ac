// The chains of either model, and the one loop that runs them.
#pragma once

#include <algorithm>
#include <atomic>
#include <vector>

#include "multisel/posterior/detail/sampling/outcome.hpp"
#include "multisel/posterior/detail/sampling/tuning.hpp"

namespace multisel::detail {

/// Carries out what the Sampler decides, and counts the work.
class Ensemble {
public:
    Ensemble(const SubsetSpace& space, const SamplerTuning& tuning, bool redraws, Runtime& run)
        : space_(space), tuning_(tuning), run_(run), redraws_(redraws) {}

    Ensemble(const Ensemble&) = delete;
    Ensemble& operator=(const Ensemble&) = delete;
    virtual ~Ensemble() = default;

    virtual bool has_targets() const = 0;
    virtual NoisePrior prior() const = 0;
    virtual bool left_out_pairs() const = 0;
    virtual MoveCounts accepted() const = 0;

    /// Gives up those of the listed features, after which the chains cannot go on.
    virtual FormedProducts take_products() = 0;

    /// Fits the noise, or its prior, to the chains' present residuals. That is adopted, and `enter` must follow, if
    /// it has moved by over the factor `least`. Returns the largest factor by which it has moved.
    virtual double refit_noise(double least) = 0;

    /// Takes the chains to the present noise, with this many slots.
    virtual void enter(Index slots) = 0;

    /// Restarts the chains that are lost, gives each close rival a chain, and connects the peaks by exchanges. Returns
    /// by how much the best peak is higher than the chains' best.
    virtual double audit(double allowance) = 0;

    /// Gives each chain tempered copies. Returns false if the model has none.
    virtual bool temper() { return false; }

    bool redraws() const { return redraws_; }  ///< Whether there are missing cells.
    void begin_redrawing() { redrawing_ = true; }
    double work() const { return work_; }
    double sweep_work() const { return sweep_work_; }  ///< Of all the chains, in the last round.
    double mean_size() const { return mean_size_; }    ///< Likewise.

    /// Adds to a tally for each chain, unless there are none. Progress is reported as a share of `budget`.
    void advance(Index sweeps, std::vector<Tally>& tallies, double budget) {
        Vector sizes = Vector::Zero(tuning_.chains);
        Vector spent = sizes;
        std::atomic<Index> done{0};
        run_.parallel_for(tuning_.chains, as_double(sweeps) * std::max(sweep_work_, 1e4), [&](Index c) {
            double own_sizes = 0;
            double own_work = 0;
            Tally* tally = tallies.empty() ? nullptr : &tallies[c];
            for (Index k = 0; k < sweeps; ++k) {
                own_work += sweep(c, tally);
                own_sizes += as_double(size_of(c));
                if (k % 16 < 15) continue;
                const double all = as_double(done += 16) / as_double(tuning_.chains);
                if (run_.on_calling_thread()) run_.report(std::min(work_ + all * sweep_work_, budget), budget);
            }
            if (tally != nullptr) {
                tally->gather();
                finish(c, *tally);
            }
            sizes[c] = own_sizes;
            spent[c] = own_work;
        });
        work_ += spent.sum();
        sweep_work_ = std::max(1.0, spent.sum() / as_double(sweeps));
        mean_size_ = sizes.mean() / as_double(sweeps);
        run_.report(std::min(work_, budget), budget);
    }

protected:
    /// Returns the work.
    virtual double sweep(Index chain, Tally* tally) = 0;
    virtual Index size_of(Index chain) const = 0;
    virtual void finish(Index /*chain*/, Tally& /*tally*/) {}

    /// Of a factorization of this many targets.
    double work_of_targets(Index count) const {
        return product(space_.y().rows(), count, std::min(space_.y().rows(), count));
    }

    const SubsetSpace& space_;
    const SamplerTuning& tuning_;
    Runtime& run_;
    bool redrawing_ = false;
    double work_ = 0;
    double sweep_work_ = 1;

private:
    bool redraws_;
    double mean_size_ = 0;
};

}  // namespace multisel::detail
