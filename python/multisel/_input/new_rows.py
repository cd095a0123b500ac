"""Reads data for a model that is already fitted. Only the columns that it uses are looked at."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._types import Floats, Integers, Table
from .frames import Frame, as_frame
from .labels import line_up
from .layout import Layout
from .numbers import as_array, as_floats, is_sparse, require_matrix


def _located(layout: Layout, X: Table, columns: Integers) -> tuple[Any, list[int]]:
    """Return X as a frame or an array, and where it holds the given columns of the fit."""
    frame = as_frame(X)
    table: Any = as_array(X, "X") if frame is None else frame
    shape = table.shape if frame is None else (len(frame), len(frame.dtypes))[: 2 - frame.flat]
    require_matrix(shape, "X")
    at = None if frame is None else line_up(frame.labels, layout.column_labels, layout.p, "X", "the columns of the fit")
    if at is None and shape[1] != layout.p:
        raise ValueError(f"X must have the {layout.p} columns of the fit; found {shape[1]}")
    return table, [int(j) if at is None else at[j] for j in columns]


def features_of(layout: Layout, X: Table, features: Integers) -> Floats:
    """Return some features of new rows, which must be finite. Labelled columns are matched by label."""
    table, at = _located(layout, X, features)
    values = as_floats(table, "X", columns=at)
    if not np.isfinite(values).all():
        row, k = np.argwhere(~np.isfinite(values))[0]
        found = "NaN" if np.isnan(values[row, k]) else "an infinity"
        raise ValueError(f"X must be finite; found {found} at row {row}, column {layout.feature(features[k])}")
    return values


def take_columns(layout: Layout, X: Table, columns: Integers) -> Any:
    """Return some columns of the fit, in X's own type."""
    table, at = _located(layout, X, columns)
    if isinstance(table, Frame):
        return table.take(at)
    return table.tocsc()[:, at].asformat(table.format) if is_sparse(table) else table[:, at]


def in_target_order(layout: Layout, Y: Table, argument: str) -> Table:
    """Return a labelled Y with the fit's targets in the fit's order, and any other as it is."""
    frame = as_frame(Y)
    if frame is None or frame.flat:
        return Y
    at = line_up(frame.labels, layout.target_labels, layout.q, argument, "the columns of the fit")
    return Y if at is None else frame.take(at)
