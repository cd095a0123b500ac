// What resampling must know of factors: that one of many levels fits noise well, and that a fold may lack a level.
#pragma once

#include <algorithm>
#include <set>

#include "multisel/core/detail/criteria.hpp"
#include "multisel/core/detail/prepare/compress.hpp"
#include "multisel/core/detail/prepare/prepare.hpp"
#include "multisel/paths/detail/block_fit.hpp"
#include "multisel/resampling/detail/method.hpp"

namespace multisel::detail {

/// Finds the factors that pay for their columns.
///
/// A method that counts a factor as one feature prefers it to any single column, since 30 levels of noise lower the RSS
/// as much as a clear effect does. So this selects forward by AICc, which charges for every column. A factor pays if
/// adding it would lower AICc at some step.
class FactorScreen {
public:
    FactorScreen(const Method& method, const Data& data, Runtime& run)
        : groups_(columns_by_group(method.stage.groups, data.features())) {
        Stage stage = method.stage;
        stage.scale_x = stage.keeps_sparse = stage.condenses = true;
        problem_ = prepare(data, stage, run);
        constexpr double passes = 30;
        compress_if_worthwhile(problem_, passes, run);
        const std::vector<Span> spans = form_spans(problem_, run);
        summary_ = FitSummary(problem_);
        for (const Span& span : spans) fits_.emplace_back(problem_, span, groups_, run);
        const std::set<Indices> factors(method.factors.begin(), method.factors.end());
        for (Index g = 0; g < length(groups_); ++g) {
            const Role role = problem_.roles[groups_[g][0]];
            if (role == Role::included) add(g);
            if (role == Role::free) open_.push_back(g);
            if (role == Role::free && factors.count(groups_[g]) > 0 && width(g) > 1) unpaid_.insert(g);
        }
        while (!unpaid_.empty() && summary_.total > 0 && summary_.evidence() > 2 && step()) run.poll();
    }

    /// The columns of the factors that do not pay.
    Indices unpaid() const {
        Indices out;
        for (const Index g : unpaid_) out.insert(out.end(), groups_[g].begin(), groups_[g].end());
        return out;
    }

private:
    /// The directions that a group adds. Columns that are constant add none, and levels that cover all the rows repeat
    /// the intercept.
    Index width(Index g) const {
        const Index varying = count_nonzero(take(problem_.x.norm, groups_[g]));
        const bool covers = varying > 1 && std::abs(take(problem_.x.mean, groups_[g]).sum() - 1) < 1e-9;
        return varying - (covers ? 1 : 0);
    }

    void add(Index g) {
        for (BlockFit& fit : fits_) fit.add(g);
        columns_ += width(g);
    }

    /// Adds the group that lowers AICc most. Returns false if none does.
    bool step() {
        double rss = problem_.leftover.sum();
        Vector gains = Vector::Zero(length(open_));
        for (BlockFit& fit : fits_) {
            rss += fit.residual().squaredNorm();
            gains += fit.gains(open_).cwiseMax(0.0);
        }
        const Criterion aicc("aicc", summary_);
        const double now = aicc(rss, product(columns_, summary_.targets));
        double least = now;
        Index best = -1;
        for (Index k = 0; k < gains.size(); ++k) {
            const double score = aicc(rss - gains[k], product(columns_ + width(open_[k]), summary_.targets));
            if (score < now) unpaid_.erase(open_[k]);
            if (score < least) best = k;
            least = std::min(least, score);
        }
        if (best < 0) return false;
        add(open_[best]);
        open_.erase(open_.begin() + best);
        return true;
    }

    std::vector<Indices> groups_;
    Problem problem_;
    FitSummary summary_;
    std::vector<BlockFit> fits_;
    Indices open_;
    std::set<Index> unpaid_;
    Index columns_ = 0;
};

/// Whether some columns hold only 0 and 1, with at most one 1 in a row.
inline bool codes_levels(const Features& x, const Indices& columns) {
    Vector sum = Vector::Zero(x.rows());
    for (const Index j : columns) {
        const Vector column = combine_stored(x, {j}, Vector::Ones(1));
        if (!all_zero_or_one(column)) return false;
        sum += column;
    }
    return sum.maxCoeff() == 1;
}

/// Adds to the method's factors each wide run of columns in one group that the caller has coded as a factor.
inline Method with_coded_factors(Method method, const Data& data) {
    const Indices& labels = method.stage.groups;
    if (data.moments != nullptr || length(labels) != data.features() || data.x.rows() == 0) return method;
    std::set<Index> known;
    for (const Indices& factor : method.factors) known.insert(factor.begin(), factor.end());
    for (Index first = 0, end = 0; first < length(labels); first = end) {
        while (end < length(labels) && labels[end] == labels[first]) ++end;
        if (end - first >= wide_factor && known.lower_bound(first) == known.lower_bound(end) &&
            codes_levels(data.x, index_range(first, end)))
            method.factors.push_back(index_range(first, end));
    }
    return method;
}

/// The sorted columns of the factors that do not pay for them; where each target has its own subset, for any target.
inline Indices unpaid_factors(const Method& method, const Data& data, Runtime& run) {
    const auto wide = [](const Indices& columns) { return columns.size() > 1; };
    if (!method.counted || none_of(method.factors, wide)) return {};
    if (method.shared) return checked_columns("factors", FactorScreen(method, data, run).unpaid(), data.features());
    Indices refusals(data.features());
    for (Index t = 0; t < data.y->cols(); ++t) {
        const MatrixView target = data.y->col(t);
        Data own = data;
        own.y = &target;
        std::optional<Condensed> alone;
        if (data.condensed != nullptr)
            own.condensed = &alone.emplace(data.condensed->part(index_range(0, data.features()), {t}));
        for (const Index j : FactorScreen(method, own, run).unpaid()) ++refusals[j];
    }
    Indices out;
    for (Index j = 0; j < length(refusals); ++j) {
        if (refusals[j] == data.y->cols()) out.push_back(j);
    }
    return out;
}

}  // namespace multisel::detail
