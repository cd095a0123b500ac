"""The solution paths."""

from __future__ import annotations

from typing import Any, cast

from .._call import Call
from .._native import core
from .._results.path import CertifiedPath, Path, RidgePath
from .._signatures import declared
from .._types import Columns, Fields, Table

_RESULTS: dict[str, tuple[type[Path], str]] = {
    "mrsr_path": (Path, "correlation"),
    "lars_path": (Path, "alpha"),
    "stagewise_path": (Path, "distance"),
    "stepwise_path": (Path, "size"),
    "ridge_path": (RidgePath, "alpha"),
    "group_lasso_path": (CertifiedPath, "alpha"),
    "svs_path": (CertifiedPath, "radius"),
}


def path_result(name: str, call: Call, fields: Fields) -> Path:
    """Wrap what the kernel of that name returned."""
    kind, param_name = _RESULTS[name]
    return kind(call.layout, fields, call.options["fit_intercept"], param_name)


@declared
def mrsr_path(
    X: Table,
    Y: Table = None,
    *,
    norm: float = 2,
    max_features: int | None = None,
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
) -> Path:
    """Multiresponse sparse regression (Similä and Tikka 2006).

    The fit moves towards least squares on the active features until another feature's correlations with the
    residuals, in the given norm, are as large as theirs; that feature then enters. Tied features enter
    through steps of length zero, and a dependent one is passed over. On one target this is least angle
    regression. ``params`` is the common correlation over n.

    Parameters
    ----------
    X, Y, covariates, missing, impute, fit_intercept, scale_x, scale_y, sample_weight, n_threads, progress
        The shared arguments; see `multisel`.
    norm : float
        Any norm of at least 1; ``numpy.inf`` too.
    max_features : int, optional
        Stop at the point with this many features, the included ones counted.
    include, exclude : positions, names or a mask
        Features that are in every model and not penalised, or that are in none.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 4, 3, snr=20, random_state=0)
    >>> path = multisel.mrsr_path(X, Y, max_features=3)
    >>> sorted(path.order) == list(coef.any(axis=1).nonzero()[0])
    True
    """
    call = Call(function="mrsr_path", **locals())
    return path_result("mrsr_path", call, call.run(core.mrsr_path))


@declared
def lars_path(
    X: Table,
    y: Table = None,
    *,
    method: str = "lasso",
    positive: bool = False,
    max_features: int | None = None,
    max_steps: int | None = None,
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
) -> Path:
    """Every knot of the lasso, LAR or infinitesimal stagewise path of one target (Efron et al. 2004).

    The lasso minimises ``||y - Xw||^2 / (2n) + alpha * ||w||_1``. ``params`` is alpha, which falls to zero
    at least squares.

    Parameters
    ----------
    X, y, covariates, missing, impute, fit_intercept, scale_x, scale_y, sample_weight, n_threads, progress
        The shared arguments; see `multisel`.
    method : {"lasso", "lar", "stagewise"}
    positive : bool
        Only features with a positive correlation enter. The lasso and stagewise coefficients are then never
        negative; LAR's may still cross zero.
    max_features : int, optional
        End the path before it would select more.
    max_steps : int, optional
        The most knots after the first. By default ``1000 + 200 * min(n, p)``.
    include, exclude : positions, names or a mask
        Features that are in every model and not penalised, or that are in none.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 1, 3, snr=20, random_state=0)
    >>> path = multisel.lars_path(X, Y[:, 0])
    >>> len(path.at(path.params[0]).support), len(path[-1].support)
    (0, 30)
    """
    call = Call(function="lars_path", **locals())
    return path_result("lars_path", call, call.run(core.lars_path))


@declared
def stagewise_path(
    X: Table,
    y: Table = None,
    *,
    step: float = 0.01,
    max_steps: int | None = None,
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
) -> Path:
    """Incremental forward stagewise regression of one target.

    Each step moves the coefficient of the most correlated feature by ``step``. The path ends when no such
    move lowers the RSS. ``params`` is the distance travelled.

    Parameters
    ----------
    X, y, covariates, missing, impute, fit_intercept, scale_x, scale_y, sample_weight, n_threads, progress
        The shared arguments; see `multisel`.
    step : float
        In the coefficients of the scaled problem. Without scaling, choose it to suit the units.
    max_steps : int, optional
        100,000 by default.
    include, exclude : positions, names or a mask
        Features that are in every model and not penalised, or that are in none.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 1, 3, snr=20, random_state=0)
    >>> multisel.stagewise_path(X, Y[:, 0], step=0.1, max_steps=2).params
    array([0. , 0.1, 0.2])
    """
    call = Call(function="stagewise_path", **locals())
    return path_result("stagewise_path", call, call.run(core.stagewise_path))


