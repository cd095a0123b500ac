// What Python raises as warnings, C++ callers find among a result's notes.
#include "check.hpp"

namespace test {

inline bool has_note(const multisel::Notes& notes, const std::string& code) {
    return std::any_of(notes.begin(), notes.end(), [&](const multisel::Note& each) { return each.code == code; });
}

TEST(a_sound_fit_has_no_notes_and_one_that_interpolates_says_so) {
    const Problem tall(60, 6, 1);
    CHECK(multisel::best_model(tall.x, tall.y).notes.empty() &&
          multisel::mrsr_path(tall.x, tall.y).select().notes.empty());
    const Problem wide(12, 40, 1);
    CHECK(has_note(multisel::stepwise_path(wide.x, wide.y).select("aic").notes, "interpolates"));
    CHECK(has_note(multisel::best_subset(wide.x.topRows(4), wide.y.topRows(4), {2, 5}).notes, "unreachable"));
}

TEST(a_model_whose_coefficients_cancel_is_noted_as_fragile) {
    Problem data(60, 5, 1);
    const Matrix y = data.x.col(1) + 0.01 * data.x.col(3);
    data.x.col(1) = data.x.col(0) + 1e-3 * data.x.col(1);
    const multisel::Notes notes = multisel::best_subset(data.x, y, 2).model(2).notes;
    CHECK(notes.size() == 1 && notes[0].code == "fragile" && notes[0].kind == multisel::Note::Kind::remark);
}

TEST(a_note_names_its_features) {
    Problem data(30, 5, 1);
    data.x.col(3) = data.x.col(0) - data.x.col(1);
    const multisel::Notes notes = multisel::least_squares(data.x, data.y).notes;
    CHECK(notes.size() == 1 && notes[0].features == Indices{3} && notes[0].text.back() == '3');
}

TEST(a_wide_factor_of_noise_is_noted_where_it_blocks_a_feature) {
    const Problem data(90, 5, 1);
    Matrix x = Matrix::Zero(90, 30);
    x.col(0) = data.x.col(0);
    for (Index i = 0; i < 87; ++i) x(i, 1 + i % 29) = 1;
    const Vector other = data.x.col(1) - x.col(0) * x.col(0).dot(data.x.col(1)) / x.col(0).squaredNorm();
    const Matrix y = 0.5 * x.col(0).normalized() + other.normalized();
    multisel::StepwiseOptions options;
    options.groups.assign(30, 1);
    options.groups[0] = 0;
    CHECK(has_note(multisel::stepwise_path(x, y, options).select().notes, "blocked_by_factor"));
    CHECK(has_note(multisel::cross_validate(options, x, y).notes, "unpaid_factor"));
    CHECK(multisel::choose_model(options, x, y).support == Indices{0});
}

TEST(the_classifier_takes_any_labels_and_notes_its_cap) {
    Problem data(90, 6, 1);
    Indices labels;
    for (Index i = 0; i < 90; ++i) {
        labels.push_back(10 * (i % 3) - 5);
        data.x(i, 2 * (i % 3)) += 30;
    }
    const multisel::SubsetClassifier fit = multisel::best_subset_classifier(data.x, labels);
    CHECK(fit.classes == (Indices{-5, 5, 15}) && fit.classify(data.x) == labels && fit.notes.empty());
    CHECK(close(fit.predict_proba(data.x).rowwise().sum(), Vector::Ones(90)));
    multisel::ClassifierOptions options;
    options.max_features = 1;
    CHECK(has_note(multisel::best_subset_classifier(data.x, labels, options).notes, "at_edge"));
    options.covariates = data.y;
    const std::string refusal =
        message_of<std::invalid_argument>([&] { multisel::best_subset_classifier(data.x, labels, options); });
    CHECK(refusal.find("covariates") != std::string::npos);
}

TEST(covariates_and_included_features_give_the_whole_regression) {
    const Problem data(40, 6, 2);
    multisel::MrsrOptions options;
    options.covariates = data.x.rightCols(2);
    options.include = {1};
    const multisel::Path path = multisel::mrsr_path(data.x.leftCols(4), data.y, options);
    CHECK(path[0].support == Indices{1});
    CHECK(close(path[path.size() - 1].coef, multisel::least_squares(data.x, data.y).coef.topRows(4)));
    CHECK(multisel::cross_validate(options, data.x.leftCols(4), data.y).mean.allFinite());
}

}  // namespace test
