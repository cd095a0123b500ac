"""Targets that are missing, wild, heavy-tailed or rare cases."""

import itertools

import multisel as ms
import numpy as np
import pandas as pd
import pytest
from designs import load, simulate
from exact_posterior import Exact
from multisel.estimators import BayesianSubset
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats


def on_the_observed_rows(post, X, y):
    """The exact posterior of the rows that have y. The priors are in the units of all the rows, as the result's are."""
    seen, record = ~np.isnan(y), post._record
    x = (X - X.mean(axis=0)) / np.linalg.norm(X - X.mean(axis=0), axis=0)
    x, b = x[seen] - x[seen].mean(axis=0), y[seen] - y[seen].mean()
    scales, logs = np.geomspace(1e-8, 1, 200)[:, None], []
    subsets = np.array(list(itertools.product([False, True], repeat=X.shape[1])))
    for subset in subsets:
        values, vectors = np.linalg.eigh(x[:, subset].T @ x[:, subset])
        left = b @ b * (1 + 1 / len(b)) - ((b @ x[:, subset] @ vectors) ** 2 / (values + scales)).sum(axis=1)
        fit = -np.log1p(values / scales).sum(axis=1) / 2 - (len(b) - 1 + record["noise_strength"]) / 2 * np.log(left)
        logs.append(np.logaddexp.reduce(fit) - np.log(stats.binom.pmf(subset.sum(), X.shape[1], 0.5)))
    return np.exp(logs - np.logaddexp.reduce(logs)) @ subsets


def test_with_one_target_a_missing_value_is_as_a_row_that_is_not_there():
    X, noise = simulate(120, 6, 1, 0.7, informative=0)
    y = 0.5 * X[:, 1] + noise[:, 0] + 3
    y[X[:, 1] > 0.4] = np.nan  # Not at random, so the mean of the rest is far off.
    post = ms.posterior(X, y, missing="ignore", effort=10)
    assert_allclose(post.inclusion, on_the_observed_rows(post, X, y), atol=0.03)
    assert post.predict(X)[~np.isnan(y)].mean() == pytest.approx(np.nanmean(y), abs=0.005)
    assert post.predict(X).mean() > np.nanmean(y) + 0.05


@pytest.mark.parametrize("kind", ["independent", "row_groups", "kinship", "replicates"])
def test_missing_targets_give_the_fit_of_the_observed_cells(kind):
    """With the subset forced and many rows, the average is generalized least squares on the cells that are there."""
    rng = np.random.default_rng(0)
    n, group = 400, np.arange(400) // 4
    X, z, K = rng.normal(size=(n, 2)), rng.normal(size=(n, 1)), (group[:, None] == group).astype(float)
    share = 0.5 if kind in ("row_groups", "kinship") else 0
    V, S = (1 - share) * np.eye(n) + share * K, 0.8 + 0.2 * np.eye(3)
    Y = 2 + X @ rng.normal(size=(2, 3)) + z + np.linalg.cholesky(V) @ rng.normal(size=(n, 3)) @ np.linalg.cholesky(S).T
    Y[np.arange(n), np.argmax(np.c_[X, z], axis=1)] = np.nan  # No row is complete.
    seen, D = ~np.isnan(Y.ravel()), np.kron(np.c_[np.ones(n), X, z - z.mean()], np.eye(3))
    inverse = np.linalg.inv(np.kron(V, S)[np.ix_(seen, seen)])
    expected = np.linalg.solve(D[seen].T @ inverse @ D[seen], D[seen].T @ inverse @ Y.ravel()[seen]).reshape(4, 3)
    options = {"row_groups": {"row_groups": group}, "kinship": {"kinship": K}}.get(kind, {})
    if kind == "replicates":
        X, Y, z = (each.repeat(2, axis=0) for each in (X, Y, z))
        options = {"row_groups": np.arange(2 * n) // 2}
    post = ms.posterior(X, Y, include=[0, 1], covariates=z, missing="ignore", **options)
    assert_allclose(np.vstack([post.mean.intercept, post.mean.coef]), expected[:3], atol=0.03)
    assert share == 0 or np.abs(post.kinship_share - share).max() < 0.15
    width = np.diff(post.predict_interval(np.zeros((1, 2)), 0.6827))[0, :, 0] / 2
    assert_allclose(width, 1, atol=0.12)


def test_missing_targets_keep_their_sets_and_do_not_depend_on_the_threads():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(300, 2500))
    Y = 0.25 * X[:, [5, 900]] @ rng.choice([-1, 1], (2, 6)) + rng.normal(size=(300, 6))
    Y[rng.random(Y.shape) < 0.4] = np.nan
    one, other = (BayesianSubset(missing="ignore", n_threads=count).fit(X, Y) for count in (1, 3))
    assert sorted(each.columns for each in one.posterior_.credible_sets()) == [[5], [900]]
    assert_array_equal(one.coef_, other.coef_)


