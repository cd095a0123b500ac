// Which of 20 sensors explain three outputs? The three core methods on one simulated rig.
#include <iostream>
#include <multisel/multisel.hpp>
#include <random>

namespace {

void print(const char* label, const multisel::Indices& sensors) {
    std::cout << label << ':';
    for (const multisel::Index j : sensors) std::cout << ' ' << j;
    std::cout << '\n';
}

}  // namespace

int main() try {
    std::mt19937 bits(1);
    std::normal_distribution<double> normal;
    const auto noise = [&] { return normal(bits); };
    const Eigen::MatrixXd X = Eigen::MatrixXd::NullaryExpr(200, 20, noise);
    Eigen::MatrixXd Y = Eigen::MatrixXd::NullaryExpr(200, 3, noise);
    Y.col(0) += 2 * X.col(3);
    Y.col(1) += X.col(3) - X.col(11);
    Y.col(2) += 3 * X.col(11);

    multisel::MrsrOptions options;
    options.max_features = 4;
    print("MRSR order", multisel::mrsr_path(X, Y, options).order);
    print("SVS at radius 1", multisel::svs(X, Y, 1.0).support);

    const multisel::Model best = multisel::best_subset(X, Y, 2).model(2);
    print("best pair", best.support);
    std::cout << "mean squared error: " << (Y - best.predict(X)).squaredNorm() / 600 << '\n';
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
