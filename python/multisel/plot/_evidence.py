"""Plots of the evidence for a selection: held-out error, tests and stability."""

from __future__ import annotations

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes

from .._results.cross_validation import CrossValidation
from .._results.discoveries import Discoveries
from .._results.evidence import SplitTest, Stability
from .._results.method_models import MICModel
from .._results.model import Model
from .._text import counted
from .._types import Floats, Integers, Table
from ._axes import (
    ACCENT,
    FAINT,
    INK,
    MOST_LABELS,
    PLAIN,
    feature_axis,
    marker_room,
    name_ticks,
    new_axes,
    numeric_labels,
    parameter_axis,
    places_of,
    result_in,
    shade_bands,
    short,
    spectra,
)
from ._residuals import diagnostics as diagnostics  # noqa: PLC0414 - pickles before format 3 name it here

#: The height of a target's row on a new figure.
_ROW_INCHES = 0.13
_NAMED_HITS = 10


def _count_features(ax: Axes, result: CrossValidation) -> None:
    """Write the models' sizes along the top, at points that are evenly spaced on the page."""
    scaled = ax.xaxis.get_transform().transform(result.params)
    nearest = np.abs(scaled[:, None] - np.linspace(scaled[0], scaled[-1], 9)).argmin(axis=0)
    points = list(dict.fromkeys(nearest.tolist()))
    apart = np.abs(np.diff(scaled[points], prepend=np.inf)) > 0.05 * np.ptp(scaled)
    # A secondary axis would not follow a scale that is linear near zero and logarithmic beyond.
    top = ax.inset_axes((0, 1, 1, 1e-9), yticks=[], frame_on=False)
    top.xaxis.tick_top()
    top.xaxis.set_label_position("top")
    top.set_xticks(scaled[points][apart], map(str, result.n_features[points][apart]), fontsize=8)
    top.set_xlabel("features")

    def follow(_: Axes) -> None:
        top.set_xlim(*ax.xaxis.get_transform().transform(np.array(ax.get_xlim())))

    follow(ax)
    ax.callbacks.connect("xlim_changed", follow)


def cross_validation(result: Any, *, ax: Axes | None = None) -> Axes:
    """Plot the held-out error with a band of one standard error, and mark the two chosen models and an estimator's fit.

    The models' sizes run along the top. An error far above the simplest model's runs off the plot.
    """
    result, ax = result_in(result, CrossValidation), new_axes(ax)
    ax.fill_between(
        result.params, result.mean - result.stderr, result.mean + result.stderr, color=INK, alpha=0.2, linewidth=0
    )
    ax.plot(result.params, result.mean, color=INK, marker="." if len(result.params) <= 50 else "")
    for at, name, marker in ((result.best_index, "least error", "o"), (result.one_se_index, "one standard error", "D")):
        label = f"{name}: {counted(result.n_features[at], 'feature')}"
        ax.plot(
            result.params[at],
            result.mean[at],
            marker,
            color=ACCENT,
            fillstyle="full" if marker == "o" else "none",
            label=label,
            clip_on=False,
        )
    if isinstance(k := result.fit_index, int):
        label = f"the fit: {counted(result.n_features[k], 'feature')}"
        ax.axvline(result.params[k], color="0.35", linewidth=0.8, label=label)
    ax.axhline(
        result.mean[result.best_index] + result.stderr[result.best_index], color=ACCENT, linewidth=0.6, linestyle=":"
    )
    parameter_axis(ax, result.params, result.param_name)
    least, simplest = result.mean.min(), result.mean[result.n_features.argmin()]
    most = min(result.mean.max(), 2 * simplest)
    if most > 20 * least > 0:
        ax.set_yscale("log")
        ax.set_ylim(0.6 * least, 1.5 * most)
    elif (result.mean + result.stderr).max() > 2 * simplest > 0:
        ax.set_ylim(0, 2 * simplest)
    _count_features(ax, result)
    ax.set_ylabel("held-out mean squared error")
    ax.legend(frameon=False)
    return ax


