// Keeps wild values and heavy tails from the sampler.
//
// Given a posterior, each target is fitted to one of its subsets. A wild value is replaced by what the other rows
// and targets predict. Where skewed noise and a probable feature with few carriers could make a false set together, the
// target's residuals are replaced by their normal scores. The sampler then runs again on those targets, until they
// stay.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "multisel/core/detail/rows/relations.hpp"
#include "multisel/posterior/detail/data/cleaning_notes.hpp"
#include "multisel/posterior/detail/data/contradictions.hpp"
#include "multisel/posterior/detail/data/rare_features.hpp"
#include "multisel/posterior/detail/data/wild_rows.hpp"

namespace multisel::detail {

class Cleaner {
public:
    Matrix y;  ///< In the caller's rows and units. Empty until something has been changed.

    Cleaner(const Relations& relations, const Stage& stage, Runtime& run)
        : relations_(relations),
          stage_(stage),
          run_(run),
          given_(*relations.data().y),
          rows_(relations.data().weighted_rows(stage)),
          states_(given_.cols()) {
        prepared_ = standardize_with_missing(given_, rows_, stage.fit_intercept, observed_);
        roots_ = rows_.unit_column();
        all_.setZero(roots_.size());
        std::fill_n(all_.data(), rows_.count, 1.0);
        if (relations.replicates.empty()) return;
        // Each sample becomes one row, and the scatter of its scans the others. A sample counts if all its scans do.
        const Indices& samples = relations.replicates.groups();
        for (Index t = 0; t < observed_.cols(); ++t) {
            Vector all = Vector::Ones(rows_.count);
            for (Index i = 0; i < rows_.count; ++i) all[samples[i]] *= observed_(i, t);
            for (Index i = 0; i < rows_.count; ++i) observed_(i, t) = all[samples[i]];
        }
        roots_ = by_sample(roots_);
        roots_ = mapped(roots_, [](double root) { return std::abs(root) > 1e-12 ? root : 0.0; });
        prepared_.values = by_sample(prepared_.values);
    }

    /// Judges the caller's targets by this posterior. Returns whether that changes `y` enough for another run. Unless
    /// it `changes`, it only looks for rare cases. No other update will follow the `last`.
    bool update(const PosteriorRecord& record, bool changes, bool last) {
        Round round(*this, record, changes, last);
        const std::vector<State> before = states_;
        for (State& each : states_) {
            for (const Index i : std::exchange(each.by_rows, {}))
                each.wild.erase(each.wild.begin() + position_in(each.wild, i));
        }
        const double work = product(given_.size(), round.design.columns.cols() + 30);
        run_.parallel_for(length(states_), work, [&](Index t) { judge_alone(round, t, false); });
        // Once any target has its normal scores, so do all the others that are not normal. The likelihood takes each
        // target's noise given the others', and a skewed one beside scores would have yet heavier tails.
        if (any_of(states_, [](const State& each) { return each.scored; })) {
            run_.parallel_for(length(states_), work, [&](Index t) {
                if (!states_[t].scored) judge_alone(round, t, true);
            });
        }
        const Contradictions found(std::move(round.scores), round.dfs, run_);
        run_.parallel_for(length(states_), work, [&](Index t) { judge_together(round, t, found); });
        judge_rows(round);
        bool moved = false;
        for (Index t = 0; t < length(states_) && !moved; ++t) moved = has_moved(t, before[t]);
        if (moved || y.size() > 0) write_targets();
        return moved;
    }

    /// The caller's row and the target of each wild value, sorted.
    std::vector<std::pair<Index, Index>> outliers() const {
        std::vector<std::pair<Index, Index>> out;
        for (Index t = 0; t < length(states_); ++t) {
            const Indices& wild = states_[t].wild;
            for (Index i = 0; i < rows_.count && !wild.empty(); ++i) {
                const RowRotation& replicates = relations_.replicates;
                if (std::binary_search(wild.begin(), wild.end(),
                                       replicates.empty() ? i : replicates.firsts()[replicates.groups()[i]]))
                    out.emplace_back(rows_.source_row(i), t);
            }
        }
        sort(out);
        return out;
    }

    /// The intervals must still allow for the noise that normal scores lack, and that the wild values' replacements do.
    void complete(PosteriorRecord& record) const {
        for (Index t = 0; t < length(states_); ++t) {
            const State& state = states_[t];
            if (state.scored) {
                record.scored.push_back(t);
                record.noise_scales[t] +=
                    state.lost * square(prepared_.stats[t].rms / record.y_scale[t]) / record.observed_shares[t];
            } else if (!state.wild.empty()) {
                Vector roots = entry_products(roots_, observed_.col(t));
                const double all = roots.squaredNorm();
                for (const Index i : state.wild) roots[i] = 0;
                const double tame = roots.squaredNorm() / all;
                record.noise_shares[t] /= tame;
                record.observed_shares[t] *= tame;
            }
        }
    }

