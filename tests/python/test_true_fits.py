"""A fit is not misled by wide factors or exact fits, and what it shows of itself is true."""

import io
import pickle

import multisel as ms
import numpy as np
import pandas as pd
import pytest
from designs import load, simulate
from matplotlib.figure import Figure
from multisel import plot
from multisel.estimators import MRSR, BestSubset, Stepwise
from multisel.plot._axes import ACCENT
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from sklearn.utils.estimator_checks import check_estimators_pickle

pytestmark = pytest.mark.slow


def with_factors(numbers, levels, seed=0, n=200):
    rng = np.random.default_rng(seed)
    X = pd.DataFrame(rng.normal(size=(n, numbers))).add_prefix("x")
    return X.assign(**{name: [f"{name}{k}" for k in rng.integers(0, levels, n)] for name in "uvw"}), rng.normal(size=n)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", [BestSubset, Stepwise])
@pytest.mark.parametrize("criterion", ["auto", "cv", "bic"])
def test_a_wide_factor_pays_for_its_columns(kind, criterion, seed):
    X, noise = with_factors(6, 30, seed)
    y = 0.45 * (X.x0 + X.x1) + noise
    chosen = set(kind(criterion=criterion).fit(X, y).model_.columns)
    assert {"x0", "x1"} <= chosen <= set(X.columns[:6])
    effect = 2 * np.cos(X.v.str[1:].astype(int))
    assert set(kind(criterion=criterion).fit(X, y + effect).model_.columns) & set("uvw") == {"v"}
    assert not set(kind(criterion=criterion).fit(X[list("uvw")], noise).model_.columns)


@pytest.mark.parametrize("method", [ms.stepwise_path, ms.best_subset])
def test_resampling_is_not_misled_by_factors_of_noise(method):
    X, noise = with_factors(20, 10)
    assert not set(ms.stability_selection(method, X, X.x0 + noise, 4).columns) & set("uvw")
    few = X[["x0", "u", "v", "w"]]
    assert ms.stability_selection(method, few, X.x0 + noise, 3, threshold=0.9).columns == ["x0"]
    X, noise = with_factors(6, 30)
    with pytest.warns(UserWarning, match="many levels"):
        ms.cross_validate(method, X, 0.35 * (X.x0 + X.x1) + noise)


@pytest.mark.parametrize("shared", [True, False])
def test_an_exact_fit_is_not_padded_with_the_first_columns(shared):
    X = np.random.default_rng(0).normal(size=(100, 50))
    Y = np.column_stack([X[:, 20] + X[:, 30], X[:, 40]])
    assert ms.stability_selection(ms.best_subset, X, Y, 5, shared=shared, n_pairs=10).support.tolist() == [20, 30, 40]


def highlighted(fit):
    ax = plot.subsets(fit, ax=Figure().subplots())
    return sum(len(line.get_xdata()) for line in ax.lines if line.get_color() == ACCENT)


def test_the_cross_validation_holds_the_subset_that_was_fitted():
    X, Y = load("tecator")
    fit = pickle.loads(pickle.dumps(BestSubset().fit(X[:172], Y[:172])))
    found, size = fit.cv_, len(fit.support_)
    assert fit.gap_ > 0
    assert found.params[found.fit_index] == size == highlighted(fit)
    assert_array_equal(found.result[size].coef, fit.model_.coef)
    assert_array_equal(found.best.coef, found.result[int(found.params[found.best_index])].coef)
    assert repr(found).splitlines()[2].split()[:2] == ["fit", str(size)]


@pytest.mark.parametrize("criterion", ["auto", "bic"])
def test_each_target_chooses_its_own_size(criterion):
    X, noise = simulate(200, 12, 3, 0, informative=0)
    Y = np.column_stack([X[:, 0], X[:, 1:6].sum(axis=1), 0 * X[:, 0]]) + 0.05 * noise
    fit = BestSubset(shared=False, criterion=criterion).fit(X, Y)
    assert [np.flatnonzero(row).tolist() for row in fit.coef_] == [[0], [1, 2, 3, 4, 5], []]
    if criterion == "auto":
        assert (fit.cv_.params[fit.cv_.fit_index].tolist(), highlighted(fit)) == ([1, 5, 0], 6)


def test_the_defaults_of_the_estimators():
    X, Y = simulate(60, 8, 2)
    assert_array_equal(MRSR(cv=None).fit(X, Y).cv_.mean, MRSR().fit(X, Y).cv_.mean)
    assert BestSubset().time_limit is None
    with pytest.warns(UserWarning, match="max_candidates has no effect"):
        BestSubset(max_candidates=50).fit(X, Y)
    check_estimators_pickle("MRSR", MRSR(2, missing="drop"))


