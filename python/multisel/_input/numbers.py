"""Turns what callers have into float64 arrays that the kernels can read in place. A hole becomes NaN."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._native import core
from .._types import Floats, Objects, Table
from .frames import Frame, as_frame

#: How the error for a hole ends, here and in the kernels. A call replaces it by the options that its function has.
REMEDY = "Drop or impute such values"
#: None, pandas' NA and NaT, and NumPy's masked constant.
_HOLES = ("NoneType", "NAType", "NaTType", "MaskedConstant")
#: float() takes these, but they are no real numbers.
_IMPOSTORS = (str, bytes, complex, np.complexfloating, np.datetime64, np.timedelta64)


def is_missing(entry: object) -> bool:
    """Return whether an entry is NaN, or one of the other things that stand for no value."""
    return type(entry).__name__ in _HOLES or (isinstance(entry, float | np.floating) and bool(np.isnan(entry)))


def holes_as_none(entries: Iterable[Any]) -> list[Any]:
    """Return the entries, with None for each that is missing."""
    return [None if is_missing(entry) else entry for entry in entries]


def is_sparse(value: object) -> bool:
    """Return whether a value is a SciPy sparse matrix or array."""
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and bool(sparse.issparse(value))


def from_objects(array: Objects) -> Floats:
    """Convert numbers that are held as objects. The TypeError for anything else says what was found."""
    kinds = set(map(type, array.flat))
    if any(issubclass(kind, _IMPOSTORS) for kind in kinds):
        entry = next(entry for entry in array.flat if isinstance(entry, _IMPOSTORS))
        raise TypeError(f"found {type(entry).__name__} {entry!r}")
    if holes := {kind for kind in kinds if kind.__name__ in _HOLES}:
        filled = (np.nan if type(entry) in holes else entry for entry in array.flat)
        array = np.fromiter(filled, dtype=object, count=array.size).reshape(array.shape)
    try:
        return array.astype(np.float64)
    except (ValueError, OverflowError) as error:
        raise TypeError(str(error)) from None


def not_numeric(frame: Frame, j: int, argument: str) -> TypeError:
    """Return the error for a column that does not hold numbers, with the remedy."""
    kind = str(frame.dtypes[j]).lower()
    if "complex" in kind:
        remedy = "pass its real and imaginary parts as columns"
    elif any(word in kind for word in ("date", "time", "period", "duration")):
        remedy = "convert it to a number, such as days since a start, or drop it"
    else:
        remedy = "convert it to numbers, or drop it"
    return TypeError(f"{argument} must be numeric; column {frame.label(j)!r} has type {frame.dtypes[j]}: {remedy}")


def _frame_values(frame: Frame, columns: list[int], argument: str) -> Floats:
    kinds = [frame.kind(j) for j in columns]
    plain = [k for k, kind in enumerate(kinds) if kind == "number"]
    if columns and len(plain) == len(columns):
        return frame.numbers(columns)
    out = np.empty((len(frame), len(columns)), order="F")
    if plain:
        out[:, plain] = frame.numbers([columns[k] for k in plain])
    for k, j in enumerate(columns):
        if kinds[k] == "category":
            raise not_numeric(frame, j, argument)
        if kinds[k] == "objects":
            try:
                out[:, k] = from_objects(frame.objects(j))
            except TypeError:
                raise not_numeric(frame, j, argument) from None
    return out


def require_finite(values: Floats, frame: Frame, columns: list[int], argument: str, holes: bool) -> None:
    """Name the column at fault, which a kernel could only number."""
    with np.errstate(all="ignore"):
        suspects = np.flatnonzero(~np.isfinite(values.sum(axis=0)))
    for k in suspects:
        bad = np.flatnonzero(np.isinf(values[:, k]) if holes else ~np.isfinite(values[:, k]))
        if bad.size:
            found = "a missing value (NaN)" if np.isnan(values[bad[0], k]) else "an infinity"
            raise ValueError(
                f"{argument} must be finite; column {frame.label(columns[k])!r} has {found} at row {bad[0]}"
                + (f". {REMEDY}" if np.isnan(values[bad[0], k]) else "")
            )


def as_array(value: Table, argument: str) -> Any:
    """Return unlabelled input as an array of any type. A sparse or a masked one stays so."""
    if value is None:
        raise TypeError(f"{argument} must be an array or a data frame; found None")
    if type(value) is np.ndarray or is_sparse(value) or hasattr(value, "filled"):
        return value
    if type(value).__module__.startswith("dask"):
        raise TypeError(f"{argument} is a Dask collection; reduce it with multisel.dask.moments, or call compute()")
    try:
        if isinstance(value, list | tuple) and any(hasattr(row, "filled") for row in value):
            return np.ma.stack([np.ma.asarray(row) for row in value])
        return np.asarray(value)
    except ValueError:
        raise ValueError(f"{argument} must be rectangular; its rows differ in length") from None


def _array_values(array: Any, argument: str, holes: bool) -> Floats:
    if is_sparse(array):
        try:
            core.require_memory(2.0 * float(np.prod(array.shape, dtype=float)), "a dense copy", "select columns first")
        except MemoryError as error:
            raise MemoryError(f"{argument} is a SciPy sparse matrix of shape {array.shape}: {error}") from None
        array = array.astype(np.result_type(array.dtype, np.float64)).toarray()
    if hasattr(array, "filled") and np.ma.is_masked(array):
        if not holes:
            raise ValueError(f"{argument} must have no masked entries; found {array.mask.sum()}. {REMEDY}")
        array = array.astype(np.result_type(array.dtype, np.float64)).filled(np.nan)
    array = np.asarray(array)
    if array.dtype.kind == "O":
        try:
            array = from_objects(array)
        except TypeError as error:
            raise TypeError(f"{argument} must hold real numbers; {error}") from None
    if array.dtype.kind not in "biuf":
        found = "complex numbers" if array.dtype.kind == "c" else f"type {array.dtype}"
        raise TypeError(f"{argument} must hold real numbers; found {found}")
    return np.asarray(array)


def as_floats(value: Table, argument: str, *, holes: bool = False, columns: list[int] | None = None) -> Floats:
    """Return the numbers, with the dimensions that they came in. With `columns`, no others are looked at."""
    if type(value) is np.ndarray and columns is None and value.dtype == np.float64 and value.flags.carray:
        return value
    frame = value if isinstance(value, Frame) else as_frame(value)
    if frame is None:
        array = as_array(value, argument)
        if columns is not None:
            array = (array.tocsc() if is_sparse(array) and array.format != "csr" else array)[:, columns]
        array = _array_values(array, argument, holes)
    else:
        columns = list(range(len(frame.dtypes))) if columns is None else columns
        array = _frame_values(frame, columns, argument)
        require_finite(array, frame, columns, argument, holes)
        array = array[:, 0] if frame.flat else array
    readable = array.flags.aligned and all(step > 0 and step % 8 == 0 for step in array.strides)
    if array.dtype != np.float64 or not readable:
        core.require_memory(array.size, f"a float64 copy of {argument}", "accumulate Moments in chunks instead")
        array = np.array(array, dtype=np.float64)
    return np.asarray(array)


def require_matrix(shape: tuple[int, ...], argument: str) -> None:
    """Refuse any shape but rows by columns."""
    if len(shape) != 2:
        hint = "; it is empty" if 0 in shape else ". For one feature use reshape(-1, 1)" if len(shape) == 1 else ""
        raise ValueError(f"{argument} must be two-dimensional; found shape {shape}{hint}")


def as_columns(array: Floats, argument: str) -> Floats:
    """Return a vector or a matrix as a matrix."""
    if array.ndim not in (1, 2):
        raise ValueError(f"{argument} must have one or two dimensions; found shape {array.shape}")
    return array[:, None] if array.ndim == 1 else array


def as_vector(value: Table, argument: str) -> Floats:
    """Return a non-empty one-dimensional array. A number counts as one entry."""
    array = np.atleast_1d(as_floats(value, argument))
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"{argument} must be one-dimensional and not empty; found shape {array.shape}")
    return array
