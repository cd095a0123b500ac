"""Categorical and text columns, and their 0/1 columns."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._native import core
from .._text import listing
from .._types import Booleans, Floats, Integers
from .frames import Frame
from .numbers import REMEDY, as_floats, holes_as_none, not_numeric

#: Text is taken for an identifier when it has at least this many values, and this share of its entries differ.
_MANY_VALUES, _NEARLY_ALL = 8, 0.9


def _spells_a_number(entry: Any) -> bool:
    try:
        float(entry.replace(",", ".") if isinstance(entry, str) else entry)
    except (TypeError, ValueError):
        return False
    return True


def _require_factor(tally: Counter[Any], column: str) -> None:
    total, words = tally.total(), [entry for entry in tally if not _spells_a_number(entry)]
    remedy = "If it is a factor after all, make it categorical"
    if 2 * sum(tally[word] for word in words) < total:
        odd = f", apart from {listing([repr(word) for word in words], 3)}" if words else ""
        raise TypeError(f"{column} is text that reads as numbers{odd}: convert it to numbers. {remedy}")
    if len(tally) >= max(_MANY_VALUES, _NEARLY_ALL * total):
        raise TypeError(
            f"{column} is text that is nearly all different, {len(tally)} values in {total} rows, as an identifier "
            f"is: drop it, or make it the index. {remedy}"
        )


def entries_of(frame: Frame, j: int) -> list[Any]:
    """Return a column as Python objects, with None for a hole."""
    return holes_as_none(frame.objects(j).tolist())


@dataclass(frozen=True)
class Factor:
    """A column's levels, and each row's place among them: -1 for a hole."""

    levels: list[Hashable]
    codes: Integers

    @classmethod
    def of(cls, items: list[Any], levels: list[Any] | None = None) -> Factor:
        """Number the entries by the given levels, or by their own in sorted order."""
        if levels is None:
            found = set(items) - {None}
            levels = sorted(found, key=None if all(isinstance(each, int | float) for each in found) else str)
        place = {level: k for k, level in enumerate(levels)}
        return cls(levels, np.array([place.get(item, -1) for item in items], dtype=np.int64))

    def settled(self, rows: Booleans | None, *, declared: bool) -> Factor:
        """Return some rows, with a last level None for any holes. Levels that none has go, unless `declared`."""
        codes = self.codes if rows is None else self.codes[rows]
        levels, codes = [*self.levels, None], np.where(codes < 0, len(self.levels), codes)
        kept = np.bincount(codes, minlength=len(levels)) > 0
        kept[:-1] |= declared
        return Factor([level for level, used in zip(levels, kept, strict=True) if used], (np.cumsum(kept) - 1)[codes])

    def indicators(self, first: int) -> Booleans:
        """Return a column for each level from `first` on."""
        return np.asarray(self.codes[:, None] == np.arange(first, len(self.levels)))


def read_factors(frame: Frame | None, argument: str, *, holes: bool) -> dict[int, Factor]:
    """Return the factors among a table's columns, by position."""
    out: dict[int, Factor] = {}
    if frame is None:
        return out
    for j in range(len(frame.dtypes)):
        if frame.kind(j) == "number":
            continue
        items = entries_of(frame, j)
        if frame.kind(j) == "objects":
            if not any(isinstance(item, str) for item in items):
                continue
            if not all(isinstance(item, Hashable) for item in items):
                raise not_numeric(frame, j, argument)
            _require_factor(
                Counter(item for item in items if item is not None), f"column {frame.label(j)!r} of {argument}"
            )
        out[j] = Factor.of(items, frame.levels(j))
        if not holes and None in items:
            raise ValueError(
                f"{argument} must be complete; column {frame.label(j)!r} has a missing value "
                f"at row {items.index(None)}. {REMEDY}"
            )
    return out


def expanded(numbers: Floats, factors: dict[int, Factor], first: int) -> Floats:
    """Return the numeric columns with each factor's 0/1 columns in its place, from the level `first` on."""
    widths = [
        max(len(factors[j].levels) - first, 0) if j in factors else 1 for j in range(numbers.shape[1] + len(factors))
    ]
    core.require_memory(float(len(numbers)) * sum(widths), "the 0/1 columns of the factors", "merge rare levels")
    out, starts = np.empty((len(numbers), sum(widths)), order="F"), np.cumsum([0, *widths])
    out[:, [starts[j] for j in range(len(widths)) if j not in factors]] = numbers
    for j, factor in factors.items():
        out[:, starts[j] : starts[j + 1]] = factor.indicators(first)
    return out


def numeric_part(frame: Frame, factors: dict[int, Factor], argument: str, *, holes: bool) -> Floats:
    """Return the columns that are not factors."""
    columns = [j for j in range(len(frame.dtypes)) if j not in factors]
    return as_floats(frame, argument, holes=holes, columns=columns) if columns else np.empty((len(frame), 0))
