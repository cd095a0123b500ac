"""Turns what callers have into float64 arrays that the kernels can read in place. A missing value becomes NaN."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._native import core
from .._types import Booleans, Floats, Table
from .frames import ArrayFrame, Frame, as_frame, is_a
from .meaning import read_numbers
from .missing import MissingValueError


def is_sparse(value: object) -> bool:
    """Return whether a value is a SciPy sparse matrix or array."""
    return is_a(value, "scipy.sparse", "spmatrix", "sparray")


def summed(matrix: Any) -> Any:
    """Return a sparse matrix with one entry for each cell. Repeats add up in its own type, as in SciPy."""
    if matrix.dtype == np.float16:  # SciPy can store it, but not add it.
        matrix = matrix.astype(np.float64)
    if not getattr(matrix, "has_canonical_format", True):
        matrix = matrix.copy()
        matrix.sum_duplicates()
    return matrix


def frame_values(frame: Frame, columns: list[int], argument: str) -> Floats:
    """Return some columns that must be numbers."""
    plain = [k for k, j in enumerate(columns) if frame.kind(j) == "number"]
    if columns and len(plain) == len(columns):
        return frame.numbers(columns)
    out = np.empty((len(frame), len(columns)), order="F")
    if plain:
        out[:, plain] = frame.numbers([columns[k] for k in plain])
    for k in sorted(set(range(len(columns))) - set(plain)):
        out[:, k] = read_numbers(frame, columns[k], argument)
    return out


def require_finite(
    values: Floats, frame: Frame, columns: list[int | None], argument: str, allow_missing: bool, rows: Any = None
) -> None:
    """Name the column at fault, which a kernel could only number.

    `columns` says which of the frame's each is, or None if it is not read; `rows`, which of the caller's these are.
    """
    with np.errstate(all="ignore"):
        suspects = np.flatnonzero(~np.isfinite(values.sum(axis=0)))
    for k in suspects:
        bad, j = np.flatnonzero(np.isinf(values[:, k]) if allow_missing else ~np.isfinite(values[:, k])), columns[k]
        if bad.size and j is not None:
            missing = np.isnan(values[bad[0], k])
            fault = (
                f"{argument} must be finite; column {frame.label(j)!r} has "
                f"{'a missing value (NaN)' if missing else 'an infinity'} at row "
                f"{bad[0] if rows is None else np.flatnonzero(rows)[bad[0]]}"
            )
            raise MissingValueError(fault, argument) if missing else ValueError(fault)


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
        array = np.asarray(value)
    except ValueError:
        raise ValueError(f"{argument} must be rectangular; its rows differ in length") from None
    # NumPy would turn the numbers, and a NaN, that stand beside text into text.
    return np.array(value, dtype=object) if array.dtype.kind in "US" and isinstance(value, list | tuple) else array


def as_table(value: Table, argument: str) -> Any:
    """Return a `Frame` of anything that has labels or may hold text, and otherwise an array."""
    if isinstance(value, Frame):
        return value
    if (frame := as_frame(value)) is not None:
        return frame
    array = as_array(value, argument)
    return ArrayFrame(array) if array.dtype.kind in "OUST" and array.ndim in (1, 2) else array


def _array_values(array: Any, argument: str, allow_missing: bool) -> Floats:
    if is_sparse(array):
        try:
            core.require_memory(2.0 * float(np.prod(array.shape, dtype=float)), "a dense copy", "select columns first")
        except MemoryError as error:
            raise MemoryError(f"{argument} is a SciPy sparse matrix of shape {array.shape}: {error}") from None
        array = summed(array).astype(np.result_type(array.dtype, np.float64)).toarray()
    if hasattr(array, "filled") and np.ma.is_masked(array):
        if not allow_missing:
            raise MissingValueError(f"{argument} must have no masked entries; found {array.mask.sum()}", argument)
        array = array.astype(np.result_type(array.dtype, np.float64)).filled(np.nan)
    array = np.asarray(array)
    if array.dtype.kind == "O":
        array = read_numbers(ArrayFrame(array.ravel()), 0, argument).reshape(array.shape)
    if array.dtype.kind not in "biuf":
        found = "complex numbers" if array.dtype.kind == "c" else f"type {array.dtype}"
        raise TypeError(f"{argument} must hold real numbers; found {found}")
    return np.asarray(array)


def as_floats(
    value: Table, argument: str, *, allow_missing: bool = False, columns: list[int] | None = None, checked: bool = True
) -> Floats:
    """Return the numbers, with the dimensions that they came in. With `columns`, no others are looked at.

    A frame is `checked` for infinities and, without `allow_missing`, for missing values.
    """
    if type(value) is np.ndarray and columns is None and value.dtype == np.float64 and value.flags.carray:
        return value
    array = frame = as_table(value, argument)
    if not isinstance(frame, Frame):
        if columns is not None:
            array = (array.tocsc() if is_sparse(array) and array.format != "csr" else array)[:, columns]
        array = _array_values(array, argument, allow_missing)
    else:
        columns = list(range(len(frame.dtypes))) if columns is None else columns
        array = frame_values(frame, columns, argument)
        if checked:
            require_finite(array, frame, [*columns], argument, allow_missing)
        array = array[:, 0] if frame.flat else array
    readable = array.flags.aligned and all(step > 0 and step % 8 == 0 for step in array.strides)
    if array.dtype != np.float64 or not readable:
        tall = array.size < len(array) ** 2 if array.ndim else True
        remedy = "accumulate Moments in chunks instead" if tall else "use fewer columns at a time"
        core.require_memory(array.size, f"a float64 copy of {argument}", remedy)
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
    return array.reshape(-1, 1) if array.ndim == 1 else array


def lacking_rows(array: Floats, argument: str) -> Booleans:
    """Return which rows of a vector or a matrix have a NaN."""
    return np.asarray(np.isnan(as_columns(array, argument)).any(axis=1))


def as_vector(value: Table, argument: str, *, allow_missing: bool = False) -> Floats:
    """Return a non-empty one-dimensional array. A number counts as one entry. `allow_missing` skips the check."""
    array = np.atleast_1d(as_floats(value, argument, allow_missing=allow_missing, checked=not allow_missing))
    if array.ndim != 1 or array.size == 0:
        raise ValueError(f"{argument} must be one-dimensional and not empty; found shape {array.shape}")
    return array
