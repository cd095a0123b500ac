// The chains of the model in which all the targets share a subset.
#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/data/own_targets.hpp"
#include "multisel/posterior/detail/sampling/audit.hpp"
#include "multisel/posterior/detail/sampling/ensemble.hpp"
#include "multisel/posterior/detail/sampling/replicas.hpp"

namespace multisel::detail {

class SharedEnsemble final : public Ensemble {
public:
    SharedEnsemble(const SubsetSpace& space, std::uint64_t seed, const SamplerTuning& tuning,
                   const MissingCells* missing, Runtime& run)
        : Ensemble(space, tuning, missing != nullptr, run),
          targets_(informative_targets(space, run)),
          noise_floors_(Vector::Zero(space.y().cols())),
          candidates_(space, index_range(0, length(space.terms))),
          wide_(length(candidates_.columns) > tuning.most_listed),
          context_{space, scaled_, candidates_, products_, known_, run},
          audit_(context_) {
        for (Index c = 0; c < tuning.chains; ++c) chains_.emplace_back(seed, c);
        for (Index c = 0; missing != nullptr && c < tuning.chains; ++c)
            own_.emplace_back(context_, *missing, targets_, prior_, Random(seed, {c, 1}));
        if (!wide_) candidates_.share_products(space, run);
        if (missing == nullptr && !targets_.empty()) known_.learn_target(space, run);
        fit_prior({space.y()});
    }

    bool has_targets() const override { return !targets_.empty(); }
    NoisePrior prior() const override { return prior_; }
    bool left_out_pairs() const override { return audit_.left_out_pairs(); }

    MoveCounts accepted() const override {
        MoveCounts out;
        for (const Replicas& each : chains_) {
            out.pairs += each.cold().accepted.pairs;
            out.exchanges += each.cold().accepted.exchanges;
        }
        return out;
    }

    FormedProducts take_products() override { return {candidates_.columns, std::move(candidates_.products)}; }

    double refit_noise(double least) override {
        const NoisePrior before = prior_;
        // With many targets, one chain's residuals determine the prior well enough, and they are costly.
        const Index count = as_double(length(chains_)) * prior_work() < tuning_.first_work ? length(chains_) : 1;
        std::vector<Matrix> residuals(count);
        for (Index c = 0; c < count; ++c) residuals[c] = residuals_of(chains_[c].cold().slots, y_of(c));
        fit_prior(residuals);
        const Vector ratios = vector_of(before.scales.size(), [&](Index t) {
            return prior_.scales[t] / before.scales[t] * (before.strength / prior_.strength);
        });
        const double moved = std::max(ratios.maxCoeff(), 1 / ratios.minCoeff());
        // With thousands of targets, each new prior costs more than all the sweeps.
        if (work_of_targets(length(targets_)) > tuning_.budget / 10 && prior_.strength == before.strength)
            least = std::max(least, tuning_.hardly_moved);
        if (moved <= least) prior_ = before;
        rescales_ = rescales_ || moved > least;
        return moved;
    }

    void enter(Index slots) override {
        moves_.pairs = tuning_.pair_moves * mean_size();
        size_sums_ = space_.log_sums_by_size(slots);
        if (std::exchange(rescales_, redraws())) {
            scaled_ = ScaledTargets(space_, y_of(0), targets_, prior_, run_);
            work_ += work_of_targets(length(targets_));
        }
        const std::vector<Position> all = positions();
        if (!wide_ || !surveyed_.empty()) form_target_products();
        if (wide_ && any_of(all, [&](const Position& each) { return is_worth_a_survey(each); }))
            list_promising_terms(all);
        work_ += product(products_.with_targets.size(), space_.height()) / 2;
        start(all);
    }

