// From the caller's options to the instance that a search runs on.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

#include "multisel/core/detail/prepare/compress.hpp"
#include "multisel/subset/detail/outlook.hpp"
#include "multisel/subset/detail/search.hpp"
#include "multisel/subset/detail/units.hpp"
#include "multisel/subset/detail/wide/convexity.hpp"

namespace multisel::detail {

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
    SubsetFit fit(instance, 0, run, instance.x.cols());
    for (Index u = 0; u < length(instance.units); ++u) {
        run.poll();
        fit.add(u);
    }
    Matrix rest = Matrix::Zero(fit.residual().rows(), instance.y.cols());
    rest.topRows(instance.y.rows()) = instance.y;
    fit.basis().project_out(rest, run);
    return {column_squares(rest) + instance.leftover, fit.basis().size()};
}

/// A search that is ready to run, and the way back to the caller's units.
struct SubsetSetup {
    Problem problem;  ///< Without its rows, which the search has.
    FitSummary fit;
    bool every_size = false;
    Indices unreachable;
    bool crowded = false;  ///< Whether it is min_distance, and not the rank, that rules those sizes out.
    std::unique_ptr<Search> search;
    std::vector<Task> tasks;
    Outlook outlook;

    /// `criterion` is null for best_subset, and `sizes` is null for all of them. The data of X must outlive the search.
    SubsetSetup(const Data& data, const Indices* sizes, const std::string* criterion, const SubsetOptions& options,
                Runtime& run)
        : every_size(sizes == nullptr),
          outlook(options),
          deadline_(options.time_limit + grace),
          scale_y_(options.scale_y) {
        Instance instance;
        instance.method = choose<SearchMethod>("method", options.method,
                                               {{"auto", SearchMethod::automatic},
                                                {"enumerate", SearchMethod::enumerate},
                                                {"bound", SearchMethod::bound},
                                                {"swap", SearchMethod::swap},
                                                {"quick", SearchMethod::quick}});
        if (criterion != nullptr) instance.criterion = Criterion::checked_name(*criterion);
        require(options.top >= 1, "top must be at least 1; found ", options.top);
        require(options.time_limit >= 0, "time_limit must not be negative or NaN; found ", options.time_limit);
        require_positive("effort", options.effort);
        require(options.ridge >= 0 && options.ridge <= most_ridge, "ridge must be from 0 to ", most_ridge, "; found ",
                options.ridge);
        instance.ridge = options.ridge;
        instance.spacing = Spacing(options.min_distance, options.coordinates, data.features());
        const bool scale_y = options.scale_y || !options.shared;
        problem = reads_in_place(data, sizes, instance, options)
                      ? instance.x.prepare_in_place(data, options, scale_y, run)
                      : prepare(data, options, true, scale_y, run);
        problem.note_excluded(options.exclude);
        fit = FitSummary(problem);
        fit.supports = options.shared ? 1 : fit.targets;
        instance.top = options.top;
        instance.shared = options.shared;
        const bool displaced = form_units(instance, problem, options, run);
        set_sizes(instance, sizes, options);
        take_rows(instance, run);
        cut_sizes(instance, displaced, run);
        require_room(instance);
        tasks = {whole_task(instance)};
        Reduced root;
        if (needs_root(instance, options.time_limit, run))
            run.until(deadline_, [&] { root = reduce_root(instance, run); });
        Matrix products;
        run.until(deadline_, [&] {
            products = complete_products(instance, root, run);
            instance.convexity = proven_convexity(products, instance.x.rows(), run);
        });
        outlook.at_start(instance, tasks[0]);
        summarize(instance, root, run);
        search =
            std::make_unique<Search>(std::move(instance), std::move(root), std::move(products), options.random_state);
        search->seed(tasks, options.time_limit, deadline_, run);
    }

    /// A board's sum of squares in the units of the scaled problem.
    double objective(Index board, double prepared) const {
        // Targets with their own subsets are searched scaled, whatever the caller says.
        const double unit = scale_y_ ? 1.0 : search->instance().shared ? problem.y.unit : problem.y.scale[board];
        return problem.n() * prepared * unit * unit;
    }

private:
    /// Seconds past the time limit that the set-up may take, so that even a limit of zero gives a small search answers.
    static constexpr double grace = 0.2;
    /// Beyond this ridge every subset's objective is the empty model's, to the digits that rank them.
    static constexpr double most_ridge = 1e6;

    /// Beside the wide relaxation, the most columns whose cross-products are formed, and the costliest enumeration for
    /// that.
    static constexpr Index most_in_reserve = 8192;
    static constexpr double cost_in_reserve = 2e11;
    /// From this ridge on, the relaxation is the better use of a limited time.
    static constexpr double strong_ridge = 0.1;

