// t tests of every feature against every target, corrected for their number.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "multisel/inference/association_blocks.hpp"
#include "multisel/inference/detail/student.hpp"

namespace multisel {

/// The evidence has an entry for each row of the table of discoveries.
struct Associations : Discoveries {
    Vector slope;
    Vector tvalues;
    Vector pvalues;
    Vector adjusted;
    double df = 0;  ///< Of the t distribution.
};

/// The evidence for every pair, each p by q.
struct AssociationEvidence {
    Matrix slope;
    Matrix tvalues;
    Matrix pvalues;
    Matrix adjusted;
};

namespace detail {

/// A pair whose p-value is small enough to matter. Cells count down the features, target by target.
struct Candidate {
    double t;
    double slope;
    Index cell;
};

/// Every pair that some rank could reject, by block and in the order of the cells.
inline std::vector<std::vector<Candidate>> screen_pairs(AssociationBlocks& blocks, double alpha) {
    const double t = blocks.df() > 0 ? t_below(alpha / blocks.correction().least_factor(), blocks.df()) : infinity;
    const double least = std::min(1 - 1e-9, t / std::sqrt(blocks.df() + t * t));
    std::vector<std::vector<Candidate>> found(blocks.count());
    std::atomic<Index> total{0};
    blocks.each([&](Index block, Index first, const AssociationBlocks::Block& stats) {
        if (t == infinity) return;
        std::vector<Candidate> kept;
        for (Index u = 0; u < stats.r.cols(); ++u) {
            for (Index i = 0; i < stats.r.rows(); ++i) {
                if (std::abs(stats.r(i, u)) > least)
                    kept.push_back({stats.t_value(i, u), stats.slope(i, u), first + i + u * blocks.p()});
            }
        }
        found[block].assign(kept.begin(), kept.end());
        constexpr Index stride = 4000000;
        const Index before = total.fetch_add(length(kept));
        if ((before + length(kept)) / stride > before / stride) {
            require_memory(6 * static_cast<double>(before), "the pairs with a p-value under alpha",
                           "lower alpha, or test fewer targets at a time");
        }
    });
    return found;
}

struct Rejected {
    Candidate pair;
    double p;
    double adjusted;
};

/// The rejections among one family's candidates. With k candidates left, none above the k-th threshold can
/// be rejected; cutting those lowers k, until it holds still. So few p-values are ever computed.
inline std::vector<Rejected> reject(std::vector<Candidate> family, const AssociationBlocks& blocks, double alpha,
                                    Runtime& run) {
    for (Index before = 2 * length(family) + 1; length(family) > 32 && 20 * length(family) < 19 * before;) {
        run.poll();
        before = length(family);
        const double t = t_below(alpha / blocks.correction().factor(before), blocks.df());
        family.erase(
            std::remove_if(family.begin(), family.end(), [t](const Candidate& c) { return std::abs(c.t) < t; }),
            family.end());
    }
    const auto poll = [&] { run.poll(); };
    sort_polling(
        family.begin(), family.end(),
        [](const Candidate& a, const Candidate& b) { return std::abs(a.t) > std::abs(b.t); }, poll);
    std::vector<double> p(family.size());
    run.parallel_for(ceil_div(length(p), 1024), 500 * product(length(p)), [&](Index piece) {
        for (Index k = piece * 1024; k < std::min(length(p), (piece + 1) * 1024); ++k)
            p[k] = two_sided_p(family[k].t, blocks.df());
    });
    std::vector<double> adjusted = p;
    blocks.correction().adjust(adjusted.data(), length(p));
    std::vector<Rejected> out;
    for (Index k = 0; k < length(p) && adjusted[k] <= alpha; ++k) out.push_back({family[k], p[k], adjusted[k]});
    sort_polling(
        out.begin(), out.end(), [](const Rejected& a, const Rejected& b) { return a.pair.cell < b.pair.cell; }, poll);
    return out;
}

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
        const double least = size > 0 ? t_below(options.alpha / blocks.correction().factor(size), blocks.df()) : 0.0;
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
                     blocks.df()};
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
                out.tvalues(first + i, t) = stats.t_value(i, t);
                out.pvalues(first + i, t) = blocks.df() > 0 ? two_sided_p(out.tvalues(first + i, t), blocks.df()) : 1.0;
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

inline Associations association_test(const Moments& moments, const AssociationOptions& options = {}) {
    return detail::association_test(detail::Data(moments), options);
}

/// The same test's evidence for every pair, discovered or not. It takes 32 bytes a pair.
inline AssociationEvidence association_evidence(const MatrixView& X, const MatrixView& Y,
                                                const AssociationOptions& options = {}) {
    return detail::association_evidence(detail::Data(X, Y), options);
}

inline AssociationEvidence association_evidence(const Moments& moments, const AssociationOptions& options = {}) {
    return detail::association_evidence(detail::Data(moments), options);
}

}  // namespace multisel
