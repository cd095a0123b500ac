// The stage before all the others: it turns related rows into independent ones, which any method can fit.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "multisel/core/detail/rows/relations.hpp"
#include "multisel/core/detail/rows/whitening.hpp"

namespace multisel::detail {

/// The `fixed` effects, and beside them the features that clearly matter, by forward selection under the mixed model.
/// Left in the noise, their signal would hide a random effect, or pass for one. `fixed` and `y` are on the prepared
/// rows, and the features come `rotated`.
inline Matrix with_clear_features(const Relations& relations, const Matrix& rotated, Matrix fixed, const Matrix& y,
                                  Runtime& run) {
    const auto most = static_cast<Index>(std::min({32.0, relations.rows.total / 8, as_double(rotated.cols())}));
    const double chance = std::log(20 * as_double(rotated.cols()));
    const double q = as_double(y.cols());
    Index found = 0;
    // The ratio is estimated again each time that the features have doubled.
    for (Index before = -1; found > before && found < most;) {
        before = found;
        const double ratio = common_ratio(mixed_models(relations.effect, relations.rows, fixed, y, {}, run), run);
        const Vector roots =
            mapped(relations.effect.values, [&](double value) { return 1 / std::sqrt(1 + ratio * value); });
        Matrix known(y.rows(), fixed.cols() + y.cols());
        known << fixed, y;
        relations.effect.rotate(known, run);
        known = scale_rows(std::move(known), roots);
        Basis basis(y.rows());
        for (Index k = 0; k < fixed.cols(); ++k) basis.append(known.col(k), 1e-9 * known.col(k).norm(), run);
        Vector whole(rotated.cols());
        for (Index j = 0; j < whole.size(); ++j) whole[j] = entry_products(rotated.col(j), roots).squaredNorm();
        Vector left = whole;
        for (Index used = 0; found < std::min(most, 2 * before + 2);) {
            Matrix both(y.rows(), y.cols() + basis.size() - used);
            Matrix residual = known.rightCols(y.cols());
            basis.project_out(residual, run);
            both.leftCols(y.cols()) = scale_cols(residual, inverse_roots(column_squares(residual).cwiseMax(1e-20)));
            for (Index k = y.cols(); used < basis.size(); ++k) both.col(k) = basis.direction(used++);
            const Matrix products = cross(rotated, scale_rows(std::move(both), roots), run);
            left -= row_squares(products.rightCols(products.cols() - y.cols()));
            const Vector explained = row_squares(products.leftCols(y.cols()));
            const Vector shares = vector_of(
                left.size(), [&](Index j) { return left[j] > 1e-8 * whole[j] ? explained[j] / left[j] : 0.0; });
            Index best = 0;
            // Beyond this, a chi-square of q degrees of freedom has a probability of at most e^-chance.
            if (shares.maxCoeff(&best) * (relations.rows.total - as_double(used)) <
                q + 2 * std::sqrt(q * chance) + 2 * chance)
                break;
            basis.append(rotated.col(best).cwiseProduct(roots), 0, run);
            ++found;
            Matrix column = rotated.col(best);
            relations.effect.unrotate(column, run);
            fixed.conservativeResize(Eigen::NoChange, fixed.cols() + 1);
            fixed.rightCols(1) = column;
        }
    }
    return fixed;
}

/// Returns standardized columns to the caller's `n` rows and units. Rows of weight zero get the means.
inline Matrix in_given_units(const Standardized& columns, const RowWeights& rows, Index n, Runtime& run) {
    const Vector roots = rows.unit_column();
    Matrix out(n, columns.values.cols());
    run.parallel_for(out.cols(), 4 * as_double(out.size()), [&](Index j) {
        out.col(j).setConstant(columns.stats[j].mean);
        for (Index i = 0; i < rows.count; ++i)
            out(rows.source_row(i), j) += columns.stats[j].rms * columns.values(i, j) / roots[i];
    });
    return out;
}

inline Matrix whitened_copy(Standardized columns, const Whitening& whitening, const RowWeights& rows, Index n,
                            Runtime& run) {
    whitening.apply(columns.values, run);
    return in_given_units(columns, rows, n, run);
}

/// How much of the noise's variance follows the kinship or the groups.
struct RandomEffect {
    Vector shares;     ///< Each target's own.
    double ratio = 0;  ///< The one that serves them all.
};

/// `features` are rotated. The others are on the prepared rows.
inline RandomEffect estimated_effect(const Relations& relations, const Matrix& features, Matrix fixed, const Matrix& y,
                                     const Matrix& observed, Runtime& run) {
    fixed = with_clear_features(relations, features, std::move(fixed), y, run);
    const std::vector<MixedModel> models = mixed_models(relations.effect, relations.rows, fixed, y, observed, run);
    RandomEffect out{Vector(y.cols()), common_ratio(models, run)};
    each_target(models, run,
                [&](const MixedModel& model, Index k, Index t) { out.shares[t] = share_of(model.own_ratio(k, run)); });
    return out;
}

class IndependentRows {
public:
    RandomEffect effect;

