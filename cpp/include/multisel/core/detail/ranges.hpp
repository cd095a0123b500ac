// Algorithms on a whole container, as in C++20. They compile to a fraction of the code of the standard ones, which are
// unrolled and inlined at every call.
#pragma once

#include <algorithm>
#include <vector>

#include "multisel/core/types.hpp"

namespace multisel::detail {

template <class Items, class Test>
bool any_of(const Items& items, const Test& test) {
    for (const auto& item : items) {  // NOLINT(readability-use-anyofallof)
        if (test(item)) return true;
    }
    return false;
}

template <class Items, class Test>
bool none_of(const Items& items, const Test& test) {
    return !any_of(items, test);
}

template <class Items, class Test>
bool all_of(const Items& items, const Test& test) {
    return !any_of(items, [&](const auto& item) { return !test(item); });
}

/// The position of the first item that equals `wanted`, or the number of items.
template <class Items, class Item>
Index position_in(const Items& items, const Item& wanted) {
    Index at = 0;
    while (at < length(items) && !(items[at] == wanted)) ++at;
    return at;
}

template <class Items, class Item>
bool contains(const Items& items, const Item& wanted) {
    return position_in(items, wanted) < length(items);
}

/// In ascending order.
template <class Items>
EIGEN_DONT_INLINE void sort(Items& items) {
    std::sort(items.data(), items.data() + items.size());
}

}  // namespace multisel::detail
