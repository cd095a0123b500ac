"""Error rates and power of the methods that promise one: python -m bench.evidence {selection,permutation,mice}."""

from __future__ import annotations

import argparse
import contextlib
import io
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import multisel as ms
import numpy as np

from .common import Array, MissingError, print_table, real, seconds, sim
from .peers import installed

#: Takes X and Y, and returns what it keeps: features, or the features of each band.
Method = Callable[[Array, Array], Any]


def draw(n: int, p: int, q: int, rho: float, effect: float, seed: int) -> tuple[Array, Array, Array]:
    """Return X, Y and five true features. Features i and j have correlation rho^|i-j|, and the noises 0.7^|s-t|."""
    rng = np.random.default_rng(seed)
    X = sim(n, p, 1, 0, rho, 1, seed)[0]
    true = np.arange(p // 10, p, p // 5)
    noise = sim(n, q, 1, 0, 0.7, 1, seed + 10**6)[0]
    return X, effect * X[:, true] @ rng.choice([-1.0, 1.0], (5, q)) + noise, true


def _desparsified(X: Array, Y: Array) -> Any:
    """Hidimstat's multi-task desparsified lasso, with Bonferroni. Its model of the noise is the true one here."""
    peer, linear = installed("hidimstat"), installed("sklearn.linear_model")
    with (
        warnings.catch_warnings(),
        contextlib.redirect_stderr(io.StringIO()),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        warnings.simplefilter("ignore")
        test = peer.DesparsifiedLasso(linear.MultiTaskLassoCV(eps=0.01, alphas=20, cv=3, tol=1e-3), random_state=0)
        test.fit_importance(X, Y)
    return np.flatnonzero(test.pvalues_ * X.shape[1] <= 0.05)


def _kept_bands(X: Array, Y: Array) -> list[Array]:
    test = ms.split_test(ms.stepwise_path, X, Y, 10, bands=ms.bands(X, min_correlation=0.6))
    return [np.flatnonzero(test.bands == test.bands[j]) for j in test.representatives]


def _hits(kept: Any, true: Any) -> Array:
    return np.array([np.isin(each, true).any() for each in kept], dtype=bool)


def selection(draws: int, peer_draws: int) -> None:
    """Count false and true features."""
    methods: dict[str, Method] = {
        "`split_test`, stepwise": lambda X, Y: ms.split_test(ms.stepwise_path, X, Y, 10).support,
        "the same, `rivals=2`": lambda X, Y: ms.split_test(ms.stepwise_path, X, Y, 10, rivals=2).support,
        "the same, in bands": _kept_bands,
        "`split_test`, MRSR": lambda X, Y: ms.split_test(ms.mrsr_path, X, Y, 15).support,
        "`stability_selection`, stepwise": lambda X, Y: ms.stability_selection(ms.stepwise_path, X, Y, 10).support,
        "`stability_selection`, MRSR": lambda X, Y: ms.stability_selection(ms.mrsr_path, X, Y, 10).support,
        "hidimstat": _desparsified,
    }

    def rows() -> Iterator[list[object]]:
        for rho, effect in ((0.5, 0.0), (0.5, 0.25), (0.9, 0.25), (0.9, 0.5)):
            for name, method in methods.items():
                count = peer_draws if name == "hidimstat" else draws
                data, start = [draw(120, 200, 8, rho, effect, seed) for seed in range(count)], time.perf_counter()
                try:
                    hits = [_hits(method(X, Y), true if effect else []) for X, Y, true in data]
                except MissingError:
                    yield [rho, effect, name, "missing", "", "", "", ""]
                    continue
                false, power = np.array([(~each).sum() for each in hits]), np.mean([each.sum() / 5 for each in hits])
                figures = [f"{np.mean(false > 0):.3f}", f"{false.mean():.2f}", f"{power:.2f}" if effect else ""]
                yield [rho, effect, name, count, *figures, seconds((time.perf_counter() - start) / count)]

    print_table(["rho", "Effect", "Method", "Draws", "Any false", "Mean false", "Power", "Time"], rows())


def permutation(draws: int) -> None:
    """Compare with Holm's correction over all pairs, on 200 correlated markers and 8 correlated targets."""

    def row(rho: float, correction: str) -> list[object]:
        test = partial(ms.association_test, correction=correction, scope="matrix", n_permutations=199)
        errors = [len(test(*draw(120, 200, 8, rho, 0, seed)[:2], random_state=seed)) > 0 for seed in range(draws)]
        data = (draw(120, 200, 8, rho, 0.5, seed) for seed in range(draws // 5))
        power = np.mean([test(X, Y).mask[true].mean() for X, Y, true in data])
        return [rho, correction, draws, f"{np.mean(errors):.3f}", f"{power:.2f}"]

    cells = [(rho, correction) for rho in (0.5, 0.98) for correction in ("permutation", "holm")]
    print_table(["rho", "Correction", "Draws", "Any false", "Power"], (row(*cell) for cell in cells))


def mice(draws: int) -> None:
    """Count what MIC reports on the mice's markers, when the rows of the genes are shuffled and when they are not."""
    X, Y = real("mice")

    def row(shrinkage: float | str) -> list[object]:
        orders = (np.random.default_rng(seed).permutation(len(X)) for seed in range(draws))
        chance = np.mean([len(ms.mic(X, Y[order], shrinkage=shrinkage).support) > 0 for order in orders])
        model = ms.mic(X, Y, shrinkage=shrinkage)
        return [shrinkage, f"{model.shrinkage:.2f}", f"{chance:.2f}", len(model.support), np.count_nonzero(model.coef)]

    print_table(
        ["`shrinkage`", "Its value", "Shuffles with a hit", "Real: markers", "Pairs"], map(row, (1, 0.7, "auto"))
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m bench.evidence", description=__doc__)
    parser.add_argument("study", choices=["selection", "permutation", "mice"])
    parser.add_argument("--draws", type=int, default=200)
    parser.add_argument("--peer-draws", type=int, default=20, help="for hidimstat, which takes seconds")
    options = parser.parse_args()
    studies = {"selection": partial(selection, peer_draws=options.peer_draws), "permutation": permutation, "mice": mice}
    studies[options.study](options.draws)
