"""What a column is: numbers, a factor, or neither. X, Y, covariates, weights and new rows are all read through here."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._types import Floats, Objects
from .factors import Factor, as_level
from .frames import Frame
from .missing import MISSING_TYPES, is_missing_cell

#: float() takes these, but they are no real numbers.
_IMPOSTORS = (complex, np.complexfloating, np.datetime64, np.timedelta64)


def named(frame: Frame, j: int, argument: str) -> str:
    """Return how messages name a column."""
    return argument if frame.flat else f"column {frame.label(j)!r} of {argument}"


def _unusable(frame: Frame, j: int, argument: str, cause: str) -> TypeError:
    kind = f"{frame.dtypes[j]} {cause}".lower()
    if "complex" in kind:
        remedy = "pass its real and imaginary parts as columns"
    elif any(word in kind for word in ("date", "time", "period", "duration")):
        remedy = "convert it to a number, such as days since a start, or drop it"
    else:
        remedy = "convert it to numbers, or drop it"
    found = f"has type {frame.dtypes[j]}" + (f" ({cause})" if cause else "")
    return TypeError(f"{argument} must hold real numbers; column {frame.label(j)!r} {found}: {remedy}")


def entries_of(frame: Frame, j: int) -> list[Any]:
    """Return a column as Python objects, with None for the objects whose type says that they are missing."""
    items: list[Any] = frame.objects(j).tolist()
    missing = {kind for kind in set(map(type, items)) if kind.__name__ in MISSING_TYPES} - {type(None)}
    return [None if type(item) in missing else item for item in items] if missing else items


def _numbers(items: list[Any], kinds: set[type]) -> Floats:
    if not kinds <= {int, float, bool, type(None)}:
        items = [None if is_missing_cell(as_level(item)) else item for item in items]
        for item in items:
            if isinstance(item, _IMPOSTORS):
                raise TypeError(f"found {type(item).__name__} {item!r}")
    objects: Objects = np.fromiter(items, dtype=object, count=len(items))
    return objects.astype(np.float64)


def read_column(frame: Frame, j: int, argument: str) -> Floats | Factor:
    """Return a column as numbers, with NaN for what is missing, or as a factor. Anything else is refused.

    Its type decides if it is numeric or categorical. Otherwise its entries do: any text makes it a factor, which
    `Text` then has to judge on the rows that count.
    """
    kind = frame.kind(j)
    if kind == "number":
        return np.asarray(frame.numbers([j])[:, 0])
    if kind == "other":
        raise _unusable(frame, j, argument, "")
    items = entries_of(frame, j)
    kinds = set(map(type, items))
    try:
        if kind == "category":
            return Factor.of(items, frame.levels(j))
        if any(issubclass(each, str | bytes) for each in kinds):
            factor = Factor.of(items, text=True)
            if any(isinstance(level, str) for level in factor.levels):
                return factor
        return _numbers(items, kinds)
    except (TypeError, ValueError, OverflowError, NotImplementedError) as error:
        raise _unusable(frame, j, argument, str(error)) from None


def read_numbers(frame: Frame, j: int, argument: str) -> Floats:
    """Return a column that must be numbers."""
    column = read_column(frame, j, argument)
    if not isinstance(column, Factor):
        return column
    where = f"column {frame.label(j)!r}"
    fault = column.as_text(where).fault() if column.text else None
    found = fault or f"{where} is {'text' if column.text else 'categorical'}: convert it to numbers, or drop it"
    raise TypeError(f"{argument} must hold real numbers; {found}")