    Notes notes() const {
        Indices rows;
        Indices targets;
        const auto all = outliers();
        for (const auto& [row, target] : all) {
            rows.push_back(row);
            targets.push_back(target);
        }
        Notes out;
        if (!all.empty()) {
            out.push_back(wild_values(length(all), checked_columns("rows", rows, given_.rows()),
                                      checked_columns("targets", targets, given_.cols()),
                                      any_of(states_, [](const State& each) { return each.contradicted; }),
                                      whole_rows_));
        }
        Indices features;
        targets.clear();
        for (Index t = 0; t < length(states_); ++t) {
            features.insert(features.end(), states_[t].resting.begin(), states_[t].resting.end());
            if (!states_[t].resting.empty()) targets.push_back(t);
        }
        if (!targets.empty())
            out.push_back(
                resting_on_rare_cases(checked_columns("features", features, relations_.data().features()), targets));
        return out;
    }

private:
    struct State {
        Indices wild;
        Indices by_rows;      ///< Those of them that only WildRows has found. It must find them anew in every update.
        bool normal = false;  ///< Whether its noise can be taken to be, but for the wild values.
        bool scored = false;
        bool contradicted = false;  ///< Whether some are wild only beside the other targets.
        double spread = 0;
        double lost = 0;  ///< The sum of squares that the normal scores lack.
        Vector values;    ///< Empty while they are the caller's.
        Indices resting;  ///< With rare cases: the probable features that rest on a few of them.
    };

    /// What the targets share in one update.
    struct Round {
        const PosteriorRecord& record;
        bool changes;
        bool last;
        Indices columns;
        RobustDesign design;
        WeightedDesign complete;
        RobustFit::Suspects suspects = RobustFit::Suspects::none;
        Matrix scores;  ///< These two are for Contradictions.
        Vector dfs;

        Round(const Cleaner& owner, const PosteriorRecord& posterior, bool may_change, bool is_last)
            : record(posterior),
              changes(may_change),
              last(is_last),
              design(owner.design_of(record, columns)),
              complete(design, owner.all_, owner.run_),
              scores(owner.all_.size(), owner.given_.cols()),
              dfs(Vector::Zero(scores.cols())) {
            using Suspects = RobustFit::Suspects;
            if (owner.y.size() == 0 && length(columns) > 1) suspects = Suspects::all;
            for (Index k = 0; k < length(columns) && suspects == Suspects::all; ++k) {
                if (RareFeatures::has_few_carriers(design.columns.col(design.columns.cols() - 2 - k), owner.roots_))
                    suspects = Suspects::singled_out;
            }
        }
    };

    /// In standard deviations. Under normal noise, it would lose 3% of the information.
    static constexpr double bound_of_scores = 1.6;
    /// The targets stay once no value moves by more of its noise's standard deviations.
    static constexpr double settled = 1.5;

    /// The design on a target's own rows. `room` holds it, unless those are all.
    const WeightedDesign& design_for(const Round& round, Index t, std::optional<WeightedDesign>& room) const {
        const bool complete = std::equal(all_.data(), all_.data() + all_.size(), observed_.col(t).data());
        return complete ? round.complete : room.emplace(round.design, observed_.col(t), run_);
    }

    void judge_alone(Round& round, Index t, bool beside_scored) {
        const PosteriorRecord& record = round.record;
        State& state = states_[t];
        if (prepared_.stats[t].rms == 0) return;
        if (is_mostly_one_value(given_, rows_, t)) {
            const Vector roots = unit_vector(entry_products(roots_, observed_.col(t)));
            const Vector values = on_rows(prepared_.values.col(t), roots);
            state.resting =
                rare_features(record, Tails::of(values, roots), t).resting_on_cases(prepared_.values.col(t));
            return;
        }
        if (!round.changes) return;
        std::optional<WeightedDesign> room;
        const WeightedDesign& plain = design_for(round, t, room);
        RobustFit fit(round.design, prepared_.values.col(t), observed_.col(t), plain, state.wild, round.suspects, run_);
        const Tails noise = fit.tails();
        const RareFeatures rare = rare_features(record, noise, t);
        const bool follows = beside_scored && !noise.is_normal(rows_.total * record.observed_shares[t]);
        const bool scores = fit.spread() > 0 && (state.scored || follows || rare.could_mislead());
        // Without scores, leaving out both ends of a symmetric noise gains precision, and biases nothing.
        const Indices tail = fit.long_tail(scores);
        state.spread = fit.spread();
        state.lost = 0;
        if (scores)
            state.values = fit.normalized(scoring(round.columns, fit, rare, record, t, round.last), tail, state.lost);
        fit.keep(tail);
        if (!scores && (!fit.wild.empty() || state.values.size() > 0)) state.values = fit.cleaned();
        state.wild = fit.wild;
        state.scored = scores;
        state.normal = !scores && tail.empty();
        state.contradicted = false;
        if (fit.spread() == 0 || (!scores && !tail.empty()) || length(states_) == 1) return;
        std::optional<RobustFit> of_scores;
        if (scores)
            of_scores.emplace(round.design, state.values, observed_.col(t), plain, Indices(), RobustFit::Suspects::none,
                              run_);
        round.dfs[t] = (scores ? *of_scores : fit).write_scores(&round.scores(0, t));
    }

