#include "check.hpp"

namespace test {

TEST(noise_and_a_budget_equal_brute_force) {
    constexpr Index n = 20;
    constexpr Index p = 9;
    const Problem data(n, p, 2, 0.8);
    multisel::SubsetOptions options;
    options.noise = Vector::LinSpaced(p, 0.1, 0.9);
    options.costs = Vector::LinSpaced(p, 3, 1);
    options.budget = Vector::Constant(1, 6);
    // The noise is a row for each feature, in which the targets are zero.
    Matrix x = Matrix::Zero(n + p, p);
    Matrix y = Matrix::Zero(n + p, 2);
    x.topRows(n) = data.x;
    y.topRows(n) = data.y;
    for (Index j = 0; j < p; ++j) x(n + j, j) = std::sqrt(n) * options.noise[j];
    Vector least = Vector::Constant(p + 1, multisel::infinity);
    for (unsigned bits = 0; bits < 512; ++bits) {
        Indices columns;
        double cost = 0;
        for (Index j = 0; j < p; ++j) {
            if (((bits >> static_cast<unsigned>(j)) & 1U) == 0) continue;
            columns.push_back(j);
            cost += options.costs(j, 0);
        }
        double& best = least[static_cast<Index>(columns.size())];
        if (cost <= 6) best = std::min(best, residual(x, y, columns).squaredNorm());
    }
    for (const char* method : {"enumerate", "bound", "swap"}) {
        options.method = method;
        const multisel::Subsets found = multisel::best_subset(data.x, data.y, {}, options);
        CHECK(found.sizes.size() == 4 && found.unreachable.front() == 5);
        for (const Index size : found.sizes) CHECK(std::abs(found.objective(size) - least[size]) < 1e-9);
    }
}

TEST(a_restricted_model_and_a_compact_one_predict_alike) {
    const Problem data(30, 8, 3);
    const multisel::Subsets found = multisel::best_subset(data.x, data.y, 2);
    const multisel::Model model = found.model(2);
    CHECK(model.restrict().coef.rows() == 2);
    CHECK(close(model.restrict().predict(model.transform(data.x)), model.predict(data.x)));
    CHECK(found.compact(2).values.rows() == 2 && close(found.compact(2).predict(data.x), model.predict(data.x)));
    multisel::BestModelOptions options;
    options.dense = false;
    const multisel::BestModel best = multisel::best_model(data.x, data.y, "bic", options);
    CHECK(best.coef.size() == 0 && close(best.compact[0].dense(8).coef, model.coef));
}

TEST(class_scores_are_orthonormal_and_constant_within_a_class) {
    const Matrix scores = multisel::class_scores({7, 3, 7, 5, 3, 7});
    CHECK(close(cross(scores, scores), 6 * Matrix::Identity(2, 2)));
    CHECK(close(cross(Matrix::Ones(6, 1), scores), Matrix::Zero(1, 2)));
    CHECK(scores.row(0) == scores.row(5) && scores.row(1) == scores.row(4));
    CHECK(contains(message_of<std::invalid_argument>([] { multisel::class_scores({1, 1}); }), "two classes"));
}

TEST(more_targets_than_rows_give_each_target_its_least_squares) {
    const Problem data(10, 7, 40);
    const multisel::Model model = multisel::best_subset(data.x, data.y, 3).model(3);
    CHECK(close(data.y - model.predict(data.x), residual(data.x, data.y, model.support)));
}

}  // namespace test
