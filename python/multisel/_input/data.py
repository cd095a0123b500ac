"""Reads X, Y and the weights."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._native import core
from .._types import Booleans, Fields, Floats, Table
from .factors import Factor, expanded, numeric_part, read_factors
from .frames import as_frame
from .labels import column_labels, require_same_rows
from .layout import Layout
from .numbers import REMEDY, as_columns, as_floats, as_vector
from .scalars import as_flag, as_missing
from .stored import as_stored, incomplete_rows, kernel_form, take_rows


class Sums:
    """Statistics that stand in for X and Y; see Moments."""

    _layout: Layout
    _state: Fields

    def _for_fit(self, intercept: bool) -> tuple[Fields, Layout]:
        raise NotImplementedError


def _weights(sample_weight: Table, n: int) -> Floats:
    weights = as_vector(sample_weight, "sample_weight")
    if getattr(sample_weight, "ndim", 1) == 0 or isinstance(sample_weight, int | float):
        return np.full(n, weights[0])
    if len(weights) != n:
        raise ValueError(f"sample_weight must have one entry for each of the {n} rows; found {len(weights)}")
    return weights


def column_means(x: Any, weights: Floats | None) -> Floats:
    """Return the weighted mean of each column's observed values, or zero if it has none."""
    source = kernel_form(x, impute=False), np.zeros((x.shape[0], 1))
    return np.asarray(core.column_means(source, {"sample_weight": weights})["means"])


@dataclass(frozen=True)
class Reading:
    """How the data are to be read."""

    missing: str = "raise"
    can_ignore: bool = False  #: Whether the function takes missing="ignore".
    impute: bool | None = None  #: None if the function cannot.
    intercept: bool | None = True  #: None keeps every declared level of a factor, for Moments.
    target: str = "Y"

    @classmethod
    def of(cls, options: Fields, *, can_ignore: bool, target: str) -> Reading:
        """Take it from a function's arguments, or an estimator's parameters."""
        return cls(
            as_missing(options.get("missing", "raise"), can_ignore=can_ignore),
            can_ignore,
            as_flag(options["impute"], "impute") if "impute" in options else None,
            as_flag(options["fit_intercept"], "fit_intercept") if "fit_intercept" in options else None,
            target,
        )

    @contextlib.contextmanager
    def remedies(self) -> Iterator[None]:
        """End the error for a hole with the options that would deal with it."""
        try:
            yield
        except ValueError as error:
            if not str(error).endswith(REMEDY):
                raise
            ways = ["missing='drop' to drop those rows"]
            if str(error).startswith(("Y ", "y ")):
                ways += ["missing='ignore' to leave them out of the loss"] * self.can_ignore
            else:
                fill = (
                    "make the holes a level"
                    if " must be complete" in str(error)
                    else "fill each with its column's mean"
                )
                ways += [f"impute=True to {fill}"] * (self.impute is not None)
            remedy = "Fill them" if str(error).startswith("sample_weight") else f"Pass {', or '.join(ways)}"
            raise ValueError(str(error).removesuffix(REMEDY) + remedy) from None


