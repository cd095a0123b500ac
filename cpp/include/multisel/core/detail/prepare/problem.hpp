// The problem that the kernels solve; prepare.hpp makes it from the caller's data.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "multisel/core/detail/prepare/data.hpp"
#include "multisel/core/detail/prepare/side.hpp"

namespace multisel::detail {

/// For the methods that weigh evidence, and so need to know how many samples there are.
inline void require_samples(const char* user, double n) {
    require(n > 1 + 1e-6, user, " needs more than one sample; found ", n,
            ". sample_weight counts repeats, so weights must not be normalised to sum to 1");
}

/// The features that a penalised method fits by least squares. They are taken out before its kernel runs.
struct Unpenalised {
    Indices columns;
    /// The coefficients of every feature, and of every target, on them. Empty if Y has missing values.
    Matrix x_slopes;
    Matrix y_slopes;
    double explained = 0;  ///< What they take off the targets' summed squares.

    Index size() const { return length(columns); }
    bool projected() const { return y_slopes.size() > 0; }

    /// Puts them, with their coefficients, before the features that a kernel has fitted.
    void put_back(Indices& rows, Matrix& w) const {
        if (!projected()) return;
        w = stacked(rows.empty() ? y_slopes : Matrix(y_slopes - times(take_cols(x_slopes, rows), w)), w);
        rows.insert(rows.begin(), columns.begin(), columns.end());
    }
};

struct Problem {
    Side x;
    Side y;
    Vector leftover;  ///< Each target's sum of squares that lies outside the rows; see compress.hpp.
    RowWeights rows;
    bool intercept = true;

    Matrix observed;  ///< Ones and zeros, for the cells of Y. Empty if none is missing.
    Vector evidence;  ///< If some are: each target's samples, less the covariates that its rows can tell apart.

    Index covariates = 0;  ///< The independent ones, which have been projected out.
    /// Orthonormal columns that span them, and any unpenalised features. Empty once the rows are compressed.
    Matrix taken_out;
    double taken_out_floor = 0;  ///< What rounding may have put into those columns.
    Unpenalised unpenalised;

    std::vector<Role> roles;  ///< Of each feature. All the members of a group have the same.
    Index ruled_out = 0;      ///< Excluded, or determined by the covariates. A criterion does not pay for these.

    /// If the targets were reduced: the problem with the caller's, but without X's values; and V'. See reduce_targets.
    std::shared_ptr<const Problem> unreduced{};
    Matrix rotation{};

    /// The problem that results are reported for.
    const Problem& reported() const { return unreduced ? *unreduced : *this; }

    Index p() const { return x.count(); }
    Index q() const { return y.values.cols(); }
    Index height() const { return x.values.rows(); }
    double n() const { return rows.total; }
    bool has_missing() const { return observed.size() > 0; }

    Index candidates() const { return std::max<Index>(1, p() - ruled_out); }

    Indices included() const {
        Indices out;
        for (Index j = 0; j < length(roles); ++j) {
            if (roles[j] == Role::included) out.push_back(j);
        }
        return out;
    }

    /// The targets that are not constant.
    Index live_targets() const { return (y.norm.array() > 0).count(); }

    /// The values of those targets that a likelihood counts.
    double cells() const {
        return has_missing() ? evidence.dot(positive_ones(y.norm))
                             : (n() - as_double(covariates)) * as_double(live_targets());
    }

    /// No more of a kernel's features than this can be independent.
    Index rank_limit() const {
        const Index room = rows.count - (intercept ? 1 : 0) - covariates - unpenalised.size();
        return std::max<Index>(0, std::min({room, p(), height()}));
    }

    /// Each target's sum of squares, for a residual on the prepared rows.
    Vector rss(const Matrix& residual) const { return column_squares(residual) + leftover; }

    /// The summed squares of the targets before any feature is fitted.
    double total() const { return rss(y.values).sum() + unpenalised.explained; }

    /// Y - XW, where W has the given rows of the coefficients.
    Matrix residual(const Indices& features, const Matrix& w, Runtime& run) const {
        Matrix out = y.values;
        x.subtract(features, w, out, run);
        return out;
    }
};

}  // namespace multisel::detail
