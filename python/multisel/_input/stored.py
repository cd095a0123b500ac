"""X in the type that the caller has it in, which the kernels read without a float64 copy."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._types import Booleans, Fields, Integers
from .numbers import as_floats, is_sparse, summed

#: The types that cpp/bindings/results.cpp reads in place, and its names for them.
_READABLE = {np.dtype(bool): "u1"} | {np.dtype(name): name for name in ("f8", "f4", "i1", "u1", "i2", "i4", "i8")}


def _in_place(array: Any) -> bool:
    flags = array.flags
    whole_steps = flags.forc or not any(step % array.itemsize for step in array.strides)
    return array.dtype in _READABLE and flags.aligned and whole_steps


def _columns_compressed(matrix: Any, argument: str) -> Any:
    if matrix.dtype not in _READABLE:
        if matrix.dtype.kind not in "uf":
            found = "complex numbers" if matrix.dtype.kind == "c" else matrix.dtype
            raise TypeError(f"{argument} must hold real numbers; found {found}")
        matrix = summed(matrix).astype(np.float64)
    matrix = summed(matrix.tocsc())
    return matrix if _flags_as_numbers(matrix.data) is matrix.data else matrix.astype(np.uint8)


def _flags_as_numbers(array: Any) -> Any:
    """NumPy takes any byte but zero for True, and the kernels read the byte."""
    if array.dtype.kind != "b" or not array.size or array.view(np.uint8).max() <= 1:
        return array
    return array.view(np.uint8) != 0


def _in_one_order(values: Any, mask: Any) -> tuple[Any, Any]:
    """The kernels take a mask at the steps of its values. The values keep their order, and so need no copy."""
    arranged = np.asfortranarray if values.flags.f_contiguous else np.ascontiguousarray
    return arranged(values), arranged(mask)


def as_stored(array: Any, argument: str, *, allow_missing: bool) -> Any:
    """Return a matrix that the kernels can read: an array of any type, a masked one, or compressed columns."""
    if type(array) is np.ndarray and _in_place(array):
        return _flags_as_numbers(array)
    if is_sparse(array):
        return _columns_compressed(array, argument)
    if hasattr(array, "filled") and allow_missing and np.ma.is_masked(array) and array.dtype in _READABLE:
        values, mask = map(_flags_as_numbers, _in_one_order(array.data, array.mask))
        return np.ma.array(values, mask=mask)
    if hasattr(array, "filled") and not np.ma.is_masked(array):
        array = np.asarray(array)
    if hasattr(array, "filled") or not _in_place(array):
        return as_floats(array, argument, allow_missing=allow_missing)
    return _flags_as_numbers(array)


def missing_cells(x: Any, unread: Sequence[int]) -> tuple[Booleans, Integers]:
    """Return which rows have a missing value, and how many each column has. The `unread` columns have none."""
    rows, counts = np.zeros(x.shape[0], dtype=bool), np.zeros(x.shape[1], dtype=np.int64)
    if is_sparse(x):
        cells = np.flatnonzero(np.isnan(x.data))
        columns = np.searchsorted(x.indptr, cells, side="right") - 1
        read = ~np.isin(columns, unread)
        rows[x.indices[cells[read]]] = True
        return rows, np.bincount(columns[read], minlength=len(counts))
    step = max(1, 2**22 // max(x.shape[1], 1))
    for top in range(0, len(x) if x.dtype.kind == "f" or hasattr(x, "filled") else 0, step):
        band = x[top : top + step]
        missing = np.ma.getmaskarray(band) | np.isnan(np.asarray(band))
        missing[:, list(unread)] = False
        rows[top : top + step], counts = missing.any(axis=1), counts + missing.sum(axis=0)
    return rows, counts


def take_rows(x: Any, rows: Booleans) -> Any:
    """Return a copy of some rows."""
    return as_stored(x[np.flatnonzero(rows)], "X", allow_missing=True)


def parts_of(x: Any) -> list[Any]:
    """Return the plain arrays that hold a matrix."""
    return [x.data, x.indices, x.indptr] if is_sparse(x) else [x.data, x.mask] if hasattr(x, "filled") else [x]


def kernel_form(x: Any, impute: bool, unread: Sequence[int] = ()) -> Fields:
    """Describe a matrix to the bindings, which take its `unread` columns for zeros."""
    values, *others = parts_of(x)
    out = {"type": _READABLE[values.dtype], "shape": x.shape, "impute": impute, "unread": unread or None}
    if not is_sparse(x):
        values, mask = _in_one_order(values, others[0]) if others else (np.asarray(values), None)
        return {**out, "values": values, "mask": mask}
    kind = np.int32 if others[0].dtype == others[1].dtype == np.int32 else np.int64
    rows, starts = (np.ascontiguousarray(each, dtype=kind) for each in others)
    return {**out, "values": np.ascontiguousarray(values), "rows": rows, "starts": starts}
