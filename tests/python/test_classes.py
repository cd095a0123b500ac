"""BestSubsetClassifier, and the regressors when they are handed labels."""

import itertools

import numpy as np
import pandas as pd
import pytest
from designs import table
from multisel.estimators import MRSR, BestSubset, BestSubsetClassifier, MICClassifier
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.datasets import load_breast_cancer, load_wine
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import log_loss, recall_score
from sklearn.model_selection import StratifiedGroupKFold, cross_val_predict

pytestmark = pytest.mark.slow


def blobs(n, p, shares=(0.5, 0.3, 0.2), seed=0, apart=1.5):
    """Normal classes that differ in the first three features."""
    rng = np.random.default_rng(seed)
    y = rng.choice(len(shares), n, p=shares)
    X = rng.normal(size=(n, p))
    X[:, :3] += apart * np.eye(3)[y]
    return X, y


def pillai(X, y, weights):
    x = X - np.average(X, axis=0, weights=weights)
    members = (y[:, None] == np.unique(y)) * weights[:, None]
    sums = members.T @ x
    return np.trace(np.linalg.solve(x.T * weights @ x, sums.T / members.sum(axis=0) @ sums))


@pytest.mark.parametrize("class_weight", [None, "balanced"])
@pytest.mark.parametrize("size", [2, 4])
def test_the_subset_has_the_greatest_pillais_trace(size, class_weight):
    X, y = load_wine(return_X_y=True)
    weights = np.ones(len(y)) if class_weight is None else 1 / np.bincount(y)[y]
    best = max((pillai(X[:, list(each)], y, weights), each) for each in itertools.combinations(range(13), size))
    fit = BestSubsetClassifier(size, class_weight=class_weight).fit(X, y)
    assert (tuple(fit.support_), fit.gap_) == (best[1], 0)
    assert_allclose(fit.pillai_, best[0])
    fit.set_params(ridge=0.5).fit(X, y)
    assert_allclose(fit.pillai_, pillai(X[:, fit.support_], y, weights))


@pytest.mark.brief
def test_the_discriminant_is_scikit_learns():
    X, y = load_wine(return_X_y=True)
    fit = BestSubsetClassifier(4, cv=[(np.arange(178), np.arange(178))], noise=1e-12).fit(X[:, :4], y)
    expected = LinearDiscriminantAnalysis(solver="lsqr").fit(X[:, :4], y).coef_
    # Calibration multiplies all the slopes by one factor.
    ratios = fit.coef_ / (expected - expected.mean(axis=0))
    assert (fit.classifier_, np.ptp(ratios) < 1e-8, 0.5 < ratios.mean() < 2) == ("discriminant", True, True)


def test_the_logistic_fit_is_scikit_learns():
    rng = np.random.default_rng(0)
    X = rng.lognormal(size=(3000, 2))
    y = (np.c_[X @ [[3, 0], [0, 2]] - 3, np.zeros(3000)] + rng.gumbel(size=(3000, 3))).argmax(axis=1)
    fit = BestSubsetClassifier(2).fit(X, y)
    whiten = np.linalg.inv(np.linalg.cholesky(np.cov(X.T, bias=True))).T
    expected = LogisticRegression(solver="newton-cg", tol=1e-10).fit((X - X.mean(axis=0)) @ whiten, y).coef_ @ whiten.T
    ratios = fit.coef_ / expected
    assert (fit.classifier_, np.ptp(ratios) < 1e-6, 0.9 < ratios.mean() < 1.1) == ("logistic", True, True)


@pytest.mark.parametrize("distance", [10, 100, 1e4, None])
def test_a_class_that_is_very_easy_does_not_hide_the_others(distance):
    def sample(n, seed):
        X, y = blobs(n, 6, (0.3, 0.3, 0.4), seed, apart=0)
        X[:, 0] = y == 1 if distance is None else X[:, 0] + distance * (y == 1)
        X[:, 5] += 3 * (y == 2)
        return X, y

    fit, (X, y) = BestSubsetClassifier().fit(*sample(200, 0)), sample(3000, 1)
    assert ({0, 5} <= set(fit.support_), fit.score(X, y) > 0.94) == (True, True)
    assert log_loss(y, fit.predict_proba(X)) < 0.15


@pytest.mark.parametrize("unit", [1e-200, 1e-6, 1e200])
def test_the_answer_does_not_depend_on_the_units(unit):
    X, y = load_wine(return_X_y=True)
    units = unit ** (np.arange(13) % 2)
    found, expected = BestSubsetClassifier().fit(X * units, y), BestSubsetClassifier().fit(X, y)
    assert_array_equal(found.support_, expected.support_)
    assert_allclose(found.predict_proba(X * units), expected.predict_proba(X), atol=1e-8)


