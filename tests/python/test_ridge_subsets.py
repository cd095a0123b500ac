"""Subsets with a ridge, and the relaxation that proves them among many features."""

import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor

import multisel as ms
import numpy as np
import pytest
from designs import KINDS, design, in_odd_units, simulate, standardize
from methods import assert_same_subsets, engines
from multisel.estimators import BestSubset
from numpy.testing import assert_allclose

RIDGES = [1e-8, 1e-4, 0.01, 0.3, 10]


def ridge_fit(X, Y, columns, ridge):
    """The objective and the coefficients, for standardized data, by least squares on the stacked rows."""
    stacked = np.vstack([X[:, columns], np.sqrt(ridge * len(X)) * np.eye(len(columns))])
    targets = np.vstack([Y, np.zeros((len(columns), Y.shape[1]))])
    coef = np.linalg.lstsq(stacked, targets, rcond=None)[0]
    return np.sum((targets - stacked @ coef) ** 2), coef


def brute_force(X, Y, size, ridge, groups=None, include=(), min_distance=0):
    """Every subset's objective, from the least."""
    labels = np.arange(X.shape[1]) if groups is None else np.asarray(groups)
    units = [np.flatnonzero((labels == label) & X.any(axis=0)) for label in np.unique(labels)]
    out = []
    for chosen in itertools.combinations([unit for unit in units if len(unit)], size):
        columns = np.concatenate(chosen)
        apart = all(np.abs(a[:, None] - b).min() >= min_distance for a, b in itertools.combinations(chosen, 2))
        if apart and set(include) <= set(columns):
            out.append(ridge_fit(X, Y, columns, ridge)[0])
    return np.sort(out)


def objectives(found, size):
    return [found.objective(size, rank) for rank in range(found.count(size))]


