// Least squares where each target has its own rows, or there are covariates. X is held once: a missing value is a row
// that is zeroed in whatever meets that target, and the intercept is one more column.
#pragma once

#include <algorithm>
#include <map>
#include <utility>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/detail/prepare/problem.hpp"

namespace multisel::detail {

/// The columns that some targets are fitted on, over the rows that those targets have.
class Span {
public:
    Indices targets;
    Indices features;  ///< Those that were added, and were independent.

    /// `missing` are the prepared rows that the targets lack.
    Span(const Problem& problem, Indices own_targets, Indices missing, Runtime& run)
        : targets(std::move(own_targets)),
          missing_(std::move(missing)),
          basis_(problem.height()),
          run_(&run),
          n_(problem.n()) {
        if (!missing_.empty()) {
            const Vector ones = problem.rows.unit_column();
            n_ = 0;
            for (Index i = 0; i < problem.rows.count; ++i) {
                if (!std::binary_search(missing_.begin(), missing_.end(), i))
                    n_ += problem.rows.share.size() > 0 ? problem.rows.share[i] * problem.n() : 1.0;
            }
            room_ = problem.rows.count - length(missing_);
            has_level_ = problem.intercept && add_nuisance(ones, 0);
        } else {
            room_ = std::min(problem.rows.count - (problem.intercept ? 1 : 0), problem.height());
        }
        centred_ = problem.intercept && !has_level_;
    }

    bool has_missing() const { return !missing_.empty(); }
    const Indices& missing() const { return missing_; }
    const Basis& basis() const { return basis_; }
    Index nuisance() const { return basis_.size() - length(features); }
    bool full() const { return basis_.size() >= room_; }

    /// The samples, and what the columns so far leave of them.
    double n() const { return n_; }
    double df() const { return n_ - static_cast<double>(basis_.size() + (centred_ ? 1 : 0)); }
    /// The samples less the covariates: those that a likelihood counts.
    double evidence() const { return n_ - static_cast<double>(nuisance() - (has_level_ ? 1 : 0)); }

    /// Adds a column that is not a feature. They all come before the features.
    bool add_nuisance(Vector column, double floor) {
        for (const Index i : missing_) column[i] = 0;
        return !full() && basis_.append(column, floor, *run_);
    }

    bool add(const Side& x, Index j) {
        const bool added = add_nuisance(x.column(j), x.floor[j]);
        if (added) features.push_back(j);
        return added;
    }

    void forget_features() {
        basis_.truncate(nuisance());
        features.clear();
    }

    /// Leaves of each column what lies on these rows and outside the span.
    Matrix outside(Matrix columns) const {
        for (Index j = 0; j < columns.cols(); ++j) {
            for (const Index i : missing_) columns(i, j) = 0;
        }
        basis_.project_out(columns, *run_);
        return columns;
    }

    /// The squared length of what `outside` leaves of each feature, or zero for rounding. It takes one product.
    Vector left(const Side& x) const {
        constexpr double cancelled = 1e-4;  // Under this share, the subtractions have lost digits.
        Vector out = x.norm.cwiseAbs2() - row_squares(x.cross(basis_.directions(), *run_));
        if (x.sparse) out -= x.sparse->squares_on(missing_);
        for (Index j = 0; j < out.size(); ++j) {
            for (Index k = 0; !x.sparse && k < length(missing_); ++k) out[j] -= square(x.values(missing_[k], j));
            if (x.norm[j] > 0 && out[j] < cancelled * square(x.norm[j])) out[j] = outside(x.columns({j})).squaredNorm();
            if (out[j] <= square(x.floor[j]) || full()) out[j] = 0;
        }
        return out;
    }

    /// The features' coefficients for some columns, and in `level` what the missing values add to their intercepts.
    Matrix coefficients(const Matrix& y, Vector& level) const {
        const Matrix all = basis_.triangle().solved(cross(basis_.directions(), y, *run_), *run_);
        level = has_level_ ? Vector(all.row(0)) : Vector::Zero(y.cols());
        return all.bottomRows(length(features));
    }

private:
    Indices missing_;
    Basis basis_;
    Runtime* run_;
    double n_;
    Index room_ = 0;          ///< The most columns that can be independent.
    bool has_level_ = false;  ///< Whether the first column is the intercept's,
    bool centred_ = false;    ///< or centring has taken care of that.
};

/// A span for each pattern of missing values in `observed`, which may be empty. Each holds the covariates, which may be
/// too.
inline std::vector<Span> form_spans(const Problem& problem, const Matrix& observed, const Data& data,
                                    const Matrix& covariates, Runtime& run) {
    Side z;
    if (covariates.size() > 0) {
        require(data.moments == nullptr, "covariates need the rows; Moments do not hold them");
        require(covariates.rows() == data.x.rows(), "covariates must have the ", data.x.rows(), " rows of X; found ",
                covariates.rows());
        z = Side(
            standardize(Features(covariates), "covariates", 0, covariates.cols(), problem.rows, problem.intercept, run),
            true);
    }
    std::map<Indices, Indices> by_missing;
    for (Index t = 0; t < problem.q(); ++t) {
        Indices missing;
        for (Index i = 0; observed.size() > 0 && i < problem.rows.count; ++i) {
            if (observed(i, t) == 0) missing.push_back(i);
        }
        by_missing[missing].push_back(t);
    }
    std::vector<Span> out;
    for (const auto& [missing, targets] : by_missing) {
        run.poll();
        out.emplace_back(problem, targets, missing, run);
        for (Index j = 0; j < z.values.cols(); ++j) out.back().add_nuisance(z.values.col(j), z.floor[j]);
    }
    return out;
}

/// Leaves of each target what lies on its rows and outside its span.
inline void keep_outside(const std::vector<Span>& spans, Matrix& y) {
    for (const Span& span : spans) {
        const Matrix rest = span.outside(take_cols(y, span.targets));
        for (Index k = 0; k < rest.cols(); ++k) y.col(span.targets[k]) = rest.col(k);
    }
}

/// The observed values of the targets that are not constant.
inline double observed_cells(const Problem& problem, const std::vector<Span>& spans) {
    double cells = 0;
    for (const Span& span : spans) {
        for (const Index t : span.targets) cells += problem.y.norm[t] > 0 ? span.n() : 0.0;
    }
    return cells;
}

/// The caller's rows of each pattern of missing values, with its targets. Without `missing_y` there is one.
inline std::map<Indices, Indices> rows_by_pattern(const Data& data, const RowWeights& rows, bool missing_y) {
    std::map<Indices, Indices> out;
    for (Index t = 0; t < data.y->cols(); ++t) {
        Indices seen;
        for (Index i = 0; i < rows.count; ++i) {
            if (!missing_y || !std::isnan((*data.y)(rows.source_row(i), t))) seen.push_back(rows.source_row(i));
        }
        require(!seen.empty(), "Y must have an observed value in every column; column ", t, " has none");
        out[seen].push_back(t);
    }
    return out;
}

}  // namespace multisel::detail
