import multisel as ms
import numpy as np
import oracles
import pytest
from designs import KINDS, design, load, orthonormal, simulate, standardize
from numpy.testing import assert_allclose
from scipy.optimize import nnls
from sklearn.linear_model import lars_path


def assert_optimal(X, y, path, method, positive=False, tol=1e-9):
    assert path.status == "complete"
    assert path.params[-1] == 0
    assert (np.diff(path.params) <= 0).all()
    for alpha in [*path.params, *(path.params[1:] + path.params[:-1]) / 2]:
        model = path.at(alpha)
        residual = y - model.predict(X)
        c, active = X.T @ residual / len(X), model.support
        assert (c if positive else np.abs(c)).max() <= alpha + tol
        assert_allclose(model.rss, residual @ residual, atol=1e-7)
        if method == "lasso":
            assert_allclose(c[active], alpha * np.sign(model.coef[active]), atol=tol)
        if method == "lar":
            assert_allclose(np.abs(c[active]), alpha, atol=tol)
    if method == "stagewise":
        # Only the most correlated features move, each in the direction of its correlation.
        for k, change in enumerate(np.diff(path.coefs, axis=0)):
            moved = np.abs(change) > 1e-10
            c = X.T @ (y - X @ path.coefs[k]) / len(X)
            assert_allclose(c[moved], path.params[k] * np.sign(change[moved]), atol=tol)


@pytest.mark.parametrize("positive", [False, True])
@pytest.mark.parametrize("method", ["lar", "lasso", "stagewise"])
@pytest.mark.parametrize("kind", KINDS)
def test_optimality_at_and_between_knots(kind, method, positive):
    for seed in range(25 if "binary" in kind or kind == "factorial" else 5):
        X, Y = design(kind, 1, seed)
        y = Y[:, 0]
        path = ms.lars_path(X, y, method=method, positive=positive)
        assert_optimal(X, y, path, method, positive)
        if not positive:
            assert_allclose(path[-1].predict(X), X @ oracles.lstsq(X, y), atol=1e-8)
        elif method != "lar":
            assert path.coefs.min() >= 0


@pytest.mark.parametrize("method", ["lasso", "stagewise"])
@pytest.mark.parametrize("binary", [False, True])
def test_blocks_of_steps_on_a_working_set_stay_exact(method, binary):
    X, Y = simulate(64, 2500, 1, 0.8, informative=20)
    X, Y = (standardize(1.0 * (X > 1)), standardize(np.round(Y))) if binary else (X, Y)
    assert_optimal(X, Y[:, 0], ms.lars_path(X, Y[:, 0], method=method), method)


def test_a_feature_leaves_and_returns_with_the_other_sign():
    flips = 0
    for seed in range(20):
        X, Y = simulate(20, 12, 1, 0.95, seed)
        path = ms.lars_path(X, Y[:, 0])
        assert_optimal(X, Y[:, 0], path, "lasso")
        flips += np.sum((path.coefs.max(axis=0) > 0) & (path.coefs.min(axis=0) < 0))
    assert flips > 5


def test_lasso_equals_scikit_learn():
    X, Y = simulate(100, 30, 1, 0.8)
    alphas, _, coefs = lars_path(X, Y[:, 0], method="lasso")
    path = ms.lars_path(X, Y[:, 0])
    assert_allclose(path.params, alphas, atol=1e-11)
    assert_allclose(path.coefs, coefs.T, atol=1e-9)


def test_positive_lasso_ends_at_nonnegative_least_squares():
    X, Y = simulate(60, 15, 1, 0.8)
    assert_allclose(ms.lars_path(X, Y[:, 0], positive=True)[-1].coef, nnls(X, Y[:, 0])[0], atol=1e-10)


def test_orthonormal_lasso_is_the_soft_threshold():
    X, Y = orthonormal(40, 7, 1)
    ols, path = X.T @ Y[:, 0] / 40, ms.lars_path(X, Y[:, 0])
    for alpha in np.linspace(0, 1, 21):
        assert_allclose(path.at(alpha).coef, np.sign(ols) * np.maximum(np.abs(ols) - alpha, 0), atol=1e-12)


def test_diabetes_answers():
    X, y = load("diabetes")
    lar, lasso = ms.lars_path(X, y, method="lar"), ms.lars_path(X, y)
    assert list(lar.order + 1) == [3, 9, 4, 7, 2, 10, 5, 8, 6, 1]
    assert round(np.abs(lar[-1].coef).sum(), 1) == 3460.0
    assert lar.scores("cp").argmin() == len(lar.select("cp").support) == 7
    assert [left for left in lasso.to_frame()["left"] if left] == [[6]]
    assert_allclose(lasso[-1].coef, lar[-1].coef)


@pytest.mark.parametrize("name", ["tecator", "corn_m5"])
def test_lasso_on_spectra(name):
    X, Y = map(standardize, load(name))
    path = ms.lars_path(X, Y[:, 1])
    assert_optimal(X, Y[:, 1], path, "lasso")
    assert_allclose(path.rss[-1], oracles.rss(X, Y[:, 1], range(X.shape[1])), rtol=1e-6, atol=1e-12)


def test_max_steps():
    X, Y = simulate(50, 10, 1)
    path = ms.lars_path(X, Y, max_steps=3)
    assert path.status == "max_steps"
    assert_allclose(path.coefs, ms.lars_path(X, Y).coefs[:4], atol=1e-12)


def test_small_steps_equal_the_literal_algorithm():
    X, Y = simulate(50, 8, 1)
    y, w, path = Y[:, 0], np.zeros(8), ms.stagewise_path(X, Y[:, 0], step=0.02)
    for k in range(1, len(path)):
        c = X.T @ (y - X @ w)
        w[np.abs(c).argmax()] += 0.02 * np.sign(c[np.abs(c).argmax()])
        assert_allclose(path.coefs[k], w, atol=1e-12)
    assert path.status == "complete"
    assert (np.diff(path.rss) < 0).all()
    assert np.abs(X.T @ (y - X @ w)).max() / 50 <= 0.01 + 1e-9


def test_small_steps_approach_the_infinitesimal_path():
    X, Y = simulate(50, 8, 1, 0.8)
    exact, steps = ms.lars_path(X, Y[:, 0], method="stagewise"), ms.stagewise_path(X, Y[:, 0], step=2e-4)
    distance = np.cumsum(np.abs(np.diff(exact.coefs, axis=0)).sum(axis=1))
    for k in range(len(distance) - 2):
        assert_allclose(steps.at(distance[k]).coef, exact.coefs[k + 1], atol=5e-3)
