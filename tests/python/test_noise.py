"""MIC's exact likelihood, and its estimate of the shrinkage."""

import multisel as ms
import numpy as np
import oracles
import pytest
from designs import load, simulate, standardize, table
from numpy.testing import assert_allclose
from sklearn.covariance import ledoit_wolf_shrinkage


def correlated(seed=0):
    X, Y = simulate(60, 25, 5, 0.3, seed, informative=3, snr=0.7)
    return standardize(X), standardize(Y + 2 * np.random.default_rng(seed).normal(size=(60, 1)))


def bits(residual, shrinkage, noise=None):
    """Equation 22, with the covariance of `noise`, or else of the residual itself."""
    noise = residual if noise is None else noise
    full = noise.T @ noise / len(noise)
    covariance = shrinkage * np.diag(np.diag(full)) + (1 - shrinkage) * full
    quadratic = np.trace(np.linalg.solve(covariance, residual.T @ residual))
    return (len(noise) * np.linalg.slogdet(covariance)[1] + quadratic) / (2 * np.log(2))


@pytest.mark.parametrize("shrinkage", [1, 0.4, 0])
@pytest.mark.parametrize("likelihood", ["step", "exact"])
def test_each_step_saves_what_the_likelihood_says(likelihood, shrinkage):
    X, Y = correlated()
    model = ms.mic(X, Y, coding="full", bits_per_coef=0.5, likelihood=likelihood, shrinkage=shrinkage)
    assert len(model.order) > 1
    for k, saved in enumerate([*model.bits_saved, None]):
        before = oracles.residual(X, Y, list(model.order[:k]))
        noise = before if likelihood == "step" else None
        after = [oracles.residual(X, Y, [*model.order[:k], j]) for j in range(25)]
        net = [bits(before, shrinkage) - bits(each, shrinkage, noise) - np.log2(25) - 2.5 for each in after]
        assert max(net) <= 0 if saved is None else (np.argmax(net), max(net)) == (model.order[k], pytest.approx(saved))


@pytest.mark.parametrize("shrinkage", [1, 0.4, 0])
@pytest.mark.parametrize("likelihood", ["step", "exact"])
def test_mic_test_scores_each_feature_as_mics_first_step_does(likelihood, shrinkage):
    X, Y = correlated(1)
    options = {"likelihood": likelihood, "shrinkage": shrinkage, "bits_per_coef": 1}
    found, first = ms.mic_test(X, Y, correction="bonferroni", **options), ms.mic(X, Y, max_features=1, **options)
    assert_allclose(found.bits_saved.max(), first.bits_saved[0] + np.log2(25))
    assert list(np.flatnonzero(found.mask[first.order[0]])) == list(first.targets[0])
    for j in found.support:
        after = np.where(found.mask[j], oracles.residual(X, Y, [j]), Y)
        saved = bits(Y, shrinkage) - bits(after, shrinkage, Y if likelihood == "step" else None)
        alone = ms.mic_test(X[:, [0]], np.outer(X[:, 0], np.arange(5) < found.mask[j].sum()), bits_per_coef=1)
        cost = found.mask[j].sum() * 60 / (2 * np.log(2)) - alone.bits_saved[0]
        assert_allclose(found.bits_saved[j], saved - cost)


def test_auto_is_ledoit_and_wolfs_on_the_residuals():
    X, Y = correlated()
    weights = 1 + np.arange(60) % 2
    expected = ledoit_wolf_shrinkage(standardize(Y.repeat(weights, axis=0)))
    assert_allclose(ms.mic_test(X, Y, shrinkage="auto", sample_weight=weights).shrinkage, expected)
    model = ms.mic(X, Y, shrinkage="auto")
    assert_allclose(model.shrinkage, ledoit_wolf_shrinkage(standardize(Y - model.predict(X))))
    summed = ms.mic_test(ms.Moments.from_data(X, Y), shrinkage="auto").shrinkage
    assert_allclose(summed, ledoit_wolf_shrinkage(Y), rtol=0.25)
    assert ms.mic(X, Y[:, 0], shrinkage="auto").shrinkage == 1


@pytest.mark.parametrize("function", [ms.mic, ms.mic_test])
def test_targets_that_sum_to_a_constant_up_to_rounding_are_refused(function):
    values = table("cookie").to_numpy()
    with pytest.raises(ValueError, match="sum to a constant"):
        function(values[:, 4:], values[:, :4], shrinkage=0)
    assert len(function(values[:, 4:], values[:, :4], shrinkage="auto").support) > 0
    assert len(function(*load("tecator"), shrinkage=0).support) > 0


def test_bad_settings_are_named():
    X, Y = correlated()
    for options, message in [
        ({"shrinkage": "lw"}, "shrinkage must be from 0 to 1, or 'auto'"),
        ({"likelihood": "full"}, "likelihood must be one of"),
        ({"shrinkage": "auto", "coding": "independent"}, "shrinkage must be 1 with coding"),
    ]:
        for function in (ms.mic, ms.mic_test):
            with pytest.raises(ValueError, match=message):
                function(X, Y, **options)
