// The perspective bound on the RSS after adding r of a node's free terms.
//
// With Q = G - D positive semidefinite, any b, and g = c - Qb, no such subset has an RSS under
//   (RSS of the fixed terms) - b'Qb - (the sum of the r largest scores g_j^2 / D_j).
// The best b minimises b'Qb - 2c'b + sum_j D_j b_j^2 / z_j over 0 <= z <= 1 with sum z = r. Accelerated
// proximal steps approach it, and how well they do affects only the bound's strength.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "multisel/subset/detail/tree/node.hpp"

namespace multisel::detail {

class Perspective {
public:
    /// Returns the bound, and leaves the scores behind it. Stops as soon as it exceeds `cutoff`.
    double bound(Node& node, Index r, double cutoff, int steps) {
        reserve(node);
        const Index size = node.stride * node.q;
        std::copy_n(node.relaxed.data(), size, last_.data());
        double best = -infinity;
        for (int step = 0;; ++step) {
            const double base = gradient(node);
            if (step == steps) return std::max(best, base - top_sum(node, r));
            if (node.price > 0 && base - priced_sum(node, r) > cutoff) return base - priced_sum(node, r);
            descend(node, r, step + 1 == steps ? 0.0 : std::min(0.9, step / (step + 2.0)));
        }
    }

    const double* scores() const { return scores_.data(); }
    const double* shares() const { return z_.data(); }
    const double* sorted() const { return sorted_.data(); }

    /// The first column of the term that draws most from Q while it is partly out. With many targets that is where the
    /// bound is slack, and branching there takes half the time that the costliest drop would.
    Index loosest(const Node& node) {
        for (Index j = 0; j < node.m; ++j) {
            pull_[j] = node.relaxed_squares(j) *
                       std::max(0.0, node.forward.matrix[j * (node.stride + 1)] - node.split[j]) * (1.5 - z_[j]);
        }
        node.fold(pull_.data());
        return std::max_element(pull_.data(), pull_.data() + node.m) - pull_.data();
    }

    /// How much the bound would gain from a larger D, column by column.
    const double* weights(const Node& node) {
        double sum = 0;
        for (Index j = 0; j < node.m; ++j) sum += pull_[j] = z_[j] * (1 - z_[j]);
        constexpr double floor = 0.45;  // A tiny D_j would slow the proximal steps for all.
        for (Index j = 0; j < node.m; ++j)
            pull_[j] = floor + (1 - floor) * pull_[j] * static_cast<double>(node.m) / (sum + 1e-9);
        return pull_.data();
    }

private:
    void reserve(const Node& node) {
        if (gradient_.size() < node.stride * node.q) gradient_ = last_ = Vector::Zero(node.stride * node.q);
        if (scores_.size() < node.stride) scores_ = sorted_ = inverse_ = pull_ = z_ = Vector::Zero(node.stride);
        for (Index i = 0; i < node.m; i += lanes)
            store(&inverse_[i], first_lanes(splat(1) / load(&node.split[i]), node.m - i));
    }

    /// Sets g and the scores at b = `node.relaxed`. Returns RSS - b'Qb, less a margin for this step's rounding.
    double gradient(const Node& node) {
        const Index m = node.m;
        Pack quadratic = splat(0);
        Pack size = splat(0);
        std::fill_n(scores_.data(), padded(m), 0.0);
        multiply(node);
        for (Index t = 0; t < node.q; ++t) {
            const double* b = &node.relaxed[t * node.stride];
            double* g = &gradient_[t * node.stride];
            for (Index i = 0; i < m; i += lanes) {
                const Pack own = first_lanes(load(b + i), m - i);
                const Pack qb = load(g + i) - load(&node.split[i]) * own;
                const Pack left = load(&node.forward.border[t * node.stride + i]) - qb;
                quadratic = fused(own, qb, quadratic);
                size = fused(own, own, size);
                store(g + i, left * load(&inverse_[i]));
                store(&scores_[i], fused(left, load(g + i), load(&scores_[i])));
            }
        }
        node.fold(scores_.data());
        return node.forward.corner * (1 - 1e-12) - lane_sum(quadratic) - 4 * epsilon * product(m, m) * lane_sum(size);
    }

    /// Sets `gradient_` to Gb. With several targets each load of G serves several sums.
    void multiply(const Node& node) {
        if (node.q > 1) {
            for (Index t = 0; t < node.q; ++t) std::fill_n(&gradient_[t * node.stride], padded(node.m), 0.0);
            const Columns g = Columns(node.forward.matrix.data(), node.stride, node.m).band(0, padded(node.m));
            return add_product(g, node.relaxed.data(), node.stride, node.q, 1, gradient_.data(), node.stride);
        }
        for (Index i = 0; i < node.m; i += 4 * lanes) {
            with_width<4>(ceil_div(node.m - i, lanes), [&](auto height) {
                multiply<decltype(height)::value>(node, node.relaxed.data(), i, gradient_.data());
            });
        }
    }

