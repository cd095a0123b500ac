"""The best subsets of each size."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._input.layout import Layout
from .._input.scalars import as_integer
from .._text import counted, listing
from .._types import Fields, Floats, Integers
from .base import Result
from .criteria import score_models, select_model
from .display import Display
from .model import Model, sparse_fields


class Subsets(Result):
    """The best subsets of each size.

    ``to_frame()`` has a row for each subset kept: its size, rank, summed RSS, gap and features.

    Attributes
    ----------
    sizes : ndarray of int
        The sizes that have a model. A time limit may end a very large search before all do.
    unreachable : ndarray of int
        The sizes asked for that exceed the rank of X, and so have none.
    optimal : bool
        Whether the search ran to its end, which proves every model.
    status : {"optimal", "rank_limited", "time_limit"}
    """

    def __init__(self, layout: Layout, fields: Fields, fit_intercept: bool) -> None:
        self._layout = layout
        self._fit_intercept = bool(fit_intercept)
        self._fit: Fields = fields["fit"]
        self._boards: list[Fields] = fields["boards"]
        self._results: dict[int, Fields] = {result["size"]: result for result in fields["results"]}
        self.sizes: Integers = fields["sizes"]
        self.unreachable: Integers = fields["unreachable"]
        self.optimal: bool = fields["optimal"]
        self.status: str = fields["status"]

    def _result(self, size: int) -> Fields:
        if as_integer(size, "size") not in self._results:
            reason = ", which exceeds the rank of X" if size in self.unreachable else ""
            raise ValueError(f"size must be one of {listing([str(k) for k in self.sizes], 12)}; found {size}{reason}")
        return self._results[size]

    def model(self, size: int, rank: int = 0) -> Model:
        """Return the best subset of a size or, with ``rank`` from 1 to ``top - 1``, a runner-up."""
        models = self._result(size)["models"]
        if not 0 <= as_integer(rank, "rank") < len(models):
            raise ValueError(f"rank must be from 0 to {len(models) - 1} at size {size}; found {rank}")
        return Model(self._layout, sparse_fields(self._layout.p, *models[rank]), self._fit_intercept)

    def count(self, size: int) -> int:
        """Return how many subsets of a size were kept: ``top``, unless there are fewer."""
        return len(self._result(size)["models"])

    def gap(self, size: int) -> float:
        """Return the proven relative distance to the optimum, which is 0 once the size is proven.

        No subset of this size has a scaled RSS under ``1 - gap`` times that of the best one found.
        """
        return float(self._result(size)["gap"])

    def _table(self, name: str, sizes: Any) -> Floats:
        """Return a field of each size's best: a column for all the targets, or one for each."""
        return np.array([self._results[size][name] for size in sizes]).reshape(len(sizes), len(self._boards))

    def scores(self, criterion: str = "bic") -> Floats:
        """Return a criterion, over all targets, for the best subset of each of `sizes`.

        Lower is better, except for ``"adjr2"``.
        """
        sums = [self._table(name, self.sizes).sum(axis=1) for name in ("scaled_rss", "coefs")]
        return np.asarray(score_models(criterion, self._fit, *sums)["scores"]) if len(self.sizes) else np.empty(0)

    def select(self, criterion: str = "bic") -> Model:
        """Return the best of the sizes by a criterion. If all sizes were searched, the empty model competes too.

        With ``shared=False`` each target chooses its own size. With groups of unequal width, only the subset of
        least RSS competes for each size; `best_model` also weighs the narrower ones.

        Parameters
        ----------
        criterion : {"aic", "aicc", "bic", "ebic", "ric", "cp", "adjr2"}
        """
        sizes = list(self._results)
        if not sizes:
            raise ValueError("there is no size to select from")
        rss, coefs = self._table("scaled_rss", sizes), self._table("coefs", sizes)
        chosen = [sizes[select_model(criterion, fit, rss[:, b], coefs[:, b])] for b, fit in enumerate(self._boards)]
        fields = {size: sparse_fields(self._layout.p, *self._results[size]["models"][0]) for size in set(chosen)}
        joined = fields[chosen[0]]
        for t, size in enumerate(chosen[1:], start=1):
            for name, values in joined.items():
                values[..., t] = fields[size][name][..., t]
        return Model(self._layout, joined, self._fit_intercept)

    def _records(self) -> list[tuple[int, int, float, float, list[Any]]]:
        return [
            (int(size), rank, float(rss.sum()), self.gap(size), self._layout.feature_keys(rows[values.any(axis=1)]))
            for size in self.sizes
            for rank, (rows, values, _, rss) in enumerate(self._results[size]["models"])
        ]

    def _display(self) -> Display:
        records, layout = self._records(), self._layout
        title = f"Subsets: {counted(len(self.sizes), 'size')} of {layout.describe()}, {self.status}"
        note = f"Sizes from {self.unreachable.min()} up exceed the rank of X." if self.unreachable.size else ""
        return Display(
            title,
            ["size", "rank", "rss", "gap", "features"],
            len(records),
            lambda i: [*records[i][:4], listing([str(name) for name in records[i][4]])],
            note,
            left=(4,),
        )

    def _frame(self, pandas: Any) -> Any:
        return pandas.DataFrame(self._records(), columns=["size", "rank", "rss", "gap", "features"])
