"""Best subsets: proven, or by local search."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._call import Call
from .._input.data import Sums
from .._input.numbers import as_table
from .._input.table import shape_of
from .._native import core
from .._notes import raise_notes
from .._progress import progress_bar
from .._results.method_models import BestModel
from .._results.subsets import Subsets
from .._signatures import declared
from .._text import warn
from .._types import Columns, Fields, Table

if TYPE_CHECKING:
    from concurrent.futures import Executor


#: Tests fill this to send a small problem down any route; see cpp/include/multisel/subset/detail/policy/tuning.hpp.
TUNING: Fields = {}


def run_search(call: Call, label: str) -> Fields:
    """Run a search here, or in shards on the call's executor."""
    executor = call.options["executor"]
    timed = call.options["method"] not in ("swap", "quick") and 0 < (call.options["time_limit"] or 0) < math.inf
    with progress_bar(call.options["progress"], label, timed=timed) as update, call.reading.remedies():
        options = {**call.kernel_options(update), "warn": warn, "tuning": TUNING or None}
        if executor is None:
            job = core.Job(call.inputs.for_kernel, options)
            job.run()
        else:
            from .shards import search_in_shards  # noqa: PLC0415 - keeps the import of multisel quick

            job = search_in_shards(call.inputs.for_kernel, options, executor)
        if update:
            update(*job.progress())
    fields = job.result()
    raise_notes(fields["notes"], call.layout)
    return fields


@declared
def best_subset(
    X: Table,
    Y: Table = None,
    sizes: int | Iterable[int] | None = None,
    *,
    shared: bool = True,
    top: int = 1,
    ridge: float = 0.0,
    include: Columns = (),
    exclude: Columns = (),
    groups: Any = None,
    covariates: Table = None,
    min_distance: float | None = None,
    coordinates: Table = None,
    noise: Table = None,
    costs: Table = None,
    budget: Table = None,
    method: str = "auto",
    effort: float = 1.0,
    random_state: int | np.random.Generator | None = 0,
    time_limit: float | None = None,
    executor: Executor | None = None,
    missing: str = "raise",
    impute: bool = False,
    fit_intercept: bool = True,
    scale_y: bool = True,
    sample_weight: Table = None,
    n_threads: int | None = None,
    progress: bool = False,
) -> Subsets:
    """The subsets of least residual sum of squares, for each size: with proof, or by local search.

    Sizes above the rank of X, or beyond ``min_distance`` or the ``budget``, have no model: they are listed in
    ``unreachable``, with a warning if they were asked for by number. A search that plainly cannot finish, and has no
    time limit, warns.

    Parameters
    ----------
    X, Y, covariates, missing, impute, fit_intercept, scale_y, sample_weight, n_threads, progress
        The shared arguments; see `multisel`.
    sizes : int or iterable of int, optional
        All sizes by default. A size counts forced features, and a group counts as one.
    shared : bool
        Minimise the sum of the targets' scaled RSS over one subset, or find each target's own.
    top : int
        How many subsets of each size to keep.
    ridge : float
        Adds ``ridge * ||W||^2`` to the RSS, for columns of X of unit length. ``coef`` is then the ridge fit, ``rss``
        its plain RSS, and ``objective`` the sum. From about 0.1 it allows proofs among far more features than samples.
    include, exclude : positions, names or a mask
        Features that are in every subset, or in none. Naming one member of a group names the group.
    groups : optional
        Columns that enter together: a label for each column, or lists of columns (or a dict of such lists).
    min_distance : float, optional
        No two selected features lie closer than this, unless they are of one group.
    coordinates : array of shape (p,) or (p, d), optional
        Where the features lie, such as their wavelengths. By default at their positions.
    noise : float or array of shape (p,), optional
        The standard deviation of each reading's error in use, in X's units. Adds ``n * noise_j^2 * |W_j|^2`` to the RSS
        for each feature, which is the extra error to be expected, so the model tolerates it. It adds to ``ridge``.
        A factor has none.
    costs : array of shape (p,) or (p, m), optional
        What each column costs. Each of m kinds of cost has its own budget: 0/1 costs give a quota for each region.
    budget : float or array of shape (m,), optional
        A subset is allowed if its costs sum to at most this, for each kind. A larger subset may then fit worse.
        Without ``sizes``, ``select()`` chooses among all the sizes that can be afforded.
    method : {"auto", "enumerate", "bound", "swap", "quick"}
        The first three prove the same answer. ``"swap"`` is an iterated local search from many starts: it proves
        nothing, works at any size, and reports in ``hits`` how many of its starts agree. ``"quick"`` spends
        about a second's work on proofs, and uses swaps for the sizes that are left.
    effort : float
        Scales the work of ``"swap"`` and ``"quick"``. At 1 the local search takes about a second at most, and
        less once its starts agree.
    random_state : int, Generator or None
        Seeds the local search.
    time_limit : float, optional
        Seconds, after which the best subsets so far are returned with a proven ``gap``. ``"auto"`` then proves the
        sizes that are in reach, the cheap ones first, and gives the others to the local search.
    executor : concurrent.futures.Executor or dask.distributed.Client, optional
        Runs the search in shards. Each uses ``n_threads`` threads, which here is 1 by default. The
        local search stays on this machine.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 4, 3, snr=20, random_state=0)
    >>> subsets = multisel.best_subset(X, Y, range(1, 6))
    >>> subsets.optimal, list(subsets.select("bic").support) == list(coef.any(axis=1).nonzero()[0])
    (True, True)
    """
    call = Call(function="best_subset", **locals())
    return Subsets(call.layout, run_search(call, "best_subset"), call.options)


