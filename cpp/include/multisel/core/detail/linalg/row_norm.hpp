// The norm that measures a feature's correlations with all the targets.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/linalg/entrywise.hpp"
#include "multisel/core/detail/linalg/simd.hpp"
#include "multisel/core/errors.hpp"

namespace multisel::detail {

using RowView = Eigen::Ref<const Vector, 0, Eigen::InnerStride<>>;

class RowNorm {
public:
    RowNorm(double order, Index q) : order_(q == 1 ? infinity : order) {
        require(order >= 1, "norm must be at least 1 (infinity is allowed); found ", order);
        if (order_ > 1 && order_ < 2) widen_ = std::pow(static_cast<double>(q), 1 / order_ - 0.5);
    }

    double operator()(const RowView& v) const {
        return of(v.size(), [&](Index t) { return v[t]; });
    }

    /// ||h c + g e||
    double of_sum(double h, const RowView& c, double g, const RowView& e) const {
        return of(c.size(), [&](Index t) { return h * c[t] + g * e[t]; });
    }

    /// out[j] >= ||h c_j + g e_j|| for `count` rows, a multiple of eight, of two column-major
    /// matrices. Norms 1, 2 and infinity are exact; the others are bounded through norm 2.
    void bound_rows(const double* c, const double* e, Index stride, Index count, Index q, double h, double g,
                    double* out) const {
        const auto fold = [&](auto add, auto finish) {
            const auto value = [&](Index at) { return fused(splat(h), load(c + at), splat(g) * load(e + at)); };
            std::fill_n(out, count, 0.0);
            // Four targets at a time: few enough streams for the prefetcher, and few stores.
            for (Index first = 0; first < q; first += 4) {
                const Index last = std::min(q, first + 4);
                for (Index j = 0; j < count; j += lanes) {
                    Pack sum = load(out + j);
                    for (Index t = first; t < last; ++t) sum = add(sum, value(j + t * stride));
                    store(out + j, last == q ? finish(sum) : sum);
                }
            }
        };
        const auto same = [](Pack sum) { return sum; };
        if (order_ == 1) {
            fold([](Pack sum, Pack v) { return sum + magnitude(v); }, same);
        } else if (order_ == infinity) {
            fold([](Pack top, Pack v) { return larger(top, magnitude(v)); }, same);
        } else {
            fold([](Pack sum, Pack v) { return fused(v, v, sum); },
                 [&](Pack sum) { return splat(widen_) * root(sum); });
        }
    }

    /// The s > 0 at which ||c + s e|| reaches `level`, given ||c|| < level and e != 0.
    double crossing(const RowView& c, const RowView& e, double level) const {
        const Index q = c.size();
        if (order_ == 2) {
            const double slope = sum_over(q, [&](Index t) { return c[t] * e[t]; });
            const double speed = sum_over(q, [&](Index t) { return square(e[t]); });
            const double size = (*this)(c);
            const double room = (level - size) * (level + size);
            const double radical = std::sqrt(slope * slope + speed * room);
            return slope > 0 ? room / (slope + radical) : (radical - slope) / speed;
        }
        if (order_ == infinity)
            return -max_over(q, [&](Index t) { return (c[t] * sign_of(e[t]) - level) / std::abs(e[t]); });
        // The norm is convex in s, so Newton's method from the right falls to the root without
        // overshooting. For norm 1 it is piecewise linear, and the last step lands on the root.
        double s = (level + (*this)(c)) / (*this)(e);
        for (int iteration = 0; iteration < 200; ++iteration) {
            const double size = of_sum(1, c, s, e);
            if (size <= level * (1 + 2 * epsilon)) break;
            const double slope = sum_over(q, [&](Index t) {
                const double v = c[t] + s * e[t];
                return sign_of(v) * (order_ == 1 ? 1.0 : std::pow(std::abs(v) / size, order_ - 1)) * e[t];
            });
            const double next = s - (size - level) / slope;
            if (!(next < s)) break;
            s = std::max(next, 0.0);
        }
        return s;
    }

private:
    template <class Entry>
    double of(Index q, const Entry& entry) const {
        if (order_ == 1) return sum_over(q, [&](Index t) { return std::abs(entry(t)); });
        if (order_ == 2) return std::sqrt(sum_over(q, [&](Index t) { return square(entry(t)); }));
        const double top = std::max(max_over(q, [&](Index t) { return std::abs(entry(t)); }), 0.0);
        if (order_ == infinity || top == 0) return top;
        return top *
               std::pow(sum_over(q, [&](Index t) { return std::pow(std::abs(entry(t)) / top, order_); }), 1 / order_);
    }

    double order_;
    double widen_ = 1;
};

}  // namespace multisel::detail
