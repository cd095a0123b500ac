// Corrections for multiple testing.
#pragma once

#include <algorithm>
#include <string>

#include "multisel/core/errors.hpp"

namespace multisel::detail {

/// For a family of `tests` hypotheses. Each correction multiplies the p-value of a given rank by a
/// factor that falls with the rank, and then makes the products monotone.
class Correction {
public:
    Correction(const std::string& name, Index tests)
        : kind_(choose<Kind>("correction", name,
                             {{"bonferroni", Kind::bonferroni},
                              {"holm", Kind::holm},
                              {"hochberg", Kind::hochberg},
                              {"bh", Kind::bh},
                              {"by", Kind::by},
                              {"permutation", Kind::permutation}})),
          tests_(static_cast<double>(tests)) {
        if (kind_ != Kind::by) return;
        // The harmonic number: summed, or by its asymptotic series once that is exact to rounding.
        harmonic_ = tests > 10000 ? std::log(tests_) + 0.57721566490153286 + (0.5 - 1 / (12 * tests_)) / tests_ : 0.0;
        for (Index k = tests; tests <= 10000 && k >= 1; --k) harmonic_ += 1 / static_cast<double>(k);
    }

    /// That one has no factors; see permutations.hpp.
    bool permutes() const { return kind_ == Kind::permutation; }

    /// Ranks count from 1.
    double factor(Index rank) const {
        if (kind_ == Kind::bonferroni) return tests_;
        if (kind_ == Kind::holm || kind_ == Kind::hochberg) return tests_ - static_cast<double>(rank - 1);
        return harmonic_ * tests_ / static_cast<double>(rank);
    }

    /// No p-value above alpha over this can be rejected.
    double least_factor() const { return factor(static_cast<Index>(tests_)); }

    /// Adjusts the smallest p-values of the family, given in rising order. Those that come out at or
    /// under alpha are right as long as no omitted one would.
    void adjust(double* sorted, Index count) const {
        for (Index i = 0; i < count; ++i) sorted[i] = std::min(1.0, sorted[i] * factor(i + 1));
        if (kind_ == Kind::holm) {
            for (Index i = 1; i < count; ++i) sorted[i] = std::max(sorted[i], sorted[i - 1]);
        } else {
            for (Index i = count - 2; i >= 0; --i) sorted[i] = std::min(sorted[i], sorted[i + 1]);
        }
    }

private:
    enum class Kind : char { bonferroni, holm, hochberg, bh, by, permutation };

    Kind kind_;
    double tests_;
    double harmonic_ = 1;
};

/// std::sort in pieces with polls between them, for lists that take longer than a moment.
template <class Iterator, class Before, class Poll>
void sort_polling(Iterator begin, Iterator end, const Before& before, const Poll& poll) {
    poll();
    if (end - begin < 1000000) return std::sort(begin, end, before);
    const Iterator middle = begin + (end - begin) / 2;
    std::nth_element(begin, middle, end, before);
    sort_polling(begin, middle, before, poll);
    sort_polling(middle, end, before, poll);
}

}  // namespace multisel::detail
