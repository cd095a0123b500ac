"""Rows that are wild, heavy-tailed or incomplete: python -m bench.rows {sets,prediction,swaps}."""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import multisel as ms
import numpy as np
from sklearn.model_selection import KFold

from .common import Array, MissingError, print_table, real, standardize
from .peers.external import susie_genotypes
from .posterior import quality

Noise = Callable[[np.random.Generator, int], Array]


def _with_gaps(rng: np.random.Generator, n: int) -> Array:
    noise = rng.multivariate_normal(np.zeros(8), 0.5 ** np.abs(np.subtract.outer(range(8), range(8))), n)
    return np.where(rng.random(noise.shape) < 0.25, np.nan, noise)


#: The noise, and the size of each effect.
NOISES: dict[str, tuple[Noise, float]] = {
    "Normal": (lambda rng, n: rng.normal(size=(n, 1)), 0.25),
    "Log-normal, of unit variance": (lambda rng, n: standardize(np.exp(rng.normal(size=(n, 1)))), 0.25),
    "Student's, 2 degrees of freedom, halved": (lambda rng, n: rng.standard_t(2, (n, 1)) / 2, 0.25),
    "1% of the rows shifted by 15": (lambda rng, n: rng.normal(size=(n, 1)) + 15 * (rng.random((n, 1)) < 0.01), 0.25),
    "8 targets, a quarter of the cells missing": (_with_gaps, 0.13),
}


def sets(draws: int) -> None:
    """Three true markers of N3, or none, under each kind of noise."""
    X = susie_genotypes()["N3"]
    x = standardize(X)

    def runs(noise: Noise, effect: float, **options: Any) -> list[tuple[list[Any], Any]]:
        out = []
        for seed in range(draws):
            rng = np.random.default_rng(seed)
            true, Y = rng.choice(X.shape[1], 3 if effect else 0, replace=False), noise(rng, len(X))
            Y += x[:, true] @ rng.choice([-effect, effect], (len(true), Y.shape[1]))
            out.append(([each.support for each in ms.posterior(X, Y, **options).credible_sets()], true))
        return out

    def row(name: str, noise: Noise, effect: float) -> list[object]:
        plain, own = (
            quality(runs(noise, effect, **options))
            for options in ({"robust": False, "missing": "drop"}, {"missing": "ignore"})
        )
        return [name, ", ".join(plain[:2]), ", ".join(own[:2]), quality(runs(noise, 0, missing="ignore"))[0]]

    header = ["Noise", "Normal likelihood, complete rows", "Robust, all rows", "With no effect"]
    print_table(header, (row(name, *each) for name, each in NOISES.items()))


def folds(name: str, split: int) -> Iterator[tuple[Array, Array, Array, Array]]:
    """Each fold's training X and Y, and its held-out ones. Y is standardized by the training rows."""
    X, Y = real(name)
    for train, test in KFold(4, shuffle=True, random_state=split).split(X):
        y = (Y - Y[train].mean(axis=0)) / Y[train].std(axis=0)
        yield X[train], y[train], X[test], y[test]


def median_and_worst(ratios: Array) -> str:
    """A table's cell, with the worst in brackets."""
    return f"{np.median(ratios):.2f} ({ratios.max():.2f})"


def prediction(names: list[str], seeds: int, new_folds: bool) -> None:
    """The average's held-out error on spectra whose training targets are spoilt, in several ways at random."""

    @cache
    def clean_error(name: str, split: int, robust: bool) -> float:
        return sum(
            np.sum((held_y - ms.posterior(x, y, robust=robust).predict(held_x)) ** 2)
            for x, y, held_x, held_y in folds(name, split)
        )

    def ratios(name: str, seed: int) -> list[float]:
        split, rng, errors = 1000 + seed if new_folds else 1, np.random.default_rng(seed), np.zeros(4)
        for x, y, held_x, held_y in folds(name, split):
            wild, gaps = y.copy(), np.where(rng.random(y.shape) < 0.4, np.nan, y)
            spoilt = rng.choice(len(x), round(len(x) / 40), replace=False)
            wild[spoilt, rng.integers(y.shape[1], size=len(spoilt))] += 8
            fits = [ms.posterior(x, wild, robust=robust) for robust in (False, True)]
            predictions = [each.predict(held_x) for each in (*fits, ms.posterior(x, gaps, missing="ignore"))]
            predictions.append(np.transpose([ms.posterior(x, each, missing="drop").predict(held_x) for each in gaps.T]))
            errors += [np.sum((held_y - each) ** 2) for each in predictions]
        clean = clean_error(name, split, False)
        return [clean_error(name, split, True) / clean, errors[0] / clean, errors[1] / clean, errors[2] / errors[3]]

    rows = ([name, *map(median_and_worst, np.transpose([ratios(name, s) for s in range(seeds)]))] for name in names)
    print_table(["Data", "Clean", "Wild, robust=False", "Wild", "40% missing, over each target alone"], rows)


def swaps(names: list[str], seeds: int) -> None:
    """The same error when two training samples have each other's targets, over that without the swap."""

    def row(name: str, gaps: float) -> list[object]:
        errors, named = np.zeros((seeds, 3)), []
        for seed, own in enumerate(errors):
            rng = np.random.default_rng(seed)
            for x, y, held_x, held_y in folds(name, seed):
                clean = np.where(rng.random(y.shape) < gaps, np.nan, y)
                swapped, pair = clean.copy(), rng.choice(len(x), 2, replace=False)
                swapped[pair] = clean[pair[::-1]]
                cases = ((clean, True), (swapped, False), (swapped, True))
                fits = [ms.posterior(x, given, missing="ignore", robust=robust) for given, robust in cases]
                own += [np.sum((held_y - each.predict(held_x)) ** 2) for each in fits]
                named.append(np.isin(pair, fits[-1].outliers[:, 0]))
        return [name, f"{gaps:.0%}", *map(median_and_worst, errors.T[1:] / errors.T[0]), f"{np.mean(named):.2f}"]

    rows = (row(name, gaps) for name in names for gaps in (0, 0.4))
    print_table(["Data", "Missing", "Swapped, robust=False", "Swapped", "Swapped rows that are named"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m bench.rows", description=__doc__)
    parser.add_argument("study", choices=["sets", "prediction", "swaps"])
    parser.add_argument("--sets", nargs="+", default=["tecator", "cookie", "corn_m5"])
    parser.add_argument("--draws", type=int, default=100)
    parser.add_argument("--seeds", type=int, default=5, help="ways to spoil the targets, for prediction and swaps")
    parser.add_argument("--new-folds", action="store_true", help="give each way its own folds, for prediction")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    try:
        if options.study == "sets":
            sets(options.draws)
        elif options.study == "prediction":
            prediction(options.sets, options.seeds, options.new_folds)
        else:
            swaps(options.sets, options.seeds)
    except MissingError as error:
        print(f"missing: {error}")
