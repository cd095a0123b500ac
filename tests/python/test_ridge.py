import pickle

import multisel as ms
import numpy as np
import pytest
from designs import KINDS, design, in_odd_units, load, orthonormal, simulate, standardize
from numpy.testing import assert_allclose
from sklearn.linear_model import Ridge


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize(("n", "p"), [(60, 12), (15, 40), (90, 70)])
def test_equals_scikit_learn_and_leaving_rows_out(n, p, intercept):
    X, Y = in_odd_units(*simulate(n, p, 3))
    path = ms.ridge_path(X, Y, [0.1, 30, 2], scale_x=False, scale_y=False, fit_intercept=intercept)
    assert list(path.params) == [30, 2, 0.1]
    for k, alpha in enumerate(path.params):
        peer = Ridge(alpha, fit_intercept=intercept, solver="svd")
        assert_allclose(path[k].coef, peer.fit(X, Y).coef_.T, atol=1e-9)
        assert_allclose(path[k].intercept, peer.intercept_, atol=1e-8)
        assert_allclose(path.rss[k], np.sum((peer.predict(X) - Y) ** 2, axis=0))
        values = np.linalg.svd(X - intercept * X.mean(axis=0), compute_uv=False)
        assert_allclose(path.df[k], np.sum(values**2 / (values**2 + alpha)))
        errors = [(peer.fit(np.delete(X, i, 0), np.delete(Y, i, 0)).predict(X[[i]]) - Y[i]) ** 2 for i in range(n)]
        assert_allclose(path.loo_error[k], np.mean(errors), rtol=1e-8)


@pytest.mark.parametrize("kind", KINDS)
def test_zero_penalty_is_the_solution_of_least_norm(kind):
    X, Y = design(kind, 2, 1)
    assert_allclose(ms.ridge_path(X, Y, 0)[0].coef, np.linalg.pinv(X, 1e-10) @ Y, atol=1e-8)


@pytest.mark.parametrize("name", ["tecator", "corn_m5"])
def test_spectra_keep_their_small_directions(name):
    X, Y = map(standardize, load(name))
    u, s, vt = np.linalg.svd(X, full_matrices=False)
    path = ms.ridge_path(X, Y)
    for k in (0, 50, 99):
        expected = vt.T @ ((s * (s > 1e-9) / (s**2 + path.params[k]))[:, None] * (u.T @ Y))
        assert_allclose(path[k].coef, expected, atol=1e-7 * np.abs(expected).max())


@pytest.mark.parametrize("smallest", [0, 1e-3, 1e-7])
def test_related_genotypes_with_repeated_and_nearly_repeated_rows(smallest):
    rng = np.random.default_rng(0)
    X = rng.binomial(2, 0.3, (150, 700)).astype(float)
    X = np.vstack([X, X[:30] + smallest * rng.normal(size=(30, 700))])
    X, y = (X - X.mean(axis=0)) / X.std(axis=0), rng.normal(size=180)
    u, d, vt = np.linalg.svd(X, full_matrices=False)
    for alpha in (100, 1e-4):
        expected = vt.T @ (d / (d**2 + alpha) * (u.T @ (y - y.mean())))
        assert_allclose(ms.ridge_path(X, y, [alpha])[0].coef, expected, atol=1e-7 * np.abs(expected).max())


def test_orthonormal_shrinks_every_coefficient_alike():
    X, Y = orthonormal(40, 7, 2)
    assert_allclose(ms.ridge_path(X, Y, [10])[0].coef, X.T @ Y / 50, atol=1e-12)


def test_a_short_path_of_wide_data_holds_its_coefficients_and_equals_the_long_one():
    rng = np.random.default_rng(0)
    X, Y, alphas = rng.normal(size=(120, 900)), rng.normal(size=(120, 3)), np.geomspace(1e4, 1e-2, 31)
    X[100:] = X[:20] + 1e-4 * rng.normal(size=(20, 900))
    short, long = (ms.ridge_path(X, Y, each, include=[4]) for each in (alphas[::10], alphas))
    assert len(pickle.dumps(short)) < len(pickle.dumps(long)) / 4
    assert_allclose(short.coefs, long.coefs[::10], atol=1e-10)
    assert_allclose(short.intercepts, long.intercepts[::10], atol=1e-10)
    assert_allclose(short.loo_error, long.loo_error[::10])
