"""Growth, limits and latency, on Linux: python -m bench.scale {growth,outputs,machine,memory,latency}."""

from __future__ import annotations

import argparse
import math
import signal
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import multisel as ms
import numpy as np
from multisel.estimators import BestSubsetClassifier

from .common import Array, fresh, ones, print_table, seconds, sim, timed, with_peak
from .genotypes import study
from .peers import installed

Shape = tuple[int, int, int]

#: For each family: the base (n, p, q), the call, and the order of its work.
FAMILIES: dict[str, tuple[Shape, Callable[[Array, Array], Any], str]] = {
    "mrsr_path, 50 steps": ((500, 2000, 10), partial(ms.mrsr_path, max_features=50), "np + pq"),
    "stepwise_path, 50 steps": ((500, 2000, 10), partial(ms.stepwise_path, max_features=50), "np + pq"),
    "ridge_path": ((2000, 60, 5), ms.ridge_path, "np² + npq + p³"),
    "group_lasso_path, 5 alphas": (
        (500, 2000, 10),
        lambda X, Y: ms.group_lasso_path(X, Y, math.sqrt(Y.shape[1]) * np.geomspace(0.4, 0.15, 5)),
        "npq",
    ),
    "svs, radius 1": ((500, 2000, 10), partial(ms.svs, radius=1), "npq"),
    "best_subset, size 3": ((500, 150, 2), partial(ms.best_subset, sizes=3, method="enumerate"), "np² + p³"),
    "best_subset, size 3, more targets than rows": ((60, 150, 600), partial(ms.best_subset, sizes=3), "n²q + np² + p³"),
    "stepwise_path, 10 steps, the same": ((60, 2000, 600), partial(ms.stepwise_path, max_features=10), "n²q + n²p"),
    "cross_validate, many rows": (
        (20000, 40, 3),
        partial(ms.cross_validate, ms.stepwise_path),
        "n(p + q)² + p³",
    ),
    "mrsr_path, 50 steps, sparse X": ((2000, 2000, 5), partial(ms.mrsr_path, max_features=50), "entries + (n + p)q"),
    "mic, 10 features": ((500, 2000, 10), partial(ms.mic, max_features=10), "npq"),
    "association_test": ((500, 5000, 50), ms.association_test, "npq"),
    "least_squares": ((5000, 40, 5), ms.least_squares, "np² + npq"),
    "Moments": ((20000, 40, 5), ms.Moments.from_data, "n(p + q)²"),
}


def _mostly_zeros(X: Array) -> Any:
    return installed("scipy.sparse").csc_matrix(np.where(X > 2.5, X, 0))


def _one_size(family: str, shape: Shape) -> tuple[float, float]:
    X, Y = sim(*shape, 10, 0.5, 3)
    return with_peak(partial(FAMILIES[family][1], _mostly_zeros(X) if "sparse" in family else X, Y), 0.3)


def growth() -> None:
    """Print time and peak memory at ten times n, p and q."""

    def row(family: str) -> list[str]:
        (n, p, q), _, order = FAMILIES[family]
        runs = [
            fresh(_one_size, family, shape) for shape in ((n, p, q), (10 * n, p, q), (n, 10 * p, q), (n, p, 10 * q))
        ]
        cells = [f"{t / runs[0][0]:.1f}x, {memory:.0f} MB" for t, memory in runs[1:]]
        return [family, f"{n}, {p}, {q}", order, f"{seconds(runs[0][0])}, {runs[0][1]:.0f} MB", *cells]

    print_table(["Call", "n, p, q", "Work", "Base", "10 n", "10 p", "10 q"], map(row, FAMILIES))


def _posterior_of(n: int, q: int) -> Callable[[], Any]:
    return partial(ms.posterior, *sim(n, 200, q, 10, 0.5, 1))


def _classifier_of(classes: int) -> Callable[[], Any]:
    rng, labels = np.random.default_rng(0), np.arange(2000) % classes
    X = rng.normal(size=(2000, 50))
    X[:, :5] += 2 * rng.normal(size=(classes, 5))[labels]
    return partial(BestSubsetClassifier().fit, X, labels)