def _hits(result: Discoveries | Model) -> tuple[Integers, Integers, Floats, str]:
    """Return the features, the targets, the evidence and its name, the weakest first."""
    if isinstance(result, Discoveries):
        features, targets, evidence = result._features, result._targets, result._evidence_columns()
        name = "t statistic" if "tvalue" in evidence else "bits saved by the feature"
        values = evidence.get("tvalue", evidence.get("bits_saved", np.empty(0)))
    else:
        rows, targets = np.nonzero(result._values)
        features = result._entered[rows]
        values, name = np.sign(result._values[rows, targets]), "sign of the coefficient"
        if isinstance(result, MICModel):
            bits = np.zeros(result._layout.p)
            bits[result._steps[0]] = result._steps[1]
            values, name = bits[features], "bits saved by the feature"
    order = np.argsort(np.abs(values), kind="stable")
    return features[order], targets[order], values[order], name


def discoveries(result: Any, *, ax: Axes | None = None) -> Axes:
    """Plot a map of features against the targets that have hits, coloured by the t statistic or by the bits saved.

    Every target that is drawn is named. Where the names would not fit, only the strongest targets are drawn.

    Parameters
    ----------
    result : Discoveries, Model or estimator
        A model's hits are its coefficients that are not zero, as for the result of `multisel.mic`.
    ax : Axes, optional
    """
    result = result if isinstance(result, Discoveries) else result_in(result, Model)
    layout, (features, targets, values, name) = result._layout, _hits(result)
    strongest = list(dict.fromkeys(targets[::-1].tolist()))
    ax = new_axes(ax, (8.5, float(np.clip(2.2 + _ROW_INCHES * len(strongest), 3.5, 30))))
    room = max(4, int(ax.figure.bbox.height / ax.figure.dpi * ax.get_position().height / (0.75 * _ROW_INCHES)))
    rows = np.sort(np.array(strongest[:room], dtype=np.int64))
    drawn = np.isin(targets, rows)
    features, targets, values = features[drawn], targets[drawn], values[drawn]
    position = feature_axis(ax.xaxis, layout, features)
    name_ticks(
        ax.yaxis, range(len(rows)), [layout.targets()[t] for t in rows], room, fontsize=7 if len(rows) > 20 else 8
    )
    label = f"target: the strongest {len(rows)} of {len(strongest)}" if len(rows) < len(strongest) else "target"
    ax.set(
        ylim=(max(len(rows), 1) - 0.5, -0.5),
        ylabel=f"{label} ({len(strongest)} of {layout.q} have hits)",
        facecolor="#f4f5f6",
    )
    ax.grid(axis="y", color=FAINT, linewidth=0.3)
    ax.set_axisbelow(True)
    if len(rows) == 0:
        ax.text(0.5, 0.5, "no discoveries", transform=ax.transAxes, ha="center", va="center")
        return ax
    signed = not name.startswith("bits")
    top = float(np.abs(values[np.isfinite(values)]).max(initial=1))
    marks = ax.scatter(
        position[features],
        np.searchsorted(rows, targets),
        c=np.clip(values, -top, top),
        s=min(12, 0.8 * 72 * 0.75 * _ROW_INCHES * room / len(rows)) ** 2,
        marker="|",
        linewidths=np.clip(380 * marker_room(position[features], ax.get_xlim()), 1.2, 12),
        cmap=mpl.colors.LinearSegmentedColormap.from_list("signed", ["#08306b", "#6baed6", FAINT, "#fc9272", "#67000d"])
        if signed
        else "viridis_r",
        vmin=-top if signed else 0,
        vmax=top,
        rasterized=len(values) > 20000,
    )
    if len(layout.columns_of(features)) > MOST_LABELS:
        # The axis cannot name them all, so the best of the strongest targets are named in place.
        best = dict(zip(targets.tolist(), features.tolist(), strict=True))
        for t in strongest[: min(room, _NAMED_HITS)]:
            text, point = short(layout.feature(best[t])), (position[best[t]], np.searchsorted(rows, t))
            ax.annotate(text, point, (7, 0), textcoords="offset points", fontsize=6, va="center", **PLAIN)
    ax.figure.colorbar(marks, ax=ax, label=name, aspect=max(20, len(rows)))
    return ax


