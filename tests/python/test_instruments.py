"""Noise in the readings, costs and budgets, and a model over its own sensors."""

import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor

import multisel as ms
import numpy as np
import pandas as pd
import pytest
from designs import in_odd_units, load, simulate
from methods import ROUTES, engines
from multisel._methods import subset
from multisel.estimators import BayesianSubset, BestSubset, Stepwise
from numpy.testing import assert_allclose, assert_array_equal


def noisy_fit(X, Y, columns, noise=0.0, ridge=0.0):
    """The coefficients of least expected error, and the objective on scaled targets."""
    x, y = (X - X.mean(axis=0))[:, columns], Y - Y.mean(axis=0)
    penalty = len(X) * (np.broadcast_to(noise, X.shape[1])[columns] ** 2 + ridge * x.var(axis=0))
    stacked = np.vstack([x, np.diag(np.sqrt(penalty))]), np.vstack([y, np.zeros((len(columns), y.shape[1]))])
    coef = np.linalg.lstsq(*stacked, rcond=None)[0]
    return coef, (((stacked[1] - stacked[0] @ coef) ** 2).sum(axis=0) / y.var(axis=0)).sum()


def ranked(X, Y, size, noise=0.0, ridge=0.0, costs=None, budget=None, groups=None, min_distance=0, include=()):
    """Every allowed subset's objective and columns, best first."""
    labels, out = np.arange(X.shape[1]) if groups is None else np.array(groups), []
    for terms in itertools.combinations(np.unique(labels), size):
        columns = np.flatnonzero(np.isin(labels, terms))
        apart = all(j - i >= min_distance or labels[i] == labels[j] for i, j in itertools.combinations(columns, 2))
        if apart and set(include) <= set(columns) and (costs is None or np.all(costs[columns].sum(axis=0) <= budget)):
            out.append((noisy_fit(X, Y, columns, noise, ridge)[1], columns.tolist()))
    return sorted(out)


def instrument(seed):
    """A problem, and a draw of the options that describe an instrument."""
    rng = np.random.default_rng(seed)
    X, Y = in_odd_units(*simulate([40, 9][seed % 2], 13, 1 + seed % 3, 0.8, seed, informative=6, snr=2), seed)
    options = {"noise": X.std(axis=0) * rng.uniform(0.1, 0.8, 13), "ridge": [0.0, 0.05][seed % 5 == 0]}
    if seed % 4 == 1:
        options.update(costs=rng.integers(0, 9, 13).astype(float), budget=13.0)
    elif seed % 4 == 2:
        regions = np.eye(3)[rng.integers(0, 3, 13)]
        options.update(costs=np.c_[regions, rng.uniform(1, 3, 13)], budget=[2, 1, 3, 9.0])
    if seed % 3 == 0:
        options["groups"] = [0, 0, 1, 2, 3, 3, 4, 5, 6, 7, 8, 9, 9]
    if seed % 7 < 2:
        options["min_distance"] = 2
    return X, Y, options


@pytest.mark.parametrize("seed", range(14))
def test_every_route_equals_brute_force(seed, monkeypatch):
    X, Y, options = instrument(seed)
    expected, ran = {size: ranked(X, Y, size, **options)[:2] for size in (2, 3, 4)}, set()
    for method, tuning, _ in [*ROUTES.values(), ("auto", {}, ()), ("quick", {}, ())]:
        monkeypatch.setattr(subset, "TUNING", tuning)
        found = ms.best_subset(X, Y, top=2, method=method, sizes=[k for k in expected if expected[k]], **options)
        ran |= engines(found)
        for size, best in expected.items():
            for rank, (objective, columns) in enumerate(best[: 1 if method == "swap" else 2]):
                assert found.model(size, rank).support.tolist() == columns
                assert_allclose(found.objective(size, rank), objective)
    assert ran >= {"enumeration", "relaxation", "swap"}


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("seed", range(4))
def test_each_engine_runs_with_noise_and_a_budget(route, seed, monkeypatch):
    method, tuning, expected = ROUTES[route]
    monkeypatch.setattr(subset, "TUNING", tuning)
    X, Y = simulate([40, 12][seed % 2], 14, 2, 0.6, seed, informative=6, snr=1)
    rng = np.random.default_rng(seed)
    options = {"noise": rng.uniform(0.2, 0.8, 14), "costs": rng.uniform(1, 3, 14), "budget": 8.5}
    found = ms.best_subset(X, Y, 4, method=method, **options)
    assert found[4].support.tolist() == ranked(X, Y, 4, **options)[0][1]
    assert engines(found) >= expected


