"""Many targets, many rows and sparse X are held in forms of their own. Each must give the answer of the dense rows."""

import itertools
import pickle
import sys
import tracemalloc

import multisel as ms
import numpy as np
import oracles
import pandas as pd
import pytest
import scipy.sparse
from designs import in_odd_units, simulate, standardize
from methods import answer, assert_same, assert_same_subsets
from multisel import estimators
from multisel._methods import subset
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.model_selection import KFold, ShuffleSplit, TimeSeriesSplit

WITHOUT_PRODUCTS = {"fewest_for_products": 10**9, "fewest_for_swap_products": 10**9}


def many_targets(seed, n=24, p=13, q=70):
    """Each seed has its own awkwardness: near-duplicates, a nearly exact fit, low rank, or a constant target."""
    rng = np.random.default_rng(seed)
    X, Y = simulate(n, p, q, [0.3, 0.9, 0.9999][seed % 3], seed)
    if seed % 2:
        X[:, 7] = X[:, 2] + 10.0 ** -rng.integers(3, 9) * rng.standard_normal(n)
    if seed % 4 >= 2:
        Y = X[:, [2, 5, 7]] @ rng.standard_normal((3, q)) + 10.0 ** -rng.integers(2, 8) * Y
    if seed % 5 == 0:
        Y = Y[:, :6] @ rng.standard_normal((6, q))
        Y[:, 3] = 1.5
    return X, Y


@pytest.mark.parametrize("seed", range(20))
def test_subsets_for_many_targets_equal_brute_force(seed):
    X, Y = map(standardize, many_targets(seed))
    for method in ("enumerate", "bound"):
        found = ms.best_subset(X, Y, range(1, 6), top=3, method=method)
        for size, rank in itertools.product((1, 2, 3, 5), range(3)):
            model, (rss, columns) = found.model(size, rank), oracles.subsets(X, Y, size)[rank]
            assert_allclose(found.objective(size, rank), rss, rtol=1e-6, atol=1e-11 * Y.size)
            assert len(model.support) == len(columns)
            assert_allclose(
                model.rss, np.sum(oracles.residual(X, Y, model.support) ** 2, axis=0), rtol=1e-5, atol=1e-12
            )
            assert_allclose(np.sum((Y - model.predict(X)) ** 2, axis=0), model.rss, rtol=1e-5, atol=1e-11)


