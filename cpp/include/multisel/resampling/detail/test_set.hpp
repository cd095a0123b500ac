// The held-out rows of a split in the caller's units, or a few pseudo-rows on which every model has the same errors.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>

#include "multisel/core/detail/prepare/prepare.hpp"
#include "multisel/resampling/detail/loop.hpp"

namespace multisel::detail {

class TestSet {
public:
    Side x;  ///< The sorted features that are `used`. Nothing but the columns themselves is set.
    Matrix y;
    Vector ones;     ///< The column of the intercept.
    Matrix weights;  ///< Of each cell of `y`; zero where it is missing.
    Vector cells;    ///< The weight of each target's values.

    TestSet(const Method& method, const Resample& resample, const Holdout& split, const Fold& fold, const Indices& used,
            Runtime& run)
        : method_(method), data_(resample.data()), test_(split.test), fold_(fold), used_(used) {
        if (fold.train) {
            from_moments();
        } else {
            from_rows(split.weights_to_test(method.stage), stays_sparse(data_.x) && !data_.x.imputes());
            for (const Index t : resample.unseen()) weights.col(t).setZero();
            cells = column_sums(weights);
        }
        for (const Indices& factor : method.factors) average_unseen_levels(factor);
        if (method.stage.covariates.size() > 0) stack_covariate_slopes(run);
    }

    /// Takes off a model's residual, y - xW, what the covariates predict of it. Their coefficients are those that the
    /// training rows give beside that model.
    void allow_for_covariates(Matrix& residual, Runtime& run) const {
        const Index c = covariates_.cols();
        if (c == 0) return;
        Matrix slopes(c, residual.cols());
        for (Index t = 0; t < slopes.cols(); ++t) slopes.col(t) = residual.col(t).segment(slopes_at_[t], c);
        add_product(covariates_, slopes, -1, residual.topRows(covariates_.rows()), run);
    }

private:
    /// Columns of X, the covariates and Y on the pseudo-rows, the last of which has the means.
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
        y = pseudo_columns(index_range(fold_.test.values.cols() - data_.targets(), fold_.test.values.cols()));
        ones = Vector::Unit(y.rows(), y.rows() - 1);
        weights.setConstant(y.rows(), y.cols(), fold_.test_weight);
        cells.setConstant(y.cols(), fold_.test_weight);
    }

    void from_rows(const Vector& given, bool sparse) {
        const Index n = length(test_);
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
            x.values.topRows(n) = read_columns(data_.x, used_, data_.weighted_rows(method_.stage), test_);
            return;
        }
        const SparseRows source(data_.x, test_);
        x.sparse = std::make_shared<SparseColumns>(SparseColumns{{}, Matrix(0, length(used_)), Matrix(padded(n), 0)});
        for (const Index j : used_) x.sparse->columns.push_back(source.column(j));
    }

    /// Returns each level's share of the training rows, from the one without a column on, and sets `unseen` to the
    /// indicator of the held-out rows whose level has none.
    Vector level_shares(const Indices& factor, Vector& unseen) const {
        Vector shares = Vector::Zero(length(factor) + 1);
        unseen.setZero(y.rows());
        if (fold_.train) {
            shares.tail(length(factor)) = take(fold_.train_means, factor);
            // Moments are used only when every weight is above the rounding of this sum.
            const bool first_unseen = shares.sum() > 1 - 1e-13;
            const Vector absent = mapped<Vector>(shares.tail(length(factor)), [&](double share) {
                return (share == 0 ? 1.0 : 0.0) - (first_unseen ? 1.0 : 0.0);
            });
            unseen = times(pseudo_columns(factor), absent);
            if (first_unseen) unseen += ones;
            return shares;
        }
        const RowWeights rows = data_.weighted_rows(method_.stage);
        const Vector levels =
            combine_stored(data_.x, factor, Vector::LinSpaced(length(factor), 1, as_double(factor.size())));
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
            for (const Index i : rows) add_to_x(i, j - used_.begin(), shares[*j - factor.front() + 1] * unseen[i]);
        }
    }

    /// The held-out covariates, in the units of the `training` ones.
    Matrix held_out_covariates(const Side& training) const {
        Matrix out = Matrix::Zero(y.rows(), training.count());
        if (fold_.train) {
            out = pseudo_columns(index_range(data_.features(), fold_.test.values.cols() - data_.targets()));
        } else {
            out.topRows(length(test_)) = take_rows(method_.stage.covariates, test_);
        }
        return matrix_of(out.rows(), out.cols(), [&](Index i, Index k) {
            return (out(i, k) - training.mean[k] * ones[i]) / training.scale[k];
        });
    }

    /// Puts, under x and y, their slopes on the covariates in the training rows: a block for each pattern of missing
    /// values. The covariates' coefficients beside any model are then those rows of its residual. They have no weight.
    void stack_covariate_slopes(Runtime& run) {
        Stage stage = method_.stage.without_roles();
        stage.keeps_sparse = true;
        const auto [train, z] = read_rows(ChosenFeatures(data_, used_).data(), stage, run);
        covariates_ = held_out_covariates(z);
        std::vector<Span> spans = form_spans(train, run);
        add_to_all(spans, z, index_range(0, z.count()));
        Index top = y.rows();
        grow(top + padded(z.count() * length(spans)));
        slopes_at_.resize(y.cols());
        for (const Span& span : spans) {
            const Matrix of_x = scale_cols(span.coefficients(train.x), train.x.scale);
            const Matrix of_y = scale_cols(span.coefficients(train.y), train.y.scale);
            for (const Index t : span.targets) slopes_at_[t] = top;
            for (Index i = 0; i < length(span.features); ++i) {
                y.row(top + span.features[i]) = of_y.row(i);
                for (Index k = 0; k < length(used_); ++k) add_to_x(top + span.features[i], k, of_x(i, k));
            }
            top += z.count();
        }
    }

    void grow(Index height) {
        for (Matrix* each : {&x.values, &y, &weights}) each->conservativeResizeLike(Matrix::Zero(height, each->cols()));
        ones.conservativeResizeLike(Vector::Zero(height));
        if (x.sparse) x.sparse->common.resize(height, 0);
    }

    void add_to_x(Index i, Index k, double value) {
        if (!x.sparse) {
            x.values(i, k) += value;
            return;
        }
        x.sparse->columns[k].rows.push_back(i);
        x.sparse->columns[k].values.push_back(value);
    }

    const Method& method_;
    const Data& data_;
    const Indices& test_;
    const Fold& fold_;
    const Indices& used_;
    Matrix covariates_;
    Indices slopes_at_;  ///< For each target, the first row of its block.
};

}  // namespace multisel::detail
