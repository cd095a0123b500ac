"""Replicates, random intercepts and kinships, against a mixed model in plain NumPy."""

import pickle

import multisel as ms
import numpy as np
import pandas as pd
import pytest
from multisel import estimators
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.optimize import minimize_scalar


def gls(K, D, y, share):
    """The coefficients, their standard errors and the restricted log likelihood."""
    V = (1 - share) * np.eye(len(y)) + share * K
    inverse = np.linalg.inv(V)
    A = D.T @ inverse @ D
    coef = np.linalg.solve(A, D.T @ inverse @ y)
    df, squares = len(y) - D.shape[1], (y - D @ coef) @ inverse @ (y - D @ coef)
    logs = np.linalg.slogdet(V)[1] + np.linalg.slogdet(A)[1] + df * np.log(squares)
    return coef, np.sqrt(np.diag(np.linalg.inv(A)) * squares / df), -logs / 2


def reml(K, D, y):
    return minimize_scalar(lambda h: -gls(K, D, y, h)[2], bounds=(0, 0.999), options={"xatol": 1e-7}).x


def families(seed=0, count=30, p=12, q=2):
    """Families of unequal sizes, whose features and noises are alike; their kinship; and a covariate."""
    rng = np.random.default_rng(seed)
    family = rng.permutation(np.repeat(np.arange(count), rng.integers(1, 7, count)))
    n = len(family)
    X = rng.normal(size=(count, p))[family] + 0.6 * rng.normal(size=(n, p)) + 4
    noise, z = rng.normal(size=(count, q))[family] + rng.normal(size=(n, q)), rng.normal(size=(n, 1))
    return X, noise + z + 7, family, (family[:, None] == family).astype(float), z


def related(kind, family, K):
    """The option, and the kinship that it stands for."""
    if kind == "row_groups":
        return {"row_groups": family}, K
    graded = K * 0.9 ** np.abs(np.subtract.outer(*2 * [np.arange(len(K)) % 7]))
    return {"kinship": 3 * graded}, graded


KINDS = pytest.mark.parametrize("kind", ["row_groups", "kinship"])


@KINDS
@pytest.mark.parametrize("gaps", [False, True])
def test_a_scan_equals_the_mixed_model_of_each_target(kind, gaps):
    X, Y, family, K, z = families()
    option, K = related(kind, family, K)
    Y[::5, 0] = Y[1::3, 1] = np.nan if gaps else 7
    found = ms.association_test(X, Y, covariates=z, missing="ignore", **option)
    for t, y in enumerate(Y.T):
        seen = ~np.isnan(y)
        own, fixed = K[np.ix_(seen, seen)], np.c_[np.ones(len(y)), z][seen]
        share = reml(own, fixed, y[seen])
        assert found.kinship_share[t] == pytest.approx(share, abs=1e-3)
        coef, errors = np.transpose([np.array(gls(own, np.c_[x, fixed], y[seen], share)[:2])[:, 0] for x in X[seen].T])
        assert_allclose(found.slope[:, t], coef, atol=1e-4)
        assert_allclose(found.pvalues[:, t], 2 * stats.t.sf(np.abs(coef / errors), seen.sum() - 3), atol=1e-3)
    scanned_again = pickle.loads(pickle.dumps(found))
    assert_array_equal(scanned_again.pvalues, found.pvalues)
    assert_array_equal(scanned_again.inflation, found.inflation)


def test_a_kinship_rotates_the_features_once(monkeypatch):
    X, Y, _, K, _ = families(p=60)
    found = ms.association_test(X, Y, kinship=K)
    monkeypatch.setattr(found, "_scan_again", None)
    assert found.pvalues.shape == (60, 2)
    assert "Associations" in repr(found)


