// What single columns, and pairs of them, would add to a few fixed ones by least squares.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "multisel/core/detail/ranking.hpp"
#include "multisel/posterior/detail/model/ridge_fit.hpp"
#include "multisel/posterior/detail/model/scale_prior.hpp"

namespace multisel::detail {

/// Some columns of X, with their products with the targets and with the few that a base is made of. All but `columns`
/// have a `padded` height. A *place* is a position in `columns`.
struct Pool {
    Indices columns;  ///< Sorted, but for groups.
    Vector squares;
    Matrix with_targets;
    Indices core;  ///< Places.
    Matrix with_core;
};

/// A column's *share* is the part of the residuals that it would explain, in the metric of the noise.
class PairScan {
public:
    struct Pair {
        Index first = 0;
        Index second = 0;
        double second_share = 0;  ///< Given the first.
        double share = 0;         ///< Of the two.
    };

    /// `base` has positions in the pool's core.
    PairScan(const Pool& pool, const Indices& base, Runtime& run) : pool_(pool) {
        along_ = {Matrix(pool.squares.size(), length(base)), pool.with_targets};
        for (Index i = 0; i < length(base); ++i) {
            run.poll();
            take_out(i, pool.with_core.col(base[i]), pool.core[base[i]]);
        }
        left_[0] = pool.squares - row_squares(along_[0]);
        left_[1] = left_[0] - row_squares(along_[1]);
        shares_.resize(pool.squares.size());
        for (Index j = 0; j < shares_.size(); ++j) shares_[j] = share(left_[0][j], left_[1][j]);
        for (const Index i : base) shares_[pool.core[i]] = left_[0][pool.core[i]] = 0;
    }

    double share_of(Index place) const { return shares_[place]; }

    /// Of one call of `pair`, in multiplications. It reads along rows, which is slow.
    double work_of_a_pair() const { return 116 + 16 * as_double(2 * along_[0].cols() + along_[1].cols()); }

    /// The best single columns that are no near copies of better ones, given the base.
    Indices leaders(const SubsetSpace& space, Index count) const {
        Indices out;
        for (const Index j : ranked(examined * count)) {
            if (length(out) < count && shares_[j] > 0 && is_new(space, j, out)) out.push_back(j);
        }
        return out;
    }

    /// This many places, by their shares.
    Indices ranked(Index count) const { return ranking(shares_.data(), length(pool_.columns), count); }

    /// `product` is their entry of G.
    Pair pair(Index first, Index second, double product) const {
        if (shares_[second] > shares_[first]) std::swap(first, second);
        ForBoth<double> left{};
        for (int m = 0; m < 2; ++m) {
            product -= between(m, first, second);
            left[m] = left_[m][second] - square(product) / pivot(m, first);
        }
        return with_share(first, second, share(left[0], left[1]));
    }

    /// Writes each of some columns with its best partner among the weaker ones, if that has over the
    /// `least_second_share`. `products` are their columns of G.
    void find_best_pairs(const Indices& firsts, const Columns& products, double least_second_share, Pair* out) const {
        // Weak columns can skip the most, if they are together.
        const Indices order = ranking(take(shares_, firsts));
        Indices some(together);
        for (Index begin = 0; begin < length(firsts); begin += together) {
            // A last few repeat the last one.
            std::array<const double*, together> own{};
            for (Index k = 0; k < together; ++k) {
                const Index at = order[std::min(begin + k, length(firsts) - 1)];
                some[k] = firsts[at];
                own[k] = products[at];
            }
            const std::array<Partner, together> best = best_partners(some, own, least_second_share);
            for (Index k = 0; k < together && begin + k < length(firsts); ++k) {
                if (left_[0][some[k]] > resolved && best[k].place >= 0 && best[k].place != some[k])
                    out[order[begin + k]] = with_share(some[k], best[k].place, best[k].share);
            }
        }
    }

    /// The best of some pairs, but for those that have nearly the same first column as a better one.
    std::vector<Pair> best_of(const SubsetSpace& space, std::vector<Pair> pairs, double least_second_share,
                              Index count) const {
        pairs.erase(std::remove_if(pairs.begin(), pairs.end(),
                                   [&](const Pair& each) { return !(each.second_share > least_second_share); }),
                    pairs.end());
        rank_by(pairs, [](const Pair& each) { return each.share; });
        std::vector<Pair> out;
        Indices firsts;
        for (Index k = 0; k < std::min(length(pairs), examined * count) && length(out) < count; ++k) {
            if (!is_new(space, pairs[k].first, firsts)) continue;
            out.push_back(pairs[k]);
            firsts.push_back(pairs[k].first);
        }
        return out;
    }

private:
    /// Of a column's squared length. With less left, it lies in the span of the others.
    static constexpr double resolved = 10 * least_scale;
    /// Columns with a higher partial correlation are near copies, between which the chains' own steps move.
    static constexpr double near_copy = 0.9;
    /// This many times as many as are wanted are looked at, to find those that differ.
    static constexpr Index examined = 16;
    /// First columns that share one pass over the others.
    static constexpr Index together = 4;

    static double share(double left, double unexplained) {
        return left > resolved ? std::clamp((left - unexplained) / left, 0.0, 1.0) : 0.0;
    }

