// All the constraints of one call, as the searches see them. A new constraint is a header beside this one, and an entry
// in ConstraintOptions and in the constructor of Constraints.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "multisel/core/detail/constraints/budget.hpp"
#include "multisel/core/detail/constraints/min_distance.hpp"
#include "multisel/core/detail/prepare/groups.hpp"
#include "multisel/core/notes.hpp"

namespace multisel::detail {

/// What the caller asked for, checked, and as plain data that can be sent to another machine.
struct ConstraintOptions {
    Matrix points;  ///< See scaled_points.
    Matrix costs;
    Vector budget;  ///< See checked_budget.

    ConstraintOptions() = default;

    template <class MethodOptions>
    ConstraintOptions(const MethodOptions& options, Index p)
        : points(scaled_points(options.min_distance, options.coordinates, p)),
          costs(options.costs),
          budget(checked_budget(options.costs, options.budget, p)) {}

    bool any() const { return points.size() > 0 || budget.size() > 0; }

    /// Notes what is probably a slip in the units. A budget of zero is meant.
    Notes notes(const Indices& groups) const {
        if (budget.size() == 0 || budget.minCoeff() == 0) return {};
        const std::vector<Indices> terms = columns_by_group(groups, costs.rows());
        const Budget rule(costs, budget, terms);
        for (Index term = 0; term < length(terms); ++term) {
            if (rule.may_join({}, term, 0)) return {};
        }
        return {note("nothing_affordable",
                     "the budget affords no feature, so the model is empty. Are costs and budget in the same units?")};
    }

    template <class Self, class Visit>
    static void each_field(Self& self, const Visit& visit) {
        visit("points", self.points);
        visit("costs", self.costs);
        visit("budget", self.budget);
    }
};

class Constraints {
public:
    Constraints() = default;

    /// `terms` has the columns of each term. Every subset below is a list of places in it.
    Constraints(const ConstraintOptions& options, const std::vector<Indices>& terms) {
        if (options.points.size() > 0) rules_.push_back(std::make_unique<MinDistance>(options.points, terms));
        if (options.budget.size() > 0) rules_.push_back(std::make_unique<Budget>(options.costs, options.budget, terms));
    }

    bool any() const { return !rules_.empty(); }

    /// See Constraint::may_join.
    bool may_join(const Indices& subset, Index term, Index checked = 0) const {
        return rules_.empty() || refusing(subset, term, checked) == nullptr;
    }

    bool allow(const Indices& subset) const {
        return rules_.empty() || length(greedy_fill({}, subset, length(subset))) == length(subset);
    }

    /// Refuses an `include` whose term that starts at `column` may not join those before it.
    void require_may_join(const Indices& included, Index term, Index column) const {
        if (const Constraint* rule = refusing(included, term, 0))
            require(false, "include must ", rule->wording().demand, "; column ", column, " ", rule->wording().breach);
    }

    /// Removes the `open` terms that may not join `subset`.
    void keep_joinable(const Indices& subset, Indices& open, Index checked = 0) const {
        if (rules_.empty()) return;
        const auto refused = [&](Index term) { return !may_join(subset, term, checked); };
        open.erase(std::remove_if(open.begin(), open.end(), refused), open.end());
    }

    /// Adds to `subset`, in their `order`, up to `count` terms that may join it. Returns the added ones.
    Indices greedy_fill(Indices subset, const Indices& order, Index count) const {
        const Index before = length(subset);
        for (const Index term : order) {
            if (length(subset) - before < count && may_join(subset, term)) subset.push_back(term);
        }
        return {subset.begin() + before, subset.end()};
    }

    /// As many of the `open` terms, up to `count`, as the best of the constraints' own orders adds to `subset`.
    Indices pack(const Indices& subset, const Indices& open, Index count) const {
        Indices best;
        for (const auto& rule : rules_) {
            Indices added = greedy_fill(subset, rule->packing_order(open), count);
            if (added.size() > best.size()) best = std::move(added);
        }
        return best;
    }

    /// See Constraint::most_that_fit.
    Index most_that_fit(const Indices& subset, const Indices& open, Index enough) const {
        for (const auto& rule : rules_) enough = std::min(enough, rule->most_that_fit(subset, open, enough));
        return std::min(enough, length(open));
    }

    /// See Constraint::usage.
    double usage(Index term) const {
        double sum = 0;
        for (const auto& rule : rules_) sum += rule->usage(term);
        return sum;
    }

    /// The wording of the constraint that leaves the least room among the `open` terms. There must be one.
    ConstraintWording tightest(const Indices& subset, const Indices& open) const {
        return least_roomy(subset, open).wording();
    }

    /// The `open` terms in that constraint's order.
    Indices packing_order(const Indices& subset, const Indices& open) const {
        return least_roomy(subset, open).packing_order(open);
    }

    /// The option that keeps most of the `count` terms from joining `subset`. There must be one.
    const char* limiting(const Indices& subset, Index count) const {
        const auto refused = [&](const auto& rule) {
            Index sum = 0;
            for (Index term = 0; term < count; ++term) sum += rule->may_join(subset, term, 0) ? 0 : 1;
            return sum;
        };
        const auto fewer = [&](const auto& a, const auto& b) { return refused(a) < refused(b); };
        return (*std::max_element(rules_.begin(), rules_.end(), fewer))->wording().option;
    }

private:
    const Constraint& least_roomy(const Indices& subset, const Indices& open) const {
        const auto room = [&](const auto& rule) { return rule->most_that_fit(subset, open, length(open)); };
        const auto less = [&](const auto& a, const auto& b) { return room(a) < room(b); };
        return **std::min_element(rules_.begin(), rules_.end(), less);
    }

    const Constraint* refusing(const Indices& subset, Index term, Index checked) const {
        for (const auto& rule : rules_) {
            if (!rule->may_join(subset, term, checked)) return rule.get();
        }
        return nullptr;
    }

    std::vector<std::unique_ptr<Constraint>> rules_;
};

}  // namespace multisel::detail
