// Where a local search moves.
#pragma once

#include <algorithm>
#include <map>

#include "multisel/subset/detail/reduced.hpp"

namespace multisel::detail {

/// The units among which a local search moves, with their cross-products. It numbers them from zero.
struct Field {
    const Reduced* reduced = nullptr;
    Indices starts;  ///< Each unit's first column, and the end.

    explicit Field(const Reduced& products) : reduced(&products) {
        for (Index j = 0; j < products.size(); ++j) {
            if (j == 0 || products.unit[j] != products.unit[j - 1]) starts.push_back(j);
        }
        starts.push_back(products.size());
        for (Index u = 0; u < size(); ++u) places_[unit(u)] = u;
    }

    Index size() const { return length(starts) - 1; }
    Index unit(Index u) const { return reduced->unit[starts[u]]; }
    Index width(Index u) const { return starts[u + 1] - starts[u]; }
    bool grouped() const { return size() < reduced->size(); }

    /// The numbers here of those of the instance's units that it has.
    Indices places(const Indices& units) const {
        Indices out;
        for (const Index u : units) {
            if (places_.count(u) > 0) out.push_back(places_.at(u));
        }
        return out;
    }

    /// The instance's numbers for some of these, sorted.
    Indices units(Indices chosen) const {
        for (Index& u : chosen) u = unit(u);
        std::sort(chosen.begin(), chosen.end());
        return chosen;
    }

private:
    std::map<Index, Index> places_;
};

}  // namespace multisel::detail
