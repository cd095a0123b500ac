// The constraint that the selected features' costs stay within a budget, in each of several accounts.
#pragma once

#include <algorithm>
#include <utility>

#include "multisel/core/detail/constraints/constraint.hpp"
#include "multisel/core/detail/ranking.hpp"

namespace multisel::detail {

/// The budget with an entry for each column of `costs`; empty if there is neither. One number does for all of them.
inline Vector checked_budget(const Matrix& costs, const Vector& budget, Index p) {
    if (costs.size() == 0 && budget.size() == 0) return {};
    require(budget.size() > 0, "costs needs a budget; found none");
    require(costs.size() > 0, "budget needs costs, with an entry for each feature; found none");
    require(costs.rows() == p, "costs must have a row for each of the ", p, " features; found ", costs.rows());
    require(budget.size() == 1 || budget.size() == costs.cols(), "budget must be one number, or one for each of the ",
            costs.cols(), " columns of costs; found ", budget.size());
    for (Index k = 0; k < costs.size(); ++k)
        require(costs(k) >= 0 && costs(k) < infinity, "costs must be finite and not negative; found ", costs(k),
                " for column ", k % p);
    for (const double limit : budget) require(limit >= 0, "budget must not be negative or NaN; found ", limit);
    return budget.size() == 1 ? Vector::Constant(costs.cols(), budget[0]) : budget;
}

/// An *account* is one column of the costs, with its own limit: money, say, or the number of sensors in one region.
class Budget final : public Constraint {
public:
    Budget(const Matrix& costs, Vector limits, const std::vector<Indices>& terms)
        : prices_(Matrix::Zero(costs.cols(), length(terms))), limits_(std::move(limits)), usage_(length(terms)) {
        Index widest = 0;
        for (Index u = 0; u < length(terms); ++u) {
            widest = std::max(widest, length(terms[u]));
            for (Index a = 0; a < accounts(); ++a) {
                for (const Index j : terms[u]) prices_(a, u) += costs(j, a);
            }
        }
        // Costs of 0.1 and 0.2 fit a budget of 0.3, whatever their rounding says.
        limits_ *= 1 + epsilon * as_double(64 + widest);
        for (Index u = 0; u < length(terms); ++u) {
            usage_[u] = 0;
            for (Index a = 0; a < accounts(); ++a) usage_[u] += share(a, u);
        }
    }

    ConstraintWording wording() const override {
        return {"budget", "budget_limited", "keep within budget", "takes their costs over it", "can be afforded"};
    }

    bool may_join(const Indices& subset, Index term, Index /*checked*/) const override {
        for (Index a = 0; a < accounts(); ++a) {
            if (prices_(a, term) > 0 && spent(subset, a) + prices_(a, term) > limits_[a]) return false;
        }
        return true;
    }

    /// The least of three bounds. Each account alone takes its cheapest terms, which is exact for one account. Each
    /// term is charged only to its dearest account, which is exact for quotas of regions. And all accounts are pooled.
    Index most_that_fit(const Indices& subset, const Indices& open, Index enough) const override {
        std::vector<std::vector<double>> charged(accounts());
        std::vector<double> prices;
        Vector left(accounts());
        for (Index a = 0; a < accounts(); ++a) {
            // The margin covers a sum in another order than may_join's.
            left[a] = limits_[a] * (1 + epsilon * as_double(length(subset) + enough)) - spent(subset, a);
            prices.clear();
            for (const Index u : open) prices.push_back(prices_(a, u));
            enough = cheapest_within(prices, left[a], enough);
        }
        if (accounts() == 1) return enough;
        prices.clear();
        for (const Index u : open) {
            Index dearest = 0;
            for (Index a = 1; a < accounts(); ++a) dearest = share(a, u) > share(dearest, u) ? a : dearest;
            (usage_[u] > 0 ? charged[dearest] : prices).push_back(prices_(dearest, u));
        }
        Index apart = length(prices);
        double pooled = 0;
        for (Index a = 0; a < accounts(); ++a) {
            apart += cheapest_within(charged[a], left[a], enough);
            if (limits_[a] > 0 && limits_[a] < infinity) pooled += left[a] / limits_[a] + 1e-9;
        }
        prices.clear();
        for (const Index u : open) prices.push_back(usage_[u]);
        return std::min(apart, cheapest_within(prices, pooled, enough));
    }

    /// The cheapest first.
    Indices packing_order(Indices terms) const override {
        sort(terms);
        rank_by(terms, [&](Index u) { return -usage_[u]; });
        return terms;
    }

    double usage(Index term) const override { return usage_[term]; }

private:
    Index accounts() const { return prices_.rows(); }

    double share(Index account, Index term) const {
        return prices_(account, term) > 0 ? prices_(account, term) / limits_[account] : 0.0;
    }

    double spent(const Indices& subset, Index account) const {
        double sum = 0;
        for (const Index u : subset) sum += prices_(account, u);
        return sum;
    }

    /// How many of the prices, up to `most`, fit within a limit together. Reorders them.
    static Index cheapest_within(std::vector<double>& prices, double limit, Index most) {
        most = std::clamp<Index>(most, 0, length(prices));
        std::partial_sort(prices.begin(), prices.begin() + most, prices.end());
        double sum = 0;
        for (Index count = 0; count < most; ++count) {
            sum += prices[count];
            if (sum > limit) return count;
        }
        return most;
    }

    Matrix prices_;  ///< Accounts by terms.
    Vector limits_;
    Vector usage_;  ///< Each term's shares of the limits, summed over the accounts.
};

}  // namespace multisel::detail
