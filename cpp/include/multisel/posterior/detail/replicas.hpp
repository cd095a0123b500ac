// A chain, and any tempered copies that help it from one mode to another (Geyer 1991).
#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/chain.hpp"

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

    /// Before any tempering: goes on from another's subset, with random numbers of its own.
    void restart_from(const Replicas& other) { chains_[0] = Chain(other.cold(), seed_, -1 - number_); }

    /// Adds copies of the one chain, each with `ratio` times the heat of the one before.
    void temper(Index count, double ratio) {
        constexpr Index streams = 1000;
        for (Index k = 1; k < count; ++k) {
            chains_.emplace_back(chains_[0], seed_, number_ + k * streams);
            chains_.back().heat = std::pow(ratio, as_double(k));
        }
        order_ = index_range(0, count);
    }

    /// Sweeps each, and offers every other pair of neighbours to exchange their heats. Returns the work that it took.
    double sweep(Tally* tally) {
        double work = 0;
        for (const Index k : order_) {
            const double before = chains_[k].work();
            chains_[k].sweep(k == order_[0] ? tally : nullptr);
            work += chains_[k].work() - before;
        }
        for (Index k = ++sweeps_ % 2; k + 1 < length(order_); k += 2) {
            Chain& colder = chains_[order_[k]];
            Chain& hotter = chains_[order_[k + 1]];
            const double gain = hotter.fit().log_likelihood() - colder.fit().log_likelihood();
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
