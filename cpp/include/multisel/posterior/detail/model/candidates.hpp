// The terms that every step of a chain weighs, and the proposal for the others.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/random.hpp"
#include "multisel/core/detail/ranking.hpp"
#include "multisel/posterior/detail/model/known_products.hpp"
#include "multisel/posterior/detail/model/scaled_targets.hpp"

namespace multisel::detail {

/// Stands for the logarithm of zero, and unlike it can be multiplied and subtracted.
inline constexpr double log_of_zero = -1e300;

/// On wide data only the most promising terms are *listed*, with their cross-products. Each step weighs them all, and
/// one of the others, which it draws at random and weights by the inverse of that chance. The chain still has the
/// posterior over all the subsets as its limit (Andrieu, Doucet and Holenstein 2010).
struct Candidates {
    Indices terms;  ///< Sorted, so the single features come first.
    Index singles = 0;
    Indices columns;  ///< Those of the listed terms, in their order.
    Indices place;    ///< Each column's among them, or -1.
    Matrix products;  ///< Among those columns, with a `padded` height. Empty where a chain is to form its own.
    Vector squares;   ///< The diagonal of G for the single features, padded.
    Vector weights;   ///< Their prior weights, likewise.
    Vector log_weights;
    double top_log_weight = log_of_zero;
    Indices group_widths;
    Vector group_blocks;  ///< Of G; see GroupBlocks.

    Candidates(const SubsetSpace& space, Indices listed) : terms(std::move(listed)), place(space.problem.p(), -1) {
        singles = std::lower_bound(terms.begin(), terms.end(), space.singles) - terms.begin();
        for (const Index u : terms) columns.insert(columns.end(), space.terms[u].begin(), space.terms[u].end());
        for (Index k = 0; k < length(columns); ++k) place[columns[k]] = k;
        squares.setOnes(padded(singles));
        weights.setZero(padded(singles));
        log_weights.setConstant(padded(singles), log_of_zero);
        for (Index k = 0; k < singles; ++k) {
            squares[k] = space.squares[columns[k]];
            log_weights[k] = space.log_weights[terms[k]];
            weights[k] = std::exp(log_weights[k]);
            top_log_weight = std::max(top_log_weight, log_weights[k]);
        }
        for (Index k = singles; k < length(terms); ++k) group_widths.push_back(length(space.terms[terms[k]]));
        group_blocks = blocks_of([&](Index i, Index j) { return space.product_of(columns[i], columns[j]); });
    }

    /// The terms of the highest `scores`, up to this many columns. The others are proposed half by their prior weights,
    /// and half by their scores, which are the logarithms of rough probabilities.
    static Candidates best(const SubsetSpace& space, const Vector& scores, Index most_columns) {
        Indices listed;
        // Only the first few need their order, beside those too wide to fit.
        for (const Index u : ranking(scores, 4 * most_columns)) {
            if (length(space.terms[u]) > most_columns) continue;
            listed.push_back(u);
            most_columns -= length(space.terms[u]);
        }
        sort(listed);
        Candidates out(space, std::move(listed));
        Indices others;
        for (Index u = 0; u < scores.size(); ++u) {
            if (!out.lists(space.terms[u])) others.push_back(u);
        }
        out.chances_.setZero(scores.size());
        for (const Vector& logs : {take(scores, others), take(space.log_weights, others)}) {
            if (others.empty()) break;
            const double top = logs.maxCoeff();
            const Vector shares = exponentials(mapped(logs, [&](double each) { return each - top; }));
            const double total = shares.sum();
            for (Index k = 0; k < shares.size(); ++k) out.chances_[others[k]] += shares[k] / total / 2;
        }
        out.running_.resize(others.size());
        for (Index k = 0; k < length(others); ++k)
            out.running_[k] = out.chances_[others[k]] + (k > 0 ? out.running_[k - 1] : 0);
        out.others_ = std::move(others);
        return out;
    }