def outputs() -> None:
    """Print how the time grows with the targets and the classes, and that of targets without noise."""
    warnings.simplefilter("ignore")
    cases = [
        ("posterior, 500 by 200", partial(_posterior_of, 500), 50, 500),
        ("posterior, 5,000 by 200", partial(_posterior_of, 5000), 100, 1000),
        ("BestSubsetClassifier, 2,000 by 50", _classifier_of, 20, 100),
    ]

    def row(name: str, call_for: Callable[[int], Any], few: int, many: int) -> list[str]:
        less, more = (timed(call_for(count), 3)[0] for count in (few, many))
        return [name, f"{few} and {many:,}", seconds(less), seconds(more), f"{more / less:.1f}"]

    print_table(["Call", "Targets or classes", "The fewer", "The more", "Ratio"], (row(*each) for each in cases))
    shares = np.random.default_rng(0).random((227, 3))
    spectra = shares @ np.exp(-(((np.linspace(0, 1, 1500) - np.c_[[0.3, 0.5, 0.7]]) / 0.1) ** 2))
    print(f"\nMixtures of three spectra without noise: {seconds(timed(partial(ms.posterior, spectra, shares))[0])}")


def _scans() -> list[tuple[str, Callable[[], Any], float]]:
    """Return each scan of int8 markers with its flops."""
    (X, Y), rng = study(5000, 20000, 50), np.random.default_rng(1)
    scan = partial(ms.association_test, X, covariates=rng.normal(size=(5000, 10)), missing="ignore")
    gaps, related = np.where(rng.random(Y.shape) < 0.1, np.nan, Y), np.asfortranarray(X[:2000])
    mixed = partial(ms.association_test, related, Y[:2000, 0], kinship=ms.Kinship.from_features(related))
    return [
        ("A scan of 1 trait with 10 covariates, 5000 x 20000", partial(scan, Y[:, 0]), 2 * X.size * 11),
        ("A scan of 50 traits", partial(scan, Y), 2 * X.size * 60),
        ("The same, with 10% missing", partial(scan, gaps), 2 * X.size * (60 + 50 * 12 / 10)),
        ("A scan under a kinship, 2000 x 20000", mixed, 2 * related.size * 2000),
    ]


def machine() -> None:
    """Print the share that the kernels reach of what NumPy's BLAS gets from this machine."""
    square, long = np.ones((2500, 2500)), np.ones((2000, 20000))
    flops = 2 * 2500**3 / timed(lambda: square @ square)[0]
    bandwidth = long.nbytes / timed(lambda: long @ long[0])[0]
    print(f"Matrix product: {flops / 1e9:.0f} Gflop/s. Pass over a matrix: {bandwidth / 1e9:.1f} GB/s.")
    wide, tall = sim(500, 20000, 200, 50, 0.5, 3), sim(20000, 500, 1, 20, 0.5, 3)
    cases = [
        (
            "Enumeration, size 4 of 400 (8 flops a subset)",
            partial(ms.best_subset, *sim(500, 400, 1, 10, 0.7, 1), 4, method="enumerate"),
            8 * math.comb(400, 4),
            flops,
        ),
        ("association_test, 500 x 20000 x 200", partial(ms.association_test, *wide), 2 * 500 * 20000 * 200, flops),
        ("Moments, 20000 x 500", partial(ms.Moments.from_data, *tall), 20000 * 500**2, flops),
        (
            "Lasso, wide, 500 steps",
            partial(ms.lars_path, *sim(1000, 20000, 1, 20, 0.5, 3), max_steps=500),
            2 * 1000 * 20000 * 500,
            flops,
        ),
        (
            "Preparation and X'y, 500 x 20000 (3 passes)",
            partial(ms.mrsr_path, wide[0], wide[1][:, 0], max_features=0),
            3 * wide[0].nbytes,
            bandwidth,
        ),
        (
            "mic on one target, 40 passes over 500 x 20000",
            partial(ms.mic, wide[0], wide[1][:, 0], bits_per_coef=0, max_features=40, sample_weight=np.full(500, 9)),
            43 * wide[0].nbytes,
            bandwidth,
        ),
        *((*each, flops) for each in _scans()),
    ]
    print_table(
        ["Whole call", "Limit", "Share reached"],
        (
            [name, "flops" if limit == flops else "bandwidth", f"{work / timed(call)[0] / limit:.0%}"]
            for name, call, work, limit in cases
        ),
    )


def _stream_moments() -> ms.Moments:
    rng = np.random.default_rng(0)
    chunks = (rng.random((200_000, 101)) for _ in range(100))
    return sum(ms.Moments.from_data(chunk[:, :100], chunk[:, 100]) for chunk in chunks)


