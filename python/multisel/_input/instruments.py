"""Reads the options that describe an instrument: where its sensors lie, their noise, and what they cost."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .._types import Fields, Floats
from .columns import by_feature, entries, for_each_column, in_column_order, is_collection
from .frames import as_frame
from .labels import line_up
from .layout import Layout
from .numbers import as_columns, as_floats
from .scalars import as_real


def row_for_each_column(layout: Layout, value: Any, name: str) -> Floats:
    """Return a matrix with a row for each column of X. Labelled rows are matched by label."""
    frame = as_frame(value)
    if np.ndim(value) < 2 if frame is None else frame.flat:
        return as_columns(as_floats(for_each_column(layout, value, name), name), name)
    values = as_columns(as_floats(value, name), name)
    if frame is None or frame.index is None:
        return values
    return values[in_column_order(layout, list(range(len(values))), list(frame.index), name)]


def read_coordinates(layout: Layout, value: Any, name: str) -> Floats | None:
    """Return where each feature lies. A factor's levels lie together."""
    if value is None:
        return layout.owners[:, None].astype(np.float64) if layout.levels else None
    return by_feature(layout, row_for_each_column(layout, value, name), name)


def read_noise(layout: Layout, value: Any, name: str) -> Floats:
    """Return each feature's noise. A factor is no reading, and has none."""
    factors = np.isin(layout.owners, list(layout.levels))
    if not is_collection(value):
        return np.where(factors, 0.0, as_real(value, name))
    noise = row_for_each_column(layout, value, name)
    if noise.shape != (layout.width, 1):
        raise ValueError(
            f"{name} must be one number, or one for each of the {layout.width} columns; found {noise.size}"
        )
    for j in layout.levels:
        if noise[j, 0] != 0:
            raise ValueError(f"{name} must be 0 for the factor {layout.column(j)!r}; found {noise[j, 0]:g}")
    return np.asarray(noise[layout.owners, 0])


def read_costs(layout: Layout, value: Any, name: str) -> Floats:
    """Return each feature's costs. A factor's levels share its cost, so it is paid once."""
    costs = row_for_each_column(layout, value, name)
    if len(costs) != layout.width or not costs.size:
        raise ValueError(
            f"{name} must have a row for each of the {layout.width} columns of X; found shape {costs.shape}"
        )
    for j, account in np.argwhere(costs < 0)[:1]:
        raise ValueError(f"{name} must not be negative; found {costs[j, account]:g} for column {layout.column(j)!r}")
    return np.asarray(costs[layout.owners] / np.bincount(layout.owners)[layout.owners, None])


def _is_single(given: Any) -> bool:
    """Return whether some numbers were stored as float32."""
    frame = as_frame(given)
    if frame is not None:
        return any("float32" in str(dtype).lower() or "float[" in str(dtype) for dtype in frame.dtypes)
    return bool(np.asarray(list(given.values()) if isinstance(given, Mapping) else given).dtype == np.float32)


def _less_rounding(distance: float, given: Any, coordinates: Floats) -> float:
    """Allow for the rounding of the coordinates' type: in float32, 1100.2 - 1100.0 is under 0.2."""
    largest = np.abs(coordinates).max(axis=0, initial=0).astype(np.float32 if _is_single(given) else np.float64)
    rounding = float(np.linalg.norm(np.spacing(largest)))
    return distance - rounding if rounding < distance / 2 else distance


def _budget(value: Any, costs: Any) -> Floats:
    """Return the limits, matched by label to the columns of a frame of costs."""
    items, labels = entries(value, "budget")
    limits, frame = np.array([as_real(item, "budget") for item in items]), as_frame(costs)
    if not items:
        raise ValueError("budget must not be empty")
    if frame is not None and not frame.flat:
        at = line_up(labels, frame.labels, len(frame.dtypes), "budget", "an entry for every column of costs")
        limits = limits if at is None else limits[at]
    # In float32, 0.1 and 0.2 come to more than 0.3.
    return limits * (1 + 2.0**-23) if _is_single(costs) or _is_single(value) else limits


def settle_limits(given: Fields, out: Fields) -> None:
    """Finish the options whose meaning depends on another's."""
    if out.get("min_distance") and given.get("coordinates") is not None:
        out["min_distance"] = _less_rounding(out["min_distance"], given["coordinates"], out["coordinates"])
    if given.get("budget") is not None:
        out["budget"] = _budget(given["budget"], given.get("costs"))
