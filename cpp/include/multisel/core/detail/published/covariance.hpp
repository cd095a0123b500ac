// Moments from a published covariance matrix, whose entries were rounded.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/linalg/correlation_root.hpp"
#include "multisel/core/detail/linalg/triangle.hpp"
#include "multisel/core/detail/prepare/moments_state.hpp"
#include "multisel/core/notes.hpp"

namespace multisel::detail {

/// Moments from published figures, and what was found on the way.
struct Published {
    MomentsState state;
    Notes notes{};
    double mismatch = 0;
    Indices suspects{};
};

/// How far each entry may lie from its true value, judging by its digits: all may have a fixed number of decimals or of
/// significant digits, or fit in a float. Zero if no rounding shows.
inline Matrix visible_rounding(const Matrix& values) {
    // With more digits than this, the matrix passes as it is.
    constexpr int most_digits = 10;
    const auto all = [&](const auto& holds) {
        return std::all_of(values.data(), values.data() + values.size(), holds);
    };
    const auto whole = [](double x) { return std::abs(x - std::round(x)) <= 8 * epsilon * std::abs(x); };
    const auto decade = [](double x) { return x == 0 ? 0.0 : std::pow(10.0, std::floor(std::log10(std::abs(x)))); };
    const bool single = all([](double x) { return std::abs(x) < 1e38 && x == static_cast<float>(x); });
    // A float holds a decimal only to its own precision.
    const auto fits = [&](double x) { return single ? std::abs(x - std::round(x)) <= 1e-7 * std::abs(x) : whole(x); };
    Matrix out = matrix_of(values.rows(), values.cols(),
                           [&](Index i, Index j) { return std::abs(values(i, j)) * (single ? 1e-7 : 0.0); });
    for (int digits = most_digits; digits >= 0; --digits) {
        const double shift = std::pow(10.0, digits);
        const bool decimals = all([&](double x) { return fits(x * shift); });
        const bool significant = all([&](double x) { return x == 0 || fits(x / decade(x) * shift); });
        if (!decimals && !significant) break;
        for (Index cell = 0; cell < out.size(); ++cell) {
            const double unit = std::max(decimals ? 1.0 : 0.0, significant ? decade(values(cell)) : 0.0);
            out(cell) = std::max(out(cell), 0.5 * unit / shift);
        }
    }
    return out;
}

/// Makes a correlation matrix positive semidefinite, by adding to its diagonal no more than the `rounding` of its
/// entries explains. Refuses one that needs more, or whose rank n rows cannot give.
inline void mend_correlations(Matrix& correlation, const Matrix& rounding, Index n) {
    // Independent errors move an eigenvalue by 1.2 times the length of a row of them. Equal columns have equal errors,
    // so five times that is allowed. Nothing can move it by more than a row's sum.
    const double explained = std::min(row_sums(rounding).maxCoeff(), 6 * std::sqrt(row_squares(rounding).maxCoeff()));
    Runtime run({});
    const Matrix root = correlation_root(correlation, 0, run);
    // What a factor leaves over is a double's rounding only if the matrix is positive semidefinite.
    if ((gram(root, run, false) - correlation).isZero(1e-7)) {
        const double least = std::max(1e-4, std::sqrt(as_double(correlation.cols()) * explained));
        const Index rank = count_nonzero(mapped(row_maxima(root), [&](double top) { return top > least ? 1.0 : 0.0; }));
        require(rank < n, "cov must be the covariance of n rows; its rank is ", rank, ", which ", n,
                " rows cannot give");
        return;
    }
    const Vector varies = correlation.diagonal();
    for (int halvings = 6; halvings >= 0 && explained > 0; --halvings) {
        const double shift = std::ldexp(explained, -halvings);
        Matrix shifted = correlation;
        shifted.diagonal().array() += shift;
        if (!Triangle().factor(shifted, 0, run)) continue;
        // Twice the shift keeps the directions that hold only rounding from looking like exact relations.
        correlation /= 1 + 2 * shift;
        correlation.diagonal() = varies;
        return;
    }
    refuse(
        "cov must be a covariance; it is not positive semidefinite, by more than the rounding of its entries explains. "
        "That happens when they come from different rows. Compute them on the same rows, shrink them towards their "
        "diagonal or, for the correlations of a reference panel, use Moments.from_z_scores");
}

/// In the units of correlations. The features' block, the targets' and the one between may each have digits of their
/// own. Without `whole`, only the rounding that is too fine to be a few exact values is returned.
inline Matrix rounding_by_block(const Matrix& cov, Index p, const Vector& inverse_sd, bool whole) {
    // A correlation of fewer than two decimals is more likely exact than rounded.
    constexpr double coarsest = 0.005;
    const Index q = cov.cols() - p;
    const auto of_block = [&](Index top, Index left, Index rows, Index cols) {
        return scale_cols(scale_rows(visible_rounding(cov.block(top, left, rows, cols)), inverse_sd.segment(top, rows)),
                          inverse_sd.segment(left, cols));
    };
    const auto capped = [&](double each) { return std::min(each, coarsest); };
    Matrix out = whole ? mapped(of_block(0, 0, p + q, p + q), capped) : Matrix(Matrix::Zero(p + q, p + q));
    for (const auto& [top, rows] : {std::pair(Index{0}, p), std::pair(p, q)}) {
        for (const auto& [left, cols] : {std::pair(Index{0}, p), std::pair(p, q)}) {
            const Matrix own = of_block(top, left, rows, cols);
            if (own.mean() >= 2 * coarsest) continue;
            for (Index j = 0; j < cols; ++j) {
                for (Index i = 0; i < rows; ++i)
                    out(top + i, left + j) = std::max(out(top + i, left + j), capped(own(i, j)));
            }
        }
    }
    return out;
}

/// What tells two correlated features apart has a smaller sampling error than either correlation.
inline Notes notes_on_rounding(Matrix correlation, Matrix rounding, Index p, Index n) {
    correlation.diagonal().setZero();
    rounding.diagonal().setZero();
    Vector own_shares = mapped(row_maxima(correlation.topLeftCorner(p, p)), [](double top) { return 1 - square(top); });
    std::nth_element(own_shares.begin(), own_shares.begin() + p / 2, own_shares.end());
    const double error = std::sqrt(std::max(own_shares[p / 2], 0.01) / as_double(n));
    const double largest = rounding.topRightCorner(p, rounding.cols() - p).maxCoeff();
    // An error among the features reaches a target through their effects.
    const double through = rounding.topLeftCorner(p, p).maxCoeff() *
                           row_maxima(correlation.topRightCorner(p, rounding.cols() - p)).maxCoeff();
    if (std::max(largest, through) <= error) return {};
    return {note("rounding", text("cov is rounded by up to ", rounded(rounding.maxCoeff(), 1),
                                  " in its correlations, "
                                  "which is more than their sampling error in ",
                                  n,
                                  " rows. So features can look sure "
                                  "that only fit the rounding. Use more digits, or Moments.from_z_scores, which allows "
                                  "for it"))};
}

inline Published from_covariance(Index n, const Matrix& cov, Index targets, const Vector& means) {
    const Index m = cov.cols();
    require(n >= 2, "n must be at least 2; found ", n);
    require(cov.rows() == m, "cov must be square; found shape (", cov.rows(), ", ", m, ")");
    require(targets >= 1 && targets < m, "n_targets must be from 1 to ", m - 1, ", to leave a feature; found ",
            targets);
    require(means.size() == 0 || means.size() == m, "means must have an entry for each of the ", m,
            " columns of cov; found ", means.size());
    for (Index j = 0; j < m; ++j)
        require(!std::isnan(cov(j, j)), "cov must be finite; column ", j,
                " is NaN, as the correlations of a constant are. Leave it out");
    require(all_finite(cov) && all_finite(means), "cov and means must be finite");
    const Vector variances = vector_of(m, [&](Index j) { return cov(j, j); });
    require(variances.minCoeff() >= 0, "cov must be a covariance; its diagonal has ", variances.minCoeff());
    const Vector sd = square_roots(variances);
    const Vector inverse = inverses_or_zeros(sd);
    Matrix correlation = scale_cols(scale_rows(cov, inverse), inverse);
    for (Index j = 0; j < m; ++j)
        require(sd[j] > 0 || (cov.col(j).isZero(0) && cov.row(j).isZero(0)), "cov must be a covariance; column ", j,
                " has no variance, and yet covaries");
    const Matrix rounding = rounding_by_block(cov, m - targets, inverse, true);
    const auto asymmetry = [&](Index i, Index j) {
        return std::abs(correlation(i, j) - correlation(j, i)) - 2.5 * rounding(i, j);
    };
    require(matrix_of(m, m, asymmetry).maxCoeff() <= 1e-8, "cov must be symmetric");
    correlation = matrix_of(m, m, [&](Index i, Index j) { return (correlation(i, j) + correlation(j, i)) / 2; });
    mend_correlations(correlation, rounding, n);
    return {{m - targets, n, static_cast<double>(n), means.size() > 0 ? means : Vector::Zero(m), Vector::Zero(m),
             sd * std::sqrt(1 - 1 / as_double(n)), correlation},
            notes_on_rounding(correlation, rounding_by_block(cov, m - targets, inverse, false), m - targets, n)};
}

}  // namespace multisel::detail
