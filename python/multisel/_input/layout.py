"""The shape and the names of a problem, which every result carries."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._text import counted
from .._types import Floats, Integers, Labels, Names
from .labels import require_distinct


@dataclass(frozen=True)
class Layout:
    """How many features and targets there are, what they are called, and whether Y was a vector.

    A *column* is one of the caller's, and a *feature* one that the kernels see. They differ where there are factors.
    """

    p: int
    q: int
    flat: bool
    feature_names: Names
    target_names: Names
    #: The caller's own labels, which may be numbers or tuples.
    column_labels: Labels
    target_labels: Labels
    #: Each factor's levels, by column; None is the level of its holes. Those from `first_level` on are features.
    levels: dict[int, list[Hashable]] = field(default_factory=dict)
    first_level: int = 0
    #: What a hole in each feature is filled with, if holes are imputed.
    fills: Floats | None = None
    n_dropped: int = 0

    @classmethod
    def of(cls, p: int, q: int, flat: bool, columns: Labels, targets: Labels) -> Layout:
        """Name the features and the targets after their labels."""
        names = [list(map(str, labels)) if labels else None for labels in (columns, targets)]
        return cls(p, q, flat, names[0], names[1], columns, targets)

    def relabelled(self, columns: Labels, targets: Labels, **changes: Any) -> Layout:
        """Return this layout under other labels."""
        named = Layout.of(self.width, self.q, self.flat, columns, targets)
        named = named.with_factors(self.levels, self.first_level) if self.levels else named
        return replace(named, **{"fills": self.fills, "n_dropped": self.n_dropped, **changes})

    def with_factors(self, levels: dict[int, list[Hashable]], first_level: int) -> Layout:
        """Give each column that is a factor a feature for each level, named as in ``Region[West]``."""
        names: list[str] = []
        for j in range(self.width):
            label = str(self.column(j))
            own = ["missing" if level is None else level for level in levels.get(j, ())[first_level:]]
            names += [f"{label}[{level}]" for level in own] if j in levels else [label]
        require_distinct(names, "X", "names for its columns and the levels of its factors")
        return replace(self, p=len(names), feature_names=names, levels=levels, first_level=first_level)

    @cached_property
    def width(self) -> int:
        """The number of columns."""
        return self.p + sum(1 - len(levels[self.first_level :]) for levels in self.levels.values())

    @cached_property
    def owners(self) -> Integers:
        """The column of each feature."""
        widths = np.ones(self.width, dtype=np.int64)
        widths[list(self.levels)] = [len(levels[self.first_level :]) for levels in self.levels.values()]
        return np.repeat(np.arange(self.width), widths)

    def features_of(self, column: int) -> range:
        """Return a column's features."""
        return range(*np.searchsorted(self.owners, [column, column + 1]))

    def columns_of(self, features: Any) -> Integers:
        """Return the sorted columns that some features come from."""
        return np.unique(self.owners[np.asarray(features, dtype=np.int64)])

    def terms(self, features: Iterable[int], *, whole: bool = False) -> list[Any]:
        """Return features as `feature_keys` does, but a factor once by its own name if most of its levels are there.

        With `whole`, any of them stands for it.
        """
        features = list(features)
        if not self.levels:
            return self.feature_keys(features)
        present = Counter(self.owners[features].tolist())
        named = {j for j, count in present.items() if whole or 2 * count > len(self.features_of(j))}
        return list(
            dict.fromkeys(
                str(self.column(self.owners[j])) if self.owners[j] in named else self.feature(j) for j in features
            )
        )

    def shaped(self, array: Any) -> Any:
        """Drop the last axis, that of the targets, if Y was a vector."""
        return array[..., 0][()] if self.flat else array

    def describe(self) -> str:
        """Return, say, '12 features, 1 target'."""
        columns = f" from {counted(self.width, 'column')}" if self.levels else ""
        dropped = f", {counted(self.n_dropped, 'row')} dropped" if self.n_dropped else ""
        return f"{counted(self.p, 'feature')}{columns}, {counted(self.q, 'target')}{dropped}"

    def feature(self, j: int) -> str:
        """Return a feature's name, or else its index as text."""
        return self.feature_names[j] if self.feature_names else str(j)

    def column(self, j: int) -> Hashable:
        """Return a column's label, or else its position."""
        return self.column_labels[j] if self.column_labels else int(j)

    def column_keys(self, features: Any) -> list[Any]:
        """Return the labels, or else the positions, of the columns that some features come from."""
        return [self.column(j) for j in self.columns_of(features)]

    def targets(self) -> list[str]:
        """Return a label for each target."""
        return self.target_names or (["y"] if self.flat else [f"y{t}" for t in range(self.q)])

    def feature_keys(self, indices: Iterable[int]) -> list[Any]:
        """Return the features' names, or else their indices."""
        return [self.feature_names[j] if self.feature_names else int(j) for j in indices]
