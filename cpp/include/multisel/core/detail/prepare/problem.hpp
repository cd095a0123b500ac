// The one preparation step, from the caller's data to the problem that the kernels solve.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <utility>

#include "multisel/core/detail/prepare/condensed.hpp"

namespace multisel::detail {

/// The caller's data: rows, or Moments in their place.
struct Data {
    Features x = Features::dense<double>(nullptr, 0, 0, 1, 1);
    const MatrixView* y = nullptr;
    const Moments* moments = nullptr;
    const Indices* rows = nullptr;         ///< The rows of a resample, if not all count.
    const Condensed* condensed = nullptr;  ///< If set, `prepare` takes these in the place of the rows that count.

    Data(const MatrixView& features, const MatrixView& targets) : x(features), y(&targets) {}
    Data(const Features& features, const MatrixView& targets) : x(features), y(&targets) {}
    explicit Data(const Moments& sums) : moments(&sums) {}

    Index features() const { return moments != nullptr ? moments->n_features() : x.cols(); }

    RowWeights weighted_rows(const Options& options) const {
        return rows != nullptr ? RowWeights(options.sample_weight, *rows) : RowWeights(options.sample_weight, x.rows());
    }
};

/// The features or the targets, prepared: values = sqrt(weight / n) * (column - mean) / scale.
/// Cross-products are thus already divided by n, and a scaled column has unit length.
struct Side {
    Matrix values;
    Vector mean;
    Vector scale;
    Vector spread;  ///< Each column's root mean square, whether or not that is its scale.
    Vector norm;    ///< The length of each column of `values`; zero for a constant.
    Vector floor;   ///< The length under which what is left of a column is rounding.
    /// One unit of `values` in the units of the scaled problem. Unscaled columns share a power of two
    /// that keeps their squares in range; for scaled ones it is 1.
    double unit = 1;
    /// If set, these are the columns, and `values` has only their height. See prepare_as_stored.
    std::shared_ptr<SparseColumns> sparse;

    Side() = default;

    Index count() const { return sparse ? sparse->cols() : values.cols(); }
    Matrix columns(const Indices& some) const { return sparse ? sparse->dense(some) : take_cols(values, some); }
    Vector column(Index j) const { return sparse ? Vector(sparse->dense({j})) : Vector(values.col(j)); }

    /// out = X'B, into columns that lie `stride` apart.
    void cross_into(const Columns& b, double* out, Index stride, Runtime& run) const {
        sparse ? sparse->cross_into(nullptr, count(), b, out, stride, run)
               : detail::cross_into(values, b, out, stride, run);
    }

    Matrix cross(const Columns& b, Runtime& run) const {
        Matrix out(count(), b.count);
        cross_into(b, out.data(), out.rows(), run);
        return out;
    }

    /// Y -= X[:, some] W
    void subtract(const Indices& some, const Matrix& w, Matrix& y, Runtime& run) const {
        sparse ? sparse->add_product(some, w, -1, y) : add_product(Columns(values, some), w, -1, y, run);
    }

