// A chain, and any tempered copies that help it from one mode to another (Geyer 1991).
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/sampling/chain.hpp"

namespace multisel::detail {

/// While they sample, nothing passes between two of these. So where they agree, that is evidence.
class Replicas {
public:
    Replicas(std::uint64_t seed, Index number) : seed_(seed), number_(number), random_(seed, {number, 0}) {
        chains_.emplace_back(seed, number);
    }

    /// The one whose draws count.
    Chain& cold() { return chains_[order_[0]]; }
    const Chain& cold() const { return chains_[order_[0]]; }

    /// Adds copies of the one chain, each with `ratio` times the heat of the one before.
    void temper(Index count, double ratio) {
        constexpr Index streams = 1000;
        for (Index k = 1; k < count; ++k) {
            chains_.emplace_back(seed_, number_ + k * streams);
            chains_.back().slots = chains_[0].slots;
            chains_.back().slots.heat = std::pow(ratio, as_double(k));
        }
        order_ = index_range(0, count);
    }

    /// Sweeps each, and offers every other pair of neighbours to exchange their heats. Returns the work that it took.
    double sweep(const Moves& moves, Tally* tally) {
        double work = 0;
        for (const Index k : order_) {
            const double before = chains_[k].slots.fitter.work();
            chains_[k].sweep(moves, k == order_[0] ? tally : nullptr);
            work += chains_[k].slots.fitter.work() - before;
        }
        for (Index k = ++sweeps_ % 2; k + 1 < length(order_); k += 2) {
            Slots& colder = chains_[order_[k]].slots;
            Slots& hotter = chains_[order_[k + 1]].slots;
            const double gain = hotter.now.fit.log_likelihood() - colder.now.fit.log_likelihood();
            if (std::log(random_.uniform()) >= (colder.heat - hotter.heat) * gain) continue;
            std::swap(colder.heat, hotter.heat);
            std::swap(order_[k], order_[k + 1]);
        }
        return work;
    }

private:
    std::uint64_t seed_;
    Index number_;
    Random random_;
    std::vector<Chain> chains_;
    Indices order_{0};  ///< From the cold one on.
    Index sweeps_ = 0;
};

}  // namespace multisel::detail
