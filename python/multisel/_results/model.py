"""One linear model."""

from __future__ import annotations

import copy
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from .._call import Call
from .._input.columns import names_columns, positions
from .._input.data import Inputs, Sums
from .._input.labels import require_same_order, require_same_rows
from .._input.layout import Layout
from .._input.new_rows import in_target_order, read_features, take_columns, weightless_rows
from .._input.numbers import as_floats, lacking_rows
from .._input.reading import Reading, as_missing
from .._native import core
from .._text import counted, listing
from .._types import Fields, Floats, Integers, Table
from .base import Result
from .display import Display, Summary
from .fragility import at_rows, fragility
from .regression import Regression, regression_fields
from .regression_table import regression_tables


def nonzero_rows(fields: Fields) -> tuple[Integers, Floats]:
    """Return the sorted features that have a coefficient, and those. A kernel gives all the rows, or lists some."""
    values = fields["values"] if "values" in fields else fields["coef"]
    rows = fields["rows"] if "values" in fields else np.arange(len(values))
    kept = np.flatnonzero(values.any(axis=1))
    kept = kept[np.argsort(rows[kept])]
    return rows[kept], values[kept]


class Model(Result):
    """A linear model in the caller's units: ``X @ coef + intercept`` predicts.

    With a one-dimensional Y there is no target axis. ``to_frame()`` has a row for each selected feature
    and a column for each target.

    Attributes
    ----------
    coef : ndarray of shape (p, q)
        Exactly zero for a feature that is not selected. A factor's levels are relative to its first, so where a method
        selects that level, all the others have a coefficient. It is built on first use: until then a model holds only
        the selected rows.
    intercept : ndarray of shape (q,)
    support : ndarray of int
        The sorted rows of ``coef`` that are not zero.
    rss : ndarray of shape (q,)
        The weighted residual sum of squares on the training rows.
    """

    def __init__(self, layout: Layout, fields: Fields, fit_intercept: bool, spreads: Fields | None = None) -> None:
        self._layout = layout
        self._fit_intercept = bool(fit_intercept)
        #: The method's own features that have a coefficient, sorted, and those coefficients by target. They are the
        #: reported ones too, unless the method had a feature for some factor's first level.
        self._entered, self._values = nonzero_rows(fields)
        #: Of those features, if the method reports them.
        self._spread = at_rows(spreads, self._entered)
        support, _, shift = layout.folded_rows(self._entered, self._values)
        self.intercept: Any = layout.shaped(fields["intercept"] + shift)
        self.rss: Any = layout.shaped(fields["rss"])
        self.support: Integers = support

    @cached_property
    def coef(self) -> Floats:
        """The coefficients of all the features, of shape (p, q). Built on first use."""
        shape = self._layout.reported.p, self._layout.q
        core.require_memory(
            float(shape[0]) * shape[1], f"a coef of shape {shape}", "take to_frame(), which has the selected rows"
        )
        out = np.zeros(shape)
        out[self.support] = self._layout.folded_rows(self._entered, self._values)[1]
        return np.asarray(self._layout.shaped(out))

    @property
    def _selected_coef(self) -> Floats:
        """The rows of `coef` in `support`. Once `coef` exists it is the model, since the caller may have changed it."""
        if "coef" in vars(self):
            return np.asarray(self.coef[self.support])
        return np.asarray(self._layout.shaped(self._layout.folded_rows(self._entered, self._values)[1]))

    @property
    def selected(self) -> list[Any]:
        """The selected features: their names if X had any, and else their indices."""
        return self._layout.reported.feature_keys(self.support)

    @property
    def columns(self) -> list[Any]:
        """The caller's own labels of the selected columns, so that ``X[model.columns]`` works; or their positions."""
        return self._layout.reported.column_keys(self.support)

    def transform(self, X: Table) -> Any:
        """Return the selected columns of X, in X's own type. A frame's columns are matched by label."""
        return take_columns(self._layout, X, self._layout.reported.columns_of(self.support))

    def restrict(self) -> Model:
        """Return the same model over its selected columns alone, to predict from the readings of just those sensors.

        ``model.restrict().predict(model.transform(X))`` equals ``model.predict(X)``. The columns keep their labels; if
        they had none, their positions in X become their labels.
        """
        layout, entered, values, spread = self._layout, self._entered, self._values, self._spread
        columns = layout.reported.columns_of(self.support)
        current = self._selected_coef.reshape(len(self.support), layout.q)
        if not np.array_equal(current, layout.folded_rows(entered, values)[1]):  # The caller has changed coef.
            layout, entered, values, spread = layout.reported, self.support, current, None
        kept = np.flatnonzero(np.isin(layout.owners[entered], columns))
        rows = np.searchsorted(np.flatnonzero(np.isin(layout.owners, columns)), entered[kept])
        fields = sparse_fields(rows, values[kept], np.zeros(layout.q), np.atleast_1d(self.rss))
        out = Model(layout.of_columns(columns), fields, self._fit_intercept)
        out.intercept, out._spread = copy.copy(self.intercept), at_rows(spread, kept)
        return out

    def predict(self, X: Table) -> Floats:
        """Predict the targets of new rows. A frame's columns are matched by label; only the selected ones are read."""
        x = read_features(self._layout.reported, X, self.support)
        return np.asarray(x @ self._selected_coef + self.intercept)

    def refit(
        self,
        X: Table,
        Y: Table = None,
        *,
        covariates: Table = None,
        sample_weight: Table = None,
        missing: str = "raise",
        n_threads: int | None = None,
    ) -> Model:
        """Fit least squares, each target on the features that it has now.

        The new model has an intercept if this one was fitted with one. X may be a `Moments`. With
        ``missing="ignore"``, each target is fitted to the rows where it is not NaN; ``"drop"`` drops a row with a
        missing value in Y or in a selected column. A model does not keep its ``covariates``, so give them again.
        """
        inputs, places = self._matching(X, Y, covariates, sample_weight, missing)
        layout, entered, taken = (
            replace(self._layout, n_dropped=inputs.layout.n_dropped),
            self._entered,
            self._values != 0,
        )
        for t in range(layout.q) if layout.complete else ():
            taken[:, t] &= np.isin(entered, layout.independent(entered[taken[:, t]]))
        call = self._call_on(inputs, missing, n_threads)
        call.options.update(rows=places, values=taken)
        out = Model(layout, {**call.run(core.refit), "rows": entered}, self._fit_intercept)
        if self._spread is not None:
            out._spread = at_rows(
                {**self._spread, "n": inputs.n, "declared": False}, np.searchsorted(entered, out._entered)
            )
        return out

    def summary(
        self,
        X: Table = None,
        Y: Table = None,
        *,
        covariates: Table = None,
        sample_weight: Table = None,
        missing: str = "raise",
        n_threads: int | None = None,
    ) -> Summary:
        """Refit the selected features by least squares, and return that fit's summary for every target.

        Its coefficients are the refit's. Where this model's own differ, as those of a shrunken model do, they follow
        in a table of their own. On the rows that selected the features the p-values are optimistic. On other rows they
        are not.
        """
        call = self._least_squares_call(X, Y, sample_weight, missing, n_threads, covariates)
        fields = regression_fields(call)
        tables = regression_tables(Regression(call.layout, fields, self._fit_intercept))
        if not np.allclose(fields["rss"], self.rss, rtol=1e-9, atol=0):
            title = f"A refit of the selected features, which the model does not predict with. {tables[0].title}"
            own = replace(Model._display(self), title="The model's own coefficients, which it predicts with", note="")
            tables = [replace(tables[0], title=title), *tables[1:], own]
        return Summary.of(*tables)

    def _call_on(self, inputs: Inputs, missing: str, n_threads: int | None) -> Call:
        options = {"missing": missing, "fit_intercept": self._fit_intercept, "n_threads": n_threads}
        return Call(inputs, function="least_squares", covariates=inputs.covariates, **options)

    def _least_squares_call(
        self,
        X: Table,
        Y: Table,
        sample_weight: Table = None,
        missing: str = "raise",
        n_threads: int | None = None,
        covariates: Table = None,
    ) -> Call:
        """Return the call that fits this model's features to some data."""
        if X is None:
            raise TypeError("X and Y must be given, since a model does not keep its data")
        inputs, places = self._matching(X, Y, covariates, sample_weight, missing)
        layout = self._layout
        if not isinstance(X, Sums | Inputs):
            names = [layout.feature(j) for j in self._entered] or None
            named = replace(inputs.layout, feature_names=names, column_labels=None, target_names=layout.target_names)
            inputs = replace(inputs, layout=named, given={**inputs.given, "X": X})
        elif layout.complete:
            # The table has the levels that were selected, and is not folded.
            inputs = replace(inputs, layout=replace(inputs.layout, levels={}, complete=(), column_labels=None))
        call = self._call_on(inputs, missing, n_threads)
        call.options["support"] = places[np.isin(self._entered, layout.independent(self._entered))]
        return call

    def _matching(
        self, X: Table, Y: Table, covariates: Table, sample_weight: Table, missing: str
    ) -> tuple[Inputs, Integers]:
        """Read data for this model. Also returns where they hold the features that entered it."""
        layout, entered = self._layout, self._entered
        how = Reading(as_missing(missing, can_ignore=True), can_ignore=True, covariates=covariates)
        if not isinstance(X, Sums | Inputs):
            require_same_rows(X=X, Y=Y, sample_weight=sample_weight)
            Y, dropped = in_target_order(layout, Y, "Y"), None
            if missing == "drop":
                dropped = lacking_rows(as_floats(Y, "Y", allow_missing=True, checked=False), "Y")
            rows = {"dropped": dropped, "weightless": weightless_rows(sample_weight)}
            x = read_features(layout, X, entered, **rows)
            if covariates is not None and names_columns(layout, covariates, len(x)):
                named = np.unique(positions(layout, covariates, "covariates"))
                how = replace(how, covariates=read_features(layout, X, named, **rows))
            elif covariates is not None:
                require_same_rows(X=X, covariates=covariates)
            # A kernel needs some column, even for the empty model.
            inputs = Inputs.read(x if x.shape[1] else np.zeros((len(x), 1)), Y, sample_weight, how)
            if inputs.layout.q != layout.q:
                raise ValueError(f"Y must have the fit's {counted(layout.q, 'target')}; found {inputs.layout.q}")
            return inputs, np.arange(len(entered))
        how = replace(how, intercept=self._fit_intercept, every_level=bool(layout.complete))
        inputs = Inputs.read(X, Y, sample_weight, how)
        given = inputs.layout
        if (given.p, given.q, given.levels) != (layout.p, layout.q, layout.levels):
            raise ValueError(f"X and Y must have the fit's {layout.describe()}; found {given.describe()}")
        rule = "the Moments must have the {} of the fit, in the same order"
        require_same_order(given.column_labels, layout.column_labels, rule.format("features"))
        require_same_order(given.target_labels, layout.target_labels, rule.format("targets"))
        return inputs, entered

    def _note(self) -> str:
        return ""

    def _fragility(self) -> list[str]:
        return fragility(self._layout, self._entered, self._values, np.atleast_1d(self.rss), self._spread)

    def _display(self) -> Display:
        layout, values = self._layout.reported, self._selected_coef

        def row(i: int) -> list[object]:
            if i == len(self.support):
                return ["(intercept)", *np.atleast_1d(self.intercept)]
            return [layout.feature(self.support[i]), *np.atleast_1d(values[i])]

        title = f"{type(self).__name__}: {len(self.support)} of {layout.describe()}"
        notes = [f"Columns: {listing(self.columns, 60)}"] if layout.levels else []
        if firsts := [
            self._layout.feature(j) for j in self._entered if layout.levels and not self._layout.is_reported[j]
        ]:
            notes.append(f"Also selected, and the baseline of the other levels: {listing(firsts)}")
        notes += self._fragility()
        return Display(
            title, ["feature", *layout.targets()], len(self.support) + 1, row, "\n".join([*notes, self._note()])
        )

    def _frame(self, pandas: Any) -> Any:
        values = self._selected_coef.reshape(-1, self._layout.q)
        return pandas.DataFrame(
            values, index=pandas.Index(self.selected, name="feature"), columns=self._layout.targets()
        )


def sparse_fields(rows: Integers, values: Floats, intercept: Floats, rss: Floats) -> Fields:
    """Return the fields of a model that is given by the listed rows of its coefficients."""
    return {"rows": rows, "values": values, "intercept": intercept.copy(), "rss": rss.copy()}


def on_common_rows(models: list[Fields]) -> list[Fields]:
    """Return the fields of some such models, each with the rows of them all."""
    rows, out = np.unique(np.concatenate([each["rows"] for each in models])), []
    for each in models:
        values = np.zeros((len(rows), each["values"].shape[1]))
        values[np.searchsorted(rows, each["rows"])] = each["values"]
        out.append({**each, "rows": rows, "values": values})
    return out
