"""Each engine of the subset search, on problems small enough for brute force, and the budget of method="quick"."""

from concurrent.futures import ThreadPoolExecutor

import multisel as ms
import numpy as np
import oracles
import pytest
from designs import simulate, standardize
from methods import ROUTES, assert_same_subsets, engines
from multisel._methods import subset
from multisel._native import core
from multisel.estimators import BestSubset
from numpy.testing import assert_allclose


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("seed", range(6))
def test_each_route_equals_brute_force(route, seed, monkeypatch):
    method, tuning, expected = ROUTES[route]
    monkeypatch.setattr(subset, "TUNING", tuning)
    X, Y = map(standardize, simulate(40, 14, 1 + seed % 3, 0.6, seed, informative=6, snr=1))
    distance, ridge = [0, 2][seed % 2], 0.2
    stacked = np.vstack([X, np.sqrt(ridge * 40) * np.eye(14)]), np.vstack([Y, np.zeros((14, Y.shape[1]))])
    rss, columns = next(each for each in oracles.subsets(*stacked, 4) if np.diff(each[1]).min() >= distance)
    found = ms.best_subset(X, Y, 4, ridge=ridge, method=method, min_distance=distance)
    assert list(found[4].support) == columns
    assert_allclose(found.objective(4), rss)
    assert engines(found) >= expected
    if method != "bound":
        assert not engines(found) & {"tree", "relaxation"}


def test_enumeration_counts_every_subset_once():
    X, Y = simulate(40, 30, 2, informative=0)
    assert ms.best_subset(X, Y, 4, method="enumerate").work["enumeration"] == 30 * 29 * 28 * 27 // 24


def test_shards_and_best_model_report_their_work():
    X, Y = simulate(200, 40, 2, 0.8, informative=10, snr=1)
    with ThreadPoolExecutor(2) as pool:
        assert "tree" in engines(ms.best_subset(X, Y, executor=pool))
    assert set(ms.best_model(X, Y).work) == {"enumeration", "tree", "relaxation", "swap"}
    assert "tree" in engines(ms.best_model(X, Y, "aic"))


@pytest.mark.slow
def test_quick_takes_a_cheap_proof_from_the_relaxation():
    X, Y = simulate(400, 5000, 8, 0.3, informative=10, snr=10)
    found = ms.best_subset(X, Y, 10, ridge=0.3, method="quick")
    assert (found.optimal, "relaxation" in engines(found)) == (True, True)
    assert_same_subsets(found, ms.best_subset(X, Y, 10, ridge=0.3))
    assert BestSubset(10, ridge=0.3).fit(X, Y).gap_ == 0


@pytest.mark.parametrize("shared", [True, False])
def test_quick_proves_the_same_sizes_on_any_number_of_threads(shared, monkeypatch):
    monkeypatch.setattr(subset, "TUNING", {"quick_budget": 2e7})
    X, Y = simulate(70, 60, 2, 0.95, informative=15, snr=1)
    one, two = (ms.best_subset(X, Y, range(1, 20), method="quick", shared=shared, n_threads=n) for n in (1, 2))
    assert_same_subsets(one, two)
    assert (one.gap(2), one.gap(19) > 0, one.status) == (0, True, "heuristic")


def test_a_kernel_refuses_an_option_that_it_does_not_read(monkeypatch):
    source = ms._call.Call(simulate(20, 4, 1)[0], Y=np.ones(20)).inputs.for_kernel
    with pytest.raises(TypeError, match="mrsr_path was given options that it does not read: 'max_feature'"):
        core.mrsr_path(source, {"max_feature": 2})
    monkeypatch.setattr(subset, "TUNING", {"small_grams": 4})
    with pytest.raises(TypeError, match="does not read: 'small_grams'"):
        ms.best_subset(*simulate(20, 4, 1))
