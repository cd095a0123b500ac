"""The plot of the posterior over subsets."""

from __future__ import annotations

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from .._input.layout import Layout
from .._results.posterior import CredibleSet, Posterior
from .._types import Table
from ._axes import (
    FAINT,
    MOST_LABELS,
    PLAIN,
    feature_axis,
    name_ticks,
    new_axes,
    places_of,
    result_in,
    short,
    spectra,
    split,
)

#: The legend names up to this many sets.
_MOST_NAMED = 12


def _sets_by_targets(ax: Axes, layout: Layout, sets: list[CredibleSet]) -> None:
    """Of many targets, those that some set is likeliest to affect are shown."""
    chances = np.array([each.targets for each in sets])
    highest = chances.max(axis=0)
    shown = np.sort(np.argsort(-highest, kind="stable")[:MOST_LABELS])
    image = ax.imshow(chances[:, shown], cmap="Blues", vmin=0, vmax=1, aspect="auto", interpolation="nearest")
    names = layout.targets()
    name_ticks(ax.xaxis, range(len(shown)), [names[t] for t in shown], MOST_LABELS, fontsize=8, rotation=90)
    labels = [f"set {k + 1}: {each.likeliest}" for k, each in enumerate(sets)]
    name_ticks(ax.yaxis, range(len(sets)), labels, MOST_LABELS, fontsize=8)
    ax.set_xlabel("target" if len(shown) == layout.q else f"the {len(shown)} likeliest of {layout.q} targets")
    ax.figure.colorbar(image, cax=ax.inset_axes((1.02, 0, 0.02, 1)), label="probability\nof an effect")


def posterior(result: Any, spectrum: Table = None, *, wavelengths: Table = None, ax: Axes | None = None) -> Axes:
    """Plot each feature's inclusion probability, with a colour for each credible set.

    With ``shared=False``, a panel below has the probability that each set affects each target.

    Parameters
    ----------
    result : Posterior or estimator
    spectrum : array or frame of shape (n, p) or (p,), optional
        Its mean is drawn behind, to its own scale; X itself will do.
    wavelengths : array of shape (p,), optional
        The features' places on the x axis, such as wavelengths or positions on a chromosome. By default, their labels'
        numbers.
    ax : Axes, optional
        It is split for that panel.
    """
    result = result_in(result, Posterior)
    layout, inclusion, sets = result._layout.reported, result.inclusion, result._sets
    below = 0 if result._shared or not sets else 1.2 + 0.2 * min(len(sets), MOST_LABELS)
    ax = new_axes(ax, (9, 4.2 + below))
    if below:
        _sets_by_targets(split(ax, 2, 1, height_ratios=[4.2, below]), layout, sets)
    if spectrum is None and wavelengths is None and layout.width <= MOST_LABELS:
        x = feature_axis(ax.xaxis, layout, np.arange(layout.p))
    else:
        x, unit = places_of(layout, wavelengths)
        ax.set_xlabel(unit, **PLAIN)
        if x[0] != x[-1]:
            ends = (x.min(), x.max())[:: 1 if x[0] < x[-1] else -1]
            ax.set_xlim(1.01 * ends[0] - 0.01 * ends[1], 1.01 * ends[1] - 0.01 * ends[0])
    top = max(float(inclusion.max(initial=0)), 0.1)
    if spectrum is not None:
        mean = spectra(layout, spectrum).mean(axis=0)
        ax.plot(x, top * (mean - mean.min()) / (np.ptp(mean) or 1), color="0.35", linewidth=0.9, label="mean spectrum")
    # A probability that would not rise from the axis is not drawn, so that a million markers take no longer.
    rest = np.flatnonzero((result._set_numbers() == 0) & (inclusion > 1e-3))
    ax.vlines(x[rest], 0, inclusion[rest], color=FAINT, linewidth=0.8)
    ax.plot(x[rest], inclusion[rest], ".", color="0.55", markersize=3, label="in no set")
    colors = mpl.colormaps["tab10"]([0, 1, 2, 3, 4, 5, 6, 8, 9])  # Grey is taken.
    for k, each in enumerate(sets):
        color, others = colors[k % len(colors)], len(each.columns) - 1
        label = (
            f"set {k + 1}: {short(str(each.likeliest))}{f' or {others} more' * (others > 0)}, {each.probability:.2f}"
        )
        ax.vlines(x[each.support], 0, each.inclusion, color=color, linewidth=1)
        marker = "osD^"[k // len(colors) % 4]
        ax.plot(x[each.support], each.inclusion, marker, color=color, markersize=4, label=label * (k < _MOST_NAMED))
    ax.set(ylim=(0, 1.04 * top), ylabel="probability of being in the model")
    if any(note["kind"] == "convergence" for note in result._remarks(sets)):
        ax.set_title("These probabilities are not to be trusted; the printed result says why", fontsize=9)
    legend = ax.legend(frameon=False, fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    for text in legend.get_texts():
        text.set(**PLAIN)
    return ax
