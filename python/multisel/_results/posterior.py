"""The posterior over subsets, and its credible sets."""

from __future__ import annotations

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from .._call import Call
from .._input.columns import positions
from .._input.data import Inputs
from .._input.instruments import read_noise
from .._input.layout import Layout
from .._input.new_rows import read_features
from .._input.scalars import as_integer, as_real
from .._native import core
from .._notes import raise_notes, remarks
from .._text import counted, listing
from .._types import Columns, Fields, Floats, Integers, Table
from .base import Result, kinship_share
from .display import Display
from .domain import domain_of, warn_if_far
from .model import Model

#: The table also names up to six features that are in no set, if their probability is at least 0.1.
_MOST_OTHERS, _LEAST_SHOWN = 6, 0.1
#: A set's targets are named from this probability on. Under `_SURE`, the table gives the probability too.
_LIKELY, _SURE = 0.5, 0.9


def _leaders(layout: Layout, features: Integers) -> Integers:
    """Return the first of some features for each of their columns."""
    return np.asarray(features[np.unique(layout.owners[features], return_index=True)[1]])


def _runs(layout: Layout, columns: Integers) -> list[str]:
    """Name some sorted columns, and three or more neighbours by their ends."""
    out: list[str] = []
    for run in np.split(columns, np.flatnonzero(np.diff(columns) > 1) + 1):
        names = [str(layout.column(j)) for j in run]
        out += [f"{names[0]} to {names[-1]}"] if len(run) > 2 else names
    return out


class CredibleSet(Result):
    """Features that can stand in for each other, of which at least one is in the model.

    ``to_frame()`` has a row for each of its columns, the likeliest first, with its inclusion probability.

    Attributes
    ----------
    support : ndarray of int
        Its features, sorted.
    inclusion : ndarray
        The probability of each of them.
    probability : float
        That at least one of them is in the model.
    purity : float
        The least absolute correlation between two of them.
    targets : ndarray of shape (q,), or None
        With ``shared=False``, the probability that the set's feature affects each target.
    """

    def __init__(self, layout: Layout, fields: Fields, inclusion: Floats) -> None:
        self._layout = layout.reported
        self.support: Integers = np.sort(layout.reported_order(fields["support"]))
        self.inclusion: Floats = inclusion[self.support]
        self.probability: float = fields["probability"]
        self.purity: float = fields["purity"]
        self.targets: Floats | None = fields["targets"] if len(fields["targets"]) else None
        self._disagreement: float = fields["disagreement"]

    def __len__(self) -> int:
        return len(self.support)

    @property
    def columns(self) -> list[Any]:
        """The caller's own labels of its columns, or their positions."""
        return self._layout.column_keys(self.support)

    @property
    def likeliest(self) -> Any:
        """The label, or the position, of its most probable column."""
        return self._layout.column(self._ranked()[0][0])

    def _likely_targets(self) -> list[int]:
        """Return the positions of the targets that it probably affects."""
        return [] if self.targets is None else [int(t) for t in np.flatnonzero(self.targets >= _LIKELY)]

    def _targets_text(self) -> str:
        names, values = self._layout.targets(), np.asarray(self.targets)
        if len(values) > 2 and values.min() >= _SURE:
            return f"all {len(values)}"
        ranked = sorted(self._likely_targets(), key=lambda t: -min(values[t], _SURE))
        return listing([f"{names[t]}{f' ({values[t]:.2f})' * int(values[t] < _SURE)}" for t in ranked]) or "unsure"

    def _ranked(self) -> tuple[Integers, Floats]:
        """Return its columns and their probabilities, the likeliest first. Duplicates keep their order."""
        leaders = _leaders(self._layout, self.support)
        values = self.inclusion[np.searchsorted(self.support, leaders)]
        order = np.argsort(-values.round(9), kind="stable")
        return self._layout.owners[leaders[order]], values[order]

    def _display(self) -> Display:
        columns, values = self._ranked()
        figures = f"probability {self.probability:.3f}, purity {self.purity:.3f}"
        title = f"CredibleSet: {counted(len(columns), 'feature')}, {figures}"
        return Display(
            title,
            ["feature", "inclusion"],
            len(columns),
            lambda i: [str(self._layout.column(columns[i])), f"{values[i]:.3f}"],
            "" if self.targets is None else f"Its targets: {self._targets_text()}.",
        )

    def _frame(self, pandas: Any) -> Any:
        columns, values = self._ranked()
        return pandas.DataFrame({"feature": [self._layout.column(j) for j in columns], "inclusion": values})


