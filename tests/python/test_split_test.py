"""The split test, against statsmodels on the same halves, and its error rate."""

import multisel as ms
import numpy as np
import pytest
import statsmodels.api as sm
from designs import halves, simulate
from numpy.testing import assert_allclose
from statsmodels.multivariate.manova import MANOVA


def wilks(design, Y, contrast):
    table = MANOVA(Y, design).mv_test([("own", contrast)]).results["own"]["stat"]
    return table.loc["Wilks' lambda", "Pr > F"]


def bonferroni(design, Y, contrast):
    return min(1, Y.shape[1] * min(sm.OLS(y, design, missing="drop").fit().f_test(contrast).pvalue for y in Y.T))


def literal(X, Y, size, splits, test, labels=None, **options):
    labels = np.arange(X.shape[1]) if labels is None else labels
    table = np.ones((splits, X.shape[1]))
    for row, (train, rest) in zip(table, halves(len(X), splits), strict=True):
        chosen = ms.stepwise_path(X[train], Y[train], max_features=size, **options)[-1].support
        for band in set(labels[chosen]):
            contrast = np.eye(size + 1)[1:][labels[chosen] == band]
            row[labels == band] = len(set(labels[chosen])) * test(
                sm.add_constant(X[rest][:, chosen]), Y[rest], contrast
            )
    gammas = np.arange(1, splits + 1)[:, None] / splits
    return np.minimum(1, (1 - np.log(0.05)) * (np.sort(table, axis=0) / gammas)[gammas[:, 0] > 0.05].min(axis=0))


@pytest.mark.parametrize("banded", [False, True])
@pytest.mark.parametrize(("n", "q", "test"), [(80, 1, bonferroni), (81, 4, wilks), (40, 14, bonferroni)])
def test_equals_statsmodels_on_each_half(n, q, test, banded):
    X, Y = simulate(n, 12, q, 0.7, snr=2)
    labels = np.arange(12) // 4 if banded else None
    found = ms.split_test(ms.stepwise_path, X, Y, 5, n_splits=21 if q == 1 else 5, bands=labels)
    expected = literal(X, Y, 5, 21 if q == 1 else 5, test, labels)
    assert expected.min() < 0.05
    assert_allclose(found.pvalues, expected, rtol=1e-6)
    assert list(found.support) == list(np.flatnonzero(expected <= 0.05))


def test_missing_values_and_weights():
    X, Y = simulate(80, 10, 3, snr=2)
    kept = np.arange(80) % 9 > 0
    weighted = ms.split_test(ms.stepwise_path, X, Y, 4, n_splits=4, sample_weight=kept * 1.0)
    assert_allclose(weighted.pvalues, literal(X[kept], Y[kept], 4, 4, wilks), rtol=1e-6)
    Y[np.random.default_rng(0).random(Y.shape) < 0.15] = np.nan
    found = ms.split_test(ms.stepwise_path, X, Y, 4, n_splits=4, missing="ignore")
    assert_allclose(found.pvalues, literal(X, Y, 4, 4, bonferroni, missing="ignore"), rtol=1e-6)


def test_targets_that_repeat_or_fit_exactly():
    X, Y = simulate(80, 10, 2)
    repeated = np.column_stack([Y, 1 - Y.sum(axis=1), np.ones(80)])
    found, plain = (ms.split_test(ms.best_subset, X, each, 10, n_splits=4) for each in (repeated, Y))
    assert_allclose(found.pvalues, plain.pvalues, rtol=1e-6)
    exact = ms.split_test(ms.stepwise_path, X, X[:, [2, 7]] @ [[1, 2], [3, -1]], 3, include=[0], n_splits=4)
    assert (list(exact.support), exact.pvalues[0]) == ([2, 7], 1)


def test_features_that_the_tested_half_cannot_tell_apart_are_not_credited():
    X, Y = simulate(60, 3, 1, informative=0)
    (first, _), _ = halves(60, 2)
    X[:, 1] = X[:, 0]
    X[first, 1] += np.random.default_rng(0).normal(size=30)
    found = ms.split_test(ms.best_subset, X, Y + 5 * X[:, [0]] + 3 * X[:, [2]], 3, n_splits=1)
    assert (list(found.pvalues[:2]), list(found.support)) == ([1, 1], [2])