@pytest.mark.parametrize("options", [{}, {"n_features": 5}, {"criterion": "aic"}, {"ridge": [0, 1]}])
def test_max_features_binds_and_says_so(options):
    X, y = load_wine(return_X_y=True)
    with pytest.warns(UserWarning, match="max_features"):
        assert len(BestSubsetClassifier(max_features=2, **options).fit(X, y).support_) == 2


def test_a_table_of_counts_is_fitted_as_its_rows_are():
    rng = np.random.default_rng(0)
    X = rng.integers(0, 2, (3000, 3)).astype(float)
    y = (rng.random(3000) < 0.27 + 0.46 * X[:, 0]).astype(int)
    cells, counts = np.unique(np.c_[X, y], axis=0, return_counts=True)
    for options in ({}, {"cv": "loo"}, {"class_weight": {0: 3}}):
        table = BestSubsetClassifier(**options).fit(cells[:, :3], cells[:, 3], sample_weight=counts)
        rows = BestSubsetClassifier(**{**options, "cv": 5}).fit(X, y)
        assert_allclose(table.predict_proba(X), rows.predict_proba(X), atol=0.03)


@pytest.mark.parametrize(("n", "p"), [(300, 20), (80, 500)])
def test_the_probabilities_are_calibrated_after_selection(n, p):
    stated, right = [], []
    for seed in range(4):
        fit, (X, y) = BestSubsetClassifier().fit(*blobs(n, p, seed=seed)), blobs(2000, p, seed=9)
        assert len(fit.support_) <= 10
        stated.append(fit.predict_proba(X).max(axis=1).mean())
        right.append(fit.score(X, y))
    assert abs(np.mean(stated) - np.mean(right)) < 0.05


def test_on_noise_it_predicts_the_shares_of_the_classes():
    fit, (X, y) = BestSubsetClassifier().fit(*blobs(90, 300, apart=0)), blobs(2000, 300, apart=0, seed=1)
    assert log_loss(y, fit.predict_proba(X)) < log_loss(y, np.tile([0.5, 0.3, 0.2], (2000, 1))) + 0.05


def test_the_folds_choose_between_the_two_classifiers():
    assert BestSubsetClassifier().fit(*load_breast_cancer(return_X_y=True)).classifier_ == "logistic"
    data = table("mayonnaise")
    X, y, samples = data.iloc[:, 2:], data["oil"], data["sample"]
    fit = BestSubsetClassifier().fit(X, y, groups=samples)
    assert (fit.classifier_, fit.ridge_, len(fit.support_) <= 25) == ("discriminant", 0, True)
    held_out = cross_val_predict(
        BestSubsetClassifier(), X, y, groups=samples, cv=StratifiedGroupKFold(3), params={"groups": samples}
    )
    assert np.mean(held_out == y) >= 0.97


def test_among_thousands_of_genes_the_folds_choose_a_ridge():
    data = table("srbct")
    fit = BestSubsetClassifier().fit(data.iloc[:, 1:], data["tumour"])
    assert (fit.ridge_, len(fit.support_) <= 15) == (1, True)
    assert set(fit.cv_results_["ridge"]) == {0, 1}


def test_folds_are_stratified_and_keep_groups_whole():
    # Each class has five groups. The empty model has this loss only if each fold holds out one of each.
    y, groups = np.repeat(np.arange(15) % 3, 2), np.repeat(np.arange(15), 2)
    for seed in range(5):
        fit = BestSubsetClassifier(0, random_state=seed).fit(np.eye(30), y, groups=groups)
        assert_allclose(fit.cv_results_["log_loss"], np.log(3))


