import multisel as ms
import numpy as np
import oracles
import pytest
from designs import (
    KINDS,
    chemical_reaction,
    design,
    in_odd_units,
    leave_one_out,
    load,
    orthonormal,
    simulate,
    standardize,
)
from numpy.testing import assert_allclose
from scipy.optimize import brentq


def radius_of(W):
    return np.abs(W).max(axis=1).sum()


def assert_certified(X, Y, model, radius, tol=1e-8):
    R = Y - model.predict(X)
    C = X.T @ R
    assert radius_of(model.coef) <= radius * (1 + 1e-10)
    assert (
        min(radius * np.abs(C).sum(axis=1).max() - np.sum(C * model.coef), np.sum(R**2) / 2) <= tol * np.sum(Y**2) / 2
    )
    assert_allclose(model.rss, np.sum(R**2, axis=0), atol=1e-7)


def assert_exact_path(X, Y, path, every=1):
    assert path.params[0] == 0
    assert (np.diff(path.params) > 0).all()
    for radius in [*path.params[::every], *((path.params[1:] + path.params[:-1]) / 2)[::every]]:
        assert_certified(X, Y, path.at(radius), radius)


@pytest.mark.parametrize("radius", [0.1, 1, 2.5])
@pytest.mark.parametrize(("n", "p", "q"), [(50, 10, 3), (20, 60, 4), (30, 8, 1)])
def test_equals_clarabel(n, p, q, radius):
    X, Y = simulate(n, p, q, 0.8)
    loss, W = oracles.svs(X, Y, radius)
    model = ms.svs(X, Y, radius)
    assert (model.status, model.gap <= 1e-8) == ("optimal", True)
    assert_allclose(model.rss.sum() / 2, loss, rtol=1e-8)
    assert_allclose(model.coef, W, atol=2e-5)
    assert list(model.support) == list(np.flatnonzero(np.abs(W).max(axis=1) > 1e-6))


def test_orthonormal_closed_form():
    """Each row is clipped at the level that takes the same amount off every active row."""
    X, Y = orthonormal(40, 6, 4)
    ols, path = X.T @ Y / 40, ms.svs_path(X, Y)
    for price in (0.02, 0.3, 0.9):
        levels = [
            brentq(lambda z, r, price: np.maximum(r - z, 0).sum() - price, 0, 9, (row, price), 1e-15)
            if row.sum() > price
            else 0
            for row in np.abs(ols)
        ]
        expected = np.sign(ols) * np.minimum(np.abs(ols), np.array(levels)[:, None])
        assert_allclose(ms.svs(X, Y, sum(levels)).coef, expected, atol=1e-12)
        assert_allclose(path.at(sum(levels)).coef, expected, atol=1e-12)


@pytest.mark.parametrize("kind", KINDS)
def test_awkward_designs(kind):
    for seed in range(10):
        X, Y = design(kind, 1 + seed % 4, seed)
        path = ms.svs_path(X, Y)
        assert path.status == "complete"
        assert_exact_path(X, Y, path)
        assert_allclose(path[-1].predict(X), X @ oracles.lstsq(X, Y), atol=1e-7)
        radii = path.params[-1] * np.array([0.01, 0.3, 0.7, 0.99, 1.2])
        for radius, model in zip(radii, ms.svs_path(X, Y, radii), strict=True):
            assert_certified(X, Y, model, radius)
            assert_certified(X, Y, ms.svs(X, Y, radius), radius)


def test_a_duplicate_leaves_it_all_to_the_lowest_index():
    X, Y = design("duplicates", 3, 0)
    assert not {5, 7, 10} & {*ms.svs(X, Y, 1.5).support, *ms.svs_path(X, Y).order}


@pytest.mark.parametrize("radius", [50, 1e12, np.inf])
def test_a_radius_past_least_squares(radius):
    X, Y = simulate(50, 10, 3)
    assert_allclose(ms.svs(X, Y, radius).coef, oracles.lstsq(X, Y), atol=1e-12)
    assert_allclose(ms.svs_path(X, Y).at(radius).coef, oracles.lstsq(X, Y), atol=1e-11)
    X, Y = simulate(10, 30, 3)
    assert ms.svs(X, Y, radius).rss.max() < 1e-7


def test_radius_zero_is_the_means():
    X, Y = in_odd_units(*simulate(50, 10, 3))
    model = ms.svs(X, Y, 0)
    assert (len(model.support), model.gap, model.status) == (0, 0, "optimal")
    assert_allclose(model.intercept, Y.mean(axis=0))


