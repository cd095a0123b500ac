// The correlations of a block of narrow features with the targets, from the stored numbers alone.
//
// No residual of X is formed. One product of X with the covariates' basis and the targets' residuals gives all the
// sums. For targets with missing values, the terms of the missing rows are then taken off.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "multisel/core/detail/prepare/narrow_products.hpp"
#include "multisel/core/detail/prepare/spans.hpp"

namespace multisel::detail {

class NarrowScan {
public:
    /// Of the standardized features.
    struct Sums {
        std::vector<ColumnStats> stats;
        Matrix with_targets;
        Matrix left;  ///< For each span: their squared lengths on its rows, and outside it.
    };

    NarrowScan(const Features& x, const Problem& targets, const std::vector<Span>& spans, Runtime& run)
        : reader_(x, targets.rows, targets.intercept), run_(run), q_(targets.q()) {
        Matrix fixed = targets.taken_out;
        fixed.conservativeResize(targets.height(), Eigen::NoChange);
        if (targets.intercept) {
            fixed.conservativeResize(targets.height(), fixed.cols() + 1);
            fixed.rightCols(1) = reader_.roots();
        }
        fixed_ = fixed.cols();
        // A centred feature has no part along the intercept, so that needs no product.
        products_ = targets.taken_out.cols();
        Matrix multiplied(targets.height(), products_ + q_);
        multiplied.leftCols(products_) = fixed.leftCols(products_);
        multiplied.rightCols(q_) = targets.y.values;
        weights_ = reader_.on_callers_rows(multiplied);
        totals_ = weights_.colwise().sum();
        for (const Span& span : spans) patterns_.push_back(pattern_of(span, fixed));
    }

    Index width() const { return reader_.width(); }

    /// Whether its subtractions keep enough digits: no target may lack most of the rows, nor all of a covariate.
    bool is_precise() const {
        return std::all_of(patterns_.begin(), patterns_.end(), [](const Pattern& each) { return each.precise; });
    }

    Sums of(Index first, Index count) const {
        Sums out{std::vector<ColumnStats>(count), {}, Matrix(count, length(patterns_))};
        Vector fills = Vector::Zero(padded(count));
        reader_.describe(first, count, out.stats.data(), fills.data());
        require_finite(reader_.x(), "X", first, reader_.rows(), out.stats);
        Vector means = Vector::Zero(padded(count));
        Vector factors = means;
        for (Index j = 0; j < count; ++j) {
            means[j] = out.stats[j].mean;
            factors[j] = out.stats[j].rms > 0 ? 1 / out.stats[j].rms : 0.0;
        }
        Matrix sums = Matrix::Zero(padded(count), weights_.cols());
        reader_.add_products(first, count, fills.data(), weights_, sums, run_);
        for (Index t = 0; t < sums.cols(); ++t) sums.col(t) = (sums.col(t) - totals_[t] * means).cwiseProduct(factors);
        out.with_targets = sums.topRightCorner(count, q_);
        Matrix along = Matrix::Zero(padded(count), fixed_);
        along.leftCols(products_) = sums.leftCols(products_);
        const bool complete = patterns_.size() == 1 && patterns_[0].rows.empty();
        if (complete) out.left.col(0) = (factors.cwiseSign() - row_squares(along)).head(count);
        // A few features at a time, so that all their rows stay in the cache.
        for (Index begin = 0; begin < count && !complete; begin += strip) {
            run_.poll();
            const Index rows = std::min(strip, count - begin);
            const Matrix turned = centred_rows(first + begin, rows, &fills[begin], &means[begin]);
            for (Index k = 0; k < length(patterns_); ++k) {
                out.left.col(k).segment(begin, rows) =
                    left_of(patterns_[k], turned, along.middleRows(begin, turned.rows()),
                            factors.segment(begin, turned.rows()))
                        .head(rows);
            }
        }
        return out;
    }

private:
    static constexpr Index strip = 8;

    struct Pattern {
        Indices rows;     ///< The caller's, that its targets lack.
        Vector shares;    ///< Their shares of the weight.
        Matrix fixed;     ///< The fixed effects on them, times the roots of those.
        Triangle factor;  ///< Of the fixed effects' cross-products on the other rows.
        bool precise = true;
    };

    Pattern pattern_of(const Span& span, const Matrix& fixed) const {
        constexpr double least_share = 0.01;
        Pattern out{span.missing(), take(reader_.roots(), span.missing()), take_rows(fixed, span.missing()), {}};
        const Matrix products = Matrix::Identity(fixed_, fixed_) - times(out.fixed.transpose(), out.fixed);
        out.precise = !span.full() && out.factor.factor(products, 0, run_);
        for (Index k = 0; k < fixed_ && out.precise; ++k) out.precise = square(out.factor(k, k)) > least_share;
        out.fixed = scale_rows(std::move(out.fixed), out.shares);
        out.shares = out.shares.cwiseAbs2();
        for (Index& i : out.rows) i = reader_.rows().source_row(i);
        return out;
    }

    /// It has a column for each of the caller's rows.
    Matrix centred_rows(Index first, Index count, const double* fills, const double* means) const {
        Matrix out(strip, reader_.x().rows());
        const Eigen::Map<const Eigen::Matrix<double, strip, 1>> centres(means);
        reader_.each_band(first, count, true, fills, [&](Index top, const Columns& band) {
            for (Index i = 0; i < band.count; ++i)
                out.col(top + i).head<strip>() = Eigen::Map<const Eigen::Matrix<double, strip, 1>>(band[i]) - centres;
        });
        return out;
    }

    Vector left_of(const Pattern& pattern, const Matrix& turned, Matrix along, const Vector& factors) const {
        Matrix missing = Matrix::Zero(strip, fixed_);
        add_product(Columns(turned, pattern.rows), pattern.fixed.data(), pattern.fixed.rows(), fixed_, 1,
                    missing.data(), strip);
        along -= scale_rows(std::move(missing), factors);
        pattern.factor.solve_rows(along, run_);
        std::array<Pack, strip / lanes> sums;
        sums.fill(splat(0));
        for (Index k = 0; k < length(pattern.rows); ++k) {
            MULTISEL_DETAIL_UNROLL
            for (Index j = 0; j < strip / lanes; ++j) {
                const Pack value = load(&turned.coeffRef(j * lanes, pattern.rows[k]));
                sums[j] = fused(value * splat(pattern.shares[k]), value, sums[j]);
            }
        }
        Vector squares(strip);
        for (Index j = 0; j < strip / lanes; ++j) store(&squares[j * lanes], sums[j]);
        return factors.cwiseSign() - squares.cwiseProduct(factors.cwiseAbs2()) - row_squares(along);
    }

    NarrowReader reader_;
    Runtime& run_;
    Index q_;
    Index fixed_ = 0;     ///< The covariates and the intercept,
    Index products_ = 0;  ///< and the covariates alone.
    Matrix weights_;      ///< Those, and then the targets, on the caller's rows.
    Vector totals_;
    std::vector<Pattern> patterns_;  ///< One for each span.
};

}  // namespace multisel::detail
