"""Least squares on chosen features, and tests of every feature against every target."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._call import Call
from .._native import core
from .._results.discoveries import Associations
from .._results.least_squares import LeastSquares, fit_least_squares
from .._signatures import declared
from .._types import Columns, Table


@declared
def association_test(
    X: Table,
    Y: Table = None,
    *,
    correction: str = "bh",
    alpha: float = 0.05,
    scope: str = "target",
    n_permutations: int = 1000,
    random_state: int | np.random.Generator | None = 0,
    covariates: Table = None,
    row_groups: Any = None,
    kinship: Any = None,
    missing: str = "raise",
    impute: bool = False,
    fit_intercept: bool = True,
    sample_weight: Table = None,
    n_threads: int | None = None,
    progress: bool = False,
) -> Associations:
    """Test each target's slope on each feature alone, and correct for the number of tests.

    A constant feature or target gets p = 1. The result has ``mask`` and, built on first use, ``slope``,
    ``tvalues``, ``pvalues``, ``adjusted`` and ``inflation``.

    Parameters
    ----------
    X, Y, covariates, row_groups, kinship, missing, impute, fit_intercept, sample_weight, n_threads, progress
        The shared arguments; see `multisel`. ``missing`` may be ``"ignore"``.
    correction : {"bh", "by", "bonferroni", "holm", "hochberg", "permutation"}
        The first two control the false discovery rate, and the others the family-wise error rate. The last compares
        each t with the largest of its family when the rows of Y are permuted together (Westfall and Young 1993), and so
        keeps its power where features or targets are correlated. It assumes that the rows are exchangeable, and not
        that they are normal. With covariates it permutes the residuals, which is exact only for many rows; it
        warns where that matters.
    alpha : float
        That rate.
    scope : {"target", "matrix"}
        A family of tests for each target, or one for all the pairs.
    n_permutations : int
        No corrected p-value is under ``1 / (n_permutations + 1)``.
    random_state : int, Generator or None
        Seeds the permutations.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 4, 3, snr=20, random_state=0)
    >>> found = multisel.association_test(X, Y, correction="holm")
    >>> bool((found.mask == (found.adjusted <= 0.05)).all())
    True
    """
    call = Call(function="association_test", **locals())
    return Associations(call, call.run(core.association_test))


@declared
def least_squares(
    X: Table,
    Y: Table = None,
    support: Columns = None,
    *,
    covariates: Table = None,
    row_groups: Any = None,
    kinship: Any = None,
    missing: str = "raise",
    impute: bool = False,
    fit_intercept: bool = True,
    sample_weight: Table = None,
    n_threads: int | None = None,
) -> LeastSquares:
    """Fit every target to the chosen features by pivoted QR, with standard errors and p-values.

    The p-values assume that the features were fixed before the rows were seen. After selection on the same
    rows they are optimistic. A column that is constant, or depends on the ones before it, is left out with
    a warning that names it. With covariates, R^2 and F are those of the features given them, and ``fitted`` and
    ``residuals`` allow for them.

    Parameters
    ----------
    X, Y, covariates, row_groups, kinship, missing, impute, fit_intercept, sample_weight, n_threads
        The shared arguments; see `multisel`. ``missing`` may be ``"ignore"``.
    support : positions, names or a mask, optional
        The features to fit. By default all that are not named as covariates.

    Examples
    --------
    >>> import multisel
    >>> fit = multisel.least_squares([[0], [1], [2], [3]], [1.0, 3.1, 4.9, 7.0])
    >>> print(fit.coef.round(2), fit.stderr.round(3))
    [1.98] [0.042]
    """
    call = Call(function="least_squares", **locals())
    if support is None and (named := call.inputs.named_covariates):
        call.options["support"] = np.setdiff1d(np.arange(call.layout.p), named)
    return fit_least_squares(call)
