"""The plot of the posterior over subsets."""

from __future__ import annotations

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from .._results.posterior import Posterior
from .._types import Table
from ._axes import FAINT, MOST_LABELS, PLAIN, feature_axis, new_axes, places_of, result_in, short, spectra

#: The legend names up to this many sets.
_MOST_NAMED = 12


def posterior(result: Any, spectrum: Table = None, *, wavelengths: Table = None, ax: Axes | None = None) -> Axes:
    """Plot each feature's inclusion probability, with a colour for each credible set.

    Parameters
    ----------
    result : Posterior or estimator
    spectrum : array or frame of shape (n, p) or (p,), optional
        Its mean is drawn behind, to its own scale; X itself will do.
    wavelengths : array of shape (p,), optional
        The features' places on the x axis, such as wavelengths or positions on a chromosome. By default, their labels'
        numbers.
    ax : Axes, optional
    """
    result, ax = result_in(result, Posterior), new_axes(ax, (9, 4.2))
    layout, inclusion, sets = result._layout.reported, result.inclusion, result._sets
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
        ax.set_title("The sampler's chains have not mixed: raise effort", fontsize=9)
    legend = ax.legend(frameon=False, fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    for text in legend.get_texts():
        text.set(**PLAIN)
    return ax
