"""The ways in which tables say that a value is missing."""

from __future__ import annotations

from decimal import Decimal

import numpy as np

#: The types of None, pandas' NA and NaT, and NumPy's masked constant.
MISSING_TYPES = ("NoneType", "NAType", "NaTType", "MaskedConstant")
#: An empty cell, and what Python, NumPy, Polars and pandas leave of a missing value that is converted to text.
_MISSING_TEXTS = ("", "nan", "NaN", "<NA>", "NaT")


class MissingValueError(ValueError):
    """A missing value where none is allowed. A call catches it, to name the options that would deal with it."""

    def __init__(self, fault: str, argument: str, in_factor: bool = False) -> None:
        super().__init__(fault, argument, in_factor)
        self.fault, self.argument, self.in_factor = fault, argument, in_factor

    def __str__(self) -> str:
        return f"{self.fault}. Drop or impute such values"


def is_missing(entry: object) -> bool:
    """Return whether an entry is NaN, or one of the other objects that stand for no value."""
    if isinstance(entry, float | np.floating | np.datetime64 | np.timedelta64):
        return bool(np.isnan(entry))
    return entry.is_nan() if isinstance(entry, Decimal) else type(entry).__name__ in MISSING_TYPES


def is_missing_cell(entry: object) -> bool:
    """Return whether a cell of a table is missing. Unlike a column's label, it may say so in text."""
    return entry.strip() in _MISSING_TEXTS if isinstance(entry, str) else is_missing(entry)
