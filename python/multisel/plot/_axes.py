"""What the plots share: axes, labels that stay plain text, and scales."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import Any, TypeVar

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, MaxNLocator

from .._input.columns import for_each_column
from .._input.frames import as_frame
from .._input.layout import Layout
from .._input.new_rows import read_features
from .._input.numbers import as_vector
from .._text import warn
from .._types import Floats, Integers, Table

INK, ACCENT, FAINT = "#1f5f99", "#c8401e", "#b8bec6"
#: Keeps a name such as $x$ from being typeset.
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
#: Up to this many features get a labelled row or column each.
MOST_LABELS = 40
_NUMBERED = re.compile(r"(\D*)(\d+(?:\.\d+)?)(\D*)")


_Result = TypeVar("_Result")


def result_in(given: Any, *kinds: type[_Result]) -> _Result:
    """Return what is to be plotted: the result itself, or the first of these kinds that a fitted estimator holds."""
    if isinstance(given, kinds):
        return given
    names = " or ".join(kind.__name__ for kind in kinds)
    given = getattr(given, "best_estimator_", given)
    if not hasattr(given, "get_support"):
        raise TypeError(f"result must be a {names}, or a fitted estimator; found {type(given).__name__}")
    if not hasattr(given, "model_"):
        raise ValueError(f"result must be fitted; call this {type(given).__name__}'s fit first")
    validation = getattr(given, "cv_", None)
    held = [given.model_, validation, getattr(given, "_result", None), getattr(validation, "result", None)]
    held.append(getattr(given, "posterior_", None))
    for each in held:
        if isinstance(each, kinds):
            return each
    raise TypeError(f"result must be a {names}, and the fit of this {type(given).__name__} made none")


def new_axes(ax: Axes | None, size: tuple[float, float] = (7.5, 4.5)) -> Axes:
    """Return the given axes, or else those of a new figure."""
    return plt.subplots(figsize=size, layout="constrained")[1] if ax is None else ax


def split(ax: Axes, rows: int, columns: int, **grid: Any) -> Axes:
    """Leave the first of two cells to some axes, and return new ones in the other. Axes in no grid get an inset."""
    spec = ax.get_subplotspec()
    if spec is None:
        return ax.inset_axes((0.65, 0.08, 0.33, 0.33))
    cells = spec.subgridspec(rows, columns, **grid)
    ax.set_subplotspec(cells[0])
    return ax.figure.add_subplot(cells[1])


def panels(ax: Any, count: int, size: tuple[float, float], most_across: int = 4) -> list[Axes]:
    """Return `count` axes: those that are given, or a grid that starts with `ax` and fills its place."""
    if not (ax is None or isinstance(ax, Axes)):
        if len(given := list(np.ravel(ax))) != count:
            raise ValueError(f"ax must be one Axes, or {count} of them; found {len(given)}")
        return given
    rows = -(-count // most_across)
    across = -(-count // rows)
    ax = new_axes(ax, (size[0] * across, size[1] * rows))
    if count == 1:
        return [ax]
    if (spec := ax.get_subplotspec()) is None:
        raise ValueError(f"ax must be in a grid, or else be {count} Axes")
    cells = spec.subgridspec(rows, across)
    ax.set_subplotspec(cells[0])
    return [ax, *(ax.figure.add_subplot(cells[k]) for k in range(1, count))]


def shown_targets(layout: Layout, target: int | str | None) -> list[int]:
    """Return the target that is asked for, or else all, up to as many as a page holds."""
    most = 24
    if target is None and layout.q > most:
        warn(f"only the first {most} of the {layout.q} targets are drawn; pass target for any other")
    return list(range(min(layout.q, most))) if target is None else [target_position(layout, target)]


def short(name: str) -> str:
    """Cut a long name."""
    return name if len(name) <= 24 else name[:21] + "..."


class _PlainNames(Formatter):
    """Names for ticks. Matplotlib makes new ticks when a spine moves or an axis is shared, and would typeset those."""

    def __init__(self, places: Sequence[float], names: Sequence[str]) -> None:
        self._names = dict(zip(places, names, strict=True))

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self._names.get(x, "")

    def format_ticks(self, values: list[float]) -> list[str]:
        """Also make plain the ticks of every axis that is about to show these names."""
        axis: Any = self.axis
        shared = getattr(axis.axes, f"get_shared_{axis.axis_name}_axes")()
        for axes in shared.get_siblings(axis.axes):
            for tick in getattr(axes, f"{axis.axis_name}axis").get_major_ticks(len(values)):
                for label in (tick.label1, tick.label2):
                    label.set(**PLAIN)
        return super().format_ticks(values)


def name_ticks(axis: Axis, positions: Sequence[float] | Floats, names: Sequence[str], most: int, **style: Any) -> None:
    """Label up to `most` of the positions, evenly."""
    step = max(1, -(-len(names) // most))
    places, shown = list(positions[::step]), [short(name) for name in names[::step]]
    axis.set_ticks(places, shown, **PLAIN, **style)
    axis.set_major_formatter(_PlainNames(places, shown))


def numeric_labels(layout: Layout) -> tuple[Floats, str] | None:
    """Return the numbers in the column labels and the text around them, if that is the same and they run one way."""
    if layout.levels or layout.p < 2 or not layout.feature_names:
        return None
    parts = [_NUMBERED.fullmatch(name) for name in layout.feature_names]
    around = {(part[1], part[3]) if part else None for part in parts}
    if len(around) > 1 or None in around:
        return None
    values = np.array([float(part[2]) for part in parts if part])
    steps = np.diff(values)
    unit = " ".join(filter(None, (text.strip(" _.-") for text in around.pop() or ())))
    return (values, unit) if (steps > 0).all() or (steps < 0).all() else None


def feature_axis(axis: Axis, layout: Layout, used: Integers) -> Floats:
    """Lay the columns along an axis, and return every feature's position on it. A factor's levels share one.

    A few get a labelled place each. Many keep their own order and spacing, which on a spectrum shows the bands.
    """
    across = axis is axis.axes.xaxis
    limits = axis.axes.set_xlim if across else axis.axes.set_ylim
    columns, numbers = layout.columns_of(used), numeric_labels(layout)
    if numbers is not None and layout.p > MOST_LABELS and (len(columns) > MOST_LABELS // 2 or not len(columns)):
        values, unit = numbers
        margin = 0.01 * (values[-1] - values[0])
        limits(values[0] - margin, values[-1] + margin)
        axis.set_label_text(unit or "feature", **PLAIN)
        return values
    position = np.arange(layout.width, dtype=float)
    few = len(columns) <= MOST_LABELS
    shown = columns if few else np.arange(layout.width)
    position[shown] = np.arange(len(shown))
    names = [str(layout.column(j)) for j in shown]
    name_ticks(axis, position[shown], names, MOST_LABELS if few else 20, fontsize=8, rotation=90 * across)
    margin = max(0.6, 0.01 * len(shown))
    limits(-margin, max(len(shown) - 1, 0) + margin)
    axis.set_label_text("feature" if few else "feature, by position; only some are named")
    return np.asarray(position[layout.owners])


def marker_room(position: Floats, limits: tuple[float, float]) -> float:
    """Return the share of an axis that one feature has."""
    steps = np.diff(np.unique(position))
    return float((np.median(steps) if len(steps) else 1) / abs(limits[1] - limits[0]))


def shade_bands(ax: Axes, x: Floats, labels: Integers, features: Integers) -> None:
    """Shade each run of a band that holds one of the features."""
    ends = np.r_[x[0], (x[1:] + x[:-1]) / 2, x[-1]]
    starts = np.flatnonzero(np.diff(labels, prepend=-2, append=-2))
    wanted = set(labels[features].tolist()) - {-1}
    for start, stop in itertools.pairwise(starts):
        if labels[start] in wanted:
            ax.axvspan(ends[start], ends[stop], facecolor=ACCENT, edgecolor="white", alpha=0.16, zorder=0)


def parameter_axis(ax: Axes, params: Floats, name: str) -> None:
    """Run the x axis the way that the path does, on a log scale if its parameter spans decades."""
    positive = params[params > 0]
    if name == "size":
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    elif (
        name != "distance"
        and len(positive) > 1
        and positive.max() > (30 if params[0] > params[-1] else 3000) * positive.min()
    ):
        if len(positive) == len(params):
            ax.set_xscale("log")
        else:
            ax.set_xscale("symlog", linthresh=10 ** np.floor(np.log10(positive.min())), linscale=0.5)
    if params[0] != params[-1]:
        ax.set_xlim(params[0], params[-1])
    ax.set_xlabel(name)


def for_each_feature(layout: Layout, value: Table, argument: str) -> Floats:
    """Return a number for each feature. Labelled ones are matched by label."""
    values = as_vector(for_each_column(layout, value, argument), argument)
    if layout.complete and values.shape == (layout.reported.p,):
        return np.asarray(values[np.cumsum(layout.is_reported) - layout.is_reported])
    if values.shape != (layout.p,):
        raise ValueError(
            f"{argument} must have one entry for each of the {layout.p} features; found shape {values.shape}"
        )
    return values


def places_of(layout: Layout, wavelengths: Table) -> tuple[Floats, str]:
    """Return each feature's place along a spectrum, and the name of that axis."""
    if wavelengths is not None:
        return for_each_feature(layout, wavelengths, "wavelengths"), "wavelength"
    values, unit = numeric_labels(layout) or (layout.owners.astype(float), "")
    return values, unit or "feature"


def spectra(layout: Layout, spectrum: Table) -> Floats:
    """Return one spectrum or many as rows."""
    frame = as_frame(spectrum)
    if np.ndim(spectrum) == 1 if frame is None else frame.flat:
        return for_each_feature(layout, spectrum, "spectrum")[None]
    return read_features(layout, spectrum, np.arange(layout.p))


def target_position(layout: Layout, target: int | str) -> int:
    """Resolve a target given by position or by name."""
    labels = layout.targets()
    if target in labels:
        return labels.index(str(target))
    if isinstance(target, str) or not 0 <= target < layout.q:
        raise ValueError(f"target must be one of {labels}, or a position among them; found {target!r}")
    return target
