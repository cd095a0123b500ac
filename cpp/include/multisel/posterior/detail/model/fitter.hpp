// Makes subsets, afresh or from one another, and counts the work.
#pragma once

#include <cmath>
#include <vector>

#include "multisel/posterior/detail/model/chain_products.hpp"
#include "multisel/posterior/detail/model/scale_prior.hpp"

namespace multisel::detail {

/// Wherever it returns false, rounding has ruled the subset out, and what was to be written is unusable.
class Fitter {
public:
    void enter(const Context& context) {
        context_ = &context;
        products_.enter(context);
    }

    /// Counted in multiplications.
    double work() const { return work_ + products_.work(); }
    void charge(double work) { work_ += work; }

    /// Of the column that `without` took out last.
    const ForBoth<double>& last_left() const { return move_.left; }

    bool form(const Position& position, RidgeFit& fit) {
        fit.clear();
        for (const Indices& term : context_->space.forced_terms) {
            if (!extend(fit, term, position.lambda)) return false;
        }
        for (const Member& each : position.members) {
            if (!extend(fit, context_->space.terms[each.term], each.scale(position.lambda))) return false;
        }
        return true;
    }

    /// Forms the remainders afresh, for the fit that the subset has.
    void complete(Subset& subset) {
        const Candidates& listed = context_->candidates;
        const Index k = subset.fit.size();
        products_.keep_only(subset.fit.columns());
        products_.prefetch(subset.fit.columns());
        const ForBoth<ListedProducts>& columns = products_.with_listed(subset.fit.columns());
        for (int m = 0; m < 2; ++m) {
            root_.setIdentity(k, k);
            for (Index i = 0; i < k; ++i) subset.fit.factor(m).solve(&root_(0, i), i + 1);
            subset.remainders[m].form(m == 0 ? listed.squares : listed.unexplained, columns[m], root_);
        }
        work_ += product(listed.singles + 2 * k, k + 2, k + 2) / 2;
    }

    void without(const Subset& from, const Indices& term, Subset& to) {
        to.fit.copy(from.fit);
        for (const Index j : term) {
            const ForBoth<ListedProducts>& columns = products_.with_listed(to.fit.columns());
            to.fit.remove(context_->targets, j, move_);
            follow(j == term[0] ? from : to, columns, to);
        }
    }

    /// Refuses, too, if the term's gain turns out to differ from `expected` by over `tolerance`.
    bool with(const Subset& from, const Indices& term, double scale, Subset& to, double expected = 0,
              double tolerance = infinity) {
        to.fit.copy(from.fit);
        for (const Index j : term) {
            if (!extend(to.fit, j, scale)) return false;
            to.fit.describe_entry(move_);
            follow(j == term[0] ? from : to, products_.with_listed(to.fit.columns()), to);
        }
        return std::abs(to.fit.log_likelihood() - from.fit.log_likelihood() - expected) <= tolerance;
    }

    /// What a term would add to the log likelihood, from its own cross-products. `trial` then has that fit.
    double gain(const RidgeFit& from, const Indices& term, double scale) {
        trial_.copy(from);
        return extend(trial_, term, scale) ? trial_.log_likelihood() - from.log_likelihood() : log_of_zero;
    }

    const RidgeFit& trial() const { return trial_; }

    /// The posterior mean of the coefficients, with a row for each of the fit's columns and a column for each target.
    Matrix coefficients(const RidgeFit& fit) {
        const Index r = context_->targets.y.cols();
        Matrix out(fit.size(), r);
        for (Index i = 0; i < fit.size(); ++i)
            out.row(i) = Eigen::Map<const Vector>(products_.with_targets(fit.columns()[i]), r);
        for (Index t = 0; t < r && fit.size() > 0; ++t) fit.factor(0).solve_normal(&out(0, t));
        work_ += short_loops * product(fit.size(), fit.size() + 8, r) / 2;
        return out;
    }

private:
    /// Loops over the subset alone are short, and run this many times slower for each multiplication.
    static constexpr double short_loops = 4;

    bool extend(RidgeFit& fit, Index j, double scale) {
        products_.among(fit.columns(), fit.size(), j, column_);
        work_ += short_loops * product(fit.size() + 4, fit.size() + 64);
        return fit.add(context_->targets, j, scale, column_);
    }

    bool extend(RidgeFit& fit, const Indices& term, double scale) {
        return std::all_of(term.begin(), term.end(), [&](Index j) { return extend(fit, j, scale); });
    }

    void follow(const Subset& from, const ForBoth<ListedProducts>& columns, Subset& to) {
        for (int m = 0; m < 2; ++m)
            to.remainders[m].follow(from.remainders[m], columns[m], move_.direction[m], move_.sign);
        const Index k = length(columns[0]);
        work_ += product(2, from.remainders[0].left.size(), k + 4) + 2 * short_loops * product(k + 4, k + 32);
    }

    const Context* context_ = nullptr;
    ChainProducts products_;
    RidgeFit trial_;
    RankOneMove move_;
    ForBoth<Vector> column_;
    Matrix root_;
    double work_ = 0;
};

}  // namespace multisel::detail
