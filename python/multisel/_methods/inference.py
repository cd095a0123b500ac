"""Tests of every feature against every target."""

from __future__ import annotations

from ._arrays import as_columns
from ._call import Inputs
from ._discoveries import Associations
from ._frames import require_same_rows
from ._native import core
from ._types import Table


def association_test(
    X: Table,
    Y: Table = None,
    *,
    correction: str = "bh",
    alpha: float = 0.05,
    scope: str = "target",
    covariates: Table = None,
    fit_intercept: bool = True,
    sample_weight: Table = None,
    n_threads: int | None = None,
    progress: bool = False,
) -> Associations:
    """Test each target's slope on each feature alone, and correct for the number of tests.

    A constant feature or target gets p = 1. The result has ``mask`` and, built on first use, ``slope``,
    ``tvalues``, ``pvalues`` and ``adjusted``.

    Parameters
    ----------
    X, Y, fit_intercept, sample_weight, n_threads, progress
        The shared arguments; see `multisel`.
    correction : {"bh", "by", "bonferroni", "holm", "hochberg"}
        The first two control the false discovery rate, and the others the family-wise error rate.
    alpha : float
        That rate.
    scope : {"target", "matrix"}
        A family of tests for each target, or one for all the pairs.
    covariates : array or frame of shape (n, c), or names, optional
        Columns that are in every regression, or their names in X. They need the rows, not a `Moments`.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 4, 3, snr=20, random_state=0)
    >>> found = multisel.association_test(X, Y, correction="holm")
    >>> bool((found.mask == (found.adjusted <= 0.05)).all())
    True
    """
    inputs = Inputs.read(X, Y, sample_weight)
    named = [covariates] if isinstance(covariates, str) else covariates
    if isinstance(named, list | tuple) and named and all(isinstance(name, str) for name in named):
        covariates = inputs.rows("covariates")[0][:, inputs.layout.positions(named, "covariates")]
    require_same_rows(X=X, Y=Y, covariates=covariates)
    options = {
        "correction": correction,
        "alpha": alpha,
        "scope": scope,
        "covariates": None if covariates is None else as_columns(covariates, "covariates")[0],
        "fit_intercept": fit_intercept,
        "n_threads": n_threads,
    }
    return Associations(inputs, inputs.run(core.association_test, progress=progress, **options), options)
