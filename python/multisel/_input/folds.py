"""Reads the options that say which rows are held out."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from typing import Any, TypeAlias

import numpy as np

from .._text import warn
from .._types import Booleans, Fields, Integers
from .columns import entries, is_collection
from .data import Inputs
from .factors import Factor
from .scalars import as_generator, as_integer

Split: TypeAlias = tuple[Integers, Integers]
DEFAULT_FOLDS = 5


def _rows(given: Any, inputs: Inputs) -> Integers:
    n = len(inputs.source[1]) + inputs.layout.n_dropped
    rows = given if type(given) is np.ndarray and given.dtype != object else np.array(entries(given, "cv")[0])
    if rows.dtype.kind == "b" and rows.shape == (n,):
        inputs.require_rows_of(given, "cv")
        return np.flatnonzero(rows)
    if (
        rows.ndim != 1
        or not is_collection(given)
        or (rows.size and (rows.dtype.kind not in "iu" or rows.min() < 0 or rows.max() >= n))
    ):
        raise ValueError(f"cv must give rows as positions from 0 to {n - 1}, or as a mask of {n}; found {given!r}")
    return rows.astype(np.int64)


def read_row_groups(row_groups: Any, inputs: Inputs) -> list[Any] | None:
    """Return a label for each row that is kept. The others, and the rows of weight zero, need none."""
    if row_groups is None:
        return None
    inputs.require_rows_of(row_groups, "row_groups")
    labels, n = (
        entries(row_groups, "row_groups", allow_missing=True)[0],
        len(inputs.source[1]) + inputs.layout.n_dropped,
    )
    if len(labels) != n or any(is_collection(label) and not isinstance(label, tuple) for label in labels):
        raise ValueError(f"row_groups must have one label for each of the {n} rows; found {len(labels)} entries")
    groups = Factor.of(labels)
    for row in np.flatnonzero((groups.codes < 0) & _counting(inputs))[:1]:
        raise ValueError(f"row_groups must have no missing or masked entries; found one at row {row}")
    return [groups.levels[code] for code in (groups.codes if inputs.kept is None else groups.codes[inputs.kept])]


def numbered_row_groups(row_groups: Any, inputs: Inputs) -> Any:
    """Return a whole number for the group of each row that is kept."""
    if not inputs.has_rows:
        raise ValueError("row_groups need the rows; a Moments does not hold them")
    if type(row_groups) is np.ndarray and row_groups.dtype.kind == "i" and row_groups.shape == _counting(inputs).shape:
        return row_groups if inputs.kept is None else row_groups[inputs.kept]
    return read_resampling(read_row_groups(row_groups, inputs), 0)["row_groups"]


def _counting(inputs: Inputs) -> Booleans:
    """Return which of the caller's rows are kept, and have weight."""
    out = np.ones(len(inputs.source[1]), dtype=bool) if inputs.kept is None else inputs.kept.copy()
    if inputs.weights is not None:
        out[out] = inputs.weights > 0
    return out


def read_resampling(labels: list[Any] | None, random_state: Any) -> Fields:
    """Return the options that every resampling kernel takes."""
    numbered: dict[object, int] = {}
    return {
        "row_groups": labels and [numbered.setdefault(label, len(numbered)) for label in labels],
        "permutation": as_generator(random_state, "random_state").permutation,
    }


def _pairs(splits: Any, inputs: Inputs) -> list[Split]:
    out = []
    for number, split in enumerate(splits):
        if not isinstance(split, Iterable) or len(pair := list(split)) != 2:
            raise ValueError(f"cv must give (train, test) pairs; split {number} is {split!r}")
        out.append((_rows(pair[0], inputs), _rows(pair[1], inputs)))
    return out


def _split_by(splitter: Any, labels: list[Any] | None, inputs: Inputs, rows: Integers | None) -> list[Split]:
    """Hand a splitter some of the kept rows, or all."""
    x, y = inputs.source
    if inputs.classes is not None:
        y = inputs.classes.codes[:, None]
    given = [x, y[:, 0] if y.shape[1] == 1 else y]
    if labels is not None:
        given.append(np.array(labels if np.ndim(labels[0]) == 0 else list(map(str, labels))))
    x, y, *groups = given if rows is None else (each[rows] for each in given)
    return _pairs(splitter.split(x, y, **({"groups": groups[0]} if groups else {})), inputs)


def _from_splitter(splitter: Any, labels: list[Any] | None, inputs: Inputs) -> list[Split]:
    """Return a splitter's positions among the caller's rows.

    It sees only the rows that count. But one that holds fixed positions, such as PredefinedSplit, counts all of the
    caller's rows whatever it is handed. It shows that by giving the same splits for either.
    """
    counting = _counting(inputs)
    if counting.all():
        return _split_by(splitter, labels, inputs, None)
    at = np.flatnonzero(counting)
    own = at if inputs.kept is None else (np.cumsum(inputs.kept) - 1)[at]
    # Each row that does not count is stood in for by one that does.
    padded = own[np.maximum(np.cumsum(counting) - 1, 0)]
    try:
        found = _split_by(splitter, labels, inputs, own)
    except (ValueError, IndexError):
        return _split_by(splitter, labels, inputs, padded)
    if any(rows.max(initial=0) >= len(at) for split in found for rows in split):
        return found
    # A PredefinedSplit may also have been made for the rows that are left.
    if len(getattr(splitter, "test_fold", ())) != len(at):
        again = _split_by(splitter, labels, inputs, padded)
        if [rows.tolist() for split in found for rows in split] == [rows.tolist() for split in again for rows in split]:
            return found
    return [(at[train], at[test]) for train, test in found]


def _splits(cv: Any, labels: list[Any] | None, inputs: Inputs) -> list[Split]:
    out = _from_splitter(cv, labels, inputs) if hasattr(cv, "split") else _pairs(cv, inputs)
    if (kept := inputs.kept) is not None:
        place = np.cumsum(kept) - 1
        out = [(place[train[kept[train]]], place[test[kept[test]]]) for train, test in out]
    if not out:
        raise ValueError("cv must give at least one split with rows to hold out; a generator can be used only once")
    if labels and any({labels[i] for i in train} & {labels[i] for i in test} for train, test in out):
        warn("cv puts rows of one of the row_groups on both sides of a split; pass a count, or a splitter for groups")
    return out


def read_folds(cv: Any, row_groups: Any, random_state: Any, inputs: Inputs) -> Fields:
    """Return the options that make the folds of cross-validation."""
    labels = read_row_groups(row_groups, inputs)
    options = {**read_resampling(labels, random_state), "splits": []}
    cv = DEFAULT_FOLDS if cv is None else cv
    if isinstance(cv, str) and cv == "loo":
        return {**options, "cv": 0}
    if isinstance(cv, numbers.Integral):
        if int(cv) < 2:
            raise ValueError(f"cv must be at least 2; found {cv}")
        return {**options, "cv": as_integer(cv, "cv")}
    if isinstance(cv, str) or not (hasattr(cv, "split") or isinstance(cv, Iterable)):
        kind = ValueError if isinstance(cv, str) else TypeError
        raise kind(f"cv must be a count, 'loo', a splitter or an iterable of (train, test) pairs; found {cv!r}")
    return {**options, "splits": _splits(cv, labels, inputs)}
