"""The results of stability selection and of the split test."""

from __future__ import annotations

import abc
from typing import Any

import numpy as np

from .._call import Call
from .._native import core
from .._notes import remarks
from .._text import counted
from .._types import Fields, Floats, Integers, Names
from .base import Result
from .display import Display

#: The table also shows this many of the best that were not kept.
_RUNNERS_UP = 3


class Evidence(Result):
    """What the fits on many halves of the rows selected. Arrays have an entry for each feature, which is its band's.

    ``to_frame()`` has a row for each band, or else each feature, the strongest first.

    Attributes
    ----------
    frequencies : ndarray of shape (p,)
        The share of the fits that selected the feature, or some feature of its band.
    support : ndarray of int
        The features that are kept; of a band, all of them.
    representatives : ndarray of int
        For each band that is kept, its feature that was selected most often.
    bands : ndarray of int, of shape (p,)
        The bands as they were counted, from 0; or -1 for a feature in none.
    mean_size : float
        The bands, or features, that a fit selected on average.
    """

    def __init__(self, call: Call, fields: Fields, fits: int) -> None:
        # Where a factor is selected whole, its first level needs no entry of its own.
        self._layout = call.layout.reported if "groups" in call.options else call.layout
        if self._layout is not call.layout:
            shown = call.layout.is_reported
            fields.update({name: fields[name][shown] for name in {"frequencies", "bands", "pvalues"} & fields.keys()})
            fields["support"] = np.sort(call.layout.reported_order(fields["support"]))
            leaders = [call.layout.reported_as(j)[0] for j in fields["representatives"]]
            fields["representatives"] = np.array(leaders, dtype=np.int64)
        self._fits = fits
        self._band_labels: list[Any] | None = call.options.get("band_labels")
        self.frequencies: Floats = fields["frequencies"]
        self.support: Integers = fields["support"]
        self.representatives: Integers = fields["representatives"]
        self.bands: Integers = fields["bands"]
        self.mean_size: float = fields["mean_size"]

    @property
    def feature_names(self) -> Names:
        """The column names of X, with one for each level of a factor that has an entry; or None if it had none."""
        return self._layout.feature_names

    @property
    def selected(self) -> list[Any]:
        """The features that are kept: their names if X had any, and else their indices."""
        return self._layout.feature_keys(self.support)

    @property
    def columns(self) -> list[Any]:
        """The caller's own labels of the columns that are kept, or their positions."""
        return self._layout.column_keys(self.support)

    @abc.abstractmethod
    def _measures(self) -> dict[str, Floats]: ...

    @abc.abstractmethod
    def _promise(self) -> str: ...

    @property
    def _noun(self) -> str:
        return "feature" if self._band_labels is None else "band"

    def _ranked(self) -> list[Integers]:
        """Return the features of each band, the strongest band first."""
        order = np.argsort(self.bands, kind="stable")[np.count_nonzero(self.bands < 0) :]
        members = np.split(order, np.flatnonzero(np.diff(self.bands[order])) + 1) if len(order) else []
        firsts = np.array([each[0] for each in members], dtype=np.int64)
        pvalues = self._measures().get("pvalue", self.frequencies * 0)
        return [members[k] for k in np.lexsort((-self.frequencies[firsts], pvalues[firsts]))]

    def _name(self, members: Integers) -> str:
        terms = self._layout.terms(members)
        unbroken = len(terms) > 2 and members[-1] - members[0] < len(members)
        return f"{terms[0]} to {terms[-1]}" if unbroken else ", ".join(map(str, terms))

    def _display(self) -> Display:
        ranked, measures, kept = self._ranked(), self._measures(), len(self.representatives)
        shown = [each for each in ranked[: kept + _RUNNERS_UP] if self.frequencies[each[0]] > 0]

        def row(i: int) -> list[object]:
            first = shown[i][0]
            return [*(f"{each[first]:.2g}" for each in measures.values()), "yes" * (i < kept), self._name(shown[i])]

        title = (
            f"{type(self).__name__}: {kept} of {counted(len(ranked), self._noun)} kept, from "
            f"{counted(self._fits, 'fit')} that selected {self.mean_size:.3g} on average"
        )
        header = [*measures, "kept", self._noun]
        return Display(title, header, len(shown), row, self._promise(), left=(len(header) - 2, len(header) - 1))

    def _frame(self, pandas: Any) -> Any:
        ranked, layout = self._ranked(), self._layout
        firsts = np.array([each[0] for each in ranked], dtype=np.int64)
        names: Fields = {"feature": [self._name(each) if len(each) > 1 else layout.terms(each)[0] for each in ranked]}
        if self._band_labels is not None:
            names["band"] = [self._band_labels[b] for b in self.bands[firsts]]
            names["features"] = [layout.terms(each) for each in ranked]
        measures = {name: values[firsts] for name, values in self._measures().items()}
        return pandas.DataFrame({**names, **measures, "kept": np.isin(firsts, self.support)})


class Stability(Evidence):
    """The `Evidence` that `stability_selection` returns.

    Attributes
    ----------
    threshold : float
        The frequency from which a feature is kept.
    bound : float
        On the expected number of false selections.
    assumption : {"unimodal", "none"}
        What that bound assumes. The first needs fits that select at most 58% of the candidates.
    """

    def __init__(self, call: Call, fields: Fields) -> None:
        super().__init__(call, fields, 2 * call.options["n_pairs"])
        self.threshold: float = fields["threshold"]
        self.bound: float = fields["bound"]
        self.assumption: str = fields["assumption"]

    def _measures(self) -> dict[str, Floats]:
        return {"frequency": self.frequencies}

    def _promise(self) -> str:
        condition = "if the votes are unimodal" if self.assumption == "unimodal" else "with no further assumption"
        return (
            f"Kept from a frequency of {self.threshold:.3g}. At most {self.bound:.2g} false {self._noun}s are expected "
            f"among them, {condition}."
        )


class SplitTest(Evidence):
    """The `Evidence` that `split_test` returns.

    Attributes
    ----------
    pvalues : ndarray of shape (p,)
        Corrected for the selection and for the family.
    alpha : float
        The features that are kept have a p-value of at most this.
    coverage : float
        The share of the fits that selected all that is kept. The guarantee assumes that they hold all the true
        features. Under a half, some that are kept probably stand in for others that a fit missed.
    """

    def __init__(self, call: Call, fields: Fields) -> None:
        super().__init__(call, fields, call.options["n_splits"])
        self.pvalues: Floats = fields["pvalues"]
        self.alpha: float = call.options["alpha"]
        self.coverage: float = fields["coverage"]
        self._rivals: int = call.options["rivals"]

    def _measures(self) -> dict[str, Floats]:
        return {"pvalue": self.pvalues, "frequency": self.frequencies}

    def _promise(self) -> str:
        promise = (
            f"The chance of any false {self._noun} among those kept is at most {self.alpha:g}, if the fits select "
            f"all the true ones{', or features that have them as rivals' * (self._rivals > 0)}."
        )
        return " ".join([promise, *remarks(core.coverage_notes(self.coverage, self._rivals, self._noun), self._layout)])
