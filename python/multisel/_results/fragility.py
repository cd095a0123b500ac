"""How far small errors in the readings would move a model's predictions."""

from __future__ import annotations

import numpy as np

from .._input.layout import Layout
from .._native import core
from .._notes import remarks
from .._types import Fields, Floats, Integers


def at_rows(spreads: Fields | None, rows: Integers) -> Fields | None:
    """Return the spreads of some of the features; see `Spreads` in cpp/include/multisel/core/detail/judgements.hpp."""
    return spreads and {**spreads, "x": spreads["x"][rows]}


def fragility(layout: Layout, rows: Integers, values: Floats, rss: Floats, spreads: Fields | None) -> list[str]:
    """Return what there is to say. `spreads` has the features in `rows`. A factor's levels are no readings."""
    readings = np.flatnonzero(~np.isin(layout.owners[rows], list(layout.levels)))
    if spreads is None:
        return []
    return remarks(
        core.fragility(at_rows(spreads, readings), {"values": values[readings], "rss": rss})["notes"], layout
    )
