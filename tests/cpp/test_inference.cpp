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

}  // namespace test
