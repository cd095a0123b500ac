"""Turns what callers have into float64 arrays that the kernels can read in place."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np

from ._frames import as_frame, column_names, frame_values
from ._native import core
from ._types import Floats, Names, Table


def _from_objects(array: Any, argument: str) -> Any:
    for entry in array.flat:
        if isinstance(entry, str | bytes | complex):
            raise TypeError(f"{argument} must hold real numbers; found {type(entry).__name__} {entry!r}")
    try:
        return array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise TypeError(f"{argument} must hold real numbers; {error}") from None


def _plain_array(value: Table, argument: str, *, allow_missing: bool) -> Any:
    sparse = sys.modules.get("scipy.sparse")
    if sparse is not None and sparse.issparse(value):
        try:
            core.require_memory(2.0 * float(np.prod(value.shape, dtype=float)), "a dense copy", "select columns first")
        except MemoryError as error:
            raise MemoryError(f"{argument} is a SciPy sparse matrix of shape {value.shape}: {error}") from None
        return value.astype(np.result_type(value.dtype, np.float64)).toarray()
    if type(value).__module__.startswith("dask"):
        raise TypeError(f"{argument} is a Dask collection; reduce it with multisel.dask.moments, or call compute()")
    if hasattr(value, "filled") and np.ma.is_masked(value):
        if not allow_missing:
            raise ValueError(f"{argument} must have no masked entries; found {value.mask.sum()}. Drop or fill them")
        return value.astype(np.result_type(value.dtype, np.float64)).filled(np.nan)
    try:
        return np.asarray(value)
    except ValueError:
        raise ValueError(f"{argument} must be rectangular; its rows differ in length") from None


def as_floats(value: Table, argument: str, *, allow_missing: bool = False) -> tuple[Floats, Names]:
    """Return the numbers, with the dimensions that they came in, and any column names."""
    if value is None:
        raise TypeError(f"{argument} must be an array or a data frame; found None")
    frame = None if type(value) is np.ndarray else as_frame(value)
    if frame is None:
        array, names = _plain_array(value, argument, allow_missing=allow_missing), None
    else:
        array, names = frame_values(frame, argument, allow_missing=allow_missing), column_names(frame, argument)
        array = array if frame is value else array[:, 0]
    if array.dtype.kind == "O":
        array = _from_objects(array, argument)
    if array.dtype.kind not in "biuf":
        found = "complex numbers" if array.dtype.kind == "c" else f"type {array.dtype}"
        raise TypeError(f"{argument} must hold real numbers; found {found}")
    readable = array.flags.aligned and all(step > 0 and step % 8 == 0 for step in array.strides)
    if array.dtype != np.float64 or not readable:
        core.require_memory(array.size, f"a float64 copy of {argument}", "accumulate Moments in chunks instead")
        array = np.array(array, dtype=np.float64)
    return array, names


def as_matrix(value: Table, argument: str) -> tuple[Floats, Names]:
    """Return a two-dimensional array, and any column names."""
    array, names = as_floats(value, argument)
    if array.ndim != 2:
        hint = "; it is empty" if array.size == 0 else ". For one feature use reshape(-1, 1)" if array.ndim == 1 else ""
        raise ValueError(f"{argument} must be two-dimensional; found shape {array.shape}{hint}")
    return array, names


def as_columns(value: Table, argument: str, *, allow_missing: bool = False) -> tuple[Floats, Names, bool]:
    """Return a vector or a matrix as a matrix, any column names, and whether it was a vector."""
    array, names = as_floats(value, argument, allow_missing=allow_missing)
    if array.ndim not in (1, 2):
        raise ValueError(f"{argument} must have one or two dimensions; found shape {array.shape}")
    return (array[:, None] if array.ndim == 1 else array), names, array.ndim == 1


def as_vector(value: Table, argument: str) -> Floats | None:
    """Return a non-empty one-dimensional array, or None for None. A number counts as one entry."""
    if value is None:
        return None
    array = np.atleast_1d(as_floats(value, argument)[0])
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"{argument} must be one-dimensional and not empty; found shape {array.shape}")
    return array
