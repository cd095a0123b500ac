// One subset's marginal likelihood, from matrices no larger than the subset, as columns enter and leave.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "multisel/posterior/detail/model/scaled_targets.hpp"

namespace multisel::detail {

/// One of something for G = X'X, and one for H = G - X'YY'X, where Y has the whitened targets.
template <class T>
using ForBoth = std::array<T, 2>;

/// As a column enters or leaves, the inverses of G + L and H + L gain or lose d d', each for a `direction` d of its
/// own.
struct RankOneMove {
    ForBoth<std::vector<double>> direction;
    double sign = 0;         ///< 1 for an exit, and -1 for an entry.
    ForBoth<double> left{};  ///< Of the column's diagonal entries, outside the other columns.
};

/// With the columns' scales on the diagonal of L, and up to a constant,
///
///     log p(Y | S, L) = ((n + nu - q) / 2) log det(I + G / L) - ((n + nu) / 2) log det(I + H / L).
///
/// That is the manual's formula, after Sylvester's identity has turned its determinant over the targets into one over
/// the subset.
class RidgeFit {
public:
    const Indices& columns() const { return columns_; }
    const std::vector<double>& scales() const { return scales_; }
    Index size() const { return length(columns_); }
    double log_likelihood() const { return log_likelihood_; }
    const Triangle& factor(int which) const { return factors_[which]; }

    void clear() {
        columns_.clear();
        scales_.clear();
        log_likelihood_ = 0;
        for (Triangle& each : factors_) each.truncate(0);
    }

    /// Copies another, and keeps the room that this one has.
    void copy(const RidgeFit& other) {
        columns_ = other.columns_;
        scales_ = other.scales_;
        log_likelihood_ = other.log_likelihood_;
        for (int m = 0; m < 2; ++m) factors_[m].assign(other.factors_[m]);
    }

    /// `products` has the column's entries beside the others and then on the diagonal, and is overwritten. Returns
    /// false, and leaves the fit unusable, if rounding has made it impossible.
    bool add(const ScaledTargets& targets, Index column, double scale, ForBoth<Vector>& products) {
        // A pivot is at least the scale. Half of that shows a loss of all digits.
        constexpr double least_pivot = 0.5;
        const Index k = size();
        for (int m = 0; m < 2; ++m) {
            if (!factors_[m].border(products[m].data(), products[m][k] + scale, least_pivot * scale)) return false;
        }
        columns_.push_back(column);
        scales_.push_back(scale);
        log_likelihood_ += targets.gain(square(factors_[0](k, k)) - scale, square(factors_[1](k, k)) - scale, scale);
        return true;
    }

    /// Describes the entry of the last column.
    void describe_entry(RankOneMove& move) const {
        move.sign = -1;
        for (int m = 0; m < 2; ++m) {
            move.direction[m].assign(size(), 0);
            move.direction[m][size() - 1] = 1;
            factors_[m].solve(move.direction[m].data());
        }
    }

    void describe_exit(Index column, RankOneMove& move) const {
        const Index at = position(column);
        move.sign = 1;
        for (int m = 0; m < 2; ++m) {
            const double pivot = 1 / inverse_column(m, at, move.direction[m]);
            const double factor = std::sqrt(pivot);
            for (double& each : move.direction[m]) each *= factor;
            move.left[m] = pivot - scales_[at];
        }
    }

    /// `move` describes its exit.
    void remove(const ScaledTargets& targets, Index column, const RankOneMove& move) {
        const Index at = position(column);
        for (Triangle& each : factors_) each.remove(at);
        log_likelihood_ -= targets.gain(move.left[0], move.left[1], scales_[at]);
        columns_.erase(columns_.begin() + at);
        scales_.erase(scales_.begin() + at);
    }

    Index position(Index column) const { return position_in(columns_, column); }

    /// Writes a column of the inverse of G + L or H + L, and returns its diagonal entry.
    double inverse_column(int which, Index at, std::vector<double>& out) const {
        out.assign(size(), 0);
        out[at] = 1;
        factors_[which].solve_transposed(out.data(), at);
        const double diagonal = dot(&out[at], &out[at], size() - at);
        factors_[which].solve(out.data());
        return diagonal;
    }

private:
    Indices columns_;
    std::vector<double> scales_;
    double log_likelihood_ = 0;
    ForBoth<Triangle> factors_;  ///< R, with R'R = G + L or H + L.
};

}  // namespace multisel::detail
