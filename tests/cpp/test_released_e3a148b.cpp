// A user's program, written against release e3a148b. It must compile and run on every later one, so it is never edited.
#include <multisel/core/discoveries.hpp>
#include <multisel/core/errors.hpp>
#include <multisel/core/model.hpp>
#include <multisel/core/moments.hpp>
#include <multisel/core/options.hpp>
#include <multisel/core/path.hpp>
#include <multisel/core/types.hpp>
#include <multisel/inference/association.hpp>
#include <multisel/inference/association_blocks.hpp>
#include <multisel/inference/least_squares.hpp>
#include <multisel/mdl/code_lengths.hpp>
#include <multisel/mdl/mic.hpp>
#include <multisel/mdl/mic_test.hpp>
#include <multisel/paths/group_lasso.hpp>
#include <multisel/paths/lars.hpp>
#include <multisel/paths/mrsr.hpp>
#include <multisel/paths/ridge.hpp>
#include <multisel/paths/stagewise.hpp>
#include <multisel/paths/stepwise.hpp>
#include <multisel/subset/best_subset.hpp>
#include <multisel/subset/subset_options.hpp>
#include <multisel/subset/subsets.hpp>
#include <multisel/subset/uncorrelation.hpp>
#include <multisel/svs/setup.hpp>
#include <multisel/svs/svs.hpp>
#include <multisel/svs/svs_path.hpp>
#include <multisel/version.hpp>

#include "check.hpp"

namespace test::released {

using namespace multisel;

// Options are given by position, which holds their fields to the released order.
const Options shared{true, Vector(), 1, [](const Progress& now) { return now.done >= 0 || now.total > now.gap; }};
const ScaledOptions scaled{shared, true, true};
const Indices truth{1, 4};

/// `data` is X and Y, or their Moments.
template <class... Data>
void use_every_method(const Data&... data) {
    const Path path = mrsr_path(data..., MrsrOptions{scaled, infinity, 3});
    CHECK(path.size() == 4 && path[2].support == truth && path.at(path.params[2]).support == truth);
    CHECK(path.status == "max_features" && path.order.size() == 3 && path.rss.rows() == path.intercepts.rows());
    CHECK(lars_path(data..., LarsOptions{scaled, "lar", false, 2})[2].support == truth);
    CHECK(stagewise_path(data..., StagewiseOptions{scaled, 0.1, 8})[8].support == truth);
    CHECK(stepwise_path(data..., StepwiseOptions{scaled, "forward", "rss", 2, 3, {1}, {0}}).select().support == truth);
    const RidgePath ridge = ridge_path(data..., Vector::Ones(1), scaled);
    CHECK(ridge.df[0] < 6 && ridge.loo_error.size() <= 1 && ridge_path(data...).size() == 100);
    const GroupLassoPath lasso =
        group_lasso_path(data..., Vector::Constant(1, 0.2), GroupLassoOptions{scaled, 1, Vector::Ones(6), 1e-8});
    CHECK(lasso[0].support == truth && lasso.gaps[0] <= 1e-8 && group_lasso_path(data...).size() == 100);
    const SvsOptions svs_options{scaled, 1e-8, "raise", Matrix()};
    const SvsModel one = svs(data..., 0.8, svs_options);
    CHECK(one.support == truth && one.gap <= 1e-8 && one.n_iter >= 0 && one.status == "optimal");
    const SvsPath radii = svs_path(data..., Vector::Constant(1, 0.8), SvsPathOptions{svs_options, 4});
    CHECK(close(radii[0].coef, one.coef, 1e-6) && radii.gaps.size() == 1 && svs_path(data...).size() > 2);

    const SubsetOptions search{shared, true, true, 2, {1}, {0}, {}, "bound", 60, [](const std::string&) {}};
    const Subsets subsets = best_subset(data..., Sizes{2, 3}, search);
    CHECK(subsets.optimal && subsets.status == "optimal" && subsets.unreachable.empty() && subsets.sizes.size() == 2);
    CHECK(subsets.model(2, 0).support == truth && subsets.select("bic").support == truth);
    CHECK(subsets.count(2) == 2 && subsets.gap(2) == 0);
    const BestModel best = best_model(data..., "bic", BestModelOptions{search, Sizes(Indices{1, 2})});
    CHECK(best.support == truth && best.score < best.gap && best.status == "optimal" && best.runners_up.size() == 1);
    CHECK(uncorrelation(data..., shared) < 0.5);

    const MicModel described = mic(data..., MicOptions{shared, "partial", 2, 1, 2});
    CHECK(described.support == truth && described.order.size() == 2 && described.bits_saved.size() == 2);
    const MicDiscoveries saved = mic_test(data..., MicTestOptions{shared, "bh", "partial", 2});
    CHECK(saved.mask(1, 0) && saved.bits_saved[1] > 0 && saved.features.size() == saved.targets.size());
    const AssociationOptions testing{shared, "holm", 0.05, "target", Matrix()};
    const Associations tests = association_test(data..., testing);
    const AssociationEvidence evidence = association_evidence(data..., testing);
    const Index first = tests.features[0];
    CHECK(tests.df == 78 &&
          close(Eigen::Vector4d(tests.slope[0], tests.tvalues[0], tests.pvalues[0], tests.adjusted[0]),
                Eigen::Vector4d(evidence.slope(first), evidence.tvalues(first), evidence.pvalues(first),
                                evidence.adjusted(first))));
    const LeastSquares fit = least_squares(data..., truth, shared);
    CHECK(close(fit.coef, best.coef) && close(fit.intercept, best.intercept) && close(fit.rss, best.rss));
    CHECK(fit.standard_errors(1) > fit.pvalues(1) && fit.tvalues(1) > 5 && fit.r2[0] > 0.8 && fit.df == 77);
    CHECK(fit.intercept_standard_errors.size() == fit.intercept_pvalues.size() && fit.dependent.empty());
    CHECK(fit.fitted.size() == fit.residuals.size() && fit.fitted.size() == fit.jackknife_residuals.size());
}

TEST(a_released_program_runs) {
    const Problem data(80, 6, 1);
    Moments moments = Moments::from_data(data.x.topRows(40), data.y.topRows(40), shared) + Moments();
    moments += Moments::from_data(data.x.bottomRows(40), data.y.bottomRows(40));
    CHECK(moments.n_rows() == 80 && moments.weight() == 80 && moments.n_features() == 6 && moments.n_targets() == 1);
    CHECK(moments.x_mean().size() + moments.y_mean().size() == moments.cross_products().rows());
    use_every_method(data.x, data.y);
    use_every_method(moments);
    CHECK(least_squares(data.x, data.y).predict(MatrixView(data.x)).rows() == 80 && uncorrelation(data.x) > 0);
    CHECK(IntegerCode(1000)(1) > 1 && !std::string(MULTISEL_VERSION).empty());
    CHECK(contains(Cancelled().what(), "cancelled") && contains(OutOfMemory("full").what(), "full"));
}

}  // namespace test::released
