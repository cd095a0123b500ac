// A subset as a chain holds it: in slots, each of which is empty or has one term.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "multisel/posterior/detail/model/fitter.hpp"

namespace multisel::detail {

/// The state that all the moves work on.
class Slots {
public:
    Fitter fitter;
    Subset now;  ///< Between moves, that of the terms in the slots.
    Scales scales = Position{}.scales;
    double heat = 1;  ///< The power to which the likelihood is raised. Under 1, a chain crosses valleys more easily.

    const Context& context() const { return *context_; }
    Index count() const { return length(slots_); }
    Index size() const { return size_; }  ///< The slots that hold a term.
    double scale(const Member& member) const { return scales[member.scale_class]; }
    int classes() const { return count_of_classes(context_->targets.count); }
    const Member& operator[](Index slot) const { return slots_[slot]; }
    const Indices& columns_of(Index term) const { return context_->space.terms[term]; }
    bool lists(Index term) const { return context_->candidates.lists(columns_of(term)); }

    bool holds(Index term) const {
        return any_of(slots_, [&](const Member& each) { return each.term == term; });
    }

    /// The weights of the listed single features, which bar those that are in a slot, and their logarithms.
    const Vector& prior() const { return prior_; }
    const Vector& log_prior() const { return log_prior_; }

    /// The log prior odds of a term of weight 1 against nothing, for an empty slot. A set of k terms fills L slots in
    /// L! / (L - k)! ways.
    double entry_odds() const { return entry_odds_[size_]; }

    /// Of the terms, without their scales.
    double log_prior(const Position& position) const {
        double out = -size_sums_[length(position.members)];
        for (const Member& each : position.members) out += context_->space.log_weights[each.term];
        return out;
    }

    Position position() const {
        Position out{{}, scales};
        out.members.reserve(size_);
        for (const Member& each : slots_) {
            if (!each.empty()) out.members.push_back(each);
        }
        return out;
    }

    /// `size_sums` are from SubsetSpace::log_sums_by_size, and have one entry more than there are to be slots.
    void enter(const Context& context, const Vector& size_sums) {
        context_ = &context;
        size_sums_ = size_sums;
        slots_.resize(size_sums.size() - 1);
        entry_odds_ = vector_of(
            count(), [&](Index k) { return size_sums[k] - size_sums[k + 1] - std::log(as_double(count() - k)); });
        fitter.enter(context);
    }

    /// Moves to any subset. One that rounding rules out gets larger scales, and in the end gives way to the empty one.
    void start(Position position) {
        while (!fitter.form(position, now.fit)) {
            const bool largest = std::min(position.scales[0], position.scales[1]) == most_scale;
            require(!largest || !position.members.empty(), "X and Y must be finite in their products; rescale them");
            if (largest) position.members.clear();
            for (double& each : position.scales) each = std::min(10 * each, most_scale);
        }
        fill(position, index_range(0, count()));
        fitter.complete(now);
    }

    /// Fits the same subset afresh. Its terms keep their slots, since a sweep's order must not depend on them.
    void refresh() {
        if (!fitter.form(position(), now.fit)) return start(position());
        fitter.complete(now);
    }

    /// Puts the members into the slots in the given order. The fit is the caller's to match.
    void fill(const Position& position, const Indices& order) {
        prior_ = context_->candidates.weights;
        log_prior_ = context_->candidates.log_weights;
        std::fill(slots_.begin(), slots_.end(), Member{});
        size_ = in_second_class_ = 0;
        scales = position.scales;
        for (const Member& each : position.members) put(order[size_], each);
    }

    /// These two leave the fit alone, too.
    Member take(Index slot) {
        bar(slots_[slot].term, false);
        size_ -= slots_[slot].empty() ? 0 : 1;
        in_second_class_ -= slots_[slot].scale_class;
        return std::exchange(slots_[slot], {});
    }

    void put(Index slot, const Member& member) {
        if (member.empty()) return;
        slots_[slot] = member;
        bar(member.term, true);
        ++size_;
        in_second_class_ += member.scale_class;
    }

    /// That a further term is in this class.
    double chance_of(int scale_class) const {
        return classes() == 1 ? 1 : class_chance(scale_class == 1 ? in_second_class_ : size_ - in_second_class_, size_);
    }

    /// For an empty slot, the prior is the conditional distribution.
    int draw_class(Random& random) const { return classes() > 1 && random.uniform() < chance_of(1) ? 1 : 0; }

    /// The gain at any scale of the term that the fitter has just taken out, to leave `rest`.
    double gain_of_taken(const Subset& rest, Index term, double scale) {
        if (term >= context_->space.singles) return fitter.gain(rest.fit, columns_of(term), scale);
        return context_->targets.gain(fitter.last_left()[0], fitter.last_left()[1], scale);
    }

    /// The number of coefficients that have a class's scale.
    double coefficients_in(const Position& position, int scale_class) const {
        Index count = 0;
        for (const Indices& term : context_->space.forced_terms) count += scale_class == 0 ? length(term) : 0;
        for (const Member& each : position.members)
            count += each.scale_class == scale_class ? length(columns_of(each.term)) : 0;
        return product(count, context_->targets.count);
    }

private:
    void bar(Index term, bool barred) {
        if (term == Member::nothing || term >= context_->space.singles || !lists(term)) return;
        const Index at = context_->candidates.place[columns_of(term)[0]];
        prior_[at] = barred ? 0.0 : context_->candidates.weights[at];
        log_prior_[at] = barred ? log_of_zero : context_->candidates.log_weights[at];
    }

    const Context* context_ = nullptr;
    std::vector<Member> slots_;
    Index size_ = 0;
    Index in_second_class_ = 0;
    Vector size_sums_;
    Vector entry_odds_;  ///< By size.
    Vector prior_;
    Vector log_prior_;
};

}  // namespace multisel::detail
