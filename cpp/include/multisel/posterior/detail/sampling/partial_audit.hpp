// Looks for modes that a chain has missed, where each feature has its own targets.
//
// Given all the other effects, the features that have one set of targets are a shared model of those targets. So the
// audit of that model serves for each set that the chain has. Every single target also gets a scan of the pairs.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <vector>

#include "multisel/core/detail/ranking.hpp"
#include "multisel/posterior/detail/sampling/audit.hpp"
#include "multisel/posterior/detail/sampling/partial_exchange.hpp"
#include "multisel/posterior/detail/sampling/partial_survey.hpp"

namespace multisel::detail {

/// A mode that differs from the chain's by an exchange.
struct Rival {
    PartialExchange exchange;
    double gain = 0;  ///< About the logarithm of its posterior odds against the chain's own.
};

class PartialAudit {
public:
    PartialAudit(const SubsetSpace& space, const Candidates& candidates, Runtime& run)
        : context_{space, scaled_, candidates, products_, known_, run}, audit_(context_) {}

    double work() const { return work_ + audit_.work(); }

    /// The highest first.
    std::vector<Rival> rivals_of(Effects& state, const Vector& size_sums, double allowance) {
        const double limit = work() + allowance;
        std::vector<Rival> out = pairs_of_single_targets(state);
        // A set of most of the targets counts as that of all, which is audited even if no feature has it.
        const Indices& all = state.context().simple_sets.back()->members();
        std::map<Indices, Indices> slots_by_set{{all, {}}};
        for (Index slot = state.first_free(); slot < length(state.slots()); ++slot) {
            const Effect& each = state.slots()[slot];
            if (!each.empty()) slots_by_set[each.targets->is_wide() ? all : each.targets->members()].push_back(slot);
        }
        std::vector<std::pair<Indices, Indices>> sets(slots_by_set.begin(), slots_by_set.end());
        rank_by(sets, [](const auto& each) { return each.second.size(); });
        for (const auto& [targets, slots] : sets) {
            const double own =
                product(context_.space.y().rows(), targets.size(), state.context().noise.size() + 2 * length(targets));
            if (work() + own > limit) continue;
            work_ += own;
            add_rivals(state, targets, slots, size_sums, (limit - work()) / 3, out);
        }
        rank_by(out, [](const Rival& each) { return each.gain; });
        return out;
    }

private:
    /// What the other slots leave of some targets, given the other targets, with the noise of unit variance.
    Matrix conditional_targets(const Effects& state, const TargetSet& targets, const Indices& slots) const {
        Indices rows;
        for (Index slot = state.first_free(); slot < length(state.slots()); ++slot) {
            const Indices& own = state.slots()[slot].rows;
            if (!contains(slots, slot)) rows.insert(rows.end(), own.begin(), own.end());
        }
        Matrix out = state.rows.residuals(rows);
        const FixedNoise& noise = state.context().noise;
        if (!targets.is_all())
            out = combine(out, take_cols(noise.precision, targets.members()).topRows(noise.size()), context_.run);
        (targets.is_all() ? noise.root : targets.factor()).solve_rows(out, context_.run);
        return out;
    }

    void add_rivals(const Effects& state, const Indices& targets, const Indices& slots, const Vector& size_sums,
                    double allowance, std::vector<Rival>& out) {
        const Index others = state.size() - length(slots);
        if (size_sums.size() - others < 3) return;
        scaled_ = ScaledTargets(conditional_targets(state, *state.context().set_of(targets), slots),
                                context_.space.samples, context_.run);
        products_ = TargetProducts(context_.space, context_.candidates, scaled_, context_.run);
        work_ += product(products_.with_targets.size(), context_.space.height()) / 2;
        Position core;
        for (const Index slot : slots) core.members.push_back({state.slots()[slot].term, 0});
        const Findings found = audit_.of({core}, {}, size_sums.tail(size_sums.size() - others), allowance);
        const Peak& own = found.of_chains[0];
        const auto entries = [](const Position& from, const Position& other) {
            std::vector<PartialExchange::Entry> some;
            for (const Member& each : from.not_in(other)) some.push_back({each.term, level_of(from.scale(each))});
            return some;
        };
        for (const Peak& peak : found.peaks) {
            if (peak.position.distance(own.position) < 2) continue;
            out.push_back({{targets, {entries(own.position, peak.position), entries(peak.position, own.position)}},
                           peak.height - own.height});
        }
    }