    /// Extends the base by its i-th column, and whitens what that leaves of the targets (as in Potter and Stern 1963).
    void take_out(Index i, const Eigen::Ref<const Vector>& products, Index place) {
        auto& [base, targets] = along_;
        const Index height = base.rows();
        const Vector row = base.row(place).head(i);
        base.col(i) = products;
        add_product(Columns(base).slice(0, i), row.data(), i, 1, -1, &base(0, i), height);
        const double in_g = std::max(base(place, i), 0.0) + least_scale;
        const double in_h = std::max(base(place, i) - targets.row(place).squaredNorm(), 0.0) + least_scale;
        base.col(i) /= std::sqrt(in_g);
        // Along this direction among the targets, the residuals shrink to `kept` of their length.
        const Vector direction = targets.row(place) / std::sqrt(in_g);
        const double kept = std::sqrt(in_h / in_g);
        Vector change = base.col(i) / -kept;
        add_product(targets, direction.data(), targets.cols(), 1, 1 / (kept * (1 + kept)), change.data(), height);
        for (Index t = 0; t < targets.cols(); ++t) add_scaled(&targets(0, t), direction[t], change.data(), height);
    }

    double between(int which, Index i, Index j) const {
        const Matrix& own = along_[which];
        return sum_over(own.cols(), [&](Index k) { return own(i, k) * own(j, k); });
    }

    double pivot(int which, Index j) const { return std::max(left_[which][j], 0.0) + least_scale; }

    Pair with_share(Index first, Index second, double second_share) const {
        return {first, second, second_share, 1 - (1 - shares_[first]) * (1 - second_share)};
    }

    bool is_new(const SubsetSpace& space, Index j, const Indices& known) const {
        return none_of(known, [&](Index i) {
            const double product = space.product_of(pool_.columns[i], pool_.columns[j]);
            return square(product - between(0, i, j)) > square(near_copy) * left_[0][i] * left_[0][j];
        });
    }

    /// Takes the base's part from some first columns' entries with a register of others, from place j on.
    EIGEN_ALWAYS_INLINE static void subtract_base(const Matrix& along, const Matrix& of_firsts, Index j,
                                                  std::array<Pack, together>& entries) {
        const double* factors = of_firsts.data();
        for (Index i = along.cols(), stride = along.rows(); i > 0; --i, j += stride, factors += together) {
            const Pack others = load(along.data() + j);
            MULTISEL_DETAIL_UNROLL
            for (Index k = 0; k < together; ++k) entries[k] = fused(others, splat(factors[k]), entries[k]);
        }
    }

    /// Given a first column of share s, a weaker one whose partial correlation with it is r has a share of at most
    /// s (1 + |r|) / ((1 - s) (1 - |r|)). Returns the r squared under which that is less than `wanted`, less a margin.
    double least_squared_correlation(Index first, double wanted) const {
        constexpr double margin = 1e-3;
        const double own = shares_[first] + epsilon;
        return square(std::max(wanted * (1 - own) - own, 0.0) / (wanted * (1 - own) + own)) - margin;
    }

    struct Partner {
        Index place = -1;
        double share = 0;

        /// Takes the best of a register of columns, from place j on, if it is better.
        void offer(Pack shares, Index j) {
            if (!(lane_max(shares) > share)) return;
            std::array<double, lanes> each{};
            store(each.data(), shares);
            share = lane_max(shares);
            place = j + position_in(each, share);
        }
    };

    /// Of each first column: the weaker one with the largest share given it, if that is over `least`.
    std::array<Partner, together> best_partners(const Indices& firsts,
                                                const std::array<const double*, together>& products,
                                                double least) const {
        ForBoth<Matrix> of_firsts{take_rows(along_[0], firsts), take_rows(along_[1], firsts)};
        for (Matrix& each : of_firsts) each *= -1;
        std::array<std::array<Pack, 3>, together> own;
        std::array<Pack, together> too_little;
        std::array<Partner, together> best;
        for (Index k = 0; k < together; ++k) {
            own[k] = {splat(-1 / pivot(0, firsts[k])), splat(-1 / pivot(1, firsts[k])),
                      splat(shares_[firsts[k]] + epsilon)};
            too_little[k] = splat(-least_squared_correlation(firsts[k], least) * left_[0][firsts[k]]);
            best[k].share = least;
        }
        const ForBoth<const double*> lefts{left_[0].data(), left_[1].data()};
        const double* shares = shares_.data();
        for (Index j = 0, count = shares_.size(); j < count; j += lanes) {
            std::array<Pack, together> in_g;
            MULTISEL_DETAIL_UNROLL
            for (Index k = 0; k < together; ++k) in_g[k] = load(products[k] + j);
            subtract_base(along_[0], of_firsts[0], j, in_g);
            Pack excess = splat(0);
            MULTISEL_DETAIL_UNROLL
            for (Index k = 0; k < together; ++k)
                excess = larger(excess, fused(in_g[k], in_g[k], too_little[k] * load(lefts[0] + j)));
            if (!(lane_max(excess) > 0)) continue;
            std::array<Pack, together> in_h = in_g;
            subtract_base(along_[1], of_firsts[1], j, in_h);
            excess = splat(0);
            MULTISEL_DETAIL_UNROLL
            for (Index k = 0; k < together; ++k) {
                const auto& [by_g, by_h, stronger] = own[k];
                const Pack left = fused(in_g[k] * by_g, in_g[k], load(lefts[0] + j));
                const Pack unexplained = fused(in_h[k] * by_h, in_h[k], load(lefts[1] + j));
                const Pack share = (left - larger(unexplained, splat(0))) / larger(left, splat(resolved));
                in_h[k] = where_less(load(shares + j), stronger, where_less(splat(resolved), left, share));
                excess = larger(excess, in_h[k] - splat(best[k].share));
            }
            if (!(lane_max(excess) > 0)) continue;
            MULTISEL_DETAIL_UNROLL
            for (Index k = 0; k < together; ++k) best[k].offer(in_h[k], j);
        }
        return best;
    }

    const Pool& pool_;
    /// U and W, such that the base leaves G - U U' of G, and G - U U' - W W' of H.
    ForBoth<Matrix> along_;
    ForBoth<Vector> left_;  ///< The diagonals of those.
    Vector shares_;
};

}  // namespace multisel::detail
