// What a chain adds up over its sweeps.
#pragma once

#include <map>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/model/scaled_targets.hpp"
#include "multisel/posterior/detail/sampling/sums_by_column.hpp"

namespace multisel::detail {

/// The subsets that a chain has drawn, one after another.
struct Draws {
    Indices starts{0};  ///< Draw d has the entries from starts[d] to starts[d + 1].
    Indices sizes;      ///< The terms of each that are not forced.
    Indices columns;    ///< Of X, the forced ones included.
    std::vector<double> scales;
    Indices sets;                      ///< Where each feature has its own targets: the number of its set,
    std::map<Indices, Index> numbers;  ///< and the numbers of the sets that have come up.

    Index count() const { return length(sizes); }

    void add(const Indices& term, double scale) {
        columns.insert(columns.end(), term.begin(), term.end());
        scales.resize(columns.size(), scale);
    }

    void add(const Indices& term, double scale, const Indices& targets) {
        add(term, scale);
        sets.resize(columns.size(), numbers.try_emplace(targets, length(numbers)).first->second);
    }

    void finish(Index size) {
        starts.push_back(length(columns));
        sizes.push_back(size);
    }
};

struct Tally {
    Draws draws;
    /// By term, the sum of its conditional probabilities. That has the mean of a count of the draws, and less variance.
    Vector inclusion;
    SumsByColumn coefficients;  ///< For the prepared targets.
    SumsByColumn pending;       ///< Likewise for the scaled targets, since those last changed.
    /// With missing cells: the sum of the filled targets, those of their squared lengths and of their levels, and their
    /// number.
    Matrix filled;
    Vector filled_squares;
    Vector levels;
    double fillings = 0;

    /// Where a chain adds the probabilities of the listed terms, with a `padded` entry for each. The list must stay
    /// until `gather` has added them to `inclusion`.
    Vector& sums_of(const Indices& listed) {
        if (std::exchange(listed_, &listed) == nullptr) listed_sums_.setZero(padded(length(listed)));
        return listed_sums_;
    }

    void gather() {
        for (Index k = 0; listed_ != nullptr && k < length(*listed_); ++k) inclusion[(*listed_)[k]] += listed_sums_[k];
        listed_ = nullptr;
    }

    /// Must be called before the scaled targets change, and at the end.
    void settle(const ScaledTargets& targets) {
        for (Index k = 0; k < length(pending.columns()); ++k) {
            auto total = coefficients.of(pending.columns()[k], targets.to_targets.cols());
            for (Index t = 0; t < total.size(); ++t) total[t] += pending[k].dot(targets.to_targets.col(t));
        }
        pending.clear();
    }

    void add_filling(const Matrix& y, const Vector& own_levels) {
        if (fillings++ == 0) {
            filled.setZero(y.rows(), y.cols());
            filled_squares = levels = Vector::Zero(y.cols());
        }
        filled += y;
        levels += own_levels;
        filled_squares += column_squares(y);
    }

private:
    const Indices* listed_ = nullptr;
    Vector listed_sums_;
};

/// The moves that were accepted.
struct MoveCounts {
    Index pairs = 0;
    Index exchanges = 0;
};

}  // namespace multisel::detail