    template <int Height>
    static void multiply(const Node& node, const double* b, Index row, double* out) {
        std::array<std::array<Pack, Height>, 2> sums;
        for (auto& half : sums) half.fill(splat(0));
        const auto add = [&](int half, Index k) {
            MULTISEL_DETAIL_UNROLL
            for (int i = 0; i < Height; ++i)
                sums[half][i] =
                    fused(load(&node.forward.matrix[k * node.stride + row + i * lanes]), splat(b[k]), sums[half][i]);
        };
        for (Index k = 0; k + 1 < node.m; k += 2) {
            add(0, k);
            add(1, k + 1);
        }
        if (node.m % 2 == 1) add(0, node.m - 1);
        MULTISEL_DETAIL_UNROLL
        for (int i = 0; i < Height; ++i) store(out + row + i * lanes, sums[0][i] + sums[1][i]);
    }

    double top_sum(const Node& node, Index r) {
        sort_falling(scores_.data(), node.m, sorted_.data());
        return sorted_.head(r).sum();
    }

    /// An upper bound on the r largest scores that needs no sorting, and is tight at the right price.
    double priced_sum(const Node& node, Index r) const {
        const double cut = square(1 / node.price);
        Pack sum = splat(0);
        for (Index i = 0; i < node.m; i += lanes) sum = sum + larger(load(&scores_[i]) - splat(cut), splat(0));
        return static_cast<double>(r) * cut + lane_sum(sum);
    }

    /// One proximal step from b in the metric of D, with momentum. For v = b + step * g / D, the
    /// proximal map is b = v z / (z + step), with z = clip(price * ||v_j|| - step) and sum z = r.
    void descend(Node& node, Index r, double momentum) {
        const Index m = node.m;
        const double step = 1 / node.curvature;
        std::fill_n(pull_.data(), padded(m), 0.0);
        for (Index t = 0; t < node.q; ++t) {
            for (Index i = 0; i < m; i += lanes) {
                const Index at = t * node.stride + i;
                const Pack v = first_lanes(fused(splat(step), load(&gradient_[at]), load(&node.relaxed[at])), m - i);
                store(&gradient_[at], v);
                store(&pull_[i], fused(v * v, load(&node.split[i]), load(&pull_[i])));
            }
        }
        node.fold(pull_.data());
        for (Index i = 0; i < m; i += lanes) store(&pull_[i], root(load(&pull_[i])));
        find_shares(node, static_cast<double>(r), step);
        for (Index j = 1; j < m && node.grouped(); ++j) {
            if (node.term[j] == node.term[j - 1]) z_[j] = z_[j - 1];
        }
        const Pack push = splat(momentum);
        for (Index i = 0; i < m; i += lanes) {
            const Pack keep = load(&z_[i]) / (load(&z_[i]) + splat(step));
            for (Index at = i; at < node.q * node.stride; at += node.stride) {
                const Pack next = keep * load(&gradient_[at]);
                store(&node.relaxed[at], fused(push, next - load(&last_[at]), next));
                store(&last_[at], next);
            }
        }
    }

    /// Newton's method for the price, within a bracket. It hardly changes from node to node.
    void find_shares(Node& node, double r, double step) {
        double price = node.price > 0 ? node.price : r / (pull_.head(node.m).sum() + 1e-150);
        double low = 0;
        double high = infinity;
        for (int iteration = 0; iteration < 30; ++iteration) {
            Pack sum = splat(0);
            Pack slope = splat(0);
            for (Index i = 0; i < node.m; i += lanes) {
                const Pack raw = load(&pull_[i]) * splat(price) - splat(step);
                const Pack z = smaller(larger(raw, splat(0)), splat(1));
                store(&z_[i], z);
                sum = sum + z;
                slope = slope + where_less(magnitude(raw - splat(0.5)), splat(0.5), load(&pull_[i]));
            }
            const double missing = r - lane_sum(sum);
            if (std::abs(missing) < 0.01) break;
            (missing > 0 ? low : high) = price;
            price += missing / (lane_sum(slope) + 1e-150);
            if (!(price > low && price < std::min(high, 4 * low + (low > 0 ? 0 : infinity))))
                price = high < infinity ? (low + high) / 2 : 4 * low;
        }
        node.price = std::min(price, 1e100);
    }

    Vector gradient_;  ///< g / D, and then v.
    Vector last_;      ///< The last proximal point.
    Vector scores_;
    Vector sorted_;
    Vector inverse_;
    Vector pull_;
    Vector z_;
};

}  // namespace multisel::detail
