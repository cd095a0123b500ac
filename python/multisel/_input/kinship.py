"""How the rows are related: a decomposed kinship, and its rows matched to the data's."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from .._native import core
from .._progress import on_main_thread
from .._results.formats import FORMAT, upgraded
from .._types import Fields, Floats, Table
from .data import Inputs
from .frames import as_frame
from .labels import line_up
from .numbers import as_floats, as_table, require_matrix
from .reading import Reading
from .scalars import as_flag, as_threads
from .table import shape_of


def _labels_of(table: Table) -> list[Hashable] | None:
    frame = as_frame(table)
    return None if frame is None or frame.index is None else list(frame.index)


class Kinship:
    """How the rows are related, decomposed once so that many fits can share the work.

    The noise of two rows is correlated in proportion to their entry. The matrix's scale does not matter. Labelled rows
    are matched to those of X by label, so one `Kinship` also serves any subset of them.

    Parameters
    ----------
    matrix : array or frame of shape (n, n)
        Symmetric and positive semidefinite, up to its rounding.
    n_threads : int, optional

    Attributes
    ----------
    labels : list or None
        Of its rows.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 500, 1, 100, snr=1, random_state=0)
    >>> kinship = multisel.Kinship.from_features(X)
    >>> kinship
    Kinship of 200 rows
    >>> len(multisel.association_test(X, Y, kinship=kinship, correction="holm"))
    0
    """

    def __init__(self, matrix: Table, *, n_threads: int | None = None) -> None:
        values, frame, labels = as_floats(matrix, "kinship"), as_frame(matrix), _labels_of(matrix)
        if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.size:
            raise ValueError(f"kinship must be a square matrix; found shape {values.shape}")
        if frame is not None and labels is not None:
            order = line_up(frame.labels, labels, len(labels), "kinship", "a column for each of its rows")
            values = values if order is None else values[:, order]
        self._decompose(Inputs.read(np.zeros((len(values), 1)), values, None, Reading()), labels, False, n_threads)

    @classmethod
    def from_features(cls, X: Table, impute: bool = False, *, n_threads: int | None = None) -> Kinship:
        """Return the genomic relationship: ``Z @ Z.T / p``, where Z has the p standardized columns of X that vary.

        With ``impute``, a missing value counts as its column's mean.
        """
        require_matrix(shape := shape_of(as_table(X, "X")), "X")
        inputs = Inputs.read(X, np.zeros(shape[0]), None, Reading(impute=as_flag(impute, "impute"), can_drop=False))
        out = cls.__new__(cls)
        out._decompose(inputs, _labels_of(X), True, n_threads)
        return out

    def _decompose(
        self, inputs: Inputs, labels: list[Hashable] | None, of_features: bool, n_threads: int | None
    ) -> None:
        threads = None if n_threads is None else as_threads(n_threads, "n_threads")
        options = {"of_features": of_features, "n_threads": threads, "main_thread": on_main_thread()}
        found = core.kinship(inputs.for_kernel, options)
        self.labels = labels
        self._values: Floats = found["values"]
        self._vectors: Floats = found["vectors"]

    def __getstate__(self) -> Fields:
        return {**vars(self), "_format": FORMAT}

    def __setstate__(self, state: Fields) -> None:
        # Format 8 stored no number.
        vars(self).update(upgraded("Kinship", {"_format": 8, **state}))

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"Kinship of {len(self)} rows"


def read_kinship(value: Any, inputs: Inputs) -> Fields | str:
    """Return the option ``kinship`` as the kernels take it."""
    if not inputs.has_rows:
        raise ValueError("kinship needs the rows; a Moments does not hold them")
    if isinstance(value, str):
        if value != "features":
            raise ValueError(f"kinship must be a Kinship, a matrix or 'features'; found {value!r}")
        return value
    kinship, n = (
        value if isinstance(value, Kinship) else Kinship(value),
        len(inputs.source[1]) + inputs.layout.n_dropped,
    )
    wanted = next(filter(None, map(_labels_of, inputs.given.values())), None)
    matched = None if wanted == kinship.labels else line_up(kinship.labels, wanted, n, "kinship", "the rows of X")
    if len(kinship) != n and (matched is None or wanted is None):
        raise ValueError(f"kinship must have a row for each of the {n} rows of X; found {len(kinship)}")
    rows = np.arange(n) if matched is None else np.array(matched)
    rows = rows if inputs.kept is None else rows[inputs.kept]
    return {"values": kinship._values, "vectors": kinship._vectors, "rows": rows}
