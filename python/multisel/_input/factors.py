"""Categorical and text columns, and their 0/1 columns."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._types import Booleans, Floats, Integers
from .missing import is_missing_cell
from .text import Text


def in_order(levels: Iterable[Any]) -> list[Hashable]:
    """Return different levels in their natural order: numbers by size, and anything else by its text."""
    found = list(dict.fromkeys(levels))
    return sorted(found, key=None if all(isinstance(each, int | float) for each in found) else str)


def as_level(entry: Any) -> Hashable:
    """Return an entry as a plain Python object, with bytes as text."""
    entry = (
        entry.item() if isinstance(entry, np.number | np.bool_ | np.character) and entry.dtype.kind != "m" else entry
    )
    return entry.decode(errors="backslashreplace") if isinstance(entry, bytes) else entry


def level_text(level: Hashable) -> str:
    """Return the text by which a number matches a level that was read as text. 20 and 20.0 are one level."""
    return str(int(level) if isinstance(level, float) and level.is_integer() else level)


@dataclass(frozen=True)
class Factor:
    """A column's levels, and each row's place among them: -1 for a missing value."""

    levels: list[Hashable]
    codes: Integers
    #: Whether the column is plain text, and not declared categorical.
    text: bool = False

    @classmethod
    def of(cls, items: list[Any], declared: list[Any] | None = None, *, text: bool = False) -> Factor:
        """Number some hashable entries by their levels: in the `declared` order, or else in their own."""
        level_of = {item: as_level(item) for item in dict.fromkeys(items)}
        level_of = {item: level for item, level in level_of.items() if not is_missing_cell(level)}
        # A reader that works in chunks can give one level as a number here and as text there.
        texts = {level for level in level_of.values() if isinstance(level, str)}
        level_of.update({item: level_text(level) for item, level in level_of.items() if level_text(level) in texts})
        known = [level for level in map(as_level, declared or ()) if not is_missing_cell(level)]
        levels = list(dict.fromkeys([*known, *in_order(level_of.values())]))
        place = {level: k for k, level in enumerate(levels)}
        code = {item: place[level] for item, level in level_of.items()}
        return cls(levels, np.fromiter((code.get(item, -1) for item in items), np.int64, len(items)), text)

    def take(self, rows: Booleans) -> Factor:
        """Return some rows."""
        return replace(self, codes=self.codes[rows])

    def counts(self, weights: Floats | None) -> Floats:
        """Return the weight of each level."""
        return np.bincount(self.codes + 1, weights, len(self.levels) + 1)[1:].astype(np.float64)

    def as_text(self, column: str, weights: Floats | None = None) -> Text:
        """Return the entries that have weight, to be judged. `column` names them in messages."""
        tally = {level: count for level, count in zip(self.levels, self.counts(weights), strict=True) if count > 0}
        return Text(tally, column, int(np.count_nonzero((self.codes >= 0) * (1 if weights is None else weights))))

    def with_missing_level(self) -> Factor:
        """Make the missing values a last level, None, if there are any."""
        missing = self.codes < 0
        if not missing.any():
            return self
        return replace(self, levels=[*self.levels, None], codes=np.where(missing, len(self.levels), self.codes))

    def without_empty_levels(self, weights: Floats | None) -> Factor:
        """Keep the levels that have weight. The rows of the others, which weigh nothing, get the code -1."""
        kept = self.counts(weights) > 0
        codes = np.append(np.where(kept, np.cumsum(kept) - 1, -1), -1)[self.codes]
        return replace(self, levels=[level for level, used in zip(self.levels, kept, strict=True) if used], codes=codes)

    def indicators(self, first: int) -> Booleans:
        """Return a column for each level from `first` on."""
        return np.asarray(self.codes[:, None] == np.arange(first, len(self.levels)))
