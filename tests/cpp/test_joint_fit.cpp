#include "check.hpp"

namespace test {
namespace {

namespace detail = multisel::detail;

/// A^-1 B, and the logarithm of the determinant of A, by Gauss and Jordan's elimination.
Matrix solved(Matrix a, Matrix b, double* log_determinant = nullptr) {
    for (Index k = 0; k < a.rows(); ++k) {
        const double pivot = a(k, k);
        if (log_determinant != nullptr) *log_determinant += std::log(pivot);
        a.row(k) /= pivot;
        b.row(k) /= pivot;
        for (Index i = 0; i < a.rows(); ++i) {
            const double factor = i == k ? 0.0 : a(i, k);
            a.row(i) -= factor * a.row(k);
            b.row(i) -= factor * b.row(k);
        }
    }
    return b;
}

double squared_distance(const Vector& values, const Matrix& covariance, double* log_determinant = nullptr) {
    return values.dot(solved(covariance, values, log_determinant).col(0));
}

/// Three targets with correlated noise, of which a third is unknown. In the model, cells (i, s) and (j, t) have the
/// covariance noise(s, t) rows(i, j).
struct Gaps {
    static constexpr Index n = 40;
    static constexpr Index q = 3;

    detail::Runtime run{multisel::PosteriorOptions{}};
    Matrix whitened;
    Matrix y{n, q};
    Matrix rows;

    Gaps() {
        detail::Random random(1, {});
        detail::RobustDesign design{Matrix::Zero(detail::padded(n), 5), Vector::LinSpaced(5, 0.5, 4), {}};
        Matrix effects(5, q);
        for (double& each : effects.reshaped()) each = 0.5 * random.normal();
        for (Index i = 0; i < n; ++i) {
            const double common = random.normal();
            for (Index k = 0; k < 5; ++k) design.columns(i, k) = random.normal();
            for (Index t = 0; t < q; ++t) {
                y(i, t) = design.columns.row(i).dot(effects.col(t)) + common + 0.7 * random.normal();
                if (i > 0 && random.uniform() < 0.33) y(i, t) = detail::not_a_number;
            }
        }
        whitened = detail::WeightedDesign(design, Vector::Ones(detail::padded(n)), run).whitened.topRows(n);
        const Matrix x = design.columns.topRows(n);
        rows = Matrix::Identity(n, n) + x * design.ridges.cwiseInverse().asDiagonal() * x.transpose();
    }

    /// The known cells from this row on, as positions in `y`.
    Indices known_from(Index first) const {
        Indices out;
        for (Index at = 0; at < y.size(); ++at) {
            if (at % n >= first && !std::isnan(y(at))) out.push_back(at);
        }
        return out;
    }

    Vector values(const Indices& cells) const {
        return detail::vector_of(detail::length(cells), [&](Index k) { return y(cells[k]); });
    }

    Matrix covariance(const Matrix& noise, const Indices& some, const Indices& others) const {
        return Matrix::NullaryExpr(detail::length(some), detail::length(others), [&](Index a, Index b) {
            return noise(some[a] / n, others[b] / n) * rows(some[a] % n, others[b] % n);
        });
    }

    double deviance(const Matrix& noise) const {
        const Indices known = known_from(0);
        double log_determinant = 0;
        const double distance = squared_distance(values(known), covariance(noise, known, known), &log_determinant);
        return distance + log_determinant;
    }
};

}  // namespace

TEST(a_joint_fit_predicts_a_row_by_its_distribution_given_all_the_other_known_cells) {
    Gaps data;
    detail::JointFit fit(data.whitened, 0, data.y, data.run);
    const Indices first{0, Gaps::n, 2 * Gaps::n};
    const Indices others = data.known_from(1);
    for (const bool left_out : {true, false}) {
        CHECK(fit.fit_without(left_out ? Indices{0} : Indices{}));
        const Matrix across = data.covariance(fit.noise(), others, first);
        const Matrix weights = solved(data.covariance(fit.noise(), others, others), across);
        const Vector error = data.values(first) - weights.transpose() * data.values(others);
        const Matrix covariance = data.covariance(fit.noise(), first, first) - weights.transpose() * across;
        const Vector residual = fit.residuals().row(0);
        // A row that is in the fit has other residuals, but the same distance.
        CHECK(std::abs(squared_distance(residual, fit.covariance_of(0)) - squared_distance(error, covariance)) < 1e-10);
        CHECK(((residual - error).norm() < 1e-10) == left_out);
        CHECK(((fit.covariance_of(0) - covariance).norm() < 1e-10) == left_out);
    }
}

TEST(a_joint_fits_noise_is_more_likely_than_any_that_differs_by_a_fifth) {
    Gaps data;
    detail::JointFit fit(data.whitened, 0, data.y, data.run);
    CHECK(fit.fit_without({}));
    const double found = data.deviance(fit.noise());
    for (const double factor : {0.8, 1.25}) {
        CHECK(found < data.deviance(factor * fit.noise()));
        for (Index t = 0; t < Gaps::q; ++t) {
            Matrix other = fit.noise();
            other.row(t) *= factor;
            other.col(t) *= factor;
            CHECK(found < data.deviance(other));
        }
        Matrix other = factor * fit.noise();
        other.diagonal() = fit.noise().diagonal();
        CHECK(found < data.deviance(other));
    }
}

}  // namespace test
