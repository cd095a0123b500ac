// Iterated local search for one size: descend by swaps, kick the subset, descend again, and keep the better.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <unordered_set>
#include <utility>

#include "multisel/core/detail/random.hpp"
#include "multisel/subset/detail/heuristics/neighbourhood.hpp"

namespace multisel::detail {

/// A subset of a CandidateSet, with its value. It is infinite while there is none.
struct LocalOptimum {
    double value = infinity;
    Indices chosen;
};

/// Whether a value is lower than another by more than the rounding of cross-products.
inline bool clearly_under(double value, double other) {
    return other == infinity ? value < other : value < other - 1e-10 * std::abs(other) - 1e-14;
}

class IteratedDescent {
public:
    /// It stops after `most_work`, or at `deadline` on the runtime's clock.
    IteratedDescent(const Instance& instance, const Incumbents& incumbents, const CandidateSet& candidates,
                    Index target_set, Random random, double most_work, double deadline, Runtime& run)
        : candidates_(candidates),
          here_(instance, incumbents, candidates, target_set),
          random_(random),
          most_work_(most_work),
          deadline_(deadline),
          run_(run),
          keeps_all_(instance.top > 1) {}

    double work() const { return here_.work(); }
    Index passes() const { return here_.passes(); }
    Neighbourhood& here() { return here_; }

    bool spent() {
        if (work() < next_look_) return work() > most_work_;
        next_look_ = work() + work_between_looks;
        run_.poll();
        if (run_.seconds() > deadline_) most_work_ = -1;
        return work() > most_work_;
    }

    /// Takes the best swap while that gains. A descent that meets an earlier one ends there, with nothing.
    LocalOptimum descend(Indices chosen) {
        LocalOptimum out;
        while (visited_.insert(fingerprint(chosen) + priced_descents_ * (here_.priced() ? 1 : 0)).second) {
            const double value = here_.move_to(chosen);
            if (!clearly_under(value, out.value)) return out;
            out = {value, chosen};
            if (spent()) return out;
            const std::vector<Move>& moves = here_.best_moves(false, value);
            if (moves.empty() || !clearly_under(moves[0].value, value)) {
                if (keeps_all_ && !here_.priced()) met.push_back(out);
                return out;
            }
            chosen[moves[0].out] = moves[0].in;
        }
        return {};
    }

    /// Brings a subset to a size by the best adds or the cheapest drops, and descends from there.
    LocalOptimum resize(Indices chosen, Index size) {
        while (length(chosen) != size) {
            if (here_.move_to(chosen) == infinity || spent()) return {};
            if (length(chosen) > size) {
                chosen.erase(chosen.begin() + here_.cheapest_drop());
                continue;
            }
            const std::vector<Move>& moves = here_.best_moves(true, infinity);
            if (moves.empty()) return {};
            chosen.push_back(moves[0].in);
        }
        return descend(std::move(chosen));
    }

    /// Under a budget, plain descent spends everything on its first swaps, and can then afford no other. So this first
    /// descends with a price on spending, which frees what buys little, and then spends what is left.
    LocalOptimum descend_thriftily(Indices chosen) {
        if (here_.move_to(chosen) == infinity) return descend(std::move(chosen));
        const double share = std::pow(least_price_share, as_double(random_.below(1000)) / 1000);
        here_.set_price(share * here_.gain_per_usage());
        ++priced_descents_;
        LocalOptimum thrifty = descend(std::move(chosen));
        here_.set_price(0);
        return thrifty.value < infinity ? descend(std::move(thrifty.chosen)) : thrifty;
    }

    /// Joins two subsets, and drops back to the size of the first.
    LocalOptimum cross(Indices chosen, const Indices& other) {
        const Index size = length(chosen);
        for (const Index u : other) {
            if (here_.admits(chosen, -1, u)) chosen.push_back(u);
        }
        return resize(std::move(chosen), size);
    }

    /// A descent from a random subset.
    LocalOptimum start(Index size) {
        for (int attempt = 0; attempt < 8; ++attempt) {
            Indices chosen;
            if (!fill(chosen, size)) continue;
            LocalOptimum out = descend_either_way(std::move(chosen));
            if (out.value < infinity) return out;
        }
        return {};
    }