@dataclass(frozen=True)
class Inputs:
    """The caller's data as the kernels take it. It may be passed to any function as X, and is not read again."""

    source: Any  #: The pair (X, Y), or the state of a Moments.
    layout: Layout
    weights: Floats | None
    #: The arguments as they came, by name. Anything else that has rows must agree with their row labels.
    given: Fields
    #: Which of the caller's rows these are, if some were dropped.
    kept: Booleans | None = None

    @classmethod
    def read(cls, X: Table, Y: Table, sample_weight: Table, how: Reading) -> Inputs:
        """Check and convert the data."""
        if isinstance(X, Inputs):
            return X
        if not isinstance(X, Sums):
            with how.remedies():
                return cls._from_rows(X, Y, sample_weight, how)
        if Y is not None:
            raise TypeError(f"{how.target} must be left out when X is a Moments; pass the other arguments by keyword")
        if sample_weight is not None:
            raise ValueError("sample_weight needs the rows; pass it to Moments.from_data instead")
        return cls(*X._for_fit(bool(how.intercept)), None, {})

    @classmethod
    def _from_rows(cls, X: Table, Y: Table, sample_weight: Table, how: Reading) -> Inputs:
        given = {"X": X, how.target: Y, "sample_weight": sample_weight}
        require_same_rows(**given)
        features, targets = as_frame(X), as_frame(Y)
        lenient = bool(how.impute) or how.missing == "drop"
        factors = read_factors(None if features is None or features.flat else features, "X", holes=lenient)
        x = (
            numeric_part(features, factors, "X", holes=lenient)
            if features is not None and factors
            else as_stored(X, features, holes=lenient)
        )
        values = as_floats(Y if targets is None else targets, how.target, holes=how.missing != "raise")
        y = as_columns(values, how.target)
        if x.shape[0] != len(y):
            raise ValueError(f"X and {how.target} must have the same number of rows; found {x.shape[0]} and {len(y)}")
        labels = column_labels(features, "X"), column_labels(targets, how.target)
        weights = None if sample_weight is None else _weights(sample_weight, len(y))
        out = cls((x, y), Layout.of(x.shape[1] + len(factors), y.shape[1], values.ndim == 1, *labels), weights, given)
        if how.missing == "drop":
            holes = [incomplete_rows(x), *(factor.codes < 0 for factor in factors.values())] if not how.impute else []
            incomplete = np.any([np.isnan(y).any(axis=1), *holes], axis=0)
            if incomplete.all() and len(y) and how.intercept is None:
                # One chunk of a Moments may be left with nothing. It then weighs nothing.
                layout = replace(out.layout, n_dropped=len(y))
                out = cls((np.zeros((1, x.shape[1])), np.zeros((1, y.shape[1]))), layout, np.zeros(1), {})
                factors = {j: Factor(factor.levels, np.zeros(1, dtype=np.int64)) for j, factor in factors.items()}
            else:
                out = out.without(incomplete)
        if factors:
            first = int(bool(how.intercept))
            factors = {j: factor.settled(out.kept, declared=how.intercept is None) for j, factor in factors.items()}
            layout = out.layout.with_factors({j: factor.levels for j, factor in factors.items()}, first)
            out = replace(out, source=(expanded(out.source[0], factors, first), out.source[1]), layout=layout)
        return out._with_fills() if how.impute else out

    def _with_fills(self) -> Inputs:
        return replace(self, layout=replace(self.layout, fills=column_means(self.source[0], self.weights)))

    def without(self, rows: Booleans) -> Inputs:
        """Drop some rows."""
        if not rows.any():
            return self
        if rows.all():
            raise ValueError(f"missing='drop' leaves no row: each of the {len(rows)} has a hole. Try impute=True")
        kept = np.ones(len(rows), dtype=bool) if self.kept is None else self.kept.copy()
        kept[kept] = ~rows
        return replace(
            self,
            source=(take_rows(self.source[0], ~rows), self.source[1][~rows]),
            layout=replace(self.layout, n_dropped=int((~kept).sum())),
            weights=None if self.weights is None else self.weights[~rows],
            kept=kept,
        )

    def kept_rows(self, values: Any, argument: str) -> Any:
        """Return the entries of an array for the rows that were not dropped."""
        if self.kept is not None and len(values) != len(self.kept):
            raise ValueError(f"{argument} must have the {len(self.kept)} rows of X; found {len(values)}")
        return values if self.kept is None else values[self.kept]

    @property
    def imputes(self) -> bool:
        """Whether the holes in X are filled."""
        return self.layout.fills is not None

    @property
    def for_kernel(self) -> Any:
        """The data as the bindings take them."""
        return (kernel_form(self.source[0], self.imputes), self.source[1]) if self.has_rows else self.source

    def dense(self, features: list[int]) -> Floats:
        """Return some features as float64, with any holes filled."""
        values = as_floats(self.source[0], "X", holes=True, columns=features)
        return values if self.layout.fills is None else np.where(np.isnan(values), self.layout.fills[features], values)

    @property
    def has_rows(self) -> bool:
        """Whether the data are rows, and not a Moments."""
        return isinstance(self.source, tuple)

    @property
    def n(self) -> float:
        """The number of samples: the sum of the weights."""
        if not self.has_rows:
            return float(self.source["weight"])
        return float(len(self.source[1]) if self.weights is None else self.weights.sum())

    def rows(self, user: str) -> tuple[Any, Floats]:
        """Return X and Y, for a method that cannot do without them."""
        if not self.has_rows:
            raise TypeError(f"{user} needs the rows of X and Y; a Moments does not hold them")
        return self.source[0], self.source[1]

    def require_rows_of(self, value: Table, argument: str) -> None:
        """Refuse another argument whose row labels differ from those of the data."""
        require_same_rows(**self.given, **{argument: value})
