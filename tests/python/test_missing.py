"""Missing values, and the types that genotypes come in."""

import inspect

import cvxpy as cp
import multisel as ms
import numpy as np
import pandas as pd
import pytest
import scipy.sparse
from designs import simulate, table
from methods import answer, assert_same, models_of
from multisel import estimators
from numpy.testing import assert_allclose, assert_array_equal
from scipy.stats import false_discovery_control
from sklearn.impute import SimpleImputer
from sklearn.linear_model import Lasso
from sklearn.model_selection import KFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from test_reader import SUBJECTS, X, each, target, with_a_missing_value, y


def punched(a, share, seed=0):
    return np.where(np.random.default_rng(seed).random(a.shape) < share, np.nan, a)


@pytest.mark.slow
@each(SUBJECTS)
def test_drop_is_the_complete_rows(subject):
    call = (
        subject
        if repr(subject) != "Moments"
        else lambda x, t, missing="raise": ms.mrsr_path(ms.Moments.from_data(x, t, missing=missing))
    )
    targets = target(subject).astype(float).mask(y.index == 8)
    expected = call(X.drop([3, 8]), targets.drop([3, 8]))
    for x in list(with_a_missing_value(X, "b"))[:9]:
        found = call(x, targets, missing="drop")
        assert_same(answer(found), answer(expected), 1e-12)
        assert isinstance(found, float) or found.n_dropped == 2


@pytest.mark.slow
@each([subject for subject in SUBJECTS if repr(subject) != "Moments"])
@pytest.mark.filterwarnings("ignore:.*set aside")
def test_impute_is_the_weighted_mean_and_predict_does_the_same(subject):
    incomplete, weights = X.mask(np.isnan(punched(X, 0.05))), 1 + np.arange(60) % 3
    filled = incomplete.fillna(incomplete.mul(weights, axis=0).sum() / incomplete.notna().mul(weights, axis=0).sum())
    found = subject(incomplete, target(subject), impute=True, sample_weight=weights)
    if "cv" not in inspect.signature(subject.function).parameters and repr(subject) != "cross_validate":
        assert_same(answer(found), answer(subject(filled, target(subject), sample_weight=weights)))
    for model in models_of(found)[-1:]:
        assert_allclose(model.predict(incomplete), filled @ model.coef + model.intercept)


@pytest.mark.slow
@each(SUBJECTS)
def test_the_error_names_the_options_that_there_are(subject):
    ignoring = "svs svs_path group_lasso_path stepwise_path mic mic_test association_test least_squares"
    ignoring += " SVS GroupLasso Stepwise MIC posterior BayesianSubset"
    for x in (X.shift(), X.shift().to_numpy()):
        with pytest.raises(ValueError, match="missing='drop'") as caught:
            subject(x, target(subject))
        assert ("impute=True" in str(caught.value)) == (repr(subject) != "Moments")
    with pytest.raises(ValueError, match="missing='drop'") as caught:
        subject(X, target(subject).astype(float).shift().to_numpy())
    assert ("missing='ignore'" in str(caught.value)) == (repr(subject) in ignoring.split())


def test_missing_values_in_a_factor_are_a_level():
    frame = pd.DataFrame({"site": ["a", "b", None, "b"] * 5})
    fit = ms.least_squares(frame, [1, 2, 5, 2] * 5, impute=True)
    assert fit.selected == ["site[b]", "site[missing]"]
    assert_allclose(fit.predict(frame[:3]), [1, 2, 5])


def test_each_fold_imputes_from_its_training_rows():
    x, Y = simulate(40, 5, 1)
    x = punched(x + 3 * np.arange(40)[:, None] / 40, 0.2)
    found = ms.cross_validate(ms.lars_path, x, Y[:, 0], cv=KFold(4), impute=True, scale_y=False)
    peer = make_pipeline(SimpleImputer(), StandardScaler(), Lasso(found.params[2], tol=1e-13, max_iter=10**5))
    assert_allclose(
        found.mean[2], -cross_val_score(peer, x, Y[:, 0], cv=KFold(4), scoring="neg_mean_squared_error").mean()
    )


def test_rows_keep_their_numbers_in_cv_and_row_groups_when_some_are_dropped():
    x, Y = simulate(30, 4, 1)
    x[[2, 17], 1] = np.nan
    kept, fold = ~np.isnan(x[:, 1]), np.arange(30) % 3
    for options, plain in [
        (
            {"cv": [(fold != k, fold == k) for k in range(3)]},
            {"cv": [(fold[kept] != k, fold[kept] == k) for k in range(3)]},
        ),
        ({"row_groups": fold, "cv": 3}, {"row_groups": fold[kept], "cv": 3}),
    ]:
        found = ms.cross_validate(ms.mrsr_path, x, Y, missing="drop", **options)
        assert_allclose(found.mean, ms.cross_validate(ms.mrsr_path, x[kept], Y[kept], **plain).mean)


