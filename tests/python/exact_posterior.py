"""The posterior of the manual, as a sum over subsets."""

import itertools
from dataclasses import dataclass

import multisel as ms
import numpy as np
from multisel._call import Call
from multisel._native import core
from numpy.testing import assert_allclose
from scipy.special import comb, gammaln, logsumexp, softmax


def scale_nodes(size, term_of, q, rng):
    """Points at which to integrate over the scales of some columns, and their weights. A forced column's term is -1."""
    # Every way to put the terms into the two classes. Without forced columns, a way and its mirror image are alike.
    mirrored = size > 0 and -1 not in term_of
    ways = [(*way, 0) for way in itertools.product(range(min(q, 2)), repeat=size) if not (mirrored and way[0])]
    ways = np.array(ways, dtype=bool)
    chances = 1 / comb(size, ways.sum(axis=1))
    # For each, a shifted Fibonacci lattice. The square puts more points at the large scales, where most mass is.
    count, step = (233, 144) if size > 3 or q == 1 else (987, 610)
    u, v = ((np.arange(count) * each / count + rng.random((len(ways), 1))) % 1 for each in (1, step))
    scales = 1e-8 ** np.where(ways[:, None, term_of], v[..., None], u[..., None]) ** 2
    weights = u / u.sum(axis=1, keepdims=True)
    both = u * v / (u * v).sum(axis=1, keepdims=True)
    weights = np.where(ways.any(axis=1)[:, None], both, weights) * (chances / chances.sum())[:, None]
    return scales.reshape(weights.size, -1), weights.ravel()


@dataclass
class Exact:
    """Only the noise's prior is read from the result. test_the_noise_prior_has_the_greatest_likelihood checks that."""

    subsets: list
    masses: np.ndarray  # Of the subsets.
    points: list  # For each subset: its scales, and their probabilities given the subset.
    coef: np.ndarray
    x: np.ndarray
    y: np.ndarray
    df: float
    noise_scales: np.ndarray

    @classmethod
    def of(
        cls, post, X, Y, *, terms=None, forced=(), prior=None, covariates=None, intercept=True, among=None, most=None
    ):
        """With `among`, the terms are a few of this many, and the sum is over the subsets of those few."""
        (n, p), q, rng = X.shape, Y.shape[1], np.random.default_rng(0)
        terms = [[j] for j in range(p) if j not in forced] if terms is None else terms
        prior = np.ones(len(terms)) if prior is None else np.asarray(prior)
        x, y = (a - intercept * a.mean(axis=0) for a in (X, Y))
        x_norm, y_norm = np.linalg.norm(x, axis=0), np.linalg.norm(y, axis=0)
        Z = np.column_stack([np.ones((n, int(intercept))), *([] if covariates is None else [covariates])])
        x, y = (a - Z @ np.linalg.lstsq(Z, a, rcond=None)[0] for a in (x / x_norm, y / y_norm))
        noise, strength = post._record["noise_scales"], post._record["noise_strength"]
        power = n - Z.shape[1] + strength + q - 1

        def integrated(each):
            S = [*forced, *(j for u in each for j in terms[u])]
            term_of = [-1] * len(forced) + [k for k, u in enumerate(each) for _ in terms[u]]
            scales, weights = scale_nodes(len(each), term_of, q, rng)
            A = x[:, S].T @ x[:, S] + scales[:, :, None] * np.eye(len(S))
            B = np.linalg.solve(A, np.broadcast_to(x[:, S].T @ y, (len(A), len(S), q)))
            E = np.diag(noise) + y.T @ y - y.T @ x[:, S] @ B
            price = np.linalg.slogdet(A)[1] - np.log(scales).sum(axis=1)
            logs = np.log(weights) - q / 2 * price - power / 2 * np.linalg.slogdet(E)[1]
            given = softmax(logs)
            return logsumexp(logs), (S, len(each) + len(forced)), (scales, given), np.tensordot(given, B, 1)

        every, priors = [], []
        for size in range(min(len(terms), most or len(post.size_probabilities) - len(forced) - 1) + 1):
            chosen = list(itertools.combinations(range(len(terms)), size))
            odds = np.array([prior[list(each)].prod() for each in chosen])
            every += chosen
            priors += np.log(odds / (comb(among, size) if among else odds.sum())).tolist()
        logs, subsets, points, coefs = zip(*map(integrated, every), strict=True)
        masses, coef = softmax(np.add(priors, logs)), np.zeros((p, q))
        for (S, _), mass, B in zip(subsets, masses, coefs, strict=True):
            coef[S] += mass * B
        return cls(subsets, masses, points, coef * y_norm / x_norm[:, None], x, y, n - Z.shape[1] + strength, noise)

    def holds_any(self, features):
        return sum(w for (S, _), w in zip(self.subsets, self.masses, strict=True) if set(features) & set(S))

    def check(self, post, X, Y):
        # 20,000 draws or more give a probability a standard error of about 0.005.
        assert_allclose(post.inclusion, [self.holds_any([j]) for j in range(X.shape[1])], atol=0.02)
        sizes = np.bincount([size for _, size in self.subsets], self.masses)
        assert_allclose(post.size_probabilities, sizes, atol=0.02)
        units = X.std(axis=0)[:, None] / Y.std(axis=0)
        assert_allclose(post.mean.coef * units, self.coef * units, atol=0.015)
        sets = post.credible_sets(0.9)
        assert sets
        assert_allclose(
            [each.probability for each in sets], [self.holds_any(each.support) for each in sets], atol=0.015
        )


def among_unrelated(post, X, y, at):
    """The inclusion probabilities of a few columns, for one target. The other columns are unrelated to them and to each
    other, so their Bayes factors multiply. They are idle, but they favour the modes that suit their scale."""
    x, y = ((a - a.mean(axis=0)) / np.linalg.norm(a - a.mean(axis=0), axis=0) for a in (X, y))
    products, scores, others = x.T @ x[:, at], x.T @ y, ~np.isin(np.arange(X.shape[1]), at)
    scales, power = np.geomspace(1e-8, 1, 81)[:, None], len(X) - 1 + post._record["noise_strength"]
    subsets = np.array([each for each in itertools.product([False, True], repeat=len(at)) if 0 < sum(each) <= 5])

    def log_mass(subset):
        values, vectors = np.linalg.eigh(products[np.ix_(at[subset], subset)])
        inverse, own, along = 1 / (values + scales), scores[at[subset]] @ vectors, products[others][:, subset] @ vectors
        left = 1 + post._record["noise_scales"] - inverse @ own[:, None] ** 2
        length, score = 1 + scales - inverse @ along.T**2, scores[others] - inverse * own @ along.T
        gains = -np.log(length / scales) / 2 - power / 2 * np.log1p(-(score**2) / length / left)
        extra = np.arange(len(post.size_probabilities) - subset.sum())
        logs = np.log(scales * inverse).sum(axis=1, keepdims=True) / 2 - power / 2 * np.log(left)
        logs = logs + extra * logsumexp(gains, axis=1, keepdims=True) - gammaln(extra + 1)
        return logsumexp(logs - np.log(comb(X.shape[1], subset.sum() + extra)), b=np.r_[0.5, [1] * 79, 0.5][:, None])

    return softmax([log_mass(each) for each in subsets]) @ subsets


def run(X, Y, tuning=None, **options):
    """The posterior, and the kernel's own fields. `tuning` sends it down a route that its size would not."""
    call = Call(X, Y=Y, function="posterior", fit_intercept=True, n_threads=None, **{"effort": 20.0, **options})
    call.options.update(tuning or {})
    fields = call.run(core.posterior)
    return ms.Posterior(call, fields), fields
