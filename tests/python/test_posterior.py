"""The posterior against a sum over all the subsets, and what is built on it."""

import pickle
import tracemalloc

import multisel as ms
import numpy as np
import pandas as pd
import pytest
from designs import load, simulate
from exact_posterior import Exact, run
from matplotlib.figure import Figure
from multisel import plot
from multisel.estimators import BayesianSubset
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.special import multigammaln


def problem(seed, n=60, p=8, q=2, effect=0.6):
    X, noise = simulate(n, p, q, 0.85, seed, informative=0)
    rng = np.random.default_rng(seed)
    noise = noise + 0.7 * noise[:, :1]
    return X * rng.uniform(0.5, 5, p) + 3, effect * X[:, [1, 6]] @ rng.choice([-1.0, 1.0], (2, q)) + noise + 5


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("intercept", [True, False])
def test_equals_the_sum_over_all_subsets(seed, intercept):
    X, Y = problem(seed, q=1 + seed, effect=1)
    X, Y = (X, Y) if intercept else (X - 3, Y - 5)
    post = ms.posterior(X, Y, effort=20, fit_intercept=intercept)
    Exact.of(post, X, Y, intercept=intercept).check(post, X, Y)
    assert_allclose(post.mean.rss, ((Y - post.predict(X)) ** 2).sum(axis=0))


def test_duplicates_share_their_probability_and_their_set():
    X, Y = problem(0, effect=1)
    X[:, 4] = -2 * X[:, 1]
    post = ms.posterior(X, Y, prior_weights=[1, 1, 1, 1, 3, 1, 1, 1], effort=20)
    # The two are one term, with the weight of both.
    exact = Exact.of(post, X, Y, terms=[[j] for j in (0, 1, 2, 3, 5, 6, 7)], prior=[1, 4, 1, 1, 1, 1, 1])
    both = exact.holds_any([1])
    assert_allclose(post.inclusion[[1, 4, 6]], [both / 4, 3 * both / 4, exact.holds_any([6])], atol=0.02)
    assert_allclose([post.probability([1]), post.probability([1, 4])], [both / 4, both], atol=0.02)
    assert_allclose(post.mean.coef[[1, 4]], np.outer([1 / 4, -3 / 8], exact.coef[1]), rtol=0.03)
    assert_allclose(post.mean.rss, ((Y - post.predict(X)) ** 2).sum(axis=0))
    assert any({1, 4} <= set(each.support) for each in post.credible_sets(0.5))


def test_groups_forced_features_and_prior_weights():
    X, Y = problem(1, p=9, effect=1)
    weights = np.array([1, 3, 1, 9, 1, 0.2, 2, 4, 0])
    post = ms.posterior(X, Y, groups=[[0, 1], [6, 7]], include=3, prior_weights=weights, max_features=4, effort=20)
    exact = Exact.of(post, X, Y, terms=[[0, 1], [2], [4], [5], [6, 7]], forced=[3], prior=[2, 1, 1, 0.2, 3])
    exact.check(post, X, Y)
    assert (len(post.size_probabilities), post.inclusion[3], post.inclusion[8]) == (5, 1, 0)
    assert {3, 6, 7} <= set(post.project().support)


def test_moments_weights_and_covariates():
    X, Y = problem(2, effect=1)
    weights, z = 1 + np.arange(60) % 2, X[:, :1] + np.cos(np.arange(120)).reshape(60, 2)
    x, y = X.repeat(weights, axis=0), Y.repeat(weights, axis=0)
    for given in ({"X": ms.Moments.from_data(x, y)}, {"X": X, "Y": Y, "sample_weight": weights}):
        post = ms.posterior(**given, effort=20)
        Exact.of(post, x, y).check(post, x, y)
    post = ms.posterior(X, Y + z, covariates=z, effort=20)
    Exact.of(post, X, Y + z, covariates=z).check(post, X, Y + z)


def test_more_targets_than_rows():
    X, Y = problem(0, n=20, p=7, q=30, effect=1.5)
    post = ms.posterior(X, Y, max_features=3, effort=20)
    Exact.of(post, X, Y).check(post, X, Y)


