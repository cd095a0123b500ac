// Least squares for targets that have the same rows, with its inference.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "multisel/core/detail/prepare/prepare.hpp"
#include "multisel/inference/detail/pivoted_fit.hpp"
#include "multisel/inference/detail/student.hpp"
#include "multisel/inference/least_squares_types.hpp"

namespace multisel::detail {

/// Sums that keep what rounding takes from each term and each product (Ogita, Rump and Oishi 2005).
struct CarefulSums {
    static constexpr Index most = 256;
    std::array<double, most> high{};
    std::array<double, most> low{};

    void add_products(const double* EIGEN_RESTRICT column, double factor, Index count) {
        const auto add = [&](Index i) {
            // The product is rounded by an explicit fma, so that no compiler fuses it into the sum.
            const double term = std::fma(column[i], factor, 0.0);
            const double sum = high[i] + term;
            const double taken = sum - high[i];
            low[i] += (high[i] - (sum - taken)) + (term - taken) + std::fma(column[i], factor, -term);
            high[i] = sum;
        };
        // Runs of a fixed length are what a compiler vectorises at -O2.
        constexpr Index run = 16;
        const Index whole = count / run * run;
        for (Index first = 0; first < whole; first += run) {
            for (Index k = 0; k < run; ++k) add(first + k);
        }
        for (Index i = whole; i < count; ++i) add(i);
    }
};

class LeastSquaresSolver {
public:
    /// `data` holds only the chosen columns, and so does `x` unless they are Moments. The first few are `covariates`.
    LeastSquaresSolver(const Data& data, const Matrix& x, Index covariates, const Options& options, Runtime& run)
        : data_(data),
          x_(x),
          run_(run),
          problem_(prepare(data, Stage(options), run)),
          fit_(problem_, run),
          residual_(problem_.residual(fit_.columns, fit_.w, run)) {
        model_ = caller_model(problem_, fit_.columns, fit_.w, problem_.rss(residual_));
        if (data.moments == nullptr) refine();
        Basis alone(problem_.height());
        for (const Index j : fit_.columns) {
            if (j < covariates) alone.append(problem_.x.values.col(j), 0, run);
        }
        covariates_ = alone.size();
        Matrix rest = problem_.y.values;
        alone.project_out(rest, run);
        total_ = covariates_ > 0 ? column_squares(rest) : problem_.y.norm;
    }

    /// `support` maps the chosen columns to the caller's `p`.
    LeastSquares result(const Indices& support, Index p) {
        const Index q = problem_.q();
        const Vector rss = problem_.rss(residual_);
        CompactModel model = model_;
        for (Index& row : model.rows) row = support[row];
        model.rss = caller_rss(problem_, rss);
        require_memory(4 * product(p, q), "the table of coefficients", "use fewer features or targets");
        LeastSquares out;
        static_cast<Model&>(out) = model.dense(p);
        out.df = problem_.n() - static_cast<double>(length(fit_.columns) + (problem_.intercept ? 1 : 0));
        out.target_df.setConstant(q, out.df);
        out.standard_errors = out.tvalues = out.pvalues = Matrix::Constant(p, q, not_a_number);
        out.intercept_standard_errors = out.intercept_pvalues = out.r2 = out.sigma = out.adj_r2 = out.fvalue =
            out.f_pvalue = Vector::Constant(q, not_a_number);
        for (const Index j : fit_.dependent) {
            if (j < length(support)) out.dependent.push_back(support[j]);
        }
        const Vector spread = row_squares(fit_.inverse).cwiseSqrt();
        Vector centre = Vector::Zero(fit_.inverse.rows());
        for (Index i = 0; i < fit_.w.rows(); ++i)
            centre[i] = problem_.x.mean[fit_.columns[i]] / problem_.x.scale[fit_.columns[i]];
        const double intercept_spread = std::hypot(1.0, cross(fit_.inverse, centre, run_).norm());
        for (Index t = 0; t < q; ++t) {
            run_.poll();
            test_overall(out, t, rss[t]);
            const double noise = out.df > 0 ? std::sqrt(rss[t] / out.df) * problem_.y.scale[t] : not_a_number;
            out.sigma[t] = noise * std::sqrt(problem_.n());
            // In an exact fit, a coefficient that rounding could have made is no evidence, however small its error.
            const double floor = std::max(problem_.y.floor[t], data_.moments != nullptr ? moments_floor : 0.0);
            const bool exact = rss[t] <= square(floor);
            if (exact) out.exact.push_back(t);
            const auto t_value = [&](double coef, double width) {
                return std::abs(coef) <= (exact ? floor * problem_.y.scale[t] * width : 0.0) && out.df > 0
                           ? 0.0
                           : coef / (noise * width);
            };
            for (Index i = 0; i < fit_.w.rows(); ++i) {
                const Index j = model.rows[i];
                const double width = spread[i] / problem_.x.scale[fit_.columns[i]];
                out.standard_errors(j, t) = noise * width;
                out.tvalues(j, t) = t_value(out.coef(j, t), width);
                out.pvalues(j, t) = two_sided_p(out.tvalues(j, t), out.df);
            }
            if (!problem_.intercept) continue;
            out.intercept_standard_errors[t] = noise * intercept_spread;
            out.intercept_pvalues[t] = two_sided_p(t_value(out.intercept[t], intercept_spread), out.df);
        }
        const Vector scales = take(problem_.x.scale, fit_.columns) * std::sqrt(problem_.n());
        out.detail_spreads = {{index_range(0, q), model.rows, take(problem_.x.mean, fit_.columns),
                               scale_rows(fit_.inverse.topRows(scales.size()), scales.cwiseInverse()),
                               problem_.intercept ? 1 / problem_.n() : 0.0}};
        if (data_.moments == nullptr) diagnose(out, rss);
        return out;
    }

private:
    /// Moments hold squares, so a residual that is shorter than this is their rounding.
    static constexpr double moments_floor = 1e-7;

