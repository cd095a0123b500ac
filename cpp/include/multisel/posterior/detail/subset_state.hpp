// A subset as a chain holds it: its fit, and what every other term would add.
#pragma once

#include <algorithm>
#include <map>
#include <utility>

#include "multisel/posterior/detail/gains.hpp"

namespace multisel::detail {

/// What the chains of one context share, and do not change.
struct Context {
    const SubsetSpace& space;
    const ScaledTargets& targets;
    const Candidates& candidates;
    Runtime& run;
};

/// The cross-products that one chain needs, whether or not their columns are listed.
class ChainProducts {
public:
    /// Forgets all that it held. The products of these columns are formed together, in one pass over X.
    void start(const Context& context, const Indices& columns) {
        context_ = &context;
        own_.clear();
        Indices absent;
        std::copy_if(columns.begin(), columns.end(), std::back_inserter(absent), [&](Index j) { return !shared(j); });
        const Matrix all =
            context.candidates.products_with(context.space, Columns(context.space.x(), absent), context.run);
        for (Index k = 0; k < all.cols(); ++k) own_[absent[k]] = all.col(k);
    }

    /// Frees the products of all but these columns.
    void keep_only(const Indices& columns) {
        for (auto at = own_.begin(); at != own_.end();)
            at = std::count(columns.begin(), columns.end(), at->first) > 0 ? std::next(at) : own_.erase(at);
    }

    /// The listed features' cross-products with each of some columns, and then with each target.
    const std::vector<const double*>& with_listed(const Indices& columns) {
        pointers_.clear();
        for (const Index j : columns) pointers_.push_back(of(j));
        const Matrix& targets = context_->candidates.with_targets;
        for (Index t = 0; t < targets.cols(); ++t) pointers_.push_back(targets.data() + t * targets.rows());
        return pointers_;
    }

    /// Writes column j's cross-products with the first `count` of `columns`.
    void among(const Indices& columns, Index count, Index j, double* out) const {
        const Candidates& listed = context_->candidates;
        const Matrix& x = context_->space.x();
        const bool known = shared(j);
        for (Index i = 0; i < count; ++i) {
            const Index at = listed.place[columns[i]];
            out[i] = known && at >= 0 ? listed.products(at, listed.place[j])
                                      : dot(&x.coeffRef(0, j), &x.coeffRef(0, columns[i]), x.rows());
        }
    }

    void with_targets(Index j, double* out) const {
        const Index at = context_->candidates.place[j];
        const Matrix& y = context_->targets.y;
        for (Index t = 0; t < y.cols(); ++t)
            out[t] = at >= 0 ? context_->candidates.with_targets(at, t)
                             : dot(&context_->space.x().coeffRef(0, j), &y.coeffRef(0, t), y.rows());
    }

private:
    bool shared(Index j) const {
        return context_->candidates.place[j] >= 0 && context_->candidates.products.size() > 0;
    }

    const double* of(Index j) {
        const Candidates& listed = context_->candidates;
        if (shared(j)) return &listed.products.coeffRef(0, listed.place[j]);
        const auto [at, fresh] = own_.try_emplace(j);
        if (fresh)
            at->second = listed.products_with(context_->space, Columns(context_->space.x()).slice(j, 1), context_->run);
        return at->second.data();
    }

    const Context* context_ = nullptr;
    std::map<Index, Vector> own_;
    std::vector<const double*> pointers_;
};

class SubsetState {
public:
    const RidgeFit& fit() const { return now_.fit; }

    /// The subset that terms are weighed against: the present one, less any term that is set aside.
    const RidgeFit& rest() const { return aside_ ? less_.fit : now_.fit; }
    const Gains& gains() const { return aside_ ? less_.gains : now_.gains; }

    /// Counted in multiplications.
    double work() const { return work_; }

    /// Moves to any subset. Returns false if rounding makes that impossible.
    bool start(const Context& context, const Indices& columns, double lambda) {
        context_ = &context;
        aside_ = false;
        products_.start(context, columns);
        gather(columns);
        if (!form(now_.fit, columns, lambda)) return false;
        refresh();
        return true;
    }

    /// Fits the present subset afresh, which sheds the rounding of the moves. Then `try_lambda` may follow, and
    /// `refresh` must.
    bool refit() {
        aside_ = false;
        const Indices columns = now_.fit.columns();
        products_.keep_only(columns);
        gather(columns);
        return form(now_.fit, columns, now_.fit.lambda());
    }

    /// Takes another lambda if its log likelihood is at least `least`.
    void try_lambda(double lambda, double least) {
        if (form(trial_, now_.fit.columns(), lambda) && trial_.log_likelihood() >= least) std::swap(trial_, now_.fit);
    }