@pytest.mark.parametrize("groups", [None, [[0, 1], [2, 3]]])
def test_terms_that_are_not_listed_are_still_sampled_exactly(groups):
    X, Y = problem(0, effect=1)
    post = run(X, Y, {"most_listed": 2, "effort": 100.0}, groups=groups)[0]
    Exact.of(post, X, Y, terms=groups and [*groups, [4], [5], [6], [7]]).check(post, X, Y)
    assert np.count_nonzero(post.inclusion > 0.05) > 2


def test_tempered_chains_have_the_same_posterior():
    X, Y = problem(1, effect=1)
    post, fields = run(X, Y, {"apart": 0.0})
    assert fields["tempered"]
    Exact.of(post, X, Y).check(post, X, Y)


@pytest.mark.parametrize(("q", "groups"), [(1, None), (2, None), (2, [[0, 1], [2, 3]])])
def test_pair_moves_keep_the_posterior(q, groups):
    X, Y = problem(1, q=q, effect=1)
    post, fields = run(X, Y, {"pair_moves": 10.0}, groups=groups, max_features=3)
    assert fields["pair_moves"] > 10000
    Exact.of(post, X, Y, terms=groups and [*groups, [4], [5], [6], [7]]).check(post, X, Y)


@pytest.mark.parametrize(("n", "q"), [(200, 1), (200, 4), (40, 12)])
def test_the_noise_prior_has_the_greatest_likelihood(n, q):
    """With the true features forced in and no others, the residuals are known, and Wishart's density gives the rest."""
    rng = np.random.default_rng(q)
    X = rng.normal(size=(n, 2))
    Y = 3 * X @ rng.normal(size=(2, q)) + (rng.normal(size=(n, q)) + rng.normal(size=(n, 1)) / 2) * rng.uniform(1, 3, q)
    record = ms.posterior(X, Y, include=[0, 1])._record
    x, y = (stats.zscore(a) / np.sqrt(n) for a in (X, Y))
    squares = y.T @ y - y.T @ x @ np.linalg.solve(x.T @ x + np.median(record["scales"]) * np.eye(2), x.T @ y)

    def log_likelihood(strength, scales):
        nu, m = strength + q - 1, n - 1
        gammas = multigammaln((nu + m) / 2, q) - multigammaln(nu / 2, q)
        return gammas + nu / 2 * np.log(scales).sum() - (nu + m) / 2 * np.linalg.slogdet(np.diag(scales) + squares)[1]

    strengths = [1] if n > 8 * q else 2.0 ** np.arange(8)
    best = max(log_likelihood(s, c * np.diag(squares)) for s in strengths for c in np.geomspace(1e-4, 10, 300))
    assert record["noise_strength"] in strengths
    assert log_likelihood(record["noise_strength"], record["noise_scales"]) > best - 1.5
    assert np.ptp(np.log(record["noise_scales"] / np.diag(squares))) < 0.3


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*is not sure")
def test_probabilities_are_calibrated():
    """Data from the prior, on correlated features: of those that get about a probability, about that share is true."""
    probabilities, truth = [], []
    for seed in range(1000):
        rng = np.random.default_rng([seed, 1])
        X = simulate(80, 20, 1, 0.8, seed, informative=0)[0]
        x = (X - X.mean(axis=0)) / np.linalg.norm(X - X.mean(axis=0), axis=0)
        true = rng.permutation(20) < rng.integers(0, 6)
        scales = np.where(rng.random(20) < rng.random(), 1e-8 ** rng.random(), 1e-8 ** rng.random())
        Y = x @ (rng.normal(size=(20, 2)) * (true / np.sqrt(scales))[:, None]) + rng.normal(size=(80, 2))
        probabilities += ms.posterior(X, Y, max_features=5, effort=0.2).inclusion.tolist()
        truth += true.tolist()
    probabilities, truth = np.array(probabilities), np.array(truth)
    for low, high in [(0, 0.1), (0.1, 0.3), (0.3, 0.7), (0.7, 0.9), (0.9, 1)]:
        inside = (low < probabilities) & (probabilities <= high)
        # The features of one data set are not independent, so the standard error comes from the sets' sums.
        excess = ((truth - probabilities) * inside).reshape(1000, -1).sum(axis=1)
        assert inside.sum() > 40
        assert abs(excess.sum()) < 3 * np.linalg.norm(excess)


