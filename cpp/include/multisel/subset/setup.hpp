// From the caller's options to the instance that a search runs on.
#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <utility>

#include "multisel/core/compress.hpp"
#include "multisel/core/twins.hpp"
#include "multisel/subset/search.hpp"

namespace multisel {

struct SubsetOptions : Options {
    bool scale_y = true;
    bool shared = true;  ///< One subset for all the targets, or each target's own.
    Index top = 1;       ///< How many subsets to keep, of each size for best_subset.
    Indices include;
    Indices exclude;
    Indices groups;                ///< A label for each column; equal labels enter together. Empty for none.
    std::string method = "auto";   ///< "auto", "enumerate" or "bound".
    double time_limit = infinity;  ///< In seconds, from the start of the call.
    /// Told, once, if a search without a time limit plainly cannot finish.
    std::function<void(const std::string&)> warn;
};

namespace detail {

/// Sets the units and the forced ones. Constant and excluded columns are in no unit.
inline void form_units(Instance& instance, const Problem& problem, const SubsetOptions& options, Runtime& run) {
    const Index p = problem.p();
    const std::vector<Role> roles = column_roles(options.include, options.exclude, p);
    require(options.groups.empty() || length(options.groups) == p, "groups must have a label for each of the ", p,
            " features; found ", options.groups.size());
    std::map<Index, Index> position;
    std::vector<Indices> groups;
    for (Index j = 0; j < p; ++j) {
        const Index at = options.groups.empty() ? j : position.emplace(options.groups[j], length(groups)).first->second;
        if (at == length(groups)) groups.emplace_back();
        groups[at].push_back(j);
    }
    // Of duplicate features only the first can be in the best subset, since ties go to the lowest index.
    const Indices twin = options.top == 1 && length(groups) == p ? first_twins(problem.x, run) : index_range(0, p);
    std::vector<bool> represented(p);
    for (Indices& group : groups) {
        const auto first_with = [&](Role role) {
            return std::find_if(group.begin(), group.end(), [&](Index j) { return roles[j] == role; });
        };
        const bool included = first_with(Role::included) != group.end();
        if (first_with(Role::excluded) != group.end()) {
            if (!included) continue;
            require(false, "include and exclude must not split one of the groups; column ", *first_with(Role::included),
                    " is included and column ", *first_with(Role::excluded), " of its group is excluded");
        }
        const Index leader = group[0];
        group.erase(std::remove_if(group.begin(), group.end(), [&](Index j) { return problem.x.norm[j] == 0; }),
                    group.end());
        require(!included || !group.empty(), "include must not name a constant feature; found column ", leader);
        if (group.empty() || (represented[twin[leader]] && !included)) continue;
        represented[twin[leader]] = true;
        if (included) instance.forced.push_back(length(instance.units));
        instance.units.push_back(std::move(group));
    }
    for (const Indices& unit : instance.units) {
        Basis basis(problem.height());
        for (Index k = 0; unit.size() > 1 && k < length(unit); ++k)
            basis.append(problem.x.values.col(unit[k]), problem.x.floor[unit[k]], run);
        instance.widths.push_back(std::max<Index>(1, basis.size()));
    }
}

inline SubsetFit forced_fit(const Instance& instance, Runtime& run) {
    SubsetFit fit(instance, 0, run);
    for (const Index u : instance.forced) {
        run.poll();
        require(fit.add(u), "include must name independent features; column ", instance.units[u][0],
                " depends on the included columns before it");
    }
    require(instance.grouped() || fit.independent(),
            "include must name independent features; together they are dependent");
    return fit;
}

/// The largest size, up to those asked for, at which every unit can have a direction of its own. `fit` holds the forced
/// units.
inline Index reachable_size(const Instance& instance, SubsetFit& fit, Runtime& run) {
    const Index spare = length(instance.forced) - fit.basis().size();
    for (const Index u : instance.free_units()) {
        if (spare + fit.basis().size() >= instance.sizes.back()) break;
        run.poll();
        fit.add(u);
    }
    return std::min(length(instance.units), spare + fit.basis().size());
}

/// Least squares on every unit: each target's RSS, and the rank.
inline std::pair<Vector, Index> full_fit(const Instance& instance, const Reduced& root, Runtime& run) {
    Triangle factor;
    if (!instance.grouped() && root.g.size() > 0 && factor.factor(root.g, 1e-4, run)) {
        Vector rss = root.rss;
        for (Index t = 0; t < rss.size(); ++t) {
            Vector along = root.c.col(t).head(root.size());
            factor.solve_transposed(along.data());
            rss[t] -= along.squaredNorm();
        }
        if ((rss.array() >= 1e-4 * root.rss.array()).all()) return {rss, root.size() + length(instance.forced)};
    }
    SubsetFit fit(instance, 0, run);
    for (Index u = 0; u < length(instance.units); ++u) {
        run.poll();
        fit.add(u);
    }
    Matrix rest = instance.y;
    fit.basis().project_out(rest, run);
    return {column_squares(rest) + instance.leftover, fit.basis().size()};
}

/// A search that is ready to run, and the way back to the caller's units.
struct SubsetSetup {
    Problem problem;  ///< Without its rows, which the search has.
    FitSummary fit;
    bool every_size = false;
    Indices unreachable;
    std::unique_ptr<Search> search;
    std::vector<Task> tasks;

