// The multiple inclusion criterion (Tomasik 2009): stepwise selection by description length.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <string>
#include <utility>

#include "multisel/core/detail/prepare/prepare.hpp"
#include "multisel/core/detail/ranking.hpp"
#include "multisel/core/detail/rows/independent_rows.hpp"
#include "multisel/mdl/detail/offers.hpp"

namespace multisel {

struct MicOptions : Options {
    std::string coding = "partial";  ///< "partial", "full" or "independent" (RIC).
    double bits_per_coef = 2;
    double shrinkage = 1;               ///< From 1, a diagonal noise covariance, to 0, a full one.
    std::optional<Index> max_features;  ///< Counts the included features.
    Indices include{};                  ///< Every target has these, at no cost.
    Indices exclude{};
    Matrix covariates{};              ///< n by c: likewise, but not part of the model, which predicts at their means.
    std::string missing = "raise";    ///< Or "ignore": each target counts the rows where it is not NaN.
    std::string likelihood = "step";  ///< Or "exact": the noise is estimated after a step, and not before it.
    bool auto_shrinkage = false;  ///< In place of `shrinkage`, estimate one from the residuals (Ledoit and Wolf 2004).
    Indices row_groups{};         ///< These two are as in PosteriorOptions.
    Kinship kinship{};
};

struct MicModel : Model {
    Indices order;         ///< The features by entry. The non-zeros of a row of `coef` are the targets it took.
    Vector bits_saved;     ///< By each of them, net of its cost.
    std::string status;    ///< "complete", "exact_fit", "max_features" or "singular_covariance".
    double shrinkage = 1;  ///< That of the last step.
    detail::Spreads detail_spreads{};  ///< Not part of the interface.
    Vector kinship_share{};            ///< As in Posterior.
};

namespace detail {

class MicSearch {
public:
    MicSearch(const Problem& problem, const std::vector<Span>& spans, const MicOptions& options, bool rows,
              Runtime& run)
        : problem_(problem),
          run_(run),
          code_(options.coding, options.bits_per_coef, problem.q()),
          noise_(options, code_, spans.size() > 1 || spans[0].has_missing()),
          rows_(rows),
          limit_(checked_limit("max_features", options.max_features, problem.p())),
          name_bits_(std::log2(static_cast<double>(problem.candidates()))),
          fits_(problem, spans, noise_, run),
          used_(problem.p()) {
        for (const Index j : problem.included()) record(j, 0);
        included_ = length(order_);
        require(length(order_) <= limit_, "max_features must be at least the ", order_.size(),
                " features in include; found ", limit_);
    }

    MicModel solve() {
        std::string status;
        while (status.empty()) {
            run_.report(static_cast<double>(order_.size()), 0);
            status = code_.coding() == Coding::independent ? step_alone() : step_together();
        }
        bool exact = problem_.live_targets() > 0;
        for (Index t = 0; t < problem_.q(); ++t) exact = exact && fits_.exact(t);
        const CompactModel model = fits_.model();
        const Notes notes = notes_on_size("mic", model.values, problem_.p(), FitSummary(problem_).evidence());
        return {noted_model(model, problem_.p(), spreads_of(problem_), notes),
                order_,
                Eigen::Map<const Vector>(bits_.data(), length(bits_)),
                exact ? "exact_fit" : status,
                shrinkage_,
                spreads_of(problem_)};
    }

private:
    /// Each step returns the final status, or nothing if the search goes on.
    std::string step_together() {
        std::optional<CorrelatedOffers> offers;
        if (!noise_.independent()) {
            const CorrelatedNoise& noise = offers.emplace(problem_, fits_, noise_, rows_, run_).noise();
            if (length(order_) == included_) noise.require_regular(problem_);
            shrinkage_ = noise.shrinkage();
            if (noise.singular()) return "singular_covariance";
        }
        const Offer offer = offers && shrinkage_ < 1
                                ? offers->best(code_, used_, name_bits_)
                                : best_independent_offer(fits_.savings(), code_, used_, name_bits_);
        if (offer.feature < 0) return "complete";
        if (length(order_) == limit_) return "max_features";
        std::vector<std::pair<Index, Index>> cells;
        for (const Index t : offer.targets) cells.emplace_back(offer.feature, t);
        fits_.add(cells);
        record(offer.feature, offer.bits - name_bits_);
        return "";
    }

    /// Every target takes its own best feature; the larger savings are listed first.
    std::string step_alone() {
        std::vector<Offer> offers;
        for (Index t = 0; t < problem_.q(); ++t) {
            Offer best{-1, {t}, name_bits_ + code_.bits_per_coef()};
            for (Index j = 0; j < problem_.p(); ++j) {
                if (!best.beaten_by(fits_.savings()(j, t))) continue;
                best.feature = j;
                best.bits = fits_.savings()(j, t);
            }
            if (best.feature >= 0) offers.push_back(std::move(best));
        }
        rank_by(offers, [](const Offer& each) { return each.bits; });
        std::vector<std::pair<Index, Index>> cells;
        for (const Offer& offer : offers) {
            if (!used_[offer.feature] && length(order_) == limit_) continue;
            cells.emplace_back(offer.feature, offer.targets[0]);
            record(offer.feature, offer.bits - name_bits_ - code_.bits_per_coef());
        }
        fits_.add(cells);
        return offers.empty() ? "complete" : cells.empty() ? "max_features" : "";
    }

    void record(Index feature, double bits) {
        if (!used_[feature]) {
            order_.push_back(feature);
            bits_.push_back(0);
        }
        used_[feature] = true;
        bits_[position_in(order_, feature)] += bits;
    }

    const Problem& problem_;
    Runtime& run_;
    RowCode code_;
    NoiseModel noise_;
    bool rows_;  ///< Whether the data are not Moments.
    double shrinkage_ = 1;
    Index limit_;
    double name_bits_;
    TargetFits fits_;
    std::vector<bool> used_;
    Indices order_;
    Index included_ = 0;
    std::vector<double> bits_;
};

inline MicModel mic(const Data& data, const MicOptions& options) {
    Runtime run(options);
    Stage stage = stage_of<supports::mic>(options);
    stage.condenses = !options.auto_shrinkage;  // Its estimate needs the rows.
    return on_independent_rows(data, stage, run, [&](const Data& rows) {
        const Problem problem = prepare(rows, stage, run);
        if (problem.rows.count > 1) require_samples("mic", problem.n());
        std::vector<Span> spans = form_spans(problem, run);
        for (const Index j : problem.included()) require_independent(!add_to_all(spans, problem.x, {j}).empty(), j);
        return MicSearch(problem, spans, options, data.moments == nullptr, run).solve();
    });
}

}  // namespace detail

/// Adds the feature, with the targets, that most shortens the description of Y, while any does.
inline MicModel mic(const MatrixView& X, const MatrixView& Y, const MicOptions& options = {}) {
    return detail::mic(detail::Data(X, Y), options);
}

inline MicModel mic(const Features& X, const MatrixView& Y, const MicOptions& options = {}) {
    return detail::mic(detail::Data(X, Y), options);
}

inline MicModel mic(const Moments& moments, const MicOptions& options = {}) {
    return detail::mic(detail::Data(moments), options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
