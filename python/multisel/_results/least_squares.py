"""Least squares on chosen features, with the classical inference."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._call import Call
from .._input.data import Inputs
from .._input.layout import Layout
from .._input.new_rows import read_features
from .._input.scalars import as_text
from .._types import Fields, Floats, Integers, Table
from .base import kinship_share
from .display import Summary
from .model import Model
from .regression import Regression, regression_fields
from .regression_table import regression_tables

#: The labels are kept of up to this many rows, those with the largest residuals.
_NAMED_ROWS = 200


class LeastSquares(Regression, Model):
    """The `Model` that `least_squares` returns.

    ``to_frame()`` has a row for each pair of a fitted feature and a target, with its 95% interval.

    Attributes
    ----------
    stderr, tvalues, pvalues : ndarray of shape (p, q)
        NaN for a feature that is not in the fit. The p-values are two-sided.
    intercept_stderr, intercept_pvalues : ndarray of shape (q,)
    r2 : ndarray of shape (q,)
        About the mean, or about zero without an intercept. A constant target has 1.
    adj_r2, sigma : ndarray of shape (q,)
        R^2 adjusted for the number of features, and the noise's standard deviation.
    fvalue, f_pvalue : ndarray of shape (q,)
        The test of all the features against none.
    exact : ndarray of bool, of shape (q,)
        Whether a target's residuals are only rounding. Its tests then mean nothing; a coefficient that rounding
        could have made has t = 0.
    df : float, or ndarray of shape (q,)
        The residuals' degrees of freedom; with ``missing="ignore"``, each target's own.
    dependent : ndarray of int
        The columns left out as constant, or as combinations of the ones before them.
    kinship_share : ndarray of shape (q,), or None
        The share of each target's noise that follows the ``kinship`` or the ``row_groups``.
    """

    def __init__(self, layout: Layout, fields: Fields, fit_intercept: bool) -> None:
        Model.__init__(self, layout, fields, fit_intercept)
        Regression.__init__(self, layout, fields, fit_intercept)
        #: For each pattern of missing values, a FitSpread; see cpp/include/multisel/inference/least_squares_types.hpp.
        self._spreads: list[tuple[Integers, Integers, Floats, Floats, float]] | None = fields["spreads"]
        self._row_names: dict[int, str] = fields["row_names"]
        self.kinship_share: Any = kinship_share(layout, fields)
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

    def predict_interval(self, X: Table, level: float = 0.95, kind: str = "prediction") -> Floats:
        """Return an interval for each target at each row of X, of shape (n, q, 2).

        Parameters
        ----------
        X : array or frame
        level : float
        kind : {"prediction", "confidence"}
            For a new value, or for its mean.
        """
        if as_text(kind, "kind") not in ("prediction", "confidence"):
            raise ValueError(f"kind must be one of 'prediction', 'confidence'; found {kind!r}")
        if self._spreads is None:
            raise ValueError("predict_interval needs a covariance that pickles before format 3 do not hold; fit again")
        used = np.unique(np.concatenate([spread[1] for spread in self._spreads]))
        x = read_features(self._layout, X, used)
        variances = np.empty((len(x), self._layout.q))
        for targets, columns, centre, root, base in self._spreads:
            squares = np.square((x[:, np.searchsorted(used, columns)] - centre) @ root).sum(axis=1)
            variances[:, targets] = (squares + base + (kind == "prediction"))[:, None]
        centres = x @ self.coef[used] + self.intercept
        return self._around(centres, self._layout.shaped(np.sqrt(variances)) * self.sigma, level)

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
        """Return the coefficients and their significance: for this fit or, given data, for its features on those.

        Up to four targets each get a table of standard errors, t, p and intervals, with sigma, R^2 and F. More share
        one table of features by targets.
        """
        if X is not None:
            return super().summary(
                X, Y, covariates=covariates, sample_weight=sample_weight, missing=missing, n_threads=n_threads
            )
        if covariates is not None:
            raise TypeError("covariates need X and Y; without them this is the summary of the fit as it was made")
        return Summary.of(*regression_tables(self))

    def _frame(self, pandas: Any) -> Any:
        layout = self._layout
        index = pandas.MultiIndex.from_product(
            [layout.feature_keys(self._columns), layout.targets()], names=["feature", "target"]
        )
        columns = {"coef": self.coef, "stderr": self.stderr, "tvalue": self.tvalues, "pvalue": self.pvalues}
        columns["lower"], columns["upper"] = np.moveaxis(self.conf_int(), -1, 0)
        return pandas.DataFrame({name: values[self._columns].ravel() for name, values in columns.items()}, index=index)


def _row_names(inputs: Inputs, residuals: Floats) -> dict[int, str]:
    """Return the caller's labels, or positions, of the rows that a plot may have to name."""
    worst = np.argsort(-np.nan_to_num(np.abs(residuals)).max(axis=1, initial=0), kind="stable")[:_NAMED_ROWS]
    return dict(zip(worst.tolist(), inputs.row_names(worst), strict=True))


def fit_least_squares(call: Call) -> LeastSquares:
    """Fit the features in the call's option ``support``."""
    fields = regression_fields(call)
    fields["row_names"] = _row_names(call.inputs, fields["jackknife_residuals"])
    return LeastSquares(call.layout, fields, call.options["fit_intercept"])
