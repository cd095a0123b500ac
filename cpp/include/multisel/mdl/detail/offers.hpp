// The feature, with its targets, that saves the most bits.
#pragma once

#include <algorithm>
#include <memory>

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

/// Offers under the correlated noise of the current residuals.
class CorrelatedOffers {
public:
    CorrelatedOffers(const Problem& problem, const TargetFits& fits, const NoiseModel& model, bool rows, Runtime& run)
        : problem_(problem), fits_(fits), run_(run) {
        for (Index t = 0; t < problem.q(); ++t) {
            if (!fits.exact(t)) open_.push_back(t);
        }
        residual_.resize(problem.height(), length(open_));
        for (Index k = 0; k < length(open_); ++k) residual_.col(k) = unit_vector(fits.residual().col(open_[k]));
        noise_ = std::make_unique<CorrelatedNoise>(model, problem, open_, residual_, rows, run);
        if (!noise_->singular()) weighed_ = combine(residual_, noise_->precision(), run);
    }

    const CorrelatedNoise& noise() const { return *noise_; }

    Offer best(const RowCode& code, const std::vector<bool>& used, double least) const {
        constexpr Index piece = 16;
        std::vector<Offer> offers(ceil_div(problem_.p(), piece), Offer{-1, {}, least});
        run_.parallel_for(length(offers), product(problem_.height(), problem_.p(), noise_->precision().size()),
                          [&](Index k) {
                              for (Index j = k * piece; j < std::min(problem_.p(), (k + 1) * piece); ++j) {
                                  if (used[j] || problem_.x.norm[j] == 0) continue;
                                  if (open_.size() > 32) run_.poll();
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
    Offer offer(Index j, const RowCode& code) const {
        const Index q = length(open_);
        Matrix moves(problem_.height(), q);
        Vector gain(q);
        const Vector column = problem_.x.column(j);
        for (Index k = 0; k < q; ++k) {
            auto move = moves.col(k);
            move = column;
            const double left = fits_.span(open_[k]).basis().orthogonalize(move, nullptr, run_);
            move *= left > problem_.x.floor[j] ? dot(move.data(), &residual_.coeffRef(0, k), move.size()) / square(left)
                                               : 0.0;
            gain[k] = dot(move.data(), &weighed_.coeffRef(0, k), move.size());
        }
        return noise_->offer(j, gain, gram(moves, run_), noise_->exact() ? cross(moves, residual_, run_) : Matrix(),
                             fits_.span(0).evidence(), code);
    }

    const Problem& problem_;
    const TargetFits& fits_;
    Runtime& run_;
    Indices open_;     ///< The targets that are not yet exact.
    Matrix residual_;  ///< Theirs, of unit length.
    Matrix weighed_;
    std::unique_ptr<CorrelatedNoise> noise_;
};

}  // namespace multisel::detail