def test_the_probability_of_any_of_some_columns():
    X, Y = problem(0)
    post = ms.posterior(pd.DataFrame(X).add_prefix("m"), Y, effort=20)
    exact = Exact.of(post, X, Y)
    for columns in ([0], [0, 2], [3, 4, 5], []):
        assert post.probability(columns) == pytest.approx(exact.holds_any(columns), abs=0.02)
    assert post.probability("m3") == post.inclusion[3] == post.probability(np.arange(8) == 3)
    with pytest.raises(ValueError, match="columns"):
        post.probability("m9")


@pytest.mark.filterwarnings("ignore:.*far outside")
def test_intervals_equal_the_quantiles_of_the_exact_mixture():
    X, Y = problem(0, n=40, p=7, q=1, effect=1)
    post, new = ms.posterior(X, Y, effort=4), problem(5, n=6, p=7)[0] * 1.5
    exact, draws = Exact.of(post, X, Y), []
    rng, row = np.random.default_rng(0), (new - X.mean(axis=0)) / np.linalg.norm(X - X.mean(axis=0), axis=0)
    for subset in rng.choice(len(exact.masses), 2000, p=exact.masses):
        S, (scales, chances) = exact.subsets[subset][0], exact.points[subset]
        inverse = np.linalg.inv(exact.x[:, S].T @ exact.x[:, S] + np.diag(rng.choice(scales, p=chances)))
        w = inverse @ exact.x[:, S].T @ exact.y[:, 0]
        noise = (exact.noise_scales[0] + 1 - exact.y[:, 0] @ exact.x[:, S] @ w) / exact.df
        spread = np.sqrt(noise * (1 + 1 / 40 + np.sum(row[:, S] @ inverse * row[:, S], axis=1)))
        draws.append(row[:, S] @ w + spread * stats.t.rvs(exact.df, size=(50, 6), random_state=rng))
    ends = np.quantile(np.vstack(draws), [0.05, 0.95], axis=0).T * np.linalg.norm(Y - Y.mean()) + Y.mean()
    assert_allclose(post.predict_interval(new, 0.9)[:, 0], ends, atol=0.05 * np.diff(ends).min())
    assert ms.posterior(X, Y[:, 0]).predict_interval(new).shape == (6, 2)


def test_the_projection_is_the_best_subset_for_the_average():
    X, Y = problem(1, effect=1)
    post = ms.posterior(X, Y)
    target = post.predict(X) / Y.std(axis=0)
    for size, options in [(2, {}), (3, {"include": [0]}), (2, {"exclude": [1]}), (2, {"min_distance": 6}), (0, {})]:
        found, expected = post.project(size, **options), ms.best_subset(X, target, size, scale_y=False, **options)[size]
        assert_allclose(found.coef, expected.coef * Y.std(axis=0), atol=1e-7)
        assert_allclose(found.rss, ((Y - found.predict(X)) ** 2).sum(axis=0))
    with pytest.warns(UserWarning, match="stops at max_features=1, but the posterior is sure of 2"):
        assert len(post.project(max_features=1).support) == 1


def test_targets_that_follow_from_a_few_count_as_those_however_many_they_are():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(50, 40))
    Y = (X[:, :2] + rng.normal(size=(50, 2))) @ rng.normal(size=(2, 200))
    assert_allclose(ms.posterior(X, Y).inclusion, ms.posterior(X, Y[:, :2]).inclusion, atol=0.03)


@pytest.mark.filterwarnings("ignore:feature 8 is not sure")  # By chance.
def test_a_feature_of_one_among_many_targets_is_projected_or_its_loss_is_named():
    rng = np.random.default_rng(0)
    X, Y = rng.normal(size=(200, 40)), rng.normal(size=(200, 400))
    Y[:, 0] += X[:, 3]
    assert ms.posterior(X, Y[:, :50], effort=0.1).project().selected == [3]
    assert ms.posterior(X, Y[:, 1:], effort=0.1).credible_sets() == []
    with pytest.warns(UserWarning, match="feature 3 is not sure.*of y0.*shared=False"):
        ms.posterior(X, Y, effort=0.1)