@declared
def best_model(
    X: Table,
    Y: Table = None,
    criterion: str = "bic",
    *,
    sizes: int | Iterable[int] | None = None,
    shared: bool = True,
    top: int = 1,
    ridge: float = 0.0,
    include: Columns = (),
    exclude: Columns = (),
    groups: Any = None,
    covariates: Table = None,
    row_groups: Any = None,
    kinship: Any = None,
    min_distance: float | None = None,
    coordinates: Table = None,
    noise: Table = None,
    costs: Table = None,
    budget: Table = None,
    method: str = "auto",
    effort: float = 1.0,
    random_state: int | np.random.Generator | None = 0,
    time_limit: float | None = None,
    executor: Executor | None = None,
    missing: str = "raise",
    impute: bool = False,
    fit_intercept: bool = True,
    scale_y: bool = True,
    sample_weight: Table = None,
    n_threads: int | None = None,
    progress: bool = False,
) -> BestModel:
    """The subset of any size that is best by a criterion: with proof, or by local search.

    The search prunes on the criterion itself, so it is far faster than finding every size. The result also
    has ``score``, ``gap``, ``status``, ``hits``, ``work`` and ``runners_up``.

    Parameters
    ----------
    X, Y, covariates, row_groups, kinship, missing, impute, fit_intercept, scale_y, sample_weight, n_threads, progress
        The shared arguments; see `multisel`.
    criterion : {"aic", "aicc", "bic", "ebic", "ric", "cp", "adjr2"}
    sizes : int or iterable of int, optional
        The sizes that compete; by default all, the empty model too. Limit them when p is near or above n.
    shared : bool
        With False, each target takes the subset that is best by its own criterion.
    top : int
        How many models to keep, over all sizes.
    ridge : float
        As in `best_subset`. The criterion then takes the objective for the RSS, and counts every coefficient whole.
    include, exclude, groups, min_distance, coordinates, noise, costs, budget
        As in `best_subset`.
    method, effort, random_state, time_limit, executor
        As in `best_subset`.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 30, 4, 3, snr=20, random_state=0)
    >>> best = multisel.best_model(X, Y, "bic", top=3)
    >>> len(best.support), best.status, len(best.runners_up)
    (3, 'optimal', 2)
    """
    call = Call(function="best_model", **locals())
    return BestModel(call, run_search(call, "best_model"), criterion.lower())


def uncorrelation(
    X: Table,
    y: Table = None,
    *,
    missing: str = "raise",
    impute: bool = False,
    fit_intercept: bool = True,
    sample_weight: Table = None,
    n_threads: int | None = None,
) -> float:
    """The uncorrelation coefficient of Wang et al., from 0 to 1.

    Without y it is the square root of the determinant of X's correlation matrix: 1 for orthogonal columns,
    and 0 for dependent or constant ones. With y it is the conditional uncorrelation, ``sqrt(1 - R^2)``,
    which is also what a `Moments` of one target gives. The correlations among one factor's levels do not count.

    Parameters
    ----------
    X, missing, impute, fit_intercept, sample_weight, n_threads
        The shared arguments; see `multisel`.
    y : array of shape (n,), optional

    Examples
    --------
    >>> import multisel
    >>> round(multisel.uncorrelation([[1, 1], [1, -1], [-1, 1], [-1, -1]]), 6)
    1.0
    """
    conditional = y is not None or isinstance(X, Sums)
    if not conditional:
        y = np.zeros(shape_of(as_table(X, "X"))[:1])
    call = Call(function="uncorrelation", **locals())
    call.options["factors"] = call.layout.factor_features
    return float(call.run(core.uncorrelation)["value"])
