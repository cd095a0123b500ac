import multisel as ms
import numpy as np
import oracles
import pytest
from designs import KINDS, chemical_reaction, design, in_odd_units, leave_one_out, load, simulate, standardize
from numpy.testing import assert_allclose
from sklearn.linear_model import lars_path

NORMS = [1, 1.5, 2, 3, np.inf]


def assert_mrsr_conditions(X, Y, path, norm, tol=1e-9):
    """At each knot and midway, the features that have entered share the largest correlation."""
    assert (np.diff(path.params) <= 0).all()
    points = [(k, path.params[k], path[k]) for k in range(len(path))]
    points += [(k + 1, c, path.at(c)) for k, c in enumerate((path.params[1:] + path.params[:-1]) / 2)]
    for k, level, model in points:
        R = Y - model.predict(X)
        sizes = np.linalg.norm(X.T @ R, norm, axis=1) / len(X)
        assert sizes.max() <= level + tol
        assert_allclose(sizes[path.order[:k]], level, atol=tol)
        assert set(model.support) <= set(path.order[:k])
        assert_allclose(model.rss, np.sum(R**2, axis=0), atol=1e-7)


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize(("n", "p"), [(60, 12), (15, 40), (200, 10)])
def test_equals_the_literal_algorithm(norm, n, p):
    X, Y = simulate(n, p, 4, seed=n)
    order, coefs, levels = oracles.mrsr(X, Y, norm, p)
    path = ms.mrsr_path(X, Y, norm=norm)
    assert list(path.order) == order
    assert path.status == "complete"
    assert_allclose(path.params, levels, atol=1e-10)
    assert_allclose(path.coefs, coefs, atol=1e-8)


def test_one_target_is_scikit_learns_lar():
    X, Y = simulate(80, 15, 1, rho=0.2)
    alphas, order, coefs = lars_path(X, Y[:, 0], method="lar")
    path = ms.mrsr_path(X, Y[:, 0])
    assert list(path.order) == order
    assert_allclose(path.params, alphas, atol=1e-12)
    assert_allclose(path.coefs, coefs.T, atol=1e-10)


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize("kind", KINDS)
def test_conditions_hold_on_awkward_designs(kind, norm):
    for seed in range(6):
        X, Y = design(kind, 1 + seed % 3, seed)
        path = ms.mrsr_path(X, Y, norm=norm)
        assert_mrsr_conditions(X, Y, path, norm)
        assert_allclose(path[-1].predict(X), X @ oracles.lstsq(X, Y), atol=1e-8)
        assert len(path.order) <= np.linalg.matrix_rank(X, 1e-9)


@pytest.mark.parametrize(("q", "norm", "rho"), [(1, 2, 0.5), (5, 1, 0.9), (5, 2, 0.0), (3, np.inf, 0.99), (4, 3, 0.5)])
def test_blocks_of_steps_on_a_working_set_stay_exact(q, norm, rho):
    X, Y = simulate(120, 3000, q, rho, informative=30)
    X[:, 2000:2100] = X[:, :100]
    path = ms.mrsr_path(X, Y, norm=norm)
    assert_mrsr_conditions(X, Y, path, norm)
    assert len(path.order) == 119
    assert not set(path.order) & set(range(2000, 2100))


def test_tied_features_enter_by_index_through_steps_of_length_zero():
    X = simulate(30, 6, 1)[0]
    path = ms.mrsr_path(X, X, norm=np.inf)
    assert list(path.order) == list(range(6))
    assert_allclose(path.params, [1] * 6 + [0], atol=1e-12)
    assert_allclose(path[-1].coef, np.eye(6), atol=1e-12)


def test_spectra_run_to_least_squares():
    X, Y = map(standardize, load("tecator"))
    path = ms.mrsr_path(X, Y)
    assert len(path.order) == 100
    assert_allclose(path.rss[-1], np.sum(oracles.residual(X, Y, range(100)) ** 2, axis=0), rtol=1e-7)
    assert_mrsr_conditions(X, Y, path, 2)


def test_results_are_in_the_callers_units():
    X, Y = simulate(50, 8, 3)
    raw_x, raw_y = in_odd_units(X, Y)
    scaled, raw = ms.mrsr_path(X, Y), ms.mrsr_path(raw_x, raw_y)
    assert_allclose(raw.params, scaled.params, atol=1e-12)
    assert_allclose(raw.predict(raw_x), scaled.predict(X) * raw_y.std(axis=0) + raw_y.mean(axis=0), atol=1e-9)
    assert_allclose(raw.rss, np.sum((raw.predict(raw_x) - raw_y) ** 2, axis=1))
    unscaled = ms.mrsr_path(raw_x, raw_y, scale_x=False, scale_y=False, fit_intercept=False)
    assert_allclose(unscaled.params, oracles.mrsr(raw_x, raw_y, 2, 8)[2], atol=1e-9)
    assert not unscaled.intercepts.any()


def test_max_features_cuts_the_same_path_short():
    X, Y = simulate(50, 8, 3)
    whole = ms.mrsr_path(X, Y)
    for limit in (0, 3):
        part = ms.mrsr_path(X, Y, max_features=limit)
        assert (part.status, len(part), len(part[-1].support)) == ("max_features", limit + 1, limit)
        assert_allclose(part.coefs, whole.coefs[: limit + 1], atol=1e-12)


@pytest.mark.parametrize(("norm", "error"), [(1, 0.3822), (2, 0.3971), (np.inf, 0.4072)])
def test_chemical_reaction_table(norm, error):
    errors, _ = leave_one_out(*chemical_reaction(), lambda X, Y, **o: list(ms.mrsr_path(X, Y, norm=norm, **o)))
    assert (errors.argmin(), round(errors.min(), 4), round(errors[-1], 3)) == (8, error, 0.696)