    /// Sets aside what the other targets contradict, and gives every wild value what they lead one to expect.
    void judge_together(const Round& round, Index t, const Contradictions& found) {
        State& state = states_[t];
        if (round.dfs[t] == 0 || (found.rows[t].empty() && (state.scored || state.wild.empty()))) return;
        std::optional<WeightedDesign> room;
        RobustFit fit(round.design, state.scored ? state.values : Vector(prepared_.values.col(t)), observed_.col(t),
                      design_for(round, t, room), state.scored ? Indices() : state.wild, RobustFit::Suspects::none,
                      run_);
        fit.set_aside(found.rows[t]);
        state.contradicted = !found.rows[t].empty();
        state.values = fit.cleaned(&found.scores.coeffRef(0, t));
        state.wild.insert(state.wild.end(), fit.wild.begin(), fit.wild.end());
        state.wild = checked_columns("rows", std::move(state.wild), roots_.size());
    }

    /// Sets aside what only a joint fit of the other rows shows to be wild.
    void judge_rows(const Round& round) {
        Indices targets;
        std::vector<Indices> wild;
        for (Index t = 0; t < length(states_); ++t) {
            if (!states_[t].normal) continue;
            targets.push_back(t);
            wild.push_back(states_[t].wild);
        }
        const WildRows found(round.design, prepared_.values, observed_, targets, wild, run_);
        whole_rows_ = any_of(found.cells, [](const WildRows::Cell& cell) { return cell.whole; });
        for (const WildRows::Cell& cell : found.cells) {
            State& state = states_[cell.target];
            if (state.values.size() == 0) state.values = prepared_.values.col(cell.target);
            state.values[cell.row] = cell.expected;
            if (state.spread == 0) state.spread = cell.spread;
            if (contains(state.wild, cell.row)) continue;
            state.contradicted = state.contradicted || !cell.whole;
            state.by_rows.push_back(cell.row);
            state.wild.insert(std::lower_bound(state.wild.begin(), state.wild.end(), cell.row), cell.row);
        }
    }

    bool has_moved(Index t, const State& before) const {
        const State& now = states_[t];
        if (now.scored != before.scored || now.wild != before.wild) return true;
        for (Index i = 0; i < before.values.size(); ++i) {
            if (std::abs(now.values[i] - before.values[i]) >
                settled * now.spread * (roots_[i] != 0 ? std::abs(roots_[i]) : 1.0))
                return true;
        }
        return false;
    }

    Matrix by_sample(Matrix columns) const {
        if (!relations_.replicates.empty()) relations_.replicates.rotate(columns, run_);
        return columns;
    }

    Matrix prepared_columns(const Indices& columns) const {
        if (columns.empty()) return Matrix(roots_.size(), 0);
        const Features x = relations_.data().x.detail_columns(columns);
        return by_sample(standardize(x, "X", 0, length(columns), rows_, stage_.fit_intercept, run_).values);
    }

