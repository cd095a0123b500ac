// Where a model may be trusted: how far new rows lie from the training rows, in the features that it uses.
#pragma once

#include "multisel/core/detail/macros_off.hpp"

#include <algorithm>
#include <cmath>

#include "multisel/core/detail/linalg/products.hpp"
#include "multisel/core/detail/linalg/symmetric_eigen.hpp"
#include "multisel/core/detail/prepare/data.hpp"
#include "multisel/core/notes.hpp"

namespace multisel {

/// The least ellipsoid of the training rows' shape that holds them all.
struct Domain {
    Vector centre;
    Vector units;  ///< A row less the centre, times these and then `axes`, has its distance for its length.
    Matrix axes;   ///< Empty where the features are too many to allow for their correlations.
};

struct Distances {
    Vector values;  ///< Mahalanobis distances, where the farthest training row has 1. A row with a NaN has NaN.
    Notes notes;    ///< "extrapolates", if some are above 3.
};

namespace detail {

/// With k features and few rows, every new row is farther out than any training row. The ridge leaves the covariance a
/// quarter as many degrees of freedom as there are rows.
inline double ridge_of_domain(const Vector& variances, Index rows) {
    double ridge = 1e-12;
    const double most = std::max(1.0, 0.25 * static_cast<double>(rows));
    while (sum_over(variances.size(), [&](Index k) { return variances[k] / (variances[k] + ridge); }) > most)
        ridge *= 1.5;
    return ridge;
}

/// `noise` is empty, or has the error that new readings of each of the columns are declared to have.
inline Domain domain(const Data& data, const Indices& columns, const Options& options, const Vector& noise = {}) {
    constexpr Index most_correlated = 256;
    constexpr double most_cells = 2e7;
    Runtime run(options);
    const RowWeights rows = data.weighted_rows(options);
    const Index k = length(columns);
    const bool correlated = k > 1 && k <= most_correlated && product(rows.count, k) <= most_cells;
    const Vector roots = rows.unit_column();
    Domain out{Vector(k), Vector(k), Matrix()};
    Matrix z = Matrix::Zero(padded(rows.count), correlated ? k : 1);
    Vector squares = Vector::Zero(rows.count);
    for (Index j = 0; j < k; ++j) {
        require(columns[j] >= 0 && columns[j] < data.features(), "columns must be columns of X; found ", columns[j]);
        auto column = z.col(correlated ? j : 0).head(rows.count);
        data.x.read(rows.kept, columns[j], 1, column.data(), z.rows());
        out.centre[j] = fill_missing(column.data(), rows);
        const bool constant = column.minCoeff() == column.maxCoeff();
        for (Index i = 0; i < rows.count; ++i) column[i] -= out.centre[j];
        out.units[j] =
            constant ? 0 : 1 / stable_norm(vector_of(rows.count, [&](Index i) { return column[i] * roots[i]; }));
        column *= out.units[j];
        for (Index i = 0; i < rows.count; ++i) squares[i] += square(column[i]);
    }
    if (correlated) {
        Vector variances;
        Matrix covariance = gram(scale_rows(z, roots), run);
        for (Index j = 0; j < k && noise.size() == k; ++j) covariance(j, j) += square(noise[j] * out.units[j]);
        out.axes = symmetric_eigen(std::move(covariance), variances, run).topRows(k);
        variances = vector_of(k, [&](Index j) { return std::max(variances[j], 0.0); });
        variances.array() += ridge_of_domain(variances, rows.count);
        out.axes = scale_cols(std::move(out.axes), inverse_roots(variances));
        squares = row_squares(combine(z, out.axes, run));
    }
    if (squares.maxCoeff() > 0) out.units /= std::sqrt(squares.maxCoeff());
    return out;
}

}  // namespace detail

/// The domain of X's rows in some of its columns, such as a model's support. Of the options it reads the weights.
inline Domain domain(const Features& x, const Indices& columns, const Options& options = {}) {
    const Matrix y = Matrix::Zero(x.rows(), 1);
    return detail::domain(detail::Data(x, y), columns, options);
}

inline Domain domain(const MatrixView& x, const Indices& columns, const Options& options = {}) {
    return domain(Features(x), columns, options);
}

/// `x` has the domain's columns of the new rows, in its order.
inline Distances distances(const Domain& domain, const MatrixView& x, const Options& options = {}) {
    constexpr double limit = 3;
    detail::require(x.cols() == domain.centre.size(), "x must have the ", domain.centre.size(),
                    " columns of the domain; found ", x.cols());
    detail::Runtime run(options);
    Matrix z = Matrix::Zero(detail::padded(x.rows()), x.cols());
    for (Index j = 0; j < x.cols(); ++j) {
        for (Index i = 0; i < x.rows(); ++i) z(i, j) = (x(i, j) - domain.centre[j]) * domain.units[j];
    }
    if (domain.axes.size() > 0 && z.rows() > 0) z = detail::combine(z, domain.axes, run);
    Distances out{detail::square_roots(detail::row_squares(z).head(x.rows())), {}};
    const Index count =
        std::count_if(out.values.data(), out.values.data() + x.rows(), [&](double each) { return each > limit; });
    if (count == 0) return out;
    Index first = 0;
    while (!(out.values[first] > limit)) ++first;
    const std::string pattern =
        detail::text("{rows} of X lies far outside the training rows in the selected features, at ",
                     detail::rounded(out.values[first], 3), " times their edge",
                     count > 1 ? detail::text(", and so do ", count - 1, " more of the ", x.rows()) : "",
                     ". A prediction there is an extrapolation, and may be far off");
    out.notes.push_back(detail::with_rows(detail::note("extrapolates", pattern), {first}));
    return out;
}

}  // namespace multisel

#include "multisel/core/detail/macros_on.hpp"