def test_the_projection_warns_where_its_default_limit_spoils_it():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(300, 60))
    post = ms.posterior(X, X[:, :40].sum(axis=1) + rng.normal(size=300), effort=0.1)
    with pytest.warns(UserWarning, match="stops at max_features=25"):
        post.project()
    assert set(post.project(max_features=60).support) >= set(range(40))


@pytest.mark.parametrize("seed", range(3))
def test_a_restricted_projection_takes_no_wide_factor_of_noise(seed):
    rng = np.random.default_rng(seed)
    X = pd.DataFrame(rng.normal(size=(200, 10))).add_prefix("x").assign(junk=pd.Categorical(rng.integers(0, 30, 200)))
    post = ms.posterior(X, 2 * X.x0 + X.x1 + rng.normal(size=200), effort=0.1)
    for options in ({"exclude": "x0"}, {"noise": 1.0}):
        assert {"x1", "junk"} & set(post.project(**options).columns) == {"x1"}
    assert "junk" in post.project(exclude="x0", include="junk").columns


def test_the_default_projection_keeps_weak_effects_that_many_rows_make_clear():
    X, noise = simulate(40000, 10, 1, 0, informative=0)
    assert ms.posterior(X, 0.04 * X[:, 3] + noise[:, 0]).project().support.tolist() == [3]


def test_the_largest_size_grows_as_the_data_demand():
    X, noise = simulate(300, 120, 1, 0, informative=0)
    post = ms.posterior(X, X[:, :70].sum(axis=1) + noise[:, 0])
    assert sorted(each.columns for each in post.credible_sets()) == [[j] for j in range(70)]
    assert "limit" in repr(ms.posterior(X, X[:, :70].sum(axis=1), max_features=20, effort=0.1))


def test_noise_has_no_credible_sets():
    assert (
        sum(bool(ms.posterior(*simulate(60, 100, 6, 0.9, seed, informative=0)).credible_sets()) for seed in range(20))
        <= 1
    )


def test_the_answer_does_not_depend_on_the_threads_and_does_on_the_seed():
    X, Y = simulate(50, 300, 3, 0.9, informative=4)
    one, two, other = (ms.posterior(X, Y, n_threads=n, random_state=seed) for n, seed in ((1, 0), (3, 0), (1, 1)))
    assert_array_equal(one.inclusion, two.inclusion)
    assert_array_equal(one.mean.coef, two.mean.coef)
    assert 0 < np.abs(one.inclusion - other.inclusion).max() < 0.1


@pytest.mark.slow
def test_wide_data_are_not_kept_and_not_crossed():
    X = np.random.default_rng(0).integers(0, 3, (200, 30000), dtype=np.int8)
    X[:, 20001] = X[:, 20000]
    y = X[:, 7] - X[:, 20000] + simulate(200, 2, 1, informative=0)[1][:, 0] / 2
    tracemalloc.start()
    post = ms.posterior(X, y)
    assert max(tracemalloc.get_traced_memory()[1], len(pickle.dumps(post))) < 8e6
    tracemalloc.stop()
    assert sorted(each.columns for each in post.credible_sets()) == [[7], [20000, 20001]]
    assert (
        np.mean(np.abs(post.predict_interval(X).mean(axis=1) - y) < np.diff(post.predict_interval(X))[:, 0] / 2) > 0.9
    )
    with pytest.raises(ValueError, match="Pass include to posterior"):
        post.project(include=int(post.inclusion.argmin()))


@pytest.mark.parametrize("p", [5, 200])
def test_outliers_in_the_noise_are_named(p):
    X, noise = simulate(300, p, 2, 0, informative=0)
    post = ms.posterior(X, X[:, :1] + np.column_stack([noise[:, 0], np.exp(2 * noise[:, 1]) / 10]), robust=False)
    assert "The noise of y1 is skewed" in repr(post)


