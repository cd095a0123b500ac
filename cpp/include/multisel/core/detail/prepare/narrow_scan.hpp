// The correlations of a block of narrow features with the targets, from the stored numbers alone.
//
// No residual of X is formed. One product of X with the covariates' basis and the targets' residuals gives all the
// sums. For targets with missing values, the terms of the missing rows are then taken off.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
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
        totals_ = column_sums(weights_);
        for (const Span& span : spans) patterns_.push_back(pattern_of(span, fixed));
    }

    Index width() const { return reader_.width(); }

    /// Whether its subtractions keep enough digits: no target may lack most of the rows, nor all of a covariate.
    bool is_precise() const {
        return all_of(patterns_, [](const Pattern& each) { return each.precise; });
    }

    Sums of(Index first, Index count) const {
        Sums out{std::vector<ColumnStats>(count), {}, Matrix(count, length(patterns_))};
        const Index room = ceil_div(count, strip) * strip;
        Vector fills = Vector::Zero(room);
        reader_.describe(first, count, out.stats.data(), fills.data());
        require_finite(reader_.x(), "X", first, reader_.rows(), out.stats);
        Vector means = Vector::Zero(room);
        Vector factors = means;
        for (Index j = 0; j < count; ++j) {
            means[j] = out.stats[j].mean;
            factors[j] = out.stats[j].rms > 0 ? 1 / out.stats[j].rms : 0.0;
        }
        Matrix sums = Matrix::Zero(room, weights_.cols());
        reader_.add_products(first, count, fills.data(), weights_, sums, run_);
        for (Index t = 0; t < sums.cols(); ++t) add_scaled(&sums(0, t), -totals_[t], means.data(), room);
        sums = scale_rows(std::move(sums), factors);
        out.with_targets = sums.topRightCorner(count, q_);
        Matrix along = Matrix::Zero(room, fixed_);
        along.leftCols(products_) = sums.leftCols(products_);
        if (patterns_.size() == 1 && patterns_[0].rows.empty()) {
            const Vector taken = row_squares(along);
            for (Index i = 0; i < count; ++i) out.left(i, 0) = sign_of(factors[i]) - taken[i];
            return out;
        }
        Matrix turned = Matrix::Zero(strip, reader_.x().rows());
        Matrix scratch(strip, fixed_ + 1);
        for (Index begin = 0; begin < count; begin += strip) {
            run_.poll();
            const Index some = std::min(strip, count - begin);
            read_centred(first + begin, some, &fills[begin], &means[begin], turned);
            for (Index k = 0; k < length(patterns_); ++k) {
                sum_missing_rows(patterns_[k], turned, scratch);
                for (Index j = 0; j < strip; j += lanes)
                    take_off(patterns_[k], Columns(along).band(begin + j, lanes), load(&factors[begin + j]),
                             &scratch(j, 0));
                for (Index j = 0; j < some; ++j)
                    out.left(begin + j, k) = factors[begin + j] > 0 ? 1 - scratch(j, fixed_) : 0.0;
            }
        }
        return out;
    }