def test_replicates_that_are_declared_do_not_flatter_the_fit():
    X, y = (part.repeat(4, axis=0) for part in blobs(30, 60, apart=0))
    alone, grouped = (BestSubsetClassifier().fit(X, y, groups=each) for each in (None, np.arange(120) // 4))
    assert alone.cv_results_["accuracy"].max() > 0.9 > 0.7 > grouped.cv_results_["accuracy"].max()


@pytest.mark.brief
def test_labels_of_any_type_and_name_give_one_fit():
    X, y = blobs(90, 6)
    expected = BestSubsetClassifier().fit(X, y)
    for names in (np.array(["z", "m", "a"]), np.array([30, 20, 10]), pd.Categorical(["3", "2", "1"])):
        fit = BestSubsetClassifier().fit(X, names[y])
        assert_allclose(fit.predict_proba(X)[:, ::-1], expected.predict_proba(X), atol=1e-6)
        assert_array_equal(fit.predict(X), names[expected.predict(X)])


def test_class_weights_find_a_rare_class():
    (X, y), new = blobs(400, 6, (0.92, 0.08)), blobs(4000, 6, (0.92, 0.08), seed=1)
    found = [
        recall_score(new[1], BestSubsetClassifier(class_weight=each).fit(X, y).predict(new[0]))
        for each in (None, "balanced", {1: 12})
    ]
    assert found[0] + 0.2 < min(found[1:])


def test_a_class_of_one_row_a_perfect_feature_and_a_few_rows():
    X, y = blobs(40, 5)
    y[0] = 3
    X[:, 4] = y
    fit = BestSubsetClassifier().fit(X, y)
    assert (4 in fit.support_, fit.score(X, y) > 0.97, np.isfinite(fit.predict_log_proba(X)).all()) == (True,) * 3
    few = BestSubsetClassifier().fit(X[1:8, 3:], y[1:8])
    assert (few.cv_results_, few.score(X[1:8, 3:], y[1:8])) == ({}, 1)


def test_it_takes_the_options_of_an_instrument_and_a_table():
    X, y = blobs(200, 6, apart=2.5)
    frame = pd.DataFrame(X, columns=list("abcdef")).assign(site=np.array(["p", "q", "r"])[(y + (X[:, 5] > 1)) % 3])
    frame.loc[3, "b"] = np.nan
    fit = BestSubsetClassifier(costs=[5, 1, 1, 1, 1, 1, 1], budget=3, include=["d"], impute=True).fit(frame, y)
    assert {"d", "site"} < set(fit.get_feature_names_out()) <= {"b", "c", "d", "f", "site"}
    assert_allclose(fit.model_.restrict().predict(frame[fit.model_.columns]), fit.decision_function(frame))
    assert BestSubsetClassifier(missing="drop", criterion="bic").fit(frame, y).model_.n_dropped == 1
    assert BestSubsetClassifier(2, noise=[9, 0, 0, 0, 0, 0]).fit(X, y).support_.tolist() == [1, 2]


def test_declared_noise_does_not_leave_the_size_to_chance():
    sizes = []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        y, X = rng.choice(2, 1000), rng.normal(size=(1000, 8))
        X[:, 0] += 2 * y
        sizes.append(len(BestSubsetClassifier(noise=1.5).fit(X, y).support_))
    assert sizes.count(1) >= 7
    assert BestSubsetClassifier(1, noise=1e100).fit(X, y).predict_proba(X[:1]) == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("kind", [BestSubsetClassifier, MICClassifier])
@pytest.mark.parametrize(
    "relabel",
    [
        lambda y: np.array([b"a", b"b", b"c"])[y],
        lambda y: pd.cut(pd.Series(y), 3),
        lambda y: pd.Series(y + 0.5, dtype="category"),
        lambda y: pd.Series([(int(k), "batch") for k in y]),
        lambda y: np.datetime64("2020-01-01") + y,
        lambda y: (np.datetime64("2020-01-01") + y).astype("M8[ns]"),
        lambda y: y.astype("m8[ns]"),
        lambda y: y > 0,
    ],
)
def test_predictions_are_the_callers_own_labels(kind, relabel):
    X, y = blobs(90, 4, apart=12)
    labels = relabel(y)
    fit = kind().fit(X, labels)
    assert (list(fit.predict(X)), fit.score(X, labels)) == (list(labels), 1)


def test_weights_and_groups_that_leave_nothing_to_judge_by_are_named():
    X, y = blobs(60, 4)
    with pytest.raises(ValueError, match="must not be normalised"):
        BestSubsetClassifier().fit(X, y, sample_weight=np.full(60, 1 / 60))
    with pytest.warns(UserWarning, match="not calibrated"):
        assert BestSubsetClassifier().fit(X, y, groups=y).cv_results_ == {}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"class_weight": "even"}, "class_weight must be None, 'balanced' or a dict"),
        ({"class_weight": {7: 2}}, "class_weight names 7"),
        ({"class_weight": {0: -1}}, "positive and finite"),
        ({"n_features": 9}, "from 0 to 5"),
        ({"n_features": 4, "costs": [1] * 5, "budget": 2}, "at most 2 can be afforded"),
        ({"ridge": [0, 1], "criterion": "bic"}, "ridge must be one number"),
        ({"repeats": 0}, "repeats must be at least 1"),
        ({"criterion": "best"}, "criterion must be"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        BestSubsetClassifier(**options).fit(*blobs(40, 5))


@pytest.mark.parametrize(
    "container", [list, np.array, pd.Series, pd.Categorical, lambda y: pd.Categorical(map(int, y))]
)
@pytest.mark.parametrize("kind", [BestSubset, MRSR])
def test_a_regressor_takes_labels_that_spell_numbers_for_classes_and_says_so(kind, container):
    X, y = blobs(60, 5)
    labels = container([str(k + 1) for k in y])
    with pytest.warns(UserWarning, match="takes 1, 2, 3 as classes.*BestSubsetClassifier"):
        fit = kind(2).fit(X, labels)
    assert_allclose(fit.coef_, kind(2).fit(X, np.eye(3)[y]).coef_)
    assert_allclose(fit.score(X, labels), kind(2).fit(X, np.eye(3)[y]).score(X, np.eye(3)[y]))