def _on_genotypes(function: Callable[..., Any], **options: Any) -> Callable[[], Any]:
    rng = np.random.default_rng(0)
    X = rng.integers(0, 3, (1000, 300_000), dtype=np.int8)
    return partial(function, X, X[:, :20] + rng.normal(size=(1000, 20)), **options)


#: Each makes its data, and returns the call to measure.
LARGE_RUNS: dict[str, Callable[[], Callable[[], Any]]] = {
    "MRSR to its end, 1000 x 784 x 784": lambda: partial(ms.mrsr_path, *sim(1000, 784, 784, 50, 0.5, 3)),
    "association_test, 500 x 100,000 x 2000": lambda: partial(
        ms.association_test, *sim(500, 100_000, 2000, 50, 0.5, 3)
    ),
    "Moments of 20 million x 100, generated in chunks": lambda: _stream_moments,
    "best_subset, 10 of 100,000 at ridge 0.3, 10 targets; X is 800 MB": lambda: partial(
        ms.best_subset, *ones(1000, 100_000, 0.5, 5, q=10), 10, ridge=0.3
    ),
    "association_test, int8 1000 x 300,000 x 20": lambda: _on_genotypes(ms.association_test),
    "mic_test, the same": lambda: _on_genotypes(ms.mic_test),
    "mic, the same; a float64 copy is 2400 MB": lambda: _on_genotypes(ms.mic),
    "mrsr_path to 20 features, the same": lambda: _on_genotypes(ms.mrsr_path, max_features=20),
}


def _one_peak(name: str) -> tuple[float, float]:
    return with_peak(LARGE_RUNS[name]())


def memory() -> None:
    """Print the peak memory beyond the input of some large runs."""
    runs = ((name, *fresh(_one_peak, name)) for name in LARGE_RUNS)
    print_table(
        ["Run", "Time", "Peak beyond the input"], ([name, seconds(t), f"{peak:.0f} MB"] for name, t, peak in runs)
    )


def _interrupted_after(call: Callable[[], Any], delay: float) -> float:
    start = time.perf_counter()
    signal.setitimer(signal.ITIMER_REAL, delay)
    try:
        call()
        signal.pause()
    except KeyboardInterrupt:
        pass
    return time.perf_counter() - start - delay


def latency() -> None:
    """Print how soon each kernel hears Ctrl-C, and by how much a search overruns its time limit."""
    warnings.simplefilter("ignore")
    signal.signal(signal.SIGALRM, signal.default_int_handler)
    (X, Y), many = sim(4000, 3000, 40, 0, 0.5, 1), sim(1000, 20000, 6000, 0, 0.5, 1)
    calls = [
        partial(f, X, Y)
        for f in (
            ms.mrsr_path,
            ms.stepwise_path,
            ms.ridge_path,
            ms.group_lasso_path,
            ms.svs_path,
            ms.best_subset,
            ms.least_squares,
            ms.posterior,
        )
    ]
    calls += [partial(f, X, Y[:, 0]) for f in (ms.lars_path, ms.uncorrelation)]
    calls += [
        partial(ms.stagewise_path, X, Y[:, 0], step=1e-5),
        partial(ms.svs, X, Y, 5),
        partial(ms.mic, X, Y, shrinkage=0.5),
        partial(ms.best_model, X[:200, :150], Y[:200, 0], "aic"),
    ]
    calls += [partial(f, *many) for f in (ms.mic_test, ms.association_test, ms.Moments.from_data)]
    print_table(
        ["Kernel", "Longest wait after Ctrl-C"],
        ([call.func.__name__, seconds(max(_interrupted_after(call, t) for t in (0.1, 1.3)))] for call in calls),
    )

    def overruns() -> Iterator[list[object]]:
        for n, p, sizes in [
            (200, 100, None),
            (1000, 300, None),
            (2000, 1000, None),
            (100, 5000, 6),
            (50000, 200, None),
        ]:
            data = sim(n, p, 1, 10, 0.9, 1)
            yield [n, p, sizes or "all", seconds(timed(partial(ms.best_subset, *data, sizes, time_limit=1), 0)[0] - 1)]

    print_table(["n", "p", "Sizes", "Past time_limit=1"], overruns())


if __name__ == "__main__":
    studies = {study.__name__: study for study in (growth, outputs, machine, memory, latency)}
    parser = argparse.ArgumentParser(prog="python -m bench.scale", description=__doc__)
    parser.add_argument("study", choices=list(studies))
    studies[parser.parse_args().study]()
