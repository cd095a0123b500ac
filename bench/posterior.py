"""The posterior over subsets beside PLS and susieR: python -m bench.posterior STUDY."""

from __future__ import annotations

import argparse
import itertools
import resource
import time
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import multisel as ms
import numpy as np
from multisel.estimators import BayesianSubset
from scipy.special import gammaln, logsumexp
from sklearn.model_selection import KFold

from .common import Array, MissingError, print_table, real, seconds, sim, standardize
from .evidence import draw
from .first_fit import SETS, pls
from .peers.external import susie, susie_genotypes

#: Takes a seed, and returns X, Y and the true features.
Design = Callable[[int], tuple[Array, Array, Any]]


def prediction(names: list[str]) -> None:
    """Compare the average and the projection with PLS, on the folds of bench.first_fit."""

    def rows() -> Iterator[list[object]]:
        ratios = []
        for name in names:
            X, Y = real(name)
            errors, inside, sizes, apart, times = np.zeros(3), [], [], [], []
            for train, test in KFold(4, shuffle=True, random_state=1).split(X):
                y = (Y - Y[train].mean(axis=0)) / Y[train].std(axis=0)
                peer = pls(X[train], y[train])
                time.sleep(0.2)  # Its idle threads spin for a while.
                start = time.perf_counter()
                fit = BayesianSubset().fit(X[train], y[train])
                times.append(time.perf_counter() - start)
                errors += [np.sum((y[test] - each.predict(X[test])) ** 2) for each in (fit.posterior_, fit, peer)]
                ends = fit.posterior_.predict_interval(X[test])
                inside += ((ends[..., 0] <= y[test]) & (y[test] <= ends[..., 1])).ravel().tolist()
                sizes.append(len(fit.support_))
                apart.append(fit.posterior_.disagreement)
            ratios.append(errors[:2] / errors[2])
            figures = [f"{ratios[-1][0]:.2f}", f"{ratios[-1][1]:.2f} ({np.mean(sizes):.0f})", f"{np.mean(inside):.2f}"]
            yield [name, *figures, f"{min(apart):.2f} to {max(apart):.2f}", seconds(max(times))]
        yield ["Geometric mean", *(f"{value:.2f}" for value in np.exp(np.log(ratios).mean(axis=0))), "", "", ""]

    print_table(["Data", "The average", "The projection", "Coverage of 95%", "Disagreement", "Slowest fit"], rows())


def _on_genotypes(X: Array, effect: float, affected: int, *, skewed: bool = False) -> Design:
    """Three markers, each with an effect on some of eight targets whose noises are correlated 0.7^|s-t|."""
    x = standardize(X)

    def design(seed: int) -> tuple[Array, Array, Any]:
        rng = np.random.default_rng(seed)
        true = rng.choice(X.shape[1], 3, replace=False)
        coef = effect * rng.choice([-1.0, 1.0], (3, 8)) * [rng.permutation(8) < affected for _ in true]
        noise = sim(len(X), 8, 1, 0, 0.7, 1, seed + 10**6)[0]
        return X, x[:, true] @ coef + (standardize(np.exp(noise)) if skewed else noise), true if effect else []

    return design


def quality(found: list[tuple[list[Any], Any]]) -> list[str]:
    """Return the share of the sets that are right, of the true features that are in one, and the sets' sizes."""
    sets = [(each, true) for own, true in found for each in own]
    if not any(len(true) for _, true in found):
        return [f"a set in {sum(bool(own) for own, _ in found)} of {len(found)}", "", "", ""]
    right = np.mean([np.isin(each, true).any() for each, true in sets])
    power = np.mean([any(j in each for each in own) for own, true in found for j in true])
    sizes = [len(each) for each, _ in sets]
    return [f"{right:.2f}", f"{power:.2f}", f"{np.median(sizes):g}", f"{np.mean(sizes):.1f}"]


def _sets(X: Array, Y: Array) -> tuple[float, list[Any]]:
    start = time.perf_counter()
    found = [each.support for each in ms.posterior(X, Y).credible_sets()]
    return time.perf_counter() - start, found


