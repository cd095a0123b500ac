"""Plots of the results, on Matplotlib. Needs the ``plot`` extra.

Each function draws on ``ax``, or on a new figure if that is None, and returns the axes. In place of a result it takes a
fitted estimator, and draws the path, subsets, cross-validation or model that the fit came from. Column labels that are
numbers, such as 1100 or ``nm1100``, are the features' places on an axis, and a factor takes one place.
"""

from .._extras import require as _require

_require("matplotlib", "plot", "multisel.plot")

from ._evidence import cross_validation, discoveries, stability  # noqa: E402
from ._models import path, selection, subsets  # noqa: E402
from ._posterior import posterior  # noqa: E402
from ._predicted import predicted  # noqa: E402
from ._residuals import diagnostics  # noqa: E402

__all__ = [
    "cross_validation",
    "diagnostics",
    "discoveries",
    "path",
    "posterior",
    "predicted",
    "selection",
    "stability",
    "subsets",
]

# Pickles name the public place of a function, so that the private modules stay free to move.
for _name in __all__:
    globals()[_name].__module__ = __name__
