// The held-out rows of a split in the caller's units, or a few pseudo-rows on which every model has the same errors.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>

#include "multisel/resampling/detail/loop.hpp"

namespace multisel::detail {

class TestSet {
public:
    Side x;  ///< The sorted features that are `used`. Nothing but the columns themselves is set.
    Matrix y;
    Vector ones;     ///< The column of the intercept.
    Matrix weights;  ///< Of each cell of `y`; zero where it is missing.
    Vector cells;    ///< The weight of each target's values.

    TestSet(const Method& method, const Resample& resample, const Indices& test, const Fold& fold, const Indices& used)
        : method_(method), data_(resample.data()), test_(test), fold_(fold), used_(used) {
        if (fold.train) {
            from_moments();
        } else {
            from_rows(stays_sparse(data_.x) && !data_.x.imputes());
            for (const Index t : resample.unseen()) weights.col(t).setZero();
            cells = weights.colwise().sum();
        }
        for (const Indices& factor : method.factors) average_unseen_levels(factor);
    }

private:
    /// Columns of [X Y] on the pseudo-rows, the last of which has the means.
    Matrix pseudo_columns(const Indices& columns) const {
        Matrix out = take_cols(fold_.test.values, columns);
        for (Index k = 0; k < out.cols(); ++k) {
            out.col(k) *= fold_.test.stats[columns[k]].rms;
            out(out.rows() - 1, k) = fold_.test.stats[columns[k]].mean;
        }
        return out;
    }

    void from_moments() {
        x.values = pseudo_columns(used_);
        y = pseudo_columns(index_range(data_.features(), fold_.test.values.cols()));
        ones = Vector::Unit(y.rows(), y.rows() - 1);
        weights.setConstant(y.rows(), y.cols(), fold_.test_weight);
        cells.setConstant(y.cols(), fold_.test_weight);
    }

    void from_rows(bool sparse) {
        const Index n = length(test_);
        const Vector& given = method_.options.sample_weight;
        ones.setOnes(padded(n));
        weights = y.setZero(padded(n), data_.y->cols());
        for (Index t = 0; t < y.cols(); ++t) {
            for (Index i = 0; i < n; ++i) {
                if (std::isnan((*data_.y)(test_[i], t))) continue;
                y(i, t) = (*data_.y)(test_[i], t);
                weights(i, t) = given.size() > 0 ? given[test_[i]] : 1.0;
            }
        }
        x.values.setZero(padded(n), sparse ? 0 : length(used_));
        if (!sparse) {
            x.values.topRows(n) = read_columns(data_.x, used_, data_.weighted_rows(method_.options), test_);
            return;
        }
        const SparseRows source(data_.x, test_);
        x.sparse = std::make_shared<SparseColumns>(SparseColumns{{}, Vector::Zero(length(used_)), ones});
        for (const Index j : used_) x.sparse->columns.push_back(source.column(j));
    }

    /// Returns each level's share of the training rows, from the one without a column on, and sets `unseen` to the
    /// indicator of the held-out rows whose level has none.
    Vector level_shares(const Indices& factor, Vector& unseen) const {
        Vector shares = Vector::Zero(length(factor) + 1);
        unseen.setZero(y.rows());
        if (fold_.train) {
            shares.tail(length(factor)) = take(fold_.train_means, factor);
            // No row weighs as little as the rounding of this sum, or the moments would not have served.
            const bool first_unseen = shares.sum() > 1 - 1e-13;
            const Vector absent =
                (shares.tail(length(factor)).array() == 0).cast<double>() - (first_unseen ? 1.0 : 0.0);
            unseen = times(pseudo_columns(factor), absent) + (first_unseen ? 1.0 : 0.0) * ones;
            return shares;
        }
        const RowWeights rows = data_.weighted_rows(method_.options);
        const Vector levels =
            combine_stored(data_.x, factor, Vector::LinSpaced(length(factor), 1, product(factor.size())));
        for (Index i = 0; i < rows.count; ++i)
            shares[std::lround(levels[rows.source_row(i)])] += rows.share.size() > 0 ? rows.share[i] : 1 / rows.total;
        for (Index i = 0; i < length(test_); ++i) unseen[i] = shares[std::lround(levels[test_[i]])] > 0 ? 0 : 1;
        return shares;
    }

    /// Gives each row whose level no training row has the training rows' average of that factor's columns. It would
    /// otherwise be predicted as the level that has no column. The column of such a level is never used.
    void average_unseen_levels(const Indices& factor) {
        const auto first = std::lower_bound(used_.begin(), used_.end(), factor.front());
        const auto end = std::upper_bound(first, used_.end(), factor.back());
        if (first == end) return;
        Vector unseen;
        const Vector shares = level_shares(factor, unseen);
        const Indices rows = nonzero_rows(unseen);
        for (auto j = first; j != end; ++j) {
            const Index k = j - used_.begin();
            for (const Index i : rows) {
                const double value = shares[*j - factor.front() + 1] * unseen[i];
                if (x.sparse) {
                    x.sparse->columns[k].rows.push_back(i);
                    x.sparse->columns[k].values.push_back(value);
                } else {
                    x.values(i, k) += value;
                }
            }
        }
    }

    const Method& method_;
    const Data& data_;
    const Indices& test_;
    const Fold& fold_;
    const Indices& used_;
};

}  // namespace multisel::detail
