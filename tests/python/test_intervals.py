"""Intervals, overall tests and summaries, against statsmodels."""

import mpmath
import multisel as ms
import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from designs import in_odd_units, simulate
from multisel._native import core
from numpy.testing import assert_allclose


@pytest.mark.parametrize("variant", ["plain", "no intercept", "weights", "missing values", "moments", "many"])
def test_equals_statsmodels(variant):
    X, Y = in_odd_units(*simulate(90, 40 if variant == "many" else 6, 3))
    support, new = np.arange(1, X.shape[1]), X[:7] * 1.5
    repeats = 1 + np.arange(90) % 3 if variant == "weights" else np.ones(90, int)
    if variant == "missing values":
        Y[:9, 1] = Y[5:30, 2] = np.nan
    data = (ms.Moments.from_data(X, Y), None) if variant == "moments" else (X, Y)
    options = {"weights": {"sample_weight": repeats}, "missing values": {"missing": "ignore"}}.get(variant, {})
    fit = ms.least_squares(*data, support, fit_intercept=variant != "no intercept", **options)
    design = (lambda x: x[:, support]) if variant == "no intercept" else lambda x: sm.add_constant(x[:, support])
    for t, y in enumerate(Y.T):
        peer = sm.OLS(y.repeat(repeats), design(X).repeat(repeats, axis=0), missing="drop").fit()
        intervals = np.vstack([fit.intercept_conf_int(0.9)[t], fit.conf_int(0.9)[support, t]])
        assert_allclose(intervals[variant == "no intercept" :], peer.conf_int(0.1), rtol=1e-8)
        for kind in ("prediction", "confidence"):
            expected = peer.get_prediction(design(new)).conf_int(obs=kind == "prediction", alpha=0.01)
            assert_allclose(fit.predict_interval(new, 0.99, kind)[:, t], expected, rtol=1e-8)
        found = [fit.sigma[t], fit.adj_r2[t], fit.fvalue[t], fit.f_pvalue[t]]
        assert_allclose(found, [np.sqrt(peer.scale), peer.rsquared_adj, peer.fvalue, peer.f_pvalue], rtol=1e-8)
    assert np.isnan(fit.conf_int()[0]).all()


def test_one_target_has_no_target_axis_and_bad_settings_are_named():
    X, Y = simulate(30, 4, 1)
    fit = ms.least_squares(X, Y[:, 0])
    assert (fit.conf_int().shape, fit.predict_interval(X).shape, np.shape(fit.sigma)) == ((4, 2), (30, 2), ())
    empty = ms.least_squares(X, Y[:, 0], [])
    assert_allclose(empty.predict_interval(X, kind="confidence")[0], sm.OLS(Y, np.ones(30)).fit().conf_int()[0])
    with pytest.raises(ValueError, match="level must be between"):
        fit.conf_int(95)
    with pytest.raises(ValueError, match="kind must be"):
        fit.predict_interval(X, kind="mean")


@pytest.mark.parametrize("within", [0.5, 1, 7, 250, 3e4, 1e7])
@pytest.mark.parametrize("between", [1, 2, 9, 400])
def test_the_tails_keep_their_digits(between, within):
    mpmath.mp.dps = 40
    for f in (1e-9, 0.3, 1, 1.2, 3):
        x = mpmath.mpf(within) / (within + between * mpmath.mpf(f))
        expected = 1 - mpmath.betainc(between / 2, within / 2, 0, 1 - x, regularized=True) if f * between < 60 else None
        if expected is not None:
            assert_allclose(core.f_tail(f, between, within), float(expected), rtol=1e-9)


def test_the_summary_has_what_statsmodels_prints():
    X, Y = (pd.DataFrame(a).add_prefix(name) for a, name in zip(simulate(50, 3, 2), "xy", strict=True))
    text = ms.least_squares(X, Y).summary()
    peer = sm.OLS(Y["y1"], sm.add_constant(X)).fit()
    row = next(line for line in text.split("Target y1")[1].splitlines() if line.startswith("x1"))
    numbers = [float(word) for word in row.replace("*", "").split()[1:]]
    expected = [each["x1"] for each in (peer.params, peer.bse, peer.tvalues, peer.pvalues)]
    assert_allclose(numbers, [*expected, *peer.conf_int().loc["x1"]], rtol=0.05)
    assert f"sigma {np.sqrt(peer.scale):.4g} on 46" in text
    assert f"F {peer.fvalue:.4g} on 3 and 46" in text


def test_a_models_summary_is_that_of_least_squares_on_its_support():
    X, Y = simulate(80, 6, 2)
    frame = pd.DataFrame(X).add_prefix("x").assign(site=np.resize(list("abc"), 80))
    for data in (X, frame):
        model = ms.stepwise_path(data, Y, include=[data.shape[1] - 1])[2]
        assert model.summary(data, Y) == ms.least_squares(data, Y, model.columns).summary()
    assert "(intercept)" in ms.mrsr_path(X, Y)[0].summary(X, Y)
    with pytest.raises(TypeError, match="does not keep its data"):
        model.summary()


@pytest.mark.parametrize("q", [1, 6])
@pytest.mark.parametrize("moments", [False, True])
def test_an_exact_fit_says_so_and_stars_nothing(q, moments):
    X = simulate(30, 5, 1)[0]
    Y = X[:, [1]] * np.arange(1, q + 1) / 3
    fit = ms.least_squares(ms.Moments.from_data(X, Y)) if moments else ms.least_squares(X, Y)
    assert fit.exact.all()
    assert (np.delete(fit.pvalues, 1, axis=0) == 1).all()
    assert (fit.intercept_pvalues == 1).all()
    assert "exact fit" in fit.summary()
    assert "*" not in fit.summary()
