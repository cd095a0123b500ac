// The state of a chain in the model where each feature has its own targets: the features, their targets and their
// effects.
//
// With the effects in the rows of B, zero outside each feature's targets, and with the scales on the diagonal of L,
//
//     log p(Y, B | the sets) = -tr[Omega ((Y - XB)'(Y - XB) + B'LB)] / 2 + sum_j log det(L_j Omega_AA) / 2
//
// up to a constant. If every set has all the targets, that is the shared model, given the noise.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/model/candidates.hpp"
#include "multisel/posterior/detail/model/sharing_prior.hpp"
#include "multisel/posterior/detail/model/target_set.hpp"

namespace multisel::detail {

/// The targets that vary, and their products with the listed columns. All have a `padded` height.
struct PartialTargets {
    Matrix y;
    Matrix plain;     ///< X'Y
    Matrix weighted;  ///< X'Y Omega
};

/// What a chain reads, and does not change.
struct PartialContext {
    const SubsetSpace& space;
    const Candidates& candidates;
    const FixedNoise& noise;
    /// Each target alone, and then all together. A feature enters or leaves with one of these *simple* sets.
    const std::vector<SharedTargetSet>& simple_sets;
    Runtime& run;

    SharedTargetSet set_of(Indices targets) const {
        if (length(targets) == 1) return simple_sets[targets[0]];
        if (length(targets) == noise.size()) return simple_sets.back();
        return std::make_shared<const TargetSet>(noise, std::move(targets), run);
    }
};

/// What a slot holds.
struct Effect {
    Index term = Member::nothing;  ///< Among the space's terms or, if it is forced, its forced terms.
    bool forced = false;
    Index level = 0;
    SharedTargetSet targets{};
    Indices rows{};  ///< Of B: one for each of its columns.

    bool empty() const { return term == Member::nothing; }
};

/// The rows of B, with their columns' cross-products. A row keeps its number while it is in use.
class EffectRows {
public:
    double work = 0;  ///< Of all that has been done with them, in multiplications.

    const PartialContext& context() const { return *context_; }
    const PartialTargets& targets() const { return *targets_; }
    const Indices& in_use() const { return in_use_; }
    Index column(Index row) const { return columns_[row]; }
    double scale(Index row) const { return scales_[row]; }
    double product_of(Index row, Index other) const { return gram_(row, other); }

    /// A row of B, and that times Omega, as a column.
    auto effects(Index row) const { return effects_.col(row).head(context_->noise.size()); }
    auto pulls(Index row) const { return pulls_.col(row).head(context_->noise.size()); }

    /// Must be called whenever the context or the targets have changed. The effects stay.
    void enter(const PartialContext& context, const PartialTargets& targets, bool same_columns = false) {
        context_ = &context;
        targets_ = &targets;
        if (columns_.empty()) resize(16);
        if (!same_columns) {
            with_listed_.resize(padded(length(context.candidates.columns)), length(columns_));
            std::fill(has_listed_.begin(), has_listed_.end(), 0);
        }
        for (const Index row : in_use_) {
            form_base(row);
            renew_pulls(row);
        }
    }

    /// A new row of zeros.
    Index add(Index column, double scale) {
        if (spare_.empty()) resize(2 * length(columns_));
        const Index row = spare_.back();
        spare_.pop_back();
        in_use_.push_back(row);
        columns_[row] = column;
        scales_[row] = scale;
        has_listed_[row] = 0;
        clear(row);
        values_[row].resize(0);
        form_base(row);
        const Candidates& listed = context_->candidates;
        for (const Index other : in_use_) {
            const Index j = columns_[other];
            const bool known = listed.place[column] >= 0 && listed.place[j] >= 0;
            gram_(row, other) = gram_(other, row) =
                known ? listed.products(listed.place[j], listed.place[column])
                      : dot(values_of(row).data(), values_of(other).data(), context_->space.height());
            work += known ? 20 : as_double(context_->space.height());
        }
        return row;
    }

    void remove(Index row) {
        in_use_.erase(std::find(in_use_.begin(), in_use_.end(), row));
        spare_.push_back(row);
    }

    void set_scale(Index row, double scale) { scales_[row] = scale; }

