#include "check.hpp"

namespace test {

TEST(the_samplers_logarithm_and_exponential_keep_their_digits) {
    using namespace multisel::detail;
    for (int k = 0; k < 400; ++k) {
        const double x = std::pow(1.17, k - 220);
        CHECK(std::abs(lane_max(logarithm(splat(x))) - std::log(x)) < 3e-12);
        const double y = -0.09 * k;
        CHECK(std::abs(lane_max(exponential(splat(y))) / std::exp(y) - 1) < (y > -5 ? 1e-10 : 1e-4));
    }
}

namespace {

/// Weighs the features for a slot beside column 1, and compares each weight with the one from its own cross-products.
/// Returns whether that took logarithms.
bool weighs_in_logs(const Problem& data, multisel::PosteriorOptions options, double heat = 1,
                    double cap = multisel::infinity) {
    using namespace multisel::detail;
    options.prior_weights = vector_of(data.x.cols(), [](Index j) { return as_double(1 + j % 3); });
    Runtime run(options);
    const multisel::MatrixView features = data.x;
    const multisel::MatrixView targets = data.y;
    const SubsetSpace space({features, targets}, options, 100, false, run);
    const Index q = data.y.cols();
    const ScaledTargets scaled(space, space.y(), index_range(0, q), {1, Vector::Constant(q, 0.01)}, run);
    Candidates listed(space, index_range(0, length(space.terms)));
    listed.share_products(space, run);
    const TargetProducts products(space, listed, scaled, run);
    const KnownProducts known;
    const Context context{space, scaled, listed, products, known, run};
    Slots slots;
    slots.heat = heat;
    slots.enter(context, space.log_sums_by_size(3));
    slots.start({{{1, 0}}});
    Conditional found;
    found.weigh(slots, slots.now, 0.02, cap);
    double total = 0;
    for (Index term = 0; term < length(space.terms); ++term) {
        if (term == 1) continue;
        const double expected =
            std::min(Conditional::weigh_one(slots, slots.now, term, 0.02), space.log_weights[term] + cap);
        CHECK(std::abs(found.log_weight(term) - expected) < (found.has_logs() ? 1e-7 : 1e-11));
        total += std::exp(expected - found.log_total());
    }
    CHECK(std::abs(total - 1) < 1e-7 && found.log_weight(1) < log_of_zero / 2);
    return found.has_logs();
}

}  // namespace

TEST(the_weights_of_a_slot_are_the_same_by_powers_and_in_logarithms) {
    for (const Index q : {1, 2, 3, 32}) {
        for (const Index n : {4, 63, 64, 100}) CHECK(!weighs_in_logs({n, 43, q}, {}));
    }
    const Problem data(100, 43, 1);
    const Problem overwhelming(3000, 43, 1);
    CHECK(!weighs_in_logs(data, {}, 1, 3) && !weighs_in_logs(overwhelming, {}, 1, 3));
    CHECK(weighs_in_logs(overwhelming, {}));
    CHECK(weighs_in_logs(data, {}, 0.8));
    CHECK(weighs_in_logs({100, 43, 33}, {}));
    multisel::PosteriorOptions weighted;
    weighted.sample_weight = Vector::Constant(100, 1.005);
    CHECK(weighs_in_logs(data, weighted));
    multisel::PosteriorOptions grouped;
    grouped.groups = multisel::detail::index_range(0, 43);
    grouped.groups[42] = 41;
    CHECK(weighs_in_logs(data, grouped));
}

TEST(a_sketch_of_long_columns_keeps_their_angles) {
    using namespace multisel::detail;
    Problem data(1003, 201, 1, 0);
    const double correlation = std::cos(3.141592653589793 / 8);
    for (Index j = 1; j < data.x.cols(); ++j)
        data.x.col(j) = correlation * data.x.col(j - 1) + std::sqrt(1 - square(correlation)) * data.x.col(j);
    const multisel::PosteriorOptions options;
    Runtime run(options);
    const multisel::MatrixView features = data.x;
    const multisel::MatrixView targets = data.y;
    const SubsetSpace space({features, targets}, options, 10, false, run);
    const Sketch sketch(space, index_range(0, 201), run);
    double different = 0;
    for (const ClosePair& pair : sketch.neighbours) {
        CHECK(std::abs(pair.product - space.product_of(pair.first, pair.second)) < 1e-14);
        different += as_double(count_of_ones(sketch.patterns[pair.first] ^ sketch.patterns[pair.second])) / 200;
    }
    CHECK(sketch.neighbours.size() == 200 && std::abs(different - 64.0 / 8) < 0.7);
}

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
