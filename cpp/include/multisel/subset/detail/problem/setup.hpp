// From the caller's data and options to what a search runs on. It prepares, and does not search.
#pragma once

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "multisel/core/detail/prepare/compress.hpp"
#include "multisel/core/detail/prepare/reduce_targets.hpp"
#include "multisel/subset/detail/policy/make_plan.hpp"
#include "multisel/subset/detail/problem/full_fit.hpp"
#include "multisel/subset/detail/problem/search_data.hpp"
#include "multisel/subset/detail/problem/terms.hpp"
#include "multisel/subset/subsets.hpp"

namespace multisel::detail {

/// The bytes available. Asking the system takes longer than a small search, which needs none to speak of.
inline double memory_for(Index features) { return product(features, features) > 1e6 ? available_memory() : infinity; }

struct SubsetSetup {
    SearchData data;
    Task first_task;
    Problem problem;  ///< The way back to the caller's units. Its rows have moved to `data`.
    FitSummary fit;
    Options threads;  ///< For work after the search, which cannot be cancelled.
    bool every_size;
    Notes notes;  ///< On the options.
    Indices unreachable;
    std::optional<ConstraintWording> limited_by;  ///< The constraint that rules those sizes out, if the rank does not.
    double deadline;  ///< A moment past the time limit, when the steps that only serve the search are given up.

    /// `criterion` is null for best_subset, and `sizes` is null for all of them. The data of X must outlive the search.
    SubsetSetup(const Data& given, const Indices* sizes, const std::string* criterion, const SubsetOptions& options,
                const Tuning& tuning, Runtime& run)
        : every_size(sizes == nullptr),
          deadline(options.time_limit + grace),
          scale_y_(options.scale_y),
          noisy_(!options.noise.isZero(0)) {
        Instance& instance = data.instance;
        threads.n_threads = options.n_threads;
        read_options(given, criterion, options);
        const Holding holding = how_to_hold(given_shape(given, sizes, options), options, tuning);
        Stage stage = subset_stage(options);
        stage.scale_y = options.scale_y || !options.shared;
        problem = holding.in_place ? instance.x.prepare_in_place(given, stage, run) : prepare(given, stage, run);
        fit = FitSummary(problem);
        fit.supports = options.shared ? 1 : fit.targets;
        set_ridges(instance, problem.x, options);
        const bool displaced = form_terms(instance, problem, options, run);
        set_sizes(sizes, options);
        take_rows(holding, run);
        cut_sizes(displaced, run);
        require_room();

        data.plan = make_plan(shape_of(instance, problem.n()), options, tuning, memory_for(problem.p()), run.threads());
        first_task = whole_task(instance);
        data.form_products(deadline, run);
        summarize(run);
    }

    /// A target set's sum of squares in the units of the scaled problem.
    double objective(Index target_set, double prepared) const {
        // Targets with their own subsets are searched scaled, whatever the caller says.
        const double unit = scale_y_ ? 1.0 : data.instance.shared ? problem.y.unit : problem.y.scale[target_set];
        return problem.n() * prepared * unit * unit;
    }

    Spreads spreads() const { return {problem.x.spread, problem.reported().y.spread, problem.n(), noisy_}; }

private:
    /// Seconds past the time limit that the set-up may take, so that even a limit of zero gives a small search answers.
    static constexpr double grace = 0.2;
    /// Without the Gram matrix, the full fit of more columns than this would cost far more than the search.
    static constexpr Index most_in_full_fit = 1000;

    void read_options(const Data& given, const std::string* criterion, const SubsetOptions& options) {
        Instance& instance = data.instance;
        if (criterion != nullptr) instance.criterion = Criterion::checked_name(*criterion);
        require(options.top >= 1, "top must be at least 1; found ", options.top);
        require(options.time_limit >= 0, "time_limit must not be negative or NaN; found ", options.time_limit);
        require_positive("effort", options.effort);
        require(options.ridge >= 0 && options.ridge <= most_ridge, "ridge must be from 0 to ", most_ridge, "; found ",
                options.ridge);
        require_noise(options.noise, given.features());
        instance.top = options.top;
        instance.shared = options.shared;
        instance.constraint_options = ConstraintOptions(options, given.features());
        notes = instance.constraint_options.notes(options.groups);
    }

    /// The shape before the data are read, as if every feature were a usable term.
    Shape given_shape(const Data& given, const Indices* sizes, const SubsetOptions& options) const {
        const Index p = given.features();
        const Index q = given.targets();
        const Index forced = options.groups.empty() ? length(options.include) : options.include.empty() ? 0 : 1;
        Shape out;
        out.rows = out.rank = given.moments != nullptr ? p
                              : given.rows != nullptr  ? length(*given.rows)
                                                       : given.x.rows();
        out.features = p;
        out.target_sets = options.shared ? 1 : q;
        // What the noise comes to is not known yet, but whether every column has some is.
        out.ridge = options.ridge + (options.noise.size() > 0 && options.noise.minCoeff() > 0 ? epsilon : 0.0);
        out.constrained = data.instance.constraint_options.any();
        out.sizes_compete = !data.instance.criterion.empty();
        out.whole = {p, p, p, 0, 0, p, q};
        if (sizes != nullptr && !sizes->empty()) {
            out.whole.least_added = std::clamp<Index>(*std::min_element(sizes->begin(), sizes->end()), 0, p) - forced;
            out.whole.most_added = std::clamp<Index>(*std::max_element(sizes->begin(), sizes->end()), 0, p) - forced;
        }
        return out;
    }

