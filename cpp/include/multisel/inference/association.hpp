// t tests of every feature against every target, corrected for their number.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/inference/detail/permutations.hpp"
#include "multisel/inference/detail/scan_notes.hpp"

namespace multisel {

/// The evidence has an entry for each row of the table of discoveries.
struct Associations : Discoveries {
    Vector slope;
    Vector tvalues;
    Vector pvalues;
    Vector adjusted;
    double df = 0;       ///< Of the t distribution; with missing values, the largest.
    Vector target_df{};  ///< Each target's own.
    /// With permutations: the largest |t| of each, sorted, in a column for each family.
    Matrix null_maxima{};
    Notes notes{};
    Vector kinship_share{};  ///< As in Posterior.
};

/// The evidence for every pair, each p by q.
struct AssociationEvidence {
    Matrix slope;
    Matrix tvalues;
    Matrix pvalues;
    Matrix adjusted;
};

namespace detail {

inline Associations discoveries_of(AssociationBlocks& blocks, const Data& data, const AssociationOptions& options,
                                   Runtime& run) {
    const Index p = blocks.p();
    Matrix maxima = blocks.correction().permutes() ? Permuter(blocks, data, options, run).maxima() : Matrix();
    const std::vector<std::vector<Rejected>> families =
        maxima.size() > 0 ? std::vector<std::vector<Rejected>>{reject_by_permutation(blocks, maxima, options.alpha)}
                          : reject_by_rank(blocks, options.alpha, run);
    Index count = 0;
    for (const auto& family : families) count += length(family);
    require_memory(6 * as_double(count), "the table of discoveries", "lower alpha, or test fewer targets at a time");
    Associations out{{Mask::Zero(p, blocks.q()), Indices(count), Indices(count)},
                     Vector(count),
                     Vector(count),
                     Vector(count),
                     Vector(count),
                     blocks.most_df(),
                     Vector(blocks.q()),
                     std::move(maxima)};
    for (Index t = 0; t < blocks.q(); ++t) out.target_df[t] = blocks.df(t);
    if (blocks.correction().permutes() && options.covariates.size() > 0)
        out.notes = notes_on_permutations(data, blocks);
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
    out.kinship_share = blocks.mixed() != nullptr ? blocks.mixed()->shares : blocks.relations.plain_shares();
    append(out.notes, blocks.relations.notes);
    if (!blocks.correction().permutes()) append(out.notes, notes_on_tails(blocks, families, options.alpha, run));
    return out;
}

/// `maxima` are those of the permutations, if they are known.
inline AssociationEvidence evidence_of(AssociationBlocks& blocks, const Data& data, const AssociationOptions& options,
                                       Matrix maxima, Runtime& run) {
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
    if (blocks.correction().permutes()) {
        if (maxima.size() == 0) maxima = Permuter(blocks, data, options, run).maxima();
        run.parallel_for(q, 20 * product(p, q), [&](Index t) {
            for (Index j = 0; j < p; ++j)
                out.adjusted(j, t) = permutation_p(maxima, blocks.family(t), out.tvalues(j, t));
        });
        return out;
    }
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

inline Vector inflation_of(AssociationBlocks& blocks, Runtime& run) {
    require_memory(product(blocks.p(), blocks.q()), "the statistic of every pair", "test fewer targets at a time");
    Matrix squares(blocks.p(), blocks.q());
    blocks.each([&](Index, Index first, const AssociationBlocks::Block& stats) {
        for (Index i = 0; i < stats.r.rows(); ++i) {
            const bool varies = stats.x.values.rows() > 0 ? !stats.x.values.col(i).isZero(0) : stats.x.norm[i] > 0;
            for (Index t = 0; t < blocks.q(); ++t)
                squares(first + i, t) = varies && stats.length_for(i, t) > 0 ? square(blocks.t_value(stats, i, t)) : -1;
        }
    });
    Vector out = Vector::Constant(blocks.q(), not_a_number);
    run.parallel_for(blocks.q(), 10 * as_double(squares.size()), [&](Index t) {
        double* begin = &squares(0, t);
        double* end = std::remove(begin, begin + blocks.p(), -1.0);
        if (begin == end || !(blocks.df(t) > 0)) return;
        double* middle = begin + (end - begin) / 2;
        std::nth_element(begin, middle, end);
        const double lower = (end - begin) % 2 == 0 ? *std::max_element(begin, middle) : *middle;
        out[t] = (lower + *middle) / 2 / square(interval_t(0.5, blocks.df(t)));
    });
    return out;
}

/// What a scan gives beside its discoveries, where that would cost much later and little now.
struct FurtherResults {
    AssociationEvidence evidence;
    Vector inflation;  ///< Empty if there are none.
};

inline Associations association_test(const Data& data, const AssociationOptions& options,
                                     FurtherResults* further = nullptr) {
    Runtime run(options);
    AssociationBlocks blocks(data, options, run);
    Associations out = discoveries_of(blocks, data, options, run);
    if (further != nullptr && blocks.remembers())
        *further = {evidence_of(blocks, data, options, {}, run), inflation_of(blocks, run)};
    return out;
}

inline AssociationEvidence association_evidence(const Data& data, const AssociationOptions& options,
                                                Matrix maxima = {}) {
    Runtime run(options);
    AssociationBlocks blocks(data, options, run);
    return evidence_of(blocks, data, options, std::move(maxima), run);
}

inline Vector association_inflation(const Data& data, const AssociationOptions& options) {
    Runtime run(options);
    AssociationBlocks blocks(data, options, run);
    return inflation_of(blocks, run);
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

/// For each target, the median squared t over its value when no feature matters (Devlin and Roeder 1999). Features that
/// cannot be tested do not count. It takes 8 bytes a pair.
inline Vector association_inflation(const MatrixView& X, const MatrixView& Y, const AssociationOptions& options = {}) {
    return detail::association_inflation(detail::Data(X, Y), options);
}

inline Vector association_inflation(const Features& X, const MatrixView& Y, const AssociationOptions& options = {}) {
    return detail::association_inflation(detail::Data(X, Y), options);
}

inline Vector association_inflation(const Moments& moments, const AssociationOptions& options = {}) {
    return detail::association_inflation(detail::Data(moments), options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
