// What `row_groups` and `kinship` say of the rows that count.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "multisel/core/detail/rows/mixed_model.hpp"
#include "multisel/core/detail/rows/replicates.hpp"

namespace multisel::detail {

/// The intercept and the covariates, on the prepared rows.
inline Matrix fixed_effects(const RowWeights& rows, const Stage& stage, Runtime& run) {
    const Index c = stage.covariates.cols();
    Matrix out(padded(rows.count), c + (stage.fit_intercept ? 1 : 0));
    if (stage.fit_intercept) out.col(0) = rows.unit_column();
    if (c > 0)
        out.rightCols(c) =
            standardize(Features(stage.covariates), "covariates", 0, c, rows, stage.fit_intercept, run).values;
    return out;
}

/// Replicates get weights. Other groups, and a kinship, are a random effect.
class Relations {
public:
    RowWeights rows;         ///< With the replicates' weights.
    RowRotation replicates;  ///< Empty unless the groups are replicates.
    RowRotation effect;      ///< Empty if there is no random effect.
    /// With the kinship of the features: its multiple of XX', for prepared columns.
    double features_scale = 0;
    Notes notes;

    /// Whether groups may be taken for replicates.
    enum class Groups : char { undecided, intercepts };

    /// Without `decomposes`, a kinship is not looked at.
    Relations(const Data& data, const Stage& stage, Runtime& run, Groups kind = Groups::undecided,
              bool decomposes = true)
        : data_(data) {
        require_data(data, stage);
        if (stage.row_groups.empty() && stage.kinship.empty()) {
            notes = undeclared_replicates(data, stage);
            return;
        }
        require(data.moments == nullptr, stage.row_groups.empty() ? "kinship needs" : "row_groups need",
                " the rows; Moments do not hold them");
        const Index n = data.x.rows();
        require(stage.row_groups.empty() || length(stage.row_groups) == n,
                "row_groups must have one label for each of the ", n, " rows; found ", stage.row_groups.size());
        require_finite(Features(*data.y), "Y", 0, data.y->cols(), stage.missing_y);
        rows = data.weighted_rows(stage);
        Indices groups = stage.row_groups.empty() ? Indices() : numbered_groups(stage.row_groups, rows);
        if (!groups.empty() && kind == Groups::undecided && are_replicates(*data.y, rows, groups)) {
            weights_ = replicate_weights(rows, groups, n);
            data_.weights = &weights_;
            rows = data_.weighted_rows(stage);
            replicates = RowRotation(std::exchange(groups, {}), rows.counts());
        }
        if (!stage.kinship.empty()) {
            if (decomposes) effect = RowRotation(system_of(stage, groups, run));
        } else if (!groups.empty()) {
            effect = RowRotation(std::move(groups), rows.counts());
            note_few_groups();
        }
    }

    Relations(const Relations&) = delete;
    Relations& operator=(const Relations&) = delete;

    /// The caller's, with the replicates' weights.
    const Data& data() const { return data_; }

    /// Where no share is estimated: replicates share all of their noise, and independent rows have no entry.
    Vector plain_shares() const { return Vector::Ones(replicates.empty() ? 0 : data_.targets()); }

private:
    void note_few_groups() {
        // With this many, a 95% interval for a feature that is constant within the groups covers over 93%.
        constexpr Index enough = 20;
        const Index count = length(effect.firsts());
        if (count >= enough || count == rows.count) return;
        notes.push_back(
            note("few_groups", text("there are only ", count,
                                    " row_groups, so the variance between them is uncertain, "
                                    "and a feature that differs mostly between them can look surer than it is. "
                                    "To use only the differences within them, pass them as covariates")));
    }

    /// A kinship is decomposed anew only for some of its rows, for weights, or together with groups.
    std::shared_ptr<const Eigensystem> system_of(const Stage& stage, const Indices& groups, Runtime& run) {
        const Kinship& kinship = stage.kinship;
        const Vector roots = rows.counts().cwiseSqrt();
        Matrix matrix;
        if (kinship.detail_of_features) {
            const Features x = stage.exclude.empty()
                                   ? data_.x
                                   : data_.x.blanked(checked_columns("exclude", stage.exclude, data_.features()));
            matrix = kinship_of_features(x, rows, stage.fit_intercept, run, features_scale);
        } else {
            const Eigensystem& whole = *kinship.detail_system;
            const Index size = kinship.detail_rows.empty() ? whole.size() : length(kinship.detail_rows);
            require(size == data_.x.rows(), "kinship must have a row for each of the ", data_.x.rows(),
                    " rows of X; found ", size);
            Indices own(rows.count);
            for (Index i = 0; i < rows.count; ++i)
                own[i] = kinship.detail_rows.empty() ? rows.source_row(i) : kinship.detail_rows[rows.source_row(i)];
            if (groups.empty() && own == index_range(0, whole.size()) && roots.isOnes(1e-12))
                return kinship.detail_system;
            require_room_for_kinship(rows.count);
            matrix = whole.matrix(own, roots, run);
        }
        if (!groups.empty()) mix_with_groups(matrix, groups, roots, stage, run);
        return decomposed(std::move(matrix), kinship.detail_decomposer, run);
    }

    /// The two effects become one. Their proportion comes from regressing the products of the residuals of two rows on
    /// the two kinds of relatedness, over all the targets.
    void mix_with_groups(Matrix& matrix, const Indices& groups, const Vector& roots, const Stage& stage, Runtime& run) {
        Matrix observed;
        Matrix y = standardize_with_missing(*data_.y, rows, stage.fit_intercept, observed).values;
        const Matrix fixed = fixed_effects(rows, stage, run);
        Basis basis(y.rows());
        for (Index k = 0; k < fixed.cols(); ++k) basis.append(fixed.col(k), 1e-7, run);
        basis.project_out(y, run);
        const Matrix by_row = y.transpose();
        double kin_squares = 0;
        double group_squares = 0;
        double between = 0;
        double with_kin = 0;
        double with_group = 0;
        for (Index j = 0; j < rows.count; ++j) {
            run.poll();
            for (Index i = 0; i < j; ++i) {
                const double together = groups[i] == groups[j] ? roots[i] * roots[j] : 0.0;
                const double residuals = by_row.col(i).dot(by_row.col(j));
                kin_squares += square(matrix(i, j));
                group_squares += square(together);
                between += together * matrix(i, j);
                with_kin += residuals * matrix(i, j);
                with_group += residuals * together;
            }
        }
        const double of_kin = std::max(0.0, with_kin * group_squares - with_group * between);
        const double of_group = std::max(0.0, with_group * kin_squares - with_kin * between);
        const double share = of_kin + of_group > 0 ? of_group / (of_kin + of_group) : 0.0;
        matrix *= 1 - share;
        features_scale *= 1 - share;
        for (Index j = 0; j < rows.count; ++j) {
            for (Index i = 0; i < rows.count; ++i)
                matrix(i, j) += groups[i] == groups[j] ? share * roots[i] * roots[j] : 0.0;
        }
    }

    Data data_;
    Vector weights_;
};

}  // namespace multisel::detail
