"""Stability selection, and the bands that it and the split test count by."""

import itertools
import pickle

import multisel as ms
import numpy as np
import pandas as pd
import pytest
from designs import frames, halves, simulate
from multisel.datasets import make_sparse_regression
from numpy.testing import assert_allclose, assert_array_equal


def last_within(path, size):
    """The largest support before the first that exceeds the size."""
    supports = [model.support for model in itertools.takewhile(lambda model: len(model.support) <= size, path)]
    return max(reversed(supports), key=len)


def by_ridge(X, Y, size):
    path = ms.ridge_path(X, Y)
    coef = path[path.loo_error.argmin()].coef * X.std(axis=0)[:, None] / Y.std(axis=0)
    return np.argsort(-np.linalg.norm(coef, axis=1))[:size]


SELECTIONS = {
    ms.mrsr_path: lambda X, Y, size: last_within(ms.mrsr_path(X, Y), size),
    ms.lars_path: lambda X, Y, size: last_within(ms.lars_path(X, Y), size),
    ms.stagewise_path: lambda X, Y, size: last_within(ms.stagewise_path(X, Y, max_steps=400), size),
    ms.stepwise_path: lambda X, Y, size: ms.stepwise_path(X, Y)[size].support,
    ms.svs_path: lambda X, Y, size: last_within(ms.svs_path(X, Y), size),
    ms.group_lasso_path: lambda X, Y, size: last_within(ms.group_lasso_path(X, Y, np.geomspace(2, 0.05, 3000)), size),
    ms.ridge_path: by_ridge,
    ms.best_subset: lambda X, Y, size: ms.best_subset(X, Y, size)[size].support,
}


@pytest.mark.parametrize("method", SELECTIONS, ids=lambda method: method.__name__)
def test_the_frequencies_are_those_of_fitting_each_half(method):
    X, Y = simulate(61, 20, 1 if method in (ms.lars_path, ms.stagewise_path) else 3, snr=1)
    votes = np.zeros(20)
    for train, _ in halves(61, 8, seed=5):
        votes[SELECTIONS[method](X[train], Y[train], 5)] += 1
    for n_threads in (1, 2):
        found = ms.stability_selection(method, X, Y, 5, n_pairs=4, random_state=5, n_threads=n_threads)
        assert_array_equal(found.frequencies, votes / 8)
    assert_array_equal(found.support, np.flatnonzero(votes / 8 >= found.threshold))


def published_bound(size, p, tau, pairs, assumption):
    if assumption == "none":
        return size**2 / ((2 * tau - 1) * p)
    near = 1 / (2 * (2 * tau - 1 - 1 / (2 * pairs)))
    return size**2 / p * (near if tau <= 0.75 else 4 * (1 - tau + 1 / (2 * pairs)) / (1 + 1 / pairs))


@pytest.mark.parametrize("assumption", ["none", "unimodal"])
@pytest.mark.parametrize("allowed", [0.4, 1, 2.5])
def test_the_threshold_is_the_least_that_meets_the_bound(assumption, allowed):
    X, Y = simulate(40, 100, 2)
    found = ms.stability_selection(ms.mrsr_path, X, Y, 6, false_positives=allowed, assumption=assumption)
    assert found.assumption == assumption
    assert_allclose(found.bound, published_bound(6, 100, found.threshold, 50, assumption))
    assert found.bound <= allowed < published_bound(6, 100, found.threshold - 0.01, 50, assumption)
    assert ("unimodal" in repr(found)) == (assumption == "unimodal")


def test_the_bound_counts_only_the_candidates():
    X, Y = simulate(40, 30, 2)
    X[:, 20:] = 1
    found = ms.stability_selection(ms.stepwise_path, X, Y, 4, include=[0], exclude=[1, 2, 3], threshold=0.9)
    assert_allclose(found.bound, published_bound(3, 16, 0.9, 50, "unimodal"))
    assert list(found.frequencies[:4]) == [1, 0, 0, 0]


