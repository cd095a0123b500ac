// The exceptions, and the argument checks that raise them.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>
#include <initializer_list>
#include <new>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>

#include "multisel/core/detail/ranges.hpp"
#include "multisel/core/types.hpp"

namespace multisel {

/// Thrown when the progress callback returns false.
class Cancelled : public std::runtime_error {
public:
    Cancelled() : std::runtime_error("multisel: cancelled by the callback") {}
};

/// Thrown before an allocation that cannot fit. The message has the size and the remedy.
class OutOfMemory : public std::bad_alloc {
public:
    explicit OutOfMemory(const std::string& message) : message_(message) {}
    const char* what() const noexcept override { return message_.what(); }

private:
    std::runtime_error message_;  // Copies without throwing, unlike a string.
};

namespace detail {

/// A NaN where none is allowed. It has a type of its own so that Python can name the options that would deal with it.
class MissingValue : public std::invalid_argument {
public:
    MissingValue(const std::string& fault, const char* argument)
        : std::invalid_argument(fault + ". Drop or impute such values"), fault_(fault), argument_(argument) {}

    const char* fault() const noexcept { return fault_.what(); }
    const char* argument() const noexcept { return argument_.what(); }

private:
    std::runtime_error fault_;
    std::runtime_error argument_;
};

/// Making and unmaking a stream is much code, which every message shares.
struct TextStream {
    std::ostringstream out;

    EIGEN_DONT_INLINE TextStream() {}   // NOLINT(modernize-use-equals-default): that would be inlined.
    EIGEN_DONT_INLINE ~TextStream() {}  // NOLINT(modernize-use-equals-default)
    EIGEN_DONT_INLINE std::string written() const { return out.str(); }
};

template <class... Parts>
std::string text(const Parts&... parts) {
    TextStream stream;
    (stream.out << ... << parts);
    return stream.written();
}

/// Out of line, so that a check which passes costs a comparison.
template <class... Parts>
[[noreturn]] EIGEN_DONT_INLINE void refuse(const Parts&... parts) {
    throw std::invalid_argument(text(parts...));
}

/// Throws std::invalid_argument with the joined parts unless `holds`.
template <class... Parts>
void require(bool holds, Parts... parts) {  // NOLINT(performance-unnecessary-value-param): all literals share a type.
    if (!holds) refuse(parts...);
}

/// Maps the name given for an option to its value.
template <class Value>
Value choose(const char* option, const std::string& found,
             std::initializer_list<std::pair<const char*, Value>> choices) {
    for (const auto& [name, value] : choices) {
        if (found == name) return value;
    }
    std::string names;
    for (const auto& choice : choices) names += text(names.empty() ? "'" : ", '", choice.first, "'");
    refuse(option, " must be one of ", names, "; found '", found, "'");
}

inline void require_positive(const char* option, double value) {
    require(value > 0 && std::isfinite(value), option, " must be positive and finite; found ", value);
}

/// The value of an optional limit such as max_features.
inline Index checked_limit(const char* option, std::optional<Index> limit, Index otherwise) {
    require(limit.value_or(0) >= 0, option, " must not be negative; found ", limit.value_or(0));
    return limit.value_or(otherwise);
}

/// The sorted, distinct entries of a list of columns of X.
inline Indices checked_columns(const char* option, Indices columns, Index p) {
    for (const Index j : columns) {
        require(j >= 0 && j < p, option, " must hold columns from 0 to ", p - 1, "; found ", j);
    }
    sort(columns);
    columns.erase(std::unique(columns.begin(), columns.end()), columns.end());
    return columns;
}

enum class Role : char { free, included, excluded };

/// What `include` and `exclude` say of each column.
inline std::vector<Role> column_roles(const Indices& include, const Indices& exclude, Index p) {
    std::vector<Role> roles(p, Role::free);
    for (const Index j : checked_columns("include", include, p)) roles[j] = Role::included;
    for (const Index j : checked_columns("exclude", exclude, p)) {
        require(roles[j] == Role::free, "include and exclude must not overlap; both name column ", j);
        roles[j] = Role::excluded;
    }
    return roles;
}

}  // namespace detail
}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
