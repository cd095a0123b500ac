"""One call of a kernel: its data and options in, its progress and warnings out."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any

from ._input.data import Inputs
from ._input.options import read_options
from ._input.scalars import ignores_holes
from ._progress import Update, progress_bar
from ._text import ConvergenceWarning, warn
from ._types import Fields, Table


class Call:
    """A public function's arguments, read. The function starts with ``Call(**locals())``."""

    def __init__(self, X: Table, sample_weight: Table = None, **given: Any) -> None:
        target = "y" if "y" in given else "Y"
        holes = ignores_holes(given.get("missing", "raise"))
        self.inputs = Inputs.read(X, given.pop(target, None), sample_weight, holes=holes, target=target)
        self.layout = self.inputs.layout
        self.options = read_options(given, self.inputs)

    def kernel_options(self, update: Update | None) -> Fields:
        """Return the options for a kernel, which reports its progress to `update`."""
        # Only the main thread receives signals, so only there do the kernels look for Ctrl-C.
        main_thread = threading.current_thread() is threading.main_thread()
        return {**self.options, "sample_weight": self.inputs.weights, "progress": update, "main_thread": main_thread}

    def run(self, kernel: Callable[[object, Fields], Fields]) -> Fields:
        """Call a kernel, and warn if it fell short of its tolerance."""
        with progress_bar(self.options.get("progress", False), kernel.__name__) as update:
            fields = kernel(self.inputs.source, self.kernel_options(update))
        self.warn_if_short(kernel.__name__, fields)
        return fields

    def warn_if_short(self, name: str, fields: Fields) -> None:
        """Warn of a status that says a solver fell short."""
        if fields.get("status") == "not_converged":
            gap = fields["gap"] if "gap" in fields else fields["gaps"].max()
            warn(f"{name} reached a duality gap of {gap:.2g}, not tol={self.options['tol']:g}", ConvergenceWarning)
        if fields.get("status") == "stalled":
            warn(
                f"{name} stopped at a knot that rounding makes degenerate; the path up to it is right",
                ConvergenceWarning,
            )
