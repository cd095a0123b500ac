"""The regressors that are set by a radius or a penalty."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._input.scalars import as_real
from .._methods.choice import Choice, Chooser
from .._methods.paths import group_lasso_path
from .._methods.svs import svs, svs_path
from .._signatures import declared
from .._types import Columns, Fields, Table
from ._base import Regressor


class SVS(Regressor):
    """Simultaneous variable selection; see `multisel.svs`.

    Parameters
    ----------
    radius : float, optional
        By default it is chosen.
    tol : float
    include, exclude, covariates, target_covariance, missing, impute
        As in `multisel.svs_path`.
    criterion, cv, repeats, random_state, max_features, refit, fit_intercept, scale_x, scale_y, n_threads
        See `multisel.estimators`.

    Attributes
    ----------
    radius_ : float
    """

    _method = "svs_path"

    @declared
    def __init__(
        self,
        radius: float | None = None,
        *,
        tol: float = 1e-8,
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
        target_covariance: Table = None,
        missing: str = "raise",
        impute: bool = False,
        n_threads: int | None = None,
    ) -> None:
        self._keep(locals())

    def _select(self, chooser: Chooser, options: Fields) -> Choice:
        radius = options.pop("radius")
        if radius is None:
            choice = chooser.choose(svs_path, options)
        else:
            choice = chooser.given(svs(chooser.inputs, None, radius, **options), radius, "radius")
        self.radius_ = choice.param
        return choice


class GroupLasso(Regressor):
    """The multi-task lasso and elastic net; see `multisel.group_lasso_path`.

    Parameters
    ----------
    alpha : float, optional
        By default it is chosen.
    l1_ratio, penalty_factor, tol
        As in `multisel.group_lasso_path`.
    include, exclude, groups, covariates, missing, impute
        As in `multisel.group_lasso_path`.
    criterion, cv, repeats, random_state, max_features, refit, fit_intercept, scale_x, scale_y, n_threads
        See `multisel.estimators`.

    Attributes
    ----------
    alpha_ : float
    """

    _method = "group_lasso_path"

    @declared
    def __init__(
        self,
        alpha: float | None = None,
        *,
        l1_ratio: float = 1.0,
        penalty_factor: Table = None,
        tol: float = 1e-10,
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
        groups: Any = None,
        missing: str = "raise",
        impute: bool = False,
        n_threads: int | None = None,
    ) -> None:
        self._keep(locals())

    def _select(self, chooser: Chooser, options: Fields) -> Choice:
        alpha = options.pop("alpha")
        if alpha is None:
            choice = chooser.choose(group_lasso_path, options)
        else:
            choice = chooser.given(
                group_lasso_path(chooser.inputs, alphas=[as_real(alpha, "alpha")], **options)[0], alpha, "alpha"
            )
        self.alpha_ = choice.param
        return choice
