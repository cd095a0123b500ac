// What the preparation stage is to do, gathered from a method's own options.
#pragma once

#include <type_traits>

#include "multisel/core/detail/prepare/support.hpp"
#include "multisel/core/kinship.hpp"
#include "multisel/core/options.hpp"

namespace multisel::detail {

struct Stage : ScaledOptions {
    const char* method = "";
    Matrix covariates{};
    Indices include{};
    Indices exclude{};
    Indices groups{};
    Indices row_groups{};  ///< These two are applied first, by IndependentRows or by a mixed model.
    Kinship kinship{};
    bool missing_y = false;     ///< Whether a NaN in Y is left out of the loss.
    bool keeps_sparse = false;  ///< These three are as in Support.
    bool keeps_narrow = false;
    bool condenses = false;
    /// Whether what the covariates leave of a column is scaled anew, as if the caller had given the residuals.
    bool rescales = true;

    Stage() = default;
    explicit Stage(const Options& options) : ScaledOptions{options} {}

    /// The same rows, weights and covariates, for a fit in which every column is alike.
    Stage without_roles() const {
        Stage out = *this;
        out.include = out.exclude = out.groups = {};
        out.scale_x = out.scale_y = true;
        return out;
    }
};

template <class, class = void>
inline constexpr bool has_covariates = false;
template <class MethodOptions>
inline constexpr bool has_covariates<MethodOptions, std::void_t<decltype(MethodOptions::covariates)>> = true;

template <class, class = void>
inline constexpr bool has_include = false;
template <class MethodOptions>
inline constexpr bool has_include<MethodOptions, std::void_t<decltype(MethodOptions::include)>> = true;

template <class, class = void>
inline constexpr bool has_exclude = false;
template <class MethodOptions>
inline constexpr bool has_exclude<MethodOptions, std::void_t<decltype(MethodOptions::exclude)>> = true;

template <class, class = void>
inline constexpr bool has_groups = false;
template <class MethodOptions>
inline constexpr bool has_groups<MethodOptions, std::void_t<decltype(MethodOptions::groups)>> = true;

template <class, class = void>
inline constexpr bool has_missing = false;
template <class MethodOptions>
inline constexpr bool has_missing<MethodOptions, std::void_t<decltype(MethodOptions::missing)>> = true;

template <class, class = void>
inline constexpr bool has_related_rows = false;
template <class MethodOptions>
inline constexpr bool has_related_rows<MethodOptions, std::void_t<decltype(MethodOptions::kinship)>> = true;

/// It does not compile unless the options are just those that the method declares, so none can be ignored.
template <const Support& Declared, class MethodOptions>
Stage stage_of(const MethodOptions& options) {
    static_assert(has_covariates<MethodOptions> == Declared.has(Support::covariates) &&
                      has_include<MethodOptions> == Declared.has(Support::include) &&
                      has_exclude<MethodOptions> == Declared.has(Support::exclude) &&
                      has_groups<MethodOptions> == Declared.has(Support::groups) &&
                      has_missing<MethodOptions> == Declared.has(Support::missing) &&
                      has_related_rows<MethodOptions> == Declared.has(Support::related_rows),
                  "a method's options must agree with its entry in support.hpp");
    Stage out(options);
    out.method = Declared.method;
    out.keeps_sparse = Declared.has(Support::sparse);
    out.keeps_narrow = Declared.has(Support::narrow);
    out.condenses = Declared.has(Support::condenses);
    if constexpr (std::is_base_of_v<ScaledOptions, MethodOptions>) {
        out.scale_x = options.scale_x;
        out.scale_y = options.scale_y;
    }
    if constexpr (has_covariates<MethodOptions>) out.covariates = options.covariates;
    if constexpr (has_include<MethodOptions>) out.include = options.include;
    if constexpr (has_exclude<MethodOptions>) out.exclude = options.exclude;
    if constexpr (has_groups<MethodOptions>) out.groups = options.groups;
    if constexpr (has_related_rows<MethodOptions>) {
        out.row_groups = options.row_groups;
        out.kinship = options.kinship;
    }
    if constexpr (has_missing<MethodOptions>)
        out.missing_y = choose<bool>("missing", options.missing, {{"raise", false}, {"ignore", true}});
    return out;
}

}  // namespace multisel::detail