    void refresh() {
        now_.fit.invert(whitening_);
        now_.gains.form(context_->candidates, products_.with_listed(now_.fit.columns()), now_.fit.size(), whitening_,
                        now_.fit.lambda());
        work_ += product(context_->candidates.singles + whitening_.rows(), whitening_.size()) / 3;
    }

    /// Forms the subset without a term. The present one stays, in case the term is drawn again.
    void set_aside(const Indices& term) {
        less_.fit.copy(now_.fit);
        const Gains* before = &now_.gains;
        for (const Index j : term) {
            const Indices& columns = less_.fit.columns();
            const std::vector<const double*>& listed = products_.with_listed(columns);
            less_.fit.remove(std::find(columns.begin(), columns.end(), j) - columns.begin(), move_);
            follow(less_.gains, *before, listed);
            before = &less_.gains;
        }
        // The formulas leave out a column's own row of the ridge.
        if (const Index at = context_->candidates.place[term[0]]; at >= 0 && at < context_->candidates.singles) {
            less_.gains.left[at] = move_.length;
            less_.gains.explained[at] = move_.length * move_.share / (1 + move_.share);
        }
        aside_ = true;
    }

    void put_back() { aside_ = false; }

    void drop_aside() {
        if (std::exchange(aside_, false)) std::swap(now_, less_);
    }

    /// What a term would add to the log likelihood of `rest`, from its own cross-products.
    double gain(const Indices& term) {
        trial_.copy(rest());
        for (const Index j : term) {
            if (!extend(trial_, j, false)) return log_of_zero;
        }
        return trial_.log_likelihood() - rest().log_likelihood();
    }

    /// Makes `rest` and a term the subset, unless the gain turns out to differ from `expected` by over `tolerance`.
    bool add(const Indices& term, double expected, double tolerance) {
        if (term.size() > 1 && !(std::abs(gain(term) - expected) <= tolerance)) return false;
        trial_.copy(rest());
        for (const Index j : term) {
            if (!extend(trial_, j, true)) return false;
            if (term.size() == 1 &&
                !(std::abs(trial_.log_likelihood() - rest().log_likelihood() - expected) <= tolerance))
                return false;
            follow(now_.gains, j == term[0] ? gains() : now_.gains, products_.with_listed(trial_.columns()));
        }
        std::swap(now_.fit, trial_);
        aside_ = false;
        return true;
    }

private:
    struct Subset {
        RidgeFit fit;
        Gains gains;
    };

    /// Loops over the subset alone are short, and run this many times slower for each multiplication.
    static constexpr double short_loops = 8;

    void gather(const Indices& columns) {
        const Index k = length(columns);
        among_.resize(k, k);
        with_targets_.resize(context_->targets.y.cols(), k);
        for (Index i = 0; i < k; ++i) {
            products_.among(columns, i, columns[i], &among_(0, i));
            among_(i, i) = context_->space.squares[columns[i]];
            products_.with_targets(columns[i], with_targets_.data() + i * with_targets_.rows());
        }
    }

    bool form(RidgeFit& fit, const Indices& columns, double lambda) {
        const Index side = length(columns) + with_targets_.rows();
        work_ += short_loops * product(side, side, side + 24) / 12;
        return fit.form(context_->targets, columns, among_, with_targets_, lambda);
    }

    bool extend(RidgeFit& fit, Index j, bool describe) {
        products_.among(fit.columns(), fit.size(), j, fit.products());
        column_.resize(context_->targets.y.cols());
        products_.with_targets(j, column_.data());
        const Index side = fit.size() + column_.size() + 8;
        const bool listed = context_->candidates.place[j] >= 0;
        work_ += short_loops * product(side, side) +
                 (listed ? 0.0
                         : product(context_->space.x().rows(),
                                   side + (describe ? length(context_->candidates.columns) : 0)));
        return fit.add(j, context_->space.squares[j], column_.data(), move_, describe);
    }

    void follow(Gains& gains, const Gains& before, const std::vector<const double*>& listed) {
        gains.follow(before, listed, move_);
        const Index side = length(listed) + 8;
        work_ += product(before.left.size(), side + move_.direction.size()) + short_loops * product(side, side);
    }

    const Context* context_ = nullptr;
    ChainProducts products_;
    Subset now_;
    Subset less_;
    bool aside_ = false;
    RidgeFit trial_;
    RankOneMove move_;
    Matrix among_;
    Matrix with_targets_;
    Matrix whitening_;
    Vector column_;
    double work_ = 0;
};

}  // namespace multisel::detail
