// A row of sums for each column of X that has come up.
#pragma once

#include <vector>

#include "multisel/core/types.hpp"

namespace multisel::detail {

class SumsByColumn {
public:
    /// In the order in which they came up.
    const Indices& columns() const { return columns_; }

    /// That of the k-th of those.
    Eigen::Map<const Vector> operator[](Index k) const { return {sums_.data() + k * width_, width_}; }

    /// A new one is zero. All have the same width, and the view holds until the next call.
    Eigen::Map<Vector> of(Index column, Index width) {
        width_ = width;
        if (column >= length(places_)) places_.resize(column + 1, -1);
        if (places_[column] < 0) {
            places_[column] = static_cast<int>(columns_.size());
            columns_.push_back(column);
            sums_.resize(sums_.size() + width);
        }
        return {sums_.data() + places_[column] * width, width};
    }

    void clear() {
        for (const Index j : columns_) places_[j] = -1;
        columns_.clear();
        sums_.clear();
    }

private:
    Indices columns_;
    std::vector<int> places_;  ///< Each column's among those, or -1.
    std::vector<double> sums_;
    Index width_ = 0;
};

}  // namespace multisel::detail
