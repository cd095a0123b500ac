"""Times another library's path of row-sparse fits, each to a duality gap of 1e-6 of the objective at zero.

A script of its own that needs only NumPy and the peer, since adelie needs an environment with NumPy 1.
"""

from __future__ import annotations

import functools
import importlib
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

Array = Any
GAP = 1e-6


def group_gap(X: Array, Y: Array, W: Array, alpha: float) -> float:
    """Return the group lasso's duality gap, as a share of the objective at zero."""
    R = Y - X @ W
    dual = R * min(1, len(X) * alpha / np.linalg.norm(X.T @ R, axis=1).max())
    primal = np.sum(R**2) / 2 + len(X) * alpha * np.linalg.norm(W, axis=1).sum()
    return float((primal - np.sum(dual * Y) + np.sum(dual**2) / 2) / (np.sum(Y**2) / 2))


def _sklearn(library: Any, X: Array, Y: Array, alphas: Array) -> Array:
    return library.lasso_path(X, Y, alphas=alphas, tol=GAP / 2, max_iter=10**6)[1].T


def _celer(library: Any, X: Array, Y: Array, alphas: Array) -> Array:
    return library.mtl_path(X, Y, alphas=alphas, tol=GAP / 2, max_iter=1000, prune=True)[1].T


def _adelie(library: Any, X: Array, Y: Array, alphas: Array, tol: float) -> Array:
    (p, q), options = (
        (X.shape[1], Y.shape[1]),
        {"intercept": False, "early_exit": False, "progress_bar": False, "max_iters": 10**8},
    )
    state = library.grpnet(
        X, library.glm.multigaussian(Y), lmda_path=alphas / q, penalty=np.ones(p), tol=tol, n_threads=2, **options
    )
    return state.betas.toarray().reshape(-1, p, q)


def _spams(library: Any, X: Array, Y: Array, multipliers: Array) -> Array:
    W, coefs = np.zeros((X.shape[1], Y.shape[1]), order="F"), []
    for price in multipliers:
        # SPAMS measures its gap against the current objective, which the warm start bounds.
        share = np.sum(Y**2) / (np.sum((Y - X @ W) ** 2) + 2 * price * np.abs(W).max(axis=1).sum())
        W = library.fistaFlat(
            Y, X, W, loss="square", regul="l1linf", lambda1=price, tol=GAP * share, max_it=10**7, it0=50, numThreads=2
        )
        coefs.append(W)
    return np.array(coefs)


def main(name: str, folder: Path) -> None:
    """Print "ready", solve, save the coefficients and print the seconds."""
    warnings.simplefilter("ignore")
    solvers: dict[str, tuple[str, Callable[..., Array]]] = {
        "scikit-learn": ("sklearn.linear_model", _sklearn),
        "celer": ("celer.homotopy", _celer),
        "adelie": ("adelie", _adelie),
        "SPAMS": ("spams", _spams),
    }
    try:
        library = importlib.import_module(solvers[name][0])
    except ImportError:
        return
    problem = np.load(folder / "problem.npz")
    X, Y, penalties = np.asfortranarray(problem["X"]), np.asfortranarray(problem["Y"]), problem["penalties"]
    solve = functools.partial(solvers[name][1], library, X, Y, penalties)
    print("ready", flush=True)
    # adelie does not stop on the gap, so it is timed at the loosest of its tolerances that reaches it.
    for options in [{"tol": 10.0**-k} for k in (11, 12, 13, 14, 15, 16)] if name == "adelie" else [{}]:
        start = time.perf_counter()
        coefs = solve(**options)
        elapsed = time.perf_counter() - start
        if name != "adelie" or max(group_gap(X, Y, W, alpha) for W, alpha in zip(coefs, penalties, strict=True)) <= GAP:
            break
    np.save(folder / "coefs.npy", coefs)
    print(elapsed)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
