import multisel as ms
import numpy as np
import pytest
import scipy.linalg
import statsmodels.api as sm
from designs import frames, in_odd_units, load, simulate, standardize, table
from numpy.testing import assert_allclose


@pytest.mark.parametrize("intercept", [True, False])
def test_equals_statsmodels(intercept):
    X, Y = in_odd_units(*simulate(40, 8, 3, 0.8))
    support = [1, 4, 6]
    fit = ms.least_squares(X, Y, support, fit_intercept=intercept)
    assert np.isnan(np.delete(fit.pvalues, support, axis=0)).all()
    for t in range(3):
        peer = sm.OLS(Y[:, t], np.column_stack([X[:, support], *[np.ones(40)] * intercept])).fit()
        for ours, theirs in [
            (fit.coef, peer.params),
            (fit.stderr, peer.bse),
            (fit.tvalues, peer.tvalues),
            (fit.pvalues, peer.pvalues),
        ]:
            assert_allclose(ours[support, t], theirs[:3])
        assert_allclose([fit.r2[t], fit.rss[t], fit.df], [peer.rsquared, peer.ssr, peer.df_resid])
        assert_allclose(fit.residuals[:, t], peer.resid)
        assert_allclose(fit.jackknife_residuals[:, t], peer.get_influence().resid_studentized_external)
        if intercept:
            assert_allclose(
                [fit.intercept[t], fit.intercept_stderr[t], fit.intercept_pvalues[t]],
                [peer.params[3], peer.bse[3], peer.pvalues[3]],
            )


DEGREES = {"norris": 1, "pontius": 2, "filip": 10, "noint1": 1, "noint2": 1, "longley": 1} | {
    f"wampler{k}": 5 for k in range(1, 6)
}


@pytest.mark.parametrize("name", DEGREES)
def test_nist_within_one_digit_of_lapack(name):
    x, y = load(f"nist_{name}")
    certified = table("nist_certified").query("dataset == @name and quantity.str.match('B')")
    X, intercept = np.hstack([x**k for k in range(1, DEGREES[name] + 1)]), not name.startswith("noint")

    def digits(values):
        return -np.log10(max(np.abs(values / certified["value"] - 1).max(), 1e-15))

    Q, R = scipy.linalg.qr(np.column_stack([*[np.ones(len(y))] * intercept, X]), mode="economic")
    fit = ms.least_squares(X, y, fit_intercept=intercept)
    assert len(fit.support) == X.shape[1]
    assert digits(np.r_[[fit.intercept] * intercept, fit.coef]) >= digits(scipy.linalg.solve_triangular(R, Q.T @ y)) - 1
    assert_allclose(
        np.r_[[fit.intercept_stderr] * intercept, fit.stderr], certified["sd_of_estimate"], rtol=1e-6, atol=1e-9
    )


def test_prostate_answers():
    X, y = load("prostate")
    X, train = standardize(X, 1), table("prostate_split")["train"].to_numpy(bool)
    full, pair = ms.least_squares(X[train], y[train]), ms.best_subset(X[train], y[train], 2).model(2)
    assert list(np.r_[full.intercept, full.coef].round(3)) == [
        2.465,
        0.680,
        0.263,
        -0.141,
        0.210,
        0.305,
        -0.288,
        -0.021,
        0.267,
    ]
    assert list(np.r_[pair.intercept, pair.coef].round(3)) == [2.477, 0.740, 0.316, 0, 0, 0, 0, 0, 0]
    assert [round(np.mean((model.predict(X[~train]) - y[~train]) ** 2), 3) for model in (full, pair)] == [0.521, 0.492]


def test_dependent_columns_are_named():
    X, y = frames("prostate")
    with pytest.warns(UserWarning, match="dependent on earlier columns: both, flat"):
        fit = ms.least_squares(X.assign(both=X["age"] + X["svi"], flat=0.1), y)
    assert list(fit.dependent) == [8, 9]
    assert_allclose(fit.pvalues[:8], ms.least_squares(X, y).pvalues)
    assert "both, flat" in fit.summary()


def test_summary_marks_significance_and_warns_of_selection():
    lines = ms.least_squares(*frames("prostate")).summary().splitlines()
    stars = {line.split()[0]: line.count("*") for line in lines}
    assert (stars["lcavol"], stars["lweight"], stars["gleason"]) == (3, 2, 0)
    assert "optimistic" in lines[-1]


def test_an_empty_support_fits_the_means():
    X, Y = in_odd_units(*simulate(20, 3, 2))
    for fit in (ms.least_squares(X, Y, []), ms.least_squares(ms.Moments.from_data(X, Y), support=[])):
        assert_allclose(fit.intercept, Y.mean(axis=0))
        assert_allclose(fit.intercept_stderr, Y.std(axis=0, ddof=1) / np.sqrt(20))
