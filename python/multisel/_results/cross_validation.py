"""The held-out errors of a method's models."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .._input.layout import Layout
from .._text import counted, listing
from .._types import Fields, Floats
from .base import Result
from .display import Display
from .model import Model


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
    result : Path or Subsets
        The method's result on all rows.
    """

    def __init__(self, layout: Layout, candidates: Any, errors: Fields, finish: Callable[[Model], Model]) -> None:
        self._layout = layout
        self.result = candidates.result
        self.params: Floats = candidates.params
        self.param_name: str = candidates.param_name
        # The choice is made before the units go back in, since their square may overflow.
        mean, stderr, unit = errors["mean"], errors["stderr"], errors["unit"]
        with np.errstate(over="ignore"):
            self.mean: Floats = mean * unit * unit
            self.stderr: Floats = stderr * unit * unit
        self.target_errors: Floats = layout.shaped(errors["by_target"])
        self.n_features = np.array([len(candidates.model(k).support) for k in range(len(self.params))])

        def simplest_under(level: float) -> int:
            # The slack lets the smallest of several exact fits win.
            reached = np.flatnonzero(mean <= level + 1e-18 * mean.max())
            return int(reached[0 if candidates.simplest_first else -1])

        self.best_index = simplest_under(mean.min())
        self.one_se_index = simplest_under(mean[self.best_index] + stderr[self.best_index])
        self.best = finish(candidates.model(self.best_index))
        self.one_se = finish(candidates.model(self.one_se_index))

    def _display(self) -> Display:
        def row(i: int) -> list[object]:
            label, k, model = [("best", self.best_index, self.best), ("one_se", self.one_se_index, self.one_se)][i]
            names = listing([str(name) for name in model.selected])
            return [label, self.params[k], self.mean[k], self.stderr[k], len(model.support), names]

        title = f"CrossValidation: {counted(len(self.params), 'value')} of {self.param_name}"
        return Display(
            title, ["model", self.param_name, "error", "stderr", "features", "selected"], 2, row, left=(0, 5)
        )

    def _frame(self, pandas: Any) -> Any:
        return pandas.DataFrame(
            {self.param_name: self.params, "n_features": self.n_features, "mean": self.mean, "stderr": self.stderr}
        )
