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

namespace detail = multisel::detail;

/// What a chain reads, with all the features listed, and its slots.
struct Listed {
    detail::Runtime run;
    multisel::MatrixView features;
    multisel::MatrixView targets;
    detail::SubsetSpace space;
    detail::ScaledTargets scaled;
    detail::Candidates listed;
    detail::TargetProducts products;
    detail::KnownProducts known;
    detail::Context context{space, scaled, listed, products, known, run};
    detail::Slots slots;

    explicit Listed(const Problem& data, const multisel::PosteriorOptions& options = {})
        : run(options),
          features(data.x),
          targets(data.y),
          space({features, targets}, options, 1000, true, run),
          scaled(space, space.y(), detail::index_range(0, data.y.cols()), {1, Vector::Constant(data.y.cols(), 0.01)},
                 run),
          listed(space, detail::index_range(0, detail::length(space.terms))) {
        listed.share_products(space, run);
        known.learn_target(space, run);
        products = detail::TargetProducts(space, listed, scaled, run, known);
        slots.enter(context, space.log_sums_by_size(4));
    }
};

/// Weighs the features for a slot beside some `held` ones, and compares each weight with the one from its own
/// cross-products. Returns whether that took logarithms.
bool weighs_in_logs(const Problem& data, multisel::PosteriorOptions options, double heat = 1,
                    double cap = multisel::infinity, const Indices& held = {1}) {
    using namespace multisel::detail;
    options.prior_weights = vector_of(data.x.cols(), [](Index j) { return as_double(1 + j % 3); });
    Listed all(data, options);
    Slots& slots = all.slots;
    slots.heat = heat;
    Position position;
    for (const Index term : held) position.members.push_back({term, 0});
    slots.start(position);
    Conditional found;
    found.weigh(slots, slots.now, 0.02, cap);
    double total = 0;
    for (Index term = 0; term < length(all.space.terms); ++term) {
        if (slots.holds(term)) {
            CHECK(found.log_weight(term) < log_of_zero / 2);
            continue;
        }
        const double expected =
            std::min(Conditional::weigh_one(slots, slots.now, term, 0.02), all.space.log_weights[term] + cap);
        CHECK(std::abs(found.log_weight(term) - expected) < (found.has_logs() ? 1e-7 : 1e-11));
        total += std::exp(expected - found.log_total());
    }
    CHECK(std::abs(total - 1) < 1e-7);
    return found.has_logs();
}

/// Standardized calls of 0, 1 or 2, whose alleles have frequencies up to `most`.
Matrix calls(Index n, Index p, double most) {
    std::mt19937 bits(3);
    Matrix out(n, p);
    for (Index j = 0; j < p; ++j) {
        const double bar = most * detail::as_double(1 + j * 7 % 10) / 10 * std::mt19937::max();
        for (Index i = 0; i < n; ++i) {
            out(i, j) = i == j % n ? 1 : 0;
            for (int allele = 0; allele < 2; ++allele) out(i, j) += static_cast<double>(bits()) < bar ? 1 : 0;
        }
        out.col(j).array() -= out.col(j).mean();
        out.col(j).normalize();
    }
    return out;
}

}  // namespace

