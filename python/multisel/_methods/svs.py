"""Simultaneous variable selection."""

from __future__ import annotations

from typing import cast

from .._call import Call
from .._native import core
from .._results.method_models import SVSModel
from .._results.path import CertifiedPath
from .._signatures import declared
from .._types import Columns, Table
from .paths import path_result


@declared
def svs(
    X: Table,
    Y: Table = None,
    radius: float | None = None,
    *,
    tol: float = 1e-8,
    target_covariance: Table = None,
    include: Columns = (),
    exclude: Columns = (),
    covariates: Table = None,
    missing: str = "raise",
    impute: bool = False,
    fit_intercept: bool = True,
    scale_x: bool = True,
    scale_y: bool = True,
    sample_weight: Table = None,
    n_threads: int | None = None,
    progress: bool = False,
) -> SVSModel:
    """Simultaneous variable selection at one radius (Turlach, Venables and Wright 2005).

    Minimises ``||Y - XW||^2 / 2`` subject to ``sum_j max_t |W_jt| <= radius``, by an interior-point method
    with an exact finish. The result also has ``gap``, ``n_iter`` and ``status``.

    Parameters
    ----------
    X, Y, covariates, missing, impute, fit_intercept, scale_x, scale_y, sample_weight, n_threads, progress
        The shared arguments; see `multisel`. ``missing`` may be ``"ignore"``.
    radius : float
        Required. Zero gives the empty model, and any radius past least squares gives least squares.
    tol : float
        The duality gap to reach, over all features, as a share of the objective at zero.
    target_covariance : array of shape (q, q), optional
        The covariance S of the noise, in the units of Y. The loss becomes ``trace(R S^-1 R') / 2`` for the
        residual R in those units.
    include, exclude : positions, names or a mask
        Features that are in every model and not penalised, or that are in none.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 4, 3, snr=20, random_state=0)
    >>> model = multisel.svs(X, Y, 0.5)
    >>> model.status, bool(model.gap <= 1e-8)
    ('optimal', True)
    """
    call = Call(function="svs", **locals())
    return SVSModel(call.layout, call.run(core.svs), fit_intercept)


@declared
def svs_path(
    X: Table,
    Y: Table = None,
    radii: Table = None,
    *,
    max_features: int | None = None,
    tol: float = 1e-8,
    target_covariance: Table = None,
    include: Columns = (),
    exclude: Columns = (),
    covariates: Table = None,
    missing: str = "raise",
    impute: bool = False,
    fit_intercept: bool = True,
    scale_x: bool = True,
    scale_y: bool = True,
    sample_weight: Table = None,
    n_threads: int | None = None,
    progress: bool = False,
) -> CertifiedPath:
    """Simultaneous variable selection along the radius, by an exact homotopy.

    ``params`` is the radius, from the smallest to the largest whatever the order given. The result also has
    ``gaps``.

    Parameters
    ----------
    X, Y, covariates, missing, impute, fit_intercept, scale_x, scale_y, sample_weight, n_threads, progress
        The shared arguments; see `multisel`. ``missing`` may be ``"ignore"``.
    radii : array, optional
        By default every knot of the piecewise-linear path, from zero to least squares.
    max_features : int, optional
        End the path before it would select more.
    tol, target_covariance
        As in `svs`.
    include, exclude : positions, names or a mask
        Features that are in every model and not penalised, or that are in none.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 4, 3, snr=20, random_state=0)
    >>> import numpy as np
    >>> np.allclose(multisel.svs_path(X, Y).at(0.5).coef, multisel.svs(X, Y, 0.5).coef)
    True
    """
    call = Call(function="svs_path", **locals())
    return cast("CertifiedPath", path_result("svs_path", call, call.run(core.svs_path)))
