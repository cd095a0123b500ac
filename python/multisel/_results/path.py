"""A sequence of models, stored compactly."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import cached_property
from typing import Any, SupportsIndex, overload

import numpy as np

from .._input.layout import Layout
from .._input.new_rows import read_features
from .._input.scalars import as_real
from .._native import core
from .._text import counted, listing
from .._types import Fields, Floats, Integers, Table
from .base import Result
from .criteria import fit_measures, r_squared, score_models, select_model
from .display import Display
from .model import Model, on_common_rows, sparse_fields

# The compact form; cpp/include/multisel/core/path.hpp describes each field.
_STORED = (
    "rows",
    "starts",
    "values",
    "basis",
    "weights",
    "loadings",
    "bend",
    "scaled_rss",
    "coefs",
    "fit",
    "lowest",
    "highest",
    "x_spread",
    "y_spread",
)


class Path(Result):
    """A sequence of models: ``path[k]`` is a `Model`, and ``len(path)`` their number K.

    With a one-dimensional Y there is no target axis. ``to_frame()`` has a row for each point, with its
    parameter, its size, the features that entered and left, each target's RSS, and over all the scaled targets ``r2``,
    ``adjr2``, ``cp``, ``aic`` and ``bic``.

    Attributes
    ----------
    params : ndarray of shape (K,)
        The method's parameter at each point.
    param_name : str
        What that parameter is.
    order : ndarray of int
        The features by first entry.
    intercepts, rss : ndarray of shape (K, q)
    status : str
        ``"complete"``; the limit that ended the path, ``"max_features"``, ``"max_steps"``, ``"min_distance"`` or
        ``"budget"``; or, with a warning, ``"not_converged"`` or ``"stalled"``.
    """

    _caches = ("coefs",)

    def __init__(self, layout: Layout, fields: Fields, fit_intercept: bool, param_name: str) -> None:
        self._layout = layout
        self._fit_intercept = bool(fit_intercept)
        self._stored = {name: fields[name] for name in _STORED}
        self.param_name = param_name
        self.params: Floats = fields["params"]
        self.order: Integers = layout.reported_order(fields["order"])
        self.rss: Floats = layout.shaped(fields["rss"])
        #: Those that go with the stored coefficients, which are not folded.
        self._intercepts: Floats = layout.shaped(fields["intercepts"])
        self.intercepts: Floats = self._intercepts
        if layout.complete:
            firsts = [
                values[~layout.is_reported[rows]].sum(axis=0) for rows, values in map(self._point, range(len(self)))
            ]
            self.intercepts = layout.shaped(fields["intercepts"] + firsts)
        self.status: str = fields["status"]

    def __len__(self) -> int:
        return len(self.params)

    def __iter__(self) -> Iterator[Model]:
        return (self[k] for k in range(len(self)))

    @overload
    def __getitem__(self, k: SupportsIndex) -> Model: ...
    @overload
    def __getitem__(self, k: slice) -> list[Model]: ...
    def __getitem__(self, k: SupportsIndex | slice) -> Model | list[Model]:
        if isinstance(k, slice):
            return [self[i] for i in range(len(self))[k]]
        position = operator.index(k)
        if not -len(self) <= position < len(self):
            raise IndexError(f"the path has {counted(len(self), 'point')}; found index {position}")
        return Model(self._layout, self._fields(position % len(self)), self._fit_intercept, self._spreads)

    @property
    def _spreads(self) -> Fields:
        stored = self._stored
        return {"x": stored["x_spread"], "y": stored["y_spread"], "n": stored["fit"]["n"], "declared": False}

    def _point(self, k: int) -> tuple[Integers, Floats]:
        """Return the rows of point k that may be non-zero, and their values."""
        stored, q = self._stored, self._layout.q
        if stored["starts"].size:
            start, end = stored["starts"][k : k + 2]
            return stored["rows"][start:end], stored["values"][start * q : end * q].reshape(-1, q)
        used = np.flatnonzero(stored["weights"][:, k]).max(initial=-1) + 1
        return stored["rows"], stored["basis"][:, :used] @ (
            stored["weights"][:used, k, None] * stored["loadings"][:used]
        )

    def _fields(self, k: int) -> Fields:
        return sparse_fields(*self._point(k), np.atleast_1d(self._intercepts[k]), np.atleast_1d(self.rss[k]))

    def _support(self, k: int) -> Integers:
        rows, values = self._point(k)
        return np.sort(rows[values.any(axis=1)])

    @cached_property
    def coefs(self) -> Floats:
        """The coefficients of every point, of shape (K, p, q). Built on first use."""
        layout = self._layout
        shape = len(self), layout.reported.p, layout.q
        core.require_memory(
            float(np.prod(shape, dtype=float)),
            f"a dense coefs of shape {shape}",
            "take one point at a time, as path[k].coef",
        )
        out = np.zeros(shape)
        for k in range(len(self)):
            model = self[k]
            out[k, model.support] = model._selected_coef.reshape(-1, layout.q)
        return np.asarray(layout.shaped(out))

    def at(self, param: float) -> Model:
        """Return the model at any value of the parameter.

        Between two points, the coefficients lie on the straight line that joins them, and ``rss`` is that
        model's own. On the piecewise-linear paths (`mrsr_path`, `lars_path`, and `svs_path` without radii)
        this is the exact solution. On the others it is an interpolation, not a solve: put the value in the
        grid to have it solved. A value outside the path is refused, unless the model is known there: the
        empty model above the largest penalty, or least squares past the last radius.
        """
        value = as_real(param, "param")
        lowest, highest = self._stored["lowest"], self._stored["highest"]
        if not lowest <= value <= highest:
            raise ValueError(
                f"param must be from {lowest:g} to {highest:g}, the range that this path covers; found {value:g}"
            )
        sign = -1 if self.params[-1] < self.params[0] else 1
        k = int(np.searchsorted(sign * self.params, sign * value))
        if k in (0, len(self)) or self.params[k] == value:
            return self[min(k, len(self) - 1)]
        t = (value - self.params[k - 1]) / (self.params[k] - self.params[k - 1])
        before, after = on_common_rows([self._fields(k - 1), self._fields(k)])
        fields = {name: (1 - t) * before[name] + t * after[name] for name in ("values", "intercept", "rss")}
        fields["rows"] = before["rows"]
        # A sum of squares that has overflowed stays infinite.
        fields["rss"] = np.maximum(fields["rss"] - t * (1 - t) * np.nan_to_num(self._stored["bend"][k - 1]), 0)
        return Model(self._layout, fields, self._fit_intercept, self._spreads)

    def scores(self, criterion: str = "bic") -> Floats:
        """Return a criterion at every point. Lower is better, except for ``"adjr2"``."""
        return score_models(criterion, *self._fits)

    def select(self, criterion: str = "bic", *, within: float | None = None) -> Model:
        """Return the point that is best by a criterion.

        Parameters
        ----------
        criterion : {"aic", "aicc", "bic", "ebic", "ric", "cp", "adjr2"}
        within : float, optional
            In place of a criterion, take the smallest model whose R^2 is within this of the best one's.
        """
        return self[self._best(criterion, within)]

    @property
    def _fits(self) -> tuple[Fields, Floats, Floats]:
        """What a criterion needs."""
        return self._stored["fit"], self._stored["scaled_rss"], self._stored["coefs"]

    def _best(self, criterion: str, within: float | None = None) -> int:
        return select_model(self._layout, criterion, within, *self._fits, counted=self.param_name == "size")

    def predict(self, X: Table) -> Floats:
        """Predict with every point. The result has shape (K, n, q)."""
        used = np.unique(self._stored["rows"])
        x = read_features(self._layout, X, used)
        shape = len(self), len(x), self._layout.q
        core.require_memory(
            float(np.prod(shape, dtype=float)),
            f"predictions of shape {shape}",
            "predict with one point, as path[k].predict(X)",
        )
        out = np.empty(shape)
        for k in range(len(self)):
            rows, values = self._point(k)
            out[k] = x[:, np.searchsorted(used, rows)] @ values + self._intercepts[k]
        return np.asarray(self._layout.shaped(out))

    def _change(self, k: int) -> tuple[int, list[Any], list[Any]]:
        """Return point k's size, and the features that entered and left since the point before."""
        now, before = (set(self._support(i).tolist()) if i >= 0 else set() for i in (k, k - 1))
        return (
            len(now),
            self._layout.terms(sorted(now - before)),
            self._layout.terms(sorted(before - now)),
        )

    @property
    def _r2(self) -> Floats:
        return r_squared(self._stored["fit"], self._stored["scaled_rss"])

    def _display(self) -> Display:
        def row(k: int) -> list[object]:
            size, entered, left = self._change(k)
            change = listing([f"+{name}" for name in entered] + [f"-{name}" for name in left], 4)
            return [k, self.params[k], size, np.sum(self.rss[k]), f"{r2[k]:.4f}", change]

        layout, r2 = self._layout, self._r2
        title = f"{type(self).__name__}: {counted(len(self), 'point')}, {layout.describe()}, {self.status}"
        return Display(title, ["point", self.param_name, "features", "rss", "R2", "change"], len(self), row, left=(5,))

    def _frame(self, pandas: Any) -> Any:
        frame = pandas.DataFrame([self._change(k) for k in range(len(self))], columns=["n_features", "entered", "left"])
        frame.insert(0, self.param_name, self.params)
        rss = pandas.DataFrame(
            self.rss.reshape(len(self), -1),
            columns=["rss"] if self._layout.flat else [f"rss_{t}" for t in self._layout.targets()],
        )
        measures = fit_measures(*self._fits)
        return pandas.concat([frame, rss], axis=1).assign(**measures).rename_axis("point")


