// A user's program, written against release e61b36a. It must compile and run on every later one, so it is never edited.
#include <multisel/core/features.hpp>
#include <multisel/inference/least_squares_types.hpp>
#include <multisel/posterior/credible_set.hpp>
#include <multisel/posterior/posterior.hpp>
#include <multisel/posterior/posterior_options.hpp>
#include <multisel/resampling/bands.hpp>
#include <multisel/resampling/choice.hpp>
#include <multisel/resampling/cross_validation.hpp>
#include <multisel/resampling/cross_validation_types.hpp>
#include <multisel/resampling/evidence_types.hpp>
#include <multisel/resampling/folds.hpp>
#include <multisel/resampling/selector.hpp>
#include <multisel/resampling/split_test.hpp>
#include <multisel/resampling/stability.hpp>
#include <multisel/subset/class_scores.hpp>
#include <multisel/subset/search_work.hpp>

#include "check.hpp"

namespace test::e61b36a {

using namespace multisel;

// Options are given by position and in full, which holds their fields to the released order.
const Options shared{true, Vector(), 1, {}};
const ScaledOptions scaled{shared, true, true};
const Indices truth{1, 4};
const SubsetOptions search{shared,
                           true,
                           true,
                           1,
                           {1},
                           {0},
                           {},
                           "auto",
                           infinity,
                           {},
                           1,
                           0,
                           std::nullopt,
                           Matrix(),
                           0,
                           {},
                           Matrix::Ones(6, 1),
                           Vector::Constant(1, 3)};

void use_the_selectors(const Problem& data, const Features& x) {
    CHECK(mrsr_path(x, data.y, MrsrOptions{scaled, 2, 2, {0}}).compact(2).support() == truth);
    CHECK(lars_path(x, data.y, LarsOptions{scaled, "lasso", false, 9, {0}, 2}).select_within(0.01).support == truth);
    CHECK(stagewise_path(x, data.y, StagewiseOptions{scaled, 0.1, 8, {0}})[8].support == truth);
    const StepwiseOptions steps{scaled, "forward", "rss", 2,       2,        {},      {0},
                                2.0,    Matrix(),  {},    "raise", Matrix(), Vector()};
    CHECK(stepwise_path(x, data.y, steps)[2].restrict().coef.rows() == 2);
    CHECK(ridge_path(x, data.y, Vector::Ones(1), RidgeOptions{scaled, {0}})[0].support.size() == 5);
    const GroupLassoOptions lasso{scaled, 1, Vector(), 1e-8, 0.01, 2, {0}, {}, "ignore"};
    CHECK(group_lasso_path(x, data.y, lasso).status == "max_features");
    const SvsOptions svs_options{scaled, 1e-8, "raise", Matrix(), {0}};
    CHECK(svs_path(x, data.y, SvsPathOptions{svs_options, 2, {5}}).select().support == truth);
    const Subsets subsets = best_subset(x, data.y, {}, search);
    CHECK(subsets.compact(2).support() == truth && subsets.objective(2) > 0 && subsets.hits(2).first >= 0);
    CHECK(subsets.unreachable.size() == 2 && subsets.work.enumeration + subsets.work.tree >= 0);
    const BestModel best = best_model(x, data.y, "bic", BestModelOptions{search, {}, false});
    CHECK(best.coef.size() == 0 && best.compact[0].dense(6).support == truth);
    const MicOptions describing{shared, "partial", 2, 1, 2, {1}, {0}, data.x.col(5), "raise", "exact", false};
    CHECK(mic(x, data.y, describing).support == truth);
    CHECK(mic_test(x, data.y, MicTestOptions{shared, "bh", "partial", 2, data.x.col(5), "raise", 1, "step", false})
              .mask(1, 0));
    const AssociationOptions permuting{shared, "permutation", 0.05, "target", data.x.col(5), "raise", 99, 1};
    CHECK(association_test(x, data.y, permuting).null_maxima.size() == 99);
    CHECK(association_inflation(x, data.y)[0] > 1);
    const LeastSquares fit = least_squares(x, data.y, truth, LeastSquaresOptions{shared, "ignore"});
    CHECK(fit.conf_int().lower(1) > 0 && fit.predict_interval(data.x).upper.rows() == 80 && fit.target_df[0] == 77);
}

void use_resampling(const Problem& data) {
    const ResamplingOptions rows{{}, 1, {}};
    const CrossValidationOptions folds{rows, 4, 2, {}, true, false, {}, true};
    const CrossValidation found = cross_validate(MrsrOptions{}, data.x, data.y, folds);
    CHECK(found.one_se.support == truth && found.compact_one_se.support() == truth && !found.at_edge);
    CHECK(std::get<Path>(found.result).size() == found.params.size() && found.fold_status.empty());
    const CrossValidationOptions given{rows, 5, 1, {Split{{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}, {10, 11}}}};
    CHECK(cross_validate(Selector::ridge({}, Vector::Ones(1)), data.x, data.y, given).mean.size() == 1);
    const Choice choice = choose_model(Selector(search), data.x, data.y, ChoiceOptions{folds, "bic", 3, std::nullopt});
    CHECK(choice.support == truth && choice.param == 2 && !choice.validation && !choice.at_cap && choice.gap == 0);
    const HalvingOptions halves{rows, bands(data.x, BandOptions{shared, 0.95, std::nullopt})};
    const Stability stable =
        stability_selection(StepwiseOptions{}, data.x, data.y, 2, StabilityOptions{halves, 10, 1, 0.9, "none"});
    CHECK(stable.support == truth && stable.representatives == truth && stable.bound > 0 && stable.mean_size > 1);
    const SplitTest tested = split_test(MrsrOptions{}, data.x, data.y, 3, SplitTestOptions{halves, 10, 0.05, 1});
    CHECK(tested.support == truth && tested.pvalues[1] < 0.01 && tested.coverage > 0.5 && !tested.rows_as_independent);
}

void use_the_posterior(const Problem& data) {
    const Posterior post =
        posterior(data.x, data.y, PosteriorOptions{shared, 3, Vector::Ones(6), {}, {0}, {}, data.x.col(5), 0.05, 1});
    CHECK(post.inclusion[1] > 0.9 && post.size_probabilities.size() == 4 && post.disagreement < 0.5);
    CHECK(post.kurtosis.size() == 1 && close(post.predict(data.x), post.mean.predict(data.x)));
    const std::vector<CredibleSet> sets = post.credible_sets(0.9, 0.4);
    CHECK(sets.size() == 2 && sets[0].probability > 0.9 && sets[0].purity > 0.9 && sets[0].support.size() == 1);
    const auto [lower, upper] = post.predict_interval(data.x, 0.9);
    CHECK((upper - lower).minCoeff() > 0);
    const ProjectionOptions limits{3, {1}, {0}, 2.0, Matrix(), 1, {}, Vector::Constant(1, 0.01), Matrix(), Vector()};
    CHECK(post.project(2, limits).support == truth);
}

TEST(the_program_of_release_e61b36a_runs) {
    const Problem data(80, 6, 1);
    const Eigen::MatrixXf narrow = data.x.cast<float>();
    use_the_selectors(data, Features(narrow).imputed());
    use_resampling(data);
    use_the_posterior(data);
    CHECK(class_scores({7, 7, 8, 9}, Vector::Ones(4)).cols() == 2);
}

}  // namespace test::e61b36a