    Side(Standardized columns, bool scaled) : values(std::move(columns.values)) {
        const Index count = values.cols();
        mean.resize(count);
        scale.resize(count);
        spread.resize(count);
        floor.resize(count);
        double largest = 0;
        for (const ColumnStats& column : columns.stats) largest = std::max(largest, column.rms);
        if (!scaled && largest > 0) unit = std::ldexp(1.0, std::ilogb(largest));
        norm = Vector::Zero(count);
        for (Index j = 0; j < count; ++j) {
            const ColumnStats& column = columns.stats[j];
            mean[j] = column.mean;
            spread[j] = column.rms;
            scale[j] = scaled && column.rms > 0 ? column.rms : unit;
            // An unscaled column 1e100 times smaller than another cannot compete, and would underflow.
            if (column.rms / scale[j] > 1e-100) norm[j] = column.rms / scale[j];
            if (norm[j] != 1) values.col(j) *= norm[j];
            // Values far from zero were rounded at their own size, before the centring.
            const double rounding =
                norm[j] > 0 ? std::min(0.25, 4 * epsilon * std::abs(column.mean) / column.rms) : 0.0;
            floor[j] = norm[j] * std::max(dependence_tolerance, rounding);
        }
    }
};

/// For the methods that weigh evidence, and so need to know how many samples there are.
inline void require_samples(const char* user, double n) {
    require(n > 1 + 1e-6, user, " needs more than one sample; found ", n,
            ". sample_weight counts repeats, so weights must not be normalised to sum to 1");
}

struct Problem {
    Side x;
    Side y;
    Vector leftover;  ///< Each target's sum of squares that lies outside the rows; see compress.hpp.
    RowWeights rows;
    bool intercept = true;
    Indices excluded;  ///< Sorted. A criterion does not pay for the chance to choose these.

    /// If the targets were reduced: the problem with the caller's, but without X's values; and V'. See reduce_targets.
    std::shared_ptr<const Problem> unreduced{};
    Matrix rotation{};

    /// The problem that results are reported for.
    const Problem& reported() const { return unreduced ? *unreduced : *this; }

    Index p() const { return x.count(); }
    Index q() const { return y.values.cols(); }
    Index height() const { return x.values.rows(); }
    double n() const { return rows.total; }

    Index candidates() const { return std::max<Index>(1, p() - length(excluded)); }

    void note_excluded(Indices columns) {
        columns.insert(columns.end(), excluded.begin(), excluded.end());
        excluded = checked_columns("exclude", std::move(columns), p());
    }

    /// The targets that are not constant.
    Index live_targets() const { return (y.norm.array() > 0).count(); }

    /// No more features than this can be independent.
    Index rank_limit() const { return std::min({rows.count - (intercept ? 1 : 0), p(), height()}); }

    /// Each target's sum of squares, for a residual on the prepared rows.
    Vector rss(const Matrix& residual) const { return column_squares(residual) + leftover; }

