"""The distance of new rows from the training rows, the plot of a validation, and the summary of a shrunken model."""

import pickle
from pathlib import Path

import matplotlib.pyplot as plt
import multisel as ms
import numpy as np
import pandas as pd
import pytest
from chemotools.datasets import load_fermentation_test, load_fermentation_train
from multisel import estimators
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.spatial.distance import cdist
from sklearn.metrics import r2_score, root_mean_squared_error
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

pytestmark = pytest.mark.slow
plt.switch_backend("Agg")
X, Y, _ = ms.datasets.make_sparse_regression(300, 12, 2, 3, 0.9, snr=30)
REGRESSORS = [getattr(estimators, name) for name in estimators.__all__ if "Classifier" not in name]


@pytest.mark.parametrize("kind", REGRESSORS)
def test_the_distance_is_mahalanobis_over_that_of_the_edge(kind):
    fit = kind().fit(X[:200], Y[:200])
    x = X[:, fit.support_]
    expected = cdist(x, [x[:200].mean(axis=0)], "mahalanobis", VI=np.linalg.inv(np.cov(x[:200].T)))[:, 0]
    assert_allclose(fit.distance(X), expected / expected[:200].max(), rtol=1e-7)
    new = pd.DataFrame(X[200:], index=[f"s{i}" for i in range(100)])
    fit.predict(new)
    new.iloc[[7, 30], fit.support_[0]] += 50
    with pytest.warns(UserWarning, match="row s7 of X lies far outside.* 1 more of the 100"):
        pickle.loads(pickle.dumps(fit)).predict(new)


def test_weights_factors_gaps_and_sparse_rows():
    weights = np.arange(300) % 3
    fit = estimators.Stepwise(3).fit(X, Y, sample_weight=weights)
    assert_allclose(fit.distance(X), estimators.Stepwise(3).fit(*(a.repeat(weights, 0) for a in (X, Y))).distance(X))
    frame = pd.DataFrame(X).add_prefix("x").assign(site=np.resize(list("abc"), 300))
    y = Y[:, 0] + 9 * (frame.site == "a")
    frame.iloc[5, :12] = np.nan
    for kind in (estimators.GroupLasso, estimators.Stepwise):
        assert kind(impute=True).fit(frame, y).distance(frame).max() == pytest.approx(1)
    assert np.flatnonzero(np.isnan(estimators.MRSR(missing="drop").fit(frame, y).distance(frame))).tolist() == [5]
    wide = sparse.random(900, 400, 0.05, "csc", rng=0)
    many = estimators.MRSR(300).fit(wide, wide @ np.arange(400))
    assert many.distance(wide).max() == pytest.approx(1)
    assert not estimators.Stepwise(0).fit(X, Y).distance(X).any()


def test_declared_noise_is_no_reason_for_a_warning():
    rng = np.random.default_rng(0)
    x = X[:, :1] + 1e-4 * X[:, 1:4]
    fit, plain = (estimators.BestSubset(3, noise=each).fit(x, Y) for each in (0.01, None))
    noisy = x + rng.normal(0, 0.01, x.shape)
    assert fit.distance(noisy).max() < 2 < 10 < np.median(plain.distance(noisy))


def test_the_fermentations_process_spectra_are_far_from_its_calibration():
    fit = estimators.BayesianSubset().fit(*load_fermentation_train())
    for predict in (fit.predict, fit.posterior_.predict, fit.posterior_.predict_interval):
        with pytest.warns(UserWarning, match="far outside the training rows"):
            predict(load_fermentation_test()[0])


def test_an_older_estimator_predicts_in_silence_and_has_no_distance():
    x, _, stored = pickle.loads((Path(__file__).parent / "pickles" / "format_8.pickle").read_bytes())
    fit = next(each for each in (pickle.loads(data) for data, _ in stored) if hasattr(each, "posterior_"))
    assert np.isfinite([fit.predict(x + 1000), fit.posterior_.predict(x + 1000)]).all()
    with pytest.raises(ValueError, match="fit it again"):
        fit.distance(x)


def test_the_plot_of_a_validation_has_the_figures_of_a_report():
    targets = pd.DataFrame(Y, columns=["fat", "$w$"])
    fit = make_pipeline(StandardScaler(), estimators.MRSR(2)).fit(X[:200], targets[:200])
    reference, values = targets[200:].copy(), fit.predict(X[200:])[1:, 1]
    reference.iloc[0, 1] = np.nan
    figure = ms.plot.predicted(fit, X[200:], reference[["$w$", "fat"]]).figure
    figure.canvas.draw()
    assert [ax.get_title() for ax in figure.axes] == ["fat", "$w$"]
    y, error = Y[201:, 1], root_mean_squared_error(Y[201:, 1], values)
    shown = [float(line.split("=")[1]) for line in figure.axes[1].texts[0].get_text().splitlines()]
    assert_allclose(shown, [99, error, np.mean(values - y), r2_score(y, values), y.std(ddof=1) / error], rtol=0.04)
    assert_allclose(figure.axes[1].lines[0].get_xydata(), np.c_[y, values])
    with pytest.raises(ValueError, match="shape of the predictions"):
        ms.plot.predicted(ms.posterior(X, Y), X, Y[:, 0])
    plt.close("all")


def test_each_target_has_its_own_diagnostics():
    wild = Y + 99 * (np.arange(300)[:, None] == 4) * [0, 1]
    axes = ms.plot.diagnostics(ms.least_squares(X, wild)).figure.axes
    named = {ax.get_xlabel(): [text.get_text() for text in ax.texts] for ax in axes if "fitted" in ax.get_xlabel()}
    assert (len(axes), list(named.values())) == (4, [[], ["4"]])
    plt.close("all")


def test_a_shrunken_models_summary_says_which_coefficients_are_its_own():
    model = ms.lars_path(X, Y[:, 0])[2]
    refit, own = model.summary(X, Y[:, 0]).split("The model's own coefficients")
    assert refit.startswith("A refit")
    assert own.splitlines()[2].split() == str(model).splitlines()[2].split()
    assert "own" not in model.refit(X, Y[:, 0]).summary(X, Y[:, 0])
