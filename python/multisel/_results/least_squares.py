"""Least squares on chosen features, with the classical inference."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._input.layout import Layout
from .._text import counted, listing, spread_of
from .._types import Fields, Floats, Integers
from .display import Display, Summary
from .model import Model


def _stars(p: float) -> str:
    return "***" if p < 0.001 else "** " if p < 0.01 else "*  " if p < 0.05 else "   "


class LeastSquares(Model):
    """The `Model` that `least_squares` returns.

    ``to_frame()`` has a row for each pair of a fitted feature and a target.

    Attributes
    ----------
    stderr, tvalues, pvalues : ndarray of shape (p, q)
        NaN for a feature that is not in the fit. The p-values are two-sided.
    intercept_stderr, intercept_pvalues : ndarray of shape (q,)
    r2 : ndarray of shape (q,)
        About the mean, or about zero without an intercept. A constant target has 1.
    df : float, or ndarray of shape (q,)
        The residuals' degrees of freedom; with ``missing="ignore"``, each target's own.
    dependent : ndarray of int
        The columns left out as constant, or as combinations of the ones before them.
    """

    def __init__(self, layout: Layout, fields: Fields, fit_intercept: bool, columns: Integers) -> None:
        super().__init__(layout, fields, fit_intercept)
        self.stderr: Floats = layout.shaped(fields["standard_errors"])
        self.tvalues: Floats = layout.shaped(fields["tvalues"])
        self.pvalues: Floats = layout.shaped(fields["pvalues"])
        self.intercept_stderr: Any = layout.shaped(fields["intercept_standard_errors"])
        self.intercept_pvalues: Any = layout.shaped(fields["intercept_pvalues"])
        self.r2: Any = layout.shaped(fields["r2"])
        self.df: Any = fields["df"]
        self.dependent: Integers = fields["dependent"]
        self._columns: Integers = np.setdiff1d(columns, self.dependent)
        self._by_row = {name: fields[name] for name in ("fitted", "residuals", "jackknife_residuals")}

    def _rows(self, name: str) -> Floats:
        if self._by_row[name].size == 0:
            raise AttributeError(f"{name} needs the rows; this model was fitted to a Moments")
        return np.asarray(self._layout.shaped(self._by_row[name]))

    @property
    def fitted(self) -> Floats:
        """The predictions for the training rows, of shape (n, q)."""
        return self._rows("fitted")

    @property
    def residuals(self) -> Floats:
        """Y less `fitted`."""
        return self._rows("residuals")

    @property
    def jackknife_residuals(self) -> Floats:
        """Each residual over its standard error in the fit without that row (externally studentized).

        NaN for a row of weight zero or of leverage one.
        """
        return self._rows("jackknife_residuals")

    def _note(self) -> str:
        names = listing([self._layout.feature(j) for j in self.dependent], 20)
        return f"Left out as constant or dependent on earlier columns: {names}" if names else ""

    def summary(self) -> Summary:
        """Return the coefficients and their significance, as a table of features by targets."""
        layout = self._layout
        pvalues = self.pvalues.reshape(layout.p, layout.q)
        entries = [(layout.feature(j), self._matrix[j], pvalues[j]) for j in self._columns]
        if self._fit_intercept:
            entries.insert(0, ("(intercept)", np.atleast_1d(self.intercept), np.atleast_1d(self.intercept_pvalues)))
        rows = [[name, *(f"{c:.4g} {_stars(p)}" for c, p in zip(coef, ps, strict=True))] for name, coef, ps in entries]
        rows.append(["R2", *(f"{value:.3f}    " for value in np.atleast_1d(self.r2))])
        notes = [
            "*** p < 0.001, ** p < 0.01, * p < 0.05.",
            "If the features were selected on these same rows, the p-values are optimistic: too small.",
            self._note(),
        ]
        title = (
            f"Least squares: {counted(len(self._columns), 'feature')}, {spread_of(self.df)} residual degrees of freedom"
        )
        header = ["feature", *(f"{label}    " for label in layout.targets())]
        return Summary.of(Display(title, header, len(rows), rows.__getitem__, "\n".join(notes), len(rows), len(header)))

    def _frame(self, pandas: Any) -> Any:
        layout = self._layout
        index = pandas.MultiIndex.from_product(
            [layout.feature_keys(self._columns), layout.targets()], names=["feature", "target"]
        )
        columns = {"coef": self.coef, "stderr": self.stderr, "tvalue": self.tvalues, "pvalue": self.pvalues}
        return pandas.DataFrame({name: values[self._columns].ravel() for name, values in columns.items()}, index=index)
