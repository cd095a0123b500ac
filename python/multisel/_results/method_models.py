"""The models that carry a method's further findings."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._call import Call
from .._input.layout import Layout
from .._text import counted, listing, proof
from .._types import Fields, Floats, Integers
from .base import kinship_share
from .display import Display
from .model import Model


class SVSModel(Model):
    """The `Model` that `svs` returns.

    Attributes
    ----------
    gap : float
        The duality gap over all features, as a share of the objective at zero.
    n_iter : int
        Interior-point iterations, over all working sets.
    status : {"optimal", "not_converged"}
    """

    def __init__(self, layout: Layout, fields: Fields, fit_intercept: bool) -> None:
        super().__init__(layout, fields, fit_intercept, fields["spreads"])
        self.gap: float = fields["gap"]
        self.n_iter: int = fields["n_iter"]
        self.status: str = fields["status"]

    def _note(self) -> str:
        return f"{self.status}: gap {self.gap:.2g} after {counted(self.n_iter, 'iteration')}"


class BestModel(Model):
    """The `Model` that `best_model` returns.

    Attributes
    ----------
    criterion : str
    score : float
        The criterion's value; summed over the targets with ``shared=False``.
    gap : float
        No subset's score is better by more than ``gap * abs(score)``.
    status : {"optimal", "heuristic", "time_limit"}
    hits : (int, int)
        As `Subsets.hits`, for this model's size.
    work : dict
        As `Subsets.work`.
    runners_up : list of Model
        The next ``top - 1`` models, best first.
    kinship_share : ndarray of shape (q,), or None
        The share of each target's noise that follows the ``kinship`` or the ``row_groups``.
    """

    def __init__(self, call: Call, fields: Fields, criterion: str) -> None:
        layout, fit_intercept = call.layout, call.options["fit_intercept"]
        spreads = fields["spreads"]
        super().__init__(layout, fields, fit_intercept, spreads)
        self.criterion: str = criterion
        self.score: float = fields["score"]
        self.gap: float = fields["gap"]
        self.status: str = fields["status"]
        self.kinship_share: Any = kinship_share(call.layout, fields)
        self.hits: tuple[int, int] = fields["hits"]
        self.work: dict[str, int] = fields["work"]
        self.runners_up = [Model(layout, other, fit_intercept, spreads) for other in fields["runners_up"]]

    def _note(self) -> str:
        hits = "; {} of {} starts ended here".format(*self.hits) if self.hits[1] else ""
        return f"{self.status}: {self.criterion} {self.score:.6g}, {proof(self.gap)}{hits}"


class MICModel(Model):
    """The `Model` that `mic` returns.

    Attributes
    ----------
    order : ndarray of int
        The features by entry. A factor's first level stands here as all its others, which share its bits.
    bits_saved : ndarray
        What each of them saved, net of its own cost.
    status : {"complete", "exact_fit", "max_features", "singular_covariance"}
    shrinkage : float
        As given, or as estimated at the last step.
    kinship_share : ndarray of shape (q,), or None
        The share of each target's noise that follows the ``kinship`` or the ``row_groups``.
    """

    def __init__(self, layout: Layout, fields: Fields, fit_intercept: bool) -> None:
        super().__init__(layout, fields, fit_intercept, fields["spreads"])
        #: The order and the savings of the method's own features.
        self._steps: tuple[Integers, Floats] = fields["order"], fields["bits_saved"]
        self.order: Integers = layout.reported_order(fields["order"])
        self.bits_saved: Floats = fields["bits_saved"]
        if layout.complete:
            bits = np.zeros(layout.reported.p)
            for j, saved in zip(*self._steps, strict=True):
                bits[layout.reported_as(j)] += saved / len(layout.reported_as(j))
            self.bits_saved = bits[self.order]
        self.shrinkage: float = fields["shrinkage"]
        self.status: str = fields["status"]
        self.kinship_share: Any = kinship_share(layout, fields)

    @property
    def targets(self) -> list[Integers]:
        """For each feature in `order`, the targets that it took."""
        rows = dict(zip(self.support.tolist(), self._selected_coef, strict=True))
        return [np.flatnonzero(rows.get(j, 0)) for j in self.order.tolist()]

    def _display(self) -> Display:
        layout, labels, (order, bits) = self._layout, self._layout.targets(), self._steps

        def row(i: int) -> list[object]:
            taken = np.flatnonzero(self._values[self._entered == order[i]].any(axis=0))
            return [layout.feature(order[i]), bits[i], listing([labels[t] for t in taken])]

        title = f"{type(self).__name__}: {len(order)} of {layout.describe()}, {self.status}"
        return Display(
            title, ["feature", "bits saved", "targets"], len(order), row, "".join(self._fragility()), left=(0, 2)
        )
