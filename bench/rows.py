"""Rows that are wild, heavy-tailed or incomplete: python -m bench.rows {sets,prediction,swaps}."""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Callable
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


def prediction(names: list[str], seeds: int) -> None:
    """The average's held-out error on spectra whose training targets are spoilt, in several ways at random."""

    def row(name: str) -> list[object]:
        (X, Y), clean, errors = real(name), np.zeros(2), np.zeros((seeds, 4))
        generators = [np.random.default_rng(seed) for seed in range(seeds)]
        for train, test in KFold(4, shuffle=True, random_state=1).split(X):
            x, y = X[train], (Y - Y[train].mean(axis=0)) / Y[train].std(axis=0)
            fits = [ms.posterior(x, y[train], robust=robust) for robust in (False, True)]
            clean += [np.sum((y[test] - each.predict(X[test])) ** 2) for each in fits]
            for own, rng in zip(errors, generators, strict=True):
                wild, gaps = y[train], np.where(rng.random(y[train].shape) < 0.4, np.nan, y[train])
                spoilt = rng.choice(len(x), round(len(x) / 40), replace=False)
                wild[spoilt, rng.integers(Y.shape[1], size=len(spoilt))] += 8
                fits = [ms.posterior(x, wild, robust=robust) for robust in (False, True)]
                predictions = [each.predict(X[test]) for each in (*fits, ms.posterior(x, gaps, missing="ignore"))]
                predictions.append(
                    np.transpose([ms.posterior(x, each, missing="drop").predict(X[test]) for each in gaps.T])
                )
                own += [np.sum((y[test] - each) ** 2) for each in predictions]
        ratios = (errors[:, 0] / clean[0], errors[:, 1] / clean[0], errors[:, 2] / errors[:, 3])
        return [name, f"{clean[1] / clean[0]:.2f}", *(f"{np.median(each):.2f} ({each.max():.2f})" for each in ratios)]

    print_table(["Data", "Clean", "Wild, robust=False", "Wild", "40% missing, over each target alone"], map(row, names))


def swaps(names: list[str], seeds: int) -> None:
    """The same error when two training samples have each other's targets, over that without the swap."""

    def row(name: str, gaps: float) -> list[object]:
        (X, Y), errors, named = real(name), np.zeros((seeds, 3)), 0.0
        for seed, own in enumerate(errors):
            rng = np.random.default_rng(seed)
            for train, test in KFold(4, shuffle=True, random_state=seed).split(X):
                y = (Y - Y[train].mean(axis=0)) / Y[train].std(axis=0)
                clean = np.where(rng.random(y[train].shape) < gaps, np.nan, y[train])
                swapped, pair = clean.copy(), rng.choice(len(train), 2, replace=False)
                swapped[pair] = clean[pair[::-1]]
                cases = ((clean, True), (swapped, False), (swapped, True))
                fits = [ms.posterior(X[train], given, missing="ignore", robust=robust) for given, robust in cases]
                own += [np.sum((y[test] - each.predict(X[test])) ** 2) for each in fits]
                named += np.isin(pair, fits[-1].outliers[:, 0]).mean() / 4 / seeds
        ratios = (errors[:, 1:] / errors[:, :1]).T
        return [name, f"{gaps:.0%}", *(f"{np.median(each):.2f} ({each.max():.2f})" for each in ratios), f"{named:.2f}"]

    rows = (row(name, gaps) for name in names for gaps in (0, 0.4))
    print_table(["Data", "Missing", "Swapped, robust=False", "Swapped", "Swapped rows that are named"], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m bench.rows", description=__doc__)
    parser.add_argument("study", choices=["sets", "prediction", "swaps"])
    parser.add_argument("--sets", nargs="+", default=["tecator", "cookie", "corn_m5"])
    parser.add_argument("--draws", type=int, default=100)
    parser.add_argument("--seeds", type=int, default=5, help="ways to spoil the targets, for prediction and swaps")
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    try:
        if options.study == "sets":
            sets(options.draws)
        else:
            (prediction if options.study == "prediction" else swaps)(options.sets, options.seeds)
    except MissingError as error:
        print(f"missing: {error}")
