"""Reads everything that has a row for each sample, and settles which rows count."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._native import core
from .._text import listing
from .._types import Booleans, Fields, Floats, Table
from .columns import columns_named, names_columns, positions
from .factors import Factor, in_order
from .frames import Frame
from .labels import column_labels, require_same_rows, row_index
from .layout import Layout
from .numbers import as_columns, as_floats, as_table, as_vector, require_matrix
from .reading import IGNORING, Reading
from .stored import kernel_form
from .table import Parts, shape_of

#: A chunk may be too short to tell a factor from an identifier, so a Moments is judged when it is used. With more
#: levels than this it is judged at once, before their cross-products fill the memory.
MOST_UNJUDGED = 1000


class Sums:
    """Statistics that stand in for X and Y; see Moments."""

    _layout: Layout
    _state: Fields

    def _for_fit(self, how: Reading) -> tuple[Fields, Layout]:
        raise NotImplementedError


def read_weights(sample_weight: Table, n: int, kept: Booleans | None = None) -> Floats:
    """Return the weights of the rows that are kept. Those of the others may be missing."""
    if not n:
        return np.zeros(0)
    weights = as_vector(sample_weight, "sample_weight", allow_missing=kept is not None)
    if getattr(sample_weight, "ndim", 1) == 0 or isinstance(sample_weight, int | float):
        weights = np.full(n, weights[0])
    if len(weights) != n:
        raise ValueError(f"sample_weight must have one entry for each of the {n} rows; found {len(weights)}")
    bad = ~((weights >= 0) & (weights < np.inf)) & (True if kept is None else kept)
    if bad.any():
        row = np.argmax(bad)
        raise ValueError(f"sample_weight must be finite and not negative; found {weights[row]:g} at row {row}")
    return weights if kept is None else weights[kept]


def column_means(x: Any, weights: Floats | None, unread: Sequence[int] = ()) -> Floats:
    """Return the weighted mean of each column's observed values, or zero if it has none."""
    source = kernel_form(x, False, unread), np.zeros((x.shape[0], 1))
    return np.asarray(core.column_means(source, {"sample_weight": weights})["means"])


def unread_columns(layout: Layout, how: Reading, named_covariates: bool = False) -> set[int]:
    """Return the columns that no fit will use."""
    if how.support is not None:
        unread = set(range(layout.width)) - columns_named(layout, how.support, "support", by_level=True)
    else:
        unread = columns_named(layout, how.exclude, "exclude", by_level=False)
    return unread - columns_named(layout, how.covariates, "covariates", by_level=True) if named_covariates else unread


def _remedy_for_no_rows(y: Parts, how: Reading) -> str:
    """Imputing fills only X, so it is no help where the targets alone leave no row."""
    if not y.missing()[0].all():
        return "Exclude such columns" + ", or try impute=True" * (how.impute is not None)
    methods = "" if how.can_ignore else f", which is an option of {listing(IGNORING, 20)}"
    return (
        f"Fit fewer targets at a time, or pass missing='ignore'{methods}" if y.width > 1 else "There is nothing to fit"
    )


def _complete_rows(tables: list[Parts], y: Parts, how: Reading) -> Booleans | None:
    """Return the rows that have no missing value, unless that is all of them."""
    found = [table.missing() for table in tables]
    kept = ~np.any([rows for rows, _ in found], axis=0)
    if kept.all():
        return None
    if not kept.any() and how.intercept is not None:
        counts = {
            table.name(j): own[j]
            for table, (_, own) in zip(tables, found, strict=True)
            for j in own.nonzero()[0].tolist()
        }
        worst = sorted(counts, key=lambda name: -counts[name])
        raise ValueError(
            f"missing='drop' leaves no row: each of the {len(kept)} has a missing value. Most are in "
            f"{listing([f'{name} ({counts[name]})' for name in worst], 3)}. {_remedy_for_no_rows(y, how)}"
        )
    return np.asarray(kept)


