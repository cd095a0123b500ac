"""Trees deep enough for the block-diagonal bound. A long list of runners-up shows any subset that it cuts wrongly."""

from concurrent.futures import ThreadPoolExecutor

import multisel as ms
import numpy as np
import pytest
from designs import simulate
from methods import assert_same_subsets

VARIANTS = [{}, {"top": 40}, {"include": [3], "exclude": [5]}, {"min_distance": 2}, {"shared": False}]


def deep(seed):
    n, q, rho = [(300, 6, 0.5), (120, 20, 0.9), (200, 1, 0.7), (90, 3, 0.99)][seed % 4]
    X, Y = simulate(n, 34, q, rho, seed, informative=seed % 3 * 3, snr=0.5)
    X = X[:, np.random.default_rng(seed).permutation(34)] if seed % 2 else X
    if seed % 7 == 3:
        X[:, 7], X[:, 9] = X[:, 30], X[:, 1] - X[:, 2]
    return X, Y, {"top": 5, **VARIANTS[seed % 5]}


@pytest.mark.parametrize("seed", range(20))
def test_the_tree_equals_enumeration(seed):
    X, Y, options = deep(seed)
    options["ridge"] = [0, 1e-8, 0, 0.01, 0, 10][seed % 6]
    expected = ms.best_subset(X, Y, 7, method="enumerate", **options)
    found = ms.best_subset(X, Y, 7, method="bound", **options)
    assert (found.work["tree"] > 0, expected.work["tree"]) == (True, 0)
    assert_same_subsets(found, expected)
    for limit in (0, 0.004):
        cut = ms.best_subset(X, Y, 7, method="bound", time_limit=limit, **options)
        assert 1 - expected.objective(7) / cut.objective(7) <= cut.gap(7) + 1e-12


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_several_sizes_equal_enumeration_on_threads_and_in_shards(seed):
    X, Y = simulate(400, 32, 12, [0.3, 0.6, 0.8][seed], seed, informative=4, snr=0.3)
    expected = ms.best_subset(X, Y, range(6, 9), top=8, method="enumerate")
    assert_same_subsets(ms.best_subset(X, Y, range(6, 9), top=8), expected)
    with ThreadPoolExecutor(2) as pool:
        assert_same_subsets(ms.best_subset(X, Y, range(6, 9), top=8, executor=pool), expected)
