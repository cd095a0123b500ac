import multisel as ms
import numpy as np
import pytest
from designs import in_odd_units, simulate
from numpy.testing import assert_allclose
from sklearn.linear_model import Lasso
from sklearn.model_selection import KFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

pytestmark = pytest.mark.slow

METHODS = [
    ms.mrsr_path,
    ms.lars_path,
    ms.stagewise_path,
    ms.stepwise_path,
    ms.ridge_path,
    ms.group_lasso_path,
    ms.svs_path,
    ms.best_subset,
]


def test_equals_a_scikit_learn_pipeline_that_scales_inside_each_fold():
    X, Y = in_odd_units(*simulate(60, 8, 1, snr=1))
    found = ms.cross_validate(ms.lars_path, X, Y[:, 0], cv=KFold(4), scale_y=False)
    for k, alpha in enumerate(found.params[:-1]):
        peer = make_pipeline(StandardScaler(), Lasso(alpha, tol=1e-13, max_iter=10**5))
        errors = -cross_val_score(peer, X, Y[:, 0], cv=KFold(4), scoring="neg_mean_squared_error")
        assert_allclose(
            [found.mean[k], found.target_errors[k], found.stderr[k]],
            [errors.mean(), errors.mean(), errors.std(ddof=1) / 2],
        )
    best = found.mean.argmin()
    assert found.best_index == best
    assert found.one_se_index == np.argmax(found.mean <= found.mean[best] + found.stderr[best])
    assert_allclose(found.one_se.coef, ms.lars_path(X, Y[:, 0], scale_y=False)[found.one_se_index].coef)


@pytest.mark.filterwarnings("ignore:the least held-out error")
def test_leave_one_out_equals_the_closed_form_of_ridge():
    X, Y = in_odd_units(*simulate(25, 6, 2))
    options = {"alphas": [30, 1], "scale_x": False}
    assert_allclose(
        ms.cross_validate(ms.ridge_path, X, Y, cv="loo", **options).mean, ms.ridge_path(X, Y, **options).loo_error
    )


@pytest.mark.filterwarnings("ignore:the least held-out error")
def test_refit_scores_least_squares_on_each_support_with_weights():
    X, Y = simulate(40, 7, 2)
    weights, splits = np.linspace(0.5, 2, 40), list(KFold(3).split(X))
    found = ms.cross_validate(ms.svs_path, X, Y, radii=[0.3, 1], cv=iter(splits), refit=True, sample_weight=weights)
    for k, radius in enumerate(found.params):
        squares = 0
        for train, test in splits:
            support = ms.svs(X[train], Y[train], radius, sample_weight=weights[train]).support
            squares += (
                weights[test]
                @ (
                    Y[test]
                    - ms.least_squares(X[train], Y[train], support, sample_weight=weights[train]).predict(X[test])
                )
                ** 2
            )
        assert_allclose(found.target_errors[k], squares / weights.sum())
    assert_allclose(found.best.coef, ms.least_squares(X, Y, found.best.support, sample_weight=weights).coef)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_finds_the_signal_beside_a_column_that_is_constant_in_one_fold(method):
    X, Y, coef = ms.datasets.make_sparse_regression(80, 10, 1, 2, snr=30, random_state=1)
    X = np.column_stack([X, np.arange(80) == 3])
    found = ms.cross_validate(method, X, Y[:, 0])
    assert set(np.flatnonzero(coef)) <= set(found.one_se.support)
    assert found.mean.min() < 0.06
    assert found.one_se_index <= found.best_index


@pytest.mark.parametrize(("method", "options"), [(ms.stepwise_path, {}), (ms.best_subset, {"sizes": [1, 2, 3]})])
@pytest.mark.filterwarnings("ignore:the least held-out error")
def test_a_forced_column_that_is_constant_in_one_fold(method, options):
    X, Y = simulate(40, 5, 1, informative=1, snr=50)
    X = np.column_stack([X, np.arange(40) == 3])
    found = ms.cross_validate(method, X, Y, include=[5], **options)
    assert 5 in found.best.support
    assert found.mean[0] > 0.9 > 0.1 > found.mean[1]


def test_the_simplest_model_of_a_backward_path_is_at_its_end():
    found = ms.cross_validate(ms.stepwise_path, *simulate(80, 10, 2, informative=2, snr=20), direction="backward")
    assert len(found.one_se.support) == 2


def test_a_method_option_named_method():
    X, Y = simulate(40, 6, 1)
    lar = ms.cross_validate(ms.lars_path, X, Y, method="lar")
    assert_allclose(lar.mean, ms.cross_validate(method=ms.mrsr_path, X=X, Y=Y).mean)


@pytest.mark.parametrize("refit", [False, True])
def test_missing_values_are_left_out_of_the_errors(refit):
    X, Y = simulate(60, 6, 2, snr=30)
    Y[::5, 0] = np.nan
    assert ms.cross_validate(ms.svs_path, X, Y, missing="ignore", refit=refit).mean.min() < 0.06


@pytest.mark.parametrize(
    ("method", "options"),
    [(ms.mrsr_path, {}), (ms.stepwise_path, {}), (ms.group_lasso_path, {}), (ms.best_subset, {"sizes": range(3)})],
)
def test_pure_noise_picks_next_to_nothing(method, options):
    results = [
        ms.cross_validate(method, *simulate(50, 500, 3, seed=seed, informative=0), **options) for seed in range(5)
    ]
    assert np.median([len(found.best.support) for found in results]) <= 2
    assert max(len(found.one_se.support) for found in results) <= 2


@pytest.mark.parametrize("cv", [1, 99, "all", [], [([0, 1], [50])], [([], [1])], [[0, 1, 2]]])
def test_bad_splits_are_named(cv):
    with pytest.raises(ValueError, match="cv must"):
        ms.cross_validate(ms.mrsr_path, *simulate(20, 3, 1), cv=cv)


def test_an_iterator_among_the_options_reaches_every_fold():
    X, Y = simulate(30, 6, 2)
    assert_allclose(*(ms.cross_validate(ms.best_subset, X, Y, include=forced).mean for forced in (iter([5]), [5])))


@pytest.mark.parametrize("scale", [1e160, 1e-170])
def test_the_choice_survives_errors_that_overflow(scale):
    X, Y = simulate(30, 6, 2)
    assert len({ms.cross_validate(ms.stepwise_path, X, y, scale_y=False).best_index for y in (Y, Y * scale)}) == 1


def test_an_error_within_a_fold_says_so():
    with pytest.raises(ValueError, match="training rows of split 0 of cv: direction 'backward'"):
        ms.cross_validate(ms.stepwise_path, *simulate(8, 6, 1), direction="backward")
