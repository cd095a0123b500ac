import multisel as ms
import numpy as np
import pandas as pd
import pytest
from designs import simulate
from multisel.datasets import make_mic_scenario, make_sparse_regression
from multisel.estimators import (
    MIC,
    MRSR,
    SVS,
    BayesianSubset,
    BestSubset,
    BestSubsetClassifier,
    GroupLasso,
    MICClassifier,
    Stepwise,
)
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils import estimator_checks as checks
from sklearn.utils.estimator_checks import check_dataframe_column_names_consistency, check_estimator

pytestmark = pytest.mark.slow

REGRESSORS = [MRSR(), SVS(), GroupLasso(), Stepwise(), BestSubset(), MIC(), BayesianSubset()]


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("estimator", [*REGRESSORS, MICClassifier(), BestSubsetClassifier()], ids=repr)
def test_scikit_learns_checks(estimator):
    outcomes = check_estimator(estimator, on_fail=None)
    assert len(outcomes) > 40
    assert [(each["check_name"], each["exception"]) for each in outcomes if each["status"] == "failed"] == []
    # The tag that allows a missing value in an unused column also turns these off.
    for check in (checks.check_complex_data, checks.check_dtype_object, checks.check_estimators_empty_data_messages):
        check(type(estimator).__name__, estimator)
    check_dataframe_column_names_consistency(type(estimator).__name__, estimator)


@pytest.mark.parametrize("criterion", ["auto", "cv"])
@pytest.mark.parametrize("estimator", REGRESSORS, ids=repr)
def test_each_chooses_its_own_size_and_selects_features(estimator, criterion):
    X, Y, coef = make_sparse_regression(150, 20, 3, 3, snr=20)
    frame = pd.DataFrame(X).add_prefix("x")
    fitted = (
        clone(estimator)
        .set_params(**{} if isinstance(estimator, MIC | BayesianSubset) else {"criterion": criterion})
        .fit(frame, Y)
    )
    assert fitted.get_support()[coef.any(axis=1)].all()
    assert criterion == "cv" or fitted.get_support().sum() <= 6
    assert (fitted.coef_.shape, fitted.intercept_.shape) == ((3, 20), (3,))
    assert_array_equal(fitted.transform(frame), X[:, fitted.support_])
    assert list(fitted.get_feature_names_out()) == fitted.model_.selected
    assert fitted.score(frame, Y) > 0.9
    assert clone(estimator).fit(X, Y[:, 0]).coef_.shape == (20,)


def test_svs_at_a_given_radius_leaves_out_what_is_excluded():
    X, Y = simulate(40, 6, 2)
    assert_allclose(
        SVS(1.0, exclude=[0, 1]).fit(X, Y).coef_, np.pad(SVS(1.0).fit(X[:, 2:], Y).coef_, [(0, 0), (2, 0)]), atol=1e-7
    )


@pytest.mark.brief
def test_a_given_size_or_penalty_is_the_functions():
    X, Y = simulate(60, 10, 2)
    for estimator, model in [
        (MRSR(3, norm=1), ms.mrsr_path(X, Y, norm=1)[3]),
        (MRSR(3, refit=True), ms.mrsr_path(X, Y)[3].refit(X, Y)),
        (SVS(0.7), ms.svs(X, Y, 0.7)),
        (GroupLasso(0.1), ms.group_lasso_path(X, Y, [0.1], tol=1e-10)[0]),
        (Stepwise(3, direction="backward"), ms.stepwise_path(X, Y, direction="backward")[7]),
        (BestSubset(3, include=[9]), ms.best_subset(X, Y, 3, include=[9]).model(3)),
    ]:
        assert_allclose(estimator.fit(X, Y).coef_.T, model.coef, atol=1e-12)


@pytest.mark.parametrize("estimator", [MRSR(), SVS(), GroupLasso(), Stepwise(), MIC()], ids=repr)
def test_defaults_on_wide_noise_select_next_to_nothing(estimator):
    assert len(estimator.fit(*simulate(60, 3000, 4, informative=0)).support_) <= 1


def test_best_subset_says_when_it_is_not_exact():
    X, Y, coef = make_sparse_regression(60, 3000, 2, 3, snr=30)
    with pytest.warns(ConvergenceWarning, match="time_limit=0.1.*method='swap'"):
        fitted = BestSubset(6, method="enumerate", time_limit=0.1).fit(X, Y)
    assert fitted.gap_ > 0
    assert fitted.get_support()[coef.any(axis=1)].all()


def test_pipelines_and_grid_search_in_two_processes():
    X, Y, _ = make_sparse_regression(120, 12, 2, 3, snr=20)
    grids = [
        {"n_features": [1, 3]},
        {"radius": [0.01, 2]},
        {"alpha": [1, 0.1]},
        {"n_features": [1, 3]},
        {"n_features": [1, 3]},
        {"max_features": [1, 3]},
        {"n_features": [1, 3]},
    ]
    for estimator, grid in zip(REGRESSORS, grids, strict=True):
        named = {f"{type(estimator).__name__.lower()}__{name}": values for name, values in grid.items()}
        search = GridSearchCV(
            make_pipeline(StandardScaler(), estimator, LinearRegression()), named, n_jobs=2, cv=3
        ).fit(X, Y)
        assert (search.best_index_, search.best_score_ > 0.85) == (1, True)
    search = GridSearchCV(make_pipeline(MICClassifier()), {"micclassifier__max_features": [0, 3]}, n_jobs=2, cv=3).fit(
        X, Y[:, 0] > 0
    )
    assert search.best_index_ == 1


@pytest.mark.brief
def test_the_classifier_is_mic_and_then_logistic_regression():
    X, Y, _ = make_mic_scenario("full", n_samples=600, n_features=200, binary=True)
    fitted = MICClassifier().fit(X[:100], Y[:100])
    assert_array_equal(fitted.coef_.T != 0, ms.mic(X[:100], Y[:100]).coef != 0)
    assert np.mean(fitted.predict(X[100:]) != Y[100:]) < 0.11
    own = fitted.coef_[3] != 0
    # Features ten times as large meet a hundredth of the default penalty.
    scaled = 10 * StandardScaler().fit(X[:100, own]).transform(X[:, own])
    peer = LogisticRegression(tol=1e-12, max_iter=10**4).fit(scaled[:100], Y[:100, 3])
    assert_allclose(fitted.predict_proba(X)[:, 3], peer.predict_proba(scaled)[:, 1], atol=1e-4)


def test_the_classifier_takes_any_positive_inverse_penalty():
    X, Y = simulate(200, 4, 1, informative=1, snr=1)
    y = Y[:, 0] > 0
    fitted = MICClassifier(C=np.inf).fit(X, y)
    assert len(fitted.support_) == 1
    assert_allclose((y - fitted.predict_proba(X)[:, 1]) @ X[:, fitted.support_], 0, atol=1e-6)
    for bad in (0, -1.0, np.nan):
        with pytest.raises(ValueError, match="C must be positive"):
            MICClassifier(C=bad).fit(X, y)


@pytest.mark.parametrize("scale", [1e160, 1e-170])
def test_the_classifier_at_extreme_scales(scale):
    X, Y = simulate(60, 5, 1)
    assert_allclose(*(MICClassifier().fit(x, Y[:, 0] > 0).predict_proba(x) for x in (X, X * scale)))
