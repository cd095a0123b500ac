"""Times another library's path of row-sparse fits, each to a duality gap of 1e-6 of the objective at zero.

A script of its own that needs only NumPy and the peer, since adelie needs an environment with NumPy 1.
"""

from __future__ import annotations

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


def _sklearn(library: Any, X: Array, Y: Array, alphas: Array) -> Array:
    return library.lasso_path(X, Y, alphas=alphas, tol=GAP / 2, max_iter=10**6)[1].T


def _celer(library: Any, X: Array, Y: Array, alphas: Array) -> Array:
    return library.mtl_path(X, Y, alphas=alphas, tol=GAP / 2, max_iter=1000, prune=True)[1].T


def _adelie(library: Any, X: Array, Y: Array, alphas: Array) -> Array:
    # adelie does not stop on the gap. At this tolerance it is still short of it, so its time is flattered.
    (p, q), options = (
        (X.shape[1], Y.shape[1]),
        {"intercept": False, "early_exit": False, "progress_bar": False, "max_iters": 10**8},
    )
    state = library.grpnet(
        X, library.glm.multigaussian(Y), lmda_path=alphas / q, penalty=np.ones(p), tol=1e-11, n_threads=2, **options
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
    solve = solvers[name][1]
    print("ready", flush=True)
    start = time.perf_counter()
    coefs = solve(library, X, Y, penalties)
    elapsed = time.perf_counter() - start
    np.save(folder / "coefs.npy", coefs)
    print(elapsed)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
