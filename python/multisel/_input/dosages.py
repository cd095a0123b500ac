"""Notices the code for a missing genotype among dosages, which lie from 0 to 2."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from .._text import warn
from .numbers import is_sparse

#: What the common readers of genotypes write for a missing call, or for each of its two alleles, which
#: are then added up. The first are far from any count or score, so one column that has them is evidence. The
#: others are, only if most columns are dosages.
_SURE_CODES = (-9, -99, -127, -128, -18, -198, -254, -999, -9999, -32767, -32768, -(2**31))
_CODES = (*_SURE_CODES, -1, -2, 9, 18, 99, 127, 255, 999)
_CALLS = frozenset((0, 1, 2, *_CODES))
#: A code that fills more than this share of the cells is more likely a value: -1 among -1, 0, 1 and 2.
_LIKELY_MISSING = 0.15
#: A few columns of 0, 1 and 2 may be any counts.
_FEWEST_COLUMNS = 10
#: This many cells show whether a float array could hold calls, and this many columns whether they hold a code.
_PROBES, _MOST_COLUMNS = 6, 512


def _may_hold_calls(x: Any) -> bool:
    """Look at a few cells, so that continuous data cost no pass."""
    cells = x.size - 1
    probes = [x.item(cells * k // (_PROBES - 1)) for k in range(_PROBES)]
    return not _CALLS.isdisjoint(probes) or not any(value < 0 or value > 2 for value in probes)


def warn_of_missing_code(x: Any, name: Callable[[int], str], unread: Any = (), *, mixed: bool = False) -> None:
    """Warn if columns of dosages also hold a code for a missing call. `name` names a column.

    With `mixed` the columns are of different kinds, and a few cells say nothing of the others.
    """
    values = x.data[:, None] if is_sparse(x) else x.filled(0) if hasattr(x, "filled") else x
    if not values.size or values.dtype.kind == "b" or not (mixed or _may_hold_calls(values)):
        return
    if values.dtype.kind in "iu" and values.view(f"u{values.itemsize}").max() <= 2:
        return
    if values.min() >= 0 and values.max() <= 2:
        return
    least, most = np.fmin.reduce(values, axis=0), np.fmax.reduce(values, axis=0)
    plain = (least >= 0) & (most <= 2)
    extreme = np.where(least < 0, least, most)
    suspects = np.setdiff1d(np.flatnonzero(np.isin(extreme, _CODES)), [] if is_sparse(x) else unread)
    if not suspects.size:
        return
    shown = suspects[:: -(-len(suspects) // _MOST_COLUMNS)]
    block = values[:, shown]
    # Beside a sure code, the calls may also be centred, or those of a tetraploid.
    sure = np.isin(extreme[shown], _SURE_CODES)
    coded, called = block == extreme[shown], (block >= np.where(sure, -1, 0)) & (block <= np.where(sure, 4, 2))
    # -1, 0 and 1 are another coding of genotypes, as are -2, 0 and 2; and 0 and 255 are one of flags.
    telling = np.where(extreme[shown] == -2, block == 1, block > (extreme[shown] == -1))
    dosages = (coded | called | np.isnan(block)).all(axis=0) & (
        (called & telling).any(axis=0) & (called.sum(axis=0) > 2)
    )
    if not dosages.any():
        return
    first = shown[dosages][0]
    prevail = 2 * (plain.sum() + dosages.mean() * len(suspects)) > max(len(plain), _FEWEST_COLUMNS)
    if extreme[first] in _SURE_CODES or (prevail and coded[:, dosages].mean() < _LIKELY_MISSING):
        code = int(extreme[first])
        column = first if not is_sparse(x) else x.tocoo().col[np.argmax(x.tocoo().data == code)]
        warn(
            f"{name(int(column))} holds dosages and also {code}, which is used as a value. If it is the "
            f"code for a missing call, mask it with numpy.ma.masked_equal(X, {code}), or replace it by NaN"
        )
