"""Defaults give a good model, and nothing decides one in silence."""

import multisel as ms
import numpy as np
import pandas as pd
import pytest
import sklearn
from designs import load, simulate
from multisel.estimators import MRSR, SVS, BestSubset, GroupLasso, Stepwise
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.model_selection import GroupKFold, KFold, cross_validate

pytestmark = pytest.mark.slow
each_kind = pytest.mark.parametrize("kind", [MRSR, SVS, GroupLasso, Stepwise, BestSubset])


@each_kind
def test_spectra_give_a_good_model(kind):
    X, Y = load("tecator")
    fitted = kind().fit(X[:172], Y[:172])
    assert fitted.score(X[172:], Y[172:]) > 0.9
    assert (fitted.cv_.at_edge, fitted.cv_.best_index < len(fitted.cv_.params) - 1) == (False, True)


@each_kind
def test_wide_data_keep_the_signal_and_leave_the_noise(kind):
    X, noise = simulate(60, 400, 6, 0, informative=0)
    assert len(kind().fit(X, noise).support_) <= 1
    support = set(kind().fit(X, noise + X[:, [7]] - X[:, [70]]).support_)
    assert support == {7, 70} if kind in (Stepwise, BestSubset) else support >= {7, 70}


@each_kind
@pytest.mark.parametrize("criterion", ["auto", "bic"])
def test_a_cap_follows_the_rank(kind, criterion):
    levels, noise = np.eye(9)[:, 1:], 0.1 * np.cos(np.arange(180))
    repeated = kind(criterion=criterion).fit(np.tile(levels, (20, 1)), np.tile(np.arange(9), 20) + noise)
    weighted = kind(criterion=criterion).fit(levels, np.arange(9.0), sample_weight=np.full(9, 20))
    assert len(repeated.support_) == len(weighted.support_) == 8


@each_kind
def test_many_true_features_are_not_cut_off(kind):
    X, noise = simulate(500, 70, 1, 0, informative=0)
    y = X.sum(axis=1) + 0.1 * noise[:, 0]
    assert min(kind(criterion=criterion).fit(X, y).score(X, y) for criterion in ("auto", "bic")) > 0.999


@each_kind
@pytest.mark.parametrize("criterion", ["auto", "aic"])
def test_a_cap_that_decides_warns(kind, criterion):
    X, Y = simulate(100, 12, 2, 0, informative=8, snr=50)
    with pytest.warns(UserWarning, match="max_features"):
        fitted = kind(max_features=3, criterion=criterion).fit(X, Y)
    assert 1 <= len(fitted.support_) <= 3
    assert fitted.cv_.at_edge if criterion == "auto" else not hasattr(fitted, "cv_")


@pytest.mark.parametrize(
    ("method", "name", "too_simple", "too_free", "enough"),
    [
        (ms.group_lasso_path, "alphas", [0.5, 0.3], [1e-3, 1e-4], [2, 0.05, 1e-4]),
        (ms.ridge_path, "alphas", [1e4, 1e3], [1e-2, 1e-3], [1e4, 3, 1e-3]),
        (ms.svs_path, "radii", [0.1, 0.2], [4, 6], [0, 1.5, 50]),
        (ms.best_subset, "sizes", [1, 2], [10, 18], [1, 4, 18]),
    ],
)
def test_the_edge_of_a_callers_grid(method, name, too_simple, too_free, enough):
    X, Y = simulate(34, 20, 2, 0.3, informative=4, snr=5)
    for grid in (too_simple, too_free):
        with pytest.warns(UserWarning, match=f"edge of what {name} allows"):
            assert ms.cross_validate(method, X, Y, **{name: grid}).at_edge
    assert not ms.cross_validate(method, X, Y, **{name: enough}).at_edge


def test_an_extended_grid_is_the_path_that_one_call_gives():
    X, Y = load("tecator")
    for found, method in [
        (ms.cross_validate(ms.group_lasso_path, X, Y), ms.group_lasso_path),
        (SVS().fit(X, Y).cv_, ms.svs_path),
    ]:
        whole = method(X, Y, found.params)
        assert_allclose(found.result.rss, whole.rss, rtol=2e-2)
        middle = found.params[-2:].mean()
        model = found.result.at(middle)
        assert_allclose(model.rss, np.sum((Y - model.predict(X)) ** 2, axis=0), rtol=1e-6)
        assert_array_equal(found.n_features, [len(model.support) for model in found.result])
    assert found.params[found.best_index] > 100


@pytest.mark.parametrize("options", [{"penalty_factor": [1e-4] + [1] * 7}, {"l1_ratio": 1e-4}])
def test_a_small_factor_does_not_lift_the_grid(options):
    X, noise = simulate(200, 8, 1, 0, informative=0)
    y = X[:, 0] + 2 * X[:, 1] + 0.1 * noise[:, 0]
    assert ms.group_lasso_path(X, y, **options)[-1].coef[1] > 1.8
    assert GroupLasso(**options).fit(X, y).score(X, y) > 0.99


