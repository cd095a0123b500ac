"""A ridge proof of one size among over 8,192 features reads X where it lies. A time limit makes it take a copy."""

from concurrent.futures import ThreadPoolExecutor

import multisel as ms
import numpy as np
import pytest
import scipy.sparse
from designs import standardize
from methods import assert_same_subsets
from numpy.testing import assert_allclose, assert_array_equal

P = 8300
TRUE = [5, 4000, P - 1]


def genotypes(seed, q=2, noise=0.3):
    rng = np.random.default_rng(seed)
    X = rng.binomial(2, 0.3, (101, P)).astype(np.int8)
    return X, X[:, TRUE] @ rng.choice([-1.0, 1.0], (3, q)) + noise * rng.standard_normal((101, q))


def assert_equals_the_copy(X, Y, size=3, ridge=1, **options):
    found = ms.best_subset(X, Y, size, ridge=ridge, **options)
    expected = ms.best_subset(X, Y, size, ridge=ridge, time_limit=1e6, **options)
    assert found.optimal
    assert_same_subsets(found, expected)
    assert_allclose(found[size].coef, expected[size].coef, rtol=1e-13)  # The routes may fit it in another order.
    assert_allclose(found[size].intercept, expected[size].intercept, rtol=1e-12)
    return found


@pytest.mark.parametrize(
    ("ridge", "noise"), [(0.1, 0.3), (3, 30), *(pytest.param(r, 0.3, marks=pytest.mark.slow) for r in (0, 1e-8))]
)
def test_pairs_equal_brute_force(ridge, noise):
    X, Y = genotypes(0, 1, noise)
    x, y = standardize(X.astype(float)) / np.sqrt(len(X)), standardize(Y)[:, 0]
    c, d, gain = x.T @ y, 1 + ridge, 0
    for first in range(0, P, 20):
        g, a, b = x[:, first : first + 20].T @ x[:, first:], c[first : first + 20, None], c[first:]
        g = np.triu(g, 1)
        gain = max(gain, np.triu((d * (a**2 + b**2) - 2 * g * a * b) / (d**2 - g**2), 1).max())
    assert_allclose(ms.best_subset(X, Y, 2, ridge=ridge).objective(2), y @ y - gain, rtol=1e-9)


@pytest.mark.parametrize(
    "store", [np.asarray, np.asfortranarray, lambda X: X * 1e150 + 1e152, np.float32, scipy.sparse.csc_array]
)
def test_any_storage_gives_the_answer_of_the_copy(store):
    X, Y = genotypes(1)
    assert list(assert_equals_the_copy(store(X), Y)[3].support) == TRUE


@pytest.mark.parametrize(
    "options",
    [
        {"sample_weight": np.arange(101) % 4},
        {"fit_intercept": False},
        {"scale_y": False},
        {"top": 3},
        {"include": [7], "size": 4},
        {"exclude": [4000], "size": 2},
        {"groups": np.arange(P) // 2},
        {"method": "bound", "n_threads": 1},
        {"size": 1},
    ],
    ids=lambda options: next(iter(options)),
)
def test_each_option_gives_the_answer_of_the_copy(options):
    X, Y = genotypes(2)
    X[:, 3], X[:, 9] = 1, X[:, 8]
    assert_equals_the_copy(X, Y, **options)


def test_shards_get_the_whole_of_x():
    X, Y = genotypes(3, noise=1)
    with ThreadPoolExecutor(2) as pool:
        assert_same_subsets(ms.best_subset(X, Y, 3, ridge=1, executor=pool), ms.best_subset(X, Y, 3, ridge=1))


def test_a_missing_value_is_named_or_imputed_and_x_is_not_changed():
    X, Y = genotypes(4)
    X = X.astype(float)
    X[[17, 40], [8000, 5]] = np.nan
    before = X.copy()
    with pytest.raises(ValueError, match=r"row 40, column 5"):
        ms.best_subset(X, Y, 3, ridge=1)
    assert list(assert_equals_the_copy(X, Y, impute=True)[3].support) == TRUE
    assert_array_equal(X, before)
