"""The results of testing every feature against every target."""

from __future__ import annotations

import abc
import zlib
from functools import cached_property
from typing import Any

import numpy as np

from .._call import Call
from .._input.data import Inputs
from .._input.layout import Layout
from .._native import core
from .._text import counted
from .._types import Booleans, Fields, Floats, Integers
from .base import Result
from .display import Display


class Discoveries(Result):
    """Which features matter to which targets.

    ``to_frame()`` has a row for each discovery, with the method's evidence.

    Attributes
    ----------
    mask : ndarray of bool, of shape (p, q)
    """

    def __init__(self, layout: Layout, fields: Fields) -> None:
        self._layout = layout
        self._features: Integers = fields["features"]
        self._targets: Integers = fields["targets"]
        self.mask: Booleans = layout.shaped(fields["mask"])

    def __len__(self) -> int:
        return len(self._features)

    @property
    def support(self) -> Integers:
        """The sorted features that have a discovery."""
        return np.unique(self._features)

    @abc.abstractmethod
    def _evidence_columns(self) -> dict[str, Floats]: ...

    def _display(self) -> Display:
        layout, labels, evidence = self._layout, self._layout.targets(), self._evidence_columns()
        title = f"{type(self).__name__}: {counted(len(self), 'pair')} in {len(self.support)} of {layout.describe()}"

        def row(i: int) -> list[object]:
            return [
                layout.feature(self._features[i]),
                labels[self._targets[i]],
                *(column[i] for column in evidence.values()),
            ]

        return Display(title, ["feature", "target", *evidence], len(self), row, left=(0, 1))

    def _frame(self, pandas: Any) -> Any:
        def keys(indices: Integers, names: list[str] | None) -> Any:
            return np.array(names, dtype=object)[indices] if names else indices

        pairs = {"feature": keys(self._features, self.feature_names), "target": keys(self._targets, self.target_names)}
        return pandas.DataFrame({**pairs, **self._evidence_columns()})


class MICDiscoveries(Discoveries):
    """The `Discoveries` that `mic_test` returns.

    Attributes
    ----------
    bits_saved : ndarray of shape (p,)
        What each feature saves before the cost of naming it; zero if it saves nothing.
    """

    def __init__(self, layout: Layout, fields: Fields) -> None:
        super().__init__(layout, fields)
        self.bits_saved: Floats = fields["bits_saved"]

    def _evidence_columns(self) -> dict[str, Floats]:
        return {"bits_saved": self.bits_saved[self._features]}


#: An array up to this size is copied, so that the evidence does not depend on what the caller does next.
_LARGEST_COPY = 128 * 2**20


def _checksum(array: Floats) -> int:
    rows = array.T if array.flags.f_contiguous else array
    step = max(1, 2**20 // rows.shape[1])
    total = 0
    for start in range(0, len(rows), step):
        total = zlib.crc32(np.ascontiguousarray(rows[start : start + step]).data, total)
    return total


class Associations(Discoveries):
    """The `Discoveries` that `association_test` returns.

    The four evidence arrays, each of shape (p, q), are built on first use. For that the result keeps a copy
    of X and Y. An input of over 128 MiB is kept by reference instead, and must not change until then.

    Attributes
    ----------
    df : float
        The degrees of freedom of the t statistics.
    """

    _caches = ("_evidence",)

    def __init__(self, call: Call, fields: Fields) -> None:
        inputs = call.inputs
        super().__init__(inputs.layout, fields)
        self.df: float = fields["df"]
        self._table = {
            "slope": fields["slope"],
            "tvalue": fields["tvalues"],
            "pvalue": fields["pvalues"],
            "adjusted": fields["adjusted"],
        }
        self._options = {
            name: np.array(value) if isinstance(value, np.ndarray) else value
            for name, value in call.options.items()
            if name != "progress"
        }
        self._weights = None if inputs.weights is None else inputs.weights.copy()
        self._source = inputs.source
        self._checksums: dict[int, int] = {}
        if inputs.has_rows:
            self._checksums = {
                i: _checksum(array) for i, array in enumerate(inputs.source) if array.nbytes > _LARGEST_COPY
            }
            self._source = tuple(
                array if i in self._checksums else np.array(array) for i, array in enumerate(inputs.source)
            )

    def _require_unchanged(self) -> None:
        for i, before in self._checksums.items():
            if _checksum(self._source[i]) != before:
                raise ValueError(
                    f"{'XY'[i]} has changed since association_test ran, so its evidence is gone; run the test again"
                )

    def __getstate__(self) -> Fields:
        self._require_unchanged()
        return {**super().__getstate__(), "_checksums": {}}

    @cached_property
    def _evidence(self) -> Fields:
        self._require_unchanged()
        fields = Call(Inputs(self._source, self._layout, self._weights, {}), **self._options).run(
            core.association_evidence
        )
        return {name: self._layout.shaped(values) for name, values in fields.items()}

    @property
    def slope(self) -> Floats:
        """Each target's slope on each feature alone, in the caller's units."""
        return np.asarray(self._evidence["slope"])

    @property
    def tvalues(self) -> Floats:
        """The slopes' t statistics."""
        return np.asarray(self._evidence["tvalues"])

    @property
    def pvalues(self) -> Floats:
        """The two-sided p-values, before correction."""
        return np.asarray(self._evidence["pvalues"])

    @property
    def adjusted(self) -> Floats:
        """The corrected p-values; the discoveries are those at or under alpha."""
        return np.asarray(self._evidence["adjusted"])

    def _evidence_columns(self) -> dict[str, Floats]:
        return self._table
