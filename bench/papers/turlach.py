"""Turlach, Venables and Wright (2005), section 4, on another set of soil spectra."""

from __future__ import annotations

from collections import Counter

import multisel as ms
import numpy as np

from ..common import Array, data_file, print_table, seconds, timed
from ..peers import installed

RADII = [0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.9, 1.0]
#: Selected wavenumbers that lie within this many columns of each other form a band.
BAND = 15


def _bands(path: ms.Path) -> list[Array]:
    chosen = np.sort(path.order)
    return np.split(chosen, np.flatnonzero(np.diff(chosen) > BAND) + 1)


def _stars(p: float) -> str:
    return r"\*" * sum(p < level for level in (0.05, 0.01, 0.001))


def soil(quick: bool) -> None:
    """Select at the paper's radii, take one wavenumber from each of three bands, and test them on every target."""
    table = installed("pandas").read_csv(data_file("soil_mir_yamsys"))
    Y, X = table.iloc[:, :18], table.iloc[:, 18 :: 10 if quick else 1]
    elapsed, path = timed(lambda: ms.svs_path(X, Y, RADII), 0.2)
    counts = Counter(j for model in path for j in model.support)
    # The paper has three bands. Of ours, the three whose best wavenumber is selected at the most radii.
    bands = sorted(_bands(path), key=lambda band: -max(counts[j] for j in band))[:3]
    picks = [max(band, key=lambda j: counts[j]) for band in bands]
    fit = ms.least_squares(X, Y, picks)
    row, target = np.unravel_index(np.abs(fit.jackknife_residuals).argmax(), Y.shape)
    X_rest, Y_rest = X.drop(index=row), Y.drop(index=row)
    again, refit = ms.svs_path(X_rest, Y_rest, RADII), ms.least_squares(X_rest, Y_rest, picks)
    print(
        f"12 radii: {seconds(elapsed)}; {len(path.order)} of {X.shape[1]} are selected, in {len(_bands(path))} bands."
    )
    print(f"The worst outlier is row {row} of {Y.columns[target]}, at {fit.jackknife_residuals[row, target]:.1f}.")

    def band_row(band: Array, pick: int) -> list[object]:
        least = np.min(np.corrcoef(X.iloc[:, band].to_numpy().T))
        kept = any(band[0] - BAND <= j <= band[-1] + BAND for j in again.order)
        return [
            f"{X.columns[band[0]]} to {X.columns[band[-1]]}",
            len(band),
            f"{least:.4f}",
            X.columns[pick],
            counts[pick],
            "yes" if kept else "no",
        ]

    header = ["Band", "Selected", "Least correlation", "Taken", "Radii, of 12", "Selected without the outlier"]
    print_table(header, map(band_row, bands, picks))

    def cell(j: int, t: int) -> str:
        both = _stars(fit.pvalues[j, t]), _stars(refit.pvalues[j, t])
        return both[0] if both[0] == both[1] else f"{both[0]} ({both[1] or 'none'})"

    print_table(
        ["Target", *X.columns[picks], "R²"],
        ([name, *(cell(j, t) for j in picks), f"{fit.r2[t]:.2f}"] for t, name in enumerate(Y)),
    )
