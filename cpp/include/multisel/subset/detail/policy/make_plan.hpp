// Draws up the plan of a search. Nothing else reads the option `method`.
#pragma once

#include <algorithm>

#include "multisel/subset/detail/policy/route.hpp"
#include "multisel/subset/subset_options.hpp"

namespace multisel::detail {

/// The part of a plan that the options alone decide.
inline Plan allowed_work(const SubsetOptions& options) {
    struct Allowed {
        Goal goal;
        bool bounds;
        bool prefers_bounds;
    };
    const Goal automatic = options.time_limit < infinity ? Goal::prove_in_time : Goal::prove_all;
    const auto allowed = choose<Allowed>("method", options.method,
                                         {{"auto", {automatic, true, false}},
                                          {"enumerate", {Goal::prove_all, false, false}},
                                          {"bound", {Goal::prove_all, true, true}},
                                          {"swap", {Goal::search_locally, false, false}},
                                          {"quick", {Goal::prove_on_budget, true, false}}});
    Plan plan;
    plan.goal = allowed.goal;
    plan.bounds = allowed.bounds;
    plan.prefers_bounds = allowed.prefers_bounds;
    plan.time_limit = options.time_limit;
    plan.effort = options.effort;
    return plan;
}

/// The options for a fit that has to end on any data: "auto" then proves only what is cheap.
inline SubsetOptions on_a_budget(SubsetOptions options) {
    if (options.method == "auto") options.method = "quick";
    return options;
}

/// How the rows are held. The plan is drawn up for the shape that they then have.
struct Holding {
    bool in_place = false;         ///< X is read where it lies, and copied only if that turns out to be needed.
    bool triangle = false;         ///< The triangle of a QR factorisation stands in for the rows.
    bool reduced_targets = false;  ///< Targets that share a subset are replaced by as few as their rank.
};

/// Whether a pass or two may be all that the search asks of a vast X: a ridge proof of one size, with no deadline for
/// which to hold good subsets ready.
inline bool reads_in_place(const Shape& shape, const SubsetOptions& options, const Tuning& tuning) {
    const Plan plan = allowed_work(options);
    return options.covariates.size() == 0 && shape.features > std::max(tuning.largest_spare_gram, shape.rows) &&
           shape.ridge > 0 && plan.seeks_proof() && plan.bounds && plan.time_limit == infinity && !shape.constrained &&
           shape.whole.least_added == shape.whole.most_added && !shape.sizes_compete && shape.target_sets == 1 &&
           shape.whole.targets <= shape.rows;
}

/// `shape` is the caller's. Moments have as many rows as features, and so are never read in place.
inline Holding how_to_hold(const Shape& shape, const SubsetOptions& options, const Tuning& tuning) {
    Holding out;
    out.in_place = reads_in_place(shape, options, tuning);
    // Every incumbent, and every root of a tree, is fitted on the rows.
    out.triangle = shape.whole.most_added > 1 && shape.rows > tuning.rows_per_column * shape.features;
    out.reduced_targets = shape.target_sets == 1 && !out.in_place;
    return out;
}

inline bool forms_gram(const Plan& plan, int threads) {
    const Shape& shape = plan.shape;
    const Tuning& tuning = plan.tuning;
    const TaskShape& whole = shape.whole;
    const Index m = whole.free_columns;
    if (m <= tuning.small_gram) return true;
    // On wide data the local search works on shortlists. With one term to add, only X'Y is formed.
    if (plan.goal == Goal::search_locally) return false;
    const Engine engine = route(plan, {}, whole).engine;
    if (whole.most_added <= 1) return engine != Engine::relaxation;
    if (plan.goal == Goal::prove_on_budget) return false;

    TaskShape smallest = whole;
    smallest.most_added = shape.first_paired;
    if (whole.most_added == 2 && (m > tuning.largest_spare_gram || engine == Engine::relaxation)) return false;
    if (engine == Engine::relaxation &&
        (m > tuning.largest_spare_gram || enumeration_cost(shape, smallest) > tuning.costliest_spare_enumeration))
        return false;
    if (plan.goal == Goal::prove_all) return true;

    // Under a time limit it is of use if it, and the first size that needs it, take half the time at most.
    const bool enumerated =
        engine == Engine::enumeration || (engine == Engine::relaxation && shape.ridge < tuning.strong_ridge);
    const double search = enumerated ? enumeration_cost(shape, smallest) : tree_setup_cost(shape, m);
    return gram_cost(shape, m) + search < cost_per_second * threads * plan.time_limit / 2 &&
           16 * product(m, m) < plan.memory;
}

/// Whether X'X may be definite, and its least eigenvalue would let the relaxation run or make it stronger.
inline bool seeks_least_eigenvalue(const Plan& plan) {
    const Shape& shape = plan.shape;
    const Index p = shape.features;
    const bool affordable =
        plan.seeks_proof() || product(p, p, p) / 4 <= plan.tuning.second_share * plan.proof_budget();
    return plan.gram && affordable && p <= plan.tuning.most_columns_for_eigenvalue &&
           24 * product(p, p) <= plan.memory && shape.whole.fixed_width + shape.whole.free_columns <= shape.rank &&
           shape.ridge < plan.tuning.strong_ridge && shape.whole.most_added > 2 && worth_relaxing(plan, shape.whole);
}

/// Better first subsets let the bounds prune more, so they may cost a share of what enumeration would.
inline void plan_first_subsets(Plan& plan) {
    constexpr Index candidates_per_term = 16;
    const Shape& shape = plan.shape;
    const Tuning& tuning = plan.tuning;
    // A relaxation that will run to its end needs only a start, and with a ridge any terms will make one.
    if (route(plan, {}, shape.whole).engine == Engine::relaxation && plan.seeks_proof() &&
        plan.time_limit == infinity && !shape.constrained)
        plan.forward_candidates =
            tuning.strongest_terms + candidates_per_term * (shape.whole.fixed_width + shape.whole.most_added);
    const Index m = shape.whole.free_columns;
    if (!plan.gram || plan.goal == Goal::search_locally || (!plan.seeks_proof() && m > tuning.most_swept_columns))
        return;
    plan.polish_cost = std::min(enumeration_cost(shape, shape.whole) * tuning.seeding_share, tuning.most_seeding_cost) /
                       as_double(shape.target_sets);
    // The sweep knows no constraints.
    if (shape.whole.most_added > 1 && plan.polish_cost >= product(m, m, shape.whole.most_added))
        plan.polish = shape.constrained ? Polish::swaps : Polish::sweep;
}

/// A pure function of its arguments. `memory` is the bytes available.
inline Plan make_plan(const Shape& shape, const SubsetOptions& options, const Tuning& tuning, double memory,
                      int threads) {
    Plan plan = allowed_work(options);
    plan.shape = shape;
    plan.tuning = tuning;
    plan.memory = memory;
    plan.gram = forms_gram(plan, threads);
    const bool wants_products = plan.goal == Goal::search_locally
                                    ? shape.whole.targets >= tuning.fewest_for_swap_products && shape.target_sets == 1
                                    : plan.screens_on_products();
    plan.target_products = plan.gram && wants_products && shape.whole.most_added > 1 &&
                           32 * product(shape.features, shape.features) < memory;
    plan.least_eigenvalue = seeks_least_eigenvalue(plan);
    plan_first_subsets(plan);
    return plan;
}

}  // namespace multisel::detail
