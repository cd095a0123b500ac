"""The posterior in which each feature has its own targets, summed over every state by the manual's formulas."""

import itertools

import numpy as np
from scipy.special import comb, logsumexp

SCALES = 10.0 ** (-np.arange(17) / 2)
LEVEL_SHARES = np.r_[0.02, 0.05, 0.16, 0.31, 0.18, 0.06, np.full(11, 0.02)]


def urn(kinds, shares):
    """The log probability of a sequence of kinds, each of which is an array of alternatives."""
    return sum(
        np.log((2 * shares[kind] + sum(kind == other for other in kinds[:i])) / (2 + i)) for i, kind in enumerate(kinds)
    )


def log_prior_of_sets(sets, q):
    m = np.arange(1, q + 1)
    weights = 0.8 * m**-1.5 + 0.2 * (q - m + 1) ** -1.5
    breadth = np.select([m == q, m == 1, 2 * m <= q], [3, 0, 1], 2)
    totals, at = np.bincount(breadth, weights, 4), [len(each) - 1 for each in sets]
    within = weights / totals[breadth] / comb(q, m)
    return urn(list(breadth[at]), totals / totals.sum()) + np.log(within[at]).sum()


def enumerated(X, Y, terms, most, *, among=None, forced=(), levels=8, noise=None):
    """Return the probability that each term is in the model, and that it affects each target.

    There must be so many rows that the noise's covariance is as good as known. Only the first `levels` scales count.
    """
    (n, q), x, y = Y.shape, X - X.mean(axis=0), Y - Y.mean(axis=0)
    x = x / np.linalg.norm(x, axis=0)
    covariance = np.cov(y.T if noise is None else noise.T)
    r = (covariance / np.sqrt(np.outer(*[covariance.diagonal()] * 2)))[np.triu_indices(q, 1)]
    shrinkage = min(1, np.sum((1 - r**2) ** 2) / n / np.sum(r**2))
    precision = np.linalg.inv((1 - shrinkage) * covariance + shrinkage * np.diag(covariance.diagonal()))
    used = sorted({j for term in [*terms, *forced] for j in term})
    G, W = np.zeros((X.shape[1],) * 2), x.T @ y @ precision
    G[np.ix_(used, used)] = x[:, used].T @ x[:, used]
    every_set = [list(each) for m in range(1, q + 1) for each in itertools.combinations(range(q), m)]
    logs, holds = [], []
    for size in range(most + 1):
        grid = np.indices([levels] * (size + len(forced))).reshape(size + len(forced), levels ** (size + len(forced)))
        of_levels = urn(list(grid[:size]), LEVEL_SHARES) + np.log(LEVEL_SHARES[grid[size:]]).sum(axis=0)
        for chosen in itertools.combinations(range(len(terms)), size):
            columns = [*(terms[u] for u in chosen), *forced]
            for sets in itertools.product(every_set, repeat=size):
                own = [*sets, *[list(range(q))] * len(forced)]
                cells = [(k, j, t) for k, term in enumerate(columns) for j in term for t in own[k]]
                k, j, t = np.reshape(cells, (-1, 3)).astype(int).T
                prior = SCALES[grid[k].T][:, :, None] * ((j[:, None] == j) * precision[np.ix_(t, t)])
                total = prior + G[np.ix_(j, j)] * precision[np.ix_(t, t)]
                fit = (
                    np.linalg.solve(total, np.broadcast_to(W[j, t][:, None], (len(total), len(j), 1)))[..., 0] @ W[j, t]
                )
                fit += np.linalg.slogdet(prior)[1] - np.linalg.slogdet(total)[1]
                of_terms = log_prior_of_sets(sets, q) - np.log(comb(among or len(terms), size))
                logs.append(logsumexp(fit / 2 + of_levels) + of_terms)
                holds.append(np.zeros((len(terms), q)))
                for u, each in zip(chosen, sets, strict=True):
                    holds[-1][u, each] = 1
    weights, holds = np.exp(logs - logsumexp(logs)), np.array(holds)
    return weights @ holds.max(axis=2), np.tensordot(weights, holds, 1)