@pytest.mark.parametrize("method", ["enumerate", "bound", "swap"])
@pytest.mark.parametrize("n", [6, 30])
def test_some_readings_may_be_exact(method, n):
    X, Y = simulate(n, 10, 2, 0.7, n)
    X[:, 9] = X[:, 2]
    noise = np.where(np.arange(10) % 3 == 0, 0.4, 0.0)
    found = ms.best_subset(X, Y, range(1, 5), noise=noise, method=method)
    for size in found.sizes:
        assert_allclose(found.objective(size), ranked(X, Y, size, noise)[0][0])


def test_the_model_has_the_least_expected_error_and_its_plain_rss():
    X, Y = in_odd_units(*simulate(30, 8, 2))
    noise, weights = X.std(axis=0) * 0.3, np.arange(30) % 3
    model = ms.best_subset(X, Y, 3, noise=noise, ridge=0.1)[3]
    assert_allclose(model.coef[model.support], noisy_fit(X, Y, model.support, noise, 0.1)[0])
    assert_allclose(model.rss, ((Y - model.predict(X)) ** 2).sum(axis=0))
    repeated = ms.best_subset(X.repeat(weights, axis=0), Y.repeat(weights, axis=0), 3, noise=noise)[3]
    for data, own in (((X, Y), weights), ((ms.Moments.from_data(X, Y, sample_weight=weights), None), None)):
        assert_allclose(ms.best_subset(*data, 3, noise=noise, sample_weight=own)[3].coef, repeated.coef)
    assert_allclose(ms.best_subset(X, Y, 3, noise=0)[3].coef, ms.best_subset(X, Y, 3)[3].coef)
    assert_allclose(ms.best_subset(X, Y, 3, noise=0.2)[3].coef, ms.best_subset(X, Y, 3, noise=[0.2] * 8)[3].coef)


def test_best_model_shards_and_own_subsets_take_the_options():
    X, Y, options = instrument(2)
    whole = ms.best_subset(X, Y, **options)
    assert_array_equal(ms.best_model(X, Y, **options).support, whole.select().support)
    with ThreadPoolExecutor(2) as pool:
        assert_allclose(ms.best_subset(X, Y, executor=pool, **options).scores(), whole.scores())
    own = ms.best_subset(X, Y, 3, shared=False, **options)[3]
    for t in range(Y.shape[1]):
        assert own.coef[:, t].nonzero()[0].tolist() == ranked(X, Y[:, [t]], 3, **options)[0][1]


def test_cross_validation_adds_the_error_that_the_noise_is_expected_to_add():
    X, Y = simulate(30, 5, 1)
    train, test, noise = np.arange(20), np.arange(20, 30), np.linspace(0.1, 0.5, 5)
    found = ms.cross_validate(ms.best_subset, X, Y, cv=[(train, test)], noise=noise, scale_y=False)
    for size, error in zip(found.params.astype(int), found.mean, strict=True):
        model = ms.best_subset(X[train], Y[train], size, noise=noise)[size]
        assert_allclose(error, np.mean((model.predict(X[test]) - Y[test]) ** 2) + noise**2 @ model.coef[:, 0] ** 2)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*set aside")
@pytest.mark.parametrize("kind", [BestSubset, BayesianSubset])
def test_declared_noise_keeps_the_error_on_noisy_spectra(kind):
    X, Y = load("soil_mir_yamsys")
    test = np.arange(len(X)) % 4 == 0
    noisy = X[test] + 1e-3 * np.random.default_rng(0).normal(size=X[test].shape)
    fit = kind(12, noise=1e-3).fit(X[~test], Y[~test])
    errors = [np.mean((fit.predict(x) - Y[test]) ** 2 / Y.var(axis=0)) for x in (X[test], noisy)]
    assert errors[1] < 1.5 * errors[0] < 0.75
    assert "noise=" not in repr(fit.model_)


