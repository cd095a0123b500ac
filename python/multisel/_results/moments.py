"""Sufficient statistics that stand in for the rows."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._call import Call
from .._input.columns import for_each_column
from .._input.data import Sums
from .._input.factors import Factor
from .._input.frames import as_frame
from .._input.labels import column_labels, find, require_same_order
from .._input.layout import Layout
from .._input.numbers import as_floats, as_vector, require_matrix
from .._input.options import read_covariance
from .._input.scalars import as_integer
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
    def from_data(
        cls, X: Table, Y: Table, *, missing: str = "raise", sample_weight: Table = None, n_threads: int | None = None
    ) -> Moments:
        """Accumulate the moments of some rows.

        An array, memory-mapped or not, is read in bands and never copied whole. A factor keeps a feature for every
        level, until a fit leaves out the first; chunks may have different levels.

        Parameters
        ----------
        X : array or frame of shape (n, p)
        Y : array or frame of shape (n, q) or (n,)
        missing : {"raise", "drop"}
        sample_weight : array of shape (n,), optional
            Frequency weights. One chunk's may all be zero.
        n_threads : int, optional
        """
        call = Call(X, Y=Y, missing=missing, sample_weight=sample_weight, n_threads=n_threads)
        call.inputs.rows("Moments.from_data")
        return cls(call.layout, call.run(core.moments_from_data))

    @classmethod
    def from_covariance(cls, n: int, cov: Table, n_targets: int, means: Table = None) -> Moments:
        """Build the moments from published summary statistics.

        Parameters
        ----------
        n : int
            The number of rows.
        cov : array or frame of shape (p + q, p + q)
            The sample covariance of ``[X, Y]``, with the divisor n - 1, as ``numpy.cov`` and ``DataFrame.cov`` give it.
            A matrix that is not symmetric and positive semidefinite is refused.
        n_targets : int
            How many of its columns, the last, are targets.
        means : array of shape (p + q,), optional
            Zero by default, which makes every intercept zero.
        """
        labels, values = column_labels(as_frame(cov), "cov"), as_floats(cov, "cov")
        require_matrix(values.shape, "cov")
        everything = Layout.of(values.shape[1], values.shape[1], False, labels, labels)
        if len(values) == values.shape[1]:
            values = read_covariance(cov, "cov", everything)
        centres = None if means is None else as_vector(for_each_column(everything, means, "means"), "means")
        q = as_integer(n_targets, "n_targets")
        state = core.moments_from_covariance(values, {"n": as_integer(n, "n"), "n_targets": q, "means": centres})
        return cls(Layout.of(len(values) - q, q, False, labels and labels[:-q], labels and labels[-q:]), state)

    def _on_levels(self, levels: dict[int, list[Hashable]], first_level: int) -> Moments:
        """Return the moments for other levels of the factors. One that no row had is a column of zeros."""
        layout, state = self._layout, self._state
        other = layout.with_factors(levels, first_level)
        found = find(layout.feature_names or [], other.feature_names or [])
        at = np.array([*(-1 if j is None else j for j in found), *range(layout.p, layout.p + layout.q)])
        vectors = {name: np.append(state[name], 0)[at] for name in ("mean", "mean_low", "rms")}
        correlation = np.pad(state["correlation"], (0, 1))[np.ix_(at, at)]
        return Moments(other, {**state, **vectors, "features": other.p, "correlation": correlation})

    def _for_fit(self, intercept: bool) -> tuple[Fields, Layout]:
        layout, fitted = self._layout, self
        if layout.levels:
            means = self._state["mean"]
            seen = {
                j: [level for level, k in zip(levels, layout.features_of(j), strict=True) if means[k] > 0]
                for j, levels in layout.levels.items()
            }
            fitted = self._on_levels(seen, int(intercept))
        return fitted._state, fitted._layout

    def __add__(self, other: Moments) -> Moments:
        if not isinstance(other, Moments):
            return NotImplemented
        if self._layout.levels or other._layout.levels:
            self, other = _with_same_levels(self, other)
        state = core.merge_moments(self._state, other._state)
        ours, theirs = self._layout, other._layout
        require_same_order(
            ours.column_labels, theirs.column_labels, "Moments must have the same feature_names to merge"
        )
        require_same_order(ours.target_labels, theirs.target_labels, "Moments must have the same target_names to merge")
        labels = ours.column_labels or theirs.column_labels, ours.target_labels or theirs.target_labels
        return Moments(
            ours.relabelled(*labels, flat=ours.flat and theirs.flat, n_dropped=ours.n_dropped + theirs.n_dropped), state
        )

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


def _with_same_levels(first: Moments, second: Moments) -> tuple[Moments, Moments]:
    ours, theirs = first._layout.levels, second._layout.levels
    if ours.keys() != theirs.keys():
        raise ValueError(
            "Moments must have the same factors to merge; a column is a factor in one and numbers in the other"
        )
    levels = {j: ours[j] if ours[j] == theirs[j] else Factor.of([*ours[j], *theirs[j]]).levels for j in ours}
    return first._on_levels(levels, 0), second._on_levels(levels, 0)
