// The prior of a term's scale: its coefficients are normal, with the covariance of the noise over that scale.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "multisel/core/detail/random.hpp"

namespace multisel::detail {

/// The logarithm of a scale is uniform between these. The upper end is an effect as large as its standard error; under
/// the lower one, cross-products of collinear features keep too few digits.
inline constexpr double least_scale = 1e-8;
inline constexpr double most_scale = 1;
inline constexpr double log_range_of_scales = 18.420680743952367;

inline bool is_allowed_scale(double scale) { return scale >= least_scale && scale <= most_scale; }

inline double random_scale(Random& random) { return least_scale * std::exp(log_range_of_scales * random.uniform()); }

/// About two standard deviations of the logarithm of a scale, given this many coefficients.
inline double scale_reach(double coefficients) {
    return coefficients > 0 ? 3 * std::sqrt(2 / coefficients) + 0.1 : log_range_of_scales;
}

/// A term's price is (q / 2) log(1 / scale), so under one scale a very large effect would price all the small ones out.
/// With several targets, each term therefore belongs to one of two *classes*, and each class has a scale.
inline int count_of_classes(double targets) { return targets > 1 ? 2 : 1; }

/// The share of the terms in either class is uniform beforehand. So a further term joins one that has `own` of `all`
/// the terms with this probability.
inline double class_chance(Index own, Index all) { return as_double(own + 1) / as_double(all + 2); }

using Scales = std::array<double, 2>;

/// A term in a subset.
struct Member {
    static constexpr Index nothing = -1;

    Index term = nothing;
    int scale_class = 0;

    bool empty() const { return term == nothing; }
};

/// A subset with its scales: the state of a chain. The forced terms are left out, and are in the first class.
struct Position {
    std::vector<Member> members;
    Scales scales{0.01, 0.01};

    double scale(const Member& member) const { return scales[member.scale_class]; }

    Index count_in(int scale_class) const {
        return std::count_if(members.begin(), members.end(),
                             [&](const Member& m) { return m.scale_class == scale_class; });
    }

    const Member* find(Index term) const {
        const auto at = std::find_if(members.begin(), members.end(), [&](const Member& m) { return m.term == term; });
        return at != members.end() ? &*at : nullptr;
    }

    /// The members whose terms `other` lacks.
    std::vector<Member> not_in(const Position& other) const {
        std::vector<Member> out;
        for (const Member& each : members) {
            if (other.find(each.term) == nullptr) out.push_back(each);
        }
        return out;
    }

    /// The number of terms that only one of the two has.
    Index distance(const Position& other) const { return length(not_in(other)) + length(other.not_in(*this)); }
};

}  // namespace multisel::detail
