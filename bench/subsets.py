"""More on the exact search: python -m bench.subsets {grid,reach,targets,spectra,genotypes,shards}."""

from __future__ import annotations

import argparse
import itertools
import pickle
import time
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any

import multisel as ms
import numpy as np
from numpy.typing import NDArray

from .common import Array, MissingError, print_table, real, seconds, sim, timed
from .peers.external import r_genotypes, r_subsets


def _grid_rows(quick: bool) -> Iterator[list[object]]:
    shapes = (
        [(40, 10, None)]
        if quick
        else [
            (60, 12, None),
            (60, 24, None),
            (60, 40, None),
            (1000, 12, None),
            (1000, 24, None),
            (1000, 40, None),
            (300, 100, 4),
        ]
    )
    for (n, p, most), rho, (s, snr) in itertools.product(shapes, (0, 0.9, 0.999), ((0, 1), (6, 10))):
        X, Y = sim(n, p, 1, s, rho, snr)
        sizes = range(1, (most or p) + 1)
        auto, found = timed(partial(ms.best_subset, X, Y, sizes), 0.15)
        # A method that takes three times as long as auto is not the better one, and is stopped.
        own = [
            timed(partial(ms.best_subset, X, Y, sizes, method=m, time_limit=3 * auto + 0.01), 0.1)
            for m in ("enumerate", "bound")
        ]
        better = min(time for time, result in own if result.optimal)
        try:
            peer = r_subsets("lmSubsets", X, Y, sizes, 1 + 3 * auto)
            agree = peer.answer is None or np.allclose([found.model(k).rss[0] for k in sizes], peer.answer, rtol=1e-7)
            against = f"{'> ' * (peer.answer is None)}{peer.seconds / auto:.1f}" if agree else "ANSWERS DIFFER"
        except MissingError:
            against = "missing"
        yield [n, p, f"1 to {sizes[-1]}", rho, s, seconds(auto), f"{auto / better:.2f}", against]


def grid(quick: bool) -> None:
    """Compare auto with our better method and with lmSubsets, over n, p, correlation and signal."""
    print_table(
        ["n", "p", "Sizes", "Correlation", "True features", "auto", "auto / our better method", "lmSubsets / auto"],
        _grid_rows(quick),
    )


def reach(quick: bool, q: int, first: int) -> None:
    """Raise p until some seed's every size is no longer proven in a minute."""

    def rows() -> Iterator[list[object]]:
        for p in [20] if quick else itertools.count(first, 10):
            cells = []
            for seed in range(3):
                elapsed, found = timed(partial(ms.best_subset, *sim(1000, p, q, 10, 0.5, 1, seed), time_limit=60), 0)
                cells.append(
                    seconds(elapsed) if found.optimal else f"gap {max(map(found.gap, found.sizes)):.1e} at 60 s"
                )
                if not found.optimal:
                    yield [p, *cells, *[""] * (2 - seed)]
                    return
            yield [p, *cells]

    print_table(["p", "Seed 0", "Seed 1", "Seed 2"], rows())


def targets(quick: bool) -> None:
    """Time proofs for several targets. Run it under each version that is to be compared."""
    cases = [((1000, 60, 5, 10, 0.5, 1), None), ((1000, 40, 20, 10, 0.5, 1), None), ((2000, 1000, 5, 10, 0.3, 5), 10)]

    def rows() -> Iterator[list[object]]:
        for shape, size in cases:
            calls = (partial(ms.best_subset, *sim(*shape, seed), size) for seed in range(1 if quick else 3))
            yield [f"sim{shape}", size or "all", ", ".join(seconds(timed(call, 0)[0]) for call in calls)]
        yield ["yeast", 10, seconds(timed(partial(ms.best_subset, *real("yeast"), 10), 0)[0])]

    print_table(["Data", "Sizes", "Time, by seed"], rows())


