// The options of the posterior over subsets.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <cstdint>
#include <optional>
#include <string>

#include "multisel/core/kinship.hpp"
#include "multisel/core/options.hpp"

namespace multisel {

struct PosteriorOptions : Options {
    /// The largest size, which counts the included features and a group as one. By default it grows as the data demand.
    std::optional<Index> max_features{};
    Vector prior_weights{};  ///< Each feature's relative prior odds; zero excludes it. Empty means all alike.
    Indices include{};
    Indices exclude{};
    Indices groups{};     ///< A label for each column; equal labels enter together. Empty for none.
    Matrix covariates{};  ///< n by c: adjusted for, but not part of the model, which predicts at their means.
    double effort = 1;    ///< Scales the work of the sampler.
    std::uint64_t random_state = 0;
    std::string missing = "raise";  ///< Or "ignore": a NaN in Y is left out of the likelihood.
    /// Whether wild values of Y are set aside, and heavy tails are made normal where they could make false sets.
    bool robust = true;
    /// A label for each row. Rows of a group that share their targets are replicates, and count as one sample. Other
    /// groups get a random intercept.
    Indices row_groups{};
    Kinship kinship{};
    /// Whether one subset serves all the targets. Otherwise each feature affects its own set of them.
    bool shared = true;
};

struct ProjectionOptions {
    Index max_features = 25;  ///< The largest size that is considered, when none is given.
    Indices include{};        ///< The posterior's own are included too.
    Indices exclude{};
    std::optional<double> min_distance{};  ///< No two selected features lie closer.
    Matrix coordinates{};                  ///< A row for each feature. Empty means their positions.
    int n_threads = 0;
    Callback callback{};
    Vector noise{};  ///< These three are as in SubsetOptions.
    Matrix costs{};
    Vector budget{};
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
