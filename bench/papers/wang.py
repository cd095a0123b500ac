"""Wang et al., tables 1 and 2: the cost of a subset by the hat matrix and by the reused triangle."""

from __future__ import annotations

import itertools
import math
from functools import partial

import multisel as ms
import numpy as np

from ..common import Array, print_table, sim, timed

SIZE = 3


def _hat_matrix(X: Array, Y: Array, subsets: Array) -> Array:
    """Return each subset's RSS for each target: the coefficients from stored inner products, then the residuals."""
    G, C, columns = X.T @ X, X.T @ Y, np.ascontiguousarray(X.T)
    coefs = np.linalg.solve(G[subsets[:, :, None], subsets[:, None, :]], C[subsets])
    out = []
    for chosen, coef in zip(subsets, coefs, strict=True):
        residual = Y.T - coef.T @ columns[chosen]
        out.append(np.einsum("tn,tn->t", residual, residual))
    return np.array(out)


def cost(quick: bool) -> None:
    """Time both on one thread, as n and q grow. The hat matrix is timed on the subsets of the first 16 features."""
    p, few = (30 if quick else 400), np.array(list(itertools.combinations(range(16), SIZE)))

    def row(n: int, q: int) -> list[object]:
        X, Y = sim(n, p, q, 10, 0.5, 1)
        search = partial(ms.best_subset, sizes=SIZE, shared=False, method="enumerate", n_threads=1)
        hat, rss = timed(partial(_hat_matrix, X[:, :16], Y, few), 0 if quick else 0.2)
        if not np.allclose(search(X[:, :16], Y).model(SIZE).rss, rss.min(axis=0)):
            raise SystemExit("the two methods disagree")
        whole, _ = timed(partial(search, X, Y), 0 if quick else 0.3)
        once, _ = timed(partial(search, X, Y, sizes=SIZE - 1), 0 if quick else 0.3)
        each = 1e9 / math.comb(p, SIZE)
        return [n, q, f"{1e9 * hat / len(few):.0f}", f"{whole * each:.2f}", f"{(whole - once) * each:.2f}"]

    header = ["n", "q", "Hat matrix, ns", "Ours, whole call, ns", "Ours, less the search of size 2, ns"]
    print_table(header, itertools.starmap(row, [(100, 1), (1000, 1), (10000, 1), (1000, 4), (1000, 16)]))
