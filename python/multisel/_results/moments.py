"""Sufficient statistics that stand in for the rows."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._call import Call
from .._input.data import Sums
from .._input.labels import require_same_order
from .._input.layout import Layout
from .._native import core
from .._text import counted
from .._types import Fields, Floats, Table
from .base import Result
from .display import Display


class Moments(Sums, Result):
    """Counts, means and centred cross-products of X and Y.

    Build one for each chunk of rows with `from_data`, and merge them with ``+`` or ``sum``. Pass the
    result as ``X``, with no ``Y``, to any method that needs no rows. ``to_frame()`` has each column's mean
    and standard deviation.

    Examples
    --------
    >>> import multisel
    >>> X, Y, _ = multisel.datasets.make_sparse_regression(300, 12, 2, 3, random_state=0)
    >>> moments = sum(multisel.Moments.from_data(X[i : i + 100], Y[i : i + 100]) for i in (0, 100, 200))
    >>> found = multisel.best_subset(moments, sizes=3).model(3)
    >>> bool((found.support == multisel.best_subset(X, Y, 3).model(3).support).all())
    True
    """

    def __init__(self, layout: Layout, state: Fields) -> None:
        self._layout = layout
        self._state = state

    @classmethod
    def from_data(cls, X: Table, Y: Table, *, sample_weight: Table = None, n_threads: int | None = None) -> Moments:
        """Accumulate the moments of some rows.

        A float64 input, memory-mapped or not, is read in bands and never copied whole.

        Parameters
        ----------
        X : array or frame of shape (n, p)
        Y : array or frame of shape (n, q) or (n,)
        sample_weight : array of shape (n,), optional
            Frequency weights. One chunk's may all be zero.
        n_threads : int, optional
        """
        call = Call(X, Y=Y, sample_weight=sample_weight, n_threads=n_threads)
        call.inputs.rows("Moments.from_data")
        return cls(call.layout, call.run(core.moments_from_data))

    def __add__(self, other: Moments) -> Moments:
        if not isinstance(other, Moments):
            return NotImplemented
        state = core.merge_moments(self._state, other._state)
        ours, theirs = self._layout, other._layout
        require_same_order(
            ours.column_labels, theirs.column_labels, "Moments must have the same feature_names to merge"
        )
        require_same_order(ours.target_labels, theirs.target_labels, "Moments must have the same target_names to merge")
        labels = ours.column_labels or theirs.column_labels, ours.target_labels or theirs.target_labels
        return Moments(Layout.of(ours.p, ours.q, ours.flat and theirs.flat, *labels), state)

    def __radd__(self, other: int) -> Moments:
        # sum() starts from 0.
        return self if isinstance(other, int) and other == 0 else NotImplemented

    @property
    def n_features(self) -> int:
        """The number of columns of X."""
        return self._layout.p

    @property
    def n_targets(self) -> int:
        """The number of columns of Y."""
        return self._layout.q

    @property
    def n_rows(self) -> int:
        """The number of rows of positive weight."""
        return int(self._state["rows"])

    @property
    def weight(self) -> float:
        """The sum of the weights."""
        return float(self._state["weight"])

    @property
    def x_mean(self) -> Floats:
        """The means of the features."""
        return np.array(self._state["mean"][: self.n_features])

    @property
    def y_mean(self) -> Any:
        """The means of the targets."""
        return self._layout.shaped(np.array(self._state["mean"][self.n_features :]))

    @property
    def cross_products(self) -> Floats:
        """The centred, weighted cross-products of the columns of ``[X, Y]``."""
        rms = self._state["rms"]
        return np.asarray(self.weight * rms[:, None] * self._state["correlation"] * rms)

    def _labels(self) -> list[Any]:
        return [*self._layout.feature_keys(range(self.n_features)), *self._layout.targets()]

    def _display(self) -> Display:
        labels = self._labels()
        title = f"Moments: {counted(self.n_rows, 'row')}, {self._layout.describe()}"
        return Display(
            title,
            ["column", "mean", "sd"],
            len(labels),
            lambda j: [labels[j], self._state["mean"][j], self._state["rms"][j]],
        )

    def _frame(self, pandas: Any) -> Any:
        return pandas.DataFrame({"mean": self._state["mean"], "sd": self._state["rms"]}, index=self._labels())
