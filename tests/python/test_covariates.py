"""Covariates and included features in every method, against residuals and refits that are formed by hand."""

import multisel as ms
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp
from designs import simulate, standardize
from methods import METHODS, answer, assert_same, models_of
from multisel import estimators
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

SELECTORS = METHODS[:10]
SHRINKING = [each for each in SELECTORS if each.name not in ("stepwise_path", "best_subset", "best_model")]


def confounded(n=60, p=7, q=2, seed=0):
    """Three covariates, in odd units, that bear on the features and on the targets."""
    rng = np.random.default_rng(seed)
    X, Y = simulate(n, p, q, seed=seed)
    Z = rng.normal(size=(n, 3))
    return X + Z @ rng.normal(size=(3, p)) + 2, Y + 3 * Z @ rng.normal(size=(3, q)) - 5, Z * [1, 100, 0.01] + 7


def fit_by_hand(columns, Y, weights=None):
    design = np.c_[np.ones(len(Y)), columns]
    roots = np.ones((len(Y), 1)) if weights is None else np.sqrt(weights)[:, None]
    return np.linalg.lstsq(design * roots, Y.reshape(len(Y), -1) * roots, rcond=None)[0]


def adjusted(A, Z, weights=None):
    """What the covariates leave, about the same means."""
    return A - (Z - np.average(Z, axis=0, weights=weights)) @ fit_by_hand(Z, A, weights)[1:]


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("method", SELECTORS, ids=repr)
def test_a_fit_with_covariates_is_the_fit_to_their_residuals(method, weighted):
    X, Y, Z = confounded()
    Y, weights = method.targets(Y), np.arange(60) % 4 * 1.0 if weighted else None
    # A covariate that repeats others, or is constant, changes nothing.
    found = method(X, Y, covariates=np.c_[Z, Z[:, 0] - Z[:, 1], np.ones(60)], sample_weight=weights)
    expected = method(adjusted(X, Z, weights), adjusted(Y, Z, weights), sample_weight=weights)
    assert_same(answer(found), answer(expected), 1e-6)
    for a, b in zip(models_of(found), models_of(expected), strict=True):
        assert_same([a.intercept, a.rss], [b.intercept, b.rss], 1e-6)


@pytest.mark.parametrize("method", [each for each in SHRINKING if each.name != "stagewise_path"], ids=repr)
def test_covariates_without_scaling_or_an_intercept(method):
    X, Y, Z = confounded()
    Y, options = method.targets(Y), {"fit_intercept": False, "scale_x": False, "scale_y": False}
    left = (A - Z @ np.linalg.lstsq(Z, A, rcond=None)[0] for A in (X, Y))
    assert_same(answer(method(X, Y, covariates=Z, **options)), answer(method(*left, **options)), 1e-6)


