"""What scikit-learn asks of an estimator's input beyond what the one reader does: its wording, and its pipelines."""

from __future__ import annotations

import contextlib
import importlib
import re
from typing import Any

import numpy as np
from sklearn import get_config
from sklearn.base import BaseEstimator
from sklearn.utils import check_array
from sklearn.utils.validation import validate_data

from .._input.factors import Factor
from .._input.frames import ArrayFrame, Frame, as_frame, is_a
from .._input.labels import counts, same_labels
from .._input.meaning import entries_of, read_column
from .._input.new_rows import UNSEEN, on_levels
from .._input.numbers import as_array, as_floats, as_table, is_sparse
from .._input.text import are_numbered_classes
from .._text import listing, warn
from .._types import Table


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
    if numeric and not is_sparse(array) and _holds_text(array) and not (argument == "y" and _are_labels(array)):
        # Text that spells no numbers is left for the reader, which takes it for a factor or says what is wrong with it.
        with contextlib.suppress(TypeError, ValueError):
            return array.astype(np.float64)
    return array


def _holds_text(array: Any) -> bool:
    if array.dtype.kind == "O":
        return any(issubclass(kind, str) for kind in set(map(type, array.flat)))
    return array.dtype.kind in "US"


def _are_labels(array: Any) -> bool:
    """Return whether one column of text has a few repeated whole numbers, as the reader's numbered classes do."""
    distinct = set(array.flat)
    return array.size == len(array) >= 2 * len(distinct) and are_numbered_classes(distinct)


def warn_of_numbered_classes(classes: Factor | None, estimator: Any) -> None:
    """Say that a regressor has taken labels that look like numbers for classes."""
    if classes is not None and all(re.fullmatch(r"[-+]?[\d.]+", str(level).strip()) for level in classes.levels):
        warn(
            f"y is text or categorical, so {type(estimator).__name__} takes {listing(classes.levels, 4)} as classes, "
            "with a 0/1 target for each. To regress on their values, convert y to numbers; to predict the class, use "
            "BestSubsetClassifier"
        )


def fitted_classes(y: Table, known: list[Any]) -> Factor:
    """Return a column of labels, numbered by the classes of a fit."""
    table = as_table(y, "y")
    items = entries_of(table if isinstance(table, Frame) else ArrayFrame(table), 0)
    classes = on_levels(items, known)
    for row in np.flatnonzero(classes.codes == UNSEEN)[:1]:
        raise ValueError(f"y has the class {items[row]!r}, which the fit never saw")
    return classes


def _frame_output(estimator: Any) -> str:
    """Return the library whose frames ``set_output`` asks for, or "default"."""
    return str(getattr(estimator, "_sklearn_output_config", {}).get("transform") or get_config()["transform_output"])


def with_index_of(X: Table, y: Table, sample_weight: Table, estimator: Any) -> Table:
    """Give X the targets' row labels, if its own were invented by a transformer that was handed an array.

    Such an index counts the rows. Where y has those same numbers in another order, y may as well have been shuffled
    away from X. That is left for the reader to refuse, unless something shows that a transformer made X: frames were
    asked for as the output of transformers, or the columns have the names that scikit-learn invents.
    """
    others = [each.index for each in (y, sample_weight) if is_a(each, "pandas", "DataFrame", "Series")]
    if not (others and is_a(X, "pandas", "DataFrame")) or len(others[0]) != len(X) or same_labels(X.index, others[0]):
        return X
    if not counts(X.index.tolist()):
        return X
    if set(others[0]) == set(X.index) and _frame_output(estimator) == "default":
        if list(X.columns) != [f"x{j}" for j in range(X.shape[1])]:
            return X
        warn(
            "X and y have the same row labels in another order; X looks like a transformer's output, so "
            "rows are matched by position"
        )
    return X.set_axis(others[0])


def _names_are_seen(X: Table) -> bool:
    """Return whether scikit-learn finds a table's column names. Its older releases do not in Polars 2."""
    probe = BaseEstimator()
    validate_data(probe, X, skip_check_array=True)
    return hasattr(probe, "feature_names_in_")


def has_foreign_labels(X: Table) -> bool:
    """Return whether X has column labels that scikit-learn would not check, which the reader then matches."""
    frame = as_frame(X)
    if frame is None or frame.flat:
        return False
    if not (is_a(X, "pandas", "DataFrame") or (is_a(X, "polars", "DataFrame") and _names_are_seen(X))):
        return True
    return not counts(frame.labels or []) and not all(type(label) is str for label in frame.labels or [])


def _converted(frame: Frame, library: str) -> Any:
    """Return a table in another library, in which each column means what it did."""
    module, columns = importlib.import_module(library), {}
    for j in range(len(frame.dtypes)):
        column: Any = read_column(frame, j, "X")
        if isinstance(column, Factor):
            cells = [column.levels[code] if code >= 0 else None for code in column.codes]
            if library == "pandas":
                column = cells if column.text else module.Categorical(cells, column.levels)
            else:
                kind = module.String if column.text else module.Enum(list(map(str, column.levels)))
                column = module.Series([cell if cell is None else str(cell) for cell in cells], dtype=kind)
        columns[f"x{j}"] = column
    return module.DataFrame(columns)


def as_output(columns: Table, rows: int, estimator: Any) -> Any:
    """Return selected columns as an array, or as a frame with their types for ``set_output`` to rename."""
    frame = as_frame(columns)
    if frame is None:
        return columns
    if not frame.dtypes:
        return np.empty((rows, 0))
    wanted = _frame_output(estimator)
    if wanted != "default" and is_a(columns, wanted, "DataFrame"):
        return columns
    if wanted != "default" and any(frame.kind(j) != "number" for j in range(len(frame.dtypes))):
        return _converted(frame, wanted)
    if is_a(columns, "pandas", "DataFrame") and all(isinstance(dtype, np.dtype) for dtype in frame.dtypes):
        return columns.to_numpy()
    try:
        return as_floats(frame, "X", allow_missing=True)
    except TypeError:
        return np.column_stack([frame.objects(j) for j in range(len(frame.dtypes))])
