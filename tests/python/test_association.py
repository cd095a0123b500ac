import mpmath
import multisel as ms
import numpy as np
import pytest
import statsmodels.api as sm
from designs import in_odd_units, simulate
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from statsmodels.stats.multitest import multipletests

CORRECTIONS = {"bonferroni": "bonferroni", "holm": "holm", "hochberg": "simes-hochberg", "bh": "fdr_bh", "by": "fdr_by"}


@pytest.mark.parametrize("scope", ["target", "matrix"])
@pytest.mark.parametrize("correction", CORRECTIONS)
def test_equals_scipy_and_statsmodels(correction, scope):
    X, Y = in_odd_units(*simulate(90, 2100, 5, 0.97, informative=6))
    found = ms.association_test(X, Y, correction=correction, scope=scope, alpha=0.1)
    peer = stats.pearsonr(X[:, :, None], Y[:, None, :], axis=0)
    assert_allclose(found.pvalues, peer.pvalue, rtol=1e-9)
    assert_allclose(found.slope, peer.statistic * Y.std(axis=0) / X.std(axis=0)[:, None], atol=1e-11)
    families = peer.pvalue.reshape(-1, 1) if scope == "matrix" else peer.pvalue
    adjusted = np.column_stack([multipletests(p, method=CORRECTIONS[correction])[1] for p in families.T]).reshape(
        2100, 5
    )
    assert_allclose(found.adjusted, adjusted, rtol=1e-9)
    assert_array_equal(found.mask, adjusted <= 0.1)
    table = found.to_frame()
    assert len(table) == found.mask.sum() > 50
    for column, values in {
        "slope": found.slope,
        "tvalue": found.tvalues,
        "pvalue": found.pvalues,
        "adjusted": adjusted,
    }.items():
        assert_allclose(table[column], values[table["feature"], table["target"]], rtol=1e-9)


@pytest.mark.parametrize("intercept", [True, False])
def test_covariates_equal_statsmodels(intercept):
    X, Y = in_odd_units(*simulate(50, 8, 2, 0.7))
    Z = X[:, :2]
    found = ms.association_test(X, Y, covariates=np.column_stack([Z, Z.sum(axis=1)]), fit_intercept=intercept)
    assert (found.pvalues[:2] == 1).all()
    for j, t in np.ndindex(6, 2):
        fit = sm.OLS(Y[:, t], np.column_stack([X[:, j + 2], Z, *[np.ones(50)] * intercept])).fit()
        assert_allclose(
            [a[j + 2, t] for a in (found.slope, found.tvalues, found.pvalues)],
            [fit.params[0], fit.tvalues[0], fit.pvalues[0]],
        )


@pytest.mark.parametrize("n", [4, 30, 1000, 30000])
def test_p_values_keep_their_digits_in_the_tail(n):
    x, noise = np.linalg.qr(simulate(n, 2, 1)[0])[0].T
    ts = np.concatenate([[1e-6, 0.5, 0.999], np.geomspace(1, 1e9, 400)])
    found = ms.association_test(x[:, None], x[:, None] * ts / np.sqrt(n - 2) + noise[:, None])
    assert_allclose(found.tvalues[0], ts, rtol=1e-6)
    kept = np.flatnonzero(2 * stats.t.sf(ts, n - 2) > 1e-300)
    assert_allclose(found.pvalues[0, kept], 2 * stats.t.sf(found.tvalues[0, kept], n - 2), rtol=1e-8)
    with mpmath.workdps(40):
        t = mpmath.mpf(found.tvalues[0, kept[-1]])
        if n <= 1000:
            assert_allclose(
                found.pvalues[0, kept[-1]],
                float(mpmath.betainc(n / 2 - 1, 0.5, 0, (n - 2) / (n - 2 + t**2), True)),
                rtol=1e-10,
            )


def test_constants_get_p_one_and_an_exact_fit_p_zero():
    X, Y = simulate(30, 4, 3)
    X[:, 1], Y[:, 0], Y[:, 2] = 0.1, 7, 2 * X[:, 3]
    found = ms.association_test(X, Y)
    assert (found.pvalues[1] == 1).all()
    assert (found.pvalues[:, 0] == 1).all()
    assert (found.pvalues[3, 2], found.mask[3, 2]) == (0, True)


@pytest.mark.parametrize("correction", CORRECTIONS)
def test_error_rates_hold(correction):
    """Each of 4000 independent targets is one trial, under the null and with five true features."""
    rng = np.random.default_rng(1)
    X, noise = np.linalg.qr(simulate(60, 40, 1)[0])[0], rng.standard_normal((60, 4000))
    allowed = 0.05 + 3 * np.sqrt(0.05 * 0.95 / 4000)
    rate = ms.association_test(X, noise, correction=correction).mask.any(axis=0).mean()
    assert (0.005 if correction == "by" else 0.035) < rate < allowed
    mask = ms.association_test(X, noise + 6 * X[:, :5].sum(axis=1)[:, None], correction=correction).mask
    assert mask[:5].mean() > 0.2
    assert np.mean(mask[5:].sum(axis=0) / np.maximum(mask.sum(axis=0), 1)) < allowed


def test_evidence_does_not_follow_later_changes_to_the_data():
    X, Y = simulate(30, 4, 2)
    found, expected = ms.association_test(X, Y), ms.association_test(X, Y).pvalues
    X[:] = 0
    assert_array_equal(found.pvalues, expected)
    X = np.random.default_rng(0).random((30, 600001))
    found = ms.association_test(X, Y)
    for cells, changed in [((3, 3), 2), ((-1, -1), 2), (np.s_[:, 8], -X[:, 8]), (np.s_[:2], X[1::-1].copy())]:
        before, X[cells] = X[cells].copy(), changed
        with pytest.raises(ValueError, match="X has changed"):
            _ = found.pvalues
        X[cells] = before
    assert found.pvalues.shape == (600001, 2)
