// What a posterior says of the values that it has set aside, and of rare cases.
#pragma once

#include "multisel/core/errors.hpp"
#include "multisel/core/notes.hpp"

namespace multisel::detail {

/// `contradicted` and `whole_rows` say whether some of the values are wild for that reason alone.
inline Note wild_values(Index count, const Indices& rows, const Indices& targets, bool contradicted, bool whole_rows) {
    return with_rows(
        note("wild_values",
             text(count, count > 1 ? " wild values of {targets} were" : " wild value of {targets} was",
                  " set aside, in {rows}. ",
                  contradicted ? "A value also counts as wild if the other targets of its row contradict it. " : "",
                  whole_rows ? "A row goes as a whole if no single value explains it, as when samples are mixed up. "
                             : "",
                  "The posterior's outliers list them. If they are right, pass robust=False"),
             Note::Kind::warning, {}, targets),
        rows);
}

inline Note resting_on_rare_cases(const Indices& features, const Indices& targets) {
    return note(
        "rare_cases",
        "the probability of feature {features} is too high: it has few carriers, and the cases of {targets} are "
        "rare. Confirm it with an exact test such as Fisher's, or exclude the features with few carriers",
        Note::Kind::warning, features, targets);
}

}  // namespace multisel::detail
