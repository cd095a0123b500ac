// Many rows, condensed into a few with the same cross-products, where that keeps enough digits.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "multisel/core/detail/linalg/basis.hpp"
#include "multisel/core/detail/prepare/pseudo_rows.hpp"

namespace multisel::detail {

/// Whether data of this shape are so tall that their moments are the cheaper thing to fit.
inline bool worth_condensing(Index rows, Index columns) {
    constexpr Index fewest_rows = 4096;
    constexpr Index rows_per_column = 16;
    constexpr Index most_columns = 2000;
    return rows >= std::max(fewest_rows, rows_per_column * columns) && columns <= most_columns;
}

/// The standardized columns of [X Y] on pseudo-rows, and what they stand for.
struct Condensed {
    Standardized all;
    Index features = 0;
    Index count = 0;  ///< The rows, and the sum of their weights.
    double total = 0;

    Condensed(const MomentsState& moments, bool centre, Runtime& run)
        : all(pseudo_rows(moments, centre, run)),
          features(moments.features),
          count(moments.rows),
          total(moments.weight) {}

    /// The same for some of the features, and some of the targets.
    Condensed part(Indices columns, const Indices& targets) const {
        Condensed out = *this;
        out.features = length(columns);
        for (const Index t : targets) columns.push_back(features + t);
        out.all = {take_cols(all.values, columns), {}};
        for (const Index j : columns) out.all.stats.push_back(all.stats[j]);
        return out;
    }
};

/// How collinear some condensed columns are, by a QR factorisation with pivoting.
///
/// Cross-products lose as many digits as the least share of a column that the others leave. So they serve if each
/// column keeps a millionth, which leaves about ten digits, or else keeps nothing, as one level of a factor does.
class Collinearity {
public:
    Collinearity(const Condensed& data, Runtime& run) : data_(data), basis_(data.all.values.rows()) {
        constexpr double least_share = 1e-6;
        constexpr double rounding = 1e-12;
        const Matrix& columns = data.all.values;
        Vector left = column_squares(columns);
        for (Index j = 0; left.maxCoeff(&j) >= least_share && basis_.append(columns.col(j), 0, run);) {
            run.poll();
            const Vector direction = basis_.direction(basis_.size() - 1);
            left -= row_squares(cross(columns, direction, run));
            left[j] = -1;
            independent_.push_back(j);
        }
        for (Index j = 0; j < left.size(); ++j) {
            if (left[j] > -0.5 && data.all.stats[j].rms > 0) dependent_.push_back(j);
        }
        // A target that is fitted exactly, or nearly, needs the rows for its RSS. Targets that add up to a constant do
        // not, and are told apart by what the features alone leave of them.
        mild_ = left.maxCoeff() < rounding;
        if (!mild_ || dependent_.empty()) return;
        Basis features(columns.rows());
        for (Index j = 0; j < data.features; ++j) features.append(columns.col(j), std::sqrt(rounding), run);
        Matrix rest = columns.rightCols(columns.cols() - data.features);
        features.project_out(rest, run);
        for (Index t = 0; t < rest.cols(); ++t)
            mild_ = mild_ && (data.all.stats[data.features + t].rms == 0 || rest.col(t).squaredNorm() >= least_share);
    }

    bool mild() const { return mild_; }

    /// Whether the columns that keep nothing are dependent on the rows too. Their cross-products cannot tell that from
    /// keeping a length of 1e-8.
    bool holds_on(const Features& x, const MatrixView& y, const RowWeights& rows, Runtime& run) const {
        constexpr double negligible = 1e-12;
        const Matrix along = cross(basis_.directions(), Columns(data_.all.values, dependent_), run);
        const Matrix weights = basis_.triangle().solved(along, run);
        const Vector unit = rows.unit_column();
        for (Index k = 0; k < weights.cols(); ++k) {
            run.poll();
            Vector w = Vector::Zero(data_.all.values.cols());
            w[dependent_[k]] = -1;
            for (Index i = 0; i < weights.rows(); ++i)
                w[independent_[i]] = std::abs(weights(i, k)) > negligible ? weights(i, k) : 0.0;
            double level = 0;
            Indices used;
            for (const Index j : nonzero_rows(w)) {
                w[j] /= data_.all.stats[j].rms;
                level += w[j] * data_.all.stats[j].mean;
                if (j < data_.features) used.push_back(j);
            }
            Vector sum = combine_stored(x, used, take(w, used));
            for (Index t = 0; t < y.cols(); ++t) sum += w[data_.features + t] * y.col(t);
            double squares = 0;
            for (Index i = 0; i < rows.count; ++i) squares += square(unit[i] * (sum[rows.source_row(i)] - level));
            if (!(squares <= square(dependence_tolerance))) return false;
        }
        return true;
    }

private:
    const Condensed& data_;
    Basis basis_;
    Indices independent_;
    Indices dependent_;
    bool mild_ = false;
};

/// The `rows` of X and Y, whose moments these are, condensed. Empty if that would lose too many digits.
inline std::optional<Condensed> condense(const MomentsState& moments, const Features& x, const MatrixView& y,
                                         const RowWeights& rows, bool centre, Runtime& run) {
    Condensed out(moments, centre, run);
    const Collinearity collinearity(out, run);
    if (!collinearity.mild() || !collinearity.holds_on(x, y, rows, run)) return std::nullopt;
    return out;
}

}  // namespace multisel::detail
