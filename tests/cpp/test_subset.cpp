#include "check.hpp"

namespace test {

TEST(best_subsets_equal_brute_force) {
    for (const Problem& data : {Problem(30, 9, 1, 0.3), Problem(30, 9, 2, 0.999)}) {
        Vector least = Vector::Constant(10, multisel::infinity);
        for (unsigned bits = 0; bits < 512; ++bits) {
            Indices columns;
            for (Index j = 0; j < 9; ++j) {
                if (((bits >> static_cast<unsigned>(j)) & 1U) != 0) columns.push_back(j);
            }
            const auto size = static_cast<Index>(columns.size());
            least[size] = std::min(least[size], residual(data.x, data.y, columns).squaredNorm());
        }
        for (const char* method : {"enumerate", "bound"}) {
            multisel::SubsetOptions options;
            options.method = method;
            const multisel::Subsets found = multisel::best_subset(data.x, data.y, {}, options);
            CHECK(found.optimal && found.sizes.size() == 9);
            for (const Index size : found.sizes) CHECK(std::abs(found.model(size).rss.sum() - least[size]) < 1e-9);
        }
    }
}

TEST(the_bounds_agree_with_enumeration) {
    Problem data(150, 37, 2);
    for (int variant = 0; variant < 4; ++variant) {
        multisel::SubsetOptions options;
        options.top = 3;
        options.shared = variant != 1;
        for (Index j = 0; j < 37 && variant == 2; ++j) options.groups.push_back(j < 9 ? j / 3 : j);
        if (variant == 3) data.x.col(20) = data.x.col(1) + data.x.col(7);
        options.method = "bound";
        const multisel::Subsets bounded = multisel::best_subset(data.x, data.y, 5, options);
        CHECK(bounded.work.tree > 0);
        options.method = "enumerate";
        CHECK(close(bounded.model(5, 2).coef, multisel::best_subset(data.x, data.y, 5, options).model(5, 2).coef));
    }
}

/// The root of a tree, with a block-diagonal split.
multisel::detail::Node split_root(const Problem& data, multisel::detail::Runtime& run) {
    using namespace multisel::detail;
    const Index m = data.x.cols();
    Residualized residualized;
    residualized.x = data.x / std::sqrt(as_double(data.x.rows()));
    residualized.y = data.y / std::sqrt(as_double(data.x.rows()));
    residualized.term = index_range(0, m);
    residualized.rss = column_squares(residualized.y);
    residualized.form_products(true, run);
    Basis basis(data.x.rows());
    for (Index j = 0; j < m; ++j) basis.append(residualized.x.col(j), 0, run);
    Node root;
    form_root(root, residualized, basis, 0, run);
    const Vector halves = Vector::Constant(m, 0.5);
    CHECK(Splitter().start(root, run) && BlockSplitter().split(root, halves.data(), run));
    root.blocks.price = 0.01;
    return root;
}

TEST(the_block_bound_and_its_preferences_hold_for_every_subset) {
    multisel::detail::Runtime run({});
    for (const Problem& data : {Problem(24, 10, 1, 0.95), Problem(40, 9, 6, 0.6)}) {
        const Index m = data.x.cols();
        multisel::detail::Node root = split_root(data, run);
        multisel::detail::BlockPerspective blocks;
        const double weak = multisel::detail::Perspective().bound(root, 3, multisel::infinity, 100);
        double bound = 0;
        for (const int steps : {0, 2, 100}) {
            bound = blocks.bound(root, 3, multisel::infinity, steps);
            const double* preference = blocks.preferences(root);
            for (Index cell = 0; cell < m * m * m; ++cell) {
                const Indices subset{cell % m, cell / m % m, cell / m / m};
                if (subset[0] >= subset[1] || subset[1] >= subset[2]) continue;
                const double rss = residual(data.x, data.y, subset).squaredNorm() / static_cast<double>(data.x.rows());
                for (Index j = 0; j < m; ++j) {
                    const bool in = std::count(subset.begin(), subset.end(), j) > 0;
                    CHECK(bound + std::max(0.0, in ? -preference[j] : preference[j]) <= rss);
                }
            }
        }
        CHECK(bound > weak);
    }
}

TEST(best_model_is_the_best_of_the_sizes) {
    const Problem data(80, 16, 1);
    CHECK(multisel::best_model(data.x, data.y, "aic").support ==
          multisel::best_subset(data.x, data.y).select("aic").support);
    CHECK(multisel::best_subset(data.x, data.y, {2, 3}).model(2).support == Indices({1, 4}));
    const double share = residual(data.x, data.y, {0, 1}).norm() / data.y.norm();
    CHECK(std::abs(multisel::uncorrelation(data.x.leftCols(2), data.y) - share) < 1e-12);
}

TEST(swaps_find_the_proven_subsets_and_keep_their_distance) {
    const Problem data(60, 20, 2, 0.9);
    for (int variant = 0; variant < 3; ++variant) {
        multisel::SubsetOptions options;
        options.top = 2;
        options.effort = 0.01;
        if (variant == 1) options.min_distance = 4;
        for (Index j = 0; j < 20 && variant == 2; ++j) options.groups.push_back(j < 9 ? j / 3 : j);
        const multisel::Subsets proven = multisel::best_subset(data.x, data.y, {2, 3}, options);
        options.method = "swap";
        const multisel::Subsets found = multisel::best_subset(data.x, data.y, {2, 3}, options);
        CHECK(found.status == "heuristic" && !found.optimal && found.hits(3).first > 0);
        CHECK(close(found.model(3, 1).coef, proven.model(3, 1).coef));
        CHECK((found.model(2).support == Indices({1, 4})) == (variant == 0));
    }
}

TEST(swaps_on_a_shortlist) {
    const Problem data(40, 2100, 1, 0.1);
    multisel::SubsetOptions options;
    options.method = "swap";
    options.effort = 0.01;
    CHECK(multisel::best_subset(data.x, data.y, 2, options).model(2).support == Indices({1, 4}));
}

TEST(a_cancelled_search_returns_its_best_so_far) {
    const Problem data(30, 80, 1);
    multisel::SubsetOptions options;
    std::string warning;
    options.warn = [&](const std::string& message) { warning = message; };
    options.callback = [](const multisel::Progress& progress) { return progress.total == 0; };
    const multisel::Subsets found = multisel::best_subset(data.x, data.y, 15, options);
    CHECK(found.status == "cancelled" && !found.optimal && found.gap(15) > 0);
    CHECK(found.model(15).support.size() == 15);
    CHECK(contains(warning, "time_limit"));
}

TEST(the_plan_follows_the_shape) {
    using namespace multisel::detail;
    const auto plan_for = [](Index n, Index p, Index size, double ridge, const char* method) {
        Shape shape;
        shape.rows = shape.rank = n;
        shape.features = p;
        shape.ridge = ridge;
        shape.whole = {p, p, p, 0, size, size, 1};
        shape.first_paired = size;
        multisel::SubsetOptions options;
        options.method = method;
        return make_plan(shape, options, {}, 1e10, 2);
    };
    const auto engine = [](const Plan& plan) { return route(plan, {}, plan.shape.whole).engine; };
    const auto holding = [](const Plan& plan) { return how_to_hold(plan.shape, {}, plan.tuning); };
    CHECK(engine(plan_for(100, 12, 3, 0, "auto")) == Engine::enumeration);
    CHECK(engine(plan_for(1000, 60, 20, 0, "auto")) == Engine::tree &&
          holding(plan_for(1000, 60, 20, 0, "auto")).triangle);
    CHECK(engine(plan_for(1000, 60, 20, 0, "enumerate")) == Engine::enumeration);
    CHECK(engine(plan_for(50, 60, 20, 0, "bound")) == Engine::enumeration);
    const Plan vast = plan_for(1000, 100000, 10, 0.3, "auto");
    CHECK(engine(vast) == Engine::relaxation && holding(vast).in_place && !vast.gram && vast.forward_candidates < 2000);
    CHECK(engine(plan_for(1000, 100000, 10, 0.3, "quick")) == Engine::relaxation);
}

TEST(a_cover_holds_every_pair_in_order) {
    constexpr Index count = 400;
    multisel::detail::Task task;
    task.free = multisel::detail::index_range(0, count);
    Matrix met = Matrix::Zero(count, count);
    for (const auto& piece : multisel::detail::cover_pairs(task)) {
        CHECK(std::is_sorted(piece.free.begin(), piece.free.end()) && piece.free.size() < count / 10);
        for (const Index i : piece.free) {
            for (const Index j : piece.free) met(i, j) += 1;
        }
    }
    CHECK(met.minCoeff() == 1);
}

TEST(a_ridge_proves_subsets_of_wide_data) {
    const Problem data(16, 134, 2);
    multisel::SubsetOptions options;
    options.ridge = 0.2;
    for (Index j = 0; j < 134; ++j) options.groups.push_back(std::min<Index>(j, 131));
    options.method = "bound";
    const multisel::Subsets found = multisel::best_subset(data.x, data.y, 3, options);
    options.method = "enumerate";
    CHECK(found.optimal && found.work.relaxation > 0 &&
          found.model(3).support == multisel::best_subset(data.x, data.y, 3, options).model(3).support);
    const multisel::Model model = found.model(3);
    for (const Index j : model.support) CHECK(close(data.correlations(model).row(j), 0.2 * model.coef.row(j)));
    CHECK(std::abs(found.objective(3) - model.rss.sum() - 0.2 * 16 * model.coef.squaredNorm()) < 1e-9);
}

TEST(a_tree_on_the_survivors_is_proven_without_a_root) {
    using namespace multisel::detail;
    const Problem data(20, 2100, 1);
    multisel::SubsetOptions options;
    options.ridge = 30;
    const Indices sizes{12};
    const Indices expected = multisel::best_subset(data.x, data.y, sizes, options).model(12).support;
    Indices survivors = expected;
    for (Index j = 0; survivors.size() < 60; ++j) {
        if (std::count(survivors.begin(), survivors.end(), j) == 0) survivors.push_back(j);
    }
    // Too short to enumerate them, and far beyond what their tree takes.
    options.time_limit = 600;
    options.n_threads = 1;
    Runtime run(options);
    const multisel::MatrixView y(data.y);
    const Data rows(multisel::MatrixView(data.x), y);
    const SubsetSetup setup(rows, &sizes, nullptr, options, {}, run);
    // What a slice of the time limit leaves, if it ends after screening.
    Task task = whole_task(setup.data.instance);
    task.free = survivors;
    task.tried = Tried::relaxation;
    CHECK(!setup.data.plan.gram && route(setup.data, task).engine == Engine::tree);
    Schedule schedule(setup, options, run);
    schedule.tasks = {task};
    schedule.run();
    CHECK(schedule.tasks.empty() && schedule.work().tree > 0);
    CHECK(schedule.search.incumbents().best(0, 12).value_or(Incumbent{}).terms == expected);
}

}  // namespace test
