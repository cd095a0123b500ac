// The prior of how many targets a feature affects, and of how large its effects are. Both are learnt from the other
// features of the subset.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "multisel/posterior/detail/model/scale_prior.hpp"

namespace multisel::detail {

/// Classes whose shares have a Dirichlet prior, which is integrated out (Pólya's urn).
class Urn {
public:
    Urn() = default;
    explicit Urn(const Vector& shares) : weights_(strength * shares) { weights_ /= shares.sum(); }

    void add(Index kind, double count) {
        weights_[kind] += count;
        total_ += count;
    }

    /// That a further member is of this kind.
    double chance(Index kind) const { return weights_[kind] / total_; }

    Index draw(Random& random) const {
        Index kind = 0;
        for (double level = random.uniform() * total_; kind + 1 < weights_.size() && level >= weights_[kind]; ++kind)
            level -= weights_[kind];
        return kind;
    }

private:
    /// The prior is worth this many members. So a few alike are learnt from, and another kind still costs little.
    static constexpr double strength = 2;

    Vector weights_;
    double total_ = strength;
};

/// A feature's scale is one of these *levels*: from `most_scale` down to `least_scale`, by half a decade each.
inline constexpr Index count_of_levels = 17;

inline double scale_at(Index level) { return most_scale * std::pow(10.0, -as_double(level) / 2); }

inline Index level_of(double scale) {
    return std::clamp<Index>(std::lround(2 * std::log10(most_scale / scale)), 0, count_of_levels - 1);
}

/// Most of the weight is on z-scores from 3 to 20, where the evidence is in doubt. Larger effects can pay their way.
inline Vector prior_of_levels() {
    Vector out = Vector::Constant(count_of_levels, 0.02);
    out.head(6) << 0.02, 0.05, 0.16, 0.31, 0.18, 0.06;
    return out;
}

/// The *breadth* of a set of m among q targets is one of four: one target, up to half, more, or all.
class SharingPrior {
public:
    Urn levels{prior_of_levels()};

    SharingPrior() = default;

    /// Beforehand m has the weight m^-1.5, which is MIC's partial code in another form, plus a smaller such weight for
    /// the targets that are left out. So "all but a few" is no less plausible than it should be.
    explicit SharingPrior(Index targets) : targets_(targets), log_within_(Vector::Zero(targets + 1)) {
        constexpr double narrow = 0.8;
        const auto weight = [&](Index m) {
            return narrow * std::pow(as_double(m), -1.5) + (1 - narrow) * std::pow(as_double(targets - m + 1), -1.5);
        };
        Vector totals = Vector::Zero(4);
        for (Index m = 1; m <= targets; ++m) totals[breadth(m)] += weight(m);
        double log_sets = 0;
        for (Index m = 1; m <= targets; ++m) {
            log_sets += std::log(as_double(targets - m + 1) / as_double(m));
            log_within_[m] = std::log(weight(m) / totals[breadth(m)]) - log_sets;
        }
        breadths_ = Urn(totals);
    }

    /// Counts a feature of the subset in, or with -1 out.
    void add(Index size, Index level, double count) {
        breadths_.add(breadth(size), count);
        levels.add(level, count);
    }

    /// That a further feature has one given set of this size.
    double log_chance(Index size) const { return std::log(breadths_.chance(breadth(size))) + log_within_[size]; }
    double log_chance(Index size, Index level) const { return log_chance(size) + std::log(levels.chance(level)); }

private:
    Index breadth(Index size) const { return size == targets_ ? 3 : size == 1 ? 0 : 2 * size <= targets_ ? 1 : 2; }

    Index targets_ = 0;
    Urn breadths_;
    Vector log_within_;  ///< By size: the log probability of one set, given its breadth.
};

}  // namespace multisel::detail
