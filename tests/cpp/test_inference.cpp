#include "check.hpp"

namespace test {

TEST(the_integer_code_has_the_published_lengths) {
    // Tomasik (2009), table 1. The constant of the unbounded code is log2(2.865064).
    const multisel::IntegerCode code(1000);
    CHECK(std::abs(code(1) - 1.199) < 5e-4);
    for (const auto& [k, bits] :
         std::map<Index, double>{{1, 1.5}, {2, 2.5}, {3, 3.8}, {4, 4.5}, {5, 5.3}, {10, 7.4}, {100, 12.9}}) {
        CHECK(std::abs(code(k) - code(1) + std::log2(2.865064) - bits) < 0.05);
    }
}

TEST(mic_finds_the_shared_features) {
    const Problem data(120, 70, 3, 0);
    for (const double shrinkage : {1.0, 0.5}) {
        multisel::MicOptions options;
        options.shrinkage = shrinkage;
        const multisel::MicModel model = multisel::mic(data.x, data.y, options);
        CHECK(model.support == Indices({1, 4}));
        CHECK(close(data.y - model.predict(data.x), residual(data.x, data.y, {1, 4})));
    }
    CHECK(multisel::mic_test(data.x, data.y).features == Indices({1, 4, 1, 4, 1, 4}));
}

TEST(association_tests_equal_least_squares_on_one_feature) {
    const Problem data(60, 250, 2, 0);
    multisel::AssociationOptions options;
    options.correction = "bonferroni";
    options.covariates = data.x.col(4);
    const multisel::Associations found = multisel::association_test(data.x, data.y, options);
    const multisel::LeastSquares fit = multisel::least_squares(data.x, data.y, Indices{1, 4});
    CHECK(found.features == Indices({1, 1}) && found.mask.count() == 2);
    CHECK(close(found.tvalues, fit.tvalues.row(1).transpose()));
    CHECK(std::abs(multisel::association_evidence(data.x, data.y, options).adjusted(1, 0) / fit.pvalues(1, 0) - 250) <
          1e-6);
    CHECK(close(fit.residuals, residual(data.x, data.y, {1, 4})));
}

TEST(intervals_of_a_line) {
    Matrix x(4, 1);
    Matrix y(4, 1);
    x << 0, 1, 2, 3;
    y << 1, 3.1, 4.9, 7;
    // On two degrees of freedom, t has a closed form.
    const double t = 0.95 * std::sqrt(2 / (1 - 0.95 * 0.95));
    const double sigma = std::sqrt(0.018 / 2);
    const multisel::LeastSquares fit = multisel::least_squares(x, y);
    CHECK(std::abs(fit.sigma[0] - sigma) < 1e-12 && std::abs(fit.f_pvalue[0] - fit.pvalues(0)) < 1e-12);
    CHECK(std::abs(fit.conf_int().upper(0) - 1.98 - t * sigma / std::sqrt(5.0)) < 1e-12);
    CHECK(std::abs(fit.predict_interval(x).lower(0) - 1.03 + t * sigma * std::sqrt(1.7)) < 1e-12);
    CHECK(close(fit.predict_interval(x.topRows(1), 0.95, "confidence").upper, fit.intercept_conf_int().upper));
}

TEST(permutations_and_correlated_noise_find_the_signal) {
    const Problem data(50, 11, 3, 0);
    multisel::AssociationOptions options;
    options.correction = "permutation";
    options.n_permutations = 99;
    options.alpha = 0.01;
    const multisel::Associations found = multisel::association_test(data.x, data.y, options);
    CHECK(found.features == Indices({1, 4, 1, 4, 1, 4}) && found.adjusted.maxCoeff() == 0.01);
    CHECK((multisel::association_evidence(data.x, data.y, options).adjusted.array() <= 0.01).count() == 6);
    multisel::MicOptions description;
    description.auto_shrinkage = true;
    description.likelihood = "exact";
    CHECK(multisel::mic(data.x, data.y, description).support == Indices({1, 4}));
}

TEST(the_farthest_training_row_has_distance_one_and_a_far_row_is_named) {
    const Problem data(60, 5, 1);
    const multisel::Domain domain = multisel::domain(data.x, {0, 1, 2});
    Matrix x = data.x.leftCols(3);
    const multisel::Distances own = multisel::distances(domain, x);
    CHECK(std::abs(own.values.maxCoeff() - 1) < 1e-12 && own.notes.empty());
    x.row(7) *= 100;
    const multisel::Distances far = multisel::distances(domain, x);
    CHECK(std::abs(far.values[7] / own.values[7] - 100) < 1e-9 && far.notes.at(0).rows == Indices({7}));
}

}  // namespace test