def test_bad_gaps_are_named():
    X, Y = simulate(40, 5, 2)
    Y[0, 0] = np.nan
    with pytest.raises(ValueError, match="weighted rows"):
        ms.posterior(X, Y, missing="ignore", sample_weight=np.arange(40))
    with pytest.raises(ValueError, match="missing='ignore'"):
        ms.posterior(X, Y)
    Y[:, 1] = np.nan
    with pytest.raises(ValueError, match="an observed value in every column"):
        ms.posterior(X, Y, missing="ignore")


def test_wild_values_are_named_by_their_labels_and_do_no_harm():
    rng = np.random.default_rng(0)
    X = pd.DataFrame(rng.normal(size=(150, 10)), [f"s{i}" for i in range(150)])
    Y = pd.DataFrame({"fat": 20 + 3 * X[0], "water": 50 - X[1]}) + rng.normal(size=(150, 2))
    clean = ms.posterior(X, Y)
    Y.iloc[137, 0] *= 10
    Y.iloc[20, 1] /= 10
    Y.iloc[3] = np.nan
    for missing in ("drop", "ignore"):
        with pytest.warns(UserWarning, match="2 wild values of fat, water were set aside, in rows s20, s137"):
            post = ms.posterior(X, Y, missing=missing)
        assert post.outliers.tolist() == [[20, 1], [137, 0]]
        assert_allclose(post.predict(X), clean.predict(X), atol=0.3)
    assert clean.outliers.shape == (0, 2)


def test_without_robust_the_likelihood_is_normal():
    X, noise = simulate(60, 6, 1, informative=0)
    Y = 2 * X[:, :1] + noise + 12 * (np.arange(60) == 7)[:, None]
    post = ms.posterior(X, Y, robust=False, effort=20)
    Exact.of(post, X, Y).check(post, X, Y)
    assert len(post.outliers) == 0


def test_a_wild_reference_value_is_set_aside_in_all_its_scans():
    rng = np.random.default_rng(0)
    X, sample = rng.normal(size=(60, 8)), np.arange(60).repeat(3)
    y = X[:, 0] + 0.1 * rng.normal(size=60) + 5 * (np.arange(60) == 11)
    with pytest.warns(UserWarning, match="rows 33, 34, 35"):
        post = ms.posterior(X[sample] + 0.01 * rng.normal(size=(180, 8)), y[sample], row_groups=sample)
    assert np.abs(post.predict(X) - X[:, 0]).max() < 0.12


@pytest.mark.parametrize("carriers", [1, 2, 6])
def test_a_rare_marker_is_kept_if_more_than_one_row_shows_it(carriers):
    rng = np.random.default_rng(0)
    X = rng.binomial(2, 0.2, (500, 200))
    X[:, 50] = np.arange(500) < carriers
    y = 9 * X[:, 50] + rng.normal(size=500) + 15 * (np.arange(500) == 400)
    with pytest.warns(UserWarning, match="set aside"):
        post = ms.posterior(X, y)
    assert post.outliers[:, 0].tolist() == ([0, 400] if carriers == 1 else [400])
    assert [each.columns for each in post.credible_sets()] == ([] if carriers == 1 else [[50]])


