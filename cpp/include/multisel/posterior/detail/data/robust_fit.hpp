// One target against a fixed subset, with its wild values set aside and its heavy tails made normal.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "multisel/core/detail/tails.hpp"
#include "multisel/posterior/detail/data/long_tail.hpp"
#include "multisel/posterior/detail/data/normal_scores.hpp"
#include "multisel/posterior/detail/data/robust_design.hpp"
#include "multisel/posterior/detail/data/robust_spread.hpp"

namespace multisel::detail {

class RobustFit {
public:
    Vector fitted;
    Indices wild;  ///< Sorted rows.

    /// Which of the values that are wild for the target itself the fit starts without. Features can absorb several
    /// together, and none is then wild given the others.
    enum class Suspects : std::uint8_t {
        none,
        all,
        /// The carriers of a rare marker may all be extreme, and rightly so. But a few rows that only a difference of
        /// features singles out are chance: there are too many such differences.
        singled_out
    };

    /// `observed` has ones and zeros. `plain` is the design with those for weights, and must outlive this. The fit
    /// starts without the `earlier` wild values, or else without the `suspects`.
    RobustFit(const RobustDesign& design, Vector y, Vector observed, const WeightedDesign& plain, Indices earlier,
              Suspects suspects, Runtime& run)
        : wild(std::move(earlier)),
          design_(design),
          plain_(plain),
          y_(std::move(y)),
          observed_(std::move(observed)),
          run_(run) {
        for (Index i = 0; i < y_.size(); ++i) {
            if (observed_[i] > 0 && design.roots[i] != 0) samples_.push_back(i);
        }
        if (suspects != Suspects::none && wild.empty()) {
            for (const Index i : extreme_values()) {
                if (suspects == Suspects::all || is_singled_out(i)) wild.push_back(i);
            }
            if (as_double(length(samples_) - length(wild) - design.columns.cols()) < least_df_to_judge) wild.clear();
        }
        refit();
        for (int round = 0; round < most_rounds; ++round) {
            Indices judged = judge();
            if (judged == wild) break;
            wild = std::move(judged);
            refit();
        }
    }

    /// The robust standard deviation of a sample's residual. Zero if the rows cannot be judged.
    double spread() const { return spread_; }

    /// Of the residuals that are not wild.
    Tails tails() const {
        const Vector roots = unit_vector(entry_products(design_.roots, weights()));
        Vector residual = on_rows(y_ - fitted, roots);
        residual -= roots.dot(residual) * roots;
        return Tails::of(residual, roots);
    }

    /// The wild values that are only the end of a long tail. The features may well explain them, and they are part of
    /// the target's mean and variance.
    Indices long_tail(bool both_sides) const {
        if (wild.empty() || spread_ == 0) return {};
        std::vector<double> others;
        std::vector<double> extreme;
        for (const Index i : samples_)
            (std::binary_search(wild.begin(), wild.end(), i) ? extreme : others).push_back(residual(i) / spread_);
        Indices out = detail::long_tail(others, extreme, both_sides);
        for (Index& k : out) k = wild[k];
        return out;
    }

    /// These sorted rows are no longer wild. The fit stays.
    void keep(const Indices& rows) {
        const auto kept = [&](Index i) { return std::binary_search(rows.begin(), rows.end(), i); };
        wild.erase(std::remove_if(wild.begin(), wild.end(), kept), wild.end());
    }

    /// Of each of the design's columns. From 1 on, ranks would flatten the effect: it has the noise's variance or,
    /// `in_any_row`, moves some row by four standard deviations.
    Vector sizes_of_effects(bool in_any_row) const {
        const Vector kept = weights();
        const double noise = entry_products(y_ - fitted, kept).norm();
        Vector out = square_roots(column_squares(design_.columns)) / noise;
        for (Index k = 0; k < out.size() && in_any_row; ++k) {
            for (const Index i : samples_)
                out[k] = std::max(out[k], std::abs(design_.columns(i, k) / design_.roots[i]) / (4 * spread_));
        }
        return mapped(entry_products(out, coefficients(tame(), kept)), [](double effect) { return std::abs(effect); });
    }

    /// Writes the residuals in robust standard deviations, and NaN for wild and missing ones. Returns their degrees
    /// of freedom, or zero if they cannot be judged. A feature that only one row has absorbs that row's residual, and
    /// is left out of it.
    double write_scores(double* out) const {
        if (spread_ == 0) return 0;
        std::fill_n(out, y_.size(), not_a_number);
        const Vector kept = weights();
        for (const Index i : samples_) {
            if (kept[i] == 0) continue;
            const double factor = spread_factor(i, true);
            bool absorbed = false;
            for (Index k = 0; factor < 0.8 && k < design_.columns.cols(); ++k)
                absorbed = absorbed || design_.is_own(i, k);
            out[i] = residual(i) / (spread_ * (absorbed ? square(factor) : factor));
        }
        return df(kept);
    }

