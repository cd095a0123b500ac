// The t statistic of every feature against every target, a block of features at a time, and which of them are rejected.
#pragma once

#include <algorithm>
#include <atomic>
#include <cmath>

#include "multisel/core/detail/prepare/feature_blocks.hpp"
#include "multisel/inference/association_blocks.hpp"
#include "multisel/inference/detail/corrections.hpp"
#include "multisel/inference/detail/student.hpp"

namespace multisel::detail {

/// What the blocks refer to, and so must be made before them.
struct ScanStage {
    Stage stage;
    Relations relations;

    ScanStage(const Data& data, const AssociationOptions& options, Runtime& run)
        : stage(stage_of<supports::association_test>(options)), relations(data, stage, run) {
        require(
            options.correction != "permutation" || (options.row_groups.empty() && options.kinship.empty()),
            "correction='permutation' needs rows that can be exchanged, which row_groups and kinship deny; use 'holm'");
    }
};

class AssociationBlocks : public ScanStage, public FeatureBlocks {
public:
    AssociationBlocks(const Data& data, const AssociationOptions& options, Runtime& run)
        : ScanStage(data, options, run),
          FeatureBlocks(relations.data(), stage, run, &relations),
          whole_(choose<bool>("scope", options.scope, {{"target", false}, {"matrix", true}})),
          correction_(options.correction, whole_ ? p() * q() : p()) {
        require(options.alpha > 0 && options.alpha < 1, "alpha must be between 0 and 1; found ", options.alpha);
    }

    bool whole() const { return whole_; }
    Index families() const { return whole_ ? 1 : q(); }
    Index family(Index t) const { return whole_ ? 0 : t; }
    const Correction& correction() const { return correction_; }
    double df(Index t) const { return span(t).df() - 1; }

    /// A threshold on |t| at these degrees of freedom is too low for no target.
    double most_df() const {
        double most = -infinity;
        for (const Span& each : spans()) most = std::max(most, each.df() - 1);
        return most;
    }

    double t_value(const Block& stats, Index i, Index t) const {
        if (!(df(t) > 0)) return 0;  // A line through two points proves nothing.
        return stats.r(i, t) * std::sqrt(df(t) / stats.unexplained(i, t));
    }

private:
    bool whole_;
    Correction correction_;
};

/// A pair whose p-value is small enough to matter. Cells count down the features, target by target.
struct Candidate {
    double t;
    double slope;
    Index cell;
};

/// Every pair whose |t| may exceed its target's `least`, by block and in the order of the cells.
inline std::vector<std::vector<Candidate>> screen_pairs(AssociationBlocks& blocks, Vector least) {
    for (Index u = 0; u < least.size(); ++u)
        least[u] = blocks.df(u) > 0 ? std::min(1 - 1e-9, 1 / std::sqrt(1 + blocks.df(u) / square(least[u]))) : infinity;
    std::vector<std::vector<Candidate>> found(blocks.count());
    std::atomic<Index> total{0};
    blocks.each([&](Index block, Index first, const AssociationBlocks::Block& stats) {
        std::vector<Candidate> kept;
        Indices over(stats.r.rows());
        for (Index u = 0; u < stats.r.cols(); ++u) {
            // Listed without a branch, which would be mispredicted on one pair in twenty.
            Index count = 0;
            for (Index i = 0; i < stats.r.rows(); ++i) {
                over[count] = i;
                count += std::abs(stats.r(i, u)) > least[u] ? 1 : 0;
            }
            for (Index k = 0; k < count; ++k) {
                const Index i = over[k];
                kept.push_back({blocks.t_value(stats, i, u), stats.slope(i, u), first + i + u * blocks.p()});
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
        const double t = t_below(alpha / blocks.correction().factor(before), blocks.most_df());
        family.erase(
            std::remove_if(family.begin(), family.end(), [t](const Candidate& c) { return std::abs(c.t) < t; }),
            family.end());
    }
    const auto poll = [&] { run.poll(); };
    std::vector<Rejected> out(family.size());
    run.parallel_for(ceil_div(length(out), 1024), 500 * as_double(length(out)), [&](Index piece) {
        for (Index k = piece * 1024; k < std::min(length(out), (piece + 1) * 1024); ++k)
            out[k] = {family[k], two_sided_p(family[k].t, blocks.df(family[k].cell / blocks.p())), 0};
    });
    sort_polling(out.begin(), out.end(), [](const Rejected& a, const Rejected& b) { return a.p < b.p; }, poll);
    std::vector<double> adjusted(out.size());
    for (Index k = 0; k < length(out); ++k) adjusted[k] = out[k].p;
    blocks.correction().adjust(adjusted.data(), length(out));
    out.resize(std::upper_bound(adjusted.begin(), adjusted.end(), alpha) - adjusted.begin());
    for (Index k = 0; k < length(out); ++k) out[k].adjusted = adjusted[k];
    sort_polling(
        out.begin(), out.end(), [](const Rejected& a, const Rejected& b) { return a.pair.cell < b.pair.cell; }, poll);
    return out;
}

/// The rejections of each family, under a correction that goes by the ranks of the p-values.
inline std::vector<std::vector<Rejected>> reject_by_rank(AssociationBlocks& blocks, double alpha, Runtime& run) {
    const Index p = blocks.p();
    Vector lowest(blocks.q());
    for (const Span& span : blocks.spans()) {
        const double t = t_below(alpha / blocks.correction().least_factor(), span.df() - 1);
        for (const Index u : span.targets) lowest[u] = t;
    }
    std::vector<std::vector<Candidate>> found = screen_pairs(blocks, lowest);
    std::vector<std::vector<Rejected>> families(blocks.families());
    const Index family_size = blocks.whole() ? p * blocks.q() : p;
    run.parallel_for(length(families), product(p, blocks.q()), [&](Index f) {
        const auto from = [](const std::vector<Candidate>& block, Index cell) {
            return std::partition_point(block.begin(), block.end(),
                                        [cell](const Candidate& c) { return c.cell < cell; });
        };
        Index size = 0;
        for (const auto& block : found) size += from(block, (f + 1) * family_size) - from(block, f * family_size);
        // The first cut is made while gathering, so that the candidates are not held twice.
        const double least = size > 0 ? t_below(alpha / blocks.correction().factor(size), blocks.most_df()) : 0.0;
        std::vector<Candidate> family;
        for (const auto& block : found) {
            std::copy_if(from(block, f * family_size), from(block, (f + 1) * family_size), std::back_inserter(family),
                         [least](const Candidate& c) { return std::abs(c.t) >= least; });
        }
        families[f] = reject(std::move(family), blocks, alpha, run);
    });
    return families;
}

}  // namespace multisel::detail