def test_replicates_are_tested_by_their_means():
    X, Y = simulate(60, 10, 2)
    found = ms.split_test(ms.mrsr_path, X.repeat(3, axis=0), Y.repeat(3, axis=0), 5, row_groups=np.arange(180) // 3)
    assert_allclose(found.pvalues, ms.split_test(ms.mrsr_path, X, Y, 5, row_groups=range(60)).pvalues, rtol=1e-8)
    with pytest.warns(UserWarning, match="too few row_groups"):
        ms.split_test(ms.mrsr_path, X, Y, 5, row_groups=np.arange(60) // 6)


def test_a_size_that_leaves_nothing_to_test_by_is_refused():
    with pytest.raises(ValueError, match="size must leave degrees of freedom"):
        ms.split_test(ms.mrsr_path, *simulate(20, 30, 2), 9)


@pytest.mark.slow
@pytest.mark.parametrize("q", [3, 30])
def test_the_family_wise_error_rate_holds(q):
    errors, power = [], []
    for seed in range(100):
        rng, true = np.random.default_rng(1000 + seed), [5, 30, 50]
        X = simulate(90, 60, 1, 0.6, seed)[0]
        Y = X[:, true] @ rng.choice([-1, 1], (3, q)) + rng.normal(size=(90, q)) + rng.normal(size=(90, 1))
        kept = np.isin(ms.split_test(ms.mrsr_path, X, Y, 12, n_splits=10, alpha=0.1, n_threads=1).support, true)
        errors.append(not kept.all())
        power.append(kept.sum() / 3)
    assert np.mean(errors) <= 0.1
    assert np.mean(power) > 0.8


def test_rivals_are_fitted_and_not_tested():
    X, Y = simulate(80, 30, 3, 0.9, snr=20)
    [(train, rest)] = halves(80, 1)
    chosen = list(ms.stepwise_path(X[train], Y[train])[4].support)
    closest = np.argsort(-np.abs(np.corrcoef(X.T)), axis=1)[chosen, 1:3]
    design = sm.add_constant(X[rest][:, [*chosen, *(set(closest.ravel()) - set(chosen))]])
    expected = np.ones(30)
    expected[chosen] = [
        4 * (1 - np.log(0.05)) * wilks(design, Y[rest], row[None]) for row in np.eye(len(design.T))[1:5]
    ]
    assert expected.min() < 0.05
    assert_allclose(
        ms.split_test(ms.stepwise_path, X, Y, 4, n_splits=1, rivals=2).pvalues, np.minimum(expected, 1), rtol=1e-6
    )


@pytest.mark.slow
def test_rivals_keep_the_error_rate_where_neighbours_are_mistaken_for_each_other():
    errors = {0: [], 2: []}
    for seed in range(40):
        rng, true = np.random.default_rng(1000 + seed), [5, 30, 50]
        X = simulate(120, 60, 1, 0.9, seed)[0]
        Y = 0.5 * X[:, true] @ rng.choice([-1, 1], (3, 4)) + 0.6 * rng.normal(size=(120, 4)) + rng.normal(size=(120, 1))
        for rivals, found in errors.items():
            kept = ms.split_test(ms.stepwise_path, X, Y, 6, n_splits=20, rivals=rivals, n_threads=1).support
            found.append(not set(kept) <= set(true))
    assert np.mean(errors[2]) <= 0.05 < 0.3 < np.mean(errors[0])


def test_selections_that_miss_true_features_are_pointed_out():
    X, noise = simulate(200, 30, 2, 0.3, informative=0)
    Y = X[:, ::5] @ np.ones((6, 2)) + noise
    short, generous = (ms.split_test(ms.stepwise_path, X, Y, size) for size in (3, 9))
    assert (short.coverage, "Only 0% of the fits" in " ".join(repr(short).split())) == (0, True)
    assert (generous.coverage, "But only" in " ".join(repr(generous).split())) == (1, False)