    void set_sizes(const Indices* sizes, const SubsetOptions& options) {
        Instance& instance = data.instance;
        const Index forced = length(instance.forced);
        if (sizes == nullptr) {
            // A ridge has a model of any size, but few would want more features than samples.
            const Index most = instance.penalised() ? std::max(forced, problem.rank_limit()) : problem.p();
            instance.sizes = index_range(forced, std::min(most, length(instance.terms)) + 1);
            return;
        }
        require(!sizes->empty(), "sizes must not be empty");
        const Index most = count_groups(options.groups, problem.p());
        for (const Index size : *sizes) {
            require(size >= 0 && size <= most, "sizes must be from 0 to ", most, ", the number of ",
                    options.groups.empty() ? "features" : "groups", "; found ", size);
            require(size >= forced, "sizes must be at least the ", forced, " that include forces in; found ", size);
        }
        instance.sizes = checked_columns("sizes", *sizes, most + 1);
    }

    void take_rows(const Holding& holding, Runtime& run) {
        Instance& instance = data.instance;
        instance.rank = problem.rank_limit();
        const Index with_ridge = instance.penalised() ? count_nonzero(instance.ridges) : 0;
        instance.rank_limit = std::min(problem.p(), instance.rank + with_ridge);
        instance.most_columns = widest(instance, index_range(0, length(instance.terms)), instance.sizes.back());
        if (holding.triangle) run.until(deadline, [&] { compress_by_qr(problem, run); });
        if (holding.reduced_targets) reduce_targets(problem, run);
        instance.x.take(std::move(problem.x.values));
        instance.y = std::move(problem.y.values);
        instance.x_floor = problem.x.floor;
        instance.y_floor = problem.y.floor;
        instance.leftover = problem.leftover;
    }

    /// Sets aside the sizes that the rank or a constraint rules out. `displaced` says whether some terms were left out
    /// because they may not join the forced ones.
    void cut_sizes(bool displaced, Runtime& run) {
        Instance& instance = data.instance;
        SubsetFit forced = forced_fit(instance, run);
        Index reachable = std::min(instance.rank_limit, length(instance.terms));
        run.until(deadline, [&] { reachable = reachable_size(instance, forced, run); });
        if (instance.constraints.any()) {
            const Indices free = instance.free_terms();
            const Index enough = std::min(reachable, instance.sizes.back()) - length(instance.forced);
            const Index placed = instance.constraints.most_that_fit(instance.forced, free, enough);
            if (placed < enough || (displaced && reachable == length(instance.terms)))
                limited_by = tightest_constraint(instance);
            reachable = length(instance.forced) + placed;
        }
        if (limited_by)
            require(instance.sizes.front() <= reachable, "sizes must allow for ", limited_by->option, ": at most ",
                    reachable, " ", limited_by->room, "; found ", instance.sizes.front());
        const auto beyond = std::upper_bound(instance.sizes.begin(), instance.sizes.end(), reachable);
        require(beyond != instance.sizes.begin(),
                "sizes must not all exceed the rank: the usable features allow at most ", reachable, "; found ",
                instance.sizes.front());
        unreachable.assign(beyond, instance.sizes.end());
        instance.sizes.erase(beyond, instance.sizes.end());
    }

    void require_room() const {
        const Instance& instance = data.instance;
        const Index forced = length(instance.forced);
        const Index width = widest(instance, index_range(0, length(instance.terms)), 1);
        double numbers = 0;
        for (const Index size : instance.sizes) {
            const double count = count_choices(length(instance.terms) - forced, size - forced, size - forced);
            const double each = 64 + product(std::min(size * width, instance.x.cols()),
                                             4 + 2 * (instance.shared ? problem.reported().q() : 1));
            const double here = std::min(count, as_double(instance.top)) * each * as_double(instance.target_sets());
            numbers = instance.criterion.empty() ? numbers + here : std::max(numbers, here);
        }
        require_memory(2 * numbers, "the subsets to keep", "lower top, or ask for fewer sizes");
    }

    /// Fills in what the criteria need, and the first bound: no subset fits better than all the features.
    void summarize(Runtime& run) {
        Instance& instance = data.instance;
        const Index width = instance.width(index_range(0, length(instance.terms)));
        instance.overlap = instance.grouped ? width : 0;
        const Index q = instance.targets_per_set();
        for (Index set = 0; set < instance.target_sets(); ++set) {
            FitSummary own = fit;
            if (!instance.shared) own.restrict_to_one(instance.y.col(set).squaredNorm() + instance.leftover[set]);
            instance.fits.push_back(own);
        }
        if (as_double(width) >= fit.evidence() || (data.root.g.size() == 0 && width > most_in_full_fit)) return;
        std::pair<Vector, Index> full;
        run.until(instance.criterion == "cp" ? infinity : deadline, [&] { full = full_fit(instance, data.root, run); });
        const auto& [rss, rank] = full;
        if (rss.size() == 0) return;
        instance.overlap = instance.grouped ? width - rank : 0;
        fit.estimate_noise(rss.sum(), product(rank, fit.targets));
        double least = infinity;
        for (Index set = 0; set < instance.target_sets(); ++set) {
            FitSummary& own = instance.fits[set];
            const double own_rss = rss.segment(set * q, q).sum();
            own.estimate_noise(own_rss, product(rank, own.targets));
            least = std::min(least, square(std::max(0.0, std::sqrt(own_rss) - 1e-5 * std::sqrt(own.total))));
        }
        // A column that the full fit passed over as dependent may still help a smaller subset.
        if (rank == width) std::fill(first_task.bounds.begin(), first_task.bounds.end(), least);
    }

    bool scale_y_;
    bool noisy_;
};

}  // namespace multisel::detail