def test_a_model_that_noise_would_ruin_says_by_how_much():
    X, Y = load("tecator")
    subsets = ms.best_subset(X, Y, [1, 2])
    assert "noise in new readings: size 2" in repr(subsets)
    assert "noise=" not in repr(subsets[1])
    model = pickle.loads(pickle.dumps(subsets[2]))
    for each in (model, model.restrict(), model.refit(X, Y), ms.best_model(X, Y, sizes=2), ms.stepwise_path(X, Y)[5]):
        assert "noise=" in repr(each)
    for each in (ms.mic(X, Y), ms.mic(ms.Moments.from_data(X, Y)), ms.svs(X, Y, 500)):
        assert "noise=" in repr(each)
    size = float(" ".join(repr(model).split()).split("errors of about ")[1].split()[0])
    noisy = model.predict(X + size * np.random.default_rng(0).normal(size=X.shape))
    assert 1.5 < np.sqrt(((noisy - Y) ** 2).sum(axis=0) / model.rss).max() < 3
    X, _ = simulate(50, 6, 1)
    assert "noise=" not in repr(ms.best_subset(X, 1e6 * X[:, 0] - 1e6 * X[:, 3], 2)[2])


def test_sizes_that_cannot_be_afforded_are_unreachable():
    X, Y = simulate(40, 8, 2)
    costs = np.array([0.1, 0.2, 0.3, 0.3, 1, 1, 1, 1])
    with pytest.warns(UserWarning, match="sizes from 3 up cannot be afforded"):
        found = ms.best_subset(X, Y, range(1, 5), costs=costs, budget=0.3)
    assert (found.unreachable.tolist(), found.status, found[2].support.tolist()) == ([3, 4], "budget_limited", [0, 1])
    assert_allclose(found.to_frame()["cost"], [costs[found[1].support].sum(), 0.3])
    with pytest.raises(ValueError, match="exceeds the budget"):
        found[3]
    assert ms.best_subset(X, Y, costs=costs.astype(np.float32), budget=0.3).sizes.tolist() == [1, 2]
    assert ms.best_subset(X, Y, costs=costs, budget=0).select().support.size == 0
    assert len(ms.best_subset(X, Y, costs=costs, budget=np.inf).sizes) == 8


def test_quotas_of_regions_bound_the_sizes_without_a_search():
    X, Y = simulate(300, 200, 2)
    found = ms.best_subset(X, Y, costs=np.eye(3)[np.arange(200) % 3], budget=[1, 2, 0])
    assert (found.sizes.tolist(), found.optimal) == ([1, 2, 3], True)


@pytest.mark.parametrize("seed", range(4))
def test_the_local_search_finds_the_optimum_under_a_tight_budget(seed):
    X, Y = simulate(100, 40, 3, 0.7, seed, informative=12, snr=3)
    costs = np.random.default_rng(seed).uniform(1, 10, 40)
    exact, swap = (ms.best_subset(X, Y, costs=costs, budget=14, method=method) for method in ("auto", "swap"))
    assert_allclose(swap.scores(), exact.scores())


@pytest.mark.parametrize("options", [{}, {"groups": [0, 0, *range(1, 9)]}, {"direction": "both"}], ids=str)
def test_stepwise_takes_the_best_feature_that_can_be_afforded(options):
    X, Y = simulate(50, 10, 2, informative=8)
    costs, labels = np.random.default_rng(0).uniform(1, 4, 10), np.array(options.get("groups", range(10)))
    with pytest.warns(UserWarning, match="budget leaves no room"):
        path = ms.stepwise_path(X, Y, costs=costs, budget=9, max_features=8, **options)
    assert path.status == "budget"
    assert all(costs[model.support].sum() <= 9 for model in path)
    for before, after in itertools.pairwise(path if "direction" not in options else path[:2]):
        steps = ranked(X, Y, len(set(labels[after.support])), 0, 0, costs, 9, labels, include=before.support)
        assert after.support.tolist() == steps[0][1]


