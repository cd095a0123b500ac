"""The shape and the names of a problem, which every result carries."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import as_matrix
from ._frames import as_frame, column_names, in_column_order, select_columns
from ._tables import counted
from ._types import Columns, Floats, Names, Table


@dataclass(frozen=True)
class Layout:
    """How many features and targets there are, what they are called, and whether Y was a vector."""

    p: int
    q: int
    flat: bool
    feature_names: Names
    target_names: Names

    def shaped(self, array: Any) -> Any:
        """Drop the last axis, that of the targets, if Y was a vector."""
        return array[..., 0][()] if self.flat else array

    def describe(self) -> str:
        """Return, say, '12 features, 1 target'."""
        return f"{counted(self.p, 'feature')}, {counted(self.q, 'target')}"

    def feature(self, j: int) -> str:
        """Return a feature's name, or else its index as text."""
        return self.feature_names[j] if self.feature_names else str(j)

    def targets(self) -> list[str]:
        """Return a label for each target."""
        return self.target_names or (["y"] if self.flat else [f"y{t}" for t in range(self.q)])

    def feature_keys(self, indices: Iterable[int]) -> list[Any]:
        """Return the features' names, or else their indices."""
        return [self.feature_names[j] if self.feature_names else int(j) for j in indices]

    def positions(self, columns: Columns, argument: str) -> list[int]:
        """Resolve columns given by position, by name or as a mask."""
        if columns is None:
            return []
        items = list(columns) if isinstance(columns, Iterable) and not isinstance(columns, str) else [columns]
        if items and all(isinstance(item, bool | np.bool_) for item in items):
            if len(items) != self.p:
                raise ValueError(f"{argument}, as a mask, must have {self.p} entries; found {len(items)}")
            return [j for j, item in enumerate(items) if item]
        known = {name: j for j, name in enumerate(self.feature_names or ())} if items else {}
        return [self._position(item, known, argument) for item in items]

    def _position(self, item: object, known: dict[str, int], argument: str) -> int:
        if isinstance(item, numbers.Integral) and not isinstance(item, bool):
            j = int(item)
            if not 0 <= j < self.p:
                hint = f". To mean the column of that name, pass {str(j)!r}" if str(j) in known else ""
                raise ValueError(f"{argument} must hold columns from 0 to {self.p - 1}; found {j}{hint}")
            return j
        if str(item) in known:
            return known[str(item)]
        if isinstance(item, str):
            reason = "X has no such column" if known else "X has no column names"
            raise ValueError(f"{argument} names the column {item!r}, but {reason}")
        raise TypeError(f"{argument} must hold column positions or names; found {item!r}")

    def group_labels(self, groups: Any) -> list[int] | None:
        """Number the groups, given as a label for each column or as collections of columns."""
        if groups is None:
            return None
        if isinstance(groups, str) or not isinstance(groups, Iterable):
            raise TypeError(f"groups must be a label for each feature, or lists of features; found {groups!r}")
        items = list(
            groups.values() if isinstance(groups, Mapping) else in_column_order(groups, self.feature_names, "groups")
        )
        if not isinstance(groups, Mapping) and all(
            isinstance(item, str) or not isinstance(item, Iterable) for item in items
        ):
            if items and len(items) != self.p:
                raise ValueError(f"groups must have a label for each of the {self.p} features; found {len(items)}")
            numbered: dict[object, int] = {}
            return [numbered.setdefault(item, len(numbered)) for item in items]
        labels = list(range(self.p))
        for number, members in enumerate(items, start=self.p):
            for j in self.positions(members, "groups"):
                if labels[j] not in (j, number):
                    raise ValueError(f"groups must not overlap; column {self.feature(j)} is in two")
                labels[j] = number
        return labels

    def features_of(self, X: Table) -> Floats:
        """Return new rows with their columns in the order of the fit; a frame's are matched by name."""
        if X is not None and as_frame(X) is X:
            names = column_names(X, "X")
            found = names or [str(j) for j in range(len(X.columns))]
            wanted = self.feature_names or [str(j) for j in range(self.p)]
            # Labels that only count the columns are matched if the other side has those same labels.
            if (names and self.feature_names) or set(found) == set(wanted):
                X = select_columns(X, match_names(found, wanted, "X"))
        values = as_matrix(X, "X")[0]
        if values.shape[1] != self.p:
            raise ValueError(f"X must have the {self.p} columns of the fit; found {values.shape[1]}")
        return values

    def selected_of(self, X: Table, support: Any) -> Floats:
        """Return the selected columns of new rows, which must be finite."""
        values: Floats = self.features_of(X)[:, support]
        if not np.isfinite(values).all():
            row, column = np.argwhere(~np.isfinite(values))[0]
            found = "NaN" if np.isnan(values[row, column]) else "an infinity"
            raise ValueError(f"X must be finite; found {found} at row {row}, column {self.feature(support[column])}")
        return values


def match_names(found: list[str], wanted: list[str], argument: str) -> list[int]:
    """Return the position of each wanted name among those found."""
    position = {name: j for j, name in enumerate(found)}
    missing = [name for name in wanted if name not in position]
    if missing:
        more = f" and {len(missing) - 5} more" if len(missing) > 5 else ""
        raise ValueError(f"{argument} must have the columns of the fit; it is missing {missing[:5]}{more}")
    return [position[name] for name in wanted]
