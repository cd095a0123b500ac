"""The local search, the use of a time limit, and min_distance."""

import itertools
from concurrent.futures import ThreadPoolExecutor

import multisel as ms
import numpy as np
import oracles
import pandas as pd
import pytest
from designs import KINDS, design, in_odd_units, load, simulate, standardize
from numpy.testing import assert_allclose, assert_array_equal


def supports(result):
    return [[list(result.model(k, r).support) for r in range(result.count(k))] for k in result.sizes]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("effort", [1e-6, 1])
def test_swap_reports_its_true_rss_and_no_proof_that_it_lacks(kind, effort):
    X, Y = design(kind, 2, 3)
    sizes = range(1, 5)
    found, exact = ms.best_subset(X, Y, sizes, method="swap", effort=effort), ms.best_subset(X, Y, sizes)
    assert (found.status, found.optimal, list(found.sizes)) == ("heuristic", False, list(sizes))
    for size in sizes:
        rss, least = found[size].rss.sum(), exact[size].rss.sum()
        assert_allclose(
            [rss, np.sum((Y - found[size].predict(X)) ** 2)], oracles.rss(X, Y, found[size].support), atol=1e-9
        )
        assert rss * (1 - found.gap(size)) <= least + 1e-9
        assert effort < 1 or rss <= least + 1e-9
        assert 0 <= found.hits(size)[0] <= found.hits(size)[1]
    assert (found.to_frame()["proven"] == (found.to_frame()["gap"] == 0)).all()


@pytest.mark.parametrize("seed", range(8))
def test_swap_takes_every_option_of_the_exact_search(seed):
    X, Y = in_odd_units(*simulate(50, 24, 1 + seed % 3, 0.95, seed, 8))
    options = {
        "sizes": [2, 3, 5],
        "top": 1 + seed % 4,
        "shared": seed % 3 != 1,
        "include": [7] * (seed % 2),
        "exclude": [3],
        "groups": [[0, 1, 2], [9, 20], [14, 15, 16, 17]] if seed > 3 else None,
        "fit_intercept": seed != 5,
    }
    weights = 1 + np.arange(50) % 3
    exact = ms.best_subset(X, Y, sample_weight=weights, **options)
    assert supports(ms.best_subset(X, Y, method="swap", sample_weight=weights, **options)) == supports(exact)
    moments = ms.Moments.from_data(X, Y, sample_weight=weights)
    assert supports(ms.best_subset(moments, method="swap", **options)) == supports(exact)
    del options["sizes"]
    best, found = (ms.best_model(X, Y, "bic", method=method, **options) for method in ("auto", "swap"))
    assert_allclose(found.coef, best.coef)
    assert found.status == "heuristic"
    assert found.score - best.score <= found.gap * abs(found.score)


@pytest.mark.parametrize("p", [150, 2500])
def test_swap_is_the_same_on_any_number_of_threads(p):
    X, Y = simulate(40, p, 2, 0.95, informative=0)
    runs = [ms.best_subset(X, Y, [4, 7], method="swap", effort=0.02, n_threads=n) for n in (1, 2, 5)]
    with ThreadPoolExecutor(1) as pool:
        runs.append(ms.best_subset(X, Y, [4, 7], method="swap", effort=0.02, executor=pool))
    for other in runs[1:]:
        assert other.to_frame().equals(runs[0].to_frame())
    assert (
        not ms.best_subset(X, Y, [4, 7], method="swap", effort=0.02, random_state=1)
        .to_frame()
        .equals(runs[0].to_frame())
    )


@pytest.mark.parametrize("grouped", [False, True])
def test_swap_on_wide_data_finds_a_pair_that_forward_selection_misses(grouped):
    rng = np.random.default_rng(0)
    X = rng.normal(size=(80, 3000))
    X[:, 5] = X[:, 100] + X[:, 2000] + 0.8 * rng.normal(size=80)
    y = X[:, 100] + X[:, 2000] + 0.05 * rng.normal(size=80)
    assert ms.stepwise_path(X, y, max_features=1).order == [5]
    found = ms.best_subset(X, y, 2, method="swap", groups=[[7, 8]] if grouped else None, effort=0.1)
    assert list(found[2].support) == [100, 2000]
    assert found.hits(2)[0] > 0


