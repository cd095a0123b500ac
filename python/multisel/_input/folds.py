"""Turns the `cv` argument into pairs of training and held-out rows."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._types import Integers
from .columns import entries
from .data import Inputs
from .scalars import as_generator


def _rows(given: Any, inputs: Inputs) -> Integers:
    n = len(inputs.source[0])
    rows = given if type(given) is np.ndarray and given.dtype != object else np.array(entries(given, "cv")[0])
    if rows.dtype.kind == "b" and rows.shape == (n,):
        inputs.require_rows_of(given, "cv")
        return np.flatnonzero(rows)
    if rows.ndim != 1 or (rows.size and (rows.dtype.kind not in "iu" or rows.min() < 0 or rows.max() >= n)):
        raise ValueError(f"cv must give rows as positions from 0 to {n - 1}, or as a mask of {n}; found {given!r}")
    return rows.astype(np.int64)


def make_folds(cv: Any, inputs: Inputs, random_state: Any) -> list[tuple[Integers, Integers]]:
    """Return the folds. A row of weight zero is in none, just as if it had been dropped."""
    x, y = inputs.source
    weights = np.ones(len(x)) if inputs.weights is None else inputs.weights
    used = np.flatnonzero(weights)
    if isinstance(cv, str) and cv == "loo":
        splits: Any = [(np.delete(used, i), used[i : i + 1]) for i in range(len(used))]
    elif isinstance(cv, numbers.Integral):
        count = int(cv)
        if not 2 <= count <= len(used):
            raise ValueError(f"cv must be from 2 to the {len(used)} rows; found {cv}")
        parts = np.array_split(as_generator(random_state, "random_state").permutation(used), count)
        splits = [(np.setdiff1d(used, part), np.sort(part)) for part in parts]
    elif isinstance(cv, str) or not (hasattr(cv, "split") or isinstance(cv, Iterable)):
        kind = ValueError if isinstance(cv, str) else TypeError
        raise kind(f"cv must be a count, 'loo', a splitter or an iterable of (train, test) pairs; found {cv!r}")
    else:
        splits = cv.split(x, y[:, 0] if y.shape[1] == 1 else y) if hasattr(cv, "split") else cv
    folds = []
    for number, split in enumerate(splits):
        if not isinstance(split, Iterable) or len(pair := list(split)) != 2:
            raise ValueError(f"cv must give (train, test) pairs; split {number} is {split!r}")
        train, test = (rows[weights[rows] > 0] for rows in (_rows(part, inputs) for part in pair))
        if train.size == 0:
            raise ValueError(f"cv must leave rows to train on; split {number} has none")
        if test.size:
            folds.append((train, test))
    if not folds:
        raise ValueError("cv must give at least one split with rows to hold out; a generator can be used only once")
    return folds
