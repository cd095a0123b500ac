"""Plots of the evidence for a selection: held-out error, residuals and tests."""

from __future__ import annotations

from statistics import NormalDist
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from .._results.cross_validation import CrossValidation
from .._results.discoveries import Discoveries
from .._results.least_squares import LeastSquares
from ._axes import ACCENT, FAINT, INK, PLAIN, axes_for, feature_axis, name_ticks, parameter_axis, short, target_position


def cross_validation(result: CrossValidation, *, ax: Axes | None = None) -> Axes:
    """Plot the held-out error with a band of one standard error, and mark the two chosen models."""
    ax = axes_for(result, (CrossValidation,), ax)
    ax.fill_between(
        result.params, result.mean - result.stderr, result.mean + result.stderr, color=INK, alpha=0.2, linewidth=0
    )
    ax.plot(result.params, result.mean, color=INK, marker="." if len(result.params) <= 50 else "")
    for k, name, marker in ((result.best_index, "least error", "o"), (result.one_se_index, "one standard error", "D")):
        label = f"{name}: {result.n_features[k]} features"
        ax.plot(
            result.params[k],
            result.mean[k],
            marker,
            color=ACCENT,
            fillstyle="full" if marker == "o" else "none",
            label=label,
            clip_on=False,
        )
    ax.axhline(
        result.mean[result.best_index] + result.stderr[result.best_index], color=ACCENT, linewidth=0.6, linestyle=":"
    )
    parameter_axis(ax, result.params, result.param_name)
    if result.mean.max() > 20 * result.mean.min() > 0:
        ax.set_yscale("log")
        ax.set_ylim(0.6 * result.mean.min(), 1.5 * result.mean.max())
    ax.set_ylabel("held-out mean squared error")
    ax.legend(frameon=False)
    return ax


def diagnostics(result: LeastSquares, *, target: int | str | None = None, ax: Any = None) -> Any:
    """Plot the jackknifed residuals against the fitted values, and against normal quantiles.

    Parameters
    ----------
    result : LeastSquares
    target : int or str, optional
        By default all of them, with their fitted values standardized so that they share the panels.
    ax : Axes or a pair of Axes, optional
        One is split: it keeps the residuals, and the quantiles get a new panel beside it.
    """
    if ax is None or isinstance(ax, Axes):
        ax = left = axes_for(result, (LeastSquares,), ax, (9.5, 4.2))
        spec = left.get_subplotspec()
        if spec is None:
            right = left.inset_axes((0.65, 0.08, 0.33, 0.33))
        else:
            halves = spec.subgridspec(1, 2)
            left.set_subplotspec(halves[0])
            right = left.figure.add_subplot(halves[1], sharey=left)
    else:
        left, right = (axes_for(result, (LeastSquares,), each) for each in np.ravel(ax))
    layout = result._layout
    targets = range(layout.q) if target is None else [target_position(layout, target)]
    colors = mpl.colormaps["tab20" if len(targets) > 10 else "tab10"]
    for number, t in enumerate(targets):
        fitted, residual = (
            values.reshape(-1, layout.q)[:, t] for values in (result.fitted, result.jackknife_residuals)
        )
        fitted, residual = fitted[np.isfinite(residual)], residual[np.isfinite(residual)]
        if len(targets) > 1 and len(fitted):
            fitted = (fitted - fitted.mean()) / (fitted.std() or 1)
        style: dict[str, Any] = {
            "color": colors(number % colors.N),
            "markersize": 5 if len(targets) == 1 else 3,
            "alpha": 0.8,
        }
        left.plot(fitted, residual, ".", **style)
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
            names,
            fontsize=7,
            frameon=False,
            markerscale=2.5,
            loc="center left",
            bbox_to_anchor=(1, 0.5),
        )
        for text in legend.get_texts():
            text.set(**PLAIN)
    left.axhline(0, color="black", linewidth=0.6)
    right.axline((0, 0), slope=1, color="black", linewidth=0.6)
    left.set_xlabel(f"fitted {names[0]}" if len(targets) == 1 else "fitted value, standardized", **PLAIN)
    left.set_ylabel("jackknifed residual")
    right.set_xlabel("normal quantile")
    return ax


def discoveries(result: Discoveries, *, ax: Axes | None = None) -> Axes:
    """Plot a map of features against targets, coloured by the t statistic or by the bits saved."""
    ax = axes_for(result, (Discoveries,), ax, (8.5, 4.5))
    layout, evidence = result._layout, result._evidence_columns()
    position = feature_axis(ax.xaxis, layout, result.support)
    name_ticks(ax.yaxis, range(layout.q), layout.targets(), 30, fontsize=8)
    ax.set(ylim=(layout.q - 0.5, -0.5), ylabel="target", facecolor="#f4f5f6")
    ax.grid(axis="y", color=FAINT, linewidth=0.3)
    ax.set_axisbelow(True)
    if len(result) == 0:
        ax.text(0.5, 0.5, "no discoveries", transform=ax.transAxes, ha="center", va="center")
        return ax
    signed = "tvalue" in evidence
    values = evidence["tvalue" if signed else "bits_saved"]
    top = float(np.abs(values[np.isfinite(values)]).max(initial=1))
    width, height = np.clip(380 / np.ptp(ax.get_xlim()), 0.9, 12), np.clip(200 / layout.q, 1.5, 12)
    marks = ax.scatter(
        position[result._features],
        result._targets,
        c=np.clip(values, -top, top),
        s=height**2,
        marker="|",
        linewidths=width,
        cmap=mpl.colors.LinearSegmentedColormap.from_list("signed", ["#08306b", "#6baed6", FAINT, "#fc9272", "#67000d"])
        if signed
        else "viridis_r",
        vmin=-top if signed else 0,
        vmax=top,
        rasterized=len(result) > 20000,
    )
    ax.figure.colorbar(marks, ax=ax, label="t statistic" if signed else "bits saved by the feature")
    return ax