def test_whatever_interpolates_says_so():
    X, Y = simulate(20, 40, 3, 0, informative=30, snr=1e3)
    for call in (
        lambda: ms.best_model(X[:10, :14], Y[:10, 0], "aic"),
        lambda: ms.best_subset(X, Y, 2, groups=np.arange(40) // 10),
        lambda: ms.mic(X, Y, coding="full", bits_per_coef=0),
        lambda: ms.stepwise_path(X, Y).select(within=0),
    ):
        with pytest.warns(UserWarning, match="interpolates"):
            call()
    assert "fit anything" in repr(ms.best_subset(X, Y, groups=np.arange(40) // 10))


def test_select_within():
    X, noise = simulate(100, 8, 2, 0, informative=0)
    Y = np.column_stack([X[:, 0], X[:, 1] + X[:, 2] + 0.01 * X[:, 3]]) + 1e-3 * noise
    assert ms.stepwise_path(X, Y).select(within=1e-3).selected == [0, 1, 2]
    assert ms.best_subset(X, Y).select(within=1e-6).selected == ms.best_subset(X, Y).select("BIC").selected[:4]
    assert list(np.count_nonzero(ms.best_subset(X, Y, shared=False).select(within=1e-3).coef, axis=0)) == [1, 2]
    with pytest.raises(ValueError, match="within must"):
        ms.stepwise_path(X, Y).select(within=-1)


def replicated():
    """Noise, of which each sample is scanned four times. Only a fold that sees a copy can predict it."""
    X, Y = simulate(15, 40, 1, 0, informative=0)
    return X.repeat(4, axis=0) + 1e-3 * simulate(60, 40, 1, 0, 1)[0], Y[:, 0].repeat(4), np.arange(60) // 4


@pytest.mark.parametrize("cv", [5, "loo", GroupKFold(3)])
def test_row_groups_stay_in_one_fold(cv):
    X, y, sample = replicated()
    with pytest.warns(UserWarning, match="as replicate scans do"):
        assert ms.cross_validate(ms.stepwise_path, X, y).mean.min() < 0.2
    found = ms.cross_validate(ms.stepwise_path, X, y, cv=cv, row_groups=pd.Series(sample).astype(str))
    assert found.mean.min() > 0.6
    with pytest.warns(UserWarning, match="both sides"):
        ms.cross_validate(
            ms.stepwise_path, X, y, cv=list(KFold(4, shuffle=True, random_state=0).split(X)), row_groups=sample
        )
    with pytest.raises(ValueError, match="row_groups must"):
        ms.cross_validate(ms.stepwise_path, X, y, cv=cv, row_groups=sample[1:])


@each_kind
def test_an_estimator_heeds_cv_and_groups(kind):
    X, y, sample = replicated()
    splits = list(GroupKFold(3).split(X, y, sample))
    by_hand = kind(criterion="cv", cv=splits).fit(X, y)
    assert_allclose(kind(cv=GroupKFold(3)).fit(X, y, groups=sample).cv_.mean, by_hand.cv_.mean)
    assert_array_equal(kind(cv=splits).fit(X, y).coef_, by_hand.coef_)
    with sklearn.config_context(enable_metadata_routing=True):
        outer = cross_validate(kind(), X, y, cv=GroupKFold(2), params={"groups": sample}, return_estimator=True)
    assert_allclose(
        outer["estimator"][0].cv_.mean,
        kind().fit(X[train := next(GroupKFold(2).split(X, y, sample))[0]], y[train], groups=sample[train]).cv_.mean,
    )
    with pytest.warns(UserWarning, match="cv has no effect"):
        kind(criterion="bic", cv=3).fit(*simulate(40, 5, 1))


def test_repeats_pool_the_shuffles_of_one_generator():
    X, Y = simulate(30, 6, 2)
    rng = np.random.default_rng(3)
    parts = [np.sort(part) for _ in range(3) for part in np.array_split(rng.permutation(30), 4)]
    by_hand = ms.cross_validate(ms.mrsr_path, X, Y, cv=[(np.setdiff1d(range(30), part), part) for part in parts])
    found = ms.cross_validate(ms.mrsr_path, X, Y, cv=4, repeats=3, random_state=3)
    assert_array_equal(found.mean, by_hand.mean)
    # Repeats hold out the same rows again, and so do not count as more folds.
    assert_allclose(found.stderr, by_hand.stderr * np.sqrt(11 / 3))


def test_the_default_subset_is_proven_where_that_is_quick_and_repeats_where_not():
    assert BestSubset(6).fit(*simulate(300, 50, 1, informative=8)).gap_ == 0
    X, Y = simulate(40, 300, 2, 0.95, informative=8)
    one, two = (BestSubset(8, n_threads=n, effort=0.1).fit(X, Y) for n in (1, 2))
    assert_array_equal(one.coef_, two.coef_)
    assert one.gap_ > 0


@pytest.mark.parametrize("shape", [(12, 30), (70, 60), (60, 90)])
def test_ridge_leaves_out_whole_rows_down_to_no_penalty(shape):
    X, Y = simulate(*shape, 2, 0)
    options = {"sample_weight": 0.5 + np.arange(shape[0]) % 3, "scale_x": False, "scale_y": False}
    path = ms.ridge_path(X, Y, [5, 1e-9, 0], **options)
    folds = [
        ms.cross_validate(ms.ridge_path, X, Y, cv="loo", alphas=[alpha], **options).mean[0] for alpha in path.params
    ]
    assert_allclose(path.loo_error, folds, rtol=1e-6)
