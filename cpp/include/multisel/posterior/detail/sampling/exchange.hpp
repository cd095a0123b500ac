// A jump between two modes that the audit has found, however many terms they differ in.
#pragma once

#include <algorithm>
#include <array>
#include <optional>
#include <vector>

#include "multisel/posterior/detail/sampling/slots.hpp"

namespace multisel::detail {

/// Where a subset has all the terms of one side and none of the other's, it gets the other's instead.
class Exchange {
public:
    Exchange(const Position& a, const Position& b) : sides_{a.not_in(b), b.not_in(a)} {
        if (!a.members.empty() && !b.members.empty())
            shift_ = least_scale_of(b, sides_[1]) / least_scale_of(a, sides_[0]);
    }

    /// Returns the position to jump to. The new terms' classes are drawn from their prior, which so cancels. The two
    /// sides may need very different scales, so those of some classes are shifted.
    std::optional<Position> propose(const Slots& slots, const Position& from, Random& random) const {
        const int side = applies(from, 0) ? 0 : 1;
        if (side == 1 && !applies(from, 1)) return {};
        Position out{from.not_in({sides_[side]}), from.scales};
        for (const Member& each : sides_[1 - side]) {
            const bool second =
                slots.classes() > 1 && random.uniform() < class_chance(out.count_in(1), length(out.members));
            out.members.push_back({each.term, second ? 1 : 0});
        }
        for (int c = 0; c < slots.classes(); ++c) {
            if (random.below(2) == 0) out.scales[c] *= side == 0 ? shift_ : 1 / shift_;
            if (!is_allowed_scale(out.scales[c])) return {};
        }
        if (length(out.members) > slots.count()) return {};
        return out;
    }

private:
    /// Of some members or, if there are none, of all.
    static double least_scale_of(const Position& position, const std::vector<Member>& some) {
        double out = most_scale;
        for (const Member& each : some.empty() ? position.members : some) out = std::min(out, position.scale(each));
        return out;
    }

    bool applies(const Position& from, int side) const {
        const auto held = [&](const Member& each) { return from.find(each.term) != nullptr; };
        return all_of(sides_[side], held) && none_of(sides_[1 - side], held);
    }

    std::array<std::vector<Member>, 2> sides_;
    double shift_ = 1;  ///< The second side's scale over the first's.
};

}  // namespace multisel::detail
