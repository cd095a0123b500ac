// What it costs, in bits, to describe a model (Tomasik 2009, sections 1.2.2 and 2.2.1).
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <string>

#include "multisel/core/detail/criteria.hpp"
#include "multisel/core/detail/ranking.hpp"

namespace multisel {

/// The length in bits of k under the universal code for the integers from 1 to `most`: log* k + c,
/// where log* sums the positive iterated logarithms and c makes the code complete.
class IntegerCode {
public:
    explicit IntegerCode(Index most) {
        detail::require(most >= 1, "most must be at least 1; found ", most);
        double sum = 0;
        for (Index k = most; k >= 1; --k) sum += std::exp2(-log_star(k));
        constant_ = std::log2(sum);
    }

    double operator()(Index k) const { return log_star(k) + constant_; }

private:
    static double log_star(Index k) {
        double sum = 0;
        double term = std::log2(static_cast<double>(k));
        while (term > 0) {
            sum += term;
            term = std::log2(term);
        }
        return sum;
    }

    double constant_ = 0;
};

namespace detail {

inline constexpr double ln2 = 0.69314718055994531;

/// The bits that name k of `count` things: first k, then which.
inline double subset_bits(const IntegerCode& code, Index count, Index k) {
    return code(k) + log_choose(static_cast<double>(count), static_cast<double>(k)) / ln2;
}

/// A squared partial correlation times this is the bits of data saved, with the noise variance taken
/// from the model before the step.
inline double bits_per_share(double n) { return n / (2 * ln2); }

enum class Coding : char { partial, full, independent };

/// The cost of giving a feature to k of q targets, apart from naming the feature.
class RowCode {
public:
    RowCode(const std::string& coding, double bits_per_coef, Index q)
        : coding_(choose<Coding>(
              "coding", coding,
              {{"partial", Coding::partial}, {"full", Coding::full}, {"independent", Coding::independent}})),
          bits_per_coef_(bits_per_coef),
          cost_(q + 1, 0.0) {
        require(bits_per_coef >= 0 && bits_per_coef < infinity, "bits_per_coef must be finite and not negative; found ",
                bits_per_coef);
        const IntegerCode code(q);
        for (Index k = 1; k <= q; ++k) {
            const double naming = coding_ == Coding::partial ? subset_bits(code, q, k) : 0.0;
            cost_[k] = coding_ == Coding::full && k < q ? infinity : naming + product(k, bits_per_coef);
            least_naming_ = std::min(least_naming_, naming);
        }
    }

    Coding coding() const { return coding_; }
    double bits_per_coef() const { return bits_per_coef_; }
    double cost(Index k) const { return cost_[k]; }

    /// No choice of targets nets more than the sum of the savings above bits_per_coef, less this.
    double least_naming() const { return least_naming_; }

    struct Choice {
        double bits = -infinity;  ///< Saved, net of the cost.
        Index count = 0;
    };

    /// With independent noise the best k targets are the k largest savings. The cost is not monotone in
    /// k, so every k is tried. Sorts `savings`.
    Choice best(std::vector<double>& savings) const {
        std::sort(savings.begin(), savings.end(), std::greater<>());
        Choice out;
        double sum = 0;
        for (Index k = 1; k <= length(savings); ++k) {
            sum += savings[k - 1];
            if (sum - cost_[k] > out.bits) out = {sum - cost_[k], k};
        }
        return out;
    }

private:
    Coding coding_;
    double bits_per_coef_;
    std::vector<double> cost_;
    double least_naming_ = infinity;
};

/// The positions of the `count` largest savings that are positive, sorted. Ties go to the lowest.
inline Indices largest_savings(const Vector& savings, Index count) {
    Indices order = ranking(savings, count);
    while (!order.empty() && !(savings[order.back()] > 0)) order.pop_back();
    sort(order);
    return order;
}

}  // namespace detail
}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
