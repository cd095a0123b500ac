// The one way from the caller's data to the problem that a kernel solves, for a whole fit and for a fold alike:
//
//   rows (weights, centring, scaling) -> covariates out -> columns (roles and groups)
//
// Related rows are made independent before that; see ../rows/independent_rows.hpp.
#pragma once

#include <memory>
#include <optional>
#include <utility>

#include "multisel/core/detail/prepare/covariates.hpp"
#include "multisel/core/detail/prepare/groups.hpp"

namespace multisel::detail {

/// The result of the first step.
struct PreparedRows {
    Problem problem;
    Side covariates;
};

inline PreparedRows condensed_rows(const Condensed& given, const Stage& stage) {
    const auto part = [&](Index first, Index count, bool scaled) {
        const auto stats = given.all.stats.begin() + first;
        return Side({given.all.values.middleCols(first, count), {stats, stats + count}}, scaled);
    };
    PreparedRows out;
    out.problem.x = part(0, given.features, stage.scale_x);
    out.covariates = part(given.features, given.covariates, true);
    out.problem.y = part(given.regressors(), given.targets(), stage.scale_y);
    out.problem.rows.count = given.count;
    out.problem.rows.total = given.total;
    return out;
}

/// For an X that stays sparse, or narrow.
inline Side stored_side(const Features& x, const RowWeights& rows, const Stage& stage, Runtime& run) {
    Standardized described{Matrix(0, x.cols()), {}};
    std::shared_ptr<SparseColumns> sparse;
    std::shared_ptr<NarrowColumns> narrow;
    if (x.is_sparse()) {
        sparse =
            std::make_shared<SparseColumns>(standardize_sparse(x, rows, stage.fit_intercept, described.stats, run));
    } else {
        narrow = std::make_shared<NarrowColumns>(x, rows, stage.fit_intercept, described.stats, run);
    }
    Side out(std::move(described), stage.scale_x);
    out.values.resize(padded(rows.count), 0);
    out.sparse = std::move(sparse);
    out.narrow = std::move(narrow);
    for (Index j = 0; j < out.count(); ++j) {
        if (out.norm[j] != 1) out.multiply(j, out.norm[j]);
    }
    return out;
}

inline PreparedRows standardized_rows(const Data& data, const Stage& stage, Runtime& run) {
    PreparedRows out;
    Problem& problem = out.problem;
    problem.rows = data.weighted_rows(stage);
    const auto standardized = [&](const Features& columns, const char* name) {
        return standardize(columns, name, 0, columns.cols(), problem.rows, stage.fit_intercept, run);
    };
    const bool stays = (stage.keeps_sparse && stays_sparse(data.x)) || (stage.keeps_narrow && stays_narrow(data.x));
    problem.x = stays ? stored_side(data.x, problem.rows, stage, run) : Side(standardized(data.x, "X"), stage.scale_x);
    problem.y =
        Side(stage.missing_y ? standardize_with_missing(*data.y, problem.rows, stage.fit_intercept, problem.observed)
                             : standardized(Features(*data.y), "Y"),
             stage.scale_y);
    if (stage.missing_y && problem.observed.topRows(problem.rows.count).minCoeff() > 0) problem.observed.resize(0, 0);
    if (stage.covariates.size() > 0)
        out.covariates = Side(standardized(Features(stage.covariates), "covariates"), true);
    return out;
}

/// Checks, weights, centres and scales. A sparse or a narrow X is not copied if the stage keeps it, or can condense it.
inline PreparedRows read_rows(const Data& data, const Stage& stage, Runtime& run) {
    require_data(data, stage);
    std::optional<Condensed> own;
    if (data.moments != nullptr) {
        own.emplace(data.moments->detail_state, 0, stage.fit_intercept, run);
    } else if (data.condensed == nullptr && stage.condenses && (stays_sparse(data.x) || stays_narrow(data.x))) {
        own = condense(data, stage, run);
    }
    const Condensed* condensed = own ? &*own : data.condensed;
    PreparedRows out = condensed != nullptr ? condensed_rows(*condensed, stage) : standardized_rows(data, stage, run);
    out.problem.intercept = stage.fit_intercept;
    out.problem.leftover = Vector::Zero(out.problem.q());
    return out;
}

/// Gives each feature its group's role, and makes the excluded ones constants. `determined` are constants already.
inline void apply_roles(Problem& problem, const Stage& stage, const Indices& determined = {}) {
    problem.roles = column_roles(stage.include, stage.exclude, problem.p());
    if (!stage.groups.empty()) {
        for (const Indices& group : columns_by_group(stage.groups, problem.p())) {
            const Role role = group_role(group, problem.roles);
            for (const Index j : group) problem.roles[j] = role;
        }
    }
    for (const Index j : determined) problem.ruled_out += problem.roles[j] == Role::excluded ? 0 : 1;
    for (Index j = 0; j < problem.p() && !stage.exclude.empty(); ++j) {
        if (problem.roles[j] != Role::excluded) continue;
        problem.x.blank(j);
        ++problem.ruled_out;
    }
}

/// A template only so that the bindings can compile it once.
template <class = void>
Problem prepare(const Data& data, const Stage& stage, Runtime& run) {
    auto [problem, covariates] = read_rows(data, stage, run);
    const Indices determined = take_out_covariates(problem, covariates, stage.rescales, run);
    require(problem.covariates == 0 || problem.rank_limit() > 0,
            "covariates must leave some degrees of freedom; they fit all ", problem.rows.count, " rows");
    apply_roles(problem, stage, determined);
    return std::move(problem);
}

/// The targets alone, beside a blank in X's place, for a method that reads X where it lies.
inline Problem prepare_targets(const Data& data, const Stage& stage, Runtime& run) {
    require_data(data, stage);
    const Matrix blank = Matrix::Zero(data.x.rows(), 1);
    Data own = data;
    own.x = Features(blank);
    own.condensed = nullptr;
    auto [problem, covariates] = read_rows(own, stage, run);
    take_out_covariates(problem, covariates, stage.rescales, run);
    return std::move(problem);
}

}  // namespace multisel::detail