    /// Adds these sorted rows to the wild ones.
    void set_aside(const Indices& rows) {
        if (rows.empty()) return;
        wild.insert(wild.end(), rows.begin(), rows.end());
        wild = checked_columns("rows", std::move(wild), y_.size());
        refit();
    }

    /// The target, with each wild value replaced by its fit. Where the other rows hardly determine that, it would be
    /// wild itself, and confirm the features that made it. So it is shrunk to the target's median by its own error.
    /// `expected` has the scores that the other targets add to that, where they are not NaN.
    Vector cleaned(const double* expected = nullptr) const {
        Vector out = y_;
        if (wild.empty()) return out;
        double centre = 0;
        const double variance = square(std::max(robust_spread(values(), &centre), spread_));
        for (const Index i : wild) {
            const double error = std::max(0.0, tame().leverages[i] - 1) * square(spread_);
            const double doubt = error > 0 ? error / (variance + error) : 0.0;
            out[i] = fitted[i] + doubt * (centre * design_.roots[i] - fitted[i]);
            if (expected != nullptr && !std::isnan(expected[i]))
                out[i] += expected[i] * spread_ * spread_factor(i, false) * design_.roots[i];
        }
        return out;
    }

    /// Whether the residuals' quantiles are, both near the middle and in the tails. Effects that multiply the noise
    /// skew only the tails.
    bool is_symmetric() const {
        constexpr double most_skew = 0.2;  // Log-normal noise has 0.5 at its octiles.
        std::vector<double> all = residuals();
        const auto holds_at = [&](double share) {
            const double low = quantile(all, share);
            const double high = quantile(all, 1 - share);
            return std::abs(high + low - 2 * quantile(all, 0.5)) < most_skew * (high - low);
        };
        return holds_at(0.125) && holds_at(0.025);
    }

    struct Scoring {
        Vector shares;   ///< Of each column's effect, to be fitted before the ranks are taken.
        double largest;  ///< No score is further from zero, in standard deviations.
    };

    /// Huber's fit plus the normal scores of its residuals. That keeps the target's mean. A wild value gets its rank's
    /// score, as the targets that are correlated with it do. Adds the sum of squares that it lacks to `lost`. The wild
    /// values of the `tail` count in that, and in the mean.
    Vector normalized(const Scoring& scoring, const Indices& tail, double& lost) {
        RobustDesign design = design_;
        design.columns = scale_cols(std::move(design.columns), positive_ones(scoring.shares));
        constexpr double huber = 1.345;
        constexpr int steps = 12;
        const Vector kept = weights();
        Vector own = kept;
        Vector effects;
        for (int step = 0; step < steps; ++step) {
            const double limit = huber * distance_from_median(residuals(), 0.5) / 0.6745;
            for (const Index i : samples_) own[i] = kept[i] * std::min(1.0, limit / std::abs(residual(i)));
            effects = coefficients(WeightedDesign(design, own, run_), own);
            fitted = combine(design.columns, effects, run_);
        }
        effects.array() *= scoring.shares.array();
        fitted = combine(design.columns, effects, run_);
        const std::vector<double> all = residuals();
        const Vector scores = normal_scores(Eigen::Map<const Vector>(all.data(), length(all)),
                                            take(design_.roots, samples_).cwiseAbs2(), spread_, scoring.largest);
        Vector left = Vector::Zero(y_.size());
        for (Index k = 0; k < scores.size(); ++k) left[samples_[k]] = design_.roots[samples_[k]] * scores[k];
        const Vector roots = unit_vector(entry_products(design_.roots, kept));
        const Vector real = on_rows(y_ - fitted, roots);
        left -= roots.dot(left) * roots;
        left *= stretch(left, real - roots.dot(real) * roots, kept);
        Vector counted = kept;
        for (const Index i : tail) counted[i] = 1;
        const Vector unit = unit_vector(entry_products(design_.roots, counted));
        const Vector whole = on_rows(y_ - fitted, unit);
        left += unit.dot(Vector(whole - left)) * unit;
        lost += std::max(0.0, whole.squaredNorm() - left.squaredNorm());
        Vector out = y_;
        for (const Index i : samples_) out[i] = fitted[i] + left[i];
        return out;
    }

private:
    /// The scores have the spread of the noise's middle. That suits an effect that shifts all the noise alike, but
    /// understates one that multiplies it. This is the factor that gives the scores' fit its size in the real
    /// residuals, as far as those are sure of it.
    double stretch(const Vector& scores, const Vector& real, const Vector& kept) const {
        const WeightedDesign& own = tame();
        const Vector along = cross(own.whitened, Vector(scores.cwiseProduct(kept)), run_);
        const Vector part = entry_products(combine(own.whitened, along, run_), kept);
        const double size = part.dot(scores);
        if (!(size > 0)) return 1;
        const double excess = part.dot(real) / size - 1;
        const double variance =
            sum_over(part.size(), [&](Index i) { return square(part[i] * (real[i] - (1 + excess) * scores[i])); }) /
            square(size);
        if (excess <= 0 || square(excess) <= 4 * variance) return 1;
        return std::min(1 + excess - 4 * variance / excess, std::max(1.0, real.norm() / scores.norm()));
    }