    double audit(double allowance) override {
        if (size_sums_.size() < 3) return 0;
        std::vector<Position> all = positions();
        if (redraws()) {
            // The audit has one filling of the missing cells.
            scaled_ = ScaledTargets(space_, y_of(0), targets_, prior_, run_);
            form_target_products();
        }
        const double before = audit_.work();
        Findings found = audit_.of(all, peaks_, size_sums_, allowance);
        work_ += audit_.work() - before;
        const Peak best = found.peaks[0];
        const auto is_lost = [&](const Peak& peak) {
            const double margin =
                tuning_.lost + tuning_.lost_by_term * as_double(peak.position.distance(best.position));
            return peak.height < best.height - std::min(margin, 2.5 * tuning_.lost + as_double(size_sums_.size()));
        };
        peaks_.clear();
        for (const Peak& each : found.peaks) {
            if (!is_lost(each) && length(peaks_) < tuning_.most_peaks) peaks_.push_back(each);
        }
        moves_.exchanges.clear();
        for (Index a = 0; a < length(peaks_); ++a) {
            for (Index b = 0; b < a; ++b) moves_.exchanges.emplace_back(peaks_[a].position, peaks_[b].position);
        }
        double reached = log_of_zero;
        for (Index c = 0; c < length(all); ++c) {
            reached = std::max(reached, found.of_chains[c].height);
            if (is_lost(found.of_chains[c])) all[c] = (found.of_chains[c] = best).position;
        }
        for (const Peak& each : peaks_) {
            const Index c = each.height > best.height - tuning_.rival ? spare_chain(found.of_chains, each) : -1;
            if (c >= 0) all[c] = (found.of_chains[c] = each).position;
        }
        if (!lists_the_peaks()) list_promising_terms(all);
        start(all);
        return best.height - reached;
    }

    bool temper() override {
        if (redraws()) return false;
        double coefficients = 0;
        for (const Replicas& each : chains_)
            coefficients += product(each.cold().slots.now.fit.size(), scaled_.count) / as_double(chains_.size());
        for (Replicas& each : chains_)
            each.temper(tuning_.replicas, std::exp(-tuning_.spacing / std::sqrt(coefficients + 16)));
        sweep_work_ *= as_double(tuning_.replicas);
        return true;
    }

private:
    double sweep(Index c, Tally* tally) override {
        const double work = chains_[c].sweep(moves_, tally);
        return work + (redrawing_ ? own_[c].after_sweep(chains_[c].cold().slots, size_sums_, work, tally) : 0.0);
    }

    Index size_of(Index c) const override { return chains_[c].cold().slots.size(); }
    void finish(Index c, Tally& tally) override { tally.settle(chains_[c].cold().slots.context().targets); }

    void form_target_products() { products_ = TargetProducts(space_, candidates_, scaled_, run_, known_); }

    /// Of fitting the prior to one matrix of residuals.
    double prior_work() const { return work_of_targets(std::min(length(targets_), most_targets_for_prior)); }

    std::vector<Position> positions() const {
        std::vector<Position> out;
        out.reserve(chains_.size());
        for (const Replicas& each : chains_) out.push_back(each.cold().slots.position());
        return out;
    }

    void start(const std::vector<Position>& all) {
        run_.parallel_for(length(chains_), product(candidates_.columns.size(), square(mean_size() + 4)), [&](Index c) {
            Slots& slots = chains_[c].cold().slots;
            slots.enter(redraws() ? own_[c].renewed() : context_, size_sums_);
            slots.start(all[c]);
        });
    }

    const Matrix& y_of(Index chain) const { return redraws() ? own_[chain].y() : space_.y(); }

    /// The ridge's rows are below them.
    Matrix residuals_of(Slots& slots, const Matrix& y) {
        const RidgeFit& fit = slots.now.fit;
        const Index height = space_.y().rows();
        const Matrix w = times(slots.fitter.coefficients(fit), slots.context().targets.to_targets);
        Matrix out = Matrix::Zero(height + padded(w.rows()), w.cols());
        Matrix residual = y;
        add_product(space_.x(fit.columns()), w, -1, residual, run_);
        out.topRows(height) = residual;
        for (Index t = 0; t < w.cols(); ++t) {
            for (Index i = 0; i < w.rows(); ++i) out(height + i, t) = std::sqrt(fit.scales()[i]) * w(i, t);
        }
        noise_floors_ = noise_floors_.cwiseMax(floors_for_exact_fit(space_, fit.columns(), w, residual, run_));
        return out;
    }

