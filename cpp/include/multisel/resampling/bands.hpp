// Runs of neighbouring features that are nearly the same, such as the wavelengths of one absorption band.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <utility>

#include "multisel/core/detail/linalg/products.hpp"
#include "multisel/core/detail/prepare/prepare.hpp"

namespace multisel {

struct BandOptions : Options {
    double min_correlation = 0.95;     ///< In magnitude, between any two features of a band.
    std::optional<Indices> support{};  ///< If set, only these features get a band.
};

namespace detail {

/// Complete linkage among neighbours: the two adjacent runs whose least correlated pair is the closest merge, while
/// that pair is close enough. No pair is looked at twice.
class BandMerger {
public:
    /// Starts with a run for each of the `seeds`. A merged run also covers the features between them.
    BandMerger(const Matrix& x, Indices seeds, double least, Runtime& run)
        : x_(x),
          seeds_(std::move(seeds)),
          least_(least),
          run_(run),
          end_(index_range(1, length(seeds_) + 1)),
          before_(index_range(-1, length(seeds_) - 1)),
          links_(seeds_.size(), -1.0) {}

    Indices labels() {
        const Index count = length(seeds_);
        for (Index k = 0; k + 1 < count; ++k) {
            double link = 1;
            for (Index j = seeds_[k] + 1; j <= seeds_[k + 1] && link >= least_; ++j)
                link = std::min(link, weakest(seeds_[k], j, j, j + 1));
            set_link(k, link);
        }
        while (!queue_.empty()) merge(queue_.begin()->second);
        Indices out(x_.cols(), -1);
        for (Index k = 0, band = 0; k < count; k = end_[k], ++band) {
            for (Index member = k; member < end_[k]; ++member) out[seeds_[member]] = band;
        }
        return out;
    }

private:
    /// The least magnitude of a correlation between two ranges of features, or any that is too low.
    double weakest(Index first, Index end, Index other_first, Index other_end) const {
        double out = 1;
        for (Index i = first; i < end && out >= least_; ++i) {
            run_.poll();
            for (Index j = other_end - 1; j >= other_first && out >= least_; --j)
                out = std::min(out, std::abs(dot(&x_.coeffRef(0, i), &x_.coeffRef(0, j), x_.rows())));
        }
        return out;
    }

    void set_link(Index k, double link) {
        queue_.erase({-links_[k], k});
        links_[k] = link;
        if (link >= least_) queue_.emplace(-link, k);
    }

    /// Joins the run that starts at seed k with the next.
    void merge(Index k) {
        const Index second = end_[k];
        const Index third = end_[second];
        const Index stop = seeds_[third - 1] + 1;
        const Index middle = seeds_[second - 1] + 1;
        if (const Index left = before_[k]; left >= 0 && links_[left] >= least_)
            set_link(left, std::min(links_[left], weakest(seeds_[left], seeds_[k], middle, stop)));
        const bool open = links_[second] >= least_;
        set_link(k,
                 open ? std::min(links_[second], weakest(seeds_[k], seeds_[second], stop, seeds_[end_[third] - 1] + 1))
                      : -1.0);
        set_link(second, -1);
        end_[k] = third;
        if (third < length(seeds_)) before_[third] = k;
    }

    const Matrix& x_;
    Indices seeds_;
    double least_;
    Runtime& run_;
    Indices end_;                ///< For the first seed of each run: the first of the next,
    Indices before_;             ///< that of the run before,
    std::vector<double> links_;  ///< and the least correlation that merging with the next would bring in.
    std::set<std::pair<double, Index>> queue_;
};

inline Indices bands(const Data& data, const BandOptions& options) {
    Runtime run(options);
    require(options.min_correlation > 0 && options.min_correlation <= 1, "min_correlation must be in (0, 1]; found ",
            options.min_correlation);
    const Problem problem = prepare(data, Stage(options), run);
    Indices seeds =
        options.support ? checked_columns("support", *options.support, problem.p()) : index_range(0, problem.p());
    // Equal columns reach 1 only to rounding.
    return BandMerger(problem.x.values, std::move(seeds), options.min_correlation * (1 - 1e-12), run).labels();
}

}  // namespace detail

/// A label for each feature, rising from 0, and -1 outside the support. Any two features from a band's first to its
/// last are correlated by `min_correlation`.
inline Indices bands(const MatrixView& X, const BandOptions& options = {}) {
    const Matrix unused = Matrix::Zero(X.rows(), 1);
    return detail::bands(detail::Data(X, unused), options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
