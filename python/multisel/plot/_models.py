"""Plots of paths, models and subsets."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from .._input.columns import band_labels
from .._input.layout import Layout
from .._results.criteria import r_squared
from .._results.model import Model
from .._results.path import Path
from .._results.subsets import Subsets
from .._types import Floats, Integers, Table
from ._axes import (
    ACCENT,
    FAINT,
    INK,
    PLAIN,
    feature_axis,
    marker_room,
    name_ticks,
    new_axes,
    parameter_axis,
    places_of,
    result_in,
    shade_bands,
    short,
    spectra,
    target_position,
)
from ._map import draw_map, places_on_map

#: A path whose coefficients grow by more than this, once it has half its R^2, gets a logarithmic scale.
_DWARFED = 25


def _by_column(layout: Layout, features: Integers, lines: Floats) -> tuple[Integers, Floats]:
    """Replace the lines of a factor's levels by their norm. Returns the columns, and their lines."""
    columns, first = np.unique(layout.owners[features], return_index=True)
    out = lines[first]
    for i, column in enumerate(columns):
        if column in layout.levels:
            out[i] = np.linalg.norm(lines[layout.owners[features] == column], axis=0)
    return columns, out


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


def path(result: Any, *, target: int | str | None = None, labels: int = 10, ax: Axes | None = None) -> Axes:
    """Plot the standardized coefficients along a path, one line for each feature or factor.

    Where the end of the path dwarfs its start, as on spectra, the scale is linear for the start and logarithmic beyond.

    Parameters
    ----------
    result : Path or estimator
    target : int or str, optional
        Whose coefficients to show. With several targets, the default is each feature's norm over them.
    labels : int
        How many features to colour and name: those that stand out over the whole path.
    ax : Axes, optional
    """
    result, ax = result_in(result, Path), new_axes(ax)
    layout, stored = result._layout, result._stored
    t = 0 if layout.q == 1 and target is None else None if target is None else target_position(layout, target)
    used = np.unique(stored["rows"])
    lines = np.zeros((len(used), len(result)))
    for k in range(len(result)):
        rows, values = result._point(k)
        values = values * stored["x_spread"][rows, None] / np.where(stored["y_spread"] > 0, stored["y_spread"], 1)
        lines[np.searchsorted(used, rows), k] = np.linalg.norm(values, axis=1) if t is None else values[:, t]
    used, lines = _by_column(layout, used, lines)
    peaks = np.abs(lines).max(axis=0, initial=0)
    ranked = np.argsort(-(np.abs(lines) / np.where(peaks > 0, peaks, 1)).sum(axis=1), kind="stable")
    named = ranked[: max(0, min(labels, 25))]
    if len(ranked) > len(named):
        ax.plot(result.params, lines[ranked[len(named) :]].T, color=FAINT, linewidth=0.5)
    drawn = [ax.plot(result.params, lines[i], linewidth=1.4)[0] for i in named]
    ax.axhline(0, color="black", linewidth=0.5)
    parameter_axis(ax, result.params, result.param_name)
    r2 = result._r2
    start = peaks[r2 >= r2.max() / 2].min()
    if peaks.max() > _DWARFED * start > 0:
        ax.set_yscale("symlog", linthresh=10 ** np.ceil(np.log10(start)))
        ax.set_ylim(min(0, 1.5 * lines.min()), max(0, 1.5 * lines.max()))
    scale = ax.yaxis.get_transform().transform
    low, high = scale(np.array(ax.get_ylim()))
    heights = _spread((scale(lines[named, -1]) - low) / (high - low), 0.038)
    for i, line, height in zip(named, drawn, heights, strict=True):
        _label(
            ax,
            str(layout.column(used[i])),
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
        LineCollection(spans, colors=INK, linewidths=np.clip(170 * marker_room(position[used], ax.get_ylim()), 1, 7)),
        autolim=False,
    )
    name_ticks(
        ax.xaxis,
        range(len(result)),
        [f"{value:.3g}" for value in result.params],
        max(3, int(ax.bbox.width / ax.figure.dpi * 1.3)),
    )
    ax.set(xlim=(-0.5, len(result) - 0.5), xlabel=f"{result.param_name} (points evenly spaced)")


def _over_spectrum(result: Model, spectrum: Table, wavelengths: Table, bands: Any, ax: Axes) -> None:
    layout = result._layout.reported
    chosen = result.support[np.unique(layout.owners[result.support], return_index=True)[1]]
    values = np.zeros((1, layout.p)) if spectrum is None else spectra(layout, spectrum)
    x, unit = places_of(layout, wavelengths)
    mean = values.mean(axis=0)
    if bands is not None:
        shade_bands(ax, x, np.array(band_labels(layout, bands)[0]), result.support)
    if len(values) > 1:
        ax.fill_between(x, *np.percentile(values, [5, 95], axis=0), color=INK, alpha=0.15, linewidth=0)
    ax.plot(x, mean, color=INK, linewidth=1.2)
    ax.vlines(x[chosen], 0, 1, transform=ax.get_xaxis_transform(), color=ACCENT, linewidth=0.6, alpha=0.6)
    ax.plot(x[chosen], mean[chosen], "o", color=ACCENT, markersize=4)
    ax.set(
        ylabel="mean, with 5% to 95%" if len(values) > 1 else "",
    )
    ax.set_xlabel(unit, **PLAIN)
    if spectrum is None:
        ax.set_yticks([])
    if x[0] != x[-1]:
        ax.set_xlim(x[0], x[-1])
    if x[0] != x[-1] and len(chosen) <= 36:
        top = ax.get_ylim()[1]
        for j, place in zip(chosen, _spread((x[chosen] - x[0]) / (x[-1] - x[0]), 0.025), strict=True):
            _label(
                ax,
                str(layout.column(layout.owners[j])),
                (x[j], top),
                (place, 1.05),
                ACCENT,
                rotation=90,
                ha="center",
                va="bottom",
                relpos=(0.5, 0),
            )