class Posterior(Result):
    """The posterior over subsets that `posterior` returns.

    It prints its credible sets. ``to_frame()`` has a row for each feature, the likeliest first, with its inclusion
    probability and the number of its credible set, counted from 1, or 0 if it is in none. With ``shared=False`` it also
    has that set's likely ``targets``: those with a probability of at least a half.

    Attributes
    ----------
    inclusion : ndarray of shape (p,)
        The probability that each feature is in the model.
    size_probabilities : ndarray
        The probability of each size, from 0 to the largest that the prior allows.
    mean : Model
        The average of all the models, each weighted by its probability. Its support is every feature that some draw
        had; `project` gives a small model.
    disagreement : float
        The largest difference between two independent chains in an inclusion probability, or in that of a credible
        set. Over 0.2 the probabilities are not to be trusted, and more ``effort`` is needed. Predictions suffer less.
    outliers : ndarray of shape (m, 2)
        The row and the target of each wild value that was set aside, as positions in the caller's Y.
    kinship_share : ndarray of shape (q,), or None
        The share of each target's noise that follows the ``kinship`` or the ``row_groups``.
    """

    _caches = ("target_inclusion",)

    def __init__(self, call: Call, fields: Fields) -> None:
        self._layout = layout = call.layout
        self._fit_intercept: bool = call.options["fit_intercept"]
        #: The draws, and the data that later questions need; see posterior/detail/summary/record.hpp.
        self._record: Fields = fields["record"]
        self._interval_columns: Integers = fields["interval_columns"]
        self._n_threads: int | None = call.options["n_threads"]
        self._effort: float = call.options["effort"]
        self.inclusion: Floats = fields["inclusion"][layout.is_reported]
        self.size_probabilities: Floats = fields["size_probabilities"]
        self.mean = Model(layout, fields["mean"], self._fit_intercept, self._spreads(None))
        typical = np.zeros(layout.p, dtype=np.bool_)
        typical[fields["typical_columns"]] = True
        self._domain = domain_of(call.inputs, self.mean.support[typical[layout.is_reported][self.mean.support]])
        self.disagreement: float = fields["disagreement"]
        self.kinship_share: Any = kinship_share(layout, fields)
        self.outliers: Integers = np.array(fields["outliers"]).reshape(-1, 2)
        self.outliers[:, 0] = call.inputs.caller_rows(self.outliers[:, 0])
        self._kurtosis: Floats = fields["kurtosis"]
        self._sets = [CredibleSet(layout, each, self.inclusion) for each in fields["sets"]]

    def _ask(self, kernel: Callable[[object, Fields], Fields], **options: Any) -> Fields:
        return Call(Inputs(self._record, self._layout, None, {}), n_threads=self._n_threads, **options).run(kernel)

    def _spreads(self, noise: Floats | None) -> Fields:
        record, x = self._record, np.zeros(self._layout.p)
        x[record["columns"]] = record["x_scale"]
        return {"x": x, "y": record["y_scale"], "n": record["n"], "declared": noise is not None and bool(noise.any())}

    def _remarks(self, sets: list[CredibleSet]) -> list[Fields]:
        """Return the kernel's notes on the result, given its credible sets at some level."""
        found: Fields = {
            "effort": self._effort,
            "kurtosis": self._kurtosis,
            "size_probabilities": self.size_probabilities,
        }
        apart = max([self.disagreement, *(each._disagreement for each in sets)])
        # The notes need none of the data.
        record = {name: value for name, value in self._record.items() if name not in ("x", "y", "fitted")}
        call = Call(Inputs(record, self._layout, None, {}), disagreement=apart, has_sets=bool(sets), **found)
        return list(call.run(core.posterior_remarks)["remarks"])

    @property
    def _shared(self) -> bool:
        return not len(self._record["set_starts"])

    @functools.cached_property
    def target_inclusion(self) -> Floats | None:
        """With ``shared=False``, the probability that each feature affects each target, of shape (p, q); else None."""
        if self._shared:
            return None
        every = np.zeros(self._layout.p)
        every[self._layout.is_reported] = self.inclusion
        return np.asarray(self._ask(core.target_inclusion, inclusion=every)["probabilities"][self._layout.is_reported])

    def probability(self, columns: Columns) -> float:
        """Return the probability that at least one of these columns is in the model.

        It answers for a region that has no credible set, such as a gene or a band. The columns are given by position,
        by name or as a mask. If the chains disagree, this warns.
        """
        found = self._ask(core.probability, columns=positions(self._layout, columns, "columns"))
        raise_notes(self._remarks(self._sets), self._layout)
        return float(found["probability"])

    def credible_sets(self, level: float = 0.95, min_correlation: float = 0.5) -> list[CredibleSet]:
        """Return disjoint sets that each hold a true feature with at least this probability, the surest first.

        A set's members stand in for each other: any two are correlated by at least ``min_correlation``, and each is in
        the model mostly when the others are not. Exact duplicates are in one set. Included features are in none. If the
        chains disagree, this warns.
        """
        sets = self._sets
        if (as_real(level, "level"), as_real(min_correlation, "min_correlation")) != (0.95, 0.5):
            found = self._ask(core.credible_sets, level=level, min_correlation=min_correlation)["sets"]
            sets = [CredibleSet(self._layout, each, self.inclusion) for each in found]
        raise_notes(self._remarks(sets), self._layout)
        return list(sets)

    def predict(self, X: Table) -> Floats:
        """Predict the targets of new rows by the model average.

        It warns of rows that lie far outside the training rows, in the features of a typical subset.
        """
        x = read_features(self._layout.reported, X, self.mean.support)
        warn_if_far(self._domain, self._layout.reported, X, x, self.mean.support)
        return np.asarray(x @ self.mean._selected_coef + self.mean.intercept)

    def predict_interval(self, X: Table, level: float = 0.95) -> Floats:
        """Return an interval for each target's new value at each row of X, of shape (n, q, 2).

        It allows for the noise, for the coefficients, and for which features are in the model. Any covariates are held
        at their means, so the interval is for a target from which their effect has been removed.
        """
        centres, x = self.predict(X), read_features(self._layout, X, self._interval_columns)
        half = self._layout.shaped(self._ask(core.half_widths, level=level, x=x)["widths"])
        return np.stack([centres - half, centres + half], axis=-1)

    def project(
        self,
        size: int | None = None,
        *,
        max_features: int = 25,
        include: Columns = (),
        exclude: Columns = (),
        min_distance: float | None = None,
        coordinates: Table = None,
        noise: Table = None,
        costs: Table = None,
        budget: Table = None,
    ) -> Model:
        """Return the small model that best reproduces the average (Piironen, Paasiniemi and Vehtari 2020).

        It is fitted to the average's predictions, which hold little noise, so it overfits far less than the best subset
        of Y. The subset comes from a local search among the most probable features.

        Parameters
        ----------
        size : int, optional
            By default the smallest that predicts almost as the average does. If the options below keep it from that,
            the smallest that comes almost as close as any can on new rows.
        max_features : int
            The largest size that the default may take. It warns if that leaves out features that are sure, or if the
            average needs far more.
        include, exclude, min_distance, coordinates, noise, costs, budget
            As in `best_subset`. What the posterior included stays in, unless it is excluded here. Of an X of over two
            million numbers, only the thousand or so most probable features can be included.
        """
        options = {name: value for name, value in locals().items() if name not in ("self", "size")}
        options.update({} if size is None else {"size": size}, max_features=as_integer(max_features, "max_features"))
        spreads = self._spreads(None if noise is None else read_noise(self._layout, noise, "noise"))
        return Model(self._layout, self._ask(core.project, **options), self._fit_intercept, spreads)

    def _set_numbers(self) -> Integers:
        numbers = np.zeros(len(self.inclusion), dtype=np.int64)
        for number, each in enumerate(self._sets, start=1):
            numbers[each.support] = number
        return numbers

    def _notes(self) -> list[str]:
        layout, sizes = self._layout.reported, self.size_probabilities
        forced = self._layout.reported_order(self._record["forced"])
        notes = []
        if self._sets:
            notes.append(
                "Each set holds a feature of the true model with that probability. It is the likeliest one with the "
                "probability under 'inclusion', and otherwise one of its stand-ins."
            )
        elif not self._record["mismatched"]:
            notes.append("No feature, and no set of stand-ins, is in the model with a probability of 0.95.")
        others = _leaders(
            layout, np.setdiff1d(np.flatnonzero((self._set_numbers() == 0) & (self.inclusion >= _LEAST_SHOWN)), forced)
        )
        if others.size:
            ranked = others[np.argsort(-self.inclusion[others], kind="stable")]
            names = [f"{layout.column(layout.owners[j])} ({self.inclusion[j]:.2f})" for j in ranked]
            notes.append(f"Less sure: {listing(names, _MOST_OTHERS)}.")
        if forced.size:
            notes.append(f"Included in every model: {listing(layout.column_keys(forced))}.")
        low, high = np.searchsorted(np.cumsum(sizes), [0.05, 0.95])
        notes.append(f"The model probably has {f'{low} to ' * int(low < high)}{counted(int(high), 'feature')}.")
        return remarks(self._remarks(self._sets), self._layout) + notes

    def _display(self) -> Display:
        layout = self._layout.reported

        def row(i: int) -> list[object]:
            columns, values = (each := self._sets[i])._ranked()
            cells = [i + 1, f"{each.probability:.3f}", str(each.likeliest), f"{values[0]:.2f}", len(columns)]
            return [*cells, listing(_runs(layout, np.sort(columns[1:]))) if self._shared else each._targets_text()]

        title = f"Posterior: {counted(len(self._sets), 'credible set')} among {layout.describe()}"
        header = ["set", "probability", "likeliest", "inclusion", "size", "stand-ins" if self._shared else "targets"]
        return Display(title, header, len(self._sets), row, "\n".join(self._notes()), most_rows=30, left=(2, 5))

    def _frame(self, pandas: Any) -> Any:
        raise_notes(self._remarks(self._sets), self._layout)
        order = np.argsort(-self.inclusion, kind="stable")
        columns: Fields = {"inclusion": self.inclusion[order], "set": self._set_numbers()[order]}
        if not self._shared:
            names = self._layout.targets()
            of_sets = [(), *(tuple(names[t] for t in each._likely_targets()) for each in self._sets)]
            columns["targets"] = [of_sets[number] for number in columns["set"]]
        return pandas.DataFrame({"feature": self._layout.reported.feature_keys(order), **columns})
