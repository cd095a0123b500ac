"""The posterior over subsets."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._call import Call
from .._native import core
from .._results.posterior import Posterior
from .._signatures import declared
from .._types import Columns, Table


@declared
def posterior(
    X: Table,
    Y: Table = None,
    *,
    shared: bool = True,
    max_features: int | None = None,
    prior_weights: Table = None,
    include: Columns = (),
    exclude: Columns = (),
    groups: Any = None,
    covariates: Table = None,
    row_groups: Any = None,
    kinship: Any = None,
    robust: bool = True,
    effort: float = 1.0,
    random_state: int | np.random.Generator | None = 0,
    missing: str = "raise",
    impute: bool = False,
    fit_intercept: bool = True,
    sample_weight: Table = None,
    n_threads: int | None = None,
    progress: bool = False,
) -> Posterior:
    """Which features, how sure, and what could stand in for them: an average over all the subsets.

    Where features are collinear, thousands of subsets fit almost equally well, and the best one is neither the best
    predictor nor a finding. This weighs every subset by its posterior probability (Brown, Vannucci and Fearn 1998).
    The result has each feature's probability, credible sets of features that can stand in for each other, predictions
    with intervals, and the few features that best reproduce those predictions.

    **The assumptions.** The model is linear, and the true features are among the columns. The noise is roughly normal,
    and may be correlated among targets. Rows are independent, but for what ``row_groups`` and ``kinship`` declare.

    Parameters
    ----------
    X, Y, covariates, row_groups, kinship, missing, impute, fit_intercept, sample_weight, n_threads, progress
        The shared arguments; see `multisel`. With ``missing="ignore"``, any pattern of targets may be missing. With
        ``kinship="features"``, every feature also has a small effect in the average, as in GBLUP.
    shared : bool
        Whether one subset serves all the targets. With False, each feature affects its own set of targets, and the
        result says which. Use that where a feature may affect few of many targets, as a marker does traits.
    max_features : int, optional
        Every size up to this has the same prior probability. By default it starts at 10, and grows as the data demand.
    prior_weights : array of shape (p,), optional
        The features' relative prior odds. Zero excludes one, and a group has the mean of its members'.
    include, exclude : positions, names or a mask
        Features that are in every subset, or in none.
    groups : optional
        Columns that enter together, and count as one; see `best_subset`. A factor is one.
    robust : bool
        Set aside wild values of Y, with a warning that names them, and take normal scores where heavy tails could make
        false sets. False gives the normal likelihood, as a `Moments` always does.
    effort : float
        Scales the sampler's work. At 1 it takes up to about two seconds, beside reading very large data, and less once
        its chains agree. Raise it if the result says that they do not.
    random_state : int, Generator or None
        Seeds the sampler.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 300, 4, 3, snr=5, random_state=0)
    >>> post = multisel.posterior(X, Y)
    >>> sorted(each.columns for each in post.credible_sets()) == [[j] for j in coef.any(axis=1).nonzero()[0]]
    True
    >>> len(post.project().support), post.predict_interval(X[:5]).shape
    (3, (5, 4, 2))
    """
    call = Call(function="posterior", **locals())
    return Posterior(call, call.run(core.posterior))
