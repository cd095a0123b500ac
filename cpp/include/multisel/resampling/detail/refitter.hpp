// Least squares on the supports of a path's models, each target on the features that it has.
#pragma once

#include <algorithm>
#include <map>
#include <utility>

#include "multisel/core/detail/prepare/spans.hpp"
#include "multisel/core/model.hpp"

namespace multisel::detail {

class Refitter {
public:
    /// `columns` holds every feature that a model will have. With `missing_y`, each target takes the rows where it is
    /// not NaN.
    Refitter(const Data& data, const Options& options, const Indices& columns, bool missing_y, Runtime& run)
        : columns_(checked_columns("support", columns, data.features())), run_(run) {
        if (data.condensed != nullptr) {
            const Indices targets = index_range(0, data.y->cols());
            const Condensed own = data.condensed->part(columns_.empty() ? Indices{0} : columns_, targets);
            Data part = data;
            part.condensed = &own;
            parts_.push_back({prepare(part, options, true, true, run), targets, Basis(own.all.values.rows()), {}});
            return;
        }
        const RowWeights rows = data.weighted_rows(options);
        const Matrix x = columns_.empty() ? Matrix::Zero(data.x.rows(), 1) : read_columns(data.x, columns_, rows);
        for (const auto& [seen, targets] : rows_by_pattern(data, rows, missing_y)) {
            const Matrix y = take_cols(*data.y, targets);
            const MatrixView y_view = y;
            Data part{Features(x), y_view};
            part.rows = &seen;
            Problem problem = prepare(part, options, true, true, run);
            const Index height = problem.height();
            parts_.push_back({std::move(problem), targets, Basis(height), {}});
        }
    }

    CompactModel refit(const CompactModel& model) {
        CompactModel out = model;
        out.values.setZero();
        out.rss.resize(out.values.cols());
        for (Part& part : parts_) {
            std::map<Indices, Indices> by_support;
            for (Index k = 0; k < length(part.targets); ++k)
                by_support[nonzero_rows(model.values.col(part.targets[k]))].push_back(k);
            for (const auto& [support, targets] : by_support) {
                std::map<Index, Index> row_of;
                for (const Index i : support)
                    row_of[std::lower_bound(columns_.begin(), columns_.end(), model.rows[i]) - columns_.begin()] = i;
                const CompactModel fitted = solve(part, row_of);
                for (const Index k : targets) {
                    const Index t = part.targets[k];
                    for (Index i = 0; i < length(part.active); ++i)
                        out.values(row_of[part.active[i]], t) = fitted.values(i, k);
                    out.intercept[t] = fitted.intercept[k];
                    out.rss[t] = fitted.rss[k];
                }
            }
        }
        return out;
    }

private:
    /// The targets that have the same rows, and the factor of the last support.
    struct Part {
        Problem problem;
        Indices targets;
        Basis basis;
        Indices active;
    };

    /// Neighbouring models differ by a few features, so the factor is updated. Which of some dependent columns is
    /// left out must not hang on the models before, so then it is formed afresh.
    CompactModel solve(Part& part, const std::map<Index, Index>& wanted) {
        const Problem& problem = part.problem;
        for (const bool afresh : {false, true}) {
            for (Index i = length(part.active) - 1; i >= 0; --i) {
                if (!afresh && wanted.count(part.active[i]) > 0) continue;
                Matrix unused(0, part.basis.size());
                part.basis.remove(i, unused);
                part.active.erase(part.active.begin() + i);
            }
            for (const auto& entry : wanted) {
                const Index j = entry.first;
                if (std::count(part.active.begin(), part.active.end(), j) > 0 ||
                    part.basis.size() == problem.rank_limit())
                    continue;
                if (part.basis.append(problem.x.values.col(j), problem.x.floor[j], run_)) part.active.push_back(j);
            }
            if (part.active.size() == wanted.size()) break;
        }
        const Matrix along = cross(part.basis.directions(), problem.y.values, run_);
        Matrix residual = problem.y.values;
        add_product(part.basis.directions(), along, -1, residual, run_);
        return caller_model(problem, part.active, part.basis.triangle().solved(along, run_), problem.rss(residual));
    }

    Indices columns_;
    Runtime& run_;
    std::vector<Part> parts_;
};

}  // namespace multisel::detail
