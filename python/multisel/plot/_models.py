"""Plots of paths, models and subsets."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from .._results.model import Model
from .._results.path import Path
from .._results.subsets import Subsets
from .._types import Floats, Table
from ._axes import (
    ACCENT,
    FAINT,
    INK,
    PLAIN,
    axes_for,
    feature_axis,
    for_each_feature,
    name_ticks,
    parameter_axis,
    short,
    spectra,
    target_position,
)


def _spread(wanted: Floats, distance: float) -> Floats:
    """Move positions in [0, 1] apart until neighbours are `distance` apart."""
    order = np.argsort(wanted)
    steps = distance * np.arange(len(wanted))
    pushed = np.minimum(np.maximum.accumulate(np.maximum(wanted[order] - steps, 0.02)), 0.98 - steps.max(initial=0))
    return np.asarray((pushed + steps)[np.argsort(order)])


def _label(
    ax: Axes, name: str, point: tuple[float, float], place: tuple[float, float], color: Any, **style: Any
) -> None:
    arrow = {
        "arrowstyle": "-",
        "color": color,
        "linewidth": 0.5,
        "shrinkA": 0,
        "shrinkB": 0,
        "relpos": style.pop("relpos"),
    }
    ax.annotate(
        short(name),
        point,
        place,
        textcoords="axes fraction",
        color=color,
        fontsize=8,
        arrowprops=arrow,
        annotation_clip=False,
        **PLAIN,
        **style,
    )


def path(result: Path, *, target: int | str | None = None, labels: int = 10, ax: Axes | None = None) -> Axes:
    """Plot the standardized coefficients along a path, one line for each feature.

    Parameters
    ----------
    result : Path
    target : int or str, optional
        Whose coefficients to show. With several targets, the default is each feature's norm over them.
    labels : int
        How many features to colour and name: those whose lines reach the furthest.
    ax : Axes, optional
    """
    ax = axes_for(result, (Path,), ax)
    layout, stored = result._layout, result._stored
    t = 0 if layout.q == 1 and target is None else None if target is None else target_position(layout, target)
    used = np.unique(stored["rows"])
    lines = np.zeros((len(used), len(result)))
    for k in range(len(result)):
        rows, values = result._point(k)
        values = values * stored["x_spread"][rows, None] / np.where(stored["y_spread"] > 0, stored["y_spread"], 1)
        lines[np.searchsorted(used, rows), k] = np.linalg.norm(values, axis=1) if t is None else values[:, t]
    ranked = np.argsort(-np.abs(lines).max(axis=1), kind="stable")
    named = ranked[: max(0, min(labels, 25))]
    if len(ranked) > len(named):
        ax.plot(result.params, lines[ranked[len(named) :]].T, color=FAINT, linewidth=0.5)
    drawn = [ax.plot(result.params, lines[i], linewidth=1.4)[0] for i in named]
    ax.axhline(0, color="black", linewidth=0.5)
    parameter_axis(ax, result.params, result.param_name)
    low, high = ax.get_ylim()
    for i, line, height in zip(named, drawn, _spread((lines[named, -1] - low) / (high - low), 0.038), strict=True):
        _label(
            ax,
            layout.feature(used[i]),
            (result.params[-1], lines[i, -1]),
            (1.03, height),
            line.get_color(),
            va="center",
            relpos=(0, 0.5),
        )
    ax.set_ylabel(
        "norm of the standardized coefficients" if t is None else f"standardized coefficient, {layout.targets()[t]}",
        **PLAIN,
    )
    return ax


def _membership(result: Path, ax: Axes) -> None:
    supports = [result._support(k) for k in range(len(result))]
    used = np.unique(np.concatenate(supports))
    position = feature_axis(ax.yaxis, result._layout, used)
    inside = np.zeros((len(used), len(result) + 2), dtype=np.int8)
    for k, support in enumerate(supports):
        inside[np.searchsorted(used, support), k + 1] = 1
    rows, edges = np.nonzero(np.diff(inside))
    spans = [
        [(start - 0.5, position[used[i]]), (end - 0.5, position[used[i]])]
        for i, start, end in zip(rows[::2], edges[::2], edges[1::2], strict=True)
    ]
    ax.add_collection(
        LineCollection(spans, colors=INK, linewidths=np.clip(170 / np.ptp(ax.get_ylim()), 1, 7)), autolim=False
    )
    name_ticks(ax.xaxis, range(len(result)), [f"{value:.3g}" for value in result.params], 9)
    ax.set(xlim=(-0.5, len(result) - 0.5), xlabel=f"{result.param_name} (points evenly spaced)")


def _over_spectrum(result: Model, spectrum: Table, wavelengths: Table, ax: Axes) -> None:
    layout, chosen = result._layout, result.support
    values = np.zeros((1, layout.p)) if spectrum is None else spectra(layout, spectrum)
    x = (
        np.arange(layout.p, dtype=float)
        if wavelengths is None
        else for_each_feature(layout, wavelengths, "wavelengths")
    )
    mean = values.mean(axis=0)
    if len(values) > 1:
        ax.fill_between(x, *np.percentile(values, [5, 95], axis=0), color=INK, alpha=0.15, linewidth=0)
    ax.plot(x, mean, color=INK, linewidth=1.2)
    ax.vlines(x[chosen], 0, 1, transform=ax.get_xaxis_transform(), color=ACCENT, linewidth=0.6, alpha=0.6)
    ax.plot(x[chosen], mean[chosen], "o", color=ACCENT, markersize=4)
    ax.set(
        xlabel="feature" if wavelengths is None else "wavelength",
        ylabel="mean, with 5% to 95%" if len(values) > 1 else "",
    )
    if spectrum is None:
        ax.set_yticks([])
    if layout.p > 1:
        ax.set_xlim(x[0], x[-1])
    if layout.p > 1 and len(chosen) <= 36:
        top = ax.get_ylim()[1]
        for j, place in zip(chosen, _spread((x[chosen] - x[0]) / (x[-1] - x[0]), 0.025), strict=True):
            _label(
                ax,
                layout.feature(j),
                (x[j], top),
                (place, 1.05),
                ACCENT,
                rotation=90,
                ha="center",
                va="bottom",
                relpos=(0.5, 0),
            )


def selection(
    result: Path | Model, spectrum: Table = None, *, wavelengths: Table = None, ax: Axes | None = None
) -> Axes:
    """Plot which features are in along a path, or a model's features over a spectrum.

    Parameters
    ----------
    result : Path or Model
    spectrum : array or frame of shape (n, p) or (p,), optional
        Drawn under the selected features; X itself will do. For a path, those of its last point.
    wavelengths : array of shape (p,), optional
        The features' places on the x axis.
    ax : Axes, optional
    """
    ax = axes_for(result, (Path, Model), ax)
    if isinstance(result, Path) and spectrum is None:
        _membership(result, ax)
    else:
        _over_spectrum(result[-1] if isinstance(result, Path) else result, spectrum, wavelengths, ax)
    return ax


def subsets(result: Subsets, *, criterion: str | None = "bic", ax: Axes | None = None) -> Axes:
    """Plot the best subset of each size, with the share of the variance that it explains.

    Sizes that are not yet proven are drawn hollow.

    Parameters
    ----------
    result : Subsets
    criterion : str, optional
        Highlights the size that it chooses.
    ax : Axes, optional
    """
    ax = axes_for(result, (Subsets,), ax)
    sizes = [int(size) for size in result.sizes]
    supports = [result.model(size).support for size in sizes]
    position = feature_axis(ax.xaxis, result._layout, np.unique(np.concatenate([np.empty(0, int), *supports])))
    best = (
        sizes[int(np.argmin(result.scores(criterion) * (-1 if criterion == "adjr2" else 1)))]
        if criterion and sizes
        else None
    )
    side = np.clip(min(330 / np.ptp(ax.get_xlim()), 190 / max(len(sizes), 1)), 2, 10)
    for size, support in zip(sizes, supports, strict=True):
        color = ACCENT if size == best else INK
        ax.plot(
            position[support],
            [size] * len(support),
            "s",
            color=color,
            markersize=side,
            markerfacecolor="none" if result.gap(size) else color,
        )
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(ylabel="size", title=f"{criterion} chooses size {best}" if best is not None else "")
    ax.grid(axis="x", color=FAINT, linewidth=0.3)
    right = ax.secondary_yaxis("right")
    explained = [f"{1 - sum(result._results[size]['scaled_rss']) / (result._fit['total'] or 1):.3f}" for size in sizes]
    name_ticks(right.yaxis, sizes, explained, 20, fontsize=8)
    right.set_ylabel("R²")
    return ax
