"""Literal NumPy versions of the methods, which refit from scratch and share nothing with the kernels."""

import itertools
import math

import cvxpy as cp
import numpy as np
from scipy.optimize import brentq


def lstsq(X, Y):
    return np.linalg.lstsq(X, Y, rcond=1e-11)[0]


def residual(X, Y, columns):
    columns = list(columns)
    return Y - X[:, columns] @ lstsq(X[:, columns], Y) if columns else Y


def rss(X, Y, columns):
    return np.sum(residual(X, Y, columns) ** 2)


def mrsr(X, Y, norm, steps):
    """The order of entry, and the coefficients and common correlation at each knot."""

    def size(v):
        return np.linalg.norm(v, norm, axis=-1)

    W = np.zeros((X.shape[1], Y.shape[1]))
    active = [int(np.argmax(size(X.T @ Y)))]
    coefs, levels = [W], [size(X.T @ Y).max()]
    for step in range(steps):
        target = np.zeros_like(W)
        target[active] = lstsq(X[:, active], Y)
        u, v, c = X.T @ (Y - X @ W), X.T @ X @ (target - W), levels[-1]
        entries = [(1.0, -1)]
        for j in set(range(X.shape[1])) - set(active):
            if size(u[j] - v[j]) > 1e-9:
                entries.append(
                    (brentq(lambda g, a, b, c: size(a - g * b) - (1 - g) * c, 0, 1, (u[j], v[j], c), 1e-15), j)
                )
        g, j = min(entries)
        W = W + g * (target - W)
        coefs.append(W)
        levels.append((1 - g) * c)
        if j < 0 or step == steps - 1:
            break
        active.append(j)
    return active, np.array(coefs), np.array(levels) / len(X)


def forward(X, Y, steps, norm=None, start=(), banned=()):
    active = list(start)
    while len(active) < steps:
        others = [j for j in range(X.shape[1]) if j not in active and j not in banned]
        if norm is None:
            active.append(min(others, key=lambda j: rss(X, Y, [*active, j])))
        else:
            R = residual(X, Y, active)
            active.append(max(others, key=lambda j: np.linalg.norm(X[:, j] @ R, norm)))
    return active


def backward(X, Y, kept=()):
    active, sets = list(range(X.shape[1])), []
    while True:
        sets.append(list(active))
        if len(active) == len(kept):
            return sets
        active.remove(min(set(active) - set(kept), key=lambda j: rss(X, Y, set(active) - {j})))


def svs(X, Y, radius, covariance=None, intercept=False):
    """The least loss and its coefficients, by Clarabel. A NaN in Y is left out."""
    q = Y.shape[1]
    W, b = cp.Variable((X.shape[1], q)), cp.Variable((1, q))
    R = np.nan_to_num(Y) - X @ W - (np.ones((len(X), 1)) @ b if intercept else 0)
    covariance = np.eye(q) if covariance is None else covariance
    terms = []
    for pattern in np.unique(~np.isnan(Y), axis=0):
        rows, seen = np.flatnonzero((np.isnan(Y) != pattern).all(axis=1)), np.flatnonzero(pattern)
        if seen.size:
            terms.append(
                cp.sum_squares(R[rows][:, seen] @ np.linalg.cholesky(np.linalg.inv(covariance[np.ix_(seen, seen)])))
            )
    problem = cp.Problem(cp.Minimize(sum(terms) / 2), [cp.sum(cp.max(cp.abs(W), axis=1)) <= radius])
    problem.solve(cp.CLARABEL, tol_gap_abs=1e-10, tol_gap_rel=1e-10, tol_feas=1e-10)
    return problem.value, W.value


def subsets(X, Y, size, units=None, forced=()):
    """Every subset of a size as (RSS, columns), best first. Single features must be independent."""
    grouped = units is not None
    units = units if grouped else [[j] for j in range(X.shape[1])]
    found = []
    for extra in itertools.combinations([u for u in range(len(units)) if u not in forced], size - len(forced)):
        columns = sorted(j for u in (*forced, *extra) for j in units[u])
        if grouped or not columns or np.linalg.matrix_rank(X[:, columns], 1e-9) == size:
            found.append((rss(X, Y, columns), columns))
    return sorted(found, key=lambda pair: (round(pair[0] / max(np.sum(Y**2), 1e-300), 11), pair[1]))


