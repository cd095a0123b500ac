"""The regressor that projects the posterior over subsets onto a few features."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._methods.choice import Choice, Chooser
from .._methods.posterior import posterior
from .._signatures import declared
from .._types import Columns, Fields, Table
from ._base import Regressor
from ._sized import read_size


class BayesianSubset(Regressor):
    """The few features that best reproduce the average over all subsets; see `multisel.posterior`.

    On collinear features this predicts better than the best subset does, and it needs no cross-validation.

    Parameters
    ----------
    n_features : int, optional
        How many to select. By default the fewest that predict almost as the average does.
    max_features : int, optional
        The largest subset, in the average and in the fit. By default the fit has at most 25 features.
    shared : bool
        Whether, in the average, one subset serves all the targets. The fit's few features serve them all either way.
    prior_weights, include, exclude, groups, covariates, kinship, robust, effort, random_state, missing, impute
        As in `multisel.posterior`.
    min_distance, coordinates, noise, costs, budget
        For the fit, as in `multisel.best_subset`.
    fit_intercept, n_threads
        See `multisel.estimators`.

    Attributes
    ----------
    posterior_ : multisel.Posterior
        The credible sets, the average itself and its prediction intervals.
    """

    _method = "posterior"

    @declared
    def __init__(
        self,
        n_features: int | None = None,
        *,
        shared: bool = True,
        max_features: int | None = None,
        prior_weights: Table = None,
        include: Columns = (),
        exclude: Columns = (),
        groups: Any = None,
        covariates: Table = None,
        kinship: Any = None,
        robust: bool = True,
        min_distance: float | None = None,
        coordinates: Table = None,
        noise: Table = None,
        costs: Table = None,
        budget: Table = None,
        effort: float = 1.0,
        random_state: int | np.random.Generator | None = 0,
        fit_intercept: bool = True,
        missing: str = "raise",
        impute: bool = False,
        n_threads: int | None = None,
    ) -> None:
        self._keep(locals())

    def _select(self, chooser: Chooser, options: Fields) -> Choice:
        size = read_size(options, chooser.max_features)
        options["row_groups"] = chooser.row_groups
        limits = {name: options.pop(name) for name in ("min_distance", "coordinates", "noise", "costs", "budget")}
        most: Fields = {} if chooser.max_features is None else {"max_features": chooser.max_features}
        self.posterior_ = posterior(chooser.inputs, random_state=chooser.random_state, **most, **options)
        model = self.posterior_.project(size, **most, **limits)
        return Choice(model, len(model.columns))
