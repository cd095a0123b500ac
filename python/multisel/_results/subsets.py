"""The best subsets of each size."""

from __future__ import annotations

from typing import Any, ClassVar

import numpy as np

from .._input.layout import Layout
from .._input.scalars import as_integer
from .._text import counted, listing, proof
from .._types import Fields, Floats, Integers
from .base import Result
from .criteria import score_models, select_model
from .display import Display
from .model import Model, sparse_fields

#: A list of features that is longer than this, in characters, is shown as a change.
_LONG_ROW = 60


def _in_brief(features: list[Any], before: list[Any] | None) -> str:
    """Return a subset's features or, if that is long and this is shorter, how it differs from another."""
    whole = ", ".join(map(str, features))
    if before is None or len(whole) <= _LONG_ROW:
        return listing(features)
    now, then = set(features), set(before)
    change = [f"+{each}" for each in features if each not in then] + [f"-{each}" for each in before if each not in now]
    return listing(change if 0 < len(change) < len(features) else features)


class Subsets(Result):
    """The best subsets of each size.

    ``to_frame()`` has a row for each subset kept: its size, rank, summed RSS, gap, features and `objective`,
    whether it is proven, and the ``hits`` and ``starts`` of the local search.

    Attributes
    ----------
    sizes : ndarray of int
        The sizes that have a model. A time limit may end a very large search before all do.
    unreachable : ndarray of int
        The sizes asked for that exceed the rank of X, or cannot keep ``min_distance``, and so have none.
    ridge : float
        The search's.
    optimal : bool
        Whether the search ran to its end, which proves every model.
    status : {"optimal", "rank_limited", "distance_limited", "heuristic", "time_limit"}
    """

    def __init__(self, layout: Layout, fields: Fields, options: Fields) -> None:
        self._layout = layout
        self._fit_intercept = bool(options["fit_intercept"])
        self._scaled: bool = options["scale_y"]
        self.ridge: float = options["ridge"]
        self._fit: Fields = fields["fit"]
        self._boards: list[Fields] = fields["boards"]
        self._results: dict[int, Fields] = {result["size"]: result for result in fields["results"]}
        self._crowded: bool = fields["crowded"]
        self.sizes: Integers = fields["sizes"]
        self.unreachable: Integers = fields["unreachable"]
        self.optimal: bool = fields["optimal"]
        self.status: str = fields["status"]

    def _result(self, size: int) -> Fields:
        if as_integer(size, "size") not in self._results:
            reason = ", which cannot keep min_distance" if self._crowded else ", which exceeds the rank of X"
            reason = reason if size in self.unreachable else ""
            raise ValueError(f"size must be one of {listing([str(k) for k in self.sizes], 12)}; found {size}{reason}")
        return self._results[size]

    def model(self, size: int, rank: int = 0) -> Model:
        """Return the best subset of a size or, with ``rank`` from 1 to ``top - 1``, a runner-up."""
        stored = self._result(size)["models"][self._rank(size, rank)]
        return Model(self._layout, sparse_fields(self._layout.p, *stored), self._fit_intercept)

    def _rank(self, size: int, rank: int) -> int:
        if not 0 <= as_integer(rank, "rank") < self.count(size):
            raise ValueError(f"rank must be from 0 to {self.count(size) - 1} at size {size}; found {rank}")
        return rank

    def objective(self, size: int, rank: int = 0) -> float:
        """Return what was minimised: the sum of the targets' RSS and the ridge's penalty.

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
                for fit, coefs in zip(self._boards, result["coefs"], strict=True)
            )
        ]

    def _shortfall(self) -> str:
        cause = "cannot be placed min_distance apart" if self._crowded else "exceed the rank of X"
        return f"sizes from {self.unreachable.min()} up {cause}"

    def _table(self, name: str, sizes: Any) -> Floats:
        """Return a field of each size's best: a column for all the targets, or one for each."""
        return np.array([self._results[size][name] for size in sizes]).reshape(len(sizes), len(self._boards))

    def scores(self, criterion: str = "bic") -> Floats:
        """Return a criterion, over all targets, for the best subset of each of `sizes`.

        Lower is better, except for ``"adjr2"``.
        """
        return self._scores(criterion, self.sizes)

    def _scores(self, criterion: str, sizes: Any) -> Floats:
        sums = [self._table(name, sizes).sum(axis=1) for name in ("scaled_rss", "coefs")]
        return np.asarray(score_models(criterion, self._fit, *sums)["scores"]) if len(sizes) else np.empty(0)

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
        chosen = [
            sizes[select_model(criterion, fit, rss[:, b], coefs[:, b], within)] for b, fit in enumerate(self._boards)
        ]
        fields = {size: sparse_fields(self._layout.p, *self._results[size]["models"][0]) for size in set(chosen)}
        joined = fields[chosen[0]]
        for t, size in enumerate(chosen[1:], start=1):
            for name, values in joined.items():
                values[..., t] = fields[size][name][..., t]
        return Model(self._layout, joined, self._fit_intercept)

    def _records(self) -> list[tuple[int, int, float, float, list[Any]]]:
        return [
            (
                int(size),
                rank,
                float(rss.sum()),
                self.gap(size),
                self._layout.terms(rows[values.any(axis=1)], whole=True),
            )
            for size in self.sizes
            for rank, (rows, values, _, rss) in enumerate(self._results[size]["models"])
        ]

    def _display(self) -> Display:
        records, layout = self._records(), self._layout
        title = f"Subsets: {counted(len(self.sizes), 'size')} of {layout.describe()}, {self.status}"
        notes = [f"{self._shortfall().capitalize().replace('of x', 'of X')}."] if self.unreachable.size else []
        if saturated := self._saturated():
            notes.append(
                f"From size {saturated[0]} the groups have as many columns as there are samples, and fit anything."
            )
        searched = not self.optimal and any(self.hits(size)[1] for size in self.sizes)
        notes += ["hits: the independent starts of the local search that ended at this subset."] * searched

        # On one target, scaling changes no order.
        apart = self.ridge > 0 or (self._scaled and layout.q > 1)

        def before(i: int) -> list[Any] | None:
            """Return the best subset of a runner-up's size, or of the size before."""
            first = i - records[i][1]
            if first < i:
                return records[first][4]
            return records[i - 1 - records[i - 1][1]][4] if i and records[i - 1][0] == records[i][0] - 1 else None

        if any(_in_brief(each[4], before(i)) != listing(each[4]) for i, each in enumerate(records)):
            notes.append("+, -: the change from the size before; for a runner-up, from the best of its size.")

        def row(i: int) -> list[object]:
            size, rank, rss, gap, features = records[i]
            hits = "{} of {}".format(*self.hits(size)) if self.hits(size)[1] and not rank else ""
            return [
                size,
                rank,
                rss,
                *[self.objective(size, rank)] * apart,
                "" if rank else proof(gap),
                *[hits] * searched,
                _in_brief(features, before(i)),
            ]

        header = ["size", "rank", "rss", *["objective"] * apart, "proof", *["hits"] * searched, "features"]
        return Display(title, header, len(records), row, "\n".join(notes), left=(3 + apart, len(header) - 1))

    def _frame(self, pandas: Any) -> Any:
        frame = pandas.DataFrame(self._records(), columns=["size", "rank", "rss", "gap", "features"])
        hits = np.array([self.hits(size) for size in frame["size"]], dtype=np.int64).reshape(-1, 2)
        proven = (frame["gap"] == 0) & ((frame["rank"] == 0) | self.optimal)
        objectives = [self.objective(*place) for place in zip(frame["size"], frame["rank"], strict=True)]
        return frame.assign(
            objective=objectives, proven=proven, hits=hits[:, 0] * (frame["rank"] == 0), starts=hits[:, 1]
        )
