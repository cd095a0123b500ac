"""The models that cross-validation compares: once on all rows, and again within each fold."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from .._input.data import Inputs
from .._input.layout import Layout
from .._input.options import read_options
from .._results.model import Model
from .._results.path import Path
from .._results.subsets import Subsets
from .._types import Fields, Floats
from .paths import group_lasso_path, lars_path, mrsr_path, ridge_path, stagewise_path, stepwise_path
from .subset import best_subset
from .svs import svs_path

#: Each method, with the argument that makes a fold solve at the same parameters, if it has one.
GRID_ARGUMENT: dict[Callable[..., Any], str | None] = {
    mrsr_path: None,
    lars_path: None,
    stagewise_path: None,
    stepwise_path: None,
    best_subset: None,
    ridge_path: "alphas",
    group_lasso_path: "alphas",
    svs_path: "radii",
}

#: The exact SVS path and small stagewise steps have thousands of points that differ by next to nothing.
_MOST_POINTS = 200


def _params(result: Path | Subsets) -> Floats:
    return result.params if isinstance(result, Path) else np.array(list(result._results), dtype=float)


def _nearest(result: Path | Subsets, param: float) -> Model:
    """Return the model at a parameter, or at the end of what the result covers."""
    params = _params(result)
    if isinstance(result, Path):
        return result.at(float(np.clip(param, params.min(), params.max())))
    return result.model(int(params[params <= param].max(initial=params.min())))


class Candidates:
    """A method's fit on all rows, and the parameters at which it is compared."""

    def __init__(self, method: Callable[..., Any], inputs: Inputs, options: Fields) -> None:
        self._method = method
        self.result: Path | Subsets = method(inputs, **options)
        everything = _params(self.result)
        self._points = np.arange(len(everything))
        if method in (svs_path, stagewise_path) and options.get("radii") is None:
            self._points = np.unique(np.linspace(0, len(everything) - 1, _MOST_POINTS).round().astype(int))
        self.params = everything[self._points]
        self.param_name = self.result.param_name if isinstance(self.result, Path) else "size"
        self.simplest_first = options.get("direction") != "backward"

        # The folds are plain arrays, so whatever is given by name is resolved here.
        self._options = read_options(options, inputs)
        if argument := GRID_ARGUMENT[method]:
            self._options[argument] = self.params
            self._options.pop("max_features", None)

    def model(self, k: int) -> Model:
        """Return the k-th candidate, fitted on all rows."""
        return self.result[self._points[k]] if isinstance(self.result, Path) else self.result.model(int(self.params[k]))

    def in_fold(self, train: Inputs) -> Callable[[int], Model]:
        """Fit the training rows alone, and return their version of each candidate."""
        x, y = train.source
        options = dict(self._options)
        lost = self._release_constants(x, options)
        if options.get("sizes") is not None:
            # The smallest model is a fallback for sizes that the fold's rank cannot reach.
            options["sizes"] = {self._units(options.get("include", []), options), *(self.params.astype(int) - lost)}
        result = self._method(replace(train, layout=Layout.of(x.shape[1], y.shape[1], False, None, None)), **options)
        return lambda k: _nearest(result, self.params[k] - lost)

    @staticmethod
    def _units(columns: list[int], options: Fields) -> int:
        return len({options["groups"][j] if options.get("groups") else j for j in columns})

    def _release_constants(self, x: Floats, options: Fields) -> int:
        """Stop forcing in what is constant in this fold. Returns by how much that shrinks every model."""
        forced = options.get("include")
        if not forced:
            return 0
        varies = (x != (x[0] if options.get("fit_intercept", True) else 0)).any(axis=0)
        labels = np.array(options.get("groups") or range(x.shape[1]))
        options["include"] = [j for j in forced if varies[labels == labels[j]].any()]
        return self._units(forced, options) - self._units(options["include"], options)
