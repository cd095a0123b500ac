"""Chooses a point of a path, or a subset size, by cross-validation."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np

from .._call import Call
from .._input.columns import entries, is_collection
from .._input.folds import read_folds
from .._input.options import read_options
from .._input.scalars import as_real, as_seed
from .._native import core
from .._results.cross_validation import CrossValidation
from .._results.path import Path
from .._results.subsets import Subsets
from .._signatures import require_known
from .._text import warn
from .._types import Fields, Table
from .paths import group_lasso_path, lars_path, mrsr_path, path_result, ridge_path, stagewise_path, stepwise_path
from .subset import best_subset
from .svs import svs_path

_SELECTORS = (mrsr_path, lars_path, stagewise_path, stepwise_path, ridge_path, group_lasso_path, svs_path, best_subset)


def read_ridges(given: Any) -> list[float]:
    """Return one ridge or several, each once, from the least."""
    ridges = sorted(
        {as_real(each, "ridge") for each in (entries(given, "ridge")[0] if is_collection(given) else [given])}
    )
    if not ridges:
        raise ValueError("ridge must not be empty")
    return ridges


def selector_call(method: Any, X: Table, Y: Table, user: str, options: Fields) -> Call:
    """Read the data and the options as `method` would, for a kernel that fits it many times."""
    method = options.pop("method", None) if method is None else method
    if not callable(method) or method not in _SELECTORS:
        raise TypeError(f"method must be one of {', '.join(known.__name__ for known in _SELECTORS)}; found {method!r}")
    Y = options.pop("y", None) if Y is None else Y
    require_known(method.__name__, options)
    try:
        arguments = inspect.signature(method).bind(X, Y, **options)
    except TypeError as error:
        raise TypeError(f"{method.__name__}() {error}") from None
    arguments.apply_defaults()
    ridges = read_ridges(arguments.arguments["ridge"]) if method is best_subset else []
    call = Call(function=method.__name__, **{**arguments.arguments, **({"ridge": ridges[-1]} if ridges else {})})
    call.inputs.rows(user)
    call.options.update(selector=method.__name__, factors=call.layout.factor_features)
    if method is best_subset:
        call.options["warn"] = warn
    if len(ridges) > 1:
        call.options["ridges"] = ridges
    return call


def method_result(call: Call, fields: Fields) -> Path | Subsets:
    """Wrap a selector's fit on all rows."""
    name = call.options["selector"]
    return Subsets(call.layout, fields, call.options) if name == "best_subset" else path_result(name, call, fields)


def run_on_folds(kernel: Callable[[object, Fields], Fields], call: Call, folds: Fields, **settings: Any) -> Fields:
    """Call a kernel that cross-validates the call's selector. The ridge that it takes stays in the call's options."""
    call.options.update(folds, **read_options(settings, call.inputs))
    fields = call.run(kernel)
    if "ridge" in call.options:
        call.options["ridge"] = fields["ridge"]
    return fields


def validation_result(call: Call, fields: Fields) -> CrossValidation:
    """Wrap what cross-validation returned."""
    errors = dict(zip(call.options.get("ridges", ()), fields["ridge_errors"].tolist(), strict=True))
    return CrossValidation(method_result(call, fields["result"]), {**fields, "ridge_errors": errors})


def cross_validate(
    method: Callable[..., Any] | None = None,
    /,
    X: Table = None,
    Y: Table = None,
    *,
    cv: Any = 5,
    repeats: int = 1,
    row_groups: Any = None,
    refit: bool = False,
    random_state: int | np.random.Generator | None = 0,
    **options: Any,
) -> CrossValidation:
    """Choose a point of a path, or a subset size, by its error on held-out rows.

    The parameters compared are those of the fit on all rows; for the exact SVS path and for small stagewise
    steps, at most 200 of them. Each fold is centred, scaled, adjusted for any covariates and fitted on its training
    rows alone, and predicts with the held-out rows' own covariates. Where a fold's path ends sooner, its last model
    stands in.

    Without ``alphas``, the group lasso's grid is extended until the error has clearly risen; so are the sizes of
    ``method="swap"`` and ``"quick"``. Where the caller's own grid or cap has the least error at its edge, ``at_edge``
    is set, with a warning.

    Parameters
    ----------
    method : function
        A path function, or `best_subset`.
    X, Y
        The shared arguments; see `multisel`. The rows are needed, so not a `Moments`.
    cv : int, "loo", splitter or iterable of (train, test)
        A count shuffles the rows into that many folds; None is five.
    repeats : int
        How many times to shuffle them.
    row_groups : array of shape (n,), optional
        A label for each row. Rows of one label, such as the scans of one sample, are held out together. A splitter
        gets them as ``groups``.
    refit : bool
        Score, and return, least squares on each model's support.
    random_state : int, Generator or None
        Seeds the shuffle.
    **options
        For the method, its own ``method`` included. ``sample_weight`` weights both the fits and the errors. The
        folds run on this machine's threads, and not on an ``executor``. The ``ridge`` of `best_subset` may be a list,
        and is then chosen with the size.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 4, 3, snr=20, random_state=0)
    >>> len(multisel.cross_validate(multisel.mrsr_path, X, Y, refit=True).one_se.support)
    3
    """
    call = selector_call(method, X, Y, "cross_validate", options)
    if isinstance(random_state, int) and "random_state" in call.options:
        call.options["random_state"] = as_seed(random_state, "random_state")
    folds = read_folds(cv, row_groups, random_state, call.inputs)
    return validation_result(call, run_on_folds(core.cross_validate, call, folds, repeats=repeats, refit=refit))
