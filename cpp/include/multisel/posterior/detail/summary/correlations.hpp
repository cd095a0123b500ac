// The correlations among the features whose columns a Posterior keeps.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/posterior/detail/sampling/outcome.hpp"
#include "multisel/posterior/detail/summary/record.hpp"

namespace multisel::detail {

class Correlations {
public:
    /// The record must outlive this.
    Correlations(const PosteriorRecord& record, FormedProducts formed)
        : x_(record.x), formed_(std::move(formed.values)), places_(record.x.cols(), -1) {
        for (Index k = 0; k < formed_.cols(); ++k) {
            if (const Index at = record.place(formed.columns[k]); at >= 0) places_[at] = k;
        }
        lengths_ = vector_of(x_.cols(), [&](Index j) { return std::sqrt(product_of(j, j)); });
    }

    /// The largest magnitude between some and others of the kept columns.
    double closest(const Indices& some, const Indices& others) const {
        double most = 0;
        for (const Index i : some) {
            for (const Index j : others)
                most = std::max(most, std::abs(product_of(i, j)) / (lengths_[i] * lengths_[j]));
        }
        return std::min(most, 1.0);
    }

private:
    double product_of(Index i, Index j) const {
        return places_[i] >= 0 && places_[j] >= 0 ? formed_(places_[j], places_[i])
                                                  : dot(&x_.coeffRef(0, i), &x_.coeffRef(0, j), x_.rows());
    }

    const Matrix& x_;
    Matrix formed_;
    Indices places_;  ///< Of each kept column among the formed ones, or -1.
    Vector lengths_;
};

}  // namespace multisel::detail
