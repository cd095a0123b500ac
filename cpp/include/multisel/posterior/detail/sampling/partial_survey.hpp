// What every feature would add to each target, where each feature has its own targets. It tells which terms to list,
// and which simple sets an empty slot should try.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "multisel/posterior/detail/model/effects.hpp"
#include "multisel/posterior/detail/sampling/close_pairs.hpp"

namespace multisel::detail {

/// The squared z-score of two columns together. `product` is their correlation.
inline double squared_score_of_pair(double first, double second, double product) {
    return square(first) + square(second - product * first) / (1 - square(product) + 10 * least_scale);
}

/// About that at which a pair pays for two terms and one target.
inline double price_of_a_pair(const PartialContext& context) {
    return 4 * std::log(as_double(context.space.terms.size())) + 4 * std::log(as_double(context.noise.size()));
}

class PartialSurvey {
public:
    Vector of_terms;  ///< A rough log probability of each term, in any one slot.
    Vector odds;      ///< For each simple set: the rough odds that a further feature has it.
    double work = 0;

    PartialSurvey(const SubsetSpace& space, bool wide, Runtime& run) : space_(space), run_(run) {
        for (Index u = 0; u < length(space.terms); ++u) {
            columns_.insert(columns_.end(), space.terms[u].begin(), space.terms[u].end());
            term_at_.resize(columns_.size(), u);
        }
        inverse_lengths_ = take(space.squares, columns_).cwiseSqrt().cwiseInverse();
        if (!wide) return;
        close_ = close_pairs(space, columns_, Sketch(space, columns_, run), run);
    }

    /// The residuals are those of the first state. The others' terms get their stand-ins listed too.
    void look_at(const std::vector<const Effects*>& states) {
        const Effects& state = *states[0];
        const PartialContext& context = state.context();
        const Index q = context.noise.size();
        of_terms.setConstant(length(space_.terms), log_of_zero);
        odds.setZero(q + 1);
        const Matrix residuals = state.rows.residuals(state.rows.in_use());
        const Matrix pulls = combine(residuals, context.noise.precision.topRows(q), run_);
        const double entry = -std::log(as_double(space_.terms.size()) / as_double(state.size() + 1));
        Vector together = Vector::Zero(length(columns_));
        constexpr Index some = 30;
        for (Index first = 0; first < q; first += some) {
            Matrix scores = scores_of(Columns(pulls).slice(first, some));
            together += row_sums(scores.cwiseProduct(scores_of(Columns(residuals).slice(first, some))));
            for (Index k = 0; k < scores.cols(); ++k) {
                scores.col(k) /= std::sqrt(context.noise.precision(first + k, first + k));
                const double prior = entry + state.prior.log_chance(1) - std::log(usual_signal) / 2;
                for (Index j = 0; j < scores.rows(); ++j) offer(j, first + k, prior + square(scores(j, k)) / 2);
                offer_close_pairs(scores.col(k), price_of_a_pair(context));
            }
        }
        for (Index j = 0; j < together.size(); ++j) {
            // At the best scale that is allowed.
            const double ratio = std::max(together[j] / as_double(q), 1 + 1 / most_scale);
            offer(j, q,
                  entry + state.prior.log_chance(q) - 2 +
                      (together[j] * (1 - 1 / ratio) - as_double(q) * std::log(ratio)) / 2);
        }
        work += product(pulls.size(), q) + product(q, close_.size() + columns_.size(), 10);
        for (const Effects* each : states) offer_stand_ins(*each, each == &state ? &pulls : nullptr);
    }

private:
    /// The squared z-score of an effect that is in doubt.
    static constexpr double usual_signal = 50;

    Matrix scores_of(const Columns& others) {
        work += product(columns_.size(), others.rows, others.count) / 2;
        return scale_rows(space_.products_with(columns_, others, run_).topRows(length(columns_)), inverse_lengths_);
    }

    void raise(Index place, double log_odds) {
        double& own = of_terms[term_at_[place]];
        own = std::max(own, space_.log_weights[term_at_[place]] + log_odds);
    }

    void offer(Index place, Index set, double log_odds) {
        raise(place, std::min(log_odds, log_odds / 100));
        if (log_odds > -10) odds[set] += std::exp(std::min(log_odds, 10.0));
    }

    void offer_close_pairs(const Vector& scores, double price) {
        for (const ClosePair& pair : close_) {
            const double correlation = pair.product * inverse_lengths_[pair.first] * inverse_lengths_[pair.second];
            const double gain = squared_score_of_pair(scores[pair.first], scores[pair.second], correlation) - price;
            if (gain < 0) continue;
            raise(pair.first, gain / 200);
            raise(pair.second, gain / 200);
        }
    }

    /// Without the `pulls` of its residuals, only the state's own terms are raised, and which simple sets they have.
    void offer_stand_ins(const Effects& state, const Matrix* pulls) {
        constexpr double surely_listed = 100;
        const Index q = state.context().noise.size();
        Matrix directions(space_.height(), 0);
        for (const Effect& each : state.slots()) {
            if (each.empty() || each.forced) continue;
            of_terms[each.term] = surely_listed;
            for (const Index t : each.targets->members()) odds[t] += 1 / as_double(each.targets->size());
            odds[q] += each.targets->is_wide() ? 1 : 0;
            const Index row = each.rows[0];
            const double size = std::sqrt(state.rows.effects(row).dot(state.rows.pulls(row)));
            if (pulls == nullptr || close_.empty() || !(size > 0)) continue;
            directions.conservativeResize(Eigen::NoChange, directions.cols() + 1);
            Matrix direction = combine(*pulls, Vector(state.rows.effects(row)) / size, run_);
            add_scaled(direction.data(), size, space_.problem.x.column(state.rows.column(row)).data(),
                       direction.rows());
            directions.rightCols(1) = direction;
        }
        if (directions.cols() == 0) return;
        const Matrix squares = scores_of(directions).cwiseAbs2();
        for (Index k = 0; k < squares.cols(); ++k) {
            const double top = squares.col(k).maxCoeff();
            // A weak effect has the whole of the features for stand-ins.
            const double floor = std::max(top, 2 * std::log(as_double(columns_.size())));
            for (Index j = 0; j < squares.rows(); ++j) raise(j, (squares(j, k) - floor) / 2);
        }
    }

    const SubsetSpace& space_;
    Runtime& run_;
    Indices columns_;  ///< Of all the terms. A *place* is a position among them.
    Indices term_at_;
    Vector inverse_lengths_;
    std::vector<ClosePair> close_;  ///< On wide data.
};

}  // namespace multisel::detail