def incomplete_problem(seed, n=50, p=9):
    x, Y = simulate(n, p, 4, 0.6, seed, 4, 5)
    Y = punched(Y + 2, 0.2, seed)
    Y[:, 3] = np.where(np.isnan(Y[:, 0]), np.nan, np.nan_to_num(Y[:, 3]))  # Two targets share a pattern.
    x[~np.isnan(Y[:, 1]), p - 1] = 1  # One feature is constant on a target's rows.
    options = {"sample_weight": 1 + np.arange(n) % 3 if seed % 2 else np.ones(n), "fit_intercept": seed != 2}
    return x, Y, options


def own_rows(x, Y, options, t):
    rows = ~np.isnan(Y[:, t])
    return (x[rows], Y[rows, t]), {**options, "sample_weight": options["sample_weight"][rows]}, rows


@pytest.mark.filterwarnings("ignore:Left out as constant")
@pytest.mark.parametrize("seed", range(3))
def test_tests_and_least_squares_equal_each_targets_complete_rows(seed):
    x, Y, options = incomplete_problem(seed)
    z = np.column_stack([np.cos(np.arange(50)), x[:, 0] ** 2])
    fit = ms.least_squares(x, Y, missing="ignore", **options)
    tests = ms.association_test(x, Y, missing="ignore", covariates=z, **options)
    together = ms.association_test(x, Y, missing="ignore", covariates=z, scope="matrix", **options)
    described = [
        f(x, Y, missing="ignore", covariates=z, coding="independent", **options) for f in (ms.mic, ms.mic_test)
    ]
    for t in range(4):
        rows, own, seen = own_rows(x, Y, options, t)
        alone = ms.least_squares(*rows, **own)
        for name in ("coef", "intercept", "stderr", "pvalues", "r2", "df"):
            assert_allclose(getattr(fit, name)[..., t], getattr(alone, name), atol=1e-12)
        assert_allclose(fit.jackknife_residuals[seen, t], alone.jackknife_residuals)
        alone = ms.association_test(*rows, covariates=z[seen], **own)
        for name in ("mask", "slope", "tvalues", "adjusted", "df"):
            assert_allclose(getattr(tests, name)[..., t], getattr(alone, name), atol=1e-10)
        assert_allclose(described[0].coef[:, t], ms.mic(*rows, covariates=z[seen], coding="independent", **own).coef)
        assert_array_equal(
            described[1].mask[:, t], ms.mic_test(*rows, covariates=z[seen], coding="independent", **own).mask
        )
    assert_allclose(fit.fitted, fit.predict(x))
    assert_array_equal(together.mask, false_discovery_control(tests.pvalues, axis=None).reshape(9, 4) <= 0.05)


@pytest.mark.parametrize("seed", range(3))
def test_forward_selection_and_mic_fit_each_target_to_its_rows(seed):
    x, Y, options = incomplete_problem(seed)
    x, options["scale_y"] = x[:, :-1], False
    path = ms.stepwise_path(x, Y, missing="ignore", max_features=4, **options)
    del options["scale_y"]

    def fit(columns):
        return ms.least_squares(x, Y, np.isin(range(8), columns), missing="ignore", **options)

    for k in range(1, 5):
        assert path.order[k - 1] == min(
            set(range(8)) - set(path.order[: k - 1]), key=lambda j: fit([*path.order[: k - 1], j]).rss.sum()
        )
        assert_same(
            [path[k].coef, path[k].intercept, path[k].rss],
            [getattr(fit(path.order[:k]), name) for name in ("coef", "intercept", "rss")],
        )
    model = ms.mic(x, Y, missing="ignore", include=[7], exclude=[path.order[0]] * bool(path.order[0] != 7), **options)
    refit = model.refit(x, Y, missing="ignore", sample_weight=options["sample_weight"])
    assert_same([model.coef, model.intercept, model.rss], [refit.coef, refit.intercept, refit.rss])
    assert (model.order[0], model.coef[7].all()) == (7, True)