    /// For each target, the listed pair that adds most, if that is far more than either adds alone.
    std::vector<Rival> pairs_of_single_targets(Effects& state) {
        const Candidates& listed = context_.candidates;
        const FixedNoise& noise = state.context().noise;
        const Index height = listed.squares.size();
        if (listed.singles < 2) return {};
        const Indices& rows = state.rows.in_use();
        Matrix pulls(length(rows), noise.size());
        for (Index i = 0; i < pulls.rows(); ++i) pulls.row(i) = state.rows.pulls(rows[i]);
        Matrix scores = state.rows.targets().weighted.topRows(height);
        add_product(state.rows.with_listed(rows).band(0, height), pulls, -1, scores, context_.run);
        Vector inverse_lengths = listed.squares.cwiseSqrt().cwiseInverse();
        inverse_lengths.tail(height - listed.singles).setZero();
        // Each target, given the others, is scaled to a mean square of 1, whatever its noise is taken to be.
        const Vector squares =
            column_squares(combine(state.rows.residuals(rows), noise.precision.topRows(noise.size()), context_.run));
        scores = scale_cols(
            scale_rows(std::move(scores), inverse_lengths), vector_of(squares.size(), [&](Index t) {
                return 1 / std::sqrt(std::max(squares[t] / context_.space.samples, noise.precision(t, t) / 4));
            }));
        const double price = price_of_a_pair(state.context());
        std::vector<Rival> out(noise.size());
        const double work = product(listed.singles, listed.singles, noise.size());
        context_.run.parallel_for(ceil_div(noise.size(), targets_at_once), work, [&](Index piece) {
            scan_pairs(scores, inverse_lengths, piece * targets_at_once, price, out);
        });
        work_ += work + product(context_.space.height(), noise.size(), noise.size());
        out.erase(
            std::remove_if(out.begin(), out.end(), [](const Rival& each) { return each.exchange.targets.empty(); }),
            out.end());
        return out;
    }

    static constexpr Index targets_at_once = 8;

    void scan_pairs(const Matrix& scores, const Vector& inverse_lengths, Index first, double price,
                    std::vector<Rival>& out) const {
        const Candidates& listed = context_.candidates;
        const Index end = std::min(scores.cols(), first + targets_at_once);
        // A pair must also beat the target's best single feature, by what a second term costs.
        Vector needed = vector_of(end - first, [&](Index k) {
            return max_over(scores.rows(), [&](Index j) { return square(scores(j, first + k)); });
        });
        const double n = context_.space.samples;
        for (double& each : needed)
            each = n - std::min((n - each) * std::exp(-price / 2 / n), n * std::exp(-price / n));
        Vector correlations(scores.rows());
        for (Index i = 1; i < listed.singles; ++i) {
            if (i % 256 == 0) context_.run.poll();
            const Index count = padded(i);
            const double* products = listed.products.col(i).data();
            for (Index j = 0; j < count; j += lanes)
                store(&correlations[j],
                      load(products + j) * load(&inverse_lengths.coeffRef(j)) * splat(inverse_lengths[i]));
            for (Index t = first; t < end; ++t) {
                double& bar = needed[t - first];
                if (!any_pair_passes(&scores.coeffRef(0, t), correlations.data(), count, scores(i, t), bar)) continue;
                for (Index j = 0; j < i; ++j) {
                    const double both = squared_score_of_pair(scores(i, t), scores(j, t), correlations[j]);
                    if (both <= bar) continue;
                    bar = both;
                    // The noise is fitted anew with the pair.
                    const double left = std::max(1 - both / n, 1e-4);
                    const Index level = level_of(2 * (1 - std::abs(correlations[j]) + least_scale) / both);
                    out[t] = {{{t}, {{{}, {{listed.terms[i], level}, {listed.terms[j], level}}}}},
                              (-(n - 3) * std::log(left) - price) / 2 - as_double(level) - 2};
                }
            }
        }
    }

    /// As squared_score_of_pair, without its division.
    static bool any_pair_passes(const double* scores, const double* correlations, Index count, double own, double bar) {
        const Pack left = splat(square(own) - bar);
        Pack most = splat(0);
        for (Index j = 0; j < count; j += lanes) {
            const Pack r = load(correlations + j);
            const Pack rest = fused(r, splat(-own), load(scores + j));
            most = larger(most, fused(rest, rest, left * (splat(1 + 10 * least_scale) - r * r)));
        }
        return lane_max(most) > 0;
    }

    ScaledTargets scaled_;
    TargetProducts products_;
    KnownProducts known_;
    Context context_;
    Audit audit_;
    double work_ = 0;
};

}  // namespace multisel::detail
