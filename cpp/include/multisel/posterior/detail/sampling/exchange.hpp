// A jump between two modes that the audit has found, however many terms they differ in.
#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "multisel/posterior/detail/sampling/slots.hpp"

namespace multisel::detail {

/// Where a subset has all the terms of one side and none of the other's, it gets the other's instead.
class Exchange {
public:
    Exchange(const Position& a, const Position& b)
        : sides_{a.not_in(b), b.not_in(a)}, shift_(a.members.empty() || b.members.empty() ? 1 : b.lambda / a.lambda) {}

    /// Returns the position to jump to, and adds the log ratio of the scales' priors over their proposals. A scale of a
    /// term's own is drawn near the one that it has in its mode.
    std::optional<Position> propose(const Slots& slots, const Position& from, Random& random, double& log_ratio) const {
        const int side = applies(slots, from, 0) ? 0 : 1;
        if (side == 1 && !applies(slots, from, 1)) return {};
        Position out{from.not_in({sides_[side]}), side == 0 ? from.lambda * shift_ : from.lambda / shift_};
        for (const Member& each : sides_[side]) log_ratio -= slots.log_scale_prior(each);
        for (Member each : sides_[1 - side]) {
            each.own_scale *= std::exp(slots.own_reach(each.term) * (random.uniform() - 0.5));
            if (!is_allowed_scale(each.scale(out.lambda))) return {};
            log_ratio += slots.log_scale_prior(each);
            out.members.push_back(each);
        }
        if (length(out.members) > slots.count() || !is_allowed_scale(out.lambda)) return {};
        return out;
    }

private:
    bool applies(const Slots& slots, const Position& from, int side) const {
        for (const Member& each : sides_[side]) {
            const Member* held = from.find(each.term);
            if (held == nullptr || (held->own_scale > 0) != (each.own_scale > 0)) return false;
            if (each.own_scale > 0 &&
                std::abs(std::log(held->own_scale / each.own_scale)) > slots.own_reach(each.term) / 2)
                return false;
        }
        return std::none_of(sides_[1 - side].begin(), sides_[1 - side].end(),
                            [&](const Member& each) { return from.find(each.term) != nullptr; });
    }

    std::array<std::vector<Member>, 2> sides_;
    double shift_;  ///< The second mode's lambda over the first's.
};

}  // namespace multisel::detail
