// Moments from z-scores, and from correlations that may be those of another sample.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>

#include "multisel/core/detail/linalg/shrinkage.hpp"
#include "multisel/core/detail/published/covariance.hpp"
#include "multisel/core/detail/published/mismatch.hpp"

namespace multisel::detail {

/// Returns it symmetric, and with a `padded` height. `noun` is what a row stands for.
inline Matrix checked_correlations(const MatrixView& given, Index count, const char* name, const char* noun) {
    constexpr double slack = 0.011;  // A unit in the second decimal.
    require(given.rows() == count && given.cols() == count, name, " must have a row and a column for each of the ",
            count, " ", noun, "s of z; found shape (", given.rows(), ", ", given.cols(), ")");
    for (Index j = 0; j < count; ++j) {
        require(std::abs(given(j, j)) > 0, name, " must be a correlation matrix; ", noun, " ", j,
                " has none, as when it does not vary. Leave it out");
        require(std::abs(given(j, j) - 1) <= slack, name, " must be a correlation matrix; its diagonal has ",
                given(j, j), " for ", noun, " ", j);
    }
    Matrix out = Matrix::Identity(padded(count), count);
    for (Index j = 0; j < count; ++j) {
        for (Index i = 0; i < j; ++i) {
            require(std::abs(given(i, j)) <= 1 + slack, name, " must hold correlations; found ", given(i, j),
                    " for the ", noun, "s ", i, " and ", j);
            require(std::abs(given(i, j) - given(j, i)) <= slack, name, " must be symmetric; found ", given(i, j),
                    " at row ", i, ", column ", j, ", and ", given(j, i), " opposite");
            out(i, j) = out(j, i) = (given(i, j) + given(j, i)) / 2;
        }
    }
    return out;
}

/// Squared correlations are never negative. But the scores of closely linked features then differ in sign, or else
/// vary less than the matrix implies, and fit its roots better.
inline void require_signed(const Matrix& ld, const Matrix& scores, const MismatchFit& fit, const Decomposer& decomposer,
                           Runtime& run) {
    const Index p = ld.cols();
    if (ld.minCoeff() < 0) return;
    double pairs = 0;
    double opposite = 0;
    for (Index j = 0; j < p; ++j) {
        for (Index i = 0; i < j; ++i) {
            if (ld(i, j) < 0.7 || std::min(std::abs(scores(i, 0)), std::abs(scores(j, 0))) < 0.5) continue;
            ++pairs;
            opposite += scores(i, 0) * scores(j, 0) < 0 ? 1 : 0;
        }
    }
    // Scores with no noise at all are a textbook's. The others' log likelihood ratio is over 7 once in 10,000 times.
    const auto rank = as_double((fit.variances.array() > 1e-4).count());
    const double spread = fit.inflation.mean() * as_double(p) / rank;
    const bool too_alike = spread > 0.15 && spread < 1 && rank * (spread - 1 - std::log(spread)) / 2 > 7 &&
                           MismatchFit(*decomposed(ld.cwiseSqrt(), decomposer, run), scores, run).merit() > fit.merit();
    require(!too_alike && !(opposite > 10 && opposite > 0.3 * pairs),
            "ld must hold correlations, with their signs. It has no negative entry, and the z-scores do not fit it, as "
            "when it holds squared correlations (r2)");
}

/// The noise of the targets, as the scores of the features show it. Along the smallest eigenvectors they have only the
/// mismatch, which the targets do not share.
inline Matrix estimated_noise_correlation(const MismatchFit& fit, Runtime& run) {
    const Vector counts =
        mapped(fit.variances, [&](double variance) { return variance > 5 * fit.mismatch ? 1.0 : 0.0; });
    const double count = std::max(counts.sum(), 1.0);
    Matrix out = gram(scale_rows(fit.residuals, counts.cwiseQuotient(square_roots(fit.variances))), run, false);
    out = plus_identity(std::move(out), 1e-6);
    const Vector inverse = inverse_roots(diagonal_of(out));
    out = scale_cols(scale_rows(std::move(out), inverse), inverse);
    out *= 1 - std::max(correlation_shrinkage(out, count), 1e-3);
    out.diagonal().setOnes();
    return out;
}

inline Notes notes_on_mismatch(const MismatchFit& fit, double inflation, Index n, bool hopeless) {
    // From here on, a signal needs a z-score that is 40% larger.
    constexpr double large_inflation = 2;
    Notes out;
    if (!fit.suspects.empty()) {
        out.push_back(
            note("suspects",
                 "the z-scores of feature {features} contradict those of their neighbours in ld, as a flipped "
                 "allele's do. Each was given the opposite sign where that fits, and otherwise the value that "
                 "its neighbours predict. Check their alleles; suspects lists them",
                 Note::Kind::warning, fit.suspects));
    }
    if (hopeless) {
        out.push_back(
            note("mismatch", text("ld does not fit these z-scores (a mismatch of ", rounded(fit.mismatch),
                                  "), so posterior will give no credible sets. Check the order and the alleles "
                                  "of the features, and use the study's own correlations or a larger panel")));
    } else if (inflation > large_inflation) {
        out.push_back(note("mismatch",
                           text("the mismatch of ld is too large for effects this strong in ", n,
                                " rows, so the z-scores "
                                "count only as those of ",
                                std::llround(as_double(n) / inflation),
                                " rows would. Weaker "
                                "signals are lost; the study's own correlations, or a larger panel, would keep them")));
    }
    return out;
}

/// With V = (1 - s) R + s I, the likelihood of the effects is that of the cross-products R V^-1 R and R V^-1 z. Those
/// are the moments. Unlike V itself, they keep features that are copies of each other the same.
inline Published from_z_scores(Index n, const MatrixView& ld, const MatrixView& z, const Matrix& target_correlation,
                               const Decomposer& decomposer, Runtime& run) {
    const Index p = z.rows();
    const Index q = z.cols();
    require(n >= 3, "n must be at least 3; found ", n);
    require(p > 0 && q > 0, "z must not be empty; found shape (", p, ", ", q, ")");
    require_memory(6 * product(p + q, p + q), "the correlations of so many features", "fit one region at a time");
    const Matrix correlations = checked_correlations(ld, p, "ld", "feature");
    Matrix scores = Matrix::Zero(padded(p), q);
    for (Index t = 0; t < q; ++t) {
        for (Index j = 0; j < p; ++j) {
            require(std::isfinite(z(j, t)), "z must be finite; found ", z(j, t), " for feature ", j, ", target ", t);
            scores(j, t) = std::sqrt(as_double(n)) * z(j, t) / std::hypot(z(j, t), std::sqrt(as_double(n - 2)));
        }
    }
    const auto system = decomposed(correlations, decomposer, run);
    MismatchFit fit(*system, scores, run);
    // Whitened, and in the units of correlations.
    const auto whitened = [&](const Matrix& rotated) {
        return Matrix(scale_rows(rotated, fit.variances.cwiseSqrt().cwiseInverse()) / std::sqrt(as_double(n)));
    };
    Matrix fitted = whitened(fit.rotated - fit.residuals);
    const Vector unexplained = mapped(column_squares(fitted), [](double share) { return std::max(1 - share, 0.01); });
    fit.inflation = fit.inflation.cwiseQuotient(unexplained);
    require_signed(correlations, scores, fit, decomposer, run);

    // A small excess is as likely chance, or many small effects, and allowing for it would only cost power.
    constexpr double small_excess = 0.5;
    const auto factor_of = [&](double inflation) { return std::max(inflation - small_excess, 1.0); };
    const Vector factors = mapped(fit.inflation, factor_of);
    Matrix noise = estimated_noise_correlation(fit, run);
    const Vector spreads = unexplained.cwiseSqrt();
    noise = scale_cols(scale_rows(std::move(noise), spreads), spreads);
    if (target_correlation.size() > 0) {
        const Matrix given = checked_correlations(target_correlation, q, "target_correlation", "target").topRows(q);
        require(Triangle().factor(plus_identity(given, 0.01), 0, run),
                "target_correlation must be positive semidefinite");
        // Rounding, or the panel, can leave less than nothing of the targets. Then they are shrunk as far as needed.
        Matrix own = given - gram(fitted, run, false);
        own.diagonal() = unexplained;
        noise = own;
        for (double shrinkage = 1e-4; !Triangle().factor(noise, 1e-5, run); shrinkage = std::min(2 * shrinkage, 1.0)) {
            noise = (1 - shrinkage) * own;
            noise.diagonal() = unexplained;
        }
    }
    noise = scale_cols(scale_rows(std::move(noise), factors.cwiseSqrt()), factors.cwiseSqrt());
    // The few leading directions alone would give too noisy an estimate.
    const Vector leading = fit.leading_inflation();
    const Vector leading_factors = vector_of(q, [&](Index t) {
        return std::min(factor_of(std::sqrt(leading[t] / unexplained[t] * fit.inflation[t])), factors[t]);
    });
    fit.scale_leading_variances(max_over(q, [&](Index t) { return leading_factors[t] / factors[t]; }));
    fitted = whitened(fit.rotated - fit.residuals);
    Matrix left = whitened(fit.residuals);

    Matrix features = Matrix::Zero(padded(p), p);
    features.topRows(p) =
        transposed(scale_cols(system->vectors.topRows(p), system->values.cwiseQuotient(square_roots(fit.variances))));
    Matrix products(p + q, p + q);
    products.topLeftCorner(p, p) = gram(features, run, false);
    products.topRightCorner(p, q) = cross(features, Matrix(fitted + left), run);
    products.bottomLeftCorner(q, p) = products.topRightCorner(p, q).transpose();
    products.bottomRightCorner(q, q) = gram(fitted, run, false) + noise;
    if (!Triangle().factor(0.98 * noise - gram(left, run, false), 0, run)) {
        // With about as many features as rows, they would explain more than all of the noise. In the study itself they
        // are correlated through it, by about 1 / n, which no panel shows.
        Triangle factor;
        factor.factor(noise, 0, run);
        factor.solve_rows(left, run);
        Matrix through = Matrix::Zero(padded(q), p);
        through.topRows(q) = cross(left, features, run);
        products.topLeftCorner(p, p) += gram(through, run, false);
    }
    const Vector rms = square_roots(diagonal_of(products));
    constexpr double largest_mismatch = 0.3;
    const bool hopeless = fit.overrun || fit.mismatch > largest_mismatch;
    sort(fit.suspects);
    return {{p, n, as_double(n), Vector::Zero(p + q), Vector::Zero(p + q), rms,
             scale_cols(scale_rows(std::move(products), rms.cwiseInverse()), rms.cwiseInverse()), hopeless},
            notes_on_mismatch(fit, leading_factors.maxCoeff(), n, hopeless),
            fit.mismatch,
            fit.suspects};
}

}  // namespace multisel::detail
