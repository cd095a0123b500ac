// The quadratic loss of SVS, with missing values in Y and a covariance among the targets (Turlach, Venables and
// Wright 2005, section 5 and remark 3.1).
#pragma once

#include <algorithm>
#include <map>
#include <utility>

#include "multisel/core/detail/linalg/triangle.hpp"
#include "multisel/core/detail/prepare/spans.hpp"

namespace multisel::detail {

/// The loss is <R, weigh(R)> / 2 for the residual R. The solvers know it by `weigh` alone, and by how
/// it splits the targets into independent blocks: one for each, or one for all under a covariance.
class Loss {
public:
    /// Any `spans` are taken out of every residual. `covariance` may be empty, and is in the caller's units.
    Loss(const Problem& problem, const std::vector<Span>& spans, const Matrix& covariance, Runtime& run)
        : problem_(problem), run_(run), observed_(problem.observed), span_of_(spans.empty() ? 0 : problem.q()) {
        if (has_missing()) ones_ = problem.intercept ? problem.rows.unit_column() : Vector::Zero(problem.height());
        for (const Span& span : spans) {
            for (const Index t : span.targets) span_of_[t] = &span;
        }
        if (covariance.size() > 0) set_covariance(covariance);
        at_zero_ = value(problem.y.values);
    }

    const Problem& problem() const { return problem_; }
    Runtime& run() const { return run_; }
    bool has_missing() const { return observed_.size() > 0; }
    Index block_width() const { return precisions_.empty() ? 1 : problem_.q(); }
    Index blocks() const { return problem_.q() / block_width(); }
    double at_zero() const { return at_zero_; }

    /// With missing values the rows that count differ by target, so centring once does not settle the
    /// intercepts. This is the best shift of them, for the targets from `first` on.
    Vector offset(const Matrix& r, Index first = 0) const {
        Vector out = Vector::Zero(r.cols());
        if (!has_missing() || !problem_.intercept) return out;
        if (precisions_.empty()) {
            for (Index t = 0; t < r.cols(); ++t) {
                const Vector seen = entry_products(observed_.col(first + t), ones_);
                out[t] = dot(seen.data(), r.col(t).data(), seen.size()) / dot(seen.data(), ones_.data(), seen.size());
            }
            return out;
        }
        out = cross(by_precision(r), ones_, run_);
        intercept_factor_.solve_normal(out.data());
        return out;
    }

    /// The residual after that shift, with zeros in the missing values.
    Matrix visible(Matrix r, Index first = 0) const {
        if (!has_missing()) return r;
        for (Index t = 0; t < r.cols() && !span_of_.empty(); ++t) r.col(t) = span_of_[first + t]->outside(r.col(t));
        if (!span_of_.empty()) return r;
        add_product(ones_, Matrix(offset(r, first).transpose()), -1, r, run_);
        return r.cwiseProduct(observed_.middleCols(first, r.cols()));
    }

    /// `r` holds whole blocks, from target `first` on.
    Matrix weigh(Matrix r, Index first = 0) const {
        r = visible(std::move(r), first);
        return precisions_.empty() ? r : by_precision(r);
    }

    double value(const Matrix& r) const { return 0.5 * inner(r, weigh(r)); }

    /// One block's Hessian, with the cells of its first target first.
    Matrix hessian(const Indices& features, Index block) const {
        const Index m = length(features);
        const Index width = block_width();
        const Columns x(problem_.x.values, features);
        if (!has_missing() && width == 1) return gram(x, run_, false);
        Matrix out(m * width, m * width);
        for (Index cell = 0; cell < out.cols(); ++cell) {
            run_.poll();
            Matrix unit = Matrix::Zero(problem_.height(), width);
            unit.col(cell / m) = problem_.x.values.col(features[cell % m]);
            cross_into(x, weigh(std::move(unit), block * width), &out(0, cell), m, run_);
        }
        return out;
    }

private:
    void set_covariance(const Matrix& given) {
        const Index q = problem_.q();
        require(given.rows() == q && given.cols() == q, "target_covariance must have shape (", q, ", ", q, "); found (",
                given.rows(), ", ", given.cols(), ")");
        require(given.allFinite(), "target_covariance must be finite; found NaN or an infinity");
        require(given.diagonal().minCoeff() > 0, "target_covariance must be positive definite; its diagonal has ",
                given.diagonal().minCoeff());
        const Vector inverse_sd = inverse_roots(diagonal_of(given));
        const Matrix correlation = scale_cols(scale_rows(given, inverse_sd), inverse_sd);
        require(Matrix(correlation - transposed(correlation)).isZero(1e-8), "target_covariance must be symmetric");
        // A common factor changes neither the solution nor the relative gap.
        Vector weight = inverse_sd.cwiseProduct(problem_.y.scale);
        weight /=
            count_nonzero(problem_.y.norm) > 0 ? entry_products(weight, problem_.y.norm).maxCoeff() : weight.maxCoeff();
        const auto precision_of = [&](const Indices& seen) {
            Triangle factor;
            require(factor.factor(take(correlation, seen, seen), 1e-12, run_),
                    "target_covariance must be positive definite; it is singular or indefinite");
            const Matrix inverse = normal_inverse(factor.inverse(run_), run_);
            Matrix out = Matrix::Zero(q, q);
            for (Index j = 0; j < length(seen); ++j) {
                for (Index i = 0; i < length(seen); ++i)
                    out(seen[i], seen[j]) = weight[seen[i]] * inverse(i, j) * weight[seen[j]];
            }
            return out;
        };
        precisions_.push_back(precision_of(index_range(0, q)));
        if (!has_missing()) return;
        // A row with missing values is weighed by the inverse of the covariance of the targets that it has.
        std::map<Indices, Index> known;
        Matrix information = Matrix::Zero(q, q);
        for (Index i = 0; i < problem_.height(); ++i) {
            Indices seen;
            for (Index t = 0; t < q; ++t) {
                if (observed_(i, t) > 0) seen.push_back(t);
            }
            const auto [entry, added] = known.emplace(seen, length(precisions_));
            if (added) precisions_.push_back(precision_of(seen));
            pattern_.push_back(entry->second);
            information += square(ones_[i]) * precisions_[entry->second];
        }
        intercept_factor_.factor(information, 0, run_);
    }

    Matrix by_precision(const Matrix& r) const {
        if (pattern_.empty()) return combine(r, precisions_[0], run_);
        Matrix out(r.rows(), r.cols());
        for (Index i = 0; i < r.rows(); ++i) out.row(i) = transposed(times(precisions_[pattern_[i]], Vector(r.row(i))));
        return out;
    }

    const Problem& problem_;
    Runtime& run_;
    const Matrix& observed_;
    std::vector<const Span*> span_of_;  ///< For each target, if there are spans.
    Vector ones_;
    std::vector<Matrix> precisions_;
    Indices pattern_;  ///< Each row's entry in `precisions_`, when there are missing values.
    Triangle intercept_factor_;
    double at_zero_ = 0;
};

}  // namespace multisel::detail
