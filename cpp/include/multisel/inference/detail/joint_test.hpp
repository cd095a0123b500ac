// Whether some features matter to any of the targets, given the others in a least-squares fit.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/prepare/prepare.hpp"
#include "multisel/inference/detail/student.hpp"

namespace multisel::detail {

/// Tests against the targets of one span. A set of features is tested on the directions that only it brings.
class JointTest {
public:
    JointTest(const Problem& problem, Span span, Runtime& run)
        : problem_(problem), span_(std::move(span)), run_(run), noise_(problem.height()) {
        for (Index j = 0; j < problem.p(); ++j) {
            run.poll();
            span_.add(problem.x, j);
        }
        Basis alone(problem.height());
        for (const Index t : span_.targets) {
            if (problem.y.norm[t] > 0) live_.push_back(t);
        }
        const Matrix y = take_cols(problem.y.values, live_);
        const Matrix residual = span_.outside(y);
        rss_ = column_squares(residual);
        along_ = coordinates(y);
        // A target that repeats others adds nothing. One that the features fit exactly has no noise to measure by.
        joint_ = !span_.has_missing() && length(span_.targets) == problem.q();
        for (Index k = 0; joint_ && k < length(live_); ++k) {
            const double floor = problem.y.floor[live_[k]];
            if (!alone.append(y.col(k), floor, run)) continue;
            distinct_.push_back(k);
            joint_ = span_.df() >= 1.5 * as_double(distinct_.size()) + 1 && noise_.append(residual.col(k), floor, run);
        }
        if (length(span_.features) == problem.p()) inverse_ = span_.basis().triangle().inverse(run);
    }

    /// The number of tests that `pvalue` takes the least of.
    Index tests() const { return joint_ ? std::min<Index>(1, length(live_)) : length(live_); }

    /// `members` are sorted. Hotelling's test, or for several features Rao's F for Wilks' lambda, where the residuals
    /// have half as many degrees of freedom again as there are targets. With fewer that has little power, and each
    /// target gets an F test.
    double pvalue(const Indices& members) const {
        const Basis own = own_directions(members);
        const auto r = as_double(own.size());
        if (own.size() == 0 || live_.empty() || !(span_.df() > 0)) return 1;
        const Matrix gained = cross(own.directions(), along_, run_);
        if (joint_) return wilks(take_cols(gained, distinct_));
        const Vector squares = column_squares(gained);
        double least = 1;
        for (Index k = 0; k < length(live_); ++k) {
            const double floor = square(problem_.y.floor[live_[k]]);
            if (squares[k] > 1e4 * floor)
                least = std::min(least, beta_tail(span_.df() / 2, r / 2, squares[k] / std::max(rss_[k], floor)));
        }
        return least;
    }

private:
    /// In the span's directions, with a `padded` height.
    Matrix coordinates(const Matrix& columns) const {
        Matrix out = Matrix::Zero(padded(span_.basis().size()), columns.cols());
        if (out.size() > 0) cross_into(span_.basis().directions(), columns, out.data(), out.rows(), run_);
        return out;
    }

    /// What the members add to all the other columns, in those coordinates.
    Basis own_directions(const Indices& members) const {
        const Index rank = span_.basis().size();
        Basis own(padded(rank));
        if (inverse_.size() > 0) {
            for (const Index j : members) {
                Vector row = Vector::Zero(padded(rank));
                row.head(rank) = inverse_.row(span_.nuisance() + j);
                own.append(row, 0, run_);
            }
            return own;
        }
        // Some columns depend on others on these rows, and then neither of them can be told to matter.
        const Matrix x = coordinates(problem_.x.values);
        Basis others(padded(rank));
        for (Index k = 0; k < span_.nuisance(); ++k) others.append(Vector::Unit(padded(rank), k), 0, run_);
        for (Index j = 0; j < x.cols(); ++j) {
            if (!std::binary_search(members.begin(), members.end(), j))
                others.append(x.col(j), problem_.x.floor[j], run_);
        }
        for (const Index j : members) {
            if (others.size() < rank && others.append(x.col(j), problem_.x.floor[j], run_))
                own.append(others.direction(others.size() - 1), 0, run_);
        }
        return own;
    }

    /// Lambda is 1 / det(I + KK'), where K is what was gained, in the units of the noise.
    double wilks(const Matrix& gained) const {
        const Index rows = gained.rows();
        Basis stacked(padded(gained.cols() + rows));
        double log_odds = 0;
        for (Index i = 0; i < rows; ++i) {
            Vector column = Vector::Unit(padded(gained.cols() + rows), gained.cols() + i);
            column.head(gained.cols()) = gained.row(i);
            noise_.triangle().solve_transposed(column.data());
            stacked.append(column, 0, run_);
            log_odds += 2 * std::log(stacked.triangle()(i, i));
        }
        const auto r = as_double(rows);
        const auto q = as_double(gained.cols());
        const double root = r * r + q * q > 5 ? std::sqrt((r * r * q * q - 4) / (r * r + q * q - 5)) : 1.0;
        const double within = (span_.df() - (q - r + 1) / 2) * root - r * q / 2 + 1;
        return within > 0 ? beta_tail(within / 2, r * q / 2, std::expm1(log_odds / root)) : 1.0;
    }

    const Problem& problem_;
    Span span_;
    Runtime& run_;
    Indices live_;      ///< The targets that are not constant,
    Indices distinct_;  ///< and the places of those that are independent.
    Vector rss_;
    Matrix along_;
    Matrix inverse_;  ///< Of the span's triangle, if every feature is independent.
    Basis noise_;     ///< The distinct targets' residuals.
    bool joint_ = false;
};

/// A p-value for each set of features against all the targets. Separate tests are joined by Bonferroni's correction.
inline Vector joint_pvalues(const Data& data, const Stage& stage, const std::vector<Indices>& sets, Runtime& run) {
    const Problem problem = prepare(data, stage, run);
    Vector least = Vector::Ones(length(sets));
    Index tests = 0;
    for (Span& span : form_spans(problem, run)) {
        const JointTest test(problem, std::move(span), run);
        tests += test.tests();
        for (Index k = 0; k < least.size(); ++k) {
            run.poll();
            least[k] = std::min(least[k], test.pvalue(sets[k]));
        }
    }
    return mapped(least, [&](double p) { return std::min(p * as_double(std::max<Index>(1, tests)), 1.0); });
}

}  // namespace multisel::detail
