"""A model's sensors on a map."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from .._input.frames import as_frame
from .._input.instruments import row_for_each_column
from .._input.layout import Layout
from .._input.new_rows import read_features
from .._results.model import Model
from .._text import counted
from .._types import Floats, Table
from ._axes import ACCENT, FAINT, PLAIN, new_axes, short

#: Up to this many sensors are named.
_MOST_NAMED = 20
#: A map that would be this many times longer than wide is stretched instead.
_LONGEST = 6


def places_on_map(layout: Layout, coordinates: Table) -> Floats:
    """Return where each column lies, on a line or in a plane."""
    places = row_for_each_column(layout, coordinates, "coordinates")
    if places.shape not in ((layout.width, 1), (layout.width, 2)):
        raise ValueError(
            f"coordinates must have a row for each of the {layout.width} features, and one or two columns; "
            f"found shape {places.shape}"
        )
    return places


def _predicts_itself(model: Model) -> bool:
    """Return whether X was also Y. Then every sensor has a positive weight on its own reading."""
    layout = model._layout
    if layout.levels or layout.p != layout.q or layout.flat:
        return False
    if layout.feature_names and layout.target_names:
        return layout.feature_names == layout.target_names
    return bool((model._values[np.arange(len(model.support)), model.support] > 0).all())


def _errors(model: Model, readings: Table) -> tuple[Floats, str]:
    """Return each point's error, and what it is."""
    if readings is not None:
        misses = model.predict(readings) - read_features(model._layout, readings, np.arange(model._layout.p))
        return np.sqrt(np.mean(misses**2, axis=0)), "RMS error"
    if model._spread is None:
        return np.sqrt(model.rss), "root of the RSS"
    return np.sqrt(model.rss / model._spread["n"]), "RMS error, training rows"


def _cell_area(ax: Axes, places: Floats) -> float:
    """Return the area, in square points, of markers that tile a grid and leave scattered points apart."""
    ax.figure.canvas.figure.draw_without_rendering()
    points = ax.transData.transform(places) * 72 / ax.figure.dpi
    some = points[:: max(1, len(points) // 50)]
    distances = np.linalg.norm(some[:, None] - points, axis=2)
    nearest = np.median(np.where(distances > 0, distances, np.inf).min(axis=1))
    return float(np.clip(1.05 * nearest, 1, 30) ** 2)


def draw_map(model: Model, places: Floats, coordinates: Table, readings: Table, ax: Axes | None) -> Axes:
    """Draw every column at its place, and mark the selected ones."""
    layout, (x, y), frame = model._layout.reported, places.T, as_frame(coordinates)
    chosen, (wide, high) = layout.columns_of(model.support), np.ptp(places, axis=0)
    to_scale = max(wide, high) < _LONGEST * min(wide, high)
    ax = new_axes(ax, (7.5, min(6, 1 + 6 * high / wide) if to_scale else 4.5))
    if _predicts_itself(model):
        errors, meaning = _errors(model, readings)
        field = ax.scatter(x, y, c=errors, marker="s", linewidths=0, cmap="viridis", vmin=0)
        ax.figure.colorbar(field, cax=ax.inset_axes((1.03, 0, 0.03, 1)), label=meaning)
    else:
        field = ax.scatter(x, y, color=FAINT, marker="s", linewidths=0)
    ax.plot(x[chosen], y[chosen], "o", color=ACCENT, markeredgecolor="white", markersize=8)
    box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0, "alpha": 0.8}
    for j in chosen if len(chosen) <= _MOST_NAMED else ():
        name = short(str(layout.column(j)))
        ax.annotate(name, (x[j], y[j]), (6, 6), textcoords="offset points", fontsize=8, bbox=box, **PLAIN)
    names = frame.labels if frame is not None and frame.labels else ["", ""]
    ax.set_xlabel(names[0] if isinstance(names[0], str) else "", **PLAIN)
    ax.set_ylabel(names[1] if isinstance(names[1], str) else "", **PLAIN)
    ax.set_title(f"{counted(len(chosen), 'sensor')} among {layout.width} places")
    if to_scale:
        ax.set_aspect("equal")
    field.set_sizes([_cell_area(ax, places)])
    return ax