    /// Whether a pass or two may be all that the search asks of a vast X: a ridge proof of one size, with no deadline
    /// for which to hold good subsets ready.
    static bool reads_in_place(const Data& data, const Indices* sizes, const Instance& instance,
                               const SubsetOptions& options) {
        return data.moments == nullptr && data.x.cols() > std::max(most_in_reserve, data.x.rows()) &&
               instance.ridge > 0 && instance.seeks_proof() && instance.method != SearchMethod::enumerate &&
               options.time_limit == infinity && !instance.spacing.applies() && sizes != nullptr &&
               sizes->size() == 1 && instance.criterion.empty() && (options.shared || data.y->cols() == 1);
    }

    void set_sizes(Instance& instance, const Indices* sizes, const SubsetOptions& options) const {
        const Index forced = length(instance.forced);
        if (sizes == nullptr) {
            // A ridge has a model of any size, but few would want more features than samples.
            const Index most = instance.ridge > 0 ? std::max(forced, problem.rank_limit()) : problem.p();
            instance.sizes = index_range(forced, std::min(most, length(instance.units)) + 1);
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
        instance.rank = problem.rank_limit();
        instance.rank_limit = instance.ridge > 0 ? problem.p() : instance.rank;
        instance.slots = widest(instance, index_range(0, length(instance.units)), instance.sizes.back());
        // Every finalist, and every task of the tree, returns to the rows.
        if (whole_task(instance).to_add() > 1 && problem.height() > 3 * problem.p())
            run.until(deadline_, [&] { compress_by_qr(problem, run); });
        instance.x.take(std::move(problem.x.values));
        instance.y = std::move(problem.y.values);
        instance.x_floor = problem.x.floor;
        instance.y_floor = problem.y.floor;
        instance.leftover = problem.leftover;
    }

    /// `displaced` says whether some units were too close to a forced one.
    void cut_sizes(Instance& instance, bool displaced, Runtime& run) {
        SubsetFit forced = forced_fit(instance, run);
        Index reachable = std::min(instance.rank_limit, length(instance.units));
        run.until(deadline_, [&] { reachable = reachable_size(instance, forced, run); });
        if (instance.spacing.applies()) {
            const Index enough = std::min(reachable, instance.sizes.back()) - length(instance.forced);
            const Index placed = packing_bound(instance, instance.free_units(), enough);
            crowded = placed < enough || (displaced && reachable == length(instance.units));
            reachable = length(instance.forced) + placed;
        }
        require(!crowded || instance.sizes.front() <= reachable, "sizes must allow for min_distance: at most ",
                reachable, " can be placed that far apart; found ", instance.sizes.front());
        const auto beyond = std::upper_bound(instance.sizes.begin(), instance.sizes.end(), reachable);
        require(beyond != instance.sizes.begin(),
                "sizes must not all exceed the rank: the usable features allow at most ", reachable, "; found ",
                instance.sizes.front());
        unreachable.assign(beyond, instance.sizes.end());
        instance.sizes.erase(beyond, instance.sizes.end());
    }

    /// Whether to form all the cross-products. On wide data a local search does without them.
    static bool needs_root(const Instance& instance, double time_limit, Runtime& run) {
        const Task whole = whole_task(instance);
        const Index m = instance.columns(whole.free);
        if (crosses_whole(instance, whole)) return true;
        if (!instance.seeks_proof()) return instance.method == SearchMethod::quick && whole.to_add() <= 1;
        if (self_reliant(instance, whole, whole.to_add()) && (m > most_in_reserve || relaxes(instance, whole)))
            return false;
        if (relaxes(instance, whole)) {
            // They are then only for a size that enumeration can prove, should the relaxation be weak.
            const auto paired =
                std::lower_bound(instance.sizes.begin(), instance.sizes.end(), length(instance.forced) + 2);
            if (paired == instance.sizes.end() || m > most_in_reserve ||
                enumeration_cost(instance, whole, *paired) > cost_in_reserve)
                return false;
        }
        if (instance.method != SearchMethod::automatic || time_limit == infinity || whole.to_add() <= 1) return true;
        // They are of use if they, and the first size that needs them, take half the time at most.
        const Index size = *std::lower_bound(instance.sizes.begin(), instance.sizes.end(), length(instance.forced) + 2);
        const double search = enumerates(instance, whole) || (relaxes(instance, whole) && instance.ridge < strong_ridge)
                                  ? enumeration_cost(instance, whole, size)
                                  : planting_cost(instance, product(m));
        return products_cost(instance, product(m)) + search < cost_per_second * run.threads() * time_limit / 2 &&
               16 * product(m, m) < available_memory();
    }

    static void require_room(const Instance& instance) {
        Task one = whole_task(instance);
        const Index width = widest(instance, index_range(0, length(instance.units)), 1);
        double numbers = 0;
        for (const Index size : instance.sizes) {
            one.least = one.most = size;
            const double each = 64 + product(std::min(size * width, instance.x.cols()), 4 + 2 * instance.board_width());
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
    bool scale_y_;
};

}  // namespace multisel::detail