    void clear(Index row) {
        effects_.col(row).setZero();
        pulls_.col(row).setZero();
    }

    /// Gives a row new effects on some targets. Null gives zeros.
    void set(Index row, const Indices& targets, const double* values) {
        if (values == nullptr && length(targets) == context_->noise.size()) return clear(row);
        const Matrix& precision = context_->noise.precision;
        for (Index k = 0; k < length(targets); ++k) {
            const double value = values != nullptr ? values[k] : 0.0;
            const double change = value - std::exchange(effects_(targets[k], row), value);
            if (change == 0) continue;
            add_scaled(&pulls_(0, row), change, &precision.coeffRef(0, targets[k]), precision.rows());
            work += as_double(precision.rows() + 20);
        }
    }

    /// Sheds the rounding of those changes.
    void renew_pulls(Index row) {
        const Indices targets = nonzero_rows(effects_.col(row));
        const Vector values = take(effects_.col(row), targets);
        clear(row);
        set(row, targets, values.data());
    }

    /// Writes the derivative of the log density by a row's effects on some targets.
    void scores(Index row, const Indices& targets, double* out) {
        for (Index k = 0; k < length(targets); ++k) {
            const Index t = targets[k];
            double sum = base_(t, row) - scales_[row] * pulls_(t, row);
            for (const Index other : in_use_) sum -= gram_(other, row) * pulls_(t, other);
            out[k] = sum;
        }
        work += 4 * product(targets.size(), in_use_.size() + 4);
    }

    /// Some rows' columns of G, among the listed columns.
    Columns with_listed(const Indices& rows) {
        const Candidates& listed = context_->candidates;
        for (const Index row : rows) {
            if (std::exchange(has_listed_[row], 1) != 0) continue;
            const Indices own{columns_[row]};
            if (listed.place[own[0]] >= 0) {
                with_listed_.col(row) = listed.products.col(listed.place[own[0]]);
            } else {
                with_listed_.col(row) = listed.products_with(context_->space, context_->space.x(own), context_->run);
                work += product(with_listed_.rows(), context_->space.height());
            }
        }
        return {with_listed_, rows};
    }

    /// Y - XB, where B has only these rows.
    Matrix residuals(const Indices& rows) const {
        Indices columns;
        for (const Index row : rows) columns.push_back(columns_[row]);
        Matrix out = targets_->y;
        add_product(context_->space.x(columns), take_cols(effects_, rows).topRows(out.cols()).transpose(), -1, out,
                    context_->run);
        return out;
    }

    /// The first term of the formula above, less that of B = 0.
    double log_density() const {
        double out = 0;
        for (const Index row : in_use_) {
            out += effects_.col(row).dot(base_.col(row)) - scales_[row] / 2 * effects_.col(row).dot(pulls_.col(row));
            for (const Index other : in_use_) out -= gram_(other, row) / 2 * effects_.col(row).dot(pulls_.col(other));
        }
        return out;
    }

private:
    void resize(Index room) {
        const Index height = context_->noise.precision.rows();
        require_memory(product(room, 3 * height + room + length(context_->candidates.columns)),
                       "the effects of a subset", "lower max_features");
        for (Index row = room - 1; row >= length(columns_); --row) spare_.push_back(row);
        columns_.resize(room);
        scales_.resize(room);
        values_.resize(room);
        has_listed_.resize(room);
        gram_.conservativeResize(room, room);
        with_listed_.conservativeResize(padded(length(context_->candidates.columns)), room);
        for (Matrix* each : {&effects_, &pulls_, &base_}) each->conservativeResizeLike(Matrix::Zero(height, room));
    }

    /// A row's column of X, which is fetched when it is first needed.
    const Vector& values_of(Index row) {
        if (values_[row].size() == 0) values_[row] = context_->space.problem.x.column(columns_[row]);
        return values_[row];
    }

    void form_base(Index row) {
        const Index q = context_->noise.size();
        const Index place = context_->candidates.place[columns_[row]];
        work += as_double(8 * q);
        if (place >= 0) {
            for (Index t = 0; t < q; ++t) base_(t, row) = targets_->weighted(place, t);
            return;
        }
        const Matrix plain = cross(targets_->y, values_of(row), context_->run);
        base_.col(row) = combine(context_->noise.precision, plain, context_->run);
        work += product(q, q + targets_->y.rows());
    }

