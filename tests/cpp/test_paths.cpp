#include "check.hpp"

namespace test {

TEST(mrsr_keeps_the_active_correlations_equal) {
    for (const Problem& data : {Problem(60, 9, 3), Problem(12, 21, 2), Problem(56, 2700, 2, 0.9)}) {
        multisel::MrsrOptions options;
        options.norm = 1;
        options.max_features = 30;
        const multisel::Path path = multisel::mrsr_path(data.x, data.y, options);
        CHECK(path.size() == static_cast<Index>(path.order.size()) + 1);
        for (Index k = 1; k < path.size(); k += 3) {
            const Vector pull = data.correlations(path[k]).cwiseAbs().rowwise().sum();
            CHECK(std::abs(pull.maxCoeff() - path.params[k]) < 1e-10);
            for (Index i = 0; i < k; ++i) CHECK(std::abs(pull[path.order[i]] - path.params[k]) < 1e-10);
        }
    }
}

TEST(the_lasso_is_optimal_between_knots) {
    const Problem data(25, 40, 1, 0.9);
    const multisel::Path path = multisel::lars_path(data.x, data.y);
    CHECK(path.size() > 26);
    for (Index k = 1; k < path.size(); ++k) {
        const double alpha = (path.params[k - 1] + path.params[k]) / 2;
        const multisel::Model model = path.at(alpha);
        const Matrix c = data.correlations(model);
        CHECK(c.cwiseAbs().maxCoeff() < alpha + 1e-10);
        CHECK(std::abs(model.rss[0] - (data.y - model.predict(data.x)).squaredNorm()) < 1e-9);
        for (const Index j : model.support) CHECK(std::abs(c(j) - std::copysign(alpha, model.coef(j))) < 1e-10);
    }
    multisel::StagewiseOptions options;
    options.step = 0.1;
    CHECK(data.correlations(multisel::stagewise_path(data.x, data.y, options).at(0.3)).cwiseAbs().maxCoeff() <
          path.params[0]);
}

TEST(stepwise_points_are_least_squares) {
    const Problem data(50, 9, 2);
    for (const char* direction : {"forward", "backward"}) {
        multisel::StepwiseOptions options;
        options.direction = direction;
        const multisel::Path path = multisel::stepwise_path(data.x, data.y, options);
        CHECK(path.select("bic").support == Indices({1, 4}));
        for (Index k = 0; k < path.size(); ++k)
            CHECK(close(data.y - path[k].predict(data.x), residual(data.x, data.y, path[k].support)));
    }
}

TEST(ridge_solves_its_normal_equations) {
    for (const Problem& data : {Problem(50, 21, 2), Problem(11, 19, 2)}) {
        const multisel::RidgePath path = multisel::ridge_path(data.x, data.y, Vector::Constant(1, 3));
        CHECK(close(data.correlations(path[0]) * static_cast<double>(data.x.rows()), 3 * path[0].coef));
        CHECK(path.loo_error[0] > path.rss.sum() / static_cast<double>(data.y.size()));
    }
}

TEST(the_group_lasso_is_optimal_on_collinear_columns) {
    const Problem data(30, 45, 3, 0.999);
    multisel::GroupLassoOptions options;
    options.tol = 1e-12;
    const multisel::GroupLassoPath path =
        multisel::group_lasso_path(data.x, data.y, Vector::LinSpaced(4, 0.002, 0.1), options);
    for (Index k = 0; k < path.size(); ++k) {
        const multisel::Model model = path[k];
        const Matrix c = data.correlations(model);
        CHECK(c.rowwise().norm().maxCoeff() < path.params[k] + 1e-7);
        for (const Index j : model.support)
            CHECK(close(c.row(j), path.params[k] * model.coef.row(j).normalized(), 1e-6));
    }
}

TEST(svs_closes_its_gap_and_lies_on_the_exact_path) {
    for (const Problem& data : {Problem(40, 8, 3), Problem(10, 25, 2, 0.9)}) {
        const multisel::SvsPath path = multisel::svs_path(data.x, data.y);
        const multisel::SvsModel model = multisel::svs(data.x, data.y, 1.0);
        const Matrix c = data.correlations(model);
        CHECK(model.status == "optimal" && path.status == "complete");
        CHECK(model.coef.cwiseAbs().rowwise().maxCoeff().sum() < 1 + 1e-12);
        CHECK(c.cwiseAbs().rowwise().sum().maxCoeff() - c.cwiseProduct(model.coef).sum() < 1e-10);
        CHECK(close(model.coef, path.at(1.0).coef));
    }
}

TEST(svs_with_missing_values_and_a_covariance_lies_on_its_path) {
    Problem data(30, 6, 2);
    data.y(3, 0) = data.y(8, 1) = std::nan("");
    multisel::SvsPathOptions options;
    options.missing = "ignore";
    options.target_covariance = Matrix::Constant(2, 2, 0.5) + Matrix::Identity(2, 2);
    CHECK(close(multisel::svs(data.x, data.y, 0.7, options).coef,
                multisel::svs_path(data.x, data.y, options).at(0.7).coef));
}

}  // namespace test
