"""Reads X, Y and the weights."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._types import Fields, Floats, Table
from .frames import as_frame
from .labels import column_labels, require_same_rows
from .layout import Layout
from .numbers import as_columns, as_floats, as_vector, require_matrix


class Sums:
    """Statistics that stand in for X and Y; see Moments."""

    _layout: Layout
    _state: Fields


def _weights(sample_weight: Table, n: int) -> Floats:
    weights = as_vector(sample_weight, "sample_weight")
    if getattr(sample_weight, "ndim", 1) == 0 or isinstance(sample_weight, int | float):
        return np.full(n, weights[0])
    if len(weights) != n:
        raise ValueError(f"sample_weight must have one entry for each of the {n} rows; found {len(weights)}")
    return weights


@dataclass(frozen=True)
class Inputs:
    """The caller's data as the kernels take it. It may be passed to any function as X, and is not read again."""

    source: Any  #: The pair (X, Y), or the state of a Moments.
    layout: Layout
    weights: Floats | None
    #: The arguments as they came, by name. Anything else that has rows must agree with their row labels.
    given: Fields

    @classmethod
    def read(cls, X: Table, Y: Table, sample_weight: Table = None, *, holes: bool = False, target: str = "Y") -> Inputs:
        """Check and convert the data. With `holes`, Y may have missing values."""
        if isinstance(X, Inputs):
            return X
        if isinstance(X, Sums):
            if Y is not None:
                raise TypeError(f"{target} must be left out when X is a Moments; pass the other arguments by keyword")
            if sample_weight is not None:
                raise ValueError("sample_weight needs the rows; pass it to Moments.from_data instead")
            return cls(X._state, X._layout, None, {})
        given = {"X": X, target: Y, "sample_weight": sample_weight}
        require_same_rows(**given)
        features, targets = as_frame(X), as_frame(Y)
        x = as_floats(X if features is None else features, "X")
        require_matrix(x.shape, "X")
        values = as_floats(Y if targets is None else targets, target, holes=holes)
        y = as_columns(values, target)
        if len(x) != len(y):
            raise ValueError(f"X and {target} must have the same number of rows; found {len(x)} and {len(y)}")
        labels = column_labels(features, "X"), column_labels(targets, target)
        weights = None if sample_weight is None else _weights(sample_weight, len(x))
        return cls((x, y), Layout.of(x.shape[1], y.shape[1], values.ndim == 1, *labels), weights, given)

    @property
    def has_rows(self) -> bool:
        """Whether the data are rows, and not a Moments."""
        return isinstance(self.source, tuple)

    @property
    def n(self) -> float:
        """The number of samples: the sum of the weights."""
        if not self.has_rows:
            return float(self.source["weight"])
        return float(len(self.source[0]) if self.weights is None else self.weights.sum())

    def rows(self, user: str) -> tuple[Floats, Floats]:
        """Return X and Y, for a method that cannot do without them."""
        if not self.has_rows:
            raise TypeError(f"{user} needs the rows of X and Y; a Moments does not hold them")
        return self.source[0], self.source[1]

    def require_rows_of(self, value: Table, argument: str) -> None:
        """Refuse another argument whose row labels differ from those of the data."""
        require_same_rows(**self.given, **{argument: value})

    def part(self, rows: Any, targets: Any = slice(None)) -> Inputs:
        """Return some of the rows and targets, for a kernel."""
        x, y = self.source
        weights = None if self.weights is None else self.weights[rows]
        return replace(self, source=(x[rows], y[rows][:, targets]), weights=weights, given={})
