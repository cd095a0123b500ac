// The chains of the model in which each feature has its own targets, and the noise that they share.
#pragma once

#include <algorithm>
#include <cmath>
#include <deque>
#include <memory>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/data/filling.hpp"
#include "multisel/posterior/detail/model/residual_products.hpp"
#include "multisel/posterior/detail/sampling/ensemble.hpp"
#include "multisel/posterior/detail/sampling/partial_audit.hpp"
#include "multisel/posterior/detail/sampling/partial_chain.hpp"

namespace multisel::detail {

class PartialEnsemble final : public Ensemble {
public:
    /// `observed_shares` has an entry for each of the problem's targets, as have the `first_squares` of their noise.
    PartialEnsemble(const SubsetSpace& space, std::uint64_t seed, const SamplerTuning& tuning,
                    const MissingCells* missing, const Vector& observed_shares, const Vector& first_squares,
                    Runtime& run)
        : Ensemble(space, tuning, missing != nullptr, run),
          missing_(missing),
          targets_(nonzero_rows(space.problem.y.norm)),
          observed_shares_(take(observed_shares, targets_)),
          candidates_(space, index_range(0, length(space.terms))),
          wide_(length(candidates_.columns) > tuning.most_listed),
          context_{space, candidates_, noise_, simple_sets_, run},
          survey_(space, wide_, run),
          audit_(space, candidates_, run),
          own_targets_(missing != nullptr ? tuning.chains : 1) {
        require_memory(product(5, targets_.size(), targets_.size()), "the covariance of so many targets",
                       "fit fewer targets at a time");
        for (Index c = 0; c < tuning.chains; ++c) chains_.emplace_back(seed, c, targets_);
        for (Index c = 0; missing != nullptr && c < tuning.chains; ++c)
            fillings_.emplace_back(space, Random(seed, {c, 1}));
        for (PartialTargets& each : own_targets_) each.y = take_cols(space.y(), targets_);
        if (wide_) candidates_ = Candidates(space, {});
        candidates_.share_products(space, run);
        // A feature that affects many targets would at first pass for a correlation of their noise, and then never
        // enter.
        Matrix variances = Matrix::Zero(padded(length(targets_)), length(targets_));
        variances.diagonal() = take(first_squares, targets_);
        adopt(noise_from(std::move(variances)));
    }

    bool has_targets() const override { return true; }
    bool left_out_pairs() const override { return wide_; }

    /// It stands for one sample of the noise.
    NoisePrior prior() const override {
        NoisePrior out{1, Vector::Zero(space_.y().cols())};
        for (Index k = 0; k < length(targets_); ++k) out.scales[targets_[k]] = noise_.covariance(k, k);
        return out;
    }

    MoveCounts accepted() const override {
        MoveCounts out;
        for (const PartialChain& each : chains_) out.exchanges += each.accepted.exchanges;
        return out;
    }

    FormedProducts take_products() override { return {candidates_.columns, std::move(candidates_.products)}; }

    double refit_noise(double least) override {
        // With many targets, one chain's residuals determine the noise well enough, and they are costly.
        const bool costly = work_of_noise() > tuning_.first_work;
        const Index count = costly ? 1 : tuning_.chains;
        std::vector<Matrix> products(count);
        const Index best = best_chain();
        run_.parallel_for(count, work_of_noise(), [&](Index k) {
            products[k] = residual_products(chains_[(best + k) % tuning_.chains].state);
        });
        for (Index k = 1; k < count; ++k) products[0] += products[k];
        work_ += as_double(count - 1) * work_of_targets(length(targets_)) / 2;
        FixedNoise fitted = noise_from(products[0] / as_double(count));
        const double moved = fitted.distance(noise_);
        if (moved > least) adopt(std::move(fitted));
        return moved;
    }

