"""Plots of a fit's residuals."""

from __future__ import annotations

from statistics import NormalDist
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._native import core
from .._results.least_squares import LeastSquares, fit_least_squares
from .._results.model import Model
from .._types import Floats, Table
from ._axes import INK, PLAIN, new_axes, panels, result_in, short, shown_targets, split

#: No more outliers than this are named.
_MOST_NAMED = 8


def _name_outliers(ax: Axes, fit: LeastSquares, fitted: Floats, residuals: Floats, tests: int) -> None:
    """Name each row whose residual is too large for chance at 5%, among so many."""
    df = float(np.min(fit.df)) - 1
    least = core.interval_t(1 - 0.05 / tests, df) if tests and df > 0 else np.inf
    sizes = np.where(np.isfinite(residuals), np.abs(residuals), 0)
    for row in np.argsort(-sizes, kind="stable")[: min(_MOST_NAMED, np.count_nonzero(sizes > least))].tolist():
        name, point = short(fit._row_names.get(row, str(row))), (fitted[row], residuals[row])
        ax.annotate(name, point, (4, 0), textcoords="offset points", fontsize=8, va="center", **PLAIN)


def _pairs(ax: Any, count: int) -> list[tuple[Axes, Axes]]:
    """Return the axes for each target's residuals, and for its quantiles."""
    if ax is None or isinstance(ax, Axes):
        lefts = panels(ax or (new_axes(None, (9.5, 4.2)) if count == 1 else None), count, (7, 2.5), 1 + (count > 4))
        pairs = [(left, split(left, 1, 2)) for left in lefts]
        for left, right in pairs:
            right.sharey(left)
        return pairs
    given = panels(ax, 2 if np.size(ax) == 2 else 2 * count, (0, 0))
    return [(given[0], given[1])] * count if len(given) == 2 else list(zip(given[::2], given[1::2], strict=True))


def diagnostics(
    result: Any, X: Table = None, Y: Table = None, *, target: int | str | None = None, ax: Any = None
) -> Any:
    """Plot the jackknifed residuals against the fitted values, and against normal quantiles.

    Outliers, by Bonferroni's test at 5%, are named by their row's label or position.

    Parameters
    ----------
    result : LeastSquares, Model or estimator
    X, Y : optional
        The data on which to fit the selected features. Only `multisel.least_squares` keeps residuals of its own.
    target : int or str, optional
        By default each of the first 24 gets a pair of panels.
    ax : Axes, or a pair of Axes for each target, optional
        One is split: it keeps the first target's residuals. A single pair is shared by all the targets.
    """
    missing = getattr(result, "missing", "raise")
    result = result_in(result, Model)
    if X is not None or not isinstance(result, LeastSquares):
        result = fit_least_squares(result._least_squares_call(X, Y, missing=missing))
    layout = result._layout
    targets = shown_targets(layout, target)
    pairs = _pairs(ax, len(targets))
    all_fitted, all_residuals = (each.reshape(-1, layout.q) for each in (result.fitted, result.jackknife_residuals))
    tests = int(np.isfinite(all_residuals[:, targets]).sum())
    pooled = len(targets) > 1 and pairs[0] == pairs[-1]
    for t, (left, right) in zip(targets, pairs, strict=True):
        fitted, residuals = all_fitted[:, t], all_residuals[:, t]
        if pooled:
            fitted = (fitted - np.nanmean(fitted)) / (np.nanstd(fitted) or 1)
        ordered = np.sort(residuals[np.isfinite(residuals)])
        quantiles = [NormalDist().inv_cdf((i + 0.5) / len(ordered)) for i in range(len(ordered))]
        style: dict[str, Any] = {"color": f"C{t % 10}" if pooled else INK, "markersize": 5, "alpha": 0.8}
        left.plot(fitted, residuals, ".", **style)
        right.plot(quantiles, ordered, ".", **style)
        _name_outliers(left, result, fitted, residuals, tests)
        left.axhline(0, color="black", linewidth=0.6)
        right.axline((0, 0), slope=1, color="black", linewidth=0.6)
        left.set_xlabel("fitted value, standardized" if pooled else f"fitted {short(layout.targets()[t])}", **PLAIN)
        left.set_ylabel("jackknifed residual")
        right.set_xlabel("normal quantile")
    return pairs[0][0] if ax is None else ax
