"""Data, timing and tables for all the benchmarks."""

from __future__ import annotations

import multiprocessing
import os
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from multisel.datasets import make_sparse_regression
from numpy.typing import NDArray

Array = NDArray[np.float64]
DATA = Path(os.environ.get("MULTISEL_DATA", Path(__file__).resolve().parents[2] / "shared" / "data"))


class MissingError(Exception):
    """A peer or a data set is not on this machine. It is reported as missing, never as beaten."""


def sim(n: int, p: int, q: int, s: int, rho: float, snr: float, seed: int = 0) -> tuple[Array, Array]:
    """Return the simulated problem of the benchmark tables."""
    return make_sparse_regression(n, p, q, s, rho, snr, random_state=seed)[:2]


def ones(n: int, p: int, rho: float, snr: float, seed: int = 0, q: int = 1) -> tuple[Array, Array]:
    """Return `sim`'s X, with ten evenly spaced coefficients of 1. In further targets they have random signs."""
    X, noise = sim(n, p, q, 0, rho, snr, seed)
    signs = np.random.default_rng(seed).choice([-1.0, 1.0], (10, q))
    signs[:, 0] = 1
    signal = X[:, :: p // 10][:, :10] @ signs
    return X, signal + noise / noise.std(axis=0) * signal.std(axis=0) / np.sqrt(snr)


def standardize(a: Array, ddof: int = 0) -> Array:
    """Centre the columns and scale them to unit variance."""
    return (a - a.mean(axis=0)) / a.std(axis=0, ddof=ddof)


def data_file(name: str) -> Path:
    """Return the path of a public data set that the project may not carry."""
    if not (DATA / f"{name}.csv").exists():
        raise MissingError(f"{name}.csv (set MULTISEL_DATA)")
    return DATA / f"{name}.csv"


def load(name: str, targets: int) -> tuple[Array, Array]:
    """Return X and Y of such a set, whose targets come first."""
    values = np.loadtxt(data_file(name), delimiter=",", skiprows=1)
    return values[:, targets:], values[:, :targets]


def real(name: str) -> tuple[Array, Array]:
    """Return X and Y of one of the sets of spectra or genes. cookie is without its two known outliers."""
    targets = {
        "tecator": 3,
        "corn_m5": 4,
        "cookie": 4,
        "gasoline": 1,
        "yeast": 18,
        "soil_mir_yamsys": 18,
        "ldpe": 6,
        "mice": 83,
        "cereal": 6,
        "wheat": 4,
    }
    X, Y = load(name, targets.get(name, 1))
    outliers = [22, 60] if name == "cookie" else []
    return np.delete(X, outliers, axis=0), np.delete(Y, outliers, axis=0)


def timed(call: Callable[[], Any], budget: float = 1.5) -> tuple[float, Any]:
    """Return the median time of as many calls as fit in `budget` seconds, and the last result."""
    time.sleep(min(0.2, budget))  # Another library's idle threads spin for a while after its last call.
    times: list[float] = []
    while not times or (sum(times) < budget and len(times) < 201):
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return statistics.median(times), result


def _status(field: str) -> int:
    return 1024 * int(
        next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith(field)).split()[1]
    )


def with_peak(call: Callable[[], Any], budget: float = 0) -> tuple[float, float]:
    """Return a call's seconds, and the megabytes by which it raised the resident size."""
    Path("/proc/self/clear_refs").write_text("5")
    before = _status("VmRSS")
    elapsed, _ = timed(lambda: call() is None, budget)
    return elapsed, (_status("VmHWM") - before) / 1e6


def fresh(function: Callable[..., Any], *arguments: Any) -> Any:
    """Run in a new process, whose heap holds nothing from earlier runs."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(function, arguments)


def seconds(value: float) -> str:
    """Format a time to three digits."""
    return f"{value:.3g} s" if value >= 1 else f"{1e3 * value:.3g} ms"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> list[Sequence[object]]:
    """Print a Markdown table, each row as soon as it is known, and return the rows."""
    printed = []
    print(f"\n| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
        printed.append(row)
    return printed
