// Looks for modes that the chains have missed.
//
// Chains that all settle in one mode agree, so their agreement cannot show that there is another. But a subset's
// posterior weight has a closed form. So the subset search proposes rivals to the best subset that the chains have
// reached, and each rival's mode is climbed and compared with theirs.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "multisel/core/detail/ranking.hpp"
#include "multisel/posterior/detail/sampling/climber.hpp"
#include "multisel/posterior/detail/sampling/shortlist.hpp"
#include "multisel/subset/best_subset.hpp"

namespace multisel::detail {

struct Findings {
    std::vector<Peak> of_chains;
    std::vector<Peak> peaks;  ///< Theirs and the rivals', each once, and the highest first.
};

class Audit {
public:
    explicit Audit(const Context& context) : context_(context), shortlister_(context) {}

    /// Counted in multiplications.
    double work() const { return work_ + shortlister_.work(); }

    bool left_out_pairs() const { return shortlister_.left_out_pairs(); }

    /// It does about the `allowance` of work, or less. `known` are the peaks of an earlier audit.
    Findings of(const std::vector<Position>& chains, const std::vector<Peak>& known, const Vector& size_sums,
                double allowance) {
        size_sums_ = &size_sums;
        const double before = work_;
        Findings out;
        out.of_chains = each_of(length(chains), [&](Climber& climber, Index c) { return climber.climbed(chains[c]); });
        const double climb_work = (work_ - before) / as_double(chains.size()) + 1;
        out.peaks = out.of_chains;
        rank(out.peaks);
        const Position core = out.peaks[0].position;
        const Shortlist list = shortlister_.around(core, allowance / 2);
        std::vector<Position> offers = searched(list.terms, core, allowance / 4);
        for (const Peak& each : known) offers.push_back(each.position);
        offers.insert(offers.end(), list.offers.begin(), list.offers.end());
        // A climb costs several times as much as finding a subset's scales.
        const auto climbs = static_cast<Index>(std::min(allowance / 4 / climb_work, as_double(most_climbs)));
        std::vector<Peak> rivals = scaled(std::move(offers), out.peaks, 8 * climbs);
        rivals.resize(std::min(length(rivals), climbs));
        for (Peak& each :
             each_of(length(rivals), [&](Climber& climber, Index k) { return climber.climbed(rivals[k].position); }))
            out.peaks.push_back(std::move(each));
        rank(out.peaks);
        return out;
    }

private:
    static constexpr Index most_climbs = 8;
    /// A subset that is this far under the best is not climbed.
    static constexpr double hopeless = 25;
    /// The search keeps this many subsets of each size, from one term fewer than the core has to two more.
    static constexpr Index kept_of_a_size = 4;
    static constexpr double search_effort = 0.01;

    template <class Job>
    std::vector<Peak> each_of(Index count, const Job& job) {
        std::vector<Peak> out(count);
        Vector work(count);
        context_.run.parallel_for(count, infinity, [&](Index k) {
            Climber climber(context_, *size_sums_);
            out[k] = job(climber, k);
            work[k] = climber.work();
        });
        work_ += work.sum();
        return out;
    }

    static bool has(const std::vector<Peak>& peaks, const Position& position) {
        return any_of(peaks, [&](const Peak& each) { return each.position.distance(position) == 0; });
    }

    static void rank(std::vector<Peak>& peaks) {
        rank_by(peaks, [](const Peak& each) { return each.height; });
        std::vector<Peak> distinct;
        for (Peak& each : peaks) {
            if (!has(distinct, each.position)) distinct.push_back(std::move(each));
        }
        peaks = std::move(distinct);
    }

    /// Up to `most` offers with their best scales, the highest first. One that is a single step from a known peak would
    /// only climb back to it.
    std::vector<Peak> scaled(std::vector<Position> offers, const std::vector<Peak>& known, Index most) {
        const Position& core = known[0].position;
        std::vector<Peak> out;
        for (Position& each : offers) {
            const auto is_near = [&](const Peak& peak) {
                return each.not_in(peak.position).size() < 2 &&
                       (peak.position.not_in(each).size() < 2 || each.not_in(peak.position).empty());
            };
            if (length(out) < most && length(each.members) < size_sums_->size() && !has(out, each) &&
                none_of(known, is_near))
                out.push_back({std::move(each)});
        }
        out = each_of(length(out), [&](Climber& climber, Index k) {
            Position& own = out[k].position;
            const auto fresh = std::stable_partition(own.members.begin(), own.members.end(), [&](const Member& each) {
                return core.find(each.term) != nullptr;
            });
            return climber.scaled(own, own.members.end() - fresh);
        });
        rank(out);
        while (!out.empty() && out.back().height < known[0].height - hopeless) out.pop_back();
        return out;
    }

