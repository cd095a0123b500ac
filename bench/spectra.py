"""The best subset in the time given, on real spectra and on wide data: python -m bench.spectra."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from functools import partial

import multisel as ms
import numpy as np

from .common import Array, MissingError, print_table, real, seconds, sim, standardize, timed
from .peers import installed

#: The least RSS that any search has found, as a share of the total, with the targets scaled.
BEST_KNOWN = {
    "tecator": {8: 0.0476376, 12: 0.0306165, 20: 0.0198745},
    "corn_m5": {6: 0.059349, 10: 0.0107532, 15: 0.00274086},
    "soil_mir_yamsys": {10: 0.293724},
    "cookie": {6: 0.0232098, 10: 0.0119427},
    "gasoline": {6: 0.00673519},
}


def share(X: Array, Y: Array, support: Array) -> float:
    """Return the RSS of least squares on a support, by NumPy, as a share of the total."""
    x, y = standardize(X[:, support]), standardize(Y)
    return float(np.mean((y - x @ np.linalg.lstsq(x, y, rcond=None)[0]) ** 2))


def _spectra(seeds: int) -> Iterator[list[object]]:
    for name, known in BEST_KNOWN.items():
        X, Y = real(name)
        for size, best in known.items():
            row: list[object] = [name, size, best]
            for options in ({"time_limit": 2}, {"method": "swap"}):
                runs = [timed(partial(ms.best_subset, X, Y, size, random_state=s, **options), 0) for s in range(seeds)]
                row += [f"{max(share(X, Y, found[size].support) for _, found in runs) / best:.4f}"]
            yield [
                *row,
                seconds(float(np.median([time for time, _ in runs]))),
                "{} of {}".format(*runs[0][1].hits(size)),
            ]


def _all_sizes() -> Iterator[list[object]]:
    X, Y = real("corn_m5")
    time, found = timed(partial(ms.best_subset, X, Y, range(1, 21), method="swap"), 3)
    yield [seconds(time), *(f"{share(X, Y, found[k].support) / best:.4f}" for k, best in BEST_KNOWN["corn_m5"].items())]


def _wide(seeds: int) -> Iterator[list[object]]:
    for seed in range(seeds):
        X, Y = sim(200, 20000, 5, 10, 0.9, 3, seed)
        ours, found = timed(partial(ms.best_subset, X, Y, 10, method="swap"))
        row = [seed, seconds(ours), f"{share(X, Y, found[10].support):.5f}"]
        try:
            peer = installed("abess").MultiTaskRegression(support_size=[10], thread=0)
        except MissingError:
            yield [*row, "missing", ""]
            continue
        theirs, fitted = timed(partial(peer.fit, X, Y))
        yield [*row, seconds(theirs), f"{share(X, Y, np.flatnonzero(fitted.coef_.any(axis=1))):.5f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m bench.spectra", description=__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="each ratio is the worst of this many")
    count = parser.parse_args().seeds
    print_table(["Data", "Size", "Best known", "time_limit=2", "swap", "Its time", "Its hits"], _spectra(count))
    print_table(["corn_m5, swap, sizes 1 to 20", "Size 6", "Size 10", "Size 15"], _all_sizes())
    print_table(["sim(200, 20000, 5, 10, .9, 3), seed", "swap", "Its RSS", "abess", "Its RSS"], _wide(count))