    static constexpr int most_rounds = 12;

    double residual(Index i) const { return (y_[i] - fitted[i]) / design_.roots[i]; }

    /// A residual's standard deviation over the noise's, for a row that is in the fit or is not.
    double spread_factor(Index i, bool fitted_row) const {
        const double leverage = tame().leverages[i];
        return std::sqrt(fitted_row ? std::max(1 - leverage, 1e-12) : 1 + std::min(leverage, 1.0));
    }

    double df(const Vector& kept) const {
        return as_double(length(samples_) - length(wild)) - tame().leverages.dot(kept);
    }

    std::vector<double> residuals() const {
        std::vector<double> out;
        out.reserve(samples_.size());
        for (const Index i : samples_) out.push_back(residual(i));
        return out;
    }

    Vector weights() const {
        Vector out = observed_;
        for (const Index i : wild) out[i] = 0;
        return out;
    }

    /// Of the samples, in the target's own units.
    std::vector<double> values() const {
        std::vector<double> out;
        out.reserve(samples_.size());
        for (const Index i : samples_) out.push_back(y_[i] / design_.roots[i]);
        return out;
    }

    /// The design without the wild values.
    const WeightedDesign& tame() const { return without_wild_ ? *without_wild_ : plain_; }

    void refit() {
        without_wild_.reset();
        if (!wild.empty()) without_wild_.emplace(design_, weights(), run_);
        fitted = combine(tame().whitened, cross(tame().whitened, Vector(y_.cwiseProduct(weights())), run_), run_);
    }

    /// Whether the fit has a direction for this row and up to three others, which is no single column.
    bool is_singled_out(Index i) const {
        const double leverage = plain_.leverages[i];
        return leverage > 0.22 && design_.columns.row(i).cwiseAbs2().maxCoeff() < leverage / 2;
    }

    Vector coefficients(const WeightedDesign& design, const Vector& row_weights) const {
        return design.factor.solved(cross(design.whitened, Vector(y_.cwiseProduct(row_weights)), run_), run_);
    }

    /// The values that are wild for the present fit. They join the worst first, since one wild value pulls the fit away
    /// from others.
    Indices judge() {
        const WeightedDesign& design = tame();
        const Vector kept = weights();
        spread_ = 0;
        if (df(kept) < least_df_to_judge) return wild;
        std::vector<double> scores;
        scores.reserve(samples_.size());
        bool absorbs = false;
        for (const Index i : samples_) {
            scores.push_back(residual(i) / spread_factor(i, kept[i] > 0));
            absorbs = absorbs || design.leverages[i] > 0.5;
        }
        double centre = 0;
        const double spread = robust_spread(scores, &centre);
        // The residuals of an exact fit are the ridge's, and no noise.
        if (spread < 1e-5 * y_.norm()) return {};
        spread_ = spread;
        for (double& each : scores) each = std::abs(each - centre);
        const double limit = limit_of_tame_at(df(kept)) * spread_;
        if (absorbs) raise_absorbed(design, kept, scores);
        double worst = 0;
        for (Index k = 0; k < length(samples_); ++k) worst = std::max(worst, kept[samples_[k]] * scores[k]);
        Indices out;
        for (Index k = 0; k < length(samples_); ++k) {
            if (scores[k] > std::max(limit, kept[samples_[k]] * worst / 2)) out.push_back(samples_[k]);
        }
        return as_double(out.size()) > most_wild_share * as_double(samples_.size()) ? wild : out;
    }

    /// The rows that are wild for the target itself, unless there are too many.
    Indices extreme_values() const {
        const std::vector<double> all = values();
        double centre = 0;
        const double limit = all.empty() ? 0.0 : limit_of_tame * robust_spread(all, &centre);
        Indices out;
        for (Index k = 0; k < length(samples_); ++k) {
            if (std::abs(all[k] - centre) > limit) out.push_back(samples_[k]);
        }
        return as_double(out.size()) > most_wild_share * as_double(samples_.size()) ? Indices() : out;
    }

    /// A feature that only one row has can absorb its wild value. So an extreme value is judged by how well the other
    /// rows predict it.
    void raise_absorbed(const WeightedDesign& design, const Vector& kept, std::vector<double>& scores) const {
        for (const Index i : extreme_values()) {
            const Index k = std::lower_bound(samples_.begin(), samples_.end(), i) - samples_.begin();
            if (design.leverages[i] > 0.5)
                scores[k] = std::abs(residual(i)) / std::max(1 - kept[i] * design.leverages[i], 1e-12);
        }
    }

    const RobustDesign& design_;
    const WeightedDesign& plain_;
    std::optional<WeightedDesign> without_wild_;
    Vector y_;
    Vector observed_;
    Runtime& run_;
    Indices samples_;  ///< The rows that are judged.
    double spread_ = 0;
};

}  // namespace multisel::detail
