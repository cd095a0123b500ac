// What the resampling loop knows of a method.
#pragma once

#include <functional>
#include <optional>
#include <utility>
#include <variant>

#include "multisel/paths/group_lasso.hpp"
#include "multisel/paths/ridge.hpp"
#include "multisel/resampling/detail/error_curve.hpp"
#include "multisel/resampling/detail/holdout.hpp"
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
    Indices exclude{};                    ///< These too.
    bool deep = false;                    ///< For the group lasso: its own grid goes as deep as a criterion may want.

    /// For the work on a resample beside its fit.
    Options threads() const { return {true, {}, n_threads, callback}; }

    template <class MethodOptions>
    MethodOptions applied(MethodOptions options) const {
        options.n_threads = n_threads;
        options.callback = callback;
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
    Stage stage;
    const char* parameter = "size";  ///< What its parameter is called.
    bool nested = false;   ///< Whether least squares on a point's support is that point with all its weights 1.
    bool counted = false;  ///< Whether the parameter is the number of features, or of groups.
    bool simplest_first = true;
    bool dense = false;       ///< Whether its own points are too many to compare them all.
    bool capped = true;       ///< Whether Request::cap can end it early.
    bool exhaustive = false;  ///< For subsets: whether the method proves every size, however long that takes.
    bool shared = true;       ///< For subsets: whether the targets have the same one.
    std::optional<Vector> grid;
    std::optional<Index> cap;
    std::vector<Indices> factors;  ///< The 0/1 columns of each factor; see also `with_coded_factors`.
    std::function<Fit(const Data&, const Request&)> fit;
    /// For the group lasso: its default grid.
    std::function<Vector(const Data&, const Request&)> default_grid;

    SubsetOptions subset_options;  ///< For subsets.
    /// If set, it scores a candidate in place of the squared error, from the features that each fold chose.
    std::function<CurvePoint(const Method&, Index size, const std::vector<Indices>&, Runtime&)> loss;
    std::vector<Holdout> splits;  ///< If there are any, these are the folds.
    Indices strata;               ///< If set, each fold gets its share of the rows of every label.

    /// This method, which counts features, with some more of them excluded.
    Method without(const Indices& more) const {
        Method out = *this;
        for (Indices* list : {&out.stage.exclude, &out.subset_options.exclude})
            list->insert(list->end(), more.begin(), more.end());
        out.fit = [inner = fit, more](const Data& data, Request request) {
            request.exclude.insert(request.exclude.end(), more.begin(), more.end());
            return inner(data, request);
        };
        return out;
    }

    /// The features, or groups, among some columns.
    Index terms(Indices columns) const {
        const Indices& groups = stage.groups;
        for (const Index j : columns)
            require(groups.empty() || (j >= 0 && j < length(groups)),
                    "groups must have a label for each of the features; found ", groups.size());
        for (Index& j : columns) j = groups.empty() ? j : groups[j];
        sort(columns);
        return std::unique(columns.begin(), columns.end()) - columns.begin();
    }
};

/// The root mean square of each feature, or of what the covariates leave of it. Only those need a copy of X.
inline Vector feature_spreads(const Method& method, const Data& data, Runtime& run) {
    Stage stage = method.stage.without_roles();
    stage.keeps_sparse = true;
    if (stage.covariates.size() > 0) return prepare(data, stage, run).x.spread;
    Vector out(data.features());
    const std::vector<ColumnStats> stats = column_stats(data.x, data.weighted_rows(stage), stage.fit_intercept, run);
    for (Index j = 0; j < out.size(); ++j) out[j] = stats[j].rms;
    return out;
}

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

inline Notes& notes_in(Fit& fit) {
    return std::visit([](auto& result) -> Notes& { return result.notes; }, fit);
}

/// Drops the notes on sizes and caps, which a caller who chose none of them could not act on.
inline void drop_notes_on_sizes(Fit& fit) {
    const auto on_sizes = [](const Note& each) {
        return each.code == "no_room" || each.code == "unreachable" || each.code == "unplaced" ||
               each.code == "interpolates";
    };
    Notes& notes = notes_in(fit);
    notes.erase(std::remove_if(notes.begin(), notes.end(), on_sizes), notes.end());
}

/// The path that a fit holds, which must not be Subsets.
inline const Path& path_in(const Fit& fit) {
    if (const auto* path = std::get_if<RidgePath>(&fit)) return *path;
    if (const auto* path = std::get_if<GroupLassoPath>(&fit)) return *path;
    if (const auto* path = std::get_if<SvsPath>(&fit)) return *path;
    return std::get<Path>(fit);
}

inline Spreads spreads_in(const Fit& fit) {
    const auto* subsets = std::get_if<Subsets>(&fit);
    return subsets != nullptr ? subsets->detail_state.spreads : path_in(fit).detail_state.spreads();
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
    return {state.rows.begin(), state.rows.begin() + count_nonzero(state.weights.col(k))};
}

}  // namespace multisel::detail
