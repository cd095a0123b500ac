// A rule on which terms may be selected together. A term is one feature, or one group of features.
#pragma once

#include "multisel/core/errors.hpp"

namespace multisel::detail {

/// How results and errors speak of a constraint.
struct ConstraintWording {
    const char* option;  ///< The argument that sets it.
    const char* status;  ///< Of a search whose larger sizes it rules out.
    const char* demand;  ///< Completes "a subset must ...".
    const char* breach;  ///< Completes "column 3 ...", of an included column.
    const char* room;    ///< Completes "at most 4 ...".
};

/// A constraint must be hereditary: if it refuses a subset, it refuses every larger subset that contains it. The
/// searches rely on that when they stop extending a subset.
class Constraint {
public:
    virtual ~Constraint() = default;

    virtual ConstraintWording wording() const = 0;

    /// Whether `term` may join `subset`, which does not hold it. It is known to be allowed beside the first `checked`
    /// members, which a rule on pairs can then skip.
    virtual bool may_join(const Indices& subset, Index term, Index checked) const = 0;

    /// An upper bound on how many of the `open` terms can join `subset` together. It need not count past `enough`.
    virtual Index most_that_fit(const Indices& subset, const Indices& open, Index enough) const = 0;

    /// The order in which adding every term that may join gives the largest subset, or nearly so.
    virtual Indices packing_order(Indices terms) const = 0;

    /// The share of a limited resource that a term uses up, if the rule is about one. The local search economises on
    /// it.
    virtual double usage(Index /*term*/) const { return 0; }
};

}  // namespace multisel::detail
