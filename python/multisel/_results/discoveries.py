"""The results of testing every feature against every target."""

from __future__ import annotations

import abc
import copy
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from .._call import Call
from .._extras import require
from .._input.data import Inputs
from .._input.layout import Layout
from .._input.scalars import as_integer
from .._input.stored import as_stored, parts_of
from .._native import core
from .._notes import remarks
from .._text import counted
from .._types import Booleans, Fields, Floats, Integers, Names
from .base import Result, kinship_share
from .display import Display


class Discoveries(Result):
    """Which features matter to which targets.

    ``to_frame()`` has a row for each discovery, with the method's evidence, by target and then by feature. The
    printed table has the strongest first. Each level of a factor is tested against all the other rows, so a factor of
    three or more levels has a feature for its first level too.

    Attributes
    ----------
    mask : ndarray of bool, of shape (p, q)
    """

    def __init__(self, layout: Layout, fields: Fields) -> None:
        self._layout = layout
        self._features: Integers = fields["features"]
        self._targets: Integers = fields["targets"]
        self.mask: Booleans = layout.shaped(fields["mask"])

    @property
    def feature_names(self) -> Names:
        """The column names of X, with one for each level of a factor that was tested; or None if it had none."""
        return self._layout.feature_names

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

        order = np.argsort(-np.abs(evidence.get("tvalue", evidence.get("bits_saved", 0))), kind="stable")
        order = order[np.argsort(evidence["pvalue"][order], kind="stable")] if "pvalue" in evidence else order

        def row(rank: int) -> list[object]:
            i = order[rank]
            return [
                layout.feature(self._features[i]),
                labels[self._targets[i]],
                *(f"{column[i]:.3g}" for column in evidence.values()),
            ]

        return Display(title, ["feature", "target", *evidence], len(self), row, self._note(), left=(0, 1))

    def _note(self) -> str:
        return ""

    def _frame(self, pandas: Any) -> Any:
        return self._pair_frame(pandas, self._features, self._targets, self._evidence_columns())

    def _pair_frame(self, pandas: Any, features: Integers, targets: Integers, evidence: Fields) -> Any:
        def keys(indices: Integers, names: list[str] | None) -> Any:
            return np.array(names, dtype=object)[indices] if names else indices

        pairs = {"feature": keys(features, self.feature_names), "target": keys(targets, self.target_names)}
        return pandas.DataFrame({**pairs, **evidence})


class MICDiscoveries(Discoveries):
    """The `Discoveries` that `mic_test` returns.

    Attributes
    ----------
    bits_saved : ndarray of shape (p,)
        What each feature saves before the cost of naming it; zero if it saves nothing.
    shrinkage : float
        As given, or as estimated.
    kinship_share : ndarray of shape (q,), or None
        The share of each target's noise that follows the ``kinship`` or the ``row_groups``.
    """

    def __init__(self, layout: Layout, fields: Fields) -> None:
        super().__init__(layout, fields)
        self.bits_saved: Floats = fields["bits_saved"]
        self.shrinkage: float = fields["shrinkage"]
        self.kinship_share: Any = kinship_share(layout, fields)

    def _evidence_columns(self) -> dict[str, Floats]:
        return {"bits_saved": self.bits_saved[self._features]}


#: An array up to this size is copied, so that the evidence does not depend on what the caller does next.
_LARGEST_COPY = 128 * 2**20
#: Under this many features a median says nothing. Printing scans again about this many pairs, or features of a large X.
_FEW_TESTS, _PRINTED_PAIRS, _PRINTED_FEATURES = 50, 10**7, 10**4