def test_one_target_is_the_lasso():
    X, Y = simulate(30, 50, 1, 0.8)
    assert_allclose(ms.svs_path(X, Y).coefs, ms.lars_path(X, Y).coefs, atol=1e-8)


@pytest.mark.parametrize("name", ["corn_m5", "tecator", "soil_mir_yamsys", "paper"])
def test_spectra(name):
    X, Y = simulate(24, 770, 14, 0.99, informative=5, snr=5) if name == "paper" else map(standardize, load(name))
    path = ms.svs_path(X, Y, max_features=30)
    assert path.status == "max_features"
    assert max(len(model.support) for model in path) == 30
    assert_exact_path(X, Y, path, every=7)
    for radius in (0.5, path.params[-1], 2 * path.params[-1]):
        model = ms.svs(X, Y, radius)
        assert_certified(X, Y, model, radius)
        if radius <= path.params[-1]:
            assert_allclose(model.coef, path.at(radius).coef, atol=1e-5 * radius)


@pytest.mark.parametrize("intercept", [True, False])
@pytest.mark.parametrize(("missing_cells", "coupled"), [(True, False), (False, True), (True, True)])
def test_missing_values_and_target_covariance_equal_clarabel(missing_cells, coupled, intercept):
    rng = np.random.default_rng(3)
    X, Y = simulate(40, 9, 3, 0.7)
    Y = np.where(rng.random(Y.shape) < 0.2 * missing_cells, np.nan, Y + 1)
    covariance = np.array([[1, 0.6, 0.2], [0.6, 2, -0.3], [0.2, -0.3, 0.5]]) if coupled else None
    options = {
        "missing": "ignore",
        "target_covariance": covariance,
        "fit_intercept": intercept,
        "scale_x": False,
        "scale_y": False,
    }
    path = ms.svs_path(X, Y, **options)
    for radius in (0.3, 1.2, 1000):
        W = oracles.svs(X, Y, radius, covariance, intercept)[1]
        for model in (ms.svs(X, Y, radius, **options), path.at(radius), ms.svs_path(X, Y, [radius], **options)[0]):
            assert_allclose(model.coef, W, atol=2e-5)
            assert_allclose(model.rss, np.nansum((Y - model.predict(X)) ** 2, axis=0))


def test_the_covariance_is_in_the_units_of_y():
    X, Y = in_odd_units(*simulate(40, 9, 3))
    assert_allclose(ms.svs(X, Y, 1, target_covariance=np.diag(Y.var(axis=0))).coef, ms.svs(X, Y, 1).coef, atol=1e-10)


def test_an_unreachable_tolerance_warns():
    with pytest.warns(ms.ConvergenceWarning, match="duality gap"):
        path = ms.svs_path(*simulate(30, 10, 3), [0.3, 0.5, 0.7, 0.9], tol=1e-300)
    assert (path.status, path.gaps.max() < 1e-10) == ("not_converged", True)


@pytest.mark.slow
def test_chemical_reaction_table():
    X, Y = chemical_reaction()
    radii = np.geomspace(0.01, radius_of(oracles.lstsq(X, Y)), 500)
    errors, sizes = leave_one_out(X, Y, lambda X, Y, **o: list(ms.svs_path(X, Y, radii, **o)))
    assert (round(errors.min(), 3), round(sizes[errors.argmin()], 1)) == (0.354, 6.3)

    def refit(X, Y, **options):
        path = list(ms.svs_path(X, Y, radii, **options))
        refits = {cells: model.refit(X, Y) for cells, model in {(m.coef != 0).tobytes(): m for m in path}.items()}
        return [refits[(model.coef != 0).tobytes()] for model in path]

    errors, sizes = leave_one_out(X, Y, refit)
    assert round(errors.min(), 2) == 0.33

    # At the best radius one fold has a feature within 7e-5 of entering. A solver without exact zeros counts
    # it in, which gives the three-digit figure.
    def refit_nearly_active(X, Y, **options):
        pulls = (np.abs(X.T @ (Y - X @ W)).sum(axis=1) for W in ms.svs_path(X, Y, radii, **options).coefs)
        return [ms.least_squares(X, Y, pull > (1 - 1e-4) * pull.max(), fit_intercept=False) for pull in pulls]

    errors, sizes = leave_one_out(X, Y, refit_nearly_active)
    assert (round(errors.min(), 3), round(sizes[errors.argmin()], 1)) == (0.329, 5.8)


@pytest.mark.parametrize("radius", [1, 6, 1000])
def test_tall_data_with_too_many_features_to_reduce(radius):
    X, Y = simulate(500, 220, 2)
    assert_certified(X, Y, ms.svs(X, Y, radius), radius)
