"""The multi-task baseline of Ando and Zhang (2005), as Tomasik (2009, section 2.1.1) states it."""

from __future__ import annotations

import numpy as np

from ..common import Array


def ando_zhang(X: Array, Y: Array, penalty: float = 1.0, shared: int = 1, rounds: int = 20) -> Array:
    """Return the (p, q) coefficients for centred X and Y.

    Each target has the coefficients w + T'v, where T has `shared` orthonormal rows that are common to all
    targets, and only w is penalised. Given T that is a ridge regression with free directions; given the
    coefficients, T is their leading left singular vectors. The two steps alternate.
    """
    n, p = X.shape
    kernel = np.linalg.inv(X @ X.T + n * penalty * np.eye(n))
    directions = np.zeros((p, 0))
    for _ in range(rounds):
        free = X @ directions
        v = np.linalg.solve(free.T @ kernel @ free, free.T @ kernel @ Y)
        coef = X.T @ (kernel @ (Y - free @ v)) + directions @ v
        directions = np.linalg.svd(coef, full_matrices=False)[0][:, :shared]
    return coef