def sets(draws: int) -> None:
    """Count the credible sets that hold a true feature, and the true features that are in one."""
    N2, (markers, genes) = susie_genotypes()["N2"], real("mice")
    designs: dict[str, Design] = {
        "Simulated, rho 0.9, effect 0.25": lambda seed: draw(120, 200, 8, 0.9, 0.25, seed),
        "N2, 0.12 on all 8 targets": _on_genotypes(N2, 0.12, 8),
        "N2, 0.25 on 2 of the 8": _on_genotypes(N2, 0.25, 2),
        "The same, with log-normal noise": _on_genotypes(N2, 0.25, 2, skewed=True),
        "Simulated, no effect": lambda seed: (*draw(120, 200, 8, 0.9, 0, seed)[:2], []),
        "N2, no effect": _on_genotypes(N2, 0, 0),
        "The same, with log-normal noise ": _on_genotypes(N2, 0, 0, skewed=True),
        "`mice`, rows shuffled": lambda seed: (markers, np.random.default_rng(seed).permutation(genes), []),
    }

    def row(name: str, design: Design) -> list[object]:
        runs = [(*_sets(X, Y), true) for X, Y, true in map(design, range(draws))]
        return [
            name.strip(),
            *quality([each[1:] for each in runs]),
            seconds(float(np.mean([each[0] for each in runs]))),
        ]

    print_table(
        ["Design", "Right", "Found", "Median size", "Mean size", "Time"], (row(*each) for each in designs.items())
    )


def beside_susie(draws: int) -> None:
    """One target on N3, of whose variance 1 to 5 markers explain 30%."""
    X = susie_genotypes()["N3"]
    x, truths, targets = standardize(X), [], []
    for seed in range(draws):
        rng = np.random.default_rng(seed)
        truths.append(rng.choice(X.shape[1], 1 + seed % 5, replace=False))
        signal = x[:, truths[-1]] @ rng.normal(size=len(truths[-1]))
        targets.append(np.sqrt(0.3) * signal / signal.std() + np.sqrt(0.7) * rng.normal(size=len(X)))
    runs = {"susieR": susie("N3", np.column_stack(targets)), "multisel": [_sets(X, y) for y in targets]}
    times = {name: float(np.mean([each[0] for each in own])) for name, own in runs.items()}
    print_table(
        ["Method", "Right", "Found", "Median size", "Mean size", "Time", "Times faster"],
        (
            [
                name,
                *quality([(each[1], true) for each, true in zip(own, truths, strict=True)]),
                seconds(times[name]),
                f"{times['susieR'] / times[name]:.1f}",
            ]
            for name, own in runs.items()
        ),
    )


def windows(draws: int) -> None:
    """One marker with an expected z of 8, in a window of N3, beside susieR."""
    X = susie_genotypes()["N3"]

    def rows() -> Iterator[list[object]]:
        for width, z in itertools.product((25, 120), (8, 0)):
            firsts, truths, targets = [], [], []
            for seed in range(draws):
                rng = np.random.default_rng(seed)
                firsts.append(int(rng.integers(X.shape[1] - width)))
                truths.append(rng.integers(width, size=1 if z else 0))
                signal = standardize(X[:, firsts[-1] + truths[-1]]).sum(axis=1)
                targets.append(z * signal / np.sqrt(len(X)) + rng.normal(size=len(X)))
            peer = susie("N3", np.column_stack(targets), firsts, width)
            own = [_sets(X[:, first : first + width], y) for first, y in zip(firsts, targets, strict=True)]
            for name, runs in (("susieR", peer), ("multisel", own)):
                yield [width, z, name, *quality([(each[1], true) for each, true in zip(runs, truths, strict=True)])]

    print_table(["Markers", "z", "Method", "Right", "Found", "Median size", "Mean size"], rows())