private:
    /// With missing targets, this many features at a time, so that all their rows stay in the cache.
    static constexpr Index strip = std::max<Index>(8, 2 * lanes);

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
        const Matrix products = plus_identity(-times(transposed(out.fixed), out.fixed));
        out.precise = !span.full() && out.factor.factor(products, 0, run_);
        for (Index k = 0; k < fixed_ && out.precise; ++k) out.precise = square(out.factor(k, k)) > least_share;
        out.fixed = scale_rows(std::move(out.fixed), out.shares);
        out.shares = out.shares.cwiseAbs2();
        for (Index& i : out.rows) i = reader_.rows().source_row(i);
        return out;
    }

    /// `out` gets a column for each of the caller's rows.
    void read_centred(Index first, Index count, const double* fills, const double* means, Matrix& out) const {
        const bool by_rows = reader_.x().detail_by_rows();
        reader_.each_band(first, count, by_rows, fills, [&](Index top, Index left, const Columns& band) {
            for (Index i = 0; by_rows && i < band.count; ++i) {
                for (Index j = 0; j < band.rows; j += lanes)
                    store(&out(j, top + i), load(band[i] + j) - load(means + j));
            }
            if (by_rows) return;
            with_width<tile_rows>(band.count, [&](auto width) {
                const double* EIGEN_RESTRICT from = band.data;
                double* EIGEN_RESTRICT to = &out(left, top);
                for (Index i = 0, rows = std::min(band.rows, out.cols() - top), stride = band.stride; i < rows; ++i) {
                    MULTISEL_DETAIL_UNROLL
                    for (int j = 0; j < decltype(width)::value; ++j)
                        to[j + i * strip] = from[i + j * stride] - means[left + j];
                }
            });
        });
    }

    /// On the rows that a pattern lacks: a strip's products with each fixed effect, and then its weighted squares.
    void sum_missing_rows(const Pattern& pattern, const Matrix& turned, Matrix& out) const {
        constexpr int most_effects = 6;   // Their sums, for two registers of features, fill the register file.
        constexpr Index most_rows = 128;  // These are gathered into the first-level cache.
        alignas(64) std::array<double, most_rows * 2 * lanes> gathered;
        out.setZero();
        for (Index j = 0; j < strip; j += 2 * lanes) {
            for (Index top = 0; top < length(pattern.rows); top += most_rows) {
                const Columns rows(gathered.data(), 2 * lanes, std::min(most_rows, length(pattern.rows) - top));
                gather(&turned.coeffRef(j, 0), &pattern.rows[top], &pattern.shares.coeffRef(top), rows.count,
                       gathered.data(), &out(j, fixed_));
                for (Index t = 0; t < fixed_; t += most_effects) {
                    with_width<most_effects>(fixed_ - t, [&](auto width) {
                        add_product_tile<decltype(width)::value, 2>(rows, 0, &pattern.fixed.coeffRef(top, t),
                                                                    pattern.fixed.rows(), 1, &out(j, t), strip);
                    });
                }
            }
        }
    }

    /// Copies two registers of features on some rows, and adds their weighted squares.
    static void gather(const double* turned, const Index* rows, const double* shares, Index count, double* to,
                       double* squares) {
        // Two rows at a time, so that no sum waits for its last term.
        std::array<Pack, 4> sums{load(squares), load(squares + lanes), splat(0), splat(0)};
        const auto add = [&](Index k, Pack& upper, Pack& lower) {
            const Pack first = load(turned + rows[k] * strip);
            const Pack second = load(turned + rows[k] * strip + lanes);
            upper = fused(first * splat(shares[k]), first, upper);
            lower = fused(second * splat(shares[k]), second, lower);
            store(to + 2 * k * lanes, first);
            store(to + (2 * k + 1) * lanes, second);
        };
        for (Index k = 1; k < count; k += 2) {
            add(k - 1, sums[0], sums[1]);
            add(k, sums[2], sums[3]);
        }
        if (count % 2 == 1) add(count - 1, sums[0], sums[1]);
        store(squares, sums[0] + sums[2]);
        store(squares + lanes, sums[1] + sums[3]);
    }

    /// For one register of features, whose sums on the missing rows are in `sums`. Its last column gets the share of
    /// their squared lengths that is on those rows, or along the fixed effects on the others.
    void take_off(const Pattern& pattern, const Columns& along, Pack factors, double* sums) const {
        Pack lost = load(sums + fixed_ * strip) * factors * factors;
        for (Index k = 0; k < fixed_; ++k) {
            Pack own = load(along[k]) - factors * load(sums + k * strip);
            for (Index i = 0; i < k; ++i) own = fused(load(sums + i * strip), splat(-pattern.factor(i, k)), own);
            own = own / splat(pattern.factor(k, k));
            store(sums + k * strip, own);
            lost = fused(own, own, lost);
        }
        store(sums + fixed_ * strip, lost);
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
