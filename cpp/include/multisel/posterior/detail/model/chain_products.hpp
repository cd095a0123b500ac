// The entries of G and H that one chain needs, whether or not their columns are listed.
#pragma once

#include <algorithm>
#include <map>

#include "multisel/posterior/detail/model/gains.hpp"

namespace multisel::detail {

class ChainProducts {
public:
    /// Forgets all that it held.
    void enter(const Context& context) {
        context_ = &context;
        held_.clear();
    }

    /// Counted in multiplications.
    double work() const { return work_; }

    /// Forms those of these columns' products with the listed features that the chains do not share, in one pass over
    /// X.
    void prefetch(const Indices& columns) {
        Indices absent;
        for (const Index j : columns) {
            if (!shared(j) && held_[j].with_listed.size() == 0) absent.push_back(j);
        }
        if (absent.empty()) return;
        const Candidates& listed = context_->candidates;
        const Matrix all = context_->known.between(listed.columns, absent, [&](const Indices& some) {
            if (some.size() > 1) return listed.products_with(context_->space, context_->space.x(some), context_->run);
            return listed.products_with(context_->space, {column(some[0]), context_->space.height(), 1}, context_->run);
        });
        for (Index k = 0; k < all.cols(); ++k) held_[absent[k]].with_listed = all.col(k);
        work_ += product(all.size(), context_->space.height());
    }

    /// Frees the products of all but these columns, once there are many.
    void keep_only(const Indices& columns) {
        constexpr Index spare = 64;
        if (length(held_) <= length(columns) + spare) return;
        for (auto at = held_.begin(); at != held_.end();)
            at = contains(columns, at->first) ? std::next(at) : held_.erase(at);
    }

    /// The corrections are the listed features' products with the targets. If there are many of those, each of the
    /// columns has its one combination of them instead.
    const ListedProducts& with_listed(const Indices& columns) {
        const Candidates& listed = context_->candidates;
        pointers_.columns.clear();
        if (by_target(length(columns))) {
            for (Index t = 0; t < context_->products.with_targets.cols(); ++t)
                pointers_.columns.push_back(context_->products.with_targets.data() +
                                            t * context_->products.with_targets.rows());
        } else {
            for (const Index j : columns) pointers_.columns.push_back(correction(j));
        }
        pointers_.corrections = length(pointers_.columns);
        for (const Index j : columns) {
            if (!shared(j)) prefetch({j});
            pointers_.columns.push_back(shared(j) ? &listed.products.coeffRef(0, listed.place[j])
                                                  : held_[j].with_listed.data());
        }
        return pointers_;
    }

    /// Writes the corrections' factors in a combination of the first `count` of these columns.
    void correction_factors(const Indices& columns, const double* combination, Index count, double* out) {
        const Index r = context_->products.with_targets.cols();
        const bool targets = by_target(length(columns));
        std::fill_n(out, targets ? r : length(columns), 0.0);
        for (Index i = 0; i < count; ++i) {
            if (!targets) out[i] = -combination[i];
            const double* own = with_targets(columns[i]);
            for (Index t = 0; targets && t < r; ++t) out[t] -= combination[i] * own[t];
        }
    }

    /// Writes column j's entries with the first `count` of `columns`, and then its diagonal ones.
    void among(const Indices& columns, Index count, Index j, ForBoth<Vector>& out) {
        const Candidates& listed = context_->candidates;
        const Index height = context_->space.height();
        const Index r = context_->products.by_column.rows();
        const double* own = with_targets(j);
        for (Vector& each : out) {
            if (each.size() <= count) each.resize(2 * count + 8);
        }
        for (Index i = 0; i < count; ++i) {
            const bool known = shared(j) && shared(columns[i]);
            // The subset's columns of G are in the cache, and column j is not.
            out[0][i] = known ? listed.products(listed.place[j], listed.place[columns[i]])
                              : dot(column(j), column(columns[i]), height);
            const double* other = with_targets(columns[i]);
            out[1][i] = out[0][i] - (r == 1 ? *own * *other : dot(own, other, r));
            work_ += as_double(r + (known ? 0 : height));
        }
        out[0][count] = context_->space.squares[j];
        out[1][count] = out[0][count] - dot(own, own, r);
    }

    const double* with_targets(Index j) {
        const Candidates& listed = context_->candidates;
        if (listed.place[j] >= 0)
            return context_->products.by_column.data() + listed.place[j] * context_->products.by_column.rows();
        Vector& own = held_[j].with_targets;
        if (own.size() == 0) {
            const Matrix& y = context_->targets.y;
            own.resize(y.cols());
            for (Index t = 0; t < y.cols(); ++t) own[t] = dot(column(j), &y.coeffRef(0, t), y.rows());
            work_ += as_double(y.size());
        }
        return own.data();
    }

private:
    struct Held {
        Vector with_listed;
        Vector correction;
        Vector with_targets;
        Vector column;  ///< Of a narrow X.
    };

    const double* column(Index j) {
        const Side& x = context_->space.problem.x;
        if (x.is_dense()) return &x.values.coeffRef(0, j);
        if (const double* listed = context_->candidates.copy_of(j)) return listed;
        Vector& own = held_[j].column;
        if (own.size() == 0) own = x.column(j);
        return own.data();
    }

    bool by_target(Index size) const { return context_->products.with_targets.cols() <= size + 4; }

    const double* correction(Index j) {
        const Matrix& all = context_->products.with_targets;
        Vector& own = held_[j].correction;
        if (own.size() == 0) {
            own.setZero(all.rows());
            add_product(all, with_targets(j), all.cols(), 1, 1, own.data(), own.size());
            work_ += as_double(all.size());
        }
        return own.data();
    }

    bool shared(Index j) const {
        return context_->candidates.place[j] >= 0 && context_->candidates.products.size() > 0;
    }

    const Context* context_ = nullptr;
    std::map<Index, Held> held_;
    ListedProducts pointers_;
    double work_ = 0;
};

}  // namespace multisel::detail
