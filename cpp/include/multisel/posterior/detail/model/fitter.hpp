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
            if (!extend(fit, term, position.scales[0])) return false;
        }
        for (const Member& each : position.members) {
            if (!extend(fit, context_->space.terms[each.term], position.scale(each))) return false;
        }
        return true;
    }

    /// Forms the remainders afresh, for the fit that the subset has.
    void complete(Subset& subset) {
        const Candidates& listed = context_->candidates;
        const Index k = subset.fit.size();
        products_.keep_only(subset.fit.columns());
        products_.prefetch(subset.fit.columns());
        const ListedProducts& products = products_.with_listed(subset.fit.columns());
        const bool one_target = context_->targets.y.cols() == 1 && listed.group_widths.empty();
        for (int m = 0; m < (one_target ? 1 : 2); ++m) {
            const Index above = m == 0 ? 0 : products.corrections;
            Matrix& root = roots_[m];
            root.setZero(above + k, k);
            for (Index i = 0; i < k; ++i) {
                root(above + i, i) = 1;
                subset.fit.factor(m).solve(&root(above, i), i + 1);
                if (m == 1) products_.correction_factors(subset.fit.columns(), &root(above, i), i + 1, &root(0, i));
            }
            subset.remainders.form(m, m == 0 ? listed.squares : context_->products.unexplained, products, root);
            subset.blocks.entries[m] = m == 0 ? listed.group_blocks : context_->products.group_blocks;
            for (Index i = 0; i < k; ++i)
                add_to_blocks(subset, m, products, products.corrections - above, &root(0, i), above + i + 1, -1);
        }
        if (one_target) complete_from_residuals(subset, products);
        work_ += product(listed.singles + 2 * k, k + 2, k + products.corrections) / 2;
    }

    /// Of a single feature, it forms only the remainders. That is enough to find that it is drawn again, as it mostly
    /// is. Otherwise `finish_without` must follow.
    void begin_without(const Subset& from, Index column, Subset& to) {
        from.fit.describe_exit(column, move_);
        follow(from, from.fit.columns(), to);
    }

    void finish_without(const Subset& from, Index column, Subset& to) {
        if (&to != &from) to.fit.copy(from.fit);
        to.fit.remove(context_->targets, column, move_);
        work_ += short_loops * product(to.fit.size() + 4, to.fit.size() + 32);
    }

    void without(const Subset& from, const Indices& term, Subset& to) {
        for (const Index j : term) {
            begin_without(j == term[0] ? from : to, j, to);
            finish_without(j == term[0] ? from : to, j, to);
        }
    }

    /// Refuses, too, if the term's gain turns out to differ from `expected` by over `tolerance`.
    bool with(const Subset& from, const Indices& term, double scale, Subset& to, double expected = 0,
              double tolerance = infinity) {
        to.fit.copy(from.fit);
        for (const Index j : term) {
            if (!extend(to.fit, j, scale)) return false;
            to.fit.describe_entry(move_);
            follow(j == term[0] ? from : to, to.fit.columns(), to);
        }
        return std::abs(to.fit.log_likelihood() - from.fit.log_likelihood() - expected) <= tolerance;
    }

    /// What a term would add to the log likelihood, from its own cross-products.
    double gain(const RidgeFit& from, const Indices& term, double scale) {
        trial_.copy(from);
        return extend(trial_, term, scale) ? trial_.log_likelihood() - from.log_likelihood() : log_of_zero;
    }

    /// Whether a subset's terms, as they join another in turn, add over `price` singly or over twice that together.
    bool adds_to(const Position& base, const Position& position, double price) {
        if (!form(base, trial_)) return true;
        const double first = trial_.log_likelihood();
        for (const Member& each : position.not_in(base)) {
            const double most = std::min(trial_.log_likelihood() + price, first + 2 * price);
            if (!extend(trial_, context_->space.terms[each.term], position.scale(each)) ||
                trial_.log_likelihood() > most)
                return true;
        }
        return false;
    }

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
        return all_of(term, [&](Index j) { return extend(fit, j, scale); });
    }

    /// With one target, a remainder in H is that in G, less the squared product with the residuals over their own.
    void complete_from_residuals(Subset& subset, const ListedProducts& products) {
        const RidgeFit& fit = subset.fit;
        Matrix& root = roots_[1];
        root.resize(fit.size() + 1, 1);
        root(0, 0) = -1;
        double length = 1;
        for (Index i = 0; i < fit.size(); ++i) {
            root(i + 1, 0) = *products_.with_targets(fit.columns()[i]);
            length *= fit.factor(1)(i, i) / fit.factor(0)(i, i);
        }
        fit.factor(0).solve_normal(root.data() + 1);
        root /= length;
        subset.remainders.form(1, subset.remainders.left[0], products, root);
    }

    void add_to_blocks(Subset& subset, int which, const ListedProducts& products, Index first, const double* factors,
                       Index count, double sign) {
        const Candidates& listed = context_->candidates;
        if (listed.group_widths.empty()) return;
        subset.blocks.add(which, *context_, &products.columns[first], factors, count, sign);
        work_ += product(2, length(listed.columns) - listed.singles, count) + product(8, listed.group_blocks.size());
    }

    /// `columns` are those of the larger of the two subsets.
    void follow(const Subset& from, const Indices& columns, Subset& to) {
        const Index k = length(columns);
        const ListedProducts& products = products_.with_listed(columns);
        if (factors_.size() < length(products.columns)) factors_.resize(2 * length(products.columns));
        products_.correction_factors(columns, move_.direction[1].data(), k, factors_.data());
        to.remainders.follow(from.remainders, products, move_, factors_);
        if (!context_->candidates.group_widths.empty()) {
            std::copy_n(move_.direction[1].data(), k, &factors_[products.corrections]);
            to.blocks.entries = from.blocks.entries;
            add_to_blocks(to, 0, products, products.corrections, move_.direction[0].data(), k, move_.sign);
            add_to_blocks(to, 1, products, 0, factors_.data(), products.corrections + k, move_.sign);
        }
        work_ += product(from.remainders.left[0].size(), 2 * k + products.corrections + 8) +
                 short_loops * product(k + 4, k + 32);
    }

    const Context* context_ = nullptr;
    ChainProducts products_;
    RidgeFit trial_;
    RankOneMove move_;
    ForBoth<Vector> column_;
    ForBoth<Matrix> roots_;
    Vector factors_;
    double work_ = 0;
};

}  // namespace multisel::detail
