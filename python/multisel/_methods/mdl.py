"""Selection and tests by description length."""

from __future__ import annotations

from typing import Any

from .._call import Call
from .._native import core
from .._results.discoveries import MICDiscoveries
from .._results.method_models import MICModel
from .._signatures import declared
from .._types import Columns, Table


@declared
def mic(
    X: Table,
    Y: Table = None,
    *,
    coding: str = "partial",
    bits_per_coef: float = 2.0,
    shrinkage: float | str = 1.0,
    likelihood: str = "step",
    max_features: int | None = None,
    include: Columns = (),
    exclude: Columns = (),
    covariates: Table = None,
    row_groups: Any = None,
    kinship: Any = None,
    missing: str = "raise",
    impute: bool = False,
    fit_intercept: bool = True,
    sample_weight: Table = None,
    n_threads: int | None = None,
    progress: bool = False,
) -> MICModel:
    """Stepwise selection by the multiple inclusion criterion (Tomasik 2009).

    Each step gives one feature to the targets for which it most shortens the description of Y, net of the
    cost of describing the model, until no feature does. The result also has ``order``, ``targets``,
    ``bits_saved`` and ``status``.

    Parameters
    ----------
    X, Y, covariates, row_groups, kinship, missing, impute, fit_intercept, sample_weight, n_threads, progress
        The shared arguments; see `multisel`. ``missing`` may be ``"ignore"``.
    coding : {"partial", "full", "independent"}
        A feature may take any set of targets; takes all or none; or is paid for by each target alone (RIC).
    bits_per_coef : float
        The cost of one coefficient's value.
    shrinkage : float or "auto"
        From 1, a diagonal noise covariance, to 0, a full one. At 1, targets whose noise is correlated count as separate
        evidence, and chance features get in. ``"auto"`` estimates it from the residuals at each step (Ledoit and Wolf
        2004).
    likelihood : {"step", "exact"}
        The noise is estimated before a feature enters (Tomasik's equation 14), or after (equation 12). The second
        saves more bits, and so selects more.
    max_features : int, optional
    include, exclude : positions, names or a mask
        Features that every target has at no cost, or that none has.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_mic_scenario("full", random_state=0)
    >>> multisel.mic(X, Y).support[:4]
    array([0, 1, 2, 3])
    """
    call = Call(function="mic", **locals())
    return MICModel(call.layout, call.run(core.mic), fit_intercept)


@declared
def mic_test(
    X: Table,
    Y: Table = None,
    *,
    correction: str = "bh",
    coding: str = "partial",
    bits_per_coef: float = 2.0,
    shrinkage: float | str = 1.0,
    likelihood: str = "step",
    covariates: Table = None,
    row_groups: Any = None,
    kinship: Any = None,
    missing: str = "raise",
    impute: bool = False,
    fit_intercept: bool = True,
    sample_weight: Table = None,
    n_threads: int | None = None,
    progress: bool = False,
) -> MICDiscoveries:
    """Bonferroni-MIC and BH-MIC (Tomasik 2009): each feature alone against the empty model.

    A feature is kept, with its best set of targets, if the bits that it saves pay for naming it. Neither
    correction promises an error rate; for one, use `association_test`.

    Parameters
    ----------
    X, Y, covariates, row_groups, kinship, missing, impute, fit_intercept, sample_weight, n_threads, progress
        The shared arguments; see `multisel`. ``missing`` may be ``"ignore"``.
    correction : {"bh", "bonferroni"}
        Name the kept features as one set, or each by itself at ``log2(p)`` bits.
    coding, bits_per_coef, shrinkage, likelihood
        As in `mic`. Under ``"independent"`` each target is corrected by itself.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_mic_scenario("full", random_state=0)
    >>> bool(multisel.mic_test(X, Y).mask[:4].any(axis=1).all())
    True
    """
    call = Call(function="mic_test", **locals())
    return MICDiscoveries(call.layout, call.run(core.mic_test))
