"""Sufficient statistics that stand in for the rows."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from .._call import Call
from .._input.columns import for_each_column
from .._input.data import MOST_UNJUDGED, Sums, unread_columns
from .._input.factors import in_order, level_text
from .._input.labels import require_same_order
from .._input.layout import Layout
from .._input.numbers import as_vector
from .._input.options import read_covariance
from .._input.published import read_square, read_z_scores
from .._input.reading import Reading
from .._input.scalars import as_integer
from .._input.text import Text
from .._native import core
from .._notes import raise_notes
from .._progress import on_main_thread
from .._text import counted, listing
from .._types import Fields, Floats, Table
from .base import Result
from .display import Display


class Moments(Sums, Result):
    """Counts, means and centred cross-products of X and Y.

    Build one for each chunk of rows with `from_data`, and merge them with ``+`` or ``sum``. Pass the
    result as ``X``, with no ``Y``, to any method that needs no rows. ``to_frame()`` has each column's mean
    and standard deviation.

    Attributes
    ----------
    mismatch : float or None
        From z-scores: the share of their noise that the correlations do not describe.
    suspects : list
        From z-scores: the labels, or the positions, of the features whose z-scores contradict their neighbours'.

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
        if not isinstance(layout, Layout):
            raise TypeError("Moments are built by Moments.from_data(X, Y), from_covariance or from_z_scores")
        self._layout = layout
        self._state = state
        self.mismatch: float | None = None
        self.suspects: list[Any] = []
        #: The factors that are text. Whether they are sound is judged on the whole, when it is used.
        self._unjudged: list[int] = []

    @classmethod
    def from_data(
        cls, X: Table, Y: Table, *, missing: str = "raise", sample_weight: Table = None, n_threads: int | None = None
    ) -> Moments:
        """Accumulate the moments of some rows.

        An array, memory-mapped or not, is read in bands and never copied whole. A factor keeps a feature for every
        level, until a fit leaves out the first; chunks may have different levels, or no rows. Whether text is a
        factor is judged on the sum of the chunks, when a method uses it.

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
        out = cls(call.layout, call.run(core.moments_from_data))
        out._unjudged = list(call.inputs.unjudged)
        return out

    @classmethod
    def from_covariance(cls, n: int, cov: Table, n_targets: int, means: Table = None) -> Moments:
        """Build the moments from published summary statistics.

        Parameters
        ----------
        n : int
            The number of rows.
        cov : array or frame of shape (p + q, p + q)
            The sample covariance of ``[X, Y]``, with the divisor n - 1, as ``numpy.cov`` and ``DataFrame.cov`` give it.
            It must be symmetric and positive semidefinite, up to the rounding that its digits show. One that this
            rounding has made indefinite is shrunk towards its diagonal by as little. It warns if the rounding is larger
            than the sampling error.
        n_targets : int
            How many of its columns, the last, are targets.
        means : array of shape (p + q,), optional
            Zero by default, which makes every intercept zero.
        """
        values, labels = read_square(cov, "cov")
        everything = Layout.of(len(values), len(values), False, labels, labels)
        centres = None if means is None else as_vector(for_each_column(everything, means, "means"), "means")
        q = as_integer(n_targets, "n_targets")
        found = core.moments_from_covariance(values, {"n": as_integer(n, "n"), "n_targets": q, "means": centres})
        layout = Layout.of(len(values) - q, q, False, labels and labels[:-q], labels and labels[-q:])
        raise_notes(found["notes"], layout)
        return cls(layout, found["state"])

    @classmethod
    def from_z_scores(cls, n: int, ld: Table, z: Table, *, target_correlation: Table = None) -> Moments:
        """Build the moments from published z-scores, and from correlations that may be a reference panel's.

        It allows for rounding and for the panel's difference from the study, by an amount that it estimates (Zou,
        Carbonetto, Wang and Stephens 2022). It warns of z-scores that contradict their neighbours', and mends them. If
        the difference is too large for the effects, it warns, and the z-scores count for less. Coefficients are those
        of standardized features and targets.

        Parameters
        ----------
        n : int
            The number of rows in the study.
        ld : array or frame of shape (p, p)
            The features' correlations, with their signs. If it and `z` have labels, it may have further features.
        z : array, series or frame of shape (p,) or (p, q)
            Each feature's effect on each target over its standard error, from a regression on that feature alone.
        target_correlation : array or frame of shape (q, q), optional
            The targets' correlations in the study; zero for targets that were measured on different rows. By default
            they are estimated from the z-scores.

        Examples
        --------
        >>> import multisel
        >>> import numpy as np
        >>> X, Y, coef = multisel.datasets.make_sparse_regression(3000, 60, 1, 1, 0.9, snr=0.1, random_state=0)
        >>> z = multisel.association_test(X[:2000], Y[:2000]).tvalues.round(2)
        >>> moments = multisel.Moments.from_z_scores(2000, np.corrcoef(X[2000:].T), z)
        >>> [each.columns for each in multisel.posterior(moments).credible_sets()] == [list(coef.nonzero()[0])]
        True
        """
        correlations, scores, layout = read_z_scores(ld, z)
        given = (
            None if target_correlation is None else read_covariance(target_correlation, "target_correlation", layout)
        )
        options = {"n": as_integer(n, "n"), "z": scores, "target_correlation": given, "main_thread": on_main_thread()}
        found = core.moments_from_z_scores(correlations, options)
        raise_notes(found["notes"], layout)
        out = cls(layout, found["state"])
        out.mismatch, out.suspects = found["mismatch"], layout.column_keys(found["suspects"])
        return out

    def _on_levels(self, levels: dict[int, list[Hashable]], first_level: int, every_level: bool = False) -> Moments:
        """Return the moments for other levels of the factors. One that no row had is a column of zeros."""
        layout, state = self._layout, self._state
        other, found = layout.with_factors(levels, first_level, every_level), []
        for j in range(layout.width):
            own = layout.features_of(j)
            place = dict(zip(layout.levels[j], own, strict=True)) if j in levels else {}
            found += [place.get(level, -1) for level in levels[j][other.first_of(j) :]] if j in levels else list(own)
        at = np.array([*found, *range(layout.p, layout.p + layout.q)])
        vectors = {name: np.append(state[name], 0)[at] for name in ("mean", "mean_low", "rms")}
        correlation = np.pad(state["correlation"], (0, 1))[np.ix_(at, at)]
        return Moments(other, {**state, **vectors, "features": other.p, "correlation": correlation})

    def _tally(self, column: int) -> dict[Hashable, float]:
        """Return the weight of each level of a factor that has any."""
        counts = self.weight * self._state["mean"][self._layout.features_of(column)]
        return {level: count for level, count in zip(self._layout.levels[column], counts, strict=True) if count > 0}

    def _judge(self, columns: Iterable[int]) -> None:
        """Refuse, or warn of, those columns of text that are no factors on all the rows so far."""
        for j in columns:
            Text(self._tally(j), f"column {self._layout.column(j)!r} of X", self.n_rows).require_factor()

    def _for_fit(self, how: Reading) -> tuple[Fields, Layout]:
        layout, fitted = self._layout, self
        if not self.n_rows:
            raise ValueError("X must not be empty; these Moments hold no row of positive weight")
        if layout.levels:
            self._judge(sorted(set(self._unjudged) - unread_columns(layout, how)))
            seen = {j: list(self._tally(j)) for j in layout.levels}
            fitted = self._on_levels(seen, int(bool(how.intercept)), how.every_level)
        return fitted._state, fitted._layout

    def __add__(self, other: Moments) -> Moments:
        if not isinstance(other, Moments):
            return NotImplemented
        ours, theirs = self._layout, other._layout
        if (ours.width, ours.q) != (theirs.width, theirs.q):
            raise ValueError(
                f"Moments must have the same shape to merge; found {ours.width} features and {ours.q} targets "
                f"against {theirs.width} and {theirs.q}"
            )
        require_same_order(
            ours.column_labels, theirs.column_labels, "Moments must have the same feature_names to merge"
        )
        require_same_order(ours.target_labels, theirs.target_labels, "Moments must have the same target_names to merge")
        if self.n_rows and other.n_rows:
            first, second = _with_same_levels(self, other)
            layout, state = first._layout, core.merge_moments(first._state, second._state)
        else:
            layout, state = (ours, self._state) if self.n_rows else (theirs, other._state)
        labels = ours.column_labels or theirs.column_labels, ours.target_labels or theirs.target_labels
        layout = layout.relabelled(*labels, flat=ours.flat and theirs.flat, n_dropped=ours.n_dropped + theirs.n_dropped)
        out = Moments(layout, state)
        out._unjudged = sorted({*self._unjudged, *other._unjudged})
        out._judge(j for j in out._unjudged if len(layout.levels[j]) > MOST_UNJUDGED)
        return out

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
            ""
            if self.mismatch is None
            else f"Mismatch {self.mismatch:.2g}; suspects: {listing(self.suspects) or 'none'}.",
        )

    def _frame(self, pandas: Any) -> Any:
        return pandas.DataFrame({"mean": self._state["mean"], "sd": self._state["rms"]}, index=self._labels())


def _joined_levels(ours: list[Hashable], theirs: list[Hashable]) -> list[Hashable]:
    """Return the levels that the whole column would have.

    Those of one chunk keep their order if they hold the other's in it, as declared ones do. A reader makes whole
    numbers floats in a chunk that has a missing value, and so in the whole.
    """
    if any(isinstance(level, float) for level in theirs):
        ours, theirs = theirs, ours
    if any(isinstance(level, float) for level in ours):
        theirs = [float(level) if type(level) is int else level for level in theirs]
    for longer, shorter in ((ours, theirs), (theirs, ours)):
        wanted = set(shorter)
        if [level for level in longer if level in wanted] == shorter:
            return longer
    return in_order([*ours, *theirs])


def _with_same_levels(first: Moments, second: Moments) -> tuple[Moments, Moments]:
    ours, theirs = first._layout.levels, second._layout.levels
    for j in sorted(ours.keys() ^ theirs.keys())[:1]:
        raise ValueError(
            f"Moments must have the same factors to merge; column {first._layout.column(j)!r} is a factor in one and "
            "numbers in the other. Tell the reader of the chunks its type"
        )
    if not ours:
        return first, second
    levels = {j: _joined_levels(ours[j], theirs[j]) for j in ours}
    for j, own in levels.items():
        if len(set(map(level_text, own))) < len(own):
            raise ValueError(
                f"Moments must have the same levels to merge; those of column {first._layout.column(j)!r} are text in "
                "one and numbers in the other. Tell the reader of the chunks its type"
            )
    return first._on_levels(levels, 0), second._on_levels(levels, 0)
