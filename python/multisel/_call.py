"""The one way into the kernels: data, options, progress and warnings."""

from __future__ import annotations

import contextlib
import inspect
import math
import threading
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from ._arrays import as_columns, as_matrix, as_vector
from ._frames import require_same_rows
from ._layout import Layout
from ._options import as_flag, checked
from ._result import Result
from ._types import Fields, Floats, Table

#: Takes the work done, the total and the gap.
Update = Callable[[float, float, float], None]


class ConvergenceWarning(UserWarning):
    """A solver stopped short of its tolerance. The result holds the best point, and its gap."""


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn at the first frame outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "multisel":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


class Sums(Result):
    """Statistics that stand in for X and Y; see Moments."""

    _state: Fields


def progress_bar(shown: object, label: str) -> contextlib.AbstractContextManager[Update | None]:
    """Provide a function that drives a bar, or None if none is to be shown."""
    return _bar(label) if as_flag(shown, "progress") else contextlib.nullcontext()


@contextlib.contextmanager
def _bar(label: str) -> Iterator[Update]:
    from tqdm.auto import tqdm  # noqa: PLC0415 - importing it takes longer than most fits

    def update(done: float, total: float, gap: float) -> None:
        bar.total = total or None
        bar.bar_format = "{l_bar}{bar}| [{elapsed}{postfix}]" if total else "{desc}: {n:.0f} steps [{elapsed}{postfix}]"
        if not math.isnan(gap):
            bar.set_postfix_str(f"gap {gap:.2g}", refresh=False)
        bar.update(done - bar.n)

    with tqdm(desc=label, miniters=0) as bar:
        yield update
        # A search that reports a gap says for itself how far it came.
        if bar.total and not bar.postfix:
            update(bar.total, bar.total, math.nan)


@dataclass(frozen=True)
class Inputs:
    """The caller's data as the kernels take it."""

    source: Any  #: The pair (X, Y), or the state of a Moments.
    layout: Layout
    weights: Floats | None

    @classmethod
    def read(cls, X: Table, Y: Table, sample_weight: Table, *, holes: bool = False, target: str = "Y") -> Inputs:
        """Check and convert the data. With `holes`, Y may have missing values."""
        weights = as_vector(sample_weight, "sample_weight")
        if isinstance(X, Sums):
            if Y is not None:
                raise TypeError(f"{target} must be left out when X is a Moments; pass the other arguments by keyword")
            return cls(X._state, X._layout, weights)
        x, feature_names = as_matrix(X, "X")
        y, target_names, flat = as_columns(Y, target, allow_missing=holes)
        if len(x) != len(y):
            raise ValueError(f"X and {target} must have the same number of rows; found {len(x)} and {len(y)}")
        require_same_rows(**{"X": X, target: Y, "sample_weight": sample_weight})
        return cls((x, y), Layout(x.shape[1], y.shape[1], flat, feature_names, target_names), weights)

    @property
    def has_rows(self) -> bool:
        """Whether the data are rows, and not a Moments."""
        return isinstance(self.source, tuple)

    def rows(self, user: str) -> tuple[Floats, Floats]:
        """Return X and Y, for a method that cannot do without them."""
        if not self.has_rows:
            raise TypeError(f"{user} needs the rows of X and Y; a Moments does not hold them")
        return self.source[0], self.source[1]

    def part(self, rows: Any, targets: Any = slice(None)) -> Inputs:
        """Return some of the rows and targets, for a kernel."""
        x, y = self.source
        if self.weights is not None and len(self.weights) != len(x):
            raise ValueError(
                f"sample_weight must have one entry for each of the {len(x)} rows; found {len(self.weights)}"
            )
        return Inputs((x[rows], y[rows][:, targets]), self.layout, None if self.weights is None else self.weights[rows])

    def options(self, given: Fields, update: Update | None) -> Fields:
        """Return the options for a kernel, which reports its progress to `update`."""
        # Only the main thread receives signals, so only there do the kernels look for Ctrl-C.
        main_thread = threading.current_thread() is threading.main_thread()
        return {**checked(given), "sample_weight": self.weights, "progress": update, "main_thread": main_thread}

    def run(self, kernel: Callable[[object, Fields], Fields], /, **given: Any) -> Fields:
        """Call a kernel, and warn if it fell short of its tolerance."""
        with progress_bar(given.get("progress", False), kernel.__name__) as update:
            fields = kernel(self.source, self.options(given, update))
        if fields.get("status") == "not_converged":
            gap = fields["gap"] if "gap" in fields else fields["gaps"].max()
            warn(f"{kernel.__name__} reached a duality gap of {gap:.2g}, not tol={given['tol']:g}", ConvergenceWarning)
        if fields.get("status") == "stalled":
            warn(
                f"{kernel.__name__} stopped at a knot that rounding makes degenerate; the path up to it is right",
                ConvergenceWarning,
            )
        return fields
