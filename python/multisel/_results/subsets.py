"""The best subsets of each size."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from .._input.layout import Layout
from .._input.scalars import as_integer
from .._text import listing
from .._types import Fields, Floats, Integers
from .base import Result
from .criteria import score_models, select_model
from .display import Display
from .model import Model, on_common_rows, sparse_fields
from .subsets_table import subsets_display, subsets_frame

_SHORTFALLS = {
    "": "exceed the rank of X",
    "min_distance": "cannot be placed min_distance apart",
    "budget": "cannot be afforded within the budget",
}
_REASONS = {"": "exceeds the rank of X", "min_distance": "cannot keep min_distance", "budget": "exceeds the budget"}


class Subsets(Result):
    """The best subsets of each size.

    ``to_frame()`` has a row for each subset kept: its size, rank, summed RSS, gap, features and `objective`,
    whether it is proven, and the ``hits`` and ``starts`` of the local search; and over all the scaled targets
    ``r2``, ``adjr2``, ``cp``, ``aic`` and ``bic``. With ``shared=False``, ``by_target`` has each target's own features.
    With a ``budget``, ``cost`` has what the features cost.

    Attributes
    ----------
    sizes : ndarray of int
        The sizes that have a model. A time limit may end a very large search before all do.
    unreachable : ndarray of int
        The sizes asked for that exceed the rank of X, or break ``min_distance`` or the ``budget``, and so have none.
    ridge : float
        The search's.
    optimal : bool
        Whether the search ran to its end, which proves every model.
    status : {"optimal", "rank_limited", "distance_limited", "budget_limited", "heuristic", "time_limit"}
    work : dict
        How much each engine examined: subsets by ``"enumeration"``, nodes by ``"tree"``, and passes over the features
        by ``"relaxation"`` and ``"swap"``. It may differ between runs on several threads. Empty in older pickles.
    """

    def __init__(self, layout: Layout, fields: Fields, options: Fields) -> None:
        self._layout = layout
        self._fit_intercept = bool(options["fit_intercept"])
        self._scaled: bool = options["scale_y"]
        self.ridge: float = options["ridge"]
        self._fit: Fields = fields["fit"]
        self._spreads: Fields | None = fields["spreads"]
        self._costs: Floats | None = options["costs"]
        self._target_sets: list[Fields] = fields["target_sets"]
        self._results: dict[int, Fields] = {result["size"]: result for result in fields["results"]}
        #: The option that makes some sizes unreachable; empty if only the rank does.
        self._limited_by: str = fields["limited_by"]
        self.work: dict[str, int] = fields["work"]
        self.sizes: Integers = fields["sizes"]
        self.unreachable: Integers = fields["unreachable"]
        self.optimal: bool = fields["optimal"]
        self.status: str = fields["status"]

    def _result(self, size: int) -> Fields:
        if as_integer(size, "size") not in self._results:
            reason = f", which {_REASONS[self._limited_by]}" if size in self.unreachable else ""
            raise ValueError(f"size must be one of {listing([str(k) for k in self.sizes], 12)}; found {size}{reason}")
        return self._results[size]

    def model(self, size: int, rank: int = 0) -> Model:
        """Return the best subset of a size or, with ``rank`` from 1 to ``top - 1``, a runner-up."""
        stored = self._result(size)["models"][self._rank(size, rank)]
        return Model(self._layout, sparse_fields(*stored), self._fit_intercept, self._spreads)

    def _rank(self, size: int, rank: int) -> int:
        if not 0 <= as_integer(rank, "rank") < self.count(size):
            raise ValueError(f"rank must be from 0 to {self.count(size) - 1} at size {size}; found {rank}")
        return rank

    def objective(self, size: int, rank: int = 0) -> float:
        """Return what was minimised: the sum of the targets' RSS, and the penalties of the ridge and the noise.

        With ``scale_y``, each target's part is divided by its mean square. A pickle of format 1 does not hold those, so
        its runners-up on several scaled targets give NaN.
        """
        return float(self._result(size)["objectives"][self._rank(size, rank)])

    def count(self, size: int) -> int:
        """Return how many subsets of a size were kept: ``top``, unless there are fewer."""
        return len(self._result(size)["models"])

    def gap(self, size: int) -> float:
        """Return the proven relative distance to the optimum, which is 0 once the size is proven.

        No subset of this size has an `objective` under ``1 - gap`` times that of the best one found.
        """
        return float(self._result(size)["gap"])

    def hits(self, size: int) -> tuple[int, int]:
        """Return how many independent starts of the local search ended at this size's best subset, and how many ran.

        Many hits suggest that there is no better subset; one or none, that more ``effort`` or time may find one. A size
        that was proven first has (0, 0). With ``shared=False`` it is the target on which the starts agree least.
        """
        hits, starts = self._result(size)["hits"]
        return hits, starts

    def __getitem__(self, size: int) -> Model:
        return self.model(size)

    # Sizes do not count from zero, so iteration by index would be wrong.
    __iter__: ClassVar[None] = None

    def _saturated(self) -> list[int]:
        """Return the sizes whose groups have so many columns that they fit any data exactly."""
        return [
            size
            for size, result in self._results.items()
            if not self.ridge
            and any(
                size * fit["targets"] < coefs >= fit["cells"] - fit["intercepts"]
                for fit, coefs in zip(self._target_sets, result["coefs"], strict=True)
            )
        ]

    def _shortfall(self) -> str:
        cause = _SHORTFALLS[self._limited_by]
        return f"sizes from {self.unreachable.min()} up {cause}"

    def _table(self, name: str, sizes: Any) -> Floats:
        """Return a field of each size's best: a column for all the targets, or one for each."""
        return np.array([self._results[size][name] for size in sizes]).reshape(len(sizes), len(self._target_sets))

    def scores(self, criterion: str = "bic") -> Floats:
        """Return a criterion, over all targets, for the best subset of each of `sizes`.

        Lower is better, except for ``"adjr2"``.
        """
        sums = [self._table(name, self.sizes).sum(axis=1) for name in ("scaled_rss", "coefs")]
        return score_models(criterion, self._fit, *sums) if len(self.sizes) else np.empty(0)

    def select(self, criterion: str = "bic", *, within: float | None = None) -> Model:
        """Return the best of the sizes by a criterion. If all sizes were searched, the empty model competes too.

        With ``shared=False`` each target chooses its own size. With groups of unequal width, only the subset of
        least RSS competes for each size; `best_model` also weighs the narrower ones.

        Parameters
        ----------
        criterion : {"aic", "aicc", "bic", "ebic", "ric", "cp", "adjr2"}
        within : float, optional
            In place of a criterion, take the smallest model whose R^2 is within this of the best one's.
        """
        sizes = list(self._results)
        if not sizes:
            raise ValueError("there is no size to select from")
        rss, coefs = self._table("scaled_rss", sizes), self._table("coefs", sizes)
        places = [
            select_model(self._layout, criterion, within, fit, rss[:, b], coefs[:, b], counted=True)
            for b, fit in enumerate(self._target_sets)
        ]
        return self._joined([sizes[k] for k in places])

    def _joined(self, chosen: list[int]) -> Model:
        """Return the model of one size, or the one in which each target has the best subset of its own size."""
        sizes = sorted(set(chosen))
        models = on_common_rows([sparse_fields(*self._results[size]["models"][0]) for size in sizes])
        fields = dict(zip(sizes, models, strict=True))
        joined = fields[chosen[0]]
        for t, size in enumerate(chosen[1:], start=1):
            for name in ("values", "intercept", "rss"):
                joined[name][..., t] = fields[size][name][..., t]
        return Model(self._layout, joined, self._fit_intercept, self._spreads)

    def _display(self) -> Display:
        return subsets_display(self)

    def _frame(self, pandas: Any) -> Any:
        return subsets_frame(self, pandas)
