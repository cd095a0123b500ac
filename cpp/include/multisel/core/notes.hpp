// What a result has to say of the data or the fit, beside its numbers.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "multisel/core/errors.hpp"

namespace multisel {

struct Note {
    enum class Kind : char {
        warning,      ///< The answer may mislead. Python raises a UserWarning.
        convergence,  ///< More work may change the answer. Python raises a ConvergenceWarning.
        remark,       ///< Python prints it under the result's table.
    };

    std::string code;  ///< Names the finding, such as "interpolates". It stays the same from release to release.
    std::string text;  ///< Says what was found and what to do. It names features and targets by position.
    Kind kind = Kind::warning;
    Indices features{};  ///< Those that the text names.
    Indices targets{};
    std::string detail_pattern{};  ///< Not part of the interface: the text, with {features} and {targets} left open.
    Indices rows{};                ///< Those that the text names.
};

using Notes = std::vector<Note>;

namespace detail {

/// Joins the first few numbers.
inline std::string listing(const Indices& numbers, Index most = 8) {
    std::string out;
    for (Index k = 0; k < std::min(most, length(numbers)); ++k) out += text(k > 0 ? ", " : "", numbers[k]);
    return length(numbers) > most ? text(out, ", ... (", length(numbers) - most, " more)") : out;
}

/// A number with few significant digits, for a sentence.
inline std::string rounded(double value, int digits = 2) {
    std::ostringstream out;
    out.precision(digits);
    out << value;
    return out.str();
}

/// In `pattern`, {features} and {targets} stand for those of the note. {columns} is the features too, which Python
/// names by the caller's columns: a factor once, and not by its levels.
EIGEN_DONT_INLINE inline Note note(const char* code, const std::string& pattern, Note::Kind kind = Note::Kind::warning,
                                   Indices features = {}, Indices targets = {}) {
    Note out{code, pattern, kind, std::move(features), std::move(targets), pattern};
    const auto fill = [&](const std::string& blank, const char* noun, const Indices& numbers) {
        const std::size_t at = out.text.find(blank);
        if (at == std::string::npos) return;
        const char* ending = *noun == '\0' ? "" : numbers.size() > 1 ? "s " : " ";
        out.text.replace(at, blank.size(), noun + (ending + listing(numbers)));
    };
    fill("{features}", "", out.features);
    fill("{columns}", "column", out.features);
    fill("{targets}", "target", out.targets);
    return out;
}

/// The note, with these rows in the place of {rows}.
inline Note with_rows(Note out, Indices rows) {
    const std::string blank = "{rows}";
    out.text.replace(out.text.find(blank), blank.size(), (rows.size() > 1 ? "rows " : "row ") + listing(rows));
    out.rows = std::move(rows);
    return out;
}

/// Adds the notes that are not there yet.
inline void append(Notes& notes, const Notes& more) {
    for (const Note& each : more) {
        const auto same = [&](const Note& known) { return known.text == each.text; };
        if (none_of(notes, same)) notes.push_back(each);
    }
}

}  // namespace detail
}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