@pytest.mark.slow
def test_swap_reaches_the_best_known_subsets_of_spectra():
    for name, size, known in [("tecator", 12, 0.0306165), ("corn_m5", 10, 0.0107532)]:
        X, Y = map(standardize, load(name))
        assert ms.best_subset(X, Y, size, method="swap")[size].rss.sum() / Y.size < 1.001 * known


@pytest.mark.slow
def test_a_time_limit_proves_the_cheap_sizes_and_searches_the_others():
    X, Y = simulate(40, 300, 2, 0.99)
    found = ms.best_subset(X, Y, [1, 2, 12], time_limit=1)
    assert (found.status, found.gap(1), found.gap(2), found.gap(12)) == ("time_limit", 0, 0, 1)
    assert found.hits(2) == (0, 0) < found.hits(12)[::-1]
    assert supports(found)[:2] == supports(ms.best_subset(X, Y, [1, 2]))
    assert ["not proven" in line for line in repr(found).splitlines()[2:5]] == [False, False, True]


def test_the_bar_follows_the_clock_and_shows_the_best_rss(capsys):
    X, Y = simulate(40, 300, 1, 0.99)
    found = ms.best_subset(X, Y, 12, time_limit=0.3, progress=True)
    last = capsys.readouterr().err.split("\r")[-1]
    assert "100%" in last
    assert f"0.0 s left, best RSS {found[12].rss.sum():.5g}" in last
    assert "gap" not in last


def spaced(points, units, distance):
    """Whether the columns of different units keep their distance."""
    pairs = (pair for a, b in itertools.combinations(units, 2) for pair in itertools.product(a, b))
    return all(np.linalg.norm(points[i] - points[j]) >= distance for i, j in pairs)


@pytest.mark.parametrize("seed", range(12))
def test_min_distance_equals_brute_force(seed):
    rng = np.random.default_rng(seed)
    X, Y = simulate([40, 11][seed % 4 == 3], 13, 1 + seed % 2, 0.9, seed, 6)
    X[:, 9] = X[:, 2] if seed <= 7 else X[:, 9]
    points, distance = [(np.arange(13), 3), (rng.uniform(0, 13, 13), 1.5), (rng.uniform(0, 4, (13, 2)), 1.2)][seed % 3]
    groups = [[4, 5]] if seed > 7 else []
    units = [*groups, *([j] for j in range(13) if not groups or j not in groups[0])]
    forced = [6] * (seed % 5 == 1)
    ranked = {}
    for size in range(1, 9):
        for chosen in itertools.combinations(units, size):
            columns = [j for unit in chosen for j in unit]
            if (
                set(forced) <= set(columns)
                and (groups or not {2, 9} <= set(columns))
                and spaced(points, chosen, distance)
            ):
                ranked.setdefault(size, []).append(oracles.rss(X, Y, columns))
    options = {"min_distance": distance, "coordinates": points, "include": forced, "groups": groups or None}
    for method, top in itertools.product(["enumerate", "bound", "auto", "swap"], [1, 2]):
        found = ms.best_subset(X, Y, method=method, top=top, **options)
        for size in ranked:
            rss = [found.model(size, rank).rss.sum() for rank in range(found.count(size))]
            assert_allclose(rss, sorted(ranked[size])[:top], atol=1e-9)
        assert list(found.sizes) == list(ranked)
    scores = [
        oracles.criterion("bic", min(rss), Y.shape[1] * k, len(X), 13, Y.shape[1], Y.size, 1)
        for k, rss in ranked.items()
    ]
    if not groups:
        assert_allclose(ms.best_model(X, Y, sizes=list(ranked), **options).score, min(scores))


