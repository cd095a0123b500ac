import multisel as ms
import numpy as np
import oracles
import pytest
from designs import load, simulate, standardize
from multisel.datasets import make_mic_scenario
from numpy.testing import assert_allclose, assert_array_equal

SCENARIOS = ["partial", "full", "independent"]


def small(scenario, seed=0):
    return tuple(
        map(standardize, make_mic_scenario(scenario, n_samples=70, n_features=40, n_targets=6, random_state=seed)[:2])
    )


def assert_equals_literal(X, Y, **options):
    steps, model = oracles.mic(X, Y, **options), ms.mic(X, Y, **options)
    assert len(steps) > 0
    assert [(j, list(t)) for j, t in zip(model.order, model.targets, strict=True)] == [step[:2] for step in steps]
    assert_allclose(model.bits_saved, [step[2] for step in steps], atol=1e-8)
    for t in range(Y.shape[1]):
        assert_allclose(
            Y[:, t] - model.predict(X)[:, t], oracles.residual(X, Y[:, t], np.flatnonzero(model.coef[:, t])), atol=1e-9
        )


@pytest.mark.parametrize("shrinkage", [1.0, 0.5, 0.0])
@pytest.mark.parametrize("coding", ["partial", "full"])
@pytest.mark.parametrize("scenario", SCENARIOS)
@pytest.mark.slow
def test_equals_refitting_at_each_step(scenario, coding, shrinkage):
    assert_equals_literal(*small(scenario), coding=coding, shrinkage=shrinkage, bits_per_coef=1.5)


@pytest.mark.parametrize("coding", ["partial", "full"])
@pytest.mark.slow
def test_yeast_equals_refitting(coding):
    assert_equals_literal(*map(standardize, load("yeast")), coding=coding)


def test_independent_coding_runs_each_target_alone():
    X, Y = small("partial")
    model, alone = ms.mic(X, Y, coding="independent"), [oracles.mic(X, Y[:, [t]], "full") for t in range(6)]
    assert [set(np.flatnonzero(column)) for column in model.coef.T] == [{step[0] for step in steps} for steps in alone]
    assert_allclose(model.bits_saved.sum(), sum(step[2] for steps in alone for step in steps))


@pytest.mark.parametrize(("k", "bits"), [(1, 18.4), (5, 39.8), (20, 59.7)])
def test_the_published_cost_of_partial_coding(k, bits):
    """A feature that fits k targets exactly saves n / (2 ln 2) bits on each, less its cost."""
    X, Y = np.random.default_rng(0).standard_normal((100, 2000)), np.zeros((100, 20))
    Y[:, :k] = X[:, [7]]
    model = ms.mic(X, Y)
    assert (list(model.order), model.status) == ([7], "exact_fit")
    assert round(k * 100 / (2 * np.log(2)) - model.bits_saved[0], 1) == bits


@pytest.mark.parametrize("options", [{}, {"coding": "full"}, {"coding": "independent"}, {"shrinkage": 0.3}])
def test_stops_on_an_exact_fit_and_at_max_features(options):
    X = simulate(80, 30, 1, 0)[0]
    Y = X[:, [3, 9]] @ [[1, 2, -1], [2, -1, 1.5]]
    model, short = ms.mic(X, Y, **options), ms.mic(X, Y, max_features=1, **options)
    assert (list(model.support), model.status) == ([3, 9], "exact_fit")
    assert (len(short.support), short.status) == (1, "max_features")


@pytest.mark.filterwarnings("ignore:mic chose a model that nearly interpolates")
@pytest.mark.parametrize("seed", range(40))
def test_features_that_all_fit_the_last_degree_of_freedom_tie(seed):
    rng = np.random.default_rng(seed)
    X, Y, repeats = rng.random((9, 30)), rng.integers(0, 2, (9, 3)), rng.integers(2, 5, 9)
    weighted, repeated = (
        ms.mic(X, Y, sample_weight=repeats),
        ms.mic(X.repeat(repeats, axis=0), Y.repeat(repeats, axis=0)),
    )
    assert_array_equal(weighted.coef != 0, repeated.coef != 0)


def test_a_singular_covariance_is_explained():
    X, Y = simulate(10, 5, 12)
    with pytest.raises(ValueError, match="as many targets as samples"):
        ms.mic(X, Y, shrinkage=0)
    with pytest.raises(ValueError, match="sum to a constant"):
        ms.mic(X, np.column_stack([Y[:, :2], 1 - Y[:, :2].sum(axis=1)]), shrinkage=0)


@pytest.mark.parametrize("correction", ["bonferroni", "bh"])
@pytest.mark.parametrize("data", [*SCENARIOS, "yeast"])
def test_mic_test_equals_the_literal_version(data, correction):
    X, Y = map(standardize, load(data) if data == "yeast" else make_mic_scenario(data, n_features=500)[:2])
    for coding in ("partial", "full"):
        mask, saved = oracles.mic_test(X, Y, correction, coding)
        found = ms.mic_test(X, Y, correction=correction, coding=coding)
        assert_array_equal(found.mask, mask)
        assert_allclose(found.bits_saved, saved, atol=1e-9)
        assert len(found.to_frame()) == mask.sum()
    alone = np.hstack([oracles.mic_test(X, Y[:, [t]], correction, "full")[0] for t in range(Y.shape[1])])
    assert_array_equal(ms.mic_test(X, Y, correction=correction, coding="independent").mask, alone)


LITERAL = {
    "mic": (5, [(0.87, 0.71), (1.00, 1.00), (0.96, 0.32)]),
    "bonferroni": (25, [(0.70, 0.73), (0.53, 0.99), (0.96, 0.40)]),
    "bh": (25, [(0.65, 0.76), (0.45, 0.99), (0.95, 0.49)]),
}


@pytest.mark.parametrize("method", LITERAL)
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_precision_and_recall_of_the_scenarios(scenario, method):
    rates = []
    for seed in range(40):
        X, Y, coef = make_mic_scenario(
            scenario, n_features=2000 if method == "mic" else 1000, binary=method == "mic", random_state=seed
        )
        mask = ms.mic(X, Y).coef != 0 if method == "mic" else ms.mic_test(X, Y, correction=method).mask
        rates.append(np.sum(mask & (coef != 0)) / np.array([mask.sum(), 80]))
    draws, figures = LITERAL[method]
    figure = np.array(figures[SCENARIOS.index(scenario)])
    # A miss as rare as 1 in 100 may not show in our draws at all, so the spread is no less than the binomial one.
    spread = np.maximum(np.std(rates, axis=0, ddof=1), np.sqrt(figure * (1 - figure) / 80))
    # Three standard errors of the difference of two means, and the figures' rounding.
    assert (np.abs(np.mean(rates, axis=0) - figure) <= 3 * spread * np.sqrt(1 / draws + 1 / 40) + 0.005).all()