    /// The targets in units of the noise that a subset leaves. There the least RSS is nearly the greatest likelihood.
    Matrix whitened_targets(const Position& core) {
        const Matrix& y = context_.targets.y;
        Fitter fitter;
        fitter.enter(context_);
        RidgeFit fit;
        if (y.cols() == 1 || !fitter.form(core, fit) || fit.size() == 0) return y;
        const Matrix along = cross(y, context_.space.x(fit.columns()), context_.run);
        // The residuals' cross-products are I - along B, which has low rank beside I. So has its root.
        Matrix part = Matrix::Zero(padded(y.cols()), fit.size());
        for (Index t = 0; t < y.cols(); ++t) {
            Vector row = along.row(t);
            fit.factor(0).solve_transposed(row.data());
            part.row(t) = row;
        }
        Vector explained;
        const Matrix vectors = symmetric_eigen(gram(part, context_.run), explained, context_.run);
        const Matrix directions = combine(part, vectors.topRows(fit.size()), context_.run).topRows(y.cols());
        for (double& each : explained) {
            const double left = std::sqrt(std::max(1 - each, least_scale));
            each = 1 / (left * (1 + left));
        }
        Matrix out = y;
        add_product(combine(y, scale_cols(directions, explained), context_.run), directions.transpose(), 1, out,
                    context_.run);
        work_ += product(3, y.size(), fit.size());
        return out;
    }

    std::vector<Position> searched(const Indices& terms, const Position& core, double allowance) {
        const SubsetSpace& space = context_.space;
        const Index forced = length(space.forced_terms);
        const Index smallest = std::max<Index>(2, length(core.members) - 1);
        const Index largest =
            std::min({std::max<Index>(3, length(core.members) + 2), length(terms), size_sums_->size() - 1});
        SubsetOptions options;
        Indices columns;
        for (Index k = 0; k < length(terms) + forced; ++k) {
            if (k >= length(terms)) options.include.push_back(length(columns));
            for (const Index j : k < length(terms) ? space.terms[terms[k]] : space.forced_terms[k - length(terms)]) {
                columns.push_back(j);
                options.groups.push_back(k);
            }
        }
        const double work = product(columns.size(), columns.size() + context_.targets.y.cols(),
                                    space.height() + 40 * largest * largest);
        if (smallest > largest || work > allowance) return {};
        work_ += work;
        const Indices labels = options.groups;
        if (length(columns) == length(terms) + forced) options.groups.clear();
        options.fit_intercept = options.scale_y = false;
        options.n_threads = context_.run.threads();
        options.callback = [&](const Progress&) { return context_.run.poll(), true; };
        options.method = "swap";
        options.effort = search_effort;
        options.top = kept_of_a_size;
        options.ridge = least_scale;
        const Matrix x = space.problem.x.columns(columns);
        const Matrix y = whitened_targets(core);
        const MatrixView features = x;
        const MatrixView targets = y;
        const Subsets found =
            best_subset(Data(features, targets), Sizes(index_range(forced + smallest, forced + largest + 1)), options);
        if (found.status == "cancelled") throw Cancelled();
        std::vector<Position> out;
        for (const SizeResult& result : found.detail_state.results) {
            for (const CompactModel& model : result.models) {
                Position& own = out.emplace_back(Position{{}, core.scales});
                for (const Index row : model.rows) {
                    if (labels[row] >= length(terms) || own.find(terms[labels[row]]) != nullptr) continue;
                    const Member* known = core.find(terms[labels[row]]);
                    own.members.push_back(known != nullptr ? *known : Member{terms[labels[row]], 0});
                }
            }
        }
        return out;
    }

    const Context& context_;
    Shortlister shortlister_;
    const Vector* size_sums_ = nullptr;
    double work_ = 0;
};

}  // namespace multisel::detail
