"""posterior(shared=False), in which each feature has its own targets; and the default's warning that names it."""

import pickle
import warnings

import multisel as ms
import numpy as np
import pandas as pd
import pytest
from designs import load
from exact_partial import enumerated
from exact_posterior import run
from multisel.estimators import BayesianSubset
from numpy.testing import assert_allclose, assert_array_equal


def correlated(rng, n, count, rho):
    return rng.normal(size=(n, count)) @ np.linalg.cholesky(rho ** np.abs(np.subtract.outer(*[range(count)] * 2))).T


def doubtful(q, rho_x, rho_noise, seed, p=4, n=20000):
    """Two effects with z-scores of about 3, so that no probability is near 0 or 1."""
    rng = np.random.default_rng(seed)
    X, coef = correlated(rng, n, p, rho_x), np.zeros((p, q))
    coef[0, : q - 1], coef[2, -1] = 3, -3.5
    return X, X @ coef / np.sqrt(n) + correlated(rng, n, q, rho_noise)


def assert_is_exact(post, expected, firsts):
    assert 0.1 < np.ravel(expected[1])[np.abs(expected[1] - 0.5).argmin()] < 0.9
    assert_allclose(post.inclusion[firsts], expected[0], atol=0.025)
    assert_allclose(post.target_inclusion[firsts], expected[1], atol=0.025)


LONG = {"shared": False, "effort": 60}


@pytest.mark.parametrize(
    ("q", "rho_x", "rho_noise", "most"), [(2, 0.9, 0, 3), (3, 0.5, 0.8, 2), (3, 0.98, -0.5, 2), (5, 0.8, 0.6, 2)]
)
def test_it_equals_enumeration(q, rho_x, rho_noise, most):
    X, Y = doubtful(q, rho_x, rho_noise, q, p=3 if q == 5 else 4)
    terms = list(range(X.shape[1]))
    expected = enumerated(X, Y, [[j] for j in terms], most)
    assert_is_exact(ms.posterior(X, Y, max_features=most, **LONG), expected, terms)


def test_groups_and_included_features_equal_enumeration():
    X, Y = doubtful(3, 0.6, 0.5, 0, p=6)
    post = ms.posterior(X, Y, groups=[0, 0, 1, 2, 2, 3], include=[5], max_features=3, **LONG)
    assert_is_exact(post, enumerated(X, Y, [[0, 1], [2], [3, 4]], 2, forced=[[5]], levels=7), [0, 2, 3])
    assert_array_equal(post.target_inclusion[5], 1)


def test_features_that_are_not_listed_equal_enumeration():
    X, Y = doubtful(3, 0.8, 0.5, 1, p=5)
    post, fields = run(X, Y, {"most_listed": 2}, max_features=2, **LONG)
    assert fields["record"]["left_out_pairs"]
    assert_is_exact(post, enumerated(X, Y, [[j] for j in range(5)], 2), list(range(5)))


def test_moments_equal_enumeration():
    X, Y = doubtful(3, 0.7, 0.4, 2)
    post = ms.posterior(ms.Moments.from_data(X, Y), max_features=2, **LONG)
    assert_is_exact(post, enumerated(X, Y, [[j] for j in range(4)], 2), list(range(4)))


@pytest.mark.parametrize("affected", [[1], [0, 1, 2]])
def test_rival_pairs_get_their_shares(affected):
    rng = np.random.default_rng(3)
    n, at = 4000, [7, 90, 200, 399]
    X, (h, u, v), noise = rng.normal(size=(n, 400)), rng.normal(size=(3, n)), rng.normal(size=(n, 3))
    X[:, at] = np.c_[h + 3 * u, h - 3 * u, h + 3.3 * v, h - 3.3 * v]
    Y = noise + 0.2 * np.outer(h, np.isin(range(3), affected))
    post, fields = run(X, Y, {}, shared=False, max_features=2, effort=10)
    assert fields["exchanges"] > 100
    expected = enumerated(X, Y, [[j] for j in at], 2, among=400, levels=12, noise=noise)
    assert_allclose(post.target_inclusion[at], expected[1], atol=0.06)


