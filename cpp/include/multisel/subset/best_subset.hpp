// Best subsets: proven, or by local search.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <initializer_list>
#include <optional>
#include <string>
#include <utility>

#include "multisel/core/detail/rows/independent_rows.hpp"
#include "multisel/subset/detail/report.hpp"

namespace multisel {

/// The subset sizes to search: one, a list, or by default all.
class Sizes {
public:
    Sizes() = default;
    Sizes(Index size) : list_(Indices{size}) {}
    Sizes(Indices sizes) : list_(std::move(sizes)) {}
    Sizes(std::initializer_list<Index> sizes) : list_(Indices(sizes)) {}

    /// Null for all sizes.
    const Indices* list() const { return list_ ? &*list_ : nullptr; }

private:
    std::optional<Indices> list_;
};

struct BestModelOptions : SubsetOptions {
    Sizes sizes;           ///< Those that compete. By default all, the empty model included.
    bool dense = true;     ///< False leaves each `coef` of the result empty; its `compact` has the coefficients.
    Indices row_groups{};  ///< These two are as in PosteriorOptions.
    Kinship kinship{};
};

namespace detail {

/// A template only so that the bindings can compile it once.
template <class = void>
Subsets best_subset(const Data& data, const Sizes& sizes, const SubsetOptions& options, const Tuning& tuning = {}) {
    Runtime run(options);
    const SubsetSetup setup(data, sizes.list(), nullptr, options, tuning, run);
    Schedule schedule(setup, options, run);
    const std::string stopped = schedule.run();
    return report_subsets(setup, schedule, stopped);
}

inline BestModel best_model(const Data& data, const std::string& criterion, const BestModelOptions& options) {
    Runtime run(options);
    return on_independent_rows(data, stage_of<supports::best_model>(options), run, [&](const Data& rows) {
        const SubsetSetup setup(rows, options.sizes.list(), &criterion, options, {}, run);
        Schedule schedule(setup, options, run);
        const std::string stopped = schedule.run();
        return report_best_model(setup, schedule, stopped, options.dense);
    });
}

}  // namespace detail

/// The subsets of least RSS, for each size. A size counts forced features, and a group counts as one.
inline Subsets best_subset(const MatrixView& X, const MatrixView& Y, const Sizes& sizes = {},
                           const SubsetOptions& options = {}) {
    return detail::best_subset(detail::Data(X, Y), sizes, options);
}

inline Subsets best_subset(const Features& X, const MatrixView& Y, const Sizes& sizes = {},
                           const SubsetOptions& options = {}) {
    return detail::best_subset(detail::Data(X, Y), sizes, options);
}

inline Subsets best_subset(const Moments& moments, const Sizes& sizes = {}, const SubsetOptions& options = {}) {
    return detail::best_subset(detail::Data(moments), sizes, options);
}

/// The subset of any size that is best by "aic", "aicc", "bic", "ebic", "ric", "cp" or "adjr2".
inline BestModel best_model(const MatrixView& X, const MatrixView& Y, const std::string& criterion = "bic",
                            const BestModelOptions& options = {}) {
    return detail::best_model(detail::Data(X, Y), criterion, options);
}

inline BestModel best_model(const Features& X, const MatrixView& Y, const std::string& criterion = "bic",
                            const BestModelOptions& options = {}) {
    return detail::best_model(detail::Data(X, Y), criterion, options);
}

inline BestModel best_model(const Moments& moments, const std::string& criterion = "bic",
                            const BestModelOptions& options = {}) {
    return detail::best_model(detail::Data(moments), criterion, options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
