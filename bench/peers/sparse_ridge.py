"""Times another library's proof of a ridge subset, for one target and columns of unit length.

A script of its own that needs only NumPy and the peer, since OKRidge needs an environment with NumPy 1.
"""

from __future__ import annotations

import contextlib
import importlib
import io
import sys
import time
import warnings
from pathlib import Path
from typing import Any

import numpy as np

Array = Any
GAP = 1e-4


def _okridge(library: Any, X: Array, y: Array, size: int, ridge: float, _: float) -> Array:
    # The released version calls a method that it does not have.
    node = importlib.import_module("okridge.node").Node
    node.lower_solve = node.lower_solve_fast
    return library.BNBTree(X, y, lambda2=ridge).solve(k=size, gap_tol=GAP)[1]


def _l0bnb(library: Any, X: Array, y: Array, _: int, ridge: float, price: float) -> Array:
    # Its loss is half of ours. No coefficient comes near the length of y, which serves as its bound.
    return library.BNBTree(X, y).solve(price / 2, ridge / 2, np.linalg.norm(y), gap_tol=GAP).beta


def main(name: str, folder: Path) -> None:
    """Print "ready", solve, and print the seconds and the support."""
    warnings.simplefilter("ignore")
    module, solve = {"OKRidge": ("okridge.tree", _okridge), "L0BnB": ("l0bnb", _l0bnb)}[name]
    try:
        library = importlib.import_module(module)
    except ImportError:
        return
    X, y = np.load(folder / "X.npy"), np.load(folder / "y.npy")
    size, ridge, price = np.load(folder / "settings.npy")
    if name == "L0BnB":
        solve(library, np.asfortranarray(X[:, :50]), y, 1, ridge, price / 100)  # It compiles on its first call.
    print("ready", flush=True)
    start = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        coef = solve(library, X, y, int(size), ridge, price)
    print(time.perf_counter() - start, *np.flatnonzero(coef))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
