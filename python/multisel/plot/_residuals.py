"""Plots of a fit's residuals."""

from __future__ import annotations

from statistics import NormalDist
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from .._native import core
from .._results.least_squares import LeastSquares, fit_least_squares
from .._results.model import Model
from .._types import Table
from ._axes import PLAIN, new_axes, result_in, short, target_position

#: No more outliers than this are named.
_MOST_NAMED = 8


def _name_outliers(ax: Axes, fit: LeastSquares, points: list[tuple[float, float, int]]) -> None:
    """Name each row whose residual is too large for chance at 5%, among all the points: fitted value, residual, row."""
    df = float(np.min(fit.df)) - 1
    least = core.interval_t(1 - 0.05 / len(points), df) if points and df > 0 else np.inf
    worst: dict[int, tuple[float, float]] = {}
    for x, residual, row in sorted((each for each in points if abs(each[1]) > least), key=lambda each: -abs(each[1])):
        worst.setdefault(row, (x, residual))
    for row, point in list(worst.items())[:_MOST_NAMED]:
        name = short(fit._row_names.get(row, str(row)))
        ax.annotate(name, point, (4, 0), textcoords="offset points", fontsize=8, va="center", **PLAIN)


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
        By default all of them, with their fitted values standardized so that they share the panels.
    ax : Axes or a pair of Axes, optional
        One is split: it keeps the residuals, and the quantiles get a new panel beside it.
    """
    missing = getattr(result, "missing", "raise")
    result = result_in(result, Model)
    if X is not None or not isinstance(result, LeastSquares):
        result = fit_least_squares(result._least_squares_call(X, Y, missing=missing))
    if ax is None or isinstance(ax, Axes):
        ax = left = new_axes(ax, (9.5, 4.2))
        spec = left.get_subplotspec()
        if spec is None:
            right = left.inset_axes((0.65, 0.08, 0.33, 0.33))
        else:
            halves = spec.subgridspec(1, 2)
            left.set_subplotspec(halves[0])
            right = left.figure.add_subplot(halves[1], sharey=left)
    else:
        left, right = np.ravel(ax)
    layout = result._layout
    targets = range(layout.q) if target is None else [target_position(layout, target)]
    colors = mpl.colormaps["tab20" if len(targets) > 10 else "tab10"]
    points: list[tuple[float, float, int]] = []
    for number, t in enumerate(targets):
        fitted, residual = (
            values.reshape(-1, layout.q)[:, t] for values in (result.fitted, result.jackknife_residuals)
        )
        rows = np.flatnonzero(np.isfinite(residual))
        fitted, residual = fitted[rows], residual[rows]
        if len(targets) > 1 and len(fitted):
            fitted = (fitted - fitted.mean()) / (fitted.std() or 1)
        style: dict[str, Any] = {
            "color": colors(number % colors.N),
            "markersize": 5 if len(targets) == 1 else 3,
            "alpha": 0.8,
        }
        left.plot(fitted, residual, ".", **style)
        points += zip(fitted.tolist(), residual.tolist(), rows.tolist(), strict=True)
        right.plot(
            [NormalDist().inv_cdf((i + 0.5) / len(residual)) for i in range(len(residual))],
            np.sort(residual),
            ".",
            **style,
        )
    names = [short(layout.targets()[t]) for t in targets]
    if 1 < len(targets) <= 20:
        legend = right.legend(
            right.lines[-len(names) :],
            ["target"] * len(names),  # Matplotlib would leave out a name that starts with an underscore.
            fontsize=7,
            frameon=False,
            markerscale=2.5,
            loc="center left",
            bbox_to_anchor=(1, 0.5),
        )
        for text, name in zip(legend.get_texts(), names, strict=True):
            text.set(text=name, **PLAIN)
    _name_outliers(left, result, points)
    left.axhline(0, color="black", linewidth=0.6)
    right.axline((0, 0), slope=1, color="black", linewidth=0.6)
    left.set_xlabel(f"fitted {names[0]}" if len(targets) == 1 else "fitted value, standardized", **PLAIN)
    left.set_ylabel("jackknifed residual")
    right.set_xlabel("normal quantile")
    return ax
