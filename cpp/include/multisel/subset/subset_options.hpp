// The options of the subset searches.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "multisel/core/detail/prepare/stage.hpp"

namespace multisel {

struct SubsetOptions : Options {
    bool scale_y = true;
    bool shared = true;  ///< One subset for all the targets, or each target's own.
    Index top = 1;       ///< How many subsets to keep, of each size for best_subset.
    Indices include;
    Indices exclude;
    Indices groups;                ///< A label for each column; equal labels enter together. Empty for none.
    std::string method = "auto";   ///< "auto", "enumerate", "bound", "swap" (no proof) or "quick" (some).
    double time_limit = infinity;  ///< In seconds, from the start of the call.
    /// Told, once, if a search without a time limit plainly cannot finish.
    std::function<void(const std::string&)> warn;
    double effort = 1;                     ///< Scales the work of "swap".
    std::uint64_t random_state = 0;        ///< Seeds the local search.
    std::optional<double> min_distance{};  ///< No two selected features lie closer.
    Matrix coordinates{};                  ///< A row for each feature. Empty means their positions.
    double ridge = 0;                      ///< Adds ridge * ||W||^2 to the RSS, for columns of X of unit length.
    /// The standard deviation of each reading's error in use, in X's units: one number, or one for each feature. Adds
    /// n * noise_j^2 * |W_j|^2, the expected extra error, to the RSS.
    Vector noise{};
    Matrix costs{};       ///< A row for each feature, and a column for each entry of `budget`.
    Vector budget{};      ///< The most that the selected features may cost. One number does for every column.
    Matrix covariates{};  ///< n by c: adjusted for, but not part of the model, which predicts at their means.
};

namespace detail {

inline Stage subset_stage(const SubsetOptions& options) {
    Stage out = stage_of<supports::best_subset>(options);
    out.scale_y = options.scale_y;
    return out;
}

/// Feature j's entry of the option `noise`.
inline double noise_of(const Vector& noise, Index j) {
    return noise.size() == 0 ? 0.0 : noise[noise.size() > 1 ? j : 0];
}

inline void require_noise(const Vector& noise, Index p) {
    require(noise.size() <= 1 || noise.size() == p, "noise must be one number, or one for each of the ", p,
            " features; found ", noise.size());
    for (const double each : noise)
        require(each >= 0 && each < infinity, "noise must be finite and not negative; found ", each);
}

}  // namespace detail
}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
