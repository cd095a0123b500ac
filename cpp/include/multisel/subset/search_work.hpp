// How much each engine of a subset search did.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include "multisel/core/types.hpp"

namespace multisel {

/// A diagnostic, which may differ between runs on several threads.
struct SearchWork {
    Index enumeration = 0;  ///< Subsets tried one by one. The last levels of a tree are among them.
    Index tree = 0;         ///< Nodes of the branch-and-bound tree.
    Index relaxation = 0;   ///< Passes over the features, each of which bounds all their subsets.
    Index swap = 0;         ///< Passes of the local search, each of which prices every move from one subset.

    SearchWork& operator+=(const SearchWork& other) {
        enumeration += other.enumeration;
        tree += other.tree;
        relaxation += other.relaxation;
        swap += other.swap;
        return *this;
    }
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