    /// While the samples far outnumber the targets, they determine the covariance, and its prior stays weak.
    void fit_prior(const std::vector<Matrix>& residuals) {
        constexpr double samples_per_target = 8;
        const double q = as_double(targets_.size());
        const double most_strength = samples_per_target * q > space_.samples ? q * q : 1.0;
        prior_ = targets_.empty() ? NoisePrior{1, Vector::Ones(space_.y().cols())}
                                  : fitted_noise_prior(residuals, targets_, space_.samples, most_strength, run_);
        prior_.scales = prior_.scales.cwiseMax(noise_floors_);
        work_ += as_double(residuals.size()) * prior_work();
    }

    /// A chain that can go to a peak which has none: one that shares its own peak, or else the lowest if it is lower.
    static Index spare_chain(const std::vector<Peak>& of_chains, const Peak& peak) {
        Index shares = -1;
        Index lowest = 0;
        for (Index c = 0; c < length(of_chains); ++c) {
            if (of_chains[c].position.distance(peak.position) == 0) return -1;
            if (of_chains[c].height < of_chains[lowest].height) lowest = c;
            for (Index other = 0; other < c; ++other)
                shares = of_chains[c].position.distance(of_chains[other].position) == 0 ? c : shares;
        }
        return shares >= 0 ? shares : of_chains[lowest].height < peak.height ? lowest : -1;
    }

    bool lists_the_peaks() const {
        for (const Peak& peak : peaks_) {
            for (const Member& each : peak.position.members) {
                if (!candidates_.lists(space_.terms[each.term])) return false;
            }
        }
        return true;
    }

    /// Whether a subset is worth a survey, beside those that have one. Where the passes over X are costly, it must add
    /// about the prior's price of a term to each. A stand-in does not, and nor does an idle term.
    bool is_worth_a_survey(const Position& position) const {
        const bool vast = product(space_.height(), space_.problem.p()) > tuning_.vast;
        Fitter fitter;
        fitter.enter(context_);
        return all_of(surveyed_, [&](const Position& each) {
            return each.distance(position) > 0 &&
                   (!vast || fitter.adds_to(each, position, std::log(as_double(space_.terms.size()))));
        });
    }

    /// Lists the terms that are the most probable in any one slot of these subsets, or of the peaks.
    void list_promising_terms(const std::vector<Position>& chains) {
        surveyed_.clear();
        for (const Peak& each : peaks_) surveyed_.push_back(each.position);
        for (const Position& each : chains) {
            if (is_worth_a_survey(each)) surveyed_.push_back(each);
        }
        require_memory(product(run_.threads(), space_.problem.p(), 2 * size_sums_.size() + 16),
                       "the products of a subset with all the features", "lower max_features");
        candidates_ = Candidates(space_, index_range(0, length(space_.terms)));
        form_target_products();
        Indices held = space_.forced_columns();
        for (const Position& position : surveyed_) {
            for (const Member& each : position.members)
                held.insert(held.end(), space_.terms[each.term].begin(), space_.terms[each.term].end());
        }
        known_.learn(space_, held, run_);
        std::vector<Vector> scores(surveyed_.size());
        run_.parallel_for(length(surveyed_), infinity,
                          [&](Index k) { scores[k] = Climber(context_, size_sums_).surveyed(surveyed_[k]); });
        for (const Vector& own : scores) scores[0] = scores[0].cwiseMax(own);
        candidates_ = Candidates::best(space_, scores[0], tuning_.listed_of_many);
        candidates_.share_products(space_, run_);
        form_target_products();
    }

    Indices targets_;
    NoisePrior prior_;
    Vector noise_floors_;
    ScaledTargets scaled_;
    bool rescales_ = true;  ///< Whether those are out of date.
    Candidates candidates_;
    TargetProducts products_;
    KnownProducts known_;
    bool wide_;
    std::vector<Position> surveyed_;  ///< The subsets that the list was made for.
    Context context_;
    Vector size_sums_;
    std::vector<Replicas> chains_;
    std::deque<OwnTargets> own_;  ///< For each chain, if there are missing cells.
    Moves moves_;
    Audit audit_;
    std::vector<Peak> peaks_;  ///< The highest that the last audit found.
};

}  // namespace multisel::detail