@declared
def stepwise_path(
    X: Table,
    Y: Table = None,
    *,
    direction: str = "forward",
    rule: str = "rss",
    norm: float = 2,
    max_features: int | None = None,
    include: Columns = (),
    exclude: Columns = (),
    min_distance: float | None = None,
    coordinates: Table = None,
    costs: Table = None,
    budget: Table = None,
    groups: Any = None,
    covariates: Table = None,
    missing: str = "raise",
    impute: bool = False,
    fit_intercept: bool = True,
    scale_x: bool = True,
    scale_y: bool = True,
    sample_weight: Table = None,
    n_threads: int | None = None,
    progress: bool = False,
) -> Path:
    """Least-squares fits on nested sets of features, by forward selection or backward elimination.

    A forward path starts at the included features and ends when the fit is exact or no independent feature
    is left. A backward path starts at all the independent features and ends at the included ones; its
    ``order`` lists the last to be dropped first. ``params`` is the number of features.

    Parameters
    ----------
    X, Y, covariates, missing, impute, fit_intercept, scale_x, scale_y, sample_weight, n_threads, progress
        The shared arguments; see `multisel`. ``missing`` may be ``"ignore"``, except going backward.
    direction : {"forward", "backward", "both"}
        Backward needs more samples than features. With both, each add is followed by drops for as long as they beat
        the best model yet seen of the smaller size, and the path has the best model of each size.
    rule : {"rss", "correlation"}
        The change in the summed scaled RSS or, going forward, the norm of a feature's correlations with the
        residuals (the FS of Similä and Tikka 2006).
    norm : float
        For the rule ``"correlation"``.
    max_features : int, optional
        Keep only the models of up to this many features, the included ones counted.
    include, exclude : positions, names or a mask
        Features that are in every model, or in none.
    min_distance, coordinates, costs, budget
        Going forward, as in `best_subset`. Each step takes the best feature that is still allowed, whatever it costs.
        Where there is none the path ends, with the status ``"min_distance"`` or ``"budget"``, and with a warning if
        that is short of ``max_features``.
    groups : optional
        Columns that enter and leave together, and count as one; see `best_subset`.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 4, 3, snr=20, random_state=0)
    >>> multisel.stepwise_path(X, Y, include=[5], max_features=3).params
    array([1., 2., 3.])
    """
    call = Call(function="stepwise_path", **locals())
    return path_result("stepwise_path", call, call.run(core.stepwise_path))


@declared
def ridge_path(
    X: Table,
    Y: Table = None,
    alphas: Table = None,
    *,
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
) -> RidgePath:
    """Ridge regression for many penalties, from one singular value decomposition.

    Minimises ``||Y - XW||^2 + alpha * ||W||^2``, as scikit-learn's ``Ridge`` does. ``params`` is alpha, from
    the largest to the smallest whatever the order given. The result also has ``df`` and ``loo_error``.

    Parameters
    ----------
    X, Y, covariates, missing, impute, fit_intercept, scale_x, scale_y, sample_weight, n_threads, progress
        The shared arguments; see `multisel`.
    alphas : array, optional
        Zero gives the least-squares solution of least norm. By default 100 values, from a thousand times the
        largest squared singular value to a thousandth of the smallest.
    include, exclude : positions, names or a mask
        Features that are in every model and not penalised, or that are in none.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 4, 3, snr=20, random_state=0)
    >>> path = multisel.ridge_path(X, Y)
    >>> path[path.loo_error.argmin()].coef.shape
    (30, 4)
    """
    call = Call(function="ridge_path", **locals())
    return cast("RidgePath", path_result("ridge_path", call, call.run(core.ridge_path)))


@declared
def group_lasso_path(
    X: Table,
    Y: Table = None,
    alphas: Table = None,
    *,
    l1_ratio: float = 1.0,
    penalty_factor: Table = None,
    tol: float = 1e-6,
    eps: float = 0.01,
    max_features: int | None = None,
    include: Columns = (),
    exclude: Columns = (),
    groups: Any = None,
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
    """The group lasso over the rows of the coefficients, certified by the duality gap.

    Minimises ``||Y - XW||^2 / (2n) + alpha * sum_j f_j * (l1_ratio * ||W_j|| + (1 - l1_ratio) * ||W_j||^2 / 2)``,
    as scikit-learn's ``MultiTaskElasticNet`` does; on one target, the elastic net. ``params`` is alpha, from
    the largest to the smallest whatever the order given. The result also has ``gaps``.

    Parameters
    ----------
    X, Y, covariates, missing, impute, fit_intercept, scale_x, scale_y, sample_weight, n_threads, progress
        The shared arguments; see `multisel`. ``missing`` may be ``"ignore"``.
    alphas : array, optional
        By default 100 values, from the least that selects nothing down to ``eps`` of it. Where a small penalty
        factor or ``l1_ratio`` has lifted that start, the grid reaches as far down as it would without.
    l1_ratio : float
        In (0, 1].
    penalty_factor : array of shape (p,), optional
        The ``f_j``, used as given. Zero leaves a feature unpenalised.
    tol : float
        The duality gap to reach, as a share of the objective at zero.
    eps : float
    max_features : int, optional
        End the path before it would select more.
    include, exclude : positions, names or a mask
        Features that are in every model and not penalised, or that are in none.
    groups : optional
        Columns that enter together; see `best_subset`. ``W_j`` is then all the rows of a group, ``f_j`` the root
        mean square of their factors, and its norm counts times the root of their number.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 4, 3, snr=20, random_state=0)
    >>> bool(multisel.group_lasso_path(X, Y).gaps.max() <= 1e-6)
    True
    """
    call = Call(function="group_lasso_path", **locals())
    return cast("CertifiedPath", path_result("group_lasso_path", call, call.run(core.group_lasso_path)))
