"""The shape and the names of a problem, which every result carries."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from .._text import counted
from .._types import Labels, Names


@dataclass(frozen=True)
class Layout:
    """How many features and targets there are, what they are called, and whether Y was a vector."""

    p: int
    q: int
    flat: bool
    feature_names: Names
    target_names: Names
    #: The caller's own labels, which may be numbers or tuples.
    column_labels: Labels
    target_labels: Labels

    @classmethod
    def of(cls, p: int, q: int, flat: bool, columns: Labels, targets: Labels) -> Layout:
        """Name the features and the targets after their labels."""
        names = [list(map(str, labels)) if labels else None for labels in (columns, targets)]
        return cls(p, q, flat, names[0], names[1], columns, targets)

    def shaped(self, array: Any) -> Any:
        """Drop the last axis, that of the targets, if Y was a vector."""
        return array[..., 0][()] if self.flat else array

    def describe(self) -> str:
        """Return, say, '12 features, 1 target'."""
        return f"{counted(self.p, 'feature')}, {counted(self.q, 'target')}"

    def feature(self, j: int) -> str:
        """Return a feature's name, or else its index as text."""
        return self.feature_names[j] if self.feature_names else str(j)

    def column(self, j: int) -> Hashable:
        """Return a column's label, or else its position."""
        return self.column_labels[j] if self.column_labels else int(j)

    def targets(self) -> list[str]:
        """Return a label for each target."""
        return self.target_names or (["y"] if self.flat else [f"y{t}" for t in range(self.q)])

    def feature_keys(self, indices: Iterable[int]) -> list[Any]:
        """Return the features' names, or else their indices."""
        return [self.feature_names[j] if self.feature_names else int(j) for j in indices]