def _read_targets(table: Any, how: Reading) -> Parts:
    allow_missing = how.missing != "raise"
    if isinstance(table, Factor):
        return Parts(how.target, None, np.empty((len(table.codes), 0)), {0: table})
    if not isinstance(table, Frame):
        return Parts(
            how.target, None, as_columns(as_floats(table, how.target, allow_missing=allow_missing), how.target), {}
        )
    if how.classes and len(table.dtypes) == 1:
        parts = Parts.read(table, how.target, allow_missing=True)
        if parts.factors:
            return parts
    return Parts(how.target, table, as_columns(as_floats(table, how.target, checked=False), how.target), {})


def _read_classes(y: Parts, weights: Floats | None, how: Reading) -> Factor:
    found = y.factors[0]
    if found.text:
        found.as_text(how.target, weights).require_classes(classifier=how.classes == "classifier")
    # A row of weight zero may have a class that no other has. Any class will do for it.
    order = in_order(level for level, count in zip(found.levels, found.counts(weights), strict=True) if count > 0)
    place = {level: k for k, level in enumerate(order)}
    return Factor(order, np.array([*(place.get(level, 0) for level in found.levels), -1])[found.codes])


def class_targets(classes: Factor) -> Floats:
    """Return a 0/1 column for each class, or for the second of two, with NaN where the label is missing."""
    return np.where(classes.codes[:, None] < 0, np.nan, classes.indicators(int(len(classes.levels) == 2)))