def test_a_bound_out_of_reach_is_said():
    with pytest.warns(UserWarning, match="no threshold brings the bound"):
        found = ms.stability_selection(ms.mrsr_path, *simulate(60, 10, 2), 8)
    assert (found.threshold, found.bound, found.assumption) == (1, 6.4, "none")


@pytest.mark.slow
@pytest.mark.parametrize("assumption", ["none", "unimodal"])
def test_the_false_selections_stay_under_the_bound(assumption):
    false, true = [], []
    for seed in range(25):
        X, Y, coef = make_sparse_regression(80, 120, 4, 4, 0.5, 2, random_state=seed)
        Y += np.random.default_rng(seed).normal(size=(80, 1))
        found = ms.stability_selection(ms.mrsr_path, X, Y, 8, n_pairs=20, assumption=assumption, n_threads=1)
        true.append(coef[found.support].any(axis=1).sum())
        false.append(len(found.support) - true[-1])
    assert np.mean(false) <= 1
    assert np.mean(true) > 2  # Of four, some of which are weak.


def test_bands_pool_the_votes_of_neighbours():
    rng = np.random.default_rng(0)
    sources = rng.normal(size=(80, 30))
    X = sources.repeat(4, axis=1) + 0.02 * rng.normal(size=(80, 120))
    Y = sources[:, [3, 17]] @ [[1, -1], [1, 1]] + 0.5 * rng.normal(size=(80, 2))
    labels = ms.bands(X)
    assert_array_equal(labels, np.arange(120) // 4)
    assert ms.stability_selection(ms.stepwise_path, X, Y, 3, threshold=0.9).support.size == 0
    found = ms.stability_selection(ms.stepwise_path, X, Y, 3, threshold=0.9, bands=labels)
    assert (list(found.support), list(found.representatives // 4)) == ([12, 13, 14, 15, 68, 69, 70, 71], [3, 17])
    assert_allclose(found.bound, published_bound(found.mean_size, 30, 0.9, 50, "unimodal"))
    assert list(found.to_frame().loc[:1, "feature"]) == ["12 to 15", "68 to 71"]
    hidden = ms.stability_selection(ms.stepwise_path, X, Y, 3, threshold=0.9, bands=np.where(labels == 3, -1, labels))
    assert (list(hidden.support), hidden.frequencies[12:16].max()) == ([68, 69, 70, 71], 0)
    assert repr(pickle.loads(pickle.dumps(found))) == repr(found)


def test_replicates_stay_in_one_half():
    X, Y = (np.repeat(a, 6, axis=0) for a in simulate(24, 200, 1, informative=0))
    assert ms.stability_selection(ms.mrsr_path, X, Y, 5).frequencies.max() > 0.9
    found = ms.stability_selection(ms.mrsr_path, X, Y, 5, row_groups=np.arange(144) // 6)
    assert_array_equal(
        found.frequencies, ms.stability_selection(ms.mrsr_path, X[::6], Y[::6], 5, row_groups=range(24)).frequencies
    )


@pytest.mark.parametrize("method", [ms.stepwise_path, ms.group_lasso_path, ms.best_subset])
@pytest.mark.parametrize("function", [ms.stability_selection, ms.split_test])
def test_a_factor_counts_once(function, method):
    X, Y = simulate(120, 12, 2, informative=0)
    frame = pd.DataFrame(X).add_prefix("x").assign(site=np.resize(list("abcd"), 120))
    Y += 2 * (frame[["site"]] == "c").to_numpy()
    frame.iloc[0, 0] = np.nan
    found = function(method, frame, Y, 2, missing="drop")
    assert ("site" in found.columns, found.mean_size, found.n_dropped) == (True, 2, 1)
    assert found.to_frame().loc[0, "feature"] == "site"
    assert list(ms.bands(frame, impute=True)) == list(range(13))


def test_subsets_beyond_any_proof_are_searched_briefly_however_the_method_is_passed():
    X, Y = simulate(60, 200, 2, 0.9)
    named = ms.stability_selection(method=ms.best_subset, X=X, Y=Y, size=12, n_pairs=2, threshold=1)
    assert_array_equal(
        named.frequencies, ms.stability_selection(ms.best_subset, X, Y, 12, n_pairs=2, threshold=1).frequencies
    )
    assert named.mean_size == 12


BAD = [
    ({"size": 0}, "size must be from 1 to the 8"),
    ({"size": None}, "size must be an integer"),
    ({"max_features": 3}, "size takes the place of max_features"),
    ({"bands": [0, 1]}, "bands must have one label for each"),
    ({"bands": 3}, "bands must be a label"),
    ({"row_groups": np.arange(30) % 3}, "at least 4 row_groups"),
    ({"norm": 0}, "norm"),
    ({"colour": 1}, "colour"),
    ({"Y": np.full(30, np.nan)}, "Y must be finite"),
    ({"X": np.full((30, 8), np.inf)}, "X must be finite"),
    ({"X": ms.Moments.from_data(*simulate(30, 8, 1)), "Y": None}, "needs the rows"),
]


@pytest.mark.parametrize("function", [ms.stability_selection, ms.split_test])
@pytest.mark.parametrize(("change", "message"), BAD)
def test_bad_input_is_named(function, change, message):
    X, Y = simulate(30, 8, 1)
    with pytest.raises((ValueError, TypeError), match=message):
        function(ms.mrsr_path, **{"X": X, "Y": Y, "size": 2, **change})


@pytest.mark.parametrize("change", [{"threshold": 0.5}, {"n_pairs": 0}, {"false_positives": 0}, {"assumption": "x"}])
def test_bad_settings_are_named(change):
    with pytest.raises(ValueError, match=next(iter(change))):
        ms.stability_selection(ms.mrsr_path, *simulate(30, 8, 1), 2, **change)


def merged_by_hand(X, support, least):
    closeness = np.abs(np.corrcoef(X.T))
    runs = [[j] for j in support]
    while len(runs) > 1:
        links = [closeness[a[0] : b[-1] + 1, a[0] : b[-1] + 1].min() for a, b in itertools.pairwise(runs)]
        if max(links) < least:
            break
        k = int(np.argmax(links))
        runs[k : k + 2] = [runs[k] + runs[k + 1]]
    labels = np.full(X.shape[1], -1)
    for label, run in enumerate(runs):
        labels[run] = label
    return labels


@pytest.mark.parametrize("seed", range(8))
def test_bands_equal_complete_linkage_among_neighbours(seed):
    rng = np.random.default_rng(seed)
    X = simulate(30, 60, 1, 0.98, seed)[0] * rng.choice([-1, 1], 60)
    support = np.flatnonzero(rng.random(60) < 0.5) if seed % 2 else np.arange(60)
    expected = merged_by_hand(X, support, 0.9)
    assert 2 < expected.max() < len(support) - 5
    assert_array_equal(ms.bands(X, support, min_correlation=0.9), expected)
    assert_array_equal(ms.bands(ms.Moments.from_data(X, X[:, 0]), support, min_correlation=0.9), expected)


def test_bands_of_raw_spectra_and_of_odd_input():
    X = frames("tecator")[0]
    with pytest.warns(UserWarning, match="form one band"):
        ms.bands(X)
    assert 8 < ms.bands(X, min_correlation=0.9995).max() < 40
    assert list(ms.bands(X, [])) == [-1] * 100
    assert list(ms.bands([[1, 2, 5, 2], [2, 4, 5, 4], [0, 0, 5, 0]], min_correlation=1)) == [0, 0, 1, 2]
    with pytest.raises(ValueError, match="min_correlation"):
        ms.bands(X, min_correlation=0)