    /// That of the draw whose features are the most probable, with the intercept and the covariates. A feature that
    /// serves only to fit a row with a wild value is left out: it would spoil that value's replacement, and so stay.
    RobustDesign design_of(const PosteriorRecord& record, Indices& columns) const {
        Index best = 0;
        double highest = -infinity;
        for (const Index d : record.fitted_draws()) {
            double sum = 0;
            for (Index i = record.starts[d]; i < record.starts[d + 1]; ++i)
                sum += record.inclusion[record.place(record.members[i])] - 0.02;
            best = sum > highest ? d : best;
            highest = std::max(highest, sum);
        }
        columns.assign(record.members.begin() + record.starts[best], record.members.begin() + record.starts[best + 1]);
        std::vector<double> scales(record.scales.data() + record.starts[best],
                                   record.scales.data() + record.starts[best + 1]);
        const Matrix fixed = by_sample(fixed_effects(rows_, stage_, run_));
        Indices wild;
        for (const State& each : states_) wild.insert(wild.end(), each.wild.begin(), each.wild.end());
        while (true) {
            // The last column is zero, so that there is always one.
            RobustDesign out{Matrix::Zero(fixed.rows(), fixed.cols() + length(columns) + 1), {}, roots_, fixed.cols()};
            out.columns.leftCols(fixed.cols()) = fixed;
            out.columns.middleCols(fixed.cols(), length(columns)) = prepared_columns(columns);
            out.ridges.setConstant(out.columns.cols(), 1e-10);
            std::copy(scales.begin(), scales.end(), &out.ridges[fixed.cols()]);
            if (wild.empty()) return out;
            Indices free;
            for (Index k = 0; k < length(columns); ++k) {
                if (std::count(record.forced.begin(), record.forced.end(), columns[k]) == 0)
                    free.push_back(fixed.cols() + k);
            }
            const Index k = WeightedDesign(out, all_, run_).column_for_one_of(out, wild, free, run_) - fixed.cols();
            if (k < 0) return out;
            columns.erase(columns.begin() + k);
            scales.erase(scales.begin() + k);
        }
    }

    RareFeatures rare_features(const PosteriorRecord& record, const Tails& noise, Index t) const {
        const auto read = [this](const Indices& columns) { return prepared_columns(columns); };
        return {record, read, roots_, noise, rows_.total, record.observed_shares[t]};
    }

    /// The new target would favour a fitted feature over its stand-ins, and keep what a few rows gave it. So the first
    /// ranks are taken with no feature fitted, unless they are also the `last`. After that, only effects are fitted
    /// whole that are so large that the ranks would flatten them; and of a feature with few carriers, only once it has
    /// been sure in the ranks.
    ///
    /// But an effect that is left in the residuals blunts their ranks for the others. Under symmetric noise the favour
    /// grows with the cube of what is fitted, and the blunting with the square of the rest. So half is fitted. Such
    /// noise has heavy tails, whose order says little, and the scores are bounded unless a rare marker may depend on
    /// them.
    RobustFit::Scoring scoring(const Indices& columns, const RobustFit& fit, const RareFeatures& rare,
                               const PosteriorRecord& record, Index t, bool last) const {
        constexpr double sure = 0.95;
        const bool ranked = states_[t].scored;
        const bool symmetric = ranked && fit.is_symmetric();
        const Indices doubted = rare.overstated(columns);
        const Vector sizes = fit.sizes_of_effects(false);
        const Vector in_any_row = fit.sizes_of_effects(true);
        RobustFit::Scoring out{Vector::Ones(sizes.size()), infinity};
        for (Index k = 0, at = sizes.size() - 1 - length(columns); k < length(columns); ++k, ++at) {
            const bool is_sure = record.inclusion[record.place(columns[k])] > sure;
            const bool is_doubted = contains(doubted, k);
            const bool large = is_doubted ? ranked && is_sure && in_any_row[at] > 1 : (ranked || last) && sizes[at] > 1;
            const bool stays = large || contains(record.forced, columns[k]);
            if (!stays) out.shares[at] = symmetric && !is_doubted ? 0.5 : 0.0;
        }
        if (symmetric && !rare.needs_the_largest_scores()) out.largest = bound_of_scores;
        return out;
    }

    void write_targets() {
        y = given_;
        const Vector roots = rows_.unit_column();
        for (Index t = 0; t < y.cols(); ++t) {
            if (states_[t].values.size() == 0) continue;
            Matrix values = states_[t].values;
            if (!relations_.replicates.empty()) relations_.replicates.unrotate(values, run_);
            for (Index i = 0; i < rows_.count; ++i) {
                if (observed_(i, t) > 0)
                    y(rows_.source_row(i), t) = prepared_.stats[t].mean + prepared_.stats[t].rms * values(i) / roots[i];
            }
        }
    }

    const Relations& relations_;
    const Stage& stage_;
    Runtime& run_;
    const MatrixView& given_;
    RowWeights rows_;
    Standardized prepared_;  ///< The caller's targets, with a row for each sample.
    Matrix observed_;
    Vector roots_;
    Vector all_;  ///< A weight of 1 for each row.
    std::vector<State> states_;
    bool whole_rows_ = false;  ///< Whether some are set aside in all their targets.
};

}  // namespace multisel::detail
