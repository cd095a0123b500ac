#include "check.hpp"

namespace test {

TEST(cross_validation_equals_fitting_each_fold) {
    const Problem data(40, 8, 2);
    multisel::CrossValidationOptions options;
    options.splits.resize(2);
    for (Index i = 0; i < 40; ++i) {
        options.splits[i / 20].test.push_back(i);
        options.splits[1 - i / 20].train.push_back(i);
    }
    for (const bool refit : {false, true}) {
        options.refit = refit;
        const Vector radii = Vector::LinSpaced(3, 0.5, 1.5);
        const auto found = multisel::cross_validate({multisel::SvsPathOptions(), radii}, data.x, data.y, options);
        for (Index k = 0; k < 3; ++k) {
            double squares = 0;
            for (const Index first : {0, 20}) {
                const Matrix x = data.x.middleRows(first, 20);
                const Matrix y = data.y.middleRows(first, 20);
                multisel::Model model = multisel::svs(x, y, radii[k]);
                if (refit) model = multisel::least_squares(x, y, model.support);
                squares += (data.y.middleRows(20 - first, 20) - model.predict(data.x.middleRows(20 - first, 20)))
                               .squaredNorm();
            }
            CHECK(std::abs(found.mean[k] - squares / 80) < 1e-7);
        }
    }
}

TEST(the_default_fit_finds_the_signal) {
    const Problem data(60, 12, 2, 0.2);
    const multisel::Choice subset = multisel::choose_model(multisel::SubsetOptions(), data.x, data.y);
    CHECK(subset.support == Indices({1, 4}) && subset.param == 2 && subset.gap == 0 && subset.validation.has_value());
    CHECK(multisel::choose_model(multisel::StepwiseOptions(), data.x, data.y).support == subset.support);
    multisel::ChoiceOptions options;
    options.criterion = "bic";
    const multisel::Choice by_bic = multisel::choose_model(multisel::MrsrOptions(), data.x, data.y, options);
    CHECK(!by_bic.validation && close(by_bic.coef, multisel::mrsr_path(data.x, data.y).select("bic").coef));
    options.refit = true;
    CHECK(close(multisel::choose_model(multisel::MrsrOptions(), data.x, data.y, options).coef,
                multisel::least_squares(data.x, data.y, by_bic.support).coef));
    options.max_features = 1;
    CHECK(multisel::choose_model(multisel::SubsetOptions(), data.x, data.y, options).at_cap);
    options = {};
    options.ridges = {1e-6, 100};
    options.size = 2;
    CHECK(multisel::choose_model(multisel::SubsetOptions(), data.x, data.y, options).ridge == 1e-6);
}

TEST(every_selector_finds_the_signal_by_cross_validation) {
    const Problem data(60, 7, 1, 0.2);
    multisel::CrossValidationOptions options;
    options.cv = 3;
    options.stop_early = true;
    for (Index i = 0; i < 60; ++i) options.row_groups.push_back(i / 2);
    for (const multisel::Selector& selector :
         std::vector<multisel::Selector>{multisel::MrsrOptions(), multisel::LarsOptions(), multisel::StepwiseOptions(),
                                         multisel::GroupLassoOptions(), multisel::SvsPathOptions(),
                                         multisel::SubsetOptions(), multisel::Selector::ridge()}) {
        const multisel::CrossValidation found = multisel::cross_validate(selector, data.x, data.y, options);
        CHECK(found.mean[found.best_index] < 0.2 && !found.at_edge);
        CHECK(found.one_se.coef(1) > 0.3 && found.one_se.coef(4) > 0.3);
    }
}

TEST(halves_find_the_signal_and_its_bands) {
    Problem data(80, 12, 2, 0.2);
    data.x.col(5) = data.x.col(4) + 0.01 * data.x.col(11);
    multisel::StabilityOptions stability;
    stability.n_pairs = 4;
    stability.threshold = 1;
    stability.bands = multisel::bands(data.x);
    CHECK(stability.bands == Indices({0, 1, 2, 3, 4, 4, 5, 6, 7, 8, 9, 10}));
    multisel::SplitTestOptions split;
    split.n_splits = 3;
    split.rivals = 1;
    split.bands = stability.bands;
    for (const multisel::Selector& selector : std::vector<multisel::Selector>{
             multisel::StepwiseOptions(), multisel::GroupLassoOptions(), multisel::Selector::ridge()}) {
        CHECK(multisel::stability_selection(selector, data.x, data.y, 3, stability).support == Indices({1, 4, 5}));
        const multisel::SplitTest found = multisel::split_test(selector, data.x, data.y, 4, split);
        CHECK(found.support == Indices({1, 4, 5}) && found.pvalues[4] < 1e-6 && found.representatives.size() == 2);
    }
}

TEST(cross_validation_can_be_cancelled) {
    const Problem data(60, 7, 1);
    multisel::SubsetOptions options;
    options.callback = [](const multisel::Progress& progress) { return progress.total == 0; };
    CHECK(!message_of<multisel::Cancelled>([&] { multisel::cross_validate(options, data.x, data.y); }).empty());
}

}  // namespace test