def _enumerated(X: Array, y: Array, columns: list[int]) -> Array:
    """Return the inclusion probabilities of a few columns, by the manual's formula summed over their subsets."""
    (n, p), scales = X.shape, np.logspace(-8, 0, 65)[:, None]
    x, b = standardize(X[:, columns]) / np.sqrt(n), standardize(y) / np.sqrt(n)
    inside = np.array(list(itertools.product([False, True], repeat=len(columns))))[1:]
    noise, logs = np.mean((b - x @ np.linalg.lstsq(x, b, rcond=None)[0]) ** 2), []
    for subset in inside:
        values, vectors = np.linalg.eigh(x[:, subset].T @ x[:, subset])
        left = 1 + noise - ((b @ x[:, subset] @ vectors) ** 2 / (values + scales)).sum(axis=1)
        fit = logsumexp(-np.log1p(values / scales).sum(axis=1) / 2 - n / 2 * np.log(left))
        logs.append(fit + gammaln(subset.sum() + 1) + gammaln(p - subset.sum() + 1))
    return np.exp(logs - logsumexp(logs)) @ inside


def modes(draws: int) -> None:
    """Compare with enumeration where the answer lies in pairs of features, which are placed at random."""

    def rivals(X: Array, at: list[int], rng: np.random.Generator) -> Array:
        h, u, v, noise = rng.normal(size=(4, len(X)))
        X[:, at[:4]] = np.column_stack([h + u, h - u, h + 1.3 * v, h - 1.3 * v])
        return h + noise

    def difference(X: Array, at: list[int], rng: np.random.Generator) -> Array:
        d, noise = rng.normal(size=(2, len(X)))
        X[:, at[1]] = X[:, at[0]] + rng.choice([0.1, 0.03]) * d
        return d + X[:, at[4]] + 0.1 * noise

    def row(name: str, design: Any, n: int, p: int) -> list[object]:
        errors, times = [], []
        for seed in range(draws):
            rng = np.random.default_rng(seed)
            X, at = rng.normal(size=(n, p)), rng.choice(p, 5, replace=False).tolist()
            y, start = design(X, at, rng), time.perf_counter()
            found = ms.posterior(X, y, random_state=seed).inclusion[at]
            times.append(time.perf_counter() - start)
            errors.append(np.abs(found - _enumerated(X, y, at)).max())
        close = f"{np.count_nonzero(np.array(errors) <= 0.15)} of {draws}"
        return [name, p, close, f"{np.median(errors):.3f}", f"{max(errors):.3f}", seconds(float(np.mean(times)))]

    designs = [("Two rival pairs", rivals, 600), ("A difference", difference, 200)]
    header = ["Design", "Features", "Within 0.15", "Median error", "Worst error", "Time"]
    print_table(header, (row(*each, p) for each in designs for p in (300, 3000, 30000)))


def wide(markers: int = 100000) -> None:
    """Time and memory for 574 people's dosages, in linked blocks of 20 markers, with five true ones."""
    rng = np.random.default_rng(0)
    X = np.empty((574, markers), dtype=np.int8, order="F")
    for j in range(markers):
        fresh = rng.binomial(2, 0.3, len(X))
        X[:, j] = fresh if j % 20 == 0 else np.where(rng.random(len(X)) < 0.03, fresh, X[:, j - 1])
    true = rng.choice(markers, 5, replace=False)

    def row(q: int) -> list[object]:
        Y = standardize(X[:, true].astype(float)) @ rng.choice([-0.35, 0.35], (5, q)) + rng.normal(size=(len(X), q))
        took, found = _sets(X, Y)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        return [markers, q, *quality([(found, true)])[:2], seconds(took), f"{peak:.0f} MB"]

    print_table(["Markers", "Targets", "Right", "Found", "Time", "Peak of the process"], map(row, (1, 8)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m bench.posterior", description=__doc__)
    parser.add_argument("study", choices=["prediction", "sets", "susie", "windows", "modes", "wide"])
    parser.add_argument("--sets", nargs="+", default=SETS)
    parser.add_argument("--draws", type=int, default=100)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    studies = {
        "prediction": lambda: prediction(options.sets),
        "sets": lambda: sets(options.draws),
        "susie": lambda: beside_susie(options.draws),
        "windows": lambda: windows(options.draws),
        "modes": lambda: modes(options.draws),
        "wide": wide,
    }
    try:
        studies[options.study]()
    except MissingError as error:
        print(f"missing: {error}")