    void enter(Index slots) override {
        size_sums_ = space_.log_sums_by_size(slots);
        renew_products(own_targets_[0].plain.size() == 0);
        std::vector<const Effects*> states;
        for (Index k = 0, best = best_chain(); k < tuning_.chains; ++k)
            states.push_back(&chains_[(best + k) % tuning_.chains].state);
        survey_.look_at(states);
        work_ += std::exchange(survey_.work, 0.0);
        set_trials();
        if (!wide_) return;
        candidates_ = Candidates::best(space_, survey_.of_terms, tuning_.listed_of_many);
        candidates_.share_products(space_, run_);
        renew_products(true);
    }

    double audit(double allowance) override {
        if (size_sums_.size() < 3) return 0;
        const Index best = best_chain();
        restart_lost_chains(best);
        const double before = audit_.work();
        const std::vector<Rival> rivals = audit_.rivals_of(chains_[best].state, size_sums_, allowance);
        work_ += audit_.work() - before;
        std::vector<PartialExchange> exchanges;
        Index spare = 0;
        bool imposed = false;
        for (const Rival& each : rivals) {
            if (each.gain < -tuning_.lost - 2 * tuning_.lost_by_term || length(exchanges) == most_exchanges) break;
            exchanges.push_back(each.exchange);
            const auto same_set = [&](const PartialExchange& other) { return other.targets == each.exchange.targets; };
            if (each.gain > tuning_.lost && std::count_if(exchanges.begin(), exchanges.end(), same_set) == 1) {
                for (PartialChain& chain : chains_) chain.impose(each.exchange);
                imposed = true;
            } else if (std::abs(each.gain - std::max(rivals[0].gain, 0.0)) < tuning_.rival &&
                       ++spare < tuning_.chains) {
                copy_state(best, (best + spare) % tuning_.chains);
                chains_[(best + spare) % tuning_.chains].impose(each.exchange);
            }
        }
        // An earlier audit's exchanges lead back to the modes that the chains have left.
        exchanges.insert(exchanges.end(), moves_.exchanges.begin(), moves_.exchanges.end());
        exchanges.resize(std::min(length(exchanges), most_exchanges));
        moves_.exchanges = std::move(exchanges);
        // Under the noise that was fitted without it, a far better fit could be lost again.
        if (imposed && refit_noise(tuning_.drifted) > tuning_.drifted) enter(size_sums_.size() - 1);
        return rivals.empty() ? 0.0 : rivals[0].gain;
    }

private:
    static constexpr Index most_exchanges = 24;
    /// The missing cells are drawn at least once in this many sweeps, which cost far less here than a redraw does.
    static constexpr double most_gap = 8;

    double sweep(Index c, Tally* tally) override {
        const double work = chains_[c].sweep(moves_, tally);
        if (!redrawing_ || !noise_draw_) return work;
        PartialTargets& own = own_targets_[c];
        const double redraw = missing_->work() + product(own.y.size() + own.plain.size(), own.y.cols()) +
                              product(own.y.rows(), own.plain.size()) / 2;
        Filling& filling = fillings_[c];
        if (!filling.is_due(redraw, work, most_gap, tally)) return work;
        EffectRows& rows = chains_[c].state.rows;
        missing_->redraw(filling.y, filling.levels, rows.residuals(rows.in_use()), *noise_draw_, filling.random);
        own.y = take_cols(filling.y, targets_);
        form_products(own, true);
        rows.enter(context_, own, true);
        return work + redraw;
    }

    Index size_of(Index c) const override { return chains_[c].state.size(); }

    PartialTargets& targets_of(Index c) { return own_targets_[redraws() ? c : 0]; }
    double work_of_noise() const {
        return work_of_targets(length(targets_)) / 2 + std::pow(as_double(targets_.size()), 3);
    }

    /// Until the missing cells are drawn, they have no noise.
    FixedNoise noise_from(Matrix products) {
        work_ += work_of_noise();
        products /= space_.samples;
        if (!redrawing_) products.diagonal().array() /= observed_shares_.array();
        // Under this floor, the least scale would be too large for an exact fit.
        const Vector floors = least_scale * take(space_.problem.y.norm, targets_).cwiseAbs2();
        return {std::move(products), space_.samples * observed_shares_.mean(), floors, run_};
    }

