#include <cstdint>

#include "check.hpp"

namespace test {

TEST(small_integers_and_sparse_columns_equal_doubles) {
    const Problem data(40, 6, 2);
    const Eigen::Matrix<std::int8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> small =
        data.x.cast<std::int8_t>();
    const Matrix x = small.cast<double>();
    std::vector<float> values;
    std::vector<int> rows;
    std::vector<int> starts{0};
    for (Index j = 0; j < 6; ++j) {
        for (int i = 0; i < 40; ++i) {
            if (x(i, j) == 0) continue;
            values.push_back(static_cast<float>(x(i, j)));
            rows.push_back(i);
        }
        starts.push_back(static_cast<int>(rows.size()));
    }
    for (const auto& view :
         {multisel::Features(small), multisel::Features::sparse(values.data(), rows.data(), starts.data(), 40, 6)}) {
        CHECK(close(multisel::mrsr_path(view, data.y)[3].coef, multisel::mrsr_path(x, data.y)[3].coef));
        CHECK(close(multisel::association_evidence(view, data.y).tvalues,
                    multisel::association_evidence(x, data.y).tvalues));
    }
}

TEST(long_columns_of_bytes_are_multiplied_in_place) {
    using namespace multisel::detail;
    const Problem data(8301, 37, 2);
    const Eigen::Matrix<std::int8_t, Eigen::Dynamic, Eigen::Dynamic> bytes = (30 * data.x).cast<std::int8_t>();
    const Eigen::Matrix<std::int8_t, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> by_rows = bytes;
    const multisel::MatrixView y = data.y;
    const multisel::Options options;
    Runtime run(options);
    for (const auto& view : {multisel::Features(bytes), multisel::Features(by_rows)}) {
        std::vector<ColumnStats> stats;
        const NarrowColumns columns(view, Data(view, y).weighted_rows(options), true, stats, run);
        CHECK(view.detail_multiplies() == (lanes > 2));
        const Matrix others = columns.dense({1, 4});
        Matrix out(37, 2);
        columns.cross_into(nullptr, others, out.data(), 37, run);
        CHECK(close(out, test::cross(columns.dense(index_range(0, 37)), others), 1e-12));
        if (!columns.multiplies_singly(2)) continue;
        const Indices some{6, 0, 3};
        columns.cross_into(&some, others, out.data(), 37, run);
        CHECK(close(out.topRows(3), test::cross(columns.dense(some), others), 1e-12));
    }
}

TEST(a_missing_value_in_x_is_refused_or_takes_the_mean) {
    Problem data(30, 5, 2);
    Matrix incomplete = data.x;
    incomplete(7, 1) = std::nan("");
    data.x(7, 1) = (data.x.col(1).sum() - data.x(7, 1)) / 29;
    const multisel::Features view(incomplete);
    CHECK(contains(message_of<std::invalid_argument>([&] { multisel::mrsr_path(view, data.y); }), "row 7"));
    CHECK(close(multisel::mrsr_path(view.imputed(), data.y)[3].coef, multisel::mrsr_path(data.x, data.y)[3].coef));
}

TEST(a_target_with_missing_values_is_fitted_to_its_own_rows) {
    const Problem data(30, 5, 2);
    Matrix y = data.y;
    y.col(1).tail(6).setConstant(std::nan(""));
    multisel::LeastSquaresOptions options;
    options.missing = "ignore";
    const auto found = multisel::least_squares(data.x, y, Indices{1, 4}, options);
    const auto own = multisel::least_squares(data.x.topRows(24), y.col(1).head(24), Indices{1, 4});
    CHECK(close(found.coef.col(1), own.coef) &&
          std::abs(found.standard_errors(4, 1) - own.standard_errors(4, 0)) < 1e-12);
}

TEST(a_group_enters_whole) {
    const Problem data(50, 6, 2);
    const Indices groups{0, 1, 2, 3, 4, 1};
    multisel::StepwiseOptions stepwise;
    stepwise.groups = groups;
    multisel::GroupLassoOptions lasso;
    lasso.groups = groups;
    for (const multisel::Path& path : {multisel::stepwise_path(data.x, data.y, stepwise),
                                       multisel::Path(multisel::group_lasso_path(data.x, data.y, lasso))}) {
        for (Index k = 0; k < path.size(); ++k) CHECK((path[k].coef(1, 0) != 0) == (path[k].coef(5, 0) != 0));
        CHECK(path[path.size() - 1].coef(5, 0) != 0);
    }
}

}  // namespace test