@pytest.mark.parametrize("seed", range(4))
def test_min_distance_in_deep_trees_equals_enumeration(seed):
    X, Y = simulate(200, 48, 1 + seed % 2, 0.8, seed, 20, 2)
    options = {"sizes": range(4, 9), "min_distance": 2 + seed, "top": 2}
    found = ms.best_subset(X, Y, method="bound", **options)
    assert supports(found) == supports(ms.best_subset(X, Y, method="enumerate", **options))
    assert min(np.diff(found[8].support)) >= 2 + seed


@pytest.mark.parametrize("method", ["auto", "swap"])
def test_a_size_that_cannot_be_placed_is_reported(method):
    X, Y = simulate(60, 31, 1)
    with pytest.warns(UserWarning, match="sizes from 5 up cannot be placed"):
        found = ms.best_subset(X, Y, [4, 5], min_distance=10, method=method)
    assert (list(found[4].support), list(found.unreachable)) == ([0, 10, 20, 30], [5])
    assert found.status == ("heuristic" if method == "swap" else "distance_limited")
    with pytest.raises(ValueError, match="at most 4 can be placed"):
        ms.best_subset(X, Y, 5, min_distance=10, method=method)
    with pytest.warns(UserWarning, match="sizes from 3 up cannot be placed"):
        found = ms.best_subset(X[:, :6], Y, [2, 3], include=[2], min_distance=3, method=method)
    assert list(found[2].support) == [2, 5]
    # No three corners of a pentagon are apart, though no simple count shows it.
    corners = np.column_stack([f(0.4 * np.pi * np.arange(5)) for f in (np.cos, np.sin)])
    with pytest.warns(UserWarning, match="min_distance"):
        assert list(
            ms.best_subset(X[:, :5], Y, [2, 3], min_distance=1.5, coordinates=corners, method=method).sizes
        ) == [2]


@pytest.mark.parametrize(("n", "p"), [(40, 30), (200, 1000)])
def test_forward_selection_keeps_its_distance(n, p):
    X, Y = simulate(n, p, 2, 0.95, informative=12, snr=20)
    path, chosen = ms.stepwise_path(X, Y, min_distance=p / 12, include=[3]), [3]
    while allowed := [j for j in range(p) if min(abs(j - i) for i in chosen) >= p / 12]:
        chosen.append(min(allowed, key=lambda j: oracles.rss(X, Y, [*chosen, j])))
    assert (list(path.order), path.status) == (chosen, "min_distance")
    with pytest.warns(UserWarning, match="no room"):
        ms.stepwise_path(X, Y, min_distance=p / 12, max_features=20)


@pytest.mark.parametrize("function", [ms.best_subset, ms.best_model, ms.stepwise_path])
def test_coordinates_are_matched_by_label_and_checked(function):
    X, Y = simulate(40, 8, 1, 0.9, informative=6, snr=50)
    frame, places = pd.DataFrame(X, columns=list("abcdefgh")), 0.1 * np.arange(8) ** 2

    def last(**options):
        found = function(frame, Y, **options)
        return found.coef if function is ms.best_model else found.select("aic").coef

    expected = last(min_distance=0.8, coordinates=places)
    labelled = pd.Series(places, index=frame.columns)[::-1]
    for given in (labelled, labelled.to_frame().assign(z=0), pd.Index(places)):
        assert_array_equal(last(min_distance=0.8, coordinates=given), expected)
    for options, message in [
        ({"min_distance": -1}, "min_distance must"),
        ({"min_distance": 1, "coordinates": places[1:]}, "coordinates must have a row for each"),
        ({"min_distance": 1, "coordinates": places + np.inf}, "coordinates must be finite"),
        ({"min_distance": 2, "include": [1, 2]}, "include must keep min_distance"),
    ]:
        with pytest.raises(ValueError, match=message):
            last(**options)