    /// `y` replaces the data's targets, if it is given. Missing values in it are refused, unless it comes `filled` too,
    /// for a caller that redraws them. The effect is estimated unless it is `known`.
    IndependentRows(const Relations& relations, const Stage& stage, Runtime& run, const MatrixView* y = nullptr,
                    const MatrixView* filled = nullptr, const RandomEffect* known = nullptr)
        : effect{relations.plain_shares()}, data_(relations.data()) {
        if (y == nullptr) y = data_.y;
        data_.y = filled != nullptr ? filled : y;
        if (relations.effect.empty()) return;
        const RowWeights& rows = relations.rows;
        Matrix observed;
        const Standardized targets = standardize_with_missing(*y, rows, stage.fit_intercept, observed);
        require(
            filled != nullptr || observed.topRows(rows.count).minCoeff() > 0, stage.method,
            " cannot ignore missing targets under a kinship, or with row_groups that are not replicates. Drop those "
            "rows, or use posterior, association_test or least_squares, which can");
        require_copy(data_.x, 3 * rows.count, data_.features());
        Standardized features = standardize(data_.x, "X", 0, data_.features(), rows, stage.fit_intercept, run);
        for (const Index j : checked_columns("exclude", stage.exclude, data_.features()))
            features.values.col(j).setZero();
        const Matrix fixed = fixed_effects(rows, stage, run);
        const Indices included = checked_columns("include", stage.include, data_.features());
        Matrix effects(fixed.rows(), fixed.cols() + length(included));
        effects << fixed, take_cols(features.values, included);
        relations.effect.rotate(features.values, run);
        if (known != nullptr) {
            effect = *known;
        } else {
            effect = estimated_effect(relations, features.values, std::move(effects), targets.values, observed, run);
        }
        whitening_.emplace(relations.effect, effect.ratio, fixed, stage.fit_intercept, false, run);
        whitening_->apply_to_rotated(features.values, run);
        x_ = in_given_units(features, rows, data_.x.rows(), run);
        y_ = whitened_copy(standardize(Features(*data_.y), "Y", 0, y->cols(), rows, stage.fit_intercept, run),
                           *whitening_, rows, data_.x.rows(), run);
        data_.x = Features(x_);
        data_.y = &view_.emplace(y_);
    }

    IndependentRows(const IndependentRows&) = delete;
    IndependentRows& operator=(const IndependentRows&) = delete;

    const Data& data() const { return data_; }
    const Whitening* whitening() const { return whitening_ ? &*whitening_ : nullptr; }

private:
    Data data_;
    std::optional<Whitening> whitening_;
    Matrix x_;
    Matrix y_;
    std::optional<MatrixView> view_;
};

/// Fits `method(data)` on independent rows, and gives its result the shares and the notes.
template <class Method>
auto on_independent_rows(const Data& data, const Stage& stage, Runtime& run, const Method& method) {
    const Relations relations(data, stage, run);
    const IndependentRows rows(relations, stage, run);
    auto out = method(rows.data());
    out.kinship_share = rows.effect.shares;
    append(out.notes, relations.notes);
    return out;
}

}  // namespace multisel::detail
