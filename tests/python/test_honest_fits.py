"""Fits that could be wrong in silence: after an error, on a table of counts, and from the moments of tall data."""

import multisel as ms
import numpy as np
import pytest
from designs import simulate
from multisel import estimators
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.exceptions import NotFittedError


@pytest.mark.parametrize("name", estimators.__all__)
def test_a_failed_fit_leaves_an_estimator_as_it_was(name):
    X, Y = simulate(40, 5, 1)
    y, estimator = Y[:, 0] > 0 if "Classifier" in name else Y[:, 0], getattr(estimators, name)(max_features=-1)
    with pytest.raises(ValueError, match="max_features"):
        estimator.fit(X, y)
    with pytest.raises(NotFittedError):
        estimator.predict(X)
    expected = estimator.set_params(max_features=None).fit(X, y).predict(X)
    with pytest.raises(ValueError, match="max_features"):
        estimator.set_params(max_features=-1).fit(X[:, :3], np.arange(40) % 3)
    assert_array_equal(estimator.predict(X), expected)


@pytest.mark.parametrize("name", ["MRSR", "Stepwise", "BestSubset", "BayesianSubset"])
def test_max_features_binds_a_given_size_too(name):
    with pytest.warns(UserWarning, match="max_features allows 2 of the 4"):
        assert len(getattr(estimators, name)(4, max_features=2).fit(*simulate(60, 6, 2, informative=2)).support_) == 2


@pytest.mark.parametrize("estimator", [estimators.SVS(5, max_features=1), estimators.GroupLasso(0.01, max_features=1)])
def test_a_given_penalty_that_passes_max_features_warns(estimator):
    with pytest.warns(UserWarning, match="more than max_features=1"):
        estimator.fit(*simulate(60, 6, 2))


def table_of_counts(seed):
    rng = np.random.default_rng(seed)
    X = rng.integers(0, 2, (3000, 4)).astype(float)
    y = (rng.random(3000) < 0.3 + 0.3 * X[:, 0]) * 1.0
    cells, counts = np.unique(np.c_[X, y], axis=0, return_counts=True)
    return (X, y), (cells[:, :4], cells[:, 4]), counts


@pytest.mark.parametrize("cv", [5, "loo"])
def test_the_repeats_of_a_table_of_counts_are_dealt_one_by_one(cv):
    rows, table, counts = table_of_counts(0)
    found = ms.cross_validate(ms.stepwise_path, *table, sample_weight=counts, cv=cv)
    assert_allclose(found.mean, ms.cross_validate(ms.stepwise_path, *rows, cv=20).mean, rtol=0.004)


def test_a_table_of_counts_gives_the_selections_of_its_rows():
    _, table, counts = table_of_counts(1)
    assert estimators.BestSubset().fit(*table, sample_weight=counts).support_.tolist() == [0]
    found = ms.split_test(ms.stepwise_path, *table, 2, sample_weight=counts)
    assert (found.support.tolist(), found.pvalues[0] < 1e-15) == ([0], True)
    frequencies = ms.stability_selection(ms.stepwise_path, *table, 1, sample_weight=counts).frequencies
    assert frequencies.tolist() == [1, 0, 0, 0]


@pytest.mark.parametrize("apart", [1e-2, 2e-3, 1e-5, 1e-8])
@pytest.mark.parametrize("noise", [1e-3, 2e-3, 1])
def test_tall_data_report_the_rss_of_their_own_residuals(apart, noise):
    rng = np.random.default_rng(0)
    X, difference = rng.normal(size=(4200, 10)), rng.normal(size=4200)
    X[:, 1] = X[:, 0] + apart * difference
    y = difference + X[:, 4] + noise * rng.normal(size=4200)
    fit = estimators.BestSubset(3).fit(X, y)
    assert fit.support_.tolist() == [0, 1, 4]
    assert fit.model_.rss == pytest.approx(np.sum((y - fit.predict(X)) ** 2), rel=1e-8 + 1e-15 / apart / noise)


@pytest.mark.parametrize("search", [ms.stepwise_path, ms.group_lasso_path, ms.best_subset])
def test_one_member_excludes_its_group_from_the_candidates(search):
    X, Y = simulate(50, 6, 1)
    one, whole = (search(X, Y, groups=[0, 1, 2, 3, 3, 3], exclude=each) for each in ([3], [3, 4, 5]))
    assert_allclose(one.scores("ric"), whole.scores("ric"))