def _covariate_values(z: Parts, weights: Floats | None, how: Reading) -> Floats:
    """A factor has a column for every level; the kernels pass over the one that repeats the intercept."""
    z.require_factors(weights)
    z.warn_of_codes()
    settled = z.settled(weights, impute=bool(how.impute))
    values = as_floats(settled.expanded(dict.fromkeys(z.factors, 0), weights), z.argument, allow_missing=True)
    if how.impute and np.isnan(values).any():
        return np.where(np.isnan(values), column_means(values, weights), values)
    return values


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
    #: The features that may hold anything, and that the kernels take for zeros.
    unread: Sequence[int] = ()
    covariates: Floats | None = None
    #: The features that those are, if they were named in X.
    named_covariates: Sequence[int] = ()
    #: The labels, if the targets are their 0/1 columns.
    classes: Factor | None = None
    #: In a chunk for Moments, the factors that are text and have not been judged.
    unjudged: Sequence[int] = ()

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
        if how.covariates is not None:
            raise ValueError("covariates need the rows; a Moments does not hold them")
        return cls(*X._for_fit(how), None, {})

    @classmethod
    def _from_rows(cls, X: Table, Y: Table, sample_weight: Table, how: Reading) -> Inputs:
        given = {"X": X, how.target: Y, "sample_weight": sample_weight}
        require_same_rows(**given)
        features, targets = as_table(X, "X"), Y if isinstance(Y, Factor) else as_table(Y, how.target)
        require_matrix(shape := shape_of(features), "X")
        n, lenient, y = shape[0], bool(how.impute) or how.missing == "drop", _read_targets(targets, how)
        if len(y) != n:
            raise ValueError(f"X and {how.target} must have the same number of rows; found {n} and {len(y)}")
        labels = column_labels(features, "X"), column_labels(targets, how.target)
        layout = Layout.of(shape[1], y.width, not y.factors and len(shape_of(targets)) == 1, *labels)
        by_name = how.covariates is not None and names_columns(layout, how.covariates, n)
        x = Parts.read(features, "X", allow_missing=lenient, unread=unread_columns(layout, how, by_name))
        z = []
        if how.covariates is not None and not by_name:
            require_same_rows(**given, covariates=how.covariates)
            z = [Parts.read(as_table(how.covariates, "covariates"), "covariates", allow_missing=lenient)]
            if len(z[0]) != n:
                raise ValueError(f"covariates must have the {n} rows of X; found {len(z[0])}")
        chunk = how.intercept is None
        kept = _complete_rows([y] if how.impute else [x, y, *z], y, how) if how.missing == "drop" else None
        weights = None if sample_weight is None else read_weights(sample_weight, n, kept)
        if kept is not None:
            x, y, *z = (table.take(kept) for table in (x, y, *z))
            layout = replace(layout, n_dropped=n - len(y))
        for table in (x, y, *z):
            table.require_values(allow_missing=how.missing != "raise" if table is y else lenient, kept=kept)
        if chunk and not (len(y) if weights is None else weights.any()) and (x.factors or not len(y)):
            # A chunk with no row that counts weighs nothing, and cannot tell which columns are factors.
            return cls((np.zeros((1, layout.p)), np.zeros((1, layout.q))), layout, np.zeros(1), {})
        if weights is not None and n and not weights.any() and not chunk:
            raise ValueError("sample_weight must have a positive entry; all are zero")
        out = cls((x.numbers, y.numbers), layout, weights, given, kept)._with_features(x, how)
        if y.factors:
            out = out._with_classes(_read_classes(y, weights, how))
        if by_name:
            named = sorted(positions(out.layout, how.covariates, "covariates"))
            return replace(out, covariates=out.dense(named), named_covariates=named)
        return replace(out, covariates=_covariate_values(z[0], weights, how)) if z else out

    def _with_features(self, x: Parts, how: Reading) -> Inputs:
        """Expand the factors, and find what missing values are filled with."""
        x.warn_of_codes()
        if not (x.factors or x.unread or how.impute):
            return self
        layout, chunk = self.layout, how.intercept is None
        deferred = chunk and all(len(factor.levels) <= MOST_UNJUDGED for factor in x.factors.values())
        if not deferred:
            x.require_factors(self.weights)
        if x.factors:
            x = x.settled(self.weights, impute=bool(how.impute), declared=chunk)
            layout = layout.with_factors(x.levels, int(bool(how.intercept)), how.every_level)
        values = x.expanded({j: layout.first_of(j) for j in x.factors}, self.weights)
        unread = np.flatnonzero(np.isin(layout.owners, list(x.unread))).tolist()
        if how.impute:
            layout = replace(layout, fills=column_means(values, self.weights, unread))
        unjudged = [j for j, factor in x.factors.items() if factor.text and deferred]
        return replace(self, source=(values, self.source[1]), layout=layout, unread=unread, unjudged=unjudged)

    def _with_classes(self, classes: Factor) -> Inputs:
        y = class_targets(classes)
        names = [str(level) for level in classes.levels[-y.shape[1] :]]
        layout = replace(self.layout, q=y.shape[1], target_names=names, target_labels=None)
        return replace(self, source=(self.source[0], y), layout=layout, classes=classes)

    @property
    def imputes(self) -> bool:
        """Whether the missing values in X are filled."""
        return self.layout.fills is not None

    @property
    def for_kernel(self) -> Any:
        """The data as the bindings take them."""
        if not self.has_rows:
            return self.source
        return kernel_form(self.source[0], self.imputes, self.unread), self.source[1]

    def dense(self, features: list[int]) -> Floats:
        """Return some features as float64, with any missing values filled."""
        values = as_floats(self.source[0], "X", allow_missing=True, columns=features)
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

    def caller_rows(self, rows: Any) -> Any:
        """Return the positions that some of these rows had before any were dropped."""
        return rows if self.kept is None else np.flatnonzero(self.kept)[rows]

    def row_names(self, rows: Any) -> list[str]:
        """Return the caller's labels of some of these rows, or their positions."""
        index = next((found for each in self.given.values() if (found := row_index(each)) is not None), None)
        return [str(row if index is None else index[row]) for row in self.caller_rows(rows)]

    def require_rows_of(self, value: Table, argument: str) -> None:
        """Refuse another argument whose row labels differ from those of the data."""
        require_same_rows(**self.given, **{argument: value})
