"""What scikit-learn asks of an estimator's input beyond what the one reader does: its wording, and its pipelines."""

from __future__ import annotations

from typing import Any

import numpy as np
from sklearn import get_config
from sklearn.utils import check_array

from .._input.factors import Factor, entries_of
from .._input.frames import as_frame, is_a
from .._input.labels import counts
from .._input.numbers import as_array, as_floats, holes_as_none, is_sparse
from .._text import calling_modules
from .._types import Floats, Table


def plain(value: Table, argument: str, estimator: Any, *, numeric: bool = True) -> Table:
    """Hold unlabelled input to scikit-learn's rules for shapes and types. It reads text that spells numbers."""
    if value is None and argument == "y":
        raise ValueError(f"{type(estimator).__name__} requires y to be passed, but the target y is None")
    if as_frame(value) is not None:
        return value
    array = as_array(value, argument)
    if hasattr(array, "filled"):
        return array
    array = check_array(
        array,
        accept_sparse=["csr", "csc"] if argument == "X" else False,
        dtype=None,
        ensure_all_finite=False,
        ensure_2d=argument == "X",
        estimator=estimator,
        input_name=argument,
    )
    text = not is_sparse(array) and (
        array.dtype.kind in "US" or (array.dtype.kind == "O" and str in set(map(type, array.flat)))
    )
    try:
        return array.astype(np.float64) if numeric and text else array
    except ValueError:
        if argument == "X":
            raise
        return array


def text_classes(y: Table, known: list[Any] | None = None) -> Factor | None:
    """Return a column of class labels that are text or categories, and None for numbers."""
    frame = as_frame(y)
    if frame is None and (y.dtype.kind not in "OUS" or y.size != len(y)):
        return None
    if frame is not None and (len(frame.dtypes) != 1 or frame.kind(0) == "number"):
        return None
    items = entries_of(frame, 0) if frame is not None else holes_as_none(y.ravel().tolist())
    if not any(isinstance(item, str | bytes) for item in items) and (frame is None or frame.kind(0) == "objects"):
        return None
    if unknown := set(items) - {None, *(known or items)}:
        raise ValueError(f"y has the class {unknown.pop()!r}, which the fit never saw")
    return Factor.of(items, known)


def class_targets(classes: Factor) -> Floats:
    """Return a 0/1 column for each class, or for the second of two, with NaN where the label is missing."""
    return np.where(classes.codes[:, None] < 0, np.nan, classes.indicators(int(len(classes.levels) == 2)))


def with_index_of(X: Table, y: Table, sample_weight: Table = None) -> Table:
    """Give X the targets' row labels, if its own were invented by a transformer that was handed an array.

    Such an index counts the rows. Where y has those same numbers in another order, y may as well have been
    shuffled away from X; that is left for the reader to refuse, unless a pipeline is the caller.
    """
    others = [each.index for each in (y, sample_weight) if is_a(each, "pandas", "DataFrame", "Series")]
    if not (others and is_a(X, "pandas", "DataFrame")) or len(others[0]) != len(X) or X.index.equals(others[0]):
        return X
    if not counts(X.index.tolist()):
        return X
    shuffled = set(others[0]) == set(X.index)
    return X if shuffled and "sklearn.pipeline" not in calling_modules() else X.set_axis(others[0])


def has_foreign_labels(X: Table) -> bool:
    """Return whether X has column labels that scikit-learn would not check, which the reader then matches."""
    frame = as_frame(X)
    if frame is None or frame.flat:
        return False
    if not (is_a(X, "pandas", "DataFrame") or is_a(X, "polars", "DataFrame")):
        return True
    return not counts(frame.labels or []) and not all(type(label) is str for label in frame.labels or [])


def as_output(columns: Table, estimator: Any) -> Any:
    """Return selected columns as an array, or leave a frame with its types for ``set_output`` to rename."""
    frame = as_frame(columns)
    if frame is None:
        return columns
    wanted = getattr(estimator, "_sklearn_output_config", {}).get("transform") or get_config()["transform_output"]
    if wanted != "default" and is_a(columns, wanted, "DataFrame") and frame.dtypes:
        return columns
    if is_a(columns, "pandas", "DataFrame") and all(isinstance(dtype, np.dtype) for dtype in frame.dtypes):
        return columns.to_numpy()
    try:
        return as_floats(frame, "X", holes=True)
    except TypeError:
        return np.column_stack([frame.objects(j) for j in range(len(frame.dtypes))])
