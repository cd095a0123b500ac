"""Plots of the results, on Matplotlib. Needs the ``plot`` extra.

Each function draws on ``ax``, or on a new figure if that is None, and returns the axes.
"""

from .._extras import require as _require

_require("matplotlib", "plot", "multisel.plot")

from ._evidence import cross_validation, diagnostics, discoveries  # noqa: E402
from ._models import path, selection, subsets  # noqa: E402

__all__ = ["cross_validation", "diagnostics", "discoveries", "path", "selection", "subsets"]
