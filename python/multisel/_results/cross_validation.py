"""Chooses a point of a path, or a subset size, by cross-validation."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ._call import Inputs, progress_bar
from ._candidates import GRID_ARGUMENT, Candidates
from ._folds import make_folds
from ._layout import Layout
from ._model import Model
from ._options import as_flag, ignores_holes
from ._result import Result
from ._tables import Display, counted, listing
from ._types import Fields, Floats, Table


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

    def __init__(
        self, layout: Layout, candidates: Candidates, errors: Fields, finish: Callable[[Model], Model]
    ) -> None:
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


def _spreads(y: Floats, weights: Floats, centre: bool) -> Floats:
    """Return each target's root mean square, as the kernels scale it; 1 for a constant."""
    cells = weights[:, None] * ~np.isnan(y)
    values = np.where(cells > 0, y, 0.0)
    size = np.abs(values).max(axis=0)
    values = values / np.where(size > 0, size, 1)
    values -= centre * np.average(values, axis=0, weights=cells)
    spread = np.sqrt(np.average(values**2, axis=0, weights=cells))
    return np.where(spread > 1e-15, size * spread, np.where(size > 0, size, 1.0))


def _summarize(squares: Floats, cells: Floats, spread: Floats, scaled: bool) -> Fields:
    """Pool the folds. `squares` is (folds, K, q) in units of `spread`, and `cells` is its weights, (folds, q)."""
    with np.errstate(over="ignore"):
        by_target = squares.sum(axis=0) / np.maximum(cells.sum(axis=0), 1e-300) * spread * spread
    unit = 1.0 if scaled else spread.max()
    weight = cells.sum(axis=1)
    errors = (squares * (1.0 if scaled else (spread / unit) ** 2)).sum(axis=2)[weight > 0] / weight[weight > 0, None]
    mean = np.average(errors, axis=0, weights=weight[weight > 0])
    variance = np.average((errors - mean) ** 2, axis=0, weights=weight[weight > 0]) / max(len(errors) - 1, 1)
    return {"mean": mean, "stderr": np.sqrt(variance), "unit": unit, "by_target": by_target}


def cross_validate(
    method: Callable[..., Any] | None = None,
    /,
    X: Table = None,
    Y: Table = None,
    *,
    cv: Any = 5,
    refit: bool = False,
    random_state: int | np.random.Generator | None = 0,
    **options: Any,
) -> CrossValidation:
    """Choose a point of a path, or a subset size, by its error on held-out rows.

    The parameters compared are those of the fit on all rows; for the exact SVS path and for small stagewise
    steps, at most 200 of them. Each fold is centred, scaled and fitted on its training rows alone. Where a
    fold's path ends sooner, its last model stands in.

    Parameters
    ----------
    method : function
        A path function, or `best_subset`.
    X, Y
        The shared arguments; see `multisel`. The rows are needed, so not a `Moments`.
    cv : int, "loo", splitter or iterable of (train, test)
        A count shuffles the rows into that many folds.
    refit : bool
        Score, and return, least squares on each model's support.
    random_state : int, Generator or None
        Seeds the shuffle.
    **options
        For the method, its own ``method`` included. ``sample_weight`` weights both the fits and the errors.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 4, 3, snr=20, random_state=0)
    >>> len(multisel.cross_validate(multisel.mrsr_path, X, Y, refit=True).one_se.support)
    3
    """
    method = options.pop("method", None) if method is None else method
    if not callable(method) or method not in GRID_ARGUMENT:
        raise TypeError(
            f"method must be one of {', '.join(known.__name__ for known in GRID_ARGUMENT)}; found {method!r}"
        )
    Y = options.pop("y", None) if Y is None else Y
    missing = options.get("missing", "raise")
    inputs = Inputs.read(X, Y, options.get("sample_weight"), holes=ignores_holes(missing))
    x, y = inputs.rows("cross_validate")
    refit, shown = as_flag(refit, "refit"), options.pop("progress", False)
    # Every fold reads the options again, which an iterator would not survive.
    options = {name: list(value) if isinstance(value, Iterator) else value for name, value in options.items()}
    candidates = Candidates(method, X, Y, inputs, options)
    weights = np.ones(len(x)) if inputs.weights is None else inputs.weights
    folds = make_folds(cv, x, y, weights, random_state)

    def finish(model: Model, rows: Inputs) -> Model:
        if not refit:
            return model
        return model.refit(
            *rows.source, sample_weight=rows.weights, missing=missing, n_threads=options.get("n_threads")
        )

    spread = _spreads(y, weights, options.get("fit_intercept", True))
    squares = np.empty((len(folds), len(candidates.params), y.shape[1]))
    with progress_bar(shown, "cross_validate") as update:
        for f, (train_rows, test) in enumerate(folds):
            train, held_out = inputs.part(train_rows), x[test]
            try:
                model_at, before = candidates.in_fold(train), None
            except ValueError as error:
                raise ValueError(f"on the {len(train_rows)} training rows of split {f} of cv: {error}") from None
            for k in range(len(candidates.params)):
                model = model_at(k)
                if refit and before is not None and np.array_equal(model.coef != 0, before):
                    squares[f, k] = squares[f, k - 1]
                    continue
                before = model.coef != 0
                squares[f, k] = (
                    weights[test] @ np.nan_to_num((y[test] - finish(model, train).predict(held_out)) / spread) ** 2
                )
            if update:
                update(f + 1, len(folds), math.nan)
    cells = np.array([weights[test] @ ~np.isnan(y[test]) for _, test in folds])
    errors = _summarize(squares, cells, spread, options.get("scale_y", True))
    return CrossValidation(inputs.layout, candidates, errors, lambda model: finish(model, inputs))
