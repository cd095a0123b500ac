// Forward selection and backward elimination.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <optional>
#include <string>

#include "multisel/core/detail/prepare/compress.hpp"
#include "multisel/core/detail/prepare/prepare.hpp"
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
    Matrix covariates{};  ///< n by c: adjusted for, but not part of the model, which predicts at their means.
};

namespace detail {

/// A walk that holds the included features, with a point for each size from zero.
inline Walk included_walk(const Problem& problem, Runtime& run) {
    Walk walk(problem, run);
    GreedyRule::record(walk, Vector::Zero(problem.q()));
    for (const Index j : problem.included()) require_independent(GreedyRule::force(walk, j), j);
    return walk;
}

inline void require_samples_for_backward(const Problem& problem) {
    const Index features = (problem.x.norm.array() > 0).count() + problem.covariates;
    const double samples = std::max(problem.n(), static_cast<double>(problem.rows.count));
    require(static_cast<double>(features + (problem.intercept ? 1 : 0)) <= samples,
            "direction 'backward' needs more samples than features; found ", samples, " and ", features,
            ". Use direction 'forward', or exclude features");
}

inline void eliminate(Walk& walk, Index limit) {
    const Problem& problem = walk.problem();
    Indices candidates;
    for (Index j = 0; j < problem.p(); ++j) {
        if (problem.roles[j] == Role::free && problem.x.norm[j] > 0) candidates.push_back(j);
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

/// Says if a constraint has ended a forward path short of max_features.
inline Path with_notes(Path path, const StepwiseOptions& options) {
    const double size = path.params[path.size() - 1];
    path.notes = ConstraintOptions(options, path.detail_state.features).notes(options.groups);
    if ((path.status == "min_distance" || path.status == "budget") &&
        size < as_double(options.max_features.value_or(0)))
        path.notes.push_back(note(
            "no_room", text(path.status, " leaves no room after ", size, " features; best_subset may place more")));
    return path;
}

inline Path stepwise_path(const Data& data, const StepwiseOptions& options) {
    Runtime run(options);
    const bool forward =
        choose<bool>("direction", options.direction, {{"forward", true}, {"backward", false}, {"both", true}});
    const bool by_rss = choose<bool>("rule", options.rule, {{"rss", true}, {"correlation", false}});
    const bool floating = options.direction == "both";
    require(by_rss || (forward && !floating), "rule 'correlation' needs direction 'forward'; found direction '",
            options.direction, "'");
    Stage stage = stage_of<supports::stepwise_path>(options);
    stage.keeps_sparse = stage.keeps_narrow = forward;
    require(forward || !stage.missing_y,
            "missing='ignore' needs direction 'forward' or 'both'; found direction 'backward'");
    const Index limit = checked_limit("max_features", options.max_features, data.features());
    const ConstraintOptions asked(options, data.features());
    const Constraints constraints(
        asked, asked.any() ? columns_by_group(options.groups, data.features()) : std::vector<Indices>());
    if (!forward && constraints.any())
        refuse(constraints.tightest({}, {}).option, " needs direction 'forward'; found direction 'backward'");
    Problem problem = prepare(data, stage, run);
    const RowNorm norm(options.norm, problem.q());
    if (!forward) require_samples_for_backward(problem);
    compress_if_worthwhile(problem, forward ? static_cast<double>(limit) : infinity, run);
    if (by_rss || options.norm == 2) reduce_targets(problem, run);
    const std::optional<RowNorm> score = by_rss ? std::nullopt : std::optional(norm);
    const bool grouped = !options.groups.empty() && length(columns_by_group(options.groups, problem.p())) < problem.p();
    if (floating || problem.has_missing() || grouped) {
        BlockStepwise search(problem, form_spans(problem, run), options.groups, score, constraints, run);
        Path out = forward ? search.forward(limit, floating) : search.backward(limit);
        out.detail_state.grouped = grouped;
        return with_notes(std::move(out), options);
    }

    Walk walk = included_walk(problem, run);
    const Index included = walk.size();
    require(included <= limit, "max_features must be at least the ", included, " features in include; found ", limit);
    Indices before;
    for (const Index j : walk.state.active) {
        constraints.require_may_join(before, j, j);
        before.push_back(j);
    }
    if (forward) {
        GreedyRule(problem, score, limit, constraints).solve(walk, problem.roles);
    } else {
        eliminate(walk, limit);
    }
    // Both directions give nested models; they differ in the order of the points.
    PathBuilder points(problem);
    for (Index k = included; k <= walk.size(); ++k) {
        const Index size = forward ? k : walk.size() + included - k;
        PathPoint point = walk.points[size];
        if (!forward && size < walk.size()) point.bend = walk.points[size + 1].bend;
        points.add(std::move(point));
    }
    return with_notes(walk.nested_path(points), options);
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
