"""The regressors that are set by a number of features, and MIC, which needs none."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._input.scalars import as_integer, as_seed
from .._methods.choice import Choice, Chooser
from .._methods.mdl import mic
from .._methods.paths import mrsr_path, stepwise_path
from .._methods.subset import best_subset
from .._signatures import declared
from .._text import warn
from .._types import Columns, Fields, Table
from ._base import Regressor

_UNUSED_CANDIDATES = 2000


def read_size(options: Fields, max_features: int | None) -> int | None:
    """Take ``n_features`` out of an estimator's options. It is held to `max_features`."""
    if (given := options.pop("n_features")) is None:
        return None
    size = as_integer(given, "n_features")
    most = size if max_features is None else as_integer(max_features, "max_features")
    for name, value in (("n_features", size), ("max_features", most)):
        if value < 0:
            raise ValueError(f"{name} must not be negative; found {value}")
    if size > most:
        warn(f"max_features allows {most} of the {size} features that n_features asks for")
    return min(size, most)


class MRSR(Regressor):
    """Multiresponse sparse regression; see `multisel.mrsr_path`.

    Parameters
    ----------
    n_features : int, optional
        How many to select. By default it is chosen.
    norm : float
    include, exclude, covariates, missing, impute
        As in `multisel.mrsr_path`.
    criterion, cv, repeats, random_state, max_features, refit, fit_intercept, scale_x, scale_y, n_threads
        See `multisel.estimators`.
    """

    _method = "mrsr_path"

    @declared
    def __init__(
        self,
        n_features: int | None = None,
        *,
        norm: float = 2,
        criterion: str = "auto",
        cv: Any = 5,
        repeats: int = 1,
        random_state: int | np.random.Generator | None = 0,
        max_features: int | None = None,
        refit: bool = False,
        fit_intercept: bool = True,
        scale_x: bool = True,
        scale_y: bool = True,
        include: Columns = (),
        exclude: Columns = (),
        covariates: Table = None,
        missing: str = "raise",
        impute: bool = False,
        n_threads: int | None = None,
    ) -> None:
        self._keep(locals())

    def _select(self, chooser: Chooser, options: Fields) -> Choice:
        if (size := read_size(options, chooser.max_features)) is None:
            return chooser.choose(mrsr_path, options)
        path = mrsr_path(chooser.inputs, max_features=size, **options)
        return Choice(path[-1], size, result=path)


class Stepwise(Regressor):
    """Forward selection or backward elimination; see `multisel.stepwise_path`.

    Parameters
    ----------
    n_features : int, optional
        How many to select. By default it is chosen.
    direction, rule, norm, include, exclude, min_distance, coordinates, costs, budget
        As in `multisel.stepwise_path`.
    groups, covariates, missing, impute
        As in `multisel.stepwise_path`.
    criterion, cv, repeats, random_state, max_features, fit_intercept, scale_x, scale_y, n_threads
        See `multisel.estimators`.
    """

    _method = "stepwise_path"

    @declared
    def __init__(
        self,
        n_features: int | None = None,
        *,
        direction: str = "forward",
        rule: str = "rss",
        norm: float = 2,
        include: Columns = (),
        exclude: Columns = (),
        min_distance: float | None = None,
        coordinates: Table = None,
        costs: Table = None,
        budget: Table = None,
        criterion: str = "auto",
        cv: Any = 5,
        repeats: int = 1,
        random_state: int | np.random.Generator | None = 0,
        max_features: int | None = None,
        fit_intercept: bool = True,
        scale_x: bool = True,
        scale_y: bool = True,
        groups: Any = None,
        covariates: Table = None,
        missing: str = "raise",
        impute: bool = False,
        n_threads: int | None = None,
    ) -> None:
        self._keep(locals())

    def _select(self, chooser: Chooser, options: Fields) -> Choice:
        if (size := read_size(options, chooser.max_features)) is None:
            return chooser.choose(stepwise_path, options)
        path = stepwise_path(chooser.inputs, max_features=size, **options)
        return Choice(path[path.params.argmax()], size, result=path)


