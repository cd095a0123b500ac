import multisel as ms
import numpy as np
import pytest
from designs import KINDS, design, in_odd_units, load, orthonormal, simulate, standardize
from numpy.testing import assert_allclose
from sklearn.linear_model import ElasticNet, MultiTaskElasticNet


def duality_gap(X, Y, W, alpha):
    """Primal less dual at the rescaled residual, as a share of the objective at zero."""
    R = Y - X @ W
    dual = R * min(1, len(X) * alpha / np.linalg.norm(X.T @ R, axis=1).max())
    primal = np.sum(R**2) / 2 + len(X) * alpha * np.linalg.norm(W, axis=1).sum()
    return (primal - np.sum(dual * Y) + np.sum(dual**2) / 2) / (np.sum(Y**2) / 2)


@pytest.mark.parametrize("l1_ratio", [1.0, 0.4])
@pytest.mark.parametrize(("n", "p", "q"), [(60, 12, 3), (20, 50, 3), (60, 12, 1)])
def test_equals_scikit_learn(n, p, q, l1_ratio):
    X, Y = in_odd_units(*simulate(n, p, q))
    path = ms.group_lasso_path(X, Y, [1, 0.2], l1_ratio=l1_ratio, tol=1e-13, scale_x=False, scale_y=False)
    for model, alpha in zip(path, path.params, strict=True):
        peer = (MultiTaskElasticNet if q > 1 else ElasticNet)(alpha, l1_ratio=l1_ratio, tol=1e-14, max_iter=10**5).fit(
            X, Y
        )
        assert_allclose(model.coef, peer.coef_.T.reshape(p, q), atol=1e-6)
        assert_allclose(model.intercept, peer.intercept_, atol=1e-5)


@pytest.mark.parametrize("l1_ratio", [1.0, 0.5])
@pytest.mark.parametrize("kind", KINDS)
def test_optimality_with_penalty_factors(kind, l1_ratio):
    for seed in range(4):
        X, Y = design(kind, 1 + seed, seed)
        factor = (
            np.random.default_rng(seed).choice([0, 0.5, 1, 1, 1, 2], X.shape[1]) if seed % 2 else np.ones(X.shape[1])
        )
        path = ms.group_lasso_path(X, Y, np.geomspace(1, 1e-3, 12), l1_ratio=l1_ratio, penalty_factor=factor, tol=1e-12)
        for model, alpha in zip(path, path.params, strict=True):
            W, weight = model.coef, (alpha * factor)[:, None]
            c = X.T @ (Y - X @ W) / len(X) - (1 - l1_ratio) * weight * W
            on = model.support
            assert (np.linalg.norm(c, axis=1) <= l1_ratio * weight[:, 0] + 2e-6).all()
            assert_allclose(c[on], l1_ratio * weight[on] * W[on] / np.linalg.norm(W[on], axis=1)[:, None], atol=2e-6)
            assert_allclose(model.rss, np.sum((Y - X @ W) ** 2, axis=0), atol=1e-8)


@pytest.mark.parametrize("name", ["corn_m5", "tecator", "soil_mir_yamsys", "simulated"])
def test_converges_on_spectra_and_the_gaps_are_true(name):
    X, Y = simulate(100, 1000, 12, informative=10) if name == "simulated" else map(standardize, load(name))
    path = ms.group_lasso_path(X, Y)
    assert (len(path), len(path[0].support), len(path[1].support) > 0) == (100, 0, True)
    assert_allclose(path.params[-1], 0.01 * path.params[0])
    assert path.gaps.max() <= 1e-6
    assert_allclose(
        path.gaps, [duality_gap(X, Y, W, a) for W, a in zip(path.coefs, path.params, strict=True)], atol=1e-11
    )


def test_converges_on_spectra_at_tiny_penalties():
    X, Y = map(standardize, load("corn_m5"))
    path = ms.group_lasso_path(X, Y, [1e-3, 1e-5])
    assert max(duality_gap(X, Y, W, a) for W, a in zip(path.coefs, path.params, strict=True)) <= 1e-6


def test_orthonormal_is_the_soft_threshold_of_rows():
    X, Y = orthonormal(40, 7, 3)
    ols = X.T @ Y / 40
    expected = ols * np.maximum(1 - 0.5 / np.linalg.norm(ols, axis=1), 0)[:, None]
    assert_allclose(ms.group_lasso_path(X, Y, [0.5])[0].coef, expected, atol=1e-12)


def test_an_unreachable_tolerance_warns():
    with pytest.warns(ms.ConvergenceWarning, match="duality gap"):
        assert ms.group_lasso_path(*simulate(30, 10, 2), tol=1e-300).status == "not_converged"


def test_tall_data_with_too_many_features_to_reduce():
    X, Y = simulate(800, 350, 2)
    path = ms.group_lasso_path(X, Y, [0.05], tol=1e-9)
    assert len(path[0].support) > 0
    assert duality_gap(X, Y, path[0].coef, 0.05) <= 1e-9
