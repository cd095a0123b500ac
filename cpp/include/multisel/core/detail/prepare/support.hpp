// What each method takes of the options that the preparation stage applies. The stage, the error messages, the Python
// layer and the manual's table of methods all follow this one declaration.
#pragma once

#include <array>
#include <string>

#include "multisel/core/errors.hpp"

namespace multisel::detail {

struct Support {
    enum Ability : unsigned {  // NOLINT(performance-enum-size): unsigned, so that flags combine without a sign.
        covariates = 1U << 0U,
        include = 1U << 1U,
        exclude = 1U << 2U,
        groups = 1U << 3U,
        missing = 1U << 4U,  ///< With missing="ignore", a NaN in Y is left out of the loss.
        sparse = 1U << 5U,   ///< Its kernel reads sparse columns as they are.
        /// A tall sparse X may be replaced by a few rows with its cross-products.
        condenses = 1U << 6U,
        /// It selects a factor's levels one by one, or penalises their coefficients. So the first level needs a feature
        /// too, or the answer would depend on which level sorts first.
        by_level = 1U << 7U,
        related_rows = 1U << 8U,  ///< It takes row_groups and kinship.
        narrow = 1U << 9U,        ///< Its kernel reads a large X of narrow numbers, such as int8, where it lies.
    };

    const char* method;
    unsigned abilities;

    constexpr bool has(Ability ability) const { return (abilities & ability) != 0; }
};

namespace supports {

inline constexpr unsigned selector = Support::covariates | Support::include | Support::exclude;
inline constexpr unsigned never_fills_in = Support::sparse | Support::condenses;
inline constexpr unsigned never_copies = never_fills_in | Support::narrow;

inline constexpr Support mrsr_path{"mrsr_path", selector | never_copies | Support::by_level};
inline constexpr Support lars_path{"lars_path", selector | never_copies | Support::by_level};
inline constexpr Support stagewise_path{"stagewise_path", selector | Support::by_level};
inline constexpr Support stepwise_path{"stepwise_path", selector | never_copies | Support::groups | Support::missing};
inline constexpr Support ridge_path{"ridge_path", selector | Support::by_level};
inline constexpr Support group_lasso_path{
    "group_lasso_path", selector | never_fills_in | Support::groups | Support::missing | Support::by_level};
inline constexpr Support svs{"svs", selector | Support::missing | Support::by_level};
inline constexpr Support svs_path{"svs_path", svs.abilities};
inline constexpr Support best_subset{"best_subset", selector | Support::groups | Support::condenses};
inline constexpr Support best_model{"best_model", best_subset.abilities | Support::related_rows};
inline constexpr Support posterior{"posterior", selector | Support::narrow | Support::groups | Support::missing |
                                                    Support::by_level | Support::related_rows};
inline constexpr Support mic{"mic",
                             selector | never_copies | Support::missing | Support::by_level | Support::related_rows};
inline constexpr Support mic_test{"mic_test",
                                  Support::covariates | Support::missing | Support::by_level | Support::related_rows};
inline constexpr Support association_test{"association_test", mic_test.abilities};
inline constexpr Support least_squares{"least_squares", Support::covariates | Support::missing | Support::related_rows};

inline constexpr std::array all{mrsr_path,        lars_path, stagewise_path, stepwise_path,    ridge_path,
                                group_lasso_path, svs,       svs_path,       best_subset,      best_model,
                                posterior,        mic,       mic_test,       association_test, least_squares};

}  // namespace supports

/// The names of the methods that have an ability, as a phrase.
inline std::string methods_with(Support::Ability ability) {
    std::string out;
    for (const Support& each : supports::all) {
        if (each.has(ability)) out += text(out.empty() ? "" : ", ", each.method);
    }
    return out.replace(out.rfind(", "), 2, " and ");
}

}  // namespace multisel::detail
