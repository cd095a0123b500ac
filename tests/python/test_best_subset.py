import multisel as ms
import numpy as np
import oracles
import pytest
from designs import KINDS, design, frames, in_odd_units, load, simulate, standardize, table
from numpy.testing import assert_allclose

METHODS = ["enumerate", "bound", "auto"]
CRITERIA = ["aic", "aicc", "bic", "ebic", "ric", "cp", "adjr2"]


def supports(result):
    return [[list(result.model(k, r).support) for r in range(result.count(k))] for k in result.sizes]


def assert_equals_brute_force(X, Y, found, top, **restrictions):
    total = np.sum(Y**2)
    for size in found.sizes:
        expected = oracles.subsets(X, Y, size, **restrictions)[:top]
        assert (found.count(size), found.gap(size)) == (len(expected), 0)
        for rank, (rss, columns) in enumerate(expected):
            model = found.model(size, rank)
            assert_allclose([model.rss.sum(), np.sum((Y - model.predict(X)) ** 2)], rss, rtol=1e-9, atol=1e-12 * total)
            # After an exact fit a chosen feature's coefficient may be exactly zero.
            assert set(model.support) <= set(columns)


@pytest.mark.parametrize("rho", [0, 0.9, 0.9999])
@pytest.mark.parametrize("q", [1, 3])
def test_equals_brute_force(rho, q):
    X, Y = simulate(30, 11, q, rho, seed=q)
    for method in METHODS:
        found = ms.best_subset(X * np.geomspace(1e-6, 1e6, 11), Y, top=3, method=method)
        assert (list(found.sizes), found.optimal, found.status) == (list(range(1, 12)), True, "optimal")
        assert supports(found) == [[columns for _, columns in oracles.subsets(X, Y, k)[:3]] for k in found.sizes]


@pytest.mark.parametrize("top", [1, 3])
@pytest.mark.parametrize("kind", KINDS)
def test_awkward_designs_equal_brute_force(kind, top):
    X, Y = design(kind, 1 + top // 2, top)
    X = X[:, :11] if kind != "wide" else standardize(X[:9, :11])
    Y = standardize(Y[: len(X)])
    results = [ms.best_subset(X, Y, top=top, method=method) for method in METHODS]
    assert results[0].sizes[-1] == np.linalg.matrix_rank(X, 1e-9)
    assert_equals_brute_force(X, Y, results[0], top)
    for other in results[1:]:
        assert_allclose(other.to_frame()["rss"], results[0].to_frame()["rss"], atol=1e-12)
        assert_allclose(
            [other.model(k).coef for k in other.sizes], [results[0].model(k).coef for k in other.sizes], atol=1e-7
        )


@pytest.mark.parametrize("seed", [*range(4), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(4, 24))])
def test_bounds_equal_enumeration_on_deep_trees(seed):
    """Too large for brute force in NumPy; the enumerator, checked above, uses none of the bounds."""
    rng = np.random.default_rng(seed)
    n, q = rng.choice([21, 35, 300]), rng.choice([1, 1, 3])
    X, Y = simulate(
        n, 22, q, rng.choice([0, 0.5, 0.9, 0.9999]), seed, rng.choice([0, 5, 20]), rng.choice([1, 1e6, 1e14])
    )
    if seed % 3 == 0:
        X[:, 20], X[:, 21] = X[:, :4].sum(axis=1), X[:, 6] + 1e-7 * rng.standard_normal(n)
    options = {"top": rng.choice([1, 4]), "shared": bool(seed % 5), "include": [9] * (seed % 2), "sizes": range(1, 19)}
    found = ms.best_subset(X, Y, method="bound", **options)
    assert found.work["tree"] > 0
    assert supports(found) == supports(ms.best_subset(X, Y, method="enumerate", **options))


