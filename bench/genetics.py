"""Credible sets with their targets, and from z-scores: python -m bench.genetics STUDY."""

from __future__ import annotations

import argparse
import time
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import multisel as ms
import numpy as np

from .common import Array, MissingError, print_table, seconds, sim, standardize
from .peers.external import r_genotypes, susie, susie_genotypes, susie_rss
from .posterior import quality

#: The targets that a marker affects, all the targets, its z-score on each, and the correlation of neighbours' noise.
DESIGNS = [
    (1, 20, 6, 0),
    (1, 50, 6, 0),
    (3, 20, 5, 0),
    (5, 50, 4, 0),
    (8, 8, 2.9, 0.7),
    (1, 300, 7, 0),
    (0, 50, 0, 0.7),
]


def _traits(x: Array, design: tuple[int, int, float, float], seed: int) -> tuple[Array, Any, Array]:
    """Return the traits, three true markers, and their effects."""
    (affected, q, z, rho), rng = design, np.random.default_rng(seed)
    true = rng.choice(x.shape[1], 3 * (affected > 0), replace=False)
    signs = rng.choice([-1.0, 1.0], (len(true), q)) * (rng.random((len(true), q)).argsort(axis=1) < affected)
    return z / np.sqrt(len(x)) * x[:, true] @ signs + sim(len(x), q, 1, 0, rho, 1, seed + 10**6)[0], true, signs


def targets(draws: int, designs: int = len(DESIGNS)) -> None:
    """Three markers of N3, each of which affects some of the traits."""
    X = susie_genotypes()["N3"]
    x = standardize(X)

    def row(design: tuple[int, int, float, float]) -> list[object]:
        own, shared, named, silent = [], [], [], 0
        for seed in range(draws):
            Y, true, effects = _traits(x, design, seed)
            sets = ms.posterior(X, Y, shared=False).credible_sets()
            own.append(([each.support for each in sets], true))
            for each in sets:
                named += effects[np.isin(true, each.support)].any(axis=0)[each.targets > 0.9].tolist()
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                shared.append(([each.support for each in ms.posterior(X, Y, effort=0.3).credible_sets()], true))
            warned = any("shared=False" in str(each.message) for each in caught)
            silent += not warned and len(shared[-1][0]) < len(sets)
        name = f"{design[0]} of {design[1]}; {design[2]}" + f", noise correlated at {design[3]}" * (design[3] > 0)
        right = f"{np.mean(named):.2f}" if design[0] else ""
        return [name, *quality(own)[:2], right, quality(shared)[1], f"{silent} of {draws}"]

    header = ["Targets affected; z", "Right", "Found", "Named targets that are right", "Found by the default"]
    print_table([*header, "The default finds fewer, in silence"], map(row, DESIGNS[:designs]))


def speed(draws: int) -> None:
    """Fifty traits at once, beside susieR on each in turn."""
    X = susie_genotypes()["N3"]

    def row(design: tuple[int, int, float, float]) -> list[object]:
        times = np.zeros((draws, 2))
        for seed in range(draws):
            Y = _traits(standardize(X), design, seed)[0]
            times[seed, 1] = sum(each[0] for each in susie("N3", Y))
            start = time.perf_counter()
            ms.posterior(X, Y, shared=False).credible_sets()
            times[seed, 0] = time.perf_counter() - start
        ratios = times[:, 1] / times[:, 0]
        spread = f"{np.median(ratios):.0f} ({ratios.min():.0f} to {ratios.max():.0f})"
        return [f"{design[0]} of {design[1]}", *map(seconds, np.median(times, axis=0)), spread]

    print_table(["Targets affected", "Ours", "susieR", "Times faster"], map(row, (DESIGNS[1], DESIGNS[3])))


def _study(markers: Array, n: int, z: float, panel: bool, seed: int) -> tuple[Array, Array, Any]:
    """Return correlations, z-scores and two true markers. Over 1,200 rows, the study keeps those mice's linkage."""
    rng = np.random.default_rng(seed)
    first = rng.integers(markers.shape[1] - 300)
    X = markers[rng.permutation(len(markers)), first : first + 300].astype(float)
    x, true = standardize(X[:1200]), rng.choice(300, 2, replace=False)
    y = x[:, true] @ rng.choice([-z, z], 2) / np.sqrt(n)
    r = x.T @ (y + np.sqrt(1200 / n) * rng.normal(size=1200)) / 1200 / np.sqrt(1 + y.var())
    return np.corrcoef((X[1200:] if panel else x).T), (r * np.sqrt((n - 2) / (1 - r**2))).round(2), true


def z_scores(draws: int) -> None:
    """Windows of 300 of the mice's markers, beside susie_rss."""
    markers = r_genotypes()[0]

    def rows() -> Iterator[list[object]]:
        for n, z, panel in [(1200, 7, False), (1200, 7, True), (1200, 14, True), (10**5, 8, True), (10**5, 20, True)]:
            studies = [_study(markers, n, z, panel, seed) for seed in range(draws)]
            peer = [
                (each[1], study[2]) for each, study in zip(susie_rss(n, [s[:2] for s in studies]), studies, strict=True)
            ]
            own, flipped, named, alarms = [], [], 0, 0
            for seed, (ld, scores, true) in enumerate(studies):
                moments = ms.Moments.from_z_scores(n, ld, scores)
                own.append(([each.support for each in ms.posterior(moments).credible_sets()], true))
                alarms += bool(moments.suspects)
                wrong = np.random.default_rng(seed).choice(np.flatnonzero(np.abs(scores) > 2))
                moments = ms.Moments.from_z_scores(n, ld, np.where(np.arange(300) == wrong, -scores, scores))
                flipped.append(([each.support for each in ms.posterior(moments).credible_sets()], true))
                named += wrong in moments.suspects
            cells = [", ".join(quality(each)[:2]) for each in (peer, own, flipped)]
            yield [
                f"{n:,}",
                z,
                "other mice" if panel else "the study",
                *cells,
                f"{named / draws:.2f}",
                f"{alarms / draws:.2f}",
            ]

    header = ["Rows", "z", "Correlations of", "susie_rss", "multisel", "With a flipped allele", "It is named"]
    print_table([*header, "A false suspect"], rows())


if __name__ == "__main__":
    studies = {"targets": targets, "one-target": partial(targets, designs=1), "speed": speed, "z-scores": z_scores}
    parser = argparse.ArgumentParser(prog="python -m bench.genetics", description=__doc__)
    parser.add_argument("study", choices=list(studies))
    parser.add_argument("--draws", type=int, default=100)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    try:
        studies[options.study](options.draws)
    except MissingError as error:
        print(f"missing: {error}")