@KINDS
def test_least_squares_is_generalized(kind):
    X, Y, family, K, z = families(p=3)
    option, K = related(kind, family, K)
    Y[::4, 1] = np.nan
    fit = ms.least_squares(X, Y, covariates=z, missing="ignore", **option)
    for t, y in enumerate(Y.T):
        seen = ~np.isnan(y)
        own, D = K[np.ix_(seen, seen)], np.c_[np.ones(len(y)), X, z - z.mean()]
        coef, errors, _ = gls(own, D[seen], y[seen], share := reml(own, D[seen], y[seen]))
        assert fit.kinship_share[t] == pytest.approx(share, abs=1e-3)
        assert_allclose(np.r_[fit.intercept[t], fit.coef[:, t]], coef[:4], atol=1e-3)
        assert_allclose(np.r_[fit.intercept_stderr[t], fit.stderr[:, t]], errors[:4], rtol=1e-3)
        assert_allclose(fit.residuals[:, t], y - D @ coef, atol=1e-3)


@KINDS
@pytest.mark.parametrize("method", [ms.best_model, ms.mic, ms.posterior])
def test_selectors_fit_by_generalized_least_squares(kind, method):
    X, Y, family, K, z = families(count=60, q=1)
    option, K = related(kind, family, K)
    y = Y[:, 0] + 3 * X[:, 2]
    found = method(X, y, covariates=z, **option, **({"criterion": "ebic"} if method is ms.best_model else {}))
    model = found.project() if method is ms.posterior else found
    D = np.c_[np.ones(len(y)), X[:, 2], z - z.mean()]
    assert found.kinship_share == pytest.approx(share := reml(K, D, y), abs=1e-3)
    assert model.selected == [2]
    assert model.coef[2] == pytest.approx(gls(K, D, y, share)[0][1], abs=0.02 if method is ms.posterior else 1e-4)
    assert model.intercept == pytest.approx(gls(K, D, y, share)[0][0], abs=0.1)


@KINDS
def test_weights_count_repeats(kind):
    X, Y, family, K, _ = families(p=3)
    option, K = related(kind, family, K)
    weights = np.arange(len(X)) % 3
    at = np.repeat(np.arange(len(X)), weights)
    repeated = {name: value[at] if value.ndim == 1 else value[np.ix_(at, at)] for name, value in option.items()}
    for method in (ms.least_squares, ms.association_test):
        one, other = method(X, Y, sample_weight=weights, **option), method(X[at], Y[at], **repeated)
        assert_allclose(one.tvalues, other.tvalues, atol=5e-3)


@KINDS
@pytest.mark.slow
def test_relatives_make_no_false_findings(kind):
    plain, adjusted = np.zeros((2, 4))
    for seed in range(20):
        X, Y, family, K, z = families(seed, count=40, p=60, q=1)
        for counts, options in ((plain, {}), (adjusted, related(kind, family, K)[0])):
            options = {"covariates": z, **options}
            found = ms.association_test(X, Y, correction="holm", **options), ms.mic_test(X, Y, **options)
            sets = ms.posterior(X, Y, effort=0.2, **options).inclusion.max() > 0.95
            counts += [len(found[0]) > 0, len(found[1]) > 0, sets, len(ms.mic(X, Y, **options).support) > 0]
    assert plain.min() >= 4
    assert adjusted.max() <= 3


@KINDS
def test_intervals_cover_new_families(kind):
    inside = np.zeros(3)
    for seed in range(100):
        X, Y, family, K, z = families(seed, count=80, p=3, q=1)
        y, train = (Y - z)[:, 0] + X[:, 0], family < 40
        option = related(kind, family[train], K[np.ix_(train, train)])[0]
        fit = ms.least_squares(X[train], y[train], **option)
        for k, each in enumerate((fit, ms.posterior(X[train], y[train], effort=0.1, **option))):
            low, high = each.predict_interval(X[~train], 0.9).T
            inside[k] += np.mean((low < y[~train]) & (y[~train] < high)) / 100
        low, high = fit.conf_int(0.9).T
        inside[2] += np.mean((low < [1, 0, 0]) & (high > [1, 0, 0])) / 100
    assert_allclose(inside[:2], 0.9, atol=0.025)
    assert inside[2] > 0.83


