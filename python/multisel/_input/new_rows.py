"""Reads data for a model that is already fitted. Only the columns that it uses are looked at."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._text import listing
from .._types import Floats, Integers, Table
from .factors import Factor, entries_of
from .frames import Frame, as_frame
from .labels import line_up
from .layout import Layout
from .numbers import as_array, as_floats, holes_as_none, is_sparse, require_matrix


def _located(layout: Layout, X: Table, columns: Integers) -> tuple[Any, list[int]]:
    """Return X as a frame or an array, and where it holds the given columns of the fit."""
    frame = as_frame(X)
    table: Any = as_array(X, "X") if frame is None else frame
    shape = table.shape if frame is None else (len(frame), len(frame.dtypes))[: 2 - frame.flat]
    require_matrix(shape, "X")
    at = (
        None
        if frame is None
        else line_up(frame.labels, layout.column_labels, layout.width, "X", "the columns of the fit")
    )
    if at is None and shape[1] != layout.width:
        raise ValueError(f"X must have the {layout.width} columns of the fit; found {shape[1]}")
    return table, [int(j) if at is None else at[j] for j in columns]


def _level_columns(layout: Layout, table: Any, at: int, column: int) -> Floats:
    """Return a factor's features. A hole is NaN, unless the fit had a level for holes."""
    items = entries_of(table, at) if isinstance(table, Frame) else holes_as_none(table[:, at])
    levels = layout.levels[column]
    factor = Factor.of(items, levels)
    for row in np.flatnonzero(factor.codes < 0):
        if items[row] is not None:
            raise ValueError(
                f"column {layout.column(column)!r} of X has the level {items[row]!r} at row {row}, which the fit never "
                f"saw; it knows {listing([repr(level) for level in levels if level is not None])}"
            )
    return np.where(factor.codes[:, None] < 0, np.nan, factor.indicators(layout.first_level))


def read_features(layout: Layout, X: Table, features: Integers, *, holes: bool = False) -> Floats:
    """Return some features of new rows. Labelled columns are matched by label, and holes are filled as in the fit."""
    columns = layout.owners[features]
    table, at = _located(layout, X, columns)
    lenient = holes or layout.fills is not None
    plain = [k for k, column in enumerate(columns) if column not in layout.levels]
    values = as_floats(table, "X", holes=lenient, columns=[at[k] for k in plain])
    if len(plain) < len(columns):
        values, numbers = np.empty((len(values), len(columns))), values
        values[:, plain] = numbers
        for column in layout.levels.keys() & set(columns.tolist()):
            own = np.flatnonzero(columns == column)
            values[:, own] = _level_columns(layout, table, at[own[0]], column)[
                :, features[own] - layout.features_of(column)[0]
            ]
    if layout.fills is not None:
        values = np.where(np.isnan(values), layout.fills[features], values)
    if (bad := np.isinf(values) if holes else ~np.isfinite(values)).any():
        row, k = np.argwhere(bad)[0]
        found = "NaN" if np.isnan(values[row, k]) else "an infinity"
        raise ValueError(f"X must be finite; found {found} at row {row}, column {layout.feature(features[k])}")
    # One layout, so that a product's rounding does not depend on how the caller holds the rows.
    return np.asfortranarray(values)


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