    /// Y - XW, where W has the given rows of the coefficients.
    Matrix residual(const Indices& features, const Matrix& w, Runtime& run) const {
        Matrix out = y.values;
        x.subtract(features, w, out, run);
        return out;
    }
};

/// Checks, weights, centres and scales. With `observed`, NaN in Y marks a missing value, and is recorded there.
inline Problem prepare(const Data& data, const Options& options, bool scale_x, bool scale_y, Runtime& run,
                       Matrix* observed = nullptr) {
    Problem out;
    out.intercept = options.fit_intercept;
    const auto take_over = [&](const Condensed& given) {
        const Standardized& all = given.all;
        const auto split = all.stats.begin() + given.features;
        out.x = Side({all.values.leftCols(given.features), {all.stats.begin(), split}}, scale_x);
        out.y = Side({all.values.rightCols(all.stats.end() - split), {split, all.stats.end()}}, scale_y);
        out.rows.count = given.count;
        out.rows.total = given.total;
    };
    if (data.condensed != nullptr) {
        take_over(*data.condensed);
    } else if (data.moments != nullptr) {
        const MomentsState& moments = data.moments->detail_state;
        require(moments.rows > 0, "the Moments must not be empty; they hold no row of positive weight");
        require(options.sample_weight.size() == 0,
                "sample_weight needs the rows; pass it to Moments.from_data instead");
        take_over(Condensed(moments, out.intercept, run));
    } else {
        const Features& x = data.x;
        const MatrixView& y = *data.y;
        require_shapes(x, y);
        out.rows = data.weighted_rows(options);
        out.x = Side(standardize(x, "X", 0, x.cols(), out.rows, out.intercept, run), scale_x);
        out.y = Side(observed != nullptr ? standardize_with_missing(y, out.rows, out.intercept, *observed)
                                         : standardize(Features(y), "Y", 0, y.cols(), out.rows, out.intercept, run),
                     scale_y);
    }
    out.leftover = Vector::Zero(out.q());
    return out;
}

/// The targets alone, beside a blank in X's place.
inline Problem prepare_targets(const Data& data, const Options& options, bool scale_y, Runtime& run,
                               Matrix* observed = nullptr) {
    require_shapes(data.x, *data.y);
    const Matrix blank = Matrix::Zero(data.x.rows(), 1);
    Data own = data;
    own.x = Features(blank);
    own.condensed = nullptr;
    return prepare(own, options, true, scale_y, run, observed);
}

/// Like `prepare`, but a sparse X is never filled in, if the method `takes_sparse` columns or it is tall enough to be
/// condensed. A method that `needs_rows` cannot have that.
inline Problem prepare_as_stored(const Data& data, const Options& options, bool scale_x, bool scale_y, Runtime& run,
                                 Matrix* observed, bool takes_sparse, bool needs_rows = false) {
    if (data.moments != nullptr || data.condensed != nullptr || !stays_sparse(data.x))
        return prepare(data, options, scale_x, scale_y, run, observed);
    require_shapes(data.x, *data.y);
    const RowWeights rows = data.weighted_rows(options);
    if (observed == nullptr && !needs_rows && worth_condensing(rows.count, data.features() + data.y->cols())) {
        const MomentsState moments = moments_of(data.x, *data.y, options.sample_weight, data.rows, run);
        if (const auto condensed = condense(moments, data.x, *data.y, rows, options.fit_intercept, run)) {
            Data own = data;
            own.condensed = &*condensed;
            return prepare(own, options, scale_x, scale_y, run);
        }
    }
    if (!takes_sparse) return prepare(data, options, scale_x, scale_y, run, observed);
    Problem out = prepare_targets(data, options, scale_y, run, observed);
    Standardized described{Matrix(0, data.features()), {}};
    auto sparse =
        std::make_shared<SparseColumns>(standardize_sparse(data.x, rows, out.intercept, described.stats, run));
    out.x = Side(std::move(described), scale_x);
    for (Index j = 0; j < sparse->cols(); ++j) {
        if (out.x.norm[j] != 1) sparse->scale(j, out.x.norm[j]);
    }
    out.x.values.resize(sparse->rows(), 0);
    out.x.sparse = std::move(sparse);
    return out;
}

/// Makes the excluded features constants, which no method selects.
inline void rule_out(Problem& problem, const Indices& exclude) {
    problem.note_excluded(exclude);
    for (const Index j : exclude) {
        problem.x.sparse ? problem.x.sparse->scale(j, 0) : void(problem.x.values.col(j).setZero());
        problem.x.norm[j] = problem.x.floor[j] = 0;
    }
}

/// Reads the option `missing`. Returns whether a NaN in Y is to be left out of the loss.
inline bool ignores_missing(const std::string& missing, const Data& data) {
    const bool missing_y = choose<bool>("missing", missing, {{"raise", false}, {"ignore", true}});
    require(!missing_y || data.moments == nullptr,
            "missing='ignore' needs the rows; Moments do not record missing values");
    return missing_y;
}

/// With `missing_y`, NaN in Y is recorded in `observed`. That stays empty if there turns out to be none.
inline Problem prepare(const Data& data, const ScaledOptions& options, bool missing_y, Matrix& observed, Runtime& run,
                       bool takes_sparse = false) {
    Problem out = prepare_as_stored(data, options, options.scale_x, options.scale_y, run,
                                    missing_y ? &observed : nullptr, takes_sparse);
    if (missing_y && observed.topRows(out.rows.count).minCoeff() > 0) observed.resize(0, 0);
    return out;
}

inline Problem prepare(const Data& data, const ScaledOptions& options, Runtime& run) {
    return prepare(data, options, options.scale_x, options.scale_y, run);
}

}  // namespace multisel::detail
