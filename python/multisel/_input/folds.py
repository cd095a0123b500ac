"""Reads the options that say which rows are held out."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._text import warn
from .._types import Fields, Integers
from .columns import entries, is_collection
from .data import Inputs
from .scalars import as_generator, as_integer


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
    """Return a label for each row."""
    if row_groups is None:
        return None
    inputs.require_rows_of(row_groups, "row_groups")
    labels, n = entries(row_groups, "row_groups")[0], len(inputs.source[1]) + inputs.layout.n_dropped
    if len(labels) != n or any(is_collection(label) and not isinstance(label, tuple) for label in labels):
        raise ValueError(f"row_groups must have one label for each of the {n} rows; found {len(labels)} entries")
    return labels if inputs.kept is None else [labels[i] for i in np.flatnonzero(inputs.kept)]


def read_resampling(labels: list[Any] | None, random_state: Any) -> Fields:
    """Return the options that every resampling kernel takes."""
    numbered: dict[object, int] = {}
    return {
        "row_groups": labels and [numbered.setdefault(label, len(numbered)) for label in labels],
        "permutation": as_generator(random_state, "random_state").permutation,
    }


def _splits(cv: Any, labels: list[Any] | None, inputs: Inputs) -> list[tuple[Integers, Integers]]:
    x, y = inputs.source
    groups = (
        {} if labels is None else {"groups": np.array(labels if np.ndim(labels[0]) == 0 else list(map(str, labels)))}
    )
    out = []
    for number, split in enumerate(
        cv.split(x, y[:, 0] if y.shape[1] == 1 else y, **groups) if hasattr(cv, "split") else cv
    ):
        if not isinstance(split, Iterable) or len(pair := list(split)) != 2:
            raise ValueError(f"cv must give (train, test) pairs; split {number} is {split!r}")
        train, test = (_rows(part, inputs) for part in pair)
        if inputs.kept is not None and not hasattr(cv, "split"):
            # The caller counts all the rows, where a splitter sees only those that are left.
            train, test = ((np.cumsum(inputs.kept) - 1)[rows[inputs.kept[rows]]] for rows in (train, test))
        out.append((train, test))
    if not out:
        raise ValueError("cv must give at least one split with rows to hold out; a generator can be used only once")
    if labels and any({labels[i] for i in train} & {labels[i] for i in test} for train, test in out):
        warn("cv puts rows of one of the row_groups on both sides of a split; pass a count, or a splitter for groups")
    return out


def read_folds(cv: Any, row_groups: Any, random_state: Any, inputs: Inputs) -> Fields:
    """Return the options that make the folds of cross-validation."""
    labels = read_row_groups(row_groups, inputs)
    options = {**read_resampling(labels, random_state), "splits": []}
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
