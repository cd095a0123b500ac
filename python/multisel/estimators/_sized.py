"""The regressors that are set by a number of features, and MIC, which needs none."""

from __future__ import annotations

from typing import Any, cast

import numpy as np
from sklearn.exceptions import ConvergenceWarning

from .._input.columns import group_labels, positions
from .._input.scalars import as_integer
from .._methods.mdl import mic
from .._methods.paths import mrsr_path, stepwise_path
from .._methods.subset import best_model, best_subset
from .._results.model import Model
from .._text import warn
from .._types import Columns, Fields
from ._base import Regressor, Training


def _size(n_features: object) -> int:
    size = as_integer(n_features, "n_features")
    if size < 0:
        raise ValueError(f"n_features must not be negative; found {size}")
    return size


def _restrictions(estimator: Regressor, data: Training) -> Fields:
    return {name: positions(data.inputs.layout, getattr(estimator, name), name) for name in ("include", "exclude")}


class MRSR(Regressor):
    """Multiresponse sparse regression; see `multisel.mrsr_path`.

    Parameters
    ----------
    n_features : int, optional
        How many to select. By default the criterion chooses.
    norm : float
    criterion, cv, max_features, refit, fit_intercept, scale_x, scale_y, n_threads
        See `multisel.estimators`.
    """

    def __init__(
        self,
        n_features: int | None = None,
        *,
        norm: float = 2,
        criterion: str = "auto",
        cv: Any = 5,
        max_features: int | None = None,
        refit: bool = False,
        fit_intercept: bool = True,
        scale_x: bool = True,
        scale_y: bool = True,
        n_threads: int | None = None,
    ) -> None:
        self.n_features = n_features
        self.norm = norm
        self.criterion = criterion
        self.cv = cv
        self.max_features = max_features
        self.refit = refit
        self.fit_intercept = fit_intercept
        self.scale_x = scale_x
        self.scale_y = scale_y
        self.n_threads = n_threads

    def _select(self, data: Training) -> Model:
        if self.n_features is None:
            return self._choose(data, mrsr_path, norm=self.norm, max_features=self._largest(data, 200))[0]
        model: Model = data.call(mrsr_path, norm=self.norm, max_features=_size(self.n_features))[-1]
        return model


class Stepwise(Regressor):
    """Forward selection or backward elimination; see `multisel.stepwise_path`.

    Parameters
    ----------
    n_features : int, optional
        How many to select. By default the criterion chooses.
    direction, rule, norm, include, exclude
        As in `multisel.stepwise_path`.
    criterion, cv, max_features, fit_intercept, scale_x, scale_y, n_threads
        See `multisel.estimators`.
    """

    def __init__(
        self,
        n_features: int | None = None,
        *,
        direction: str = "forward",
        rule: str = "rss",
        norm: float = 2,
        include: Columns = (),
        exclude: Columns = (),
        criterion: str = "auto",
        cv: Any = 5,
        max_features: int | None = None,
        fit_intercept: bool = True,
        scale_x: bool = True,
        scale_y: bool = True,
        n_threads: int | None = None,
    ) -> None:
        self.n_features = n_features
        self.direction = direction
        self.rule = rule
        self.norm = norm
        self.include = include
        self.exclude = exclude
        self.criterion = criterion
        self.cv = cv
        self.max_features = max_features
        self.fit_intercept = fit_intercept
        self.scale_x = scale_x
        self.scale_y = scale_y
        self.n_threads = n_threads

    def _select(self, data: Training) -> Model:
        options = {"direction": self.direction, "rule": self.rule, "norm": self.norm, **_restrictions(self, data)}
        if self.n_features is None:
            largest = self._largest(data, 200, len(options["include"]))
            return self._choose(data, stepwise_path, max_features=largest, **options)[0]
        path = data.call(stepwise_path, max_features=_size(self.n_features), **options)
        model: Model = path[path.params.argmax()]
        return model