    /// Forms the `products`.
    void share_products(const SubsetSpace& space, Runtime& run) {
        if (space.problem.x.narrow) copy_ = space.problem.x.narrow->dense(columns, &run, &stored_);
        products = copy_.size() > 0 ? gram_of_features(copy_, run) : gram_of_features(space.x(columns), run);
    }

    /// A listed column of a narrow X, once the products are shared. Otherwise null.
    const double* copy_of(Index j) const {
        return place[j] >= 0 && copy_.size() > 0 ? &copy_.coeffRef(0, place[j]) : nullptr;
    }

    /// The listed columns' cross-products with some others, with a `padded` height.
    Matrix products_with(const SubsetSpace& space, const Columns& others, Runtime& run) const {
        if (copy_.size() == 0) return space.products_with(columns, others, run);
        Matrix out = Matrix::Zero(padded(length(columns)), others.count);
        const NarrowColumns& narrow = *space.problem.x.narrow;
        if (narrow.multiplies_singly(others.count, !stored_.empty())) {
            narrow.cross_into(&columns, others, out.data(), out.rows(), run, stored_);
        } else {
            cross_into(copy_, others, out.data(), out.rows(), run);
        }
        return out;
    }

    /// The entries of each listed group's lower triangle, given a function of two places.
    template <class Entry>
    Vector blocks_of(const Entry& entry) const {
        std::vector<double> out;
        Index first = singles;
        for (const Index width : group_widths) {
            for (Index i = first; i < first + width; ++i) {
                for (Index j = first; j <= i; ++j) out.push_back(entry(i, j));
            }
            first += width;
        }
        return Eigen::Map<const Vector>(out.data(), length(out));
    }

    bool lists(const Indices& term) const { return place[term[0]] >= 0; }
    /// Of a listed term, among them.
    Index place_of(Index term) const { return std::lower_bound(terms.begin(), terms.end(), term) - terms.begin(); }

    bool lists_all() const { return others_.empty(); }

    /// The chance that `propose` gives a term that is not listed.
    double chance(Index term) const { return chances_[term]; }

    Index propose(Random& random) const {
        const auto at = std::lower_bound(running_.begin(), running_.end(), random.uniform() * running_.back());
        return others_[at - running_.begin()];
    }

private:
    Matrix copy_;                     ///< Of the listed columns, if X is narrow,
    NarrowColumns::Gathered stored_;  ///< and of their bytes, if it is stored by rows.
    Indices others_;
    Vector chances_;
    std::vector<double> running_;  ///< The running sum of the others' chances.
};

/// What the listed columns have to do with the targets.
struct TargetProducts {
    Matrix with_targets;  ///< With a `padded` height.
    Matrix by_column;     ///< That, transposed.
    Vector unexplained;   ///< The diagonal of H for the single features, padded,
    Vector group_blocks;  ///< and its blocks for the groups.

    TargetProducts() = default;

    TargetProducts(const SubsetSpace& space, const Candidates& listed, const ScaledTargets& targets, Runtime& run,
                   const KnownProducts& known = {})
        : with_targets(known.has_target() ? known.with_target(listed.columns, targets.to_targets(0, 0))
                                          : listed.products_with(space, targets.y, run)),
          by_column(with_targets.transpose()),
          unexplained(listed.squares),
          group_blocks(listed.group_blocks -
                       listed.blocks_of([&](Index i, Index j) { return by_column.col(i).dot(by_column.col(j)); })) {
        for (Index k = 0; k < listed.singles; ++k) unexplained[k] -= by_column.col(k).squaredNorm();
    }
};

/// What a chain reads, and does not change. All share one, unless each redraws missing targets.
struct Context {
    const SubsetSpace& space;
    const ScaledTargets& targets;
    const Candidates& candidates;
    const TargetProducts& products;
    const KnownProducts& known;
    Runtime& run;
};

}  // namespace multisel::detail