class CertifiedPath(Path):
    """The `Path` that `group_lasso_path` and `svs_path` return.

    Attributes
    ----------
    gaps : ndarray of shape (K,)
        The duality gap at each point, as a share of the objective at zero.
    """

    def __init__(self, layout: Layout, fields: Fields, fit_intercept: bool, param_name: str) -> None:
        super().__init__(layout, fields, fit_intercept, param_name)
        self.gaps: Floats = fields["gaps"]


class RidgePath(Path):
    """The `Path` that `ridge_path` returns.

    Attributes
    ----------
    df : ndarray of shape (K,)
        The effective degrees of freedom of one target, without the intercept or the covariates.
    """

    def __init__(self, layout: Layout, fields: Fields, fit_intercept: bool, param_name: str) -> None:
        super().__init__(layout, fields, fit_intercept, param_name)
        self.df: Floats = fields["df"]
        self._loo_error: Floats = fields["loo_error"]

    @property
    def loo_error(self) -> Floats:
        """The leave-one-out squared error at each point, of shape (K,): a mean over rows and scaled targets.

        A row is left out whole, whatever its weight. At alpha 0 it is the limit. The closed form
        refits the intercept, and keeps the scales of the columns as they are on all rows.
        """
        if self._loo_error.size == 0:
            raise AttributeError("loo_error needs the rows; this path was fitted to a Moments")
        return self._loo_error
