"""The regressors that are set by a radius or a penalty."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._methods.paths import group_lasso_path, mrsr_path
from .._methods.svs import svs, svs_path
from .._results.model import Model
from ._base import Regressor, Training


class SVS(Regressor):
    """Simultaneous variable selection; see `multisel.svs`.

    Parameters
    ----------
    radius : float, optional
        By default the criterion chooses among 61 values.
    tol : float
    criterion, cv, max_features, refit, fit_intercept, scale_x, scale_y, n_threads
        See `multisel.estimators`.

    Attributes
    ----------
    radius_ : float
    """

    def __init__(
        self,
        radius: float | None = None,
        *,
        tol: float = 1e-8,
        criterion: str = "auto",
        cv: Any = 5,
        max_features: int | None = None,
        refit: bool = False,
        fit_intercept: bool = True,
        scale_x: bool = True,
        scale_y: bool = True,
        n_threads: int | None = None,
    ) -> None:
        self.radius = radius
        self.tol = tol
        self.criterion = criterion
        self.cv = cv
        self.max_features = max_features
        self.refit = refit
        self.fit_intercept = fit_intercept
        self.scale_x = scale_x
        self.scale_y = scale_y
        self.n_threads = n_threads

    def _select(self, data: Training) -> Model:
        if self.radius is not None:
            self.radius_ = self.radius
            model: Model = data.call(svs, radius=self.radius, tol=self.tol)
            return model
        x, y = data.inputs.source
        rows = slice(None) if data.inputs.weights is None else data.inputs.weights > 0
        spans = [
            1.0 if scaled else float(np.ptp(a[rows], axis=0).max(initial=0)) or 1.0
            for a, scaled in ((x, self.scale_x), (y, self.scale_y))
        ]
        radii = np.r_[0, np.geomspace(0.01, 100, 60)] * spans[1] / spans[0]
        model, self.radius_ = self._choose(
            data, svs_path, radii=radii, tol=self.tol, max_features=self._largest(data, 50)
        )
        return model


class GroupLasso(Regressor):
    """The multi-task lasso and elastic net; see `multisel.group_lasso_path`.

    Parameters
    ----------
    alpha : float, optional
        By default the criterion chooses among 60 values, from the least that selects nothing down to 0.1% of it.
    l1_ratio, tol : float
    criterion, cv, max_features, refit, fit_intercept, scale_x, scale_y, n_threads
        See `multisel.estimators`.

    Attributes
    ----------
    alpha_ : float
    """

    def __init__(
        self,
        alpha: float | None = None,
        *,
        l1_ratio: float = 1.0,
        tol: float = 1e-10,
        criterion: str = "auto",
        cv: Any = 5,
        max_features: int | None = None,
        refit: bool = False,
        fit_intercept: bool = True,
        scale_x: bool = True,
        scale_y: bool = True,
        n_threads: int | None = None,
    ) -> None:
        self.alpha = alpha
        self.l1_ratio = l1_ratio
        self.tol = tol
        self.criterion = criterion
        self.cv = cv
        self.max_features = max_features
        self.refit = refit
        self.fit_intercept = fit_intercept
        self.scale_x = scale_x
        self.scale_y = scale_y
        self.n_threads = n_threads

    def _select(self, data: Training) -> Model:
        options = {"l1_ratio": self.l1_ratio, "tol": self.tol}
        if self.alpha is not None:
            self.alpha_ = self.alpha
            model: Model = data.call(group_lasso_path, alphas=[self.alpha], **options)[0]
            return model
        top = data.call(mrsr_path, max_features=0).params[0] or 1.0
        alphas = np.geomspace(1, 1e-3, 60) * top / (self.l1_ratio if self.l1_ratio > 0 else 1)
        # The small penalties are the slow ones, so the grid ends where the models grow too large.
        largest = self._largest(data, 200)
        for first in range(0, len(alphas) if largest < data.inputs.layout.p else 0, 4):
            sizes = [
                len(each.support) for each in data.call(group_lasso_path, alphas=alphas[first : first + 4], **options)
            ]
            if max(sizes) > largest:
                alphas = alphas[: max(1, first + int(np.argmax(np.array(sizes) > largest)))]
                break
        model, self.alpha_ = self._choose(data, group_lasso_path, alphas=alphas, **options)
        return model