@pytest.mark.parametrize("seed", range(40))
def test_the_screen_on_products_loses_no_subset(seed, monkeypatch):
    X, Y = many_targets(seed, n=[30, 90][seed // 20], p=42, q=[8, 50][seed // 4 % 2])
    extra = [{}, {"ridge": 1e-3}, {"include": [5]}, {"min_distance": 2}, {"groups": [[0, 1], [30, 31]]}][seed // 8]
    options = {"sizes": [2, 3, 4, 5], "top": 1 + seed % 3 * 4, "method": ["enumerate", "auto"][seed % 7 == 0], **extra}
    found = ms.best_subset(X, Y, **options)
    monkeypatch.setattr(subset, "TUNING", WITHOUT_PRODUCTS)
    assert_same_subsets(found, ms.best_subset(X, Y, **options))


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("shortlists", [False, True])
def test_swaps_on_products_reach_the_proven_subset(seed, shortlists, monkeypatch):
    X, Y = simulate(60, 90, 80, [0.5, 0.95][seed % 2], seed, informative=8, snr=2)
    expected = ms.best_subset(X, Y, 4)
    monkeypatch.setattr(subset, "TUNING", {"small_gram": 10} if shortlists else {})
    assert_same([ms.best_subset(X, Y, 4, method="swap")[4].coef], [expected[4].coef])


@pytest.mark.parametrize("seed", range(6))
def test_paths_for_many_targets_equal_their_definitions(seed):
    X, Y = map(standardize, simulate(14, 9, 60, 0.6, seed))
    Y = standardize(Y[:, :4] @ np.random.default_rng(seed).standard_normal((4, 60))) if seed % 2 else Y
    order, coefs, levels = oracles.mrsr(X, Y, 2, 6)
    path = ms.mrsr_path(X, Y, max_features=6)
    assert list(path.order) == order
    assert_same([path.coefs, path.params], [coefs, levels])
    assert list(ms.stepwise_path(X, Y, max_features=6).order) == oracles.forward(X, Y, 6)
    assert list(ms.stepwise_path(X, Y, direction="backward")[4].support) == oracles.backward(X, Y)[4]
    lasso = ms.group_lasso_path(X, Y, [2, 0.5], tol=1e-14, penalty_factor=np.arange(9) > 0)
    for alpha, model in zip(lasso.params, lasso, strict=True):
        pull, active = X.T @ (Y - model.predict(X)) / 14, model.support[1:]
        assert_allclose(
            pull[active], alpha * model.coef[active] / np.linalg.norm(model.coef[active], axis=1)[:, None], atol=1e-6
        )
        assert np.linalg.norm(pull, axis=1).max() <= alpha + 1e-6
    x, y = in_odd_units(X, Y, seed)
    grouped = ms.stepwise_path(x, y, groups=np.arange(9) // 2, direction="both")
    assert_allclose(grouped[2].coef, ms.least_squares(x, y, grouped[2].support).coef, atol=1e-9)
    for each in (ms.mrsr_path(x, y), ms.stepwise_path(x, y, include=[3]), ms.group_lasso_path(x, y), grouped):
        for model in (each[2], each.at(each.params[1:3].mean())):
            assert_allclose(model.rss, np.sum((y - model.predict(x)) ** 2, axis=0), rtol=1e-9)


@pytest.mark.slow
def test_nothing_of_features_by_targets_exists_until_coef_is_asked_for():
    field = simulate(12, 3000, 1, 0.99)[0]
    fits = [
        lambda: ms.best_subset(field, field, 1)[1],
        lambda: ms.best_model(field, field, sizes=[1]),
        lambda: ms.mrsr_path(field, field, max_features=3).at(
            ms.mrsr_path(field, field, max_features=3).params[2] * 1.01
        ),
        lambda: ms.cross_validate(ms.stepwise_path, field, field).best,
        lambda: estimators.Stepwise().fit(field, field),
        lambda: estimators.MRSR(3, refit=True).fit(field, field),
        lambda: estimators.BestSubset(2).fit(field, field),
    ]
    for fit in fits:
        tracemalloc.start()
        stored = pickle.dumps(fit())
        model = pickle.loads(stored)
        predicted, text = model.predict(field), repr(model)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert (peak < 3000**2 * 8 / 4, len(stored) < 3000**2 * 8 / 10, len(text) < 5000) == (True, True, True)
        coef, intercept = (
            (model.coef, model.intercept) if isinstance(model, ms.Model) else (model.coef_.T, model.intercept_)
        )
        assert_allclose(field @ coef + intercept, predicted, atol=1e-9)


def test_a_coef_that_the_caller_changes_is_the_model():
    X, Y = simulate(30, 6, 2)
    model, fit = ms.best_subset(X, Y, 2)[2], estimators.MRSR(2).fit(X, Y)
    model.coef *= 2
    fit.coef_ = fit.coef_ * 2
    assert_allclose(pickle.loads(pickle.dumps(model)).predict(X), X @ model.coef + model.intercept)
    assert_allclose(fit.predict(X), X @ fit.coef_.T + fit.intercept_)
    assert_allclose(fit.fit(X, Y).coef_, estimators.MRSR(2).fit(X, Y).coef_)


def test_a_long_search_says_how_long():
    X, Y = simulate(40, 2000, 500)
    with pytest.raises(UserWarning, match=r"subsets for 500 target.*roughly \d+ minute"):
        ms.best_subset(X, Y, 3, shared=False, n_threads=1)


def tall(seed):
    """Each seed has its own awkwardness. Some keep the moments, and some send the fit back to the rows."""
    rng = np.random.default_rng(seed)
    X, Y = in_odd_units(*simulate(9000, 9, 2, 0.7, seed, snr=0.05), seed)
    X[:, 0] += 1e4
    if seed % 6 in (1, 2, 3):
        X[:, 8] = X[:, 1] - X[:, 2] + [0, 1e-8, 1e-4][seed % 6 - 1] * rng.standard_normal(9000)
    if seed % 6 == 4:
        Y = X[:, 1:4] @ rng.standard_normal((3, 2)) + 1e-7 * Y
    if seed % 6 == 5:
        X[:, 6] = np.arange(9000) == 17
    return X, Y, {"sample_weight": rng.integers(0, 3, 9000) if seed % 4 == 1 else None, "fit_intercept": seed % 5 != 2}


@pytest.mark.filterwarnings("ignore:the least held-out error")
@pytest.mark.parametrize("seed", range(12))
def test_cross_validation_on_many_rows_equals_fitting_each_fold(seed):
    X, Y, options = tall(seed)
    weights = np.ones(9000) if options["sample_weight"] is None else options["sample_weight"]
    splitter = [KFold(4, shuffle=True, random_state=seed), ShuffleSplit(3, random_state=seed), TimeSeriesSplit(3)]
    splits = list(splitter[seed // 4].split(X))
    for method, own in ((ms.stepwise_path, {}), (ms.best_subset, {"sizes": range(7)}), (ms.mrsr_path, {})):
        refit = method is ms.mrsr_path and seed % 2 == 0
        found = ms.cross_validate(method, X, Y, cv=splits, refit=refit, **options, **own)
        whole = method(X, Y, **options, **own)
        assert_allclose(found.result[3].predict(X), whole[3].predict(X), rtol=0, atol=1e-9 * np.abs(Y).max())
        squares = 0
        for train, test in splits:
            rows = {"sample_weight": weights[train]}
            fold = method(X[train], Y[train], **{**options, **rows}, **own)
            model = fold.at(found.params[3]) if method is ms.mrsr_path else fold[3]
            model = model.refit(X[train], Y[train], **rows) if refit else model
            squares += weights[test] @ (Y[test] - model.predict(X[test])) ** 2
        assert_allclose(found.target_errors[3], squares / sum(weights[test].sum() for _, test in splits), rtol=1e-6)


def with_many_levels(seed):
    rng, n = np.random.default_rng(seed), 9000
    shop, x = rng.integers(0, 150, n), rng.standard_normal(n)
    shop[shop == 0], shop[shop == 7] = 1, 8
    shop[11], shop[12] = 0, 7  # Two levels, one of them the first, that a fold will lack.
    X = pd.DataFrame(
        {"x": x, "shop": pd.Categorical(shop), "town": pd.Categorical(shop // 30), "year": 2000 + x.round()}
    )
    return X, np.c_[x + np.sin(shop), np.cos(shop)] + rng.standard_normal((n, 2))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["Stepwise", "BestSubset", "MRSR", "GroupLasso", "MIC"])
@pytest.mark.parametrize("seed", range(2))
def test_factors_that_are_never_written_out_give_the_same_fit(kind, seed, monkeypatch):
    X, Y = with_many_levels(seed)
    options = {"fit_intercept": seed == 0}
    compressed = getattr(estimators, kind)(**options).fit(X, Y)
    assert scipy.sparse.issparse(ms._call.Call(X, Y=Y, fit_intercept=True).inputs.source[0])
    monkeypatch.setattr("multisel._input.table._FEWEST_COMPRESSED", np.inf)
    # Means that would fill missing values differ by fold, so this one is fitted on the rows.
    dense = getattr(estimators, kind)(impute=True, **options).fit(X, Y)
    assert_allclose(compressed.predict(X), dense.predict(X), atol=1e-5)
    if kind != "MIC":
        assert_allclose(compressed.cv_.mean, dense.cv_.mean, rtol=1e-6)


@pytest.mark.parametrize("method", [ms.stepwise_path, ms.best_subset])
def test_stability_selection_on_many_rows_equals_that_on_the_rows(method):
    X, Y, _ = tall(0)
    found, expected = (
        ms.stability_selection(method, X, Y, 2, n_pairs=6, threshold=0.9, impute=each) for each in (False, True)
    )
    assert_array_equal(found.frequencies, expected.frequencies)


def sparse(seed):
    rng, (n, p) = np.random.default_rng(seed), [(150, 260), (400, 60), (5000, 40)][seed % 3]
    X = rng.standard_normal((n, p)) * (rng.random((n, p)) < 0.06) * 10.0 ** rng.uniform(-1, 1, p)
    X = np.abs(X) if seed % 2 else X
    X[:, 3], X[:, 4], X[:, 5], X[:, 6] = 0, 50 + rng.standard_normal(n), -2 * X[:, 9], X[:, 10] + X[:, 11]
    if seed % 4 == 3:
        X[:, 7] = X[:, 12] * (1 + 1e-5 * rng.standard_normal(n))
    Y = standardize(X[:, 4:14]) @ rng.standard_normal((10, 3)) + rng.standard_normal((n, 3))
    variants = [{}, {"sample_weight": rng.integers(0, 3, n)}, {"fit_intercept": False}, {"exclude": [9, 10]}]
    options = {"impute": seed % 5 == 4, **variants[seed // 3 % 4]}
    if options["impute"]:
        X[rng.integers(0, n, 20), rng.integers(0, 14, 20)] = np.nan
    return X, Y, options


SPARSE_METHODS = {
    "lasso": lambda X, Y, **options: ms.lars_path(
        X, Y[:, 0], max_steps=45, exclude=[6, *options.pop("exclude", [])], **options
    ),
    "stagewise": lambda X, Y, **options: ms.lars_path(X, Y[:, 0], method="stagewise", max_steps=25, **options),
    "mrsr": lambda X, Y, **options: ms.mrsr_path(X, Y, max_features=25, scale_x=False, **options),
    "forward": lambda X, Y, **options: ms.stepwise_path(X, Y, max_features=25, include=[20], **options),
    "groups": lambda X, Y, **options: ms.stepwise_path(
        X, Y, max_features=9, groups=[[14, 15], [0, 1, 2]], direction="both", **options
    ),
    "group lasso": lambda X, Y, **options: ms.group_lasso_path(X, Y, [0.3, 0.1, 0.04], tol=1e-13, **options),
    "net": lambda X, Y, **options: ms.group_lasso_path(
        X,
        Y,
        [0.3, 0.1],
        tol=1e-13,
        l1_ratio=0.5,
        groups=[[12, 15]],
        penalty_factor=np.arange(X.shape[1]) != 20,
        **options,
    ),
    "mic": ms.mic,
    "mic with missing targets": lambda X, Y, **options: ms.mic(
        X, np.where(Y > 5, np.nan, Y), missing="ignore", covariates=Y[::-1, :1], **options
    ),
    "cross_validate": lambda X, Y, **options: ms.cross_validate(ms.stepwise_path, X, Y, max_features=30, **options),
}


@pytest.mark.filterwarnings("ignore:the least held-out error")
@pytest.mark.parametrize("name", SPARSE_METHODS)
@pytest.mark.parametrize("seed", range(12))
def test_sparse_x_gives_the_dense_answer(name, seed):
    X, Y, options = sparse(seed)
    found, expected = (SPARSE_METHODS[name](x, Y, **options) for x in (scipy.sparse.csr_matrix(X), X))
    assert_same(answer(found), answer(expected), 1e-5)
    if name == "cross_validate":
        assert_allclose(found.mean, expected.mean, rtol=1e-6)


@pytest.mark.slow
def test_a_vast_sparse_x_is_fitted_or_its_dense_copy_is_priced():
    rng = np.random.default_rng(0)
    cells = rng.integers(0, 400_000, 10**6), rng.integers(0, 100_000, 10**6)
    X = scipy.sparse.csc_matrix((rng.standard_normal(10**6), cells), shape=(400_000, 100_000))
    y = X[:, [5, 50_000]] @ np.array([30, -30]) + rng.standard_normal(400_000)
    for path in (ms.lars_path, ms.mrsr_path, ms.stepwise_path, ms.group_lasso_path):
        assert list(path(X, y, max_features=2)[-1].support) == [5, 50_000]
    assert list(ms.mic(X, y).support) == [5, 50_000]
    if sys.platform != "win32":  # There the free memory is not checked.
        with pytest.raises(MemoryError, match=r"dense copy of the sparse X, which would take 320\.00 GB.*lars_path"):
            ms.best_subset(X, y, 2)
