// The feature, with its targets, that saves the most bits.
#pragma once

#include <algorithm>
#include <array>
#include <optional>

#include "multisel/mdl/detail/target_fits.hpp"

namespace multisel::detail {

/// Under independent noise. Only an offer of more than `least` bits counts. The search is exact: a
/// feature is passed over only when a bound on its net saving is too low.
inline Offer best_independent_offer(const Matrix& savings, const RowCode& code, const std::vector<bool>& used,
                                    double least) {
    Offer best{-1, {}, least};
    Index count = 0;
    std::vector<double> row(savings.cols());
    const Pack price = splat(code.bits_per_coef());
    const Pack floor = splat(code.coding() == Coding::full ? -infinity : 0.0);
    Vector bound = Vector::Zero(savings.rows());
    for (Index t = 0; t < savings.cols(); ++t) {
        for (Index j = 0; j < bound.size(); j += lanes)
            store(&bound[j], load(&bound[j]) + larger(load(&savings.coeffRef(j, t)) - price, floor));
    }
    for (Index j = 0; j < length(used); ++j) {
        if (used[j] || bound[j] - code.least_naming() < best.bits) continue;
        for (Index t = 0; t < savings.cols(); ++t) row[t] = savings(j, t);
        const RowCode::Choice choice = code.best(row);
        if (!best.beaten_by(choice.bits)) continue;
        best.feature = j;
        best.bits = choice.bits;
        count = choice.count;
    }
    if (best.feature >= 0) best.targets = largest_savings(savings.row(best.feature), count);
    return best;
}

/// Offers under correlated noise (Tomasik 2009, equation 22), whose covariance is that of the current
/// residuals, shrunk towards its diagonal.
class CorrelatedOffers {
public:
    CorrelatedOffers(const Problem& problem, const TargetFits& fits, double shrinkage, Runtime& run)
        : problem_(problem), fits_(fits), run_(run) {
        for (Index t = 0; t < problem.q(); ++t) {
            if (!fits.exact(t)) open_.push_back(t);
        }
        residual_.resize(problem.height(), length(open_));
        for (Index k = 0; k < length(open_); ++k) residual_.col(k) = fits.residual().col(open_[k]).normalized();
        Matrix correlation = (1 - shrinkage) * gram(residual_, run);
        correlation.diagonal().setOnes();
        Triangle factor;
        singular_ = !factor.factor(correlation, 1e-10, run);
        if (singular_) return;
        precision_ = normal_inverse(factor.inverse(run), run);
        weighed_ = combine(residual_, precision_, run);
    }

    bool singular() const { return singular_; }

    Offer best(const RowCode& code, const std::vector<bool>& used, double least) const {
        constexpr Index piece = 16;
        std::vector<Offer> offers(ceil_div(problem_.p(), piece), Offer{-1, {}, least});
        run_.parallel_for(length(offers), product(problem_.x.values.size(), precision_.size()), [&](Index k) {
            for (Index j = k * piece; j < std::min(problem_.p(), (k + 1) * piece); ++j) {
                if (used[j] || problem_.x.norm[j] == 0) continue;
                if (precision_.size() > 1000) run_.poll();
                Offer own = offer(j, code);
                if (offers[k].beaten_by(own.bits)) offers[k] = std::move(own);
            }
        });
        Offer out{-1, {}, least};
        for (const Offer& each : offers) {
            if (out.beaten_by(each.bits)) out = each;
        }
        return out;
    }

private:
    /// Giving the feature to target t moves that residual by d_t. For a set of targets the saving is
    /// proportional to 2 sum_t d_t'(R P)_t - sum_tu P_tu d_t'd_u, with P the precision. Targets join
    /// greedily, all the way, and the best prefix wins.
    Offer offer(Index j, const RowCode& code) const {
        const Index q = length(open_);
        Matrix moves(problem_.height(), q);
        Vector gain(q);
        for (Index k = 0; k < q; ++k) {
            auto move = moves.col(k);
            move = problem_.x.values.col(j);
            const double left = fits_.span(open_[k]).basis().orthogonalize(move, nullptr, run_);
            move *= left > problem_.x.floor[j] ? dot(move.data(), &residual_.coeffRef(0, k), move.size()) / square(left)
                                               : 0.0;
            gain[k] = 2 * dot(move.data(), &weighed_.coeffRef(0, k), move.size());
        }
        const Matrix overlap = gram(moves, run_).cwiseProduct(precision_);
        gain -= overlap.diagonal();
        Indices order;
        Offer out{j, {}, -infinity};
        double sum = 0;
        Index count = 0;
        for (Index k = 1; k <= q; ++k) {
            Index next = 0;
            sum += gain.maxCoeff(&next);
            add_scaled(gain.data(), -2, &overlap.coeffRef(0, next), q);
            gain[next] = -infinity;
            order.push_back(open_[next]);
            // Full coding pays for the targets that are already exact, too.
            const double bits = bits_per_share(fits_.span(0).evidence()) * sum -
                                code.cost(k == q && code.coding() == Coding::full ? problem_.q() : k);
            if (bits <= out.bits) continue;
            out.bits = bits;
            count = k;
        }
        out.targets.assign(order.begin(), order.begin() + count);
        return out;
    }

    const Problem& problem_;
    const TargetFits& fits_;
    Runtime& run_;
    Indices open_;     ///< The targets that are not yet exact.
    Matrix residual_;  ///< Theirs, of unit length.
    Matrix precision_;
    Matrix weighed_;
    bool singular_ = false;
};

}  // namespace multisel::detail
