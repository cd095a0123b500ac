"""X in the type that the caller has it in, which the kernels read without a float64 copy."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._types import Booleans, Fields, Table
from .frames import Frame
from .numbers import as_array, as_floats, is_sparse, require_finite, require_matrix

#: The types that cpp/bindings/results.cpp reads in place, and its names for them.
_READABLE = {np.dtype(bool): "u1"} | {np.dtype(name): name for name in ("f8", "f4", "i1", "u1", "i2", "i4", "i8")}


def _in_place(array: Any) -> bool:
    flags = array.flags
    whole_steps = flags.forc or not any(step % array.itemsize for step in array.strides)
    return array.dtype in _READABLE and flags.aligned and whole_steps


def _columns_compressed(matrix: Any) -> Any:
    if matrix.dtype not in _READABLE:
        if matrix.dtype.kind not in "uf":
            raise TypeError(
                f"X must hold real numbers; found {'complex numbers' if matrix.dtype.kind == 'c' else matrix.dtype}"
            )
        matrix = matrix.astype(np.float64)
    matrix = matrix.tocsc()
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    return matrix


def as_stored(X: Table, frame: Frame | None, *, holes: bool) -> Any:
    """Return a matrix of numbers: an array of any type, a masked one, or compressed columns."""
    if type(X) is np.ndarray and X.ndim == 2 and _in_place(X):
        return X
    if frame is not None:
        values = frame.uniform()
        if values is None or not _in_place(values):
            values = as_floats(frame, "X", holes=holes)
        elif values.dtype.kind == "f":
            require_finite(values, frame, list(range(values.shape[1])), "X", holes)
        require_matrix(values.shape, "X")
        return values
    array = as_array(X, "X")
    require_matrix(array.shape, "X")
    if is_sparse(array):
        return _columns_compressed(array)
    if hasattr(array, "filled") and holes and np.ma.is_masked(array) and array.dtype in _READABLE:
        return np.ma.array(np.ascontiguousarray(array.data), mask=np.ascontiguousarray(array.mask))
    if hasattr(array, "filled") and not np.ma.is_masked(array):
        array = np.asarray(array)
    return array if not hasattr(array, "filled") and _in_place(array) else as_floats(array, "X", holes=holes)


def incomplete_rows(x: Any) -> Booleans:
    """Return which rows have a hole."""
    out = np.zeros(x.shape[0], dtype=bool)
    if is_sparse(x):
        out[x.indices[np.isnan(x.data)]] = True
        return out
    if hasattr(x, "filled"):
        out, x = np.asarray(np.ma.getmaskarray(x).any(axis=1)), x.data
    step = max(1, 2**22 // max(x.shape[1], 1))
    for top in range(0, len(x) if x.dtype.kind == "f" else 0, step):
        out[top : top + step] |= np.isnan(x[top : top + step]).any(axis=1)
    return out


def take_rows(x: Any, rows: Booleans) -> Any:
    """Return a copy of some rows."""
    return as_stored(x[np.flatnonzero(rows)], None, holes=True)


def parts_of(x: Any) -> list[Any]:
    """Return the plain arrays that hold a matrix."""
    return [x.data, x.indices, x.indptr] if is_sparse(x) else [x.data, x.mask] if hasattr(x, "filled") else [x]


def kernel_form(x: Any, impute: bool) -> Fields:
    """Describe a matrix to the bindings."""
    values, *others = parts_of(x)
    out = {"type": _READABLE[values.dtype], "shape": x.shape, "impute": impute}
    if not is_sparse(x):
        # The kernel takes the mask at the steps of the values.
        dense = np.ascontiguousarray if others else np.asarray
        return {**out, "values": dense(values), **({"mask": dense(others[0])} if others else {})}
    kind = np.int32 if others[0].dtype == others[1].dtype == np.int32 else np.int64
    rows, starts = (np.ascontiguousarray(each, dtype=kind) for each in others)
    return {**out, "values": np.ascontiguousarray(values), "rows": rows, "starts": starts}