class BestSubset(Regressor):
    """The exact best subset; see `multisel.best_subset` and `multisel.best_model`.

    Parameters
    ----------
    n_features : int, optional
        How many to select. By default the criterion chooses.
    shared, include, exclude, groups
        As in `multisel.best_subset`.
    time_limit : float, optional
        Seconds for each search. One that is cut short warns, and keeps its best subset so far.
    max_candidates : int, optional
        With more features than this, the search takes, with a warning, only those that forward selection picks
        and those most correlated with the targets. Their cross-products would otherwise outgrow the memory.
    criterion, cv, max_features, fit_intercept, scale_y, n_threads
        See `multisel.estimators`.

    Attributes
    ----------
    gap_ : float
        The proven relative distance to the optimum among the candidates; 0 if the search finished.
    """

    def __init__(
        self,
        n_features: int | None = None,
        *,
        shared: bool = True,
        include: Columns = (),
        exclude: Columns = (),
        groups: Any = None,
        time_limit: float | None = 5.0,
        max_candidates: int | None = 2000,
        criterion: str = "auto",
        cv: Any = 5,
        max_features: int | None = None,
        fit_intercept: bool = True,
        scale_y: bool = True,
        n_threads: int | None = None,
    ) -> None:
        self.n_features = n_features
        self.shared = shared
        self.include = include
        self.exclude = exclude
        self.groups = groups
        self.time_limit = time_limit
        self.max_candidates = max_candidates
        self.criterion = criterion
        self.cv = cv
        self.max_features = max_features
        self.fit_intercept = fit_intercept
        self.scale_y = scale_y
        self.n_threads = n_threads

    def _select(self, data: Training) -> Model:
        options = _restrictions(self, data)
        groups = group_labels(data.inputs.layout, self.groups)
        units = len(set(groups)) if groups else data.inputs.layout.p
        forced = len({groups[j] if groups else j for j in options["include"]})
        sizes = range(forced, min(units, self._largest(data, 50, forced)) + 1)
        options["exclude"] += self._screened_out(data, options, groups)
        options.update(shared=self.shared, groups=groups, time_limit=self.time_limit)
        size = None if self.n_features is None else _size(self.n_features)
        if size is None and self.criterion == "cv":
            size = int(self._choose(data, best_subset, sizes=sizes, **options)[1])
        if size is None and len(data.inputs.source[0]) > 1:
            model = data.call(best_model, criterion=self._criterion(data), sizes=sizes, **options)
            self.gap_ = model.gap
        else:
            found = data.call(best_subset, sizes=size or forced, **options)
            model, self.gap_ = found.model(found.sizes[0]), found.gap(found.sizes[0])
        if self.gap_ > 0:
            warn(
                f"BestSubset stopped at time_limit={self.time_limit} with a gap of {self.gap_:.2g}", ConvergenceWarning
            )
        return cast("Model", model)

    def _screened_out(self, data: Training, options: Fields, groups: list[int] | None) -> list[int]:
        p = data.inputs.layout.p
        if self.max_candidates is None or p <= as_integer(self.max_candidates, "max_candidates"):
            return []
        picked = data.call(stepwise_path, max_features=min(self.max_candidates, 100), exclude=options["exclude"]).order
        x, y = data.inputs.source
        weights = np.ones(len(x)) if data.inputs.weights is None else data.inputs.weights
        x, y = (
            np.sqrt(weights)[:, None] * (a - self.fit_intercept * np.average(a, axis=0, weights=weights))
            for a in (x, y)
        )
        scores = np.linalg.norm(x.T @ (y / (np.linalg.norm(y, axis=0) + 1e-300)), axis=1) / (
            np.linalg.norm(x, axis=0) + 1e-300
        )
        scores[options["exclude"]] = -1
        scores[picked] = np.inf
        labels = np.array(groups or range(p))
        kept = labels[[*np.argsort(-scores, kind="stable")[: self.max_candidates], *options["include"]]]
        warn(f"BestSubset searches only the max_candidates={self.max_candidates} most promising of {p} features")
        return list(np.flatnonzero(~np.isin(labels, kept)).tolist())


class MIC(Regressor):
    """Selection by description length, with nothing to tune; see `multisel.mic`.

    Parameters
    ----------
    coding, bits_per_coef, shrinkage, max_features
        As in `multisel.mic`.
    fit_intercept, n_threads
        See `multisel.estimators`.
    """

    def __init__(
        self,
        *,
        coding: str = "partial",
        bits_per_coef: float = 2.0,
        shrinkage: float = 1.0,
        max_features: int | None = None,
        fit_intercept: bool = True,
        n_threads: int | None = None,
    ) -> None:
        self.coding = coding
        self.bits_per_coef = bits_per_coef
        self.shrinkage = shrinkage
        self.max_features = max_features
        self.fit_intercept = fit_intercept
        self.n_threads = n_threads

    def _select(self, data: Training) -> Model:
        model: Model = data.call(
            mic,
            coding=self.coding,
            bits_per_coef=self.bits_per_coef,
            shrinkage=self.shrinkage,
            max_features=self.max_features,
        )
        return model
