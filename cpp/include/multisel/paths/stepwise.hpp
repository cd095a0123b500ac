// Forward selection and backward elimination.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <optional>
#include <string>

#include "multisel/core/detail/prepare/compress.hpp"
#include "multisel/paths/detail/backward.hpp"
#include "multisel/paths/detail/block_stepwise.hpp"
#include "multisel/paths/detail/greedy_rule.hpp"

namespace multisel {

struct StepwiseOptions : ScaledOptions {
    std::string direction = "forward";  ///< Or "backward", or "both".
    std::string rule = "rss";           ///< Or, going forward, "correlation".
    double norm = 2;                    ///< For the rule "correlation".
    std::optional<Index> max_features;  ///< Counts the included features.
    Indices include;
    Indices exclude;
    std::optional<double> min_distance{};  ///< Going forward, no two selected features lie closer.
    Matrix coordinates{};                  ///< A row for each feature. Empty means their positions.
    Indices groups{};                      ///< A label for each column; equal labels enter together, and count as one.
    std::string missing = "raise";         ///< Or "ignore": a NaN in Y leaves that cell out of the loss.
    Matrix costs{};                        ///< A row for each feature, and a column for each entry of `budget`.
    Vector budget{};                       ///< Going forward, the most that the selected features may cost.
};

namespace detail {

/// A walk that holds the included features, with a point for each size from zero.
inline Walk included_walk(const Problem& problem, const std::vector<Role>& roles, Runtime& run) {
    Walk walk(problem, run);
    GreedyRule::record(walk, Vector::Zero(problem.q()));
    for (Index j = 0; j < problem.p(); ++j) {
        require(roles[j] != Role::included || GreedyRule::force(walk, j),
                "include must name independent features; column ", j,
                " is constant or depends on the included columns before it");
    }
    return walk;
}

inline void require_samples_for_backward(const Problem& problem, const std::vector<Role>& roles) {
    Index features = 0;
    for (Index j = 0; j < problem.p(); ++j) features += roles[j] != Role::excluded && problem.x.norm[j] > 0 ? 1 : 0;
    const double samples = std::max(problem.n(), static_cast<double>(problem.rows.count));
    require(static_cast<double>(features + (problem.intercept ? 1 : 0)) <= samples,
            "direction 'backward' needs more samples than features; found ", samples, " and ", features,
            ". Use direction 'forward', or exclude features");
}

inline void eliminate(Walk& walk, const std::vector<Role>& roles, Index limit) {
    const Problem& problem = walk.problem();
    Indices candidates;
    for (Index j = 0; j < problem.p(); ++j) {
        if (roles[j] == Role::free && problem.x.norm[j] > 0) candidates.push_back(j);
    }
    Walk full = walk;
    for (const Index j : candidates) {
        walk.run().poll();
        if (full.begin_add(j)) full.finish_add();
    }
    for (const Index j : elimination_order(full, walk.size())) {
        walk.run().poll();
        if (walk.size() < limit) GreedyRule::force(walk, j);
    }
    walk.state.status = "complete";
}

inline Path stepwise_path(const Data& data, const StepwiseOptions& options) {
    Runtime run(options);
    const bool forward =
        choose<bool>("direction", options.direction, {{"forward", true}, {"backward", false}, {"both", true}});
    const bool by_rss = choose<bool>("rule", options.rule, {{"rss", true}, {"correlation", false}});
    const bool floating = options.direction == "both";
    require(by_rss || (forward && !floating), "rule 'correlation' needs direction 'forward'; found direction '",
            options.direction, "'");
    const bool missing_y = ignores_missing(options.missing, data);
    require(forward || !missing_y, "missing='ignore' needs direction 'forward' or 'both'; found direction 'backward'");
    const Index limit = checked_limit("max_features", options.max_features, data.features());
    const ConstraintOptions asked(options, data.features());
    const Constraints constraints(
        asked, asked.any() ? columns_by_group(options.groups, data.features()) : std::vector<Indices>());
    if (!forward && constraints.any())
        refuse(constraints.tightest({}, {}).option, " needs direction 'forward'; found direction 'backward'");
    Matrix observed;
    Problem problem = prepare(data, options, missing_y, observed, run, forward);
    const RowNorm norm(options.norm, problem.q());
    const std::vector<Role> roles = column_roles(options.include, options.exclude, problem.p());
    problem.note_excluded(options.exclude);
    if (!forward) require_samples_for_backward(problem, roles);
    if (observed.size() == 0) compress_if_worthwhile(problem, forward ? static_cast<double>(limit) : infinity, run);
    if (observed.size() == 0 && (by_rss || options.norm == 2)) reduce_targets(problem, run);
    const std::optional<RowNorm> score = by_rss ? std::nullopt : std::optional(norm);
    const bool grouped = !options.groups.empty() && length(columns_by_group(options.groups, problem.p())) < problem.p();
    if (floating || observed.size() > 0 || grouped) {
        BlockStepwise search(problem, form_spans(problem, observed, data, {}, run), options.groups, roles, score,
                             constraints, run);
        return forward ? search.forward(limit, floating) : search.backward(limit);
    }

    Walk walk = included_walk(problem, roles, run);
    const Index included = walk.size();
    require(included <= limit, "max_features must be at least the ", included, " features in include; found ", limit);
    Indices before;
    for (const Index j : walk.state.active) {
        constraints.require_may_join(before, j, j);
        before.push_back(j);
    }
    if (forward) {
        GreedyRule(problem, score, limit, constraints).solve(walk, roles);
    } else {
        eliminate(walk, roles, limit);
    }
    // Both directions give nested models; they differ in the order of the points.
    PathBuilder points(problem);
    for (Index k = included; k <= walk.size(); ++k) {
        const Index size = forward ? k : walk.size() + included - k;
        PathPoint point = walk.points[size];
        if (!forward && size < walk.size()) point.bend = walk.points[size + 1].bend;
        points.add(std::move(point));
    }
    return walk.nested_path(points);
}

}  // namespace detail

/// Least-squares fits on nested sets of features. `params` is the number of features.
inline Path stepwise_path(const MatrixView& X, const MatrixView& Y, const StepwiseOptions& options = {}) {
    return detail::stepwise_path(detail::Data(X, Y), options);
}

inline Path stepwise_path(const Features& X, const MatrixView& Y, const StepwiseOptions& options = {}) {
    return detail::stepwise_path(detail::Data(X, Y), options);
}

inline Path stepwise_path(const Moments& moments, const StepwiseOptions& options = {}) {
    return detail::stepwise_path(detail::Data(moments), options);
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
