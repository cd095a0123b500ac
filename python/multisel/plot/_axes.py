"""What the plots share: axes, labels that stay plain text, and scales."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import MaxNLocator

from .._input.columns import for_each_column
from .._input.frames import as_frame
from .._input.layout import Layout
from .._input.new_rows import read_features
from .._input.numbers import as_vector
from .._types import Floats, Integers, Table

INK, ACCENT, FAINT = "#1f5f99", "#c8401e", "#b8bec6"
#: Keeps a name such as $x$ from being typeset.
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
#: Up to this many features get a labelled row or column each.
MOST_LABELS = 40


def axes_for(result: object, kinds: tuple[type, ...], ax: Axes | None, size: tuple[float, float] = (7.5, 4.5)) -> Axes:
    """Check what is to be plotted, and return the axes for it."""
    if not isinstance(result, kinds):
        raise TypeError(
            f"result must be a {' or '.join(kind.__name__ for kind in kinds)}; found {type(result).__name__}"
        )
    return plt.subplots(figsize=size, layout="constrained")[1] if ax is None else ax


def short(name: str) -> str:
    """Cut a long name."""
    return name if len(name) <= 24 else name[:21] + "..."


def name_ticks(axis: Axis, positions: Sequence[int] | Integers, names: Sequence[str], most: int, **style: Any) -> None:
    """Label up to `most` of the positions, evenly."""
    step = max(1, -(-len(names) // most))
    axis.set_ticks(list(positions[::step]), [short(name) for name in names[::step]], **PLAIN, **style)


def feature_axis(axis: Axis, layout: Layout, used: Integers) -> Integers:
    """Lay features along an axis, and return every feature's position on it.

    A few get a labelled place each. Many keep their own order and spacing, which on a spectrum shows the bands.
    """
    position = np.arange(layout.p)
    shown = used if len(used) <= MOST_LABELS else position.copy()
    position[shown] = np.arange(len(shown))
    style = {"rotation": 90} if axis is axis.axes.xaxis else {}
    name_ticks(
        axis,
        position[shown],
        [layout.feature(j) for j in shown],
        MOST_LABELS if shown is used else 20,
        fontsize=8,
        **style,
    )
    margin = max(0.6, 0.01 * len(shown))
    (axis.axes.set_xlim if axis is axis.axes.xaxis else axis.axes.set_ylim)(-margin, max(len(shown) - 1, 0) + margin)
    axis.set_label_text("feature")
    return position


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
    if values.shape != (layout.p,):
        raise ValueError(
            f"{argument} must have one entry for each of the {layout.p} features; found shape {values.shape}"
        )
    return values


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
