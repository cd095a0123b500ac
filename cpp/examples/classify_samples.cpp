// Which of 20 sensors tell three kinds of sample apart? The classifier, and what it has to say of its own fit.
#include <iostream>
#include <multisel/classification/classifier.hpp>
#include <random>

int main() try {
    std::mt19937 bits(1);
    std::normal_distribution<double> normal;
    Eigen::MatrixXd X = Eigen::MatrixXd::NullaryExpr(150, 20, [&] { return normal(bits); });
    multisel::Indices kinds;
    for (multisel::Index i = 0; i < X.rows(); ++i) {
        kinds.push_back(i % 3);
        X(i, 4 + 5 * kinds.back()) += 2.5;
    }

    // Three sensors matter, and there is room for two.
    multisel::ClassifierOptions options;
    options.max_features = 2;
    const multisel::SubsetClassifier fit = multisel::best_subset_classifier(X, kinds, options);

    std::cout << fit.classifier << " on sensors";
    for (const multisel::Index j : fit.support) std::cout << ' ' << j;
    std::cout << "\nprobabilities of the first sample: " << fit.predict_proba(X.topRows(1)) << '\n';
    for (const multisel::Note& note : fit.notes) std::cout << "note (" << note.code << "): " << note.text << '\n';
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
