// Some columns' products with all the features, each of which would otherwise take a pass over X.
#pragma once

#include <algorithm>
#include <map>

#include "multisel/posterior/detail/model/space.hpp"

namespace multisel::detail {

/// The chains hold mostly the same columns, from one round to the next. The numbers do not depend on what is known.
class KnownProducts {
public:
    /// Forms those of the first of these columns, in one pass, and forgets the others.
    void learn(const SubsetSpace& space, const Indices& columns, Runtime& run) {
        constexpr Index most_numbers = 16000000;
        const Index most = std::max<Index>(8, most_numbers / space.problem.p());
        std::map<Index, Vector> kept;
        Indices absent;
        for (const Index j : columns) {
            if (length(kept) == most || kept.count(j) > 0) continue;
            if (known_.count(j) == 0) absent.push_back(j);
            kept[j] = std::move(known_[j]);
        }
        known_ = std::move(kept);
        if (absent.empty()) return;
        const Matrix all = space.problem.x.cross(space.x(absent), run);
        for (Index k = 0; k < all.cols(); ++k) known_[absent[k]] = all.col(k);
    }

    /// Forms those of a single target, which a new prior of the noise only rescales. It must have no missing cells.
    void learn_target(const SubsetSpace& space, Runtime& run) {
        if (space.y().cols() == 1) with_target_ = space.problem.x.cross(space.y(), run);
    }

    bool has_target() const { return with_target_.size() > 0; }

    /// X[:, columns]' y / scale, with a `padded` height.
    Matrix with_target(const Indices& columns, double scale) const {
        Matrix out = Matrix::Zero(padded(length(columns)), 1);
        for (Index k = 0; k < length(columns); ++k) out(k, 0) = with_target_[columns[k]] / scale;
        return out;
    }

    /// X[:, columns]' X[:, others], with a `padded` height. `form` gives that for the others that are not known.
    template <class Form>
    Matrix between(const Indices& columns, const Indices& others, const Form& form) const {
        Indices absent;
        std::copy_if(others.begin(), others.end(), std::back_inserter(absent),
                     [&](Index j) { return known_.count(j) == 0; });
        if (length(absent) == length(others)) return form(others);
        const Matrix formed = absent.empty() ? Matrix() : form(absent);
        Matrix out = Matrix::Zero(padded(length(columns)), length(others));
        for (Index k = 0, next = 0; k < out.cols(); ++k) {
            const auto at = known_.find(others[k]);
            if (at == known_.end()) out.col(k) = formed.col(next++);
            for (Index i = 0; at != known_.end() && i < length(columns); ++i) out(i, k) = at->second[columns[i]];
        }
        return out;
    }

private:
    std::map<Index, Vector> known_;
    Vector with_target_;
};

}  // namespace multisel::detail
