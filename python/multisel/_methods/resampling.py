"""Chooses a point of a path, or a subset size, by cross-validation."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .._input.data import Inputs
from .._input.folds import make_folds
from .._input.scalars import as_flag, ignores_holes
from .._progress import progress_bar
from .._results.cross_validation import CrossValidation
from .._results.model import Model
from .._types import Fields, Floats, Table
from .candidates import GRID_ARGUMENT, Candidates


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
    inputs = Inputs.read(X, Y, options.pop("sample_weight", None), holes=ignores_holes(missing))
    x, y = inputs.rows("cross_validate")
    refit, shown = as_flag(refit, "refit"), as_flag(options.pop("progress", False), "progress")
    # Every fold reads the options again, which an iterator would not survive.
    options = {name: list(value) if isinstance(value, Iterator) else value for name, value in options.items()}
    candidates = Candidates(method, inputs, options)
    weights = np.ones(len(x)) if inputs.weights is None else inputs.weights
    folds = make_folds(cv, inputs, random_state)

    def finish(model: Model, rows: Inputs) -> Model:
        if not refit:
            return model
        return model.refit(rows, missing=missing, n_threads=options.get("n_threads"))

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
                update(f + 1, len(folds), math.nan, math.nan)
    cells = np.array([weights[test] @ ~np.isnan(y[test]) for _, test in folds])
    errors = _summarize(squares, cells, spread, options.get("scale_y", True))
    return CrossValidation(inputs.layout, candidates, errors, lambda model: finish(model, inputs))