    const PartialContext* context_ = nullptr;
    const PartialTargets* targets_ = nullptr;
    Indices in_use_;
    Indices spare_;
    Indices columns_;
    std::vector<double> scales_;
    std::vector<Vector> values_;
    Matrix gram_;
    // These have a column for each row.
    Matrix effects_;
    Matrix pulls_;
    Matrix base_;  ///< Of X'Y Omega.
    Matrix with_listed_;
    std::vector<char> has_listed_;
};

/// The slots, with the forced terms first.
class Effects {
public:
    EffectRows rows;
    SharingPrior prior;  ///< It counts the slots that are filled and not forced.

    const PartialContext& context() const { return rows.context(); }
    const std::vector<Effect>& slots() const { return slots_; }
    Index first_free() const { return length(context().space.forced_terms); }
    Index size() const { return size_; }  ///< The terms that are not forced.
    Index room() const { return length(slots_) - first_free() - size_; }

    /// The slot of a term, or -1.
    Index slot_of(Index term) const {
        const auto at = std::find_if(slots_.begin() + first_free(), slots_.end(),
                                     [&](const Effect& each) { return each.term == term; });
        return at != slots_.end() ? at - slots_.begin() : -1;
    }

    /// `size_sums` are as for Slots.
    void enter(const PartialContext& context, const PartialTargets& targets, const Vector& size_sums) {
        rows.enter(context, targets);
        size_sums_ = size_sums;
        if (slots_.empty()) {
            prior = SharingPrior(context.noise.size());
            for (const Indices& term : context.space.forced_terms)
                slots_.push_back(
                    with_rows({length(slots_), true, count_of_levels / 4, context.simple_sets.back()}, term));
        }
        slots_.resize(first_free() + size_sums.size() - 1);
        for (Effect& each : slots_) {
            if (!each.empty()) each.targets = context.set_of(each.targets->members());
        }
    }

    /// The log prior odds of a further term of weight 1: in any slot, and in one given empty slot.
    double growth_odds() const { return size_sums_[size_] - size_sums_[size_ + 1]; }
    double entry_odds() const { return growth_odds() - std::log(as_double(room())); }

    /// Gets rows of zeros, and is in no slot yet.
    Effect made(Index term, Index level, SharedTargetSet targets) {
        return with_rows({term, false, level, std::move(targets)}, context().space.terms[term]);
    }

    void discard(const Effect& effect) {
        for (const Index row : effect.rows) rows.remove(row);
    }

    /// These two leave the rows alone.
    Effect take(Index slot) {
        count(slots_[slot], -1);
        return std::exchange(slots_[slot], {});
    }

    void put(Index slot, Effect effect) {
        count(effect, 1);
        slots_[slot] = std::move(effect);
    }

    /// There must be `room`.
    void put_anywhere(Effect effect) { put(slot_of(Member::nothing), std::move(effect)); }

    void set_level(Effect& effect, Index level) {
        effect.level = level;
        for (const Index row : effect.rows) rows.set_scale(row, scale_at(level));
    }

    void shuffle(Random& random) {
        for (Index k = length(slots_) - first_free(); k > 1; --k)
            std::swap(slots_[first_free() + k - 1], slots_[first_free() + random.below(k)]);
    }

    /// The log prior odds of adding an effect to the others.
    double log_odds_of(const Effect& effect) const {
        return growth_odds() + context().space.log_weights[effect.term] +
               prior.log_chance(effect.targets->size(), effect.level);
    }

private:
    Effect with_rows(Effect effect, const Indices& columns) {
        for (const Index j : columns) effect.rows.push_back(rows.add(j, scale_at(effect.level)));
        return effect;
    }

    void count(const Effect& effect, Index change) {
        if (effect.empty() || effect.forced) return;
        size_ += change;
        prior.add(effect.targets->size(), effect.level, as_double(change));
    }

    std::vector<Effect> slots_;
    Index size_ = 0;
    Vector size_sums_;
};

}  // namespace multisel::detail
