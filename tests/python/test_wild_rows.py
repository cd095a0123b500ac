"""Samples that are wrong in all their targets, among so few that the fit absorbs them."""

import multisel as ms
import numpy as np
import pytest
from designs import load
from numpy.testing import assert_allclose, assert_array_equal

WHOLE = "goes as a whole"


def mixtures(n=48, q=4, seed=0):
    """X, and targets with a fixed sum, whose noise is a tenth of their signal."""
    rng = np.random.default_rng(seed)
    X = rng.normal(size=(n, 40))
    Y = X[:, :5] @ rng.normal(size=(5, q)) / 2 + 0.1 * rng.normal(size=(n, q))
    return X, Y - Y.mean(axis=1, keepdims=True), rng


def cells_of(Y, rows):
    return [[i, t] for i in rows for t in np.flatnonzero(~np.isnan(Y[i]))]


@pytest.mark.parametrize(
    ("gaps", "options"),
    [
        (0, {}),
        (0.3, {"missing": "ignore"}),
        (0, {"shared": False}),
        (0, {"sample_weight": np.arange(48) % 2 + 1}),
        (0, {"row_groups": np.arange(48) // 2}),
        (0, {"covariates": np.arange(48)[:, None] % 3}),
        (0, {"fit_intercept": False}),
    ],
)
def test_two_samples_that_were_swapped_are_set_aside_whole(gaps, options):
    X, complete, rng = mixtures()
    Y = np.where(rng.random(complete.shape) < gaps, np.nan, complete)
    Y[[5, 30]] = complete[[5, 30]]
    clean = ms.posterior(X, Y, effort=0.3, **options)
    assert len(clean.outliers) == 0
    Y[[5, 30]] = Y[[30, 5]]
    given = Y.copy()
    with pytest.warns(UserWarning, match=WHOLE):
        post = ms.posterior(X, Y, effort=0.3, **options)
    assert post.outliers.tolist() == cells_of(Y, [5, 30])
    assert_allclose(post.mean.coef, clean.mean.coef, atol=0.02)
    assert_array_equal(Y, given)


@pytest.mark.parametrize("shift", [7, 9])
def test_two_wild_samples_do_not_hide_in_the_direction_of_an_effect(shift):
    """Beside them that effect looks small, and is shrunk."""
    for seed in range(8):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(40, 8))
        Y = 2 * X[:, [1]] + 2 * np.outer(X[:, 4], [1, -1, 1]) + rng.uniform(-1.7, 1.7, (40, 3))
        Y[[5, 20]] += [[shift], [-shift]]
        with pytest.warns(UserWarning, match="set aside"):
            assert ms.posterior(X, Y, effort=0.1).outliers.tolist() == cells_of(Y, [5, 20])


def test_two_wild_samples_are_found_among_two_dozen():
    """In the fit, neither can be three standard deviations away."""
    for seed in range(4):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(24, 8))
        noise = rng.normal(size=(24, 1)) + 0.1 * rng.normal(size=(24, 3))
        Y = 5 * X[:, [1]] + noise
        Y[[5, 20]] += np.outer([1, -1], [2, -2, 1])
        with pytest.warns(UserWarning, match="set aside"):
            assert set(ms.posterior(X, Y, effort=0.1).outliers[:, 0]) == {5, 20}


def test_all_the_scans_of_a_swapped_sample_are_named():
    X, Y, _ = mixtures()
    Y[[5, 30]] = Y[[30, 5]]
    sample = np.arange(48).repeat(2)
    with pytest.warns(UserWarning, match=WHOLE):
        post = ms.posterior(X[sample], Y[sample], row_groups=sample, effort=0.3)
    assert post.outliers.tolist() == cells_of(Y[sample], [10, 11, 60, 61])


def test_rows_without_any_target_do_not_count_as_samples():
    X, Y, _ = mixtures(400)
    Y[48:] = np.nan
    Y[[5, 30]] = Y[[30, 5]]
    with pytest.warns(UserWarning, match=WHOLE):
        assert ms.posterior(X, Y, missing="ignore").outliers.tolist() == cells_of(Y, [5, 30])


def test_a_fixed_sum_does_not_bring_a_wild_value_back():
    """What the three lesser errors lead one to expect of the first target is its wild value."""
    X, Y, _ = mixtures(100)
    without = ms.posterior(np.delete(X, 5, axis=0), np.delete(Y, 5, axis=0))
    Y[5] += [1.05, -0.35, -0.35, -0.35]
    with pytest.warns(UserWarning, match=WHOLE):
        post = ms.posterior(X, Y)
    assert post.outliers.tolist() == cells_of(Y, [5])
    assert_allclose(post.mean.intercept, without.mean.intercept, atol=0.002)


def test_a_single_slip_leaves_the_rest_of_its_row():
    X, Y, rng = mixtures()
    Y += 0.1 * rng.normal(size=Y.shape)
    Y[5, 2] += 3
    with pytest.warns(UserWarning, match="1 wild value") as caught:
        assert ms.posterior(X, Y).outliers.tolist() == [[5, 2]]
    assert WHOLE not in str(caught[0].message)


@pytest.mark.parametrize("shared", [True, False])
@pytest.mark.parametrize("carriers", [2, 3])
def test_the_carriers_of_a_rare_marker_stay(carriers, shared):
    X, Y, _ = mixtures()
    X[:, 7] = np.arange(48) < carriers
    Y += np.outer(X[:, 7], [3, -2, 1, -2])
    post = ms.posterior(X, Y, shared=shared, effort=0.3)
    assert len(post.outliers) == 0
    assert post.inclusion[7] > 0.95


@pytest.mark.parametrize(("n", "q", "gaps"), [(18, 2, 0), (30, 4, 0), (30, 4, 0.4), (50, 8, 0.4)])
def test_few_clean_rows_lose_none(n, q, gaps):
    for seed in range(8):
        X, Y, rng = mixtures(n, q, seed)
        Y[rng.random(Y.shape) < gaps] = np.nan
        assert len(ms.posterior(X, Y, missing="ignore", effort=0.1).outliers) == 0


def test_uneven_weights_make_no_row_wild():
    for seed in range(12):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(24, 15))
        Y = 5 * X[:, :3] @ rng.normal(size=(3, 3)) + rng.normal(size=(24, 3))
        assert len(ms.posterior(X, Y, sample_weight=rng.integers(0, 6, 24), effort=0.05).outliers) == 0


@pytest.mark.slow
@pytest.mark.parametrize("gaps", [0, 0.4])
def test_the_dough_whose_recipe_fits_no_other_is_named(gaps):
    X, Y = (np.delete(part, [22, 60], axis=0) for part in load("cookie"))
    # All the other recipes obey two linear relations, which needs no spectrum to see.
    others = np.delete(Y, 20, axis=0)
    departure = Y[20] - others.mean(axis=0)
    assert departure @ np.linalg.solve(np.cov(others.T), departure) > 40**2
    given = np.where(np.random.default_rng(0).random(Y.shape) < gaps, np.nan, Y)
    given[20] = Y[20]
    with pytest.warns(UserWarning, match=WHOLE):
        assert ms.posterior(X, given, missing="ignore").outliers.tolist() == cells_of(Y, [20])
