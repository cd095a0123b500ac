"""Brings every option to the type that the kernels read. Ranges are checked there, once for both languages."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import numpy as np

from .._types import Fields, Floats, Table
from .columns import by_feature, entries, for_each_column, group_labels, positions
from .data import Inputs
from .folds import numbered_row_groups
from .frames import as_frame
from .instruments import read_coordinates, read_costs, read_noise, settle_limits
from .kinship import read_kinship
from .labels import line_up
from .layout import Layout
from .numbers import as_floats, as_vector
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


def _shrinkage(value: Any, name: str) -> float | str:
    if isinstance(value, str) and value != "auto":
        raise ValueError(f"{name} must be from 0 to 1, or 'auto'; found {value!r}")
    return value if isinstance(value, str) else as_real(value, name)


def read_covariance(value: Table, name: str, layout: Layout) -> Floats:
    """Return a square matrix over the layout's targets, with labelled rows and columns matched by label."""
    frame = as_frame(value)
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


def _columns(value: Any, name: str, inputs: Inputs) -> list[int]:
    return positions(inputs.layout, value, name)


def _excluded(value: Any, name: str, inputs: Inputs) -> list[int]:
    """An excluded level has no coefficient relative to the first, so the first has none of its own either."""
    layout, features = inputs.layout, positions(inputs.layout, value, name)
    return features + [layout.features_of(j)[0] for j in layout.complete if j in layout.owners[features]]


def _included(value: Any, name: str, inputs: Inputs) -> list[int]:
    return inputs.layout.independent(positions(inputs.layout, value, name))


def _number_for_each(value: Any, name: str, inputs: Inputs) -> Floats:
    return by_feature(inputs.layout, as_vector(for_each_column(inputs.layout, value, name), name), name)


def _by_layout(read: Callable[[Layout, Any, str], Any]) -> Reader:
    return lambda value, name, inputs: read(inputs.layout, value, name)


_READERS: dict[str, Reader] = {
    name: reader
    for names, reader in {
        "fit_intercept scale_x scale_y positive shared progress refit robust": _alone(as_flag),
        "norm step l1_ratio tol radius bits_per_coef alpha effort eps ridge": _alone(as_real),
        "false_positives min_correlation level": _alone(as_real),
        "shrinkage": _alone(_shrinkage),
        "method direction rule criterion coding correction scope likelihood assumption": _alone(as_text),
        "top repeats size rivals n_pairs n_splits n_permutations": _alone(as_integer),
        "max_features max_steps": _optional(_alone(as_integer)),
        "random_state": _alone(as_seed),
        "coordinates": _by_layout(read_coordinates),
        "noise": _optional(_by_layout(read_noise)),
        "costs": _optional(_by_layout(read_costs)),
        "time_limit min_distance threshold": _optional(_alone(as_real)),
        "n_threads": _optional(_alone(as_threads)),
        "sizes": _optional(_alone(_integers)),
        "alphas radii": _optional(_alone(_numbers)),
        "include": _included,
        "exclude": _excluded,
        "support": _optional(_columns),
        "groups": lambda value, _, inputs: group_labels(inputs.layout, value),
        "penalty_factor prior_weights": _optional(_number_for_each),
        "target_covariance": _optional(lambda value, name, inputs: read_covariance(value, name, inputs.layout)),
        "row_groups": _optional(lambda value, _, inputs: numbered_row_groups(value, inputs)),
        "kinship": _optional(lambda value, _, inputs: read_kinship(value, inputs)),
        "covariates": lambda _, __, inputs: inputs.covariates,
    }.items()
    for name in names.split()
}


def read_options(given: Fields, inputs: Inputs) -> Fields:
    """Return the options, checked and with every name resolved. One that has no reader is left as it is."""
    out = {name: _READERS[name](value, name, inputs) if name in _READERS else value for name, value in given.items()}
    settle_limits(given, out)
    return out