def test_a_kinship_and_groups_work_together():
    rng = np.random.default_rng(0)
    family, cage = np.arange(600) // 6, rng.permutation(600) // 6
    X = rng.normal(size=(100, 300))[family] + rng.normal(size=(100, 300))[cage]
    Y = rng.normal(size=(100, 4))[family] + rng.normal(size=(100, 4))[cage] + 0.7 * rng.normal(size=(600, 4))
    K = (family[:, None] == family).astype(float)
    assert ms.association_test(X, Y, kinship=K).inflation.mean() > 1.3
    both = ms.association_test(X, Y, kinship=K, row_groups=cage)
    assert both.inflation.mean() == pytest.approx(1, abs=0.15)
    assert_allclose(both.kinship_share, 0.8, atol=0.06)


def test_the_kinship_of_the_features_predicts_as_gblup():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(300, 400)) * rng.uniform(1, 4, 400) + 2
    x = (X - X[:200].mean(axis=0)) / X[:200].std(axis=0)
    y = x @ rng.normal(size=400) / 10 + rng.normal(size=300) + 5
    post = ms.posterior(X[:200], y[:200], kinship="features", max_features=0)
    K = x @ x[:200].T / 400
    ratio = post.kinship_share / (1 - post.kinship_share)
    gblup = y[:200].mean() + K[200:] @ np.linalg.solve(K[:200] + np.eye(200) / ratio, y[:200] - y[:200].mean())
    assert_allclose(post.predict(X[200:]), gblup, atol=1e-6)
    assert_allclose(post.mean.rss, np.sum((y[:200] - post.predict(X[:200])) ** 2))
    low, high = post.predict_interval(X[200:]).T
    assert 0.9 <= np.mean((low < y[200:]) & (y[200:] < high)) < 1
    few = ms.posterior(X[:200], y[:200] + 3 * x[:200, 7], kinship="features").project(5)
    assert few.coef[7] * X[:200, 7].std() == pytest.approx(3, abs=0.4)
    assert_allclose(few.rss, np.sum((y[:200] + 3 * x[:200, 7] - few.predict(X[:200])) ** 2))
    scans = [ms.association_test(X, y, kinship=each).tvalues for each in ("features", ms.Kinship.from_features(X))]
    assert_allclose(*scans, atol=1e-6)


def test_a_kinships_labels_are_matched_and_it_pickles():
    X, Y, family, K, _ = families(p=3)
    K, names = related("kinship", family, K)[1], [f"mouse {i}" for i in range(len(X))]
    kinship = pickle.loads(pickle.dumps(ms.Kinship(pd.DataFrame(K, names, names).iloc[::-1])))
    table = pd.DataFrame(X, names)
    assert_allclose(ms.least_squares(table, Y, kinship=kinship).coef, ms.least_squares(X, Y, kinship=K).coef, atol=1e-4)
    expected = ms.least_squares(X[9:], Y[9:], kinship=K[9:, 9:]).coef
    assert_allclose(ms.least_squares(table[9:], Y[9:], kinship=kinship).coef, expected, atol=1e-4)
    Y[:9] = np.nan
    assert_allclose(ms.least_squares(X, Y, kinship=K, missing="drop").coef, expected, atol=1e-4)
    with pytest.raises(ValueError, match=r"kinship must have the rows of X; it is missing \['rat'\]"):
        ms.least_squares(table.rename({"mouse 20": "rat"})[9:], Y[9:], kinship=kinship)


