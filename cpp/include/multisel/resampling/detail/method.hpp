// What the resampling loop knows of a method.
#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <variant>

#include "multisel/paths/group_lasso.hpp"
#include "multisel/paths/ridge.hpp"
#include "multisel/subset/subset_options.hpp"
#include "multisel/subset/subsets.hpp"
#include "multisel/svs/svs_path.hpp"

namespace multisel::detail {

using Fit = std::variant<Path, RidgePath, GroupLassoPath, SvsPath, Subsets>;

/// How one fit departs from the caller's options.
struct Request {
    int n_threads = 0;
    Callback callback;
    const Vector* grid = nullptr;  ///< The alphas, radii or sizes to solve at.
    std::optional<Index> cap{};    ///< In place of max_features.
    const Indices* include = nullptr;
    const CompactModel* start = nullptr;  ///< The solution at the first of the grid, if it is known.
    std::optional<Index> steps{};         ///< For the paths that have no cap: no more than this many.
    Indices exclude{};                    ///< For the methods that count features: these too.
    bool deep = false;                    ///< For the group lasso: its own grid goes as deep as a criterion may want.

    template <class MethodOptions>
    MethodOptions applied(MethodOptions options) const {
        options.n_threads = n_threads;
        options.callback = callback;
        return options;
    }

    template <class MethodOptions>
    MethodOptions forcing(MethodOptions options) const {
        if (include != nullptr) options.include = *include;
        options.exclude.insert(options.exclude.end(), exclude.begin(), exclude.end());
        return options;
    }
};

struct Method {
    enum class Kind : char {
        knots,  ///< The path finds its own points, and a fold's is read between its own.
        ridge,
        penalties,
        radii,
        sizes,
    };

    Kind kind = Kind::knots;
    Options options;
    bool scale_x = true;
    bool scale_y = true;
    bool missing_y = false;  ///< NaN in Y is left out of the loss.
    bool nested = false;     ///< Whether least squares on a point's support is that point with all its weights 1.
    bool counted = false;    ///< Whether the parameter is the number of features, or of groups.
    bool simplest_first = true;
    bool dense = false;       ///< Whether its own points are too many to compare them all.
    bool capped = true;       ///< Whether Request::cap can end it early.
    bool exhaustive = false;  ///< For subsets: whether the method proves every size, however long that takes.
    bool shared = true;       ///< For subsets: whether the targets have the same one.
    std::optional<Vector> grid;
    std::optional<Index> cap;
    Indices include;
    Indices exclude;
    Indices groups;
    std::vector<Indices> factors;  ///< The 0/1 columns of each factor, where the caller has said which they are.
    std::function<Fit(const Data&, const Request&)> fit;
    /// For the group lasso: its default grid.
    std::function<Vector(const Data&, const Request&)> default_grid;

    SubsetOptions subset_options;  ///< For subsets.

    /// This method, which counts features, with some more of them excluded.
    Method without(const Indices& more) const {
        Method out = *this;
        for (Indices* list : {&out.exclude, &out.subset_options.exclude})
            list->insert(list->end(), more.begin(), more.end());
        out.fit = [inner = fit, more](const Data& data, Request request) {
            request.exclude.insert(request.exclude.end(), more.begin(), more.end());
            return inner(data, request);
        };
        return out;
    }

    /// The features, or groups, among some columns.
    Index terms(Indices columns) const {
        for (const Index j : columns)
            require(groups.empty() || (j >= 0 && j < length(groups)),
                    "groups must have a label for each of the features; found ", groups.size());
        for (Index& j : columns) j = groups.empty() ? j : groups[j];
        std::sort(columns.begin(), columns.end());
        return std::unique(columns.begin(), columns.end()) - columns.begin();
    }
};

/// The best subset of each size as the points of a path.
inline Path path_of_sizes(const Subsets& subsets, Index q) {
    const std::vector<SizeResult>& results = subsets.detail_state.results;
    const Index count = length(results);
    Path out{Vector(count), {}, Matrix(count, q), Matrix(count, q), subsets.status, {}};
    PathState& state = out.detail_state;
    state.features = subsets.detail_state.features;
    state.starts.push_back(0);
    for (Index k = 0; k < count; ++k) {
        const CompactModel& model = results[k].models[0];
        out.params[k] = static_cast<double>(results[k].size);
        out.intercepts.row(k) = model.intercept;
        out.rss.row(k) = model.rss;
        for (const Index i : nonzero_rows(model.values)) {
            state.rows.push_back(model.rows[i]);
            for (Index t = 0; t < q; ++t) state.values.push_back(model.values(i, t));
        }
        state.starts.push_back(length(state.rows));
    }
    return out;
}

/// The path that a fit holds, which must not be Subsets.
inline const Path& path_in(const Fit& fit) {
    if (const auto* path = std::get_if<RidgePath>(&fit)) return *path;
    if (const auto* path = std::get_if<GroupLassoPath>(&fit)) return *path;
    if (const auto* path = std::get_if<SvsPath>(&fit)) return *path;
    return std::get<Path>(fit);
}

inline Path as_path(Fit fit, Index q) {
    return std::visit(
        [&](auto& result) -> Path {
            if constexpr (std::is_same_v<decltype(result), Subsets&>) {
                return path_of_sizes(result, q);
            } else {
                return std::move(static_cast<Path&>(result));
            }
        },
        fit);
}

inline CompactModel point_of(const Path& path, Index k) {
    CompactModel out{{}, {}, path.intercepts.row(k), path.rss.row(k)};
    path.detail_state.point(k, path.rss.cols(), out.rows, out.values);
    return out;
}

/// The features of a path's point k.
inline Indices support_at(const Path& path, const Method& method, Index k) {
    const PathState& state = path.detail_state;
    if (!state.starts.empty()) return {state.rows.begin() + state.starts[k], state.rows.begin() + state.starts[k + 1]};
    if (method.kind == Method::Kind::ridge) return state.loadings.isZero(0) ? Indices() : path.order;
    return {state.rows.begin(), state.rows.begin() + (state.weights.col(k).array() != 0).count()};
}

}  // namespace multisel::detail