@pytest.mark.parametrize("seed", range(6))
def test_the_group_lasso_with_missing_values_and_groups_equals_cvxpy(seed):
    x, Y = simulate(30, [10, 45][seed % 2], 3, [0.5, 0.999][seed // 3], seed)
    p, Y = x.shape[1], punched(Y, 0.2 * (seed != 1), seed)
    labels = np.arange(p) % (p // 3) if seed % 3 else np.arange(p)
    factor, ratio = np.where(labels == 1, seed % 2, 1.0), [1, 0.6][seed == 2]
    options = {"groups": labels, "penalty_factor": factor, "l1_ratio": ratio, "scale_x": False, "scale_y": False}
    path = ms.group_lasso_path(x, Y, [0.2, 0.02, 0.001], missing="ignore", tol=1e-10, **options)
    for alpha, model in zip(path.params, path, strict=True):
        W, b = cp.Variable((p, 3)), cp.Variable((1, 3))
        loss = cp.sum_squares(cp.multiply(~np.isnan(Y), np.nan_to_num(Y) - x @ W - np.ones((30, 1)) @ b))
        blocks = [(factor[labels == g][0], W[np.flatnonzero(labels == g)]) for g in set(labels)]
        penalty = sum(
            f * (ratio * np.sqrt(w.shape[0]) * cp.norm(w, "fro") + (1 - ratio) * cp.sum_squares(w) / 2)
            for f, w in blocks
        )
        problem = cp.Problem(cp.Minimize(loss / 60 + alpha * penalty))
        least = problem.solve(cp.CLARABEL)
        W.value, b.value = model.coef, model.intercept[None]
        assert problem.objective.value <= least + 1e-8
        assert_allclose(model.rss.sum(), loss.value)


@pytest.mark.slow
def test_breast_nki_runs_as_it_is():
    frame = table("breast_nki")
    x, Y = frame.iloc[:, 5:], frame.iloc[:, :5]
    options = {"missing": "ignore", "impute": True}
    tests = ms.association_test(x, Y, **options)
    assert (len(tests) > 100, len(set(tests.df)) > 1, len(tests.top(2))) == (True, Y.isna().any().any(), 10)
    assert len(ms.mic(x, Y, **options).support) > 0
    assert estimators.GroupLasso(**options).fit(x, Y).score(x, Y) > 0.2


@pytest.mark.parametrize(
    "name", ["mrsr_path", "lars_path", "stagewise_path", "ridge_path", "group_lasso_path", "svs_path", "mic"]
)
def test_exclude_is_the_table_without_those_columns(name):
    x, Y = simulate(40, 6, 1, snr=20)
    found, expected = getattr(ms, name)(np.hstack([Y, x]), Y, exclude=[0]), getattr(ms, name)(x, Y)
    assert_allclose(
        [model.coef for model in models_of(found)], [[[0], *model.coef] for model in models_of(expected)], atol=1e-6
    )


def test_genotypes_with_missing_values_in_every_type():
    codes = np.random.default_rng(0).integers(0, 3, (60, 250), dtype=np.int8)
    Y = codes[:, [3, 200]] + simulate(60, 2, 2, informative=0)[1] / 2
    incomplete = punched(codes, 0.02)
    expected = ms.association_test(np.where(np.isnan(incomplete), np.nanmean(incomplete, axis=0), incomplete), Y)
    masked = np.ma.array(codes, mask=np.isnan(incomplete))
    for x in (
        incomplete.astype(np.float32),
        masked,
        masked.T.copy().T,
        scipy.sparse.csr_array(incomplete),
        pd.DataFrame(incomplete).astype("Int8"),
    ):
        assert_same(answer(ms.association_test(x, Y, impute=True)), answer(expected))
    twice = scipy.sparse.coo_array(
        (np.r_[codes.ravel() - 1, np.ones(codes.size)], np.tile(np.indices(codes.shape).reshape(2, -1), 2))
    )
    for x in (
        codes,
        np.asfortranarray(codes)[::-1][::-1],
        twice,
        scipy.sparse.csc_array(codes),
        codes.astype(np.uint16),
    ):
        assert_array_equal(
            ms.cross_validate(ms.mrsr_path, x, Y, refit=True).mean,
            ms.cross_validate(ms.mrsr_path, 1.0 * codes, Y, refit=True).mean,
        )


def test_top_and_the_full_export():
    x, Y = simulate(30, 6, 2, snr=0.3)
    found = ms.association_test(pd.DataFrame(x).add_prefix("m"), Y)
    everything = found.to_frame(all=True)
    assert_allclose(everything["pvalue"], found.pvalues.ravel("F"))
    assert everything["discovery"].sum() == len(found.to_frame())
    assert found.top(2).equals(
        everything.sort_values(["target", "pvalue"]).groupby("target").head(2).reset_index(drop=True)
    )


def test_moments_from_a_covariance():
    x, Y = simulate(40, 5, 2)
    frame = pd.DataFrame(np.hstack([3 * x + 1, Y - 2]), columns=list("abcdeuv"))
    moments = ms.Moments.from_covariance(40, frame.cov()[::-1], 2, frame.mean()[::-1])
    found, expected = ms.least_squares(moments), ms.least_squares(frame[list("abcde")], frame[["u", "v"]])
    assert_same([found.coef, found.intercept, found.stderr], [expected.coef, expected.intercept, expected.stderr])
    assert (found.feature_names, found.target_names) == (list("abcde"), ["u", "v"])
    for n, cov, message in [
        (9, [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]], "positive semidefinite"),
        (9, [[1, 0.5], [0.2, 1]], "symmetric"),
        (9, [[0, 0.5], [0.5, 1]], "no variance"),
        (9, [[-1, 0], [0, 1]], "diagonal"),
        (9, np.ones((2, 3)), "square"),
        (3, np.eye(4), "rank"),
    ]:
        with pytest.raises(ValueError, match=message):
            ms.Moments.from_covariance(n, cov, 1)
