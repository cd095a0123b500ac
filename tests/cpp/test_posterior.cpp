#include "check.hpp"

namespace test {

TEST(the_posterior_finds_a_feature_and_its_duplicate) {
    Problem data(80, 12, 2);
    data.x.col(9) = data.x.col(2);
    for (Index t = 0; t < 2; ++t) data.y.col(t) = 0.2 * data.x.col(10 + t) + data.x.col(2) - data.x.col(5);
    const Matrix x = data.x.leftCols(10);
    multisel::PosteriorOptions options;
    for (const bool wide : {false, true}) {
        multisel::detail::SamplerTuning tuning;
        if (wide) tuning.most_listed = tuning.listed_of_many = 4;
        const multisel::MatrixView features = x;
        const multisel::MatrixView targets = data.y;
        const multisel::Posterior found = multisel::detail::posterior({features, targets}, options, tuning);
        const auto sets = found.credible_sets();
        CHECK(sets.size() == 2 && sets[0].support.size() + sets[1].support.size() == 3);
        CHECK(found.inclusion[5] > 0.99 && std::abs(found.inclusion[2] - found.inclusion[9]) < 0.1);
        CHECK(found.project().support.size() == 2);
        CHECK(found.probability({2, 9}) > 0.99 && found.notes.empty());
        multisel::ProjectionOptions capped;
        capped.max_features = 1;
        CHECK(found.project({}, capped).notes.at(0).code == "cap_binds");
        const auto [lower, upper] = found.predict_interval(x);
        CHECK((lower.array() < data.y.array() && data.y.array() < upper.array()).count() > 140);
    }
    CHECK(multisel::posterior(multisel::Moments::from_data(x, data.y)).inclusion[5] > 0.99);
}

TEST(the_posterior_takes_relatives_gaps_and_wild_values) {
    Problem data(120, 8, 2);
    multisel::PosteriorOptions options;
    options.effort = 0.1;
    options.missing = "ignore";
    Matrix matrix = Matrix::Zero(120, 120);
    for (Index i = 0; i < 120; ++i) {
        data.y.row(i).array() += 0.5 * std::sin(7.0 * multisel::detail::as_double(i % 30));
        for (Index other = i % 30; other < 120; other += 30) matrix(i, other) = 1;
        if (i % 5 == 0) data.y(i, i % 2) = multisel::detail::not_a_number;
    }
    data.y(7, 1) += 20;
    for (const bool groups : {false, true}) {
        options.kinship = groups ? multisel::Kinship() : multisel::Kinship(matrix);
        for (Index i = 0; groups && i < 120; ++i) options.row_groups.push_back(i % 30);
        const multisel::Posterior found = multisel::posterior(data.x, data.y, options);
        CHECK(found.inclusion[1] > 0.99 && found.inclusion[4] > 0.99 && found.kinship_share.minCoeff() > 0.3);
        CHECK(found.outliers.size() == 1 && found.outliers[0].first == 7 && found.outliers[0].second == 1);
        CHECK(found.notes.at(0).text.find("in row 7") != std::string::npos);
    }
}

TEST(two_samples_that_hide_each_other_are_set_aside_whole) {
    Problem data(40, 8, 3);
    data.y(3, 0) = data.y(11, 2) = multisel::detail::not_a_number;
    data.y.row(5).array() += 3;
    data.y.row(20).array() -= 3;
    multisel::PosteriorOptions options;
    options.effort = 0.1;
    options.missing = "ignore";
    const multisel::Posterior found = multisel::posterior(data.x, data.y, options);
    const std::vector<std::pair<Index, Index>> cells{{5, 0}, {5, 1}, {5, 2}, {20, 0}, {20, 1}, {20, 2}};
    CHECK(found.outliers == cells);
    CHECK(found.notes.at(0).text.find("as a whole") != std::string::npos);
}

TEST(each_feature_gets_its_own_targets_from_rows_and_from_z_scores) {
    Problem data(200, 8, 3);
    data.y = Problem(200, 5, 1, 0, 2).x.rightCols(3);
    data.y.col(0) += data.x.col(1);
    data.y.col(2) -= data.x.col(6);
    multisel::PosteriorOptions options;
    options.shared = false;
    options.effort = 0.1;
    const Matrix x = (data.x.rowwise() - data.x.colwise().mean()).colwise().normalized();
    const auto moments =
        multisel::Moments::from_z_scores(200, x.transpose() * x, multisel::association_evidence(x, data.y).tvalues);
    for (const auto& found : {multisel::posterior(data.x, data.y, options), multisel::posterior(moments, options)}) {
        const Matrix each = found.target_inclusion();
        CHECK(each(1, 0) > 0.99 && each(6, 2) > 0.99 && each(1, 2) < 0.6 && each(6, 0) < 0.6);
    }
}

TEST(a_posterior_from_too_few_draws_has_a_note) {
    const Problem data(40, 30, 2);
    multisel::PosteriorOptions options;
    options.effort = 0.001;
    CHECK(multisel::posterior(data.x, data.y, options).notes.at(0).kind == multisel::Note::Kind::convergence);
}

TEST(the_posterior_can_be_cancelled) {
    const Problem data(40, 30, 2);
    multisel::PosteriorOptions options;
    options.callback = [](const multisel::Progress& now) { return now.done == 0; };
    bool cancelled = false;
    try {
        static_cast<void>(multisel::posterior(data.x, data.y, options));
    } catch (const multisel::Cancelled&) {
        cancelled = true;
    }
    CHECK(cancelled);
}

}  // namespace test