@pytest.mark.slow
@pytest.mark.parametrize("kind", [BestSubset, BayesianSubset, Stepwise])
def test_an_estimator_chooses_among_all_that_is_affordable(kind):
    X, _ = simulate(400, 30, 1, 0.0)
    y = X[:, :13] @ np.r_[2.5, np.ones(12)] + 0.1 * np.random.default_rng(1).normal(size=400)
    # One dear sensor explains more than three cheap ones, and less than twelve. Stepwise takes it in either case.
    assert kind(costs=np.r_[3, np.ones(29)], budget=3).fit(X, y).support_.tolist() == [0]
    found = kind(costs=np.r_[12, np.ones(29)], budget=12).fit(X, y).support_.tolist()
    assert found == ([0] if kind is Stepwise else list(range(1, 13)))


def test_the_projection_has_the_least_expected_error():
    X, Y = in_odd_units(*simulate(60, 8, 1, 0.8))
    post, noise, costs = ms.posterior(X, Y, effort=0.1), X.std(axis=0) * np.linspace(0.1, 1, 8), np.arange(8.0)
    model = post.project(3, noise=noise, costs=costs, budget=9)
    assert model.support.tolist() == ranked(X, post.predict(X), 3, noise, 0, costs, 9)[0][1]
    assert_allclose(model.coef[model.support], noisy_fit(X, post.predict(X), model.support, noise)[0])


@pytest.mark.parametrize(("n", "p"), [(200, 60), (60, 300), (3000, 40)])
@pytest.mark.parametrize("option", ["min_distance", "exclude", "budget", "noise"])
@pytest.mark.slow
def test_the_projection_does_not_fit_a_signal_that_it_cannot_reach_by_chance(n, p, option):
    """The features are independent, so any but the three true ones only adds to the error on new rows."""
    options = {"min_distance": 2, "exclude": [11], "budget": 20, "noise": 0.5}
    given = {option: options[option], **({"costs": 1 + 99 * (np.arange(p) == 11)} if option == "budget" else {})}
    false = []
    for seed, state in itertools.product(range(3), range(2)):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(n, p))
        y = X[:, [10, 11, 30]] @ [3, 2, 2] + rng.normal(size=n)
        support = set(ms.posterior(X, y, effort=0.1, random_state=state).project(**given).support)
        assert support >= ({10, 11, 30} if option == "noise" else {10, 30})
        false.append(len(support - {10, 11, 30}))
    assert np.mean(false) <= 1


def test_the_projection_still_averages_noisy_readings_of_one_signal():
    rng = np.random.default_rng(0)
    signal = rng.normal(size=(100, 1))
    X = np.c_[signal + 0.01 * rng.normal(size=(100, 6)), rng.normal(size=(100, 30))]
    post = ms.posterior(X, signal + 0.1 * rng.normal(size=(100, 1)), effort=0.1)
    assert post.project(noise=0.5).support.tolist() == list(range(6))


@pytest.mark.parametrize(
    "fit",
    [
        ms.best_subset,
        ms.best_model,
        ms.stepwise_path,
        lambda X, Y, **options: ms.posterior(X, Y, effort=0.1).project(**options),
        lambda X, Y, **options: BestSubset(**options).fit(X, Y),
    ],
)
def test_a_budget_that_affords_nothing_warns(fit):
    with pytest.warns(UserWarning, match="budget affords no feature"):
        fit(*table(), costs=[1, 2, 3, 4, 1], budget=0.5)


def table():
    X, Y = simulate(60, 4, 2)
    frame = pd.DataFrame(X, columns=list("abcd")).assign(site=np.tile(["north", "east", "west"], 20))
    return frame, Y + 3 * (frame[["site"]] == "east").to_numpy()


