"""Reads data for a model that is already fitted. Only the columns that it uses are looked at."""

from __future__ import annotations

import contextlib
from typing import Any

import numpy as np

from .._text import listing, warn
from .._types import Booleans, Floats, Integers, Table
from .dosages import warn_of_missing_code
from .factors import Factor, as_level, level_text
from .frames import ArrayFrame, Frame, as_frame
from .labels import line_up
from .layout import Layout
from .meaning import entries_of
from .missing import is_missing_cell
from .numbers import as_floats, as_table, as_vector, is_sparse, require_matrix
from .table import shape_of

#: The code of an entry that is none of the levels, and not missing either.
UNSEEN = -2


def _located(layout: Layout, X: Table, columns: Integers) -> tuple[Any, list[int]]:
    """Return X as a frame or an array, and where it holds the given columns of the fit."""
    table = as_table(X, "X")
    require_matrix(shape := shape_of(table), "X")
    labels = table.labels if isinstance(table, Frame) else None
    if layout.numbered and all(isinstance(label, str) for label in labels or ()):
        labels = None  # The fit saw no names, so there are none to match.
    at = line_up(labels, layout.column_labels, layout.width, "X", "the columns of the fit")
    if at is None and shape[1] != layout.width:
        raise ValueError(f"X must have the {layout.width} columns of the fit; found {shape[1]}")
    return table, [int(j) if at is None else at[j] for j in columns]


def on_levels(items: list[Any], levels: list[Any]) -> Factor:
    """Number entries by the levels of a fit. One that another reader has made a number, or text, is the same level."""
    place: dict[Any, int] = {level_text(level): k for k, level in enumerate(levels) if level is not None}
    for k, level in enumerate(levels):
        with contextlib.suppress(TypeError, ValueError):
            place.setdefault(float(level), k)
    place.update((level, k) for k, level in enumerate(levels))

    def code(entry: Any) -> int:
        if entry not in place and is_missing_cell(entry):
            return place.get(None, -1)
        return place.get(entry, place.get(level_text(entry), UNSEEN))

    codes = {item: code(as_level(item)) for item in dict.fromkeys(items)}
    return Factor(levels, np.array([codes[item] for item in items], dtype=np.int64))


def _factor_entries(table: Any, at: int) -> list[Any]:
    if isinstance(table, Frame):
        return entries_of(table, at)
    return entries_of(ArrayFrame(as_floats(table, "X", allow_missing=True, columns=[at])), 0)


def _other_kind(items: list[Any], factor: Factor) -> bool:
    numbers = any(isinstance(item, int | float) and not is_missing_cell(item) for item in items)
    return numbers and all(isinstance(level, str | None) for level in factor.levels)


def _incomplete(table: Any) -> Booleans:
    """Return which rows have a missing value in any column."""
    cells = [list(map(is_missing_cell, _factor_entries(table, j))) for j in range(shape_of(table)[1])]
    return np.asarray(np.any(cells, axis=0))


def _others(rows: Booleans | None, n: int) -> Booleans:
    """Return the rows that are not marked. Marks of another length are left for their own reader to refuse."""
    return ~rows if rows is not None and len(rows) == n else np.ones(n, dtype=bool)


def weightless_rows(sample_weight: Table) -> Booleans | None:
    """Return which rows have weight zero."""
    return None if sample_weight is None else as_vector(sample_weight, "sample_weight", allow_missing=True) == 0


def read_features(
    layout: Layout, X: Table, features: Integers, *, dropped: Booleans | None = None, weightless: Booleans | None = None
) -> Floats:
    """Return some features of new rows. Labelled columns are matched by label.

    If the fit imputed, a missing value or a new level gets the training rows' average. With `dropped`, any other
    missing value is NaN, and those rows and the ones that it marks may hold anything. The `weightless` rows may have
    new levels.
    """
    columns = layout.owners[features]
    table, at = _located(layout, X, columns)
    plain = [k for k, column in enumerate(columns) if column not in layout.levels]
    lenient = dropped is not None or layout.fills is not None
    values = as_floats(table, "X", allow_missing=lenient, columns=[at[k] for k in plain], checked=dropped is None)
    warn_of_missing_code(values, lambda k: f"column {layout.column(columns[plain[k]])!r} of X")
    unseen: dict[int, tuple[list[Any], Booleans]] = {}
    if len(plain) < len(columns):
        values, numbers = np.empty((len(values), len(columns))), values
        values[:, plain] = numbers
        for column in sorted(layout.levels.keys() & set(columns.tolist())):
            own = np.flatnonzero(columns == column)
            items = _factor_entries(table, at[own[0]])
            factor = on_levels(items, layout.levels[column])
            chosen = factor.indicators(layout.first_of(column))[:, features[own] - layout.features_of(column)[0]]
            if (
                layout.fills is not None
                and len(items) > 1
                and not np.any(factor.codes >= 0)
                and _other_kind(items, factor)
            ):
                warn(f"column {layout.column(column)!r} of X holds numbers, and the levels of the fit are text")
            refused = (factor.codes == UNSEEN) & (layout.fills is None)
            values[:, own] = np.where(((factor.codes < 0) & ~refused)[:, None], np.nan, chosen)
            unseen[column] = items, refused
    if layout.fills is not None:
        values = np.where(np.isnan(values), layout.fills[features], values)
    counted = np.ones(len(values), dtype=bool)
    if dropped is not None:
        counted = ~np.isnan(values).any(axis=1) & _others(dropped, len(values))
    for column, (items, rows) in unseen.items():
        if dropped is not None and (rows & counted).any():
            # The fit dropped a row that lacks any of its columns, and so never saw a level that only such rows have.
            values[rows & _incomplete(table)] = np.nan
            counted &= ~np.isnan(values).any(axis=1)
        for row in np.flatnonzero(rows & counted & _others(weightless, len(values)))[:1]:
            known = listing([repr(level) for level in layout.levels[column] if level is not None])
            raise ValueError(
                f"column {layout.column(column)!r} of X has the level {items[row]!r} at row {row}, which the fit never "
                f"saw; it knows {known}. A fit with impute=True predicts their average"
            )
    if (bad := ~np.isfinite(values) & counted[:, None]).any():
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
