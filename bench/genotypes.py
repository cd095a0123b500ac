"""Speed and memory at the scale of a genome: python -m bench.genotypes {scan,narrow,ridge}."""

from __future__ import annotations

import argparse
import tempfile
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import multisel as ms
import numpy as np
from sklearn.linear_model import RidgeCV

from .common import Array, MissingError, fresh, print_table, real, seconds, standardize, timed, with_peak
from .peers.external import r_genotypes
from .peers.scans import gemma, plink, write_markers

SELECTORS = {
    "`mrsr_path`, 10 features": partial(ms.mrsr_path, max_features=10),
    "`lars_path`, 10 features": partial(ms.lars_path, max_features=10),
    "`stepwise_path`, 10 features": partial(ms.stepwise_path, max_features=10),
    "`mic`": ms.mic,
    "`posterior`": ms.posterior,
}


def study(n: int, p: int, q: int) -> tuple[Any, Array]:
    """Return unlinked markers as int8, by column, and traits on which five of them have an effect."""
    rng = np.random.default_rng(0)
    X = np.empty((n, p), np.int8, order="F")
    for first in range(0, p, 1000):
        limits = rng.integers(13, 128, (min(1000, p - first), 1), dtype=np.uint8)
        draws = np.frombuffer(rng.bytes(2 * len(limits) * n), np.uint8).reshape(2, -1, n) < limits
        X[:, first : first + 1000] = (draws[0].view(np.int8) + draws[1].view(np.int8)).T
    return X, standardize(X[:, :: p // 5][:, :5]) @ rng.choice([-0.2, 0.2], (5, q)) + rng.normal(size=(n, q))


def _scan_rows() -> Iterator[list[object]]:
    X, Y = study(5000, 100_000, 50)
    rng = np.random.default_rng(1)
    Z, gaps = rng.normal(size=(len(X), 10)), np.where(rng.random(Y.shape) < 0.1, np.nan, Y)

    def row(name: str, own: float, pvalues: Array, peer: str, other: float, theirs: Any) -> list[object]:
        apart = np.abs(np.log10(pvalues[theirs.index] / theirs)).max()
        return [name, seconds(own), peer, seconds(other), f"{other / own:.1f}", f"{apart:.1g}"]

    with tempfile.TemporaryDirectory() as folder:
        write_markers(folder, X, Y[:, 0])
        for name, y in (("1 trait", Y[:, :1]), ("50 traits", Y), ("The same, with 10% missing", gaps)):
            scan = partial(ms.association_test, X, covariates=Z, missing="ignore" if y is gaps else "raise")
            yield row(name, timed(partial(scan, y))[0], scan(y[:, 0]).pvalues, "PLINK 2", *plink(folder, y, Z))
        X, traits = r_genotypes()
        X, y = X[np.isfinite(traits[:, 3])], traits[np.isfinite(traits[:, 3]), 3]
        write_markers(folder, X, y)
        own, found = timed(lambda: ms.association_test(X, y, kinship=ms.Kinship.from_features(X)).pvalues)
        yield row("The mice: a kinship, and a scan of cholesterol", own, found, "GEMMA", *gemma(folder))


def _narrow_cells(p: int, copied: bool) -> list[str]:
    X, Y = study(2500, p, 1)
    X = X.astype(float) if copied else X
    warnings.simplefilter("ignore")
    figures = (with_peak(partial(method, X, Y[:, 0])) for method in SELECTORS.values())
    return [f"{seconds(elapsed)}, {peak:.0f} MB" for elapsed, peak in figures]


def _ridge_rows() -> Iterator[list[object]]:
    markers, traits = r_genotypes()
    known = np.isfinite(traits[:, 3])
    sets = {"The mice": (markers[known], traits[known, 3:4]), "The wheat": real("wheat"), "corn_m5": real("corn_m5")}
    alphas = np.logspace(-2, 6, 100)
    for name, (X, Y) in sets.items():
        X, Y = standardize(X.astype(float)), standardize(Y)
        own, path = timed(partial(ms.ridge_path, X, Y, alphas[::-1]))
        other, peer = timed(partial(RidgeCV(alphas).fit, X, Y))
        if not np.isclose(path.params[np.reshape(path.loo_error, (100, -1)).sum(axis=1).argmin()], peer.alpha_):
            raise RuntimeError(f"the penalties that were chosen for {name} differ")
        yield [name, f"{X.shape[0]:,} by {X.shape[1]:,}", seconds(own), seconds(other), f"{other / own:.2f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m bench.genotypes", description=__doc__)
    parser.add_argument("study", choices=["scan", "narrow", "ridge"])
    name = parser.parse_args().study
    warnings.simplefilter("ignore")
    try:
        if name == "scan":
            print_table(["Scan", "Ours", "Peer", "Its time", "Ratio", "Largest difference in log10 p"], _scan_rows())
        elif name == "narrow":
            cells = [fresh(_narrow_cells, *each) for each in ((10**5, True), (10**5, False), (10**6, False))]
            header = ["Call", "100,000 as doubles", "100,000 as int8", "1,000,000 as int8"]
            print_table(header, zip(SELECTORS, *cells, strict=True))
        else:
            print_table(["Data", "Shape", "Ours", "`RidgeCV`", "Ratio"], _ridge_rows())
    except MissingError as error:
        print(f"missing: {error}")
