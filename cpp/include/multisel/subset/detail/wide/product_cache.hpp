// The cross-products of the columns that a search keeps coming back to.
#pragma once

#include <algorithm>

#include "multisel/subset/detail/problem/residualized.hpp"

namespace multisel::detail {

class ProductCache {
public:
    /// `complete` is all of X'X, or empty.
    ProductCache(const Instance& instance, const Matrix& complete, Runtime& run)
        : instance_(instance), complete_(complete), run_(run) {}

    double work() const { return work_; }

    /// X'X of the given columns, with a `padded` height.
    Matrix among(const Indices& columns) {
        const bool own = complete_.size() == 0;
        const Indices at = own ? fetch(columns) : columns;
        Matrix out = Matrix::Zero(padded(length(at)), length(at));
        for (Index j = 0; j < length(at); ++j) {
            const double* from = &(own ? held_ : complete_).coeffRef(0, at[j]);
            for (Index i = 0; i < length(at); ++i) out(i, j) = from[at[i]];
        }
        work_ += 4 * as_double(out.size());
        return out;
    }

private:
    /// Past this many columns, 32 MB, the cache starts afresh.
    static constexpr Index capacity = 2048;

    Indices fetch(const Indices& columns) {
        const auto absent = [&](Index j) { return places_[j] < 0; };
        if (places_.empty() || length(known_) + std::count_if(columns.begin(), columns.end(), absent) > capacity) {
            places_.assign(instance_.x.cols(), -1);
            known_.clear();
        }
        const Index before = length(known_);
        Indices at;
        for (const Index j : columns) {
            if (absent(j)) {
                places_[j] = length(known_);
                known_.push_back(j);
            }
            at.push_back(places_[j]);
        }
        const Index count = length(known_);
        if (count == before) return at;
        if (count > held_.cols()) {
            const Index room = std::max(count, std::min(capacity, 2 * count));
            require_memory(product(room, room), "the cross-products of a working set", "ask for smaller sizes");
            held_.conservativeResize(room, room);
        }
        const Columns all = instance_.x.some(known_);
        cross_into(all, all.slice(before, count), &held_(0, before), held_.rows(), run_);
        for (Index j = 0; j < before; ++j) {
            for (Index i = before; i < count; ++i) held_(i, j) = held_(j, i);
        }
        work_ += product(count, count - before, instance_.x.rows()) / 4;
        return at;
    }

    const Instance& instance_;
    const Matrix& complete_;
    Runtime& run_;
    Indices known_;
    Indices places_;  ///< Each column's place among the known ones, or -1.
    Matrix held_;
    double work_ = 0;
};

}  // namespace multisel::detail
