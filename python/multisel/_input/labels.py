"""The rules by which labelled things are matched. Labels that only count (0, 1, ...) are no labels."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import numpy as np

from .._types import Labels
from .frames import Frame, as_frame, is_a
from .missing import is_missing


def counts(labels: Sequence[Hashable]) -> bool:
    """Return whether the labels are 0, 1, ..."""
    return all(isinstance(label, int | float) and label == j for j, label in enumerate(labels))


def require_distinct(labels: Sequence[Hashable], argument: str, what: str = "column names") -> None:
    """Refuse labels that repeat, or whose texts do."""
    repeated = [name for name, count in Counter(map(str, labels)).items() if count > 1]
    if repeated:
        raise ValueError(f"{argument} must have distinct {what}; found {repeated[0]!r} more than once")


def column_labels(frame: object, argument: str) -> Labels:
    """Return a table's column labels, if it is a `Frame` and has any."""
    if not isinstance(frame, Frame) or frame.labels is None or counts(frame.labels):
        return None
    require_distinct(frame.labels, argument)
    return frame.labels


def find(labels: Sequence[Hashable], wanted: Iterable[object]) -> list[int | None]:
    """Return where each wanted label stands. It may be given as its text, and 900 finds 900.0."""
    at: dict[object, int] = {str(label): j for j, label in enumerate(labels)}
    at.update((label, j) for j, label in enumerate(labels))
    return [at.get(item, at.get(str(item))) if _hashable(item) else None for item in wanted]


def _hashable(item: object) -> bool:
    try:
        hash(item)
    except TypeError:
        return False
    return True


def line_up(found: Labels, wanted: Labels, count: int, argument: str, rule: str) -> list[int] | None:
    """Return where each of `count` wanted labels stands among those found.

    None means that one side has no labels, so that only positions can pair them. A side that only counts is
    matched all the same if the other has those very numbers.
    """
    if found is None:
        return None
    require_distinct(found, argument, "labels")
    at = find(found, wanted or range(count))
    if None not in at:
        return [j for j in at if j is not None]
    if wanted is None or counts(found):
        return None
    missing = [label for label, j in zip(wanted, at, strict=True) if j is None]
    more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
    raise ValueError(f"{argument} must have {rule}; it is missing {missing[:5]}{more}")


def require_same_order(ours: Labels, theirs: Labels, rule: str) -> None:
    """Refuse two lists of labels, of one length, unless they pair off by position."""
    count = len(ours or theirs or ())
    first, second = (labels or list(range(count)) for labels in (ours, theirs))
    at = find(first, second)
    if at != list(range(count)) and ((ours and theirs) or None not in at):
        j = next(j for j in range(count) if at[j] != j)
        raise ValueError(f"{rule}; found {first[j]!r} against {second[j]!r}")


def row_index(value: Any) -> Any:
    """Return a table's row labels as a pandas index, or None."""
    if is_a(value, "pandas", "DataFrame", "Series"):
        return value.index
    frame = as_frame(value) if is_a(value, "xarray", "DataArray", "Dataset") else None
    return None if frame is None else frame.index


def _require_same_dimension(arguments: dict[str, Any]) -> None:
    dims = {name: value.dims for name, value in arguments.items() if is_a(value, "xarray", "DataArray") and value.ndim}
    for name, value in arguments.items():
        if is_a(value, "xarray", "Dataset"):
            dims.update((name, variable.dims) for variable in value.data_vars.values() if variable.ndim == 1)
    for name, own in dims.items():
        for other, theirs in dims.items():
            if own[0] != theirs[0] and theirs[0] in own:
                raise ValueError(
                    f"{name} must have the samples along its first dimension, as {other} has {theirs[0]!r}; "
                    f"found {own}. Transpose it"
                )


def same_labels(first: Any, second: Any) -> bool:
    """Return whether two pandas indexes have equal labels, whatever their types and time zones."""
    if first.equals(second):
        return True
    ours, theirs = ([None if is_missing(label) else label for label in index.tolist()] for index in (first, second))
    return ours == theirs


def require_same_rows(**arguments: Any) -> None:
    """Refuse tables whose row labels disagree: pairing their rows by position would be a guess."""
    arguments = {
        name: value for name, value in arguments.items() if value is not None and type(value) is not np.ndarray
    }
    if len(arguments) < 2:
        return
    _require_same_dimension(arguments)
    indexed = [(name, index) for name, value in arguments.items() if (index := row_index(value)) is not None]
    for name, index in indexed[1:]:
        first_name, first = indexed[0]
        if len(index) == len(first) and not same_labels(index, first):
            raise ValueError(
                f"the row indexes of {first_name} and {name} must agree, and they differ. Align them with "
                f"{name}.loc[{first_name}.index], or pass {name}.to_numpy() to pair the rows by position"
            )
