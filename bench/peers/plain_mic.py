"""MIC with partial coding in plain NumPy: each step projects every target, and scores all features at once."""

from __future__ import annotations

import math

import numpy as np

from ..common import Array, standardize


def _log_star(k: float) -> float:
    return math.log2(k) + _log_star(math.log2(k)) if k > 1 else 0.0


def plain_mic(X: Array, Y: Array) -> Array:
    """Return the (p, q) mask of the selected coefficients."""
    X, Y = standardize(X), standardize(Y)
    (n, p), q = X.shape, Y.shape[1]
    counts = np.array([_log_star(k) for k in range(1, q + 1)])
    costs = (
        math.log2(p)
        + counts
        + np.log2(np.sum(2**-counts))
        + [math.log2(math.comb(q, k)) + 2 * k for k in range(1, q + 1)]
    )
    mask, savings = np.zeros((p, q), dtype=bool), np.empty((p, q))
    while True:
        for t in range(q):
            basis = np.linalg.qr(X[:, mask[:, t]])[0]
            residual = Y[:, t] - basis @ (basis.T @ Y[:, t])
            left = np.maximum(n - np.sum((basis.T @ X) ** 2, axis=0), 1e-9)
            savings[:, t] = n / (2 * math.log(2)) * (residual @ X) ** 2 / (left * (residual @ residual))
        net = np.cumsum(-np.sort(-savings, axis=1), axis=1) - costs
        net[mask.any(axis=1)] = 0
        j, k = np.unravel_index(net.argmax(), net.shape)
        if net[j, k] <= 0:
            return mask
        mask[j, np.argsort(-savings[j])[: k + 1]] = True