    void test_overall(LeastSquares& out, Index t, double rss) const {
        const bool live = total_[t] > square(problem_.y.floor[t]);
        const auto k = as_double(length(fit_.columns) - covariates_);
        rss /= live ? total_[t] : 1.0;
        out.r2[t] = live ? std::max(0.0, 1 - rss) : 1.0;
        if (!(out.df > 0)) return;
        out.adj_r2[t] = 1 - (live ? rss * (out.df + k) / out.df : 0.0);
        if (!live || k == 0) return;
        out.fvalue[t] = out.r2[t] / k / (rss / out.df);
        out.f_pvalue[t] = f_tail(out.fvalue[t], k, out.df);
    }

    /// Y less the model, in the caller's units and as if in twice the precision.
    Matrix caller_residuals() const {
        constexpr Index strip = CarefulSums::most;
        const Vector ones = Vector::Ones(strip);
        Matrix out(x_.rows(), problem_.q());
        run_.parallel_for(ceil_div(x_.rows(), strip), 8 * product(out.size(), length(fit_.columns)), [&](Index piece) {
            const Index top = piece * strip;
            const Index count = std::min(CarefulSums::most, x_.rows() - top);
            for (Index t = 0; t < out.cols(); ++t) {
                CarefulSums sums;
                for (Index i = 0; i < count; ++i) sums.high[i] = (*data_.y)(top + i, t);
                sums.add_products(ones.data(), -model_.intercept[t], count);
                for (Index k = 0; k < length(fit_.columns); ++k)
                    sums.add_products(&x_.coeffRef(top, fit_.columns[k]), -model_.values(k, t), count);
                for (Index i = 0; i < count; ++i) out(top + i, t) = sums.high[i] + sums.low[i];
            }
        });
        return out;
    }

    /// One step of iterative refinement on the caller's own numbers. It wins back what centring and
    /// scaling round away, above all in the intercept.
    void refine() {
        const Vector ones = problem_.rows.unit_column();
        basis_ = Matrix(problem_.height(), 0);
        if (!fit_.columns.empty()) basis_ = combine(Columns(problem_.x.values, fit_.columns), fit_.inverse, run_);
        const Matrix raw = caller_residuals();
        Vector level = Vector::Zero(problem_.q());
        for (Index t = 0; t < problem_.q(); ++t) {
            for (Index i = 0; i < problem_.rows.count; ++i)
                residual_(i, t) = ones[i] * (raw(problem_.rows.source_row(i), t) / problem_.y.scale[t]);
            if (problem_.intercept) level[t] = dot(ones.data(), &residual_(0, t), ones.size());
            add_scaled(&residual_(0, t), -level[t], ones.data(), ones.size());
        }
        const Matrix along = cross(basis_, residual_, run_);
        add_product(basis_, along, -1, residual_, run_);
        const Matrix step = combine(fit_.inverse, along, run_).topRows(along.rows());
        const CompactModel change = caller_model(problem_, fit_.columns, step, level);
        model_.values += change.values;
        for (Index t = 0; t < problem_.q(); ++t) {
            double shift = level[t] * problem_.y.scale[t];
            for (Index i = 0; i < step.rows(); ++i) shift -= problem_.x.mean[fit_.columns[i]] * change.values(i, t);
            model_.intercept[t] += shift;
        }
    }

    void diagnose(LeastSquares& out, const Vector& rss) const {
        out.residuals = caller_residuals();
        out.fitted = *data_.y;
        out.fitted -= out.residuals;
        for (Index cell = 0; cell < out.fitted.size(); ++cell) {
            const Index i = cell % x_.rows();
            const Index t = cell / x_.rows();
            if (!std::isnan((*data_.y)(i, t))) continue;
            out.fitted(cell) = model_.intercept[t];
            for (Index k = 0; k < length(fit_.columns); ++k)
                out.fitted(cell) += x_(i, fit_.columns[k]) * model_.values(k, t);
        }
        out.jackknife_residuals = Matrix::Constant(out.residuals.rows(), problem_.q(), not_a_number);
        const Vector ones = problem_.rows.unit_column();
        const Vector leverage = row_squares(basis_);
        for (Index i = 0; i < problem_.rows.count && out.df > 1; ++i) {
            // A weight counts repeats, of which one is left out.
            const double repeats = std::max(1.0, square(ones[i]) * problem_.n());
            const double slack = 1 - (leverage[i] + (problem_.intercept ? square(ones[i]) : 0.0)) / repeats;
            for (Index t = 0; t < problem_.q() && slack > 1e-12; ++t) {
                const double own = residual_(i, t) / std::sqrt(repeats * slack);
                const double others = std::max(0.0, rss[t] - own * own) / (out.df - 1);
                out.jackknife_residuals(problem_.rows.source_row(i), t) =
                    rss[t] <= square(problem_.y.floor[t]) ? 0.0 : own / std::sqrt(others);
            }
        }
    }

    const Data& data_;
    const Matrix& x_;
    Runtime& run_;
    Problem problem_;
    PivotedFit fit_;
    Matrix residual_;
    Matrix basis_;  ///< X R^-1
    CompactModel model_;
    Index covariates_ = 0;  ///< The independent ones,
    Vector total_;          ///< and what they leave of each target's squares.
};

}  // namespace multisel::detail