def test_labels_are_matched_and_a_factor_is_paid_for_once_and_has_no_noise():
    frame, Y = table()
    costs = pd.DataFrame({"mass": [1, 1, 1, 1, 0], "price": [1, 1, 1, 1, 5]}, index=frame.columns).iloc[::-1]
    found = ms.best_subset(frame, Y, 2, costs=costs, budget={"price": 6, "mass": 1}, noise=0.5)
    assert ("site" in found[2].columns, found.to_frame()["cost"][0]) == (True, [1, 6])
    assert "1/6" in repr(found)
    by_name = ms.best_subset(frame, Y, 2, noise={"site": 0, **dict.fromkeys("abcd", 0.5)})
    renamed = frame.assign(site=frame["site"].replace("east", "zenith"))
    assert_allclose(by_name[2].predict(frame), ms.best_subset(renamed, Y, 2, noise=0.5)[2].predict(renamed))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"noise": -1}, "noise must be finite and not negative"),
        ({"noise": np.nan}, "noise must"),
        ({"noise": [0.1, 0.2]}, "one for each of the 5 columns; found 2"),
        ({"noise": [0.1] * 5}, "0 for the factor 'site'"),
        ({"costs": [1] * 5}, "costs needs a budget"),
        ({"budget": 3}, "budget needs costs"),
        ({"costs": [1] * 4, "budget": 3}, "a row for each of the 5 columns"),
        ({"costs": [1, -1, 1, 1, 1], "budget": 3}, "not be negative; found -1 for column 'b'"),
        ({"costs": [1, np.inf, 1, 1, 1], "budget": 3}, "costs must be finite"),
        ({"costs": [1] * 5, "budget": -1}, "budget must not be negative"),
        ({"costs": [1] * 5, "budget": [1, 2]}, "one for each of the 1 columns of costs"),
        ({"costs": [2] * 5, "budget": 3, "include": ["a", "b"]}, "include must keep within budget"),
        ({"costs": [2] * 5, "budget": 3}, "at most 1 can be afforded"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        ms.best_subset(*table(), 2, **options)


@pytest.mark.parametrize("kind", ["array", "flat", "frame", "numbered", "factors", "levels", "imputed", "empty"])
def test_a_restricted_model_predicts_from_its_own_columns(kind):
    frame, Y = table()
    X = {"frame": frame.iloc[:, :4], "numbered": frame.set_axis(range(5), axis=1)}.get(kind, frame)
    X = frame.iloc[:, :4].to_numpy() if kind in ("array", "flat", "empty") else X.copy()
    if kind == "imputed":
        X.iloc[::7] = None
    size, Y = 0 if kind == "empty" else 3, Y[:, 0] if kind == "flat" else Y
    model = ms.mrsr_path(X, Y)[3] if kind == "levels" else ms.best_subset(X, Y, size, impute=kind == "imputed")[size]
    small, readings = pickle.loads(pickle.dumps(model.restrict())), model.transform(X)
    assert_allclose(small.predict(readings), model.predict(X))
    assert_allclose(small.predict(np.asarray(readings)), model.predict(X))
    assert_allclose(small.rss, model.rss)
    assert small.columns == model.columns
    assert "(intercept)" in repr(small)


def test_a_restricted_model_finds_unlabelled_columns_by_their_old_positions():
    X = pd.DataFrame(simulate(60, 6, 1)[0])
    y = 2 * X[1] + X[5]
    small = ms.best_subset(X, y, 2)[2].restrict()
    readings = X[[1, 5]].to_numpy()
    for given in (X, X[[5, 1]], X[small.columns], pd.DataFrame(readings), pd.DataFrame(readings, columns=["u", "v"])):
        assert_allclose(small.predict(given), y)
    for wrong in (X.to_numpy(), X.iloc[:, :4], X[[1, 3]]):
        with pytest.raises(ValueError, match="columns of the fit"):
            small.predict(wrong)


def test_a_restricted_model_refits_the_same_levels_and_keeps_a_changed_coef():
    frame, Y = table()
    model = ms.mrsr_path(frame, Y)[2]
    assert "site[east]" in repr(model.restrict())
    assert_allclose(model.restrict().refit(frame, Y).predict(frame), model.refit(frame, Y).predict(frame))
    model.coef[model.support[-1]] += 1
    assert_allclose(model.restrict().predict(frame), model.predict(frame))
