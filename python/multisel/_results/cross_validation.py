"""The held-out errors of a method's models."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._text import counted, listing, spread_of
from .._types import Fields, Floats, Integers
from .base import Result
from .display import Display
from .model import Model
from .path import Path
from .subsets import Subsets


class CrossValidation(Result):
    """The held-out error along a path, or by subset size.

    ``to_frame()`` has a row for each parameter, with its size, mean error and standard error.

    Attributes
    ----------
    params : ndarray of shape (K,)
        The parameters compared; ``param_name`` says what they are.
    mean, stderr : ndarray of shape (K,)
        The mean squared error over held-out rows and targets, and its standard error over the folds. With
        ``scale_y``, each target's error is a share of its variance.
    target_errors : ndarray of shape (K, q)
        Each target's mean squared error, in the caller's units.
    n_features : ndarray of shape (K,)
        The size of each model on all rows.
    best, one_se : Model
        Fitted on all rows: the model of least error, and the simplest within one standard error of it.
    best_index, one_se_index : int
        Their positions in ``params``.
    at_edge : bool
        Whether the least error lies at an end of the caller's grid or cap, so that a better model may lie beyond.
    ridge_errors : dict
        For a list of ridges, the least error of each. All else is of the best one, which is ``result.ridge``.
    result : Path or Subsets
        The method's result on all rows.
    fit_index : int, list of int, or None
        In an estimator's ``cv_``, the position in ``params`` of the model that was fitted, which may be neither of the
        two above. With ``shared=False``, each target's own.
    """

    def __init__(self, result: Path | Subsets, fields: Fields) -> None:
        self._layout = layout = result._layout
        self.result = result
        self.params: Floats = fields["params"]
        self.param_name: str = result.param_name if isinstance(result, Path) else "size"
        self.mean: Floats = fields["mean"]
        self.stderr: Floats = fields["stderr"]
        self.target_errors: Floats = layout.shaped(fields["target_errors"])
        self.n_features: Integers = fields["n_features"]
        self.best_index: int = fields["best_index"]
        self.one_se_index: int = fields["one_se_index"]
        self.best = Model(layout, fields["best"], result._fit_intercept, result._spreads)
        self.one_se = Model(layout, fields["one_se"], result._fit_intercept, result._spreads)
        self.at_edge: bool = fields["at_edge"]
        self.ridge_errors: dict[float, float] = fields.get("ridge_errors", {})
        self.fit_index: int | list[int] | None = None
        self._fitted: Model | None = None

    def _record_fit(self, model: Model, index: int | list[int]) -> None:
        """Note an estimator's model."""
        self._fitted, self.fit_index = model, index

    def _display(self) -> Display:
        models: list[tuple[str, Any, Model]] = [
            ("best", self.best_index, self.best),
            ("one_se", self.one_se_index, self.one_se),
        ]
        if self._fitted is not None:
            models.insert(0, ("fit", self.fit_index, self._fitted))

        def row(i: int) -> list[object]:
            label, k, model = models[i]
            point = (
                [spread_of(self.params[k]), "", ""] if np.ndim(k) else [self.params[k], self.mean[k], self.stderr[k]]
            )
            return [label, *point, len(model._entered), listing(self._layout.feature_keys(model._entered))]

        title = f"CrossValidation: {counted(len(self.params), 'value')} of {self.param_name}"
        if isinstance(self.result, Subsets) and self.ridge_errors:
            title += f", at ridge {self.result.ridge:g}, the best of {len(self.ridge_errors)}"
        return Display(
            title,
            ["model", self.param_name, "error", "stderr", "features", "selected"],
            len(models),
            row,
            "The least error lies at the edge of what was tried." * self.at_edge,
            left=(0, 5),
        )

    def _frame(self, pandas: Any) -> Any:
        return pandas.DataFrame(
            {self.param_name: self.params, "n_features": self.n_features, "mean": self.mean, "stderr": self.stderr}
        )
