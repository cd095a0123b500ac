// The norm that measures a feature's correlations with all the targets.
#pragma once

#include <algorithm>
#include <cmath>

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

    template <class Row>
    double operator()(const Row& v) const {
        if (order_ == 1) return v.template lpNorm<1>();
        if (order_ == 2) return v.norm();
        const double top = v.template lpNorm<Eigen::Infinity>();
        if (order_ == infinity || top == 0) return top;
        return top * std::pow((v.array().abs() / top).pow(order_).sum(), 1 / order_);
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
        if (order_ == 2) {
            const double slope = c.dot(e);
            const double room = (level - c.norm()) * (level + c.norm());
            const double radical = std::sqrt(slope * slope + e.squaredNorm() * room);
            return slope > 0 ? room / (slope + radical) : (radical - slope) / e.squaredNorm();
        }
        if (order_ == infinity) return ((level - c.array() * e.array().sign()) / e.array().abs()).minCoeff();
        // The norm is convex in s, so Newton's method from the right falls to the root without
        // overshooting. For norm 1 it is piecewise linear, and the last step lands on the root.
        double s = (level + (*this)(c)) / (*this)(e);
        for (int iteration = 0; iteration < 200; ++iteration) {
            const auto v = (c + s * e).array();
            const double size = (*this)(v.matrix());
            if (size <= level * (1 + 2 * epsilon)) break;
            const double slope = order_ == 1 ? (v.sign() * e.array()).sum()
                                             : (v.sign() * (v.abs() / size).pow(order_ - 1) * e.array()).sum();
            const double next = s - (size - level) / slope;
            if (!(next < s)) break;
            s = std::max(next, 0.0);
        }
        return s;
    }

private:
    double order_;
    double widen_ = 1;
};

}  // namespace multisel::detail
