"""Published summary statistics: square matrices and z-scores, matched by their labels."""

from __future__ import annotations

import numpy as np

from .._types import Floats, Labels, Table
from .frames import as_frame
from .labels import column_labels, counts, line_up, require_distinct
from .layout import Layout
from .numbers import as_columns, as_floats, require_matrix


def read_square(matrix: Table, name: str) -> tuple[Floats, Labels]:
    """Return a matrix with its rows in the order of its columns, and their labels.

    A column that does not vary has NaN for all its correlations, and so spoils every other column too. It is named.
    """
    frame, values = as_frame(matrix), as_floats(matrix, name, allow_missing=True, checked=False)
    require_matrix(values.shape, name)
    if len(values) != values.shape[1]:
        raise ValueError(f"{name} must be square; found shape {values.shape}")
    labels = column_labels(frame, name)
    if frame is not None and frame.index is not None:
        down = line_up(list(frame.index), labels, len(values), f"the index of {name}", "the labels of its columns")
        values = values if down is None else values[down]
    if (counts_of_bad := (~np.isfinite(values)).sum(axis=0)).any():
        j = int(counts_of_bad.argmax())
        constant = ", as when it does not vary. Leave it out" if 2 * counts_of_bad[j] > len(values) else ""
        raise ValueError(f"{name} must be finite, and column {labels[j] if labels else j!r} is not{constant}")
    return values, labels


def read_z_scores(ld: Table, z: Table) -> tuple[Floats, Floats, Layout]:
    """Return the correlations and the z-scores in the order of `z`. A labelled `ld` may have further features."""
    frame, scores = as_frame(z), as_floats(z, "z", allow_missing=True, checked=False)
    flat, scores = scores.ndim == 1, as_columns(scores, "z")
    index = None if frame is None or frame.index is None or counts(frame.index) else list(frame.index)
    correlations, labels = read_square(ld, "ld")
    if index is not None and (at := line_up(labels, index, len(index), "ld", "the features of z")) is not None:
        correlations = correlations[np.ix_(at, at)]
    if len(correlations) != len(scores):
        raise ValueError(f"ld must have a row for each of the {len(scores)} features of z; found {len(correlations)}")
    layout = Layout.of(len(scores), scores.shape[1], flat, index or labels, column_labels(frame, "z"))
    require_distinct(index or [], "z", "labels")
    for j, t in np.argwhere(~np.isfinite(scores))[:1]:
        target = "" if flat else f" and target {layout.targets()[t]!r}"
        raise ValueError(f"z must be finite; found {scores[j, t]} for feature {layout.column(j)!r}{target}")
    for j in np.flatnonzero(correlations.diagonal() == 0)[:1]:
        raise ValueError(f"ld has no correlations for feature {layout.column(j)!r}, which does not vary. Leave it out")
    return correlations, scores, layout