def test_two_markers_that_differ_in_two_wild_rows_make_no_sets():
    rng = np.random.default_rng(0)
    X = rng.binomial(2, 0.1, (500, 200))
    X[:, 51] = X[:, 50] + np.isin(np.arange(500), [7, 300])
    y = rng.normal(size=500) + 15 * np.isin(np.arange(500), [7, 300])
    assert len(ms.posterior(X, y, robust=False).credible_sets()) == 2
    with pytest.warns(UserWarning, match="set aside"):
        post = ms.posterior(X, y)
    assert (post.outliers[:, 0].tolist(), post.credible_sets()) == ([7, 300], [])


@pytest.mark.filterwarnings("ignore:.*set aside", "ignore:.*is not sure")
@pytest.mark.slow
def test_skewed_noise_makes_no_false_sets_and_keeps_its_intervals():
    false, found, inside = {True: 0, False: 0}, 0, 0
    for seed in range(20):
        rng = np.random.default_rng(seed)
        X = rng.binomial(1, np.r_[0.4, np.full(399, 0.015)], (800, 400))
        Y = X[:, :1] + np.exp(rng.normal(size=(800, 2)))
        for robust in (False, True):
            post = ms.posterior(X[:400], Y[:400], robust=robust)
            false[robust] += np.count_nonzero(post.inclusion[1:] > 0.95)
        found += post.inclusion[0] > 0.95
        ends = post.predict_interval(X[400:])
        inside += np.mean((ends[..., 0] < Y[400:]) & (Y[400:] < ends[..., 1])) / 20
    assert (false[False] > 8, false[True] <= 1, found) == (True, True, 20)
    assert inside > 0.9


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*set aside")
def test_heavy_tails_are_fitted_better_than_by_the_targets_ranks():
    """The ranks of the target itself are blunted by the other markers' effects."""
    found, false = np.zeros((2, 2))
    for seed in range(12):
        rng = np.random.default_rng(seed)
        X = rng.binomial(2, np.r_[np.full(8, 0.4), np.full(142, 0.02)], (400, 150))
        y = X[:, :8] @ np.full(8, 0.27) + rng.standard_t(2, 400) / 2
        own = ms.posterior(X, y)
        ranks = ms.posterior(X, stats.norm.ppf((stats.rankdata(y) - 0.5) / 400), robust=False)
        assert "normal scores" in " ".join(str(own).split())
        found += [np.count_nonzero(each.inclusion[:8] > 0.95) for each in (own, ranks)]
        false += [np.count_nonzero(each.inclusion[8:] > 0.95) for each in (own, ranks)]
    assert found[0] > 1.05 * found[1]
    assert false[0] <= false[1]


@pytest.mark.filterwarnings("ignore:.*set aside")
def test_a_rare_marker_is_found_under_heavy_tails():
    """Its six carriers need the largest scores."""
    for seed in range(6):
        rng = np.random.default_rng(seed)
        X = rng.binomial(2, 0.02, (500, 150))
        X[:, 50] = np.arange(500) < 6
        post = ms.posterior(X, 7 * X[:, 50] + rng.standard_t(3, 500))
        assert "normal scores" in " ".join(str(post).split())
        assert [each.columns for each in post.credible_sets()] == [[50]]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["gasoline", "corn_m5"])
def test_clean_spectra_are_left_alone(name):
    X, Y = load(name)
    assert_array_equal(*(ms.posterior(X, Y, robust=robust, effort=0.2).mean.coef for robust in (True, False)))


@pytest.mark.slow
def test_two_wild_values_of_similar_spectra_do_not_hide_each_other():
    X, Y = load("corn_m5")
    Y = Y / Y.std(axis=0)
    Y[[60, 61], 3] += 9
    with pytest.warns(UserWarning, match="set aside"):
        assert ms.posterior(X[20:], Y[20:], effort=0.3).outliers.tolist() == [[40, 3], [41, 3]]


