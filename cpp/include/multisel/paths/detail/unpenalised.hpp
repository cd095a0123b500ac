// The features that the group lasso leaves alone.
#pragma once

#include <algorithm>
#include <utility>

#include "multisel/core/detail/path_builder.hpp"
#include "multisel/core/detail/prepare/spans.hpp"

namespace multisel::detail {

/// Takes the unpenalised features out of a problem by projection, and puts their coefficients back.
class Unpenalised {
public:
    /// Projects `problem.x` in place; `y()` is the projected Y. With missing values each pattern has its own
    /// projection, in `spans`, and X stays as it is.
    Unpenalised(Problem& problem, const Vector& factor, std::vector<Span> spans, Runtime& run)
        : problem_(problem), spans_(std::move(spans)), basis_(problem.height()), y_(problem.y.values) {
        if (!spans_.empty()) {
            for (Index j = 0; j < problem.p(); ++j) {
                bool added = false;
                for (Span& span : spans_) added = (factor[j] == 0 && span.add(problem.x, j)) || added;
                if (added) rows_.push_back(j);
                if (factor[j] == 0) problem.x.norm[j] = 0;
            }
            keep_outside(spans_, y_);
            return;
        }
        for (Index j = 0; j < problem.p(); ++j) {
            if (factor[j] == 0 && basis_.append(problem.x.column(j), problem.x.floor[j], run)) rows_.push_back(j);
        }
        if (rows_.empty()) return;
        x_along_ = cross(basis_.directions(), problem.x.values, run);
        y_along_ = cross(basis_.directions(), y_, run);
        basis_.project_out(problem.x.values, run);
        basis_.project_out(y_, run);
        problem.x.norm = column_squares(problem.x.values).cwiseSqrt();
        problem.x.norm = (problem.x.norm.array() > problem.x.floor.array()).select(problem.x.norm, 0.0);
    }

    const std::vector<Span>* missing_y() const { return spans_.empty() ? nullptr : &spans_; }
    Index size() const { return length(rows_); }
    const Matrix& y() const { return y_; }

    void complete(PathPoint& point, Runtime& run) const {
        if (!spans_.empty()) return complete_with_missing_values(point, run);
        if (rows_.empty()) return;
        Matrix rest = y_along_ - times(take_cols(x_along_, point.rows), point.w);
        point.rows.insert(point.rows.end(), rows_.begin(), rows_.end());
        point.w.conservativeResize(length(point.rows), Eigen::NoChange);
        point.w.bottomRows(length(rows_)) = basis_.triangle().solved(std::move(rest), run);
    }

private:
    void complete_with_missing_values(PathPoint& point, Runtime& run) const {
        const Matrix rest = problem_.residual(point.rows, point.w, run);
        const Index first = length(point.rows);
        point.rows.insert(point.rows.end(), rows_.begin(), rows_.end());
        point.w.conservativeResizeLike(Matrix::Zero(length(point.rows), rest.cols()));
        point.level.resize(rest.cols());
        for (const Span& span : spans_) {
            Vector level;
            const Matrix w = span.coefficients(take_cols(rest, span.targets), level);
            for (Index k = 0; k < w.cols(); ++k) {
                point.level[span.targets[k]] = level[k];
                for (Index i = 0; i < w.rows(); ++i)
                    point.w(first + (std::lower_bound(rows_.begin(), rows_.end(), span.features[i]) - rows_.begin()),
                            span.targets[k]) = w(i, k);
            }
        }
    }

    const Problem& problem_;
    std::vector<Span> spans_;
    Basis basis_;
    Matrix y_;
    Indices rows_;
    Matrix x_along_;
    Matrix y_along_;
};

}  // namespace multisel::detail
