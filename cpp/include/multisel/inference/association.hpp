// t tests of every feature against every target, corrected for their number.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "multisel/inference/detail/scan.hpp"
#include "multisel/inference/detail/student.hpp"

namespace multisel {

/// The evidence has an entry for each row of the table of discoveries.
struct Associations : Discoveries {
    Vector slope;
    Vector tvalues;
    Vector pvalues;
    Vector adjusted;
    double df = 0;       ///< Of the t distribution; with holes, the largest.
    Vector target_df{};  ///< Each target's own.
};

/// The evidence for every pair, each p by q.
struct AssociationEvidence {
    Matrix slope;
    Matrix tvalues;
    Matrix pvalues;
    Matrix adjusted;
};

namespace detail {

inline Associations association_test(const Data& data, const AssociationOptions& options) {
    Runtime run(options);
    AssociationBlocks blocks(data, options, run);
    const Index p = blocks.p();
    std::vector<std::vector<Candidate>> found = screen_pairs(blocks, options.alpha);
    std::vector<std::vector<Rejected>> families(blocks.whole() ? 1 : blocks.q());
    const Index family_size = blocks.whole() ? p * blocks.q() : p;
    run.parallel_for(length(families), product(p, blocks.q()), [&](Index f) {
        const auto from = [](const std::vector<Candidate>& block, Index cell) {
            return std::partition_point(block.begin(), block.end(),
                                        [cell](const Candidate& c) { return c.cell < cell; });
        };
        Index size = 0;
        for (const auto& block : found) size += from(block, (f + 1) * family_size) - from(block, f * family_size);
        // The first cut is made while gathering, so that the candidates are not held twice.
        const double least =
            size > 0 ? t_below(options.alpha / blocks.correction().factor(size), blocks.most_df()) : 0.0;
        std::vector<Candidate> family;
        for (const auto& block : found) {
            std::copy_if(from(block, f * family_size), from(block, (f + 1) * family_size), std::back_inserter(family),
                         [least](const Candidate& c) { return std::abs(c.t) >= least; });
        }
        families[f] = reject(std::move(family), blocks, options.alpha, run);
    });
    found = {};
    Index count = 0;
    for (const auto& family : families) count += length(family);
    require_memory(6 * product(count), "the table of discoveries", "lower alpha, or test fewer targets at a time");
    Associations out{{Mask::Zero(p, blocks.q()), Indices(count), Indices(count)},
                     Vector(count),
                     Vector(count),
                     Vector(count),
                     Vector(count),
                     blocks.most_df(),
                     Vector(blocks.q())};
    for (Index t = 0; t < blocks.q(); ++t) out.target_df[t] = blocks.df(t);
    Index row = 0;
    for (const auto& family : families) {
        for (const Rejected& each : family) {
            out.features[row] = each.pair.cell % p;
            out.targets[row] = each.pair.cell / p;
            out.mask(each.pair.cell) = true;
            out.slope[row] = each.pair.slope;
            out.tvalues[row] = each.pair.t;
            out.pvalues[row] = each.p;
            out.adjusted[row++] = each.adjusted;
        }
    }
    return out;
}

inline AssociationEvidence association_evidence(const Data& data, const AssociationOptions& options) {
    Runtime run(options);
    AssociationBlocks blocks(data, options, run);
    const Index p = blocks.p();
    const Index q = blocks.q();
    require_memory((blocks.whole() ? 7 : 4) * product(p, q), "the evidence for every pair",
                   "use the table of discoveries, or test fewer targets at a time");
    AssociationEvidence out{Matrix(p, q), Matrix(p, q), Matrix(p, q), Matrix(p, q)};
    blocks.each([&](Index, Index first, const AssociationBlocks::Block& stats) {
        for (Index t = 0; t < q; ++t) {
            if (t % 64 == 63) run.poll();
            for (Index i = 0; i < stats.r.rows(); ++i) {
                out.slope(first + i, t) = stats.slope(i, t);
                out.tvalues(first + i, t) = blocks.t_value(stats, i, t);
                out.pvalues(first + i, t) =
                    blocks.df(t) > 0 ? two_sided_p(out.tvalues(first + i, t), blocks.df(t)) : 1.0;
            }
        }
    });
    const Index size = blocks.whole() ? p * q : p;
    run.parallel_for(p * q / size, 20 * product(p, q), [&](Index family) {
        std::vector<std::pair<double, Index>> ranked(size);
        for (Index k = 0; k < size; ++k) ranked[k] = {out.pvalues(family * size + k), family * size + k};
        sort_polling(ranked.begin(), ranked.end(), std::less<>(), [&] { run.poll(); });
        std::vector<double> adjusted(size);
        for (Index k = 0; k < size; ++k) adjusted[k] = ranked[k].first;
        blocks.correction().adjust(adjusted.data(), size);
        for (Index k = 0; k < size; ++k) out.adjusted(ranked[k].second) = adjusted[k];
    });
    return out;
}

}  // namespace detail

/// Regresses each target on each feature alone, and keeps the pairs whose adjusted p-value is at most alpha.
inline Associations association_test(const MatrixView& X, const MatrixView& Y, const AssociationOptions& options = {}) {
    return detail::association_test(detail::Data(X, Y), options);
}

inline Associations association_test(const Features& X, const MatrixView& Y, const AssociationOptions& options = {}) {
    return detail::association_test(detail::Data(X, Y), options);
}

inline Associations association_test(const Moments& moments, const AssociationOptions& options = {}) {
    return detail::association_test(detail::Data(moments), options);
}

/// The same test's evidence for every pair, discovered or not. It takes 32 bytes a pair.
inline AssociationEvidence association_evidence(const MatrixView& X, const MatrixView& Y,
                                                const AssociationOptions& options = {}) {
    return detail::association_evidence(detail::Data(X, Y), options);
}

inline AssociationEvidence association_evidence(const Features& X, const MatrixView& Y,
                                                const AssociationOptions& options = {}) {
    return detail::association_evidence(detail::Data(X, Y), options);
}

inline AssociationEvidence association_evidence(const Moments& moments, const AssociationOptions& options = {}) {
    return detail::association_evidence(detail::Data(moments), options);
}

}  // namespace multisel