@pytest.mark.parametrize("p", [600, 3000])
def test_a_difference_of_neighbours_is_found_for_one_target(p):
    rng = np.random.default_rng(0)
    X, Y, d = rng.normal(size=(300, p)), rng.normal(size=(300, 30)), rng.normal(size=300)
    X[:, 41] = X[:, 40] + 0.05 * d
    Y[:, 17] += d
    found = ms.posterior(X, Y, shared=False).target_inclusion
    assert np.argwhere(found > 0.5).tolist() == [[40, 17], [41, 17]]


def planted(n, p, q, seed=0, z=9):
    """Feature 3 affects target 0, feature 11 the next three, and feature 20 all."""
    rng = np.random.default_rng(seed)
    X, coef = rng.normal(size=(n, p)), np.zeros((p, q))
    coef[3, 0], coef[11, 1:4], coef[20] = 1, [1, -1, 1], rng.choice([-1, 1], q)
    return X, z / np.sqrt(n) * X @ coef + rng.normal(size=(n, q)), coef


def assert_finds(post, coef):
    sets = sorted(post.credible_sets(), key=lambda each: each.support[0])
    assert [each.support.tolist() for each in sets] == [[3], [11], [20]]
    assert_array_equal([each.targets > 0.9 for each in sets], coef[[3, 11, 20]] != 0)


@pytest.mark.parametrize(("n", "p", "q"), [(300, 200, 12), (200, 60, 400), (300, 5000, 25)])
def test_it_names_the_targets_whatever_the_shape_and_the_threads(n, p, q):
    X, Y, coef = planted(n, p, q)
    one, other = (ms.posterior(X, Y, shared=False, n_threads=count) for count in (1, 3))
    assert_finds(one, coef)
    assert_array_equal(one.mean.coef, other.mean.coef)
    assert np.abs(one.mean.coef[3, 1:]).max() < 0.3 * one.mean.coef[3, 0]


@pytest.mark.parametrize("related", ["row_groups", "kinship"])
def test_relatives_covariates_gaps_and_a_wild_value_together(related):
    X, Y, coef = planted(480, 100, 8, z=11)
    rng, family = np.random.default_rng(2), np.arange(480) // 6
    age = rng.normal(size=(480, 1))
    X[:, 50:] += 2 * rng.normal(size=(80, 50))[family]
    Y += rng.normal(size=(80, 8))[family] + 2 * age
    Y[rng.random(Y.shape) < 0.25] = np.nan
    Y[17, 2] = 60
    options = {"row_groups": family} if related == "row_groups" else {"kinship": 1.0 * (family[:, None] == family)}
    with pytest.warns(UserWarning, match="1 wild value of y2 was set aside, in row 17"):
        post = ms.posterior(X, Y, shared=False, covariates=age, missing="ignore", **options)
    assert_finds(post, coef)
    assert_allclose(post.kinship_share, 0.5, atol=0.2)


@pytest.mark.slow
def test_targets_that_are_mostly_missing_make_no_false_sets():
    rng = np.random.default_rng(0)
    X, Y = rng.normal(size=(400, 300)), correlated(rng, 400, 10, 0.5)
    Y[:, 5:][rng.random((400, 5)) < 0.85] = np.nan
    assert ms.posterior(X, Y, shared=False, missing="ignore").inclusion.max() < 0.5


def test_intervals_keep_their_coverage_and_the_projection_has_the_features():
    X, Y, _ = planted(1200, 40, 10, z=50)
    fit = BayesianSubset(shared=False).fit(X[:60], Y[:60])
    assert fit.support_.tolist() == [3, 11, 20]
    ends = fit.posterior_.predict_interval(X[60:], 0.9)
    assert np.mean((ends[..., 0] < Y[60:]) & (Y[60:] < ends[..., 1])) == pytest.approx(0.9, abs=0.02)


@pytest.mark.slow
def test_probabilities_of_targets_are_calibrated():
    given, true = [], []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        X, coef = rng.normal(size=(400, 30)), np.zeros((30, 12))
        for j in range(4):
            own = rng.choice(12, rng.choice([1, 1, 2, 3, 6, 12]), replace=False)
            coef[j, own] = rng.normal(size=len(own)) * rng.choice([3, 6]) / 20
        post = ms.posterior(X, X @ coef + rng.normal(size=(400, 12)), shared=False, effort=0.3)
        given += post.target_inclusion.ravel().tolist()
        true += (coef != 0).ravel().tolist()
    given, true = np.array(given), np.array(true)
    for low, high in [(0.2, 0.6), (0.6, 0.9), (0.9, 1.01)]:
        inside = (low <= given) & (given < high)
        assert true[inside].mean() == pytest.approx(given[inside].mean(), abs=0.1)
    assert true[given > 0.9].mean() > 0.97