    /// Kicks until that has long gained nothing.
    LocalOptimum iterate(LocalOptimum best) {
        for (Index failures = 0; failures < patience && best.value < infinity && !spent(); ++failures) {
            LocalOptimum other = kick(best.chosen);
            if (!clearly_under(other.value, best.value)) continue;
            best = std::move(other);
            failures = -1;
        }
        return best;
    }

    std::vector<LocalOptimum> met;  ///< Where every descent ended, if runners-up are wanted.

private:
    // These were set for the most starts that reach the best known subset in a second, over five sets of spectra.
    /// A kick replaces a few terms, mostly neighbours in the order of the columns; or it adds them, and drops back.
    static constexpr Index fewest_kicked = 2;
    static constexpr Index most_kicked = 4;
    static constexpr Index neighbours_percent = 70;
    static constexpr Index overshoot_percent = 20;
    /// How often two of the new terms are the best pair of some stretch of columns, and not random.
    static constexpr Index pair_percent = 50;
    /// A start ends after this many kicks in a row that gain nothing. Fewer give more starts, and weaker ones.
    static constexpr Index patience = 30;
    /// The price on spending is drawn from this share of the mean gain for it up to all of that, evenly in its
    /// logarithm.
    static constexpr double least_price_share = 0.05;
    /// About a millisecond.
    static constexpr double work_between_looks = 1e7;

    static std::uint64_t fingerprint(const Indices& chosen) {
        std::uint64_t sum = 0;
        for (const Index u : chosen) sum += Random::mix(static_cast<std::uint64_t>(u) + 1);
        return sum;
    }

    /// A price on spending only misleads where the budget does not bind, so half the descents have none.
    LocalOptimum descend_either_way(Indices chosen) {
        const bool thrifty = candidates_.usage.size() > 0 && random_.below(2) == 0;
        return thrifty ? descend_thriftily(std::move(chosen)) : descend(std::move(chosen));
    }

    /// Adds terms up to a size: at random or, where that leaves no room, fewer at random and the rest tightly packed.
    /// False if there is no room even so.
    bool fill(Indices& chosen, Index size) {
        const Index given = length(chosen);
        if (fill_at_random(chosen, size)) return true;
        for (Index kept = length(chosen) - 1; kept >= given; --kept) {
            chosen.resize(kept);
            for (const Index u : candidates_.packing_order) {
                if (length(chosen) < size && here_.admits(chosen, -1, u)) chosen.push_back(u);
            }
            if (length(chosen) == size) return true;
        }
        return false;
    }

    bool fill_at_random(Indices& chosen, Index size) {
        while (length(chosen) < size) {
            Index u = random_.below(candidates_.size());
            for (Index tried = 1; !here_.admits(chosen, -1, u); ++tried) {
                if (tried > candidates_.size() + 4) return false;
                u = tried < 4 ? random_.below(candidates_.size()) : (u + 1) % candidates_.size();
            }
            chosen.push_back(u);
        }
        return true;
    }

    /// No one kind of kick is best on all spectra, so they are mixed.
    LocalOptimum kick(Indices chosen) {
        const Index size = length(chosen);
        const Index count = std::min(size, fewest_kicked + random_.below(most_kicked - fewest_kicked + 1));
        const bool overshoot = random_.below(100) < overshoot_percent;
        if (!overshoot) {
            sort(chosen);
            if (random_.below(100) >= neighbours_percent) random_.shuffle(chosen);
            const auto first = chosen.begin() + random_.below(size - count + 1);
            chosen.erase(first, first + count);
        }
        const Index goal = length(chosen) + count;
        if (count >= 2 && !candidates_.grouped() && random_.below(100) < pair_percent) {
            if (!fill(chosen, goal - 2) || here_.move_to(chosen) == infinity) return {};
            for (const Index u : here_.best_pair(random_.below(candidates_.size()))) chosen.push_back(u);
        }
        LocalOptimum out = fill(chosen, goal) ? descend_either_way(std::move(chosen)) : LocalOptimum();
        return overshoot && out.value < infinity ? resize(std::move(out.chosen), size) : out;
    }

    const CandidateSet& candidates_;
    Neighbourhood here_;
    Random random_;
    double most_work_;
    double deadline_;
    Runtime& run_;
    bool keeps_all_;
    double next_look_ = 0;
    std::uint64_t priced_descents_ = 0;  ///< Each has its own price, and so its own fingerprints.
    std::unordered_set<std::uint64_t> visited_;
};

}  // namespace multisel::detail
