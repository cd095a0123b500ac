#include <thread>

#include "check.hpp"

namespace test {

// 0, 1, ..., n - 1 has a known mean and spread, and doubles hold it exactly at each of these offsets and scales.
TEST(a_column_is_standardized_at_any_length_offset_and_scale) {
    for (const Index n : {2, 7, 32, 77}) {
        const auto count = static_cast<double>(n);
        const Vector ramp = Vector::LinSpaced(n, 0, count - 1);
        const Vector centred = ramp.array() - (count - 1) / 2;
        for (const double offset : {0.0, 0x1p40, -0x1p48}) {
            for (const double scale : {0x1p-1000, 1.0, 0x1p975}) {
                for (const Vector& share : {Vector(), Vector(Vector::Constant(n, 1 / count))}) {
                    Vector x = (ramp.array() + offset) * scale;
                    const auto stats = multisel::detail::standardize_column(x, share, true);
                    CHECK(close(x, centred.normalized(), 1e-14));
                    CHECK(std::abs(stats.mean / scale - offset + stats.mean_low / scale - (count - 1) / 2) < 1e-13);
                    CHECK(std::abs(stats.rms / scale - std::sqrt((count * count - 1) / 12)) < 1e-13);
                }
            }
        }
        Vector constant = Vector::Constant(n, 0.3);
        constant[1] = 0.1 + 0.2;
        CHECK(multisel::detail::standardize_column(constant, {}, true).rms == 0 && constant.isZero(0));
    }
}

TEST(a_design_in_place_equals_the_copy_while_threads_share_it) {
    namespace detail = multisel::detail;
    const Problem raw(21, 700, 2);
    const multisel::MatrixView y(raw.y);
    const detail::Data data(multisel::Features(raw.x), y);
    const detail::Stage options;
    detail::Runtime run(options);
    const Matrix copy = detail::prepare(data, options, run).x.values;
    detail::Design design;
    detail::Problem problem = design.prepare_in_place(data, options, run);
    design.take(std::move(problem.x.values));
    const Matrix expected = cross(copy, problem.y.values);
    const Indices all = detail::index_range(0, 700);
    CHECK(close(design.with_targets(), expected, 1e-13));
    CHECK(close(design.cross(all, problem.y.values, run), expected, 1e-13));
    CHECK(close(design.col(33), copy.col(33), 0) && design.in_place());

    bool same = true;
    std::thread other([&] {
        for (Index j = 699; j >= 0; j -= 3) same = same && close(design.col(j), copy.col(j), 0);
    });
    for (int pass = 0; pass < 5; ++pass) design.cross(all, problem.y.values, run);
    other.join();
    CHECK(same && !design.in_place() && close(design.whole(run), copy, 0));
}

}  // namespace test