@pytest.mark.parametrize("method", ["lasso", "lar", "stagewise"])
def test_max_features_ends_a_least_angle_path(method):
    X, Y = simulate(40, 30, 1, 0.9)
    whole = ms.lars_path(X, Y, method=method)
    for most in (0, 1, 7, 20):
        path = ms.lars_path(X, Y, method=method, max_features=most)
        assert (path.status, len(path)) == ("max_features", np.argmax([len(m.support) > most for m in whole]))
        assert_allclose(path.coefs, whole.coefs[: len(path)], atol=1e-9)


def test_svs_takes_exclude():
    X, Y = simulate(40, 6, 2)
    assert_allclose(ms.svs(np.hstack([Y, X]), Y, 1, exclude=[0, 1]).coef[2:], ms.svs(X, Y, 1).coef, atol=1e-7)


def test_inflation():
    rng = np.random.default_rng(0)
    family = np.arange(200) % 10
    markers = rng.binomial(2, rng.uniform(0.1, 0.9, (10, 1000))[family])
    Y = np.column_stack([rng.normal(size=10)[family], np.zeros(200)]) + rng.normal(size=(200, 2))
    found = ms.association_test(np.hstack([markers, 0 * markers]), Y)
    assert_allclose(found.inflation, np.median(found.tvalues[:1000] ** 2, axis=0) / stats.f.median(1, found.df))
    assert f"inflation is {found.inflation[0]:.3g} for y0," in repr(found)
    adjusted = ms.association_test(markers, Y[:, 0], covariates=pd.Categorical(family))
    assert abs(adjusted.inflation - 1) < 0.25
    assert "inflation" not in repr(adjusted)


def test_permutations_say_when_covariates_make_them_inexact():
    rng = np.random.default_rng(0)
    X, y, z = rng.normal(size=(40, 20)), rng.lognormal(0, 1.5, 40), rng.normal(size=(40, 3))
    with pytest.warns(UserWarning, match="skewed"):
        ms.association_test(X, y, covariates=z, correction="permutation")
    assert len(ms.association_test(X, np.log(y), covariates=z, correction="permutation")) == 0


ROUNDINGS = [lambda a: a.round(6), lambda a: a.round(3), np.float32, np.vectorize(lambda a: float(f"{a:.4g}"))]


@pytest.mark.parametrize("rounded", ROUNDINGS)
@pytest.mark.parametrize("p", [59, 200])
def test_a_rounded_covariance_is_accepted(rounded, p):
    X, Y, coef = ms.datasets.make_sparse_regression(60, p, 1, 2, snr=10)
    exact = np.cov(np.c_[X, Y].T)
    found = ms.best_subset(ms.Moments.from_covariance(60, rounded(exact), 1), sizes=2)[2]
    assert_allclose(found.coef, ms.best_subset(X, Y, 2)[2].coef, rtol=0.05)
    assert found.support.tolist() == np.flatnonzero(coef).tolist()
    exact[0, 1] = exact[1, 0] = -0.9
    with pytest.raises(ValueError, match="shrink"):
        ms.Moments.from_covariance(60, rounded(exact), 1)


@pytest.mark.parametrize("change", ["shared axis", "moved spine"])
def test_a_dollar_stays_text_on_ticks_that_are_made_later(change):
    X, Y = simulate(30, 3, 1)
    figure = Figure()
    ax, _ = figure.subplots(2, sharex=change == "shared axis")
    plot.subsets(ms.best_subset(pd.DataFrame(X, columns=["cost $_$", "b", "c"]), Y), ax=ax)
    if change == "moved spine":
        ax.spines["bottom"].set_position(("outward", 5))
    figure.savefig(io.BytesIO(), format="png")
    assert any(label.get_text() == "cost $_$" for each in figure.axes for label in each.get_xticklabels())


def test_other_ways_in_which_a_factor_of_noise_could_keep_an_effect_out():
    X, noise = with_factors(6, 30)
    y = 0.45 * (X.x0 + X.x1) + noise
    for found in (ms.stepwise_path(X, y), ms.best_subset(X, y)):
        with pytest.warns(UserWarning, match="keeps it out"):
            found.select("bic")
    dummies = pd.get_dummies(X, drop_first=True)
    assert Stepwise(groups=[name.split("_")[0] for name in dummies]).fit(dummies, y).model_.columns == ["x0", "x1"]
    other = sum(3 * np.cos(X[name].str[1:].astype(int)) for name in "uvw") + noise[::-1]
    assert np.flatnonzero(BestSubset(shared=False).fit(X, np.c_[y, other]).coef_[0]).tolist() == [0, 1]


@pytest.mark.parametrize("container", [np.asarray, pd.DataFrame])
@pytest.mark.parametrize("spoilt", [0, 1])
def test_an_error_numbers_the_callers_rows_when_some_are_dropped(container, spoilt):
    data = simulate(30, 4, 2)
    data[0][:3, 0], data[spoilt][9, 1] = np.nan, np.inf
    with pytest.raises(ValueError, match=r"column 1 has an infinity at row 9"):
        ms.stepwise_path(*map(container, data), missing="drop")