def test_degenerate_data():
    X, Y = problem(0)
    exact = ms.posterior(X, X[:, 2] - X[:, 5])
    assert (sorted(each.columns for each in exact.credible_sets()), exact.project().selected) == ([[2], [5]], [2, 5])
    for post in (
        ms.posterior(X, np.ones(60)),
        ms.posterior(X, Y, exclude=range(8)),
        ms.posterior(X, Y, max_features=0),
    ):
        assert (post.inclusion.any(), post.credible_sets(), post.project().selected) == (False, [], [])
        assert np.isfinite(post.predict_interval(X)).all()
    # A target that the others determine is no further evidence.
    post, plain = ms.posterior(X, np.column_stack([Y, Y.sum(axis=1), np.ones(60)])), ms.posterior(X, Y)
    assert_allclose(post.inclusion, plain.inclusion, atol=0.05)
    assert_allclose(post.mean.coef[:, 2], post.mean.coef[:, :2].sum(axis=1))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda X, Y: ms.posterior(X, Y, effort=0), "effort must"),
        (lambda X, Y: ms.posterior(X, Y, max_features=1, include=[0, 1]), "max_features must"),
        (lambda X, Y: ms.posterior(X, Y, prior_weights=[1, 2]), "prior_weights must have an entry"),
        (lambda X, Y: ms.posterior(X, Y, prior_weights=-np.ones(8)), "prior_weights must be finite and not negative"),
        (lambda X, Y: ms.posterior(X, Y, covariates=np.eye(60)), "covariates must leave"),
        (lambda X, Y: ms.posterior(X, Y).credible_sets(1), "level must"),
        (lambda X, Y: ms.posterior(X, Y).credible_sets(min_correlation=2), "min_correlation must"),
        (lambda X, Y: ms.posterior(X, Y).predict_interval(X, 95), "level must"),
        (lambda X, Y: ms.posterior(X, Y).project(9), "size must be at most"),
        (lambda X, Y: ms.posterior(X, Y).project(-1), "size must not be negative"),
    ],
)
def test_bad_options_are_named(call, message):
    with pytest.raises(ValueError, match=message):
        call(*problem(0))


@pytest.mark.slow
def test_chains_that_have_not_mixed_say_so():
    post = ms.posterior(*load("corn_m5"), effort=0.02)
    assert post.disagreement > 0.5
    assert "effort=1" in repr(post)
    with pytest.warns(ms.ConvergenceWarning, match="effort"):
        post.credible_sets()


@pytest.mark.slow
def test_sets_on_spectra_are_bands_and_the_projection_predicts():
    X, Y = load("gasoline")
    fit = BayesianSubset().fit(X[:45], Y[:45])
    assert fit.score(X[45:], Y[45:]) > 0.9
    sets = ms.posterior(X, Y).credible_sets()
    # Every pair of these wavelengths is correlated, yet each set is a few runs of neighbours, and holds one feature.
    assert len(sets) > 0
    assert all(np.count_nonzero(np.diff(each.support) > 5) <= 2 and each.inclusion.sum() < 1.25 for each in sets)


@pytest.mark.slow
def test_a_table_with_factors_prints_pickles_and_plots():
    X, Y = problem(0, n=150, effect=2)
    table = pd.DataFrame(X).add_prefix("m").assign(site=np.resize(list("abcd"), 150), twin=X[:, 1])
    y = Y[:, 0] + 3 * (table.site == "a")
    fit = pickle.loads(pickle.dumps(BayesianSubset().fit(table, y)))
    post = fit.posterior_
    assert sorted(each.columns for each in post.credible_sets()) == [["m1", "twin"], ["m6"], ["site"]]
    assert post.inclusion.shape == fit.coef_.shape == (len(post.feature_names),) == (12,)
    assert {"m6", "site"} < set(fit.get_feature_names_out())
    assert any(line.split()[4:] == ["2", "twin"] or line.split()[4:] == ["2", "m1"] for line in repr(post).splitlines())
    assert post.to_frame().query("set > 0")["feature"].size == 6
    assert len(plot.posterior(fit, ax=Figure().subplots()).get_legend().get_texts()) == 4
    other = table.replace({"site": {"a": "z"}})
    assert_allclose(ms.posterior(other, y).predict(other), post.predict(table), atol=0.05)