    void adopt(FixedNoise noise) {
        noise_ = std::move(noise);
        simple_sets_.clear();
        for (Index t = 0; t < noise_.size(); ++t)
            simple_sets_.push_back(std::make_shared<TargetSet>(noise_, Indices{t}, run_));
        simple_sets_.push_back(std::make_shared<TargetSet>(noise_, index_range(0, noise_.size()), run_));
        if (redraws()) noise_draw_.emplace(noise_.precision.topRows(noise_.size()), run_);
    }

    void form_products(PartialTargets& own, bool plain_too) const {
        if (plain_too) own.plain = candidates_.products_with(space_, own.y, run_);
        own.weighted = combine(own.plain, noise_.precision.topRows(noise_.size()), run_);
    }

    void renew_products(bool plain_too) {
        for (PartialTargets& own : own_targets_) {
            form_products(own, plain_too);
            work_ += product(own.plain.size(), noise_.size() + (plain_too ? own.y.rows() : 0)) / 2;
        }
        for (Index c = 0; c < tuning_.chains; ++c) chains_[c].state.enter(context_, targets_of(c), size_sums_);
    }

    /// A third of the trials are spread evenly. The rest go where a feature is in doubt, or in the model.
    void set_trials() {
        const Index q = noise_.size();
        Vector even = Vector::Constant(q + 1, 1 / as_double(q));
        // The set of all costs a step q times as much.
        even[q] = 1 / std::sqrt(as_double(q));
        const Vector wanted =
            vector_of(q + 1, [&](Index t) { return std::sqrt(std::min(survey_.odds[t], 1.0)) + even[t] / 100; });
        const double all_even = even.sum();
        const double all_wanted = wanted.sum();
        moves_.trials =
            vector_of(q + 1, [&](Index t) { return even[t] / (3 * all_even) + 2 * wanted[t] / (3 * all_wanted); });
    }

    Index best_chain() const {
        Vector heights(tuning_.chains);
        for (Index c = 0; c < tuning_.chains; ++c) heights[c] = redraws() ? as_double(size_of(c)) : chains_[c].height();
        Index best = 0;
        heights.maxCoeff(&best);
        return best;
    }

    void copy_state(Index from, Index to) {
        chains_[to].state = chains_[from].state;
        if (!redraws()) return;
        fillings_[to].y = fillings_[from].y;
        fillings_[to].levels = fillings_[from].levels;
        own_targets_[to] = own_targets_[from];
        chains_[to].state.rows.enter(context_, own_targets_[to], true);
    }

    /// A height varies with the drawn effects and with the idle terms, so only a chain that is far lower is lost.
    void restart_lost_chains(Index best) {
        if (redraws()) return;
        double effects = 0;
        for (const Effect& each : chains_[best].state.slots())
            effects += each.empty() ? 0 : product(each.rows.size(), each.targets->size());
        const double least = chains_[best].height() - 4 * tuning_.lost - 3 * std::sqrt(effects);
        for (Index c = 0; c < tuning_.chains; ++c) {
            if (chains_[c].height() < least) copy_state(best, c);
        }
    }

    const MissingCells* missing_;
    Indices targets_;  ///< Those that vary.
    Vector observed_shares_;
    Candidates candidates_;
    bool wide_;
    FixedNoise noise_;
    std::optional<NoiseDraw> noise_draw_;  ///< The same, for the missing cells.
    std::vector<SharedTargetSet> simple_sets_;
    PartialContext context_;
    PartialSurvey survey_;
    PartialAudit audit_;
    std::vector<PartialTargets> own_targets_;  ///< One for all the chains or, with missing cells, for each.
    std::vector<Filling> fillings_;
    std::deque<PartialChain> chains_;
    PartialMoves moves_;
    Vector size_sums_;
};

}  // namespace multisel::detail