def _strength(result: Stability | SplitTest) -> tuple[Floats, float, str]:
    """Return each feature's evidence, the level from which it is kept, and their name."""
    if isinstance(result, Stability):
        return result.frequencies, result.threshold, "share of the fits that select it"
    return -np.log10(np.maximum(result.pvalues, 1e-300)), -np.log10(result.alpha), "-log10 of the corrected p-value"


def stability(
    result: Stability | SplitTest, spectrum: Table = None, *, wavelengths: Table = None, ax: Axes | None = None
) -> Axes:
    """Plot how often each feature or band was selected, or its p-value. The bands that are kept are shaded.

    Parameters
    ----------
    result : Stability or SplitTest
        An estimator has neither, since it does not keep its data.
    spectrum : array or frame of shape (n, p) or (p,), optional
        Its mean is drawn behind, to its own scale; X itself will do.
    wavelengths : array of shape (p,), optional
        The features' places on the x axis, in place of their labels' numbers.
    ax : Axes, optional
    """
    if not isinstance(result, Stability | SplitTest):
        raise TypeError(f"result must come from stability_selection or split_test; found {type(result).__name__}")
    ax, layout, (values, level, name) = new_axes(ax), result._layout, _strength(result)
    kept = np.isin(np.arange(layout.p), result.support)
    top = 1.08 * max(1, level, values.max())
    along = spectrum is not None or wavelengths is not None or result._band_labels is not None
    if (along or (layout.p > MOST_LABELS and numeric_labels(layout))) and layout.width > 1:
        x, unit = places_of(layout, wavelengths)
        ax.set_xlim(x[0], x[-1])
        ax.set_xlabel(unit, **PLAIN)
        shade_bands(ax, x, result.bands, result.support)
        ax.fill_between(x, values, step="mid", color=INK, alpha=0.35, linewidth=0)
        ax.step(x, values, where="mid", color=INK, linewidth=0.8)
        ax.plot(x[result.representatives], values[result.representatives], "o", color=ACCENT, markersize=4)
        if spectrum is not None:
            mean = spectra(layout, spectrum).mean(axis=0)
            ax.plot(
                x,
                0.95 * top * (mean - mean.min()) / (np.ptp(mean) or 1),
                color="0.35",
                linewidth=0.9,
                label="mean spectrum",
            )
    else:
        shown = np.lexsort((-result.frequencies, -values))[: np.count_nonzero(result.frequencies)]
        columns = list(dict.fromkeys(layout.owners[shown].tolist()))[: max(MOST_LABELS - 10, len(result.columns))]
        shown = shown[np.isin(layout.owners[shown], columns)][::-1]
        place = {column: k for k, column in enumerate(columns)}
        ax.bar(
            [place[j] for j in layout.owners[shown]], values[shown], color=np.where(kept[shown], ACCENT, FAINT).tolist()
        )
        name_ticks(ax.xaxis, range(len(columns)), [str(layout.column(j)) for j in columns], 60, fontsize=8, rotation=90)
        ax.set_xlabel(f"feature: the strongest {len(columns)} of {layout.width}")
    ax.axhline(level, color=ACCENT, linewidth=0.8, linestyle="--", label="kept from here")
    ax.set(ylim=(0, top), ylabel=name)
    ax.legend(frameon=False, fontsize=8, ncols=2, loc="lower right", bbox_to_anchor=(1, 1))
    return ax