def criterion(name, S, k, n, p, q, total, noise):
    """For the summed scaled RSS S and k coefficients, with an intercept. Lower is better."""
    N, S = n * q, max(S, 1e-18 * total)
    if name == "cp":
        return S / noise - N + 2 * (k + q)
    if name == "adjr2":
        return S / (N - q - k) / (total / (N - q)) - 1
    penalty = {
        "aic": 2 * k,
        "aicc": 2 * k + 2 * k * (k + 1) / (N - k - 1),
        "bic": k * math.log(n),
        "ebic": k * math.log(n) + 2 * math.log(math.comb(p, k // q)),
        "ric": 2 * k * math.log(p),
    }
    return N * math.log(S / N) + penalty[name]


def log_star(k):
    x = math.log2(k)
    return x + log_star(x) if x > 0 else 0.0


def subset_bits(count, k):
    constant = math.log2(sum(2 ** -log_star(i) for i in range(1, count + 1)))
    return log_star(k) + constant + math.log2(math.comb(count, k))


def row_costs(q, coding, bits_per_coef):
    if coding == "full":
        return np.array([np.inf] * (q - 1) + [q * bits_per_coef])
    return np.array([subset_bits(q, k) + k * bits_per_coef for k in range(1, q + 1)])


def mic(X, Y, coding="partial", bits_per_coef=2.0, shrinkage=1.0):
    """A list of (feature, targets, net bits), by equation 22 of Tomasik (2009)."""
    (n, p), q = X.shape, Y.shape[1]
    costs, supports, steps = row_costs(q, coding, bits_per_coef) + math.log2(p), [[] for _ in range(q)], []
    while True:
        R = np.column_stack([residual(X, Y[:, t], supports[t]) for t in range(q)])
        covariance = R.T @ R / n
        precision = np.linalg.inv(shrinkage * np.diag(np.diag(covariance)) + (1 - shrinkage) * covariance)

        def bits(E, precision=precision):
            return np.sum((E @ precision) * E) / (2 * math.log(2))

        best = (0.0, -1, [])
        for j in sorted(set(range(p)) - {step[0] for step in steps}):
            refitted = np.column_stack([residual(X, Y[:, t], [*supports[t], j]) for t in range(q)])
            taken = np.zeros(q, dtype=bool)
            gains = np.sum(R**2 - refitted**2, axis=0) / np.diag(covariance)
            for k in range(q):
                if shrinkage < 1:
                    gains = np.array([-bits(np.where(taken | (np.arange(q) == t), refitted, R)) for t in range(q)])
                taken[np.argmax(np.where(taken, -np.inf, gains))] = True
                net = bits(R) - bits(np.where(taken, refitted, R)) - costs[k]
                if net > best[0]:
                    best = (net, j, list(np.flatnonzero(taken)))
        if best[1] < 0:
            return steps
        steps.append((best[1], best[2], best[0]))
        for t in best[2]:
            supports[t].append(best[1])


def mic_test(X, Y, correction, coding):
    (n, p), q = X.shape, Y.shape[1]
    savings = n / (2 * math.log(2)) * (X.T @ Y / n) ** 2
    net = np.cumsum(-np.sort(-savings, axis=1), axis=1) - row_costs(q, coding, 2.0)
    saved = np.maximum(net.max(axis=1), 0)
    order = np.argsort(-saved, kind="stable")[: np.count_nonzero(saved)]
    if correction == "bonferroni":
        kept = np.flatnonzero(saved > math.log2(p))
    else:
        totals = [0, *(saved[order[:r]].sum() - subset_bits(p, r) for r in range(1, len(order) + 1))]
        kept = order[: np.argmax(totals)]
    mask = np.zeros((p, q), dtype=bool)
    for j in kept:
        mask[j, np.argsort(-savings[j])[: net[j].argmax() + 1]] = True
    return mask, saved
