"""MIC with partial coding in plain NumPy: each step projects every target, and scores all features at once."""

from __future__ import annotations

import math

import numpy as np

from ..common import Array, standardize


def _log_star(k: float) -> float:
    return math.log2(k) + _log_star(math.log2(k)) if k > 1 else 0.0


def subset_bits(count: int) -> Array:
    """Return the bits that name k of `count` things, for k from 1."""
    sizes = np.array([_log_star(k) for k in range(1, count + 1)])
    return sizes + np.log2(np.sum(2**-sizes)) + [math.log2(math.comb(count, k)) for k in range(1, count + 1)]


def squared_correlations(X: Array, Y: Array, mask: Array) -> Array:
    """Return those of each standardized feature and target, given that target's features in `mask`."""
    out = np.empty(mask.shape)
    for t in range(Y.shape[1]):
        basis = np.linalg.qr(X[:, mask[:, t]])[0]
        residual = Y[:, t] - basis @ (basis.T @ Y[:, t])
        left = np.maximum(len(X) - np.sum((basis.T @ X) ** 2, axis=0), 1e-9)
        out[:, t] = (residual @ X) ** 2 / (left * (residual @ residual))
    return out


def plain_mic(X: Array, Y: Array) -> Array:
    """Return the (p, q) mask of the selected coefficients."""
    X, Y = standardize(X), standardize(Y)
    (n, p), q = X.shape, Y.shape[1]
    costs = math.log2(p) + subset_bits(q) + 2 * np.arange(1, q + 1)
    mask = np.zeros((p, q), dtype=bool)
    while True:
        savings = n / (2 * math.log(2)) * squared_correlations(X, Y, mask)
        net = np.cumsum(-np.sort(-savings, axis=1), axis=1) - costs
        net[mask.any(axis=1)] = 0
        j, k = np.unravel_index(net.argmax(), net.shape)
        if net[j, k] <= 0:
            return mask
        mask[j, np.argsort(-savings[j])[: k + 1]] = True