@pytest.mark.parametrize("seed", range(10))
def test_the_perspective_bound_equals_enumeration(seed):
    X, Y = simulate([70, 400][seed % 2], 60, 1 + seed % 3, [0, 0.5, 0.7][seed % 3], seed, [0, 12][seed // 5], 1)
    options = {"sizes": range(3, 7), "top": 1 + seed % 4, "groups": [[0, 1, 2], [7, 30]] if seed % 4 == 3 else None}
    found = ms.best_subset(X, Y, method="bound", **options)
    assert found.work["tree"] > 0
    assert supports(found) == supports(ms.best_subset(X, Y, method="enumerate", **options))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(4))
def test_groups_forced_features_and_weights(method, seed):
    rng = np.random.default_rng(seed)
    X, Y = simulate(45, 19, 1 + seed % 2, [0.3, 0.99][seed // 2], seed)
    X[:, 3:6] = np.eye(3)[rng.integers(0, 3, 45)]  # Every level of a categorical, which sum to the intercept.
    X[:, 12] = X[:, 4]
    weights = rng.integers(1, 3, 45)
    groups = [[3, 4, 5], [0, 9], [11, 12, 13]]
    units = [*groups, *([j] for j in (1, 2, 6, 7, 8, 10, 14))]
    found = ms.best_subset(
        X,
        Y,
        groups=groups,
        include=[9],
        exclude=range(15, 19),
        top=2,
        sample_weight=weights,
        scale_y=False,
        method=method,
    )
    assert list(found.sizes) == list(range(1, 11))
    X, Y = (a - a.mean(axis=0) for a in (X.repeat(weights, axis=0), Y.repeat(weights, axis=0)))
    for size in found.sizes:
        for rank, (rss, columns) in enumerate(oracles.subsets(X, Y, size, units, forced=[1])[:2]):
            assert_allclose(found.model(size, rank).rss.sum(), rss)
            assert set(columns) - {5, 12} <= set(found.model(size, rank).support) <= set(columns)


@pytest.mark.parametrize("method", METHODS)
def test_each_target_its_own_subset(method):
    X, Y = in_odd_units(*simulate(40, 14, 5, 0.8, informative=9))
    found = ms.best_subset(X, Y, [1, 2, 3, 5], shared=False, top=2, method=method)
    for t in range(5):
        alone = ms.best_subset(X, Y[:, t], [1, 2, 3, 5], top=2, method="enumerate")
        for size in alone.sizes:
            assert_allclose(found.model(size, 1).coef[:, t], alone.model(size, 1).coef)
        assert (
            list(np.flatnonzero(found.model(3).coef[:, t]))
            == oracles.subsets(standardize(X), standardize(Y[:, t]), 3)[0][1]
        )


@pytest.mark.parametrize("method", METHODS)
def test_hitters_equals_leaps(method):
    published, found = table("hitters_best_subsets"), ms.best_subset(*frames("hitters"), method=method)
    assert_allclose(found.to_frame()["rss"], published["rss"], rtol=1e-10)
    assert [set(names) for names in found.to_frame()["features"]] == [
        set(names.split()) for names in published["subset"]
    ]


def test_tecator_equals_brute_force():
    X, Y = map(standardize, load("tecator"))
    for columns, size in [(slice(None), 2), (slice(30, 48), 4), (slice(0, 12), 7)]:
        for method in METHODS[:2]:
            assert_equals_brute_force(X[:, columns], Y, ms.best_subset(X[:, columns], Y, size, top=3, method=method), 3)
    assert supports(ms.best_subset(X, Y[:, 1], 5, method="bound")) == supports(
        ms.best_subset(X, Y[:, 1], 5, method="enumerate")
    )


def test_ties_go_to_the_lowest_indices_without_visiting_them_all():
    X = simulate(200, 60, 1)[0]
    exact = ms.best_subset(X, X[:, [20, 40, 55]] @ [1, -2, 3])
    assert (exact.optimal, list(exact.select("aic").support)) == (True, [20, 40, 55])
    assert set(exact.model(6).support) <= {0, 1, 2, 20, 40, 55}
    assert ms.best_subset(X, np.ones(200)).optimal
    orthogonal = np.linalg.qr(X)[0]
    assert list(ms.best_subset(orthogonal, orthogonal.sum(axis=1), 30).model(30).support) == list(range(30))


def test_a_size_above_the_rank_is_reported():
    X, Y = design("low_rank", 1, 0)
    with pytest.warns(UserWarning, match="exceed the rank"):
        found = ms.best_subset(X, Y, [4, 5, 6])
    assert (list(found.sizes), list(found.unreachable), found.status) == ([4, 5], [6], "rank_limited")
    with pytest.raises(ValueError, match="exceeds the rank"):
        found.model(6)
    with pytest.raises(ValueError, match="exceed the rank"):
        ms.best_subset(X, Y, 6)


@pytest.mark.parametrize("name", CRITERIA)
@pytest.mark.parametrize(("q", "grouped"), [(1, False), (2, False), (1, True)])
def test_best_model_and_select_equal_brute_force(name, q, grouped):
    X, Y = simulate(35, 10, q, 0.7, snr=1)
    units = [[0, 1, 2], [3, 4], *([j] for j in range(5, 10))] if grouped else None
    noise = oracles.rss(X, Y, range(10)) / (q * 24)
    everything = [pair for size in range(8 if grouped else 11) for pair in oracles.subsets(X, Y, size, units)]
    ranked = sorted((oracles.criterion(name, S, q * len(c), 35, 10, q, 35 * q, noise), c) for S, c in everything)
    for method in METHODS:
        best = ms.best_model(X, Y, name, top=4, groups=units, method=method)
        assert [list(model.support) for model in (best, *best.runners_up)] == [columns for _, columns in ranked[:4]]
        assert_allclose(best.score, ranked[0][0] * (-1 if name == "adjr2" else 1))
        assert (best.status, best.gap) == ("optimal", 0)
    if not grouped:
        assert list(ms.best_subset(X, Y).select(name).support) == ranked[0][1]


@pytest.mark.parametrize("seed", range(4))
def test_best_model_prunes_to_the_same_answer_as_every_size(seed):
    X, Y = simulate(300, 50, 1 + seed % 2, 0.5, seed, 25, 1)
    every = ms.best_subset(X, Y)
    for name in ("aic", "bic", "ebic"):
        assert list(ms.best_model(X, Y, name).support) == list(every.select(name).support)


def test_best_model_for_each_target():
    X, Y = simulate(60, 12, 3, snr=1)
    best, alone = ms.best_model(X, Y, shared=False), [ms.best_model(X, y) for y in Y.T]
    assert_allclose(best.coef.T, [model.coef for model in alone])
    assert_allclose(best.score, sum(model.score for model in alone))


@pytest.mark.parametrize("method", ["auto", "enumerate"])
@pytest.mark.parametrize(("rho", "seed"), [(0.5, 0), (0.9, 1), (0.99, 2)])
def test_a_gap_at_a_cut_off_is_never_too_small(method, rho, seed):
    X, Y = simulate(150, 46, 1, rho, seed, 20, 1)
    exact, best = ms.best_subset(X, Y), ms.best_model(X, Y, "aic")
    for limit in (0, 0.004, 0.02):
        cut = ms.best_subset(X, Y, time_limit=limit, method=method)
        assert list(cut.sizes) == list(exact.sizes)
        assert cut.optimal == (cut.status == "optimal")
        assert limit > 0 or cut.status == "time_limit"
        for size in cut.sizes:
            assert 1 - exact.model(size).rss / cut.model(size).rss <= cut.gap(size) + 1e-10
        model = ms.best_model(X, Y, "aic", time_limit=limit, method=method)
        assert model.score - best.score <= (model.gap + 1e-10) * abs(model.score)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("n", "p", "options"), [(50, 300, {"sizes": 12}), (300, 60, {"method": "enumerate"}), (500, 300, {})]
)
def test_a_hopeless_search_warns_with_its_size_and_the_remedy(n, p, options):
    # The test configuration turns the warning into an error, which also ends the search.
    with pytest.raises(UserWarning, match=r"e\+\d+ subsets.*time_limit"):
        ms.best_subset(*simulate(n, p, 1, informative=0), **options)


def test_uncorrelation():
    X, Y = in_odd_units(*simulate(40, 5, 1, 0.8))
    omega = np.sqrt(np.linalg.det(np.corrcoef(X.T)))
    assert_allclose(ms.uncorrelation(X), omega)
    assert_allclose(ms.uncorrelation(X, Y[:, 0]), np.sqrt(np.linalg.det(np.corrcoef(np.hstack([X, Y]).T))) / omega)
    assert ms.uncorrelation(np.column_stack([X, X[:, 0] - X[:, 1]])) == ms.uncorrelation(X, X.sum(axis=1)) == 0


def test_wide_groups_at_the_front_hide_no_size():
    X = simulate(21, 25, 1, 0)[0]
    y, groups = X[:, 20:23].sum(axis=1) + 0.01 * np.cos(np.arange(21)), [0] * 10 + [1] * 10 + [2, 3, 4, 5, 6]
    assert list(ms.best_subset(X, y, groups=groups).sizes) == list(range(1, 8))
    assert {20, 21, 22} <= set(ms.best_model(X, y, groups=groups).support)


@pytest.mark.parametrize("method", METHODS)
def test_a_group_may_span_the_forced_features(method):
    Z, noise = simulate(50, 4, 1, 0, informative=0)
    X = np.column_stack([Z[:, :2], Z[:, :2] @ [1, 0.01], Z[:, 2:]])
    y = Z[:, :2] @ [1, 3] + 0.01 * noise[:, 0]
    assert ms.best_model(X, y, groups=[0, 0, 1, 2, 3], include=[2], method=method).rss < 0.01


@pytest.mark.parametrize("closeness", [(1e-8, 1e-4), (1e-6, 1e-6)])
def test_a_chain_of_near_dependencies_is_judged_the_same_in_any_order(closeness):
    for seed in range(15):
        X, Y = simulate(30, 8, 1, 0, seed, 0)
        y = 3 * X[:, 2] + X[:, 5] + 0.1 * Y[:, 0]
        X[:, 1], X[:, 2] = X[:, 0] + closeness[0] * X[:, 1], X[:, 1] + closeness[1] * X[:, 2]
        found = [
            ms.best_subset(x, y, sizes, method=m).model(4).rss
            for x in (X, X[:, ::-1])
            for m in METHODS
            for sizes in (4, None)
        ]
        assert_allclose(found, found[0], rtol=1e-4)


def test_each_target_selects_its_own_size():
    X, noise = simulate(60, 8, 2, 0, informative=0)
    Y = np.column_stack([X[:, 0], X[:, 1:5].sum(axis=1)]) + 0.1 * noise
    selected, best = ms.best_subset(X, Y, shared=False).select("ebic"), ms.best_model(X, Y, "ebic", shared=False)
    assert list(np.count_nonzero(selected.coef, axis=0)) == [1, 4]
    assert_allclose(
        [*selected.coef, selected.intercept, selected.rss], [*best.coef, best.intercept, best.rss], atol=1e-12
    )


def test_a_tiny_real_effect_is_not_taken_for_rounding():
    X = simulate(30, 6, 1)[0]
    assert list(ms.best_model(X, X[:, 0] + 1e-7 * X[:, 3]).support) == [0, 3]


@pytest.mark.parametrize("method", ["auto", "swap", "quick"])
@pytest.mark.parametrize("options", [{}, {"min_distance": 2}, {"include": [29]}])
def test_where_every_subset_fits_exactly_the_lowest_indices_win(method, options):
    rng = np.random.default_rng(0)
    found = ms.best_subset(rng.random((15, 30)), rng.random(15), 14, method=method, **options)[14]
    lowest = range(0, 28, 2) if "min_distance" in options else [*range(13), *options.get("include", [13])]
    assert found.support.tolist() == list(lowest)