def selection(
    result: Any,
    spectrum: Table = None,
    *,
    wavelengths: Table = None,
    bands: Any = None,
    coordinates: Table = None,
    ax: Axes | None = None,
) -> Axes:
    """Plot which features are in along a path, or a model's features over a spectrum or on a map.

    Parameters
    ----------
    result : Path, Model or estimator
    spectrum : array or frame of shape (n, p) or (p,), optional
        Drawn under the selected features; X itself will do. For a path, those of its last point.
    wavelengths : array of shape (p,), optional
        The features' places on the x axis, in place of their labels' numbers.
    bands : array of shape (p,), optional
        A label for each feature, as `multisel.bands` returns. Those with a selected feature are shaded.
    coordinates : array or frame of shape (p, 2), optional
        Draws a map of all the features, with the selected ones marked. Where the targets are the features themselves,
        each point has the colour of its error: on the rows of ``spectrum`` if that is given, and else on the training
        rows. A single column is taken as ``wavelengths``.
    ax : Axes, optional
    """
    result = result_in(result, Path, Model)
    if coordinates is not None:
        model = result[-1] if isinstance(result, Path) else result
        places = places_on_map(model._layout.reported, coordinates)
        if places.shape[1] == 2:
            return draw_map(model, places, coordinates, spectrum, ax)
        wavelengths = places[model._layout.reported.owners, 0]
    ax = new_axes(ax)
    if isinstance(result, Path) and spectrum is None and bands is None and coordinates is None:
        _membership(result, ax)
    else:
        _over_spectrum(result[-1] if isinstance(result, Path) else result, spectrum, wavelengths, bands, ax)
    return ax


def _fit_by_size(fitted: Model, validation: Any, sizes: list[int], supports: list[Integers]) -> dict[int, Integers]:
    """Return a fit's features under its size; where each target has its own size, under each of those."""
    if isinstance(getattr(validation, "fit_index", None), list):
        own = validation.params[validation.fit_index].astype(int)
        return {size: fitted._entered[fitted._values[:, own == size].any(axis=1)] for size in set(own.tolist())}
    return {size: each for size, each in zip(sizes, supports, strict=True) if np.array_equal(each, fitted._entered)}


def subsets(result: Any, *, criterion: str | None = "bic", ax: Axes | None = None) -> Axes:
    """Plot the best subset of each size, with the share of the variance that it explains.

    Sizes that are not yet proven are drawn hollow.

    Parameters
    ----------
    result : Subsets or estimator
    criterion : str, optional
        Highlights the size that it chooses. For an estimator, it is the fit that is highlighted.
    ax : Axes, optional
    """
    estimator = getattr(result, "best_estimator_", result)
    fitted = getattr(estimator, "model_", None)
    result, ax = result_in(result, Subsets), new_axes(ax)
    sizes = [int(size) for size in result.sizes]
    supports = [result.model(size)._entered for size in sizes]
    position = feature_axis(ax.xaxis, result._layout, np.unique(np.concatenate([np.empty(0, int), *supports])))
    best = (
        sizes[int(np.argmin(result.scores(criterion) * (-1 if criterion == "adjr2" else 1)))]
        if criterion and sizes
        else None
    )
    title = f"{criterion} chooses size {best}" if best is not None else ""
    # At a size, the features that are highlighted.
    marked = {size: support for size, support in zip(sizes, supports, strict=True) if size == best}
    if fitted is not None:
        marked = _fit_by_size(fitted, getattr(estimator, "cv_", None), sizes, supports)
        title = f"the fit chooses size {' or '.join(map(str, sorted(marked)))}" if marked else ""
    side = np.clip(
        min(
            330 * marker_room(position[np.concatenate([np.empty(0, int), *supports])], ax.get_xlim()),
            190 / max(len(sizes), 1),
        ),
        2,
        10,
    )
    for size, support in zip(sizes, supports, strict=True):
        chosen = np.isin(support, marked.get(size, ()))
        for color, features in ((INK, support[~chosen]), (ACCENT, support[chosen])):
            if len(places := np.unique(position[features])):
                face = "none" if result.gap(size) else color
                ax.plot(places, [size] * len(places), "s", color=color, markersize=side, markerfacecolor=face)
    ax.yaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set(ylabel="size", title=title)
    ax.grid(axis="x", color=FAINT, linewidth=0.3)
    right = ax.secondary_yaxis("right")
    explained = [f"{r_squared(result._fit, result._results[size]['sums'][0, 1]):.3f}" for size in sizes]
    name_ticks(right.yaxis, sizes, explained, 20, fontsize=8)
    right.set_ylabel("R²")
    return ax
