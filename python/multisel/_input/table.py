"""An argument that has a row for each sample, read into numbers and factors."""

from __future__ import annotations

import importlib.util
from collections.abc import Collection, Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._native import core
from .._types import Booleans, Floats, Integers
from .dosages import warn_of_missing_code
from .factors import Factor
from .frames import ArrayFrame, Frame
from .meaning import named, read_column
from .missing import MissingValueError
from .numbers import as_columns, as_floats, require_finite
from .stored import as_stored, missing_cells, take_rows

#: The 0/1 columns of factors are never written out once they would have this many cells, and be this many times the
#: columns of the table.
_FEWEST_COMPRESSED, _LEVELS_PER_COLUMN = 2**20, 7


def shape_of(table: Any) -> tuple[int, ...]:
    """Return the shape of a frame or an array."""
    return (len(table), len(table.dtypes))[: 2 - table.flat] if isinstance(table, Frame) else tuple(table.shape)


def _unread_column(frame: Frame, j: int, argument: str) -> Factor | None:
    """A column that is not used may hold anything. If it is a sound factor, the results still list its levels."""
    try:
        column = read_column(frame, j, argument)
    except TypeError:
        return None
    return column if isinstance(column, Factor) and not (column.text and column.as_text("").fault()) else None


@dataclass(frozen=True)
class Parts:
    """The columns of X, Y or the covariates. Nothing is checked until it is known which rows count."""

    argument: str
    frame: Frame | None
    #: The columns that are not factors, as a matrix that the kernels can read.
    numbers: Any
    factors: dict[int, Factor]
    #: The columns that may hold anything, since no fit uses them.
    unread: Collection[int] = ()

    @classmethod
    def read(cls, table: Any, argument: str, *, allow_missing: bool, unread: Collection[int] = ()) -> Parts:
        """Read what `as_table` returned. With `allow_missing`, an array may have masked entries."""
        if not isinstance(table, Frame):
            if unread and np.ma.is_masked(table):
                table = np.ma.array(table.data, mask=table.mask & ~np.isin(np.arange(table.shape[1]), list(unread)))
            return cls(
                argument,
                None,
                as_stored(as_columns(table, argument), argument, allow_missing=allow_missing),
                {},
                unread,
            )
        if (values := table.uniform()) is not None:
            return cls(argument, table, as_stored(values, argument, allow_missing=True), {}, unread)
        width = len(table.dtypes)
        plain = [j for j in range(width) if table.kind(j) == "number"]
        if len(plain) == width > 0:
            return cls(argument, table, as_floats(table.numbers(plain), argument), {}, unread)
        others = {
            j: _unread_column(table, j, argument) if j in unread else read_column(table, j, argument)
            for j in sorted(set(range(width)) - set(plain))
        }
        factors = {j: column for j, column in others.items() if isinstance(column, Factor)}
        place = {j: k for k, j in enumerate(j for j in range(width) if j not in factors)}
        numbers = np.zeros((len(table), len(place)), order="F")
        if plain:
            numbers[:, [place[j] for j in plain]] = table.numbers(plain)
        for j, column in others.items():
            if isinstance(column, np.ndarray):
                numbers[:, place[j]] = column
        return cls(argument, table, numbers, factors, unread)

    def __len__(self) -> int:
        return int(self.numbers.shape[0])

    @property
    def width(self) -> int:
        """The number of columns."""
        return int(self.numbers.shape[1]) + len(self.factors)

    def name(self, j: int) -> str:
        """Return how messages name a column."""
        return f"column {j} of {self.argument}" if self.frame is None else named(self.frame, j, self.argument)

    @property
    def _numeric(self) -> Any:
        """The column that each of `numbers` is."""
        return [j for j in range(self.width) if j not in self.factors] if self.factors else range(self.width)

    @property
    def _unread_numbers(self) -> list[int]:
        return [k for k, j in enumerate(self._numeric) if j in self.unread] if self.unread else []

    def missing(self) -> tuple[Booleans, Integers]:
        """Return which rows have a missing value, and how many each column has."""
        counts = np.zeros(self.width, dtype=np.int64)
        rows, counts[self._numeric] = missing_cells(self.numbers, self._unread_numbers)
        for j in self.factors.keys() - self.unread:
            missing = self.factors[j].codes < 0
            rows, counts[j] = rows | missing, missing.sum()
        return rows, counts

    def take(self, rows: Booleans) -> Parts:
        """Return some rows."""
        factors = {j: factor.take(rows) for j, factor in self.factors.items()}
        return replace(self, numbers=take_rows(self.numbers, rows), factors=factors)

    def require_values(self, *, allow_missing: bool, kept: Booleans | None) -> None:
        """Refuse infinities and, without `allow_missing`, missing values.

        The kernels do so for arrays, but would number the rows without those that were dropped.
        """
        frame = self.frame
        if frame is None:
            if kept is None or type(self.numbers) is not np.ndarray:
                return
            frame = ArrayFrame(self.numbers)
        for j, factor in self.factors.items():
            if not allow_missing and j not in self.unread and (factor.codes < 0).any():
                raise MissingValueError(
                    f"{self.argument} must be complete; column {frame.label(j)!r} has a missing value "
                    f"at row {np.argmax(factor.codes < 0)}",
                    self.argument,
                    in_factor=True,
                )
        if self.numbers.dtype.kind == "f":
            columns = [None if j in self.unread else j for j in self._numeric]
            require_finite(self.numbers, frame, columns, self.argument, allow_missing, kept)

    def warn_of_codes(self) -> None:
        """Warn of a code for a missing genotype."""
        mixed = self.frame is not None and len(set(self.frame.dtypes)) > 1
        warn_of_missing_code(self.numbers, lambda k: self.name(self._numeric[k]), self._unread_numbers, mixed=mixed)

    def require_factors(self, weights: Floats | None) -> None:
        """Judge each column of text on the rows that have weight."""
        for j, factor in self.factors.items():
            if factor.text and j not in self.unread:
                factor.as_text(self.name(j), weights).require_factor()

    def settled(self, weights: Floats | None, *, impute: bool, declared: bool = False) -> Parts:
        """Give the factors their final levels: those that have weight, or with `declared` all of them."""
        factors = {j: factor.with_missing_level() if impute else factor for j, factor in self.factors.items()}
        if not declared:
            factors = {j: factor.without_empty_levels(weights) for j, factor in factors.items()}
        return replace(self, factors=factors)

    @property
    def levels(self) -> dict[int, list[Hashable]]:
        """Each factor's levels."""
        return {j: factor.levels for j, factor in self.factors.items()}

    def _compressed(self, first: dict[int, int], widths: list[int]) -> Any:
        """Return the same as `expanded` in compressed columns, if it is large and mostly zeros, and SciPy is there."""
        n, complete = len(self), all((factor.codes >= 0).all() for factor in self.factors.values())
        if n * sum(widths) < _FEWEST_COMPRESSED or sum(widths) < _LEVELS_PER_COLUMN * self.width or not complete:
            return None
        if type(self.numbers) is not np.ndarray or importlib.util.find_spec("scipy") is None:
            return None
        numbers, values, rows, counts = iter(self.numbers.T), [], [], []
        for j in range(self.width):
            if j in self.factors:
                codes = self.factors[j].codes
                # A stable sort of short integers takes one pass.
                order = np.argsort(codes.astype(np.min_scalar_type(widths[j] + 1)), kind="stable")
                rows.append(order[np.count_nonzero(codes < first[j]) :])
                values.append(np.ones(len(rows[-1])))
                counts += np.bincount(codes, minlength=first[j] + widths[j])[first[j] :].tolist()
            else:
                rows.append(np.arange(n))
                values.append(next(numbers))
                counts.append(n)
        parts = np.concatenate(values, dtype=np.float64), np.concatenate(rows), np.cumsum([0, *counts])
        return importlib.import_module("scipy.sparse").csc_matrix(parts, shape=(n, sum(widths)))

    def expanded(self, first: dict[int, int], weights: Floats | None) -> Any:
        """Return a matrix with each factor's 0/1 columns in its place, from its level `first` on.

        A row that has none of the levels, as one of weight zero may not, gets their average.
        """
        if not self.factors:
            return self.numbers
        widths = [max(len(self.factors[j].levels) - first[j], 0) if j in self.factors else 1 for j in range(self.width)]
        if (compressed := self._compressed(first, widths)) is not None:
            return compressed
        widest = self.name(int(np.argmax(widths)))
        core.require_memory(
            float(len(self)) * sum(widths), "the 0/1 columns of the factors", f"merge rare levels of {widest}"
        )
        out, starts = np.empty((len(self), sum(widths)), order="F"), np.cumsum([0, *widths])
        out[:, starts[self._numeric]] = self.numbers
        for j, factor in self.factors.items():
            out[:, starts[j] : starts[j + 1]] = factor.indicators(first[j])
            if (counts := factor.counts(weights)).any():
                out[factor.codes < 0, starts[j] : starts[j + 1]] = (counts / counts.sum())[first[j] :]
        return out