@pytest.mark.slow
def test_few_rows_of_many_real_traits_give_no_set_once_shuffled():
    X, Y = load("mice")
    shuffled = (np.random.default_rng(seed).permutation(Y) for seed in range(8))
    assert not any(ms.posterior(X, y, shared=False, robust=False, effort=0.3)._sets for y in shuffled)


def test_the_table_the_frame_and_the_pickle_name_the_targets():
    X, Y, _ = planted(300, 30, 6, z=200)
    X, Y = pd.DataFrame(X).add_prefix("m"), pd.DataFrame(Y, columns=list("abcdef")).assign(flat=1.0)
    X["copy"] = X.m3
    post = pickle.loads(pickle.dumps(ms.posterior(X, Y, shared=False)))
    frame = post.to_frame().set_index("feature")
    assert frame.targets[["m3", "copy", "m11", "m20", "m0"]].tolist() == [("a",), ("a",), (*"bcd",), (*"abcdef",), ()]
    assert "b, c, d" in repr(post)
    assert "Its targets: a." in repr(next(each for each in post.credible_sets() if len(each) == 2))
    assert post.target_inclusion.shape == (31, 7)
    assert_allclose(post.target_inclusion[[3, 30], 0], 0.5, atol=0.01)
    assert not post.target_inclusion[:, 6].any()


def test_one_target_gives_the_shared_answer_and_that_has_no_targets():
    X, Y, _ = planted(200, 30, 4)
    shared, own = (ms.posterior(X, Y[:, 0], shared=each) for each in (True, False))
    assert_array_equal(own.target_inclusion[:, 0], shared.inclusion)
    assert_allclose(own.credible_sets()[0].targets, 1)
    assert (shared.target_inclusion, shared.credible_sets()[0].targets) == (None, None)


@pytest.mark.parametrize(("p", "q", "z"), [(500, 12, 5.6), (500, 50, 6), (12000, 300, 8)])
@pytest.mark.slow
def test_the_default_finds_a_clear_feature_of_one_target_or_names_the_remedy(p, q, z, recwarn):
    warned = 0
    warnings.simplefilter("always")
    for seed in range(1 if p > 1000 else 6):
        rng = np.random.default_rng(seed)
        X, Y = rng.normal(size=(400, p)), rng.normal(size=(400, q))
        Y[:, 1] += (z / np.linalg.norm(X[:, 7]) - X[:, 7] @ Y[:, 1] / (X[:, 7] @ X[:, 7])) * X[:, 7]
        recwarn.clear()
        post = ms.posterior(X, Y)
        said = [str(each.message) for each in recwarn if "shared=False" in str(each.message)]
        assert len(said) == int(post.inclusion[7] < 0.95)
        assert all(text.startswith("feature 7 ") and " of y1." in text for text in said)
        warned += len(said)
    assert warned > 0


@pytest.mark.parametrize("others", [2, 40])
def test_few_rows_do_not_hide_a_pair_that_fits_a_target_closely(others):
    rng = np.random.default_rng(0)
    X, Y = rng.normal(size=(30, 300)), rng.normal(size=(30, 1 + others))
    X[:, 200] = X[:, 7] + 0.03 * Y[:, 0] + 0.0003 * rng.normal(size=30)
    post = ms.posterior(X, Y, shared=False)
    assert sorted((each.columns, each.targets[0] > 0.99) for each in post.credible_sets()) == [
        ([7], True),
        ([200], True),
    ]


@pytest.mark.filterwarnings("ignore::multisel.ConvergenceWarning", "ignore:.*far outside")
def test_few_spectra_are_fitted_with_each_features_own_targets():
    X, Y = load("corn_m5")
    train = np.arange(80) % 2 == 0
    errors = ms.posterior(X[train], Y[train], shared=False, effort=0.3).predict(X[~train]) - Y[~train]
    assert (errors.var(axis=0) < 0.3 * Y.var(axis=0)).all()