@pytest.mark.parametrize(("carriers", "cases"), [(6, 1), (20, 3), (3, 1)])
def test_rare_cases_among_rare_carriers_draw_a_warning(carriers, cases):
    X, y = np.zeros((5000, 1)), np.zeros(5000)
    X[:carriers], y[carriers - cases : carriers - cases + 47] = 1, 1
    with pytest.warns(UserWarning, match="cases are rare. Use correction='permutation'"):
        found = ms.association_test(X, y, alpha=1e-4)
    exact = stats.fisher_exact([[cases, carriers - cases], [47 - cases, 4953 - carriers + cases]]).pvalue
    assert found.pvalues[0] < 1e-4 < exact
    permuted = ms.association_test(X, y, correction="permutation", n_permutations=10000)
    assert permuted.adjusted[0] == pytest.approx(exact, rel=0.2, abs=1e-3)


def test_only_tails_that_mislead_draw_a_warning():
    rng = np.random.default_rng(0)
    X = rng.binomial(1, [0.3, 0.004], (3000, 2))
    assert len(ms.association_test(X, rng.random(3000) < 0.03 + 0.08 * X[:, 0])) == 1
    assert len(ms.association_test(X, 8 * X[:, 1] + rng.normal(size=3000))) == 1
    y = np.exp(rng.normal(size=3000))
    y[X[:, 1].argmax()] = 45
    with pytest.warns(UserWarning, match="feature 1 .* normal scores"):
        ms.association_test(X, y)


def test_the_posterior_warns_of_rare_cases_and_sets_none_aside():
    X, y = np.random.default_rng(0).binomial(1, 0.002, (5000, 30)), np.zeros(5000)
    y[np.r_[np.flatnonzero(X[:, 4])[:2], np.flatnonzero(~X.any(axis=1))[:45]]] = 1
    with pytest.warns(UserWarning, match="feature 4 is too high: it has few carriers"):
        post = ms.posterior(X, y)
    assert len(post.outliers) == 0
    assert "ranks" not in repr(post)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*set aside", "ignore:.*is not sure", "ignore::multisel.ConvergenceWarning")
def test_normal_scores_do_not_favour_the_marker_that_was_fitted_first():
    """Each true marker has close stand-ins, and the targets are skewed and correlated.

    Sets that are right 95% of the time pass with a probability of 0.98. With that favour, a fifth of them are wrong.
    """
    right = []
    for seed in range(30):
        rng = np.random.default_rng(seed)
        X = rng.binomial(2, 0.15, (500, 20)).repeat(10, axis=1)
        X = np.where(rng.random(X.shape) < 0.015, rng.binomial(2, 0.15, X.shape), X)
        noise = np.exp(0.8 * rng.normal(size=(500, 1)) + 0.6 * rng.normal(size=(500, 6))) / 2
        Y = X[:, [5, 85, 165]] @ (0.4 * np.eye(3).repeat(2, axis=1)) + noise
        right += [np.isin(each.support, [5, 85, 165]).any() for each in ms.posterior(X, Y, effort=0.3).credible_sets()]
    assert len(right) > 85
    assert len(right) - sum(right) <= stats.binom.ppf(0.98, len(right), 0.05)


@pytest.mark.filterwarnings("ignore:.*set aside")
def test_normal_scores_do_not_shrink_the_predictions_where_effects_multiply():
    rng = np.random.default_rng(0)
    X = rng.binomial(1, np.r_[[0.4] * 4, np.full(300, 0.02)], (2400, 304))
    y = np.exp(0.8 * X[:, :4].sum(axis=1) + 0.7 * rng.normal(size=2400))
    post = ms.posterior(X[:400], y[:400])
    assert "normal scores" in " ".join(str(post).split())
    best = ms.least_squares(X[:400], y[:400], range(4))
    own, least = (np.mean((each.predict(X[400:]) - y[400:]) ** 2) for each in (post, best))
    assert own < 1.06 * least