def spectra(quick: bool) -> None:
    """Print the sizes that a minute proves on real spectra."""

    def row(name: str) -> list[object]:
        X, Y = real(name)
        found = ms.best_subset(X, Y, range(1, 11), time_limit=1 if quick else 60)
        return [name, X.shape[1], Y.shape[1], next((k - 1 for k in found.sizes if found.gap(k) > 0), 10)]

    print_table(["Data", "p", "q", "Proven up to size"], map(row, ["tecator", "corn_m5", "gasoline"]))


def genotypes(quick: bool) -> None:
    """Time proofs on real markers, from a ridge too weak to help to a strong one."""
    try:
        markers, table = r_genotypes()
    except MissingError as error:
        print(f"{error}: missing")
        return

    def problem(q: int) -> tuple[NDArray[np.int8], Array]:
        sex, Y = table[:, 0], table[:, 1 : 1 + q].copy()
        for each in np.unique(sex):
            Y[sex == each] -= np.nanmean(Y[sex == each], axis=0)
        whole = ~np.isnan(Y).any(axis=1)
        return np.asfortranarray(markers[whole, : 300 if quick else None]), Y[whole]

    problems = [problem(1), problem(4)]
    print_table(
        ["Ridge", "Size", *(f"X of {X.shape}, q = {Y.shape[1]}" for X, Y in problems)],
        (
            [ridge, size, *(seconds(timed(partial(ms.best_subset, *data, size, ridge=ridge))[0]) for data in problems)]
            for ridge, size in ((0, 2), (0.1, 2), (0.3, 2), (1, 3), (1, 5), (10, 10))
        ),
    )


class _MeteredPool(ThreadPoolExecutor):
    """Runs one shard at a time, pickled as it would be for a cluster, while claiming `slots` workers."""

    def __init__(self, slots: int) -> None:
        super().__init__(slots)
        self.busy: list[float] = []
        self.sent: list[int] = []

    def submit(self, fn: Any, /, *args: Any, **kwargs: Any) -> Future[Any]:
        """Run a shard at once, and record its time and size."""
        start, message = time.perf_counter(), pickle.dumps(args)
        future: Future[Any] = Future()
        future.set_result(pickle.loads(pickle.dumps(fn(*pickle.loads(message), **kwargs))))
        if "tasks" in args[1]:
            self.busy.append(time.perf_counter() - start)
            self.sent.append(len(message))
        return future


def shards(quick: bool, q: int, p: int) -> None:
    """Measure what a shard costs, and how much work is added by cutting a search up for 100 workers."""
    X, Y = sim(1000, 30 if quick else p, q, 10, 0.5, 1)
    whole, _ = timed(partial(ms.best_subset, X, Y, n_threads=1), 0)

    def row(slots: int) -> list[object]:
        with _MeteredPool(slots) as pool:
            total, _ = timed(partial(ms.best_subset, X, Y, executor=pool), 0)
        work, count = sum(pool.busy), len(pool.busy)
        return [
            slots,
            count,
            seconds(work / count),
            f"{np.mean(pool.sent) / 1e3:.0f} kB",
            f"{work / whole:.2f}",
            seconds((total - work) / count),
        ]

    print(f"One thread, unsharded: {seconds(whole)}")
    print_table(
        ["Workers", "Shards", "Mean time of a shard", "Sent for each", "Work / unsharded", "Coordinator, for each"],
        map(row, (100, 2)),
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m bench.subsets", description=__doc__)
    parser.add_argument("study", choices=["grid", "reach", "targets", "spectra", "genotypes", "shards"])
    parser.add_argument("--quick", action="store_true")
    parser.add_argument("--targets", type=int, default=1, help="for reach and shards")
    parser.add_argument("--first", type=int, default=100, help="the p of shards, and at which reach starts")
    options = parser.parse_args()
    {
        "grid": grid,
        "reach": partial(reach, q=options.targets, first=options.first),
        "targets": targets,
        "spectra": spectra,
        "genotypes": genotypes,
        "shards": partial(shards, q=options.targets, p=options.first),
    }[options.study](options.quick)