class BestSubset(Regressor):
    """The best subset; see `multisel.best_subset` and `multisel.best_model`.

    Parameters
    ----------
    n_features : int, optional
        How many to select. By default it is chosen; with ``shared=False``, for each target.
    shared, include, exclude, groups, min_distance, coordinates, noise, costs, budget, effort
        As in `multisel.best_subset`.
    ridge : float or list of float
        As in `multisel.best_subset`. Of several, cross-validation chooses one.
    method : {"auto", "swap", "enumerate", "bound"}
        ``"auto"`` is that function's ``"quick"``: a proof where one is cheap, and else the local search.
    time_limit : float, optional
        Seconds for each search. One that is cut short warns, and keeps its best subset so far.
    max_candidates : int, optional
        Has no effect, and warns: the search takes any number of features.
    covariates, missing, impute
        As in `multisel.best_subset`.
    criterion, cv, repeats, random_state, max_features, fit_intercept, scale_y, n_threads
        See `multisel.estimators`.

    Attributes
    ----------
    gap_ : float
        The proven relative distance to the optimum; 0 if the subset is proven.
    ridge_ : float
    """

    _method = "best_subset"

    @declared
    def __init__(
        self,
        n_features: int | None = None,
        *,
        shared: bool = True,
        ridge: float | Iterable[float] = 0.0,
        include: Columns = (),
        exclude: Columns = (),
        min_distance: float | None = None,
        coordinates: Table = None,
        noise: Table = None,
        costs: Table = None,
        budget: Table = None,
        groups: Any = None,
        covariates: Table = None,
        method: str = "auto",
        effort: float = 1.0,
        time_limit: float | None = None,
        max_candidates: int | None = _UNUSED_CANDIDATES,
        criterion: str = "auto",
        cv: Any = 5,
        repeats: int = 1,
        random_state: int | np.random.Generator | None = 0,
        max_features: int | None = None,
        fit_intercept: bool = True,
        scale_y: bool = True,
        missing: str = "raise",
        impute: bool = False,
        n_threads: int | None = None,
    ) -> None:
        self._keep(locals())

    def _select(self, chooser: Chooser, options: Fields) -> Choice:
        if options.pop("max_candidates") != _UNUSED_CANDIDATES:
            warn("max_candidates has no effect, since the search takes any number of features; leave it out")
        options["random_state"] = as_seed(self.random_state, "random_state")
        size = read_size(options, chooser.max_features)
        choice = chooser.choose(best_subset, options, size)
        self.gap_, self.ridge_ = choice.gap, choice.ridge
        return choice


class MIC(Regressor):
    """Selection by description length, which needs no size; see `multisel.mic`.

    Parameters
    ----------
    coding, bits_per_coef, shrinkage, likelihood, max_features
        As in `multisel.mic`.
    include, exclude, covariates, kinship, missing, impute
        As in `multisel.mic`.
    fit_intercept, n_threads
        See `multisel.estimators`.
    """

    _method = "mic"

    @declared
    def __init__(
        self,
        *,
        coding: str = "partial",
        bits_per_coef: float = 2.0,
        shrinkage: float | str = 1.0,
        likelihood: str = "step",
        max_features: int | None = None,
        fit_intercept: bool = True,
        include: Columns = (),
        exclude: Columns = (),
        covariates: Table = None,
        kinship: Any = None,
        missing: str = "raise",
        impute: bool = False,
        n_threads: int | None = None,
    ) -> None:
        self._keep(locals())

    def _select(self, chooser: Chooser, options: Fields) -> Choice:
        options["row_groups"] = chooser.row_groups
        return Choice(mic(chooser.inputs, max_features=chooser.max_features, **options), 0)