@pytest.mark.parametrize("ridge", RIDGES)
@pytest.mark.parametrize(("seed", "kind"), list(enumerate(KINDS)))
def test_every_method_equals_brute_force(seed, kind, ridge):
    X, Y = design(kind, 1 + seed % 3, seed)
    X = X[:, :15]
    variants = [{}, {"include": [1]}, {"min_distance": 2}, {"groups": np.arange(X.shape[1]) * 2 // 3}]
    options = variants[(seed + RIDGES.index(ridge)) % 4]
    for size in (1, 2, 4):
        expected = brute_force(X, Y, size, ridge, **options)[:3]
        for method in ("auto", "enumerate", "bound", "swap"):
            found = ms.best_subset(X, Y, size, ridge=ridge, top=3, method=method, **options)
            kept = 1 if method == "swap" else 3
            assert_allclose(objectives(found, size)[:kept], expected[:kept], rtol=1e-8)


def test_coef_is_the_ridge_fit_and_rss_the_plain_one():
    X, Y = in_odd_units(*simulate(20, 40, 2))
    weights = 1 + np.arange(20) % 3
    for source in ((X, Y), (ms.Moments.from_data(X, Y, sample_weight=weights), None)):
        options = {"sample_weight": weights} if source[1] is not None else {}
        found = ms.best_subset(*source, 3, ridge=0.2, scale_y=False, **options)
        x, y, model = np.repeat(X, weights, axis=0), np.repeat(Y, weights, axis=0), found[3]
        objective, coef = ridge_fit(standardize(x), y - y.mean(axis=0), model.support, 0.2)
        assert_allclose(model.coef[model.support] * x.std(axis=0)[model.support, None], coef, rtol=1e-7)
        assert_allclose([found.objective(3), *model.rss], [objective, *np.sum((y - model.predict(x)) ** 2, axis=0)])
    assert "objective" in repr(found)


@pytest.mark.parametrize("shared", [True, False])
def test_the_objective_without_a_ridge_is_the_scaled_rss(shared):
    X, Y = in_odd_units(*simulate(30, 8, 3))
    for scale_y in (True, False):
        found = ms.best_subset(X, Y, 2, top=4, shared=shared, scale_y=scale_y)
        scales = Y.var(axis=0) if scale_y else 1
        assert_allclose(objectives(found, 2), [np.sum(found.model(2, rank).rss / scales) for rank in range(4)])


def test_a_ridge_takes_duplicates_together_and_sizes_beyond_the_rank():
    X, Y = simulate(6, 9, 1, informative=1, snr=1e4)
    X[:, 4] = X[:, 0] = Y[:, 0]
    found = ms.best_subset(X, Y, [2, 8], ridge=1)
    assert (list(found[2].support), len(found[8].support), found.status) == ([0, 4], 8, "optimal")
    assert ms.best_subset(X, Y, ridge=1).sizes.max() == 5


def many_features(seed):
    """Enough for the relaxation, on either side of n, with two duplicates and each kind of constraint in turn."""
    n, p = [(40, 170), (260, 150), (90, 200)][seed % 3]
    X, Y = simulate(n, p, 1 + seed % 2 * 2, [0.3, 0.8][seed // 2 % 2], seed, informative=3, snr=[10, 1][seed // 3 % 2])
    if seed % 5 == 0:
        X[:, 7], X[:, 9] = X[:, np.abs(X.T @ Y[:, 0]).argmax()], -X[:, 8]
    groups = np.r_[np.arange(20) // 2, 10 + np.arange(p - 20)]
    variants = [
        {},
        {"top": 4},
        {"include": [3], "exclude": [5]},
        {"min_distance": 9},
        {"groups": groups},
        {"shared": False},
    ]
    return standardize(X), standardize(Y), {**variants[seed % 6], **variants[seed // 6 % 6]}


@pytest.mark.parametrize("ridge", [0, *RIDGES])
@pytest.mark.parametrize("seed", range(14))
def test_the_relaxation_and_its_screening_lose_nothing(seed, ridge):
    X, Y, options = many_features(seed)
    found = ms.best_subset(X, Y, [1, 2, 3], ridge=ridge, method="bound", **options)
    assert found.optimal
    # On more features than samples, the relaxation has nothing to rest on but the ridge.
    assert "relaxation" in engines(found) or ridge == 0
    assert_same_subsets(found, ms.best_subset(X, Y, [1, 2, 3], ridge=ridge, method="enumerate", **options))


@pytest.mark.parametrize("ridge", [1e-8, 0.05, 2])
def test_pairs_of_many_features_equal_brute_force(ridge):
    X, Y = (standardize(a) for a in simulate(30, 135, 2, 0.7, informative=2))
    found = ms.best_subset(X, Y, 2, ridge=ridge, top=5, method="bound")
    assert_allclose(objectives(found, 2), brute_force(X, Y, 2, ridge)[:5], rtol=1e-9)


@pytest.mark.parametrize(
    ("shape", "ridge"), [((60, 220, 1), 0.1), ((60, 220, 4), 0.5), ((500, 220, 3), 0), ((500, 220, 1), 1e-3)]
)
def test_branching_on_the_relaxation_equals_enumeration(shape, ridge):
    X, Y = simulate(*shape, 0.7, informative=7, snr=2)
    expected = ms.best_subset(X, Y, 4, ridge=ridge, top=2, method="enumerate")
    for method in ("auto", "bound"):
        found = ms.best_subset(X, Y, 4, ridge=ridge, top=2, method=method)
        assert "relaxation" in engines(found)
        assert_same_subsets(found, expected)
    with ThreadPoolExecutor(2) as pool:
        assert_same_subsets(ms.best_subset(X, Y, 4, ridge=ridge, top=2, executor=pool), expected)
    for limit in (0, 0.003, 0.02):
        cut = ms.best_subset(X, Y, 4, ridge=ridge, time_limit=limit, method="bound")
        assert 1 - expected.objective(4) / cut.objective(4) <= cut.gap(4) + 1e-12


@pytest.mark.parametrize("seed", range(4))
def test_enumeration_overtakes_a_relaxation_that_settles_little(seed):
    X, Y = simulate(30, 700, 1 + seed % 2, 0.3, seed, informative=0)
    options = {"ridge": [1e-8, 0.03][seed // 2], "top": 2}
    found = ms.best_subset(X, Y, 3, **options)
    assert found.work["relaxation"] > 0
    assert found.work["enumeration"] > 700 * 699 * 698 / 6 / 2
    assert_same_subsets(found, ms.best_subset(X, Y, 3, method="enumerate", **options))


@pytest.mark.parametrize(
    "options",
    [
        {"top": 40},
        {"top": 5, "include": [7], "sizes": [2, 3]},
        {"top": 5, "groups": np.minimum(np.arange(2150), 2100 + np.arange(2150) % 20)},
        {"top": 5, "min_distance": 600},
        {"shared": False},
        {"time_limit": 1e4},
        {"executor": True},
    ],
    ids=lambda options: "-".join(options),
)
def test_pairs_in_pieces_equal_pairs_from_one_matrix(options):
    X, Y = simulate(20, 2150, 2, 0.3, informative=0)
    X[:, 169] = X[:, 0]  # Dealt to one point, so many pieces hold both.
    options = {"sizes": [1, 2], "ridge": 1e-6, **options}
    with ThreadPoolExecutor(2) as pool:
        found = ms.best_subset(X, Y, executor=pool if options.pop("executor", False) else None, **options)
    assert found.work["enumeration"] > 2000 * 2000 / 4
    assert_same_subsets(found, ms.best_subset(X, Y, method="enumerate", **options))


@pytest.mark.parametrize("seed", range(4))
def test_branches_of_tall_columns_are_screened_to_their_last_term(seed):
    X, Y = simulate(3000, 700, 1 + seed % 2, 0.9, seed, informative=6, snr=0.1)
    options = {"ridge": [0.1, 0.5][seed // 2], "top": 3}
    found = ms.best_subset(X, Y, 3, **options)
    assert found.work["relaxation"] > 1
    assert_same_subsets(found, ms.best_subset(X, Y, 3, method="enumerate", **options))


@pytest.mark.parametrize("seed", range(6))
def test_screening_before_the_working_set_is_complete_loses_nothing(seed):
    X, Y = simulate(60, 1300, 1 + seed % 3, 0.5, seed, informative=2, snr=[5, 1][seed % 2])
    options = {"ridge": [0.3, 2][seed // 3], "top": 1 + seed % 4}
    found = ms.best_subset(X, Y, 2, method="bound", **options)
    assert "relaxation" in engines(found)
    assert_same_subsets(found, ms.best_subset(X, Y, 2, method="enumerate", **options))


@pytest.mark.slow
def test_ten_of_thousands_are_proven_and_a_cut_search_has_a_real_gap():
    X, noise = simulate(200, 6000, 3, 0.3, informative=0)
    Y = X[:, ::600] @ np.random.default_rng(0).choice([-1, 1], (10, 3)) + 0.5 * noise
    found = ms.best_subset(X, Y, 10, ridge=0.5)
    assert (found.optimal, list(found[10].support)) == (True, list(range(0, 6000, 600)))
    assert 0 < ms.best_subset(X[:, :3000], noise, 10, ridge=0.3, time_limit=2).gap(10) < 0.5


@pytest.mark.parametrize("criterion", ["bic", "cp"])
def test_best_model_equals_the_best_of_the_sizes(criterion):
    X, Y = simulate(50, 12, 2)
    assert_allclose(
        ms.best_model(X, Y, criterion, ridge=0.1).coef, ms.best_subset(X, Y, ridge=0.1).select(criterion).coef
    )


@pytest.mark.filterwarnings("ignore:the least held-out error")
def test_a_list_of_ridges_is_compared_on_the_same_folds():
    X, Y = simulate(30, 40, 2, 0.95, snr=2)
    ridges = [0, 0.1, 30]
    found = ms.cross_validate(ms.best_subset, X, Y, ridge=ridges, sizes=range(1, 4), repeats=2)
    alone = {
        ridge: ms.cross_validate(ms.best_subset, X, Y, ridge=ridge, sizes=range(1, 4), repeats=2) for ridge in ridges
    }
    assert found.ridge_errors == {ridge: each.mean.min() for ridge, each in alone.items()}
    assert found.result.ridge == 0.1
    assert_allclose(pickle.loads(pickle.dumps(found)).best.coef, alone[0.1].best.coef)
    for size in (None, 3):
        fit = BestSubset(size, ridge=ridges, max_features=4).fit(X, Y)
        assert fit.ridge_ == 0.1
        assert_allclose(fit.coef_, BestSubset(len(fit.support_), ridge=0.1).fit(X, Y).coef_)


@pytest.mark.parametrize("ridge", [-1, np.nan, np.inf, [], [0.1, -1]])
def test_a_bad_ridge_is_named(ridge):
    X, Y = simulate(30, 5, 1)
    for call in (ms.best_subset, lambda *data, ridge: BestSubset(ridge=ridge).fit(*data)):
        with pytest.raises((ValueError, TypeError), match="ridge"):
            call(X, Y, ridge=ridge)
