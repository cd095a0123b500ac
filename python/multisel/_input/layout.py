"""The shape and the names of a problem, which every result carries."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from .._text import counted
from .._types import Booleans, Floats, Integers, Labels, Names
from .labels import require_distinct


@dataclass(frozen=True)
class Layout:
    """How many features and targets there are, what they are called, and whether Y was a vector.

    A *column* is one of the caller's, and a *feature* one that the kernels see. They differ where there are factors.

    With an intercept, a model *reports* no coefficient for a factor's first level, and the others relative to it. A
    method whose answer would depend on which level that is still works on all of them: the factor is then *complete*,
    and its model is folded into the reported form afterwards.
    """

    p: int
    q: int
    flat: bool
    feature_names: Names
    target_names: Names
    #: The caller's own labels, which may be numbers or tuples.
    column_labels: Labels
    target_labels: Labels
    #: Each factor's levels, by column; None is the level of missing values. Those from `first_level` on are features.
    levels: dict[int, list[Hashable]] = field(default_factory=dict)
    first_level: int = 0
    #: What a missing value in each feature is filled with, if they are imputed.
    fills: Floats | None = None
    n_dropped: int = 0
    #: The factors that have a feature for their first level, although `first_level` is 1.
    complete: tuple[int, ...] = ()
    #: Whether the column labels are only the positions that the columns had in a wider table without labels.
    numbered: bool = False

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

    def with_factors(self, levels: dict[int, list[Hashable]], first_level: int, every_level: bool = False) -> Layout:
        """Give each column that is a factor a feature for each level, named as in ``Region[West]``.

        With `every_level`, the factors are complete; but one feature does for both of two levels.
        """
        complete = [j for j, own in levels.items() if first_level and every_level and len(own) > 2]
        out = replace(self, levels=levels, first_level=first_level, complete=tuple(complete))
        names: list[str] = []
        for j in range(self.width):
            label, own = str(self.column(j)), levels.get(j, [])
            missing = "(missing)" if "missing" in own else "missing"
            shown = [missing if level is None else level for level in own[out.first_of(j) :]]
            names += [f"{label}[{level}]" for level in shown] if j in levels else [label]
        require_distinct(names, "X", "names for its columns and the levels of its factors")
        return replace(out, p=len(names), feature_names=names)

    def of_columns(self, columns: Integers) -> Layout:
        """Return the layout of some sorted columns alone. Where they have no labels, their positions serve."""
        labels = [self.column(j) for j in columns]
        out = Layout.of(len(columns), self.q, self.flat, labels or None, self.target_labels)
        if levels := {k: self.levels[j] for k, j in enumerate(columns.tolist()) if j in self.levels}:
            out = out.with_factors(levels, self.first_level, every_level=bool(self.complete))
        fills = None if self.fills is None else self.fills[np.isin(self.owners, columns)]
        numbered = self.numbered or self.column_labels is None
        return replace(out, target_names=self.target_names, fills=fills, n_dropped=self.n_dropped, numbered=numbered)

    def first_of(self, column: int) -> int:
        """Return the first of a factor's levels that has a feature."""
        return 0 if column in self.complete else self.first_level

    @cached_property
    def _widths(self) -> dict[int, int]:
        return {j: len(levels[self.first_of(j) :]) for j, levels in self.levels.items()}

    @cached_property
    def width(self) -> int:
        """The number of columns."""
        return self.p + sum(1 - width for width in self._widths.values())

    @cached_property
    def owners(self) -> Integers:
        """The column of each feature."""
        widths = np.ones(self.width, dtype=np.int64)
        widths[list(self._widths)] = list(self._widths.values())
        return np.repeat(np.arange(self.width), widths)

    @cached_property
    def is_reported(self) -> Booleans:
        """Whether each feature has a coefficient in a model as it is reported."""
        out = np.ones(self.p, dtype=np.bool_)
        out[[self.features_of(j)[0] for j in self.complete]] = False
        return out

    @property
    def reported(self) -> Layout:
        """The layout in which no factor is complete."""
        return self._without_first_levels if self.complete else self

    @cached_property
    def _without_first_levels(self) -> Layout:
        fills = None if self.fills is None else self.fills[self.is_reported]
        return replace(self.with_factors(self.levels, self.first_level), fills=fills)

    def folded(self, coef: Floats, intercept: Floats) -> tuple[Floats, Floats]:
        """Return the same model as it is reported. `coef` has a row for each feature."""
        if not self.complete:
            return coef, intercept
        relative = coef.copy()
        for j in self.complete:
            relative[self.features_of(j)] -= coef[self.features_of(j)[0]]
        return relative[self.is_reported], intercept + coef[~self.is_reported].sum(axis=0)

    def folded_rows(self, rows: Integers, values: Floats) -> tuple[Integers, Floats, Any]:
        """Like `folded`, for the sorted rows that are not zero. Also returns what that adds to the intercept."""
        if not self.complete:
            return rows, values, 0.0
        firsts = ~self.is_reported[rows]
        moved = [self.features_of(j)[1:] for j in self.owners[rows[firsts]]]
        every = np.unique(np.concatenate([rows[~firsts], *moved]).astype(np.int64))
        out = np.zeros((len(every), values.shape[1]))
        out[np.searchsorted(every, rows[~firsts])] = values[~firsts]
        for others, first in zip(moved, values[firsts], strict=True):
            out[np.searchsorted(every, others)] -= first
        kept = out.any(axis=1)
        return (np.cumsum(self.is_reported) - 1)[every[kept]], out[kept], values[firsts].sum(axis=0)

    def reported_as(self, feature: int) -> list[int]:
        """Return the reported features whose coefficients a feature moves: itself or, for a first level, the others."""
        own = [feature] if self.is_reported[feature] else self.features_of(self.owners[feature])[1:]
        return [int(np.count_nonzero(self.is_reported[:k])) for k in own]

    def reported_order(self, order: Integers) -> Integers:
        """Return the reported features in the order in which some features first move them."""
        if not self.complete:
            return order
        return np.array(list(dict.fromkeys(k for j in order for k in self.reported_as(j))), dtype=np.int64)

    def independent(self, features: Iterable[int]) -> list[int]:
        """Return some features, less the first level of each factor that has all its levels among them."""
        features = list(features)
        spare = {self.features_of(j)[0] for j in self.complete if set(features).issuperset(self.features_of(j))}
        return [k for k in features if k not in spare]

    @property
    def factor_features(self) -> list[list[int]]:
        """The features of each factor that has any."""
        return [list(own) for own in map(self.features_of, self.levels) if own]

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