@pytest.mark.filterwarnings("ignore:.*set aside")
def test_a_wild_value_is_not_replaced_by_a_wilder_one():
    """Two markers differ in the wild row, and elsewhere only by an imputed call."""
    for seed in range(6):
        rng = np.random.default_rng(seed)
        X, y = rng.binomial(2, 0.4, (400, 30)).astype(float), rng.normal(size=400)
        X[:, 1] = X[:, 0]
        X[7, 1], X[8, 1], y[7] = X[7, 0] + 1, X[8, 0] + 0.03, 15
        post = ms.posterior(X, y)
        assert (post.outliers.tolist(), post.credible_sets()) == ([[7, 0]], [])


def test_a_long_tail_is_kept_where_no_feature_has_few_carriers():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(150, 8))
    y = X[:, 0] + 0.2 * np.exp(1.3 * rng.normal(size=150))
    assert_array_equal(*(ms.posterior(X, y, robust=robust).mean.coef for robust in (True, False)))
    y[40] = 300
    with pytest.warns(UserWarning, match="set aside"):
        assert ms.posterior(X, y).outliers.tolist() == [[40, 0]]


def skewed(rng, shape):
    return rng.lognormal(0, 1.3, shape)


def heavy(rng, shape):
    return rng.standard_t(2, shape)


@pytest.mark.filterwarnings("ignore:.*set aside")
@pytest.mark.parametrize("noise", [skewed, heavy])
def test_a_long_tail_counts_in_the_mean_and_the_intervals_of_a_target_with_normal_scores(noise):
    """Without the tail, the intervals cover 89% and 92%, and the skewed target's predictions are a sixth too low."""
    covered, shifts, named = [], [], []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        X = rng.binomial(1, np.r_[0.4, np.full(200, 0.01)], (600, 201))
        y, new = 2 * X[:, 0] + noise(rng, 600), 2 * X[:, 0] + noise(rng, (20, 600))
        post = ms.posterior(X, y)
        assert "normal scores" in " ".join(str(post).split())
        low, high = np.squeeze(post.predict_interval(X)).T
        covered.append(np.mean((low < new) & (new < high)))
        shifts.append(np.mean(post.predict(X).ravel() - y))
        named.append(len(post.outliers))
    assert np.mean(covered) > 0.945
    assert abs(np.median(shifts)) < 0.02
    assert np.median(named) == 0


@pytest.mark.parametrize(
    "options",
    [{}, {"shared": False}, {"missing": "ignore"}, {"sample_weight": np.arange(400) % 2 + 1}, {"kinship": "features"}],
)
def test_intervals_are_as_wide_as_without_the_rows_that_have_wild_values(options):
    """The values that replace those have no noise, and would narrow the intervals by 4%."""
    ratios = []
    for seed in range(4):
        rng = np.random.default_rng(seed)
        X = rng.normal(size=(400, 10))
        Y = X[:, :2] + rng.normal(size=(400, 2))
        if "missing" in options:
            Y[100:200, 0] = Y[200:300, 1] = np.nan
        wild = 24 if "missing" in options else 32
        rest = {key: value[wild:] if key == "sample_weight" else value for key, value in options.items()}
        Y[:wild] += 30 * (-1) ** np.arange(wild)[:, None]
        with pytest.warns(UserWarning, match=f"{2 * wild} wild values"):
            post = ms.posterior(X, Y, effort=0.2, **options)
        without = ms.posterior(X[wild:], Y[wild:], effort=0.2, **rest)
        ratios.append(np.mean(np.diff(post.predict_interval(X)) / np.diff(without.predict_interval(X))))
    assert np.mean(ratios) == pytest.approx(1, abs=0.01)


def test_only_the_slip_beyond_a_long_tail_is_named_in_a_target_with_normal_scores():
    rng = np.random.default_rng(0)
    X = rng.binomial(1, np.r_[0.4, np.full(200, 0.01)], (600, 201))
    y = 2 * X[:, 0] + skewed(rng, 600)
    y[40] = 5000
    with pytest.warns(UserWarning, match="1 wild value"):
        post = ms.posterior(X, y)
    assert "normal scores" in " ".join(str(post).split())
    assert post.outliers.tolist() == [[40, 0]]
    assert post.predict(X).mean() == pytest.approx(np.delete(y, 40).mean(), abs=0.05)