TEST(the_weights_of_a_slot_are_the_same_by_powers_and_in_logarithms) {
    for (const Index q : {1, 2, 3, 32}) {
        for (const Index n : {4, 63, 64, 100}) CHECK(!weighs_in_logs({n, 43, q}, {}));
    }
    const Problem data(100, 43, 1);
    for (const Indices& held : {Indices{}, Indices{7, 1}, Indices{4, 30, 1}}) {
        CHECK(!weighs_in_logs(data, {}, 1, multisel::infinity, held));
        CHECK(!weighs_in_logs({100, 43, 3}, {}, 1, multisel::infinity, held));
    }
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

TEST(only_negligible_weights_are_skipped_beside_a_known_one) {
    using namespace multisel::detail;
    for (const Index n : {60, 400}) {
        Listed all(Problem(n, 200, 1, 0.9));
        all.slots.start({{{4, 0}}});
        Conditional whole;
        Conditional some;
        whole.weigh(all.slots, all.slots.now, 0.02);
        some.weigh(all.slots, all.slots.now, 0.02, multisel::infinity, whole.log_weight(1));
        Index skipped = 0;
        for (Index term = 0; term < 200; ++term) {
            if (some.log_weight(term) == whole.log_weight(term)) continue;
            CHECK(whole.log_weight(term) < whole.log_weight(1) + negligible);
            ++skipped;
        }
        CHECK((n == 60 ? skipped == 0 : skipped > 120) && std::abs(some.log_total() - whole.log_total()) < 1e-12);
    }
}

TEST(a_single_targets_products_are_rescaled_and_not_formed_again) {
    const Listed one(Problem(50, 11, 1));
    CHECK(one.known.has_target() && !Listed(Problem(50, 11, 2)).known.has_target());
    CHECK(close(one.products.with_targets.topRows(11), cross(one.space.problem.x.values, one.scaled.y), 1e-14));
}

TEST(cross_products_from_departures_are_those_of_the_columns) {
    using namespace multisel::detail;
    Runtime run({});
    for (const Indices& shape : {Indices{8, 1}, Indices{40, 67}, Indices{1024, 64}, Indices{2104, 71}}) {
        Matrix x = calls(shape[0], shape[1], 0.5);
        for (Index j = 3; j < x.cols(); j += 9) {
            // One with no common value, whose first is vast; one that is not centred; and one of zeros.
            x.col(j) = vector_of(x.rows(), [&](Index i) { return i == 0 ? 1 : 1e-9 * std::sin(as_double(i * j)); });
            x.col(j - 1).array() += 0.02;
            x.col(j - 2).setZero();
        }
        // Kahan's sums, since plain ones round a repeated value the same way every time.
        Matrix expected = Matrix::Zero(x.cols(), x.cols());
        for (Index at = 0; at < expected.size(); ++at) {
            double lost = 0;
            for (Index i = 0; i < x.rows(); ++i) {
                const double term = x(i, at % x.cols()) * x(i, at / x.cols()) - lost;
                const double before = std::exchange(expected(at), expected(at) + term);
                lost = expected(at) - before - term;
            }
        }
        for (const bool pad : {false, true}) {
            const Matrix found = DiscreteGram::of(x, run, pad);
            CHECK(found.rows() == (pad ? padded(x.cols()) : x.cols()));
            for (Index j = 0; j < x.cols(); ++j) {
                for (Index i = 0; i < x.cols(); ++i)
                    CHECK(found(i, j) == found(j, i) && std::abs(found(i, j) - expected(i, j)) < 3e-14);
                for (Index i = x.cols(); i < found.rows(); ++i) CHECK(found(i, j) == 0);
            }
        }
    }
}

TEST(the_chains_take_departures_of_genotypes_and_not_of_measurements) {
    using namespace multisel::detail;
    Problem data(400, 300, 1);
    for (const bool genotypes : {false, true}) {
        if (genotypes) data.x = calls(400, 300, 0.2);
        Listed all(data);
        const Columns x(all.space.problem.x.values, all.listed.columns);
        CHECK(close(all.listed.products, DiscreteGram::of(x, all.run, true), 0) == genotypes);
        CHECK(close(all.listed.products, gram(x, all.run), 0) != genotypes);
    }
}

TEST(the_scan_of_pairs_finds_the_partners_that_least_squares_finds) {
    using namespace multisel::detail;
    for (const Index q : {1, 3}) {
        constexpr Index p = 37;
        Problem data(90, p, q, 0.95);
        data.y.col(0) += 1.5 * (data.x.col(20) - data.x.col(21));
        Listed all(data);
        const Matrix& x = all.space.problem.x.values;
        const Matrix& y = all.scaled.y;
        const auto left_by = [&](const Indices& columns) {
            const Matrix rest = residual(x, y, columns);
            Matrix squares = Matrix::Identity(q, q) - test::cross(y, y) + test::cross(rest, rest);
            Triangle factor;
            CHECK(factor.factor(squares, 0, all.run));
            return square(Matrix(factor.matrix()).diagonal().prod());
        };
        const Indices core{4, 1};
        const Pool pool{all.listed.columns, all.listed.squares, all.products.with_targets, core,
                        take_cols(all.listed.products, core)};
        for (const Index size : {0, 2}) {
            const Indices base(core.begin(), core.begin() + size);
            const auto with = [&](Indices more) {
                return more.insert(more.end(), base.begin(), base.end()), left_by(more);
            };
            const PairScan scan(pool, index_range(0, size), all.run);
            const double least = 0.02 * as_double(q);
            std::vector<PairScan::Pair> found(p);
            scan.find_best_pairs(index_range(0, p), all.listed.products, least, found.data());
            Index count = 0;
            for (Index first = 0; first < p; ++first) {
                if (detail::contains(base, first)) continue;
                const double alone = with({first});
                CHECK(std::abs(scan.share_of(first) - (1 - alone / with({}))) < 1e-5);
                double best = 0;
                for (Index j = 0; j < p; ++j) {
                    if (with({j}) > alone) best = std::max(best, 1 - with({first, j}) / alone);
                }
                count += best > least ? 1 : 0;
                CHECK(std::abs(found[first].second_share - (best > least ? best : 0)) < 1e-5);
                if (best > least) CHECK(std::abs(1 - with({first, found[first].second}) / alone - best) < 1e-5);
            }
            CHECK(count > 2 && count < p - size);
        }
    }
}

TEST(the_sets_are_the_same_from_the_products_that_the_chains_had) {
    using namespace multisel::detail;
    Problem data(120, 30, 1, 0.995);
    data.x.col(9) = data.x.col(2);
    for (const Index listed : {2048, 8}) {
        SamplerTuning tuning;
        tuning.most_listed = tuning.listed_of_many = listed;
        SamplerReport report;
        const multisel::MatrixView features = data.x;
        const multisel::MatrixView targets = data.y;
        const multisel::Posterior found = posterior({features, targets}, {}, tuning, &report);
        const auto sets = found.credible_sets();
        CHECK(!sets.empty() && sets[0].support.size() > 1 && sets.size() == report.sets.size());
        for (Index k = 0; k < length(sets); ++k)
            CHECK(sets[k].support == report.sets[k].support &&
                  std::abs(sets[k].purity - report.sets[k].purity) < 1e-12);
        Matrix made_up(2, 2);
        made_up << 4, -1, -1, 1;
        CHECK(Correlations(found.detail_state, {{5, 3}, made_up}).closest({3}, {5}) == 0.5);
    }
}

TEST(scattered_columns_have_the_same_products_in_either_order_of_bytes) {
    using namespace multisel::detail;
    constexpr Index n = 200;
    constexpr Index p = 20000;
    std::vector<std::int8_t> bytes(n * p);
    std::mt19937 bits(5);
    for (std::int8_t& each : bytes) each = static_cast<std::int8_t>(bits() % 3);
    const Problem data(n, 5, 1);
    const multisel::MatrixView targets = data.y;
    Runtime run({});
    for (const bool by_rows : {false, true}) {
        const auto x = multisel::Features::dense(bytes.data(), n, p, by_rows ? p : 1, by_rows ? 1 : n);
        const SubsetSpace space({x, targets}, {}, 100, false, run);
        CHECK(space.problem.x.narrow && space.problem.x.narrow->by_rows() == by_rows);
        // By rows, the last of these takes a pass over X.
        for (const Index count : {0, 100, 300}) {
            Indices some = index_range(0, count);
            for (Index& j : some) j = j * 7919 % p;
            const Vector found = space.products_with_one(some, 11, run);
            CHECK(found.size() == count);
            for (Index k = 0; k < count; ++k) CHECK(std::abs(found[k] - space.product_of(some[k], 11)) < 1e-13);
        }
    }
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

}  // namespace test