def _checksum(matrix: Any, options: Fields) -> int:
    total = 0
    for array in parts_of(matrix):
        rows = array.T if array.flags.f_contiguous else array
        step = max(1, 2**22 * len(rows) // max(rows.size, 1))
        for start in range(0, len(rows), step):
            total = core.checksum(np.ascontiguousarray(rows[start : start + step]), total, options["n_threads"] or 0)
    return total


class Associations(Discoveries):
    """The `Discoveries` that `association_test` returns.

    The four evidence arrays, each of shape (p, q), are built on first use. For that the result keeps a copy
    of X and Y. An input of over 128 MiB is kept by reference instead, and must not change until then.

    Attributes
    ----------
    df : float, or ndarray of shape (q,)
        The degrees of freedom of the t statistics; with ``missing="ignore"``, each target's own.
    kinship_share : ndarray of shape (q,), or None
        The share of each target's noise that follows the ``kinship`` or the ``row_groups``.
    """

    _caches = ("_evidence", "_inflation")

    def __init__(self, call: Call, fields: Fields) -> None:
        inputs = call.inputs
        super().__init__(inputs.layout, fields)
        self.df: Any = call.degrees_of_freedom(fields["df"])
        self.kinship_share: Any = kinship_share(inputs.layout, fields)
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
        self._options["null_maxima"] = fields["null_maxima"]
        self._weights = None if inputs.weights is None else inputs.weights.copy()
        self._source = inputs.source
        if "evidence" in fields:
            vars(self).update(_evidence=self._shaped(fields["evidence"]), _inflation=fields["inflation"])
        self._checksums: dict[int, int] = {}
        if inputs.has_rows:
            self._checksums = {
                i: _checksum(array, self._options)
                for i, array in enumerate(inputs.source)
                if sum(part.nbytes for part in parts_of(array)) > _LARGEST_COPY
            }
            self._source = tuple(
                array if i in self._checksums else copy.deepcopy(array) for i, array in enumerate(inputs.source)
            )

    def _require_unchanged(self) -> None:
        for i, before in self._checksums.items():
            if _checksum(self._source[i], self._options) != before:
                raise ValueError(
                    f"{'XY'[i]} has changed since association_test ran, so its evidence is gone; run the test again"
                )

    def __getstate__(self) -> Fields:
        self._require_unchanged()
        return {**super().__getstate__(), "_checksums": {}}

    def _scan_again(self, kernel: Callable[[object, Fields], Fields], source: Any) -> Fields:
        call = Call(Inputs(source, self._layout, self._weights, {}))
        unread = () if kernel is core.association_evidence else ("null_maxima",)
        call.options = {name: value for name, value in self._options.items() if name not in unread}
        return call.run(kernel)

    def _shaped(self, evidence: Fields) -> Fields:
        return {name: self._layout.shaped(values) for name, values in evidence.items()}

    @cached_property
    def _evidence(self) -> Fields:
        self._require_unchanged()
        return self._shaped(self._scan_again(core.association_evidence, self._source))

    @cached_property
    def _inflation(self) -> Floats:
        self._require_unchanged()
        return np.asarray(self._scan_again(core.association_inflation, self._source)["inflation"])

    @property
    def inflation(self) -> Any:
        """For each target, the median squared t over its value when no feature matters; NaN if none can be tested.

        It is near 1 if few features matter and the rows are independent. Relatives, strata or batches raise it, and
        then the p-values are too small.
        """
        return self._layout.shaped(self._inflation)

    def _note(self) -> str:
        p, q = self._layout.p, self._layout.q
        if p < _FEW_TESTS:
            return ""
        step = min(-(-p * q // _PRINTED_PAIRS), p // _FEW_TESTS) if isinstance(self._source, tuple) else 1
        if "_inflation" in vars(self) or (step == 1 and not self._checksums):
            step, values = 1, self._inflation
        else:
            step = max(step, p // _PRINTED_FEATURES)
            sample = as_stored(self._source[0][:, ::step], "X", allow_missing=True), self._source[1]
            values = self._scan_again(core.association_inflation, sample)["inflation"]
        return "".join(remarks(core.inflation_notes(values, p / step, step > 1), self._layout))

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

    def _pairs(self, features: Integers, targets: Integers) -> Any:
        layout = self._layout
        columns = {
            "slope": self.slope,
            "tvalue": self.tvalues,
            "pvalue": self.pvalues,
            "adjusted": self.adjusted,
            "discovery": self.mask,
        }
        evidence = {name: values.reshape(layout.p, layout.q)[features, targets] for name, values in columns.items()}
        return self._pair_frame(require("pandas", "frames", "to_frame"), features, targets, evidence)

    def to_frame(self, *, all: bool = False) -> Any:
        """Return the discoveries as a pandas data frame; with ``all``, every pair, and whether it is a discovery."""
        if not all:
            return super().to_frame()
        targets, features = np.divmod(np.arange(self.mask.size), self._layout.p)
        return self._pairs(features, targets)

    def top(self, n: int = 1) -> Any:
        """Return a pandas data frame of each target's ``n`` best features, significant or not, the best first."""
        if as_integer(n, "n") < 1:
            raise ValueError(f"n must be at least 1; found {n}")
        strength = np.abs(self.tvalues).reshape(self._layout.p, self._layout.q)
        best = np.array([np.argsort(-column, kind="stable")[:n] for column in strength.T])
        return self._pairs(best.ravel(), np.repeat(np.arange(len(best)), best.shape[1]))
