// What the fixed noise is estimated from.
#pragma once

#include <algorithm>
#include <cmath>

#include "multisel/posterior/detail/model/effects.hpp"

namespace multisel::detail {

/// The cross-products of a state's residuals, with half of each doubtful effect put back.
///
/// Noise that is fixed without an effect overstates the evidence for it, as a normal tail does Student's, and noise
/// that is fixed with it understates that. Halfway between them the evidence is right.
inline Matrix residual_products(const Effects& state) {
    const PartialContext& context = state.context();
    const Index q = context.noise.size();
    Matrix out = gram(state.rows.residuals(state.rows.in_use()), context.run);
    Vector counts = Vector::Zero(q);
    for (const Effect& each : state.slots()) {
        for (Index k = 0; !each.empty() && k < each.targets->size(); ++k) ++counts[each.targets->members()[k]];
    }
    const double price = 2 * std::log(product(context.space.terms.size() + 1, q)) + 4;
    for (const Effect& each : state.slots()) {
        if (each.empty() || each.forced) continue;
        // The squared score up to which an effect is in doubt. One target's noise is raised by one such effect in all.
        const double doubtful = 2 * (price + 2 * as_double(each.targets->size()));
        const double share = 0.5 / take(counts, each.targets->members()).mean();
        for (const Index row : each.rows) {
            const auto effects = state.rows.effects(row);
            const double squares = state.rows.product_of(row, row);
            const double score = squares * effects.dot(state.rows.pulls(row));
            const double factor = share * squares * square(doubtful / std::max(score, doubtful));
            for (const Index t : each.targets->members())
                add_scaled(&out(0, t), factor * effects[t], effects.data(), q);
        }
    }
    return out;
}

}  // namespace multisel::detail
