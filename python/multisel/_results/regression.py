"""The standard errors and tests of a least-squares fit. Any model's summary has them, and `LeastSquares` keeps them."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._call import Call
from .._input.layout import Layout
from .._input.scalars import as_real
from .._native import core
from .._text import listing
from .._types import Booleans, Fields, Floats, Integers


class Regression:
    """See `LeastSquares` for the attributes."""

    def __init__(self, layout: Layout, fields: Fields, fit_intercept: bool) -> None:
        self._layout, self._fit_intercept = layout, bool(fit_intercept)
        coef, intercept = layout.folded(fields["coef"], fields["intercept"])
        self.coef: Floats = layout.shaped(coef)
        self.intercept: Any = layout.shaped(intercept)
        self.stderr: Floats = layout.shaped(fields["standard_errors"])
        self.tvalues: Floats = layout.shaped(fields["tvalues"])
        self.pvalues: Floats = layout.shaped(fields["pvalues"])
        self.intercept_stderr: Any = layout.shaped(fields["intercept_standard_errors"])
        self.intercept_pvalues: Any = layout.shaped(fields["intercept_pvalues"])
        self.r2: Any = layout.shaped(fields["r2"])
        self.adj_r2: Any = layout.shaped(fields["adj_r2"])
        self.sigma: Any = layout.shaped(fields["sigma"])
        self.fvalue: Any = layout.shaped(fields["fvalue"])
        self.f_pvalue: Any = layout.shaped(fields["f_pvalue"])
        self.exact: Booleans = layout.shaped(np.isin(np.arange(layout.q), fields["exact"]))
        self.df: Any = fields["df"]
        self.dependent: Integers = fields["dependent"]
        self._columns: Integers = np.setdiff1d(fields["columns"], self.dependent)

    def _note(self) -> str:
        names = listing([self._layout.feature(j) for j in self.dependent], 20)
        return f"Left out as constant or dependent on earlier columns: {names}" if names else ""

    def _around(self, centres: Any, errors: Any, level: float) -> Floats:
        each = np.atleast_1d(self.df).tolist()
        factors = {df: core.interval_t(as_real(level, "level"), df) for df in set(each)}
        half = errors * np.reshape([factors[df] for df in each], np.shape(self.df))
        return np.stack([centres - half, centres + half], axis=-1)

    def conf_int(self, level: float = 0.95) -> Floats:
        """Return the coefficients' confidence intervals, of shape (p, q, 2). NaN for a feature not in the fit."""
        return self._around(self.coef, self.stderr, level)

    def intercept_conf_int(self, level: float = 0.95) -> Floats:
        """Return the intercepts' confidence intervals, of shape (q, 2)."""
        return self._around(self.intercept, self.intercept_stderr, level)


def regression_fields(call: Call) -> Fields:
    """Fit the features in the call's option ``support``."""
    chosen, fields = call.options["support"], call.run(core.least_squares)
    columns = np.arange(call.layout.p) if chosen is None else np.array(chosen, dtype=np.int64)
    return {**fields, "df": call.degrees_of_freedom(fields["df"]), "columns": columns}
