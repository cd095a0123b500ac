"""The posterior against a sum over all the subsets, and what is built on it."""

import itertools
import pickle
import tracemalloc
from dataclasses import dataclass

import multisel as ms
import numpy as np
import pandas as pd
import pytest
from designs import load, simulate
from matplotlib.figure import Figure
from multisel import plot
from multisel._call import Call
from multisel._native import core
from multisel.estimators import BayesianSubset
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.special import logsumexp

LAMBDAS = np.exp(np.log(1e-8) * (np.arange(120) + 0.5) / 120)


@dataclass
class Exact:
    """The model of the manual, summed over every subset and a fine grid of lambda. Only the noise's prior is shared."""

    subsets: list
    weights: np.ndarray  # By subset and lambda.
    coef: np.ndarray
    x: np.ndarray
    y: np.ndarray
    df: float
    scales: np.ndarray

    @classmethod
    def of(cls, post, X, Y, *, terms=None, forced=(), prior=None, covariates=None, intercept=True):
        (n, p), q = X.shape, Y.shape[1]
        terms = [[j] for j in range(p) if j not in forced] if terms is None else terms
        prior = np.ones(len(terms)) if prior is None else np.asarray(prior)
        x, y = (a - intercept * a.mean(axis=0) for a in (X, Y))
        x_norm, y_norm = np.linalg.norm(x, axis=0), np.linalg.norm(y, axis=0)
        Z = np.column_stack([np.ones((n, int(intercept))), *([] if covariates is None else [covariates])])
        x, y = (a - Z @ np.linalg.lstsq(Z, a, rcond=None)[0] for a in (x / x_norm, y / y_norm))
        scales, strength = post._record["noise_scales"], post._record["noise_strength"]
        power = n - Z.shape[1] + strength + q - 1
        subsets, logs, coefs = [], [], []
        for size in range(len(post.size_probabilities) - len(forced)):
            chosen = list(itertools.combinations(range(len(terms)), size))
            odds = np.array([prior[list(each)].prod() for each in chosen])
            for each, share in zip(chosen, odds / odds.sum(), strict=True):
                S = [*forced, *(j for u in each for j in terms[u])]
                A = x[:, S].T @ x[:, S] + LAMBDAS[:, None, None] * np.eye(len(S))
                B = np.linalg.solve(A, np.broadcast_to(x[:, S].T @ y, (len(LAMBDAS), len(S), q)))
                E = np.diag(scales) + y.T @ y - y.T @ x[:, S] @ B
                fit = -q / 2 * np.linalg.slogdet(A / LAMBDAS[:, None, None])[1] - power / 2 * np.linalg.slogdet(E)[1]
                subsets.append((S, size + len(forced)))
                logs.append(np.log(share) + fit)
                coefs.append(B)
        weights, coef = np.exp(logs - logsumexp(logs)), np.zeros((p, q))
        for (S, _), w, B in zip(subsets, weights, coefs, strict=True):
            coef[S] += np.tensordot(w, B, 1)
        return cls(subsets, weights, coef * y_norm / x_norm[:, None], x, y, n - Z.shape[1] + strength, scales)

    def holds_any(self, features):
        return sum(
            w for (S, _), w in zip(self.subsets, self.weights.sum(axis=1), strict=True) if set(features) & set(S)
        )

    def check(self, post, X, Y):
        # 20,000 draws or more give a probability a standard error of about 0.005.
        assert_allclose(post.inclusion, [self.holds_any([j]) for j in range(X.shape[1])], atol=0.02)
        sizes = np.bincount([size for _, size in self.subsets], self.weights.sum(axis=1))
        assert_allclose(post.size_probabilities, sizes, atol=0.02)
        units = X.std(axis=0)[:, None] / Y.std(axis=0)
        assert_allclose(post.mean.coef * units, self.coef * units, atol=0.015)
        sets = post.credible_sets(0.9)
        assert sets
        assert_allclose(
            [each.probability for each in sets], [self.holds_any(each.support) for each in sets], atol=0.015
        )


def problem(seed, n=60, p=8, q=2, effect=0.6):
    X, noise = simulate(n, p, q, 0.85, seed, informative=0)
    rng = np.random.default_rng(seed)
    noise = noise + 0.7 * noise[:, :1]
    return X * rng.uniform(0.5, 5, p) + 3, effect * X[:, [1, 6]] @ rng.choice([-1.0, 1.0], (2, q)) + noise + 5


def run(X, Y, tuning=None, **options):
    """The posterior, and the kernel's own fields. `tuning` sends it down a route that its size would not."""
    call = Call(X, Y=Y, function="posterior", fit_intercept=True, n_threads=None, effort=20.0, **options)
    call.options.update(tuning or {})
    fields = call.run(core.posterior)
    return ms.Posterior(call, fields), fields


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
    post = ms.posterior(X, Y, effort=20)
    Exact.of(post, X, Y).check(post, X, Y)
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
    post = ms.posterior(X, Y, effort=20)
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


def test_intervals_equal_the_quantiles_of_the_exact_mixture():
    X, Y = problem(0, n=40, p=7, q=1, effect=1)
    post, new = ms.posterior(X, Y, effort=4), problem(5, n=6, p=7)[0] * 1.5
    exact, draws = Exact.of(post, X, Y), []
    rng, row = np.random.default_rng(0), (new - X.mean(axis=0)) / np.linalg.norm(X - X.mean(axis=0), axis=0)
    for cell in rng.choice(exact.weights.size, 2000, p=exact.weights.ravel()):
        S, lam = exact.subsets[cell // len(LAMBDAS)][0], LAMBDAS[cell % len(LAMBDAS)]
        inverse = np.linalg.inv(exact.x[:, S].T @ exact.x[:, S] + lam * np.eye(len(S)))
        w = inverse @ exact.x[:, S].T @ exact.y[:, 0]
        noise = (exact.scales[0] + 1 - exact.y[:, 0] @ exact.x[:, S] @ w) / exact.df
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
    assert len(post.project(max_features=1).support) == 1


def test_targets_that_follow_from_a_few_count_as_those_however_many_they_are():
    rng = np.random.default_rng(0)
    X = rng.normal(size=(50, 40))
    Y = (X[:, :2] + rng.normal(size=(50, 2))) @ rng.normal(size=(2, 200))
    assert_allclose(ms.posterior(X, Y).inclusion, ms.posterior(X, Y[:, :2]).inclusion, atol=0.03)


def test_a_feature_of_one_among_many_targets_is_projected_or_its_loss_is_named():
    rng = np.random.default_rng(0)
    X, Y = rng.normal(size=(200, 40)), rng.normal(size=(200, 400))
    Y[:, 0] += X[:, 3]
    assert ms.posterior(X, Y[:, :50], effort=0.1).project().selected == [3]
    assert ms.posterior(X, Y[:, 1:], effort=0.1).credible_sets() == []
    with pytest.warns(UserWarning, match="feature 3 has a low probability.*residual of y0"):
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
    post = ms.posterior(X, X[:, :1] + np.column_stack([noise[:, 0], np.exp(2 * noise[:, 1]) / 10]))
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
