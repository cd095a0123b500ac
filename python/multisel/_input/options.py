"""Brings every option to the type that the kernels read. Ranges are checked there, once for both languages."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np

from .._types import Fields, Floats, Table
from .columns import entries, for_each_column, group_labels, in_column_order, is_collection, positions
from .data import Inputs
from .frames import as_frame
from .labels import find, line_up
from .numbers import as_columns, as_floats, as_vector
from .scalars import as_flag, as_integer, as_real, as_seed, as_text, as_threads

#: Takes the value, the option's name and the data.
Reader: TypeAlias = Callable[[Any, str, Inputs], Any]


def _alone(read: Callable[[Any, str], Any]) -> Reader:
    return lambda value, name, _: read(value, name)


def _optional(read: Reader) -> Reader:
    return lambda value, name, inputs: None if value is None else read(value, name, inputs)


def _integers(value: Any, name: str) -> list[int]:
    return [as_integer(item, name) for item in entries(value, name)[0]]


def _numbers(value: Any, name: str) -> Floats:
    return as_vector(list(value) if isinstance(value, Iterator | set) else value, name)


def _covariance(value: Table, name: str, inputs: Inputs) -> Floats:
    layout, frame = inputs.layout, as_frame(value)
    values = as_floats(value, name)
    if values.shape != (layout.q, layout.q):
        raise ValueError(f"{name} must have shape ({layout.q}, {layout.q}); found {values.shape}")
    if frame is None:
        return values
    rule = "the columns of Y"
    across = line_up(frame.labels, layout.target_labels, layout.q, name, rule) or list(range(layout.q))
    # Rows without labels are in the order of the columns.
    columns = frame.labels and [frame.labels[t] for t in across]
    down = line_up(None if frame.index is None else list(frame.index), columns, layout.q, f"the index of {name}", rule)
    return values[np.ix_(down or across, across)]


def _names_columns(value: Any, inputs: Inputs) -> bool:
    """Tell the names of columns from a column of data. Integers are data, since they could be either."""
    frame, known = as_frame(value), inputs.layout.column_labels or []
    if getattr(value, "ndim", 1) > 1 or (frame is not None and not frame.flat):
        return False
    if isinstance(value, tuple) and find(known, [value])[0] is not None:
        return True
    items = list(value if frame is None else frame.objects(0)) if is_collection(value) else [value]
    if inputs.has_rows and len(items) == len(inputs.source[0]) and not all(isinstance(item, str) for item in items):
        return False
    labelled = None not in find(known, items) and not any(isinstance(item, int | np.integer) for item in items)
    return labelled or all(isinstance(item, str) for item in items)


def _covariates(value: Any, name: str, inputs: Inputs) -> Floats:
    value = list(value) if isinstance(value, Iterator) else value
    if _names_columns(value, inputs):
        return inputs.rows(name)[0][:, positions(inputs.layout, value, name)]
    inputs.require_rows_of(value, name)
    return as_columns(as_floats(value, name), name)


def _columns(value: Any, name: str, inputs: Inputs) -> list[int]:
    return positions(inputs.layout, value, name)


def _number_for_each(value: Any, name: str, inputs: Inputs) -> Floats:
    return as_vector(for_each_column(inputs.layout, value, name), name)


def _coordinates(value: Any, name: str, inputs: Inputs) -> Floats:
    frame, layout = as_frame(value), inputs.layout
    if np.ndim(value) < 2 if frame is None else frame.flat:
        return as_columns(as_floats(for_each_column(layout, value, name), name), name)
    values = as_columns(as_floats(value, name), name)
    if frame is None or frame.index is None:
        return values
    return values[in_column_order(layout, list(range(len(values))), list(frame.index), name)]


_READERS: dict[str, Reader] = {
    name: reader
    for names, reader in {
        "fit_intercept scale_x scale_y positive shared progress refit": _alone(as_flag),
        "norm step l1_ratio tol radius bits_per_coef shrinkage alpha effort eps": _alone(as_real),
        "method direction rule missing criterion coding correction scope": _alone(as_text),
        "top repeats": _alone(as_integer),
        "max_features max_steps": _optional(_alone(as_integer)),
        "random_state": _alone(as_seed),
        "coordinates": _optional(_coordinates),
        "time_limit min_distance": _optional(_alone(as_real)),
        "n_threads": _optional(_alone(as_threads)),
        "sizes": _optional(_alone(_integers)),
        "alphas radii": _optional(_alone(_numbers)),
        "include exclude": _columns,
        "support": _optional(_columns),
        "groups": lambda value, _, inputs: group_labels(inputs.layout, value),
        "penalty_factor": _optional(_number_for_each),
        "target_covariance": _optional(_covariance),
        "covariates": _optional(_covariates),
    }.items()
    for name in names.split()
}


def read_options(given: Fields, inputs: Inputs) -> Fields:
    """Return the options, checked and with every name resolved. One that has no reader is left as it is."""
    return {name: _READERS[name](value, name, inputs) if name in _READERS else value for name, value in given.items()}
