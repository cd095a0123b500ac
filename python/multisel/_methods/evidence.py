"""Evidence for a selection: how stable it is, p-values that allow for it, and bands of neighbouring features."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .._call import Call
from .._input.columns import band_labels
from .._input.data import Sums
from .._input.folds import read_resampling, read_row_groups
from .._input.numbers import as_table
from .._input.options import read_options
from .._input.scalars import as_seed
from .._input.table import shape_of
from .._native import core
from .._results.evidence import SplitTest, Stability
from .._text import warn
from .._types import Columns, Fields, Integers, Table
from .resampling import selector_call
from .subset import best_subset

#: The share of a local search's work that each half gets. The guarantees hold for any selection.
_HALF_EFFORT = 0.02
#: One band of this many features is no grouping, and draws a warning.
_LONG_BAND = 50


def _halving_call(method: Any, X: Table, Y: Table, user: str, options: Fields, settings: Fields) -> Call:
    """Read the method's `options` and the resampling's own `settings`."""
    method = options.pop("method", None) if method is None else method
    if method is best_subset and "method" not in options:
        options = {"method": "quick", "effort": _HALF_EFFORT, **options}
    call = selector_call(method, X, Y, user, options)
    if ridges := call.options.get("ridges"):
        raise ValueError(f"ridge must be one number in {user}; found {ridges}")
    labels, seed, given = settings.pop("row_groups"), settings.pop("random_state"), settings.pop("bands")
    call.options.update(read_resampling(read_row_groups(labels, call.inputs), seed))
    call.options.update(read_options(settings, call.inputs))
    if isinstance(seed, int) and "random_state" in call.options:
        call.options["random_state"] = as_seed(seed, "random_state")
    if given is not None:
        call.options["bands"], call.options["band_labels"] = band_labels(call.layout, given)
    return call


def stability_selection(
    method: Callable[..., Any] | None = None,
    /,
    X: Table = None,
    Y: Table = None,
    size: int | None = None,
    *,
    n_pairs: int = 50,
    false_positives: float = 1.0,
    threshold: float | None = None,
    assumption: str = "unimodal",
    bands: Any = None,
    row_groups: Any = None,
    random_state: int | np.random.Generator | None = 0,
    **options: Any,
) -> Stability:
    """Keep the features that a method selects on most halves of the rows (Shah and Samworth 2013).

    **The guarantee.** Call a feature weak if a fit selects it no more often than the average one: with a chance of at
    most ``size / p``. The expected number of weak features that are kept is at most ``bound``. That needs independent
    rows, or groups of rows, and nothing of the method or the model.

    **The assumption.** By default the bound also assumes that, for a weak feature, the share of the pairs in which
    both halves select it has a unimodal distribution. The result's ``assumption`` says which bound it gives. Noise
    features are weak if they are exchangeable and the method is no worse than guessing. A close neighbour of a true
    feature is not: it may be kept, or take that one's votes. ``bands`` is the remedy for both.

    Parameters
    ----------
    method : function
        A path function, or `best_subset`. That one proves the subset of each half where it is cheap, and else searches
        briefly, unless it is given a ``method``. Of `ridge_path`, the largest standardized coefficients count.
    X, Y
        The shared arguments; see `multisel`. The rows are needed, so not a `Moments`.
    size : int
        The features, or groups, that each fit selects; fewer where its path ends sooner. It should exceed the number
        of true ones.
    n_pairs : int
        How many times the rows are halved. Each half gets a fit.
    false_positives : float
        The threshold is the least whose bound is at most this. If there is none it is 1, with a warning.
    threshold : float, optional
        In place of that, the share of the fits that must select a feature. Above 0.5.
    assumption : {"unimodal", "none"}
        The second gives the weaker bound, ``size**2 / ((2 * threshold - 1) * p)``.
    bands : array of shape (p,), optional
        A label for each feature, from `bands` or your own, chosen without looking at Y. A fit then votes for each band
        of which it selects a feature, and the bound counts bands. A feature with a negative label stays in the fits,
        but is never kept. By default the method's ``groups`` are the bands.
    row_groups : array of shape (n,), optional
        A label for each row. Rows of one label stay in one half.
    random_state : int, Generator or None
        Seeds the halving.
    **options
        For the method; also ``sample_weight``, ``missing``, ``n_threads`` and ``progress``.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 300, 4, 3, snr=5, random_state=0)
    >>> found = multisel.stability_selection(multisel.stepwise_path, X, Y, 6, false_positives=0.1)
    >>> found.support.tolist() == coef.any(axis=1).nonzero()[0].tolist()
    True
    """
    settings = {name: value for name, value in locals().items() if name not in ("method", "X", "Y", "options")}
    call = _halving_call(method, X, Y, "stability_selection", options, settings)
    return Stability(call, call.run(core.stability_selection))


def split_test(
    method: Callable[..., Any] | None = None,
    /,
    X: Table = None,
    Y: Table = None,
    size: int | None = None,
    *,
    n_splits: int = 50,
    alpha: float = 0.05,
    rivals: int = 0,
    bands: Any = None,
    row_groups: Any = None,
    random_state: int | np.random.Generator | None = 0,
    **options: Any,
) -> SplitTest:
    """P-values that allow for the selection, from many splits of the rows (Meinshausen, Meier and Bühlmann 2009).

    Each split selects on one half, and on the other tests each selected feature against all the targets at once, given
    the rest of that selection. The splits' p-values are corrected for the number selected, and then joined.

    **The guarantee.** The chance of keeping any feature that matters to no target is at most ``alpha``.

    **The assumptions.** The model is linear. Its noise is normal, of one variance, and independent among rows or
    groups of rows; it may be correlated among targets. And each selection holds all the true features: where one is
    missed, a feature that is correlated with it can be kept in its place. So ``size`` should be generous. The result's
    ``coverage`` is a check on that, and its table says when the check fails.

    Parameters
    ----------
    method, X, Y, size, random_state, **options
        As in `stability_selection`. ``size`` must be under half the rows.
    n_splits : int
    alpha : float
        The family-wise error rate.
    rivals : int
        Beside each selected feature, the test also fits this many of those most correlated with it, outside its band.
        The true features then need only be among the selected and their rivals. Use 2 where neighbours are closely
        correlated and you need the very feature; it costs much power, as telling them apart does.
    bands : array of shape (p,), optional
        As in `stability_selection`. The selected features of a band are tested together, so they do not mask each
        other.
    row_groups : array of shape (n,), optional
        A label for each row. Rows of one label stay in one half, and their mean is what is tested, so replicates do
        not count as samples. Where that would leave under three degrees of freedom the rows are tested, with a warning.

    Examples
    --------
    >>> import multisel
    >>> X, Y, coef = multisel.datasets.make_sparse_regression(200, 300, 4, 3, snr=5, random_state=0)
    >>> found = multisel.split_test(multisel.mrsr_path, X, Y, 10)
    >>> found.support.tolist() == coef.any(axis=1).nonzero()[0].tolist()
    True
    """
    settings = {name: value for name, value in locals().items() if name not in ("method", "X", "Y", "options")}
    call = _halving_call(method, X, Y, "split_test", options, settings)
    return SplitTest(call, call.run(core.split_test))


def bands(
    X: Table,
    support: Columns = None,
    *,
    min_correlation: float = 0.95,
    missing: str = "raise",
    impute: bool = False,
    sample_weight: Table = None,
    n_threads: int | None = None,
) -> Integers:
    """Label the runs of neighbouring columns that are nearly the same, such as the wavelengths of one peak.

    Neighbouring runs merge, the closest first, while any two columns from the first to the last keep a correlation of
    ``min_correlation`` in magnitude. The labels rise from 0. A factor is a band of its own.

    Raw spectra share a baseline that correlates every wavelength with every other. They need a ``min_correlation``
    such as 0.9995, or a derivative.

    Parameters
    ----------
    X, missing, impute, sample_weight, n_threads
        The shared arguments; see `multisel`.
    support : positions, names or a mask, optional
        The columns to label, such as a model's. The others get -1.
    min_correlation : float

    Examples
    --------
    >>> import multisel
    >>> import numpy as np
    >>> X = np.random.default_rng(0).normal(size=(50, 3)).repeat([2, 1, 3], axis=1)
    >>> multisel.bands(X)
    array([0, 0, 1, 2, 2, 2])
    >>> labels = multisel.bands(X, [0, 1, 3, 5])
    >>> labels, [int(np.argmax(labels == band)) for band in range(labels.max() + 1)]  # and one from each
    (array([ 0,  0, -1,  1, -1,  1]), [0, 3])
    """
    given = {name: value for name, value in locals().items() if name != "support"}
    rows = None if isinstance(X, Sums) else shape_of(as_table(X, "X"))[:1]
    call = Call(Y=None if rows is None else np.zeros(rows), fit_intercept=True, **given)
    # The columns between the chosen ones are read too, so the reader is not told which those are.
    call.options.update(read_options({"support": support}, call.inputs))
    layout, labels = call.layout, call.run(core.bands)["labels"]
    columns = layout.owners[labels >= 0]
    apart = np.isin(columns, list(layout.levels))
    starts = np.diff(labels[labels >= 0], prepend=-1) > 0
    starts[1:] = (starts[1:] | apart[1:] | apart[:-1]) & (np.diff(columns) > 0)
    out = np.full(layout.width, -1, dtype=np.int64)
    out[columns] = np.cumsum(starts) - 1
    if support is None and layout.width >= _LONG_BAND and out.max() == 0:
        warn(
            f"all {layout.width} columns form one band at min_correlation={min_correlation:g}; raise it, say to 0.9995"
        )
    return out
