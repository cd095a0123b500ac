"""Reads pandas and Polars objects. Neither library is imported unless the caller has done so."""

from __future__ import annotations

import sys
from collections import Counter
from typing import Any

import numpy as np

from ._types import Floats, Names


def _is(value: object, library: str, kind: str) -> bool:
    module = sys.modules.get(library)
    return module is not None and isinstance(value, getattr(module, kind))


def as_frame(value: Any) -> Any:
    """Return a pandas or Polars frame or series as a frame, and anything else as None."""
    if _is(value, "polars", "LazyFrame"):
        raise TypeError("a Polars LazyFrame holds no data yet; call collect() on it first")
    for library in ("pandas", "polars"):
        if _is(value, library, "DataFrame"):
            return value
        if _is(value, library, "Series"):
            return value.to_frame()
    return None


def column_names(frame: Any, argument: str) -> Names:
    """Return the column names. Labels that only count the columns (0, 1, ...) are no names."""
    labels = list(frame.columns)
    if labels in (list(range(len(labels))), [""]):
        return None
    names = [str(label) for label in labels]
    repeated = [name for name, count in Counter(names).items() if count > 1]
    if repeated:
        raise ValueError(f"{argument} must have distinct column names; found {repeated[0]!r} more than once")
    return names


def select_columns(frame: Any, positions: list[int]) -> Any:
    """Return the columns at the given positions."""
    return frame.iloc[:, positions] if _is(frame, "pandas", "DataFrame") else frame[:, positions]


def _refuse(argument: str, label: object, dtype: object) -> TypeError:
    kind = str(dtype).lower()
    if "complex" in kind:
        remedy = "pass its real and imaginary parts as columns"
    elif any(word in kind for word in ("date", "time", "period", "duration")):
        remedy = "convert it to a number, such as days since a start, or drop it"
    else:
        remedy = "convert it to numbers, encode it as 0/1 columns (pandas.get_dummies, Polars' to_dummies), or drop it"
    return TypeError(f"{argument} must be numeric; column {label!r} has type {dtype}: {remedy}")


def frame_values(frame: Any, argument: str, *, allow_missing: bool) -> Floats:
    """Return the frame as float64. Errors name the column at fault."""
    pandas = _is(frame, "pandas", "DataFrame")
    for label, dtype in zip(frame.columns, frame.dtypes, strict=True):
        numeric = dtype.kind in "biuf" if pandas else dtype.is_numeric() or str(dtype) == "Boolean"
        if not numeric:
            raise _refuse(argument, label, dtype)
    if pandas:
        plain = all(isinstance(dtype, np.dtype) for dtype in frame.dtypes)
        values = frame.to_numpy(dtype=np.float64) if plain else frame.to_numpy(dtype=np.float64, na_value=np.nan)
    else:
        values = frame.cast(sys.modules["polars"].Float64).to_numpy()
    with np.errstate(all="ignore"):
        suspects = np.flatnonzero(~np.isfinite(values.sum(axis=0)))
    for j in suspects:
        bad = np.flatnonzero(np.isinf(values[:, j]) if allow_missing else ~np.isfinite(values[:, j]))
        if bad.size:
            found = "a missing value (NaN)" if np.isnan(values[bad[0], j]) else "an infinity"
            raise ValueError(
                f"{argument} must be finite; column {frame.columns[int(j)]!r} has {found} at row {bad[0]}. "
                "Drop those rows or impute the values"
            )
    return np.asarray(values, dtype=np.float64)


def require_same_rows(**arguments: object) -> None:
    """Refuse pandas objects whose row indexes disagree: pairing their rows by position would be a guess."""
    indexed: list[tuple[str, Any]] = [
        (name, value)
        for name, value in arguments.items()
        if _is(value, "pandas", "DataFrame") or _is(value, "pandas", "Series")
    ]
    for name, value in indexed[1:]:
        first_name, first = indexed[0]
        if len(value) == len(first) and not value.index.equals(first.index):
            raise ValueError(
                f"the row indexes of {first_name} and {name} must agree, and they differ. Align them with "
                f"{name}.loc[{first_name}.index], or pass {name}.to_numpy() to pair the rows by position"
            )


def in_column_order(value: Any, names: Names, argument: str) -> Any:
    """Reorder a pandas series that is indexed by the feature names; pass anything else through."""
    if names is None or not _is(value, "pandas", "Series") or list(value.index) == list(range(len(value))):
        return value
    by_name = {str(label): entry for label, entry in value.items()}
    missing = [name for name in names if name not in by_name]
    if missing:
        raise ValueError(f"{argument} must have an entry for every feature; its index lacks {missing[0]!r}")
    return [by_name[name] for name in names]
