"""The plot of a validation: predicted against reference values."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._input.labels import require_same_rows
from .._input.new_rows import in_target_order
from .._input.numbers import as_columns, as_floats
from .._results.model import Model
from .._results.posterior import Posterior
from .._types import Floats, Table
from ._axes import INK, PLAIN, panels, result_in, short, shown_targets


def _figures(reference: Floats, errors: Floats) -> str:
    """Return the figures of a report, as the text of a panel."""
    if len(errors) < 2:
        return f"n = {len(errors)}"
    error = np.sqrt(np.mean(errors**2))
    with np.errstate(divide="ignore", invalid="ignore"):
        r2, rpd = 1 - error**2 / reference.var(), reference.std(ddof=1) / error
    return f"n = {len(errors)}\nRMSE = {error:.3g}\nbias = {errors.mean():.2g}\nR² = {r2:.3f}\nRPD = {rpd:.1f}"


def predicted(model: Any, X: Table, Y: Table, *, target: int | str | None = None, ax: Any = None) -> Any:
    """Plot predicted against reference values, with a panel for each target.

    Each panel gives the root mean squared error (RMSE), the bias (the mean of predicted less reference), R², and the
    ratio of the reference values' standard deviation to the error (RPD). For a report, pass rows that had no part in
    the fit. A missing reference value is left out of its own panel.

    Parameters
    ----------
    model : Model, Posterior or estimator
        Or a scikit-learn pipeline that ends in an estimator, or a search over such pipelines.
    X, Y : array or frame
    target : int or str, optional
        By default the first 24.
    ax : Axes, or one for each target, optional
        One is split, and keeps the first target.
    """
    last = getattr(model, "best_estimator_", model)
    last = last[-1] if hasattr(last, "steps") else last
    if hasattr(last, "classes_"):
        raise TypeError("model must predict numbers; found a classifier")
    layout = (last if isinstance(last, Posterior) else result_in(last, Model))._layout
    require_same_rows(X=X, Y=Y)
    reference = as_columns(as_floats(in_target_order(layout, Y, "Y"), "Y", allow_missing=True), "Y")
    values = as_columns(np.asarray(model.predict(X)), "X")
    if reference.shape != values.shape:
        raise ValueError(f"Y must have the shape of the predictions, {values.shape}; found {reference.shape}")
    targets = shown_targets(layout, target)
    axes = panels(ax, len(targets), (3.3, 3.3))
    for t, panel in zip(targets, axes, strict=True):
        x, y = np.stack([reference[:, t], values[:, t]])[:, np.isfinite(reference[:, t] + values[:, t])]
        panel.plot(x, y, ".", color=INK, markersize=6, alpha=0.8)
        if len(x):
            ends = [min(x.min(), y.min()), max(x.max(), y.max())]
            panel.plot(ends, ends, color="black", linewidth=0.6)
        panel.text(0.04, 0.96, _figures(x, y - x), transform=panel.transAxes, va="top", fontsize=9)
        panel.set_title(short(layout.targets()[t]), **PLAIN)
        panel.set(xlabel="reference", ylabel="predicted")
    return axes[0] if ax is None else ax