def test_a_rounded_kinship_is_accepted():
    X = np.random.default_rng(0).binomial(2, 0.3, (150, 40))
    K = np.corrcoef(X)
    assert np.linalg.eigvalsh(K.round(2)).min() < -0.01
    assert len(ms.Kinship(K.round(2))) == len(ms.Kinship(K.astype(np.float32))) == 150


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda K: {"kinship": np.triu(K)}, "kinship must be symmetric"),
        (lambda K: {"kinship": K - np.eye(len(K)) / 2}, "kinship must be positive semidefinite"),
        (lambda K: {"kinship": 1 - K}, "kinship must have a positive diagonal"),
        (lambda K: {"kinship": K[1:, 1:]}, "kinship must have a row for each"),
        (lambda K: {"kinship": K[1:]}, "kinship must be a square matrix"),
        (lambda K: {"kinship": K * np.nan}, "kinship must be finite"),
        (lambda K: {"kinship": "markers"}, "kinship must be a Kinship, a matrix or 'features'"),
        (lambda K: {"row_groups": np.zeros(len(K))}, "row_groups must have at least two groups"),
        (lambda K: {"row_groups": [0, 1]}, "row_groups must have one label for each"),
    ],
)
@pytest.mark.parametrize("method", [ms.posterior, ms.association_test, ms.least_squares, ms.best_model])
def test_bad_relations_are_named(method, change, message):
    X, Y, _, K, _ = families()
    with pytest.raises(ValueError, match=message):
        method(X, Y, **change(K))


def test_what_cannot_be_done_is_refused():
    X, Y, family, K, _ = families()
    with pytest.raises(ValueError, match="permutation"):
        ms.association_test(X, Y, row_groups=family, correction="permutation")
    with pytest.raises(ValueError, match="kinship needs the rows"):
        ms.posterior(ms.Moments.from_data(X, Y), kinship=K)
    with pytest.raises(MemoryError, match="row_groups, which needs no matrix"):
        ms.Kinship.from_features(np.arange(2e6)[:, None])
    with pytest.warns(UserWarning, match="only 3 row_groups"):
        ms.least_squares(X, Y, row_groups=family % 3)
    Y[0, 0] = np.nan
    with pytest.raises(ValueError, match="mic cannot ignore missing targets"):
        ms.mic(X, Y, row_groups=family, missing="ignore")


@pytest.mark.slow
def test_a_million_rows_in_groups():
    rng = np.random.default_rng(0)
    group, X = np.arange(10**6) // 10, rng.normal(size=(10**6, 4))
    y = X[:, 1] + rng.normal(size=10**5)[group] + rng.normal(size=10**6)
    for method in (ms.least_squares, ms.association_test, ms.posterior):
        expected = 1 / 3 if method is ms.association_test else 1 / 2
        assert method(X, y, row_groups=group).kinship_share == pytest.approx(expected, abs=0.01)


def scans(seed=0, count=3):
    """Thirty samples of noise, each scanned a few times."""
    rng = np.random.default_rng(seed)
    sample = np.arange(30).repeat(count)
    X = rng.normal(size=(30, 20))[sample] + 0.05 * rng.normal(size=(len(sample), 20))
    return X, rng.normal(size=30)[sample], sample


@pytest.mark.parametrize("method", [ms.least_squares, ms.association_test])
def test_replicates_count_as_one_sample(method):
    X, y, sample = (each[2:] for each in scans())
    y[40] += 1  # One slip does not make them relatives.
    expected = method(X[:, :4], y, sample_weight=1 / np.bincount(sample)[sample])
    assert_allclose(method(X[:, :4], y, row_groups=sample).pvalues, expected.pvalues)


@pytest.mark.slow
@pytest.mark.parametrize("name", estimators.__all__)
def test_every_estimator_honours_its_groups(name):
    X, y, sample = scans(count=5)
    kind, y = getattr(estimators, name), y > 0 if "Classifier" in name else y
    for options in ({}, {"criterion": "ebic"})[: 1 + ("criterion" in kind().get_params())]:
        assert len(kind(**options).fit(X, y, groups=sample).support_) <= 6


@pytest.mark.parametrize("method", [ms.posterior, ms.mic, ms.mic_test, ms.association_test, ms.best_model])
def test_replicates_that_are_not_declared_draw_a_warning(method):
    X, y, sample = scans()
    order = np.random.default_rng(0).permutation(len(y))
    with pytest.warns(UserWarning, match="row_groups"):
        method(X[order, :8], y[order])
    assert method(X[:, :8], y, row_groups=sample).kinship_share == 1
    # Ties in the target alone are no replicates.
    assert method(X[order, :8], y).kinship_share is None
