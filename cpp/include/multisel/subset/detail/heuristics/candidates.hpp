// Where a local search moves.
#pragma once

#include <algorithm>
#include <map>

#include "multisel/subset/detail/problem/residualized.hpp"

namespace multisel::detail {

/// The terms among which a local search moves, with their cross-products. It numbers them from zero.
struct CandidateSet {
    const Residualized* residualized = nullptr;
    Indices starts;  ///< Each term's first column, and the end.

    Vector m_diagonal;          ///< Of `residualized->m`, if that was formed,
    Index fewest_for_products;  ///< and the targets from which it is used.

    Indices packing_order;  ///< Of the constraint that leaves the least room; empty if there is none.
    Vector usage;           ///< See Constraint::usage; empty if no term has any.

    CandidateSet(const Instance& instance, const Residualized& products, Index fewest)
        : residualized(&products), m_diagonal(products.m.diagonal()), fewest_for_products(fewest) {
        for (Index j = 0; j < products.size(); ++j) {
            if (j == 0 || products.term[j] != products.term[j - 1]) starts.push_back(j);
        }
        starts.push_back(products.size());
        for (Index u = 0; u < size(); ++u) places_[term(u)] = u;
        if (!instance.constraints.any()) return;
        packing_order = places(instance.constraints.packing_order(instance.forced, terms(index_range(0, size()))));
        usage.resize(size());
        for (Index u = 0; u < size(); ++u) usage[u] = instance.constraints.usage(term(u));
        if (usage.isZero(0)) usage.resize(0);
    }

    Index size() const { return length(starts) - 1; }
    Index term(Index u) const { return residualized->term[starts[u]]; }
    Index width(Index u) const { return starts[u + 1] - starts[u]; }
    bool grouped() const { return size() < residualized->size(); }

    /// The numbers here of those of the instance's terms that it has.
    Indices places(const Indices& terms) const {
        Indices out;
        for (const Index u : terms) {
            if (places_.count(u) > 0) out.push_back(places_.at(u));
        }
        return out;
    }

    /// The instance's numbers for some of these, sorted.
    Indices terms(Indices chosen) const {
        for (Index& u : chosen) u = term(u);
        sort(chosen);
        return chosen;
    }

private:
    std::map<Index, Index> places_;
};

}  // namespace multisel::detail
