#include <atomic>
#include <filesystem>
#include <fstream>
#include <thread>

#include "check.hpp"

namespace test {

TEST(bad_input_throws_invalid_argument) {
    Problem data(20, 6, 2);
    CHECK(contains(message_of<std::invalid_argument>([&] { multisel::mrsr_path(data.x, data.y.topRows(19)); }),
                   "same number of rows"));
    CHECK(contains(message_of<std::invalid_argument>([&] { multisel::svs(data.x, data.y, -1); }), "radius"));
    CHECK(contains(message_of<std::invalid_argument>([&] { multisel::mic(Matrix(), Matrix()); }), "empty"));
    CHECK(contains(message_of<std::invalid_argument>([&] { multisel::mic(multisel::Moments()); }), "empty"));
    data.x(3, 2) = std::nan("");
    CHECK(contains(message_of<std::invalid_argument>([&] { multisel::best_subset(data.x, data.y); }),
                   "NaN at row 3, column 2"));
}

TEST(any_dense_layout_is_accepted) {
    const Problem data(30, 6, 1);
    const Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> by_rows = data.x;
    const Vector y = data.y;
    CHECK(close(multisel::mrsr_path(by_rows, y)[3].coef, multisel::mrsr_path(data.x, data.y)[3].coef, 0));
}

TEST(moments_and_weights_stand_in_for_rows) {
    const Problem data(90, 7, 2);
    const auto whole = multisel::Moments::from_data(data.x, data.y);
    const auto merged =
        multisel::Moments() + whole + multisel::Moments::from_data(data.x.topRows(20), data.y.topRows(20));
    multisel::MrsrOptions options;
    options.sample_weight = Vector::Ones(90);
    options.sample_weight.head(20).setConstant(2);
    CHECK(merged.weight() == 110);
    CHECK(close(whole.cross_products().topLeftCorner(7, 7), cross(data.x, data.x)));
    CHECK(close(multisel::mrsr_path(merged).intercepts, multisel::mrsr_path(data.x, data.y, options).intercepts));
}

TEST(the_callback_reports_and_cancels) {
    const Problem data(40, 12, 2);
    multisel::MrsrOptions options;
    double total = 0;
    options.callback = [&](const multisel::Progress& progress) {
        total = progress.total;
        return total == 0;
    };
    CHECK(
        contains(message_of<multisel::Cancelled>([&] { multisel::mrsr_path(data.x, data.y, options); }), "cancelled"));
    CHECK(total == 13);
}

TEST(an_exception_leaves_a_parallel_loop) {
    multisel::Options options;
    options.n_threads = 3;
    multisel::detail::Runtime run(options);
    const auto loop = [&] {
        run.parallel_for(100, multisel::infinity, [](Index i) {
            if (i == 57) throw std::domain_error("from a worker");
        });
    };
    CHECK(message_of<std::domain_error>(loop) == "from a worker");
}

TEST(threads_run_at_once_with_or_without_openmp_and_do_not_nest) {
    multisel::Options options;
    options.n_threads = 3;
    multisel::detail::Runtime run(options);
    for (int round = 0; round < 20; ++round) {
        // No piece can end until all three have begun.
        std::atomic<int> begun{0};
        run.parallel_for(3, multisel::infinity, [&](Index) {
            for (++begun; begun < 3; std::this_thread::yield()) CHECK(run.seconds() < 120);
            CHECK(multisel::detail::thread_count(2) == 1);
        });
    }
    const Problem data(64, 2000, 2);
    multisel::MrsrOptions threaded;
    threaded.max_features = 3;
    threaded.n_threads = 1;
    const Matrix alone = multisel::mrsr_path(data.x, data.y, threaded)[3].coef;
    threaded.n_threads = 3;
    CHECK(close(multisel::mrsr_path(data.x, data.y, threaded)[3].coef, alone, 0));
}

TEST(a_containers_cpu_quota_is_read) {
    const auto root = std::filesystem::temp_directory_path() / ("multisel-" + std::to_string(std::random_device()()));
    const auto write = [&](const char* path, const char* text) {
        std::filesystem::create_directories((root / path).parent_path());
        std::ofstream(root / path) << text;
    };
    const auto quota = [&] { return multisel::detail::cpu_quota(root.string()); };
    write("proc/self/cgroup", "3:cpu,cpuacct:/old\n0::/pod/job\n");
    write("sys/fs/cgroup/pod/job/cpu.max", "max 100000\n");
    write("sys/fs/cgroup/cpu,cpuacct/old/cpu.cfs_quota_us", "-1\n");
    write("sys/fs/cgroup/cpu,cpuacct/old/cpu.cfs_period_us", "100000\n");
    CHECK(quota() == multisel::infinity);
    write("sys/fs/cgroup/pod/cpu.max", "250000 100000\n");
    CHECK(quota() == 2.5);
    write("sys/fs/cgroup/cpu,cpuacct/old/cpu.cfs_quota_us", "150000\n");
    CHECK(quota() == 1.5);
    for (const char* line : {"3:cpuacct,cpu:/old\n", "3:cpu:/old\n", "3:cpu,cpuacct:/old/inside\n"}) {
        write("proc/self/cgroup", line);
        CHECK(quota() == 1.5);
    }
    std::filesystem::remove_all(root);
}

TEST(plain_loops_agree_with_the_expressions_of_eigen) {
    namespace detail = multisel::detail;
    const Matrix m = Problem(13, 5, 1).x;
    CHECK(detail::column_sums(m).isApprox(m.colwise().sum().transpose()));
    CHECK(detail::row_sums(m).isApprox(m.rowwise().sum()));
    CHECK(detail::row_magnitudes(m).isApprox(m.cwiseAbs().rowwise().sum()));
    CHECK(detail::row_maxima(m) == m.cwiseAbs().rowwise().maxCoeff());
    for (const double unit : {0.0, 1e-300, 1.0, 1e300}) {
        const Vector v = unit * m.col(0);
        CHECK(std::abs(detail::stable_norm(v) - unit * m.col(0).norm()) <= 1e-14 * unit);
        CHECK(detail::count_nonzero(v) == (unit > 0 ? v.size() : 0));
    }
    CHECK(detail::unit_vector(Vector::Zero(3)).isZero(0));
    CHECK(detail::max_over(0, [](multisel::Index) { return 1.0; }) == -multisel::infinity);
}

}  // namespace test