@pytest.mark.parametrize("search", [ms.best_subset, ms.stepwise_path])
def test_every_criterion_gives_each_covariate_a_degree_of_freedom(search):
    X, Y, Z = confounded()
    found = search(X, Y, covariates=Z, scale_y=False)
    rss = np.array([model.rss.sum() for model in models_of(found)])
    k = np.array([2 * len(model.support) for model in models_of(found)])
    m, total = 57, np.sum((adjusted(Y, Z) - Y.mean(axis=0)) ** 2)
    fit = 2 * m * np.log(rss / (2 * m))
    noise = rss[-1] / (2 * (60 - 1 - 3 - 7))
    expected = {
        "aic": fit + 2 * k,
        "aicc": fit + 2 * k * 2 * m / (2 * m - k - 1),
        "bic": fit + k * np.log(m),
        "ebic": fit + k * np.log(m) + 2 * np.log([stats.binom.pmf(size, 7, 0.5) * 2**7 for size in k // 2]),
        "ric": fit + 2 * k * np.log(7),
        "cp": rss / noise + 2 * (k + 2) - 2 * m,
        "adjr2": 1 - rss / (2 * (m - 1) - k) / (total / (2 * (m - 1))),
    }
    for name, scores in expected.items():
        assert_allclose(found.scores(name), scores, atol=1e-8, err_msg=name)
    assert ms.best_model(X, Y, covariates=Z, scale_y=False).score == pytest.approx(expected["bic"].min())


def test_covariates_limit_the_rank_and_must_leave_something():
    X, Y, Z = confounded(n=9, p=12)
    assert len(ms.mrsr_path(X, Y, covariates=Z)[-1].support) == 5
    assert ms.best_subset(X, Y, covariates=Z).sizes.max() == 5
    with pytest.raises(ValueError, match="covariates must leave some degrees of freedom"):
        ms.best_subset(X[:4], Y[:4], covariates=Z[:4])


@pytest.mark.parametrize("method", SELECTORS, ids=repr)
def test_named_covariates_are_not_candidates(method):
    X, Y, Z = confounded()
    frame = pd.DataFrame(np.c_[X, Z], columns=list("abcdefgxyz")).assign(site=np.tile(["n", "e", "w"], 20))
    names, Y = ["x", "y", "z", "site"], method.targets(Y)
    found, expected = method(frame, Y, covariates=names), method(frame[list("abcdefg")], Y, covariates=frame[names])
    for a, b in zip(models_of(found), models_of(expected), strict=True):
        assert a.selected == b.selected
        assert_allclose(a.predict(frame), b.predict(frame), atol=1e-6)
    if hasattr(found, "scores"):
        assert_allclose(found.scores("ric"), expected.scores("ric"), atol=1e-5)


def with_gaps(Y, seed=0):
    return np.where(np.random.default_rng(seed).random(Y.shape) < 0.2, np.nan, Y)


@pytest.mark.parametrize(
    "last_model",
    [
        lambda X, Y, **options: ms.stepwise_path(X, Y, **options)[-1],
        lambda X, Y, **options: ms.svs_path(X, Y, **options)[-1],
        lambda X, Y, **options: ms.svs(X, Y, 1e3, include=[2], **options),
        lambda X, Y, **options: ms.group_lasso_path(X, Y, [1e-9], tol=1e-14, include=[2], **options)[-1],
        lambda X, Y, **options: ms.mrsr_path(X, np.nan_to_num(Y))[-1].refit(X, Y, **options),
        ms.least_squares,
    ],
)
def test_with_missing_targets_each_is_adjusted_on_its_own_rows(last_model):
    X, Y, Z = confounded()
    Y = with_gaps(Y)
    model = last_model(X, Y, covariates=Z, missing="ignore")
    for t, seen in enumerate(~np.isnan(Y.T)):
        expected = fit_by_hand(np.c_[X, Z - Z.mean(axis=0)][seen], Y[seen, t])[:8, 0]
        assert_allclose([model.intercept[t], *model.coef[:, t]], expected, atol=1e-5)


@pytest.mark.parametrize("gaps", [False, True])
def test_least_squares_has_the_inference_of_the_whole_regression(gaps):
    X, Y, Z = confounded()
    Y, missing = (with_gaps(Y), "ignore") if gaps else (Y, "raise")
    fit = ms.least_squares(X, Y, covariates=Z, missing=missing)
    whole, alone = (ms.least_squares(A, Y, missing=missing) for A in (np.c_[X, Z - Z.mean(axis=0)], Z))
    for name in ("coef", "stderr", "pvalues"):
        assert_allclose(getattr(fit, name), getattr(whole, name)[:7], rtol=1e-8)
    for name in ("df", "intercept", "intercept_stderr", "sigma", "fitted", "jackknife_residuals"):
        assert_allclose(getattr(fit, name), getattr(whole, name), rtol=1e-8)
    assert_allclose(fit.r2, 1 - whole.rss / alone.rss)
    assert_allclose(fit.f_pvalue, stats.f.sf((alone.rss - whole.rss) / 7 / whole.sigma**2, 7, whole.df))
    assert_allclose(fit.predict_interval(X), whole.predict_interval(np.c_[X, 0 * Z]))
    assert str(fit.summary(X, Y, covariates=Z, missing=missing)) == str(fit.summary())


def errors_by_hand(X, Y, Z, splits, models):
    """`models(train)` gives each candidate's coefficients. The covariates' own come from the training rows too."""
    squares = 0
    for train, test in splits:
        own = []
        for coef in models(train):
            left, errors = Y - X @ coef, []
            for t in range(Y.shape[1]):
                seen = train[~np.isnan(Y[train, t])]
                slopes = fit_by_hand(Z[seen], left[seen, t])[:, 0]
                errors.append(np.nansum((left[test, t] - slopes[0] - Z[test] @ slopes[1:]) ** 2))
            own.append(errors)
        squares = squares + np.array(own)
    return squares / (~np.isnan(Y)).sum(axis=0)


@pytest.mark.parametrize(
    ("method", "options", "n", "gaps"),
    [
        (ms.best_subset, {"sizes": range(4)}, 60, False),
        (ms.best_subset, {"sizes": range(4)}, 4500, False),
        (ms.stepwise_path, {}, 60, False),
        (ms.stepwise_path, {}, 4500, False),
        (ms.stepwise_path, {"missing": "ignore"}, 60, True),
        (ms.ridge_path, {"alphas": [30, 1], "include": [1]}, 60, False),
        (ms.group_lasso_path, {"alphas": [0.3, 0.1], "tol": 1e-14, "missing": "ignore", "include": [1]}, 60, True),
        (ms.svs_path, {"radii": [0.2, 0.8], "missing": "ignore", "include": [1]}, 60, True),
    ],
)
@pytest.mark.filterwarnings("ignore:the least held-out error")
def test_each_fold_adjusts_on_its_training_rows_alone(method, options, n, gaps):
    X, Y, Z = confounded(n)
    Y, rows = with_gaps(Y) if gaps else Y, np.arange(n)
    splits = [(rows[rows % 3 != k], rows[rows % 3 == k]) for k in range(3)]
    found = ms.cross_validate(method, X, Y, cv=splits, covariates=Z, **options)

    def models(train):
        return [each.coef for each in models_of(method(X[train], Y[train], covariates=Z[train], **options))]

    assert_allclose(found.target_errors, errors_by_hand(X, Y, Z, splits, models), rtol=1e-6)


def test_a_feature_that_only_mirrors_a_covariate_is_no_finding():
    rng = np.random.default_rng(0)
    z, X = rng.normal(size=200), rng.normal(size=(200, 30))
    X[:, 0] += 2 * z
    y = 3 * z + X[:, 1] + rng.normal(size=200)
    for evidence in (ms.split_test, ms.stability_selection):
        assert evidence(ms.stepwise_path, X, y, 3).support.tolist() == [0, 1]
        assert evidence(ms.stepwise_path, X, y, 3, covariates=z).support.tolist() == [1]
    for name in ("MRSR", "SVS", "GroupLasso", "Stepwise", "BestSubset", "MIC", "BayesianSubset"):
        fit = getattr(estimators, name)(covariates=z).fit(X, y)
        assert (abs(fit.coef_[0]) < 0.15, fit.coef_[1] > 0.6) == (True, True), name
    fit = estimators.MRSR(1, covariates=z, refit=True).fit(X, y)
    assert_allclose(fit.coef_[1], fit_by_hand(np.c_[X[:, 1], z], y)[1, 0])


def sparse_problem(n, p):
    rng = np.random.default_rng(0)
    X = sp.random(n, p, density=0.05, random_state=0, format="lil")
    batch = rng.random(n) < 0.04
    # One feature is a covariate, and another is nearly so.
    X[:, 5], X[:, 6] = batch[:, None], (batch * (1 + 0.01 * rng.normal(size=n)))[:, None]
    X, Z = X.tocsc(), np.c_[batch, rng.normal(size=n)]
    return X, X[:, :3] @ rng.normal(3, 1, (3, 2)) + Z @ rng.normal(size=(2, 2)) + 0.3 * rng.normal(size=(n, 2)), Z


@pytest.mark.parametrize("shape", [(300, 60), (4500, 12)], ids=["as it is", "condensed"])
@pytest.mark.parametrize("name", ["mrsr_path", "lars_path", "stepwise_path", "group_lasso_path", "mic", "best_model"])
def test_sparse_features_give_what_dense_ones_do(name, shape):
    X, Y, Z = sparse_problem(*shape)
    method = next(each for each in METHODS if each.name == name)
    options = {"covariates": Z, "include": [9], **({"sizes": range(1, 5)} if name == "best_model" else {})}
    assert_same(*(answer(method(A, method.targets(Y), **options)) for A in (X, X.toarray())), 1e-6)


@pytest.mark.filterwarnings("ignore:the least held-out error")
def test_sparse_folds_give_what_dense_ones_do():
    X, Y, Z = sparse_problem(300, 60)
    for method, options in ((ms.mrsr_path, {"include": [9]}), (ms.stepwise_path, {"missing": "ignore"})):
        Y = with_gaps(Y) if "missing" in options else Y
        found = (ms.cross_validate(method, A, Y, covariates=Z, max_features=12, **options) for A in (X, X.toarray()))
        assert_allclose(*(each.mean for each in found), rtol=1e-7)


def test_a_sparse_x_too_large_to_fill_in_takes_covariates():
    n, rng = 200_000, np.random.default_rng(0)
    X = sp.csc_array((np.ones(3 * n), (rng.integers(0, n, 3 * n), np.arange(3 * n) // 3)), shape=(n, n))
    z = rng.normal(size=n)
    y = 50 * X[:, [7]].toarray()[:, 0] + 5 * z + rng.normal(size=n)
    assert ms.mrsr_path(X, y, covariates=z, include=[3], max_features=2).order.tolist() == [3, 7]


@pytest.mark.parametrize("method", SHRINKING, ids=repr)
def test_included_features_are_least_squares_beside_the_penalised_fit_of_what_they_leave(method):
    X, Y = (standardize(A) for A in simulate(60, 7, 2))
    Y, free, include = method.targets(Y), [0, 2, 3, 5, 6], [1, 4]
    left = [adjusted(A, X[:, include]) for A in (X[:, free], Y)]
    found, expected = method(X, Y, include=include), method(*left, scale_x=False, scale_y=False)
    for a, b in zip(models_of(found), models_of(expected), strict=True):
        assert_allclose(a.coef[free], b.coef, atol=1e-6)
        residual = Y - a.predict(X)
        assert_allclose(np.c_[np.ones(60), X[:, include]].T @ residual, 0, atol=1e-8)
        assert_allclose(a.rss, (residual**2).sum(axis=0))
    if isinstance(found, ms.Path):
        assert sorted(found.order[:2]) == include
        assert_allclose(found.to_frame()["r2"], 1 - found.rss.sum(axis=1) / Y.size)


def test_ridge_leaves_rows_out_of_the_unpenalised_part_too():
    X, Y, Z = confounded(n=25)
    path = ms.ridge_path(X, Y, [3.0], include=[0], covariates=Z, scale_x=False, scale_y=False)
    design, penalty = np.c_[np.ones(25), Z, X], np.diag([0] * 5 + [3.0] * 6)
    errors = []
    for i in range(25):
        A, B = np.delete(design, i, axis=0), np.delete(Y, i, axis=0)
        errors.append(Y[i] - design[i] @ np.linalg.solve(A.T @ A + penalty, A.T @ B))
    assert_allclose(path.loo_error, np.mean(np.square(errors)))
    assert_allclose(path.df + 4, np.trace(design @ np.linalg.solve(design.T @ design + penalty, design.T)))


@pytest.mark.parametrize("method", [ms.mrsr_path, ms.group_lasso_path, ms.svs_path, ms.lars_path])
def test_included_features_count_towards_sizes(method):
    X, Y = simulate(80, 12, 1)
    assert len(method(X, Y, include=[10, 11], max_features=3)[-1].support) == 3
    found = ms.stability_selection(method, X, Y, 3, include=[10, 11], threshold=0.9)
    assert (found.mean_size, {10, 11} <= set(found.support)) == (pytest.approx(3, abs=0.1), True)
    with pytest.raises(ValueError, match="max_features must be at least the 2 features in include"):
        method(X, Y, include=[10, 11], max_features=1)
    with pytest.raises(ValueError, match="include must name independent features; column 12"):
        method(np.c_[X, X[:, 0]], Y, include=[0, 12])


@pytest.mark.parametrize("name", ["MRSR", "SVS", "GroupLasso"])
def test_estimators_keep_their_included_features_even_one_that_a_fold_lacks(name):
    X, Y = simulate(80, 12, 2)
    X[:, 11] = np.arange(80) == 0
    fit = getattr(estimators, name)(include=[10, 11]).fit(X, Y)
    assert_array_equal(fit.support_[-2:], [10, 11])
    assert fit.score(X, Y) > 0.6


def test_svs_says_which_options_it_cannot_combine():
    X, Y, Z = confounded()
    with pytest.raises(ValueError, match="target_covariance with missing values cannot also take covariates"):
        ms.svs(X, with_gaps(Y), 1, covariates=Z, missing="ignore", target_covariance=np.eye(2))