    /// `criterion` is null for best_subset, and `sizes` is null for all of them.
    SubsetSetup(const Data& data, const Indices* sizes, const std::string* criterion, const SubsetOptions& options,
                Runtime& run)
        : every_size(sizes == nullptr), deadline_(options.time_limit + 0.2) {
        Instance instance;
        instance.method = choose<SearchMethod>("method", options.method,
                                               {{"auto", SearchMethod::automatic},
                                                {"enumerate", SearchMethod::enumerate},
                                                {"bound", SearchMethod::bound}});
        if (criterion != nullptr) instance.criterion = Criterion::checked_name(*criterion);
        require(options.top >= 1, "top must be at least 1; found ", options.top);
        require(options.time_limit >= 0, "time_limit must not be negative or NaN; found ", options.time_limit);
        problem = prepare(data, options, true, options.scale_y || !options.shared, run);
        fit = FitSummary(problem);
        instance.top = options.top;
        instance.shared = options.shared;
        form_units(instance, problem, options, run);
        set_sizes(instance, sizes, options);
        take_rows(instance, run);
        cut_sizes(instance, run);
        require_room(instance);
        Reduced root;
        run.until(deadline_, [&] { root = reduce_root(instance, run); });
        tasks = {whole_task(instance)};
        summarize(instance, root, run);
        search = std::make_unique<Search>(std::move(instance), std::move(root));
        search->seed(options.time_limit, deadline_, run);
    }

private:
    void set_sizes(Instance& instance, const Indices* sizes, const SubsetOptions& options) const {
        const Index forced = length(instance.forced);
        if (sizes == nullptr) {
            instance.sizes = index_range(forced, length(instance.units) + 1);
            return;
        }
        require(!sizes->empty(), "sizes must not be empty");
        Indices labels = options.groups.empty() ? index_range(0, problem.p()) : options.groups;
        std::sort(labels.begin(), labels.end());
        const Index most = std::unique(labels.begin(), labels.end()) - labels.begin();
        for (const Index size : *sizes) {
            require(size >= 0 && size <= most, "sizes must be from 0 to ", most, ", the number of ",
                    options.groups.empty() ? "features" : "groups", "; found ", size);
            require(size >= forced, "sizes must be at least the ", forced, " that include forces in; found ", size);
        }
        instance.sizes = checked_columns("sizes", *sizes, most + 1);
    }

    void take_rows(Instance& instance, Runtime& run) {
        instance.rank_limit = problem.rank_limit();
        // Every finalist, and every task of the tree, returns to the rows.
        if (whole_task(instance).to_add() > 1 && problem.height() > 3 * problem.p())
            run.until(deadline_, [&] { compress_by_qr(problem, run); });
        instance.x = std::move(problem.x.values);
        instance.y = std::move(problem.y.values);
        instance.x_floor = problem.x.floor;
        instance.y_floor = problem.y.floor;
        instance.leftover = problem.leftover;
    }

    void cut_sizes(Instance& instance, Runtime& run) {
        SubsetFit forced = forced_fit(instance, run);
        Index reachable = std::min(instance.rank_limit, length(instance.units));
        run.until(deadline_, [&] { reachable = reachable_size(instance, forced, run); });
        const auto beyond = std::upper_bound(instance.sizes.begin(), instance.sizes.end(), reachable);
        require(beyond != instance.sizes.begin(),
                "sizes must not all exceed the rank: the usable features allow at most ", reachable, "; found ",
                instance.sizes.front());
        unreachable.assign(beyond, instance.sizes.end());
        instance.sizes.erase(beyond, instance.sizes.end());
    }

    static void require_room(const Instance& instance) {
        Task one = whole_task(instance);
        double numbers = 0;
        for (const Index size : instance.sizes) {
            one.least = one.most = size;
            const double each = 64 + product(widest(instance, index_range(0, length(instance.units)), size),
                                             4 + 2 * instance.board_width());
            const double here = std::min(one.count(), static_cast<double>(instance.top)) * each *
                                static_cast<double>(instance.boards());
            numbers = instance.criterion.empty() ? numbers + here : std::max(numbers, here);
        }
        require_memory(2 * numbers, "the subsets to keep", "lower top, or ask for fewer sizes");
    }

    /// Fills in what the criteria need, and the first bound: no subset fits better than all the features.
    void summarize(Instance& instance, const Reduced& root, Runtime& run) {
        const Index width = instance.width(index_range(0, length(instance.units)));
        instance.overlap = instance.grouped() ? width : 0;
        const Index q = instance.board_width();
        for (Index board = 0; board < instance.boards(); ++board) {
            FitSummary own = fit;
            if (!instance.shared) own.restrict_to_one(instance.y.col(board).squaredNorm() + instance.leftover[board]);
            instance.fits.push_back(own);
        }
        // The full fit would cost far more than a search for single features among thousands.
        if (static_cast<double>(width) >= problem.n() || (root.g.size() == 0 && width > 1000)) return;
        std::pair<Vector, Index> full;
        run.until(instance.criterion == "cp" ? infinity : deadline_, [&] { full = full_fit(instance, root, run); });
        const auto& [rss, rank] = full;
        if (rss.size() == 0) return;
        instance.overlap = instance.grouped() ? width - rank : 0;
        fit.estimate_noise(rss.sum(), product(rank, fit.targets));
        double least = infinity;
        for (Index board = 0; board < instance.boards(); ++board) {
            FitSummary& own = instance.fits[board];
            own.estimate_noise(rss.segment(board * q, q).sum(), product(rank, own.targets));
            least = std::min(
                least, square(std::max(0.0, std::sqrt(rss.segment(board * q, q).sum()) - 1e-5 * std::sqrt(own.total))));
        }
        // A column that the full fit passed over as dependent may still help a smaller subset.
        if (rank == width) std::fill(tasks[0].bounds.begin(), tasks[0].bounds.end(), least);
    }

    /// A moment past the time limit, when the steps that only serve the search are given up.
    double deadline_;
};

}  // namespace detail
}  // namespace multisel
