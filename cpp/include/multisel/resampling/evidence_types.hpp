// The options and the results of stability selection and of the split test.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <optional>
#include <string>

#include "multisel/core/notes.hpp"
#include "multisel/resampling/folds.hpp"

namespace multisel {

struct HalvingOptions : ResamplingOptions {
    /// A label for each feature; those of one label count as one. A negative one leaves a feature in the fits, but out
    /// of the result. If empty, the selector's groups are the bands, or else each feature is one.
    Indices bands{};
};

struct StabilityOptions : HalvingOptions {
    Index n_pairs = 50;
    double false_positives = 1;           ///< The threshold is the least whose bound is at most this,
    std::optional<double> threshold{};    ///< unless it is given.
    std::string assumption = "unimodal";  ///< Or "none", for a weaker bound that always holds.
};

struct SplitTestOptions : HalvingOptions {
    Index n_splits = 50;
    double alpha = 0.05;
    /// Beside each selected feature, the test also fits this many of those most correlated with it, outside its band.
    Index rivals = 0;
};

/// What the fits on the halves selected. Vectors have an entry for each feature, which is that of its band.
struct Selections {
    Vector frequencies;       ///< The share of the fits that selected some feature of the band.
    Indices support;          ///< The features of the bands that are kept.
    Indices representatives;  ///< Of each of those, the feature that was selected most often.
    Indices bands;            ///< As they were counted, from 0; or -1.
    double mean_size = 0;     ///< The bands that a fit selected, on average.
};

struct Stability : Selections {
    double threshold = 1;
    /// The expected number of kept bands, among those that a fit selects no more often than the average one. It is
    /// above `false_positives` if no threshold achieves that.
    double bound = 0;
    std::string assumption;  ///< That of the bound. Where the unimodal one does not apply, this is "none".
    Notes notes{};
};

struct SplitTest : Selections {
    Vector pvalues;  ///< Corrected for the selection and for the family.
    /// There were too few row groups to test their means, so their rows were taken to be independent.
    bool rows_as_independent = false;
    /// The share of the fits that selected every band that is kept. Far under 1, the guarantee's assumption fails.
    double coverage = 1;
    Notes notes{};
};

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
